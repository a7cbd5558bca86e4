"""Joins compete for ends. These functions say how each join fares against its rivals."""

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.methods.consensus.model import Features, at_both_ends
from treecat_lib.model.evidence import Numbering

_ROUNDS = 20


class CompetingJoins:
    """A set of joins, given by their sorted keys."""

    def __init__(self, keys: Array, numbering: Numbering) -> None:
        self.keys, self.size = keys, numbering.size
        self.one, self.other = numbering.unpack(keys)
        self._ends = np.concatenate((self.one, self.other))

    def best_at_ends(self, values: Array) -> Array:
        best = np.zeros(self.size)
        np.maximum.at(best, self._ends, np.concatenate((values, values)))
        return best

    def total_at_ends(self, values: Array) -> Array:
        return np.bincount(self._ends, np.concatenate((values, values)), self.size)

    def best_rivals(self, values: Array) -> tuple[Array, Array]:
        """For each join, the highest value of another join at each of its two ends."""
        twice = np.concatenate((values, values))
        best = self.best_at_ends(values)[self._ends]
        leads = twice == best
        runner_up = np.zeros(self.size)
        np.maximum.at(runner_up, self._ends, np.where(leads, 0, twice))
        alone = np.bincount(self._ends, leads, self.size)[self._ends] == 1
        rival = np.where(leads & alone, runner_up[self._ends], best)
        return rival[: len(values)], rival[len(values) :]

    def rivals(self, name: str, values: Array) -> Features:
        return at_both_ends(f"{name}_rival", *self.best_rivals(values))

    def per_end(self, name: str, by_end: Array) -> Features:
        return at_both_ends(name, by_end[self.one], by_end[self.other])

    def marginals(self, odds: Array) -> Array:
        """Each join's chance, if sets of joins with no end twice weigh the product of their odds.

        Belief propagation: an end that others need is less free for this join.
        """
        count = len(odds)
        twice = np.concatenate((odds, odds))
        free = np.ones(2 * count)
        for _ in range(_ROUNDS):
            claim = twice * np.concatenate((free[count:], free[:count]))
            others = np.bincount(self._ends, claim, self.size)[self._ends] - claim
            free = np.sqrt(free / (1 + np.maximum(others, 0)))
        strength = odds * free[:count] * free[count:]
        chances: Array = strength / (1 + strength)
        return chances

    def shares(self, odds: Array) -> Array:
        """As `marginals`, but by scaling (Sinkhorn), which stays mild where joins form loops."""
        scale = np.ones(self.size)
        for _ in range(_ROUNDS):
            claims = np.concatenate((odds * scale[self.other], odds * scale[self.one]))
            scale = np.sqrt(scale / (1 + np.bincount(self._ends, claims, self.size)))
        shares: Array = odds * scale[self.one] * scale[self.other]
        return shares

    def partners(self, values: Array, least: float) -> tuple[Array, Array]:
        """For each end, the end that it and that end both like best (or -1), and how much."""
        mutual = (values > np.maximum(*self.best_rivals(values))) & (values >= least)
        return self.pairing(mutual), self.total_at_ends(values * mutual)

    def pairing(self, chosen: Array) -> Array:
        """For each end, its partner in the chosen joins, which share no end; or -1."""
        partner = np.full(self.size, -1)
        one, other = self.one[chosen], self.other[chosen]
        partner[one], partner[other] = other, one
        return partner

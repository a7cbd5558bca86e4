"""What the routes say of each join, once every end has to find a partner of its own."""

from collections.abc import Sequence

import numpy as np

from treecat_lib.arrays import Array, look_up
from treecat_lib.assembly_graph.routes import FADING_LENGTH
from treecat_lib.methods.consensus.competition import CompetingJoins
from treecat_lib.methods.consensus.model import Features, log_length, log_odds
from treecat_lib.model.ends import LONGEST_SKIP
from treecat_lib.model.evidence import Numbering, Route

# The odds of a route that costs nothing, against leaving its ends unjoined.
FREE_ROUTE_ODDS = 300.0
# A route alone makes a join a candidate from this chance on.
LEAST_ROUTE_CHANCE = 0.02
# The log depths of neighbours differ by about this much, though with long tails.
USUAL_DEPTH_JUMP = 0.25


class RouteSupport:
    """All routes, also the many that are too unlikely to be candidates."""

    def __init__(self, routes: Sequence[Route], numbering: Numbering, log_depths: Array) -> None:
        keys = numbering.keys(route.join for route in routes)
        order = np.argsort(keys)
        self.keys = keys[order]
        self._gaps = np.array([route.gap for route in routes], np.int64)[order]
        self._costs = np.array([route.cost for route in routes], float)[order]
        self._competition = competition = CompetingJoins(self.keys, numbering)
        odds = FREE_ROUTE_ODDS * np.exp(-self._costs)
        self._chances, self._shares = competition.marginals(odds), competition.shares(odds)
        # The genome passes through long repeats too, so here a walk pays only for its forks.
        fading = np.clip(self._gaps, 0, LONGEST_SKIP) / FADING_LENGTH
        self._blind = np.minimum(np.exp(fading - self._costs), 1)
        jump = np.nan_to_num(log_depths[competition.one] - log_depths[competition.other])
        alike = (1 + (jump / USUAL_DEPTH_JUMP) ** 2) ** -1.5
        self._fits = competition.shares(FREE_ROUTE_ODDS * self._blind * alike)
        # How many routes each end has.
        self.reach = competition.total_at_ends(np.ones(len(keys)))

    def promising(self) -> Array:
        promising: Array = self.keys[np.maximum(self._shares, self._fits) >= LEAST_ROUTE_CHANCE]
        return promising

    def gaps(self, keys: Array) -> Array:
        """Not a number where a join has no route."""
        routed, at = look_up(self.keys, keys)
        return np.where(routed, np.append(self._gaps, 0)[at], np.nan)

    def features(self, candidates: CompetingJoins) -> Features:
        routed, at = look_up(self.keys, candidates.keys)
        own = {
            "route_cost": self._costs / 4,
            "route_gap": log_length(self._gaps),
            "route_blind": self._blind,
        }
        for name, values in (
            ("chance", self._chances),
            ("share", self._shares),
            ("fit", self._fits),
        ):
            own |= {f"route_{name}": values, f"route_{name}_odds": log_odds(values)}
        total = self._competition.total_at_ends(self._blind)
        return {
            "routed": routed,
            **{name: routed * np.append(values, 0)[at] for name, values in own.items()},
            **candidates.per_end("route_total", np.minimum(total, 2)),
            **candidates.per_end("route_reach", np.log1p(self.reach)),
            **candidates.per_end("route_best", self._competition.best_at_ends(self._chances)),
        }

"""All that speaks for and against each join, as features for the second model."""

from collections.abc import Sequence

import numpy as np

from treecat_lib.arrays import Array, distinct, look_up
from treecat_lib.methods.consensus.competition import CompetingJoins
from treecat_lib.methods.consensus.model import (
    Features,
    for_all,
    log_divergence,
    log_length,
    log_odds,
    skew_flip_share,
)
from treecat_lib.model.evidence import Evidence, Numbering, Route
from treecat_lib.phylogeny import TreeWeights

# The odds of a route that costs nothing, against leaving its ends unjoined.
FREE_ROUTE_ODDS = 300.0
# A route alone makes a join a candidate from this chance on.
LEAST_ROUTE_CHANCE = 0.02
# A reference has a say on a join if it gives either end a vote this high.
INFORMED_VOTE = 0.25
FAVOURITE_VOTE = 0.1
# A circle in a reference is a plasmid below this length, and below this share of the draft.
LONGEST_PLASMID = 400_000
LARGEST_PLASMID_SHARE = 0.4


class Support:
    """The candidate joins. `votes` has a row a reference and a column a candidate."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.numbering = numbering = Numbering(evidence.contigs)
        self._routes = _Routes(_without_lone_circles(evidence), numbering)
        vote_keys = numbering.keys(vote.join for vote in evidence.votes)
        overlap_keys = numbering.keys(overlap.join for overlap in evidence.overlaps)
        in_backbone = numbering.backbone[np.array(numbering.unpack(overlap_keys)) // 2].all(axis=0)
        self._overlap_keys = overlap_keys[in_backbone]
        lengths = np.array([overlap.length for overlap in evidence.overlaps], np.int64)
        self._overlap_lengths = lengths[in_backbone]
        unusual = self._overlap_keys[~look_up(self._routes.keys, self._overlap_keys)[0]]
        self.keys = distinct(np.concatenate((vote_keys, self._routes.promising(), unusual)))
        self.competition = CompetingJoins(self.keys, numbering)

        labels = [reference.label for reference in evidence.references]
        row_of = {label: row for row, label in enumerate(labels)}
        cell = (
            np.array([row_of[v.reference] for v in evidence.votes], np.int64),
            np.searchsorted(self.keys, vote_keys),
        )
        self.votes = np.zeros((len(labels), len(self.keys)))
        self.votes[cell] = [vote.score for vote in evidence.votes]
        self._gaps = np.full(self.votes.shape, np.nan)
        self._gaps[cell] = [np.nan if vote.gap is None else vote.gap for vote in evidence.votes]
        self.against = np.zeros_like(self.votes)
        # For each reference, the partner that it gives each end.
        self.favourites = []
        for row, votes in enumerate(self.votes):
            self.against[row] = np.maximum(*self.competition.best_rivals(votes))
            liked = (votes > self.against[row]) & (votes >= FAVOURITE_VOTE)
            self.favourites.append(self.competition.pairing(liked))
        self.best_vote: Array = self.votes.max(axis=0, initial=0)
        self.weights = TreeWeights(evidence.tree, labels)
        self.independence = self.weights.independence()[:, None]

    def end_feature(self, name: str) -> Array:
        """One of the evidence's end features, by end number."""
        values = np.zeros(self.numbering.size)
        for end, signs in self.evidence.end_features:
            values[self.numbering.number[end]] = signs.get(name, 0.0)
        return values

    def features(self) -> Features:
        return (
            self._references()
            | self._route_features()
            | self._end_features()
            | self._replicons()
            | self._recombination()
        )

    def _references(self) -> Features:
        votes, against, competition = self.votes, self.against, self.competition
        best = self.best_vote
        overall = self.weights.overall @ votes
        informed = self.weights.among(np.maximum(votes, against) >= INFORMED_VOTE)
        on_tree = (informed * votes).sum(axis=0)
        amount = np.log1p((self.independence * votes).sum(axis=0))
        return {
            "best_vote": best,
            "best_vote_odds": log_odds(best),
            "overall_vote": overall,
            "tree_vote": on_tree,
            "tree_against": (informed * against).sum(axis=0),
            "amount_for": amount,
            "amount_against": np.log1p((self.independence * against).sum(axis=0)),
            "voices": np.log1p((self.independence * (votes > 0)).sum(axis=0)),
            **competition.rivals("best_vote", best),
            **competition.rivals("overall_vote", overall),
            **competition.rivals("amount", amount),
        }

    def _route_features(self) -> Features:
        routes, competition = self._routes, self.competition
        routed, at = look_up(routes.keys, self.keys)

        def column(values: Array) -> Array:
            return np.where(routed, values[at], 0) if routed.any() else np.zeros(len(routed))

        overlap = np.zeros(len(self.keys))
        known, slot = look_up(self.keys, self._overlap_keys)
        overlap[slot[known]] = self._overlap_lengths[known]
        gap = np.where(routed, column(routes.gaps), -overlap)
        # A reference that has just the gap which the draft itself shows is about the same place.
        agreement = np.nan_to_num(np.exp(-abs(self._gaps - gap) / 100)) * (routed | (overlap > 0))
        reach = routes.competition.total_at_ends(np.ones(len(routes.keys)))
        unrouted = ~routed & (reach[competition.one] > 0) & (reach[competition.other] > 0)
        backbone_ends = max(2 * int(self.numbering.backbone.sum()), 1)
        connected = float((reach > 0).sum() / backbone_ends)
        return {
            "routed": routed,
            "unrouted": unrouted * connected,
            "route_cost": column(routes.costs) / 4,
            "route_chance": column(routes.chances),
            "route_chance_odds": column(log_odds(routes.chances)),
            "route_share": column(routes.shares),
            "route_share_odds": column(log_odds(routes.shares)),
            "route_gap": column(log_length(routes.gaps)),
            "route_gap_agrees": (agreement * self.votes).max(axis=0, initial=0),
            "overlap": np.log1p(overlap / 20),
            **competition.per_end("route_reach", np.log1p(reach)),
            **competition.per_end("route_best", routes.competition.best_at_ends(routes.chances)),
            **for_all(
                len(self.keys),
                {"connected": connected, "from_graph": self.evidence.routes_from_graph},
            ),
        }

    def _end_features(self) -> Features:
        one, other = self.competition.one, self.competition.other
        leading = np.tanh(self.end_feature("skew") / 2)
        depth = np.repeat([c.depth or np.nan for c in self.evidence.contigs], 2)
        jump = abs(np.log(depth[one] / depth[other]))
        return {
            "skew_kept": -leading[one] * leading[other],
            "depth_jump": np.minimum(np.nan_to_num(jump), 1.5),
            "same_contig": one // 2 == other // 2,
            **self.competition.per_end(
                "depth_excess", np.clip(np.nan_to_num(np.log(depth)), -1, 1.5)
            ),
            **self.competition.per_end("copies", np.log1p(self.end_feature("copies"))),
            **self.competition.per_end("forks", np.minimum(self.end_feature("forks"), 3)),
            **self.competition.per_end("repeated", self.end_feature("repeated")),
            **self.competition.per_end("length", np.repeat(log_length(self.numbering.lengths), 2)),
        }

    def _recombination(self) -> Features:
        """If the references' best joins often flip the skew, they have recombined at contig ends.

        Then the joins across repeats that keep the skew are in doubt too.
        """
        one, other = self.competition.one, self.competition.other
        leading, copies = np.tanh(self.end_feature("skew") / 2), self.end_feature("copies")
        favoured = self.best_vote > np.maximum(*self.competition.best_rivals(self.best_vote))
        share = skew_flip_share((leading[one] * leading[other])[favoured])
        nearest = max((reference.identity for reference in self.evidence.references), default=0.5)
        whole = {
            "skew_flips": share,
            "divergence": log_divergence(nearest),
            "typical_vote": float(self.best_vote[favoured].sum() / max(favoured.sum(), 1)),
        }
        at_repeat = np.log1p(np.minimum(copies[one], copies[other]))
        return for_all(len(one), whole) | {"skew_flips_at_repeat": share * at_repeat}

    def _replicons(self) -> Features:
        best_matches = [contig.best_match for contig in self.evidence.contigs]
        longest = min(LONGEST_PLASMID, LARGEST_PLASMID_SHARE * self.numbering.lengths.sum())
        unmatched = np.repeat([best_match is None for best_match in best_matches], 2)
        plasmid = np.repeat(
            [bool(h and h.circular and h.length < longest) for h in best_matches], 2
        )
        return self.competition.per_end("unmatched", unmatched) | self.competition.per_end(
            "on_plasmid", plasmid
        )


def _without_lone_circles(evidence: Evidence) -> list[Route]:
    """A contig that no reference has, and that a route closes into a circle, may be a plasmid.

    The repeat that closes it also leads to every other copy, which is no reason for a join.
    """
    unmatched = {contig.name for contig in evidence.contigs if contig.best_match is None}
    circles = unmatched & {a.contig for (a, b), *_ in evidence.routes if a.contig == b.contig}
    return [
        route
        for route in evidence.routes
        if (one := route.join.a.contig) == (other := route.join.b.contig)
        or (one not in circles and other not in circles)
    ]


class _Routes:
    """All routes, also the many that are too unlikely to be candidates."""

    def __init__(self, routes: Sequence[Route], numbering: Numbering) -> None:
        keys = numbering.keys(route.join for route in routes)
        order = np.argsort(keys)
        self.keys = keys[order]
        self.gaps = np.array([route.gap for route in routes], np.int64)[order]
        self.costs = np.array([route.cost for route in routes], float)[order]
        self.competition = CompetingJoins(self.keys, numbering)
        odds = FREE_ROUTE_ODDS * np.exp(-self.costs)
        self.chances, self.shares = self.competition.marginals(odds), self.competition.shares(odds)

    def promising(self) -> Array:
        promising: Array = self.keys[self.shares >= LEAST_ROUTE_CHANCE]
        return promising

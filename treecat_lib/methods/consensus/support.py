"""All that speaks for and against each join, as features for the second model."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from treecat_lib.arrays import Array, distinct, look_up
from treecat_lib.methods.consensus.competition import CompetingJoins
from treecat_lib.methods.consensus.contig_ends import Flanks
from treecat_lib.methods.consensus.model import (
    FEW_JOINS,
    Features,
    for_all,
    log_divergence,
    log_length,
    log_odds,
    skew_flip_share,
)
from treecat_lib.methods.consensus.route_support import RouteSupport
from treecat_lib.model.evidence import Evidence, Numbering, Route
from treecat_lib.phylogeny import TreeWeights

# A reference has a say on a join if it gives either end a vote this high.
INFORMED_VOTE = 0.25
FAVOURITE_VOTE = 0.1
# A target-site duplication alone makes a candidate from this on: minus the log of its chance.
LEAST_DUPLICATION = 9.0
# The depth of a contig of this length has the noise that is measured for the draft.
USUAL_LENGTH = 5_000
LEAST_DEPTH_NOISE = 0.03
# Depth is fitted against GC content on the contigs that are this near to the typical depth.
USUAL_LOG_DEPTH = 0.9
# It keeps the slope small where the contigs hardly differ.
GC_SLOPE_PENALTY = 0.01


class Support:
    """The candidate joins. `votes` has a row a reference and a column a candidate."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.numbering = numbering = Numbering(evidence.contigs)
        self._flanks = Flanks(evidence.end_features, numbering)
        self._described = [numbering.number[own.end] for own in evidence.end_features]
        self._routes = RouteSupport(_without_lone_circles(evidence), numbering, self.log_depths)
        vote_keys = numbering.keys(vote.join for vote in evidence.votes)
        overlap_keys = numbering.keys(overlap.join for overlap in evidence.overlaps)
        in_backbone = numbering.backbone[np.array(numbering.unpack(overlap_keys)) // 2].all(axis=0)
        self._overlap_keys = overlap_keys[in_backbone]
        lengths = np.array([overlap.length for overlap in evidence.overlaps], np.int64)
        self._overlap_lengths = lengths[in_backbone]
        unusual = self._overlap_keys[~look_up(self._routes.keys, self._overlap_keys)[0]]
        duplicated = self._flanks.sharing_a_word()
        duplicated = duplicated[self._flanks.duplication(duplicated) >= LEAST_DUPLICATION]
        self.keys = distinct(
            np.concatenate((vote_keys, self._routes.promising(), unusual, duplicated))
        )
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
        self._best_rival = np.maximum(*self.competition.best_rivals(self.best_vote))
        self._favoured = self.best_vote > self._best_rival
        self._duplication = self._flanks.duplication(self.keys)
        self.weights = TreeWeights(evidence.tree, labels)
        self.independence = self.weights.independence()[:, None]

    def end_feature(self, name: str) -> Array:
        """One of the evidence's end features, by end number."""
        values = np.zeros(self.numbering.size)
        values[self._described] = [own.values.get(name, 0) for own in self.evidence.end_features]
        return values

    def features(self) -> Features:
        return (
            self._references()
            | self._route_features()
            | self._end_features()
            | self._replicons()
            | self._depth_features()
            | self._doubt()
            | self._recombination()
        )

    def _references(self) -> Features:
        votes, against, competition = self.votes, self.against, self.competition
        best = self.best_vote
        overall = self.weights.overall @ votes
        informed = self.weights.among(np.maximum(votes, against) >= INFORMED_VOTE)
        on_tree = (informed * votes).sum(axis=0)
        gap, breaks = best * np.nan, best
        if len(votes):
            voter = votes.argmax(axis=0)
            gap = self._gaps[voter, np.arange(len(best))]
            breaks = np.log1p([reference.breaks for reference in self.evidence.references])[voter]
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
            "vote_gap": log_length(np.nan_to_num(gap)),
            "vote_missing": log_length(-np.nan_to_num(gap)),
            "vote_flush": np.nan_to_num(np.exp(-abs(gap) / 100)),
            "vote_direct": ~np.isnan(gap),
            "supporter_breaks": breaks * (best > 0),
            **competition.rivals("best_vote", best),
            **competition.rivals("overall_vote", overall),
            **competition.rivals("amount", amount),
        }

    def _route_features(self) -> Features:
        competition, reach = self.competition, self._routes.reach
        overlap = np.zeros(len(self.keys))
        known, slot = look_up(self.keys, self._overlap_keys)
        overlap[slot[known]] = self._overlap_lengths[known]
        gap = self._routes.gaps(self.keys)
        routed = ~np.isnan(gap)
        # A reference that has just the gap which the draft itself shows is about the same place.
        apart = abs(self._gaps - np.where(routed | (overlap == 0), gap, -overlap))
        agrees, differs = np.exp(-apart / 100), (1 - np.exp(-apart / 300)) * routed
        unrouted = ~routed & (reach[competition.one] > 0) & (reach[competition.other] > 0)
        connected = float((reach > 0).sum() / max(2 * self.numbering.backbone.sum(), 1))
        whole = {
            "connected": connected,
            "from_graph": self.evidence.routes_from_graph,
            "unrouted_favourites": self._share_of_favourites(unrouted, unrouted | routed),
        }
        return {
            **self._routes.features(competition),
            "unrouted": unrouted * connected,
            "route_gap_agrees": (np.nan_to_num(agrees) * self.votes).max(axis=0, initial=0),
            "route_gap_differs": (np.nan_to_num(differs) * self.votes).max(axis=0, initial=0),
            "overlap": np.log1p(overlap / 20),
            **for_all(len(self.keys), whole),
        }

    def _end_features(self) -> Features:
        one, other = self.competition.one, self.competition.other
        leading = np.tanh(self.end_feature("skew") / 2)
        gc = self.end_feature("gc")
        weights = np.repeat(self.numbering.lengths, 2) * (gc > 0)
        gc = np.where(gc > 0, 20 * (gc - (gc * weights).sum() / max(weights.sum(), 1)), 0)
        duplication = np.minimum(self._duplication, 16) / 4
        strong = np.maximum(duplication - 1.5, 0)
        return {
            "gc_jump": abs(gc[one] - gc[other]),
            **self.competition.per_end("gc", gc),
            "duplication": duplication,
            "duplication_strong": strong,
            **self.competition.rivals("duplication", strong),
            **self.competition.per_end("overhang", log_length(self.end_feature("overhang"))),
            **self.competition.per_end("covered", self.end_feature("covered")),
            **self.competition.per_end("best_covered", self.end_feature("best_covered")),
            **self.competition.per_end(
                "graph_forks", np.minimum(self.end_feature("graph_forks"), 3)
            ),
            **self.competition.per_end(
                "graph_copies", np.minimum(self.end_feature("graph_copies"), 3)
            ),
            "skew_kept": -leading[one] * leading[other],
            "same_contig": one // 2 == other // 2,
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
        favoured = self._favoured
        share = skew_flip_share((leading[one] * leading[other])[favoured])
        nearest = max((reference.identity for reference in self.evidence.references), default=0.5)
        whole = {
            "skew_flips": share,
            "divergence": log_divergence(nearest),
            "typical_vote": float(self.best_vote[favoured].sum() / max(favoured.sum(), 1)),
        }
        at_repeat = np.log1p(np.minimum(copies[one], copies[other]))
        return for_all(len(one), whole) | {"skew_flips_at_repeat": share * at_repeat}

    def _share_of_favourites(self, values: Array, among: Array | bool = True) -> float:
        """The mean over the joins that the references like best. A few of them tell little."""
        weights = self._favoured * self.best_vote * among
        return float((weights * values).sum() / (weights.sum() + FEW_JOINS))

    def _doubt(self) -> Features:
        """How well the references predict this draft, and how much of it they leave open."""
        competition, references = self.competition, self.evidence.references
        in_backbone = np.repeat(self.numbering.backbone, 2)
        ends = max(int(in_backbone.sum()), 1)
        whole = {
            "breaks": math.log1p(min((r.breaks for r in references), default=0)),
            "coverage": max((r.coverage for r in references), default=0),
            "references": math.log1p(self.independence.sum()),
            "contested": self._share_of_favourites(self._best_rival),
            "voted_ends": competition.best_at_ends(self.best_vote).sum() / ends,
            "unmatched_ends": (self.end_feature("best_covered")[in_backbone] < 0.2).sum() / ends,
            "ends": math.log(ends),
            "duplicated_ends": 2
            * self._share_of_favourites(self._duplication >= LEAST_DUPLICATION),
        }
        return for_all(len(self.keys), whole)

    @cached_property
    def log_depths(self) -> Array:
        """By end, less what its GC content explains; not a number where it is unknown."""
        depth = np.log(np.repeat([c.depth or np.nan for c in self.evidence.contigs], 2))
        gc = self.end_feature("contig_gc")
        usual = (gc > 0) & (abs(depth) < USUAL_LOG_DEPTH)
        weights = usual * np.sqrt(np.repeat(self.numbering.lengths, 2) / USUAL_LENGTH)
        gc = np.where(gc > 0, gc - (weights * gc).sum() / max(weights.sum(), 1e-9), 0)
        slope = (weights * gc * np.nan_to_num(depth)).sum() / (
            (weights * gc**2).sum() + GC_SLOPE_PENALTY
        )
        corrected: Array = (depth - slope * gc).round(4)
        return corrected

    def _depth_features(self) -> Features:
        one, other, depth = self.competition.one, self.competition.other, self.log_depths
        scale = (USUAL_LENGTH / np.repeat(np.maximum(self.numbering.lengths, 1), 2)) ** 0.25
        known = np.repeat(self.numbering.backbone, 2) & ~np.isnan(depth)
        deviations = np.sort(abs(depth / np.maximum(scale, 1))[known])
        noise = max(deviations[len(deviations) // 2], LEAST_DEPTH_NOISE) if known.any() else 0
        jump = np.nan_to_num(abs(depth[one] - depth[other]))
        return {
            "depth_jump": np.minimum(jump, 1.5),
            "depth_surprise": np.log1p(jump / (noise * np.hypot(scale[one], scale[other]) + 0.01)),
            **for_all(len(one), {"has_depth": known.any(), "depth_noise": min(5 * noise, 2)}),
            **self.competition.per_end("depth_excess", np.clip(np.nan_to_num(depth), -1, 1.5)),
        }

    def _replicons(self) -> Features:
        one, other = self.competition.one, self.competition.other
        plasmid, chromosome = self.end_feature("in_plasmids"), self.end_feature("in_chromosomes")
        unmatched = np.repeat([contig.best_match is None for contig in self.evidence.contigs], 2)
        return {
            **self.competition.per_end("unmatched", unmatched),
            **self.competition.per_end("on_plasmid", plasmid),
            **self.competition.per_end("on_chromosome", chromosome),
            "other_replicon": plasmid[one] * chromosome[other] + plasmid[other] * chromosome[one],
        }


def _without_lone_circles(evidence: Evidence) -> Sequence[Route]:
    """A contig that no reference has, and that overlaps close into a circle, may be a plasmid.

    The repeat that closes it also leads to every other copy, which is no reason for a join.
    """
    if evidence.routes_from_graph:
        return evidence.routes
    unmatched = {contig.name for contig in evidence.contigs if contig.best_match is None}
    circles = unmatched & {a.contig for (a, b), *_ in evidence.routes if a.contig == b.contig}
    return [
        route
        for route in evidence.routes
        if (one := route.join.a.contig) == (other := route.join.b.contig)
        or (one not in circles and other not in circles)
    ]

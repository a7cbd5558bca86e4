"""The default method: each reference suggests joins, and fitted models turn them into chances.

`score` asks every reference for its adjacencies (`breakpoint_graph`, `adjacencies`). `weigh`
combines their votes along the tree with the draft's own evidence (`support`, `second_round`), and
finds what belongs in the gaps (`gap_contigs`). The models' inputs are named features; `model`
holds the weights.
"""

from dataclasses import replace

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.assembly_graph.routes import find_routes, overlap_network
from treecat_lib.draft.overlaps import numbers_of_ends
from treecat_lib.draft.skew import outward_skew
from treecat_lib.methods import Method
from treecat_lib.methods.consensus.adjacencies import (
    DraftContext,
    ReferenceAdjacencies,
    find_adjacencies,
)
from treecat_lib.methods.consensus.breakpoint_graph import as_columns, cut_at_a_break
from treecat_lib.methods.consensus.gap_contigs import GapPlacements, find_reference_placements
from treecat_lib.methods.consensus.model import Features, Models, shipped_models
from treecat_lib.methods.consensus.second_round import second_round_features
from treecat_lib.methods.consensus.support import INFORMED_VOTE, Support
from treecat_lib.methods.scoring_input import OrderedContigs, ScoringInput
from treecat_lib.model.evidence import EndFeatures, Evidence, ReferencePlacement, Route, Vote
from treecat_lib.model.graph import Candidate
from treecat_lib.scaffolding.candidates import CandidateMaker
from treecat_lib.scaffolding.exact import likeliest_joins

# A suggestion that its own reference makes less likely than this is not worth a line.
LEAST_VOTE = 0.02

# Less likely joins are left out of the graph, and less likely ones get no gap contigs.
LEAST_PROBABILITY = 0.03
LEAST_PROBABILITY_FOR_GAP_CONTIGS = 0.3
# Where a sign of doubt is worth a note.
NOTED_SKEW_FLIP = 0.5
NOTED_DEPTH_JUMP = np.log(1.5)
NOTED_COPIES = 6
NOTED_UNROUTED = 0.7


class Scorer:
    def __init__(self, scoring: ScoringInput) -> None:
        self.scoring = scoring
        numbering = scoring.numbering
        self.routes = self._routes()
        self._skew = outward_skew(scoring.draft, numbering).round(3)
        self._as_given = np.argsort(numbers_of_ends(scoring.draft, numbering))
        self._copies = np.bincount(scoring.end_hits.end, minlength=numbering.size)[self._as_given]
        routed = np.sort(numbering.keys(route.join for route in self.routes))
        has_route = np.zeros(numbering.size, bool)
        has_route[np.concatenate(numbering.unpack(routed))] = True
        context = DraftContext(numbering, np.tanh(self._skew / 2), self._copies, routed, has_route)
        contigs = OrderedContigs(scoring)
        self.adjacencies: list[ReferenceAdjacencies] = []
        self._reference_placements: list[ReferencePlacement] = []
        for matches, reference in zip(scoring.matches, scoring.references, strict=True):
            rings = matches.rings
            unique = as_columns(contigs.renumbered(matches.unique))
            repeats = as_columns(contigs.renumbered(matches.repeats))
            turned = cut_at_a_break(unique, rings)
            self.adjacencies.append(find_adjacencies(turned, repeats, rings, reference, context))
            self._reference_placements += find_reference_placements(
                reference.label, unique, repeats, rings, numbering
            )

    def evidence(self, models: Models) -> Evidence:
        votes: list[Vote] = []
        for reference, (found, features) in zip(
            self.scoring.references, self.adjacencies, strict=True
        ):
            scores = models["reference"].predict(features)["adjacent"]
            found, scores = found.select(scores >= LEAST_VOTE), scores[scores >= LEAST_VOTE]
            gaps = found.distance - found.overhang - found.other_overhang
            joins = self.scoring.numbering.joins(found.key)
            for join, score, gap, hops in zip(
                joins, scores.tolist(), gaps.tolist(), found.hops.tolist(), strict=True
            ):
                votes.append(Vote(reference.label, join, score, None if hops else gap, hops))
        return replace(
            self.scoring.evidence(votes),
            reference_placements=tuple(self._reference_placements),
            routes=tuple(self.routes),
            end_features=self._end_features(),
        )

    def _routes(self) -> list[Route]:
        scoring = self.scoring
        if scoring.kmer is None:
            return []
        network = overlap_network(scoring.draft, scoring.end_hits, scoring.kmer, scoring.numbering)
        return find_routes(network, scoring.numbering)

    def _end_features(self) -> tuple[EndFeatures, ...]:
        numbering, repeats = self.scoring.numbering, self.scoring.repeats
        columns = {
            "skew": self._skew,
            "copies": self._copies,
            "forks": repeats.forks[self._as_given],
            "repeated": repeats.shares[self._as_given // 2].round(3),
        }
        rows = np.array(list(columns.values()), float).T.tolist()
        return tuple(
            EndFeatures(numbering.ends[number], dict(zip(columns, rows[number], strict=True)))
            for number in np.flatnonzero(np.repeat(numbering.backbone, 2)).tolist()
        )


def score(scoring: ScoringInput) -> Evidence:
    return Scorer(scoring).evidence(shipped_models())


def weigh(evidence: Evidence) -> list[Candidate]:
    return weigh_with(shipped_models(), evidence)


def judge(models: Models, support: Support) -> tuple[Features, dict[str, Array]]:
    """The features of each candidate, and its chances of being `adjacent` and `no_misjoin`."""
    features = support.features()
    first = models["first_round"].predict(features)["adjacent"]
    features |= second_round_features(support, first)
    return features, models["second_round"].predict(features)


def weigh_with(models: Models, evidence: Evidence) -> list[Candidate]:
    support = Support(evidence)
    features, chances = judge(models, support)
    weights = chances["adjacent"]
    probabilities = np.maximum(chances["no_misjoin"], weights)
    kept = np.flatnonzero(probabilities >= LEAST_PROBABILITY)
    joins = dict(zip(kept.tolist(), support.numbering.joins(support.keys[kept]), strict=True))
    likely = [
        join for n, join in joins.items() if probabilities[n] >= LEAST_PROBABILITY_FOR_GAP_CONTIGS
    ]
    gap_contigs = GapPlacements(evidence, likely).gap_contigs(models["gap_contig"])
    maker = CandidateMaker(evidence, [r for r in evidence.routes if r.sized], INFORMED_VOTE)
    scaffolded = {route.join for route in evidence.routes if not route.sized}
    candidates = []
    for n, join in joins.items():
        notes = ["the assembler scaffolded the ends"] * (join in scaffolded) + _doubts(features, n)
        candidate = maker.make(join, float(weights[n]), float(probabilities[n]), notes)
        candidates.append(candidate._replace(gap_contigs=tuple(sorted(gap_contigs.get(join, ())))))
    return candidates


def _doubts(features: Features, n: int) -> list[str]:
    signs = {
        "the GC skew flips": features["skew_kept"][n] <= -NOTED_SKEW_FLIP,
        "the read depth jumps": features["depth_jump"][n] >= NOTED_DEPTH_JUMP,
        "an end lies in a repeat with many copies": features["copies_high"][n]
        >= np.log1p(NOTED_COPIES),
        "the assembly has no path between the ends": features["unrouted"][n] >= NOTED_UNROUTED,
        "only one contig matches a plasmid": features["on_plasmid_high"][n]
        > features["on_plasmid_low"][n],
    }
    return [sign for sign, present in signs.items() if present]


METHOD = Method(score, weigh, likeliest_joins)

"""The default method: each reference suggests joins, and fitted models turn them into chances.

`score` asks every reference for its adjacencies (`scorer`, `breakpoint_graph`, `adjacencies`).
`weigh` combines their votes along the tree with the draft's own evidence (`support`,
`later_rounds`), and finds what belongs in the gaps (`gap_contigs`). The models' inputs are named
features; `model` holds the weights.
"""

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.methods import Method
from treecat_lib.methods.consensus.gap_contigs import GapPlacements
from treecat_lib.methods.consensus.later_rounds import later_round_features
from treecat_lib.methods.consensus.model import ROUNDS, Features, Models, shipped_models
from treecat_lib.methods.consensus.scorer import Scorer
from treecat_lib.methods.consensus.support import INFORMED_VOTE, Support
from treecat_lib.methods.scoring_input import ScoringInput
from treecat_lib.model.evidence import Evidence
from treecat_lib.model.graph import Candidate
from treecat_lib.scaffolding.candidates import CandidateMaker
from treecat_lib.scaffolding.exact import likeliest_joins

# Less likely joins are left out of the graph, and less likely ones get no gap contigs.
LEAST_PROBABILITY = 0.03
LEAST_PROBABILITY_FOR_GAP_CONTIGS = 0.3
# Where a sign for or against a join is worth a note.
NOTED_SKEW_FLIP = 0.5
NOTED_DEPTH_JUMP = np.log(1.5)
NOTED_COPIES = 6
NOTED_UNROUTED = 0.7
NOTED_OTHER_REPLICON = 0.5
NOTED_DUPLICATION = 1.0


def score(scoring: ScoringInput) -> Evidence:
    return Scorer.of(scoring).evidence(shipped_models())


def weigh(evidence: Evidence) -> list[Candidate]:
    return weigh_with(shipped_models(), evidence)


def judge(models: Models, support: Support) -> tuple[Features, dict[str, Array]]:
    """The features of each candidate, and its chances of being `adjacent` and `no_misjoin`."""
    features = support.features()
    chances = models[ROUNDS[0]].predict(features)
    for name in ROUNDS[1:]:
        features |= later_round_features(support, chances["adjacent"])
        chances = models[name].predict(features)
    return features, chances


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
        notes = ["the assembler scaffolded the ends"] * (join in scaffolded) + _signs(features, n)
        candidate = maker.make(join, float(weights[n]), float(probabilities[n]), notes)
        candidates.append(candidate._replace(gap_contigs=tuple(sorted(gap_contigs.get(join, ())))))
    return candidates


def _signs(features: Features, n: int) -> list[str]:
    signs = {
        "the ends share a target-site duplication": features["duplication_strong"][n]
        >= NOTED_DUPLICATION,
        "the GC skew flips": features["skew_kept"][n] <= -NOTED_SKEW_FLIP,
        "the read depth jumps": features["depth_jump"][n] >= NOTED_DEPTH_JUMP,
        "an end lies in a repeat with many copies": features["copies_high"][n]
        >= np.log1p(NOTED_COPIES),
        "the assembly has no path between the ends": features["unrouted"][n] >= NOTED_UNROUTED,
        "one contig matches a plasmid, the other a chromosome": features["other_replicon"][n]
        >= NOTED_OTHER_REPLICON,
    }
    return [sign for sign, present in signs.items() if present]


METHOD = Method(score, weigh, likeliest_joins)

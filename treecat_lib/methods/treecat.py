"""Phylogenetic comparative assembly (Husemann and Stoye 2010).

Each match projects its contig onto a reference. Two projections score by their distance, the
quality of their matches and the reference's tree distance. The order is the heaviest tour.
"""

import math
from dataclasses import replace

import numpy as np

from treecat_lib.arrays import Array, depth_shares, group_starts
from treecat_lib.methods import Method, published
from treecat_lib.methods.published import facing_pairs
from treecat_lib.methods.scoring_input import OrderedContigs, ScoringInput
from treecat_lib.model.evidence import Evidence, Reference, Vote
from treecat_lib.model.graph import AdjacencyGraph
from treecat_lib.model.matches import Matches
from treecat_lib.model.scaffolds import Choice
from treecat_lib.model.settings import Settings
from treecat_lib.scaffolding.exact import OnlyWhole

# The paper left out shorter contigs where a draft had many.
SHORTEST_CONTIG = 500
SHORTEST_MATCH = 64
# The length of the q-grams whose number measures a match's quality.
Q = 11
# The score divides by the tree distance. Here the first Gaussian is 100 bases wide by default,
# which is about how far assemblers let neighbouring contigs overlap.
LEAST_TREE_DISTANCE = 0.01
# Further than this many standard deviations from both Gaussians, the score is taken as 0.
REACH = 6
# A contig is a repeat if this share of it occurs more than once in some reference.
REPEAT_SHARE = 0.95


def score(scoring: ScoringInput) -> Evidence:
    scoring = _with_repeats(published.with_backbone(scoring, SHORTEST_CONTIG))
    contigs = OrderedContigs(scoring)
    return scoring.evidence(
        [
            vote
            for reference, matches in zip(scoring.references, scoring.matches, strict=True)
            for vote in _votes(contigs, reference, matches, scoring.settings)
        ]
    )


def order(graph: AdjacencyGraph, settings: Settings) -> Choice:
    """The exact tour. Its steps of weight 0 have no evidence, and are left open."""
    visited = sum(contig.backbone and not contig.excluded for contig in graph.contigs)
    return published.heaviest_in(graph, settings, OnlyWhole(visited))


def distance_score(distance: Array, tree_distance: float, settings: Settings) -> Array:
    """Equation 1: one Gaussian for insertions and deletions, and one for lost fragments."""
    indels = _gaussian(distance, 0, _indel_spread(tree_distance, settings))
    lost = _gaussian(distance, settings.treecat_lost_mean, settings.treecat_lost_sd)
    return (1 - settings.treecat_lost_weight) * indels + settings.treecat_lost_weight * lost


def qhits(blocks: Array) -> Array:
    """The exactly matching q-grams that a match of this length and identity is expected to have."""
    length = blocks["target_end"] - blocks["target_start"]
    hits: Array = (length - Q + 1) * np.minimum(blocks["matching"] / length, 1) ** Q
    return hits


def _gaussian(x: Array, mean: float, spread: float) -> Array:
    density: Array = np.exp(-0.5 * ((x - mean) / spread) ** 2) / (spread * math.sqrt(2 * math.pi))
    return density


def _indel_spread(tree_distance: float, settings: Settings) -> float:
    return max(tree_distance, LEAST_TREE_DISTANCE) * settings.treecat_indel_sd


def _votes(
    contigs: OrderedContigs, reference: Reference, matches: Matches, settings: Settings
) -> list[Vote]:
    """The paper's w_r for each pair of ends, with the distance of the pair that adds most."""
    blocks = contigs.blocks(matches.blocks)
    blocks = blocks.compress(blocks["target_end"] - blocks["target_start"] >= SHORTEST_MATCH)
    first, second, distance = _projection_distances(
        contigs, blocks, matches.rings, reference.tree_distance, settings
    )
    quality, leading = qhits(blocks), published.leading_ends(blocks)
    terms = distance_score(distance, reference.tree_distance, settings)
    terms *= quality[first] * quality[second]
    keys = contigs.numbering.pack(leading[first] ^ 1, leading[second])
    ranked = np.lexsort((distance, -terms, keys))
    starts = group_starts(keys[ranked])
    totals, best = np.add.reduceat(terms[ranked], starts), ranked[starts]
    joins = contigs.numbering.joins(keys[best])
    return [
        Vote(reference.label, join, published.significant(total), gap)
        for join, total, gap in zip(joins, totals.tolist(), distance[best].tolist(), strict=True)
        if total > 0
    ]


def _projection_distances(
    contigs: OrderedContigs, blocks: Array, rings: Array, tree_distance: float, settings: Settings
) -> tuple[Array, Array, Array]:
    """Blocks of two contigs whose projections lie near each other, and their distance."""
    before, after = published.overhangs(blocks, contigs.numbering.lengths)
    start, end = blocks["target_start"] - before, blocks["target_end"] + after
    indels, lost = REACH * _indel_spread(tree_distance, settings), REACH * settings.treecat_lost_sd
    least = int(min(-indels, settings.treecat_lost_mean - lost))
    most = int(max(indels, settings.treecat_lost_mean + lost))
    target = blocks["target"]
    first, second, distance = facing_pairs((target, end), (target, start), rings, least, most)
    ahead = distance + (end - start)[first]
    # Of two projections that begin together neither is first, and the paper has a rule for them.
    length = blocks["target_end"] - blocks["target_start"]
    distance = np.where(ahead == 0, -np.minimum(length[first], length[second]), distance)
    one, other = blocks["contig"][first], blocks["contig"][second]
    kept = (one != other) & ((ahead > 0) | ((ahead == 0) & (one > other)))
    return first[kept], second[kept], distance[kept]


def _with_repeats(scoring: ScoringInput) -> ScoringInput:
    draft = scoring.draft
    whole = np.array([draft.starts, draft.starts + draft.lengths])
    repeats: set[str] = set()
    for blocks in (matches.blocks for matches in scoring.matches):
        matched = draft.starts[blocks["contig"]] + np.array([blocks["start"], blocks["end"]])
        shares = depth_shares(whole, matched, depth=2)
        repeats.update(draft.names[number] for number in np.flatnonzero(shares >= REPEAT_SHARE))
    contigs = (contig._replace(repeat=contig.name in repeats) for contig in scoring.contigs)
    return replace(scoring, contigs=tuple(contigs))


METHOD = Method(score, published.summed_votes, order, gives_probabilities=False)

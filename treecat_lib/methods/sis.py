"""Scaffolds from inversion signatures (Dias, Dias and Setubal 2012).

From the last block of a contig, the search goes to the block that follows it in the reference.
If that lies inside a contig, it is half of an inversion signature, and the block beside it
says where to search next. The contig end at which the search arrives is the neighbour.
"""

import numpy as np

from treecat_lib.arrays import Array, group_starts
from treecat_lib.methods import Method, published
from treecat_lib.methods.scoring_input import OrderedContigs, ScoringInput
from treecat_lib.model.evidence import Evidence, Vote
from treecat_lib.model.graph import AdjacencyGraph
from treecat_lib.model.matches import Matches
from treecat_lib.model.scaffolds import Choice
from treecat_lib.model.settings import Settings

# The paper has no weights. Its algorithm begins with the contig that holds block 1, so the join
# that leads into that contig weighs less, and a closed scaffold is opened there.
JOIN_WEIGHT = 1.0
OPENING_WEIGHT = 0.5

_NONE = -1


def score(scoring: ScoringInput) -> Evidence:
    scoring = published.with_nearest_reference(published.with_backbone(scoring))
    contigs = OrderedContigs(scoring)
    return scoring.evidence(
        [vote for matches in scoring.matches for vote in _votes(contigs, matches)]
    )


def _votes(contigs: OrderedContigs, matches: Matches) -> list[Vote]:
    """Block b has the block ends 2b and 2b + 1: its first and its last base in the reference."""
    blocks = contigs.blocks(matches.unique)
    if not len(blocks):
        return []
    rings = matches.rings
    in_reference, first_block_ends = _reference_neighbours(blocks, rings)
    in_contig, end_at = _contig_neighbours(blocks)
    openings = set(published.leading_ends(blocks[first_block_ends // 2]).tolist())
    votes = []
    for start, end in end_at.items():
        block_end, signatures = in_reference[start], 0
        while block_end != _NONE and block_end not in end_at:
            block_end, signatures = in_reference[in_contig[block_end]], signatures + 1
        if block_end != _NONE and end // 2 < end_at[block_end] // 2:
            weight = (
                JOIN_WEIGHT if openings.isdisjoint((end, end_at[block_end])) else OPENING_WEIGHT
            )
            gap = None if signatures else _gap(contigs, blocks, rings, start, block_end)
            join = contigs.join(end, end_at[block_end])
            votes.append(Vote(matches.reference, join, weight, gap, signatures))
    return votes


def _reference_neighbours(blocks: Array, rings: Array) -> tuple[list[int], Array]:
    """What each block end faces in the reference, and the first one of each sequence."""
    ranked = np.lexsort((blocks["target_end"], blocks["target_start"], blocks["target"]))
    facing, first, last = _face_in_rows(2 * ranked, 2 * ranked + 1, blocks["target"][ranked])
    circular = rings[blocks["target"][first // 2]] > 0
    facing[first[circular]], facing[last[circular]] = last[circular], first[circular]
    return facing.tolist(), first


def _contig_neighbours(blocks: Array) -> tuple[list[int], dict[int, int]]:
    """What each block end faces in its contig, and the contig end of those that face none."""
    entries = 2 * np.arange(len(blocks)) + (blocks["strand"] < 0)
    facing, first, last = _face_in_rows(entries, entries ^ 1, blocks["contig"])
    ends = 2 * blocks["contig"][first // 2]
    block_ends, ends = np.concatenate((first, last)), np.concatenate((ends, ends + 1))
    return facing.tolist(), dict(zip(block_ends.tolist(), ends.tolist(), strict=True))


def _face_in_rows(entries: Array, exits: Array, row: Array) -> tuple[Array, Array, Array]:
    """Let each exit face the next entry of its row. Also gives each row's outer block ends."""
    facing = np.empty(2 * len(row), np.int64)
    facing[exits[:-1]], facing[entries[1:]] = entries[1:], exits[:-1]
    starts = group_starts(row)
    first, last = entries[starts], exits[np.append(starts[1:], len(row)) - 1]
    facing[first] = facing[last] = _NONE
    return facing, first, last


def _gap(contigs: OrderedContigs, blocks: Array, rings: Array, block_end: int, other: int) -> int:
    """The room that the reference leaves between two contigs whose blocks are neighbours there."""
    pair = blocks[[block_end // 2, other // 2] if block_end % 2 else [other // 2, block_end // 2]]
    before, after = published.overhangs(pair, contigs.numbering.lengths)
    wraps = pair["target_start"][1] < pair["target_start"][0]
    between = pair["target_start"][1] - pair["target_end"][0] + wraps * rings[pair["target"][0]]
    return int(between - after[0] - before[1])


def order(graph: AdjacencyGraph, settings: Settings) -> Choice:
    """The searches give each end one neighbour at most; only read links leave a choice."""
    choice = published.heaviest_matching(graph, settings)
    return choice._replace(proven_optimal=None) if choice.proven_optimal else choice


METHOD = Method(score, published.summed_votes, order, gives_probabilities=False)

"""What the four published methods have in common."""

import logging
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from treecat_lib.arrays import Array, expand_ranges
from treecat_lib.methods.scoring_input import ScoringInput
from treecat_lib.model.ends import End, Join
from treecat_lib.model.evidence import Evidence
from treecat_lib.model.graph import AdjacencyGraph, Candidate
from treecat_lib.model.scaffolds import Choice
from treecat_lib.model.settings import Settings
from treecat_lib.scaffolding.candidates import CandidateMaker
from treecat_lib.scaffolding.exact import MayClose, heaviest_joins

log = logging.getLogger(__name__)

# The sequence that each point is on, and its position there, which may lie beyond either end.
Points = tuple[Array, Array]

# Sequences are set this far apart on one axis.
_STRIDE = 2**36


def with_backbone(scoring: ScoringInput, usual_min_length: int = 1) -> ScoringInput:
    """Let every linear contig of the least length be ordered, repeat or not."""
    shortest = scoring.settings.min_contig_length or usual_min_length
    contigs = (
        c._replace(backbone=c.length >= shortest and not c.circular) for c in scoring.contigs
    )
    return replace(scoring, contigs=tuple(contigs))


def with_nearest_reference(scoring: ScoringInput) -> ScoringInput:
    """Keep only the reference that is nearest on the tree."""
    if not scoring.references:
        return scoring
    reference, matches = min(
        zip(scoring.references, scoring.matches, strict=True),
        key=lambda pair: (pair[0].tree_distance, -pair[0].coverage),
    )
    log.info(
        'The method %s takes one reference, and uses the nearest: "%s".',
        *(scoring.settings.method, reference.label),
    )
    return replace(scoring, references=(reference._replace(weight=1.0),), matches=(matches,))


def overhangs(blocks: Array, lengths: Array) -> tuple[Array, Array]:
    """The bases of each block's contig before and after it, as the reference runs."""
    before, after = blocks["start"], lengths[blocks["contig"]] - blocks["end"]
    forward = blocks["strand"] > 0
    return np.where(forward, before, after), np.where(forward, after, before)


def leading_ends(blocks: Array) -> Array:
    """The number of the contig end that points towards the reference's start; `^ 1` the other."""
    ends: Array = 2 * blocks["contig"] + (blocks["strand"] < 0)
    return ends


def significant(value: float) -> float:
    """Six digits, so that the last bits of a sum cannot change a file."""
    return float(f"{value:.6g}")


def summed_votes(evidence: Evidence) -> list[Candidate]:
    """A join weighs as much as its votes together."""
    weights: dict[Join, float] = defaultdict(float)
    for vote in evidence.votes:
        weights[vote.join] += vote.score
    maker = CandidateMaker(evidence)
    return [maker.make(join, significant(weight)) for join, weight in weights.items()]


def heaviest_in(graph: AdjacencyGraph, settings: Settings, may_close: MayClose) -> Choice:
    weights = {candidate.join: candidate.weight for candidate in graph.candidates}
    return heaviest_joins(weights, may_close, settings.time_limit, forced_joins(graph))


def heaviest_matching(graph: AdjacencyGraph, settings: Settings) -> Choice:
    """Cycles are allowed; each loses its lightest join when the scaffolds are written."""
    return heaviest_in(graph, settings, lambda _: True)


def forced_joins(graph: AdjacencyGraph) -> list[Join]:
    return [candidate.join for candidate in graph.candidates if candidate.forced]


def ends_of(joins: Iterable[Join]) -> list[End]:
    return [end for join in joins for end in join]


def facing_pairs(
    exits: Points, entries: Points, rings: Array, least: int, most: int
) -> tuple[Array, Array, Array]:
    """Each exit and entry on one sequence with least <= entry - exit <= most, and that distance.

    `rings` has the length of each circular sequence, and 0 for a linear one.
    """
    (exit_on, exit_at), (entry_on, entry_at) = exits, entries
    circular = np.flatnonzero(rings[entry_on])
    entry = np.concatenate((np.arange(len(entry_on)), circular, circular))
    turn = rings[entry_on[circular]]
    shift = np.concatenate((np.zeros(len(entry_on), np.int64), turn, -turn))
    axis = entry_on[entry] * _STRIDE + entry_at[entry] + shift
    ranked = np.argsort(axis, kind="stable")
    axis, origin = axis[ranked], exit_on * _STRIDE + exit_at
    low = np.searchsorted(axis, origin + least)
    first, at = expand_ranges(low, np.searchsorted(axis, origin + most, "right") - low)
    return first, entry[ranked[at]], axis[at] - origin[first]

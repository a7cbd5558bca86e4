"""The optimal syntenic layout (Richter, Schuster and Huson 2007).

Matches are summarised into diagonals (`diagonals`). One that comes near a contig end sets a
connector there, and two connectors at about the same height extend each other (`extensions`).
The layout is a maximum weight matching of the ends. With the two genomes swapped, the same
steps lay out a reference that is itself a draft (`reference`).
"""

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array, group_starts
from treecat_lib.io.tables import format_table
from treecat_lib.methods import Method, published
from treecat_lib.methods.published import facing_pairs, leading_ends, overhangs
from treecat_lib.methods.scoring_input import OrderedContigs, ScoringInput
from treecat_lib.model.ends import End, Join
from treecat_lib.model.evidence import Contig, Evidence, LaidOut, Vote
from treecat_lib.model.genome import Genome
from treecat_lib.model.graph import AdjacencyGraph
from treecat_lib.model.matches import Block, Matches, Target, as_blocks
from treecat_lib.model.scaffolds import Choice
from treecat_lib.model.settings import Settings
from treecat_lib.scaffolding.exact import heaviest_joins
from treecat_lib.scaffolding.gaps import sized_gap
from treecat_lib.scaffolding.paths import trace_paths
from treecat_lib.wording import count

log = logging.getLogger(__name__)

_SWAPPED = (("contig", "target"), ("start", "target_start"), ("end", "target_end"))


def score(scoring: ScoringInput) -> Evidence:
    scoring = published.with_nearest_reference(published.with_backbone(scoring))
    if not scoring.matches:
        return scoring.evidence([])
    (matches,), settings = scoring.matches, scoring.settings
    contigs = OrderedContigs(scoring)
    blocks = contigs.blocks(matches.blocks if settings.oslay_keep_repeats else matches.unique)
    diagonals = summarise_matches(blocks, settings)
    lengths = contigs.numbering.lengths
    votes = [
        Vote(matches.reference, contigs.join(*ends), weight, gap)
        for ends, weight, gap in find_extensions(diagonals, lengths, matches.targets, settings)
    ]
    layout = lay_out_reference(diagonals, scoring.contigs, matches.targets, settings)
    if layout:
        log.info(
            "The reference is a draft too: its %s that match make %s.",
            *(count(len(matches.targets), "sequence"), count(len(layout), "scaffold")),
        )
    else:
        log.info("The reference is not a draft, and needs no layout of its own.")
    return replace(scoring.evidence(votes), reference_layout=layout)


def order(graph: AdjacencyGraph, settings: Settings) -> Choice:
    """Algorithm 1. Its result is only sure to be optimal if the matching has no cycle to open."""
    choice = published.heaviest_matching(graph, settings)
    paths = trace_paths(choice.joins, published.ends_of(choice.joins))
    if choice.proven_optimal and any(path.closed for path in paths):
        return choice._replace(proven_optimal=None)
    return choice


class Position(NamedTuple):
    """A row of positions.tsv. Positions count from 1; a contig with no match has none."""

    contig: str
    reference: str
    reference_sequence: str | None = None
    start: int | None = None
    end: int | None = None
    strand: str | None = None
    contig_start: int | None = None
    contig_end: int | None = None


def format_positions(
    draft: Genome, matches: Sequence[Matches], evidence: Evidence, settings: Settings
) -> str:
    """The paper's contig mapping: each contig's longest summarised match in each reference."""
    used = {reference.label for reference in evidence.references}
    rows = []
    for found in sorted((m for m in matches if m.reference in used), key=lambda m: m.reference):
        blocks = found.blocks if settings.oslay_keep_repeats else found.unique
        diagonals = [Block(*row) for row in summarise_matches(blocks, settings).tolist()]
        longest = {d.contig: d for d in sorted(diagonals, key=lambda d: d.matching)}
        for d in sorted(longest.values(), key=lambda d: (d.target, d.target_start)):
            place = found.targets[d.target].name, d.target_start + 1, d.target_end
            own = "+" if d.strand > 0 else "-", d.start + 1, d.end
            rows.append(Position(draft.names[d.contig], found.reference, *place, *own))
        absent = (c.name for c in evidence.contigs if draft.numbers[c.name] not in longest)
        rows += [Position(name, found.reference) for name in absent]
    return format_table(Position._fields, rows)


def summarise_matches(blocks: Array, settings: Settings) -> Array:
    """`blocks` must be sorted. In the result, `matching` is the total length of each cluster."""
    most = settings.oslay_match_gap
    summarised: list[Block] = []
    growing: list[Block] = []
    for match in (Block(*row) for row in blocks.tolist()):
        match.matching = match.end - match.start
        growing = [m for m in growing if m.contig == match.contig and match.start - m.end <= most]
        if near := [cluster for cluster in growing if _continues(cluster, match, most)]:
            min(near, key=lambda cluster: cluster.drift_to(match)).absorb(match)
        else:
            growing.append(match)
            summarised.append(match)
    return as_blocks(m for m in summarised if m.matching >= settings.oslay_min_match)


def _continues(cluster: Block, match: Block, most: int) -> bool:
    step = cluster.step_to(match)
    reaches_further = step + match.target_end - match.target_start > 0
    return (
        cluster.lane == match.lane
        and reaches_further
        and max(step, cluster.drift_to(match)) <= most
    )


class Extension(NamedTuple):
    """An edge of the layout graph: all extensions between two numbered ends."""

    ends: tuple[int, int]
    weight: float
    # The height difference of the heaviest of them.
    gap: int


def find_extensions(
    diagonals: Array, lengths: Array, rows: Sequence[Target], settings: Settings
) -> list[Extension]:
    """`lengths` are those of the contigs to lay out, and `rows` the other genome's sequences."""
    if settings.oslay_trim_ends:
        diagonals, lengths = _trimmed(diagonals, len(lengths))
    before, after = overhangs(diagonals, lengths)
    row = diagonals["target"]
    low, high = diagonals["target_start"] - before, diagonals["target_end"] + after
    tops = np.array([target.length for target in rows], np.int64)
    rings = tops * np.array([target.circular for target in rows], bool)
    # Where a contig and a row end together, their match says nothing of what comes next.
    near, circular = settings.oslay_end_distance, rings[row] > 0
    exits = np.flatnonzero((after <= near) & (circular | (high < tops[row])))
    entries = np.flatnonzero((before <= near) & (circular | (low > 0)))
    most = settings.oslay_height_difference
    first, second, gap = facing_pairs(
        (row[exits], high[exits]), (row[entries], low[entries]), rings, -most, most
    )
    first, second = exits[first], entries[second]
    weight = diagonals["matching"][first] + diagonals["matching"][second] - np.abs(gap)
    leading = leading_ends(diagonals)
    return _summed(np.sort([leading[first] ^ 1, leading[second]], axis=0), weight, gap)


def _trimmed(diagonals: Array, contigs: int) -> tuple[Array, Array]:
    """The diagonals and the lengths, as if each contig ended with its outermost matches."""
    starts, ends = np.full(contigs, np.iinfo(np.int32).max), np.zeros(contigs, np.int64)
    np.minimum.at(starts, diagonals["contig"], diagonals["start"])
    np.maximum.at(ends, diagonals["contig"], diagonals["end"])
    moved = diagonals.copy()
    for field in ("start", "end"):
        moved[field] -= starts[diagonals["contig"]]
    return moved, ends - starts


def _summed(ends: Array, weight: Array, gap: Array) -> list[Extension]:
    ranked = np.lexsort((gap, -weight, *ends[::-1]))
    starts = group_starts(*ends[:, ranked])
    totals, best = np.add.reduceat(weight[ranked], starts), ranked[starts]
    return [
        Extension((one, other), float(total), size)
        for one, other, total, size in np.array([*ends[:, best], totals, gap[best]]).T.tolist()
        if total > 0 and one // 2 != other // 2
    ]


def lay_out_reference(
    diagonals: Array, contigs: Sequence[Contig], targets: Sequence[Target], settings: Settings
) -> tuple[tuple[LaidOut, ...], ...]:
    """Its scaffolds, the longest first; none if it has fewer than two linear sequences."""
    linear = np.array([not target.circular for target in targets])
    if linear.sum() < 2:
        return ()
    lengths = {target.name: target.length for target in targets}
    ends = [end for name in lengths for end in (End(name, "L"), End(name, "R"))]
    extensions = {
        Join.between(*(ends[number] for number in extension.ends)): extension
        for extension in find_extensions(
            _transposed(diagonals.compress(linear[diagonals["target"]])),
            np.array(list(lengths.values())),
            [Target(contig.name, contig.length, contig.circular) for contig in contigs],
            settings,
        )
    }
    weights = {join: extension.weight for join, extension in extensions.items()}
    matching = heaviest_joins(weights, lambda _: True, settings.time_limit).joins
    cycles = [path for path in trace_paths(matching, ends) if path.closed]
    lightest = [min(cycle.joins, key=weights.__getitem__) for cycle in cycles]
    scaffolds = []
    for path in trace_paths(matching.difference(lightest), ends):
        gaps = [None, *(sized_gap(extensions[j].gap, "the draft").size for j in path.joins)]
        laid_out = zip(path.contigs, gaps, strict=True)
        scaffolds.append(
            tuple(LaidOut(n, lengths[n], strand, gap) for (n, strand), gap in laid_out)
        )
    return tuple(sorted(scaffolds, key=lambda s: (len(s) == 1, -sum(c.length for c in s))))


def _transposed(diagonals: Array) -> Array:
    swapped = diagonals.copy()
    for one, other in _SWAPPED:
        swapped[one], swapped[other] = diagonals[other], diagonals[one]
    return swapped


METHOD = Method(score, published.summed_votes, order, gives_probabilities=False)

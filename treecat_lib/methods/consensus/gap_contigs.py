"""Which small and repeated contigs lie in the gap of a join, by references and overlaps."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.methods.consensus.breakpoint_graph import BlockEnds, Blocks
from treecat_lib.methods.consensus.model import (
    Features,
    Model,
    at_both_ends,
    log_divergence,
    log_length,
)
from treecat_lib.model.ends import LONGEST_SKIP, End, Join
from treecat_lib.model.evidence import Evidence, Numbering, ReferencePlacement
from treecat_lib.model.graph import GapContig

# A block must span this share of its contig to place it.
LEAST_SPANNED = 0.5
# A contig may seem to reach this far into its neighbours.
LONGEST_INTRUSION = 300

# Less likely gap contigs are left out of the graph.
LEAST_GAP_CONTIG_PROBABILITY = 0.3


def find_reference_placements(
    reference: str, unique: Blocks, repeats: Blocks, rings: Array, numbering: Numbering
) -> list[ReferencePlacement]:
    backbone = unique.select(numbering.backbone[unique.contig])
    block_ends = BlockEnds(backbone, rings, numbering)
    leaves, enters, distance = block_ends.facing(1)
    at_ends = (block_ends.along[leaves] < 0) & (block_ends.along[enters] < 0)
    leaves, enters, distance = leaves[at_ends], enters[at_ends], distance[at_ends]
    room = distance - block_ends.overhang[leaves] - block_ends.overhang[enters]
    opens = backbone.target_end[leaves // 2] + block_ends.overhang[leaves]
    target = backbone.target[leaves // 2]

    small = Blocks(*map(np.concatenate, zip(unique, repeats, strict=True)))
    is_unique = np.arange(len(small.contig)) < len(unique.contig)
    length = numbering.lengths[small.contig]
    placing = ~numbering.backbone[small.contig] & (
        small.end - small.start >= LEAST_SPANNED * length
    )
    small, is_unique, length = small.select(placing), is_unique[placing], length[placing]
    if not len(opens) or not len(length):
        return []
    begins = small.target_start - np.where(small.strand > 0, small.start, length - small.end)
    stops = small.target_end + np.where(small.strand > 0, length - small.end, small.start)

    # The gap that opens last before each contig; targets are kept apart in the high bits.
    order = np.lexsort((opens, target))
    openings = (target << 32)[order] + opens[order]
    wanted = (small.target << 32) + begins + LONGEST_INTRUSION
    # On a circle, what precedes the first gap may lie in the last, across the origin.
    is_first = np.searchsorted(openings, wanted, "right") == np.searchsorted(
        target[order], small.target
    )
    turn = np.where(is_first, rings[small.target], 0)
    begins, stops = begins + turn, stops + turn
    gap = order[np.searchsorted(openings, wanted + turn, "right") - 1]
    before = begins - opens[gap]
    after = opens[gap] + room[gap] - stops
    fits = (target[gap] == small.target) & (np.minimum(before, after) >= -LONGEST_INTRUSION)
    fits &= room[gap] <= LONGEST_SKIP
    entry = 2 * small.contig + (small.strand < 0)
    columns = (
        block_ends.end[leaves[gap]],
        block_ends.end[enters[gap]],
        entry,
        before,
        after,
        is_unique,
    )

    ends = numbering.ends
    # Of several copies in one gap, the same is kept whichever way the reference or the draft runs.
    rows = sorted(
        (one, other, inner, ahead, behind, once)
        if one < other
        else (other, one, inner ^ 1, behind, ahead, once)
        for one, other, inner, ahead, behind, once in zip(
            *(column[fits].tolist() for column in columns), strict=True
        )
    )
    reference_placements: dict[tuple[Join, int], ReferencePlacement] = {}
    for one, other, inner, ahead, behind, once in rows:
        join = Join.between(ends[one], ends[other])
        if join.a != ends[one]:
            inner, ahead, behind = inner ^ 1, behind, ahead
        reference_placements.setdefault(
            (join, inner), ReferencePlacement(reference, join, ends[inner], ahead, behind, once)
        )
    return list(reference_placements.values())


class GapPlacement(NamedTuple):
    """A contig in the gap of a join, with its end `entry` towards `join.a`."""

    join: Join
    entry: End


class GapPlacements:
    """Every placement that a reference or a pair of overlaps suggests, in the given joins."""

    def __init__(self, evidence: Evidence, joins: Sequence[Join]) -> None:
        self._evidence = evidence
        self._contigs = {contig.name: contig for contig in evidence.contigs}
        self._overlaps: dict[End, dict[End, int]] = defaultdict(dict)
        for (a, b), length, *_ in evidence.overlaps:
            self._overlaps[a][b] = self._overlaps[b][a] = length
        self._seen: dict[GapPlacement, list[ReferencePlacement]] = defaultdict(list)
        wanted = set(joins)
        for in_reference in evidence.reference_placements:
            if in_reference.join in wanted:
                self._seen[GapPlacement(in_reference.join, in_reference.entry)].append(in_reference)
        for join in joins:
            for entry in self._overlaps[join.a]:
                if (
                    not self._contigs[entry.contig].backbone
                    and entry.opposite in self._overlaps[join.b]
                ):
                    self._seen.setdefault(GapPlacement(join, entry), [])
        self.placements = list(self._seen)

    def features(self) -> Features:
        weight = {reference.label: reference.weight for reference in self._evidence.references}
        divergence = {
            reference.label: log_divergence(reference.identity)
            for reference in self._evidence.references
        }
        placements_of = Counter(placement.entry.contig for placement in self.placements)
        placements_in = Counter(placement.join for placement in self.placements)
        rows = []
        for placement, seen in self._seen.items():
            contig = self._contigs[placement.entry.contig]
            rows.append(
                (
                    sum(weight[s.reference] for s in seen),
                    min((divergence[s.reference] for s in seen), default=0),
                    any(s.unique for s in seen),
                    contig.length,
                    contig.repeat,
                    placements_of[contig.name],
                    placements_in[placement.join],
                    *self._fit(placement.join.a, placement.entry),
                    *self._fit(placement.join.b, placement.entry.opposite),
                )
            )
        support, nearest, unique, length, repeat, elsewhere, crowd, *fits = (
            np.array(rows, float).reshape(-1, 11).T
        )
        return {
            "support": support,
            "in_a_reference": nearest < 0,
            "divergence": nearest,
            "unique": unique,
            "length": log_length(length),
            "repeat": repeat,
            "other_gaps": np.log(elsewhere),
            "crowd": np.log(crowd),
            **at_both_ends("overlaps", fits[0], fits[2]),
            **at_both_ends("other_overlaps", np.log1p(fits[1]), np.log1p(fits[3])),
        }

    def gap_contigs(self, model: Model) -> dict[Join, list[GapContig]]:
        found = defaultdict(list)
        chances = model.predict(self.features())["present"].tolist()
        for ((join, entry), seen), chance in zip(self._seen.items(), chances, strict=True):
            if chance >= LEAST_GAP_CONTIG_PROBABILITY:
                before = self._gap(join.a, entry, [s.gap_before for s in seen])
                after = self._gap(join.b, entry.opposite, [s.gap_after for s in seen])
                supporters = tuple(s.reference for s in seen)
                found[join].append(GapContig(entry, before, after, chance, supporters))
        return found

    def _fit(self, host: End, guest: End) -> tuple[bool, int]:
        """Whether two ends overlap, and how many others the backbone's end overlaps."""
        overlaps = guest in self._overlaps[host]
        return overlaps, len(self._overlaps[host]) - overlaps

    def _gap(self, host: End, guest: End, in_references: list[int]) -> int:
        overlap = self._overlaps[host].get(guest)
        # The low median; importing `statistics` would add a hundredth to a run.
        return -overlap if overlap else sorted(in_references)[(len(in_references) - 1) // 2]

"""The backbone's blocks in one reference, and the joins that they suggest.

Block i has the ends 2i and 2i + 1, in draft order. The draft links block ends inside a contig,
the reference links those that follow each other in it: together, the breakpoint graph.
"""

from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.model.evidence import Numbering

# A block that lies inside a heavier one by this share is a second copy, not a neighbour.
NESTED_SHARE = 0.6
NESTED_NEIGHBOURS = 3
# A block below the scale stays if it has this share of all that its contig matches...
CARRYING_SHARE = 0.3
# ...and this share of the contig's length, counted up to a few times the scale.
CARRIED_LENGTH_SHARE = 0.15
CARRIED_SCALES = 4

MOST_HOPS = 12
# Block ends may face each other over this many blocks, and this many unmatched bases.
MOST_SKIPPED = 5
LONGEST_NEAR_SPAN = 40_000


class Blocks(NamedTuple):
    """Columns, in draft order. Contigs and their strands are those of a `Numbering`."""

    contig: Array
    start: Array
    end: Array
    target: Array
    target_start: Array
    target_end: Array
    strand: Array
    matching: Array

    def select(self, which: Array) -> "Blocks":
        return Blocks(*(column[which] for column in self))

    def reference_order(self) -> Array:
        return np.lexsort((self.target_start + self.target_end, self.target))


def as_columns(rows: Array) -> Blocks:
    """From renumbered rows of `Matches`."""
    order = np.lexsort((rows["target_start"], rows["start"] + rows["end"], rows["contig"]))
    return Blocks(*(rows[field][order] for field in Blocks._fields))


def cut_at_a_break(blocks: Blocks, rings: Array) -> Blocks:
    """Turn each circle so that it starts at the first block of its longest contig.

    The result then does not depend on where the reference's file happens to start.
    """
    if not rings.any() or not len(blocks.contig):
        return blocks
    # Contigs are numbered from the longest, and the blocks of each come in order.
    origin = np.zeros(len(rings), np.int64)
    begins = np.where(blocks.strand > 0, blocks.target_start, blocks.target_end)
    origin[blocks.target[::-1]] = begins[::-1]
    behind = blocks.target_start + blocks.target_end < 2 * origin[blocks.target]
    turn = behind * rings[blocks.target]
    return blocks._replace(
        target_start=blocks.target_start + turn, target_end=blocks.target_end + turn
    )


def without_nested(blocks: Blocks) -> Blocks:
    """Drop each block that lies mostly inside a heavier one on the reference."""
    order = np.lexsort((blocks.target_start, blocks.target))
    dropped = np.zeros(len(order), bool)
    spans = blocks.target_end - blocks.target_start
    for step in range(1, NESTED_NEIGHBOURS + 1):
        i, j = order[:-step], order[step:]
        shared = np.minimum(blocks.target_end[i], blocks.target_end[j]) - blocks.target_start[j]
        shared = shared * (blocks.target[i] == blocks.target[j])
        for light, heavy in ((i, j), (j, i)):
            inside = shared > NESTED_SHARE * spans[light]
            dropped[light[inside & (blocks.matching[heavy] > blocks.matching[light])]] = True
    return blocks.select(~dropped)


def coarsen(blocks: Blocks, lengths: Array, scale: int) -> Blocks:
    """Drop the blocks below `scale`, unless they carry their contig; merge collinear ones."""
    size = np.sqrt((blocks.end - blocks.start) * blocks.matching)
    carries = (
        blocks.matching
        > CARRYING_SHARE * np.bincount(blocks.contig, blocks.matching)[blocks.contig]
    )
    carries &= size > CARRIED_LENGTH_SHARE * np.minimum(
        lengths[blocks.contig], CARRIED_SCALES * scale
    )
    blocks = blocks.select((size >= scale) | carries)
    if len(blocks.contig) < 2:
        return blocks
    rank = np.empty(len(blocks.contig), np.int64)
    rank[blocks.reference_order()] = np.arange(len(rank))
    collinear = rank[1:] - rank[:-1] == blocks.strand[1:]
    for column in (blocks.contig, blocks.target, blocks.strand):
        collinear &= column[1:] == column[:-1]
    first = np.flatnonzero(np.concatenate(([True], ~collinear)))
    return blocks.select(first)._replace(
        end=np.maximum.reduceat(blocks.end, first),
        target_start=np.minimum.reduceat(blocks.target_start, first),
        target_end=np.maximum.reduceat(blocks.target_end, first),
        matching=np.add.reduceat(blocks.matching, first),
    )


class Suggestions(NamedTuple):
    """Columns, a row a suggested join."""

    key: Array
    # Rearrangements undone on the way, and blocks passed over.
    hops: Array
    skipped: Array
    # Unmatched bases at the two contig ends, and the bases of the reference on the way.
    overhang: Array
    other_overhang: Array
    distance: Array
    # Matching bases of the weaker of the two blocks, and the weaker share of a contig's matches.
    matching: Array
    share: Array

    def select(self, which: Array) -> "Suggestions":
        return Suggestions(*(column[which] for column in self))


class BlockEnds:
    def __init__(self, blocks: Blocks, rings: Array, numbering: Numbering) -> None:
        self._blocks, self._rings, self._numbering = blocks, rings, numbering
        count = 2 * len(blocks.contig)
        contig = np.repeat(blocks.contig, 2)
        self.end = 2 * contig + np.arange(count) % 2
        self.overhang = np.empty(count, np.int64)
        self.overhang[0::2] = blocks.start
        self.overhang[1::2] = numbering.lengths[blocks.contig] - blocks.end
        # The block end that follows in the same contig; -1 at a contig's end.
        self.along = np.full(count, -1)
        inner = 2 * np.flatnonzero(blocks.contig[1:] == blocks.contig[:-1]) + 1
        self.along[inner], self.along[inner + 1] = inner + 1, inner
        self._order = blocks.reference_order()
        self._share = (
            blocks.matching
            / np.maximum(np.bincount(blocks.contig, blocks.matching), 1)[blocks.contig]
        )

    def facing(self, step: int) -> tuple[Array, Array, Array]:
        """(block end, the one that faces it `step` blocks on in the reference, bases between)."""
        blocks, order = self._blocks, self._order
        target = blocks.target[order]
        sizes = np.bincount(target, minlength=len(self._rings))
        stop, size = np.cumsum(sizes)[target], sizes[target]
        onward = np.arange(len(order)) + step
        wraps = onward >= stop
        possible = ~wraps | ((self._rings[target] > 0) & (step <= size))
        i, j = order[possible], order[(onward - wraps * size)[possible]]
        distance = (
            blocks.target_start[j] - blocks.target_end[i] + (wraps * self._rings[target])[possible]
        )
        return 2 * i + (blocks.strand[i] > 0), 2 * j + (blocks.strand[j] < 0), distance

    def walks(self) -> Suggestions:
        """From each contig end to the next. Each hop along a contig undoes a rearrangement."""
        leaves, enters, distance = self.facing(1)
        across, apart = np.full(len(self.end), -1), np.zeros(len(self.end), np.int64)
        across[leaves], across[enters] = enters, leaves
        apart[leaves] = apart[enters] = distance
        stop, hops = np.full(len(self.end), -1), np.zeros(len(self.end), np.int64)
        passed = np.zeros(len(self.end), np.int64)
        start = block_end = np.flatnonzero(self.along < 0)
        for hop in range(MOST_HOPS):
            start, block_end = start[across[block_end] >= 0], block_end[across[block_end] >= 0]
            passed[start] += abs(apart[block_end])
            reached = across[block_end]
            block_end = self.along[reached]
            arrived = block_end < 0
            stop[start[arrived]], hops[start] = reached[arrived], hop
            start, block_end = start[~arrived], block_end[~arrived]
            if not len(start):
                break
        start = np.flatnonzero(stop > np.arange(len(stop)))
        hops = hops[start]
        distance = np.where(hops > 0, passed[start], apart[start])
        return self._suggest(start, stop[start], distance, hops, 0 * hops)

    def near_misses(self) -> Suggestions:
        """Block ends near contig ends that face each other, though other blocks come between."""
        pairs = [(*self.facing(step), step - 1) for step in range(1, MOST_SKIPPED + 2)]
        one, other, distance = (np.concatenate([pair[n] for pair in pairs]) for n in range(3))
        skipped = np.concatenate([np.full(len(pair[0]), pair[3]) for pair in pairs])
        near = self.overhang[one] + self.overhang[other] + abs(distance) < LONGEST_NEAR_SPAN
        near &= self.end[one] // 2 != self.end[other] // 2
        return self._suggest(
            one[near], other[near], distance[near], 0 * skipped[near], skipped[near]
        )

    def _suggest(
        self, one: Array, other: Array, distance: Array, hops: Array, skipped: Array
    ) -> Suggestions:
        matching = self._blocks.matching
        return Suggestions(
            self._numbering.pack(self.end[one], self.end[other]),
            hops,
            skipped,
            np.maximum(self.overhang[one], self.overhang[other]),
            np.minimum(self.overhang[one], self.overhang[other]),
            distance,
            np.minimum(matching[one // 2], matching[other // 2]),
            np.minimum(self._share[one // 2], self._share[other // 2]),
        )

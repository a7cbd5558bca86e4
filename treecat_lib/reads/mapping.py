"""Map noisy reads to the contigs: exact seeds, gathered by diagonal, with no base alignment.

The index has every 16-mer of the draft, and a read is looked up at every fourth base. Contigs are
numbered by `Numbering`, and one that is read from its end e is "strand e".
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array, expand_ranges, group_starts
from treecat_lib.model.evidence import Contig, Numbering
from treecat_lib.model.genome import Genome, reverse_complement
from treecat_lib.reads.selection import Progress

SEED = 16
STRIDE = 4
# A seed with more places in the draft, or in a fuller bucket of the index, is passed over.
MOST_COPIES = 64
# Seeds are of one hit while their diagonals, and their places in the read, are this near.
DIAGONAL_GAP = 60
LONGEST_SEEDLESS = 1_000
FEWEST_SEEDS = 3
SHORTEST_HIT = 40
# Many contigs end in the same few bases of a repeat, and a hit of just those says nothing.
SHORTEST_REPEAT_HIT = 150
# Hits on one strand are one if the read and the contig have about as much between them.
LONGEST_BRIDGE = 3_000
BRIDGE_BASES = 200
BRIDGE_SHARE = 0.2
# A hit's seeds may stop short of its true end by these bases and this many mean seed distances.
SLACK_BASES = 120
SLACK_SEEDS = 12
# Of two hits for one part of a read, one that stops inside its contig must be this much better.
LOOSE_HIT_SHARE = 0.85
# A hit is kept if these bases of the read, or this share of the hit, are in no better hit.
ENOUGH_NEW_BASES = 300
ENOUGH_NEW_SHARE = 0.2

# A seed is packed into 64 bits: its read, its diagonal, and its place in the read.
_PLACE_BITS = 20
_DIAGONAL_BITS = 31
_MOST_BATCH_READS = 1 << 12
_LONGEST_READ = STRIDE << _PLACE_BITS
_BATCH_BASES = 1_000_000
_MIX = np.uint32(2654435761)


class Hit(NamedTuple):
    """Bases [start, end) of a read match a contig, which the read enters at its end `entry`."""

    start: int
    end: int
    entry: int
    # The contig's bases before the match and after it, as the read runs.
    before: int
    after: int
    seeds: int
    # About how many of the bases the draft has nowhere else.
    unique: int

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def contig(self) -> int:
        return self.entry // 2

    @property
    def exit(self) -> int:
        return self.entry ^ 1

    @property
    def slack(self) -> int:
        return SLACK_BASES + SLACK_SEEDS * self.length // self.seeds

    @property
    def is_whole(self) -> bool:
        """Whether it covers all of its contig."""
        return max(self.before, self.after) <= min(self.slack, self.length)

    def loose(self, read_length: int) -> tuple[int, int]:
        """On each side, the bases over which read and contig both go on, but differently."""
        slack = self.slack
        return (
            max(min(self.before, self.start) - slack, 0),
            max(min(self.after, read_length - self.end) - slack, 0),
        )

    def flipped(self, read_length: int) -> "Hit":
        """The hit of the read's other strand."""
        start, end = read_length - self.end, read_length - self.start
        return Hit(start, end, self.exit, self.after, self.before, self.seeds, self.unique)


class MappedRead(NamedTuple):
    """A read with the best hit for each of its parts, in order."""

    length: int
    hits: tuple[Hit, ...]
    # Empty where the hits are another mapper's.
    bases: bytes = b""

    @property
    def flipped(self) -> "MappedRead":
        hits = tuple(hit.flipped(self.length) for hit in reversed(self.hits))
        return MappedRead(self.length, hits, reverse_complement(self.bases))


class Mapper:
    def __init__(self, draft: Genome, contigs: Sequence[Contig]) -> None:
        numbering = Numbering(contigs)
        self._forward = [
            draft.stretch(c.name, 0, c.length, "-" if c.mirrored else "+") for c in contigs
        ]
        text = b"N".join([*self._forward, b""])
        # Positions count along all contigs, and on along the reverse complement of them all.
        self._last = 2 * len(text) - SEED
        self._lengths = np.repeat(numbering.lengths, 2)
        starts = np.cumsum(numbering.lengths + 1) - numbering.lengths - 1
        self._starts = np.concatenate((starts, (2 * len(text) - starts - numbering.lengths)[::-1]))
        self._strands = np.r_[0 : numbering.size : 2, numbering.size - 1 : 0 : -2]
        self._index(text)

    def strand(self, entry: int, start: int = 0, end: int | None = None) -> bytes:
        """Bases [start, end) of the contig that is read from this end."""
        bases = self._forward[entry // 2]
        start, end, _ = slice(start, end).indices(len(bases))
        if entry % 2:
            return reverse_complement(bases[len(bases) - end : len(bases) - start])
        return bases[start:end]

    def map(self, reads: Sequence[bytes], threads: int = 1) -> list[MappedRead]:
        batches, progress = list(_batches(reads)), Progress()
        if len(batches) == 1:
            return self._map_batch(batches[0])
        mapped: list[MappedRead] = []
        with ThreadPoolExecutor(threads) as pool:
            for batch in pool.map(self._map_batch, batches):
                mapped += batch
                progress.report("  %s of %s reads are mapped.", len(mapped), len(reads))
        return mapped

    def _index(self, text: bytes) -> None:
        """Sorted keys with their places, and where each bucket of keys begins."""
        parts = []
        for shift in range(STRIDE):
            keys, turned, known = _seeds(text[shift:] + b"N" * (SEED + (shift - len(text)) % 4))
            at = np.flatnonzero(known)
            # The lowest bit says which strand has the key.
            place = (at * STRIDE + shift) << 1 | turned[at]
            parts.append(keys[at].astype(np.uint64) << np.uint64(32) | place.view(np.uint64))
        packed = np.concatenate(parts)
        del parts
        packed.sort()
        self._keys = (packed >> np.uint64(32)).astype(np.uint32)
        self._places = packed.astype(np.uint32)
        del packed
        bits = max(len(self._keys).bit_length(), 8)
        self._shift = np.uint32(32 - bits)
        sizes = np.bincount(self._keys >> self._shift, minlength=1 << bits)
        self._first = np.zeros(len(sizes) + 1, np.int32)
        np.cumsum(sizes, out=self._first[1:])

    def _map_batch(self, reads: Sequence[bytes]) -> list[MappedRead]:
        hits: list[list[Hit]] = [[] for _ in reads]
        for number, *row in self._hit_rows(reads):
            hits[number].append(Hit(*row))
        return [
            MappedRead(len(read), best_hits(found, len(read)), read)
            for read, found in zip(reads, hits, strict=True)
        ]

    def _look_up(self, text: bytes) -> tuple[Array, Array, Array]:
        """Each match of a seed: its number in the text, its position, and if it is the only one."""
        keys, turned, known = _seeds(text)
        bucket = (keys >> self._shift).astype(np.intp)
        first = self._first.take(bucket)
        sizes = self._first[1:].take(bucket) - first
        tried = np.flatnonzero(known & (sizes > 0) & (sizes <= MOST_COPIES))
        owner, row = expand_ranges(first.take(tried), sizes.take(tried))
        seed = tried.take(owner)
        same = np.flatnonzero(self._keys.take(row) == keys.take(seed))
        seed, place = seed.take(same), self._places.take(row.take(same)).astype(np.int64)
        position = np.where((place & 1) == turned.take(seed), place >> 1, self._last - (place >> 1))
        alone = np.ones(len(seed), bool)
        differs = seed[1:] != seed[:-1]
        alone[1:] &= differs
        alone[:-1] &= differs
        return seed, position, alone

    def _hit_rows(self, reads: Sequence[bytes]) -> list[list[int]]:
        """The number of the read, then the fields of `Hit`."""
        cut = (read[:_LONGEST_READ] for read in reads)
        padded = [read + b"N" * (STRIDE - len(read) % STRIDE) for read in cut]
        sizes = np.array([len(read) // STRIDE for read in padded])
        seed, position, alone = self._look_up(b"".join([*padded, b"N" * SEED]))
        if not len(seed):
            return []
        offsets = np.cumsum(sizes) - sizes
        read = np.repeat(
            np.arange(len(reads)), np.diff(seed.searchsorted(offsets), append=len(seed))
        )
        place = seed - offsets.take(read)
        line = read << _DIAGONAL_BITS | position - STRIDE * place + _LONGEST_READ
        packed = np.sort(((line << _PLACE_BITS | place) << 1 | alone).view(np.uint64))

        # Number the bands of near diagonals, and sort each band along the read.
        low = np.uint64(_PLACE_BITS + 1)
        line, rest = (packed >> low).view(np.int64), (packed & (1 << low) - 1).view(np.int64)
        band = np.cumsum(np.diff(line, prepend=line[0]) > DIAGONAL_GAP)
        order = np.argsort(band << _PLACE_BITS + 1 | rest, kind="stable")
        line, rest = line.take(order), rest.take(order)
        start = (rest >> 1) * STRIDE
        position = (line & (1 << _DIAGONAL_BITS) - 1) - _LONGEST_READ + start
        slot = self._starts.searchsorted(position, "right") - 1

        first = group_starts(band, slot, np.cumsum(np.diff(start, prepend=0) > LONGEST_SEEDLESS))
        last = np.append(first[1:], len(band)) - 1
        # In a tandem repeat, one seed of the read matches on several diagonals of a band.
        seeds = np.add.reduceat(np.diff(start, prepend=-1) != 0, first, dtype=np.int64)
        unique = np.add.reduceat(rest & 1, first)
        length = start[last] + SEED - start[first]
        entry, origin = self._strands[slot[first]], self._starts[slot[first]]
        columns = (
            *(line[first] >> _DIAGONAL_BITS, start[first], start[last] + SEED, entry),
            position[first] - origin,
            origin + self._lengths[entry] - position[last] - SEED,
            *(seeds, length * unique // np.maximum(seeds, 1)),
        )
        kept = (seeds >= FEWEST_SEEDS) & (length >= SHORTEST_HIT)
        kept &= (unique > 0) | (length >= np.minimum(SHORTEST_REPEAT_HIT, self._lengths[entry] / 2))
        rows: list[list[int]] = _outside_the_best(np.column_stack(columns)[kept]).tolist()
        return rows


def _outside_the_best(rows: Array) -> Array:
    """Most hits are of repeats deep inside their read's best hit, and need no second look."""
    read, start, end, _, _, _, seeds, _ = rows.T
    order = np.lexsort((-seeds, read))
    leading = order[group_starts(read[order])]
    best = leading[read[leading].searchsorted(read)]
    inside = (start >= start[best]) & (end <= end[best]) & (seeds < seeds[best] / 2)
    kept: Array = rows[~inside]
    return kept


def _batches(reads: Sequence[bytes]) -> Iterator[Sequence[bytes]]:
    first = bases = 0
    for number, read in enumerate(reads, 1):
        bases += len(read)
        if bases >= _BATCH_BASES or number - first == _MOST_BATCH_READS or number == len(reads):
            yield reads[first:number]
            first, bases = number, 0


def _seeds(text: bytes) -> tuple[Array, Array, Array]:
    """For the 16-mer at every fourth base: a key that both strands share, whether it is that of
    the other strand, and whether it has no N."""
    words = np.frombuffer(text, "<u4")
    # Two bits of each letter tell A, C, T and G apart, and the higher one flips for the complement.
    # The multiplications gather them in the top byte, in the order of the text or against it.
    codes = words >> np.uint32(1) & np.uint32(0x03030303)
    ahead = (codes * np.uint32(0x01041040) >> np.uint32(24)).astype(np.uint8)
    behind = (codes * np.uint32(0x40100401) >> np.uint32(24)).astype(np.uint8) ^ np.uint8(0xAA)
    number = len(words) - 3
    forward = np.ndarray(number, "<u4", ahead, strides=1).copy()
    backward = np.ndarray(number, ">u4", behind, strides=1).astype(np.uint32)
    # No base has this bit, and N has.
    plain = words & np.uint32(0x08080808) == 0
    plain = plain[1:] & plain[:-1]
    return np.minimum(forward, backward) * _MIX, backward < forward, plain[2:] & plain[:-2]


def best_hits(hits: Sequence[Hit], read_length: int) -> tuple[Hit, ...]:
    """The best hit for each part of a read. Neighbours may overlap, as their contigs do."""
    if len(hits) < 2:
        return tuple(hits)

    def rank(hit: Hit) -> tuple[float, Hit]:
        return -hit.seeds * (LOOSE_HIT_SHARE if any(hit.loose(read_length)) else 1), hit

    kept: list[Hit] = []
    for hit in sorted(_bridged(hits), key=rank):
        start, end = hit.start, hit.end
        for other in sorted(kept):
            if other.start <= start < other.end:
                start = other.end
            elif start < other.start < end:
                end = other.start
        new = end - start
        if new >= max(SHORTEST_HIT, min(ENOUGH_NEW_BASES, ENOUGH_NEW_SHARE * hit.length)):
            kept.append(hit._replace(unique=min(hit.unique, new)))
    return tuple(sorted(kept))


def _bridged(hits: Sequence[Hit]) -> list[Hit]:
    """Hits that a stretch of poor bases, or a small insertion or deletion, has split, as one."""
    joined: list[Hit] = []
    for _, on_strand in groupby(sorted(hits, key=lambda h: (h.entry, h)), lambda h: h.entry):
        chains: list[Hit] = []
        for hit in on_strand:
            near = [(miss, n) for n, c in enumerate(chains) if (miss := _miss(c, hit)) is not None]
            if near:
                number = min(near)[1]
                chain = chains[number]
                chains[number] = chain._replace(
                    end=hit.end,
                    after=hit.after,
                    seeds=chain.seeds + hit.seeds,
                    unique=chain.unique + hit.unique,
                )
            else:
                chains.append(hit)
        joined += chains
    return joined


def _miss(one: Hit, other: Hit) -> int | None:
    """How far the second hit is off the first one's diagonal, or None if it does not go on."""
    in_read = other.start - one.end
    if not -BRIDGE_BASES <= in_read <= LONGEST_BRIDGE or other.end <= one.end:
        return None
    in_contig = one.after - other.after - other.length
    miss = abs(in_read - in_contig)
    allowed = BRIDGE_BASES + BRIDGE_SHARE * (max(in_read, 0) + other.length / 4)
    return miss if other.after < one.after and miss <= allowed else None

"""Long stretches that begin at a contig end and occur again in the draft, perhaps with errors.

Long-read assemblers leave them: overlaps of several kb, contigs inside others, and contigs that
repeat themselves. A few k-mers near each end propose a stretch, and k-mers along it confirm it.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import group_starts, look_up
from treecat_lib.draft.overlaps import SHORTEST_OVERLAP, find_before_ends, numbered_end, tail
from treecat_lib.model.ends import End, Join
from treecat_lib.model.evidence import Overlap
from treecat_lib.model.genome import SHORTEST_REPLICON, Genome, reverse_complement

SHORTEST_STRETCH = 500
# Shorter contigs are many, and come from short reads.
SHORTEST_CONTIG = 1_000
# How far before an end the proposing k-mers stop.
PROBE_DEPTHS = (0, 25, 60, 110, 170, 240)
# One that occurs more often lies in a mobile element, and proposes nothing.
MOST_PROBE_HITS = 6
# Two copies may drift apart by these bases, and this share of their length.
DRIFT_BASES = 60
DRIFT_SHARE = 0.02
# Each fifth of a stretch is sampled, and needs this many hits. At 97% identity, half hit.
SECTIONS = 5
SAMPLES_PER_SECTION = 12
LEAST_HITS_PER_SECTION = 3
# An inexact overlap differs in at most this share, and the tip of each end in at most that.
MOST_DIFFERENCE = 0.03
TIP_LENGTH = 100
MOST_TIP_DIFFERENCE = 0.1


class Stretch(NamedTuple):
    """The last `length` bases at `end` occur again, and stop `reach` bases in from `entry`."""

    end: End
    entry: End
    reach: int
    length: int


class SharedStretches(NamedTuple):
    # The stretch is the whole contig.
    contained: list[Stretch]
    # It begins where the other contig does. Each overlap is listed from one of its ends.
    overlapping: list[Stretch]
    # It is the other strand of what comes just before it.
    folded: list[Stretch]


def find_shared_stretches(draft: Genome) -> SharedStretches:
    found = SharedStretches([], [], [])
    for end, entry, reach in _proposals(draft):
        whole, other = (len(draft[e.contig].bases) for e in (end, entry))
        if entry == end:
            kind, length = found.folded, reach // 2
        elif entry.contig != end.contig and (
            reach >= whole - _drift(whole) or (draft[entry.contig].circular and whole <= other)
        ):
            kind, length = found.contained, whole
        elif entry == end.opposite and whole - reach < max(SHORTEST_REPLICON, 2 * _drift(reach)):
            # It is a tandem repeat at the end, and within the drift the contig would match itself.
            continue
        elif reach < min(whole, other) and end < entry:
            kind, length = found.overlapping, reach
        else:
            continue
        stretch = Stretch(end, entry, reach, length)
        if length >= SHORTEST_STRETCH and _is_confirmed(draft, stretch):
            kind.append(stretch)
    return found


def inexact_overlaps(draft: Genome, stretches: Iterable[Stretch]) -> list[Overlap]:
    """Those that align from tip to tip. Raises ImportError if there are any, but no edlib."""
    longest: dict[Join, Overlap] = {}
    for end, entry, reach, _ in sorted(stretches, key=lambda stretch: stretch.reach):
        if overlap := _aligned(draft, Join.between(end, entry), reach):
            shorter = longest.get(overlap.join)
            tandem = bool(shorter and (shorter.tandem or shorter.length != overlap.length))
            longest[overlap.join] = overlap._replace(tandem=tandem)
    return list(longest.values())


def _drift(length: int) -> int:
    return DRIFT_BASES + int(DRIFT_SHARE * length)


def _proposals(draft: Genome) -> Iterator[tuple[End, End, int]]:
    """(end, entry, reach) where k-mers put the tip of an end, if the far side has hits too."""
    long_enough = np.flatnonzero(np.repeat(draft.lengths >= SHORTEST_CONTIG, 2))
    ends = np.repeat(long_enough, len(PROBE_DEPTHS))
    depths = np.tile(np.array(PROBE_DEPTHS), len(long_enough))
    probe, heading, reach = find_before_ends(draft, ends, depths)
    end, entry, depth, reach = ends[probe], heading ^ 1, depths[probe], reach + depths[probe]
    room = draft.lengths[entry // 2]
    kept = ((heading != end) | (reach != room)) & (reach <= room + DRIFT_BASES)
    kept &= np.bincount(probe)[probe] <= MOST_PROBE_HITS
    size = 2 * len(draft.records)
    pairs = np.sort((end * size + entry)[kept])
    kept &= (
        (entry == end)
        | look_up(pairs, entry * size + end)[0]
        | look_up(pairs, (end ^ 1) * size + (entry ^ 1))[0]
    )
    circular = np.array([record.circular is True for record in draft.records])
    kept &= (reach >= SHORTEST_STRETCH - DRIFT_BASES) | circular[entry // 2]
    order = np.flatnonzero(kept)[np.lexsort((reach[kept], entry[kept], end[kept]))]
    end, entry, depth, reach = end[order], entry[order], depth[order], reach[order]
    place = np.cumsum(np.diff(reach, prepend=0) > DRIFT_BASES)
    # Of the k-mers that agree on a place, the nearest to the tip knows it best.
    order = np.lexsort((depth, place, entry, end))
    best = order[group_starts(end[order], entry[order], place[order])]
    for one, other, bases in zip(*(c[best].tolist() for c in (end, entry, reach)), strict=True):
        yield numbered_end(draft, one), numbered_end(draft, other), bases


def _is_confirmed(draft: Genome, stretch: Stretch) -> bool:
    end, entry, reach, length = stretch
    other = draft[entry.contig].bases
    if draft[entry.contig].circular and length > reach:
        other, reach = other * 2, reach + len(other)
    start = max(reach - length - _drift(length), 0)
    if entry.side == "L":
        copy = other[start:reach]
    else:
        copy = reverse_complement(other[max(len(other) - reach, 0) : len(other) - start])
    return end_alike(tail(draft, end, length), copy)


def end_alike(bases: bytes, other: bytes) -> bool:
    """Whether `other` ends in all of `bases`, but for a few percent of errors."""
    step = (len(bases) - SHORTEST_OVERLAP) / (SECTIONS * SAMPLES_PER_SECTION - 1)

    def hits(sample: int) -> bool:
        depth = int(sample * step)
        kmer = bases[len(bases) - depth - SHORTEST_OVERLAP : len(bases) - depth]
        stop = len(other) - depth
        window = max(stop - SHORTEST_OVERLAP - _drift(depth), 0), max(stop + _drift(depth), 0)
        return b"N" not in kmer and other.find(kmer, *window) >= 0

    # The far sections come first: a repeat at the end fails there.
    return step >= 0 and all(
        sum(hits(section * SAMPLES_PER_SECTION + n) for n in range(SAMPLES_PER_SECTION))
        >= LEAST_HITS_PER_SECTION
        for section in reversed(range(SECTIONS))
    )


def _aligned(draft: Genome, join: Join, about: int) -> Overlap | None:
    import edlib

    def length_at(end: End) -> int | None:
        """How far in from this end the tip of the other stops."""
        inward = reverse_complement(tail(draft, end, about + _drift(about)))
        start = max(about - _drift(about) - TIP_LENGTH, 0)
        tip = tail(draft, join.partner(end), TIP_LENGTH)
        found = edlib.align(tip, inward[start:], "HW", k=int(MOST_TIP_DIFFERENCE * TIP_LENGTH))
        stops = [start + last + 1 for _, last in found["locations"]]
        # A mismatch in the last base aligns equally well one base earlier; a repeat far earlier.
        unique = stops and max(stops) - min(stops) < SHORTEST_OVERLAP
        return max(stops) if unique and max(stops) < len(draft[end.contig].bases) else None

    at_a, at_b = length_at(join.a), length_at(join.b)
    if at_a is None or at_b is None:
        return None
    copies = tail(draft, join.a, at_a), reverse_complement(tail(draft, join.b, at_b))
    if edlib.align(*copies, k=int(MOST_DIFFERENCE * max(at_a, at_b)))["editDistance"] < 0:
        return None
    return Overlap(join, at_a, exact=False, excess=at_b - at_a)

"""Where the sequence at each contig end occurs again in the draft.

A de Bruijn assembler ends a contig where its graph branches, and repeats the last k bases at
the start of each continuation. These end k-mer hits therefore rebuild much of that graph.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from treecat_lib.align.kmers import find_kmers, reverse_complements, windows
from treecat_lib.arrays import Array, distinct
from treecat_lib.model.ends import End, Join
from treecat_lib.model.evidence import Numbering, Overlap
from treecat_lib.model.genome import Genome, reverse_complement

SHORTEST_OVERLAP = 20
# A shorter overlap can be chance or a small repeat, so it needs other evidence too.
SURE_OVERLAP = 50
LONGEST_KMER = 255
# An overlap length is the assembler's k if at least this share of all ends shows it.
LEAST_KMER_SHARE = 0.1
# Sequence is of low complexity if this share of it repeats a unit of a few bases.
LOW_COMPLEXITY_SHARE = 0.9
LONGEST_SIMPLE_UNIT = 6
# Only an end whose last bases reach this share is worth that test.
SIMPLE_TIP_SHARE = 0.7
# An end lies in a tandem repeat if its last bases occur again this near, in the same direction.
LONGEST_TANDEM_UNIT = 2_000


class EndKmerHits(NamedTuple):
    """Columns, a row an occurrence of an end's last bases, the end itself among them.

    End 2i is the left end of the draft's record i, and 2i + 1 its right end. An occurrence lies
    in the contig that is read towards its end `heading`, and stops `reach` bases into it.
    """

    end: Array
    heading: Array
    reach: Array

    def select(self, which: Array) -> "EndKmerHits":
        return EndKmerHits(*(column[which] for column in self))


class Overlaps(NamedTuple):
    exact: list[Overlap]
    # The assembler's k, if the overlaps show one; the hits are then of whole k-mers.
    kmer: int | None
    end_hits: EndKmerHits


def find_overlaps(draft: Genome) -> Overlaps:
    end_hits = find_end_kmers(draft)
    exact = exact_overlaps(draft, end_hits)
    kmer = kmer_length(draft, exact)
    return Overlaps(exact, kmer, whole_kmers(draft, end_hits, kmer) if kmer else end_hits)


def find_end_kmers(draft: Genome) -> EndKmerHits:
    """Occurrences of each end's last `SHORTEST_OVERLAP` bases, on either strand."""
    ends = np.flatnonzero(np.repeat(draft.lengths >= SHORTEST_OVERLAP, 2))
    found, heading, reach = find_before_ends(draft, ends, np.zeros(len(ends), np.int64))
    return EndKmerHits(ends[found], heading, reach)


def find_before_ends(draft: Genome, ends: Array, depths: Array) -> tuple[Array, Array, Array]:
    """(i, heading, reach) for each hit of the k-mer that stops `depths[i]` before `ends[i]`."""
    kmers = bases_before(draft, ends, draft.lengths[ends // 2] - depths, SHORTEST_OVERLAP)
    known = np.flatnonzero(~(kmers == ord("N")).any(axis=1))
    kmers = kmers[known]
    row, position = find_kmers(draft.letters, np.concatenate((kmers, reverse_complements(kmers))))
    contig = draft.record_at(position)
    position = position - draft.starts[contig]
    forward = row < len(known)
    reach = np.where(forward, position + SHORTEST_OVERLAP, draft.lengths[contig] - position)
    return np.concatenate((known, known))[row], 2 * contig + forward, reach


def bases_before(draft: Genome, heading: Array, reach: Array, width: int) -> Array:
    """The `width` bases that stop `reach` bases into a contig read towards its end `heading`."""
    contig, forward = heading // 2, heading % 2 == 1
    offset = np.where(forward, reach - width, draft.lengths[contig] - reach)
    kmers = windows(draft.letters, draft.starts[contig] + offset, width)
    kmers[~forward] = reverse_complements(kmers[~forward])
    return kmers


def exact_overlaps(draft: Genome, end_hits: EndKmerHits) -> list[Overlap]:
    """The longest exact overlap of every two ends.

    None swallows a contig, and none is of low complexity: unrelated contigs end in poly-G too.
    """
    units = _tandem_units(draft, end_hits)
    shorter = np.minimum(draft.lengths[end_hits.end // 2], draft.lengths[end_hits.heading // 2])
    # Each overlap is seen from both of its ends; one is enough.
    end_hits = end_hits.select((end_hits.reach < shorter) & (end_hits.end < end_hits.heading ^ 1))
    # Most hits are of repeats, and differ where the overlap would begin.
    begins = draft.lengths[end_hits.end // 2] - end_hits.reach + SHORTEST_OVERLAP
    own = bases_before(draft, end_hits.end, begins, SHORTEST_OVERLAP)
    other = bases_before(draft, end_hits.heading, np.array(SHORTEST_OVERLAP), SHORTEST_OVERLAP)
    end_hits = end_hits.select((own == other).all(axis=1))
    simple_tip = _end_simply(draft, end_hits.end, SHORTEST_OVERLAP, SIMPLE_TIP_SHARE)
    exact = np.zeros(len(end_hits.end), bool)
    for width in distinct(np.minimum(end_hits.reach, LONGEST_KMER)).tolist():
        rows = np.flatnonzero(np.minimum(end_hits.reach, LONGEST_KMER) == width)
        exact[rows] = _agree(draft, end_hits.select(rows), width)
        if len(rows := rows[exact[rows] & simple_tip[rows]]):
            exact[rows] = ~_end_simply(draft, end_hits.end[rows], width)
    end_hits = end_hits.select(np.flatnonzero(exact)[np.argsort(end_hits.reach[exact])])
    ends = _ends(draft)
    longest = {
        Join.between(ends[end], ends[heading ^ 1]): length
        for end, heading, length in zip(*(column.tolist() for column in end_hits), strict=True)
        if length <= LONGEST_KMER
        or tail(draft, ends[end], length)
        == reverse_complement(tail(draft, ends[heading ^ 1], length))
    }
    tandem = {
        join
        for join, length in longest.items()
        for end in join
        if end in units and _is_tandem(draft, end, length, units[end])
    }
    return sorted(
        Overlap(join, length, True, 0, join in tandem) for join, length in longest.items()
    )


def _tandem_units(draft: Genome, end_hits: EndKmerHits) -> dict[End, list[int]]:
    """For the ends whose last bases occur again just before them, how far before."""
    unit = draft.lengths[end_hits.end // 2] - end_hits.reach
    near = (end_hits.heading == end_hits.end) & (unit > 0) & (unit <= LONGEST_TANDEM_UNIT)
    units = defaultdict(list)
    for end, length in zip(end_hits.end[near].tolist(), unit[near].tolist(), strict=True):
        units[numbered_end(draft, end)].append(length)
    return units


def _is_tandem(draft: Genome, end: End, length: int, units: list[int]) -> bool:
    """Whether all of an overlap lies in the repeat. If it reaches beyond, it fits in one way."""
    bases, whole = tail(draft, end, length), len(draft[end.contig].bases)
    # The two ends of a small circle repeat each other, at the circle's length.
    return any(bases[unit:] == bases[:-unit] for unit in units if unit != whole - length)


def _end_simply(
    draft: Genome, ends: Array, width: int, share: float = LOW_COMPLEXITY_SHARE
) -> Array:
    """Whether the last `width` bases of each end are of low complexity."""
    bases = bases_before(draft, ends, draft.lengths[ends // 2], width)
    repeating = [
        (bases[:, unit:] == bases[:, :-unit]).mean(axis=1)
        for unit in range(1, LONGEST_SIMPLE_UNIT + 1)
    ]
    simple: Array = np.max(repeating, axis=0) >= share
    return simple


def kmer_length(draft: Genome, overlaps: Iterable[Overlap]) -> int | None:
    """The overlap that the assembler leaves between neighbours, if it leaves one."""
    ends_with = Counter(
        length for length, _ in {(o.length, end) for o in overlaps if o.exact for end in o.join}
    )
    usual = [(ends, length) for length, ends in ends_with.items() if length <= LONGEST_KMER]
    ends, length = max(usual, default=(0, 0))
    return length if ends >= max(LEAST_KMER_SHARE * 2 * len(draft.records), 3) else None


def closing_overlaps(overlaps: Sequence[Overlap]) -> dict[str, Overlap]:
    """By contig, the overlaps of its own two ends, where these overlap nothing else."""
    own = [o for o in overlaps if o.join.a.contig == o.join.b.contig and not o.tandem]
    shared = {name for ((a, _), (b, _)), *_ in overlaps if a != b for name in (a, b)}
    return {o.join.a.contig: o for o in own if o.join.a.contig not in shared}


def whole_kmers(draft: Genome, end_hits: EndKmerHits, kmer: int) -> EndKmerHits:
    """The end k-mer hits that repeat all of an end's last `kmer` bases."""
    end_hits = end_hits.select(
        (end_hits.reach >= kmer) & (draft.lengths[end_hits.end // 2] >= kmer)
    )
    ends = distinct(end_hits.end)
    simple = np.zeros(2 * len(draft.records), bool)
    simple[ends] = _end_simply(draft, ends, kmer)
    itself = (end_hits.heading == end_hits.end) & (
        end_hits.reach == draft.lengths[end_hits.end // 2]
    )
    return end_hits.select(_agree(draft, end_hits, kmer) & (itself | ~simple[end_hits.end]))


def forks(draft: Genome, end_hits: EndKmerHits) -> Array:
    """For each end, in how many ways the sequence goes on where its last bases occur again."""
    end_hits = end_hits.select(end_hits.reach < draft.lengths[end_hits.heading // 2])
    following = bases_before(draft, end_hits.heading, end_hits.reach + 1, 1)[:, 0]
    ways = distinct(end_hits.end * 256 + following)
    return np.bincount(ways // 256, minlength=2 * len(draft.records))


def numbers_of_ends(draft: Genome, numbering: Numbering) -> Array:
    """For each end as `EndKmerHits` counts them, its number in the `numbering`."""
    return np.array([numbering.number[end] for end in _ends(draft)])


def numbered_end(draft: Genome, number: int) -> End:
    """The end that has this number in `EndKmerHits`."""
    return End(draft.names[number // 2], "R" if number % 2 else "L")


def _ends(draft: Genome) -> list[End]:
    return [end for name in draft.names for end in (End(name, "L"), End(name, "R"))]


def tail(draft: Genome, end: End, length: int) -> bytes:
    """The last bases of a contig that is read towards this end."""
    bases = draft[end.contig].bases
    return bases[-length:] if end.side == "R" else reverse_complement(bases[:length])


def _agree(draft: Genome, end_hits: EndKmerHits, width: int) -> Array:
    ends = distinct(end_hits.end)
    own = bases_before(draft, ends, draft.lengths[ends // 2], width)[
        ends.searchsorted(end_hits.end)
    ]
    agree: Array = (own == bases_before(draft, end_hits.heading, end_hits.reach, width)).all(axis=1)
    return agree

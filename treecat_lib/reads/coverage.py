"""How the reads cover the contigs, and where they contradict one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from treecat_lib.model.ends import End
from treecat_lib.model.evidence import Contig
from treecat_lib.model.graph import ReadStretch
from treecat_lib.reads.mapping import MappedRead
from treecat_lib.reads.spans import LONGEST_LOOSE_END, LONGEST_REPEAT, TELLING_ANCHOR

# A read leaves a contig if it follows it for these bases, and both then go on apart for these.
SHORTEST_FOLLOWED = 1_000
SHORTEST_DEPARTURE = 500
# Reads leave at the same place if they do so within these bases. One alone may be a chimera.
PLACE_SLACK = 400
FEWEST_LEAVING = 2
# That no read goes on there counts if this many would be expected to.
LEAST_EXPECTED = 2.5
# The two sides of a wrong join are one place if only a repeat can lie between them.
WIDEST_PLACE = LONGEST_REPEAT


class Covered(NamedTuple):
    """Bases [start, end) of a contig that is read from its even end, and the hit behind them."""

    start: int
    end: int
    read: int
    hit: int


class Coverage:
    def __init__(self, reads: Sequence[MappedRead], contigs: Sequence[Contig]) -> None:
        self.reads, self.contigs = reads, contigs
        self.of_contig: dict[int, list[Covered]] = defaultdict(list)
        mapped = []
        for number, read in enumerate(reads):
            for place, hit in enumerate(read.hits):
                start, rest = (hit.after, hit.before) if hit.entry % 2 else (hit.before, hit.after)
                end = contigs[hit.contig].length - rest
                self.of_contig[hit.contig].append(Covered(start, end, number, place))
            if read.hits:
                mapped.append(read.hits[-1].end - read.hits[0].start)
        self._lengths = np.array(mapped, np.int64)
        self._size = sum(contig.length for contig in contigs)
        self._bases = {n: sum(c.end - c.start for c in cs) for n, cs in self.of_contig.items()}
        self.depth = sum(self._bases.values()) / self._size

    def expected_reads(self, length: int) -> float:
        """The reads that hold all of a stretch of this length, on average."""
        return float(np.maximum(self._lengths - length, 0).sum() / self._size)

    def relative_depth(self, contig: int) -> float:
        """A contig's depth over the draft's, drawn towards 1 by one read."""
        length = self.contigs[contig].length
        return (self._bases.get(contig, 0) + length) / ((self.depth + 1) * length)

    def spanned(self) -> tuple[ReadStretch, ...]:
        """The stretches that one read covers, but none that lies within another."""
        found = []
        for contig, covered in sorted(self.of_contig.items()):
            reach = 0
            for start, end, *_ in sorted(covered, key=lambda c: (c.start, -c.end)):
                if end > reach and end - start >= 2 * SHORTEST_FOLLOWED:
                    found.append(self._stretch(contig, start, end, 1))
                    reach = end
        return tuple(found)

    def contradicted(self) -> tuple[ReadStretch, ...]:
        """The places where reads leave a contig, and none goes on in it."""
        found = []
        for contig in sorted(self.of_contig):
            places: list[list[int]] = []
            for position, reads in sorted(self._departures(contig)):
                if places and position - places[-1][0] <= WIDEST_PLACE:
                    places[-1][1:] = position + 1, places[-1][2] + reads
                else:
                    places.append([position, position + 1, reads])
            found += [self._stretch(contig, *place) for place in places]
        return tuple(found)

    def misassembled_ends(self, contradicted: Sequence[ReadStretch]) -> dict[End, int]:
        """The end of a contig's shorter part, where reads lead from between the parts to another
        contig. A read that comes back has only met an insertion or a deletion."""
        numbers = {contig.name: number for number, contig in enumerate(self.contigs)}
        found = {}
        for name, start, end, _ in contradicted:
            number = numbers[name]
            length, elsewhere, back = self.contigs[number].length, 0, 0
            for covered in self.of_contig[number]:
                _, *borders, _ = self._stretch(number, covered.start, covered.end, 1)
                order = -1 if self.contigs[number].mirrored else 1
                for rightwards, border in zip((False, True), borders[::order], strict=True):
                    near = start - PLACE_SLACK <= border <= end + PLACE_SLACK
                    if near and self._leaves(covered, rightwards):
                        onward = self._next_contig(covered, rightwards)
                        elsewhere += onward not in (None, number)
                        back += onward == number
            if min(start, length - end) > LONGEST_LOOSE_END and elsewhere > 2 * back + 1:
                found[End(name, "L" if start < length - end else "R")] = start + 1
        return found

    def _next_contig(self, covered: Covered, rightwards: bool) -> int | None:
        hits = self.reads[covered.read].hits
        along = rightwards != hits[covered.hit].entry % 2
        onward = hits[covered.hit + 1 :] if along else hits[: covered.hit][::-1]
        anchors = (hit.contig for hit in onward if hit.unique >= TELLING_ANCHOR)
        return next((contig for contig in anchors if self.contigs[contig].backbone), None)

    def _departures(self, contig: int) -> Iterator[tuple[int, int]]:
        covered = self.of_contig[contig]
        for rightwards in (False, True):
            # Positions are negated on the way left, so that reads always leave at their `end`.
            stretches = [(c.start, c.end) if rightwards else (-c.end, -c.start) for c in covered]
            leaving = sorted(
                (end, end - start)
                for (start, end), c in zip(stretches, covered, strict=True)
                if end - start >= SHORTEST_FOLLOWED and self._leaves(c, rightwards)
            )
            while leaving:
                group = [one for one in leaving if one[0] <= leaving[0][0] + PLACE_SLACK]
                del leaving[: len(group)]
                # The reads may be of another copy of a repeat as long as their hits.
                place, followed = group[-1][0], min(max(n for _, n in group), LONGEST_REPEAT)
                first, last = place - followed, place + TELLING_ANCHOR
                if (
                    len(group) >= FEWEST_LEAVING
                    and self.expected_reads(last - first)
                    + (followed == LONGEST_REPEAT) * len(group)
                    >= LEAST_EXPECTED
                    and not any(start <= first and last <= end for start, end in stretches)
                    and not self._goes_on(stretches, place, len(group))
                ):
                    yield abs(place), len(group)

    def _leaves(self, covered: Covered, rightwards: bool) -> bool:
        """The read must go on elsewhere; a hit that begins loosely too is a mere repeat."""
        read = self.reads[covered.read]
        hit = read.hits[covered.hit]
        along = rightwards != hit.entry % 2
        behind, ahead = hit.loose(read.length)[:: 1 if along else -1]
        return (
            ahead >= SHORTEST_DEPARTURE
            and hit.unique >= TELLING_ANCHOR
            and (not behind or hit.length > LONGEST_REPEAT)
        )

    @staticmethod
    def _goes_on(stretches: Sequence[tuple[int, int]], place: int, leaving: int) -> bool:
        """Whether at least half as many reads cross the place as leave there."""
        first, last = place - 2 * SHORTEST_FOLLOWED, place + SHORTEST_FOLLOWED
        return 2 * sum(start <= first and last <= end for start, end in stretches) >= leaving

    def _stretch(self, number: int, start: int, end: int, reads: int) -> ReadStretch:
        contig = self.contigs[number]
        if contig.mirrored:
            start, end = contig.length - end, contig.length - start
        return ReadStretch(contig.name, start, end, reads)

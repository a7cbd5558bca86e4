"""From hits to spans: reads that leave one single-copy contig and enter the next.

Only an anchor counts: a hit that is long enough in sequence that the genome has once. So a read
that crosses a repeat spans a join, and one that ends in the repeat does not.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, pairwise
from statistics import median_low
from typing import NamedTuple

from treecat_lib.draft.copies import SINGLE_COPY_DEPTH
from treecat_lib.model.evidence import Contig
from treecat_lib.reads.mapping import Hit, MappedRead

SHORTEST_ANCHOR = 60
# A hit that stops inside its contig may be of another copy of a repeat, up to an rRNA operon...
LONGEST_REPEAT = 7_000
# ...unless it is this many times longer than what it leaves out, as where a contig ends badly.
ANCHOR_TO_LOOSE = 4
LONGEST_LOOSE_END = 3_000

# A span tells of a contig's copies if it covers this share of it, and this much of the next.
TELLING_SHARE = 0.8
TELLING_ANCHOR = 300
# A second neighbour at one end makes a contig a repeat, with this share of the first one's reads.
SECOND_NEIGHBOUR_SHARE = 0.15
# Short contigs are judged first, since a repeat among them gives its neighbours second neighbours.
JUDGED_LENGTHS = (2_000, 5_000, 15_000, 100_000)
# From this length on, one read is not enough to make a contig a repeat.
RARELY_REPEATED = 15_000
# A contig that was taken for a repeat is ordered if each end has one neighbour in this many reads.
READS_FOR_ONE_COPY = 2

# Two sizes of one gap agree within these bases and this share.
SIZE_BASES = 25
SIZE_SHARE = 0.1

# Two ends by their numbers, the lower first.
Pair = tuple[int, int]


class Span(NamedTuple):
    """The read leaves the contig of its hit `first`, and enters that of its hit `last`."""

    read: MappedRead
    first: int
    last: int

    @property
    def left(self) -> Hit:
        return self.read.hits[self.first]

    @property
    def right(self) -> Hit:
        return self.read.hits[self.last]

    @property
    def pair(self) -> Pair:
        one, other = self.left.exit, self.right.entry
        return (one, other) if one < other else (other, one)

    @property
    def ends_in_read(self) -> tuple[int, int]:
        """Where the read passes the two contig ends."""
        return self.left.end + self.left.after, self.right.start - self.right.before

    @property
    def loose(self) -> int:
        """The bases at the two ends that the read does not have."""
        left, right = self.left, self.right
        return max(left.after - left.slack, 0) + max(right.before - right.slack, 0)

    def gap(self, lengths: Sequence[int]) -> int:
        """Reads with more insertions than deletions run long, as much here as in their hits."""
        hits = self.left, self.right
        in_contigs = sum(lengths[hit.contig] - hit.before - hit.after for hit in hits)
        scale = in_contigs / sum(hit.length for hit in hits)
        between = round((self.right.start - self.left.end) * scale)
        return between - self.left.after - self.right.before

    def leaving(self, end: int) -> "Span":
        """The same span on the strand of the read that leaves this end."""
        if self.left.exit == end:
            return self
        last = len(self.read.hits) - 1
        return Span(self.read.flipped, last - self.last, last - self.first)


class Spans:
    """What the reads say of the contigs' ends, and which contigs they show to have one copy."""

    def __init__(self, reads: Sequence[MappedRead], contigs: Sequence[Contig]) -> None:
        self.lengths = [contig.length for contig in contigs]
        self._reads = [
            (read, [n for n, hit in enumerate(read.hits) if _is_anchor(hit, read.length)])
            for read in reads
            if len(read.hits) > 1 or any(_runs_out(hit, read.length) for hit in read.hits)
        ]
        # Less is needed to show the copies of a contig that is under suspicion already.
        self._telling = [
            TELLING_ANCHOR if c.repeat or (c.depth or 0) >= SINGLE_COPY_DEPTH else LONGEST_REPEAT
            for c in contigs
        ]
        self._repeated_tails = self._find_repeated_tails()
        self._reads = [
            (read, [n for n in anchors if not self._in_repeated_tail(read.hits[n])])
            for read, anchors in self._reads
        ]
        self.single_copy = self._find_single_copy(contigs)
        self.between = self._without_skips(self._spans(self.single_copy))
        # For each end, the reads of its best-supported join.
        self.most_reads: dict[int, int] = {}
        for pair, listed in sorted(self.between.items(), key=lambda item: len(item[1])):
            self.most_reads.update(dict.fromkeys(pair, len(listed)))
        self.contigs = tuple(
            c if c.backbone == single else c._replace(backbone=single, repeat=not single)
            for number, c in enumerate(contigs)
            for single in [number in self.single_copy]
        )

    def anchor(self, span: Span) -> int:
        """The shorter side's bases beyond any known repeat."""
        left, right = span.left, span.right
        return min(self._beyond_repeat(left, left.exit), self._beyond_repeat(right, right.entry))

    def overhangs(self) -> dict[int, list[int]]:
        """For each end, how far the reads run on that leave it and reach no other anchor."""
        found = defaultdict(list)
        for read, anchors in self._reads:
            hits = [read.hits[n] for n in anchors if read.hits[n].contig in self.single_copy]
            for hit in (hits[0].flipped(read.length), hits[-1]) if hits else ():
                if hit.after <= hit.slack and self._beyond_repeat(hit, hit.exit) >= TELLING_ANCHOR:
                    found[hit.exit].append(read.length - hit.end - hit.after)
        return found

    def _beyond_repeat(self, hit: Hit, end: int) -> int:
        reach = hit.length + (hit.after if end == hit.exit else hit.before)
        return min(hit.unique, reach - self._repeated_tails.get(end, 0))

    def _in_repeated_tail(self, hit: Hit) -> bool:
        beyond = min(self._beyond_repeat(hit, end) for end in (hit.entry, hit.exit))
        return beyond < SHORTEST_ANCHOR and not hit.is_whole

    def _find_repeated_tails(self) -> dict[int, int]:
        """A read that comes from elsewhere and follows a contig to its end shows a repeat there."""
        tails: dict[int, int] = defaultdict(int)
        for read, anchors in self._reads:
            for number, given in enumerate(read.hits):
                if number not in anchors and given.length < LONGEST_REPEAT:
                    for hit in (given, given.flipped(read.length)):
                        if hit.after <= hit.slack and hit.loose(read.length)[0]:
                            tails[hit.exit] = max(tails[hit.exit], hit.length + hit.after)
        return tails

    def _spans(self, contigs: Collection[int]) -> dict[Pair, list[Span]]:
        found = defaultdict(list)
        for read, anchors in (one for one in self._reads if len(one[1]) > 1):
            for first, last in pairwise(n for n in anchors if read.hits[n].contig in contigs):
                span = Span(read, first, last)
                # A read that turns back on itself has had both its strands read.
                if span.loose <= LONGEST_LOOSE_END and span.left.exit != span.right.entry:
                    found[span.pair].append(span)
        return dict(sorted(found.items()))

    def _without_skips(self, spans: dict[Pair, list[Span]]) -> dict[Pair, list[Span]]:
        """A read may miss a short contig that others show in just that gap. It is no rival."""
        gaps: dict[int, dict[int, int]] = defaultdict(dict)
        for (one, other), listed in spans.items():
            gaps[one][other] = gaps[other][one] = median_low(s.gap(self.lengths) for s in listed)

        def skips(one: int, other: int) -> bool:
            return any(
                sizes_agree(before + self.lengths[end // 2] + after, gaps[one][other])
                for end, before in gaps[one].items()
                if (after := gaps[other].get(end ^ 1)) is not None
            )

        return {pair: listed for pair, listed in spans.items() if not skips(*pair)}

    def _find_single_copy(self, contigs: Sequence[Contig]) -> set[int]:
        shortest = min((c.length for c in contigs if c.backbone), default=0)
        single = {
            number
            for number, c in enumerate(contigs)
            if c.backbone
            or (c.repeat and c.length >= shortest and not (c.excluded or c.circular or c.artefact))
        }
        spans = self._spans(single)
        neighbours = self._neighbours(spans)
        for longest in JUDGED_LENGTHS:
            if repeats := {
                end // 2
                for end, others in neighbours.items()
                if self.lengths[end // 2] <= longest and self._forks(end, others, spans)
            }:
                single -= repeats
                spans = self._spans(single)
                neighbours = self._neighbours(spans)
        reads = Counter({end: max(others.values()) for end, others in neighbours.items()})
        return {
            n
            for n in single
            if contigs[n].backbone or min(reads[2 * n], reads[2 * n + 1]) >= READS_FOR_ONE_COPY
        }

    def _neighbours(self, spans: dict[Pair, list[Span]]) -> dict[int, dict[int, int]]:
        """For each end, the reads that lead from well inside its contig to each other end."""
        found: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for span in (span for listed in spans.values() for span in listed if not span.loose):
            for hit, end, other_hit, other in _both_ways(span):
                enough = min(TELLING_SHARE * self.lengths[hit.contig], self._telling[hit.contig])
                if hit.length >= enough and self._beyond_repeat(other_hit, other) >= TELLING_ANCHOR:
                    found[end][other] += 1
        return found

    def _forks(self, end: int, neighbours: dict[int, int], spans: Collection[Pair]) -> bool:
        fewest = 2 if self.lengths[end // 2] >= RARELY_REPEATED else 1
        least = max(SECOND_NEIGHBOUR_SHARE * max(neighbours.values()), fewest)
        # A read may miss a short contig, and so lead to the one after it.
        return any(
            (min(one ^ 1, other), max(one ^ 1, other)) not in spans
            and (min(one, other ^ 1), max(one, other ^ 1)) not in spans
            for one, other in combinations((n for n, k in neighbours.items() if k >= least), 2)
        )


def sizes_agree(size: int, other: int) -> bool:
    return abs(size - other) <= SIZE_BASES + SIZE_SHARE * abs(other)


def _both_ways(span: Span) -> Iterator[tuple[Hit, int, Hit, int]]:
    yield span.left, span.left.exit, span.right, span.right.entry
    yield span.right, span.right.entry, span.left, span.left.exit


def _runs_out(hit: Hit, read_length: int) -> bool:
    return hit.before < hit.start or hit.after < read_length - hit.end


def _is_anchor(hit: Hit, read_length: int) -> bool:
    loose = max(hit.loose(read_length))
    return hit.unique >= max(SHORTEST_ANCHOR, min(ANCHOR_TO_LOOSE * loose, LONGEST_REPEAT))

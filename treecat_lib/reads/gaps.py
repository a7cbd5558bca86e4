"""What lies in the gap of a join that reads span.

The reads give a template: the best of them, or their consensus. Whole contigs that agree with it
are placed in the gap. What is left gets the bases of a path through the assembly, or else of other
contigs, and only then the consensus itself.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from treecat_lib.model.evidence import Evidence, Numbering
from treecat_lib.model.genome import AssemblyGraph, reverse_complement
from treecat_lib.model.graph import Candidate, Gap, GapStep
from treecat_lib.model.scaffolds import SHORTEST_GAP
from treecat_lib.reads.alignment import Tolerance, align, consensus
from treecat_lib.reads.mapping import SEED, STRIDE, Mapper
from treecat_lib.reads.paths import Walker
from treecat_lib.reads.spans import SIZE_BASES, SIZE_SHARE, Span, Spans, sizes_agree
from treecat_lib.scaffolding.gaps import overlap_gap, sized_gap
from treecat_lib.wording import count

# Less likely joins only get a size. A filled gap no longer looks like a join, so it must be sure.
LEAST_WEIGHT_FOR_CONTIGS = 0.3
LEAST_WEIGHT_FOR_FILLING = 0.95
# Two reads cannot outvote an error, and more than these add little.
FEWEST_FOR_CONSENSUS = 3
MOST_FOR_CONSENSUS = 12
# The template has this much of each contig, and a margin beyond.
FLANK = 200
MARGIN = 60
# A seam is checked against the reads over this much on either side.
CHECKED_FLANK = 1_000
# A longer template would take long to align, and only gives a size.
LONGEST_TEMPLATE = 100_000
# Without a consensus, a contig is looked for in this many reads, since one may be poor there.
TRIED_READS = 2
# An overlap that only the template shows is taken as exact from this length on.
SHORTEST_OVERLAP = 12


class _Placed(NamedTuple):
    """A contig lies at [start, end) of the template, which may have only its near end."""

    start: int
    end: int
    entry: int
    # Its bases agree with the template.
    agrees: bool = True


class _Template(NamedTuple):
    bases: bytes
    reads: int
    tolerance: Tolerance
    # The contigs along it, the first and the last being those of the join.
    contigs: list[_Placed]

    @property
    def fill_tolerance(self) -> Tolerance:
        """A consensus is more accurate than the bases of another copy of a repeat."""
        return self.tolerance._replace(any_copy=self.reads < FEWEST_FOR_CONSENSUS)


class GapReader:
    def __init__(
        self,
        evidence: Evidence,
        spans: Spans,
        mapper: Mapper,
        graph: AssemblyGraph | None,
        fill: bool,
    ) -> None:
        """`graph` has the paths that may fill gaps."""
        self._spans, self._mapper, self._fill = spans, mapper, fill
        self._contigs = evidence.contigs
        self._numbering = Numbering(evidence.contigs)
        self._overlaps = {
            self._numbering.key(overlap.join): overlap.length
            for overlap in evidence.overlaps
            if overlap.exact
        }
        self._walker = Walker(graph) if graph and fill else None

    def with_gap(self, candidate: Candidate) -> Candidate:
        """The candidate with the gap that its reads show, if it has any."""
        # Work from the lower end, so that the contigs' names change nothing.
        one, other = sorted(self._numbering.number[end] for end in candidate.join)
        listed = self._spans.between.get((one, other))
        if not listed:
            # The graph has filled it, but the reads have since made the join unsure.
            if candidate.gap.kind == "filled" and candidate.weight < LEAST_WEIGHT_FOR_FILLING:
                size = candidate.gap.size or 0
                return candidate._replace(gap=sized_gap(size, "a path through the assembly"))
            return candidate
        sizes = [span.gap(self._spans.lengths) for span in listed]
        size = median_low(sizes)
        agreeing = [
            s.leaving(one) for s, n in zip(listed, sizes, strict=True) if sizes_agree(n, size)
        ]
        gap = self._unfilled(one, other, size, len(agreeing))
        candidate = candidate._replace(gap_contigs=())
        if candidate.weight < LEAST_WEIGHT_FOR_CONTIGS or abs(size) > LONGEST_TEMPLATE:
            return candidate._replace(gap=gap)
        fill = self._fill and candidate.weight >= LEAST_WEIGHT_FOR_FILLING
        template = min(self._templates(agreeing, fill), key=_unexplained)
        pairs = pairwise(template.contigs)
        gaps = [self._between(template, *pair, fill, len(agreeing)) for pair in pairs]
        gaps = self._checked(gaps, template, agreeing)
        entries = [placed.entry for placed in template.contigs[1:]]
        if self._numbering.ends[one] != candidate.join.a:
            gaps = [_turned(gap) for gap in reversed(gaps)]
            entries = [placed.entry ^ 1 for placed in reversed(template.contigs[:-1])]
        if len(gaps) > 1:
            steps = map(GapStep, gaps, (self._numbering.ends[entry] for entry in entries))
            return candidate._replace(gap=gap, steps=tuple(steps))
        # The median of all reads is a better size than the template's.
        sized = gap.kind == gaps[0].kind == "estimated"
        return candidate._replace(gap=gap if sized else gaps[0])

    def _checked(self, gaps: list[Gap], template: _Template, spans: Sequence[Span]) -> list[Gap]:
        """Reopen each seam near which the reads have more or fewer bases, as in a tandem repeat."""
        suspect = {n for n, gap in enumerate(gaps) if gap.kind in ("overlap", "filled")}
        for span in sorted(spans, key=_rank_by_flanks)[:TRIED_READS]:
            if suspect:
                suspect &= self._near_indels(gaps, template, span)
        unsure = Gap("unknown", None, "the reads differ in length from the contigs nearby")
        return [
            (unsure if gap.kind == "overlap" else _sized(gap.size or 0, len(spans)))
            if number in suspect
            else gap
            for number, gap in enumerate(gaps)
        ]

    def _near_indels(self, gaps: list[Gap], template: _Template, span: Span) -> set[int]:
        """Lay the contigs and gaps out with long flanks, and compare that with one read."""
        reach = CHECKED_FLANK + max(-(gaps[0].size or 0), -(gaps[-1].size or 0), 0)
        before = min(span.left.length + span.left.after, reach)
        after = min(span.right.length + span.right.before, reach)
        made, borders = self._mapper.strand(span.left.entry, -before), []
        for gap, (one, other) in zip(gaps, pairwise(template.contigs), strict=True):
            closed = gap.kind in ("overlap", "filled")
            between = gap.bases.encode() if closed else template.bases[one.end : other.start]
            shared = -(gap.size or 0) if closed else one.end - other.start
            borders.append((len(made) - CHECKED_FLANK, len(made) + len(between) + CHECKED_FLANK))
            last = after if other is template.contigs[-1] else None
            made += between + self._mapper.strand(other.entry, max(shared, 0), last)
        leaves, enters = span.ends_in_read
        start, end = leaves - before - CHECKED_FLANK, enters + after + CHECKED_FLANK
        indels = Tolerance(_error_rate(span)).indels(align(made, span.read.bases, start, end))
        return {n for n, (low, high) in enumerate(borders) if any((low < indels) & (indels < high))}

    def _unfilled(self, leaving: int, entry: int, size: int, reads: int) -> Gap:
        key = min(leaving, entry) * self._numbering.size + max(leaving, entry)
        if (overlap := self._overlaps.get(key)) and sizes_agree(-overlap, size):
            return overlap_gap(overlap)
        if size < -FLANK:
            return Gap("unknown", None, f"the ends overlap by {count(reads, 'read')}, not exactly")
        return _sized(size, reads)

    def _templates(self, spans: Sequence[Span], fill: bool) -> Iterator[_Template]:
        ranked = sorted(spans, key=_rank)
        whole = [span for span in ranked if _has_flanks(span)][:MOST_FOR_CONSENSUS]
        if fill and len(whole) >= FEWEST_FOR_CONSENSUS:
            yield self._template(whole[0], consensus([_stretch(s) for s in whole]), len(whole))
            return
        for span in ranked[:TRIED_READS]:
            yield (template := self._template(span, _stretch(span), 1))
            if _unexplained(template) < FLANK:
                break

    def _template(self, span: Span, bases: bytes, reads: int) -> _Template:
        one, other, lengths = span.left.entry, span.right.entry, self._spans.lengths
        leaves, enters = span.ends_in_read
        start, end = _window(span)
        # Where the contigs overlap, each flank covers that too.
        tail = self._mapper.strand(
            one, -min(max(leaves - start - MARGIN, 1), FLANK + max(leaves - enters, 0))
        )
        head = self._mapper.strand(
            other, 0, min(max(end - enters - MARGIN, 1), FLANK + max(leaves - enters, 0))
        )
        left = align(tail, bases, 0, leaves - start + _slack(len(tail)))
        right = align(head, bases, len(bases) - (end - enters) - _slack(len(head)))
        tolerance = Tolerance(min(left.error_rate, right.error_rate))
        if reads == 1:
            tolerance = Tolerance(max(tolerance.error_rate, _error_rate(span)))
        first = _Placed(left.end - lengths[one // 2], left.end, one, tolerance.allows(left))
        last = _Placed(
            right.start, right.start + lengths[other // 2], other, tolerance.allows(right)
        )
        contigs = [first]
        if last.start > first.end - FLANK:
            for placed in self._whole_contigs(bases, tolerance):
                if _follows(contigs[-1], placed) and _follows(placed, last):
                    contigs.append(placed)
        return _Template(bases, reads, tolerance, [*contigs, last])

    def _whole_contigs(self, bases: bytes, tolerance: Tolerance) -> Iterator[_Placed]:
        for hit in self._mapper.map([bases])[0].hits:
            contig = self._contigs[hit.contig]
            if hit.is_whole and not (contig.backbone or contig.circular or contig.artefact):
                start, end = hit.start - hit.before - MARGIN, hit.end + hit.after + MARGIN
                found = align(self._mapper.strand(hit.entry), bases, start, end)
                if tolerance.allows(found):
                    yield _Placed(found.start, found.end, hit.entry)

    def _between(
        self, template: _Template, one: _Placed, other: _Placed, fill: bool, reads: int
    ) -> Gap:
        size = other.start - one.end
        gap = self._unfilled(one.entry ^ 1, other.entry, size, reads)
        if not (one.agrees and other.agrees) or gap.kind == "overlap":
            return gap
        shortest = min(self._spans.lengths[placed.entry // 2] for placed in (one, other))
        tail = self._mapper.strand(one.entry, -(FLANK + max(-size, 0)))
        head = self._mapper.strand(other.entry, 0, FLANK + max(-size, 0))
        overlap = _exact_overlap(tail, head, -size)
        if SHORTEST_OVERLAP <= overlap < shortest:
            return overlap_gap(overlap)
        if not fill:
            return gap
        if self._walker and size > -SIZE_BASES:
            path = self._walker.walk(
                tail, head, template.bases[one.end :], size, template.fill_tolerance
            )
            if path is not None:
                basis = f"the path in the assembly that agrees with {count(reads, 'read')}"
                return Gap("filled", len(path), basis, path.decode())
        if template.reads < FEWEST_FOR_CONSENSUS or -size >= shortest:
            return gap
        if size < 0:
            return Gap(
                "overlap", size, f"the ends overlap in the consensus of {template.reads} reads"
            )
        return self._filled(template, template.bases[one.end : other.start])

    def _filled(self, template: _Template, bases: bytes) -> Gap:
        """The consensus, with the contigs' own bases wherever they have the same sequence."""
        parts, done, borrowed = [], 0, 0
        for hit in self._mapper.map([bases])[0].hits if bases else ():
            length = self._spans.lengths[hit.contig]
            copy = self._mapper.strand(hit.entry, hit.before, length - hit.after)
            found = align(copy, bases, hit.start, hit.end)
            if template.fill_tolerance.allows(found) and found.end > done and b"N" not in copy:
                skipped = int(found.in_target.searchsorted(done))
                parts += [bases[done : found.start], copy[skipped:]]
                done, borrowed = found.end, borrowed + len(copy) - skipped
        filled = b"".join([*parts, bases[done:]])
        basis = f"{len(filled) - borrowed} bp from the consensus of {template.reads} reads"
        if borrowed:
            basis += f", and {borrowed} bp from contigs that agree with it"
        return Gap("filled", len(filled), basis, filled.decode())


def _sized(size: int, reads: int) -> Gap:
    return Gap("estimated", max(size, SHORTEST_GAP), count(reads, "read"))


def _slack(length: int) -> int:
    return 2 * MARGIN + round(SIZE_SHARE * length)


def _error_rate(span: Span) -> float:
    """A read with more errors has fewer seeds."""
    found = STRIDE * (span.left.seeds + span.right.seeds) / (span.left.length + span.right.length)
    return float(1 - min(found, 1) ** (1 / SEED))


def _rank(span: Span) -> tuple[bool, float, bytes]:
    return not _has_flanks(span), _error_rate(span), span.read.bases


def _rank_by_flanks(span: Span) -> tuple[int, float, bytes]:
    flank = min(span.left.length, span.right.length, CHECKED_FLANK)
    return -flank, _error_rate(span), span.read.bases


def _has_flanks(span: Span) -> bool:
    start, end = _window(span)
    return end - start == abs(span.ends_in_read[0] - span.ends_in_read[1]) + 2 * (FLANK + MARGIN)


def _window(span: Span) -> tuple[int, int]:
    start, end = sorted(span.ends_in_read)
    return max(start - FLANK - MARGIN, 0), min(end + FLANK + MARGIN, span.read.length)


def _stretch(span: Span) -> bytes:
    return span.read.bases[slice(*_window(span))]


def _unexplained(template: _Template) -> int:
    """Its bases that are in no contig, or in a flank that disagrees with it."""
    between = sum(max(b.start - a.end, 0) for a, b in pairwise(template.contigs))
    return between + FLANK * sum(not placed.agrees for placed in template.contigs)


def _follows(one: _Placed, other: _Placed) -> bool:
    """Whether each has bases that the other lacks, and they share at most half of the shorter
    or the assembler's usual overlap."""
    shared = one.end - other.start
    shortest = min(one.end - one.start, other.end - other.start)
    return shared <= min(max(shortest // 2, FLANK), shortest - SIZE_BASES)


def _exact_overlap(tail: bytes, head: bytes, about: int) -> int:
    """The length of the exact overlap that is nearest to an estimate, or 0."""
    lengths = range(max(about - SIZE_BASES, SHORTEST_OVERLAP), about + SIZE_BASES)
    exact = (n for n in lengths if n <= len(head) and tail.endswith(head[:n]))
    return min(exact, key=lambda n: abs(n - about), default=0)


def _turned(gap: Gap) -> Gap:
    return gap._replace(bases=reverse_complement(gap.bases.encode()).decode())

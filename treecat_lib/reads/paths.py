"""Follow a read through the assembly graph, whose bases are more accurate than its own."""

import heapq
from collections import defaultdict
from collections.abc import Iterable

from treecat_lib.model.ends import End
from treecat_lib.model.evidence import Overlap
from treecat_lib.model.genome import AssemblyGraph, Genome, SegmentLink, reverse_complement
from treecat_lib.reads.alignment import Tolerance, align, prefix_errors

# A contig end is found in the graph by this many bases.
KEY_BASES = 20
# A walk must follow the next contig for this many bases.
ARRIVAL_BASES = 60
MOST_STEPS = 300
# A path's length may differ from the read's by these bases, and by the read's rate of errors.
LENGTH_SLACK = 15


def overlap_graph(draft: Genome, overlaps: Iterable[Overlap]) -> AssemblyGraph:
    """The part of the assembler's graph that the contigs' exact overlaps show."""

    def entered_at(end: End) -> int:
        return 2 * draft.numbers[end.contig] + (end.side == "R")

    links = [
        SegmentLink(entered_at(one.opposite), entered_at(other), -overlap.length)
        for overlap in overlaps
        if overlap.exact
        for one, other in (overlap.join, overlap.join[::-1])
    ]
    return AssemblyGraph(draft, (0.0,) * len(draft.records), tuple(links))


class Walker:
    def __init__(self, graph: AssemblyGraph) -> None:
        self._strands = [
            bases
            for record in graph.segments.records
            for bases in (record.bases, reverse_complement(record.bases))
        ]
        self._ending: dict[bytes, list[int]] = defaultdict(list)
        for strand, bases in enumerate(self._strands):
            self._ending[bases[-KEY_BASES:]].append(strand)
        self._onward: dict[int, list[SegmentLink]] = defaultdict(list)
        for link in graph.links:
            if not link.jump and link.distance <= 0:
                self._onward[link.source].append(link)

    def walk(
        self, tail: bytes, head: bytes, template: bytes, size: int, tolerance: Tolerance
    ) -> bytes | None:
        """The bases between one contig's tail and the next one's head, if a path has them.

        The template begins after the tail, and has the head after about `size` bases. The walk
        with the most errors to spare goes on first.
        """
        slack = round(LENGTH_SLACK + tolerance.error_rate * abs(size))
        goal, head = max(size, 0) + slack + ARRIVAL_BASES, head[:ARRIVAL_BASES]
        queue = [
            (0.0, b"", strand)
            for strand in self._ending.get(tail[-KEY_BASES:], ())
            if tail.endswith(self._strands[strand][-len(tail) :])
        ]
        for _ in range(MOST_STEPS):
            if not queue:
                break
            _, walked, strand = heapq.heappop(queue)
            arrivals = [
                at
                for at in range(max(size - slack, 0), size + slack + 1)
                if walked.startswith(head, at)
            ]
            if arrivals:
                path = walked[: min(arrivals, key=lambda at: abs(at - size))]
                if b"N" not in path and tolerance.allows(align(path + head, template, 0, goal)):
                    return path
            elif len(walked) < goal:
                for link in self._onward[strand]:
                    more = self._strands[link.target][-link.distance :][: goal - len(walked)]
                    compared = (walked + more)[: size + ARRIVAL_BASES]
                    errors = prefix_errors(compared, template[: goal + slack])
                    spare = tolerance.errors(len(compared)) - errors
                    if more and spare >= -2:
                        heapq.heappush(queue, (-spare, walked + more, link.target))
        return None

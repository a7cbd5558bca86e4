"""Fill the gap of a sure join with the bases of its one clear path."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.assembly_graph.from_assembler import Walkable, strand_bases
from treecat_lib.draft.copies import SINGLE_COPY_DEPTH, typical_depth
from treecat_lib.model.ends import LONGEST_SKIP
from treecat_lib.model.evidence import Numbering
from treecat_lib.model.genome import AssemblyGraph
from treecat_lib.model.graph import Candidate, Gap

# A path is clear if any other is this many times less likely.
CLEAR_LEAD = 20
MOST_SEARCH_STEPS = 5_000
# A filled gap no longer looks like a join, so its ends must be direct neighbours at this chance.
LEAST_WEIGHT = 0.95
# An assembler also merges copies that differ a little. In a shorter repeat, a fifth to a half of
# the fills were over 1% off.
SHORTEST_REPEAT_FILL = 1_000


def fill_gaps(
    candidates: Iterable[Candidate], walkable: Walkable, numbering: Numbering
) -> Iterator[Candidate]:
    finder = _PathFinder(walkable)
    for candidate in candidates:
        if candidate.weight >= LEAST_WEIGHT and candidate.gap.kind != "overlap":
            bases = finder.clear_path(*(numbering.number[end] for end in candidate.join))
            if bases is not None:
                gap = Gap(
                    "filled", len(bases), "the one clear path in the assembly graph", bases.decode()
                )
                candidate = candidate._replace(gap=gap, gap_contigs=())
        yield candidate


def _single_copy(graph: AssemblyGraph) -> Array:
    """For each segment: by its depth, or else by having no fork at either end."""
    depths = np.array(graph.depths)
    if typical := typical_depth(depths, graph.segments.lengths):
        return depths < SINGLE_COPY_DEPTH * typical
    sources = np.array([link.source for link in graph.links], np.int64)
    forked: Array = np.bincount(sources, minlength=2 * len(depths)) > 1
    return ~(forked[0::2] | forked[1::2])


class _PathFinder:
    def __init__(self, walkable: Walkable) -> None:
        self._walkable = walkable
        network = walkable.network
        self._single_copy = _single_copy(walkable.graph).tolist()
        self._slot = {end: slot for slot, end in enumerate(network.ends.tolist())}
        # Only the use of a segment with no spare copy makes one path less likely than another.
        costs = -np.log(np.minimum(network.appeal, 1))
        self._arcs = defaultdict(list)
        columns = (
            column.tolist() for column in (network.tails, network.heads, network.lengths, costs)
        )
        for arc, (tail, head, length, arc_cost) in enumerate(zip(*columns, strict=True)):
            self._arcs[tail].append((arc, head, length, arc_cost))

    def clear_path(self, source: int, target: int) -> bytes | None:
        """The bases between two ends, or None unless exactly one path stands out."""
        if not {source, target} <= self._walkable.exact_ends:
            return None
        network, one, other = self._walkable.network, self._slot[source], self._slot[target]
        arcs = self._search(int(network.exits[one]), int(network.entries[other]))
        if arcs is None:
            return None
        walked, single_copy = b"", True
        for part in (self._walkable.parts[arc] for arc in arcs):
            if part is None:
                return None
            walked += strand_bases(self._walkable.graph, part.strand)[part.start : part.end]
            single_copy &= self._single_copy[part.strand // 2]
        gap = len(walked) - int(network.margins[one] + network.margins[other])
        least = 0 if single_copy else SHORTEST_REPEAT_FILL
        bases = walked[:gap]
        return bases if gap >= least and not bases.translate(None, b"ACGT") else None

    def _search(self, start: int, goal: int) -> tuple[int, ...] | None:
        """Best first, until no path that is left could rival the first to arrive."""
        queue: list[tuple[float, int, int, tuple[int, ...]]] = [(0.0, 0, start, ())]
        best, limit = None, float("inf")
        for _ in range(MOST_SEARCH_STEPS):
            if not queue or queue[0][0] > limit:
                return best
            cost, length, node, arcs = heapq.heappop(queue)
            if node == goal:
                if best is not None:
                    return None
                best, limit = arcs, cost + np.log(CLEAR_LEAD)
            for arc, head, step, arc_cost in self._arcs[node]:
                if length + step <= LONGEST_SKIP:
                    heapq.heappush(queue, (cost + arc_cost, length + step, head, (*arcs, arc)))
        return None

"""Fill the gap of a sure join with the bases that the assembly graph proves, or say why not."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from treecat_lib.assembly_graph.from_assembler import Walkable, strand_bases
from treecat_lib.model.ends import LONGEST_SKIP
from treecat_lib.model.evidence import Numbering
from treecat_lib.model.graph import SURE_PROBABILITY, Candidate

# A path is ruled out if another is this many times as likely.
CLEAR_LEAD = 20
MOST_PATHS = 64
MOST_SEARCH_STEPS = 20_000
# Paths of one length are copies of one repeat if they differ in at most this share.
MOST_AMBIGUOUS_SHARE = 0.02
# Which copy of a repeat leads where is the references' word, and distant ones are often wrong.
LEAST_IDENTITY_FOR_REPEATS = 0.9

# A bit for each base, so that a set of bases is the number of its IUPAC code.
_IUPAC = np.frombuffer(b"-ACMGRSVTWYHKDBN", np.uint8)
_BITS = np.full(256, len(_IUPAC) - 1, np.uint8)
_BITS[list(b"ACGT")] = 1, 2, 4, 8

Arcs = tuple[int, ...]


class _Unproven(Exception):
    """Says why a gap stays open."""


def fill_gaps(
    candidates: Iterable[Candidate], walkable: Walkable, numbering: Numbering, identity: float = 1
) -> Iterator[Candidate]:
    """`identity` is that of the nearest reference."""
    finder = _PathFinder(walkable, through_repeats=identity >= LEAST_IDENTITY_FOR_REPEATS)
    for candidate in candidates:
        if candidate.gap.kind == "overlap":
            yield candidate
            continue
        try:
            # A filled gap no longer looks like a join, so its ends must be direct neighbours.
            if candidate.weight < SURE_PROBABILITY:
                raise _Unproven("the ends are not surely direct neighbours")
            source, target = (numbering.number[end] for end in candidate.join)
            bases, basis = finder.proven(source, target)
        except _Unproven as reason:
            notes = (*candidate.notes, f"not filled from the graph: {reason}")
            yield candidate._replace(notes=notes)
        else:
            gap = candidate.gap._replace(kind="filled", size=len(bases), basis=basis, bases=bases)
            yield candidate._replace(gap=gap, gap_contigs=())


class _PathFinder:
    def __init__(self, walkable: Walkable, through_repeats: bool) -> None:
        self._walkable, self._through_repeats = walkable, through_repeats
        network = walkable.network
        self._slot = {end: slot for slot, end in enumerate(network.ends.tolist())}
        # Only the use of a segment with no spare copy makes one path less likely than another.
        costs = -np.log(np.minimum(network.appeal, 1))
        self._onward, self._backward = defaultdict(list), defaultdict(list)
        columns = (c.tolist() for c in (network.tails, network.heads, network.lengths, costs))
        for arc, (tail, head, length, cost) in enumerate(zip(*columns, strict=True)):
            self._onward[tail].append((arc, head, length, cost))
            self._backward[head].append((tail, length))

    def proven(self, source: int, target: int) -> tuple[str, str]:
        """The bases between two ends, and how they are known."""
        if not {source, target} <= self._walkable.exact_ends:
            raise _Unproven("it lacks the last bases of a contig")
        network, one, other = self._walkable.network, self._slot[source], self._slot[target]
        start, goal = int(network.exits[one]), int(network.entries[other])
        margin = int(network.margins[one] + network.margins[other])
        to_goal = self._distances_to(goal, LONGEST_SKIP + margin)
        if start not in to_goal:
            raise _Unproven(f"no path of up to {LONGEST_SKIP:,} bp joins the ends")
        paths = self._search(start, goal, to_goal, LONGEST_SKIP + margin)
        if not self._through_repeats and self._crosses_repeat(paths):
            raise _Unproven("the path leads through a repeat, and the references are distant")
        codes = ", with IUPAC codes where its copies differ" if len(paths) > 1 else ""
        return self._spelled(paths, margin), f"the one clear path in the assembly graph{codes}"

    def _crosses_repeat(self, paths: Sequence[Arcs]) -> bool:
        """Whether other ways both enter and leave these paths."""
        network, arcs = self._walkable.network, sorted(set().union(*paths))
        heads, tails = (set(nodes[arcs].tolist()) for nodes in (network.heads, network.tails))
        entering = sum(len(self._backward[node]) for node in heads)
        leaving = sum(len(self._onward[node]) for node in tails)
        return min(entering, leaving) > len(arcs)

    def _distances_to(self, goal: int, longest: int) -> dict[int, int]:
        distances: dict[int, int] = {}
        queue = [(0, goal)]
        while queue:
            distance, node = heapq.heappop(queue)
            if node not in distances and distance <= longest:
                distances[node] = distance
                for tail, length in self._backward[node]:
                    heapq.heappush(queue, (distance + length, tail))
        return distances

    def _search(self, start: int, goal: int, to_goal: dict[int, int], longest: int) -> list[Arcs]:
        """The likeliest path, and all that rival it."""
        queue: list[tuple[float, int, int, Arcs]] = [(0.0, 0, start, ())]
        paths: list[Arcs] = []
        least = math.inf
        for _ in range(MOST_SEARCH_STEPS):
            if not queue or queue[0][0] > least + math.log(CLEAR_LEAD):
                return paths
            cost, length, node, arcs = heapq.heappop(queue)
            if node == goal:
                paths.append(arcs)
                least = min(least, cost)
                if len(paths) > MOST_PATHS:
                    break
            for arc, head, step, arc_cost in self._onward[node]:
                if length + step + to_goal.get(head, math.inf) <= longest:
                    heapq.heappush(queue, (cost + arc_cost, length + step, head, (*arcs, arc)))
        raise _Unproven("too many paths join the ends")

    def _spelled(self, paths: Sequence[Arcs], margin: int) -> str:
        """What all the paths read, with an IUPAC code where they differ in a single base."""
        spellings = []
        for arcs in paths:
            parts = [part for arc in arcs if (part := self._walkable.parts[arc])]
            if len(parts) < len(arcs):
                raise _Unproven("the assembler's scaffold has a gap here too")
            graph = self._walkable.graph
            spellings.append(b"".join(strand_bases(graph, n)[a:b] for n, a, b in parts if b > a))
        sizes = {len(bases) - margin for bases in spellings}
        if len(sizes) != 1:
            raise _Unproven("paths of different lengths join the ends")
        (size,) = sizes
        if size < 0:
            raise _Unproven("the ends overlap in it")
        bits = _BITS[np.array([np.frombuffer(bases, np.uint8)[:size] for bases in spellings])]
        either = np.bitwise_or.reduce(bits)
        if (bits == len(_IUPAC) - 1).any():
            raise _Unproven("the path has unknown bases")
        if (either != bits[0]).sum() > MOST_AMBIGUOUS_SHARE * size or (either == 15).any():
            raise _Unproven("paths of different sequence join the ends")
        return bytes(_IUPAC[either]).decode()

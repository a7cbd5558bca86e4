"""The heaviest set of joins that uses each end once and closes no forbidden cycle.

It is a matching with cycle constraints, solved as an integer program by HiGHS. A constraint
is added only once a solution breaks it, as for the travelling salesman.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from treecat_lib.model.ends import End, Join
from treecat_lib.model.graph import AdjacencyGraph
from treecat_lib.model.scaffolds import Choice
from treecat_lib.model.settings import Settings
from treecat_lib.scaffolding.paths import (
    Path,
    first_come,
    is_spanned,
    is_whole_replicon,
    trace_paths,
)

# Decides from its contigs alone whether a cycle may stay closed.
MayClose = Callable[[Collection[str]], bool]

# HiGHS works to absolute tolerances, so the heaviest join is scaled to this weight.
_TOP_WEIGHT = 1e6

# Each join pays this share of the minimum probability, so that two doubtful joins do not
# push out a sure one.
JOIN_COST = 0.6
_LEAST_GAIN = 1e-3


def heaviest_joins(
    weights: Mapping[Join, float],
    may_close: MayClose,
    time_limit: float,
    forced: Collection[Join] = (),
) -> Choice:
    """Ties are broken by the order of `weights`. Forced joins must share no end."""
    deadline = time.monotonic() + time_limit
    taken = {end for join in forced for end in join}
    free = {join: w for join, w in weights.items() if w > 0 and taken.isdisjoint(join)}
    problem = _Problem(free, frozenset(forced), may_close)
    sure, contested = _dominant_joins(free)
    if not contested and not any(map(problem.has_rivals, problem.forbidden_cycles(sure))):
        return Choice(problem.opened(sure), proven_optimal=True)
    return problem.solve(deadline)


class _Problem:
    def __init__(
        self, weights: dict[Join, float], forced: frozenset[Join], may_close: MayClose
    ) -> None:
        self._weights, self._forced, self._may_close = weights, forced, may_close
        self._at_end = _joins_at_ends(weights)
        self._rank = {join: rank for rank, join in enumerate(weights)}

    def forbidden_cycles(self, joins: Iterable[Join]) -> list[Path]:
        return [
            path
            for path in trace_paths(self._forced.union(joins), self._at_end)
            if path.closed
            and not self._forced.issuperset(path.joins)
            and not self._may_close([contig.contig for contig in path.contigs])
        ]

    def has_rivals(self, cycle: Path) -> bool:
        return any(len(self._at_end.get(end, ())) > 1 for join in cycle.joins for end in join)

    def opened(self, joins: Collection[Join]) -> frozenset[Join]:
        """With the forced joins, and without the weakest join of each forbidden cycle."""
        weakest = (
            min(set(cycle.joins) - self._forced, key=lambda j: (self._weights[j], -self._rank[j]))
            for cycle in self.forbidden_cycles(joins)
        )
        return self._forced.union(joins).difference(weakest)

    def solve(self, deadline: float) -> Choice:
        program = _Program(list(self._weights.values()))
        for joins in self._at_end.values():
            if len(joins) > 1:
                program.allow_at_most(1, [self._rank[join] for join in joins])
        best = self.opened(first_come(sorted(self._weights, key=lambda j: -self._weights[j])))
        candidates = list(self._weights)
        while (remaining := deadline - time.monotonic()) > 0:
            columns, finished = program.solve(remaining)
            chosen = [candidates[column] for column in columns]
            cycles = self.forbidden_cycles(chosen)
            if finished and not cycles:
                return Choice(self._forced.union(chosen), proven_optimal=True)
            best = max(best, self.opened(chosen), key=self._total)
            if not finished:
                break
            for cycle in cycles:
                program.allow_at_most(*self._cycle_constraint(cycle))
        return Choice(best, proven_optimal=False)

    def _cycle_constraint(self, cycle: Path) -> tuple[int, list[int]]:
        """Forbid a cycle. Where no part of it may close either, forbid all on the same contigs."""
        joins = set(cycle.joins) - self._forced
        most = len(joins) - 1
        if isinstance(self._may_close, OnlyWhole):
            inside = {contig.contig for contig in cycle.contigs}
            ends = (end for join in cycle.joins for end in join)
            joins = {
                j for e in ends for j in self._at_end.get(e, ()) if j.partner(e).contig in inside
            }
        return most, sorted(self._rank[join] for join in joins)

    def _total(self, joins: Iterable[Join]) -> float:
        return sum(sorted(self._weights.get(join, 0) for join in joins))


class OnlyWhole:
    """The travelling salesman's rule: only a tour of all contigs may close."""

    def __init__(self, count: int) -> None:
        self._count = count

    def __call__(self, contigs: Collection[str]) -> bool:
        return len(contigs) == self._count


def _joins_at_ends(joins: Iterable[Join]) -> dict[End, list[Join]]:
    at_end = defaultdict(list)
    for join in joins:
        for end in join:
            at_end[end].append(join)
    return dict(at_end)


def _dominant_joins(weights: dict[Join, float]) -> tuple[list[Join], bool]:
    """Joins that a heaviest matching has, and whether that leaves any to decide.

    A join that outweighs its two best rivals together can replace them. That settles most
    drafts, and spares them the start of the solver.
    """
    # The heaviest join of each end comes last, where a decided one is quickly taken off.
    at_end = _joins_at_ends(sorted(weights, key=weights.__getitem__, reverse=True)[::-1])
    taken: set[End] = set()

    def heaviest_two(end: End) -> list[Join]:
        joins = at_end[end]
        found: list[Join] = []
        while joins and len(found) < 2:
            if taken.isdisjoint(join := joins.pop()):
                found.append(join)
        joins += reversed(found)
        return found

    sure: list[Join] = []
    while True:
        settled = len(sure)
        for end in at_end:
            for join in heaviest_two(end)[:1]:
                rivals = ([j for j in heaviest_two(e) if j != join][:1] for e in join)
                if weights[join] >= sum(weights[j] for best in rivals for j in best):
                    sure.append(join)
                    taken.update(join)
        if len(sure) == settled:
            return sure, any(at_end.values())


class _Program:
    """Binary variables whose weighted sum is to be maximised."""

    def __init__(self, weights: list[float]) -> None:
        import highspy

        self._highspy = highspy
        self._highs = highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("mip_rel_gap", 0.0)
        count = len(weights)
        # Presolve gains nothing on a matching, and does not watch the time limit closely.
        highs.setOptionValue("presolve", "off")
        columns = np.arange(count, dtype=np.int32)
        highs.addVars(count, np.zeros(count), np.ones(count))
        highs.changeColsCost(count, columns, np.array(weights) / max(weights) * _TOP_WEIGHT)
        highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def allow_at_most(self, most: int, columns: list[int]) -> None:
        self._highs.addRow(
            0, most, len(columns), np.array(columns, np.int32), np.ones(len(columns))
        )

    def solve(self, seconds: float) -> tuple[list[int], bool]:
        """The variables set in the best solution found, and whether it is optimal."""
        highs, highspy = self._highs, self._highspy
        highs.setOptionValue("time_limit", seconds)
        # HiGHS sizes one scheduler for each calling thread, once. A thread of our own keeps our
        # `threads=1` from clashing with a caller that uses HiGHS too.
        with ThreadPoolExecutor(1) as own_thread:
            own_thread.submit(highs.run).result()
        status = highs.getModelStatus()
        if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
            raise RuntimeError(f"HiGHS ended with: {highs.modelStatusToString(status)}")
        feasible = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        values = np.array(highs.getSolution().col_value if feasible else [])
        return np.flatnonzero(values > 0.5).tolist(), status == highspy.HighsModelStatus.kOptimal


def likeliest_joins(graph: AdjacencyGraph, settings: Settings) -> Choice:
    least = settings.min_probability
    weights = {
        c.join: max(c.weight - JOIN_COST * least, _LEAST_GAIN * c.weight + _LEAST_GAIN**2)
        for c in graph.candidates
        if c.probability is None or c.probability >= least
    }
    forced = [candidate.join for candidate in graph.candidates if candidate.forced]
    spanned = first_come(j for j in weights if is_spanned(graph.candidate[j]))
    rings = {frozenset(c.contig for c in p.contigs) for p in trace_paths(spanned) if p.closed}

    def may_close(names: Collection[str]) -> bool:
        return frozenset(names) in rings or is_whole_replicon(graph, names)

    return heaviest_joins(weights, may_close, settings.time_limit, forced)

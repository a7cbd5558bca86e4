"""Give a weighted join its gap, and its account of who is for and against it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from treecat_lib.model.ends import End, Join
from treecat_lib.model.evidence import Evidence, Route, Vote
from treecat_lib.model.graph import AdjacencyGraph, Candidate, heaviest_first
from treecat_lib.scaffolding.gaps import GapVote, estimate_gap

# The AGP asks whether a reference is of the draft's genus. This coverage stands in for that.
GENUS_COVERAGE = 0.1


class CandidateMaker:
    """A reference is for a join that it scores above any rival, and against one that it scores
    below a rival of at least `least_vote`."""

    def __init__(
        self, evidence: Evidence, routes: Sequence[Route] = (), least_vote: float = 0
    ) -> None:
        self._references = {reference.label: reference for reference in evidence.references}
        self._overlaps = {overlap.join: overlap for overlap in evidence.overlaps}
        self._routes = {route.join: route for route in routes}
        self._least_vote = least_vote
        self._votes: dict[Join, dict[str, Vote]] = defaultdict(dict)
        self._best: dict[End, dict[str, float]] = defaultdict(dict)
        for vote in evidence.votes:
            self._votes[vote.join][vote.reference] = vote
            for end in vote.join:
                best = self._best[end]
                best[vote.reference] = max(best.get(vote.reference, vote.score), vote.score)

    def make(
        self,
        join: Join,
        weight: float,
        probability: float | None = None,
        doubts: Iterable[str] = (),
    ) -> Candidate:
        supporters, opponents = self._sides(join)
        votes = [self._votes[join][label] for label in supporters] or self._votes[join].values()
        gaps = [
            GapVote(vote.gap, self._references[vote.reference].say)
            for vote in votes
            if vote.gap is not None
        ]
        overlap, route = self._overlaps.get(join), self._routes.get(join)
        own = ["the ends overlap"] if overlap else ["the assembly has a path"] if route else []
        return Candidate(
            join,
            weight,
            probability,
            estimate_gap(gaps, overlap, route),
            supporters,
            opponents,
            notes=(*own, *doubts),
            linkage=self._linkage(votes),
        )

    def _sides(self, join: Join) -> tuple[tuple[str, ...], tuple[str, ...]]:
        votes, at_a, at_b = self._votes[join], self._best[join.a], self._best[join.b]
        supporters, opponents = [], []
        for label in sorted(at_a.keys() | at_b.keys()):
            best = max(at_a.get(label, 0), at_b.get(label, 0))
            if label in votes and votes[label].score >= best:
                supporters.append(label)
            elif best >= self._least_vote:
                opponents.append(label)
        return tuple(supporters), tuple(opponents)

    def _linkage(self, votes: Iterable[Vote]) -> tuple[str, ...]:
        coverage = max((self._references[vote.reference].coverage for vote in votes), default=None)
        if coverage is None:
            return ("unspecified",)
        return ("align_genus",) if coverage >= GENUS_COVERAGE else ("align_xgenus",)


def adjacency_graph(evidence: Evidence, candidates: Iterable[Candidate]) -> AdjacencyGraph:
    ordered = heaviest_first(candidates, evidence.contigs)
    return AdjacencyGraph(
        evidence.method,
        evidence.contigs,
        evidence.references,
        ordered,
        evidence.overlaps,
        evidence.notices,
    )

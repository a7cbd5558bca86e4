"""Give a weighted join its gap, and its account of who is for and against it."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Sequence

from treecat_lib.draft.replicons import with_replicons
from treecat_lib.model.ends import End, Join
from treecat_lib.model.evidence import Evidence, Notice, Route, Vote
from treecat_lib.model.graph import AdjacencyGraph, Candidate, heaviest_first
from treecat_lib.scaffolding.gaps import LONGEST_GAP, NOT_SIDE_BY_SIDE, GapVote, estimate_gap
from treecat_lib.scaffolding.paths import first_come
from treecat_lib.wording import format_length

log = logging.getLogger(__name__)

# The AGP asks whether a reference is of the draft's genus. This coverage stands in for that.
GENUS_COVERAGE = 0.1
# A strain may lack an island of its references just where a contig ends, but hardly a longer one
# than this, or several that add up to this share of the draft.
LONGEST_DELETION = 50_000
INCOMPLETE_SHARE = 0.05
# The models know only complete drafts. Across a missing part, a join gets this chance at most.
CHANCE_ACROSS_MISSING = 0.3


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
        gap = estimate_gap(gaps, overlap, route)
        if votes and gap.basis == NOT_SIDE_BY_SIDE:
            gap = gap._replace(basis="the references suggest the join, but not its distance")
        own = ["the ends overlap"] if overlap else ["the assembly has a path"] if route else []
        return Candidate(
            join,
            weight,
            probability,
            gap,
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
    ordered, notices = heaviest_first(candidates, evidence.contigs), evidence.notices
    if holes := _across_missing_parts(ordered, sum(contig.length for contig in evidence.contigs)):
        notices += (_missing_parts_notice(holes),)
        log.warning("%s %s", *notices[-1])
        doubted = {candidate.join: _doubted(candidate) for candidate in holes}
        ordered = heaviest_first((doubted.get(c.join, c) for c in ordered), evidence.contigs)
    return AdjacencyGraph(
        evidence.method,
        with_replicons(evidence, ordered),
        evidence.references,
        ordered,
        evidence.overlaps,
        notices,
    )


def _across_missing_parts(candidates: Sequence[Candidate], draft_size: int) -> list[Candidate]:
    """The joins whose ends only face each other because the draft lacks what lies between."""
    holes = [
        candidate
        for candidate in candidates
        if (candidate.probability or 0) > CHANCE_ACROSS_MISSING
        and candidate.gap.kind == "unknown"
        and (candidate.gap.in_references or 0) > LONGEST_GAP
        and not (candidate.forced or candidate.reads_for or "paired-ends" in candidate.linkage)
    ]
    best = set(first_come(candidate.join for candidate in candidates)) if holes else set()
    missing = sum(c.gap.in_references or 0 for c in holes if c.join in best)
    if missing >= INCOMPLETE_SHARE * draft_size:
        return holes
    large = [c for c in holes if (c.gap.in_references or 0) > LONGEST_DELETION]
    return large if any(candidate.join in best for candidate in large) else []


def _doubted(candidate: Candidate) -> Candidate:
    lacking = format_length(candidate.gap.in_references or 0)
    return candidate._replace(
        weight=min(candidate.weight, CHANCE_ACROSS_MISSING),
        probability=CHANCE_ACROSS_MISSING,
        notes=(*candidate.notes, f"the draft seems to lack {lacking} here"),
    )


def _missing_parts_notice(holes: Sequence[Candidate]) -> Notice:
    longest = format_length(max(candidate.gap.in_references or 0 for candidate in holes))
    return Notice(
        "The draft seems to be incomplete.",
        f"Between some contigs, the references have up to {longest} that it lacks; "
        "your strain may also have lost it. "
        f"A join across such a part gets a probability of {CHANCE_ACROSS_MISSING}.",
    )

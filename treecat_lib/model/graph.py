"""The contig adjacency graph, and the edits and read links that a user can add to it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from treecat_lib.model.ends import End, Join
from treecat_lib.model.evidence import Contig, Notice, Numbering, Overlap, Reference

GapKind = Literal["estimated", "unknown", "overlap", "filled"]

# A join is doubtful below this probability. Without probabilities, it is doubtful if a competing
# join has this share of its weight.
SURE_PROBABILITY = 0.9
CLOSE_ALTERNATIVE_SHARE = 0.5


class Gap(NamedTuple):
    """What lies between two joined ends. An overlap has a negative size, an unknown gap none."""

    kind: GapKind
    size: int | None
    # How it is known, in plain words.
    basis: str
    # For a filled gap: its sequence, read from `join.a` to `join.b`.
    bases: str = ""
    # The size that the references have, even where the draft's own sequence says another.
    in_references: int | None = None
    # An inexact overlap has `-size` bases at `join.a`, and this many more at `join.b`.
    excess: int = 0


class GapStep(NamedTuple):
    """One step across a gap that reads span: what lies before the next contig, and its end."""

    # Its bases are read in the direction from `join.a` to `join.b`.
    gap: Gap
    # The last step enters at `join.b`.
    entry: End


class ReadStretch(NamedTuple):
    """Bases [start, end) of a contig, and a number of reads."""

    contig: str
    start: int
    end: int
    reads: int


class GapContig(NamedTuple):
    """A small or repeated contig that belongs in the gap of a join."""

    # Its end that faces `join.a`, and its distances from the two ends of the join.
    entry: End
    gap_before: int
    gap_after: int
    # The chance that it is there, if the join holds.
    probability: float
    supporters: tuple[str, ...] = ()


class Candidate(NamedTuple):
    """A possible join. The orderer maximises `weight`; not every method has a `probability`."""

    join: Join
    weight: float
    probability: float | None
    gap: Gap
    supporters: tuple[str, ...] = ()
    opponents: tuple[str, ...] = ()
    # Evidence other than the references, for or against, in plain words.
    notes: tuple[str, ...] = ()
    # The AGP's terms for the evidence.
    linkage: tuple[str, ...] = ("align_genus",)
    forced: bool = False
    gap_contigs: tuple[GapContig, ...] = ()
    # Long reads that span it, and those that lead from one of its ends to somewhere else.
    reads_for: int | None = None
    reads_against: int | None = None
    # The way across the gap, where reads show it. It replaces `gap` and `gap_contigs`.
    steps: tuple[GapStep, ...] = ()


@dataclass(frozen=True)
class AdjacencyGraph:
    """The result of `graph`. Candidates are sorted, the heaviest first."""

    method: str
    contigs: tuple[Contig, ...]
    references: tuple[Reference, ...]
    candidates: tuple[Candidate, ...]
    overlaps: tuple[Overlap, ...] = ()
    notices: tuple[Notice, ...] = ()
    # The longest stretches that single reads cover; and where reads leave a contig, and none stays.
    spanned: tuple[ReadStretch, ...] = ()
    contradicted: tuple[ReadStretch, ...] = ()

    @cached_property
    def size(self) -> int:
        return sum(contig.length for contig in self.contigs)

    @cached_property
    def contig(self) -> dict[str, Contig]:
        return {contig.name: contig for contig in self.contigs}

    @cached_property
    def candidate(self) -> dict[Join, Candidate]:
        return {candidate.join: candidate for candidate in self.candidates}

    @cached_property
    def _at_end(self) -> dict[End, list[Candidate]]:
        found = defaultdict(list)
        for candidate in self.candidates:
            for end in candidate.join:
                found[end].append(candidate)
        return found

    def candidates_at(self, end: End) -> list[Candidate]:
        """The joins that use this end, the heaviest first."""
        return self._at_end.get(end, [])

    def best_alternative(self, join: Join) -> Candidate | None:
        """The heaviest other join that wants one of the same ends."""
        rivals = [c for end in join for c in self.candidates_at(end)[:2] if c.join != join]
        return max(rivals, key=lambda rival: rival.weight, default=None)

    def is_doubtful(self, candidate: Candidate) -> bool:
        if candidate.forced:
            return False
        if candidate.probability is not None:
            return candidate.probability < SURE_PROBABILITY
        other = self.best_alternative(candidate.join)
        return CLOSE_ALTERNATIVE_SHARE * candidate.weight <= (other.weight if other else 0)


class ForcedJoin(NamedTuple):
    join: Join
    gap: int | None = None
    # The AGP's term for how it is known.
    evidence: str | None = None


@dataclass(frozen=True)
class Edits:
    """They do not contradict each other, and the forced joins close no cycle."""

    forced: tuple[ForcedJoin, ...] = ()
    forbidden: frozenset[Join] = frozenset()
    excluded: frozenset[str] = frozenset()


class ReadLink(NamedTuple):
    """The mate pairs or fosmids whose reads point out of two contig ends."""

    join: Join
    pairs: int
    gap: int | None = None
    # Of long reads: the log of the likelihood ratio for the join.
    score: float | None = None


def heaviest_first(
    candidates: Iterable[Candidate], contigs: Sequence[Contig]
) -> tuple[Candidate, ...]:
    numbering = Numbering(contigs)
    return tuple(sorted(candidates, key=lambda c: (-c.weight, numbering.key(c.join))))

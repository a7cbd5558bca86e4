"""Scaffolds as an AGP file describes them, how they came about, and their summary."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from treecat_lib.model.ends import End, Join, Oriented, Strand
from treecat_lib.model.evidence import Notice, Reference
from treecat_lib.model.genome import Record
from treecat_lib.model.graph import Candidate
from treecat_lib.wording import count

# AGP 2.1 fixes the length of a gap of unknown size.
UNKNOWN_GAP_LENGTH = 100
# NCBI takes a run of this many N for a gap, and warns of a shorter gap.
SHORTEST_GAP = 10
# The linkage evidence of AGP 2.1.
LINKAGE_TERMS = (
    *("pcr", "paired-ends", "within_clone", "clone_contig", "map", "proximity_ligation"),
    *("strobe", "align_genus", "align_xgenus", "align_trnscpt", "unspecified"),
)


def is_fill(name: str) -> bool:
    """Whether an AGP component is named as the filling of a gap is."""
    return re.fullmatch(r"(\S+_)?fill_\d+", name) is not None


class Piece(NamedTuple):
    """Bases [start, end) of a contig, counted from 0 on its forward strand."""

    contig: str
    start: int
    end: int
    strand: Strand

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def oriented(self) -> Oriented:
        return Oriented(self.contig, self.strand)


class Spacer(NamedTuple):
    """A run of N between two pieces."""

    length: int
    estimated: bool
    linkage: tuple[str, ...]
    gap_type: str = "scaffold"


class Scaffold(NamedTuple):
    """One AGP object. An unplaced contig is a scaffold of one piece."""

    name: str
    parts: tuple[Piece | Spacer, ...]
    circular: bool = False

    @property
    def length(self) -> int:
        return sum(part.length for part in self.parts)

    @property
    def pieces(self) -> list[Piece]:
        return [part for part in self.parts if isinstance(part, Piece)]

    def positioned(self) -> list[tuple[int, Piece | Spacer]]:
        """Each part with the 0-based position at which it begins."""
        placed, position = [], 0
        for part in self.parts:
            placed.append((position, part))
            position += part.length
        return placed


def is_cut_at_the_origin(scaffold: Scaffold) -> bool:
    """Whether a circle starts inside a contig, which then has its first row and its last."""
    pieces = scaffold.pieces
    if len(pieces) < 2 or pieces[0].oriented != pieces[-1].oriented:
        return False
    first, last = pieces[0], pieces[-1]
    return last.end == first.start if first.strand == "+" else last.start == first.end


class Choice(NamedTuple):
    """What an orderer returns: joins that use no end twice. They may close cycles."""

    joins: frozenset[Join]
    # None for a heuristic, False if the time limit cut an exact search short.
    proven_optimal: bool | None = None
    # The share of a heuristic's runs that made each join, if it ran more than once.
    recurrence: tuple[tuple[Join, float], ...] = ()


class MadeJoin(NamedTuple):
    """A join in a scaffold, leaving one contig at `source` and entering the next at `target`."""

    scaffold: str
    source: End
    target: End
    candidate: Candidate
    alternative: Candidate | None
    doubtful: bool


class ContigPlacement(NamedTuple):
    """Where a contig went, and why. `start` and `end` count from 1, as in the AGP."""

    contig: str
    length: int
    placed: bool
    reason: str
    scaffold: str
    start: int
    end: int
    strand: Strand
    repeat: bool
    replicon: str | None = None
    artefact: str | None = None


@dataclass(frozen=True)
class Ordering:
    """The result of `order`."""

    scaffolds: tuple[Scaffold, ...]
    joins: tuple[MadeJoin, ...]
    placements: tuple[ContigPlacement, ...]
    proven_optimal: bool | None
    # For each circular scaffold, the join from its last contig back to its first.
    closing_joins: dict[str, Candidate] = field(default_factory=dict)
    # Gap sequences from an assembly graph; the AGP names them as it names contigs.
    fills: tuple[Record, ...] = ()
    recurrence: dict[Join, float] = field(default_factory=dict)


@dataclass(frozen=True)
class ScaffoldSummary:
    name: str
    length: int
    contigs: int
    circular: bool
    # The join from a circle's last contig back to its first, which joins.tsv does not list.
    closing_join: str | None
    closing_probability: float | None
    # The reference sequence that most of it matches.
    reference: str | None
    reference_sequence: str | None


@dataclass(frozen=True)
class Summary:
    """What a run achieved. Scaffolds of one contig are listed only if they are circular."""

    method: str
    min_probability: float
    contigs: int
    bases: int
    placed_contigs: int
    placed_bases: int
    joins: int
    doubtful_joins: int
    gap_bases: int
    overlap_bases: int
    contig_n50: int
    scaffold_n50: int
    proven_optimal: bool | None
    scaffolds: tuple[ScaffoldSummary, ...]
    references: tuple[Reference, ...]
    # Why nothing could be joined, where that is so.
    obstacle: str | None
    notices: tuple[Notice, ...] = ()

    @property
    def headline(self) -> str:
        """`3 scaffolds, 97% placed, 2 doubtful joins`."""
        if not self.joins:
            return "nothing could be joined"
        scaffolds = count(sum(scaffold.contigs > 1 for scaffold in self.scaffolds), "scaffold")
        placed = 100 * self.placed_bases // self.bases
        return f"{scaffolds}, {placed}% placed, {count(self.doubtful_joins, 'doubtful join')}"

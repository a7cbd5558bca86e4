"""What the references and the draft itself say about contigs and their ends."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.model.ends import End, Join, Strand
from treecat_lib.model.tree import Tree

_LEAST_SAY = 0.01


class BestMatch(NamedTuple):
    """The reference sequence that a contig matches best, and where."""

    reference: str
    sequence: str
    length: int
    circular: bool
    position: int
    forward: bool


class Contig(NamedTuple):
    """What is known of one contig before any join is chosen."""

    name: str
    length: int
    # Its reverse complement sorts first. Ties are broken by content, never by name or strand.
    mirrored: bool = False
    # Read depth relative to the draft's typical depth, where the header gives it.
    depth: float | None = None
    # The assembler marked it as a closed circle.
    circular: bool = False
    repeat: bool = False
    # It takes part in the ordering; other contigs can only be fitted into gaps.
    backbone: bool = True
    best_match: BestMatch | None = None
    # The user left it out.
    excluded: bool = False
    # The replicon that it is thought to belong to, even where its place there is open.
    replicon: str | None = None
    # What the assembler did wrong with it, in plain words.
    artefact: str | None = None


class Notice(NamedTuple):
    """What a user must know of the inputs. It is logged, and stands at the top of the report."""

    lead: str
    detail: str


class Reference(NamedTuple):
    """A reference as a whole. Weights sum to 1."""

    label: str
    weight: float
    tree_distance: float
    # The share of the draft's bases in unique matches, and their estimated identity.
    coverage: float
    identity: float
    # How often, for each Mb, its order breaks inside the draft's contigs.
    breaks: float = 0.0

    @property
    def say(self) -> float:
        """Its weight, and a little more: one that the tree hides behind another still counts."""
        return self.weight + _LEAST_SAY


class Vote(NamedTuple):
    """One reference's word for a join. Each method has its own scale for `score`."""

    reference: str
    join: Join
    score: float
    # Bases between the two ends in that reference; negative where they overlap.
    gap: int | None = None
    # How many rearrangements were undone to make the ends meet.
    rearrangements: int = 0


class ReferencePlacement(NamedTuple):
    """A reference has a contig from outside the backbone between two backbone ends."""

    reference: str
    join: Join
    # The contig's end that faces `join.a`, and its distances from the two ends of the join.
    entry: End
    gap_before: int
    gap_after: int
    unique: bool


class Overlap(NamedTuple):
    """The last `length` bases at `join.a` are the first at `join.b`."""

    join: Join
    length: int
    # An inexact one may have this many bases more at `join.b`, or fewer.
    exact: bool = True
    excess: int = 0
    # It lies in a tandem repeat, so the ends fit at other distances too.
    tandem: bool = False


class Route(NamedTuple):
    """The ways from one end to another through overlapping sequence, and the likeliest gap."""

    join: Join
    gap: int
    # Minus the log of the chance that a blind walk takes one of them.
    cost: float
    # False if it leads over a gap of unknown size in the assembler's scaffold.
    sized: bool = True


class EndFeatures(NamedTuple):
    """Properties of the sequence at a backbone end, for judging joins."""

    end: End
    values: dict[str, float]
    # Its last bases before the repeat in which it stops.
    flank: str = ""


class LaidOut(NamedTuple):
    """A contig of a draft reference, in the order and orientation that the draft gives it."""

    name: str
    length: int
    strand: Strand
    # Bases since the contig before it, where that is known.
    gap: int | None = None


@dataclass(frozen=True)
class Evidence:
    """The result of `score`. Contigs are sorted by content, references by label."""

    method: str
    contigs: tuple[Contig, ...]
    references: tuple[Reference, ...]
    tree: Tree
    votes: tuple[Vote, ...]
    overlaps: tuple[Overlap, ...] = ()
    reference_placements: tuple[ReferencePlacement, ...] = ()
    routes: tuple[Route, ...] = ()
    # The routes are those of the assembler's graph, not of the contigs' overlaps.
    routes_from_graph: bool = False
    end_features: tuple[EndFeatures, ...] = ()
    # Scaffolds of a reference that is itself a draft, from a method that lays out both.
    reference_layout: tuple[tuple[LaidOut, ...], ...] = ()
    notices: tuple[Notice, ...] = ()


class Numbering:
    """Contig i has the ends 2i and 2i + 1, counted along its strand that sorts first.

    Contigs come sorted by content, so the numbers do not depend on the names, the order
    or the strands in the user's file. A join's key is `lower end * size + higher end`.
    """

    def __init__(self, contigs: Sequence[Contig]) -> None:
        self.contigs = contigs
        self.ends: list[End] = []
        for contig in contigs:
            first = End(contig.name, "R" if contig.mirrored else "L")
            self.ends += [first, first.opposite]
        self.size = len(self.ends)
        self.number = {end: number for number, end in enumerate(self.ends)}
        self.lengths: Array = np.array([contig.length for contig in contigs], np.int64)
        self.backbone: Array = np.array([contig.backbone for contig in contigs], bool)

    def pack(self, one: Array, other: Array) -> Array:
        keys: Array = np.minimum(one, other) * self.size + np.maximum(one, other)
        return keys

    def unpack(self, keys: Array) -> tuple[Array, Array]:
        return keys // self.size, keys % self.size

    def key(self, join: Join) -> int:
        one, other = self.number[join.a], self.number[join.b]
        return min(one, other) * self.size + max(one, other)

    def keys(self, joins: Iterable[Join]) -> Array:
        ends = np.fromiter(map(self.number.__getitem__, chain.from_iterable(joins)), np.int64)
        return self.pack(ends[0::2], ends[1::2])

    def joins(self, keys: Array) -> list[Join]:
        ends, size = self.ends, self.size
        return [Join.between(ends[key // size], ends[key % size]) for key in keys.tolist()]

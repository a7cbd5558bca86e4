"""Where the contigs match one reference: as arrays, and as other aligners' files give it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.model.evidence import Notice

# A row a collinear match. Positions are 0-based and half-open, on the forward strand of
# their own sequence. `contig` counts the draft's records, `target` counts `Matches.targets`.
BLOCK = np.dtype(
    [
        ("contig", np.int64),
        ("start", np.int64),
        ("end", np.int64),
        ("target", np.int64),
        ("target_start", np.int64),
        ("target_end", np.int64),
        ("strand", np.int64),  # 1 or -1
        ("matching", np.int64),  # identical bases; an estimate for treecat's own matches
        ("repeat", np.int64),  # 1 where the sequence occurs more than once in either genome
    ]
)


class Target(NamedTuple):
    """A sequence of a reference: a replicon, or a contig if the reference is a draft."""

    name: str
    length: int
    circular: bool


@dataclass(frozen=True)
class Matches:
    """All matches of the draft to one reference. Build it with `of`."""

    reference: str
    targets: tuple[Target, ...]
    blocks: Array
    # What was found while the references were read. One of them carries it to the next step.
    notices: tuple[Notice, ...] = ()

    @staticmethod
    def of(reference: str, targets: list[Target], blocks: Array) -> "Matches":
        """Keep only matched targets and sort all, so that a trip through a file changes nothing."""
        used = sorted(set(blocks["target"].tolist()), key=lambda number: targets[number].name)
        renumbered = np.zeros(len(targets), np.int64)
        renumbered[used] = np.arange(len(used))
        blocks = blocks.copy()
        blocks["target"] = renumbered[blocks["target"]]
        order = np.lexsort([blocks[field] for field in reversed(BLOCK.names or ())])
        return Matches(reference, tuple(targets[number] for number in used), blocks.take(order))

    @property
    def rings(self) -> Array:
        """The length of each circular target, and 0 for a linear one."""
        return np.array([target.length * target.circular for target in self.targets], np.int64)

    @property
    def unique(self) -> Array:
        return self.blocks.compress(self.blocks["repeat"] == 0)

    @property
    def repeats(self) -> Array:
        return self.blocks.compress(self.blocks["repeat"] == 1)


@dataclass
class Block:
    contig: int
    start: int
    end: int
    target: int
    target_start: int
    target_end: int
    strand: int
    matching: int
    repeat: int

    @property
    def lane(self) -> tuple[int, int, int]:
        """Only blocks that have this in common can lie on one diagonal."""
        return self.contig, self.target, self.strand

    def step_to(self, following: "Block") -> int:
        """The bases in the reference before a block that begins later in the contig."""
        if self.strand > 0:
            return following.target_start - self.target_end
        return self.target_start - following.target_end

    def drift_to(self, following: "Block") -> int:
        """How far off this diagonal that block begins."""
        return abs(self.step_to(following) - (following.start - self.end))

    def absorb(self, following: "Block") -> None:
        added = max(following.end - max(following.start, self.end), 0)
        self.matching += following.matching * added // (following.end - following.start)
        self.end = max(self.end, following.end)
        self.target_start = min(self.target_start, following.target_start)
        self.target_end = max(self.target_end, following.target_end)


def as_blocks(blocks: Iterable[Block]) -> Array:
    return np.array([tuple(vars(block).values()) for block in blocks], BLOCK)


class Interval(NamedTuple):
    """Bases [start, end) of a sequence, counted from 0 on its forward strand."""

    name: str
    start: int
    end: int
    sequence_length: int | None = None

    @property
    def size(self) -> int:
        return self.end - self.start

    def fits(self, length: int) -> bool:
        """Whether it can be of a sequence of this length."""
        return self.end <= length and self.sequence_length in (None, length)


class Alignment(NamedTuple):
    line: int
    query: Interval
    target: Interval
    strand: int
    matching: int
    repeat: bool = False
    # Only treecat's own files have the reference's label and the target's shape.
    reference: str | None = None
    circular: bool | None = None
    notices: tuple[Notice, ...] = ()

    @staticmethod
    def of(line: int, query: Interval, target: Interval, percent_identity: float) -> "Alignment":
        """From stretches as MUMmer and BLAST give them: from 1, inclusive, perhaps backwards."""
        if not 0 <= percent_identity <= 100:
            raise ValueError(percent_identity)
        strand = 1 if (query.start <= query.end) == (target.start <= target.end) else -1
        query, target = (
            s._replace(start=min(s.start, s.end) - 1, end=max(s.start, s.end))
            for s in (query, target)
        )
        matching = round(min(query.size, target.size) * percent_identity / 100)
        return Alignment(line, query, target, strand, matching)

    @property
    def swapped(self) -> "Alignment":
        return self._replace(query=self.target, target=self.query)

"""Base-level work on stretches of reads: edlib aligns them, and spoa makes their consensus."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import edlib
import numpy as np

from treecat_lib.arrays import Array

# The consensus is made in windows, so that its cost grows with a gap's length, not its square.
WINDOW = 400
# Sequence agrees with a read if it differs by at most this multiple of the read's own errors, and
# by this share more, as the copies of a collapsed repeat do. Unrelated sequence differs by half.
ERROR_FACTOR = 1.25
COPY_DIFFERENCE = 0.015
MOST_ERRORS = 0.3
# A flank is too short to measure a lower rate.
LEAST_ERROR_RATE = 0.002
LONGEST_INDEL = 20
# Scores of a match, a mismatch and a gapped base.
_SCORES = {"m": 3, "n": -5, "g": -4, "e": -4, "q": -4, "c": -4}
_GLOBAL = 1
# edlib spreads a long insertion among chance matches, so it is measured over this many columns.
_INDEL_COLUMNS = 150
_PADDING = np.zeros(_INDEL_COLUMNS // 2, int)
_WITHOUT_OPERATIONS = bytes.maketrans(b"=XID", b"    ")
_MISMATCH, _INSERTION, _DELETION = b"XID"


class Alignment(NamedTuple):
    """All of a query matches bases [start, end) of a target."""

    start: int
    end: int
    errors: int
    # An operation of the CIGAR for each column.
    columns: Array

    @property
    def error_rate(self) -> float:
        return self.errors / max(len(self.columns), 1)

    @property
    def in_target(self) -> Array:
        """For each base of the query, where it lies in the target."""
        advances = self.columns != _INSERTION
        positions: Array = (self.start + np.cumsum(advances) - advances)[self.columns != _DELETION]
        return positions

    @property
    def substituted(self) -> Array:
        """For each base of the query, whether the target has another base for it."""
        marked: Array = self.columns[self.columns != _DELETION] == _MISMATCH
        return marked


class Tolerance(NamedTuple):
    """How far true sequence may differ from a read, or a consensus, with this rate of errors."""

    error_rate: float
    # False where only the very same copy of a repeat will do.
    any_copy: bool = True

    def errors(self, length: int) -> float:
        if not self.any_copy:
            own = max(self.error_rate, LEAST_ERROR_RATE) * length
            return float(own + 2 * own**0.5)
        expected = (ERROR_FACTOR * self.error_rate + COPY_DIFFERENCE) * length
        return float(min(expected + 3 * expected**0.5 + 2, MOST_ERRORS * length))

    def allows(self, found: Alignment) -> bool:
        return found.errors <= self.errors(len(found.columns)) and not len(self.indels(found))

    def indels(self, found: Alignment) -> Array:
        """The positions in the query at which one of the two has too many bases."""
        steps = (found.columns == _INSERTION).astype(int) - (found.columns == _DELETION)
        drift = np.cumsum(np.concatenate((_PADDING, steps, _PADDING)))
        long = abs(drift[_INDEL_COLUMNS:] - drift[:-_INDEL_COLUMNS]) > (
            LONGEST_INDEL + self.error_rate * _INDEL_COLUMNS
        )
        positions: Array = np.cumsum(found.columns != _DELETION)[: len(long)][long]
        return positions


def align(query: bytes, target: bytes, start: int = 0, end: int | None = None) -> Alignment:
    """The best place for the query within bases [start, end) of the target."""
    start = max(start, 0)
    return _aligned(query, target[start : end if end is None else max(end, 0)], "HW", start)


def prefix_errors(query: bytes, target: bytes) -> int:
    """The fewest edits that make the query the start of the target."""
    return int(edlib.align(query, target, "SHW")["editDistance"])


def _aligned(query: bytes, target: bytes, mode: str, offset: int = 0) -> Alignment:
    if not query or not target:
        return Alignment(offset, offset, len(query), np.full(len(query), _INSERTION, np.uint8))
    found = edlib.align(query, target, mode, "path")
    first, last = found["locations"][0]
    cigar = (found["cigar"] or "").encode()
    sizes = list(map(int, cigar.translate(_WITHOUT_OPERATIONS).split()))
    return Alignment(
        offset + (first or 0),
        offset + last + 1,
        found["editDistance"],
        np.frombuffer(cigar.translate(None, b"0123456789"), np.uint8).repeat(sizes),
    )


def consensus(stretches: Sequence[bytes]) -> bytes:
    """Of stretches that begin and end at about the same places. The first should be the best."""
    import spoa

    best = stretches[0]
    borders = np.linspace(0, len(best), len(best) // WINDOW + 2).astype(int)[1:-1]
    cuts = [borders, *(_aligned(best, other, "NW").in_target[borders] for other in stretches[1:])]
    pieces = [
        [stretch[start:end].decode() for start, end in pairwise([0, *at, len(stretch)])]
        for stretch, at in zip(stretches, cuts, strict=True)
    ]
    windows = ([piece for piece in window if piece] for window in zip(*pieces, strict=True))
    return "".join(
        spoa.poa(window, _GLOBAL, genmsa=False, min_coverage=(len(window) + 1) // 2, **_SCORES)[0]
        for window in windows
    ).encode()

"""Links from mate pairs and fosmid ends. Their orientation and insert size come from the pairs
that lie within one contig."""

import re
from collections import Counter, defaultdict
from statistics import median_low
from typing import NamedTuple

import numpy as np

from treecat_lib.model.ends import Join
from treecat_lib.model.evidence import Numbering
from treecat_lib.model.graph import ReadLink
from treecat_lib.reads.mapping import Hit

# A mate counts if this share of it matches sequence that the draft has once.
LEAST_MATCHED_SHARE = 0.5
FEWEST_PAIRS = 5
# A pair may be this many standard deviations, or this share, longer than the usual insert.
DEVIATIONS = 4
LEAST_SPREAD = 0.1

_MATE_MARK = re.compile(r"(?:/[12]|[._-](?:[FRfr]|[xybgpq]1?[a-z]?|fwd|rev|R[12]))$")
_MAD_TO_DEVIATION = 1.48


class Insert(NamedTuple):
    """The mates face each other, or else away; their outer ends are about `size` apart."""

    inward: bool
    size: int
    deviation: int
    pairs: int


class Library:
    """The pairs of one library. Those within a contig are only counted."""

    def __init__(self, numbering: Numbering) -> None:
        self._numbering = numbering
        # By orientation: the inserts' sizes, each with the length of its contig.
        self._sizes: dict[bool, Counter[tuple[int, int]]] = {True: Counter(), False: Counter()}
        self._across: list[tuple[Hit, Hit]] = []
        self.pairs = 0

    def add(self, one: Hit, other: Hit) -> None:
        self.pairs += 1
        if one.contig != other.contig:
            self._across.append((one, other))
        elif one.entry != other.entry:
            length = int(self._numbering.lengths[one.contig])
            inward = length - one.before - other.before
            outward = length - one.after - other.after
            self._sizes[inward > outward][max(inward, outward), length] += 1

    def insert(self) -> Insert | None:
        """Mate pairs come mixed with short inward pairs, so the kind that spans more is taken."""
        kinds = [_insert(inward, sizes) for inward, sizes in self._sizes.items()]
        return max(filter(None, kinds), key=lambda kind: kind.size * kind.pairs, default=None)

    def links(self, insert: Insert) -> list[ReadLink]:
        spread = max(DEVIATIONS * insert.deviation, LEAST_SPREAD * insert.size)
        gaps = defaultdict(list)
        for pair in self._across:
            ends = (hit.exit if insert.inward else hit.entry for hit in pair)
            inside = sum(hit.length + (hit.after if insert.inward else hit.before) for hit in pair)
            if inside <= insert.size + spread:
                join = Join.between(*(self._numbering.ends[end] for end in ends))
                gaps[join].append(insert.size - inside)
        return [
            ReadLink(join, len(sizes), median_low(sizes)) for join, sizes in sorted(gaps.items())
        ]


def _insert(inward: bool, counted: Counter[tuple[int, int]]) -> Insert | None:
    if counted.total() < FEWEST_PAIRS:
        return None
    sizes, lengths = np.repeat(np.array(list(counted)), list(counted.values()), axis=0).T
    # A short contig holds only the shorter inserts.
    roomy = sizes[lengths >= 2 * np.median(sizes)]
    sizes = roomy if len(roomy) >= FEWEST_PAIRS else sizes
    size = np.median(sizes)
    deviation = _MAD_TO_DEVIATION * np.median(abs(sizes - size))
    return Insert(inward, round(size), round(deviation), counted.total())


class Mates:
    """Holds each read's hit until that of its mate comes."""

    def __init__(self) -> None:
        self._waiting: dict[str, Hit] = {}

    def pair(self, name: str, hit: Hit, read_length: int) -> tuple[Hit, Hit] | None:
        if hit.unique < LEAST_MATCHED_SHARE * read_length:
            return None
        template = _MATE_MARK.sub("", next(iter(name.split()), ""))
        if mate := self._waiting.pop(template, None):
            return mate, hit
        self._waiting[template] = hit
        return None

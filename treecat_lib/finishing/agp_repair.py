"""Make a valid and complete layout of an edited AGP, and break it at chimeras and gaps."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise

from treecat_lib.errors import InputError
from treecat_lib.finishing.sequences import Component
from treecat_lib.io.annotation import Annotation
from treecat_lib.model.genome import Genome
from treecat_lib.model.scaffolds import UNKNOWN_GAP_LENGTH, Piece, Scaffold, Spacer

CUT_MARK = "chimera"

# The parts of a scaffold, with None wherever it is to break.
Broken = Sequence[Piece | Spacer | None]


class Names:
    """Hands out distinct names. `forbidden` is a pattern of what a format does not allow."""

    def __init__(self, taken: Iterable[str] = (), forbidden: str = r"\s") -> None:
        self._taken = set(taken)
        self._forbidden = re.compile(forbidden)
        self._tried: Counter[str] = Counter()

    def claim(self, wanted: str) -> str:
        """The name itself where it is free and allowed; otherwise one much like it."""
        name = self._forbidden.sub("_", wanted)
        if name in self._taken:
            return self.numbered(f"{name}_")
        self._taken.add(name)
        return name

    def numbered(self, stem: str) -> str:
        """The stem with the next free number."""
        stem = self._forbidden.sub("_", stem)
        while True:
            self._tried[stem] += 1
            name = f"{stem}{self._tried[stem]}"
            if name not in self._taken:
                self._taken.add(name)
                return name


def repair_gaps(scaffold: Scaffold) -> Scaffold:
    """Merge gaps that follow each other, and drop those at the ends. A circle may end in one."""
    parts: list[Piece | Spacer] = []
    for is_gap, group in groupby(scaffold.parts, lambda part: isinstance(part, Spacer)):
        if not is_gap:
            parts += group
        elif parts:
            parts.append(_merged([part for part in group if isinstance(part, Spacer)]))
    if parts and isinstance(parts[-1], Spacer) and not scaffold.circular:
        parts.pop()
    return scaffold._replace(parts=tuple(parts))


def missing_pieces(placements: Iterable[Component], draft: Genome) -> Iterator[Piece]:
    """The contigs, and the stretches of contigs, that no scaffold spells."""
    spans = defaultdict(list)
    for placement in placements:
        spans[placement.whole.contig].append((placement.whole.start, placement.whole.end))
    for name, length in zip(draft.names, draft.lengths.tolist(), strict=True):
        reached = 0
        for start, end in [*sorted(spans[name]), (length, length)]:
            if start > reached:
                yield Piece(name, reached, start, "+")
            reached = max(reached, end)


def as_unplaced(pieces: Iterable[Piece], names: Names) -> list[Scaffold]:
    return [Scaffold(names.numbered("unplaced_"), (piece,)) for piece in pieces]


def _merged(gaps: Sequence[Spacer]) -> Spacer:
    """A gap of unknown size is always 100 long, so any other size is the editor's estimate."""
    weakest = min(gaps, key=lambda gap: (bool(gap.linkage), "unspecified" not in gap.linkage))
    if any(not gap.estimated and gap.length == UNKNOWN_GAP_LENGTH for gap in gaps):
        return weakest._replace(length=UNKNOWN_GAP_LENGTH, estimated=False)
    return weakest._replace(length=sum(gap.length for gap in gaps), estimated=True)


def cut_points(suspects: Annotation, draft: Genome) -> dict[str, set[int]]:
    """The middle of each row that marks a chimera, by contig."""
    points = defaultdict(set)
    for row in suspects.features:
        if not row.name.lower().startswith(CUT_MARK):
            continue
        if row.sequence not in draft or row.end > len(draft[row.sequence].bases):
            raise InputError(
                suspects.source,
                f'line {row.line} marks a place in "{row.sequence}" that {draft.source} lacks',
                "give positions on the contigs, not on the scaffolds",
            )
        points[row.sequence].add((row.start + row.end) // 2)
    return dict(points)


def cut(
    scaffolds: Iterable[Scaffold], points: Mapping[str, Collection[int]], names: Names
) -> list[Scaffold]:
    """Each half of a cut contig keeps its neighbour; the halves part."""
    result = []
    for scaffold in scaffolds:
        parts: list[Piece | Spacer | None] = []
        for part in scaffold.parts:
            parts += _cut(part, points.get(part.contig, ())) if isinstance(part, Piece) else [part]
        result += break_up(scaffold, parts, names)
    return result


def break_up(scaffold: Scaffold, parts: Broken, names: Names) -> list[Scaffold]:
    """The linear scaffolds between the breaks, or the one scaffold if there is no break."""
    groups: list[list[Piece | Spacer]] = [[]]
    for part in parts:
        if part is None:
            groups.append([])
        else:
            groups[-1].append(part)
    circular = scaffold.circular and len(groups) == 1
    repaired = [repair_gaps(Scaffold(scaffold.name, tuple(group), circular)) for group in groups]
    kept = [fragment for fragment in repaired if fragment.parts]
    if len(kept) == 1:
        return kept
    return [fragment._replace(name=names.numbered(f"{scaffold.name}_")) for fragment in kept]


def _cut(piece: Piece, points: Collection[int]) -> Broken:
    bounds = [piece.start, *sorted(p for p in points if piece.start < p < piece.end), piece.end]
    parts: list[Piece | None] = []
    for start, end in pairwise(bounds):
        parts += [None, piece._replace(start=start, end=end)]
    return parts[1:] if piece.strand == "+" else parts[:0:-1]

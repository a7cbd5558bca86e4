"""Judge scaffolds against the finished genome, by our measures and those of the papers."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import mode
from typing import NamedTuple

import numpy as np

from treecat_lib.align.matcher import Matcher
from treecat_lib.arrays import Array, group_starts, merge_intervals
from treecat_lib.io.results import MOST_CANDIDATES
from treecat_lib.model.ends import LONGEST_SKIP, End, Join, Oriented, Strand
from treecat_lib.model.genome import Genome
from treecat_lib.model.graph import AdjacencyGraph
from treecat_lib.model.matches import Matches, Target
from treecat_lib.model.scaffolds import Piece, Scaffold
from treecat_lib.scaffolding.paths import layout_joins

# Shorter contigs are passed over when joins are counted.
SCORED_LENGTH = 1_000
# Blocks belong to one place while they put the contig's start within this distance.
PLACE_TOLERANCE = 2_000
# A place must cover this share of the contig.
LEAST_COVERED = 0.7
# Another place that covers this share of what the best one does makes the contig a repeat.
RIVAL_SHARE = 0.9
# Neighbours may overlap by this much.
LONGEST_OVERLAP = 1_000


class Place(NamedTuple):
    """Bases [start, end) of a replicon. `end` lies beyond its length across the origin."""

    replicon: str
    replicon_length: int
    start: int
    end: int
    strand: Strand


class Truth:
    """The true order of the contigs that are long enough and have one place."""

    def __init__(
        self,
        places: dict[str, list[Place]],
        min_length: int = SCORED_LENGTH,
        linear: Collection[str] = (),
    ) -> None:
        """Replicons are circles, except those named in `linear`."""
        self.all_places = places
        self.places = {
            contig: found[0]
            for contig, found in places.items()
            if len(found) == 1 and found[0].end - found[0].start >= min_length
        }
        rings = defaultdict(list)
        for contig, place in sorted(self.places.items(), key=lambda item: item[1]):
            rings[place.replicon].append(Oriented(contig, place.strand))
        self.rings: list[list[Oriented]] = list(rings.values())
        self.joins = {
            a.join_to(b)
            for replicon, ring in rings.items()
            for a, b in pairwise(ring if replicon in linear else [*ring, ring[0]])
        }

    @property
    def possible(self) -> int:
        """The joins of a perfect result, whose scaffolds are open."""
        return len(self.places) - len(self.rings)

    def gap(self, join: Join) -> int | None:
        """The bases between two ends, or None if they do not face each other nearby."""
        gaps = (
            _gap(join.a, one, join.b, other)
            for one in self.all_places.get(join.a.contig, ())
            for other in self.all_places.get(join.b.contig, ())
        )
        return min((gap for gap in gaps if gap is not None), default=None)

    def is_misjoin(self, join: Join) -> bool:
        return join not in self.joins and self.gap(join) is None


def locate_contigs(draft: Genome, finished: Genome) -> dict[str, list[Place]]:
    """The best place of each contig that has one, and any that are about as good."""
    return places_from(draft, Matcher(draft).match(finished))


def places_from(draft: Genome, matches: Matches) -> dict[str, list[Place]]:
    if not len(matches.blocks):
        return {}
    located = {}
    for blocks in np.split(matches.blocks, group_starts(matches.blocks["contig"])[1:]):
        number = int(blocks["contig"][0])
        length = int(draft.lengths[number])
        found = sorted(_places(blocks, length, matches.targets), reverse=True)
        best = found[0][0]
        if best >= LEAST_COVERED * length:
            located[draft.names[number]] = [p for size, p in found if size >= RIVAL_SHARE * best]
    return located


def _places(
    blocks: Array, length: int, targets: tuple[Target, ...]
) -> Iterator[tuple[float, Place]]:
    """Each place that the blocks give their contig, with the bases that they cover there."""
    forward = blocks["strand"] > 0
    ring = np.array([target.length for target in targets])[blocks["target"]]
    start = (
        blocks["target_start"] - np.where(forward, blocks["start"], length - blocks["end"])
    ) % ring
    lane = 2 * blocks["target"] + forward
    order = np.lexsort((start, lane))
    tolerance = min(PLACE_TOLERANCE, length // 4) + length // 20
    apart = (np.diff(lane[order]) != 0) | (np.diff(start[order]) > tolerance)
    for rows in np.split(order, np.flatnonzero(apart) + 1):
        own = blocks.take(rows)
        starts, ends = merge_intervals(own["start"], own["end"])
        heaviest = rows[own["matching"].argmax()]
        target, at = targets[blocks["target"][heaviest]], int(start[heaviest])
        strand: Strand = "+" if forward[heaviest] else "-"
        yield (
            float((ends - starts).sum()),
            Place(target.name, target.length, at, at + length, strand),
        )


def _gap(end: End, place: Place, other_end: End, other: Place) -> int | None:
    onward = (end.side == "R") == (place.strand == "+")
    entered_onward = (other_end.side == "L") == (other.strand == "+")
    if place.replicon != other.replicon or onward != entered_onward:
        return None
    gap = other.start - place.end if onward else place.start - other.end
    gap = (gap + LONGEST_OVERLAP) % place.replicon_length - LONGEST_OVERLAP
    return gap if gap <= LONGEST_SKIP else None


class JoinCounts(NamedTuple):
    """A misjoin is a wrong join that is more than a short skip in the right direction."""

    possible: int
    correct: int
    wrong: int
    misjoins: int

    @property
    def precision(self) -> float:
        return self.correct / max(self.correct + self.wrong, 1)

    @property
    def recall(self) -> float:
        return self.correct / max(self.possible, 1)

    @property
    def f1(self) -> float:
        return 2 * self.correct / max(self.correct + self.wrong + self.possible, 1)


def scored_joins(scaffolds: Iterable[Scaffold], truth: Truth) -> list[Join]:
    """The joins among contigs with a known place."""
    return [a.join_to(b) for row in scored_rows(scaffolds, truth) for a, b in pairwise(row)]


def scored_rows(scaffolds: Iterable[Scaffold], truth: Truth) -> list[list[Oriented]]:
    """Each scaffold's contigs with a known place. A cut contig is where its largest piece is."""
    rows = [[p for p in scaffold.pieces if p.contig in truth.places] for scaffold in scaffolds]
    largest: dict[str, Piece] = {}
    for piece in (piece for row in rows for piece in row):
        if piece.contig not in largest or piece.length > largest[piece.contig].length:
            largest[piece.contig] = piece
    return [[p.oriented for p in row if largest[p.contig] is p] for row in rows]


def count_joins(joins: Iterable[Join], truth: Truth) -> JoinCounts:
    made = list(joins)
    correct = sum(join in truth.joins for join in made)
    return JoinCounts(
        truth.possible, correct, len(made) - correct, sum(map(truth.is_misjoin, made))
    )


class Positives(NamedTuple):
    """As Husemann and Stoye count. A circle of n contigs has n connections."""

    connections: int
    true_positives: int
    false_positives: int

    @property
    def tpr(self) -> float | None:
        return _share(self.true_positives, self.connections)

    @property
    def ppv(self) -> float | None:
        return _share(self.true_positives, self.true_positives + self.false_positives)


class Adjacencies(NamedTuple):
    """`accuracy` is that of Zhao et al.; the other two are those of Dias et al."""

    correct_adjacencies: int
    accuracy: float | None
    coverage: float | None


def order_positives(scaffolds: Sequence[Scaffold], truth: Truth) -> Positives:
    """A scaffold that is marked as circular also claims the join from its end to its start."""
    return _positives(_made_joins(scaffolds, truth), truth)


def layout_positives(graph: AdjacencyGraph, truth: Truth, by_ends: bool = True) -> Positives:
    """As in the paper, the layout graph is made of the contigs that have a true place.

    Without `by_ends`, two contigs that are neighbours count whichever of their ends are joined.
    """
    among = (c for c in graph.candidates if all(end.contig in truth.places for end in c.join))
    shown = {c.join for c in layout_joins(replace(graph, candidates=tuple(among)))}
    return _positives(set(filter(_is_connection, shown)), truth, by_ends)


def adjacencies(
    scaffolds: Sequence[Scaffold], truth: Truth, lengths: Mapping[str, int]
) -> Adjacencies:
    """Both papers read the order of a replicon as one circle, its scaffolds side by side.

    Each right end covers half of its contig.
    """
    side_by_side: dict[str, list[Oriented]] = defaultdict(list)
    for row in filter(None, scored_rows(scaffolds, truth)):
        side_by_side[mode(truth.places[contig].replicon for contig, _ in row)] += row
    right = _joins((row, True) for row in side_by_side.values()) & truth.joins
    covered = sum(lengths[end.contig] for join in right for end in join) / 2
    joinable = {end.contig for join in _connections(truth) for end in join}
    return Adjacencies(
        len(right),
        _share(len(right), len(_connections(truth))),
        _share(covered, sum(lengths[contig] for contig in joinable)),
    )


def four_best_success(
    graph: AdjacencyGraph, scaffolds: Sequence[Scaffold], truth: Truth
) -> float | None:
    """Of Zhao et al.: the share of gaps whose true join is among the four best at either end.

    An end's join in the scaffolds is its first. Contigs with no true place are passed over.
    """
    made = {end: [join] for join in _made_joins(scaffolds, truth) for end in join}

    def best_at(end: End) -> list[Join]:
        others = (
            c.join for c in graph.candidates_at(end) if c.join.partner(end).contig in truth.places
        )
        return list(dict.fromkeys([*made.get(end, ()), *others]))[:MOST_CANDIDATES]

    wanted = _connections(truth)
    return _share(sum(any(join in best_at(end) for end in join) for join in wanted), len(wanted))


def _made_joins(scaffolds: Sequence[Scaffold], truth: Truth) -> set[Join]:
    return _joins(zip(scored_rows(scaffolds, truth), (s.circular for s in scaffolds), strict=True))


def _joins(rows: Iterable[tuple[list[Oriented], bool]]) -> set[Join]:
    """Of rows of contigs, each with whether it is closed."""
    joins = (a.join_to(b) for row, ring in rows for a, b in pairwise(row + row[:1] * ring))
    return set(filter(_is_connection, joins))


def _is_connection(join: Join) -> bool:
    return join.a.contig != join.b.contig


def _connections(truth: Truth) -> set[Join]:
    return set(filter(_is_connection, truth.joins))


def _positives(joins: Collection[Join], truth: Truth, by_ends: bool = True) -> Positives:
    made, true = (
        {join if by_ends else (join.a.contig, join.b.contig) for join in some}
        for some in (joins, _connections(truth))
    )
    return Positives(len(true), len(made & true), len(made - true))


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None

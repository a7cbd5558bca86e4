"""The pheromone trail-based genetic algorithm (Zhao, Zhao, Li and Bryant 2008).

Each reference ranks every contig's neighbours by the distances of their matches, and the ranks
of all references make the fitness matrix (`fitness`). A genetic algorithm searches for the
shortest round trip through that matrix (`evolution`), and the contigs are then turned so that
the right ends meet (`tour`).
"""

import time
from bisect import bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, product
from random import Random
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array, expand_ranges, group_starts
from treecat_lib.errors import InputError
from treecat_lib.methods import Method, published
from treecat_lib.methods.published import leading_ends, overhangs
from treecat_lib.methods.scoring_input import OrderedContigs, ScoringInput
from treecat_lib.model.ends import End, Join
from treecat_lib.model.evidence import Evidence, Numbering, Vote
from treecat_lib.model.graph import AdjacencyGraph, Candidate
from treecat_lib.model.matches import Matches
from treecat_lib.model.scaffolds import Choice
from treecat_lib.model.settings import Settings
from treecat_lib.scaffolding.candidates import CandidateMaker
from treecat_lib.scaffolding.paths import trace_paths

SHORTEST_MATCH = 200
# Of two matches that share more than this of the shorter one, the worse is removed.
MOST_OVERLAP = 0.2
DISTANCES_AVERAGED = 5
# The paper's distances presume matches of about a gene. Longer ones are cut to this length.
PIECE_LENGTH = 1_000

# The fitness of the best and of the worst individual; ranks in between are spaced evenly.
BEST_FITNESS, WORST_FITNESS = 1.2, 0.8
MUTATION_CHANCE = 0.1

SHORTEST_CONTIG = 3_500
# The matrix and the search grow with the square of the number of contigs.
MOST_CONTIGS = 2_000

# Equation 1.
NEAR, FAR = 8_000, 15_000
LAST_RESORTS, LAST_RESORT = 2, 10
UNRELATED = 20
# Equation 2.
ONE_REFERENCE_PENALTY = 4

# A stop of the trip, by its two free ends: one contig, or several that the user has joined.
Stop = tuple[End, End]

# The best fitness that the paper has. Read links may raise a weight further.
_SHORTEST_STEP = 1


class Distances(NamedTuple):
    """From each of several contigs to one other. The ends are those of the nearest two matches."""

    average: Array
    end: Array
    other_end: Array
    gap: Array


def revised_matches(blocks: Array) -> Array:
    """Without short matches, and without those that overlap a better one in the reference."""
    blocks = blocks.compress(blocks["target_end"] - blocks["target_start"] >= SHORTEST_MATCH)
    blocks = blocks.take(np.lexsort((blocks["target_start"], blocks["target"])))
    rows = blocks[["target", "target_start", "target_end", "matching"]].tolist()
    kept = np.ones(len(rows), bool)
    for i, (target, start, end, matching) in enumerate(rows):
        for j in range(i + 1, len(rows)):
            other_target, other_start, other_end, other_matching = rows[j]
            if other_target != target or other_start >= end:
                break
            shorter = min(end - start, other_end - other_start)
            if min(end, other_end) - other_start > MOST_OVERLAP * shorter:
                kept[j if other_matching <= matching else i] = False
    return blocks.compress(kept)


def weighted_average(values: Array, starts: Array) -> Array:
    """Of each group of values, with weights inverse to the distance from the group's mean.

    A value that equals the mean has all the weight.
    """
    sizes = np.diff(np.append(starts, len(values)))
    means = np.add.reduceat(values, starts) / sizes
    weights = 1 / np.maximum(np.abs(values - np.repeat(means, sizes)), 1e-9)
    averages: Array = np.add.reduceat(values * weights, starts) / np.add.reduceat(weights, starts)
    return averages.round(3)


def contig_distances(blocks: Array, lengths: Array, rings: Array) -> Iterator[Distances]:
    """For each contig, the distances to it from all that match the same reference sequence."""
    pieces = _outer_pieces(blocks)
    leading, (before, after) = leading_ends(pieces), overhangs(pieces, lengths)
    for contig in np.flatnonzero(np.bincount(pieces["contig"])):
        own = pieces["contig"] == contig
        source, nearest, distance, onward = _nearest_pieces(pieces, own, rings)
        ranked = np.lexsort((distance, pieces["contig"][source]))
        starts = group_starts(pieces["contig"][source][ranked])
        sizes = np.minimum(np.diff(np.append(starts, len(ranked))), DISTANCES_AVERAGED)
        smallest = np.maximum(distance[ranked[expand_ranges(starts, sizes)[1]]], 0)
        best = ranked[starts]
        one, other, onward = source[best], nearest[best], onward[best]
        unmatched = np.where(onward, after[one] + before[other], before[one] + after[other])
        yield Distances(
            weighted_average(smallest, np.cumsum(sizes) - sizes),
            leading[one] ^ onward,
            leading[other] ^ ~onward,
            distance[best] - unmatched,
        )


def _outer_pieces(blocks: Array) -> Array:
    """Matches cut into equal pieces, sorted along the reference.

    Only the outermost pieces of a match can give one of the smallest distances.
    """
    span = blocks["target_end"] - blocks["target_start"]
    count = -(-span // PIECE_LENGTH)
    kept = np.minimum(count, 2 * DISTANCES_AVERAGED)
    match, number = expand_ranges(np.zeros(len(blocks), np.int64), kept)
    number += np.where(number >= DISTANCES_AVERAGED, (count - kept)[match], 0)
    whole, pieces = blocks.take(match), blocks.take(match)
    count, span, forward = count[match], span[match], whole["strand"] > 0
    in_contig = np.where(forward, number, count - 1 - number)
    for step, field in enumerate(("start", "end")):
        pieces[f"target_{field}"] = whole["target_start"] + span * (number + step) // count
        own_span = whole["end"] - whole["start"]
        pieces[field] = whole["start"] + own_span * (in_contig + step) // count
    return pieces.take(np.lexsort((pieces["target_start"], pieces["target"])))


def _nearest_pieces(pieces: Array, own: Array, rings: Array) -> tuple[Array, Array, Array, Array]:
    """Each other piece, the nearest `own` piece, their distance, and whether that lies ahead."""
    target, owned = pieces["target"], np.flatnonzero(own)
    first = np.searchsorted(target[owned], target)
    count = np.searchsorted(target[owned], target, "right") - first
    source = np.flatnonzero(~own & (count > 0))
    first, count, ring = first[source], count[source], rings[target[source]]
    passed = np.searchsorted(owned, source) - first
    ahead, behind = owned[first + passed % count], owned[first + (passed - 1) % count]
    # Beyond the last piece the way leads round the circle, or nowhere.
    turn = np.where(ring > 0, ring, np.iinfo(np.int64).max // 2)
    start, end = pieces["target_start"], pieces["target_end"]
    to_ahead = start[ahead] - end[source] + turn * (passed == count)
    to_behind = start[source] - end[behind] + turn * (passed == 0)
    onward = to_ahead <= to_behind
    return source, np.where(onward, ahead, behind), np.minimum(to_ahead, to_behind), onward


class Individual(NamedTuple):
    length: float
    # Begins at 0 and goes towards its smaller neighbour, so that equal trips are equal.
    trip: tuple[int, ...]


def shortest_trip(
    distances: Array, settings: Settings, run: int = 0, began: float | None = None
) -> tuple[tuple[int, ...], bool]:
    """The best trip found, and whether all iterations fitted into the time limit."""
    if len(distances) <= 3:
        return tuple(range(len(distances))), True
    deadline = (began or time.monotonic()) + settings.time_limit
    evolution = _Evolution(distances, settings, settings.pga_seed + run)
    for _ in range(settings.pga_iterations):
        if time.monotonic() > deadline:
            return evolution.population[0].trip, False
        evolution.breed()
    return evolution.population[0].trip, True


class _Trails:
    """Pheromone as in the MAX-MIN ant system, in shares of the most that a step can hold."""

    def __init__(self, size: int, persistence: float) -> None:
        self._persistence, self._least = persistence, 1 / (2 * size)
        # Every step starts at the top and fades alike; `_extra` is what deposits have added.
        self._background = 1.0
        self._extra = np.zeros((size, size))
        self._marked = np.zeros(0, np.int64)

    def leaving(self, contig: int) -> Array:
        levels: Array = np.maximum(self._extra[contig] + self._background, self._least)
        return levels

    def update(self, best: tuple[int, ...]) -> None:
        size, extra, trip = len(best), self._extra.reshape(-1), np.array(best)
        steps = np.concatenate([trip * size + np.roll(trip, turn) for turn in (1, -1)])
        self._marked = np.concatenate((self._marked, steps[extra[steps] == 0]))
        self._background *= self._persistence
        extra[self._marked] *= self._persistence
        extra[steps] += 1 - self._persistence
        faded = extra[self._marked] < self._least * (1 - self._persistence)
        extra[self._marked[faded]] = 0
        self._marked = self._marked[~faded]


class _Evolution:
    def __init__(self, distances: Array, settings: Settings, seed: int) -> None:
        self._distances, self._size = distances, len(distances)
        self._rows = [memoryview(row) for row in np.ascontiguousarray(distances, float)]
        self._appeal = (distances.min() / distances) ** settings.pga_beta
        self._greed = settings.pga_q0
        # Of all its draws, only `random` is the same in every version of Python.
        self._random = Random(seed).random
        self._trails = _Trails(self._size, settings.pga_rho)
        count = settings.pga_population
        self.population = sorted(self._individual(self._greedy_trip()) for _ in range(count))
        self._wheel = list(accumulate(np.linspace(BEST_FITNESS, WORST_FITNESS, count).tolist()))

    def breed(self) -> None:
        """One generation: a new offspring takes the place of the worst individual."""
        trip = self._crossover(self._parent(), self._parent())
        if self._random() < MUTATION_CHANCE:
            trip = self._mutated(trip)
        offspring = self._individual(trip)
        if offspring not in self.population:
            insort(self.population, offspring)
            self.population.pop()
        self._trails.update(self.population[0].trip)

    def _below(self, limit: int) -> int:
        return int(self._random() * limit)

    def _parent(self) -> tuple[int, ...]:
        return self.population[bisect_right(self._wheel, self._random() * self._wheel[-1])].trip

    def _individual(self, trip: list[int]) -> Individual:
        at = trip.index(0)
        rest = trip[at + 1 :] + trip[:at]
        stops = np.array([0, *(rest if rest[0] < rest[-1] else rest[::-1]), 0])
        length = round(float(self._distances[stops[:-1], stops[1:]].sum()), 6)
        return Individual(length, tuple(stops[:-1].tolist()))

    def _greedy_trip(self) -> list[int]:
        trip, barred = [self._below(self._size)], np.zeros(self._size)
        while len(trip) < self._size:
            barred[trip[-1]] = np.inf
            trip.append(int((self._distances[trip[-1]] + barred).argmin()))
        return trip

    def _crossover(self, *parents: tuple[int, ...]) -> list[int]:
        """Go to the nearest neighbour in a parent; where all are used, follow the trails."""
        beside = np.empty((self._size, 2 * len(parents)), np.int64)
        for number, parent in enumerate(map(np.array, parents)):
            beside[parent, 2 * number] = np.roll(parent, 1)
            beside[parent, 2 * number + 1] = np.roll(parent, -1)
        neighbours, free = beside.tolist(), bytearray([1]) * self._size
        here = self._below(self._size)
        trip = [here]
        for _ in range(self._size - 1):
            free[here], row, nearest = 0, self._rows[here], -1
            for other in neighbours[here]:
                if free[other] and (nearest < 0 or row[other] < row[nearest]):
                    nearest = other
            here = nearest if nearest >= 0 else self._follow_trails(here, free)
            trip.append(here)
        return trip

    def _follow_trails(self, here: int, free: bytearray) -> int:
        """The pseudo-random-proportional rule of the ant colony system."""
        options = np.flatnonzero(np.frombuffer(free, bool))
        appeal = (self._trails.leaving(here) * self._appeal[here])[options]
        if self._random() < self._greed:
            return int(options[appeal.argmax()])
        wheel = np.cumsum(appeal)
        return int(options[np.searchsorted(wheel, self._random() * wheel[-1])])

    def _mutated(self, trip: list[int]) -> list[int]:
        """Three steps are exchanged: a random stretch moves, and half of the time is reversed."""
        a, b, c = sorted(self._below(self._size + 1) for _ in range(3))
        stretch = trip[a:b] if self._random() < 0.5 else trip[a:b][::-1]
        return trip[:a] + trip[b:c] + stretch + trip[c:]


def score(scoring: ScoringInput) -> Evidence:
    scoring = published.with_backbone(scoring, SHORTEST_CONTIG)
    if (ordered := sum(contig.backbone for contig in scoring.contigs)) > MOST_CONTIGS:
        raise InputError(
            scoring.draft.source,
            f"the method pga orders up to {MOST_CONTIGS:,} contigs, and there are {ordered:,}",
            "raise --min-contig-length, or choose another method",
        )
    contigs = OrderedContigs(scoring)
    return scoring.evidence([vote for found in scoring.matches for vote in _votes(contigs, found)])


def weigh(evidence: Evidence) -> list[Candidate]:
    """The fitness belongs to a pair of contigs. The ends that most support it get it in full."""
    of_pair: dict[tuple[str, str], list[float]] = defaultdict(list)
    support: dict[tuple[str, str], dict[Join, float]] = defaultdict(lambda: defaultdict(float))
    for _, join, vote_score, *_ in evidence.votes:
        of_pair[join.a.contig, join.b.contig].append(UNRELATED - vote_score)
        support[join.a.contig, join.b.contig][join] += vote_score
    maker, candidates = CandidateMaker(evidence), []
    for pair, joins in support.items():
        weight = UNRELATED - combined_fitness(of_pair[pair], len(evidence.references))
        most = max(joins.values())
        if weight > 0 and most > 0:
            candidates += [
                maker.make(join, published.significant(weight * share / most))
                for join, share in joins.items()
            ]
    return candidates


def fitness_of(contig: Array, distance: Array) -> Array:
    """Equation 1, for distances that are sorted by the contig they lead from, and then by size."""
    starts = group_starts(contig)
    first = np.repeat(starts, np.diff(np.append(starts, len(contig))))
    rank = np.arange(len(contig)) - first + 1
    last_resort = (distance[first] > NEAR) & (rank <= LAST_RESORTS)
    beyond = np.where(last_resort, LAST_RESORT, UNRELATED)
    return np.where(distance <= FAR, np.minimum(rank, UNRELATED), beyond)


def combined_fitness(related: Sequence[float], references: int) -> float:
    """Equation 2, from the values below `UNRELATED`. The penalty grows with the share missing."""
    missing = (references - len(related)) / max(references - 1, 1)
    return sum(related) / len(related) + ONE_REFERENCE_PENALTY * missing


def _votes(contigs: OrderedContigs, matches: Matches) -> list[Vote]:
    """A pair's fitness is the mean of what each of the two contigs gives the other."""
    blocks = revised_matches(contigs.blocks(matches.unique))
    rings = matches.rings
    columns = list(contig_distances(blocks, contigs.numbering.lengths, rings))
    if not columns:
        return []
    found = Distances(*map(np.concatenate, zip(*columns, strict=True)))
    ranked = np.lexsort((found.average, found.end // 2))
    fitness = fitness_of(found.end[ranked] // 2, found.average[ranked])
    related = fitness < UNRELATED
    rows = np.array([fitness, found.end[ranked], found.other_end[ranked], found.gap[ranked]]).T
    votes: dict[frozenset[int], Vote] = {}
    for value, end, other_end, gap in sorted(rows[related].tolist()):
        unvoted = Vote(matches.reference, contigs.join(end, other_end), 0.0, gap)
        pair = frozenset((end // 2, other_end // 2))
        vote = votes.get(pair, unvoted)
        votes[pair] = vote._replace(score=vote.score + (UNRELATED - value) / 2)
    return list(votes.values())


def order(graph: AdjacencyGraph, settings: Settings) -> Choice:
    forced = published.forced_joins(graph)
    wanted = {end.contig for join in graph.candidate for end in join}
    ends = [end for end in Numbering(graph.contigs).ends if end.contig in wanted]
    paths = [path for path in trace_paths(forced, ends) if not path.closed]
    stops = [(path.contigs[0].entry, path.contigs[-1].exit) for path in paths]
    stop_at = {end: number for number, stop in enumerate(stops) for end in stop}
    weights = {c.join: c.weight for c in graph.candidates if stop_at.keys() >= set(c.join)}
    distances = np.full((len(stops), len(stops)), float(UNRELATED))
    for (a, b), weight in weights.items():
        i, j = stop_at[a], stop_at[b]
        step = min(distances[i, j], max(UNRELATED - weight, _SHORTEST_STEP))
        distances[i, j] = distances[j, i] = step
    runs = list(_runs(distances, settings))
    made = [best_orientation([stops[number] for number in trip], weights) for trip, _ in runs]
    best = min(range(len(runs)), key=lambda run: _trip_length(distances, runs[run][0]))
    times = Counter(join for joins in made for join in {*forced, *joins})
    recurrence = tuple((join, round(n / len(runs), 4)) for join, n in sorted(times.items()))
    return Choice(
        frozenset([*forced, *made[best]]),
        None if runs[-1][1] else False,
        recurrence if settings.pga_runs > 1 else (),
    )


def _runs(distances: Array, settings: Settings) -> Iterator[tuple[tuple[int, ...], bool]]:
    """Each with the next seed. They share the time limit, and the one that it ends is the last."""
    began = time.monotonic()
    for run in range(settings.pga_runs):
        trip, finished = shortest_trip(distances, settings, run, began)
        yield trip, finished
        if not finished:
            return


def _trip_length(distances: Array, trip: tuple[int, ...]) -> float:
    return round(sum(distances[step] for step in pairwise(trip + trip[:1])), 6)


def best_orientation(ring: Sequence[Stop], weights: dict[Join, float]) -> list[Join]:
    """Turn the stops so that the joins weigh most. A step without evidence is no join."""
    if len(ring) < 2:
        return []
    # For each way to enter the first stop and leave the latest: the weight, and the joins.
    best: dict[Stop, tuple[float, tuple[Join, ...]]] = dict.fromkeys(
        (ring[0], ring[0][::-1]), (0.0, ())
    )
    for stop in ring[1:]:
        reached: dict[Stop, tuple[float, tuple[Join, ...]]] = {}
        for (start, left), (entry, exit) in product(best, (stop, stop[::-1])):
            way = _extended(best[start, left], Join.between(left, entry), weights)
            if (start, exit) not in reached or way[0] > reached[start, exit][0]:
                reached[start, exit] = way
        best = reached
    closed = (_extended(way, Join.between(*ends), weights) for ends, way in best.items())
    return list(max(closed, key=lambda way: way[0])[1])


def _extended(
    way: tuple[float, tuple[Join, ...]], join: Join, weights: dict[Join, float]
) -> tuple[float, tuple[Join, ...]]:
    weight = weights.get(join, 0)
    return (way[0] + weight, (*way[1], join)) if weight > 0 else way


METHOD = Method(score, weigh, order, gives_probabilities=False, lists_candidates=True)

"""The pheromone trail-based genetic algorithm."""

from itertools import pairwise, permutations, product
from random import Random

import numpy as np
import pytest
from helpers import CONTIGS, REFERENCES, join, joins_in, read_table
from synteny import draft_of, matches_of, random_graph, scaffold, weights_in

from treecat_lib.errors import InputError
from treecat_lib.methods import pga as fitness
from treecat_lib.methods.pga import (
    best_orientation,
    contig_distances,
    revised_matches,
    shortest_trip,
    weighted_average,
)
from treecat_lib.model.ends import End, Join
from treecat_lib.model.settings import Settings

DRAFT = draft_of(a=50_000, b=40_000, c=4_000, d=3_000)


def length_of(trip, distances):
    return sum(distances[a, b] for a, b in pairwise([*trip, trip[0]]))


def random_distances(size, seed):
    upper = np.triu(np.random.default_rng(seed).integers(1, 21, (size, size)), 1)
    return (upper + upper.T + 20 * np.eye(size)).astype(float)


def test_short_matches_and_the_worse_of_two_that_overlap_are_removed():
    rows = [
        ("a", 0, 2_000, 0, 1),
        ("b", 0, 1_000, 1_799, 1),  # overlaps a by just over a fifth
        ("c", 0, 1_000, 10_000, 1),
        ("d", 0, 900, 10_820, 1),  # overlaps c by a fifth
        ("b", 5_000, 5_199, 20_000, 1),
    ]
    assert revised_matches(matches_of(DRAFT, rows).blocks)["contig"].tolist() == [0, 2, 3]


def test_the_weighted_average_favours_values_near_the_mean():
    # The mean of the first group is 4, so its weights are 1/3, 1/2 and 1/5.
    averages = weighted_average(np.array([1, 2, 9, 7, 1, 2, 3]), np.array([0, 3, 4]))
    expected = (1 / 3 + 2 / 2 + 9 / 5) / (1 / 3 + 1 / 2 + 1 / 5)
    assert averages.tolist() == pytest.approx([expected, 7, 2], abs=1e-3)


@pytest.mark.parametrize(("seed", "ring"), list(product(range(4), [0, 60_000])))
def test_distances_are_those_of_the_papers_definition(seed, ring):
    random = Random(seed)
    places = random.sample(range(0, 60_000, 1_000), 30)
    rows = [(random.choice("abcd"), 0, random.randint(200, 900), at, 1) for at in places]

    def between(one, other):
        first, second = sorted((one, other), key=lambda row: row[3])
        around = first[3] + ring - second[3] - second[2] if ring else np.inf
        return min(second[3] - first[3] - first[2], around)

    columns = contig_distances(matches_of(DRAFT, rows).blocks, DRAFT.lengths, np.array([ring]))
    for j, column in zip("abcd", columns, strict=True):
        for i, found in zip("abcd".replace(j, ""), column.average, strict=True):
            nearest = [min(between(m, n) for n in rows if n[0] == j) for m in rows if m[0] == i]
            assert found == weighted_average(np.sort(nearest)[:5], np.array([0]))[0]


def test_equation_1():
    contig = np.array([0, 0, 0, 0, 1, 1, 1, 2, 2, 2])
    distance = np.array([1, 8, 15, 16, 20, 30, 40, 9, 20, 30]) * 1_000
    assert fitness.fitness_of(contig, distance).tolist() == [1, 2, 3, 20, 10, 10, 20, 1, 10, 20]


@pytest.mark.parametrize(
    ("related", "references", "combined"),
    [([3], 1, 3), ([1, 4], 2, 2.5), ([3], 2, 7), ([1, 3], 3, 4), ([3], 5, 7)],
)
def test_equation_2(related, references, combined):
    assert fitness.combined_fitness(related, references) == combined


def test_long_matches_join_and_short_contigs_are_left_out():
    rows = [
        ("a", 0, 50_000, 0, 1),
        ("d", 0, 3_000, 50_000, 1),
        ("b", 0, 40_000, 53_000, -1),
        ("c", 0, 4_000, 93_500, 1),
    ]
    _, graph, joins = scaffold("pga", DRAFT, matches_of(DRAFT, rows), pga_iterations=50)
    assert joins >= {join("a:R b:R"), join("b:L c:L")}
    assert not graph.contig["d"].backbone
    assert graph.candidate[join("b:L c:L")][1:3] == (19, None)
    assert graph.candidate[join("b:L c:L")].gap[:3] == ("estimated", 500, "1 reference")


@pytest.mark.parametrize("seed", range(4))
def test_small_instances_reach_the_exact_optimum(seed):
    size = 5 + seed
    distances = random_distances(size, seed)
    trip, finished = shortest_trip(distances, Settings())
    best = min(length_of((0, *rest), distances) for rest in permutations(range(1, size)))
    assert finished
    assert sorted(trip) == list(range(size))
    assert length_of(trip, distances) == best


def test_the_search_improves_on_its_start_and_follows_its_seed():
    distances = random_distances(40, 1)
    start, end, again, other = (
        shortest_trip(distances, Settings(pga_iterations=iterations, pga_seed=seed))[0]
        for iterations, seed in ((1, 1), (500, 1), (500, 1), (500, 2))
    )
    assert length_of(end, distances) < length_of(start, distances)
    assert end == again != other


def test_the_time_limit_ends_the_search():
    trip, finished = shortest_trip(random_distances(9, 1), Settings(time_limit=1e-9))
    assert (len(trip), finished) == (9, False)


@pytest.mark.parametrize("seed", range(10))
def test_the_orientation_is_the_best_for_the_order(seed):
    graph = random_graph("pga", 2 + seed % 5, seed)
    weights, ring = weights_in(graph), [(End(c, "L"), End(c, "R")) for c in graph.contig]
    best = max(
        sum(weights.get(Join.between(a[1], b[0]), 0) for a, b in pairwise([*row, row[0]]))
        for row in product(*((stop, stop[::-1]) for stop in ring))
    )
    assert sum(map(weights.get, best_orientation(ring, weights))) == best


def test_too_many_contigs_are_refused(monkeypatch):
    monkeypatch.setattr(fitness, "MOST_CONTIGS", 2)
    with pytest.raises(InputError, match="up to 2 contigs, and there are 3"):
        scaffold("pga", DRAFT, matches_of(DRAFT, [("a", 0, 50_000, 0, 1)]))


def test_the_extended_form_lists_the_chosen_join_and_up_to_three_more(treecat, tmp_path):
    inputs = "--contigs", CONTIGS, "--references", *REFERENCES, "--min-contig-length", 500
    treecat("run", *inputs, "--outdir", tmp_path, "--method", "pga", "--no-report")
    rows = read_table(tmp_path / "candidates.tsv")
    chosen = [row for row in rows if row["chosen"] == "yes"]
    listed = {join("{contig_a}:{end_a} {contig_b}:{end_b}".format_map(row)) for row in chosen}
    assert listed >= joins_in(tmp_path)
    assert {row["rank"] for row in chosen} == {"1"}
    assert {row["rank"] for row in rows} == {"1", "2", "3", "4"}


def test_recurrence_is_the_share_of_single_runs_that_make_a_join():
    graph, short = random_graph("pga", 30, 1), {"pga_iterations": 3, "pga_population": 2}
    single = [fitness.order(graph, Settings(pga_seed=seed, **short)) for seed in range(5, 9)]
    together = fitness.order(graph, Settings(pga_seed=5, pga_runs=4, **short))
    shares = {j: sum(j in run.joins for run in single) / 4 for run in single for j in run.joins}
    assert dict(together.recurrence) == shares
    assert len(set(shares.values())) > 1
    assert together.joins in [run.joins for run in single]
    assert not single[0].recurrence

"""The method of Husemann and Stoye."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from helpers import join
from synteny import best_layout, draft_of, matches_of, random_graph, scaffold, weights_in

from treecat_lib.methods import treecat
from treecat_lib.model.matches import Target
from treecat_lib.model.settings import Settings
from treecat_lib.phylogeny import star

DRAFT = draft_of(a=5_000, b=4_000, c=3_000)


def equation_1(d, tree_distance):
    return 0.9 * NormalDist(0, tree_distance * 10_000).pdf(d) + 0.1 * NormalDist(2000, 1000).pdf(d)


def weights(*matches, **distances):
    return weights_in(scaffold("treecat", DRAFT, *matches, tree=star(distances))[1])


@pytest.mark.parametrize("distance", [-3_000, 0, 500, 2_000, 7_000])
def test_the_score_is_equation_1(distance):
    found = treecat.distance_score(np.array([distance]), 0.3, Settings())
    assert found[0] == pytest.approx(equation_1(distance, 0.3))


def test_projections_reach_beyond_their_matches_and_all_pairs_of_matches_add_up():
    # Projected, a ends at 15,000 by one match and at 15,100 by the other. b begins at 15,500.
    rows = [
        ("a", 0, 1_000, 10_000, 1),
        ("a", 2_000, 2_500, 12_100, 1),
        ("b", 1_000, 3_000, 16_500, -1),
    ]
    expected = (equation_1(500, 0.2) * 990 + equation_1(400, 0.2) * 490) * 1_990
    found = weights(matches_of(DRAFT, rows), near=0.2)
    assert found == {join("a:R b:R"): pytest.approx(expected, rel=1e-5)}


def test_projections_that_begin_together_are_as_far_as_minus_the_shorter_match():
    rows = [("a", 0, 1_000, 10_000, 1), ("b", 2_000, 2_600, 12_000, 1)]
    (weight,) = weights(matches_of(DRAFT, rows), near=0.2).values()
    assert weight == pytest.approx(equation_1(-600, 0.2) * 990 * 590, rel=1e-5)


@pytest.mark.parametrize(("near", "far", "winner"), [(0.1, 0.4, "b"), (0.4, 0.1, "c")])
def test_the_nearer_reference_wins_a_conflict(near, far, winner):
    both = [
        matches_of(DRAFT, [("a", 0, 5_000, 0, 1), (other, 0, 3_000, 5_000, 1)], label=label)
        for label, other in (("near", "b"), ("far", "c"))
    ]
    joins = scaffold("treecat", DRAFT, *both, tree=star({"near": near, "far": far}))[2]
    assert joins == {join(f"a:R {winner}:L")}


def test_references_add_up():
    rows = [("a", 0, 5_000, 0, 1), ("b", 0, 4_000, 5_000, 1)]
    one, other = matches_of(DRAFT, rows), matches_of(DRAFT, rows, label="far")
    (total,) = weights(one, other, near=0.1, far=0.3).values()
    assert total == pytest.approx(
        (equation_1(0, 0.1) + equation_1(0, 0.3)) * 4_990 * 3_990, rel=1e-5
    )


def test_a_tree_distance_of_zero_still_joins_overlapping_contigs():
    found = weights(matches_of(DRAFT, [("a", 0, 5_000, 0, 1), ("b", 0, 4_000, 4_923, 1)]), near=0.0)
    assert 0 < found[join("a:R b:L")] < math.inf


@pytest.mark.parametrize("circular", [True, False])
def test_only_a_circle_joins_across_its_origin(circular):
    rows = [("a", 0, 5_000, 95_000, 1), ("b", 0, 4_000, 100, 1)]
    found = weights(matches_of(DRAFT, rows, [Target("ref", 100_000, circular)]), near=0.1)
    assert (join("a:R b:L") in found) == circular


@pytest.mark.parametrize(("repeated", "is_repeat"), [(2_900, True), (2_800, False)])
def test_a_repeat_has_95_percent_of_itself_twice_in_a_reference(repeated, is_repeat):
    rows = [
        ("a", 0, 5_000, 0, 1),
        ("c", 0, 3_000, 5_000, 1, 0, 1),
        ("c", 0, repeated, 50_000, 1, 0, 1),
    ]
    _, graph, joins = scaffold("treecat", DRAFT, matches_of(DRAFT, rows))
    assert graph.contig["c"].repeat == is_repeat
    assert join("a:R c:L") in joins


@pytest.mark.parametrize("seed", range(12))
def test_the_tour_is_the_heaviest(seed):
    graph = random_graph("treecat", 3 + seed % 3, seed)
    choice = treecat.order(graph, Settings())
    assert choice.proven_optimal
    assert sum(map(weights_in(graph).get, choice.joins)) == best_layout(graph, closed=True)

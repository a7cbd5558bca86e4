"""Neighbour joining, and the weights that a tree gives."""

import numpy as np
import pytest

from treecat_lib.model.tree import DRAFT_LEAF, Branch, Tree
from treecat_lib.phylogeny import TreeWeights, neighbour_joining
from treecat_lib.simulate import Recipe, random_tree


def matrix_of(tree, names):
    return np.array([[tree.distances_from(a)[b] for b in names] for a in names])


@pytest.mark.parametrize("references", [1, 2, 3, 12])
def test_neighbour_joining_recovers_additive_distances(references):
    tree = random_tree(Recipe(references=references), np.random.default_rng(references))
    names = sorted(tree.leaves)
    distances = matrix_of(tree, names)
    assert matrix_of(neighbour_joining(names, distances), names) == pytest.approx(
        distances, abs=1e-5
    )


@pytest.mark.parametrize("seed", range(5))
def test_weights_are_the_currents_of_the_resistor_network(seed):
    tree = random_tree(Recipe(references=6), np.random.default_rng(seed))
    labels = sorted(set(tree.leaves) - {DRAFT_LEAF})
    between = matrix_of(tree, [DRAFT_LEAF, *labels])
    shared_path = (between[0, 1:, None] + between[0, 1:] - between[1:, 1:]) / 2
    currents = np.linalg.solve(shared_path, np.ones(len(labels)))
    assert TreeWeights(tree, labels).overall == pytest.approx(currents / currents.sum(), abs=2e-3)


def clade_and_loner(copies):
    clade = [Branch(3, 0.0, f"copy{n}") for n in range(copies)]
    nodes = Branch(-1, 0), Branch(0, 0.1, DRAFT_LEAF), Branch(0, 0.1, "loner"), Branch(0, 0.1)
    return TreeWeights(Tree((*nodes, *clade)), ["loner", *(leaf.name for leaf in clade)])


def test_ten_copies_of_a_strain_count_as_one():
    weights = clade_and_loner(10)
    assert weights.overall[0] == pytest.approx(0.5, abs=0.01)
    loner, *clade = weights.independence()
    assert [loner, sum(clade)] == pytest.approx(clade_and_loner(1).independence(), abs=0.01)


def test_copies_of_a_genome_change_no_distance_between_the_others():
    noisy = np.random.default_rng(1).uniform(0.1, 0.2, (5, 5))
    distances = (noisy + noisy.T) * (1 - np.eye(5))
    rows = [0, 1, 2, 3, *[4] * 9]
    once = neighbour_joining("abcde", distances).distances_from("a")
    copied = neighbour_joining("abcdefghijklm", distances[np.ix_(rows, rows)]).distances_from("a")
    assert {name: copied[name] for name in once} == pytest.approx(once, abs=1e-5)


def test_references_with_no_say_pass_their_weight_on():
    informed = np.array([[True, False, False], [True, True, False], [False, True, False]])
    expected = [[0.5, 0, 0], [0.5, 0.5, 0], [0, 0.5, 0]]
    assert clade_and_loner(2).among(informed) == pytest.approx(np.array(expected), abs=0.01)

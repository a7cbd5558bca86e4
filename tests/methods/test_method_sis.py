"""Scaffolds from inversion signatures."""

import shutil
from itertools import pairwise
from random import Random

import pytest
from helpers import CONTIGS, REFERENCES, join, write_fasta
from synteny import draft_of, matches_of, scaffold

from benchmarks.sis_program import align, compare
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.ends import Oriented
from treecat_lib.model.matches import Target

PAPER_EXAMPLE = [
    [-23, -22, 19, 20],
    [-15, -14, 12, 13, -11],
    [34, 35],
    [36, 37, 38, 39, 40],
    [-3, -2, -1],
    [5, 6, 7, 8],
    [31, 32, 33, -30, -29],
    [-28, -27, 26, -25, -24, 4],
    [21, -18, -17, -16, 9, 10],
]


def sis(contigs, sizes=None, circular=False):
    """Blocks are 100 bp; `sizes` says how many of them each reference sequence has."""
    sizes = sizes or [sum(map(len, contigs))]
    best_matches = [(target, 100 * n) for target, size in enumerate(sizes) for n in range(size)]
    draft = draft_of(**{f"c{n}": 100 * len(blocks) for n, blocks in enumerate(contigs, 1)})
    rows = [
        (f"c{n}", 100 * at, 100 * at + 100, place, 1 if block > 0 else -1, target)
        for n, blocks in enumerate(contigs, 1)
        for at, block in enumerate(blocks)
        for target, place in [best_matches[abs(block) - 1]]
    ]
    targets = [Target(f"ref{n}", 100 * size, circular) for n, size in enumerate(sizes)]
    return scaffold("sis", draft, matches_of(draft, rows, targets))[2]


def joins_of(*signed):
    row = [Oriented(f"c{abs(n)}", "+" if n > 0 else "-") for n in signed]
    return {a.join_to(b) for a, b in pairwise(row)}


def inverted(blocks, *inversions):
    blocks = list(blocks)
    for i, j in inversions:
        blocks[i - 1 : j] = [-block for block in reversed(blocks[i - 1 : j])]
    return blocks


@pytest.mark.parametrize("circular", [False, True])
def test_the_papers_example(circular):
    # The paper prints -C1, but its text and its permutation have contig 1 forward.
    assert sis(PAPER_EXAMPLE, circular=circular) == joins_of(-5, 1, 9, -2, -6, -8, -7, 3, 4)


@pytest.mark.parametrize(
    "inversions",
    [
        pytest.param([(3, 6), (4, 5), (2, 7)], id="symmetric, Figure 2"),
        pytest.param([(1, 7), (3, 6), (5, 5)], id="nested, Figure 3"),
        pytest.param([(8, 8), (1, 2), (4, 6), (5, 5)], id="safe, Figure 4"),
        pytest.param([(1, 5), (1, 4), (2, 3), (7, 7), (3, 7)], id="generic, Figure 5"),
    ],
)
def test_any_one_cut_of_the_papers_figures_is_mended(inversions):
    genome = inverted(range(1, 11), *((i + 1, j + 1) for i, j in inversions))
    for cut in range(1, len(genome)):
        assert sis([genome[:cut], genome[cut:]]) == joins_of(1, 2)


@pytest.mark.parametrize("seed", range(20))
def test_safe_inversions_are_undone_if_one_signature_of_each_pair_is_in_a_contig(seed):
    random, genome, borders, uncut = Random(seed), list(range(1, 61)), set(), set()
    while len(uncut) < 6:
        i = random.randint(2, 55)
        j = random.randint(i, min(i + 20, 59))
        if all(b == a + 1 for a, b in pairwise(genome[i - 2 : j + 1])):
            genome = inverted(genome, (i, j))
            borders |= {i - 1, j}
            uncut.add(random.choice([i - 1, j]))
    cuts = sorted((borders | set(random.sample(range(1, 60), 5))) - uncut)
    contigs = [genome[a:b] for a, b in pairwise([0, *cuts, 60])]
    assert sis(contigs) == joins_of(*range(1, len(contigs) + 1))


def test_the_sequences_of_a_reference_stay_apart():
    contigs = [[1, 2], [-4, -3, 5], [6, 7], [8], [9, 10]]
    assert sis(contigs, sizes=[5, 5]) == joins_of(1, 2) | joins_of(3, 4, 5)


def test_the_nearest_reference_is_used_and_named(caplog):
    draft = draft_of(a=2_000, b=1_000, c=900)
    near = matches_of(draft, [("a", 0, 1_950, 0, 1), ("b", 0, 1_000, 2_300, 1)])
    far = matches_of(draft, [("a", 0, 500, 0, 1), ("c", 0, 500, 2_000, 1)], label="far")
    with caplog.at_level("INFO", "treecat_lib"):
        _, graph, joins = scaffold("sis", draft, far, near)
    assert joins == {join("a:R b:L")}
    assert graph.candidates[0].gap.size == 300
    assert 'uses the nearest: "near"' in caplog.text


@pytest.mark.skipif(not all(map(shutil.which, ["sis.py", "nucmer"])), reason="needs scaffoldsis")
def test_the_joins_are_those_of_the_published_program(tmp_path):
    draft = read_genome(CONTIGS)
    contigs = write_fasta(tmp_path / "contigs.fasta", draft.records)
    reference = write_fasta(tmp_path / "reference.fasta", read_genome(REFERENCES[0]).records[:1])
    theirs, shared, opened, *others = compare(draft, align("nucmer", reference, contigs), reference)
    assert theirs == shared + opened > 10
    assert opened <= 1
    assert others == [0, 0]

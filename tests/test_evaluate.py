"""The measures of `evaluate`."""

from dataclasses import replace

import pytest
from helpers import CONTIGS, DATA, FINISHED, REFERENCES, join, random_bases, write_fasta
from synteny import random_graph

from treecat_lib.evaluate import (
    Place,
    Truth,
    adjacencies,
    four_best_success,
    layout_positives,
    order_positives,
)
from treecat_lib.model.genome import Record
from treecat_lib.model.graph import Candidate, Gap
from treecat_lib.model.scaffolds import Piece, Scaffold


def truth_of(*signed, linear=()):
    places = {
        f"c{abs(n)}": [Place("ring", 10**6, at * 20_000, at * 20_000 + 5_000, "+-"[n < 0])]
        for at, n in enumerate(signed)
    }
    return Truth(places, linear=linear)


def scaffold_of(*signed, circular=False):
    return Scaffold(
        "s", tuple(Piece(f"c{abs(n)}", 0, 5_000, "+-"[n < 0]) for n in signed), circular
    )


def lengths(count):
    return {f"c{n}": 1_000 * n for n in range(1, count + 1)}


def test_the_example_of_the_sis_paper():
    truth = truth_of(-5, 1, 9, -2, -6, -8, -3, 7, 4)
    found = adjacencies([scaffold_of(-5, 1, 9, -2, -6, -8, -7, 3, 4)], truth, lengths(9))
    # Contigs 3 and 7 have one right end between them, as have 8 and 4 on their other sides.
    assert found == (7, 7 / 9, (45 - (8 + 7 + 3 + 4) / 2) / 45)


def test_the_example_of_the_pga_paper():
    truth = truth_of(1, 2, 3, 4, 5, linear={"ring"})
    assert adjacencies([scaffold_of(1, 2, -4, -3, 5)], truth, lengths(5)).accuracy == 0.5


@pytest.mark.parametrize(("circular", "expected"), [(False, (4, 1, 2)), (True, (4, 2, 2))])
def test_positives_of_an_order(circular, expected):
    found = order_positives([scaffold_of(1, 2, -3, 4, circular=circular)], truth_of(1, 2, 3, 4))
    assert found == expected
    assert (found.tpr, found.ppv) == (expected[1] / 4, expected[1] / (expected[1] + 2))


def test_no_join_has_no_ppv():
    assert order_positives([scaffold_of(1), scaffold_of(2)], truth_of(1, 2)).ppv is None


def test_a_layout_graph_counts_alternatives_but_not_contigs_without_a_place():
    ranked = ["c0:R c1:R", "c1:R c2:L", "c1:R c3:L", "c2:L c3:L", "c2:R c3:R"]
    gap = Gap("unknown", None, "")
    candidates = tuple(Candidate(join(text), 9 - n, None, gap) for n, text in enumerate(ranked))
    graph = replace(random_graph("treecat", 4, 0), candidates=candidates)
    assert layout_positives(graph, truth_of(1, 2, 3)) == (3, 1, 2)
    assert layout_positives(graph, truth_of(1, 2, 3), by_ends=False) == (3, 3, 0)


@pytest.fixture
def evaluate(treecat):
    def call(*flags):
        table = treecat("evaluate", "--contigs", CONTIGS, "--finished", FINISHED, *flags).out
        return dict(line.split("\t") for line in table.splitlines())

    return call


def test_the_true_order_is_perfect_by_every_measure(evaluate, example):
    found = evaluate("--agp", DATA / "truth.agp", "--graph", example / "graph.graphml")
    assert {found[name] for name in ("f1", "ppv", "accuracy", "coverage")} == {"1.0"}
    assert found["correct_adjacencies"] == found["connections"] == found["layout_connections"]
    assert float(found["layout_tpr"]) > 0.8


def test_the_least_length_sets_what_is_scored(evaluate):
    few, many = (evaluate("--agp", DATA / "truth.agp", "--min-contig-length", n) for n in (5000, 1))
    assert 0 < int(few["possible"]) < int(many["possible"])


def test_fills_are_passed_over(evaluate, tmp_path):
    agp = tmp_path / "filled.agp"
    agp.write_text((DATA / "truth.agp").read_text() + "extra\t1\t50\t1\tW\tfill_1\t1\t50\t+\n")
    fills = write_fasta(tmp_path / "fills.fasta", [Record("fill_1", random_bases(50, 1))])
    assert evaluate("--agp", agp, "--fills", fills) == evaluate("--agp", DATA / "truth.agp")


def test_what_does_not_belong_together_is_refused(refused, example, tmp_path):
    noise = write_fasta(tmp_path / "noise.fasta", [Record("x", random_bases(20_000, 1))])
    command = "evaluate", "--contigs", CONTIGS, "--finished"
    for other in (noise, REFERENCES[0]):
        assert "not the draft's genome" in refused(*command, other, "--agp", DATA / "truth.agp")
    assert "give --agp, --graph or both" in refused(*command, FINISHED)
    judged = "--finished", FINISHED, "--graph", example / "graph.graphml"
    assert "this graph is not of" in refused("evaluate", "--contigs", noise, *judged)


def test_scaffolds_lie_side_by_side_as_in_the_sis_paper():
    halves = [scaffold_of(1, 2), scaffold_of(3, 4)]
    assert adjacencies(halves, truth_of(1, 2, 3, 4), lengths(4)) == (4, 1.0, 1.0)
    halves[1] = scaffold_of(-4, -3)
    assert adjacencies(halves, truth_of(1, 2, 3, 4), lengths(4)).correct_adjacencies == 2


def test_a_true_join_succeeds_among_the_four_best_at_either_end():
    truth = truth_of(1, 2, 3, 4, 5, linear={"ring"})
    rivals = [f"{end} c{n}:{side}" for end in ("c1:R", "c2:L") for n in (4, 5) for side in "LR"]
    gap = Gap("unknown", None, "")

    def success(ranked, *scaffolds):
        candidates = tuple(Candidate(join(text), 1, None, gap) for text in ranked)
        graph = replace(random_graph("pga", 6, 0), candidates=candidates)
        return four_best_success(graph, scaffolds, truth)

    assert success([*rivals, "c1:R c2:L"]) == 0
    assert success([*rivals[1:], "c1:R c2:L"]) == 0.25
    assert success([*rivals, "c1:R c2:L"], scaffold_of(1, 2, 3)) == 0.5

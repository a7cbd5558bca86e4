"""The optimal syntenic layout."""

import networkx
import pytest
from helpers import CONTIGS, FINISHED, join, joins_in, random_bases, read_table, write_fasta
from synteny import best_layout, draft_of, matches_of, random_graph, scaffold, weights_in

from treecat_lib.finishing.sequences import check_pieces
from treecat_lib.io.agp import read_agp
from treecat_lib.io.sequences import read_genome
from treecat_lib.methods import oslay
from treecat_lib.model.genome import Record, reverse_complement
from treecat_lib.model.matches import Target
from treecat_lib.model.settings import Settings
from treecat_lib.steps.order import order

DRAFT = draft_of(a=30_000, b=20_000, c=10_000)
A = ("a", 0, 30_000, 100_000, 1)


def weights(rows, **options):
    return weights_in(scaffold("oslay", DRAFT, matches_of(DRAFT, rows), **options)[1])


def test_an_extension_weighs_its_two_matches_less_their_height_difference():
    # b's match stops 500 bp short of its end, so its connector is at 130,700.
    assert weights([A, ("b", 0, 19_500, 131_200, -1)]) == {join("a:R b:R"): 30_000 + 19_500 - 700}


def test_matches_along_a_diagonal_are_summarised():
    rows = [A, ("b", 0, 1_000, 130_000, 1), ("b", 4_000, 7_000, 134_100, 1)]
    assert weights(rows, oslay_end_distance=100) == {join("a:R b:L"): 34_000}
    assert weights(rows, oslay_end_distance=100, oslay_match_gap=2_000) == {join("a:R b:L"): 31_000}


def test_connectors_must_be_at_about_the_same_height():
    rows = [A, ("b", 0, 20_000, 142_000, 1)]
    assert not weights(rows)
    assert weights(rows, oslay_height_difference=12_000) == {join("a:R b:L"): 38_000}


def test_figure_3a_an_insert_at_a_contig_end_can_be_trimmed():
    rows = [A, ("b", 12_000, 20_000, 130_000, 1)]
    assert not weights(rows)
    assert weights(rows, oslay_trim_ends=True) == {join("a:R b:L"): 38_000}


def test_figure_3b_a_short_misleading_match_can_be_ignored():
    rows = [A, ("b", 0, 300, 130_000, 1), ("b", 300, 20_000, 500_000, 1)]
    assert join("a:R b:L") in weights(rows)
    assert not weights(rows, oslay_min_match=500)


def test_repeats_set_connectors_only_on_request():
    rows = [A, ("b", 0, 1_000, 130_000, 1, 0, 1)]
    assert not weights(rows)
    assert join("a:R b:L") in weights(rows, oslay_keep_repeats=True)


def test_an_end_to_end_match_is_not_informative():
    rows = [("a", 25_000, 30_000, 0, 1), ("b", 0, 5_000, 0, 1)]
    matches = matches_of(DRAFT, rows, [Target("short", 5_000, False)])
    assert not scaffold("oslay", DRAFT, matches)[2]


@pytest.mark.parametrize("seed", range(12))
def test_the_matching_is_the_heaviest_and_the_layout_half_the_best_or_more(seed):
    graph = random_graph("oslay", 3 + seed % 3, seed, density=0.3)
    weights = weights_in(graph)

    def heaviest(joins):
        if not joins:
            return 0
        apart = [other for other in joins[1:] if not set(other) & set(joins[0])]
        return max(heaviest(joins[1:]), weights[joins[0]] + heaviest(apart))

    choice = oslay.order(graph, Settings())
    assert sum(map(weights.get, choice.joins)) == heaviest(list(weights))
    laid_out = sum(made.candidate.weight for made in order(graph, Settings()).joins)
    best = best_layout(graph, closed=False)
    assert laid_out == best if choice.proven_optimal else best / 2 <= laid_out <= best


def test_a_large_matching_weighs_what_the_blossom_algorithm_finds():
    graph = random_graph("oslay", 60, seed=1, density=0.04)
    weights, other = weights_in(graph), networkx.Graph()
    other.add_weighted_edges_from((*join, weight) for join, weight in weights.items())
    expected = sum(other.edges[edge]["weight"] for edge in networkx.max_weight_matching(other))
    assert sum(map(weights.get, oslay.order(graph, Settings()).joins)) == expected


def test_a_draft_reference_is_laid_out_too(treecat, tmp_path):
    bases = random_bases(84_000, 1)
    draft = [Record(f"c{at}", bases[at : at + 20_000]) for at in range(10_000, 60_000, 21_000)]
    pieces = [Record(f"contig_{n}", bases[n * 21_000 : n * 21_000 + 20_700]) for n in range(4)]
    pieces[2] = pieces[2]._replace(bases=reverse_complement(pieces[2].bases))
    reference = write_fasta(tmp_path / "other.fasta", pieces)
    inputs = "--contigs", write_fasta(tmp_path / "c.fasta", draft), "--references", reference
    treecat("run", *inputs, "--outdir", tmp_path, "--method", "oslay", "--no-report")
    assert len(joins_in(tmp_path)) == 2
    (layout,) = read_agp(tmp_path / "reference.agp")
    check_pieces([layout], read_genome(reference), "reference.agp")
    assert [(p.contig[-1], p.strand) for p in layout.pieces] == list(
        zip("0123", "++-+", strict=True)
    )
    assert [part.length for part in layout.parts[1::2]] == [300] * 3

    treecat("match", *inputs, "--output", tmp_path / "m.paf")
    outputs = "--output", tmp_path / "e.json", "--reference-agp", tmp_path / "step.agp"
    treecat("score", *inputs[:2], "--matches", tmp_path / "m.paf", "--method", "oslay", *outputs)
    assert (tmp_path / "step.agp").read_bytes() == (tmp_path / "reference.agp").read_bytes()


def test_the_table_of_positions_points_at_each_contigs_bases(treecat, tmp_path):
    inputs = "--contigs", CONTIGS, "--references", FINISHED, "--outdir", tmp_path
    treecat("run", *inputs, "--method", "oslay", "--no-report")
    draft, finished = read_genome(CONTIGS), read_genome(FINISHED)
    rows = read_table(tmp_path / "positions.tsv")
    assert sorted(row["contig"] for row in rows) == sorted(draft.names)
    placed = [row for row in rows if row["start"]]
    assert len(placed) >= 15
    for row in placed:
        own = row["contig"], int(row["contig_start"]) - 1, int(row["contig_end"]), row["strand"]
        there = row["reference_sequence"], int(row["start"]) - 1, int(row["end"]), "+"
        assert draft.stretch(*own) == finished.stretch(*there)

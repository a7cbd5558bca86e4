"""`treecat primers`."""

import sys

import pytest
from Bio.SeqUtils.MeltingTemp import Tm_NN
from helpers import CONTIGS, FINISHED, genome, random_bases, read_table, write_fasta

from benchmarks.primers import product_sizes
from treecat_lib.finishing.primers import DraftIndex
from treecat_lib.io.agp import format_agp
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Record, reverse_complement
from treecat_lib.model.scaffolds import Piece, Scaffold, Spacer

LEFT, RIGHT, SMALL = random_bases(8_000, 1), random_bases(8_000, 2), random_bases(1_200, 3)


def gap(length, estimated=True):
    return Spacer(length, estimated, ("align_genus",))


def whole(name, bases, strand="+"):
    return Piece(name, 0, len(bases), strand)


@pytest.fixture
def design(treecat, tmp_path):
    def call(sequences, parts, *flags, circular=False):
        contigs = write_fasta(tmp_path / "contigs.fa", map(Record, sequences, sequences.values()))
        agp, table = tmp_path / "scaffolds.agp", tmp_path / "primers.tsv"
        agp.write_text(format_agp([Scaffold("s", tuple(parts), circular)]))
        treecat("primers", "--contigs", contigs, "--agp", agp, "--output", table, *flags)
        return read_table(table)

    return call


def products(row, finished):
    return list(product_sizes(finished, [row["forward"].encode(), row["reverse"].encode()]))


def test_each_junction_of_the_example_gives_one_product(example, treecat, tmp_path):
    table = tmp_path / "primers.tsv"
    treecat("primers", "--contigs", CONTIGS, "--agp", example / "scaffolds.agp", "--output", table)
    rows, finished = read_table(table), read_genome(FINISHED)

    def ends(rows):
        return [[row[c] for c in ("contig_a", "end_a", "contig_b", "end_b")] for row in rows]

    assert ends(r for r in rows if r["kind"] != "closing") == ends(
        read_table(example / "joins.tsv")
    )
    assert [row["scaffold"] for row in rows if row["kind"] == "closing"] == [
        "scaffold_1",
        "scaffold_2",
    ]
    assert [len(products(row, finished)) for row in rows] == [1] * len(rows)
    for row in rows:
        melts_at = Tm_NN(row["forward"], dnac1=25, dnac2=25, Na=50, Mg=1.5, dNTPs=0.6)
        assert float(row["forward_tm"]) == pytest.approx(melts_at, abs=1.5)


@pytest.mark.parametrize("strands", ["++", "+-", "-+", "--"])
def test_the_size_and_the_sites_are_right_on_either_strand(design, strands):
    sequences = {
        name: bases if strand == "+" else reverse_complement(bases)
        for name, bases, strand in zip("ab", (LEFT, RIGHT), strands, strict=True)
    }
    [row] = design(
        sequences, [whole("a", LEFT, strands[0]), gap(1_200), whole("b", RIGHT, strands[1])]
    )
    assert products(row, genome(x=LEFT + SMALL + RIGHT)) == [int(row["product_size"])]
    assert (row["kind"], row["size_is"]) == ("gap", "estimated")
    for primer in ("forward", "reverse"):
        name, span = row[f"{primer}_site"][:-3].split(":")
        start, end = map(int, span.split("-"))
        bases = genome(**sequences).stretch(name, start - 1, end, row[f"{primer}_site"][-2])
        assert bases.decode() == row[primer]


def test_overlaps_and_fills_get_rows_with_exact_sizes(design, tmp_path):
    sequences = {"a": LEFT[:4_000], "b": LEFT[3_800:], "c": RIGHT}
    fills = write_fasta(tmp_path / "fills.fa", [Record("fill_1", SMALL)])
    parts = [Piece("a", 0, 4_000, "+"), Piece("b", 200, 4_200, "+"), whole("fill_1", SMALL)]
    rows = design(sequences, [*parts, whole("c", RIGHT)], "--fills", fills)
    assert [(r["contig_a"], r["contig_b"], r["kind"], r["size_is"]) for r in rows] == [
        ("a", "b", "overlap", "exact"),
        ("b", "c", "filled", "exact"),
    ]
    for row in rows:
        assert products(row, genome(x=LEFT + SMALL + RIGHT)) == [int(row["product_size"])]


def test_a_small_contig_in_a_gap_is_spanned_by_one_pair(design):
    parts = [whole("a", LEFT), gap(10), whole("r", SMALL), gap(100, False), whole("b", RIGHT)]
    one, other = design({"a": LEFT, "r": SMALL, "b": RIGHT}, parts)
    assert (one["forward"], one["reverse"]) == (other["forward"], other["reverse"])
    assert (one["forward_site"][0], one["reverse_site"][0]) == ("a", "b")
    assert (one["note"], one["size_is"]) == ("the product spans all of r", "minimum")


def test_primers_keep_out_of_a_diverged_repeat_and_of_n(design):
    copy = bytearray(SMALL)
    copy[::25] = b"A" * len(copy[::25])
    sequences = {"a": LEFT + SMALL, "b": b"N" * 900 + RIGHT, "c": reverse_complement(bytes(copy))}
    [row] = design(sequences, [whole("a", sequences["a"]), gap(10), whole("b", sequences["b"])])
    assert row["forward"].encode() in LEFT
    assert reverse_complement(row["reverse"].encode()) in RIGHT


def test_a_circle_of_one_contig_gets_a_pair_that_faces_outwards(design):
    [row] = design({"p": SMALL}, [whole("p", SMALL)], circular=True)
    assert (row["end_a"], row["end_b"], row["kind"]) == ("R", "L", "closing")
    assert products(row, genome(p=SMALL)) == [int(row["product_size"])]


@pytest.mark.parametrize(
    ("second", "width", "reason"),
    [
        (RIGHT, 20_000, "the gap of 20,000 bp is too long"),
        (LEFT[:3_000], 10, "no unique sequence near b:L"),
        (RIGHT.translate(bytes.maketrans(b"GC", b"AT"))[:400], 10, "no good pair"),
    ],
    ids=["long", "repeat", "no GC"],
)
def test_a_row_without_a_pair_says_why(design, second, width, reason):
    [row] = design({"a": LEFT, "b": second}, [whole("a", LEFT), gap(width), whole("b", second)])
    assert row["forward"] == row["reverse"] == ""
    assert reason in row["note"]


def test_the_alternative_of_a_doubtful_join_gets_a_pair_that_decides_it(design, tmp_path):
    joins = tmp_path / "joins.tsv"
    joins.write_text(
        "contig_a\tend_a\tcontig_b\tend_b\tprobability\talternative\n"
        "a\tR\tb\tL\t0.6\ta:R to c:R\na\tR\tb\tL\t0.99\ta:R to c:L\n"
    )
    parts = [whole("a", LEFT), gap(10), whole("b", RIGHT)]
    made, other = design({"a": LEFT, "b": RIGHT, "c": SMALL}, parts, "--joins", joins)
    assert (other["kind"], other["note"][:22]) == ("alternative", "instead of a:R to b:L;")
    truth = genome(x=LEFT + reverse_complement(SMALL), y=RIGHT)
    assert (products(made, truth), products(other, truth)) == ([], [int(other["product_size"])])


def test_binding_sites_allow_mismatches_but_not_at_the_3_prime_end():
    primer = LEFT[100:122]

    def changed(*positions):
        return bytes(
            reverse_complement(primer[n : n + 1])[0] if n in positions else base
            for n, base in enumerate(primer)
        )

    for other, sites in ((changed(1, 5, 9), 2), (changed(1, 3, 5, 9), 1), (changed(20), 1)):
        for text in (other, reverse_complement(other)):
            assert DraftIndex(genome(a=LEFT, b=RIGHT + text + SMALL)).binding_sites(primer) == sites


def test_an_agp_without_joins_gives_an_empty_table(design):
    assert design({"a": LEFT}, [whole("a", LEFT)]) == []


def test_without_primer3_one_message_says_how_to_get_it(refused, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "primer3", None)
    flags = "--contigs", CONTIGS, "--agp", "unread", "--output", tmp_path / "primers.tsv"
    assert "pip install primer3-py" in refused("primers", *flags)

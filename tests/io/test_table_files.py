"""AGP, GFF3, BED and the table of joins, as they come."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from untidy import ANY_TABLE, mangled, reads_or_refuses

from treecat_lib.errors import InputError
from treecat_lib.io.agp import format_agp, read_agp
from treecat_lib.io.annotation import Move, format_moved, read_annotation
from treecat_lib.io.results import read_alternatives
from treecat_lib.model.scaffolds import Piece, Scaffold, Spacer

SCAFFOLDS = [
    Scaffold(
        "s1",
        (
            Piece("a", 0, 12_000, "-"),
            Spacer(50, True, ("align_genus", "paired-ends")),
            Piece("b,c", 77, 900, "+"),
            Spacer(100, False, (), "contig"),
            Piece('say"x"', 0, 5, "+"),
        ),
        circular=True,
    ),
    Scaffold("s2", (Piece("=d", 0, 300, "+"),)),
]
AGP = format_agp(SCAFFOLDS)
GFF = (
    "##gff-version 3\n##sequence-region a 1 900\n"
    "a\tp\tgene\t11\t100\t.\t+\t.\tID=g;Name=x y\n"
    "a\tp\tCDS\t11\t100\t.\t+\t0\tParent=g;Dbxref=A:1,B:2;transl_except=(pos:14..16%2Caa:Sec)\n"
    "##FASTA\n>a\nACGT\n"
)
BED = "track name=x\na\t10\t100\tmy gene\t0\t+\t20\t90\t0\t2\t10,20,\t0,70,\nb\t0\t5\n"
JOINS = (
    "contig_a\tend_a\tcontig_b\tend_b\tprobability\talternative\tscaffold\n"
    "'=a\tR\tb\tL\t0.6\tb:L to c:1:R\ts1\nb\tR\td\tL\t1.0\t\ts1\n"
)


def annotation(path):
    found = read_annotation(path)
    moved = [(feature, Move("s", 1_000, True)) for feature in found.features]
    lifted = format_moved(found, moved, [])
    return found.lengths, found.records, lifted if isinstance(lifted, str) else b"".join(lifted)


SAMPLES = {
    "agp": (read_agp, AGP),
    "gff": (annotation, GFF.partition("##FASTA")[0]),
    "bed": (annotation, BED),
    "joins": (read_alternatives, JOINS),
}


@pytest.fixture
def saved(tmp_path):
    def call(content):
        path = tmp_path / "table.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return call


@pytest.mark.parametrize("change", ANY_TABLE)
@pytest.mark.parametrize("kind", SAMPLES)
def test_any_way_of_saving_gives_the_same_content(saved, kind, change):
    reader, clean = SAMPLES[kind]
    assert reader(saved(ANY_TABLE[change](clean))) == reader(saved(clean))


@pytest.mark.parametrize(
    "content",
    [
        AGP,
        AGP.replace("\t12000\t-", "\t12,000\t'-"),
        AGP.replace("\t12000\t-", "\t12000.0\t\N{MINUS SIGN}"),
        AGP.replace("\t", "  "),
        AGP.replace("\tW\t", "\tw\t").replace("yes", "Yes"),
        AGP.replace("\t300\t+", "\t300\t?"),
        AGP.replace("s2\t1\t300\t1", "# a comment\ns2\t\t\t"),
        AGP.replace("contig\tno\tna", "clone\tno"),
        "object\tbeg\tend\tpart\ttype\tid\tbeg\tend\torientation\n" + AGP,
    ],
)
def test_an_edited_agp_means_the_same(saved, content):
    assert read_agp(saved(content)) == SCAFFOLDS


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("bed", BED.replace("my gene", "my_gene").replace("\t", " ")),
        ("joins", "My joins\n\n" + JOINS.replace("contig_a", "Contig A").replace("0.6", "0,6")),
    ],
)
def test_other_tables_may_be_edited_too(saved, kind, content):
    reader, clean = SAMPLES[kind]
    assert reader(saved(content)) == reader(saved(clean.replace("my gene", "my_gene")))


def test_moved_rows_count_as_they_stand_and_the_log_says_so(saved, caplog):
    lines = AGP.splitlines()
    lines[2], lines[4] = lines[4], lines[2]
    assert read_agp(saved("\n".join(lines)))[0].pieces[0].contig == "b,c"
    assert "not by their numbers" in caplog.text


@pytest.mark.parametrize(
    ("reader", "content", "cause"),
    [
        (read_agp, "##agp-version 2.1\n", "no AGP rows"),
        (read_agp, AGP.replace("\t12000\t-", "\t12000\tx"), "line 3 .*column 9"),
        (read_agp, AGP.replace("\t12000\t-", "\t12000"), "nine"),
        (read_agp, AGP.replace("\t12000\t-", "\t1.2E+04\t-"), "not a whole number"),
        (read_agp, AGP.replace("\t12000\t-", "\t12.000\t-"), "not a whole number"),
        (read_agp, AGP.replace("\ta\t1\t", "\ta\t0\t"), "count from 1"),
        (read_agp, AGP.replace("N\t50", "N\t0"), "a gap has 1 to"),
        (read_agp, AGP.replace("N\t50", "N\t99999999999"), "a gap has 1 to"),
        (read_agp, AGP.replace("N\t50", "X\t50"), "column 5"),
        (read_agp, AGP.replace("paired-ends", "hunch"), "terms from"),
        (read_agp, AGP + AGP.splitlines()[2], "stands apart"),
        (read_annotation, "##gff-version 3\n", "no features"),
        (read_annotation, ">a\nACGT\n", "sequence file"),
        (read_annotation, GFF.replace("\t11\t", "\t111\t"), "line 3 is not a GFF3"),
        (read_annotation, 'a\tp\tCDS\t1\t9\t.\t+\t0\tgene_id "g";', "GTF"),
        (read_annotation, "a\t9\t1\n", "line 1 is not a BED"),
        (read_alternatives, AGP, 'no column "contig_a"'),
        (read_alternatives, JOINS.replace("0.6", "high"), "line 2"),
    ],
)
def test_bad_tables_are_refused(saved, reader, content, cause):
    with pytest.raises(InputError, match=cause):
        reader(saved(content))


@pytest.mark.parametrize(("reader", "clean"), [*SAMPLES.values(), (annotation, GFF)])
@given(data=st.data())
def test_mangled_tables_are_read_or_refused(tmp_path_factory, reader, clean, data):
    path = tmp_path_factory.getbasetemp() / "mangled.txt"
    found = reads_or_refuses(reader, path, data.draw(mangled(clean.encode())))
    if found and reader is read_agp:
        assert all(part.length > 0 for scaffold in found for part in scaffold.parts)

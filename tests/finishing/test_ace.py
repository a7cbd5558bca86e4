"""Reordering an assembler's ACE file."""

import pytest
from Bio.Sequencing import Ace
from helpers import write_fasta

from treecat_lib.io.agp import format_agp
from treecat_lib.model.genome import Record
from treecat_lib.model.scaffolds import Piece, Scaffold, Spacer

ACE = """\
AS 2 3

CO Contig1 9 2 2 U
aAC*GGTTC

BQ
 10 20 30 40 50 60 70 80

AF r1 U -1
AF r2 C 4
BS 1 5 r1
BS 6 9 r2

RD r1 7 0 1
xxaAC*G

QA 3 6 3 7
DS\x20

RT{
r1 compression phrap 1 2 700101:000000
}

RD r2 6 0 0
*GGTTC

QA -1 -1 1 6
DS CHROMAT_FILE: r2 PHD_FILE: r2.phd.1 TIME: Thu Jan  1 00:00:00 1970

CO Contig2 4 1 1 U
TTGA

BQ
 10 20 30 40

AF r3 U 1
BS 1 4 r3

RD r3 4 0 0
TTGA

QA 1 4 1 4
DS CHROMAT_FILE: r3 PHD_FILE: r3.phd.1 TIME: Thu Jan  1 00:00:00 1970

CT{
Contig1 comment consed 2 3 700101:000000
CO is how this comment begins
}

"""
DRAFT = [Record("a", b"AACGGTTC"), Record("b", b"TTGA")]


@pytest.fixture
def arguments(tmp_path):
    def call(ace, first, second):
        gap = Spacer(10, True, ("pcr",))
        (tmp_path / "agp").write_text(format_agp([Scaffold("s", (first, gap, second))]))
        (tmp_path / "source-ace").write_text(ace)
        write_fasta(tmp_path / "contigs", DRAFT)
        names = "contigs", "agp", "source-ace", "ace"
        return ["export", *(word for name in names for word in (f"--{name}", tmp_path / name))]

    return call


def test_a_turned_contig_takes_its_reads_and_tags_along(treecat, arguments, tmp_path):
    treecat(*arguments(ACE, Piece("b", 0, 4, "+"), Piece("a", 0, 8, "-")))
    with (tmp_path / "ace").open() as file:
        first, contig = Ace.read(file).contigs
    assert (first.name, contig.sequence, contig.uorc) == ("Contig2", "GAACC*GTt", "C")
    assert contig.quality == list(range(80, 0, -10))
    assert [(af.coru, af.padded_start) for af in contig.af] == [("C", 5), ("U", 1)]
    assert [read.rd.sequence for read in contig.reads] == ["C*GTtxx", "GAACC*"]
    text = (tmp_path / "ace").read_text()
    for line in ("BS 1 4 r2\nBS 5 9 r1", "QA 2 5 1 5", "QA -1 -1 1 6", "phrap 6 7", "consed 7 8"):
        assert line in text

    treecat(*arguments(text, Piece("a", 0, 8, "+"), Piece("b", 0, 4, "+")))
    assert (tmp_path / "ace").read_text() == ACE


@pytest.mark.parametrize(
    ("ace", "cause"),
    [
        (">a\nACGT\n", "not ACE"),
        (ACE[:300], "fewer contigs or reads"),
        (ACE.replace("AF r2", "AF r9"), "damaged"),
        (ACE.replace("TT", "CC"), "none of its contigs"),
    ],
)
def test_a_bad_file_is_refused(refused, arguments, ace, cause):
    assert cause in refused(*arguments(ace, Piece("b", 0, 4, "+"), Piece("a", 0, 8, "-")))

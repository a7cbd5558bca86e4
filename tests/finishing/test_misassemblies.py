"""Chimeras and unmatched stretches, planted in random genomes."""

import re

import pytest
from helpers import genome, random_bases, write_fasta

from treecat_lib.align.matcher import Matcher
from treecat_lib.finishing.misassemblies import find_suspect_regions, format_suspects
from treecat_lib.methods.scoring_input import prepare_scoring
from treecat_lib.model.genome import Genome, Record, reverse_complement
from treecat_lib.model.settings import Settings

TRUE = random_bases(600_000, 1)
STRANGE = random_bases(15_000, 2)


def kb(start, end):
    return TRUE[start * 1000 : end * 1000]


def suspects(contigs, *references):
    draft = genome(**contigs)
    genomes = [
        genome(f"r{n}", **(bases if isinstance(bases, dict) else {"chromosome": bases}))
        for n, bases in enumerate(references or [TRUE])
    ]
    matches = [Matcher(draft).match(reference) for reference in genomes]
    return find_suspect_regions(
        draft, matches, prepare_scoring(draft, matches, None, Settings()).references
    )


@pytest.mark.parametrize(
    ("tail", "goes_on_at"), [(kb(300, 330), 300_000), (reverse_complement(kb(40, 70)), 70_000)]
)
def test_a_chimera_is_found_at_its_junction(tail, goes_on_at):
    (found,) = suspects({"good": kb(100, 200), "bad": kb(10, 30) + tail}).chimeras
    assert (found.contig, found.references) == ("bad", ("r0",))
    places = found.start, found.end, found.left.position, found.right.position
    assert places == pytest.approx((20_000, 20_000, 30_000, goes_on_at), abs=100)


@pytest.mark.parametrize(
    "contig",
    [
        pytest.param(kb(570, 600) + kb(0, 30), id="across the origin"),
        pytest.param(kb(0, 30) + kb(50, 80), id="a deletion"),
        pytest.param(kb(0, 30) + kb(300, 310) + kb(30, 60), id="an element from elsewhere"),
        pytest.param(
            kb(0, 30) + reverse_complement(kb(30, 40)) + kb(40, 70), id="a small inversion"
        ),
        pytest.param(kb(0, 30) + kb(300, 302), id="a mobile element at the end"),
    ],
)
def test_ordinary_differences_are_no_chimeras(contig):
    assert not suspects({"contig": contig}).chimeras


def test_one_reference_that_has_the_sides_together_clears_a_contig():
    inverted = kb(0, 100) + reverse_complement(kb(100, 400)) + kb(400, 600)
    contigs = {"contig": kb(70, 130)}
    assert suspects(contigs, inverted, inverted).chimeras[0].references == ("r0", "r1")
    assert not suspects(contigs, inverted, inverted, TRUE).chimeras


def test_the_end_of_a_draft_reference_s_contig_is_no_evidence():
    pieces = {"contig_1": kb(0, 100), "contig_2": kb(100, 600)}
    assert not suspects({"contig": kb(70, 130)}, pieces).chimeras
    assert suspects({"contig": kb(20, 50) + kb(300, 330)}, pieces).chimeras


def test_a_much_rearranged_reference_flags_only_what_leaves_loose_ends():
    blocks = [kb(start, start + 10) for start in range(0, 400, 10)]
    shuffled = b"".join(blocks[n * 17 % 40] for n in range(40)) + kb(400, 600)
    contigs = {"long": kb(0, 420), "fused": kb(420, 450) + kb(520, 550)}
    contigs |= {"between": kb(450, 520), "rest": kb(550, 600)}
    assert [found.contig for found in suspects(contigs, shuffled).chimeras] == ["fused"]


def test_unmatched_stretches_are_long_known_and_in_no_reference():
    contigs = {
        "island": kb(0, 30) + STRANGE + kb(30, 60),
        "gap": kb(100, 130) + b"N" * 20_000 + kb(150, 180),
        "short": kb(200, 230) + random_bases(5_000, 3),
    }
    (found,) = suspects(contigs).unmatched
    assert found.contig == "island"
    assert (found.start, found.end) == pytest.approx((30_000, 45_000), abs=100)
    assert found.gc == pytest.approx(0.5, abs=0.02)
    assert not suspects(contigs, TRUE, kb(0, 300) + STRANGE).unmatched


def test_without_a_matching_reference_nothing_is_suspect():
    assert not format_suspects(suspects({"contig": STRANGE}))


def test_a_run_flags_a_chimera_and_cuts_it_only_on_request(treecat, tmp_path):
    records = [Record("=bad", kb(10, 30) + kb(300, 330)), Record("new", kb(30, 200) + STRANGE)]
    contigs = write_fasta(tmp_path / "contigs.fa", records)
    reference = write_fasta(tmp_path / "r.fa", Genome("r", [Record("chr;1", TRUE)]).records)
    out = tmp_path / "out"
    treecat("run", "--contigs", contigs, "--references", reference, "--outdir", out)
    chimera, unmatched = (
        line.split("\t") for line in (out / "suspects.bed").read_text().splitlines()
    )
    assert (chimera[0], unmatched[0]) == ("=bad", "new")
    assert re.fullmatch(r"chimera_1;references=1;left=chr%3B1:\d+;right=chr%3B1:\d+", chimera[3])
    assert re.fullmatch(r"unmatched_1;gc=\d\d\.\d", unmatched[3])
    assert "1 possibly chimeric contig" in (out / "report.html").read_text()
    assert records[0].bases in (out / "scaffolds.fasta").read_bytes().replace(b"\n", b"")
    cut = ("--agp", out / "scaffolds.agp", "--cut", out / "suspects.bed")
    treecat("export", "--contigs", contigs, *cut, "--fasta", tmp_path / "cut.fa")
    assert records[0].bases not in (tmp_path / "cut.fa").read_bytes().replace(b"\n", b"")

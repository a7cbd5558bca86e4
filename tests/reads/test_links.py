"""`treecat links`, and what its table does to a run."""

import subprocess

import numpy as np
import pysam
import pytest
from helpers import CONTIGS, DATA, genome, join, joins_in, needs, random_bases, write_fasta
from simulated_reads import as_fastq, mate_pairs

from treecat_lib.io.links import read_links
from treecat_lib.io.sequences import read_genome

READS = DATA / "reads.fastq.gz"
PIECES = {
    name: random_bases(length, length)
    for name, length in zip("abcd", (90_000, 12_000, 80_000, 70_000), strict=True)
}
CIRCLE = b"".join(bases + random_bases(500, n) for n, bases in enumerate(PIECES.values()))


@pytest.fixture
def links(treecat, tmp_path):
    def call(contigs, *flags):
        log = treecat("links", "--contigs", contigs, *flags, "--output", tmp_path / "l.tsv").log
        return {k.join: k for k in read_links(tmp_path / "l.tsv", read_genome(contigs).names)}, log

    return call


@pytest.fixture
def draft(tmp_path):
    return write_fasta(tmp_path / "draft.fasta", genome(**PIECES).records)


def write_pairs(folder, *library):
    pairs = mate_pairs(CIRCLE, *library, np.random.default_rng(1))
    for mate in (1, 2):
        (folder / f"{mate}.fastq").write_bytes(as_fastq([p[mate - 1] for p in pairs], f"/{mate}"))
    return folder / "1.fastq", folder / "2.fastq"


def test_the_table_of_long_reads_gives_the_joins_of_the_reads(treecat, links, tmp_path):
    found, _ = links(CONTIGS, "--reads", READS)
    assert found[join("contig_17:R contig_6:L")].pairs == 8
    reference = write_fasta(tmp_path / "r.fasta", read_genome(CONTIGS).records[:2])
    flags = "--references", reference, "--links", tmp_path / "l.tsv", "--no-report"
    treecat("run", "--contigs", CONTIGS, *flags, "--outdir", tmp_path)
    assert len(joins_in(tmp_path) & found.keys()) == len(found) - 2


@needs("minimap2")
@pytest.mark.parametrize("kind", ["paf", "sam", "bam"])
def test_another_mapper_gives_the_same_links(links, tmp_path, kind):
    path = tmp_path / "alignments"
    command = ["minimap2", "-x", "map-ont", *["-a"] * (kind != "paf"), "-o", path, CONTIGS, READS]
    subprocess.run(command, check=True, capture_output=True)
    if kind == "bam":
        pysam.sort("-o", str(tmp_path / "sorted.bam"), str(path))
        path = tmp_path / "sorted.bam"
    own, other = links(CONTIGS, "--reads", READS)[0], links(CONTIGS, "--alignments", path)[0]
    assert own.keys() == other.keys()
    assert all(abs(own[key].gap - other[key].gap) <= 20 for key in own)


@pytest.mark.parametrize("mapper", ["own", pytest.param("minimap2", marks=needs("minimap2"))])
@pytest.mark.parametrize(("inward", "word"), [(True, "face in"), (False, "face out")])
def test_the_orientation_and_insert_of_pairs_are_inferred(
    links, draft, tmp_path, mapper, inward, word
):
    flags = "--reads", *write_pairs(tmp_path, 1_500, 3_000, inward)
    if mapper == "minimap2":
        command = ["minimap2", "-ax", "sr", "-o", tmp_path / "pairs.sam", draft, *flags[1:]]
        subprocess.run(command, check=True, capture_output=True)
        flags = "--alignments", tmp_path / "pairs.sam"
    found, log = links(draft, *flags)
    assert word in log
    assert found.keys() == set(map(join, ["a:R b:L", "b:R c:L", "c:R d:L", "d:R a:L"]))
    assert all(link.gap == pytest.approx(500, abs=120) for link in found.values())


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["a R c L 6 36000"], ["a:R c:L"]),
        (["a R b L 6 500", "a R c L 6 36000"], ["a:R b:L", "b:R c:L"]),
        (["a R b L 6 12000", "a R c L 6 36000"], ["a:R b:L", "b:R c:L"]),
        (["a R c L 1 36000"], []),
    ],
)
def test_fosmid_links_order_contigs(treecat, draft, tmp_path, rows, expected):
    table = "\n".join(["contig_a end_a contig_b end_b pairs gap", *rows]).replace(" ", "\t")
    (tmp_path / "l.tsv").write_text(table)
    reference = write_fasta(tmp_path / "r.fasta", genome(r=PIECES["d"][9_000:60_000]).records)
    flags = "--references", reference, "--links", tmp_path / "l.tsv", "--no-report"
    treecat("run", "--contigs", draft, *flags, "--outdir", tmp_path)
    assert joins_in(tmp_path) == set(map(join, expected))
    if expected == ["a:R c:L"]:
        assert "\tN\t36000\t" in (tmp_path / "scaffolds.agp").read_text()


def test_fosmid_ends_reach_over_a_contig(links, draft, tmp_path):
    found, log = links(draft, "--reads", *write_pairs(tmp_path, 200, 38_000, True))
    assert "face in" in log
    assert found[join("a:R c:L")].gap == pytest.approx(13_000, abs=1_500)


@pytest.mark.parametrize(
    ("flag", "content", "cause"),
    [
        ("--alignments", b"r\t900\t0\t800\t+\tz\t5000\t0\t800\t700\t800\t60\n", 'no contig "z"'),
        ("--alignments", b"r\t900\t0\t800\t+\ta\t90000\t0\t800\t700\t800\t60\nr\t9", "line 2"),
        ("--alignments", b">r\nACGT\n", "not SAM, BAM or PAF"),
        ("--alignments", b"", "no read is aligned"),
        ("--reads", as_fastq([PIECES["a"][:150], PIECES["b"][:150]]), "no two mates"),
    ],
    ids=range(5),
)
def test_useless_input_is_refused(refused, draft, tmp_path, flag, content, cause):
    (tmp_path / "given").write_bytes(content)
    assert cause in refused(
        "links", "--contigs", draft, flag, tmp_path / "given", "--output", tmp_path / "l"
    )

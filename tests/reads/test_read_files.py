"""Files of reads, tidy and untidy, and the choice among too many reads."""

import bz2
import gzip
import lzma

import pysam
import pytest
from helpers import CONTIGS, random_bases
from simulated_reads import as_fastq

from treecat_lib.errors import InputError
from treecat_lib.io.reads import read_files
from treecat_lib.reads.selection import BEST_DEPTH, SAMPLED_DEPTH, select_reads

READS = [random_bases(3_000 - 100 * n, n) for n in range(6)]
FASTQ = as_fastq(READS)
FASTA = b"".join(b">r\n%s\n%s\n" % (read[:70], read[70:]) for read in READS)


def selected(*paths, genome_size=10**6):
    return select_reads(read_files(paths), genome_size)


@pytest.mark.parametrize(
    "content",
    [
        *(FASTQ, FASTA, FASTA.lower(), FASTQ.replace(b"T", b"U"), FASTQ + FASTQ),
        *(gzip.compress(FASTQ), bz2.compress(FASTA), lzma.compress(FASTQ)),
        *(
            gzip.compress(gzip.compress(FASTQ)),
            gzip.compress(FASTQ[:99]) + gzip.compress(FASTQ[99:]),
        ),
        *(FASTQ.replace(b"\n", b"\r\n"), b"\xef\xbb\xbf\n" + FASTQ, FASTQ[:-1], FASTQ + b"\n\n"),
        FASTQ.replace(b"\n@", b"\n\n@"),
        FASTQ.replace(b"read_1", "r\N{LATIN SMALL LETTER E WITH ACUTE}ad".encode()),
    ],
    ids=range(16),
)
def test_every_form_gives_the_same_reads(tmp_path, content):
    (tmp_path / "reads.dat").write_bytes(content)
    assert selected(tmp_path / "reads.dat") == READS


def test_a_folder_may_mix_unaligned_bam_and_empty_files(tmp_path):
    (tmp_path / "pass").mkdir()
    (tmp_path / "pass/1.fastq.gz").write_bytes(gzip.compress(as_fastq(READS[:3])))
    (tmp_path / "pass/2.fq").write_bytes(b"")
    (tmp_path / "pass/._1.fastq.gz").write_bytes(b"\0\5")
    (tmp_path / "summary.txt").write_text("no reads")
    with pysam.AlignmentFile(tmp_path / "3.bam", "wb", header={"HD": {"VN": "1.6"}}) as bam:
        for read in READS[3:]:
            record = pysam.AlignedSegment()
            record.query_name, record.flag, record.query_sequence = "r", 4, read.decode()
            bam.write(record)
    assert selected(tmp_path) == READS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (FASTQ[:-700], "cut off or damaged after 5 whole reads"),
        (gzip.compress(FASTQ)[:-700], "cut off or damaged"),
        (as_fastq([read[:150] for read in READS]), "short reads, of 150 bp on average"),
        (b"", "has no reads"),
        (b">chromosome\n" + b"ACGT" * 300_000, "it is an assembly"),
        (b"@HD\tVN:1.6\n", "this is a SAM file"),
        (b"\x8bPOD\r\n", "raw signal"),
        (b"<html>", "not FASTQ, FASTA or BAM"),
    ],
    ids=range(8),
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, cause):
    (tmp_path / "reads.fastq").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        selected(tmp_path / "reads.fastq")


def test_beyond_the_depth_that_helps_the_best_reads_and_a_sample_are_taken(tmp_path, caplog):
    caplog.set_level("INFO")
    reads = [random_bases(2_000 - 5 * n, n) for n in range(200)]
    for name, ordered in (("one", reads), ("other", reads[::-1])):
        (tmp_path / name).write_bytes(as_fastq(ordered))
    kept = selected(tmp_path / "one", genome_size=2_000)
    assert kept == selected(tmp_path / "other", genome_size=2_000)
    assert kept[:BEST_DEPTH] == reads[:BEST_DEPTH]
    assert sum(map(len, kept)) / 2_000 == pytest.approx(BEST_DEPTH + SAMPLED_DEPTH + 1, abs=1)
    assert min(map(len, kept)) < 1_500
    assert "does not help" in caplog.text


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ((), "no references were given"),
        (("--reads", "nowhere.fastq"), "no such file"),
        (("--reads", CONTIGS, "--method", "sis"), "no model of reads"),
    ],
)
def test_a_run_that_cannot_use_its_reads_is_refused(refused, tmp_path, flags, cause):
    assert cause in refused("run", "--contigs", CONTIGS, "--outdir", tmp_path, *flags)

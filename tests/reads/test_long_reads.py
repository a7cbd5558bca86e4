"""Scaffolding with long reads, on genomes whose every base is known."""

import subprocess
import sys

import numpy as np
import pytest
from helpers import CONTIGS, DATA, REFERENCES, ROOT, genome, join, random_bases, write_fasta
from simulated_reads import as_fastq, long_reads, with_errors

from treecat_lib import TreecatError, scaffold
from treecat_lib.model.genome import Record, reverse_complement
from treecat_lib.reads.alignment import align

A, B, C, D = (random_bases(12_000 + 500 * n, n) for n in range(4))
REPEAT, LOST, PLASMID = random_bases(1_300, 4), random_bases(400, 5), random_bases(5_000, 6)
CHROMOSOME = A + REPEAT + B + LOST + C + REPEAT + D
DRAFT = {"a": A, "b": B, "c": C, "d": D, "repeat": REPEAT}
# Its references have b and c inverted, between the copies of the repeat.
INVERTED = A + reverse_complement(REPEAT + B + LOST + C + REPEAT) + D


@pytest.fixture
def run(tmp_path):
    def call(reads, contigs=DRAFT, references=(), **options):
        (tmp_path / "reads.fastq").write_bytes(as_fastq(reads))
        files = [
            write_fasta(tmp_path / f"r{n}.fasta", [Record("chromosome", bases)])
            for n, bases in enumerate(references)
        ]
        draft = write_fasta(tmp_path / "draft.fasta", genome(**contigs).records)
        return scaffold(draft, files, reads=tmp_path / "reads.fastq", **options)

    return call


def sequenced(*circles, depth=10, **options):
    return long_reads(circles, depth, np.random.default_rng(1), **options)


def noisy(*reads):
    random = np.random.default_rng(2)
    return [with_errors(read, 0.05, random) for read in reads]


def weight(result, text):
    a, b = map(str, join(text))
    edges = result.to_networkx().get_edge_data(a, b, default={})
    return max((edge.get("weight", 0) for edge in edges.values()), default=0)


def errors_in_circle(record, true):
    bases = str(record.seq).encode()
    assert record.annotations["topology"] == "circular"
    assert len(bases) == pytest.approx(len(true), abs=20)
    return min(align(bases, strand * 2).errors for strand in (true, reverse_complement(true)))


@pytest.mark.parametrize("error_rate", [0.01, 0.13])
def test_reads_alone_finish_a_genome(run, error_rate):
    reads = sequenced(CHROMOSOME, PLASMID, depth=14, error_rate=error_rate)
    result = run(reads, DRAFT | {"plasmid": PLASMID[:-200]}, fill_gaps=True)
    chromosome, plasmid = result.records()
    assert errors_in_circle(chromosome, CHROMOSOME) <= 100 * error_rate
    assert errors_in_circle(plasmid, PLASMID) <= 100 * error_rate


def test_without_filling_gaps_are_measured_and_repeats_placed(run):
    result = run(sequenced(CHROMOSOME), {**DRAFT, "a": A[3_000:]} | {"e": A[:2_000]})
    bases = str(result.records()[0].seq).encode()
    assert bases.count(REPEAT) + bases.count(reverse_complement(REPEAT)) == 2
    gaps = {frozenset((j.contig_a, j.contig_b)): j.gap for j in result.joins}
    true = {frozenset("bc"): 400, frozenset("ae"): 1_000}
    assert true.keys() & gaps.keys()
    assert all(gaps.get(pair, size) == pytest.approx(size, abs=25) for pair, size in true.items())


def test_a_fill_says_what_it_is_made_of(run, tmp_path):
    contigs = {"b": B, "c": C}
    few = run(noisy(*[B[-3_000:] + LOST + C[:3_000]] * 2), contigs, fill_gaps=True)
    assert [(j.gap_kind, j.gap_basis) for j in few.joins] == [("estimated", "2 reads")]
    more = run(noisy(*[B[-3_000:] + LOST + C[:3_000]] * 5), contigs, fill_gaps=True)
    more.write(tmp_path / "out", report=False)
    assert "from the consensus of 5 reads" in (tmp_path / "out/fills.fasta").read_text()


def test_one_read_chooses_the_exact_path_through_the_graph(run, tmp_path):
    other = LOST[:150] + random_bases(60, 7) + LOST[210:]
    segments = {"b": B, "c": C, "x": other, "y": LOST}
    lines = [f"S\t{name}\t{bases.decode()}" for name, bases in segments.items()]
    lines += [f"L\t{one}\t+\t{two}\t+\t0M" for one, two in ("bx", "by", "xc", "yc")]
    (tmp_path / "graph.gfa").write_text("\n".join(lines) + "\n")
    reads = noisy(B[-4_000:] + LOST + C[:4_000])
    result = run(reads, {"b": B, "c": C}, assembly_graph=tmp_path / "graph.gfa", fill_gaps=True)
    (record,) = result.records()
    assert str(record.seq).encode() in (B + LOST + C, reverse_complement(B + LOST + C))


def test_an_overlap_in_a_tandem_repeat_is_not_closed_too_short(run):
    unit = random_bases(150, 8)
    reads = noisy(*[A[-3_000:] + unit * 4 + B[:3_000]] * 6)
    (made,) = run(reads, {"a": A + unit * 2, "b": unit * 2 + B}).joins
    assert made.gap_kind != "overlap"


def test_a_read_that_ends_in_a_repeat_does_not_count(run):
    contigs = {"a": A, "b": REPEAT + B, "d": REPEAT + D}
    assert not run(noisy(*[A[-5_000:] + REPEAT[:1_100]] * 4), contigs).joins
    (made,) = run(noisy(A[-5_000:] + REPEAT + B[:2_000]), contigs).joins
    assert {made.contig_a, made.contig_b} == {"a", "b"}


def test_a_chimeric_read_makes_no_join(run):
    result = run(noisy(A[2_000:7_000] + B[5_000:9_000]), {"a": A, "b": B})
    assert not result.joins


def test_one_read_does_not_outweigh_many(run):
    reads = noisy(*[A[-3_000:] + B[:3_000]] * 8, A[-3_000:] + C[:3_000])
    (made,) = run(reads, {"a": A, "b": B, "c": C}).joins
    assert ({made.contig_a, made.contig_b}, made.reads_for, made.reads_against) == ({*"ab"}, 8, 1)


def test_a_read_that_misses_a_short_contig_is_no_rival(run):
    short = random_bases(1_100, 14)
    blurred = A[-3_000:] + random_bases(1_100, 15) + B[:3_000]
    result = run(
        noisy(blurred, A[-3_000:] + short, short + B[:3_000]), {"a": A, "b": B, "s": short}
    )
    assert [(j.reads_for, j.reads_against) for j in result.joins] == [(1, 0), (1, 0)]


def test_reads_overrule_the_references(run):
    wrong = run(noisy(A[:5_000]), references=[INVERTED])
    right = run(sequenced(CHROMOSOME, depth=6), references=[INVERTED])
    assert weight(wrong, "a:R c:R") > weight(wrong, "a:R b:L")
    assert weight(right, "a:R c:R") < 0.05
    assert weight(right, "a:R b:L") > 0.95


@pytest.mark.parametrize("is_known", [False, True])
def test_a_join_goes_on_past_an_insertion_but_not_past_a_rearrangement(run, is_known):
    """The references have a-b, and reads lead from a to c. If they have c-d too, c-b is no join."""
    reference = A + B + random_bases(15_000, 9) + (C + D) * is_known
    reads = noisy(*[A[-4_000:] + C[:4_000]] * 3)
    result = run(reads, {"a": A, "b": B, "c": C, "d": D}, [reference])
    rows = [j for j in result.joins if {j.contig_a, j.contig_b} == {"c", "b"}]
    assert weight(result, "a:R c:L") > 0.9
    assert len(rows) == (not is_known)
    assert (weight(result, "c:R b:L") > 0.5) != is_known


def test_absent_reads_speak_against_a_join(run):
    contigs, reference = {"a": A, "b": B}, [A + B]
    elsewhere = noisy(*[A[-4_000:] + C, D + B[:4_000], A, B] * 5)
    before = weight(run(noisy(A[:5_000]), contigs, reference), "a:R b:L")
    assert weight(run(elsewhere, contigs, reference), "a:R b:L") < before - 0.05


def test_a_misassembly_is_flagged_and_not_carried_on(run, tmp_path):
    contigs = {"bad": A + C[-5_000:], "b": B, "c": C[:-5_000], "d": D}
    result = run(sequenced(A + B + C + D, depth=12), contigs)
    result.write(tmp_path / "out")
    ((name, start, _, kind),) = map(
        str.split, (tmp_path / "out/suspects.bed").read_text().splitlines()
    )
    assert (name, int(start)) == ("bad", pytest.approx(len(A), abs=100))
    assert kind.startswith("contradicted_1;reads=")
    assert weight(result, "bad:R d:L") < 0.5


def test_reads_clear_a_flag_of_the_references(run, tmp_path):
    far = random_bases(300_000, 9)
    flags = []
    for reads in (noisy(A[:5_000]), noisy((A + B)[6_000:18_000])):
        run(reads, {"ab": A + B}, [A + far + B + far[::-1]]).write(tmp_path / "out")
        flags.append((tmp_path / "out/suspects.bed").read_text().count("chimera"))
    assert flags == [1, 0]


@pytest.mark.parametrize(
    ("source", "lead"),
    [
        (random_bases(50_000, 10), "The reads are not of this genome"),
        (with_errors(INVERTED, 0.006, np.random.default_rng(3)), "The reads seem to be of another"),
    ],
    ids=["species", "strain"],
)
def test_foreign_reads_are_named_and_not_used(run, source, lead, caplog):
    result = run(sequenced(source, depth=5), references=[CHROMOSOME])
    assert any(notice.lead.startswith(lead) for notice in result.summary.notices)
    assert lead in caplog.text
    assert weight(result, "a:R b:L") > 0.5
    assert {j.reads_for for j in result.joins} == {None}


def test_a_closely_related_isolate_overrules_no_sure_join(run):
    one, other = random_bases(100_000, 12), random_bases(100_000, 13)
    relative = bytearray(one + reverse_complement(other))
    for at in range(10_500, 200_000, 20_000):
        relative[at : at + 1] = reverse_complement(bytes(relative[at : at + 1]))
    for at in (160_000, 130_000, 60_000, 30_000):
        relative[at:at] = random_bases(2_000, at)
    reads = sequenced(bytes(relative), depth=8, error_rate=0.02)
    result = run(reads, {"a": one, "b": other}, [one + other], fill_gaps=True)
    assert "closely related isolate" in result.summary.notices[-1].lead
    assert weight(result, "a:R b:L") > 0.9


def test_a_run_without_reads_imports_nothing_for_them():
    code = "import sys, treecat_lib as t;t.scaffold(sys.argv[1], sys.argv[2:]);print(*sys.modules)"
    command = [sys.executable, "-c", code, CONTIGS, *REFERENCES]
    loaded = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert "treecat_lib.steps.graph" in loaded.split()
    assert {"treecat_lib.reads", "dnaio", "pysam", "spoa"}.isdisjoint(loaded.split())


def test_a_contaminated_barcode_is_named_and_still_used(run):
    result = run(sequenced(CHROMOSOME, random_bases(40_000, 11)))
    assert [notice.lead for notice in result.summary.notices] == ["The reads may be contaminated"]
    assert weight(result, "a:R b:L") > 0.95


def test_names_strands_and_the_order_of_reads_change_nothing(run):
    reads = sequenced(CHROMOSOME, depth=7)
    turned = {f"z{9 - n}": reverse_complement(bases) for n, bases in enumerate(DRAFT.values())}
    one, other = (
        [str(record.seq) for record in run(*given, fill_gaps=True).records()]
        for given in ((reads, DRAFT), (reads[::-1], turned))
    )
    assert one == other


def test_the_steps_give_the_graph_of_a_run(treecat, tmp_path):
    reads = "--contigs", CONTIGS, "--reads", DATA / "reads.fastq.gz", "--fill-gaps"
    treecat("run", *reads, "--references", *REFERENCES, "--outdir", tmp_path)
    matches = "--matches", tmp_path / "matches.paf", "--tree", tmp_path / "tree.nwk"
    treecat("score", "--contigs", CONTIGS, *matches, "--output", tmp_path / "e.json")
    treecat("graph", "--evidence", tmp_path / "e.json", *reads, "--output", tmp_path / "g.graphml")
    assert (tmp_path / "g.graphml").read_text() == (tmp_path / "graph.graphml").read_text()


def test_missing_libraries_are_named_in_one_message(run, monkeypatch):
    for name in ("dnaio", "spoa"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(TreecatError, match="pip install dnaio pyspoa"):
        run([A], fill_gaps=True)

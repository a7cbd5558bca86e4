"""What holds for each of the published methods."""

from random import Random

import pytest
from helpers import CONTIGS, FINISHED, REFERENCES, joins_in, random_bases, read_table, write_fasta

from treecat_lib.io.sequences import read_genome
from treecat_lib.model.ends import End, Join
from treecat_lib.model.genome import Record, reverse_complement

QUICK = "--pga-iterations", 200


@pytest.fixture(params=["treecat", "sis", "oslay", "pga"])
def method(request):
    return request.param


@pytest.fixture
def run(treecat, tmp_path, method):
    def call(*flags, contigs=CONTIGS, references=REFERENCES):
        inputs = "--contigs", contigs, "--references", *references, "--outdir", tmp_path / "out"
        log = treecat("run", *inputs, "--method", method, *QUICK, *flags).log
        return tmp_path / "out", log

    return call


def test_most_joins_are_right_and_none_has_a_probability(run, treecat):
    outdir, _ = run("--min-contig-length", 1_000)
    judged = "--agp", outdir / "scaffolds.agp", "--finished", FINISHED
    measures = dict(
        map(str.split, treecat("evaluate", "--contigs", CONTIGS, *judged).out.splitlines())
    )
    assert float(measures["f1"]) >= 0.7
    assert {row["probability"] for row in read_table(outdir / "joins.tsv")} == {""}
    assert len(read_table(outdir / "contigs.tsv")) == len(read_genome(CONTIGS).records)
    assert (outdir / "report.html").exists()


def test_the_steps_give_the_bytes_of_run(run, treecat, tmp_path, method):
    whole, _ = run()
    inputs = "--contigs", CONTIGS, "--matches", whole / "matches.paf", "--tree", whole / "tree.nwk"
    evidence, graph = tmp_path / "evidence.json", tmp_path / "graph.graphml"
    treecat("score", *inputs, "--method", method, "--output", evidence)
    treecat("graph", "--evidence", evidence, "--output", graph)
    files = {"agp": "scaffolds.agp", "joins": "joins.tsv", "contig-table": "contigs.tsv"}
    files["summary"] = "summary.json"
    if method == "pga":
        files["candidates"] = "candidates.tsv"
    treecat(
        "order",
        "--graph",
        graph,
        *QUICK,
        *(f"--{k}={tmp_path / name}" for k, name in files.items()),
    )
    for name in (*files.values(), graph.name):
        assert (tmp_path / name).read_bytes() == (whole / name).read_bytes(), name


def test_renaming_shuffling_and_flipping_change_no_join(run, tmp_path):
    expected = joins_in(run("--no-report")[0])
    records = list(read_genome(CONTIGS).records)
    Random(1).shuffle(records)
    changed = [
        Record(f"n{n}", reverse_complement(record.bases) if n % 2 else record.bases)
        for n, record in enumerate(records)
    ]

    def original(end):
        n = int(end.contig[1:])
        return End(records[n].name, (end.opposite if n % 2 else end).side)

    outdir, _ = run("--no-report", contigs=write_fasta(tmp_path / "changed.fasta", changed))
    assert {Join.between(*map(original, join)) for join in joins_in(outdir)} == expected


@pytest.mark.parametrize("trouble", ["unrelated reference", "one contig", "all too short"])
def test_nothing_to_join_is_said_so(run, tmp_path, trouble):
    noise = write_fasta(tmp_path / "noise.fasta", [Record("x", random_bases(20_000, 1))])
    one = write_fasta(tmp_path / "one.fasta", read_genome(CONTIGS).records[:1])
    outdir, log = run(
        *("--no-report", "--min-contig-length", 10**6 if trouble == "all too short" else 500),
        contigs=one if trouble == "one contig" else CONTIGS,
        references=[noise] if trouble == "unrelated reference" else REFERENCES,
    )
    assert "Nothing could be joined" in log
    assert not joins_in(outdir)


def test_the_draft_as_its_own_reference_breaks_nothing(run):
    outdir, _ = run("--no-report", references=[CONTIGS, FINISHED])
    assert len(read_table(outdir / "contigs.tsv")) == len(read_genome(CONTIGS).records)


def test_options_are_checked_and_idle_ones_named(treecat, refused, tmp_path):
    command = "run", "--contigs", CONTIGS, "--references", *REFERENCES, "--outdir", tmp_path
    assert "--pga-q0 must lie between 0 and 1" in refused(*command, "--pga-q0", "nan")
    log = treecat(*command, "--no-report", "--method", "sis", "--oslay-trim-ends").log
    assert "The method sis has no use for --oslay-trim-ends" in log

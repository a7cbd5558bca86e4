"""The whole chain, on the example."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import (
    CONTIGS,
    DATA,
    FINISHED,
    REFERENCES,
    joins_in,
    random_bases,
    read_table,
    write_fasta,
)

import treecat_lib
from treecat_lib.io.agp import read_agp
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Record, reverse_complement

RESULTS = ("scaffolds.agp", "scaffolds.fasta", "joins.tsv", "contigs.tsv", "summary.json")


@pytest.fixture
def run(treecat, tmp_path):
    def call(*flags, contigs=CONTIGS, references=REFERENCES):
        outdir = tmp_path / "out"
        arguments = ["--contigs", contigs, "--references", *references, "--outdir", outdir]
        return outdir, treecat("run", *arguments, "--no-report", *flags).log

    return call


def contents(outdir, names=RESULTS):
    return {name: (outdir / name).read_bytes() for name in names}


def test_the_example_comes_out_right(example, treecat):
    agp = example / "scaffolds.agp"
    table = treecat("evaluate", "--contigs", CONTIGS, "--agp", agp, "--finished", FINISHED).out
    measures = dict(line.split("\t") for line in table.splitlines())
    assert (measures["f1"], measures["misjoins"]) == ("1.0", "0")
    summary = json.loads((example / "summary.json").read_text())
    assert [(s["reference_sequence"], s["circular"]) for s in summary["scaffolds"]] == [
        ("chromosome", True),
        ("plasmid", True),
    ]


def test_every_contig_is_accounted_for_once(example):
    names = sorted(read_genome(CONTIGS).names)
    in_agp = [piece.contig for s in read_agp(example / "scaffolds.agp") for piece in s.pieces]
    rows = read_table(example / "contigs.tsv")
    assert sorted(in_agp) == sorted(row["contig"] for row in rows) == names
    assert all(row["reason"] for row in rows)


def test_ragtag_accepts_the_agp_and_spells_our_fasta(example, tmp_path):
    def ragtag(script, *arguments):
        command = [sys.executable, Path(sys.executable).with_name(script), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True, input="")

    # RagTag writes an index beside the contigs.
    contigs = write_fasta(tmp_path / "contigs.fasta", read_genome(CONTIGS).records)
    checked = ragtag("ragtag_agpcheck.py", example / "scaffolds.agp")
    assert "no errors" in checked.stdout + checked.stderr
    spelled = tmp_path / "spelled.fasta"
    spelled.write_text(ragtag("ragtag_agp2fa.py", example / "scaffolds.agp", contigs).stdout)
    assert read_genome(spelled).records == read_genome(example / "scaffolds.fasta").records


@pytest.mark.parametrize("own_tree", [False, True])
def test_the_steps_give_the_bytes_of_run(run, treecat, tmp_path, own_tree):
    tree = DATA / "tree.nwk" if own_tree else tmp_path / "tree.nwk"
    whole, _ = run(*(["--tree", tree] if own_tree else []))
    contigs = ("--contigs", CONTIGS)
    matches = [tmp_path / f"{number}.paf" for number in range(len(REFERENCES))]
    for reference, paf in zip(REFERENCES, matches, strict=True):
        treecat("match", *contigs, "--references", reference, "--output", paf)
    if not own_tree:
        treecat("tree", *contigs, "--references", *REFERENCES, "--output", tree)
        assert tree.read_bytes() == (whole / "tree.nwk").read_bytes()
    evidence, graph = tmp_path / "evidence.json", tmp_path / "graph.graphml"
    agp, fasta, joins, table, summary = (tmp_path / name for name in RESULTS)
    treecat("score", *contigs, "--matches", *matches[::-1], "--tree", tree, "--output", evidence)
    treecat("graph", "--evidence", evidence, "--output", graph)
    tables = ("--joins", joins, "--contig-table", table, "--summary", summary)
    treecat("order", "--graph", graph, "--agp", agp, *tables)
    treecat("export", *contigs, "--agp", agp, "--fasta", fasta)
    assert contents(tmp_path) == contents(whole)


@pytest.mark.parametrize("threads", [1, 3])
def test_threads_and_the_order_of_references_change_nothing(example, run, threads):
    outdir, _ = run("--threads", threads, references=REFERENCES[::-1])
    names = (*RESULTS, "tree.nwk", "layout.dot")
    assert contents(outdir, names) == contents(example, names)


@pytest.mark.parametrize("change", [reverse_complement, lambda b: b[7_001:] + b[:7_001]])
def test_turning_the_references_changes_no_join(example, run, tmp_path, change):
    turned = [
        write_fasta(
            tmp_path / path.name,
            [record._replace(bases=change(record.bases)) for record in read_genome(path).records],
        )
        for path in REFERENCES
    ]
    assert joins_in(run(references=turned)[0]) == joins_in(example)


def test_a_useless_reference_is_named_and_changes_no_join(example, run, tmp_path):
    stranger = write_fasta(tmp_path / "stranger.fa", [Record("x", random_bases(100_000, 1))])
    outdir, log = run(references=[*REFERENCES, stranger])
    assert '"stranger" matches next to nothing' in log
    assert joins_in(outdir) == joins_in(example)


def test_when_nothing_joins_the_log_says_why(run, tmp_path):
    stranger = write_fasta(tmp_path / "stranger.fa", [Record("x", random_bases(100_000, 1))])
    outdir, log = run(references=[stranger])
    assert "Nothing could be joined: no reference matches the draft" in log
    assert {row["status"] for row in read_table(outdir / "contigs.tsv")} == {"unplaced"}


def test_joins_below_the_minimum_probability_stay_out(run):
    outdir, log = run("--min-probability", 1)
    assert not joins_in(outdir)
    assert "lower --min-probability" in log


def test_the_public_function_does_what_the_command_does(example, tmp_path):
    summary = treecat_lib.run(str(CONTIGS), REFERENCES, tmp_path, settings=treecat_lib.Settings())
    assert contents(tmp_path) == contents(example)
    assert summary.joins == len(joins_in(example))

"""Faults that users have reported of other scaffolders, and wishes that they had."""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from helpers import (
    CONTIGS,
    DATA,
    FINISHED,
    REFERENCES,
    ROOT,
    join,
    joins_in,
    needs,
    random_bases,
    read_table,
    write_fasta,
)
from untidy import ANY_TEXT

from treecat_lib.align.matcher import Matcher
from treecat_lib.io.agp import read_agp
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Genome, Record, reverse_complement
from treecat_lib.model.settings import Settings
from treecat_lib.steps.score import score

RING = random_bases(60_000, 11)
RESULTS = ("scaffolds.agp", "scaffolds.fasta", "joins.tsv", "contigs.tsv")


@pytest.fixture
def run(treecat, tmp_path):
    """Genomes are files, or sequences by name. Returns the folder of results and the log."""

    def as_file(genome, label):
        if not isinstance(genome, dict):
            return genome
        return write_fasta(tmp_path / f"{label}.fa", map(Record, genome, genome.values()))

    def call(contigs=CONTIGS, references=REFERENCES, *flags, report=False):
        files = [as_file(genome, f"ref{number}") for number, genome in enumerate(references)]
        outdir = tmp_path / "my results"
        flags += ("--outdir", outdir, *([] if report else ["--no-report"]))
        inputs = "--contigs", as_file(contigs, "contigs"), "--references", *files
        return outdir, treecat("run", *inputs, *flags).log

    return call


def contents(outdir):
    return [(outdir / name).read_bytes() for name in RESULTS]


def summary_of(outdir):
    return json.loads((outdir / "summary.json").read_text())


def ring_joins(outdir):
    """A circle is opened at its weakest join, which other weights may move."""
    closing = {scaffold["closing_join"] for scaffold in summary_of(outdir)["scaffolds"]}
    return set(map(str, joins_in(outdir))) | closing


def placements(outdir):
    return {row["contig"]: row for row in read_table(outdir / "contigs.tsv")}


def row_of(outdir, *contigs):
    [row] = [
        r for r in read_table(outdir / "joins.tsv") if {r["contig_a"], r["contig_b"]} == {*contigs}
    ]
    return row


# References


def test_references_that_each_hold_a_part_work_together(run):
    contigs = {
        name: RING[at : at + 14_900]
        for name, at in zip("abcd", range(0, 60_000, 15_000), strict=True)
    }
    parts = [{"contig": RING[at : at + 30_000]} for at in (0, 15_000, 30_000)]
    assert joins_in(run(contigs, parts)[0]) == {join("a:R b:L"), join("b:R c:L"), join("c:R d:L")}


def test_weights_are_derived_and_shown_and_copies_share_one(run, example):
    outdir, log = run(CONTIGS, [*REFERENCES, *[REFERENCES[0]] * 4])
    weights = [reference["weight"] for reference in summary_of(outdir)["references"]]
    alone = summary_of(example)["references"][0]["weight"]
    assert log.count("; weight ") == len(weights) == 7
    assert sum(weights[:5]) == pytest.approx(alone, abs=0.1)


def test_a_poor_reference_beside_good_ones_changes_no_join(run, example):
    bases = bytearray(read_genome(REFERENCES[0]).records[0].bases)
    bases[::7] = random_bases(len(bases[::7]), 1)
    blocks = [bytes(bases[at : at + 9_000]) for at in range(0, len(bases), 9_000)]
    poor = {"chromosome": b"".join(blocks[::2] + blocks[::-2][:3])}
    assert ring_joins(run(CONTIGS, [*REFERENCES, poor])[0]) == ring_joins(example)


@pytest.mark.parametrize(("changed", "used"), [(0.17, False), (0, True)])
def test_a_reference_with_a_few_genes_counts_only_if_they_are_near_identical(run, changed, used):
    genes = bytes(
        other if draw < changed else base
        for base, other, draw in zip(
            read_genome(CONTIGS)["contig_6"].bases[5_000:11_000],
            random_bases(6_000, 1),
            np.random.default_rng(2).random(6_000),
            strict=True,
        )
    )
    assert len(summary_of(run(CONTIGS, [{"genes": genes}])[0])["references"]) == 1
    outdir, _ = run(CONTIGS, [*REFERENCES, {"genes": genes}])
    assert len(summary_of(outdir)["references"]) == len(REFERENCES) + used


def test_a_short_contig_takes_the_same_place_from_either_strand_of_the_reference():
    short = random_bases(500, 1)
    copies = short + random_bases(300, 2) + short
    chromosome = RING[:9_000] + copies + RING[9_000:]
    draft = Genome("", [Record("a", RING[:9_000]), Record("b", RING[9_000:]), Record("c", short)])
    found = [
        score(
            draft, [Matcher(draft).match(Genome("r", [Record("r", bases)]))], None, Settings()
        ).reference_placements
        for bases in (chromosome, reverse_complement(chromosome))
    ]
    assert len(found[0]) == 1
    assert found[0] == found[1]


def test_the_defaults_order_a_draft_of_short_contigs(run):
    contigs = {f"c{at}": RING[at : at + 780] for at in range(0, 24_000, 800)}
    assert summary_of(run(contigs, [{"chromosome": RING}])[0])["joins"] == len(contigs) - 1


def test_a_reference_equal_to_the_draft_joins_nothing_and_says_so(run):
    outdir, log = run(CONTIGS, [CONTIGS])
    assert not joins_in(outdir)
    assert "is the draft itself, and is left out" in log
    assert "Nothing could be joined" in log


def test_a_reference_equal_to_the_draft_does_not_silence_the_others(run, example):
    found, expected = joins_in(run(CONTIGS, [*REFERENCES, CONTIGS])[0]), joins_in(example)
    assert found == expected


def test_swapped_inputs_are_pointed_out(run):
    assert "If you swapped them" in run(FINISHED, [CONTIGS])[1]
    assert "If you swapped" not in run(CONTIGS, [FINISHED, CONTIGS])[1]


@pytest.mark.parametrize("reference", REFERENCES, ids=lambda path: path.stem)
def test_opening_a_circle_leaves_no_short_contig_unplaced(run, reference):
    outdir, _ = run(CONTIGS, [reference])
    status = {row["contig"]: row["status"] for row in read_table(outdir / "contigs.tsv")}
    assert status["contig_15"] == "placed"


def test_one_closed_contig_is_not_taken_for_a_swapped_reference(run):
    _, log = run({"only circular=true": RING}, [{"chromosome": RING}])
    assert "There is nothing to join" in log and "swap the two" not in log


def test_one_contig_comes_out_as_it_went_in(run):
    outdir, log = run({"only": RING[:50_000]}, [{"chromosome": RING}])
    assert [r.bases for r in read_genome(outdir / "scaffolds.fasta").records] == [RING[:50_000]]
    assert "the draft is a single sequence" in log


# Gaps and overlaps


@pytest.mark.parametrize(
    ("between", "kind", "gap", "run_of_n"),
    [(500, "estimated", 500, 500), (12_000, "unknown", None, 100), (-80, "overlap", -80, 0)],
)
def test_a_gap_is_estimated_capped_or_closed_and_says_how(run, between, kind, gap, run_of_n):
    contigs = {"a": RING[:20_000], "b": RING[20_000 + between : 55_000]}
    outdir, log = run(contigs, [{"contig": RING}], "--min-probability", 0.05)
    row = row_of(outdir, "a", "b")
    assert (row["gap_kind"], row["gap"]) == (kind, str(gap or ""))
    assert row["gap_basis"]
    [scaffold] = read_genome(outdir / "scaffolds.fasta").records
    assert (
        scaffold.bases == RING[:20_000] + b"N" * run_of_n + RING[20_000 + max(between, 0) : 55_000]
    )
    assert summary_of(outdir)["gap_bases"] == run_of_n
    assert f"added {run_of_n} N" in log


def test_runs_of_n_and_iupac_codes_stay_and_are_no_overlap(run):
    a = RING[:9_000] + b"N" * 700 + RING[9_700:19_000] + b"RYKM" + b"N" * 200
    b = reverse_complement(b"N" * 200 + RING[20_000:40_000] + b"BDHV")
    outdir, _ = run({"a": a, "b": b, "void": b"N" * 2_000}, [{"contig": RING}])
    assert joins_in(outdir) == {join("a:R b:R")}
    assert row_of(outdir, "a", "b")["gap_kind"] == "estimated"
    scaffold, void = read_genome(outdir / "scaffolds.fasta").records
    assert scaffold.bases.startswith(a)
    assert scaffold.bases.endswith(reverse_complement(b))
    assert void.bases == b"N" * 2_000


# Explanations


def test_a_join_has_one_probability_and_its_references_for_and_against(run):
    contigs = {"a": RING[:19_900], "b": RING[20_000:39_900], "c": RING[40_000:]}
    turned = RING[:20_000] + reverse_complement(RING[20_000:40_000]) + RING[40_000:]
    varied = [bytearray(bases) for bases in (RING, RING, turned)]
    for number, bases in enumerate(varied):
        bases[number::50] = random_bases(len(bases[number::50]), number)
    outdir, _ = run(
        contigs, [{"contig": bytes(bases)} for bases in varied], "--min-probability", 0.1
    )
    row = row_of(outdir, "a", "b")
    assert (row["references_for"], row["references_against"]) == ("ref0,ref1", "ref2")
    assert 1 > float(row["probability"]) > float(row["alternative_probability"]) > 0


def test_each_unplaced_contig_has_its_own_reason(run):
    contigs = {"a": RING[:20_000], "b": RING[20_100:50_000]}
    outdir, _ = run(
        contigs | {"foreign": random_bases(5_000, 1), "tiny": b"ACGTT"}, [{"chr": RING}]
    )
    found = placements(outdir)
    assert found["foreign"]["reason"] == "no unique match in any reference"
    assert found["tiny"]["reason"].startswith("too short")


def test_scaffolds_have_plain_names_a_strand_for_each_contig_and_a_reference_replicon(run):
    outdir, log = run(
        {"b": reverse_complement(RING[30_100:59_000]), "a": RING[:30_000]}, [{"chr7": RING}]
    )
    [scaffold] = read_agp(outdir / "scaffolds.agp")
    assert (scaffold.name, [p.oriented for p in scaffold.pieces]) == (
        "scaffold_1",
        [("a", "+"), ("b", "-")],
    )
    assert "like chr7 of ref0" in log


def test_one_contig_can_be_turned_by_hand(example, treecat, tmp_path):
    lines = (example / "scaffolds.agp").read_text().splitlines()
    first = next(number for number, line in enumerate(lines) if not line.startswith("#"))
    lines[first] = lines[first][:-1] + {"+": "-", "-": "+"}[lines[first][-1]]
    agp, fasta = tmp_path / "edited.agp", tmp_path / "edited.fa"
    agp.write_text("\n".join(lines))
    treecat("export", "--contigs", CONTIGS, "--agp", agp, "--fasta", fasta)
    old, end = (
        read_genome(example / "scaffolds.fasta").records[0].bases,
        int(lines[first].split()[2]),
    )
    assert read_genome(fasta).records[0].bases == reverse_complement(old[:end]) + old[end:]


@needs("minimap2")
def test_ones_own_alignments_serve(treecat, tmp_path):
    contigs = write_fasta(
        tmp_path / "c.fa", [Record("a", RING[:20_000]), Record("b", RING[20_100:50_000])]
    )
    reference, paf = write_fasta(tmp_path / "r.fa", [Record("contig", RING)]), tmp_path / "r.paf"
    subprocess.run(["minimap2", "-o", paf, reference, contigs], check=True, capture_output=True)
    evidence, graph = tmp_path / "evidence", tmp_path / "graph"
    treecat("score", "--contigs", contigs, "--matches", paf, "--output", evidence)
    treecat("graph", "--evidence", evidence, "--output", graph)
    treecat("order", "--graph", graph, "--agp", tmp_path / "agp", "--joins", tmp_path / "joins.tsv")
    assert joins_in(tmp_path) == {join("a:R b:L")}


# Failures; see also test_failures.py


@pytest.mark.parametrize("useless", [b"A", b"N" * 5_000, b"AC" * 5_000, RING[:300]], ids=len)
def test_a_useless_reference_is_named_and_stops_nothing(run, example, useless):
    _, log = run(CONTIGS, [{"x": useless}], report=True)
    assert '"ref0" matches next to nothing' in log
    assert "try genomes of the same genus" in log
    assert joins_in(run(CONTIGS, [*REFERENCES, {"x": useless}])[0]) == joins_in(example)


def test_a_second_run_reuses_nothing_and_inputs_stay_untouched(run, example, tmp_path):
    folder = shutil.copytree(DATA / "references", tmp_path / "inputs")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    run(FINISHED, sorted(before), report=True)
    outdir, _ = run(CONTIGS, sorted(before))
    assert contents(outdir) == contents(example)
    assert not (outdir / "report.html").exists()
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_references_may_share_their_file_name_and_ids_with_each_other_and_the_draft(
    run, example, tmp_path
):
    paths = [tmp_path / f"strain {number}" / "genomic.fna" for number in range(len(REFERENCES))]
    for source, path in zip(REFERENCES, paths, strict=True):
        path.parent.mkdir()
        path.write_text(source.read_text().replace(">plasmid", ">x").replace(">chromosome", ">3"))
    contigs = tmp_path / "genomic.fna"
    contigs.write_text(CONTIGS.read_text().replace(">contig_", ">"))
    outdir, log = run(contigs, paths)
    assert {str(j).replace("contig_", "") for j in joins_in(example)} == set(
        map(str, joins_in(outdir))
    )
    assert "strain 2_genomic" in log


def test_odd_ids_stay_as_they_are(run, treecat, tmp_path):
    names = ["gi|1|ref|é.1|", "=1+1", "#2", '"q"', "a,b;c:L"]
    contigs = {
        name: RING[at : at + 9_900]
        for name, at in zip(names, range(0, 50_000, 10_000), strict=True)
    }
    outdir, _ = run(contigs, [{"contig": RING}])
    assert [p.contig for p in read_agp(outdir / "scaffolds.agp")[0].pieces] == names
    sources = "--contigs", tmp_path / "contigs.fa", "--agp", outdir / "scaffolds.agp"
    treecat("primers", *sources, "--joins", outdir / "joins.tsv", "--output", tmp_path / "p.tsv")
    assert read_table(tmp_path / "p.tsv")[0]["contig_b"] == "'=1+1"


def test_untidy_and_packed_files_of_any_format_give_the_same_bytes(run, example, tmp_path):
    def flat(path, flavour):
        marks = {"molecule_type": "DNA", "topology": "circular"}
        entries = (
            SeqRecord(Seq(r.bases), r.name, annotations=marks) for r in read_genome(path).records
        )
        return "".join(entry.format(flavour) for entry in entries)

    contigs = tmp_path / "my contigs.txt"
    contigs.write_bytes(ANY_TEXT["utf-16"](CONTIGS.read_text().lower().replace("\n", " \r\n\r\n")))
    texts = REFERENCES[0].read_text(), flat(REFERENCES[1], "genbank"), flat(REFERENCES[2], "embl")
    for source, text, packing in zip(REFERENCES, texts, ("gzip", "bzip2", "xz"), strict=True):
        (tmp_path / source.name).write_bytes(ANY_TEXT[packing](text))
    outdir, _ = run(contigs, [tmp_path / source.name for source in REFERENCES])
    assert contents(outdir) == contents(example)


@pytest.mark.parametrize(
    "tree",
    [
        "((reference_1,reference_2),(draft,reference_3));",
        "(('Reference 1':90,reference-2.fa:80)97:40,reference_3:70,(x:500,y:500):300);",
        "((reference_1:0,reference_2:0):0,(contigs:0,reference_3:1e-9):0);",
    ],
)
def test_trees_without_lengths_or_the_draft_or_in_other_units_serve(run, example, tmp_path, tree):
    (tmp_path / "tree").write_text(tree)
    assert ring_joins(run(CONTIGS, REFERENCES, "--tree", tmp_path / "tree")[0]) == ring_joins(
        example
    )


def test_another_process_gives_the_same_bytes_and_logs_its_version_and_command(example, tmp_path):
    flags = [
        "--contigs",
        CONTIGS,
        "--references",
        *REFERENCES,
        "--outdir",
        tmp_path,
        "--threads",
        "3",
    ]
    command = [sys.executable, "-m", "tools", "run", "--no-report", *flags]
    environment = os.environ | {"PYTHONHASHSEED": "123"}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert contents(tmp_path) == contents(example)
    first = done.stderr.splitlines()[0]
    assert first.startswith(f"treecat {summary_of(example)['treecat']} run")
    assert "--threads 3" in first


# Outputs are in test_properties.py, test_export.py and test_lifting.py. Prokaryotes:


@pytest.mark.parametrize("origin", [0, 10_000, 19_950, 59_999])
def test_a_contig_across_the_references_origin_is_placed_like_any_other(run, origin):
    contigs = {"a": RING[:19_900], "b": RING[20_000:39_950], "c": RING[40_000:57_000]}
    outdir, _ = run(contigs, [{"chromosome": RING[origin:] + RING[:origin]}], report=True)
    assert joins_in(outdir) == {join("a:R b:L"), join("b:R c:L")}
    assert summary_of(outdir)["scaffolds"][0]["circular"]
    assert "chimera" not in (outdir / "suspects.bed").read_text()


@pytest.mark.parametrize("known", [True, False])
def test_a_plasmid_that_shares_a_repeat_stays_out_of_the_chromosome(run, known):
    repeat, plasmid = random_bases(1_400, 2), random_bases(12_000, 3)
    contigs = {"a": RING[:30_000] + repeat[:77], "b": repeat[-77:] + RING[30_000:59_000]}
    contigs |= {"is": repeat, "p": repeat[-77:] + plasmid + repeat[:77]}
    reference = {"chromosome": RING[:30_000] + repeat + RING[30_000:]}
    found = placements(
        run(contigs, [reference | ({"plasmid": plasmid + repeat} if known else {})])[0]
    )
    assert found["a"]["scaffold"] == found["b"]["scaffold"] != found["p"]["scaffold"]


def test_a_chimera_is_flagged_and_cut_only_on_request(run, treecat, tmp_path):
    ring = random_bases(200_000, 4)
    halves = ring[:40_000], ring[100_000:150_000]
    contigs = {"mixed": b"".join(halves), "b": ring[40_100:99_900], "c": ring[150_100:]}
    outdir, _ = run(contigs, [{"chromosome": ring}] * 2, report=True)
    assert contigs["mixed"] in read_genome(outdir / "scaffolds.fasta").letters.tobytes()
    sources = "--contigs", tmp_path / "contigs.fa", "--agp", outdir / "scaffolds.agp"
    treecat(
        "export",
        *sources,
        "--cut",
        outdir / "suspects.bed",
        "--ordered-contigs",
        tmp_path / "cut.fa",
    )
    parts = [
        r.bases for r in read_genome(tmp_path / "cut.fa").records if r.name.startswith("mixed")
    ]
    assert sorted(map(len, parts)) == pytest.approx([40_000, 50_000], abs=100)

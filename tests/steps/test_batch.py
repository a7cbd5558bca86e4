"""A batch gives each draft what `run` gives it, survives a bad one, and resumes."""

import os
import shutil
import signal
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import pytest
import yaml
from helpers import CONTIGS, DATA, REFERENCES, ROOT, random_bases, read_table, write_fasta
from hypothesis import given
from hypothesis import strategies as st
from untidy import ANY_TABLE

from treecat_lib.errors import InputError
from treecat_lib.io.samples import Isolate, read_sample_sheet
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Record
from treecat_lib.model.settings import Settings
from treecat_lib.report.overview import COLUMNS
from treecat_lib.steps import batch as step
from treecat_lib.steps import references

RECORDS = read_genome(CONTIGS).records
SHOVILL = DATA / "galaxy" / "shovill_contigs.fasta.gz"
GRAPH = DATA / "galaxy" / "shovill_graph.gfa"

# The batch, which kills itself and its worker while that is writing the result of "b".
KILLED = """
import os, signal
from tools.cli import entry_point
from treecat_lib.io import output

def write(path, content, mode, write=output._write):
    write(path, content, mode)
    if path.parent.name == "b" and "joins" in path.name:
        os.kill(os.getppid(), signal.SIGKILL)
        signal.pause()

output._write = write
entry_point()
"""


@pytest.fixture
def drafts(tmp_path):
    folder = tmp_path / "drafts"
    folder.mkdir()
    for number, name in enumerate("abc"):
        write_fasta(folder / f"{name}.fasta", RECORDS[number:])
    return folder


def flags(outdir, *more):
    return "batch", "--references", *REFERENCES, "--outdir", outdir, "--no-report", *more


def files_in(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def rows(outdir):
    return {row["draft"]: row for row in read_table(outdir / "batch.tsv")}


def test_each_folder_has_the_files_of_a_run(treecat, example, tmp_path):
    treecat("batch", "--drafts", CONTIGS, "--references", *REFERENCES, "--outdir", tmp_path)
    own = files_in(tmp_path / "contigs")
    assert own.pop(step.LOG).startswith(b"Draft contigs: 17 contigs")
    del own[step.STAMP]
    assert own == files_in(example)
    row = rows(tmp_path)["contigs"]
    assert (row["status"], row["contigs"], row["nearest_reference"]) == ("ok", "17", "reference_3")


def test_references_are_read_once_and_threads_change_nothing(
    treecat, drafts, tmp_path, monkeypatch
):
    def read(file, read=references.read_records):
        with (tmp_path / "readings").open("a") as readings:
            readings.write("x")
        return read(file)

    monkeypatch.setattr(references, "read_records", read)
    for threads in "12":
        treecat(*flags(tmp_path / threads, "--drafts", drafts, "--threads", threads))
    assert files_in(tmp_path / "1") == files_in(tmp_path / "2")
    assert (tmp_path / "readings").read_text() == "x" * 2 * len(REFERENCES)


def test_a_bad_draft_or_a_killed_worker_stops_no_other(treecat, drafts, tmp_path, monkeypatch):
    def scaffold(job, scaffold=step.scaffold_job):
        if job.contigs.label == "b":
            os.kill(os.getpid(), signal.SIGKILL)
        return scaffold(job)

    monkeypatch.setattr(step, "scaffold_job", scaffold)
    (drafts / "a.fasta").write_text("no sequence")
    command = flags(tmp_path / "out", "--drafts", drafts, tmp_path / "gone.fa", "--threads", 1)
    outcome = treecat(*command, check=False)
    assert outcome.status == 1
    assert "3 of 4 drafts failed" in outcome.log
    found = rows(tmp_path / "out")
    assert [row["status"] for row in found.values()] == ["failed", "failed", "ok", "failed"]
    for name, cause in (("a", "not FASTA"), ("b", "was killed"), ("gone", "No such file")):
        assert cause in found[name]["message"]
        assert not (tmp_path / "out" / name).exists()
    assert treecat(*command, "--allow-failures").status == 0


def test_only_what_is_missing_or_changed_is_done_again(treecat, drafts, tmp_path):
    def redone(*more):
        log = treecat(*flags(out, "--drafts", drafts, *more)).log
        return "".join(name for name in "abc" if f", {name}: " in log)

    out = tmp_path / "out"
    assert redone() == "abc"
    first = files_in(out)
    os.utime(drafts / "a.fasta", (0, 0))
    assert redone("--threads", 1) == ""
    (out / "a" / "scaffolds.fasta").write_text(">cut off\n")
    (out / "c" / "joins.tsv").unlink()
    assert redone() == "ac"
    assert files_in(out) == first
    write_fasta(drafts / "b.fasta", RECORDS[5:])
    assert redone() == "b"
    assert redone("--min-probability", 0.9) == "abc"
    assert redone("--min-probability", 0.9, "--references", DATA / "finished.fasta") == "abc"


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker has the patch")
def test_a_killed_batch_ends_with_the_same_files(treecat, drafts, tmp_path):
    treecat(*flags(tmp_path / "whole", "--drafts", drafts))
    command = flags(tmp_path / "out", "--drafts", drafts, "--threads", 1)
    # The pipe stays open until the worker has ended too.
    killed = subprocess.run(
        [sys.executable, "-c", KILLED, *map(str, command)],
        cwd=ROOT,
        capture_output=True,
        timeout=99,
    )
    assert killed.returncode == -signal.SIGKILL
    assert list((tmp_path / "out").glob("b/.*partial"))
    assert "Already done, and unchanged: 1 draft." in treecat(*command).log
    assert files_in(tmp_path / "out") == files_in(tmp_path / "whole")


def test_a_graph_reaches_its_draft_by_sheet_or_by_name(treecat, tmp_path):
    (tmp_path / "sheet.csv").write_text(
        f"sample,contigs,graph\nshovill_contigs,{SHOVILL},{GRAPH}\ncontigs,{CONTIGS},NA\n"
    )
    graph = shutil.copy(GRAPH, tmp_path / "shovill_contigs.gfa")
    treecat(*flags(tmp_path / "1", "--sheet", tmp_path / "sheet.csv", "--fill-gaps"))
    by_name = "--drafts", CONTIGS, SHOVILL, "--assembly-graphs", graph, "--fill-gaps"
    treecat(*flags(tmp_path / "2", *by_name))
    single = "--contigs", SHOVILL, "--assembly-graph", GRAPH, "--fill-gaps"
    treecat("run", *flags(tmp_path / "run", *single)[1:])
    expected = (tmp_path / "run" / "scaffolds.agp").read_text()
    assert (tmp_path / "run" / "fills.fasta").stat().st_size
    for out in "12":
        assert (tmp_path / out / "shovill_contigs" / "scaffolds.agp").read_text() == expected
        assert not (tmp_path / out / "contigs" / "fills.fasta").exists()


@pytest.mark.parametrize("change", ANY_TABLE)
def test_any_way_of_saving_a_sheet_gives_the_same_drafts(tmp_path, change):
    text = "Draft\tcontigs\treads\n007\tmy a.fa\t1.fq\n007\tmy a.fa\t2.fq\nb c\tmy b.fa\t\n"
    (tmp_path / "sheet").write_bytes(ANY_TABLE[change](text))
    assert read_sample_sheet(tmp_path / "sheet") == [
        Isolate("007", tmp_path / "my a.fa", reads=(tmp_path / "1.fq", tmp_path / "2.fq")),
        Isolate("b c", tmp_path / "my b.fa"),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("draft\treads\na\ta.fq\n", 'no column "contigs"'),
        ("draft\tcontigs\na\t\n", "line 2 names no contigs"),
        ("draft\tcontigs\na\ta.fa\na\tb.fa\n", "different files"),
    ],
)
def test_a_bad_sheet_is_refused_with_the_cause(tmp_path, text, cause):
    (tmp_path / "sheet").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_sample_sheet(tmp_path / "sheet")


def test_what_is_wrong_with_the_whole_batch_is_refused_first(refused, drafts, tmp_path):
    out = tmp_path / "out"
    (tmp_path / "sheet").write_text(f"draft\tcontigs\n../x\t{CONTIGS}\n")
    twin = shutil.copy(CONTIGS, drafts / "A.fna")
    assert "no drafts were given" in refused(*flags(out))
    assert "name of a folder" in refused(*flags(out, "--sheet", tmp_path / "sheet"))
    assert "another draft is called" in refused(*flags(out, "--drafts", twin, drafts / "a.fasta"))
    one = flags(out, "--drafts", CONTIGS)
    assert 'no draft is called "shovill_graph"' in refused(*one, "--assembly-graphs", GRAPH)
    assert "No such file" in refused(*one, "--references", tmp_path / "gone.fa")
    assert "no reference has the label" in refused(*one, "--pseudomolecules", "--like", "x")
    assert not out.exists()


def test_drafts_of_one_file_name_are_called_by_their_folders(treecat, tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name in ("x/contigs.fa", "y/contigs.fa"):
            archive.write(CONTIGS, name)
    treecat(*flags(tmp_path / "out", "--drafts", tmp_path / "all.zip", "--name-sequences"))
    assert list(rows(tmp_path / "out")) == ["x_contigs", "y_contigs"]
    names = read_genome(tmp_path / "out/y_contigs/scaffolds.fasta").names
    assert names == ("y_contigs_scaffold_1", "y_contigs_scaffold_2")


@given(st.lists(st.text(min_size=1), min_size=2, max_size=2, unique=True), st.integers(0, 40))
def test_any_two_names_give_two_allowed_prefixes(names, padding):
    prefixes = {Settings(prefix=step.sequence_prefix(n + "x" * padding)).prefix for n in names}
    assert len(prefixes - {""}) == 2


def test_the_tables_and_the_page_single_out_an_odd_draft(treecat, drafts, tmp_path):
    odd = '<b>#1 & "2"'
    write_fasta(drafts / f"{odd}.fa", [*RECORDS, Record("foreign", random_bases(90_000, 1))])
    out = tmp_path / "out"
    stranger = write_fasta(tmp_path / "stranger.fa", [Record("s", random_bases(90_000, 2))])
    treecat(*flags(out, "--drafts", drafts, "--references", stranger))
    looks = {name: row["deserves_a_look"] for name, row in rows(out).items()}
    assert "It has 229 kb, against a median of" in looks.pop(odd)
    assert set(looks.values()) == {""}
    page = (out / "batch.html").read_text()
    assert odd not in page
    assert page.count("matches next to nothing") == 1
    assert page.index("./%3Cb%3E%231%20%26%20%222%22/joins.tsv") < page.index("./a/joins.tsv")
    lines = (out / "treecat_mqc.tsv").read_text().splitlines()
    described = yaml.safe_load("\n".join(line[2:] for line in lines if line.startswith("#")))
    header, *table = (line.split("\t") for line in lines if not line.startswith("#"))
    assert list(described["headers"]) == header[1:]
    assert [row[1] for row in table] == ["look", "ok", "ok", "ok"]
    assert {len(row) for row in table} == {len(header)}


def test_the_form_has_the_columns_of_the_table():
    outputs = ElementTree.parse(ROOT / "tool_xml" / "treecat_batch.xml").find("outputs")
    assert outputs.find("data[@name='table']/expand").get("names") == ",".join(COLUMNS)

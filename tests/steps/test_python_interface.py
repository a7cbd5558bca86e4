"""`treecat_lib.scaffold` and its `Result`."""

import gc
import logging
import os
import pickle
import re
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import networkx
import pandas
import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from helpers import CONTIGS, DATA, REFERENCES, ROOT, read_table

import treecat_lib
from treecat_lib import Settings, TreecatError, scaffold


@pytest.fixture(scope="module")
def result():
    return scaffold(CONTIGS, REFERENCES)


def test_the_example_of_the_reference_runs_as_written(tmp_path):
    page = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    code = re.search(r"## Python\n+```python\n(.*?)```", page, re.DOTALL)[1]
    (tmp_path / "test-data").symlink_to(DATA)
    environment = os.environ | {"MPLBACKEND": "agg", "PYTHONPATH": str(ROOT)}
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment)
    assert b"scaffold_1" in printed
    assert (tmp_path / "from-python" / "report.html").exists()


def test_writing_gives_the_files_of_the_command(result, example, tmp_path):
    result.write(tmp_path)
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == {
        p.name: p.read_bytes() for p in example.iterdir()
    }


def test_records_in_memory_give_the_same_result_and_no_file(result, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    contigs = (record.lower() for record in SeqIO.parse(CONTIGS, "fasta"))
    references = {path.stem: SeqIO.parse(path, "fasta") for path in REFERENCES[::-1]}
    again = scaffold(contigs, references | {REFERENCES[0].stem: str(REFERENCES[0])})
    assert (again.joins, again.contigs) == (result.joins, result.contigs)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("table", ["joins", "contigs"])
def test_rows_make_a_data_frame_with_the_columns_of_the_table(result, example, table):
    frame, rows = pandas.DataFrame(getattr(result, table)), read_table(example / f"{table}.tsv")
    assert list(frame.columns) == list(rows[0])
    number = {"joins": "probability", "contigs": "length"}[table]
    assert frame[number].tolist() == [float(row[number]) for row in rows]


def test_records_and_graph_are_those_of_the_files(result, example):
    written = SeqIO.parse(example / "scaffolds.fasta", "fasta")
    assert [(r.id, r.seq) for r in result.records()] == [(r.id, r.seq) for r in written]
    graph = networkx.read_graphml(example / "graph.graphml", force_multigraph=True)
    assert networkx.utils.graphs_equal(result.to_networkx(), graph)


def test_a_notebook_shows_a_summary_in_which_names_stay_text(tmp_path):
    odd = tmp_path / "<b>draft.fasta"
    odd.symlink_to(CONTIGS)
    shown = scaffold(odd, REFERENCES)._repr_html_()
    assert "&lt;b&gt;draft: 2 scaffolds" in shown
    assert len(shown) < 1_000


@pytest.mark.parametrize(
    ("contigs", "references", "cause"),
    [
        ([SeqRecord(Seq("ACGT"), "a")] * 2, REFERENCES, '"a" stands more than once'),
        ([SeqRecord(Seq("ACGT"))], REFERENCES, "not one word"),
        ([SeqRecord(Seq(None, 9), "a")], REFERENCES, "has no sequence"),
        (["ACGT"], REFERENCES, "no path and no SeqRecord"),
        ([], REFERENCES, "no record holds any bases"),
        (CONTIGS, [[SeqRecord(Seq("ACGT"), "a")]], "need labels"),
        (CONTIGS, {"draft": REFERENCES[0]}, "rename it"),
    ],
)
def test_bad_arguments_are_refused_by_an_error_that_can_be_pickled(contigs, references, cause):
    with pytest.raises(TreecatError, match=cause) as raised:
        scaffold(contigs, references)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_writing_never_replaces_an_input(tmp_path):
    draft = tmp_path / "scaffolds.fasta"
    draft.write_bytes(CONTIGS.read_bytes())
    with pytest.raises(TreecatError, match="overwrite this input"):
        scaffold(draft, REFERENCES).write(tmp_path)


def test_threads_and_processes_give_the_same_result(result):
    for pool in (ThreadPoolExecutor(3), ProcessPoolExecutor(1, get_context("spawn"))):
        with pool:
            results = list(pool.map(scaffold, [CONTIGS] * 3, [REFERENCES] * 3))
        assert [other.joins for other in results] == [result.joins] * 3


def test_nothing_global_changes():
    def state():
        loggers = logging.getLogger(), logging.getLogger("treecat_lib")
        logs = [(logger.level, list(logger.handlers)) for logger in loggers]
        return dict(os.environ), gc.get_threshold(), signal.getsignal(signal.SIGTERM), logs

    before = state()
    scaffold(CONTIGS, REFERENCES, settings=Settings(threads=2))
    assert state() == before


def test_a_caller_may_use_highs_with_other_threads_before_and_after():
    code = """
import highspy
from helpers import join
from treecat_lib.scaffolding.exact import heaviest_joins

def own():
    highs = highspy.Highs()
    highs.setOptionValue("threads", 2)
    highs.addVariable(0, 1)
    assert highs.run() == highspy.HighsStatus.kOk

weights = {join("a:R b:L"): 2, join("b:L c:R"): 3, join("c:R d:L"): 2}
for _ in range(2):
    assert len(heaviest_joins(weights, lambda _: False, 10).joins) == 2
    own()
"""
    subprocess.run([sys.executable, "-c", code], cwd=ROOT / "tests", check=True)


@pytest.mark.parametrize("method", ["consensus", "treecat", "pga"])
def test_the_summary_and_the_report_count_the_same_doubtful_joins(method, tmp_path):
    summary = treecat_lib.run(CONTIGS, REFERENCES[:1], tmp_path, settings=Settings(method=method))
    assert f"joins, {summary.doubtful_joins} doubtful" in (tmp_path / "report.html").read_text()
    assert summary.doubtful_joins or method != "pga"

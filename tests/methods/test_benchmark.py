"""Accuracy on real genomes must not drop. TREECAT_BENCH names the benchmark's folder."""

import os
from pathlib import Path

import pytest

from benchmarks.cases import read_cases

BENCH = os.environ.get("TREECAT_BENCH")
pytestmark = pytest.mark.skipif(not BENCH, reason="TREECAT_BENCH is not set")


# A little below the figures in docs/benchmark.md, so that a refit has room to move a join.
@pytest.mark.parametrize(
    ("name", "least_f1", "most_misjoins"),
    [
        ("ecoli", 0.97, 1),
        ("hpylori", 0.90, 2),
        ("bmelitensis", 0.97, 1),
        ("caurimucosum", 0.90, 3),
        ("lhelveticus", 0.70, 15),
    ],
)
def test_accuracy(treecat, tmp_path, name, least_f1, most_misjoins):
    (case,) = read_cases(Path(BENCH), [name])
    treecat(
        "run", "--contigs", case.contigs, "--references", *case.references, "--outdir", tmp_path
    )
    counts = case.judge(tmp_path / "scaffolds.agp")
    assert counts.f1 >= least_f1
    assert counts.misjoins <= most_misjoins
    assert (tmp_path / "report.html").stat().st_size < 5e6

"""Files that a release wrote must open in every later one. Never rewrite those in released/."""

import re

import pytest
from helpers import CONTIGS, ROOT, read_table

from treecat_lib.errors import InputError
from treecat_lib.io.results import read_summary
from treecat_lib.io.schema import FORMAT_VERSIONS

RELEASES = sorted((ROOT / "tests" / "released").iterdir())
# Each file, and what comes just before its version number.
VERSIONED = {
    "matches": ("matches.paf", "vn:i:"),
    "evidence": ("evidence.json", '"version": '),
    "graph": ("graph.graphml", '<data key="treecat_graph_version">'),
    "summary": ("summary.json", '"version": '),
    "edits": ("edits.yaml", "version: "),
}


def command_reading(kind, path, release, output):
    return {
        "matches": ("score", "--contigs", CONTIGS, "--matches", path, "--output", output),
        "evidence": ("graph", "--evidence", path, "--output", output),
        "graph": ("order", "--graph", path, "--agp", output),
        "edits": (
            "graph",
            "--evidence",
            release / "evidence.json",
            "--edits",
            path,
            "--output",
            output,
        ),
    }[kind]


def test_each_format_has_a_fixture():
    assert VERSIONED.keys() == FORMAT_VERSIONS.keys()


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_releases_files_still_lead_to_its_scaffolds(release, treecat, tmp_path):
    evidence, graph, agp, joins = (
        tmp_path / name for name in ("e.json", "g.xml", "s.agp", "j.tsv")
    )

    def order(graph):
        treecat("order", "--graph", graph, "--agp", agp, "--joins", joins)
        return len(read_table(joins))

    made = read_summary(release / "summary.json").joins
    assert order(release / "graph.graphml") == made == len(read_table(release / "joins.tsv"))
    treecat(
        "score",
        "--contigs",
        CONTIGS,
        "--matches",
        release / "matches.paf",
        "--tree",
        release / "tree.nwk",
        "--output",
        evidence,
    )
    for source in (evidence, release / "evidence.json"):
        treecat("graph", "--evidence", source, "--output", graph)
        assert order(graph) == pytest.approx(made, abs=2)
    treecat(*command_reading("edits", release / "edits.yaml", release, graph))
    order(graph)
    assert "unplaced_1\t1\t7893\t1\tW\tcontig_1\t" in agp.read_text()
    treecat("export", "--contigs", CONTIGS, "--agp", release / "scaffolds.agp", "--output-agp", agp)
    assert agp.read_text() == (release / "scaffolds.agp").read_text()
    treecat("report", "--contigs", CONTIGS, "--run", release, "--html", tmp_path / "report.html")


@pytest.mark.parametrize("kind", VERSIONED)
def test_a_newer_version_gets_a_clear_message(kind, refused, tmp_path):
    name, mark = VERSIONED[kind]
    newer = tmp_path / name
    newer.write_text(re.sub(rf"{mark}\d+", f"{mark}99", (RELEASES[-1] / name).read_text()))
    if kind == "summary":
        with pytest.raises(InputError) as raised:
            read_summary(newer)
        message = str(raised.value)
    else:
        message = refused(*command_reading(kind, newer, RELEASES[-1], tmp_path / "out"))
    assert f"{name}: this is version 99 of the {kind} format" in message
    assert "upgrade treecat" in message

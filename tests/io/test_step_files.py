"""The files that the steps hand over: whole after a round trip, and safe when mangled."""

import re
from dataclasses import replace

import networkx
import pytest
from helpers import CONTIGS
from hypothesis import given
from hypothesis import strategies as st

from tools.cli import main
from treecat_lib.io.evidence import format_evidence, read_evidence
from treecat_lib.io.graphml import format_graphml, read_graphml
from treecat_lib.io.results import format_summary, read_summary
from treecat_lib.model.evidence import Route


def next_step(kind, path):
    command, output = {"evidence": ("graph", "--output"), "graph": ("order", "--agp")}[kind]
    return main([command, f"--{kind}", str(path), output, f"{path}.out", "--quiet"])


@pytest.fixture(scope="module")
def files(example, tmp_path_factory):
    evidence = tmp_path_factory.mktemp("steps") / "evidence.json"
    arguments = [
        "score",
        "--contigs",
        CONTIGS,
        "--matches",
        example / "matches.paf",
        "--output",
        evidence,
    ]
    assert main([*map(str, arguments), "--quiet"]) == 0
    return {
        "evidence": evidence,
        "graph": example / "graph.graphml",
        "summary": example / "summary.json",
    }


@pytest.mark.parametrize(
    ("kind", "read", "write"),
    [
        ("evidence", read_evidence, format_evidence),
        ("graph", read_graphml, format_graphml),
        ("summary", read_summary, format_summary),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_comes_back_whole_from_windows(files, tmp_path, kind, read, write, encoding):
    text = files[kind].read_text()
    saved = tmp_path / "saved"
    saved.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert write(read(saved)) == text


def test_other_programs_read_the_graph(files):
    ours, theirs = read_graphml(files["graph"]), networkx.read_graphml(files["graph"])
    weights = [edge["weight"] for *_, edge in theirs.edges(data=True) if edge["kind"] == "join"]
    assert sorted(weights, reverse=True) == [candidate.weight for candidate in ours.candidates]
    assert len(theirs) == 2 * len(ours.contigs)


@pytest.mark.parametrize("key", ["length", "weight", "coverage", "rearrangements", "copies"])
def test_evidence_with_a_negative_amount_is_refused(files, refused, tmp_path, key):
    edited = tmp_path / "edited.json"
    edited.write_text(re.sub(rf'"{key}": [\d.]+', f'"{key}": -3', files["evidence"].read_text()))
    message = refused("graph", "--evidence", edited, "--output", tmp_path / "graph.graphml")
    assert "has the negative amount -3" in message


def test_a_route_of_impossible_cost_is_refused(files, refused, tmp_path):
    evidence, edited = read_evidence(files["evidence"]), tmp_path / "edited.json"
    route = Route(evidence.votes[0].join, gap=10, cost=-1000.0)
    edited.write_text(format_evidence(replace(evidence, routes=(route,))))
    message = refused("graph", "--evidence", edited, "--output", tmp_path / "graph.graphml")
    assert "impossible cost -1000" in message


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", ["evidence", "graph"])
@given(
    st.floats(0, 1),
    st.integers(0, 30),
    st.sampled_from(["", "0", "-1", "null", '"', "9e99", "[]", "x"]),
)
def test_a_mangled_file_is_used_or_refused(files, kind, where, dropped, added):
    text = files[kind].read_text()
    at = text.find(" ", int(where * len(text))) + 1
    mangled = files["evidence"].with_name("mangled")
    mangled.write_text(text[:at] + added + text[at + dropped % 7 * (dropped < 20) :])
    assert next_step(kind, mangled) in (0, 1)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("value", ["-1000000", "-1", "0", "7", "9e99"])
@pytest.mark.parametrize("kind", ["evidence", "graph"])
def test_any_number_in_any_field_is_used_or_refused(files, tmp_path, kind, value):
    text, edited = files[kind].read_text(), tmp_path / "edited"
    fields = set(re.findall(r'("\w+"(?:: |>))-?\d', text))
    assert len(fields) > 10
    for field in sorted(fields):
        edited.write_text(re.sub(rf"{field}-?\d[\d.e-]*", field + value, text))
        assert next_step(kind, edited) in (0, 1), field

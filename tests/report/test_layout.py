"""The layout graph: the paper's heuristic, the placing, and the four formats."""

from itertools import combinations
from xml.etree import ElementTree

import pygraphviz
import pytest
from helpers import join
from hypothesis import given
from hypothesis import strategies as st

from treecat_lib.model.ends import End, Join
from treecat_lib.model.evidence import Contig
from treecat_lib.model.graph import AdjacencyGraph, Candidate, Gap
from treecat_lib.report.layout import choose_drawn_joins, lay_out
from treecat_lib.report.layout_drawing import draw_layout, format_layout
from treecat_lib.report.rendering import format_svg
from treecat_lib.scaffolding.paths import layout_joins
from treecat_lib.wording import format_length, format_probability, short_names

UNKNOWN = Gap("unknown", None, "")


def graph_of(weights, probabilities=False, repeats=(), lengths=None):
    weights = {join(j) if isinstance(j, str) else j: weight for j, weight in weights.items()}
    names = sorted({end.contig for j in weights for end in j})
    contigs = [Contig(n, (lengths or {}).get(n, 5_000), repeat=n in repeats) for n in names]
    candidates = [
        Candidate(j, w, w if probabilities else None, UNKNOWN) for j, w in weights.items()
    ]
    candidates.sort(key=lambda candidate: -candidate.weight)
    return AdjacencyGraph("treecat", tuple(contigs), (), tuple(candidates))


def standings(graph):
    return {str(link.candidate.join): link.standing for link in choose_drawn_joins(graph).links}


ends = st.builds(End, st.sampled_from([f"contig_{n}" for n in range(30)]), st.sampled_from("LR"))
joins = st.tuples(ends, ends).filter(lambda p: p[0] != p[1]).map(lambda p: Join.between(*p))
graphs = st.dictionaries(joins, st.floats(1e-300, 1e300), min_size=1, max_size=90).map(graph_of)


def test_the_heuristic_keeps_conflicts_and_cycles_but_no_join_of_two_used_ends():
    graph = graph_of(
        {"a:R b:L": 9, "b:R a:L": 8, "a:R c:L": 7, "b:L c:L": 6, "c:R d:L": 5, "d:R e:L": 0}
    )
    assert [c.weight for c in layout_joins(graph)] == [9, 8, 7, 5]


@given(graphs)
def test_the_heuristic_gives_exactly_the_best_join_of_each_end(graph):
    best = {graph.candidates_at(end)[0].join for j in graph.candidate for end in j}
    assert {candidate.join for candidate in layout_joins(graph)} == best


def test_a_likely_rival_is_drawn_although_both_its_ends_have_better_joins():
    weights = {"a:R b:L": 0.95, "c:R d:L": 0.6, "a:R d:L": 0.4, "b:L c:R": 0.05, "e:R f:L": 0.3}
    assert standings(graph_of(weights, probabilities=True)) == {
        "a:R to b:L": "sure",
        "c:R to d:L": "doubtful",
        "a:R to d:L": "alternative",
        "e:R to f:L": "alternative",
    }


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_weights_of_any_scale_look_alike(scale):
    weights = {"a:R b:L": 1e6, "c:R d:L": 1e3, "c:R e:L": 900, "a:R f:L": 1}
    graph = graph_of({j: weight * scale for j, weight in weights.items()})
    assert list(standings(graph).values()) == ["sure", "doubtful", "alternative", "alternative"]
    strengths = [link.strength for link in choose_drawn_joins(graph).links]
    assert strengths == pytest.approx([1, 0.5, 0.492, 0], abs=1e-3)


def check_placing(layout):
    for one, other in combinations(layout.nodes.values(), 2):
        assert one.y != other.y or abs(one.x - other.x) >= (one.width + other.width) / 2 + 20
    for edge in layout.edges:
        ports = [layout.nodes[end.contig].port(end) for end in edge.link.candidate.join]
        assert [edge.points[0], edge.points[-1]] == ports
        assert all(0 <= x <= layout.width for x, _ in edge.points)


@given(graphs)
def test_no_boxes_overlap_and_each_line_meets_its_two_ends(graph):
    layout = lay_out(graph)
    check_placing(layout)
    assert {edge.link.candidate for edge in layout.edges} == set(layout_joins(graph))


def test_a_circle_of_300_contigs_fits_the_width_of_a_page():
    ring = {f"NODE_{n}:R NODE_{(n + 1) % 300}:L": 0.95 for n in range(300)}
    layout = lay_out(graph_of(ring, probabilities=True, lengths={"NODE_7": 400_000}))
    check_placing(layout)
    assert (layout.width, len(layout.nodes), layout.crossing) == (1000, 300, 0)
    assert layout.height < 3000
    assert layout.nodes["NODE_7"].width > layout.nodes["NODE_8"].width + 40


def test_repeats_are_boxes():
    dot = format_layout(graph_of({"a:R r:L": 2, "b:R r:L": 1}, repeats={"r"}))
    assert [line.split('"')[1] for line in dot.splitlines() if "shape=box" in line] == ["r\\n5 kb"]


def texts_in(svg):
    return [text.text for text in ElementTree.fromstring(svg).iterfind(".//{*}text")]


@pytest.mark.parametrize("name", ['<b>"x"</b>', "=1+1", "&amp;\\N\\", "a--b;}", "$x^2$é"])
def test_names_stay_text(name):
    graph = graph_of({Join.between(End(name, "R"), End("b", "L")): 1})
    drawn = pygraphviz.AGraph(string=format_layout(graph)).draw(format="svg", prog="dot")
    assert name in texts_in(drawn)
    assert name in texts_in(format_svg(draw_layout(lay_out(graph))))


def test_short_forms():
    names = [
        "NODE_1_length_9_cov_2.5",
        "a" + "x" * 30,
        "b" + "x" * 30,
        "gi|1|ref|NZ_ACCH01000001.1|",
    ]
    assert list(short_names(names).values()) == ["NODE_1", *names[1:3], "…Z_ACCH01000001.1|"]
    assert [format_length(n) for n in (0, 999, 12_540, 999_900)] == [
        "0 bp",
        "999 bp",
        "12.5 kb",
        "1 Mb",
    ]
    assert [format_probability(p) for p in (0.8999, 0.29, 1)] == ["0.89", "0.29", "1.00"]


def test_the_command_writes_four_formats_and_the_same_bytes_again(example, treecat, tmp_path):
    results = []
    for folder in (tmp_path / "one", tmp_path / "two"):
        files = {kind: folder / kind for kind in ("dot", "svg", "png", "pdf")}
        flags = [word for kind, path in files.items() for word in (f"--{kind}", path)]
        treecat("layout", "--graph", example / "graph.graphml", *flags)
        results.append({kind: path.read_bytes() for kind, path in files.items()})
    assert results[0] == results[1]
    assert results[0]["dot"] == (example / "layout.dot").read_bytes()
    assert "doubtful join" in texts_in(results[0]["svg"])
    assert results[0]["png"].startswith(b"\x89PNG")
    assert results[0]["pdf"].startswith(b"%PDF") and b"CreationDate" not in results[0]["pdf"]


def test_the_command_needs_an_output(example, refused):
    assert "give --dot" in refused("layout", "--graph", example / "graph.graphml")

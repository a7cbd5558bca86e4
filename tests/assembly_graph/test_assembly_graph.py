"""--assembly-graph and --fill-gaps."""

import gzip
import re

import pytest
from helpers import (
    CONTIGS,
    REFERENCES,
    genome,
    join,
    joins_in,
    random_bases,
    read_table,
    write_fasta,
)
from hypothesis import given
from hypothesis import strategies as st

from tools.cli import main
from treecat_lib.assembly_graph.filling import fill_gaps
from treecat_lib.assembly_graph.from_assembler import make_walkable, with_graph
from treecat_lib.assembly_graph.routes import find_routes
from treecat_lib.errors import InputError
from treecat_lib.finishing.sequences import build_sequences
from treecat_lib.io.agp import read_agp
from treecat_lib.io.gfa import read_gfa
from treecat_lib.io.sequences import read_genome
from treecat_lib.methods.consensus import weigh
from treecat_lib.model.ends import End, Join
from treecat_lib.model.evidence import Contig, Evidence, Numbering
from treecat_lib.model.genome import Genome, Record, SegmentLink, reverse_complement
from treecat_lib.model.graph import Candidate, Gap
from treecat_lib.phylogeny import star

SMALL = (
    "H\tVN:Z:1.2\nS\ta\tACGTAC\tDP:f:2.5\nS\tb\tacggt\tKC:i:10\n"
    "L\ta\t+\tb\t-\t2M\nJ\tb\t+\ta\t+\t40\nP\tp\ta+,b-\t*\n"
)


@pytest.fixture(scope="module")
def shovill(tmp_path_factory):
    """A draft as Shovill leaves it: renamed, without short contigs, and its graph untouched."""
    folder = tmp_path_factory.mktemp("shovill")
    assert (
        main(["simulate", "--outdir", str(folder), "--overlap", "55", "--contigs", "12", "--quiet"])
        == 0
    )
    long = [r for r in read_genome(folder / "contigs.fasta").records if len(r.bases) > 1_200]
    write_fasta(
        folder / "kept.fasta", [Record(f"contig{n:05}", r.bases) for n, r in enumerate(long)]
    )
    return folder


def inputs(folder):
    references = sorted((folder / "references").iterdir())
    return "--contigs", folder / "kept.fasta", "--references", *references


def test_filled_scaffolds_are_the_finished_genome_and_the_agp_spells_them(
    shovill, treecat, tmp_path
):
    graph = ("--assembly-graph", shovill / "assembly_graph.gfa")
    treecat("run", *inputs(shovill), *graph, "--fill-gaps", "--outdir", tmp_path, "--no-report")
    fills = read_genome(tmp_path / "fills.fasta").records
    filled = sum(row["gap_kind"] == "filled" for row in read_table(tmp_path / "joins.tsv"))
    # The join that closes a circle has no row, but may have a fill.
    assert 1 < filled <= len(fills) <= filled + 1
    components = Genome("all", (*read_genome(shovill / "kept.fasta").records, *fills))
    scaffolds = read_genome(tmp_path / "scaffolds.fasta").records
    built = build_sequences(read_agp(tmp_path / "scaffolds.agp"), components)
    assert [record[:2] for record in built] == [record[:2] for record in scaffolds]
    circle = read_genome(shovill / "finished.fasta").records[0].bases * 2
    for stretch in re.split(b"N+", scaffolds[0].bases):
        assert stretch in circle or reverse_complement(stretch) in circle


def test_the_steps_give_the_bytes_of_run(shovill, treecat, refused, tmp_path):
    graph = ("--assembly-graph", shovill / "assembly_graph.gfa", "--fill-gaps")
    whole, contigs = tmp_path / "whole", inputs(shovill)[:2]
    treecat("run", *inputs(shovill), *graph, "--outdir", whole)
    evidence, graphml = tmp_path / "evidence.json", tmp_path / "graph.graphml"
    treecat(
        "score",
        *contigs,
        "--matches",
        whole / "matches.paf",
        "--tree",
        whole / "tree.nwk",
        "--output",
        evidence,
    )
    assert "add --contigs" in refused("graph", "--evidence", evidence, *graph, "--output", graphml)
    treecat("graph", "--evidence", evidence, *contigs, *graph, "--output", graphml)
    order = ("order", "--graph", graphml, "--agp", tmp_path / "scaffolds.agp")
    assert "add --fills" in refused(*order)
    treecat(*order, "--fills", tmp_path / "fills.fasta")
    for name in ("graph.graphml", "scaffolds.agp", "fills.fasta"):
        assert (tmp_path / name).read_bytes() == (whole / name).read_bytes()


def test_a_graph_alone_joins_what_no_reference_has(treecat, tmp_path):
    """Unicycler's and Flye's segments do not overlap."""
    parts = {
        name: random_bases(size, size) for name, size in (("a", 9_000), ("x", 300), ("b", 8_000))
    }
    graph = tmp_path / "graph.gfa"
    segments = "".join(f"S\t{name}\t{bases.decode()}\tdp:f:1\n" for name, bases in parts.items())
    graph.write_text(segments + "L\ta\t+\tx\t+\t0M\nL\tx\t+\tb\t+\t0M\n")
    contigs = write_fasta(tmp_path / "c.fa", [Record("one", parts["a"]), Record("two", parts["b"])])
    stranger = write_fasta(tmp_path / "r.fa", [Record("r", random_bases(20_000, 1))])
    treecat(
        "run",
        "--contigs",
        contigs,
        "--references",
        stranger,
        "--assembly-graph",
        graph,
        "--outdir",
        tmp_path,
        "--no-report",
    )
    assert joins_in(tmp_path) == {Join(End("one", "R"), End("two", "L"))}
    assert read_table(tmp_path / "joins.tsv")[0]["gap"] == "300"


@pytest.mark.parametrize(("arms", "filled"), [("x", True), ("xy", False)])
def test_polished_ends_are_found_and_only_one_clear_path_fills(tmp_path, arms, filled):
    a, b, middle = random_bases(3_000, 1), random_bases(3_000, 2), random_bases(200, 3)
    segments = {"a": a, "b": b} | dict(zip(arms, (middle, random_bases(200, 4)), strict=False))
    path = tmp_path / "graph.gfa"
    path.write_text(
        "".join(f"S\t{name}\t{bases.decode()}\n" for name, bases in segments.items())
        + "".join(f"L\ta\t+\t{arm}\t+\t*\nL\tb\t-\t{arm}\t-\t*\n" for arm in arms)
    )
    polished = a[:-10] + reverse_complement(a[-10:-9]) + a[-9:]
    draft = Genome("draft", [Record("one", polished), Record("two", reverse_complement(b))])
    numbering = Numbering([Contig("one", 3_000), Contig("two", 3_000)])
    walkable = make_walkable(read_gfa(path), draft, numbering)
    (route,) = find_routes(walkable.network, numbering)
    assert route[:2] == (Join(End("one", "R"), End("two", "R")), 200)
    (candidate,) = fill_gaps(
        [Candidate(route.join, 1, 1, Gap("unknown", None, ""))], walkable, numbering
    )
    assert candidate.gap.bases == middle.decode() * filled


def test_a_path_of_many_short_segments_is_followed_to_its_end(tmp_path):
    pieces = [random_bases(n, seed) for seed, n in enumerate([3_000, *[20] * 100, 3_000])]
    path = tmp_path / "graph.gfa"
    path.write_text(
        "".join(f"S s{n} {bases.decode()}\n" for n, bases in enumerate(pieces))
        + "".join(f"L s{n} + s{n + 1} + 0M\n" for n in range(len(pieces) - 1))
    )
    numbering = Numbering([Contig("one", 3_000), Contig("two", 3_000)])
    draft = Genome("draft", [Record("one", pieces[0]), Record("two", pieces[-1])])
    (route,) = find_routes(make_walkable(read_gfa(path), draft, numbering).network, numbering)
    assert route[:2] == (Join(End("one", "R"), End("two", "L")), 2_000)


def filled(tmp_path, segments, links, weight=1, in_references=None, identity=1):
    """The join of the contigs a and b, in a graph that has these segments too."""
    a, b = random_bases(9_000, 1), random_bases(9_000, 2)
    path = tmp_path / "graph.gfa"
    path.write_text(
        "".join(f"S {n} {s.decode()}\n" for n, s in {"a": a, "b": b, **segments}.items())
        + "".join(f"L {one} + {other} + 0M\n" for one, other in links.split())
    )
    numbering = Numbering([Contig("a", 9_000), Contig("b", 9_000)])
    gap = Gap("unknown", None, "", in_references=in_references)
    walkable = make_walkable(read_gfa(path), genome(a=a, b=b), numbering)
    unfilled = Candidate(join("a:R b:L"), weight, 1, gap)
    (candidate,) = fill_gaps([unfilled], walkable, numbering, identity)
    return candidate


X, Y = random_bases(400, 3), random_bases(400, 4)


@pytest.mark.parametrize(
    ("links", "identity", "is_filled"),
    [("ax xb cx xd", 0.85, False), ("ax xb cx xd", 0.95, True), ("ax xb", 0.85, True)],
)
def test_distant_references_fill_no_gap_through_a_repeat(tmp_path, links, identity, is_filled):
    segments = {"x": X, "c": Y, "d": random_bases(400, 5)}
    candidate = filled(tmp_path, segments, links, identity=identity)
    assert candidate.gap.bases == X.decode() * is_filled


@pytest.mark.parametrize(
    ("segments", "links", "weight", "reason"),
    [
        ({"x": X}, "ax xb", 0.8, "not surely direct neighbours"),
        ({"x": X}, "ax", 1, "no path"),
        ({"x": X, "y": Y}, "ax xb ay yb", 1, "different sequence"),
        ({"x": X, "y": X[:-1]}, "ax xb ay yb", 1, "different lengths"),
        ({"x": X}, "ax xx xb", 1, "different lengths"),
        ({"x": X[:20]}, "ax xx xb", 1, "too many paths"),
        ({"x": X + b"N"}, "ax xb", 1, "unknown bases"),
    ],
)
def test_a_gap_that_stays_open_says_why(tmp_path, segments, links, weight, reason):
    candidate = filled(tmp_path, segments, links, weight)
    assert (candidate.gap.kind, candidate.gap.bases) == ("unknown", "")
    assert reason in candidate.notes[-1]


def test_copies_that_differ_in_a_base_are_filled_with_its_iupac_code(tmp_path):
    segments = {"x": X, "c": b"C", "t": b"T", "y": Y}
    gap = filled(tmp_path, segments, "ax xc xt cy ty yb").gap
    assert gap.bases.encode() == X + b"Y" + Y
    assert "IUPAC" in gap.basis


def test_the_size_of_the_references_gap_proves_no_path(tmp_path):
    gap = filled(tmp_path, {"x": X, "y": Y + Y}, "ax xb ay yb", in_references=len(X)).gap
    assert (gap.kind, gap.in_references) == ("unknown", len(X))


@pytest.mark.parametrize(
    "untidy",
    [
        str.encode,
        lambda text: gzip.compress(text.encode()),
        lambda text: text.replace("\n", " \r\n\r\n").encode("utf-16"),
        lambda text: ("# made by hand\n" + text.replace("\t", " ")).encode("utf-8-sig"),
    ],
)
def test_gfa_is_read_as_its_specification_says(tmp_path, untidy):
    path = tmp_path / "graph.gfa"
    path.write_bytes(untidy(SMALL))
    graph = read_gfa(path)
    assert [record.bases for record in graph.segments.records] == [b"ACGTAC", b"ACGGT"]
    assert graph.depths == (2.5, 2.0)
    assert set(graph.links) == {
        SegmentLink(0, 3, -2),
        SegmentLink(2, 1, -2),
        SegmentLink(2, 0, 40, True),
        SegmentLink(1, 3, 40, True),
    }


def test_the_parts_of_a_spades_scaffold_are_linked_by_a_jump(tmp_path):
    path = tmp_path / "graph.gfa"
    name = "NODE_1_length_9_cov_2.5"
    path.write_text(f"S\t3\tACGT\nS\t5\tGGCA\nP\t{name}_1\t3+\t*\nP\t{name}_2\t5-\t*\n")
    assert set(read_gfa(path).links) == {SegmentLink(0, 3, 0, True), SegmentLink(2, 1, 0, True)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no segments"),
        (">EDGE_1:EDGE_2;\nACGT\n", "unknown segment 'EDGE_2'"),
        (">contig_1\nACGT\n", "this is FASTA"),
        ("H\tVN:Z:2.0\nS\ta\t4\tACGT\n", "GFA 2"),
        ("S\ta\t*\tLN:i:5\n", "has no sequence"),
        ("S\ta\tACGT\nL\ta\t+\tb\t+\t0M\n", "unknown segment 'b'"),
        (f"S\ta\t{random_bases(500, 1).decode()}\n", "contig ends are in this graph"),
    ],
)
def test_a_bad_graph_gets_one_message(refused, tmp_path, text, message):
    graph = tmp_path / "bad.gfa"
    graph.write_text(text)
    error = refused(
        "run",
        "--contigs",
        CONTIGS,
        "--references",
        *REFERENCES,
        "--assembly-graph",
        graph,
        "--outdir",
        tmp_path / "out",
    )
    assert "bad.gfa" in error
    assert message in error
    assert not (tmp_path / "out").exists()


@given(st.integers(0, len(SMALL)), st.integers(0, 6), st.text(max_size=4))
def test_mangled_gfa_is_read_or_refused(tmp_path_factory, at, dropped, added):
    path = tmp_path_factory.getbasetemp() / "mangled.gfa"
    path.write_text(SMALL[:at] + added + SMALL[at + dropped :])
    try:
        assert read_gfa(path).segments.size
    except InputError as error:
        assert "mangled.gfa" in str(error)


@pytest.mark.parametrize("empty", ["\t\tLN:i:0\tdp:f:2", "\t*\tLN:i:0", "\t"])
def test_a_walk_passes_through_a_segment_without_bases(tmp_path, empty):
    a, b = random_bases(3_000, 1), random_bases(3_000, 2)
    path = tmp_path / "graph.gfa"
    path.write_text(
        f"S\ta\t{a.decode()}\nS\tx{empty}\nS\tb\t{b.decode()}\nL a + x + 0M\nL x + b + 0M\n"
    )
    (route,) = graphed(path, one=a, two=b).routes
    assert route[:2] == (join("one:R two:L"), 0)


def graphed(path, **contigs):
    described = tuple(Contig(name, len(bases)) for name, bases in contigs.items())
    evidence = Evidence("consensus", described, (), star({}), ())
    return with_graph(evidence, read_gfa(path), genome(**contigs))[0]


@pytest.mark.parametrize(
    ("jump", "size"),
    [("J a + b + * SC:i:1", None), ("J a + b + *", None), ("J a + b + 250 SC:i:1", 250)],
)
def test_a_jump_joins_and_has_a_size_only_if_it_states_one(tmp_path, jump, size):
    a, b = random_bases(9_000, 1), random_bases(8_000, 2)
    path = tmp_path / "graph.gfa"
    path.write_text(f"S a {a.decode()}\nS b {b.decode()}\n{jump}\n")
    (candidate,) = weigh(graphed(path, one=a, two=b))
    assert (candidate.join, candidate.gap.size) == (join("one:R two:L"), size)
    assert candidate.probability > 0.5


@pytest.mark.parametrize(
    ("overlap", "more", "circular"), [(0, "", True), (55, "", True), (0, "L r + a + 0M", False)]
)
def test_a_segment_that_leads_only_to_itself_is_a_circle(tmp_path, overlap, more, circular):
    a, ring = random_bases(9_000, 1), random_bases(4_000, 2)
    ring += ring[:overlap]
    path = tmp_path / "graph.gfa"
    path.write_text(f"S a {a.decode()}\nS r {ring.decode()}\nL r + r + {overlap}M\n{more}\n")
    assert [c.circular for c in graphed(path, one=a, ring=ring).contigs] == [False, circular]


@pytest.mark.parametrize("line_end", ["\n", " \r\n"])
def test_fastg_gives_the_graph_that_gfa_does(tmp_path, line_end):
    whole = random_bases(300, 1)
    a, b = whole[:160], reverse_complement(whole[105:])
    one, two = "EDGE_1_length_160_cov_9.5", "EDGE_2_length_195_cov_20"
    records = {
        f"{one}:{two}';": a,
        f"{one}';": reverse_complement(a),
        f"{two}:{one}';": b,
        f"{two}';": reverse_complement(b),
    }
    path = tmp_path / "graph.fastg"
    text = "".join(f">{h}\n{s[:60].decode()}\n{s[60:].decode()}\n" for h, s in records.items())
    path.write_bytes(text.replace("\n", line_end).encode())
    graph = read_gfa(path)
    assert [record.bases for record in graph.segments.records] == [a, b]
    assert graph.depths == (9.5, 20)
    assert graph.links == (SegmentLink(0, 3, -55), SegmentLink(2, 1, -55))


@pytest.mark.parametrize(("links", "repeat"), [("ax xb", False), ("ax bx xa xb", True)])
def test_a_deep_contig_is_ordered_unless_the_graph_forks_after_it(tmp_path, links, repeat):
    bases = {
        name: random_bases(size, size)
        for name, size in zip("abx", (9_000, 8_000, 1_500), strict=True)
    }
    path = tmp_path / "graph.gfa"
    path.write_text(
        "".join(f"S {name} {own.decode()}\n" for name, own in bases.items())
        + "".join(f"L {one} + {other} + 0M\n" for one, other in links.split())
    )
    deep = Contig("x", 1_500, repeat=True, backbone=False)
    evidence = Evidence(
        "consensus", (Contig("a", 9_000), Contig("b", 8_000), deep), (), star({}), ()
    )
    contig = with_graph(evidence, read_gfa(path), genome(**bases))[0].contigs[2]
    assert (contig.repeat, contig.backbone) == (repeat, not repeat)

"""`treecat report`: its inputs, and the PDF and PNGs. test_report_page.py drives the HTML."""

import os
import subprocess
import sys

import numpy as np
import pytest
from helpers import CONTIGS, DATA, FINISHED, REFERENCES, genome, needs, random_bases, write_fasta
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from made_drafts import CHROMOSOME, scaffold

from treecat_lib.io.agp import format_agp, read_agp
from treecat_lib.io.sequences import read_genome
from treecat_lib.methods import METHOD_MODULES
from treecat_lib.model.genome import Record
from treecat_lib.model.matches import BLOCK
from treecat_lib.model.scaffolds import Piece, Scaffold, Spacer
from treecat_lib.report.dot_plots import PLOT_LEFTS, PLOT_WIDTH, DraftAxis, _draw_pair
from treecat_lib.report.drawing import INK, Drawing, Polygon, shorten, text_width
from treecat_lib.report.rendering import format_png

DRAFT = ("--contigs", CONTIGS)


@pytest.fixture
def html(treecat, tmp_path):
    def call(*flags):
        treecat("report", *DRAFT, *flags, "--html", tmp_path / "again.html")
        return (tmp_path / "again.html").read_text()

    return call


@pytest.mark.parametrize(
    "flags",
    [
        *(("--method", method) for method in METHOD_MODULES),
        ("--min-probability", 1),
        ("--min-contig-length", 8_000),
    ],
    ids=str,
)
def test_a_run_s_folder_gives_the_run_s_report(treecat, html, tmp_path, flags):
    treecat("run", *DRAFT, "--references", *REFERENCES, "--outdir", tmp_path, *flags)
    again = html("--run", tmp_path, "--suspects", tmp_path / "again.bed")
    assert again == (tmp_path / "report.html").read_text()
    assert (tmp_path / "again.bed").read_bytes() == (tmp_path / "suspects.bed").read_bytes()


@pytest.mark.parametrize(
    "newick", [None, "((reference_1:1,other:1):1,reference_2:2,reference_3:3,more:1);", "own"]
)
def test_the_steps_give_the_run_s_report(treecat, html, tmp_path, newick):
    tree, evidence, graph, agp = (tmp_path / name for name in ("tree", "evidence", "graph", "agp"))
    if newick:
        tree.write_text((DATA / "tree.nwk").read_text() if newick == "own" else newick)
    else:
        treecat("tree", *DRAFT, "--references", *REFERENCES, "--output", tree)
    own_tree = ("--tree", tree) if newick else ()
    treecat("run", *DRAFT, "--references", *REFERENCES, *own_tree, "--outdir", tmp_path / "run")
    matches = [tmp_path / f"{number}.paf" for number in range(len(REFERENCES))]
    for reference, paf in zip(REFERENCES[::-1], matches, strict=True):
        treecat("match", *DRAFT, "--references", reference, "--output", paf)
    treecat("score", *DRAFT, "--matches", *matches, "--tree", tree, "--output", evidence)
    treecat("graph", "--evidence", evidence, "--output", graph)
    treecat("order", "--graph", graph, "--agp", agp)
    steps = ("--matches", *matches, "--graph", graph, "--agp", agp)
    assert html(*steps, "--tree", tree) == (tmp_path / "run" / "report.html").read_text()
    assert "Tree distance from the draft" in html(*steps)


@needs("minimap2")
def test_matches_of_another_aligner_are_plotted(treecat, html, tmp_path):
    paf, evidence, graph, agp = (tmp_path / name for name in ("paf", "evidence", "graph", "agp"))
    subprocess.run(["minimap2", "-o", paf, REFERENCES[0], CONTIGS], check=True, capture_output=True)
    matches = ("--matches", paf, "--references", REFERENCES[0], "--labels", "near")
    treecat("score", *DRAFT, *matches, "--output", evidence)
    treecat("graph", "--evidence", evidence, "--output", graph)
    treecat("order", "--graph", graph, "--agp", agp)
    assert "Dot plots against near" in html(*matches, "--graph", graph, "--agp", agp)


def test_the_hash_seed_changes_no_byte(example, tmp_path):
    command = [sys.executable, "-m", "tools", "report", *DRAFT, "--run", example, "--quiet"]
    for seed in "12":
        outputs = ["--html", tmp_path / f"{seed}.html", "--pdf", tmp_path / f"{seed}.pdf"]
        environment = os.environ | {"PYTHONHASHSEED": seed}
        subprocess.run([*command, *outputs], env=environment, cwd=DATA.parent, check=True)
    for kind in ("html", "pdf"):
        assert (tmp_path / f"1.{kind}").read_bytes() == (tmp_path / f"2.{kind}").read_bytes()


def test_an_edited_agp_has_the_last_word(example, html, tmp_path):
    first, second, third, *_ = read_agp(example / "scaffolds.agp")[0].pieces
    gap = Spacer(77, True, ("pcr",))
    halves = third._replace(end=third.start + 100), third._replace(start=third.start + 100)
    edited = [
        Scaffold("<mine>", (first, gap, halves[0], Piece("fill_1", 0, 9, "+"), second, gap, first)),
        Scaffold("half", (halves[1],), circular=True),
    ]
    (tmp_path / "edited.agp").write_text(format_agp(edited))
    page = html("--run", example, "--agp", tmp_path / "edited.agp")
    for words in ("&lt;mine&gt;", "the graph lacks this join", '"77 bp"', "not in the AGP"):
        assert words in page


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data())
def test_any_agp_of_the_contigs_gives_a_report_that_lists_them_all(example, html, tmp_path, data):
    pieces = [piece for s in read_agp(example / "scaffolds.agp") for piece in s.pieces]
    turned = [piece._replace(strand="-" if piece.strand == "+" else "+") for piece in pieces]
    parts = st.sampled_from([*pieces, *turned, Spacer(100, False, ()), Piece("fill_1", 0, 9, "+")])
    drawn = st.tuples(st.lists(parts, min_size=1, max_size=6), st.booleans())
    objects = data.draw(st.lists(drawn, min_size=1, max_size=4))
    edited = [Scaffold(f"s{n}", tuple(own), circular) for n, (own, circular) in enumerate(objects)]
    (tmp_path / "edited.agp").write_text(format_agp(edited))
    page = html("--run", example, "--agp", tmp_path / "edited.agp")
    assert all(f'["{piece.contig}",' in page for piece in pieces)


def test_dot_plots_follow_turned_and_trimmed_pieces():
    parts = Piece("b", 0, 50, "+"), Spacer(10, True, ()), Piece("a", 20, 100, "-")
    axis = DraftAxis(genome(a=b"A" * 100, b=b"C" * 50), [Scaffold("s", parts)])
    blocks = [(0, 0, 60, 0, 1000, 1060, 1, 60, 0), (1, 10, 30, 0, 500, 520, -1, 20, 0)]
    _, rows = axis.project(np.array([*blocks, (0, 0, 20, 0, 0, 20, 1, 20, 0)], BLOCK))
    assert rows.tolist() == [[1020, 140, 1060, 100], [520, 10, 500, 30]]


def pdf_text(path):
    return subprocess.run(["pdftotext", path, "-"], capture_output=True, check=True).stdout.decode()


@needs("pdftotext")
def test_the_pdf_and_the_pngs_keep_names_as_text(treecat, tmp_path):
    marks = ["<b>", '"q"', "=1+1", "$\\x^$", "株"]
    records = read_genome(CONTIGS).records
    renamed = [r._replace(name=f"{marks[n % len(marks)]}{n}") for n, r in enumerate(records)]
    draft = ("--contigs", write_fasta(tmp_path / "draft.fa", renamed))
    references = ("--references", *REFERENCES[:2], "--labels", "../$a_$", "<i>'b'")
    treecat("run", *draft, *references, "--outdir", tmp_path)
    pictures = tmp_path / "pictures"
    pictures.mkdir()
    earlier = format_png(Drawing("", 10, 10, []))
    (pictures / "dotplot_3_of_an_earlier_run.png").write_bytes(earlier)
    (pictures / "mine.png").write_bytes(earlier)
    (pictures / "dotplot_0_mine.png").touch()
    outputs = ("--pdf", tmp_path / "r.pdf", "--png-dir", pictures)
    treecat("report", *draft, "--run", tmp_path, "--title", "Strain $1 & $2", *outputs)
    (pictures / "dotplot_0_mine.png").unlink()  # It has such a name, but treecat did not write it.
    text = pdf_text(tmp_path / "r.pdf")
    for words in (
        *marks[:-1],
        "../$a_$",
        "<i>'b'",
        "Strain $1 & $2",
        "is circular",
        "After ordering",
    ):
        assert words in text
    names = sorted(path.name for path in pictures.iterdir())
    assert sorted(name[len("dotplot_1_") :] for name in names[:2]) == ["_a__.png", "_i_b_.png"]
    assert names[2:] == ["layout.png", "mine.png", "references.png", "summary.png"]


@needs("pdftotext")
def test_when_nothing_joins_the_report_says_why(treecat, html, tmp_path):
    stranger = write_fasta(tmp_path / "stranger.fa", [Record("x", random_bases(100_000, 1))])
    treecat("run", *DRAFT, "--references", stranger, "--outdir", tmp_path)
    page = html("--run", tmp_path, "--pdf", tmp_path / "r.pdf", "--png-dir", tmp_path)
    assert page == (tmp_path / "report.html").read_text()
    for text in (page, pdf_text(tmp_path / "r.pdf")):
        assert "Nothing could be joined" in text and "no reference matches the draft" in text


def test_inputs_that_are_missing_or_do_not_belong_together_are_refused(example, refused, tmp_path):
    def message(*flags):
        return refused("report", *DRAFT, *flags, "--html", tmp_path / "r.html")

    some = tmp_path / "some.paf"
    some.write_text((example / "matches.paf").read_text().splitlines()[0])
    other = tmp_path / "other.agp"
    other.write_text(format_agp([Scaffold("s", (Piece("stranger", 0, 9, "+"),))]))
    assert "give --run, or --matches, --graph and --agp" in message()
    assert "there is no matches.paf here" in message("--run", tmp_path)
    assert "not of the contigs" in message("--run", example, "--contigs", FINISHED)
    assert "no matches to its reference" in message("--run", example, "--matches", some)
    assert '"stranger"' in message("--run", example, "--agp", other)
    assert "overwrite" in message("--run", example, "--pdf", example / "tree.nwk")
    assert "give --html" in refused("report", *DRAFT, "--run", example)
    assert not (tmp_path / "r.html").exists()


def test_a_long_name_keeps_both_its_ends():
    cut = shorten("Staphylococcus_aureus_subsp_aureus_USA300", 150, 13)
    assert cut.startswith("Staph") and cut.endswith("USA300") and text_width(cut, 13) <= 150


def test_the_report_has_the_gap_of_the_agp_and_not_of_the_graph(example, html, tmp_path):
    first, *others = read_agp(example / "scaffolds.agp")
    parts = [Spacer(4_321, True, p.linkage) if isinstance(p, Spacer) else p for p in first.parts]
    (tmp_path / "edited.agp").write_text(format_agp([first._replace(parts=tuple(parts)), *others]))
    page = html("--run", example, "--agp", tmp_path / "edited.agp")
    assert page.count('"4,321 bp",4321,"the AGP"') == len(parts) - len(first.pieces)


def test_the_report_has_the_gap_of_the_edits(treecat, tmp_path):
    (tmp_path / "edits").write_text("force:\n  - {join: contig_1:R to contig_3:L, gap: 4321}\n")
    edits = "--edits", tmp_path / "edits"
    treecat("run", *DRAFT, "--references", *REFERENCES, *edits, "--outdir", tmp_path)
    assert '"4,321 bp",4321,"the edits"' in (tmp_path / "report.html").read_text()


def test_a_circle_may_start_inside_a_contig(example, html, tmp_path):
    first, *others = read_agp(example / "scaffolds.agp")
    piece, *rest = first.parts
    halves = piece._replace(end=piece.start + 100), piece._replace(start=piece.start + 100)
    tail, head = halves if piece.strand == "+" else halves[::-1]
    turned = first._replace(parts=(head, *rest, Spacer(100, False, ("align_genus",)), tail))
    (tmp_path / "turned.agp").write_text(format_agp([turned, *others]))
    page = html("--run", example, "--agp", tmp_path / "turned.agp")
    assert "the graph lacks this join" not in page
    assert f"{len(first.pieces)} contigs, circular" in page


@pytest.mark.parametrize("least", [0.5, 0.99])
def test_the_layout_step_draws_what_the_run_made(treecat, example, tmp_path, least):
    flag = "--min-probability", least
    treecat("run", *DRAFT, "--references", *REFERENCES, *flag, "--no-report", "--outdir", tmp_path)
    drawn = (tmp_path / "layout.dot").read_text()
    assert (drawn == (example / "layout.dot").read_text()) == (least == 0.5)
    for flags in (flag, ("--agp", tmp_path / "scaffolds.agp")):
        treecat("layout", "--graph", example / "graph.graphml", *flags, "--dot", tmp_path / "dot")
        assert (tmp_path / "dot").read_text() == drawn


def test_what_no_contig_matches_is_marked_under_the_dot_plots():
    result = scaffold({"a": CHROMOSOME[:20_000], "b": CHROMOSOME[25_000:]}, CHROMOSOME)
    stages = result._stages
    axis = DraftAxis(stages.draft, stages.ordering.scaffolds)
    shapes = _draw_pair(stages.matches[0], (axis, axis), 100).shapes
    bars = [s.points for s in shapes if isinstance(s, Polygon) and s.fill == INK]
    shares = sorted((x - PLOT_LEFTS[0]) / PLOT_WIDTH for x, _ in bars[0])
    assert len(bars) == 2
    assert (shares[0], shares[-1]) == pytest.approx((0.4, 0.5), abs=0.005)

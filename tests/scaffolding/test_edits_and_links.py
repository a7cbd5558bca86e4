"""Expert edits and read links."""

from itertools import pairwise

import pytest
from helpers import CONTIGS, DATA, REFERENCES, join, joins_in, read_table
from hypothesis import given
from synteny import draft_of, matches_of, scaffold
from untidy import ANY_TABLE, ANY_TEXT, mangled, reads_or_refuses

from treecat_lib.errors import InputError
from treecat_lib.io.agp import read_agp
from treecat_lib.io.edits import read_edits
from treecat_lib.io.links import read_links
from treecat_lib.methods import METHOD_MODULES
from treecat_lib.model.ends import End
from treecat_lib.model.graph import Edits, ForcedJoin, GapContig, ReadLink
from treecat_lib.reads.links import apply_links
from treecat_lib.scaffolding.edits import apply_edits

NAMES = {"a", "b", "c", "d", "007", "no", "x:L", "=1"}
EDITS = """version: 1
force:
  - a:R to b:L
  - join: [007:l, c:R]  # by PCR
    gap: 350
    evidence: pcr
forbid:
  - a:L c
  - x:L:R to d:L
exclude:
  - no
"""
LINKS = """contig_a\tend_a\tcontig_b\tend_b\tpairs\tgap
a\tR\tb\tL\t1.2E+01\t300
b\tL\ta\tR\t1,200\t-20
'=1\tleft\t007\tr\t\t
c\tL\td\tL\t3.0\t410.75
c\tL\tc\tR\t9\t0
"""
QUICK = "--pga-iterations", 200
HEADER = LINKS.splitlines(keepends=True)[0]


@pytest.fixture
def file(tmp_path):
    def write(content, name="input.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


@pytest.fixture
def run(treecat, tmp_path):
    def call(method, *flags):
        inputs = "--contigs", CONTIGS, "--references", *REFERENCES, "--outdir", tmp_path / "out"
        treecat("run", *inputs, "--method", method, "--no-report", *QUICK, *flags)
        return tmp_path / "out"

    return call


@pytest.mark.parametrize("save", [str.encode, *ANY_TEXT.values()], ids=["plain", *ANY_TEXT])
def test_edits_are_read(file, save):
    assert read_edits(file(save(EDITS)), NAMES) == Edits(
        (ForcedJoin(join("007:L c:R"), 350, "pcr"), ForcedJoin(join("a:R b:L"))),
        frozenset(map(join, ["a:L c:L", "a:L c:R", "x:L:R d:L"])),
        frozenset({"no"}),
    )


@pytest.mark.parametrize("text", ["", "# nothing yet\n", "force:\nexclude: []\n", "---\n"])
def test_empty_edits_change_nothing(file, text):
    assert read_edits(file(text), NAMES) == Edits()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("force:\n- a:R to z:L", 'line 2: the draft has no contig "z"'),
        ("exclude: [z]", 'no contig "z"'),
        ("force: [a:R b:L]\nforbid: [b a]", "a:R to b:L is also forbidden"),
        ("force: [a:R b:L]\nexclude: b", "uses an excluded contig"),
        ("force: [a:R b:L]\nforce: [a:R c:L]", "needs an end of the forced join a:R to b:L"),
        ("force: [a:R b:L, c:R a:L, b:R c:L]", "closes a circle"),
        ("force: [a:R a:L]", "closes a circle"),
        ("force: [a:R a:R]", "joined to itself"),
        ("force: [a b]", "needs its two ends"),
        ("force: [a:R]", "not a join"),
        ("force: [{join: a:R b:L, gap: -5}]", 'the gap "-5"'),
        ("force: [{join: a:R b:L, evidence: hunch}]", '"hunch" is not a kind of evidence'),
        ("froce: []", 'the key "froce" is unknown'),
        ("- a:R b:L", "these are not edits"),
        ("force:\n\t- a:R b:L", "line 2 is not YAML"),
        ("version: 2", "upgrade treecat"),
    ],
)
def test_bad_edits_are_refused(file, text, message):
    with pytest.raises(InputError, match=message):
        read_edits(file(text), NAMES)


@pytest.mark.parametrize("save", [str.encode, *ANY_TABLE.values()], ids=["plain", *ANY_TABLE])
def test_links_are_read(file, save):
    assert read_links(file(save(f"My links\n{LINKS}")), NAMES) == [
        ReadLink(join("007:R =1:L"), 1),
        ReadLink(join("a:R b:L"), 1_212, -20),
        ReadLink(join("c:L d:L"), 3, 410),
    ]


def test_the_columns_of_links_go_by_name(file, caplog):
    text = "Note;End B;Contig B;End A;Contig A\nseen twice;L;b;R;a\n"
    assert read_links(file(text), NAMES) == [ReadLink(join("a:R b:L"), 1)]
    assert "passing over the columns note" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a\tR\tb\tL\n", "no header"),
        (f"{HEADER}a\tR\t7\tL\n", 'line 2: the draft has no contig "7"'),
        (f"{HEADER}a\t+\tb\tL\n", "neither L nor R"),
        (f"{HEADER}a\tR\tb\tL\tmany\n", '"many" is not a whole number'),
        (f"{HEADER}a\tR\tb\tL\t1\t1.200\n", '"1.200" is not a whole number'),
        (HEADER.replace("pairs", "gap"), 'two columns are named "gap"'),
    ],
)
def test_bad_links_are_refused(file, text, message):
    with pytest.raises(InputError, match=message):
        read_links(file(text), NAMES)


@given(edits=mangled(EDITS.encode()), links=mangled(LINKS.encode()))
def test_mangled_files_are_read_or_refused(tmp_path_factory, edits, links):
    path = tmp_path_factory.getbasetemp() / "mangled-edits_and_links"
    reads_or_refuses(lambda p: read_edits(p, NAMES), path, edits)
    reads_or_refuses(lambda p: read_links(p, NAMES), path, links)


def true_neighbours():
    """The example's joins between long contigs, and one join that is far from true."""
    pieces = read_agp(DATA / "truth.agp")[0].pieces
    pairs = [(a, b) for a, b in pairwise(pieces) if min(a.length, b.length) > 3_500]
    joins = [a.oriented.join_to(b.oriented) for a, b in pairs]
    return joins, join(f"{joins[0].a} {joins[-1].b}")


@pytest.mark.parametrize("method", METHOD_MODULES)
def test_edits_hold_under_every_method_in_run_and_in_the_steps(run, treecat, file, method):
    before = run(method)
    plain, placements = joins_in(before), read_table(before / "contigs.tsv")
    true, wrong = true_neighbours()
    forbidden = next(j for j in true if j in plain and not set(j) & set(wrong))
    named = {end.contig for end in (*wrong, *forbidden)}
    free = [row for row in placements if row["contig"] not in named]
    shortest, *others = sorted(free, key=lambda row: int(row["length"]))
    excluded = next(row["contig"] for row in others if row["status"] == "placed")
    tiny = join(f"{wrong.a.opposite} {shortest['contig']}:L")
    forced = f"force:\n- {{join: {wrong}, gap: 77, evidence: pcr}}\n- {tiny}\n"
    edits = file(f"{forced}forbid: {forbidden}\nexclude: {excluded}\n")

    after = run(method, "--edits", edits)
    assert {wrong, tiny} <= joins_in(after)
    assert forbidden not in joins_in(after)
    assert "N\t77\tscaffold\tyes\tpcr" in (after / "scaffolds.agp").read_text()
    reasons = {row["contig"]: row["reason"] for row in read_table(after / "contigs.tsv")}
    assert reasons[excluded] == "excluded by the edits"
    probabilities = {row["probability"] for row in read_table(after / "joins.tsv")}
    assert (probabilities == {""}) == (method != "consensus")

    paf, evidence, graph, joins = (edits.with_name(n) for n in ("m", "e", "g", "joins.tsv"))
    treecat("match", "--contigs", CONTIGS, "--references", *REFERENCES, "--output", paf)
    inputs = "--contigs", CONTIGS, "--matches", paf, "--tree", after / "tree.nwk"
    treecat("score", *inputs, "--method", method, "--output", evidence)
    treecat("graph", "--evidence", evidence, "--edits", edits, "--output", graph)
    treecat("order", "--graph", graph, *QUICK, "--agp", edits.with_name("agp"), "--joins", joins)
    assert joins.read_bytes() == (after / "joins.tsv").read_bytes()


@pytest.mark.parametrize("method", METHOD_MODULES)
def test_many_pairs_overrule_the_references(run, file, method):
    _, wrong = true_neighbours()
    row = "\t".join([*wrong.a, *wrong.b])
    outdir = run(method, "--links", file(f"{HEADER}{row}\t500\t420\n"))
    assert wrong in joins_in(outdir)
    assert "N\t420\tscaffold\tyes\tpaired-ends" in (outdir / "scaffolds.agp").read_text()


def test_one_pair_does_not(run, file):
    _, wrong = true_neighbours()
    row = "\t".join([*wrong.a, *wrong.b])
    assert joins_in(run("consensus")) == joins_in(run("consensus", "--links", file(HEADER + row)))


def test_bad_edits_stop_a_run_before_it_reads_a_reference(refused, file, tmp_path):
    inputs = "--contigs", CONTIGS, "--references", file("not FASTA", "reference.fasta")
    edits = file("exclude: contig_999")
    assert "contig_999" in refused("run", *inputs, "--edits", edits, "--outdir", tmp_path / "out")


@pytest.fixture(scope="module")
def chain():
    """The evidence and candidates of a, b, c in a row."""
    draft = draft_of(a=20_000, b=2_000, c=15_000, d=14_000, p=300, q=200)
    rows = [("a", 0, 20_000, 0, 1), ("b", 0, 2_000, 20_000, 1), ("c", 0, 15_000, 22_000, 1)]
    evidence, graph, _ = scaffold("sis", draft, matches_of(draft, rows))
    return evidence, [graph.candidate[join(text)] for text in ("a:R b:L", "b:R c:L")]


@pytest.mark.parametrize(
    ("gap", "expected"),
    [
        (100, {"a:R b:L": 0.2, "b:R c:L": 0.2, "a:R c:L": 0.8}),
        (2_000, {"a:R b:L": 1, "b:R c:L": 1, "a:R c:L": 0.8}),
        (30_000, {"a:R b:L": 1, "b:R c:L": 1}),
    ],
)
def test_a_link_contradicts_only_what_does_not_fit_into_its_gap(chain, gap, expected):
    weighed = apply_links(*chain, [ReadLink(join("a:R c:L"), 8, gap)], probabilities=False)
    assert {c.join: c.weight for c in weighed} == {join(k): w for k, w in expected.items()}


@pytest.mark.parametrize(
    ("edits", "left"),
    [
        (Edits(), "pq"),
        (Edits(excluded=frozenset("p")), "q"),
        (Edits(forbidden=frozenset({join("a:R p:L")})), "q"),
        (Edits(forbidden=frozenset({join("q:R b:L")})), "p"),
        (Edits(forbidden=frozenset({join("p:R q:L")})), "p"),
        (Edits(forced=(ForcedJoin(join("a:R b:L")),)), ""),
    ],
)
def test_edits_hold_for_gap_contigs(chain, edits, left):
    evidence, (host, _) = chain
    inserted = GapContig(End("p", "L"), 0, 200, 0.99), GapContig(End("q", "L"), 300, 0, 0.9)
    (edited,) = apply_edits(
        evidence, [host._replace(gap_contigs=inserted)], edits, probabilities=False
    )
    assert "".join(inner.entry.contig for inner in edited.gap_contigs) == left

"""Newick trees, and finding the genomes among their leaves."""

import io

import pytest
from Bio import Phylo
from helpers import DATA
from hypothesis import given
from hypothesis import strategies as st
from untidy import ANY_TEXT, mangled, reads_or_refuses

from treecat_lib.errors import InputError
from treecat_lib.io.newick import DEFAULT_BRANCH_LENGTH, format_newick, read_newick
from treecat_lib.model.tree import Branch, Tree
from treecat_lib.phylogeny import name_leaves

CLEAN = "(draft:0.1,\n(A:0.2,B:0.3):0.05);\n"


@pytest.fixture
def read(tmp_path):
    def call(content):
        path = tmp_path / "tree.nwk"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_newick(path)

    return call


def test_distances_are_those_that_biopython_finds(read):
    text = (DATA / "tree.nwk").read_text()
    theirs = Phylo.read(io.StringIO(text), "newick")
    expected = {leaf.name: theirs.distance("draft", leaf) for leaf in theirs.get_terminals()}
    assert read(text).distances_from("draft") == pytest.approx(expected)


@pytest.mark.parametrize(
    "content",
    [
        *(change(CLEAN) for change in ANY_TEXT.values()),
        "('draft':0.1,(\"A\":0.2,\u2018B\u2019:0.3):0.05);",
        "(draft:0.1,(A:0.2,B:0.3)85.7/84:0.05)root:0.0;",
        "[&R] (draft[a, b; (c)]:0.1,(A:[&rate=1]0.2,B:0.3[&&NHX:S=x[y]]):0.05[95]);",
        "( draft : 1e-1 , ( A : .2 , B : +0.3 ) : 5E-2 ) ;",
        "(draft:0.1,(A:0.\n2,B:0.3):0.05)",
        CLEAN + "(A,(B,draft));",
    ],
)
def test_untidy_trees_are_the_clean_tree(read, content):
    assert read(content) == read(CLEAN)


def test_labels_keep_their_blanks_and_quotes(read):
    tree = read("(E coli K-12:1,'it''s (a, b);':1,100:1,Baker's:1);")
    assert list(tree.leaves) == ["E coli K-12", "it's (a, b);", "100", "Baker's"]


def test_missing_and_negative_lengths(read):
    assert read("(a,(b,c));").distances_from("a")["b"] == pytest.approx(3 * DEFAULT_BRANCH_LENGTH)
    assert read("(a:-0.01,(b:1,c));").distances_from("a") == {"a": 0, "b": 1, "c": 0}


def test_a_deep_tree_needs_no_recursion(read):
    text = "(" * 5_000 + "a" + "".join(f",n{number})" for number in range(5_000)) + ";"
    assert len(read(format_newick(read(text))).leaves) == 5_001


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not a Newick tree"),
        (">a (b)\nACGT", "not a Newick tree"),
        ("#NEXUS\nbegin trees; end;", "holds no tree"),
        ("(a,(b,c);", "not closed"),
        ("(a,b));", "out of place"),
        ("(a,'b);", "out of place"),
        ("(a:0.1 b:0.2);", "not a number"),
        ("(a:nan,b:1);", "not a number"),
        ("(a:0,1,b:0,25);", "decimal commas"),
        ("(a,b,a);", '"a" stands more than once'),
    ],
)
def test_bad_trees_are_refused(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(mine,'E. coli K12',s_aureus);", ["draft", "E_coli_K12", "S-aureus"]),
        ("(mine.fa,refs/EcoliK12.fna.gz,S aureus N315);", ["draft", "E_coli_K12", "S-aureus"]),
        ("(other,E_coli_K12,(S-aureus,draft));", ["E_coli_K12", "S-aureus", "draft"]),
        ("(other,E_coli_K12,(S-aureus,a_draft_genome));", ["E_coli_K12", "S-aureus"]),
        ("(isolate_7,E_coli_K12,S-aureus);", ["draft", "E_coli_K12", "S-aureus"]),
    ],
)
def test_leaves_may_be_spelled_differently_or_be_extra(read, text, expected):
    assert list(name_leaves(read(text), "mine", ["E_coli_K12", "S-aureus"], "t").leaves) == expected


def test_a_doubtful_leaf_is_not_guessed(read):
    with pytest.raises(InputError, match=r'no leaf for reference "coli".*coli_B, coli_K12'):
        name_leaves(read("(draft,coli_K12,coli_B);"), "mine", ["coli"], "t")


@given(st.lists(st.text("aé_ .'\"\u2018[](),:;", min_size=1), min_size=2, unique=True))
def test_any_label_survives_writing(tmp_path_factory, labels):
    leaves = [Branch(0, 0.25, label) for label in labels]
    tree = Tree((Branch(-1, 0.0), Branch(0, 0.5), *leaves))
    path = tmp_path_factory.getbasetemp() / "written.nwk"
    path.write_text(format_newick(tree), encoding="utf-8")
    assert read_newick(path) == tree


@given(mangled(b"[c](draft:0.1,('A a':0.2,B:3e-1)95:0.05);"))
def test_mangled_trees_are_read_or_refused(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "mangled.nwk"
    if tree := reads_or_refuses(read_newick, path, content):
        assert all(node.parent < n and node.length >= 0 for n, node in enumerate(tree.nodes))


@pytest.mark.parametrize(
    "blocks",
    [
        "begin trees; tree t = [&R] (('E coli':0.1,B[&rate={1,2}]:0.2):0.3,C:1e-2); end;",
        "BEGIN TREES; [a; b] TRANSLATE\n1 'E coli',\n2 B,\n3 C\n;\n"
        "TREE * t [&lnP=-1] = ((1:0.1,2:0.2)95:0.3,3:0.01);\nTREE u = (1,2,3);\nEND;",
        "begin taxa; taxlabels 'E coli' B C; end; begin trees; utree t=((1:0.1,2:0.2):0.3,3:0.01);",
    ],
)
def test_nexus_gives_its_first_tree(tmp_path, blocks):
    (tmp_path / "nexus").write_text(f"#NEXUS\n{blocks}\n")
    (tmp_path / "newick").write_text("(('E coli':0.1,B:0.2):0.3,C:0.01);")
    assert read_newick(tmp_path / "nexus") == read_newick(tmp_path / "newick")


def test_leaves_pair_with_files_by_their_assembly_accession(tmp_path):
    (tmp_path / "tree").write_text("(RS_GCF_000000001.1,GB_GCA_000000002.3,RS_GCF_000000001.2,x);")
    labels = ["GCF_000000001.1_A_genomic", "GCF_000000002.1_B_genomic", "GCF_000000001.2_genomic"]
    tree = name_leaves(read_newick(tmp_path / "tree"), "mine", labels, "tree", unused=["x"])
    assert list(tree.leaves) == labels

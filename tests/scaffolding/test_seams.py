"""Only proven sequence is written without a gap, and only a whole circle is called one."""

import re
import sys

import numpy as np
import pytest
from helpers import join, random_bases
from hypothesis import given
from hypothesis import strategies as st
from made_drafts import CHROMOSOME, noisy, scaffold

from treecat_lib.model.ends import End
from treecat_lib.model.evidence import Contig, Overlap
from treecat_lib.model.genome import reverse_complement
from treecat_lib.model.graph import AdjacencyGraph, Candidate, Gap, GapContig, GapStep
from treecat_lib.model.scaffolds import Choice, Piece
from treecat_lib.model.settings import Settings
from treecat_lib.scaffolding.scaffolds import build_scaffolds

LEFT, RIGHT = CHROMOSOME[:20_000], CHROMOSOME[20_000:]


def stretches(result):
    return [s for r in result.records() for s in re.split(b"N+", bytes(r.seq))]


def all_real(result, genome):
    return all(s in genome * 2 or reverse_complement(s) in genome * 2 for s in stretches(result))


@pytest.mark.parametrize(
    ("unit", "copies", "in_reference", "reason"),
    [(120, 5, 5, "references have"), (25, 20, 4, "tandem repeat")],
)
def test_a_tandem_repeat_does_not_collapse(unit, copies, in_reference, reason):
    repeat = random_bases(unit, 2) * copies
    genome = LEFT + repeat + RIGHT
    last = unit * ((len(repeat) - 77) // unit)
    draft = {"a": LEFT[200:] + repeat[:77], "b": repeat[last:] + RIGHT[:-200]}
    result = scaffold(draft, LEFT + repeat[: unit * in_reference] + RIGHT, circular=False)
    assert reason in result.joins[0].gap_basis
    assert all_real(result, genome)


def test_a_real_overlap_is_written_once():
    draft = {"a": CHROMOSOME[:20_077], "b": reverse_complement(RIGHT)}
    assert stretches(scaffold(draft, CHROMOSOME, circular=False)) == [CHROMOSOME]


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("names", ["ab", "ba"])
def test_an_inexact_overlap_is_cut_at_the_right_base(names, turned):
    second = noisy(CHROMOSOME[14_000:20_000], 0.01, 1) + RIGHT
    contigs = LEFT, reverse_complement(second) if turned else second
    result = scaffold(dict(zip(names, contigs, strict=True)), CHROMOSOME, circular=False)
    assert stretches(result) == [CHROMOSOME]


def test_without_edlib_an_inexact_overlap_gets_a_gap_and_a_notice(monkeypatch):
    monkeypatch.setitem(sys.modules, "edlib", None)
    draft = {"a": LEFT, "b": noisy(CHROMOSOME[18_000:20_000], 0.01, 1) + RIGHT}
    result = scaffold(draft, CHROMOSOME, circular=False)
    assert sorted(stretches(result)) == sorted(draft.values())
    assert "edlib" in result.summary.notices[0].detail


def test_an_end_of_foreign_bases_is_no_overlap():
    draft = {"a": LEFT + random_bases(150, 3), "b": CHROMOSOME[17_000:]}
    assert sorted(stretches(scaffold(draft, CHROMOSOME, circular=False))) == sorted(draft.values())


@pytest.mark.parametrize("mark", ["", " circular=true"])
@pytest.mark.parametrize(("overlap", "errors"), [(77, 0), (1_500, 0), (1_500, 0.01)])
def test_a_circle_has_its_overlap_once(mark, overlap, errors):
    plasmid = random_bases(6_000, 4)
    draft = {"c": CHROMOSOME, f"p{mark}": plasmid + noisy(plasmid[:overlap], errors, 1)}
    result = scaffold(draft, CHROMOSOME)
    assert plasmid in stretches(result)
    assert [s.circular for s in result.summary.scaffolds if s.length == 6_000] == [True]


def test_a_circle_of_several_contigs_has_its_closing_overlap_once():
    ring = CHROMOSOME * 2
    result = scaffold({"a": ring[:20_077], "b": ring[20_000 : len(CHROMOSOME) + 77]}, CHROMOSOME)
    assert [(s.length, s.circular) for s in result.summary.scaffolds] == [(len(CHROMOSOME), True)]
    assert all_real(result, CHROMOSOME)


def test_a_linear_phage_keeps_its_terminal_repeats():
    phage = CHROMOSOME + CHROMOSOME[:300]
    result = scaffold(
        {"phage": phage, "other": random_bases(900, 5)}, noisy(phage, 0.002, 1), False
    )
    assert phage in stretches(result)
    assert not result.summary.scaffolds


def test_a_bin_gets_no_join_across_what_it_lacks():
    draft = {"a": CHROMOSOME[:9_000], "b": CHROMOSOME[9_100:20_000], "c": CHROMOSOME[34_000:38_000]}
    result = scaffold(draft, CHROMOSOME, circular=False)
    assert [{row.contig_a, row.contig_b} for row in result.joins] == [{"a", "b"}]


def test_whole_replicons_need_no_advice():
    result = scaffold(
        {"c": CHROMOSOME[700:], "p circular=true": random_bases(3_000, 6)}, CHROMOSOME
    )
    assert result.summary.obstacle == "each sequence is a whole replicon already"


def ordered(candidates, overlaps=(), **inner):
    contigs = [Contig("a", 9_000), Contig("b", 8_000)]
    contigs += [Contig(n, size, repeat=n == "r", backbone=False) for n, size in inner.items()]
    overlaps = tuple(Overlap(join(text), 55) for text in overlaps)
    graph = AdjacencyGraph("consensus", tuple(contigs), (), tuple(candidates), overlaps)
    return build_scaffolds(graph, Choice(frozenset(c.join for c in candidates)), Settings())


@pytest.mark.parametrize(
    ("others", "probability", "in_references", "gaps"),
    [
        ((), 0.99, 390, 0),
        ((), 0.99, 900, 1),
        (("r:R x:L", "x:R r:L"), 0.99, 390, 1),
        (("r:R x:L", "y:R r:L"), 0.99, 390, 0),
        (("r:R b:R",), 0.99, 390, 1),
        (("r:R x:L", "y:R r:L"), 0.99, 0, 1),
        (("r:R x:L", "y:R r:L"), 0.7, 390, 1),
    ],
)
def test_a_repeat_closes_a_gap_only_if_it_lies_there_once(others, probability, in_references, gaps):
    host = Candidate(
        join("a:R b:L"),
        probability,
        probability,
        Gap("estimated", 390, "", in_references=in_references),
        gap_contigs=(GapContig(End("r", "L"), -55, -55, 0.99),),
    )
    parts = ordered([host], ("a:R r:L", "r:R b:L", *others), r=500, x=200, y=200).scaffolds[0].parts
    assert [part.contig for part in parts if isinstance(part, Piece)] == ["a", "r", "b"]
    assert len(parts) == 3 + gaps


@pytest.mark.parametrize(("probability", "gaps"), [(0.99, 1), (0.85, 2)])
def test_a_fitted_contig_extends_its_neighbour_only_if_its_place_is_sure(probability, gaps):
    fitted = GapContig(End("r", "L"), -55, 600, probability)
    host = Candidate(join("a:R b:L"), 0.99, 0.99, Gap("estimated", 1045, ""), gap_contigs=(fitted,))
    assert len(ordered([host], ("a:R r:L", "x:R r:L"), r=500, x=200).scaffolds[0].parts) == 3 + gaps


@pytest.mark.parametrize(("probability", "gaps"), [(0.8, 1), (0.6, 2)])
def test_a_unique_fitted_contig_needs_only_a_likely_place(probability, gaps):
    fitted = GapContig(End("u", "L"), -55, 600, 0.99)
    gap = Gap("estimated", 1045, "")
    host = Candidate(join("a:R b:L"), probability, probability, gap, gap_contigs=(fitted,))
    assert len(ordered([host], ("a:R u:L", "x:R u:L"), u=500, x=200).scaffolds[0].parts) == 3 + gaps


@given(st.permutations("abr"), st.integers(0, 99))
def test_the_reads_steps_spell_the_circle_whatever_the_names(names, seed):
    """The circle is a, fill, r, b, r, fill; b overlaps r on both sides."""
    a, b, r = names
    rng = np.random.default_rng(seed)
    core, fill, last = (random_bases(int(rng.integers(5, 40)), seed + n) for n in (1, 2, 3))
    bases = {a: random_bases(90, seed), r: random_bases(30, seed + 4)}
    bases[b] = bases[r][-8:] + core + bases[r][:8]
    overlap = Gap("overlap", -8, "")

    def spanned(source, target, first, second):
        steps = GapStep(first, End(r, "L")), GapStep(second, target)
        if target < source:
            first, second = (
                gap._replace(bases=reverse_complement(gap.bases.encode()).decode())
                for gap in (first, second)
            )
            steps = GapStep(second, End(r, "R")), GapStep(first, source)
        gap = Gap("estimated", 30, "")
        return Candidate(join(f"{source} {target}"), 1, 1, gap, reads_for=3, steps=steps)

    filled = [Gap("filled", len(text), "", text.decode()) for text in (fill, last)]
    candidates = (
        spanned(End(a, "R"), End(b, "L"), filled[0], overlap),
        spanned(End(b, "R"), End(a, "L"), overlap, filled[1]),
    )
    contigs = tuple(Contig(n, len(bases[n]), backbone=n != r) for n in (a, b, r))
    graph = AdjacencyGraph("consensus", contigs, (), candidates[:: 1 if seed % 2 else -1])
    ordering = build_scaffolds(graph, Choice(frozenset(graph.candidate)), Settings())
    bases |= {record.name: record.bases for record in ordering.fills}
    (circle,) = ordering.scaffolds
    parts = ((bases[name][start:end], strand) for name, start, end, strand in circle.parts)
    spelled = b"".join(s if strand == "+" else reverse_complement(s) for s, strand in parts)
    truth = bases[a] + fill + bases[r] + core + bases[r] + last
    assert circle.circular
    assert len(spelled) == len(truth)
    assert spelled in truth * 2 or reverse_complement(spelled) in truth * 2
    assert len(ordering.placements) == 3

"""What the draft itself says: words, overlaps, routes, depth and skew."""

import numpy as np
import pytest
from helpers import genome, join, random_bases
from hypothesis import given
from hypothesis import strategies as st

from treecat_lib.align.kmers import SHORTEST_KMER, find_kmers
from treecat_lib.draft.overlaps import exact_overlaps, find_end_kmers
from treecat_lib.draft.skew import outward_skew
from treecat_lib.methods.consensus import score
from treecat_lib.methods.consensus.competition import CompetingJoins
from treecat_lib.methods.scoring_input import prepare_scoring
from treecat_lib.model.evidence import Contig, Numbering
from treecat_lib.model.genome import Genome, Record, reverse_complement
from treecat_lib.model.settings import Settings


def scoring(draft):
    return prepare_scoring(draft, [], None, Settings())


@given(st.integers(0, 1000), st.integers(SHORTEST_KMER, 40))
def test_words_are_found_wherever_they_are(seed, width):
    unit = random_bases(45, seed)
    text = unit + random_bases(seed % 7, seed + 1) + unit + b"N" + unit[3:]
    words = [text[start : start + width] for start in (0, 3, 5, len(text) - width)]
    rows, positions = find_kmers(
        np.frombuffer(text, np.uint8), np.array([list(word) for word in words], np.uint8)
    )
    expected = {
        (n, at)
        for n, word in enumerate(words)
        for at in range(len(text))
        if text.startswith(word, at)
    }
    assert sorted(zip(rows.tolist(), positions.tolist(), strict=True)) == sorted(expected)


def test_overlaps_are_exact_and_on_either_strand():
    bases = random_bases(9_000, 1)
    inexact = bases[6_900:6_950] + bytes([b"ACGT"[bases[6_950] == ord("A")]]) + bases[6_951:]
    draft = genome(
        a=bases[:3_000], b=reverse_complement(bases[2_945:5_000]), c=bases[4_400:7_000], d=inexact
    )
    found = {o.join: o.length for o in exact_overlaps(draft, find_end_kmers(draft))}
    assert found == {join("a:R b:R"): 55, join("b:L c:L"): 600}


def de_bruijn_draft(k=55):
    """A circle a-R-b-R, cut as an assembler cuts it."""
    repeat, a, b = random_bases(800, 2), random_bases(5_000, 3), random_bases(4_000, 4)
    return genome(
        a=repeat[-k:] + b"A" + a + b"A" + repeat[:k],
        b=repeat[-k:] + b"C" + b + b"C" + repeat[:k],
        repeat=repeat,
    )


def test_routes_lead_through_a_collapsed_repeat():
    found = scoring(de_bruijn_draft())
    assert found.kmer == 55
    assert [contig.name for contig in found.contigs if contig.repeat] == ["repeat"]
    likely = {route.join: route for route in score(found).routes if route.cost < 2}
    assert set(likely) == {join(f"{a}:R {b}:L") for a in "ab" for b in "ab"}
    for route in likely.values():
        assert route.gap == 800 - 2 * 55
        assert route.cost == pytest.approx(np.log(2) + 745 / 3_000, abs=0.02)


@pytest.mark.parametrize(
    "header",
    [
        "NODE_{0}_length_9_cov_{0}0.5",
        "contig0000{0} len=9 cov={0}0.5 corr=0 origname=NODE_1_length_9_cov_7.1",
        "{0} length=9 depth={0}0.5x",
        "Contig_{0}_{0}0.5",
        "k141_{0} flag=1 multi={0}0.5 len=9",
    ],
)
def test_depth_is_read_from_each_assemblers_header(header):
    records = []
    for number, length in ((1, 9_000), (3, 1_500)):
        name, _, description = header.format(number).partition(" ")
        records.append(Record(name, random_bases(length, number), description))
    contigs = scoring(Genome("draft", records)).contigs
    assert [(c.depth, c.repeat) for c in contigs] == [(1.0, False), (round(30.5 / 10.5, 3), True)]


def test_uneven_depth_is_not_taken_for_repeats():
    depths = (3, 10, 30, 100, 300)
    records = [Record(f"NODE_{d}_length_9_cov_{d}", random_bases(5_000, d)) for d in depths]
    assert {(c.depth, c.repeat) for c in scoring(Genome("amplified", records)).contigs} == {
        (None, False)
    }


def test_skew_tells_the_leading_strand():
    rng = np.random.default_rng(5)
    rich_in_g = rng.choice(
        np.frombuffer(b"ACGT", np.uint8), 200_000, p=[0.25, 0.22, 0.28, 0.25]
    ).tobytes()
    draft = genome(a=rich_in_g[:100_000], b=reverse_complement(rich_in_g[100_000:]))
    numbering = scoring(draft).numbering
    odds = dict(zip(map(str, numbering.ends), outward_skew(draft, numbering), strict=True))
    assert min(odds["a:R"], odds["b:L"], -odds["a:L"], -odds["b:R"]) > 3


def test_marginals_are_exact_where_the_joins_form_a_tree():
    numbering = Numbering([Contig(name, 1) for name in "abcd"])
    joins = [join("a:L b:L"), join("b:L c:L"), join("c:L d:L")]
    # The sets with no end twice weigh 1, 2, 3, 4, and 2 * 4.
    chances = CompetingJoins(numbering.keys(joins), numbering).marginals(np.array([2.0, 3.0, 4.0]))
    assert chances == pytest.approx(np.array([10, 3, 12]) / 18, abs=1e-3)

"""The features of the default method, on cases small enough to work out on paper."""

from itertools import combinations
from math import exp, expm1, log, log1p, prod

import numpy as np
import pytest
from helpers import join, random_bases

from treecat_lib.methods.consensus.adjacencies import DraftContext, find_adjacencies
from treecat_lib.methods.consensus.breakpoint_graph import Blocks
from treecat_lib.methods.consensus.competition import CompetingJoins
from treecat_lib.methods.consensus.contig_ends import Flanks
from treecat_lib.methods.consensus.gap_contigs import GapPlacements, find_reference_placements
from treecat_lib.methods.consensus.later_rounds import later_round_features
from treecat_lib.methods.consensus.support import Support
from treecat_lib.model.ends import End
from treecat_lib.model.evidence import (
    Contig,
    EndFeatures,
    Evidence,
    Numbering,
    Overlap,
    Reference,
    ReferencePlacement,
    Route,
    Vote,
)
from treecat_lib.model.genome import reverse_complement
from treecat_lib.phylogeny import star

CONTIGS = (*(Contig(name, 30_000) for name in "abcd"), Contig("s", 600, backbone=False))
NUMBERING = Numbering(CONTIGS)
NEAR, FAR = Reference("near", 0.75, 0.01, 0.9, 0.99), Reference("far", 0.25, 0.03, 0.5, 0.9)
LINEAR = np.array([0])


def blocks(*rows):
    """A row is (contig, start, end, position in the reference, strand)."""
    columns = [
        ("abcds".index(name), start, end, 0, at, at + end - start, strand, end - start)
        for name, start, end, at, strand in rows
    ]
    return Blocks(*np.array(columns, np.int64).reshape(-1, 8).T)


def by_join(keys, features):
    return {
        f"{found.a} {found.b}": {name: float(column[n]) for name, column in features.items()}
        for n, found in enumerate(NUMBERING.joins(keys))
    }


def suggested(*rows, rings=LINEAR):
    none = np.zeros(NUMBERING.size)
    draft = DraftContext(NUMBERING, none, none + 1, np.zeros(0, np.int64), none > 0)
    found, features, _ = find_adjacencies(blocks(*rows), blocks(), rings, NEAR, draft)
    return by_join(found.key, features)


def evidence(votes=(), contigs=CONTIGS, **more):
    tree = star({"near": 0.01, "far": 0.03})
    votes = tuple(Vote(label, join(text), *figures) for label, text, *figures in votes)
    return Evidence("consensus", contigs, (FAR, NEAR), tree, votes, **more)


def supported(*arguments, **more):
    support = Support(evidence(*arguments, **more))
    return by_join(support.keys, support.features())


def second_round(chances):
    support = Support(evidence([("near", text, chance) for text, chance in chances.items()]))
    return by_join(support.keys, later_round_features(support, support.best_vote))


def test_neighbours_in_a_reference():
    """`distance` lies between the matches, `overhang` is the unmatched part of a contig's end,
    and `gap` is what is left. Each length is seen as log(1 + bases / 300)."""
    features = suggested(("a", 0, 29_700, 0, 1), ("b", 0, 30_000, 30_600, -1))["a:R b:R"]
    assert features["distance"] == pytest.approx(log(4))
    assert (features["overhang_high"], features["overhang_low"]) == pytest.approx((log(2), 0))
    assert (features["gap"], features["missing"]) == pytest.approx((log(3), 0))
    assert (features["direct_1500"], features["rearranged"], features["breaks"]) == (1, 0, 0)


def test_only_a_circular_reference_suggests_the_join_across_its_origin():
    """`finished` says that the reference has a circle."""
    rows = ("a", 0, 30_000, 0, 1), ("b", 0, 30_000, 30_000, 1)
    assert list(suggested(*rows)) == ["a:R b:L"]
    assert suggested(*rows, rings=np.array([60_000]))["a:L b:R"]["finished"] == 1


def test_an_inversion_that_ends_inside_a_contig_is_undone():
    """The reference has a, then the first half of b inverted, then the second half. `undone` is
    1 over the rearrangements on the way; `breaks` counts those inside contigs, for each Mb."""
    found = suggested(
        ("a", 0, 30_000, 0, 1), ("b", 0, 15_000, 30_000, -1), ("b", 15_000, 30_000, 45_000, 1)
    )
    features = found["a:R b:L"]
    assert (features["direct_1500"], features["undone_1500"]) == (0, 1)
    assert features["breaks"] == pytest.approx(log1p(1 / 0.12))
    assert (features["pieces_low"], features["pieces_high"]) == pytest.approx((log(2), log(3)))


def test_votes_are_weighed_along_the_tree():
    """At a third of the distance, the near reference has 3/4 of the weight. `overall_vote` counts
    silence as 0; `tree_vote` asks only the references that have a say on either end."""
    found = supported([("near", "a:R b:L", 0.8), ("far", "a:R c:L", 0.4), ("far", "c:R d:L", 0.6)])
    contested, alone = found["a:R b:L"], found["c:R d:L"]
    assert contested["tree_vote"] == pytest.approx(0.6, abs=1e-3)
    assert contested["tree_against"] == pytest.approx(0.1, abs=1e-3)
    assert (contested["best_vote_rival_low"], contested["best_vote_rival_high"]) == (0, 0.4)
    assert (alone["overall_vote"], alone["tree_vote"]) == pytest.approx((0.15, 0.6), abs=1e-3)


def test_routes_speak_for_their_joins_and_against_others():
    """`route_gap_agrees` is the vote, less by e for each 100 bp between the reference's gap and
    the route's. `unrouted` is the share of ends with routes, if both have some but none joins them.
    """
    routes = Route(join("a:R b:L"), 200, 1.0), Route(join("c:R d:L"), 0, 1.0)
    found = supported([("near", "a:R b:L", 0.8, 300), ("far", "a:R d:L", 0.5)], routes=routes)
    assert found["a:R b:L"]["route_gap_agrees"] == pytest.approx(0.8 * exp(-1))
    assert (found["a:R d:L"]["routed"], found["a:R d:L"]["unrouted"]) == (0, 0.5)
    assert found["c:R d:L"]["best_vote"] == 0


def test_skew_and_depth_go_on_across_a_true_join():
    """`skew_kept` is 1 if a leading strand leaves one end and enters the other, and -1 if the
    two collide. `depth_jump` is the log of the ratio of the depths."""
    skews = {End("a", "R"): 40, End("b", "L"): -40, End("c", "L"): 40}
    found = supported(
        [("near", "a:R b:L", 0.5), ("near", "a:R c:L", 0.5)],
        contigs=tuple(c._replace(depth=2.0 if c.name == "c" else 1.0) for c in CONTIGS),
        end_features=tuple(EndFeatures(end, {"skew": skew}) for end, skew in skews.items()),
    )
    assert (found["a:R b:L"]["skew_kept"], found["a:R b:L"]["depth_jump"]) == (1, 0)
    assert found["a:R c:L"]["skew_kept"] == -1
    assert found["a:R c:L"]["depth_jump"] == pytest.approx(log(2), abs=1e-3)


def test_competing_joins_get_the_chances_of_brute_force():
    """Where joins form no loop, `marginals` is exact: each set of joins that uses no end twice
    weighs the product of its odds. `best_rivals` is the best other join at each end."""
    odds = {"a:R b:L": 4.0, "a:R c:L": 2.0, "c:L d:L": 0.5}
    joins = list(map(join, odds))
    competition = CompetingJoins(NUMBERING.keys(joins), NUMBERING)
    values = np.array(list(odds.values()))
    sets = [s for size in range(4) for s in combinations(range(3), size)]
    sets = [s for s in sets if len({end for n in s for end in joins[n]}) == 2 * len(s)]
    total = sum(prod(values[list(s)]) for s in sets)
    exact = [sum(prod(values[list(s)]) for s in sets if n in s) / total for n in range(3)]
    assert competition.marginals(values) == pytest.approx(exact, abs=1e-3)
    assert np.array(competition.best_rivals(values)).T.tolist() == [[2, 0], [4, 0.5], [2, 0]]


def test_a_join_that_passes_over_a_contig():
    """`skips_far` is the mean chance of the two joins through a long contig that a join omits.
    `completes_vote` gives each of those two the vote for the omitting join."""
    found = second_round({"a:R b:L": 0.81, "b:R c:L": 0.64, "a:R c:L": 0.5})
    assert (found["a:R c:L"]["skips_far"], found["a:R c:L"]["skips"]) == pytest.approx((0.72, 0))
    assert found["a:R b:L"]["completes_vote"] == pytest.approx(0.5 * 0.8)
    assert found["a:R b:L"]["claimed_high"] == pytest.approx(1.31)


def test_a_join_that_closes_part_of_the_draft():
    """`closes` is the weakest other join of the circle; `closes_part` weighs it by the share of
    the draft that stays outside."""
    found = second_round({"a:R b:L": 0.9, "a:L b:R": 0.3, "c:R d:L": 0.9})
    assert (found["a:L b:R"]["closes"], found["c:R d:L"]["closes"]) == (0.9, 0)
    assert found["a:L b:R"]["closes_part"] == pytest.approx(0.9 * 60_600 / 120_600)


def test_a_reference_places_a_short_contig_in_a_gap():
    """The placement names the end that faces the join's first end, and the bases on either side."""
    unique = blocks(("a", 0, 30_000, 0, 1), ("b", 0, 30_000, 31_000, 1), ("s", 0, 600, 30_100, -1))
    assert find_reference_placements("near", unique, blocks(), LINEAR, NUMBERING) == [
        ReferencePlacement("near", join("a:R b:L"), End("s", "R"), 100, 300, True)
    ]


def test_a_gap_contig_is_judged_by_references_and_overlaps():
    """`support` is the weight of the references that have it there, `overlaps` whether it overlaps
    each side, and `other_gaps` the log of the number of gaps that want it."""
    joins = [join("a:R b:L"), join("c:R d:L")]
    placed = ReferencePlacement("near", joins[0], End("s", "R"), 100, 300, True)
    overlaps = Overlap(join("c:R s:L"), 55), Overlap(join("s:R d:L"), 55)
    given = evidence(reference_placements=(placed,), overlaps=overlaps)
    features = GapPlacements(given, joins).features()
    assert features["support"].tolist() == [0.75, 0]
    assert features["overlaps_low"].tolist() == [0, 1]
    assert features["other_gaps"] == pytest.approx([log(2)] * 2)


def test_a_join_within_a_scaffold_inverts_passes_over_or_loops():
    sure = {"a:R b:L": 0.9, "b:R c:L": 0.9, "c:R d:L": 0.9}
    found = second_round(sure | {"a:R c:R": 0.1, "a:R c:L": 0.1, "b:L d:R": 0.1})
    kinds = {
        text: [round(300 * expm1(own[name])) for name in ("inverted", "passed", "looped")]
        for text, own in found.items()
    }
    assert kinds["a:R c:R"] == [60_000, 0, 0]
    assert kinds["a:R c:L"] == [0, 30_000, 0]
    assert kinds["b:L d:R"] == [0, 0, 90_000]
    assert kinds["a:R b:L"] == [0, 0, 0]


def test_a_target_site_duplication_alone_makes_a_candidate():
    """An insertion between a and b doubled nine bases."""
    site = b"GATCCGTAC"
    flanks = {
        End("a", "R"): random_bases(7, 1) + site,
        End("b", "L"): random_bases(7, 2) + reverse_complement(site),
        End("c", "L"): random_bases(16, 3),
    }
    ends = tuple(EndFeatures(end, {}, flank.decode()) for end, flank in flanks.items())
    assert list(supported(end_features=ends)) == ["a:R b:L"]
    shared, chance = Flanks(ends, NUMBERING).duplication(
        NUMBERING.keys([join("a:R b:L"), join("a:R c:L")])
    )
    assert shared == pytest.approx(9 * log(4), rel=0.1)
    assert chance < 4 * log(4)


def test_depth_that_follows_gc_content_is_no_jump():
    gc = dict(zip("abcd", (0.35, 0.45, 0.5, 0.55), strict=True))
    found = supported(
        [("near", "a:R d:L", 0.5)],
        contigs=tuple(c._replace(depth=exp(4 * (gc.get(c.name, 0.5) - 0.5))) for c in CONTIGS),
        end_features=tuple(EndFeatures(End(n, s), {"contig_gc": gc[n]}) for n in gc for s in "LR"),
    )
    assert found["a:R d:L"]["depth_jump"] < 0.1 * 4 * (0.55 - 0.35)

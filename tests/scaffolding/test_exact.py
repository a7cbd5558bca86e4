"""The exact ordering, against brute force."""

import random
from itertools import combinations

import pytest
from helpers import join

from treecat_lib.model.ends import End, Join
from treecat_lib.scaffolding.exact import OnlyWhole, heaviest_joins
from treecat_lib.scaffolding.paths import trace_paths


def ends_of(count):
    return [End(f"c{number}", side) for number in range(count) for side in "LR"]


def matchings(joins):
    if not joins:
        yield []
        return
    first, *rest = joins
    yield from matchings(rest)
    for others in matchings([j for j in rest if not set(j) & set(first)]):
        yield [first, *others]


def is_allowed(joins, ends, may_close):
    used = [end for chosen in joins for end in chosen]
    cycles = [path for path in trace_paths(joins, ends) if path.closed]
    return len(set(used)) == len(used) and all(
        may_close([contig.contig for contig in cycle.contigs]) for cycle in cycles
    )


def random_weights(ends, density, seed):
    rng = random.Random(seed)
    pairs = [Join.between(a, b) for a, b in combinations(ends, 2) if rng.random() < density]
    return {pair: rng.choice([rng.random(), 0.5]) for pair in pairs}


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("rule", ["tour", "never", "pairs"])
def test_the_result_is_the_heaviest_allowed_set(seed, rule):
    ends = ends_of(5)
    may_close = {
        "tour": OnlyWhole(5),
        "never": lambda contigs: False,
        "pairs": lambda contigs: len(contigs) == 2,
    }[rule]
    weights = random_weights(ends, 0.1 + 0.1 * (seed % 5), seed)
    forced = list(weights)[: seed % 3 == 0]
    forced = forced if is_allowed(forced, ends, may_close) else []
    choice = heaviest_joins(weights, may_close, 60, forced)
    best = max(
        sum(map(weights.get, joins))
        for joins in matchings(list(weights))
        if set(forced) <= set(joins) and is_allowed(joins, ends, may_close)
    )
    assert choice.proven_optimal
    assert is_allowed(choice.joins, ends, may_close)
    assert choice.joins >= set(forced)
    assert sum(map(weights.get, choice.joins)) == pytest.approx(best)


def test_a_path_is_no_cycle_from_whichever_end_it_is_traced():
    joins = [join("a:R b:L"), join("b:R c:R")]
    for start in ([], [End("b", "L")]):
        (path,) = trace_paths(joins, start)
        assert (set(path.joins), path.closed) == (set(joins), False)


def test_two_lighter_joins_beat_the_heaviest():
    weights = {join("a:R b:L"): 3, join("a:R c:L"): 2, join("d:R b:L"): 2}
    assert heaviest_joins(weights, OnlyWhole(4), 60).joins == {join("a:R c:L"), join("d:R b:L")}


def test_out_of_time_the_order_is_valid_but_not_proven():
    ends = ends_of(30)
    choice = heaviest_joins(random_weights(ends, 0.5, 1), OnlyWhole(30), time_limit=1e-9)
    assert choice.proven_optimal is False
    assert len(choice.joins) > 20
    assert is_allowed(choice.joins, ends, OnlyWhole(30))

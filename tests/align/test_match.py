"""Seeds against a plain implementation, and blocks against planted matches."""

from collections import Counter

import numpy as np
import pytest
from helpers import genome, random_bases

from treecat_lib.align.chains import SeedIndex
from treecat_lib.align.matcher import Matcher
from treecat_lib.align.seeds import (
    SKETCH_SIZE,
    Seeds,
    Shape,
    find_seeds,
    make_sieve,
    sifted,
    sketch_of,
)
from treecat_lib.model.genome import Genome, Record, reverse_complement


def letters(bases):
    return np.frombuffer(bases, np.uint8)


def plain_seeds(bases, shape):
    """The positions of each spaced word, with the two strands as one."""
    groups = {}
    for start in range(len(bases) - shape.span + 1):
        window = bases[start : start + shape.span]
        word = bytes(base for n, base in enumerate(window) if n % 3 != 2)
        if b"N" not in window and word != reverse_complement(word):
            groups.setdefault(min(word, reverse_complement(word)), set()).add(start)
    return groups


def mutated(bases, positions, seed):
    changed = letters(bases).copy()
    changed[positions] = letters(random_bases(len(changed), seed))[positions]
    return changed.tobytes()


@pytest.mark.parametrize("codons", [6, 8, 10])
def test_equal_keys_are_equal_spaced_words(codons):
    unit = random_bases(300, 1)
    third_bases_changed = mutated(unit, slice(2, None, 3), 2)
    bases = unit + b"NN" + reverse_complement(unit) + third_bases_changed + b"AT" * 30
    shape = Shape(codons, 1)
    seeds = find_seeds(letters(bases), shape)
    found = {}
    for key, place in zip(seeds.keys.tolist(), seeds.places.tolist(), strict=True):
        found.setdefault(key, set()).add(place // 2)
    assert sorted(map(sorted, found.values())) == sorted(
        map(sorted, plain_seeds(bases, shape).values())
    )


def test_thinning_picks_the_same_seeds_on_both_strands_and_across_chunks():
    bases, shape = random_bases(300_000, 3), Shape(8, 8)
    forward = find_seeds(letters(bases), shape)
    backward = find_seeds(letters(reverse_complement(bases)), shape)
    assert np.array_equal(forward.keys, backward.keys[::-1])
    assert len(forward.keys) == pytest.approx(len(bases) / 8, rel=0.03)


@pytest.mark.parametrize("codons", [8, 10])
def test_a_sieve_loses_none_of_its_keys(codons):
    bases, shape = random_bases(20_000, 4), Shape(codons, 1)
    wanted = find_seeds(letters(bases[:2_000]), shape).keys
    sieved = find_seeds(letters(bases), shape, make_sieve(wanted))
    assert set(wanted.tolist()) <= set(sieved.keys.tolist())
    assert len(sieved.keys) < len(bases) / 3
    fewer = sifted(sieved, wanted).keys
    assert set(wanted.tolist()) <= set(fewer.tolist())
    assert len(fewer) < 1.2 * len(wanted)


@pytest.mark.parametrize("keys", [np.arange(50), np.arange(30_000) * 143_000, -np.arange(30_000)])
def test_a_sketch_is_the_smallest_keys(keys):
    keys = np.random.default_rng(1).permutation(keys).astype(np.uint32)
    assert sketch_of(Seeds(keys, keys)).tolist() == sorted(keys.tolist())[:SKETCH_SIZE]


def test_anchors_are_the_pairs_of_equal_keys():
    random = np.random.default_rng(2)
    # Crowded at the top, so that buckets are long and the closing key is among them.
    draft, reference = (
        Seeds(
            (-random.integers(1, 400, 300)).astype(np.uint32), 2 * np.arange(300, dtype=np.uint32)
        )
        for _ in range(2)
    )
    pairs = np.argwhere(draft.keys[:, None] == reference.keys).tolist()
    times = Counter(draft.keys[i] for i, _ in pairs)
    unique, repeats = (
        np.column_stack(found[:2]).tolist() for found in SeedIndex(draft).anchor(reference, True)
    )
    assert unique == [[i, j] for i, j in pairs if times[draft.keys[i]] == 1]
    assert sorted(unique + repeats) == pairs


def test_blocks_lie_where_the_contigs_were_cut():
    chromosome = random_bases(60_000, 5)
    draft = genome(a=chromosome[1_000:21_000], b=reverse_complement(chromosome[30_000:50_000]))
    diverged = mutated(chromosome, np.random.default_rng(6).random(60_000) < 0.08, 7)
    blocks = Matcher(draft).match(genome(chromosome=diverged)).unique
    assert blocks[["contig", "strand"]].tolist() == [(0, 1), (1, -1)]
    assert blocks["target_start"] == pytest.approx([1_000, 30_000], abs=200)
    assert blocks["target_end"] == pytest.approx([21_000, 50_000], abs=200)
    assert blocks["matching"] / (blocks["end"] - blocks["start"]) == pytest.approx(0.94, abs=0.015)


def test_contigs_that_abut_in_the_file_stay_apart():
    chromosome = random_bases(20_000, 8)
    draft = genome(a=chromosome[:9_999], b=chromosome[10_000:])
    blocks = Matcher(draft).match(genome(chromosome=chromosome)).blocks
    assert blocks["contig"].tolist() == [0, 1]
    assert (blocks["end"] <= draft.lengths).all()


def test_each_copy_of_a_repeat_is_a_repeat_block():
    repeat = random_bases(1_000, 9)
    reference = (
        random_bases(5_000, 10) + repeat + random_bases(5_000, 11) + reverse_complement(repeat)
    )
    matches = Matcher(genome(repeat=repeat)).match(genome(chromosome=reference))
    assert not len(matches.unique)
    assert matches.repeats["strand"].tolist() in ([1, -1], [-1, 1])


def test_the_second_pass_finds_short_distant_contigs(monkeypatch):
    genes = [random_bases(450, seed) for seed in range(60)]
    rng = np.random.default_rng(12)
    distant = [
        mutated(gene, (np.arange(450) % 3 == 2) | (rng.random(450) < 0.2), 100 + n)
        for n, gene in enumerate(genes)
    ]
    draft = Genome("draft", [Record(f"c{n}", gene) for n, gene in enumerate(genes)])

    def matched():
        blocks = Matcher(draft).match(genome(chromosome=b"".join(distant))).unique
        return len(set(blocks["contig"].tolist()))

    with_second_pass = matched()
    monkeypatch.setattr("treecat_lib.align.matcher.SHORTEST_LEFTOVER", 10**9)
    assert matched() < 30 < 50 < with_second_pass


def test_unrelated_genomes_do_not_match():
    draft, reference = genome(a=random_bases(500_000, 13)), genome(b=random_bases(500_000, 14))
    assert not len(Matcher(draft).match(reference).blocks)

"""Pair the seeds of the draft with those of a reference, and chain them into collinear blocks."""

from typing import NamedTuple

import numpy as np

from treecat_lib.align.seeds import Seeds, sort_pairs
from treecat_lib.arrays import Array, expand_ranges, group_starts
from treecat_lib.model.genome import Genome

# A seed with more pairs of copies than this is low-complexity sequence, not a mobile element.
MOST_PAIRS_PER_SEED = 2_500
# Repeats may give this many anchors for each unique seed of the draft.
REPEAT_ANCHOR_BUDGET = 0.5

_LAST_KEY = _NO_PLACE = np.uint32(2**32 - 1)
_STEPS_IN_BUCKET = 3

# Anchors on one diagonal form a run while they are at most this far apart.
RUN_GAP = 300
# A lone seed is noise, unless one of this many runs beside it continues it.
NEIGHBOURS_ASKED = 3
SHORTEST_BLOCK = 60
SHORTEST_REPEAT_BLOCK = 40
# Two chains may drift apart by this share of the gap between them, plus a round's slack.
DRIFT = 0.2


class Anchors(NamedTuple):
    """Seeds that both genomes have: positions in each, and 1 or -1 for the relative strand."""

    draft: Array
    reference: Array
    strand: Array


class SeedIndex:
    """The draft's seeds by key, with a table from a key's first bits to its first seed."""

    def __init__(self, seeds: Seeds) -> None:
        self._places = seeds.places
        keys, self._numbers = sort_pairs(seeds.keys, np.arange(len(seeds.keys), dtype=np.uint32))
        # The largest key closes the list, and is where empty buckets lead.
        self._keys = np.append(keys, _LAST_KEY)
        self._repeated = np.append(_is_repeated(keys), True)
        bits = max((2 * len(keys)).bit_length(), 1)
        self._shift = np.uint32(32 - bits)
        self._table = np.full(1 << bits, len(keys), np.int32)
        buckets = keys >> self._shift
        first = group_starts(buckets)
        self._table[buckets.take(first)] = first

    def anchor(self, reference: Seeds, with_repeats: bool) -> tuple[Anchors, Anchors]:
        """Anchors unique in both genomes, in draft order; and those of repeats, in no order."""
        shared, first = self._find(reference.keys)
        places = reference.places.take(shared)
        in_reference = np.bincount(first, minlength=len(self._keys))
        repeated = (self._repeated | (in_reference > 1)).take(first)

        # Each goes into the slot of its draft seed, which spares a sort.
        once = np.flatnonzero(~repeated)
        partners = np.full(len(self._places), _NO_PLACE)
        partners[self._numbers.take(first.take(once))] = places.take(once)
        paired = np.flatnonzero(partners != _NO_PLACE)
        unique = _anchors(self._places.take(paired), partners.take(paired))

        several = np.flatnonzero(repeated & with_repeats)
        first, places = first[several], places[several]
        in_draft = np.searchsorted(self._keys[:-1], self._keys[first], "right") - first
        affordable = self._affordable(in_draft, in_draft * in_reference[first])
        seed, copy = expand_ranges(first, in_draft * affordable)
        return unique, _anchors(self._places[self._numbers[copy]], places[seed])

    def _find(self, wanted: Array) -> tuple[Array, Array]:
        """Which of the wanted keys the draft has, and the first of its sorted seeds with each."""
        at = self._table.take(wanted >> self._shift).astype(np.intp)
        there = self._keys.take(at)
        further = np.flatnonzero(there < wanted)
        # Most buckets hold a few keys at most, so some steps on spare most of the searching.
        for _ in range(_STEPS_IN_BUCKET):
            at[further] += 1
            there[further] = following = self._keys.take(at.take(further))
            further = further[following < wanted.take(further)]
        at[further] = np.searchsorted(self._keys, wanted.take(further))
        there[further] = self._keys.take(at.take(further))
        shared = np.flatnonzero(there == wanted)
        return shared, at.take(shared)

    def _affordable(self, anchors: Array, pairs: Array) -> Array:
        """Keep the keys with the fewest pairs, for as long as their anchors stay in budget."""
        spent = np.cumsum(np.bincount(np.minimum(pairs, MOST_PAIRS_PER_SEED + 1), anchors))
        budget = REPEAT_ANCHOR_BUDGET * len(self._places) + MOST_PAIRS_PER_SEED
        affordable: Array = pairs < min(
            int(np.searchsorted(spent, budget, "right")), MOST_PAIRS_PER_SEED
        )
        return affordable


def _is_repeated(keys: Array) -> Array:
    same = np.zeros(len(keys) + 1, bool)
    same[1:-1] = keys[1:] == keys[:-1]
    repeated: Array = same[1:] | same[:-1]
    return repeated


def _anchors(draft_places: Array, reference_places: Array) -> Anchors:
    in_draft, in_reference = draft_places.view(np.int32), reference_places.view(np.int32)
    return Anchors(in_draft >> 1, in_reference >> 1, 1 - 2 * ((in_draft ^ in_reference) & 1))


class _Round(NamedTuple):
    shortest: int
    longest_gap: int
    slack: int


# Each round drops the shortest chains, which lets their neighbours meet.
_ROUNDS = (_Round(0, 600, 30), _Round(35, 1000, 60), _Round(SHORTEST_BLOCK, 2000, 150))


class Chains(NamedTuple):
    """Columns of collinear matches, with positions in the two genomes' `letters`."""

    contig: Array
    start: Array
    end: Array
    target: Array
    target_start: Array
    target_end: Array
    strand: Array
    seeds: Array

    def select(self, which: Array | slice) -> "Chains":
        return Chains(*(column[which] for column in self))


def chain_unique(anchors: Anchors, span: int, draft: Genome, reference: Genome) -> Chains:
    """Blocks from anchors that come in draft order."""
    chains = _runs(anchors, span, draft, reference)
    chains = chains.select(_is_credible(chains))
    for step in _ROUNDS:
        chains = chains.select(chains.end - chains.start >= step.shortest)
        chains = _fuse(chains, _continues(chains, 1, step))
    return chains


def chain_repeats(anchors: Anchors, span: int, draft: Genome, reference: Genome) -> Chains:
    """One ungapped block for each pair of copies of a repeat."""
    diagonal = anchors.reference - anchors.strand * anchors.draft + len(draft.letters)
    lanes, positions = sort_pairs(
        2 * diagonal.astype(np.int64) + (anchors.strand < 0), anchors.draft
    )
    strand = 1 - 2 * (lanes & 1).astype(np.int32)
    in_draft = positions.view(np.int32)
    in_reference = (lanes >> 1).view(np.int32) - len(draft.letters) + strand * in_draft
    chains = _runs(Anchors(in_draft, in_reference, strand), span, draft, reference)
    return chains.select(chains.end - chains.start >= SHORTEST_REPEAT_BLOCK)


def _runs(anchors: Anchors, span: int, draft: Genome, reference: Genome) -> Chains:
    in_draft, in_reference, strand = anchors
    begins = np.ones(len(in_draft) + 1, bool)
    step = np.diff(in_draft)
    begins[1:-1] = (step > RUN_GAP) | (np.diff(in_reference) != step * strand[1:])
    begins[1:-1] |= strand[1:] != strand[:-1]
    while True:
        cuts = np.flatnonzero(begins)
        first, last = cuts[:-1], cuts[1:] - 1
        one, other = in_reference[first].astype(np.int64), in_reference[last].astype(np.int64)
        start, end = in_draft[first].astype(np.int64), in_draft[last].astype(np.int64)
        contig, target = draft.record_at(start), reference.record_at(one)
        low, high = np.minimum(one, other), np.maximum(one, other)
        # Sequences that lie side by side in both files can share a diagonal by chance.
        straddling = np.flatnonzero(
            (end > draft.starts[contig] + draft.lengths[contig])
            | (low < reference.starts[target])
            | (high > reference.starts[target] + reference.lengths[target])
        )
        if not len(straddling):
            strands = strand[first].astype(np.int64)
            return Chains(
                contig, start, end + span, target, low, high + span, strands, last - first + 1
            )
        for run in straddling.tolist():
            inside = slice(first[run], last[run] + 1)
            begins[first[run] + 1 : last[run] + 1] = (
                np.diff(draft.record_at(in_draft[inside])) != 0
            ) | (np.diff(reference.record_at(in_reference[inside])) != 0)


def _is_credible(chains: Chains) -> Array:
    credible: Array = chains.end - chains.start >= SHORTEST_BLOCK
    for distance in range(1, NEIGHBOURS_ASKED + 1):
        continued = _continues(chains, distance, _ROUNDS[1])
        credible[:-distance] |= continued
        credible[distance:] |= continued
    return credible


def _continues(chains: Chains, distance: int, limits: _Round) -> Array:
    """Whether each chain goes on in the one `distance` rows later."""
    x, y = chains.select(slice(-distance)), chains.select(slice(distance, None))
    gap = y.start - x.end
    target_gap = np.where(
        x.strand > 0, y.target_start - x.target_end, x.target_start - y.target_end
    )
    continues: Array = (
        (x.contig == y.contig)
        & (x.target == y.target)
        & (x.strand == y.strand)
        & (gap < limits.longest_gap)
        & (abs(gap - target_gap) <= limits.slack + DRIFT * gap)
    )
    return continues


def _fuse(chains: Chains, continues: Array) -> Chains:
    if not continues.any():
        return chains
    first = np.flatnonzero(np.concatenate(([True], ~continues)))
    return chains.select(first)._replace(
        end=np.maximum.reduceat(chains.end, first),
        target_start=np.minimum.reduceat(chains.target_start, first),
        target_end=np.maximum.reduceat(chains.target_end, first),
        seeds=np.add.reduceat(chains.seeds, first),
    )

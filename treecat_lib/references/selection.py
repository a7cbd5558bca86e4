"""Of many references, choose those that add something, from their samples of seeds alone."""

import math
from collections import Counter
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from treecat_lib.align.seeds import Sample
from treecat_lib.arrays import Array, look_up
from treecat_lib.model.genome import Genome

# Up to this many references are all matched; of more, at most `MOST_CHOSEN`.
MOST_MATCHED = 40
MOST_CHOSEN = 24
NEAREST = 8
NEAREST_FINISHED = 4
# A shorter contig has too few seeds in a sample to show in every reference that has it.
SHORTEST_CONTIG = 2_000
# Each chosen reference that has an adjacency leaves this share of its worth to the next.
WORTH_OF_REPEATING = 0.4
# An adjacency counts this much more while the chosen references have none for one of its ends.
WORTH_OF_OPEN_END = 4

# Contig i has the ends 2i and 2i + 1.
Adjacency = tuple[int, int]


class Candidate(NamedTuple):
    sample: Sample
    # The start of each of its sequences, as `Genome.starts`.
    starts: Array
    finished: bool


class _Preview(NamedTuple):
    shared_seeds: int
    adjacencies: frozenset[Adjacency]
    # Breaks ties by content.
    checksum: int


def choose_references(
    draft: Genome, sample: Sample, candidates: Mapping[str, Candidate], wanted: Collection[str]
) -> list[str]:
    """The `wanted`, the nearest, and then those that put other contig ends side by side."""
    if len(candidates) <= MOST_MATCHED:
        return list(candidates)
    own = _single_copies(sample)
    previews = {label: _preview(draft, own, one) for label, one in candidates.items()}
    # A genome that was given twice adds nothing.
    ranked = list({previews[r].checksum: r for r in sorted(previews, reverse=True)}.values())
    ranked.sort(key=lambda label: (-previews[label].shared_seeds, previews[label].checksum))
    finished = [label for label in ranked if candidates[label].finished]
    chosen = {*ranked[:NEAREST], *finished[:NEAREST_FINISHED], *(set(wanted) & set(candidates))}
    support = Counter(pair for label in ranked for pair in previews[label].adjacencies)
    while len(chosen) < MOST_CHOSEN:
        worth = _worth(support, Counter(p for r in chosen for p in previews[r].adjacencies))
        gains = {
            label: math.fsum(map(worth.__getitem__, previews[label].adjacencies))
            * math.sqrt(previews[label].shared_seeds)
            for label in ranked
            if label not in chosen
        }
        if not any(gains.values()):
            break
        chosen.add(max(gains, key=gains.__getitem__))
    return sorted(chosen)


def _worth(support: Counter[Adjacency], chosen: Counter[Adjacency]) -> dict[Adjacency, float]:
    """What one more reference with each adjacency adds. A rare one is more often an error."""
    settled = {end for pair in chosen for end in pair}
    return {
        pair: math.sqrt(references)
        * WORTH_OF_REPEATING ** chosen[pair]
        * (1 if settled.issuperset(pair) else WORTH_OF_OPEN_END)
        for pair, references in support.items()
    }


def _single_copies(sample: Sample) -> Sample:
    differs = np.ones(len(sample.keys) + 1, bool)
    differs[1:-1] = sample.keys[1:] != sample.keys[:-1]
    once = differs[1:] & differs[:-1]
    return Sample(sample.keys[once], sample.places[once])


def _preview(draft: Genome, own: Sample, candidate: Candidate) -> _Preview:
    sample = _single_copies(candidate.sample)
    found, at = look_up(own.keys, sample.keys)
    there, here = sample.places[found], own.places[at[found]]
    contig = draft.record_at(here >> 1)
    kept = np.flatnonzero(draft.lengths[contig] >= SHORTEST_CONTIG)
    kept = kept[np.argsort(there[kept])]
    # A seed with no neighbour of its contig is there by chance.
    paired = np.zeros(len(kept) + 1, bool)
    paired[1:-1] = np.diff(contig[kept]) == 0
    kept = kept[paired[1:] | paired[:-1]]
    contig, turned = contig[kept], (here[kept] ^ there[kept]) & 1
    target = np.searchsorted(candidate.starts, there[kept] >> 1, "right")
    steps = np.flatnonzero((np.diff(contig) != 0) & (np.diff(target) == 0))
    left = (2 * contig + 1 - turned)[steps]
    entered = (2 * contig + turned)[steps + 1]
    pairs = zip(np.minimum(left, entered).tolist(), np.maximum(left, entered).tolist(), strict=True)
    adjacencies = frozenset(pairs)
    spanned = int(draft.lengths[left // 2] @ draft.lengths[entered // 2])
    return _Preview(int(found.sum()), adjacencies, int(candidate.sample.keys.sum()) + spanned)

"""Copy number: read depth from the headers, and the repeats that the assembler collapsed."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array, group_starts, merge_intervals
from treecat_lib.model.evidence import Reference
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Matches

# If the middle half of the bases differs in depth by more than this factor, as after whole-genome
# amplification, depth tells nothing of copies.
WIDEST_QUARTILE_RATIO = 1.6
# Below this relative depth a sequence has one copy, whatever the references have.
SINGLE_COPY_DEPTH = 1.35

FEW_RECORDS = 2

_DEPTH = re.compile(
    r"(?:[_ ]cov[_=]|\bdepth=|\bmulti=|\bcoverage=|^Contig_\d+_)(\d{1,9}(?:\.\d+)?)", re.IGNORECASE
)

# The references call a contig a repeat if this share of what they match is repeated in them.
REPEAT_SHARE = 0.75
# The draft's own signs count only for contigs as short as a mobile element or an rRNA operon.
LONGEST_COLLAPSED_REPEAT = 8_000
REPEAT_DEPTH = 1.7
# A longer contig that is deep, and nothing else, is more often part of a plasmid.
LONGEST_INSERTION_SEQUENCE = 2_000
# A replicon is a plasmid below this length, and below this share of the draft.
LONGEST_PLASMID = 400_000
LARGEST_PLASMID_SHARE = 0.4


def longest_plasmid(draft_size: int) -> float:
    return min(LONGEST_PLASMID, LARGEST_PLASMID_SHARE * draft_size)


def relative_depths(draft: Genome) -> list[float | None]:
    """Each contig's depth as a multiple of the typical one, where that is known."""
    found = [_DEPTH.search(f"{record.name} {record.description}") for record in draft.records]
    stated = [float(match[1]) if match else 0.0 for match in found]
    typical = typical_depth(np.array(stated), draft.lengths)
    return [(round(depth / typical, 3) or None) if typical else None for depth in stated]


def typical_depth(depths: Array, lengths: Array) -> float:
    """The depth of the middle base; 0 if depth is mostly unknown, or too uneven to be of use."""
    # Converters of graphs write one made-up depth on every record.
    if len(depths) > FEW_RECORDS and depths.min() == depths.max():
        return 0.0
    order = np.argsort(depths)
    quartiles = np.searchsorted(np.cumsum(lengths[order]), np.array([1, 2, 3]) * lengths.sum() / 4)
    low, middle, high = depths[order[quartiles]].tolist()
    return float(middle) if high <= WIDEST_QUARTILE_RATIO * low else 0.0


class RepeatEvidence(NamedTuple):
    """By the draft's records: see `repeated_shares`; and `end_hits.forks` at the two ends."""

    shares: Array
    forks: Array
    from_graph: bool

    def is_repeat(self, number: int, length: int, depth: float | None) -> bool:
        if depth is not None and depth < SINGLE_COPY_DEPTH:
            return False
        fewer, more = sorted(self.forks[2 * number : 2 * number + 2].tolist())
        # A de Bruijn graph forks after a repeat. A deep contig with no fork is of a plasmid.
        if self.from_graph and fewer == more == 1:
            return False
        if self.shares[number] >= REPEAT_SHARE:
            return True
        deep = depth is not None and depth >= REPEAT_DEPTH
        if deep and length <= LONGEST_INSERTION_SEQUENCE:
            return True
        return length <= LONGEST_COLLAPSED_REPEAT and (fewer > 1 or (deep and more > 1))


def repeated_shares(
    draft: Genome, matches: Sequence[Matches], references: Sequence[Reference]
) -> Array:
    """For each contig, the share of its matched bases that the references have more than once.

    A contig of a plasmid may have some part in each of several others, and is still no repeat.
    So the share is at most what its second copy matches, against its first.
    """
    repeated, matched = np.zeros(len(draft.records)), np.zeros(len(draft.records))
    for found, reference in zip(matches, references, strict=True):
        repeats = found.repeats
        once = covered_bases(draft, repeats)
        # Sequence that only the draft has twice gives one block, and is no collapsed repeat.
        spanned = np.bincount(repeats["contig"], repeats["end"] - repeats["start"], len(once))
        covered = covered_bases(draft, found.blocks)
        # A contig that matches only in small part is no repeat for that part's sake.
        whole = np.where(covered > 0, np.maximum(covered, draft.lengths / 2), 0)
        ranked = repeats.take(np.lexsort((-repeats["matching"], repeats["contig"])))
        further = np.delete(ranked, group_starts(ranked["contig"]))
        first, second = draft.lengths / 2 + 1, np.zeros(len(once))
        np.maximum.at(first, found.blocks["contig"], found.blocks["matching"])
        np.maximum.at(second, further["contig"], further["matching"])
        doubled = np.minimum(once, spanned - once)
        repeated += reference.say * np.minimum(doubled, whole * second / first)
        matched += reference.say * whole
    shares: Array = repeated / np.maximum(matched, np.finfo(float).tiny)
    return shares


def covered_bases(draft: Genome, blocks: Array) -> Array:
    """For each contig, how many of its bases lie in at least one of the blocks."""
    offsets = draft.starts[blocks["contig"]]
    starts, ends = merge_intervals(offsets + blocks["start"], offsets + blocks["end"])
    return np.bincount(draft.record_at(starts), ends - starts, len(draft.records))

"""What one reference suggests, and the features by which the first model judges it."""

import math
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array, group_starts, look_up
from treecat_lib.methods.consensus.breakpoint_graph import (
    BlockEnds,
    Blocks,
    Suggestions,
    coarsen,
    without_nested,
)
from treecat_lib.methods.consensus.model import (
    Features,
    at_both_ends,
    for_all,
    log_divergence,
    log_length,
    skew_flip_share,
)
from treecat_lib.model.evidence import Numbering, Reference

SCALES = (100, 400, 1_500, 5_000, 15_000)
# The view in which near misses are sought, and the one in which rearrangements are counted.
FINE_SCALE = 100
GENE_SCALE = 1_500
# A repeat that comes this near to a contig's end is taken to be why the contig ends.
END_ZONE = 300


class DraftContext(NamedTuple):
    """What the draft itself knows, by end number, for checking a reference against it."""

    numbering: Numbering
    # Between -1 and 1: how surely the strand that leaves an end is a leading strand.
    leading: Array
    # How often the last bases of an end occur in the draft.
    copies: Array
    # The sorted keys of the joins that have a route, and the ends that have any.
    routed: Array
    has_route: Array


class ReferenceAdjacencies(NamedTuple):
    """A reference's suggestions, sorted by key, each in its plainest form."""

    suggestions: Suggestions
    features: Features
    # For each Mb, inside contigs.
    breaks: float


def find_adjacencies(
    unique: Blocks, repeats: Blocks, rings: Array, reference: Reference, draft: DraftContext
) -> ReferenceAdjacencies:
    numbering = draft.numbering
    blocks = without_nested(unique.select(numbering.backbone[unique.contig]))
    views, walks = {}, {}
    for scale in SCALES:
        # Two steps, so that blocks below the scale get the chance to merge into one above it.
        blocks = coarsen(coarsen(blocks, numbering.lengths, scale // 2), numbering.lengths, scale)
        views[scale], block_ends = blocks, BlockEnds(blocks, rings, numbering)
        walks[scale] = block_ends.walks()
        if scale == FINE_SCALE:
            near = block_ends.near_misses()
    best = _plainest([*walks.values(), near])

    features = _geometry(best)
    for scale, walked in walks.items():
        hops = np.full(len(best.key), np.inf)
        hops[np.searchsorted(best.key, walked.key)] = walked.hops
        features[f"direct_{scale}"] = hops == 0
        features[f"undone_{scale}"] = (hops > 0) / np.maximum(hops, 1)
    one, other = numbering.unpack(best.key)
    features["same_contig"] = one // 2 == other // 2
    for scale in (FINE_SCALE, GENE_SCALE):
        features[f"overruled_{scale}"] = _overruled(best, walks[scale], numbering)
    for name, by_end in _end_features(views[GENE_SCALE], numbering).items():
        features |= at_both_ends(name, by_end[one], by_end[other])
    features["repeat_copies"] = _repeat_between(one, other, repeats, draft)
    whole = _whole_reference(views, walks[GENE_SCALE], rings, reference, draft)
    features |= for_all(len(best.key), whole)
    features["skew_flips_at_repeat"] = whole["skew_flips"] * features["repeat_copies"]
    return ReferenceAdjacencies(best, features, round(math.expm1(whole["breaks"]), 2))


def _plainest(sets: list[Suggestions]) -> Suggestions:
    """For each join, the suggestion that needs the least explaining."""
    every = Suggestions(*map(np.concatenate, zip(*sets, strict=True)))
    unmatched = every.overhang + every.other_overhang + abs(every.distance)
    order = np.lexsort((-every.matching, every.skipped, unmatched, every.hops > 0, every.key))
    return every.select(order[group_starts(every.key[order])])


def _overruled(best: Suggestions, walks: Suggestions, numbering: Numbering) -> Array:
    """How tightly, from 0 to 2, a join's ends fit other partners at one scale."""
    tightness = 1 / (1 + log_length(walks.overhang + walks.other_overhang + abs(walks.distance)))
    at_end = np.bincount(
        np.concatenate(numbering.unpack(walks.key)), np.tile(tightness, 2), numbering.size
    )
    one, other = numbering.unpack(best.key)
    overruled: Array = (at_end[one] + at_end[other]) * ~look_up(np.sort(walks.key), best.key)[0]
    return overruled


def _geometry(best: Suggestions) -> Features:
    direct = best.hops == 0
    gap = (best.distance - best.overhang - best.other_overhang) * direct
    return {
        "rearranged": best.hops > 0,
        "skipped": np.log1p(best.skipped),
        "overhang_high": log_length(best.overhang),
        "overhang_low": log_length(best.other_overhang),
        "distance": log_length(best.distance) * direct,
        "walked": log_length(best.distance) * ~direct,
        "gap": log_length(gap),
        "missing": log_length(-gap),
        "matching": log_length(best.matching),
        "block_share": best.share,
    }


def _end_features(blocks: Blocks, numbering: Numbering) -> Features:
    lengths = numbering.lengths
    spanned = np.bincount(blocks.contig, blocks.end - blocks.start, len(lengths))
    return {
        "length": np.repeat(log_length(lengths), 2),
        "spanned": np.repeat(spanned / lengths, 2),
        "pieces": np.repeat(np.log1p(np.bincount(blocks.contig, minlength=len(lengths))), 2),
    }


def _repeat_between(one: Array, other: Array, repeats: Blocks, draft: DraftContext) -> Array:
    """The log of the reference's copies of a repeat in which both ends lie: where it recombines.

    A contig may reach too little into the repeat for seeds, but its last bases still recur.
    """
    at_start = 2 * repeats.contig[repeats.start < END_ZONE]
    at_end = (
        2 * repeats.contig[repeats.end > draft.numbering.lengths[repeats.contig] - END_ZONE] + 1
    )
    in_reference = np.bincount(np.concatenate((at_start, at_end)), minlength=draft.numbering.size)
    anywhere = np.maximum(in_reference, draft.copies - 1)
    in_both = np.minimum(anywhere[one], anywhere[other])
    copies: Array = np.log1p(
        np.minimum(in_both, np.maximum(in_reference[one], in_reference[other]))
    )
    return copies


def _whole_reference(
    views: dict[int, Blocks],
    walks: Suggestions,
    rings: Array,
    reference: Reference,
    draft: DraftContext,
) -> dict[str, float]:
    """How far the reference's order can be trusted at all.

    Breaks inside contigs are plain to see. Those at contig ends hide, but leave joins that
    flip the GC skew or have no route.
    """
    numbering = draft.numbering
    megabases = max(int(numbering.lengths[numbering.backbone].sum()), 1) / 1e6

    def placed(scale: int) -> int:
        return len(group_starts(views[scale].contig))

    def breaks(scale: int) -> float:
        return math.log1p((len(views[scale].contig) - placed(scale)) / megabases)

    direct = walks.key[walks.hops == 0]
    one, other = numbering.unpack(direct)
    flips = draft.leading[one] * draft.leading[other]
    checkable = draft.has_route[one] & draft.has_route[other]
    unrouted = checkable & ~look_up(draft.routed, direct)[0]
    return {
        "coverage": reference.coverage,
        "divergence": log_divergence(reference.identity),
        "breaks": breaks(GENE_SCALE),
        "large_breaks": breaks(SCALES[-1]),
        "direct_share": len(direct) / max(placed(GENE_SCALE), 1),
        "fragmentation": math.log((int(numbering.backbone.sum()) + 1) / megabases),
        "skew_flips": skew_flip_share(flips),
        "skew_seen": math.log1p(float(abs(flips).sum())),
        "unrouted": float(unrouted.sum() / (checkable.sum() + 4)),
        "routes_seen": float(checkable.sum() / max(len(direct), 1)),
        "finished": float(rings.any()),
    }

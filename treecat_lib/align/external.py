"""Make another aligner's matches like our own: one block a locus, and repeats marked."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from treecat_lib.arrays import Array, depth_shares, distinct
from treecat_lib.errors import InputError, TreecatError
from treecat_lib.io.alignments import own_names, read_alignments
from treecat_lib.io.labels import label_files, label_of
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Genome, likely_circles
from treecat_lib.model.matches import BLOCK, Alignment, Block, Matches, Target, as_blocks
from treecat_lib.wording import count

log = logging.getLogger(__name__)

# `delta-filter -1` leaves a few blocks within others, but fewer than this share.
FILTERED_SHARE = 0.01
# Overlapping blocks this near each other's diagonal are one, such as promer's six frames.
SAME_DIAGONAL = 60
# A block is a repeat, or a paralogue, if others cover this share of it.
COVERED_SHARE = 0.75
# A paralogue's identity is this many percent below that of the contig's true match.
PARALOGUE_MARGIN = 10

_IN_CONTIG = ("contig", "start", "end")
_IN_REFERENCE = ("target", "target_start", "target_end")
# Sequences are set this far apart on one axis.
_STRIDE = 2**32


def matches_in(
    path: Path, draft: Genome, reference: Path | None, label: str, relabel: bool
) -> list[Matches]:
    """treecat's own files name their references, which `label` replaces only with `relabel`."""
    by_label = defaultdict(list)
    for alignment in read_alignments(path, draft):
        by_label[alignment.reference or label].append(alignment)
    if not by_label:
        log.warning("%s holds no matches, and is passed over.", path)
    if len(by_label) > 1 and (relabel or reference):
        raise InputError(
            path,
            "it holds the matches to several references",
            "leave out --labels and --references, which treecat's own matches do not need",
        )
    genome = read_genome(reference) if reference else None
    return [
        _as_matches(label if relabel else own, found, _targets(found, genome, path), draft)
        for own, found in by_label.items()
    ]


def label_match_files(
    paths: Sequence[Path], references: Sequence[Path] | None, labels: Sequence[str] | None
) -> dict[Path, str]:
    for flag, given in (("--references", references), ("--labels", labels)):
        if given and len(given) != len(paths):
            raise TreecatError(
                f"--matches has {count(len(paths), 'file')} but {flag} has {len(given)}; "
                "give one for each, in the same order."
            )
    labelled = label_files(paths, labels or [label_of(path) for path in references or paths])
    return {path: label for label, path in labelled.items()}


def _targets(
    alignments: Sequence[Alignment], reference: Genome | None, path: Path
) -> dict[str, Target]:
    """The reference's sequences, by the names that the alignments have for them."""
    targets = _targets_of(reference, alignments) if reference else _targets_in(alignments, path)
    for found in alignments:
        name = found.target.name
        if name not in targets or not found.target.fits(targets[name].length):
            source = reference.source if reference else "an earlier line"
            raise InputError(
                path,
                f'line {found.line} is of a sequence "{name}" that does not fit {source}',
                "give one file for each reference, and --references in the same order",
            )
    return targets


def _targets_of(reference: Genome, alignments: Sequence[Alignment]) -> dict[str, Target]:
    described = zip(reference.names, reference.lengths.tolist(), reference.circular, strict=True)
    targets = {row[0]: Target(*row) for row in described}
    return {
        name: targets[own]
        for name, own in own_names((a.target.name for a in alignments), reference).items()
    }


def _targets_in(alignments: Sequence[Alignment], path: Path) -> dict[str, Target]:
    lengths: dict[str, int] = defaultdict(int)
    for name, _, end, length in (found.target for found in alignments):
        lengths[name] = max(lengths[name], length or end)
    if alignments[0].target.sequence_length is None:
        log.warning(
            "%s gives no sequence lengths, so its reference is taken as linear; "
            "add --references for the joins across a circle's origin.",
            path,
        )
        circles = dict.fromkeys(lengths, False)
    else:
        likely = likely_circles(list(lengths), np.array(list(lengths.values())))
        circles = dict(zip(lengths, likely, strict=True))
    circles |= {a.target.name: a.circular for a in alignments if a.circular is not None}
    return {name: Target(name, size, circles[name]) for name, size in lengths.items()}


def _as_matches(
    label: str, alignments: Sequence[Alignment], targets: dict[str, Target], draft: Genome
) -> Matches:
    distinct_targets = {target: n for n, target in enumerate(dict.fromkeys(targets.values()))}
    number = {name: distinct_targets[target] for name, target in targets.items()}
    rows = [
        (
            draft.numbers[q.name],
            q.start,
            q.end,
            number[t.name],
            t.start,
            t.end,
            strand,
            matching,
            repeat,
        )
        for _, q, t, strand, matching, repeat, *_ in alignments
    ]
    blocks = np.array(rows, BLOCK)
    if alignments[0].reference is None:
        blocks = settle_overlaps(blocks)
    notices = tuple(notice for found in alignments for notice in found.notices)
    return replace(Matches.of(label, list(distinct_targets), blocks), notices=notices)


def settle_overlaps(blocks: Array) -> Array:
    """Blocks that were already filtered one-to-one stay as they are."""
    if max(_contained(blocks, _IN_CONTIG), _contained(blocks, _IN_REFERENCE)) <= FILTERED_SHARE:
        return blocks
    blocks = _without_paralogues(_merged(blocks))
    for side in (_IN_CONTIG, _IN_REFERENCE):
        spans = _spans(blocks, side)
        blocks["repeat"] |= depth_shares(spans, spans, depth=2) >= COVERED_SHARE
    return blocks


def _spans(blocks: Array, side: tuple[str, str, str]) -> Array:
    sequence, start, end = (blocks[field] for field in side)
    spans: Array = sequence * _STRIDE + np.array([start, end])
    return spans


def _contained(blocks: Array, side: tuple[str, str, str]) -> float:
    """The share of the blocks that lie within another."""
    starts, ends = _spans(blocks, side)
    ends = ends[np.lexsort((-ends, starts))]
    return int((np.maximum.accumulate(ends)[:-1] >= ends[1:]).sum()) / len(blocks)


def _merged(blocks: Array) -> Array:
    merged: list[Block] = []
    growing: list[Block] = []
    for row in np.sort(blocks, order=["contig", "target", "strand", "start"]).tolist():
        block = Block(*row)
        growing = [b for b in growing if b.end > block.start and b.lane == block.lane]
        if earlier := next((b for b in growing if b.drift_to(block) <= SAME_DIAGONAL), None):
            earlier.absorb(block)
        else:
            merged.append(block)
            growing.append(block)
    return as_blocks(merged)


def _without_paralogues(blocks: Array) -> Array:
    identity = 100 * blocks["matching"] // (blocks["end"] - blocks["start"])
    spans, kept = _spans(blocks, _IN_CONTIG), np.ones(len(blocks), bool)
    for level in distinct(identity):
        own, better = identity == level, identity >= level + PARALOGUE_MARGIN
        kept[own] = depth_shares(spans[:, own], spans[:, better], depth=1) < COVERED_SHARE
    return blocks.compress(kept)

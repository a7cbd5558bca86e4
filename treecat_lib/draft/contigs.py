"""What can be told of each contig alone: its best match and its role."""

from collections.abc import Sequence

import numpy as np

from treecat_lib.arrays import Array, group_starts
from treecat_lib.draft.copies import RepeatEvidence, relative_depths
from treecat_lib.model.evidence import BestMatch, Contig, Reference
from treecat_lib.model.genome import Genome, Record, reverse_complement
from treecat_lib.model.matches import Matches

# Shorter contigs stay out of the backbone, unless it would then hold too little of the draft.
USUAL_BACKBONE_LENGTH = 1_000
SHORTEST_BACKBONE_LENGTH = 200
LEAST_BACKBONE_SHARE = 0.8

_COMPARED_BASES = 64


def describe_contigs(
    draft: Genome,
    matches: Sequence[Matches],
    references: Sequence[Reference],
    repeats: RepeatEvidence,
    min_length: int | None,
) -> tuple[Contig, ...]:
    """The draft's contigs, the longest first, and those of one length by their sequence."""
    depths = relative_depths(draft)
    best_matches = _best_matches(matches, references)
    shortest = min_length or backbone_length(draft.lengths)
    described = []
    for number, record in enumerate(draft.records):
        length, depth = len(record.bases), depths[number]
        repeat = repeats.is_repeat(number, length, depth) and not record.circular
        contig = Contig(
            record.name,
            length,
            mirrored=_is_mirrored(record.bases),
            depth=depth,
            circular=bool(record.circular),
            repeat=repeat,
            backbone=length >= shortest and not repeat and not record.circular,
            best_match=best_matches.get(number),
        )
        described.append(contig)
    return tuple(sorted(described, key=lambda c: (-c.length, _opening(draft[c.name], c), c.name)))


def backbone_length(lengths: Array) -> int:
    """The length from which a contig takes part in the ordering."""
    descending = np.sort(lengths)[::-1]
    enough = np.searchsorted(np.cumsum(descending), LEAST_BACKBONE_SHARE * descending.sum())
    return max(min(int(descending[enough]), USUAL_BACKBONE_LENGTH), SHORTEST_BACKBONE_LENGTH)


def _best_matches(
    matches: Sequence[Matches], references: Sequence[Reference]
) -> dict[int, BestMatch]:
    best: dict[int, tuple[float, BestMatch]] = {}
    for found, reference in zip(matches, references, strict=True):
        blocks = found.unique
        if not len(blocks):
            continue
        blocks = blocks.take(np.lexsort((-blocks["matching"], blocks["target"], blocks["contig"])))
        first = group_starts(blocks["contig"], blocks["target"])
        scores = np.add.reduceat(blocks["matching"], first) * (1 + reference.weight)
        heaviest = blocks.take(first)[["contig", "target", "target_start", "strand"]].tolist()
        for score, (contig, target, position, strand) in zip(
            scores.tolist(), heaviest, strict=True
        ):
            if contig not in best or score > best[contig][0]:
                name, length, circular = found.targets[target]
                best_match = BestMatch(
                    found.reference, name, length, circular, position, strand > 0
                )
                best[contig] = score, best_match
    return {contig: best_match for contig, (_, best_match) in best.items()}


def _is_mirrored(bases: bytes) -> bool:
    ahead, behind = bases[:_COMPARED_BASES], reverse_complement(bases[-_COMPARED_BASES:])
    return behind < ahead if behind != ahead else reverse_complement(bases) < bases


def _opening(record: Record, contig: Contig) -> bytes:
    """Enough of the strand that sorts first to tell contigs of one length apart."""
    bases, enough = record.bases, USUAL_BACKBONE_LENGTH * 4
    return reverse_complement(bases[-enough:]) if contig.mirrored else bases[:enough]

"""What can be told of each contig alone: its best match and its role."""

from collections.abc import Mapping, Sequence

import numpy as np

from treecat_lib.arrays import Array, group_starts
from treecat_lib.draft.artefacts import Artefact
from treecat_lib.draft.copies import RepeatEvidence, relative_depths
from treecat_lib.draft.overlaps import SURE_OVERLAP
from treecat_lib.model.evidence import BestMatch, Contig, Overlap, Reference
from treecat_lib.model.genome import SHORTEST_REPLICON, Genome, Record, reverse_complement
from treecat_lib.model.matches import Matches

# Shorter contigs stay out of the backbone, unless it would then hold too little of the draft.
USUAL_BACKBONE_LENGTH = 1_000
SHORTEST_BACKBONE_LENGTH = 200
LEAST_BACKBONE_SHARE = 0.8
# Contigs are a whole replicon if they have about the length of the one that they match.
LEAST_LENGTH_RATIO = 0.8
MOST_LENGTH_RATIO = 1.25

_COMPARED_BASES = 64


def describe_contigs(
    draft: Genome,
    matches: Sequence[Matches],
    references: Sequence[Reference],
    repeats: RepeatEvidence,
    min_length: int | None,
    artefacts: Mapping[int, Artefact],
    closing: Mapping[str, Overlap],
    kmer: int | None,
) -> tuple[Contig, ...]:
    """The draft's contigs, the longest first, and those of one length by their sequence.

    `closing` has the overlaps of a contig's two ends that overlap nothing else.
    """
    depths = relative_depths(draft)
    best_matches = _best_matches(matches, references)
    shortest = min_length or backbone_length(draft.lengths)
    described = []
    for number, record in enumerate(draft.records):
        length, depth = len(record.bases), depths[number]
        artefact, best_match = artefacts.get(number), best_matches.get(number)
        surplus = artefact is not None and artefact.is_whole(draft)
        repeat = repeats.is_repeat(number, length, depth) and not (record.circular or surplus)
        circular = record.circular
        if circular is None and record.name in closing and not (repeat or artefact):
            forked = repeats.forks[2 * number : 2 * number + 2].max() > 1
            circular = not forked and _closes(length, closing[record.name].length, kmer, best_match)
        contig = Contig(
            record.name,
            length,
            mirrored=_is_mirrored(record.bases),
            depth=depth,
            circular=bool(circular),
            repeat=repeat,
            backbone=length >= shortest and not (repeat or circular or surplus),
            best_match=best_match,
            artefact=artefact.description if artefact else None,
        )
        described.append(contig)
    return tuple(sorted(described, key=lambda c: (-c.length, _opening(draft[c.name], c), c.name)))


def _closes(length: int, overlap: int, kmer: int | None, best_match: BestMatch | None) -> bool:
    """Whether a contig that ends as it begins is a circle, and not a line with terminal repeats."""
    if length - overlap < SHORTEST_REPLICON:
        return False
    if overlap == kmer:
        # A collapsed tandem repeat is a loop too, but the references have it within a sequence.
        return not best_match or best_match.circular or best_match.length < 2 * length
    if best_match is None:
        # A few shared bases prove little. A de Bruijn assembler's last k is longer.
        return overlap >= SURE_OVERLAP
    if best_match.circular:
        return is_about(length - overlap, best_match.length)
    # An unmarked reference may be a circle too, but then it lacks the repeat.
    return overlap >= SURE_OVERLAP and abs(length - overlap - best_match.length) < overlap / 2


def is_about(length: int, replicon: int) -> bool:
    return LEAST_LENGTH_RATIO * replicon <= length <= MOST_LENGTH_RATIO * replicon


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

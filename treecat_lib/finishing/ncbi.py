"""Scaffolds that meet NCBI's rules for a genome submission."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from treecat_lib.finishing.agp_repair import Broken, Names, break_up, repair_gaps
from treecat_lib.finishing.sequences import (
    LeftOut,
    describe,
    gapless_runs,
    part_bases,
)
from treecat_lib.model.genome import Genome, Record
from treecat_lib.model.scaffolds import (
    SHORTEST_GAP,
    UNKNOWN_GAP_LENGTH,
    Piece,
    Scaffold,
    Spacer,
    is_cut_at_the_origin,
)

SHORTEST_CONTIG = 200
# Ids have fewer than 50 characters; this leaves room for the numbers that are added.
LONGEST_STEM = 40
# NCBI allows "#" too, but in an AGP it would start a comment.
NOT_IN_IDS = r"[^A-Za-z0-9_.:*-]"


class Submission(NamedTuple):
    scaffolds: list[Scaffold]
    # Gaps whose evidence NCBI does not accept, and at which the scaffolds were broken.
    opened: int
    left_out: list[LeftOut]
    # The id that each of the AGP's objects got.
    renamed: dict[str, str]


def for_submission(scaffolds: Sequence[Scaffold], contigs: Genome) -> Submission:
    """`scaffolds` have been through `repair_gaps`."""
    names = Names(forbidden=NOT_IN_IDS)
    renamed = [s._replace(name=names.claim(s.name[:LONGEST_STEM])) for s in scaffolds]
    left_out: list[LeftOut] = []
    result, opened = [], 0
    for scaffold in (_with_long_ends(scaffold) for scaffold in renamed):
        kept = repair_gaps(scaffold._replace(parts=tuple(_kept_parts(scaffold, contigs, left_out))))
        parts: Broken = [None if _lacks_evidence(part) else part for part in kept.parts]
        opened += parts.count(None)
        result += break_up(kept, parts, names)
    sizes = [p.length for s in result for p in s.parts if isinstance(p, Spacer) and p.estimated]
    # To the validator, one size on every gap is no estimate.
    uniform = len(sizes) > 1 and len({max(size, SHORTEST_GAP) for size in sizes}) == 1
    ids = {old.name: new.name for old, new in zip(scaffolds, renamed, strict=True)}
    return Submission([_with_valid_gaps(s, uniform) for s in result], opened, left_out, ids)


def as_components(
    scaffolds: Sequence[Scaffold], contigs: Genome
) -> tuple[list[Scaffold], list[Record]]:
    """The same scaffolds, made of contigs in NCBI's sense: all that lies between two gaps.

    So every component is used once, whole and forward, and no fill is too short to be one.
    """
    names = Names(scaffold.name for scaffold in scaffolds)
    rebuilt, records = [], []
    for scaffold in scaffolds:
        gaps = (part for part in scaffold.parts if isinstance(part, Spacer))
        parts: list[Piece | Spacer] = []
        for run in gapless_runs(scaffold):
            bases = b"".join(part_bases(piece, contigs) for piece in run)
            name = names.numbered(f"{scaffold.name}_c")
            is_ring = scaffold.circular and len(run) == len(scaffold.parts)
            records.append(Record(name, bases, " ".join(map(describe, run)), is_ring))
            parts += [next(gaps)] if parts else []
            parts.append(Piece(name, 0, len(bases), "+"))
        rebuilt.append(scaffold._replace(parts=tuple(parts)))
    return rebuilt, records


def contigs_with_gaps(draft: Genome) -> list[str]:
    run = b"N" * SHORTEST_GAP
    return [record.name for record in draft.records if run in record.bases.strip(b"N")]


def _with_long_ends(scaffold: Scaffold) -> Scaffold:
    """Begin a circle at the gap if it begins near one, or its short end would be left out."""
    runs = gapless_runs(scaffold)
    if len(runs) < 2 or not (scaffold.circular and is_cut_at_the_origin(scaffold)):
        return scaffold
    head, tail = (sum(piece.length for piece in run) for run in (runs[0], runs[-1]))
    if min(head, tail) >= SHORTEST_CONTIG:
        return scaffold
    at = len(runs[0]) + 1 if head < tail else -len(runs[-1])
    return scaffold._replace(parts=scaffold.parts[at:] + scaffold.parts[:at])


def _kept_parts(
    scaffold: Scaffold, contigs: Genome, left_out: list[LeftOut]
) -> Iterator[Piece | Spacer]:
    """N at the ends of contigs, and contigs that are too short, become part of the gaps."""
    gaps = [part for part in scaffold.parts if isinstance(part, Spacer)]
    for number, run in enumerate(gapless_runs(scaffold)):
        bases = b"".join(part_bases(piece, contigs) for piece in run)
        start, end = len(bases) - len(bases.lstrip(b"N")), len(bases.rstrip(b"N"))
        if end - start < SHORTEST_CONTIG:
            reason = f"NCBI takes no contig under {SHORTEST_CONTIG} bp"
            left_out += [
                LeftOut("sequence", p.contig, p.contig, p.start + 1, p.end, reason) for p in run
            ]
            start = end = len(bases)
        if number and start:
            yield gaps[number - 1]._replace(length=start, estimated=True)
        yield from _clipped(run, start, end)
        for gap in gaps[number : number + 1]:
            yield from (gap, gap._replace(length=len(bases) - end, estimated=True))


def _clipped(run: Sequence[Piece], start: int, end: int) -> Iterator[Piece]:
    """The pieces that spell bases [start, end) of a run."""
    position = 0
    for piece in run:
        head, tail = max(start - position, 0), max(position + piece.length - end, 0)
        low, high = (head, tail) if piece.strand == "+" else (tail, head)
        if head + tail < piece.length:
            yield piece._replace(start=piece.start + low, end=piece.end - high)
        position += piece.length


def _lacks_evidence(part: Piece | Spacer) -> bool:
    if isinstance(part, Piece) or part.gap_type == "contamination":
        return False
    return not set(part.linkage) - {"unspecified"}


def _with_valid_gaps(scaffold: Scaffold, unknown: bool) -> Scaffold:
    def valid(gap: Spacer) -> Spacer:
        # "unspecified" may not stand beside another term.
        stated = tuple(term for term in gap.linkage if term != "unspecified")
        gap = gap._replace(linkage=stated or gap.linkage)
        if unknown or not gap.estimated:
            return gap._replace(length=UNKNOWN_GAP_LENGTH, estimated=False)
        return gap._replace(length=max(gap.length, SHORTEST_GAP))

    parts = [valid(part) if isinstance(part, Spacer) else part for part in scaffold.parts]
    # No sequence may end in N, a circle included.
    return scaffold._replace(parts=tuple(parts[:-1] if isinstance(parts[-1], Spacer) else parts))

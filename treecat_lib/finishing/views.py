"""The scaffolds as other programs want them: contig by contig, as a graph, as an assembly."""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from treecat_lib.errors import InputError
from treecat_lib.finishing.agp_repair import Names
from treecat_lib.finishing.sequences import (
    Component,
    describe,
    gapless_runs,
    part_bases,
)
from treecat_lib.io.ace import AceContig, AceRead, format_reordered, read_ace
from treecat_lib.io.gfa import NOT_IN_GFA_NAMES, GfaPath, Step
from treecat_lib.model.genome import Genome, Record, reverse_complement
from treecat_lib.model.scaffolds import UNKNOWN_GAP_LENGTH, Piece, Scaffold, is_cut_at_the_origin
from treecat_lib.wording import some_of

log = logging.getLogger(__name__)


def ordered_contigs(placements: Sequence[Component], draft: Genome) -> Iterator[Record]:
    """The contigs in order and turned, with their overlaps and without the fills."""
    for name, row in zip(_row_names(placements), placements, strict=True):
        if row.piece.contig in draft:
            description = f"{describe(row.whole)} in {row.scaffold}"
            yield Record(name, part_bases(row.whole, draft), description)


def gfa_paths(
    scaffolds: Sequence[Scaffold], placements: Sequence[Component], contigs: Genome
) -> Iterator[GfaPath]:
    """A segment for each AGP row, gaps included, so that a path spells its scaffold."""
    names = Names(forbidden=NOT_IN_GFA_NAMES)
    piece_names = iter([names.claim(name) for name in _row_names(placements)])

    def gap(length: int) -> Step:
        return Step(names.numbered("gap_"), b"N" * length, "+")

    for scaffold in scaffolds:
        steps = [
            Step(next(piece_names), part_bases(part._replace(strand="+"), contigs), part.strand)
            if isinstance(part, Piece)
            else gap(part.length)
            for part in scaffold.parts
        ]
        closed_by = None
        if scaffold.circular:
            is_open = len(steps) > 1 and isinstance(scaffold.parts[-1], Piece)
            is_open = is_open and not is_cut_at_the_origin(scaffold)
            closed_by = [gap(UNKNOWN_GAP_LENGTH)] if is_open else []
        yield GfaPath(names.claim(scaffold.name), steps, closed_by)


def ace_contigs(
    scaffolds: Sequence[Scaffold], placements: Sequence[Component], contigs: Genome
) -> Iterator[AceContig]:
    """What lies between two gaps is one of Consed's contigs, and our contigs are its reads."""
    names = Names()
    rows = zip(_row_names(placements), placements, strict=True)
    for scaffold in scaffolds:
        for run in gapless_runs(scaffold):
            reads, position = [], 0
            for piece, (name, row) in zip(run, rows, strict=False):
                start = row.reach[0] - row.position + position
                gives = range(position, position + piece.length)
                reads.append(
                    AceRead(name, part_bases(row.whole, contigs), piece.strand, start, gives)
                )
                position += piece.length
            consensus = b"".join(part_bases(piece, contigs) for piece in run)
            yield AceContig(names.numbered(f"{scaffold.name}_c"), consensus, reads)


def reordered_ace(path: Path, placements: Sequence[Component], draft: Genome) -> str:
    """An existing assembly, each contig whole and at its first place. Others stay at the end."""
    assembly = read_ace(path)
    with_bases = defaultdict(list)
    for contig in assembly.contigs:
        with_bases[_letters(contig.consensus.replace("*", "").encode())].append(contig)
    strands = {row.piece.contig: row.piece.strand for row in reversed(placements)}
    order = []
    for name in dict.fromkeys(row.piece.contig for row in placements if row.piece.contig in draft):
        bases = _letters(part_bases(Piece(name, 0, len(draft[name].bases), strands[name]), draft))
        for turn, wanted in ((False, bases), (True, reverse_complement(bases))):
            if with_bases.get(wanted):
                order.append((with_bases[wanted].pop(0), turn))
                break
    if not order:
        raise InputError(
            path, f"none of its contigs is in {draft.source}", "give the assembly of these contigs"
        )
    others = [contig for contigs in with_bases.values() for contig in contigs]
    if others:
        names = some_of([contig.name for contig in others])
        log.warning("%s: no scaffold has the bases of %s; they stay at the end.", path, names)
    return format_reordered(assembly, order + [(contig, False) for contig in others])


def _letters(bases: bytes) -> bytes:
    """Phrap writes poor bases in lower case, and screened ones as X."""
    return re.sub(b"[^ACGT]", b"N", bases.upper())


def _row_names(placements: Sequence[Component]) -> list[str]:
    """A contig keeps its name, unless it stands in several rows."""
    times = Counter(row.piece.contig for row in placements)
    names = Names(times)
    contigs = (row.piece.contig for row in placements)
    return [name if times[name] == 1 else names.numbered(f"{name}_part") for name in contigs]

"""The scaffolds as other programs want them: contig by contig, as a graph, as an assembly."""

from collections import Counter
from collections.abc import Iterator, Sequence

from treecat_lib.finishing.agp_repair import Names
from treecat_lib.finishing.sequences import Component, describe, gapless_runs, part_bases
from treecat_lib.io.ace import AceContig, AceRead
from treecat_lib.io.gfa import NOT_IN_GFA_NAMES, GfaPath, Step
from treecat_lib.model.genome import Genome, Record
from treecat_lib.model.scaffolds import UNKNOWN_GAP_LENGTH, Piece, Scaffold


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


def _row_names(placements: Sequence[Component]) -> list[str]:
    """A contig keeps its name, unless it stands in several rows."""
    times = Counter(row.piece.contig for row in placements)
    names = Names(times)
    contigs = (row.piece.contig for row in placements)
    return [name if times[name] == 1 else names.numbered(f"{name}_part") for name in contigs]

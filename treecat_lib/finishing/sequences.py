"""The sequences that an AGP describes, and where each contig's bases lie in them."""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from treecat_lib.draft.shared_stretches import end_alike
from treecat_lib.errors import InputError
from treecat_lib.io.annotation import Move
from treecat_lib.model.ends import Join
from treecat_lib.model.genome import Genome, Record
from treecat_lib.model.scaffolds import Piece, Scaffold, Spacer, is_cut_at_the_origin, is_fill


def check_pieces(scaffolds: Iterable[Scaffold], contigs: Genome, source: str) -> None:
    """Refuse an AGP that is not of these contigs."""
    for piece in (piece for scaffold in scaffolds for piece in scaffold.pieces):
        if piece.contig not in contigs:
            raise InputError(
                source,
                f'it names a contig "{piece.contig}" that {contigs.source} does not have',
                "give the run's fills.fasta as --fills"
                if is_fill(piece.contig)
                else "give the contigs that were scaffolded",
            )
        length = len(contigs[piece.contig].bases)
        if piece.end > length:
            raise InputError(
                source,
                f'it uses base {piece.end:,} of "{piece.contig}", which has {length:,}',
                "correct the row, or give the contigs that were scaffolded",
            )


def build_sequences(scaffolds: Iterable[Scaffold], contigs: Genome) -> Iterator[Record]:
    """A contig that stands alone has its own name in the description."""
    for scaffold in scaffolds:
        bases = b"".join(part_bases(part, contigs) for part in scaffold.parts)
        names = {piece.contig for piece in scaffold.pieces}
        words = [*names, *["circular=true"] * scaffold.circular] if len(names) == 1 else []
        yield Record(scaffold.name, bases, " ".join(words), scaffold.circular)


def part_bases(part: Piece | Spacer, contigs: Genome) -> bytes:
    return b"N" * part.length if isinstance(part, Spacer) else contigs.stretch(*part)


class Component(NamedTuple):
    """An AGP row. `whole` adds to `piece` the trimmed ends that its neighbours spell."""

    scaffold: str
    position: int
    piece: Piece
    whole: Piece

    @property
    def move(self) -> Move:
        """From the contig to the scaffold."""
        if self.piece.strand == "+":
            return Move(self.scaffold, self.position - self.piece.start, False)
        return Move(self.scaffold, self.position + self.piece.end, True)

    @property
    def reach(self) -> tuple[int, int]:
        """Where `whole` lies in the scaffold."""
        return self.move.span(self.whole.start, self.whole.end)


class LeftOut(NamedTuple):
    """A row in the table of what is not in the results. Positions count from 1."""

    kind: str
    name: str
    contig: str
    start: int | None
    end: int | None
    reason: str


def place(scaffolds: Iterable[Scaffold], contigs: Genome) -> Iterator[Component]:
    for scaffold in scaffolds:
        bases = b"".join(part_bases(part, contigs) for part in scaffold.parts)
        pieces = scaffold.pieces
        rows = [
            Component(scaffold.name, position, part, part)
            for position, part in scaffold.positioned()
            if isinstance(part, Piece)
        ]
        wholes = [_widened(row, bases, scaffold.circular, contigs) for row in rows]
        if is_cut_at_the_origin(scaffold):
            # The two halves are each other's rest, not an overlap.
            forward = pieces[0].strand == "+"
            high, low = (0, -1) if forward else (-1, 0)
            wholes[high] = wholes[high]._replace(start=pieces[high].start)
            wholes[low] = wholes[low]._replace(end=pieces[low].end)
        yield from (row._replace(whole=whole) for row, whole in zip(rows, wholes, strict=True))


def stretch_of(bases: bytes, start: int, end: int, circular: bool) -> bytes:
    """Beyond its ends a circle goes on, and a linear sequence has dashes."""
    if not circular:
        inside = bases[max(start, 0) : max(end, 0)]
        return (b"-" * min(max(-start, 0), end - start) + inside).ljust(end - start, b"-")
    first = start % len(bases)
    head = bases[first : first + end - start]
    turns, rest = divmod(end - start - len(head), len(bases))
    return head + bases * turns + bases[:rest]


def gapless_runs(scaffold: Scaffold) -> list[list[Piece]]:
    """The pieces between one gap and the next."""
    groups = groupby(scaffold.parts, lambda part: isinstance(part, Piece))
    return [[p for p in parts if isinstance(p, Piece)] for pieces, parts in groups if pieces]


def reused_contigs(scaffolds: Iterable[Scaffold]) -> list[str]:
    """The contigs with bases that stand in more than one row."""
    pieces = sorted(piece for scaffold in scaffolds for piece in scaffold.pieces)
    return sorted(
        {a.contig for a, b in pairwise(pieces) if a.contig == b.contig and b.start < a.end}
    )


def bare_seams(placements: Iterable[Component], draft: Genome) -> list[Join]:
    """Contigs that follow each other with no gap, no fill and no shared bases."""
    return [
        a.piece.oriented.join_to(b.piece.oriented)
        for a, b in pairwise(placements)
        if a.scaffold == b.scaffold
        # Not the two halves of a closed contig that begins elsewhere now.
        and a.piece.oriented != b.piece.oriented
        and a.reach[1] == b.reach[0] == b.position == a.position + a.piece.length
        and a.piece.contig in draft
        and b.piece.contig in draft
    ]


def describe(piece: Piece) -> str:
    return f"{piece.contig}:{piece.start + 1}-{piece.end}({piece.strand})"


def _widened(row: Component, scaffold: bytes, circular: bool, contigs: Genome) -> Piece:
    def is_written(start: int, end: int) -> bool:
        low, high = row.move.span(start, end)
        trimmed = contigs.stretch(contig, start, end, strand)
        if trimmed == stretch_of(scaffold, low, high, circular):
            return True
        # Twice its length leaves room for the insertions of an inexact overlap.
        if high <= row.position:
            return end_alike(trimmed, stretch_of(scaffold, low - len(trimmed), high, circular))
        following = stretch_of(scaffold, low, high + len(trimmed), circular)
        return end_alike(trimmed[::-1], following[::-1])

    contig, start, end, strand = row.piece
    length = len(contigs[contig].bases)
    return Piece(
        contig,
        0 if is_written(0, start) else start,
        length if is_written(end, length) else end,
        strand,
    )

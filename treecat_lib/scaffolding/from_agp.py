"""An account of every join and contig of an AGP, which may have been edited."""

from collections.abc import Iterator, Sequence

from treecat_lib.model.ends import End
from treecat_lib.model.graph import AdjacencyGraph, Candidate, Gap
from treecat_lib.model.scaffolds import (
    Choice,
    ContigPlacement,
    MadeJoin,
    Ordering,
    Piece,
    Scaffold,
    Spacer,
    is_cut_at_the_origin,
)
from treecat_lib.model.settings import Settings
from treecat_lib.scaffolding.scaffolds import backbone_joins, build_scaffolds


def load_ordering(
    graph: AdjacencyGraph, scaffolds: Sequence[Scaffold], settings: Settings, proven: bool | None
) -> Ordering:
    """Order again with the AGP's joins; where the AGP differs from that, it has the last word."""
    again = build_scaffolds(
        graph, Choice(frozenset(backbone_joins(graph, scaffolds)), proven), settings
    )
    if list(again.scaffolds) == list(scaffolds):
        return again
    known = {made.candidate.join: made for made in again.joins}
    may_close = graph.candidate | {c.join: c for c in again.closing_joins.values()}
    joins, closing = [], {}
    for scaffold in scaffolds:
        for one, between, other in _neighbours(graph, scaffold):
            join = one.oriented.join_to(other.oriented)
            gap = _gap_in_agp(graph, one, between, other)
            if made := known.get(join):
                candidate, rival = made.candidate, made.alternative
            else:
                unknown = Candidate(join, 0, None, gap, notes=("the graph lacks this join",))
                candidate = graph.candidate.get(join) or may_close.get(join, unknown)
                rival = graph.best_alternative(join)
            if not _is_written_as(candidate.gap, gap):
                candidate = candidate._replace(gap=gap)
            ends = one.oriented.exit, other.oriented.entry
            joins.append(
                MadeJoin(scaffold.name, *ends, candidate, rival, graph.is_doubtful(candidate))
            )
        contigs = [piece.oriented for piece in scaffold.pieces if piece.contig in graph.contig]
        closes = scaffold.circular and contigs and not is_cut_at_the_origin(scaffold)
        if closes and (join := contigs[-1].join_to(contigs[0])) in may_close:
            closing[scaffold.name] = may_close[join]
    return Ordering(
        tuple(scaffolds), tuple(joins), _placements_in_agp(again, scaffolds), proven, closing
    )


def _neighbours(
    graph: AdjacencyGraph, scaffold: Scaffold
) -> Iterator[tuple[Piece, list[Piece | Spacer], Piece]]:
    """Each two contigs that follow each other, with the N and the fills between them."""
    previous, between = None, list[Piece | Spacer]()
    for part in scaffold.parts:
        if isinstance(part, Piece) and part.contig in graph.contig:
            if previous:
                yield previous, between, part
            previous, between = part, []
        else:
            between.append(part)


def _gap_in_agp(
    graph: AdjacencyGraph, one: Piece, between: list[Piece | Spacer], other: Piece
) -> Gap:
    def left_off(piece: Piece, end: End) -> int:
        return piece.start if end.side == "L" else graph.contig[piece.contig].length - piece.end

    size, spacers = (
        sum(part.length for part in between),
        [p for p in between if isinstance(p, Spacer)],
    )
    if spacers:
        known = all(spacer.estimated for spacer in spacers)
        return Gap("estimated", size, "the AGP") if known else Gap("unknown", None, "the AGP")
    cut = left_off(one, one.oriented.exit) + left_off(other, other.oriented.entry)
    return Gap("overlap", -cut, "the AGP") if cut and not size else Gap("filled", size, "the AGP")


def _is_written_as(expected: Gap, written: Gap) -> bool:
    sizes = {expected.size, expected.size and expected.size - expected.excess}
    return expected.kind == written.kind and written.size in sizes


def _placements_in_agp(
    again: Ordering, scaffolds: Sequence[Scaffold]
) -> tuple[ContigPlacement, ...]:
    """One placement for each contig, that of its first piece."""
    expected = {placement.contig: placement for placement in again.placements}
    placements = []
    for scaffold in scaffolds:
        placed = len(scaffold.pieces) > 1 + is_cut_at_the_origin(scaffold)
        for position, part in scaffold.positioned():
            if isinstance(part, Piece) and (placement := expected.pop(part.contig, None)):
                edited = "placed by the AGP" if placed else "left alone by the AGP"
                placements.append(
                    placement._replace(
                        placed=placed,
                        reason=placement.reason if placement.placed == placed else edited,
                        scaffold=scaffold.name,
                        start=position + 1,
                        end=position + part.length,
                        strand=part.strand,
                    )
                )
    absent = (
        placement._replace(placed=False, reason="not in the AGP", scaffold="", start=0, end=0)
        for placement in expected.values()
    )
    return (*placements, *absent)

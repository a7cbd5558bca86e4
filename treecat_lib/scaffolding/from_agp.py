"""An account of every join and contig of an AGP, which may have been edited."""

from collections.abc import Iterator, Sequence

from treecat_lib.model.graph import AdjacencyGraph, Candidate, Gap
from treecat_lib.model.scaffolds import (
    Choice,
    ContigPlacement,
    MadeJoin,
    Ordering,
    Piece,
    Scaffold,
    Spacer,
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
    joins, closing = [], {}
    for scaffold in scaffolds:
        for one, between, other in _neighbours(graph, scaffold):
            join = one.oriented.join_to(other.oriented)
            unknown = Candidate(
                join, 0, None, _gap_in_agp(between), notes=("the graph lacks this join",)
            )
            if made := known.get(join):
                candidate, rival = made.candidate, made.alternative
            else:
                candidate, rival = graph.candidate.get(join, unknown), graph.best_alternative(join)
            ends = one.oriented.exit, other.oriented.entry
            joins.append(
                MadeJoin(scaffold.name, *ends, candidate, rival, graph.is_doubtful(candidate))
            )
        contigs = [piece.oriented for piece in scaffold.pieces if piece.contig in graph.contig]
        if (
            scaffold.circular
            and contigs
            and (join := contigs[-1].join_to(contigs[0])) in graph.candidate
        ):
            closing[scaffold.name] = graph.candidate[join]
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


def _gap_in_agp(between: list[Piece | Spacer]) -> Gap:
    if any(isinstance(part, Spacer) and not part.estimated for part in between):
        return Gap("unknown", None, "the AGP")
    return Gap("estimated", sum(part.length for part in between), "the AGP")


def _placements_in_agp(
    again: Ordering, scaffolds: Sequence[Scaffold]
) -> tuple[ContigPlacement, ...]:
    """One placement for each contig, that of its first piece."""
    expected = {placement.contig: placement for placement in again.placements}
    placements = []
    for scaffold in scaffolds:
        placed = len(scaffold.pieces) > 1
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

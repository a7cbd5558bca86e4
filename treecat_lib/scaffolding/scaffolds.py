"""Named scaffolds with an account of every join and contig: from chosen joins, or from an AGP."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from treecat_lib.model.ends import End, Join, Oriented
from treecat_lib.model.evidence import Contig, Numbering
from treecat_lib.model.genome import Record, reverse_complement
from treecat_lib.model.graph import AdjacencyGraph, Candidate, Gap
from treecat_lib.model.scaffolds import (
    UNKNOWN_GAP_LENGTH,
    Choice,
    ContigPlacement,
    MadeJoin,
    Ordering,
    Piece,
    Scaffold,
    Spacer,
)
from treecat_lib.model.settings import Settings
from treecat_lib.scaffolding.gap_contigs import place_gap_contigs
from treecat_lib.scaffolding.paths import (
    Path,
    is_whole_replicon,
    like_the_references,
    longest_first,
    trace_paths,
)


def build_scaffolds(graph: AdjacencyGraph, choice: Choice, settings: Settings) -> Ordering:
    ends = Numbering(graph.contigs).ends[::2]
    rank = {candidate.join: number for number, candidate in enumerate(graph.candidates)}
    cycles = [path for path in trace_paths(choice.joins) if path.closed]
    openings = [
        max(cycle.joins, key=lambda j: (not graph.candidate[j].forced, rank[j])) for cycle in cycles
    ]
    closing = {
        end: graph.candidate[opening]
        for cycle, opening in zip(cycles, openings, strict=True)
        if is_whole_replicon(graph, [contig.contig for contig in cycle.contigs])
        for end in opening
    }
    backbone = choice.joins.difference(openings)
    with_gap_contigs = place_gap_contigs(graph, backbone, settings.min_probability)
    links = {
        link.join: (link, graph.best_alternative(join))
        for join in backbone
        for link in with_gap_contigs.get(join, [graph.candidate[join]])
    }
    paths = longest_first(graph, (_turned(graph, path) for path in trace_paths(links, ends)))

    scaffolds, joins, closing_joins = [], [], {}
    fills = _Fills(_prefix(graph))
    for name, path in zip(_names(graph, paths), paths, strict=True):
        made = [links[join][0] for join in path.joins]
        first = path.contigs[0]
        if first.entry in closing:
            closing_joins[name] = closing[first.entry]
        circular = name in closing_joins or (not made and graph.contig[first.contig].circular)
        scaffolds.append(Scaffold(name, _parts(graph, path, made, fills), circular))
        for (a, b), link in zip(pairwise(path.contigs), made, strict=True):
            joins.append(
                MadeJoin(name, a.exit, b.entry, link, links[link.join][1], graph.is_doubtful(link))
            )
    placements = tuple(
        placement
        for s in scaffolds
        for placement in _placements(graph, s, settings.min_probability)
    )
    return Ordering(
        tuple(scaffolds),
        tuple(joins),
        placements,
        choice.proven_optimal,
        closing_joins,
        tuple(fills.records),
    )


def _turned(graph: AdjacencyGraph, path: Path) -> Path:
    """A lone contig stays as it was given."""
    if len(path.contigs) == 1:
        return Path((Oriented(path.contigs[0].contig, "+"),), False)
    return like_the_references(graph, path)


class _Fills:
    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self.records: list[Record] = []

    def add(self, link: Candidate, leaving: End) -> Piece:
        bases = link.gap.bases.encode()
        bases = bases if leaving == link.join.a else reverse_complement(bases)
        self.records.append(Record(f"{self._prefix}fill_{len(self.records) + 1}", bases))
        return Piece(self.records[-1].name, 0, len(bases), "+")


def _prefix(graph: AdjacencyGraph) -> str:
    """An object must not be named as a contig is, which a draft of scaffolds invites."""
    prefix = ""
    while any(
        re.fullmatch(rf"{prefix}(scaffold|unplaced|fill)_\d+", name) for name in graph.contig
    ):
        prefix += "tc_"
    return prefix


def _names(graph: AdjacencyGraph, paths: list[Path]) -> list[str]:
    prefix = _prefix(graph)
    joined = sum(len(path.contigs) > 1 for path in paths)
    return [
        f"{prefix}scaffold_{number}" if number <= joined else f"{prefix}unplaced_{number - joined}"
        for number in range(1, len(paths) + 1)
    ]


def _parts(
    graph: AdjacencyGraph, path: Path, links: list[Candidate], fills: _Fills
) -> tuple[Piece | Spacer, ...]:
    """The AGP's parts. An overlap is cut from the start of the contig that follows."""
    parts: list[Piece | Spacer] = [_piece(graph, path.contigs[0], 0)]
    for (previous, contig), link in zip(pairwise(path.contigs), links, strict=True):
        size = link.gap.size
        if size is None:
            parts.append(Spacer(UNKNOWN_GAP_LENGTH, False, link.linkage))
        elif link.gap.bases:
            parts.append(fills.add(link, previous.exit))
        elif size > 0:
            parts.append(Spacer(size, True, link.linkage))
        parts.append(_piece(graph, contig, max(-(size or 0), 0)))
    return tuple(parts)


def _piece(graph: AdjacencyGraph, contig: Oriented, trimmed: int) -> Piece:
    length = graph.contig[contig.contig].length
    if contig.strand == "+":
        return Piece(contig.contig, trimmed, length, "+")
    return Piece(contig.contig, 0, length - trimmed, "-")


def _placements(
    graph: AdjacencyGraph, scaffold: Scaffold, min_probability: float
) -> list[ContigPlacement]:
    placed = len(scaffold.parts) > 1
    placements = []
    for position, part in scaffold.positioned():
        if isinstance(part, Piece) and (contig := graph.contig.get(part.contig)):
            reason = (
                why_placed(contig)
                if placed
                else why_unplaced(contig, scaffold, graph, min_probability)
            )
            span = position + 1, position + part.length
            placements.append(
                ContigPlacement(
                    contig.name,
                    contig.length,
                    placed,
                    reason,
                    scaffold.name,
                    *span,
                    part.strand,
                    contig.repeat,
                    contig.replicon,
                )
            )
    return placements


def why_placed(contig: Contig) -> str:
    if contig.backbone:
        return "joined to its neighbours"
    if contig.repeat:
        return "a repeat; one of its copies was fitted into a gap"
    return "short; fitted into a gap"


def why_unplaced(
    contig: Contig, scaffold: Scaffold, graph: AdjacencyGraph, min_probability: float
) -> str:
    if contig.excluded:
        return "excluded by the edits"
    if contig.circular:
        return "marked as a closed circle by the assembler, so it stays alone"
    if scaffold.circular:
        return "a whole circular replicon by itself"
    if contig.repeat:
        return "a repeat, with no one gap where it surely belongs"
    if not contig.backbone:
        matched = (
            "with no gap where it surely belongs" if contig.best_match else "with no unique match"
        )
        return f"too short to be ordered, and {matched}"
    wanted = [
        candidate
        for end in (End(contig.name, "L"), End(contig.name, "R"))
        for candidate in graph.candidates_at(end)
        if candidate.join.a.contig != candidate.join.b.contig
    ]
    if not wanted:
        if contig.best_match is None:
            return "no unique match in any reference"
        return f"matches {contig.best_match.reference}, but nothing suggests a neighbour"
    best = max(wanted, key=lambda candidate: (candidate.probability or 0, candidate.weight))
    other = best.join.b if best.join.a.contig == contig.name else best.join.a
    if best.probability is not None and best.probability < min_probability:
        return f"its best join, to {other}, has a probability of only {best.probability:.2f}"
    return f"its best join, to {other}, conflicts with the joins that were chosen"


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


def backbone_joins(graph: AdjacencyGraph, scaffolds: Sequence[Scaffold]) -> set[Join]:
    """The graph's joins that the scaffolds make, looking past the contigs fitted into gaps."""
    ordered = {end.contig for join in graph.candidate for end in join}
    ordered.update(contig.name for contig in graph.contigs if contig.backbone)
    used: set[End] = set()
    joins = set()
    for scaffold in scaffolds:
        contigs = [piece.oriented for piece in scaffold.pieces if piece.contig in ordered]
        for one, other in pairwise(contigs + contigs[:1] if scaffold.circular else contigs):
            join = one.join_to(other)
            # An edited AGP may use a contig twice.
            if join in graph.candidate and used.isdisjoint(join):
                used.update(join)
                joins.add(join)
    return joins

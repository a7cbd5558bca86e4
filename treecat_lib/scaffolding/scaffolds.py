"""Named scaffolds with an account of every join and contig, from the chosen joins."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from treecat_lib.model.ends import End, Join, Oriented
from treecat_lib.model.evidence import Contig, Numbering, Overlap
from treecat_lib.model.genome import Record
from treecat_lib.model.graph import AdjacencyGraph, Candidate
from treecat_lib.model.scaffolds import (
    UNKNOWN_GAP_LENGTH,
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
from treecat_lib.scaffolding.gap_contigs import holds_unique_contig, place_gap_contigs
from treecat_lib.scaffolding.gaps import closing_gap
from treecat_lib.scaffolding.paths import (
    Path,
    is_circle,
    like_the_references,
    longest_first,
    trace_paths,
)
from treecat_lib.scaffolding.seams import Link, SeamChecker, links_of_steps


class _Chain(NamedTuple):
    """The contigs of one scaffold, those in gaps too. A circle has one more link, to its start."""

    path: Path
    links: list[tuple[Link, Candidate | None]]


def build_scaffolds(graph: AdjacencyGraph, choice: Choice, settings: Settings) -> Ordering:
    chains = {chain.path: chain for chain in _chains(graph, choice.joins, settings.min_probability)}
    paths = longest_first(graph, chains)
    prefix = _prefix(graph, settings)
    scaffolds, closing_joins, fills = [], {}, list[Record]()
    joins: list[MadeJoin] = []
    for name, path in zip(_names(prefix, paths), paths, strict=True):
        links = chains[path].links
        parts = _parts(graph, path, [link for link, _ in links], fills, prefix)
        scaffolds.append(Scaffold(name, parts, path.closed))
        between, closing = links[: len(path.contigs) - 1], links[len(path.contigs) - 1 :]
        joins += (MadeJoin(name, *k, rival, graph.is_doubtful(k.candidate)) for k, rival in between)
        if closing and not graph.contig[path.contigs[0].contig].circular:
            closing_joins[name] = closing[0][0].candidate
    return Ordering(
        tuple(scaffolds),
        tuple(joins),
        _placements(graph, scaffolds, settings.min_probability),
        choice.proven_optimal,
        closing_joins,
        tuple(fills),
        dict(choice.recurrence),
    )


def _chains(graph: AdjacencyGraph, joins: frozenset[Join], least: float) -> Iterator[_Chain]:
    rank = {candidate.join: number for number, candidate in enumerate(graph.candidates)}

    def weakness(join: Join) -> tuple[bool, bool, bool, int]:
        host = graph.candidate[join]
        # Opening a circle at a join would leave the contigs in its gap unplaced.
        spare = graph.is_doubtful(host) or not holds_unique_contig(graph, host)
        return not host.forced, not host.reads_for, spare, rank[join]

    openings = {max(p.joins, key=weakness): p for p in trace_paths(joins) if p.closed}
    closing = {end: j for j, cycle in openings.items() if is_circle(graph, cycle) for end in j}
    backbone = joins.difference(openings)
    ways = {j: links_of_steps(graph.candidate[j]) for j in backbone.union(closing.values())}
    used = {link.target.contig for way in ways.values() for link in way}
    used.update(join.a.contig for join in ways)
    ways |= place_gap_contigs(graph, backbone, least, used)
    inside = {link.target.contig for way in ways.values() for link in way[:-1]}
    checker, overlaps = SeamChecker(graph, used | inside), {o.join: o for o in graph.overlaps}

    for path in trace_paths(backbone, Numbering(graph.contigs).ends[::2]):
        contigs = _turned(graph, path).contigs
        first, closed = contigs[0], contigs[0].entry in closing
        if len(contigs) == 1 and not closed and first.contig in inside:
            continue
        links: list[tuple[Link, Candidate | None]] = []
        for contig, join in zip(contigs, Path(contigs, closed).joins, strict=False):
            host = graph.candidate[join]
            way = ways[join] if host.steps else checker.checked(host, ways[join])
            way = way if contig.exit == join.a else [link.reversed for link in reversed(way)]
            links += ((link, graph.best_alternative(join)) for link in way)
        entered = [Oriented.entered_at(link.target) for link, _ in links[: len(links) - closed]]
        if not links and graph.contig[first.contig].circular:
            closed, links = True, _own_overlap(graph, first, overlaps)
        yield _Chain(Path((first, *entered), closed), links)


def _own_overlap(
    graph: AdjacencyGraph, circle: Oriented, overlaps: Mapping[Join, Overlap]
) -> list[tuple[Link, Candidate | None]]:
    """The link of a contig that is a circle by itself, if its end repeats its start."""
    overlap = overlaps.get(circle.join_to(circle))
    if overlap is None or graph.contig[circle.contig].artefact:
        return []
    candidate = Candidate(overlap.join, 1, None, closing_gap(overlap))
    return [(Link(circle.exit, circle.entry, candidate), None)]


def _turned(graph: AdjacencyGraph, path: Path) -> Path:
    """A lone contig stays as it was given."""
    if len(path.contigs) == 1:
        return Path((Oriented(path.contigs[0].contig, "+"),), False)
    return like_the_references(graph, path)


def _prefix(graph: AdjacencyGraph, settings: Settings) -> str:
    """An object must not be named as a contig is, which a draft of scaffolds invites."""
    prefix = f"{settings.prefix}_" if settings.prefix else ""
    while any(
        re.fullmatch(rf"{re.escape(prefix)}(scaffold|unplaced|fill)_\d+", name)
        for name in graph.contig
    ):
        prefix += "tc_"
    return prefix


def _names(prefix: str, paths: list[Path]) -> list[str]:
    joined = sum(len(path.contigs) > 1 for path in paths)
    return [
        f"{prefix}scaffold_{number}" if number <= joined else f"{prefix}unplaced_{number - joined}"
        for number in range(1, len(paths) + 1)
    ]


def _parts(
    graph: AdjacencyGraph, path: Path, links: list[Link], fills: list[Record], prefix: str
) -> tuple[Piece | Spacer, ...]:
    """The AGP's parts. An overlap is cut from the start of the contig that follows.

    A circle does not end in N. If it is one contig, it keeps its start, and so its positions.
    """
    first = path.contigs[0]
    if len(path.contigs) == 1 and links:
        kept = graph.contig[first.contig].length - links[0].overlap_at(first.exit)
        parts: list[Piece | Spacer] = [Piece(first.contig, 0, kept, "+")]
    else:
        closing = links[-1].overlap_at(first.entry) if links and path.closed else 0
        parts = [_piece(graph, first, closing)]
    for link, contig in zip_longest(links, path.contigs[1:]):
        gap, linkage = link.candidate.gap, link.candidate.linkage
        if gap.bases:
            fills.append(Record(f"{prefix}fill_{len(fills) + 1}", link.bases, gap.basis))
            parts.append(Piece(fills[-1].name, 0, len(gap.bases), "+"))
        elif contig and gap.size is None:
            parts.append(Spacer(UNKNOWN_GAP_LENGTH, False, linkage))
        elif contig and gap.size and gap.size > 0:
            parts.append(Spacer(gap.size, True, linkage))
        if contig:
            parts.append(_piece(graph, contig, link.overlap_at(contig.entry)))
    return tuple(parts)


def _piece(graph: AdjacencyGraph, contig: Oriented, trimmed: int) -> Piece:
    length = graph.contig[contig.contig].length
    if contig.strand == "+":
        return Piece(contig.contig, trimmed, length, "+")
    return Piece(contig.contig, 0, length - trimmed, "-")


def _placements(
    graph: AdjacencyGraph, scaffolds: Sequence[Scaffold], min_probability: float
) -> tuple[ContigPlacement, ...]:
    """One for each contig, that of its first copy."""
    copies = Counter(piece.contig for scaffold in scaffolds for piece in scaffold.pieces)
    placements = []
    for scaffold in scaffolds:
        placed = len(scaffold.parts) > 1
        for position, part in scaffold.positioned():
            if isinstance(part, Piece) and part.contig in graph.contig and part.contig in copies:
                contig, times = graph.contig[part.contig], copies.pop(part.contig)
                reason = (
                    why_placed(contig, times)
                    if placed
                    else why_unplaced(contig, scaffold, graph, min_probability)
                )
                placements.append(
                    ContigPlacement(
                        *(contig.name, contig.length, placed, reason, scaffold.name),
                        *(position + 1, position + part.length, part.strand),
                        *(contig.repeat, contig.replicon, contig.artefact),
                    )
                )
    return tuple(placements)


def why_placed(contig: Contig, copies: int) -> str:
    if copies > 1:
        return f"a repeat; placed in {copies:,} gaps"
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
    if contig.circular and scaffold.length < contig.length:
        return "a closed circle, so it stays alone; the overlap of its ends is written once"
    if contig.circular:
        return "marked as a closed circle by the assembler, so it stays alone"
    if contig.artefact and not contig.backbone:
        return f"an artefact of the assembly: {contig.artefact}"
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


def backbone_joins(
    graph: AdjacencyGraph, scaffolds: Sequence[Scaffold]
) -> dict[Join, tuple[str, ...]]:
    """The graph's joins that the scaffolds make, each with the contigs fitted into its gap."""
    ordered = {end.contig for join in graph.candidate for end in join}
    ordered.update(contig.name for contig in graph.contigs if contig.backbone)
    used: set[End] = set()
    joins = {}
    for scaffold in scaffolds:
        contigs = [piece.oriented for piece in scaffold.pieces if piece.contig in graph.contig]
        if is_cut_at_the_origin(scaffold):
            contigs.pop()
        places = [n for n, contig in enumerate(contigs) if contig.contig in ordered]
        if scaffold.circular and places:
            places, contigs = [*places, places[0] + len(contigs)], contigs * 2
        for one, other in pairwise(places):
            join = contigs[one].join_to(contigs[other])
            # An edited AGP may use a contig twice.
            if join in graph.candidate and used.isdisjoint(join):
                used.update(join)
                joins[join] = tuple(contig.contig for contig in contigs[one + 1 : other])
    return joins

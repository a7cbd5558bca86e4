"""Find the contigs' ends in the assembler's graph by sequence, and make it a network to walk."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from treecat_lib.align.kmers import find_kmers, reverse_complements, windows
from treecat_lib.arrays import Array
from treecat_lib.assembly_graph.routes import (
    BORROWED_FADING_LENGTH,
    CORE_APPEAL,
    Network,
    find_routes,
)
from treecat_lib.draft.contigs import USUAL_BACKBONE_LENGTH
from treecat_lib.draft.copies import typical_depth
from treecat_lib.draft.overlaps import bases_before, tail
from treecat_lib.errors import InputError
from treecat_lib.model.ends import LONGEST_SKIP, End, Join
from treecat_lib.model.evidence import Contig, EndFeatures, Evidence, Numbering, Route
from treecat_lib.model.genome import AssemblyGraph, Genome, SegmentLink, reverse_complement

KMER = 32
# How far from an end k-mers are tried. The last bases are often in several segments, and
# polishing may have changed any one k-mer.
SETBACKS = (0, 40, 80, 130, 200, 300, 450, 650, 900, 1_500, 3_000, 6_000)
# Past a fork, a segment must agree with the contig on this share of the bases.
LEAST_AGREEMENT = 0.9

# With fewer of the backbone's ends in it, the graph is of another assembly.
LEAST_LOCATED_SHARE = 0.5
# The depth of a segment much shorter than this says little about its copies.
RELIABLE_DEPTH_LENGTH = 300
LONGEST_SHARED_SEGMENT = 8_000
_BEYOND_REACH = 100 * LONGEST_SKIP


class Site(NamedTuple):
    """A contig stops `reach` bases into a strand, or `beyond` bases after the graph loses it."""

    strand: int
    reach: int
    beyond: int = 0


def strand_bases(graph: AssemblyGraph, strand: int) -> bytes:
    bases = graph.segments.records[strand // 2].bases
    return reverse_complement(bases) if strand % 2 else bases


def locate_ends(graph: AssemblyGraph, draft: Genome, ends: Sequence[End]) -> dict[End, Site]:
    """Anchor each end at its outermost k-mer that the graph has once, and follow it from there."""
    numbers = np.array([2 * draft.numbers[e.contig] + (e.side == "R") for e in ends], np.int64)
    owner, setback = np.repeat(np.arange(len(ends)), len(SETBACKS)), np.tile(SETBACKS, len(ends))
    reach = draft.lengths[numbers[owner] // 2] - setback
    owner, setback, reach = (column[reach >= KMER] for column in (owner, setback, reach))
    kmer, strand, stop = occurrences(
        graph.segments, bases_before(draft, numbers[owner], reach, KMER)
    )
    once = np.flatnonzero(np.bincount(kmer, minlength=1)[kmer] == 1)
    once = once[np.argsort(kmer[once])]
    onward = defaultdict(list)
    for link in graph.links:
        if not link.jump:
            onward[link.source].append(link)
    sites: dict[End, Site] = {}
    for row, in_strand, at in zip(*(c[once].tolist() for c in (kmer, strand, stop)), strict=True):
        end = ends[owner[row]]
        if end not in sites:
            rest = tail(draft, end, int(setback[row])) if setback[row] else b""
            sites[end] = _follow(graph, onward, Site(in_strand, at), rest)
    return sites


def occurrences(genome: Genome, kmers: Array) -> tuple[Array, Array, Array]:
    """(row of `kmers`, the strand that has it, the bases of that strand up to its end)."""
    row, position = find_kmers(genome.letters, np.concatenate((kmers, reverse_complements(kmers))))
    record = genome.record_at(position)
    position = position - genome.starts[record]
    backward = row >= len(kmers)
    stop = np.where(backward, genome.lengths[record] - position, position + kmers.shape[1])
    return row - backward * len(kmers), 2 * record + backward, stop


def times_used(graph: AssemblyGraph, draft: Genome, in_backbone: Array, overlap: int) -> Array:
    """How often each segment occurs in backbone contigs, judged by a k-mer from its middle.

    The k-mer is longer than the overlap, since neighbouring segments share any shorter one.
    """
    segments, width = graph.segments, max(overlap + 1, KMER)
    long = np.flatnonzero(segments.lengths >= width)
    middles = segments.starts[long] + (segments.lengths[long] - width) // 2
    kmer, strand, _ = occurrences(draft, windows(segments.letters, middles, width))
    return np.bincount(long[kmer[in_backbone[strand // 2]]], minlength=len(segments.records))


def _follow(
    graph: AssemblyGraph, onward: dict[int, list[SegmentLink]], site: Site, rest: bytes
) -> Site:
    strand, reach, _ = site
    while len(rest) > (room := int(graph.segments.lengths[strand // 2]) - reach):
        rest, reach = rest[room:], reach + room
        ways = [
            (_agreement(strand_bases(graph, link.target)[-link.distance :], rest), link)
            for link in onward[strand]
        ]
        agreement, link = max(ways, default=(0, None))
        if link is None or agreement < LEAST_AGREEMENT:
            return Site(strand, reach, len(rest))
        strand, reach = link.target, -link.distance
    return Site(strand, reach + len(rest))


def _agreement(one: bytes, other: bytes) -> float:
    compared = min(len(one), len(other), 2 * KMER)
    return sum(a == b for a, b in zip(one[:compared], other, strict=False)) / max(compared, 1)


class SegmentPart(NamedTuple):
    """The bases [start, end) of a strand, which an arc spells."""

    strand: int
    start: int
    end: int


class Walkable(NamedTuple):
    graph: AssemblyGraph
    network: Network
    # For each arc; None for a jump.
    parts: list[SegmentPart | None]
    # The numbers of the ends that the graph follows to their last base.
    exact_ends: frozenset[int]


def make_walkable(
    graph: AssemblyGraph,
    draft: Genome,
    numbering: Numbering,
    located: dict[End, Site] | None = None,
) -> Walkable:
    """Nodes are positions on strands: where links land and leave, and where contigs end."""
    wanted = [end for n, end in enumerate(numbering.ends) if numbering.backbone[n // 2]]
    located = locate_ends(graph, draft, wanted) if located is None else located
    sites = {end: located[end] for end in wanted if end in located}
    if len(sites) < LEAST_LOCATED_SHARE * len(wanted):
        raise InputError(
            graph.segments.source,
            f"only {len(sites):,} of {len(wanted):,} contig ends are in this graph",
            f"give the graph of the assembly that made {draft.source}",
        )
    overlaps = Counter(-link.distance for link in graph.links if not link.jump)
    overlap = max(overlaps, key=lambda length: (overlaps[length], length), default=0)
    lengths: list[int] = np.repeat(graph.segments.lengths, 2).tolist()

    def entry(site: Site) -> tuple[int, int]:
        """A walk arrives where the contig's first `overlap` bases end, as links land."""
        length = lengths[site.strand]
        return site.strand ^ 1, min(length - site.reach + overlap, length)

    exits = [site[:2] for site in sites.values()]
    entries = [entry(site) for site in sites.values()]
    landings = [(link.target, max(-link.distance, 0)) for link in graph.links]
    places = sorted({*exits, *entries, *landings, *enumerate(lengths)})
    node = {place: number for number, place in enumerate(places)}

    spare, own = (np.repeat(c, 2).tolist() for c in _copies(graph, draft, numbering, overlap))
    arrivals = defaultdict(list)
    for strand, position in entries:
        arrivals[strand].append(position)

    def appeal(strand: int, position: int) -> float:
        """Walks enter a strand to pass through a spare copy, or to arrive further on in it."""
        arriving = sum(at >= position for at in arrivals.get(strand, ()))
        return float(spare[strand] + own[strand] * arriving)

    arcs: list[tuple[int, int, int, float]] = []
    parts: list[SegmentPart | None] = []
    for (strand, start), (other, end) in pairwise(places):
        if strand == other and end - start <= LONGEST_SKIP:
            # Only an arrival competes with going straight on.
            rivalled = start in arrivals.get(strand, ())
            arcs.append(
                (
                    node[strand, start],
                    node[strand, end],
                    end - start,
                    appeal(strand, end) / own[strand] if rivalled else 1,
                )
            )
            parts.append(SegmentPart(strand, start, end))
    for link, landing in zip(graph.links, landings, strict=True):
        leaving = node[link.source, lengths[link.source]]
        arcs.append((leaving, node[landing], max(link.distance, 0), appeal(*landing)))
        parts.append(None if link.jump else SegmentPart(link.target, 0, 0))

    columns = np.array(arcs, float).reshape(-1, 4).T
    numbers = [numbering.number[end] for end in sites]
    network = Network(
        *(columns[0].astype(np.int64), columns[1].astype(np.int64), columns[2].astype(np.int64)),
        appeal=columns[3],
        ends=np.array(numbers, np.int64),
        exits=np.array([node[place] for place in exits], np.int64),
        entries=np.array([node[place] for place in entries], np.int64),
        margins=np.array([overlap / 2 + site.beyond for site in sites.values()]),
    )
    exact = (
        n
        for n, s in zip(numbers, sites.values(), strict=True)
        if not s.beyond and s.reach >= overlap
    )
    return Walkable(graph, network, parts, frozenset(exact))


def with_graph(
    evidence: Evidence, graph: AssemblyGraph, draft: Genome
) -> tuple[Evidence, Walkable]:
    """The evidence with the graph's routes in place of those from overlaps, and its circles."""
    shortest = min([USUAL_BACKBONE_LENGTH, *(c.length for c in evidence.contigs if c.backbone)])
    long = [c for c in evidence.contigs if c.backbone or (c.repeat and c.length >= shortest)]
    sites = locate_ends(graph, draft, [End(c.name, side) for c in long for side in ("L", "R")])
    ways = _ways_out(graph).tolist()
    forks = {end: ways[site.strand] for end, site in sites.items()}
    contigs = [_as_the_graph_has_it(contig, forks) for contig in evidence.contigs]
    numbering = Numbering(contigs)
    walkable = make_walkable(graph, draft, numbering, sites)
    routes = _graph_routes(walkable, numbering)
    circles = _closed_circles(walkable, routes, numbering)
    contigs = [
        c._replace(circular=True, backbone=False) if c.name in circles else c for c in contigs
    ]

    typical = typical_depth(np.array(graph.depths), graph.segments.lengths)
    features = {own.end: own for own in evidence.end_features}
    for end, site in sites.items():
        own = features.get(end, EndFeatures(end, {}))
        copies = round(graph.depths[site.strand // 2] / typical, 3) if typical else 0
        features[end] = own._replace(
            values=own.values | {"graph_forks": forks[end], "graph_copies": copies}
        )

    def is_open(join: Join) -> bool:
        return circles.isdisjoint(end.contig for end in join)

    return replace(
        evidence,
        contigs=tuple(contigs),
        votes=tuple(vote for vote in evidence.votes if is_open(vote.join)),
        routes=tuple(route for route in routes if is_open(route.join)),
        routes_from_graph=True,
        end_features=tuple(features[end] for end in numbering.ends if end in features),
    ), walkable


def _as_the_graph_has_it(contig: Contig, forks: dict[End, int]) -> Contig:
    """The graph forks after a repeat. A deep contig with no fork is rather part of a plasmid."""
    ends = End(contig.name, "L"), End(contig.name, "R")
    if contig.repeat and all(forks.get(end, 2) <= 1 for end in ends) and not contig.artefact:
        return contig._replace(repeat=False, backbone=True)
    return contig


def _graph_routes(walkable: Walkable, numbering: Numbering) -> list[Route]:
    network = walkable.network
    routes = find_routes(network, numbering)
    unsized = np.array([part is None for part in walkable.parts], bool) & (network.lengths == 0)
    if not unsized.any():
        return routes
    without = network._replace(lengths=np.where(unsized, _BEYOND_REACH, network.lengths))
    sized = {route[:2] for route in find_routes(without, numbering)}
    return [route._replace(sized=route[:2] in sized) for route in routes]


def _closed_circles(walkable: Walkable, routes: Sequence[Route], numbering: Numbering) -> set[str]:
    """The contigs whose two ends meet in the graph, where nothing else leads in or out."""
    network = walkable.network
    routes_at = Counter(end for route in routes for end in route.join)
    exits = dict(zip(network.ends.tolist(), network.exits.tolist(), strict=True))
    ways = np.bincount(network.tails, minlength=max(exits.values(), default=0) + 1)
    return {
        route.join.a.contig
        for route in routes
        if route.join.a == route.join.b.opposite
        and route.sized
        and route.gap <= 0
        and all(routes_at[e] == ways[exits[numbering.number[e]]] == 1 for e in route.join)
    }


def _copies(
    graph: AssemblyGraph, draft: Genome, numbering: Numbering, overlap: int
) -> tuple[Array, Array]:
    """For each segment, the copies that gaps must hold, and those that a backbone contig is.

    A long segment without a fork lies once in its replicon, and its depth is that replicon's.
    """
    in_backbone = np.zeros(len(draft.records), bool)
    in_backbone[[draft.numbers[c.name] for c in numbering.contigs if c.backbone]] = True
    used = times_used(graph, draft, in_backbone, overlap)
    lengths, depths = graph.segments.lengths, np.array(graph.depths)
    typical = typical_depth(depths, lengths)
    own = np.maximum(lengths - overlap, 1)
    unique = np.zeros(len(own))
    if typical:
        doubt = 0.5 * np.exp(-own / RELIABLE_DEPTH_LENGTH)
        spare = np.maximum(np.rint(depths / typical) - used, np.where(used > 0, doubt, 0.5))
        unforked = (_ways_out(graph).reshape(-1, 2).max(axis=1) <= 1) & (used > 0)
        unique = np.where(unforked, 1 - np.exp(-((own / BORROWED_FADING_LENGTH) ** 2)), 0)
    else:
        spare = np.where(used > 0, np.exp(-own / BORROWED_FADING_LENGTH), 1)
    unique[(used > 0) & (lengths > LONGEST_SHARED_SEGMENT)] = 1
    return np.maximum(spare * (1 - unique), CORE_APPEAL), 1 + spare * unique * bool(typical)


def _ways_out(graph: AssemblyGraph) -> Array:
    sources = np.array([link.source for link in graph.links if not link.jump], np.int64)
    return np.bincount(sources, minlength=2 * len(graph.depths))

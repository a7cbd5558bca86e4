"""Fit small and repeated contigs into the gaps of the backbone, which stays as it is."""

from collections import defaultdict
from collections.abc import Collection
from itertools import pairwise

from treecat_lib.model.ends import End, Join
from treecat_lib.model.evidence import Numbering, Overlap
from treecat_lib.model.graph import AdjacencyGraph, Candidate, Gap, GapContig
from treecat_lib.scaffolding.gaps import closing_gap, sized_gap
from treecat_lib.scaffolding.seams import Link

# Two gap contigs may claim this many of the same bases, or as many as they really overlap by.
POSITION_SLACK = 20
# A gap is no place for a guess: the backbone's join is right without the gap contig.
LEAST_PROBABILITY = 0.8


def holds_unique_contig(graph: AdjacencyGraph, host: Candidate) -> bool:
    return any(
        inner.probability >= LEAST_PROBABILITY and not graph.contig[inner.entry.contig].repeat
        for inner in host.gap_contigs
    )


def place_gap_contigs(
    graph: AdjacencyGraph, joins: Collection[Join], min_probability: float, used: set[str]
) -> dict[Join, list[Link]]:
    """For each join that takes gap contigs, the links that replace it. None is one of `used`."""
    numbering, overlaps = Numbering(graph.contigs), {o.join: o for o in graph.overlaps}
    offers = [
        (host, gap_contig)
        for host in map(graph.candidate.__getitem__, joins)
        for gap_contig in host.gap_contigs
        if gap_contig.probability >= LEAST_PROBABILITY
        and _chance(host, gap_contig) >= min_probability
        and host.gap.kind in ("estimated", "unknown")
        and not host.steps
    ]
    offers.sort(key=lambda offer: (-_chance(*offer), *_tie_breakers(numbering, *offer)))
    used = used | {contig.name for contig in graph.contigs if contig.excluded or contig.circular}
    in_gap: dict[Join, list[GapContig]] = defaultdict(list)
    for host, gap_contig in offers:
        if gap_contig.entry.contig not in used and all(
            _have_room(graph, overlaps, gap_contig, other) for other in in_gap[host.join]
        ):
            used.add(gap_contig.entry.contig)
            in_gap[host.join].append(gap_contig)
    return {
        join: _links(graph, overlaps, graph.candidate[join], sorted(inserted, key=_position))
        for join, inserted in in_gap.items()
        if inserted
    }


def _tie_breakers(numbering: Numbering, host: Candidate, inner: GapContig) -> tuple[int, ...]:
    """The contig, the gap, and the way round, in terms that owe nothing to the contigs' names."""
    entry = numbering.number[inner.entry]
    turned = numbering.number[host.join.a] > numbering.number[host.join.b]
    return entry // 2, numbering.key(host.join), entry ^ turned


def _position(gap_contig: GapContig) -> int:
    """Twice the distance from the middle of the gap, which is the same seen from either side."""
    return gap_contig.gap_before - gap_contig.gap_after


def _chance(host: Candidate, *inserted: GapContig) -> float:
    certainty = 1.0 if host.probability is None else host.probability
    return round(certainty * min(inner.probability for inner in inserted), 4)


def _between(graph: AdjacencyGraph, first: GapContig, second: GapContig) -> int:
    lengths = graph.contig[first.entry.contig].length + graph.contig[second.entry.contig].length
    return (_position(second) - _position(first) - lengths) // 2


def _have_room(graph: AdjacencyGraph, overlaps: dict[Join, Overlap], *pair: GapContig) -> bool:
    first, second = sorted(pair, key=_position)
    overlap = overlaps.get(Join.between(first.entry.opposite, second.entry))
    return _between(graph, first, second) >= -(overlap.length if overlap else 0) - POSITION_SLACK


def _links(
    graph: AdjacencyGraph, overlaps: dict[Join, Overlap], host: Candidate, inserted: list[GapContig]
) -> list[Link]:
    def link(one: End, other: End, size: int, *beside: GapContig) -> Link:
        join = Join.between(one, other)
        gap: Gap = sized_gap(size, "the fitted contig's place")
        if join in overlaps and size <= POSITION_SLACK:
            gap = closing_gap(overlaps[join])
        candidate = host._replace(
            join=join,
            probability=None if host.probability is None else _chance(host, *beside),
            gap=gap,
            supporters=tuple(sorted({label for inner in beside for label in inner.supporters})),
            notes=(f"fitted into the gap from {host.join}",),
            gap_contigs=(),
        )
        return Link(one, other, candidate)

    first, last = inserted[0], inserted[-1]
    return [
        link(host.join.a, first.entry, first.gap_before, first),
        *(
            link(a.entry.opposite, b.entry, _between(graph, a, b), a, b)
            for a, b in pairwise(inserted)
        ),
        link(last.entry.opposite, host.join.b, last.gap_after, last),
    ]

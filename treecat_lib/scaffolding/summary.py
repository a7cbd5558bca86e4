"""Sum up an ordering."""

from collections import Counter
from collections.abc import Iterable

from treecat_lib.draft.contigs import is_about
from treecat_lib.model.graph import AdjacencyGraph
from treecat_lib.model.scaffolds import (
    Ordering,
    Scaffold,
    ScaffoldSummary,
    Spacer,
    Summary,
    is_cut_at_the_origin,
)

ALREADY_WHOLE = "each sequence is a whole replicon already"


def summarise(graph: AdjacencyGraph, ordering: Ordering, min_probability: float) -> Summary:
    placed = [placement for placement in ordering.placements if placement.placed]
    links = [made.candidate for made in ordering.joins]
    parts = (part for scaffold in ordering.scaffolds for part in scaffold.parts)
    return Summary(
        method=graph.method,
        min_probability=min_probability,
        contigs=len(graph.contigs),
        bases=graph.size,
        placed_contigs=len(placed),
        placed_bases=sum(placement.length for placement in placed),
        joins=len(links),
        doubtful_joins=sum(made.doubtful for made in ordering.joins),
        gap_bases=sum(part.length for part in parts if isinstance(part, Spacer)),
        overlap_bases=sum(_left_off(graph, scaffold) for scaffold in ordering.scaffolds),
        contig_n50=n50(contig.length for contig in graph.contigs),
        scaffold_n50=n50(scaffold.length for scaffold in ordering.scaffolds),
        proven_optimal=ordering.proven_optimal,
        scaffolds=tuple(
            _describe(scaffold, graph, ordering)
            for scaffold in ordering.scaffolds
            if len(scaffold.parts) > 1 or scaffold.circular
        ),
        references=graph.references,
        obstacle=None if links else _obstacle(graph, min_probability),
        notices=graph.notices,
    )


def n50(lengths: Iterable[int]) -> int:
    """Sequences of this length or more hold half of all bases."""
    ordered = sorted(lengths)
    remaining = sum(ordered) / 2
    while (remaining := remaining - ordered[-1]) > 0:
        ordered.pop()
    return ordered[-1]


def _left_off(graph: AdjacencyGraph, scaffold: Scaffold) -> int:
    pieces = [piece for piece in scaffold.pieces if piece.contig in graph.contig]
    copies = [piece.contig for piece in pieces]
    if is_cut_at_the_origin(scaffold):
        copies.pop()
    return sum(graph.contig[name].length for name in copies) - sum(p.length for p in pieces)


def _describe(scaffold: Scaffold, graph: AdjacencyGraph, ordering: Ordering) -> ScaffoldSummary:
    contigs = [graph.contig[p.contig] for p in scaffold.pieces if p.contig in graph.contig]
    contigs = list(dict.fromkeys(contigs))
    best_matches: Counter[tuple[str, str]] = Counter()
    for contig in contigs:
        if contig.best_match:
            best_matches[contig.best_match.reference, contig.best_match.sequence] += contig.length
    best_match = best_matches.most_common(1)[0][0] if best_matches else (None, None)
    closing = ordering.closing_joins.get(scaffold.name)
    closed_by = (str(closing.join), closing.probability) if closing else (None, None)
    return ScaffoldSummary(
        scaffold.name, scaffold.length, len(contigs), scaffold.circular, *closed_by, *best_match
    )


def _are_whole_replicons(graph: AdjacencyGraph) -> bool:
    """Whether each contig that could be ordered is a circle, or all of a reference's sequence."""
    ordered = [contig for contig in graph.contigs if contig.backbone or contig.circular]
    matched = [c.best_match[:2] for c in ordered if c.best_match and not c.circular]
    return (
        bool(ordered)
        and len(set(matched)) == len(matched)
        and all(
            c.circular or (c.best_match and is_about(c.length, c.best_match.length))
            for c in ordered
        )
    )


def _obstacle(graph: AdjacencyGraph, min_probability: float) -> str:
    if len(graph.contigs) == 1 and not graph.contigs[0].circular:
        return "the draft is a single sequence; if that is your reference, swap the two inputs"
    if _are_whole_replicons(graph):
        return ALREADY_WHOLE
    if not graph.references and all(c.reads_for is None for c in graph.candidates):
        return "no reference matches the draft; try genomes of the same genus or species"
    if sum(contig.backbone for contig in graph.contigs) < 2:
        return (
            "fewer than two contigs are long, linear and unique; "
            "see the table of contigs, or lower --min-contig-length"
        )
    between = [c for c in graph.candidates if c.join.a.contig != c.join.b.contig]
    best = max((c.probability for c in between if c.probability is not None), default=None)
    if best is not None and best < min_probability:
        return (
            f"the best join has a probability of {best:.2f}; "
            "add a nearer reference, or lower --min-probability"
        )
    return "no reference has two of the contigs side by side; add a nearer or more complete one"

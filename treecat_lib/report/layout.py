"""Which joins the layout graph draws, and how strong and how sure each looks."""

import math
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise
from typing import Literal, NamedTuple

from treecat_lib.model.ends import End, Join, Oriented
from treecat_lib.model.evidence import Contig
from treecat_lib.model.graph import AdjacencyGraph, Candidate
from treecat_lib.model.settings import Settings
from treecat_lib.report.drawing import FIGURE_WIDTH, Point, straight, text_width
from treecat_lib.scaffolding.paths import (
    Path,
    first_come,
    layout_joins,
    like_the_references,
    longest_first,
    trace_paths,
)
from treecat_lib.wording import format_length, format_probability, short_names

# The paper's heuristic hides a join between two ends that both have better ones. Where there
# are probabilities, such a join is drawn all the same from this one on.
SERIOUS_PROBABILITY = 0.2
# Weights that differ by more than this factor are shown by their logarithms, as in the paper...
WIDEST_LINEAR_RANGE = 100
# ...and those this many powers of ten below the heaviest all look equally weak.
SHOWN_DECADES = 8

NAME_SIZE = 11
ROW_HEIGHT = 66
JOIN_WIDTH = 30
CHAIN_SPACING = 44
SIDE_MARGIN = 36
# A page grows wider, too, once it is this many times as tall as wide.
TALLEST_SHAPE = 8


# The joins of some scaffolds, each with the contigs that lie in its gap.
Made = Mapping[Join, Collection[str]]
Standing = Literal["sure", "doubtful", "alternative"]


class DrawnJoin(NamedTuple):
    """A drawn join. `strength` runs from 0 to 1."""

    candidate: Candidate
    standing: Standing
    strength: float
    label: str


class DrawnJoins(NamedTuple):
    """The joins that lead come first. `measure` says what the labels are."""

    links: list[DrawnJoin]
    measure: Literal["probability", "weight", "log10 weight"]


def choose_drawn_joins(graph: AdjacencyGraph, made: Collection[Join] | None = None) -> DrawnJoins:
    """With `made`, the joins of some scaffolds lead, and all others are alternatives."""
    shown = {candidate.join: candidate for candidate in layout_joins(graph)}
    for candidate in graph.candidates:
        serious = min(candidate.probability or 0, candidate.weight) >= SERIOUS_PROBABILITY
        if serious or candidate.join in (made or ()):
            shown.setdefault(candidate.join, candidate)
    ranked = sorted(shown.values(), key=lambda c: (not c.forced, -c.weight))
    leading = _leading(ranked) if made is None else made
    ranked.sort(key=lambda candidate: candidate.join not in leading)

    weights = [c.weight for c in ranked if c.probability is None and c.weight > 0 and not c.forced]
    heaviest, lightest = max(weights, default=1.0), min(weights, default=1.0)
    decades = math.log10(heaviest) - math.log10(lightest)
    logarithmic = decades > math.log10(WIDEST_LINEAR_RANGE)

    def look(candidate: Candidate) -> tuple[float, str]:
        if candidate.forced:
            return 1.0, "forced"
        if candidate.probability is not None:
            return min(max(candidate.probability, 0), 1), format_probability(candidate.probability)
        if candidate.weight <= 0:
            return 0.0, ""
        if not logarithmic:
            return candidate.weight / heaviest, f"{candidate.weight:.3g}"
        power = math.log10(candidate.weight)
        below = (math.log10(heaviest) - power) / min(decades, SHOWN_DECADES)
        return max(1 - below, 0), f"{power:.1f}"

    def standing(candidate: Candidate) -> Standing:
        if candidate.join not in leading:
            return "alternative"
        return "doubtful" if graph.is_doubtful(candidate) else "sure"

    links = [DrawnJoin(c, standing(c), *look(c)) for c in ranked]
    return DrawnJoins(
        links, "log10 weight" if logarithmic else "weight" if weights else "probability"
    )


def _leading(ranked: list[Candidate]) -> set[Join]:
    """The heaviest joins that use no end twice, unless they are unlikely."""
    least = Settings.min_probability
    likely = (c for c in ranked if c.forced or c.probability is None or c.probability >= least)
    return set(first_come(candidate.join for candidate in likely))


class Node(NamedTuple):
    """A contig's box, by its middle."""

    contig: Contig
    label: str
    width: float
    height: float
    x: float = 0
    y: float = 0
    # Whether its right end is on the right.
    forward: bool = True

    def facing(self, end: End) -> int:
        """1 if this end is on the right, and -1 if on the left."""
        return 1 if (end.side == "R") == self.forward else -1

    def port(self, end: End) -> Point:
        return self.x + self.facing(end) * self.width / 2, self.y


class Edge(NamedTuple):
    link: DrawnJoin
    points: list[Point]
    middle: Point
    # It links two neighbours of a chain.
    in_chain: bool
    # The repeated contigs that lie in its gap.
    repeats: tuple[str, ...]

    @property
    def crosses(self) -> bool:
        """Whether it passes behind whole rows."""
        return not self.in_chain and abs(self.points[0][1] - self.points[-1][1]) > 1.5 * ROW_HEIGHT


class Layout(NamedTuple):
    nodes: dict[str, Node]
    edges: list[Edge]
    measure: str
    width: float
    height: float
    # Short or repeated contigs that have no join of their own, and so no box.
    left_out: int
    # How many joins cross the page.
    crossing: int


def lay_out(graph: AdjacencyGraph, made: Made | None = None) -> Layout:
    links, measure = choose_drawn_joins(graph, made)
    linked = {end.contig for link in links for end in link.candidate.join}
    boxes = _boxes([c for c in graph.contigs if c.backbone or c.circular or c.name in linked])
    chains = _chains(graph, links, boxes)
    area = ROW_HEIGHT * sum(node.width + JOIN_WIDTH for node in boxes.values())
    widest = max((node.width for node in boxes.values()), default=0) + 2 * SIDE_MARGIN
    width = max(FIGURE_WIDTH, widest, math.sqrt(area / TALLEST_SHAPE))
    nodes = _place(chains, boxes, width)
    along = {a.join_to(b) for c in chains for a, b in pairwise(c.contigs)}
    closing = {c.contigs[-1].join_to(c.contigs[0]): c for c in chains if c.closed}
    edges = []
    for link in links:
        join = link.candidate.join
        if join in closing:
            points, middle = _round_trip(closing[join], nodes)
            points = points if points[0] == nodes[join.a.contig].port(join.a) else points[::-1]
        else:
            points, middle = _curve(join, nodes, join in along)
        in_chain = join in along or join in closing
        edges.append(Edge(link, points, middle, in_chain, _repeats_in(graph, link, made)))
    height = max((node.y for node in nodes.values()), default=0) + ROW_HEIGHT * 0.7
    return Layout(
        nodes,
        edges,
        measure,
        width,
        height,
        len(graph.contigs) - len(nodes),
        sum(edge.crosses for edge in edges),
    )


def _boxes(contigs: list[Contig]) -> dict[str, Node]:
    labels = short_names(contig.name for contig in contigs)
    longest = max((contig.length for contig in contigs), default=1)
    boxes = {}
    for contig in contigs:
        label, size = labels[contig.name], math.sqrt(max(contig.length, 1) / max(longest, 1))
        lettering = max(
            text_width(text, NAME_SIZE) for text in (label, format_length(contig.length))
        )
        boxes[contig.name] = Node(contig, label, lettering + 12 + 60 * size, 27 + 11 * size)
    return boxes


def _chains(
    graph: AdjacencyGraph, links: Iterable[DrawnJoin], boxes: dict[str, Node]
) -> list[Path]:
    """Each end goes on by its first join whose other end is free. The longest chain is first."""
    joins = {join: rank for rank, join in enumerate(first_come(k.candidate.join for k in links))}
    ends = [End(name, side) for name in boxes for side in ("L", "R")]
    chains = (_opened(path, joins) for path in trace_paths(joins, ends))
    return longest_first(graph, (like_the_references(graph, chain) for chain in chains))


def _opened(path: Path, rank: dict[Join, int]) -> Path:
    """A circle begins after its weakest join."""
    if not path.closed:
        return path
    contigs = path.contigs
    start = max(range(len(contigs)), key=lambda n: rank[contigs[n - 1].join_to(contigs[n])])
    return Path((*contigs[start:], *contigs[:start]), True)


def _place(chains: list[Path], boxes: dict[str, Node], width: float) -> dict[str, Node]:
    """A chain that needs several rows turns at each margin; shorter chains share a row."""
    room = width - 2 * SIDE_MARGIN
    nodes = {}
    taken, y = 0.0, ROW_HEIGHT * 0.6
    for chain in chains:
        rows = _rows(chain, boxes, room)
        if taken and (len(rows) > 1 or taken + _span(rows[0], boxes) > room):
            taken, y = 0, y + ROW_HEIGHT
        for number, row in enumerate(rows):
            leftwards, last = number % 2 == 1, number == len(rows) - 1
            spacing = JOIN_WIDTH + (0 if last else room - _span(row, boxes)) / max(len(row) - 1, 1)
            for name, strand in row:
                along = taken + boxes[name].width / 2
                x = SIDE_MARGIN + (room - along if leftwards else along)
                nodes[name] = boxes[name]._replace(x=x, y=y, forward=(strand == "+") != leftwards)
                taken += boxes[name].width + spacing
            if len(rows) > 1:
                taken, y = 0, y + ROW_HEIGHT
        if len(rows) > 1:
            y += ROW_HEIGHT / 4
        else:
            taken += CHAIN_SPACING - JOIN_WIDTH + (JOIN_WIDTH / 2 if chain.closed else 0)
    return nodes


def _rows(chain: Path, boxes: dict[str, Node], room: float) -> list[list[Oriented]]:
    rows: list[list[Oriented]] = [[]]
    taken = 0.0
    for contig in chain.contigs:
        if rows[-1] and taken + boxes[contig.contig].width > room:
            rows.append([])
            taken = 0
        rows[-1].append(contig)
        taken += boxes[contig.contig].width + JOIN_WIDTH
    return rows


def _span(row: list[Oriented], boxes: dict[str, Node]) -> float:
    return sum(boxes[contig.contig].width + JOIN_WIDTH for contig in row) - JOIN_WIDTH


def _curve(join: Join, nodes: dict[str, Node], in_chain: bool) -> tuple[list[Point], Point]:
    one, other = nodes[join.a.contig], nodes[join.b.contig]
    (x1, y1), (x2, y2) = one.port(join.a), other.port(join.b)
    if in_chain:
        reach, lift1, lift2 = (JOIN_WIDTH / 3 if y1 == y2 else 24), 0.0, 0.0
    elif y1 == y2:
        reach, lift1, lift2 = 12, -ROW_HEIGHT * 0.72, -ROW_HEIGHT * 0.72
    else:
        lift1 = math.copysign(min(abs(y2 - y1) * 0.6, 2 * ROW_HEIGHT), y2 - y1)
        reach, lift2 = 16, -lift1
    pull1 = x1 + reach * one.facing(join.a), y1 + lift1
    pull2 = x2 + reach * other.facing(join.b), y2 + lift2
    middle = (x1 + x2 + 3 * (pull1[0] + pull2[0])) / 8, (y1 + y2 + 3 * (pull1[1] + pull2[1])) / 8
    return [(x1, y1), pull1, pull2, (x2, y2)], middle


def _round_trip(chain: Path, nodes: dict[str, Node]) -> tuple[list[Point], Point]:
    """The join that closes a circle runs below its last row and up the margin."""
    leaving, entering = chain.contigs[-1].exit, chain.contigs[0].entry
    last, first = nodes[leaving.contig], nodes[entering.contig]
    start, goal = last.port(leaving), first.port(entering)
    out = start[0] + 10 * last.facing(leaving)
    back = goal[0] - (10 if last.y == first.y else SIDE_MARGIN - 5)
    below = last.y + ROW_HEIGHT * 0.42
    corners = (out, last.y), (out, below), (back, below), (back, first.y)
    return straight(start, *corners, goal), ((out + back) / 2, below)


def _repeats_in(graph: AdjacencyGraph, link: DrawnJoin, made: Made | None) -> tuple[str, ...]:
    inside = (made or {}).get(link.candidate.join, ())
    return tuple(sorted({name for name in inside if graph.contig[name].repeat}))

"""The layout graph as a drawing with its legend, and in Graphviz's DOT language."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from treecat_lib.model.ends import Join
from treecat_lib.model.evidence import Contig
from treecat_lib.model.graph import SURE_PROBABILITY, AdjacencyGraph
from treecat_lib.report.drawing import (
    BLUE,
    GREY,
    INK,
    MIST,
    ORANGE,
    PALE_BLUE,
    PURPLE,
    RED,
    WHITE,
    Curve,
    Drawing,
    Point,
    Polygon,
    Shape,
    Text,
    box,
    legend,
    lowered,
    straight,
)
from treecat_lib.report.layout import NAME_SIZE, DrawnJoin, Edge, Layout, Made, Node, lay_out
from treecat_lib.wording import count, format_length, format_probability

# The paper draws shorter contigs in grey.
SHORT_CONTIG = 3_500
LONG_CONTIG = 50_000
CROWD = 25
MOST_FADING = 3
JOIN_COLOURS = {"sure": INK, "doubtful": ORANGE, "alternative": RED}

# Graphviz reads entities and backslashes even inside quotes, and a tooltip's backslashes twice.
_LABEL_ESCAPES = str.maketrans({"&": "&amp;", "\\": "\\\\", '"': '\\"'})
_TOOLTIP_ESCAPES = str.maketrans({"&": "&amp;", "\\": "\\\\\\\\", '"': '\\"'})
# Graphviz draws its arrow shape this much lower than asked.
_ARROW_INSET = 12

_ARROW_TIP = 7


class Paint(NamedTuple):
    fill: str
    lettering: str


def paint(contig: Contig) -> Paint:
    if contig.repeat:
        return Paint(PURPLE, INK)
    if contig.length >= LONG_CONTIG:
        return Paint(BLUE, WHITE)
    return Paint(PALE_BLUE if contig.length >= SHORT_CONTIG else MIST, INK)


def line_width(link: DrawnJoin) -> float:
    return 0.8 + (1.8 if link.standing == "alternative" else 3.2) * link.strength


def opacity(edge: Edge, layout: Layout) -> float:
    """Weak alternatives fade, and so do many from afar, or they would bury the rest."""
    if edge.in_chain:
        return 1.0
    crowding = max(layout.crossing / CROWD, 1) if edge.crosses else 1
    return (0.35 + 0.6 * edge.link.strength) / min(math.sqrt(crowding), MOST_FADING)


def join_label(edge: Edge) -> str:
    """A sure probability needs no number, and a faint curve has no room for one."""
    link = edge.link
    plain = link.standing == "sure" and link.candidate.probability is not None
    return link.label if edge.in_chain and (link.candidate.forced or not plain) else ""


def contig_tip(contig: Contig) -> str:
    return f"{contig.name}, {contig.length:,} bp{', a repeat' if contig.repeat else ''}"


def join_tip(edge: Edge) -> str:
    join, weight, probability, *_ = edge.link.candidate
    figure = (
        f"weight {weight:.3g}"
        if probability is None
        else f"probability {format_probability(probability)}"
    )
    repeats = f"; repeats in the gap: {', '.join(edge.repeats)}" if edge.repeats else ""
    return f"{join}, {figure}{repeats}"


def format_layout(graph: AdjacencyGraph, made: Made | None = None) -> str:
    """Nodes are numbered, so that names appear only as text. Graphviz keeps our positions."""
    layout = lay_out(graph, made)
    number = {name: n for n, name in enumerate(layout.nodes, 1)}
    lines = [
        "graph layout {",
        "  // To let Graphviz place the contigs itself, change nop2 to neato or dot.",
        "  graph [layout=nop2, outputorder=edgesfirst, pad=0.3];",
        f"  node [fontname=Helvetica, fontsize={NAME_SIZE}, fixedsize=shape, style=filled, "
        f'shape=cds, color="{GREY}"];',
        "  edge [fontname=Helvetica, fontsize=10];",
    ]
    lines += [f"  c{number[name]} [{_dot_node(node)}];" for name, node in layout.nodes.items()]
    for edge in layout.edges:
        a, b = edge.link.candidate.join
        lines.append(f"  c{number[a.contig]} -- c{number[b.contig]} [{_dot_edge(edge, layout)}];")
    return "\n".join([*lines, "}", ""])


def _dot_node(node: Node) -> str:
    contig, (fill, lettering) = node.contig, paint(node.contig)
    shape = "shape=box" if contig.repeat else f"orientation={0 if node.forward else 180}"
    height = node.height + (0 if contig.repeat else _ARROW_INSET)
    return (
        f'label="{node.label.translate(_LABEL_ESCAPES)}\\n{format_length(contig.length)}", '
        f'tooltip="{contig_tip(contig).translate(_TOOLTIP_ESCAPES)}", {shape}, '
        f'fillcolor="{fill}", fontcolor="{lettering}", pos="{_dot_position((node.x, node.y))}", '
        f"width={node.width / 72:.2f}, height={height / 72:.2f}"
    )


def _dot_edge(edge: Edge, layout: Layout) -> str:
    link, (x, y) = edge.link, edge.middle
    a, b = link.candidate.join
    colour = f"{JOIN_COLOURS[link.standing]}{round(255 * opacity(edge, layout)):02x}"
    text = (
        f'ends="{a.side}{b.side}", class={link.standing}, color="{colour}", '
        f"penwidth={line_width(link):.1f}, "
        f'tooltip="{join_tip(edge).translate(_TOOLTIP_ESCAPES)}", '
        f'pos="{" ".join(map(_dot_position, edge.points))}"'
    )
    if link.standing == "alternative":
        text += ", style=dashed"
    if label := join_label(edge):
        text += f', label="{label}", lp="{_dot_position((x, y - 10))}"'
    if edge.repeats:
        text += f', headlabel="■", labelfontcolor="{PURPLE}", head_lp="{_dot_position((x, y + 9))}"'
    return text


def _dot_position(point: Point) -> str:
    return f"{point[0]:.0f},{-point[1]:.0f}"


def draw_layout(
    layout: Layout,
    scaffold_of: Mapping[str, str] | None = None,
    links: Mapping[Join | str, str] | None = None,
) -> Drawing:
    """`scaffold_of` names the contigs' scaffolds; `links` is by join and by contig name."""
    links = links or {}
    shapes: list[Shape] = [
        Curve(
            edge.points,
            JOIN_COLOURS[edge.link.standing],
            line_width(edge.link),
            dashed=edge.link.standing == "alternative",
            opacity=opacity(edge, layout),
            tip=join_tip(edge),
            link=links.get(edge.link.candidate.join, ""),
        )
        for edge in reversed(layout.edges)
    ]
    named = set()
    for name, node in layout.nodes.items():
        shapes += _contig(node, links.get(name, ""))
        scaffold = (scaffold_of or {}).get(name)
        if scaffold and scaffold not in named:
            named.add(scaffold)
            top = node.y - node.height / 2 - 4
            shapes.append(Text(node.x, top, scaffold, NAME_SIZE, INK, "middle", bold=True))
    for edge in layout.edges:
        shapes += _marks(edge, links.get(edge.link.candidate.join, ""))
    key, bottom = _legend(layout, scaffold_of is not None)
    shapes = [*key, *(lowered(shape, bottom) for shape in shapes)]
    return Drawing("The layout graph", layout.width, bottom + layout.height, shapes)


def _arrow(x: float, y: float, width: float, height: float, forward: bool) -> list[Point]:
    reach, tip = (width / 2, _ARROW_TIP) if forward else (-width / 2, -_ARROW_TIP)
    top, bottom, shoulder = y - height / 2, y + height / 2, x + reach - tip
    return [
        (x - reach, top),
        (shoulder, top),
        (x + reach, y),
        (shoulder, bottom),
        (x - reach, bottom),
    ]


def _contig(node: Node, link: str) -> list[Shape]:
    contig, (fill, lettering) = node.contig, paint(node.contig)
    outline = (
        box(node.x - node.width / 2, node.y - node.height / 2, node.width, node.height)
        if contig.repeat
        else _arrow(node.x, node.y, node.width, node.height, node.forward)
    )
    x = node.x + (0 if contig.repeat else -2 if node.forward else 2)
    return [
        Polygon(outline, fill, GREY, contig_tip(contig), link),
        Text(x, node.y - 1.5, node.label, NAME_SIZE, lettering, "middle"),
        Text(x, node.y + 9.5, format_length(contig.length), NAME_SIZE - 1.5, lettering, "middle"),
    ]


def _marks(edge: Edge, link: str) -> list[Shape]:
    (x, y), shapes = edge.middle, list[Shape]()
    turning = len(edge.points) == 4 and edge.points[0][1] != edge.points[-1][1]
    if edge.repeats:
        shapes.append(Polygon(box(x - 5, y - 5, 10, 10), PURPLE, WHITE, join_tip(edge), link))
    if label := join_label(edge):
        if not turning:
            shapes.append(
                Text(x, y + (-8 if len(edge.points) == 4 else 14), label, 10, INK, "middle")
            )
        elif x > edge.points[0][0]:
            shapes.append(Text(x - 8, y + 4, label, 10, INK, "end"))
        else:
            shapes.append(Text(x + 8, y + 4, label, 10, INK))
    return shapes


def _legend(layout: Layout, of_scaffolds: bool) -> tuple[list[Shape], float]:
    line, arrow = straight((0, 0), (24, 0)), _arrow(12, 0, 24, 12, True)
    sure, doubtful = (
        (f"sure join (≥ {SURE_PROBABILITY})", "doubtful join")
        if layout.measure == "probability"
        else ("join with no close rival", "join with a close rival")
    )
    other = "alternative, not made" if of_scaffolds else "alternative or unlikely join"
    short, long = format_length(SHORT_CONTIG), format_length(LONG_CONTIG)
    joins, y = legend(
        [
            (Curve(line, JOIN_COLOURS["sure"], 4), sure),
            (Curve(line, JOIN_COLOURS["doubtful"], 3), doubtful),
            (Curve(line, JOIN_COLOURS["alternative"], 2, dashed=True), other),
            (Polygon(box(7, -5, 10, 10), PURPLE), "a repeat lies in the gap"),
        ],
        0,
    )
    contigs, y = legend(
        [
            (Polygon(arrow, BLUE, GREY), f"contig of {long} or more"),
            (Polygon(arrow, PALE_BLUE, GREY), f"{short} to {long}"),
            (Polygon(arrow, MIST, GREY), f"under {short}"),
            (Polygon(box(0, -6, 24, 12), PURPLE, GREY), "repeated contig"),
        ],
        y,
    )
    note = f"Arrows point to a contig's right end. Line width and numbers: {layout.measure}."
    if layout.left_out:
        note += f" Not drawn: {count(layout.left_out, 'short or repeated contig')}."
    return [*joins, *contigs, Text(1, y + 13, note, 12, GREY)], y + 26

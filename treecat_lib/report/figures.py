"""All figures of a report, among them the map of the scaffolds and the tree."""

from collections import Counter, defaultdict
from typing import NamedTuple

from treecat_lib.finishing.misassemblies import Chimera, Unmatched
from treecat_lib.model.scaffolds import Piece, Scaffold
from treecat_lib.model.tree import DRAFT_LEAF, Tree
from treecat_lib.report import drawing as d
from treecat_lib.report.content import Report, strength
from treecat_lib.report.dot_plots import DraftAxis, draft_axes, draw_dot_plots
from treecat_lib.report.drawing import Drawing, bottom_axis, length_unit
from treecat_lib.report.layout_drawing import contig_tip, draw_layout
from treecat_lib.wording import count, format_length

MOST_SCAFFOLDS = 10
LEFT, WIDTH = 104, 690
MAP_ROW, BAR = 40, 16
# A narrower contig, in pixels, gets no shade of its own.
NARROWEST_CONTIG = 1.5

TREE_ROW, TOP = 24, 58
TREE_LEFT, TREE_WIDTH = 8, 210
NAMES_LEFT, NAMES_WIDTH = 232, 300
WEIGHT_LEFT, BAR_WIDTH = 540, 70
# Titles and right edges.
COLUMNS = (("matched", 730), ("Identity", 805), ("For", 865), ("Against", 935), ("Alone", 996))


class Figures(NamedTuple):
    """A figure that would show nothing is None."""

    scaffolds: Drawing | None
    layout: Drawing | None
    tree: Drawing | None
    dot_plots: dict[str, Drawing]
    axes: tuple[DraftAxis, DraftAxis]


def draw_figures(report: Report) -> Figures:
    scaffold_of = {
        placement.contig: placement.scaffold
        for placement in report.ordering.placements
        if placement.placed
    }
    axes = draft_axes(report)
    return Figures(
        draw_scaffolds(report) if report.joined else None,
        draw_layout(report.layout, scaffold_of, report.links) if report.layout.edges else None,
        draw_tree(report) if report.graph.references else None,
        draw_dot_plots(report, axes),
        axes,
    )


def draw_scaffolds(report: Report) -> d.Drawing:
    shown, others = report.joined[:MOST_SCAFFOLDS], report.joined[MOST_SCAFFOLDS:]
    rests = {
        f"{len(others):,} more": [scaffold.length for scaffold in others],
        "unplaced": [
            placement.length for placement in report.ordering.placements if not placement.placed
        ],
    }
    longest = max(*(sum(lengths) for lengths in rests.values()), *(s.length for s in shown))
    scale, y = WIDTH / longest, 16
    shapes: list[d.Shape] = []
    for scaffold in shown:
        shape = ", circular" if scaffold.circular else ""
        note = f"{count(len({c.contig for c in report.contigs_of(scaffold)}), 'contig')}{shape}"
        shapes += _bar(scaffold.name, scaffold.length, note, d.SKY, scale, y)
        shapes += _details(report, scaffold, scale, y)
        y += MAP_ROW
    for (name, lengths), noun in zip(rests.items(), ("scaffold", "contig"), strict=True):
        if lengths:
            shapes += _bar(name, sum(lengths), count(len(lengths), noun), d.SILVER, scale, y)
            y += MAP_ROW
    unit, size = length_unit(longest)
    shapes += bottom_axis(LEFT, y - 12, WIDTH, longest / size, f"Position ({unit})")
    key, bottom = d.legend(
        [
            (d.Polygon(d.box(0, -6, 24, 12), d.BLUE), "contigs, in alternating shades"),
            (d.Polygon(_pointer(12, 5), d.ORANGE), "doubtful join"),
            (d.Polygon(_diamond(12, 0), d.INK), "possible chimera"),
            (d.Polygon(d.box(0, -2, 24, 4), d.GREEN), "in no reference"),
        ],
        y + 38,
    )
    return d.Drawing("The scaffolds", d.FIGURE_WIDTH, bottom, [*shapes, *key])


def _bar(name: str, length: int, note: str, fill: str, scale: float, y: float) -> list[d.Shape]:
    width = max(length * scale, 1)
    return [
        d.Text(LEFT - 8, y + 12, d.shorten(name, LEFT - 8, 13), anchor="end"),
        d.Polygon(d.box(LEFT, y, width, BAR), fill),
        d.Text(LEFT + width + 8, y + 12, f"{format_length(length)}, {note}", 12, d.GREY),
    ]


def _details(report: Report, scaffold: Scaffold, scale: float, y: float) -> list[d.Shape]:
    doubts = {join.source: join for join in report.doubtful if join.scaffold == scaffold.name}
    suspects: dict[str, list[Chimera | Unmatched]] = defaultdict(list)
    for kind in (report.suspects.unmatched, report.suspects.chimeras):
        for found in kind:
            suspects[found.contig].append(found)
    bands, marks = list[d.Shape](), list[d.Shape]()
    for position, piece in scaffold.positioned():
        if not isinstance(piece, Piece) or piece.contig not in report.graph.contig:
            continue
        x, width, link = LEFT + position * scale, piece.length * scale, report.links[piece.contig]
        if width >= NARROWEST_CONTIG:
            fill, tip = (
                (d.BLUE, d.SKY)[len(bands) % 2],
                contig_tip(report.graph.contig[piece.contig]),
            )
            bands.append(d.Polygon(d.box(x, y, width, BAR), fill, tip=tip, link=link))
        if join := doubts.get(piece.oriented.exit):
            tip = f"{report.name_join(join.source, join.target)}, {strength(join.candidate)}"
            target = report.links[join.candidate.join]
            marks.append(d.Polygon(_pointer(x + width, y - 1), d.ORANGE, d.WHITE, tip, target))
        for found in suspects.get(piece.contig, ()):
            start, end = max(found.start, piece.start), min(found.end, piece.end)
            if start < end:
                before = start - piece.start if piece.strand == "+" else piece.end - end
                marks.append(_mark(found, x + before * scale, (end - start) * scale, y + BAR, link))
    return bands + marks


def _mark(found: Chimera | Unmatched, x: float, width: float, y: float, link: str) -> d.Polygon:
    place = f"{found.contig}, {found.start + 1:,} to {found.end:,}"
    if isinstance(found, Chimera):
        return d.Polygon(
            _diamond(x + width / 2, y + 4), d.INK, d.WHITE, f"Possible chimera: {place}", link
        )
    return d.Polygon(d.box(x, y + 2, width, 4), d.GREEN, tip=f"In no reference: {place}", link=link)


def _pointer(x: float, y: float) -> list[d.Point]:
    return [(x, y), (x - 6, y - 11), (x + 6, y - 11)]


def _diamond(x: float, y: float) -> list[d.Point]:
    return [(x, y - 7), (x + 6, y), (x, y + 7), (x - 6, y)]


def draw_tree(report: Report) -> d.Drawing:
    references = {reference.label: reference for reference in report.graph.references}
    shapes, rows, bottom = _branches(report.tree, {DRAFT_LEAF, *references})
    made = [join.candidate for join in report.ordering.joins]
    support = Counter(label for c in made for label in c.supporters)
    opposition = Counter(label for c in made for label in c.opponents)
    alone = Counter(c.supporters[0] for c in made if len(c.supporters) == 1)
    heaviest = max(reference.weight for reference in references.values()) or 1
    shapes += [
        d.Text(NAMES_LEFT, 32, "Genome", bold=True),
        d.Text(WEIGHT_LEFT, 32, "Weight", bold=True),
        d.Text(COLUMNS[0][1], 14, "Draft", 12, d.GREY, "end"),
        d.Text(COLUMNS[3][1], 14, f"of {len(made):,} joins", 12, d.GREY, "end"),
        *(d.Text(x, 32, title, anchor="end", bold=True) for title, x in COLUMNS),
        d.Curve(d.straight((NAMES_LEFT, 40), (d.FIGURE_WIDTH, 40)), d.SILVER, 1),
    ]
    for label, y in rows.items():
        if label == DRAFT_LEAF:
            name = d.shorten(f"{report.title} (the draft)", 2 * NAMES_WIDTH, 13)
            shapes.append(d.Text(NAMES_LEFT, y + 4, name, colour=d.BLUE, bold=True))
            continue
        reference = references[label]
        bar = max(BAR_WIDTH * reference.weight / heaviest, 1)
        cells = f"{reference.coverage:.1%}", f"{reference.identity:.1%}"
        counts = (f"{counter[label]:,}" for counter in (support, opposition, alone))
        shapes += [
            d.Text(NAMES_LEFT, y + 4, d.shorten(label, NAMES_WIDTH, 13)),
            d.Polygon(d.box(WEIGHT_LEFT, y - 6, bar, 12), d.BLUE, tip=label),
            d.Text(WEIGHT_LEFT + bar + 5, y + 4, f"{reference.weight:.1%}"),
            *(
                d.Text(x, y + 4, cell, anchor="end")
                for cell, (_, x) in zip((*cells, *counts), COLUMNS, strict=True)
            ),
        ]
    return d.Drawing("The tree and the references", d.FIGURE_WIDTH, bottom, shapes)


def _branches(whole: Tree, shown: set[str]) -> tuple[list[d.Shape], dict[str, float], float]:
    """The tree hung from the draft, so that it looks the same however its file was rooted."""
    tree = whole.rooted_at(whole.leaves[DRAFT_LEAF])
    depth = [0.0] * len(tree.nodes)
    for number, node in enumerate(tree.nodes[1:], 1):
        depth[number] = depth[node.parent] + node.length
    # Each node's nearest shown leaf sorts it among its sisters; a node with none is dropped.
    nearest = {n: (round(depth[n], 9), name) for name, n in tree.leaves.items() if name in shown}
    children = tree.children()
    for number in reversed(range(len(children))):
        children[number] = sorted(
            filter(nearest.__contains__, children[number]), key=nearest.__getitem__
        )
        if children[number]:
            nearest[number] = nearest[children[number][0]]
    farthest = max(depth[number] for number in nearest) or 1.0
    x = {number: TREE_LEFT + TREE_WIDTH * depth[number] / farthest for number in nearest}
    y: dict[int, float] = {}
    rows, visited, stack = dict[str, float](), [], [0]
    while stack:
        visited.append(number := stack.pop())
        stack += reversed(children[number])
        if name := tree.nodes[number].name:
            rows[name] = y[number] = TOP + TREE_ROW * len(rows)
    shapes: list[d.Shape] = []
    for number in reversed(visited):
        if below := children[number]:
            y.setdefault(number, (y[below[0]] + y[below[-1]]) / 2)
        for child in below:
            corner = x[number], y[child]
            shapes.append(
                d.Curve(
                    d.straight((x[number], y[number]), corner, (x[child], y[child])), d.INK, 1.4
                )
            )
        if tree.nodes[number].name:
            leader = d.straight((x[number] + 3, y[number]), (NAMES_LEFT - 5, y[number]))
            shapes.append(d.Curve(leader, d.SILVER, 0.8, dashed=True))
    shapes.append(d.Polygon(d.box(TREE_LEFT - 4, TOP - 4, 8, 8), d.BLUE))
    bottom = TOP + TREE_ROW * len(rows) - 6
    shapes += bottom_axis(
        TREE_LEFT, bottom, TREE_WIDTH, farthest, "Tree distance from the draft", most=3
    )
    return shapes, rows, bottom + 42

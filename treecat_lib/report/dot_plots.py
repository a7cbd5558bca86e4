"""Dot plots of the draft against a reference, before and after ordering."""

from collections.abc import Sequence

import numpy as np

from treecat_lib.arrays import Array, equal_pairs, uncovered
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Matches
from treecat_lib.model.scaffolds import Piece, Scaffold
from treecat_lib.report import drawing as d
from treecat_lib.report.content import Report
from treecat_lib.report.drawing import bottom_axis, left_axis, length_unit

PLOT_WIDTH, PLOT_HEIGHT, PLOT_TOP = 425, 340, 50
PLOT_LEFTS = (56, 566)
# The longest matches are drawn, this many in all plots together, which bounds the file's size.
MOST_MATCHES = 60_000
FEWEST_MATCHES_A_PLOT = 300
# A border between sequences is drawn if one of them is this many pixels long.
NARROWEST_BAND = 3
# The strip under a plot marks the uncovered regions that are this many pixels long.
STRIP_HEIGHT = 9
NARROWEST_UNCOVERED = 0.5
KEY = ((635, d.INK, "uncovered"), (745, d.BLUE, "same strand"), (865, d.RED, "opposite strand"))


class DraftAxis:
    """Scaffolds laid end to end. Each row of `pieces` is contig, start, end, strand, offset."""

    def __init__(self, draft: Genome, scaffolds: Sequence[Scaffold]) -> None:
        rows, lengths, offset = [], [], 0
        for scaffold in scaffolds:
            for position, part in scaffold.positioned():
                if isinstance(part, Piece) and part.contig in draft:
                    number, strand = draft.numbers[part.contig], 1 if part.strand == "+" else -1
                    rows.append((number, part.start, part.end, strand, offset + position))
            lengths.append(scaffold.length)
            offset += lengths[-1]
        self.pieces: Array = np.array(sorted(rows), np.int64).reshape(-1, 5)
        self.lengths: Array = np.array(lengths)

    def project(self, blocks: Array) -> tuple[Array, Array]:
        """The parts of blocks that lie on the axis: their targets, and rows of x, y, x, y."""
        of_block, of_piece = equal_pairs(blocks["contig"], self.pieces[:, 0], len(self.pieces))
        blocks, (_, first, last, strand, offset) = blocks.take(of_block), self.pieces[of_piece].T
        span = np.array([np.maximum(blocks["start"], first), np.minimum(blocks["end"], last)])
        y = offset + np.where(strand > 0, span - first, last - span)
        share = (span - blocks["start"]) / (blocks["end"] - blocks["start"])
        along = share * (blocks["target_end"] - blocks["target_start"])
        x = np.where(
            blocks["strand"] > 0, blocks["target_start"] + along, blocks["target_end"] - along
        )
        kept = span[0] < span[1]
        return blocks["target"][kept], np.column_stack((x[0], y[0], x[1], y[1]))[kept]


def draft_axes(report: Report) -> tuple[DraftAxis, DraftAxis]:
    """Before and after ordering."""
    draft = report.draft
    given = [Scaffold(r.name, (Piece(r.name, 0, len(r.bases), "+"),)) for r in draft.records]
    return DraftAxis(draft, given), DraftAxis(draft, report.ordering.scaffolds)


def draw_dot_plots(report: Report, axes: tuple[DraftAxis, DraftAxis]) -> dict[str, d.Drawing]:
    """By the reference's label, the weightiest first."""
    references = sorted(report.graph.references, key=lambda r: (-r.weight, r.label))
    matches = {found.reference: found for found in report.matches}
    most = max(MOST_MATCHES // max(len(references), 1), FEWEST_MATCHES_A_PLOT)
    return {r.label: _draw_pair(matches[r.label], axes, most) for r in references}


def _draw_pair(matches: Matches, axes: tuple[DraftAxis, DraftAxis], most: int) -> d.Drawing:
    blocks = matches.unique
    blocks = blocks.take(np.sort(np.argsort(blocks["start"] - blocks["end"], kind="stable")[:most]))
    projected = [axis.project(blocks) for axis in axes]
    order, turned = _arrange_targets(matches, *projected[1])
    lengths = np.array([target.length for target in matches.targets])
    offsets = np.zeros(len(lengths))
    offsets[order] = np.cumsum(lengths[order]) - lengths[order]
    unit, size = length_unit(lengths.sum())
    bare = _uncovered(matches.blocks, lengths, offsets, turned)
    sorted_here = len(order) > 1 and not any(target.circular for target in matches.targets)
    x_title = f"Reference{', its contigs sorted to fit' if sorted_here else ''} ({unit})"
    shapes: list[d.Shape] = [d.Text(0, 15, d.shorten(matches.reference, 600, 15), 15, bold=True)]
    for number, (left, axis, (targets, rows)) in enumerate(
        zip(PLOT_LEFTS, axes, projected, strict=True)
    ):
        x = np.where(turned[targets, None], lengths[targets, None] - rows[:, ::2], rows[:, ::2])
        rows[:, ::2] = left + (offsets[targets, None] + x) * PLOT_WIDTH / lengths.sum()
        rows[:, 1::2] = PLOT_TOP + PLOT_HEIGHT * (1 - rows[:, 1::2] / axis.lengths.sum())
        shapes += _panel(number, axis, lengths[order], rows)
        bottom = PLOT_TOP + PLOT_HEIGHT + STRIP_HEIGHT
        shapes += (
            d.Polygon(d.box(left + x, bottom - STRIP_HEIGHT + 1, width, STRIP_HEIGHT - 2), d.INK)
            for x, width in bare
        )
        shapes += bottom_axis(left, bottom, PLOT_WIDTH, lengths.sum() / size, x_title)
    for at, colour, meaning in KEY:
        shapes += [
            d.Curve(d.straight((at, 11), (at + 20, 11)), colour, 2.5),
            d.Text(at + 26, 15, meaning, 12, d.GREY),
        ]
    title = f"Dot plots against {matches.reference}"
    return d.Drawing(title, d.FIGURE_WIDTH, PLOT_TOP + PLOT_HEIGHT + STRIP_HEIGHT + 44, shapes)


def _uncovered(
    blocks: Array, lengths: Array, offsets: Array, turned: Array
) -> list[tuple[float, float]]:
    """(x, width) of the reference's regions that no match covers, not even one of a repeat."""
    target, span = blocks["target"], np.array([blocks["target_start"], blocks["target_end"]])
    span = offsets[target] + np.where(turned[target], lengths[target] - span[::-1], span)
    starts, ends = np.array(uncovered(span[0], span[1], lengths.sum())) * PLOT_WIDTH / lengths.sum()
    shown = ends - starts >= NARROWEST_UNCOVERED
    return list(zip(starts[shown].tolist(), (ends - starts)[shown].tolist(), strict=True))


def _arrange_targets(matches: Matches, targets: Array, rows: Array) -> tuple[Array, Array]:
    """Replicons stand by length. A draft's contigs have no order, so they follow the scaffolds."""
    number = len(matches.targets)
    if number == 1 or any(target.circular for target in matches.targets):
        lengths = np.array([target.length for target in matches.targets])
        return np.argsort(-lengths, kind="stable"), np.zeros(number, bool)
    rise = (rows[:, 3] - rows[:, 1]) * np.sign(rows[:, 2] - rows[:, 0])
    place = np.full(number, np.inf)
    for row in np.argsort(abs(rise), kind="stable").tolist():
        place[targets[row]] = rows[row, 1]
    return np.argsort(place, kind="stable"), np.bincount(targets, rise, number) < 0


def _panel(number: int, axis: DraftAxis, target_lengths: Array, rows: Array) -> list[d.Shape]:
    left, bottom = PLOT_LEFTS[number], PLOT_TOP + PLOT_HEIGHT
    title, content = (("Before ordering", "Contigs as given"), ("After ordering", "Scaffolds"))[
        number
    ]
    borders: list[tuple[float, ...]] = [
        (left, bottom - y, left + PLOT_WIDTH, bottom - y)
        for y in _borders(axis.lengths, PLOT_HEIGHT)
    ]
    borders += [
        (left + x, PLOT_TOP, left + x, bottom) for x in _borders(target_lengths, PLOT_WIDTH)
    ]
    same = (rows[:, 2] - rows[:, 0]) * (rows[:, 3] - rows[:, 1]) < 0
    frame = d.box(left, PLOT_TOP, PLOT_WIDTH, PLOT_HEIGHT)
    unit, size = length_unit(axis.lengths.sum())
    return [
        d.Text(left, PLOT_TOP - 8, title, 14),
        d.Polygon(frame, d.WHITE, d.GREY, link=f"plot {number}"),
        d.Lines(np.array(borders), d.MIST, 0.8),
        d.Lines(rows[same], d.BLUE, 2),
        d.Lines(rows[~same], d.RED, 2),
        *left_axis(left, bottom, PLOT_HEIGHT, axis.lengths.sum() / size, f"{content} ({unit})"),
    ]


def _borders(lengths: Array, pixels: float) -> list[float]:
    bands = lengths * pixels / lengths.sum()
    wide = np.maximum(bands[:-1], bands[1:]) >= NARROWEST_BAND
    return [at for at in np.cumsum(bands)[:-1][wide].tolist() if 1 < at < pixels - 1]

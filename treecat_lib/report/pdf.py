"""The report as PDF and PNGs, which Galaxy can show."""

import re
from collections.abc import Iterable, Iterator, Sequence

from treecat_lib.report import drawing as d
from treecat_lib.report.content import (
    CAPTIONS,
    Report,
    Table,
    chimera_table,
    circles,
    contradicted_table,
    doubtful_table,
    findings,
    headline,
    key_figures,
    provenance,
    scaffold_table,
    unmatched_table,
    unplaced_table,
)
from treecat_lib.report.figures import Figures
from treecat_lib.report.rendering import format_pdf, format_png

# With the margins, this gives the shape of A4.
PAGE_HEIGHT = 1447
SPACING = 11
TEXT_SIZE, LINE = 15, 22
CELL_SIZE, TABLE_ROW = 13, 23
MOST_ROWS = 40
LONGEST_FILE_LABEL = 80
PICTURE_NAME = re.compile(r"(summary|layout|references|dotplot_\d+_[\w-]+)\.png")


def format_document(report: Report, figures: Figures) -> bytes:
    return format_pdf(report.title, _pages(_blocks(report, figures)))


def picture_files(report: Report, figures: Figures) -> dict[str, bytes]:
    """By file name. The dot plots are numbered from the weightiest reference."""
    drawings = {
        "summary": _stack(_answer(report, figures)),
        "layout": figures.layout,
        "references": figures.tree,
    }
    digits = len(str(len(figures.dot_plots)))
    for number, (label, plot) in enumerate(figures.dot_plots.items(), 1):
        plain = re.sub(r"[^\w-]+", "_", label, flags=re.ASCII)[:LONGEST_FILE_LABEL]
        drawings[f"dotplot_{number:0{digits}}_{plain}"] = plot
    return {f"{name}.png": format_png(drawing) for name, drawing in drawings.items() if drawing}


def _blocks(report: Report, figures: Figures) -> Iterator[Sequence[d.Drawing]]:
    """Each block stays together on one page."""
    yield _answer(report, figures)
    yield _section("Scaffolds", "", _table(scaffold_table(report)))
    yield _section("References", "references", figures.tree)
    for number, plot in enumerate(figures.dot_plots.values()):
        yield [plot] if number else _section("Dot plots", "plots", plot)
    yield _section("Layout graph", "layout", figures.layout)
    yield _section("Doubtful joins", "joins", _table(doubtful_table(report)))
    yield _section("Where reads disagree", "contradicted", _table(contradicted_table(report)))
    yield _section("Possible chimeras", "chimeras", _table(chimera_table(report)))
    yield _section("Regions that no reference has", "unmatched", _table(unmatched_table(report)))
    yield _section("Unplaced contigs", "", _table(unplaced_table(report)))


def _pages(blocks: Iterable[Sequence[d.Drawing]]) -> Iterator[d.Drawing]:
    """A block that is taller than A4 gets a page of its own size."""
    pages: list[list[d.Drawing]] = [[]]
    for block in map(_stack, filter(None, blocks)):
        if (
            pages[-1]
            and sum(b.height + 2 * SPACING for b in pages[-1]) + block.height > PAGE_HEIGHT
        ):
            pages.append([])
        pages[-1].append(block)
    for page in (_stack(blocks, 2 * SPACING) for blocks in pages):
        yield page._replace(height=max(page.height, PAGE_HEIGHT))


def _stack(drawings: Sequence[d.Drawing], spacing: float = SPACING) -> d.Drawing:
    shapes, y = [], 0.0
    for drawing in drawings:
        shapes += [d.lowered(shape, y) for shape in drawing.shapes]
        y += drawing.height + spacing
    return d.Drawing("", max(drawing.width for drawing in drawings), y - spacing, shapes)


def _answer(report: Report, figures: Figures) -> list[d.Drawing]:
    parts = [
        _paragraph(f"Draft: {report.title}", 18, d.BLUE, bold=True),
        _paragraph(headline(report), 30, bold=True),
        _paragraph(provenance(report), colour=d.GREY),
        *map(_paragraph, circles(report)),
        _tiles(key_figures(report)),
    ]
    if found := findings(report):
        parts.append(_paragraph("Deserves a look", 17, bold=True))
        parts += [_paragraph(f"• {lead}: {detail}") for lead, detail, _ in found]
    return [*parts, figures.scaffolds] if figures.scaffolds else parts


def _section(title: str, caption: str, body: d.Drawing | None) -> list[d.Drawing]:
    if body is None:
        return []
    explained = [_paragraph(CAPTIONS[caption], 14, d.GREY)] if caption else []
    return [_paragraph(title, 22, bold=True), *explained, body]


def _paragraph(
    text: str, size: float = TEXT_SIZE, colour: str = d.INK, bold: bool = False
) -> d.Drawing:
    room = d.FIGURE_WIDTH * (0.88 if bold else 1)
    lines: list[str] = []
    for word in text.split():
        if lines and d.text_width(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(d.shorten(word, room, size))
    step = size * LINE / TEXT_SIZE
    shapes = [
        d.Text(0, size * 0.8 + n * step, line, size, colour, bold=bold)
        for n, line in enumerate(lines)
    ]
    return d.Drawing("", d.FIGURE_WIDTH, size + (len(lines) - 1) * step, shapes)


def _tiles(figures: Sequence[tuple[str, str]]) -> d.Drawing:
    step = (d.FIGURE_WIDTH + 12) / len(figures)
    shapes: list[d.Shape] = []
    for number, (value, meaning) in enumerate(figures):
        x = number * step
        shapes += [
            d.Polygon(d.box(x, 6, step - 12, 68), d.MIST),
            d.Text(x + 14, 37, value, 21, bold=True),
            d.Text(x + 14, 60, meaning, 14, d.GREY),
        ]
    return d.Drawing("", d.FIGURE_WIDTH, 84, shapes)


def _table(table: Table) -> d.Drawing | None:
    if not table.rows:
        return None
    shapes: list[d.Shape] = [d.Polygon(d.box(0, 0, d.FIGURE_WIDTH, TABLE_ROW), d.MIST)]
    y = 0
    for cells in ([column.title for column in table.columns], *table.rows[:MOST_ROWS]):
        x = 0
        for cell, (_, width, numeric) in zip(cells, table.columns, strict=True):
            text = d.shorten(cell, width - 12, CELL_SIZE) if y else cell
            shape = d.Text(x + 12, y + 16, text, CELL_SIZE, bold=not y)
            shapes.append(shape._replace(x=x + width - 6, anchor="end") if numeric else shape)
            x += width
        y += TABLE_ROW
        shapes.append(d.Curve(d.straight((0, y), (d.FIGURE_WIDTH, y)), d.MIST, 1))
    if (rest := len(table.rows) - MOST_ROWS) > 0:
        y += TABLE_ROW
        note = f"The HTML report has {rest:,} more."
        shapes.append(d.Text(12, y - 6, note, CELL_SIZE, d.GREY))
    return d.Drawing("", d.FIGURE_WIDTH, y + 6, shapes)

"""Drawings as SVG, and through matplotlib as PNG and PDF."""

import io
import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from treecat_lib.report.drawing import Curve, Drawing, Lines, Point, Polygon, Shape, Text

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.figure import Figure

# Lines are written in whole parts of a pixel, which halves the size of a dot plot.
_LINE_GRID = 2

MARGIN = 40
# A drawing of the usual width, with its margins, is as wide as an A4 page.
POINTS_PER_UNIT = 595.28 / 1080
PIXELS_PER_UNIT = 2
MOST_PIXELS = 50_000_000
# PDF readers refuse a larger page.
LONGEST_PAGE_POINTS = 14_400

_ALIGNMENTS: dict[str, Any] = {"start": "left", "middle": "center", "end": "right"}

_SOFTWARE = "treecat"
_PNG_HEADER_BYTES = 256


def format_svg(drawing: Drawing) -> str:
    width, height = f"{drawing.width:.0f}", f"{drawing.height:.0f}"
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" role="img" aria-label="{escape(drawing.title)}" '
            'font-family="Helvetica,Arial,sans-serif" stroke-linejoin="round">',
            f'<rect width="{width}" height="{height}" fill="#fff"/>',
            *map(_element, drawing.shapes),
            "</svg>\n",
        ]
    )


def _element(shape: Shape) -> str:
    if isinstance(shape, Text):
        return _text(shape)
    if isinstance(shape, Lines):
        return _lines(shape)
    if isinstance(shape, Polygon):
        look = f'd="M{_points(shape.points)}Z" fill="{shape.fill}"'
        look += f' stroke="{shape.outline}"' if shape.outline != "none" else ""
    else:
        look = _curve(shape)
    if shape.link:
        look += f' data-link="{escape(shape.link)}"'
    return (
        f"<path {look}><title>{escape(shape.tip)}</title></path>"
        if shape.tip
        else f"<path {look}/>"
    )


def _points(points: Sequence[Point]) -> str:
    return " ".join(f"{x:.1f} {y:.1f}" for x, y in points)


def _curve(curve: Curve) -> str:
    return (
        f'd="M{_points(curve.points[:1])}C{_points(curve.points[1:])}" fill="none" '
        f'stroke="{curve.colour}" stroke-width="{curve.width:.1f}"'
        + (' stroke-dasharray="5 3"' if curve.dashed else "")
        + (f' opacity="{curve.opacity:.2f}"' if curve.opacity < 1 else "")
    )


def _lines(lines: Lines) -> str:
    rows = np.rint(lines.rows * _LINE_GRID).astype(np.int64).reshape(-1, 4)
    rows[:, 2:] -= rows[:, :2]
    path = ("M%d %dl%d %d" * len(rows)) % tuple(rows.ravel().tolist())
    return (
        f'<path transform="scale({1 / _LINE_GRID})" d="{path}" fill="none" stroke="{lines.colour}" '
        f'stroke-width="{lines.width * _LINE_GRID:g}" stroke-linecap="round" '
        'pointer-events="none"/>'
    )


def _text(text: Text) -> str:
    look = f'x="{text.x:.1f}" y="{text.y:.1f}" font-size="{text.size:g}" fill="{text.colour}"'
    look += f' text-anchor="{text.anchor}"' if text.anchor != "start" else ""
    look += ' font-weight="bold"' if text.bold else ""
    look += f' transform="rotate(-90 {text.x:.1f} {text.y:.1f})"' if text.upright else ""
    return f"<text {look}>{escape(text.text)}</text>"


def format_png(drawing: Drawing) -> bytes:
    file = io.BytesIO()
    with _plain_matplotlib():
        figure = _figure(drawing)
        width, height = figure.get_size_inches()
        dpi = min(PIXELS_PER_UNIT * 72 / POINTS_PER_UNIT, math.sqrt(MOST_PIXELS / width / height))
        figure.savefig(file, format="png", dpi=dpi, metadata={"Software": _SOFTWARE})
    return file.getvalue()


def is_own_png(path: Path) -> bool:
    """Whether `format_png` made this file."""
    try:
        with path.open("rb") as file:
            return b"tEXtSoftware\0" + _SOFTWARE.encode() in file.read(_PNG_HEADER_BYTES)
    except OSError:
        return False


def format_pdf(title: str, pages: Iterable[Drawing]) -> bytes:
    from matplotlib.backends.backend_pdf import PdfPages

    file = io.BytesIO()
    metadata = {"Title": title, "Creator": "treecat", "CreationDate": None}
    with _plain_matplotlib(), PdfPages(file, metadata=metadata) as document:
        for page in pages:
            document.savefig(_figure(page))
    return file.getvalue()


@contextmanager
def _plain_matplotlib() -> Iterator[None]:
    """Without the user's own settings, and with text that is text, even between dollar signs."""
    from matplotlib import style

    settings = {"pdf.fonttype": 42, "text.parse_math": False, "path.snap": False}
    with style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _figure(drawing: Drawing) -> "Figure":
    from matplotlib.figure import Figure
    from matplotlib.transforms import Affine2D

    width, height = drawing.width + 2 * MARGIN, drawing.height + 2 * MARGIN
    scale = min(POINTS_PER_UNIT, LONGEST_PAGE_POINTS / max(width, height))
    figure = Figure((width * scale / 72, height * scale / 72))
    place = Affine2D().translate(MARGIN, MARGIN - height).scale(1 / width, -1 / height)
    common = {"transform": place + figure.transFigure, "zorder": 1}
    for shape in drawing.shapes:
        figure.add_artist(_artist(shape, scale, common))
    return figure


def _artist(shape: Shape, scale: float, common: dict[str, Any]) -> "Artist":
    from matplotlib import patches, text
    from matplotlib.path import Path

    if isinstance(shape, Text):
        return text.Text(
            shape.x,
            shape.y,
            shape.text,
            color=shape.colour,
            fontsize=shape.size * scale,
            fontweight="bold" if shape.bold else "normal",
            horizontalalignment=_ALIGNMENTS[shape.anchor],
            rotation=90 if shape.upright else 0,
            rotation_mode="anchor",
            **common,
        )
    if isinstance(shape, Polygon):
        return patches.Polygon(
            shape.points, facecolor=shape.fill, edgecolor=shape.outline, linewidth=scale, **common
        )
    look = {"fill": False, "edgecolor": shape.colour, "linewidth": shape.width * scale} | common
    if isinstance(shape, Lines):
        ends = shape.rows.reshape(-1, 2)
        path = Path(ends, [Path.MOVETO, Path.LINETO] * (len(ends) // 2))
        return patches.PathPatch(path, capstyle="round", **look)
    path = Path(shape.points, [Path.MOVETO] + [Path.CURVE4] * (len(shape.points) - 1))
    dashes = (0, (5 / shape.width, 3 / shape.width)) if shape.dashed else "solid"
    return patches.PathPatch(path, linestyle=dashes, alpha=shape.opacity, joinstyle="round", **look)

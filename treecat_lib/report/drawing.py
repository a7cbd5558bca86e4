"""A figure as plain shapes, so that it is drawn once for SVG, PNG and PDF alike.

Units are pixels of the SVG. The origin is the top left, and later shapes cover earlier ones.
"""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from treecat_lib.arrays import Array

Point = tuple[float, float]
Anchor = Literal["start", "middle", "end"]

FIGURE_WIDTH = 1000
# Okabe and Ito's colours, which colour-blind readers can tell apart, and neutral ones.
BLUE, SKY, ORANGE, RED = "#0072b2", "#56b4e9", "#e69f00", "#d55e00"
GREEN, PURPLE = "#009e73", "#cc79a7"
INK, GREY, SILVER, MIST, WHITE = "#1d2733", "#5b6775", "#b4bcc6", "#e4e8ec", "#ffffff"
PALE_BLUE = "#cfe6f5"
# A letter's width in DejaVu Sans, the widest font that a figure meets, as a share of its size.
_NARROW, _USUAL, _CAPITAL, _WIDE = 0.36, 0.62, 0.72, 1.0

MOST_STEPS = 6


class Polygon(NamedTuple):
    points: Sequence[Point]
    fill: str
    outline: str = "none"
    # What the pointer shows there, and what a click in the HTML report chooses.
    tip: str = ""
    link: str = ""


class Curve(NamedTuple):
    """Cubic Bezier pieces: a first point, then three for each piece."""

    points: Sequence[Point]
    colour: str
    width: float
    dashed: bool = False
    opacity: float = 1.0
    tip: str = ""
    link: str = ""


class Lines(NamedTuple):
    """Many straight lines, each a row of x, y, x, y."""

    rows: Array
    colour: str
    width: float = 1.0


class Text(NamedTuple):
    """`y` is the baseline. Upright text reads from the bottom to the top."""

    x: float
    y: float
    text: str
    size: float = 13
    colour: str = INK
    anchor: Anchor = "start"
    bold: bool = False
    upright: bool = False


Shape = Polygon | Curve | Lines | Text


class Drawing(NamedTuple):
    title: str
    width: float
    height: float
    shapes: Sequence[Shape]


def box(x: float, y: float, width: float, height: float) -> list[Point]:
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def straight(first: Point, *corners: Point) -> list[Point]:
    """A curve's points for straight lines through the corners."""
    points = [first]
    for corner in corners:
        points += [points[-1], corner, corner]
    return points


def lowered(shape: Shape, by: float) -> Shape:
    if isinstance(shape, Text):
        return shape._replace(y=shape.y + by)
    if isinstance(shape, Lines):
        return shape._replace(rows=shape.rows.reshape(-1, 4) + np.array([0, by, 0, by]))
    return shape._replace(points=[(x, y + by) for x, y in shape.points])


def text_width(text: str, size: float) -> float:
    """An estimate that needs no font."""
    return size * sum(map(_letter_width, text))


def shorten(text: str, width: float, size: float) -> str:
    """Cut out the middle, since names tend to differ at their ends."""
    if text_width(text, size) <= width:
        return text
    for kept in range(min(len(text), int(width / size / _NARROW)), 1, -1):
        cut = f"{text[: kept // 3]}…{text[kept // 3 - kept :]}"
        if text_width(cut, size) <= width:
            return cut
    return "…"


def legend(entries: Sequence[tuple[Polygon | Curve, str]], y: float) -> tuple[list[Shape], float]:
    """Samples with their meanings, and the `y` below them. Each sample lies within 24 by ±6."""
    shapes: list[Shape] = []
    x, size = 0.0, 12
    for sample, meaning in entries:
        width = 30 + text_width(meaning, size)
        if x + width > FIGURE_WIDTH:
            x, y = 0, y + 20
        shapes.append(sample._replace(points=[(x + 1 + a, y + 8 + b) for a, b in sample.points]))
        shapes.append(Text(x + 31, y + 12, meaning, size, GREY))
        x += width + 14
    return shapes, y + 20


def _letter_width(letter: str) -> float:
    if letter in " .,:;|'()fijlrtI-":
        return _NARROW
    if letter in "mwMW%@…" or letter > "\u2000":
        return _WIDE
    return _CAPITAL if letter.isupper() else _USUAL


def ticks(highest: float, most: int = MOST_STEPS) -> list[float]:
    """From 0 up to `highest`, in steps of 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(highest / most))
    step = next(power * times for times in (1, 2, 5, 10) if highest / (power * times) <= most)
    return [number * step for number in range(int(highest / step + 1e-9) + 1)]


def length_unit(length: float) -> tuple[str, int]:
    return ("Mb", 10**6) if length >= 10**6 else ("kb", 10**3)


def bottom_axis(
    x: float, y: float, width: float, highest: float, title: str, most: int = MOST_STEPS
) -> list[Shape]:
    shapes: list[Shape] = [Curve(straight((x, y), (x + width, y)), GREY, 1)]
    for value in ticks(highest, most):
        at = x + width * value / highest
        shapes.append(Curve(straight((at, y), (at, y + 4)), GREY, 1))
        shapes.append(Text(at, y + 17, f"{value:g}", 12, GREY, "middle"))
    return [*shapes, Text(x + width / 2, y + 35, title, anchor="middle")]


def left_axis(x: float, y: float, height: float, highest: float, title: str) -> list[Shape]:
    """It rises from `y`."""
    shapes: list[Shape] = []
    for value in ticks(highest):
        at = y - height * value / highest
        shapes.append(Curve(straight((x - 4, at), (x, at)), GREY, 1))
        shapes.append(Text(x - 7, at + 4, f"{value:g}", 12, GREY, "end"))
    return [*shapes, Text(x - 38, y - height / 2, title, anchor="middle", upright=True)]

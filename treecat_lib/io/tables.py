"""Tab-separated tables: read as a spreadsheet may have saved them, written so text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

_WHOLE_NUMBER = re.compile(r"(\d{1,12}|\d{1,3}(?:[,' \xa0\u202f]\d{3}){1,3})(?:[.,]0{1,2})?")
_SEPARATOR_HINT = re.compile(r"sep=.", re.IGNORECASE)

Cell = str | int | float | None

# A spreadsheet runs a cell that begins with one of these, unless an apostrophe comes first.
_FORMULA_STARTS = ("=", "+", "-", "@")


def split_rows(text: str, columns: int) -> Iterator[tuple[int, list[str]]]:
    """The number and cells of each line that has any. A whole row has at least `columns`."""
    for number, line in enumerate(text.split("\n"), 1):
        cells = [cell.strip() for cell in _cells(line, columns)]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not _SEPARATOR_HINT.fullmatch(line.strip()):
            yield number, cells


def split_named_rows(text: str, headings: Sequence[str]) -> Iterator[tuple[int, list[str]]]:
    """As `split_rows`, for cells that may hold blanks or be empty.

    The separator is that of the first line with one of the `headings` as a cell.
    """
    lines = text.split("\n")

    def cells_of(line: str, separator: str) -> list[str]:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            return [line]
        return [cell.strip() for cell in cells]

    separators = (
        separator
        for line in lines
        for separator in "\t;, "
        if any(cell.lower().lstrip("# ") in headings for cell in cells_of(line, separator))
    )
    separator = next(separators, "\t")
    for number, line in enumerate(lines, 1):
        if any(cells := cells_of(line, separator)):
            yield number, cells


def whole_number(cell: str) -> int:
    """Also `12,345` and `12345.0`. Raises ValueError for anything else."""
    found = _WHOLE_NUMBER.fullmatch(cell)
    if not found:
        raise ValueError(f'"{cell[:30]}" is not a whole number')
    return int(re.sub(r"\D", "", found[1]))


def _cells(line: str, columns: int) -> list[str]:
    cells = line.split("\t")
    if len(cells) >= columns:
        return _unquoted(cells) if '"' in line else cells
    if len(cells) == 1:
        for separator in ";,":
            try:
                cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            except csv.Error:
                continue
            # In a row of blank-separated cells, the commas belong to the cells.
            if len(cells) >= columns and (cells[0][:1] == "#" or len(cells[0].split()) < columns):
                return cells
    line = _unquoted([line.strip()])[0]
    return [line] if line.startswith("#") else line.split()


def _unquoted(cells: list[str]) -> list[str]:
    """Quotes may be part of a name. A spreadsheet adds them to all text, or where it must."""
    always = cells[0].startswith('"') and any(cell.startswith('"') for cell in cells[1:])
    return [
        cell[1:-1].replace('""', '"')
        if re.fullmatch(r'"([^"]|"")*"', cell) and (always or re.search(r'[",;# ]', cell[1:-1]))
        else cell
        for cell in cells
    ]


def format_table(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_as_text(cell) for cell in row] for row in rows)
    return text.getvalue()


def cell_text(cell: str) -> str:
    """What a cell held before `format_table` shielded it from spreadsheets."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS) else cell


def _as_text(cell: Cell) -> Cell:
    if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) and cell not in ("+", "-"):
        return f"'{cell}"
    return cell

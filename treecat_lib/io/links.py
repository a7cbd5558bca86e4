"""The table of links by mate pairs, fosmids or long reads, which a spreadsheet may have saved."""

import logging
import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from treecat_lib.errors import InputError
from treecat_lib.io.tables import cell_text, format_table, split_rows, whole_number
from treecat_lib.io.text import read_text
from treecat_lib.model.ends import End, Join
from treecat_lib.model.graph import ReadLink
from treecat_lib.wording import some_of

log = logging.getLogger(__name__)

_NEEDED = ("contig_a", "end_a", "contig_b", "end_b")
_OPTIONAL = ("pairs", "gap", "score")
_NO_VALUE = ("", "na", "n/a", "-", "?")
# Three digits after the mark could as well be thousands.
_DECIMALS = re.compile(r"(?<=\d)[.,](\d{1,2}|\d{4,})$")
_EXPONENT = re.compile(r"-?\d(?:[.,]\d+)?[eE]\+?0?\d")


def read_links(path: Path, contigs: Collection[str]) -> list[ReadLink]:
    """One link for each pair of ends: the rows' pairs are summed, and their median gap taken."""
    rows: dict[Join, list[ReadLink]] = defaultdict(list)
    for number, row in _rows(path):
        try:
            link = _link(row, contigs)
        except ValueError as error:
            raise InputError(path, f"line {number}: {error}", "correct the row") from None
        # Only a long read can show that a contig is a circle.
        one, other = link.join
        if link.pairs and one != other and (one.contig != other.contig or link.score is not None):
            rows[link.join].append(link)
    return [
        ReadLink(join, sum(link.pairs for link in links), _median_gap(links), _best_score(links))
        for join, links in sorted(rows.items())
    ]


def format_links(links: Iterable[ReadLink]) -> str:
    rows = (
        (*join.a, *join.b, *("" if v is None else v for v in values)) for join, *values in links
    )
    return format_table((*_NEEDED, *_OPTIONAL), rows)


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """What stands above the header, such as a title, is passed over."""
    columns: list[str] = []
    missing = list(_NEEDED)
    for number, cells in split_rows(read_text(path), len(_NEEDED)):
        names = [re.sub(r"[\s-]+", "_", cell.lower().lstrip("# ")) for cell in cells]
        lacking = [name for name in _NEEDED if name not in names]
        missing = min(missing, lacking, key=len)
        if not lacking:
            columns = names
            if twice := [name for name in (*_NEEDED, *_OPTIONAL) if names.count(name) > 1]:
                raise InputError(path, f'two columns are named "{twice[0]}"', "keep one")
            if unknown := [name for name in names if name not in ("", *_NEEDED, *_OPTIONAL)]:
                log.warning("%s: passing over the columns %s.", path, some_of(unknown))
        elif columns and not (cells[0].startswith("#") and len(cells) < len(_NEEDED)):
            yield number, dict(zip(columns, map(cell_text, cells), strict=False))
    if not columns:
        fault = f'no column "{missing[0]}"' if len(missing) < len(_NEEDED) else "no header"
        raise InputError(
            path,
            f"the table of links has {fault}",
            f"name the columns {', '.join(_NEEDED)}, and if you like pairs and gap",
        )


def _link(row: dict[str, str], contigs: Collection[str]) -> ReadLink:
    ends = []
    for side in "ab":
        name, end = row.get(f"contig_{side}", ""), row.get(f"end_{side}", "")
        if name not in contigs:
            raise ValueError(f'the draft has no contig "{name}"')
        if end.upper() not in ("L", "R", "LEFT", "RIGHT"):
            raise ValueError(f'the end "{end}" is neither L nor R')
        ends.append(End(name, "L" if end[0].upper() == "L" else "R"))
    pairs, gap = (_in_digits(row.get(column, "")) for column in ("pairs", "gap"))
    score = row.get("score", "")
    return ReadLink(
        Join.between(*ends),
        whole_number(pairs) if pairs else 1,
        None if gap.lower() in _NO_VALUE else _bases(gap),
        None if score.lower() in _NO_VALUE else _score(score),
    )


def _score(cell: str) -> float:
    try:
        score = float(cell.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        score = math.nan
    if not math.isfinite(score):
        raise ValueError(f'the score "{cell}" is no number')
    return score


def _best_score(links: list[ReadLink]) -> float | None:
    return max((link.score for link in links if link.score is not None), default=None)


def _in_digits(cell: str) -> str:
    return f"{float(cell.replace(',', '.')):.0f}" if _EXPONENT.fullmatch(cell) else cell


def _bases(cell: str) -> int:
    size = whole_number(_DECIMALS.sub("", cell.lstrip("-\N{MINUS SIGN}")))
    return -size if cell[0] in "-\N{MINUS SIGN}" else size


def _median_gap(links: list[ReadLink]) -> int | None:
    sized = sorted((link.gap, link.pairs) for link in links if link.gap is not None)
    remaining = sum(pairs for _, pairs in sized) / 2
    for gap, pairs in sized:
        if (remaining := remaining - pairs) <= 0:
            return gap
    return None

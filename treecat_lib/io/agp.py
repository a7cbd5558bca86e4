"""AGP 2.1."""

import logging
import re
from collections.abc import Container, Sequence
from pathlib import Path

from treecat_lib.errors import InputError
from treecat_lib.io.tables import split_rows, whole_number
from treecat_lib.io.text import read_text
from treecat_lib.model.ends import Strand
from treecat_lib.model.evidence import LaidOut
from treecat_lib.model.scaffolds import LINKAGE_TERMS, UNKNOWN_GAP_LENGTH, Piece, Scaffold, Spacer
from treecat_lib.wording import some_of

log = logging.getLogger(__name__)

# Longer than any centromere: such a size is a slip of the hand, and would fill the memory.
LONGEST_SPACER = 100_000_000

# The format has no field for topology, so a comment at the top carries it.
_CIRCULAR = "# circular: "
_COLUMN_NAMES = (
    *("object", "object_beg", "object_end", "part_number", "component_type"),
    *("component_id", "component_beg", "component_end", "orientation"),
)
_COLUMNS = len(_COLUMN_NAMES)
_COMPONENT_TYPES = frozenset("ADFGOPW")
# The specification has components of unknown or irrelevant orientation read as forward.
_STRANDS: dict[str, Strand] = {"+": "+", "?": "+", "0": "+", "na": "+"}
_STRANDS |= dict.fromkeys("-\N{MINUS SIGN}\N{EN DASH}", "-")
_GAP_TYPES = (
    *("scaffold", "contig", "centromere", "short_arm", "heterochromatin", "telomere", "repeat"),
    "contamination",
)
_OLD_GAP_TYPES = ("fragment", "clone")


def format_agp(scaffolds: Sequence[Scaffold]) -> str:
    lines = ["##agp-version\t2.1"]
    lines += [_CIRCULAR + scaffold.name for scaffold in scaffolds if scaffold.circular]
    for scaffold in scaffolds:
        for number, (position, part) in enumerate(scaffold.positioned(), 1):
            place = f"{scaffold.name}\t{position + 1}\t{position + part.length}\t{number}"
            if isinstance(part, Piece):
                lines.append(
                    f"{place}\tW\t{part.contig}\t{part.start + 1}\t{part.end}\t{part.strand}"
                )
            else:
                evidence = f"yes\t{';'.join(part.linkage)}" if part.linkage else "no\tna"
                kind = "N" if part.estimated else "U"
                lines.append(f"{place}\t{kind}\t{part.length}\t{part.gap_type}\t{evidence}")
    return "\n".join(lines) + "\n"


def read_agp(path: Path, contigs: Container[str] = ()) -> list[Scaffold]:
    """Rows count in the order in which they stand, so an editor need not renumber them.

    Quotes round a name count as a spreadsheet's, unless one of `contigs` has them too.
    """
    parts: dict[str, list[Piece | Spacer]] = {}
    numbers: dict[str, list[int]] = {}
    circular = set()
    for number, cells in split_rows(read_text(path), _COLUMNS):
        name = cells[0]
        if marked := re.fullmatch(r"#\s*circular:\s*(.+)", " ".join(cells)):
            circular.add(marked[1])
        if name.startswith("#") or (not parts and _is_heading(cells)):
            continue
        try:
            part = _part(cells)
        except ValueError as error:
            raise InputError(
                path, f"line {number} is not an AGP row ({error})", "correct it"
            ) from None
        if isinstance(part, Piece) and part.contig not in contigs:
            quoted = '"' + part.contig.replace('"', '""') + '"'
            part = part._replace(contig=quoted) if quoted in contigs else part
        if name in parts and name != next(reversed(parts)):
            raise InputError(
                path,
                f'line {number} belongs to "{name}", but stands apart from its other rows',
                "keep each object's rows together and in order, or change the first column",
            )
        parts.setdefault(name, []).append(part)
        if cells[3].isdecimal():
            numbers.setdefault(name, []).append(int(cells[3][:12]))
    if not parts:
        raise InputError(path, "there are no AGP rows", "give the scaffolds.agp of a run")
    if moved := [name for name, found in numbers.items() if found != sorted(found)]:
        log.warning(
            "%s: the rows of %s count in the order in which they stand, not by their numbers.",
            *(path, some_of(moved)),
        )
    return [Scaffold(name, tuple(rows), name in circular) for name, rows in parts.items()]


def _is_heading(cells: list[str]) -> bool:
    return len(cells) >= _COLUMNS and len(cells[4]) > 1 and not re.search(r"\d", cells[1])


def _part(cells: list[str]) -> Piece | Spacer:
    # Version 1.1 has no ninth column for gaps.
    kind = cells[4].upper() if len(cells) >= _COLUMNS - 1 else ""
    if not kind or (kind in _COMPONENT_TYPES and len(cells) < _COLUMNS):
        last = ", ".join(_COLUMN_NAMES[len(cells) :])
        raise ValueError(f"it needs nine tab-separated columns, and ends before {last}")
    if len(cells[0].split()) != 1 or not cells[0].isprintable():
        raise ValueError("column 1 needs a name of one word")
    if kind in ("N", "U"):
        return _spacer(kind, cells)
    if kind not in _COMPONENT_TYPES:
        raise ValueError("column 5 is W for a contig, and N or U for a gap")
    start, end = whole_number(cells[6]), whole_number(cells[7])
    if not 1 <= start <= end:
        raise ValueError("columns 7 and 8 count from 1, and the smaller comes first")
    # A spreadsheet needs an apostrophe before a sign.
    strand = _STRANDS.get(cells[8].lstrip("'").lower())
    if strand is None:
        raise ValueError("column 9 is + or -")
    return Piece(cells[5], start - 1, end, strand)


def _spacer(kind: str, cells: list[str]) -> Spacer:
    length, gap_type, linked = whole_number(cells[5]), cells[6].lower(), cells[7].lower()
    if not 1 <= length <= LONGEST_SPACER:
        raise ValueError(f"a gap has 1 to {LONGEST_SPACER:,} bases")
    if linked not in ("yes", "no"):
        raise ValueError("column 8 of a gap is yes or no")
    if gap_type in _OLD_GAP_TYPES:
        gap_type = "scaffold" if linked == "yes" else "contig"
    if gap_type not in _GAP_TYPES:
        raise ValueError(f"column 7 of a gap is one of {', '.join(_GAP_TYPES)}")
    if linked == "no":
        return Spacer(length, kind == "N", (), "contig" if gap_type == "scaffold" else gap_type)
    terms = re.findall(r"[^;\s]+", ";".join(cells[8:9]).lower())
    linkage = tuple(dict.fromkeys(term for term in terms if term != "na")) or ("unspecified",)
    if not set(linkage) <= set(LINKAGE_TERMS):
        raise ValueError(f"column 9 of a gap has terms from {', '.join(LINKAGE_TERMS)}")
    return Spacer(length, kind == "N", linkage, gap_type)


def format_reference_layout(layout: Sequence[Sequence[LaidOut]]) -> str:
    scaffolds = []
    for number, contigs in enumerate(layout, 1):
        parts: list[Piece | Spacer] = []
        for name, length, strand, gap in contigs:
            if parts:
                parts.append(Spacer(gap or UNKNOWN_GAP_LENGTH, gap is not None, ("align_genus",)))
            parts.append(Piece(name, 0, length, strand))
        scaffolds.append(Scaffold(f"reference_scaffold_{number}", tuple(parts)))
    return format_agp(scaffolds)

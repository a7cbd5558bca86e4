"""The tables of joins, contigs and candidates, and summary.json."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import NamedTuple

from treecat_lib.errors import InputError
from treecat_lib.io.schema import FORMAT_VERSIONS, check_version, from_plain, to_plain
from treecat_lib.io.tables import Cell, cell_text, format_table, split_rows
from treecat_lib.io.text import read_text
from treecat_lib.model.ends import End, Join, Oriented
from treecat_lib.model.graph import AdjacencyGraph
from treecat_lib.model.scaffolds import Ordering, Summary
from treecat_lib.version import VERSION

_NEEDED = ("contig_a", "end_a", "contig_b", "end_b", "probability", "alternative")

CANDIDATE_COLUMNS = (
    *("contig_a", "end_a", "rank", "contig_b", "end_b"),
    *("chosen", "probability", "weight", "references_for", "recurrence"),
)
# PGA's extended form: the best connection and three more.
MOST_CANDIDATES = 4
# A cell names this many references. The graph and the report have all.
MOST_LABELS = 10

_FORMAT = "treecat-summary"


@dataclass(frozen=True)
class JoinRow:
    """A row of joins.tsv."""

    contig_a: str
    end_a: str
    contig_b: str
    end_b: str
    probability: float | None
    weight: float
    scaffold: str
    gap: int | None
    gap_kind: str
    gap_basis: str
    references_for: tuple[str, ...]
    references_against: tuple[str, ...]
    other_evidence: tuple[str, ...]
    alternative: str | None
    alternative_probability: float | None
    doubtful: bool
    reads_for: int | None
    reads_against: int | None


@dataclass(frozen=True)
class ContigRow:
    """A row of contigs.tsv."""

    contig: str
    status: str
    reason: str
    length: int
    scaffold: str
    start: int
    end: int
    strand: str
    repeat: bool
    replicon: str | None
    artefact: str | None


JOIN_COLUMNS = tuple(column.name for column in fields(JoinRow))
CONTIG_COLUMNS = tuple(column.name for column in fields(ContigRow))


def join_rows(ordering: Ordering) -> list[JoinRow]:
    return [
        JoinRow(
            *source,
            *target,
            probability=made.probability,
            weight=made.weight,
            scaffold=scaffold,
            gap=made.gap.size,
            gap_kind=made.gap.kind,
            gap_basis=made.gap.basis,
            references_for=made.supporters,
            references_against=made.opponents,
            other_evidence=made.notes,
            alternative=str(alternative.join) if alternative else None,
            alternative_probability=alternative.probability if alternative else None,
            doubtful=doubtful,
            reads_for=made.reads_for,
            reads_against=made.reads_against,
        )
        for scaffold, source, target, made, alternative, doubtful in ordering.joins
    ]


def contig_rows(ordering: Ordering) -> list[ContigRow]:
    return [
        ContigRow(
            contig=placement.contig,
            status="placed" if placement.placed else "unplaced",
            reason=placement.reason,
            length=placement.length,
            scaffold=placement.scaffold,
            start=placement.start,
            end=placement.end,
            strand=placement.strand,
            repeat=placement.repeat,
            replicon=placement.replicon,
            artefact=placement.artefact,
        )
        for placement in ordering.placements
    ]


def format_joins(ordering: Ordering) -> str:
    return format_table(JOIN_COLUMNS, map(_cells, join_rows(ordering)))


def format_contigs(ordering: Ordering) -> str:
    return format_table(CONTIG_COLUMNS, map(_cells, contig_rows(ordering)))


def _cells(row: JoinRow | ContigRow) -> list[Cell]:
    cells: list[Cell] = []
    for column, value in vars(row).items():
        if isinstance(value, tuple):
            cells.append("; ".join(value) if column == "other_evidence" else _labels(value))
        else:
            cells.append(("no", "yes")[value] if isinstance(value, bool) else value)
    return cells


def _labels(labels: Sequence[str]) -> str:
    more = len(labels) - MOST_LABELS
    return ",".join([*labels[:MOST_LABELS], f"+{more} more"] if more > 0 else labels)


class JoinAlternative(NamedTuple):
    """A join that was made, and its best alternative."""

    made: Join
    probability: float | None
    alternative: Join


def read_alternatives(path: Path) -> list[JoinAlternative]:
    """The joins that have an alternative, but for those that the table calls not doubtful."""
    rows = split_rows(read_text(path), len(_NEEDED))
    # A title may stand above the headings, and they may be spelled as words.
    headings = ([name.lower().replace(" ", "_") for name in cells] for _, cells in rows)
    columns = next((names for names in headings if _NEEDED[0] in names), [])
    remedy = "give the joins.tsv of a run"
    if missing := [name for name in _NEEDED if name not in columns]:
        raise InputError(path, f'there is no column "{missing[0]}"', remedy)
    contests = []
    for number, cells in rows:
        row = dict(zip(columns, map(cell_text, cells), strict=False))
        if row.get("alternative") and row.get("doubtful", "").lower() != "no":
            try:
                made = _join("{contig_a}:{end_a} to {contig_b}:{end_b}".format_map(row))
                chance = row["probability"].replace(",", ".")
                probability = float(chance) if chance else None
                contests.append(JoinAlternative(made, probability, _join(row["alternative"])))
            except (KeyError, ValueError):
                raise InputError(path, f"line {number} is not a join", remedy) from None
    return contests


def _join(text: str) -> Join:
    found = re.fullmatch(r"(\S+):([LR]) to (\S+):([LR])", text)
    if not found:
        raise ValueError(text)
    return Join.between(*(End(found[n], "L" if found[n + 1] == "L" else "R") for n in (1, 3)))


def format_candidates(graph: AdjacencyGraph, ordering: Ordering) -> str:
    """For each contig end, the chosen join and the heaviest others, in the scaffolds' order."""
    made = [join.candidate for join in ordering.joins] + list(ordering.closing_joins.values())
    chosen = {end: candidate for candidate in made for end in candidate.join}

    def rows(end: End) -> Iterator[Sequence[Cell]]:
        first = [chosen[end]] if end in chosen else []
        others = [candidate for candidate in graph.candidates_at(end) if candidate not in first]
        others.sort(key=lambda c: -ordering.recurrence.get(c.join, 0))
        for rank, c in enumerate((first + others)[:MOST_CANDIDATES], 1):
            verdict = "yes" if c in first else "no"
            recurrence = ordering.recurrence.get(c.join, 0.0) if ordering.recurrence else None
            figures = c.probability, c.weight, _labels(c.supporters), recurrence
            yield *end, rank, *c.join.partner(end), verdict, *figures

    contigs = (Oriented(placement.contig, placement.strand) for placement in ordering.placements)
    ends = (end for contig in contigs for end in (contig.entry, contig.exit))
    return format_table(CANDIDATE_COLUMNS, (row for end in ends for row in rows(end)))


def format_summary(summary: Summary) -> str:
    header = {"format": _FORMAT, "version": FORMAT_VERSIONS["summary"], "treecat": VERSION}
    return json.dumps(header | to_plain(summary), indent=2, ensure_ascii=False) + "\n"


def read_summary(path: Path) -> Summary:
    try:
        content = json.loads(read_text(path))
        if not isinstance(content, dict) or content.get("format") != _FORMAT:
            raise ValueError
        check_version("summary", content.get("version"), path)
        return from_plain(Summary, content)
    except (ValueError, RecursionError):
        raise InputError(path, "this is not a whole summary", "give a run's summary.json") from None

"""Matches as PAF, MUMmer or BLAST files, told apart by content.

treecat's own PAF adds tags: `vn` the format's version, `rf` the reference's label
(percent-encoded), `tc` whether the target is circular or linear, `tp` as minimap2 has it, and
in one row `nt`, what the report must say of the references (percent-encoded).

MUMmer's delta files and `show-coords` tables give the reference first. promer's positions count
bases, and its errors amino acids. BLAST's tables are `-outfmt 6` or 10 with the standard columns,
or 7, which names its own.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from urllib.parse import quote, unquote

from treecat_lib.errors import InputError
from treecat_lib.io.labels import tidy_label
from treecat_lib.io.schema import FORMAT_VERSIONS, check_version
from treecat_lib.io.tables import split_rows, whole_number
from treecat_lib.io.text import read_text
from treecat_lib.model.evidence import Notice
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Alignment, Interval, Matches

_LONGEST_SEQUENCE = 2**31 - 1

Lines = Sequence[tuple[int, str]]

_BASES_PER_LETTER = {"NUCMER": 1, "PROMER": 3}
_HEADING = re.compile(r"\s*(\[S1\].*|=+\s*)")
# Positions and lengths, identities, then by option: sequence lengths (-l), coverages (-c),
# frames (-d), the two names and a note (-o). Frames are single digits, and lengths are not.
_COORDS_ROW = re.compile(
    r"(\d+) (\d+) (\d+) (\d+) \d+ \d+ (\d+\.\d+)(?: \d+\.\d+ \d+\.\d+)?"
    r"(?: (\d\d+) (\d\d+))?(?: \d+\.\d+ \d+\.\d+)?(?: -?[123] -?[123])?"
    r" (\S+) (?!\[[A-Z]+\]$)(\S+)(?: \[[A-Z]+\])?"
)

_FIELDS_LINE = "# Fields:"
_STANDARD = (
    *("query", "subject", "% identity", "alignment length", "mismatches", "gap opens"),
    *("q. start", "q. end", "s. start", "s. end", "evalue", "bit score"),
)
_NEEDED = ("query", "subject", "% identity", "q. start", "q. end", "s. start", "s. end")
_NAME_SUFFIXES = (" id", " acc.ver", " acc.")
_CODON = 3
# A number, a database, the accession, and a locus name.
_BLAST_ID = re.compile(r"(?:gi\|\d+\|)?(?:gnl\|[^|]*|[a-z]{2,3})\|([^|]+)(?:\|[^|]*)?")

_COLUMNS = 12
_NO_MAPPING_QUALITY = 255


def read_alignments(path: Path, draft: Genome) -> list[Alignment]:
    """The contigs are the queries of the result, whichever side the aligner had them on."""
    alignments = _parse(path)
    for found in alignments:
        if not (
            _is_possible(found.query)
            and _is_possible(found.target)
            and 0 <= found.matching <= max(found.query.size, found.target.size)
        ):
            raise InputError(path, f"line {found.line} has impossible positions", "align again")
    named = _with_own_names(alignments, draft)
    stranger = next((found for found in named if not _is_of(found.query, draft)), None)
    if stranger is None:
        return named
    swapped = _with_own_names([found.swapped for found in alignments], draft)
    if all(found.reference is None and _is_of(found.query, draft) for found in swapped):
        return swapped
    name = stranger.query.name
    fault = "has with another length" if name in draft else "does not have"
    raise InputError(
        path,
        f'line {stranger.line} is of a contig "{name}" that {draft.source} {fault}',
        "give the contigs that were matched",
    )


def own_names(names: Iterable[str], genome: Genome) -> dict[str, str]:
    """The genome's names for those of an aligner, where it has them.

    BLAST rewrites ids: `NC_000913.3` may be `ref|NC_000913.3|`, and the other way round.
    """
    asked = set(names)
    if all(name in genome for name in asked):
        return {name: name for name in sorted(asked)}
    times = Counter(map(_accession, genome.names))
    own = {_accession(name): name for name in genome.names if times[_accession(name)] == 1}
    found = {name: name if name in genome else own.get(_accession(name)) for name in sorted(asked)}
    return {name: own_name for name, own_name in found.items() if own_name}


def _accession(name: str) -> str:
    found = _BLAST_ID.fullmatch(name)
    return found[1] if found else name


def _with_own_names(alignments: list[Alignment], draft: Genome) -> list[Alignment]:
    own = own_names((found.query.name for found in alignments), draft)
    return [
        found
        if (name := own.get(found.query.name)) in (None, found.query.name)
        else found._replace(query=found.query._replace(name=name or ""))
        for found in alignments
    ]


def _parse(path: Path) -> list[Alignment]:
    lines = [row for row in enumerate(read_text(path).split("\n"), 1) if row[1].strip()]
    if not lines:
        return []
    if looks_like_mummer(lines):
        return list(parse_mummer(lines, path))
    first = next((line for _, line in lines if not line.startswith("#")), lines[0][1])
    return list(parse_paf(lines, path) if looks_like_paf(first) else parse_blast(lines, path))


def _is_possible(stretch: Interval) -> bool:
    length = stretch.end if stretch.sequence_length is None else stretch.sequence_length
    return 0 <= stretch.start < stretch.end <= length <= _LONGEST_SEQUENCE


def _is_of(stretch: Interval, genome: Genome) -> bool:
    return stretch.name in genome and stretch.fits(len(genome[stretch.name].bases))


def looks_like_mummer(lines: Lines) -> bool:
    first = lines[0][1]
    return bool(_program(lines) or _HEADING.fullmatch(first) or _coords_row(first))


def parse_mummer(lines: Lines, path: Path) -> Iterator[Alignment]:
    program = _program(lines)
    body = lines[2:] if program else lines
    if program and body and body[0][1].lstrip().startswith(">"):
        return _parse_delta(body, _BASES_PER_LETTER[program], path)
    return _parse_coords(body, path)


def _program(lines: Lines) -> str | None:
    second = lines[1][1].strip() if len(lines) > 1 else ""
    return second if second in _BASES_PER_LETTER else None


def _coords_row(line: str) -> re.Match[str] | None:
    return _COORDS_ROW.fullmatch(" ".join(word for word in line.split() if word != "|"))


def _parse_coords(lines: Lines, path: Path) -> Iterator[Alignment]:
    for number, line in lines:
        if _HEADING.fullmatch(line):
            continue
        try:
            yield _from_coords(number, line)
        except (ValueError, OverflowError):
            raise InputError(
                path,
                f"line {number} is not a row of show-coords",
                "run it without -b, which loses the strands, or give the delta file",
            ) from None


def _from_coords(number: int, line: str) -> Alignment:
    row = _coords_row(line)
    if not row:
        raise ValueError(line)
    target_length, query_length = (int(text) if text else None for text in row.group(6, 7))
    target = Interval(row[8], int(row[1]), int(row[2]), target_length)
    query = Interval(row[9], int(row[3]), int(row[4]), query_length)
    return Alignment.of(number, query, target, float(row[5]))


def _parse_delta(lines: Lines, bases_per_letter: int, path: Path) -> Iterator[Alignment]:
    rows, number = iter(lines), 0
    header: list[str] = []
    try:
        for number, line in rows:
            if line.lstrip().startswith(">"):
                header = line.lstrip()[1:].split()
                continue
            target_name, query_name, target_length, query_length = header
            low, high, start, end, errors, _, _ = map(int, line.split())
            # The distances between indels follow. A negative one is a gap in the reference.
            columns = (abs(high - low) + 1) // bases_per_letter
            while step := int(next(rows)[1]):
                columns += step < 0
            target = Interval(target_name, low, high, int(target_length))
            query = Interval(query_name, start, end, int(query_length))
            yield Alignment.of(number, query, target, round(100 * (1 - errors / columns), 2))
    except (ValueError, ArithmeticError, StopIteration):
        raise InputError(
            path,
            f"the delta alignment at line {number} is cut off or damaged",
            "give the whole file, as it was written",
        ) from None


def parse_blast(lines: Iterable[tuple[int, str]], path: Path) -> Iterator[Alignment]:
    """Columns after the standard ones are passed over, unless a `Fields` line names them."""
    columns: tuple[str, ...] = _STANDARD
    for number, line in lines:
        if line.startswith(_FIELDS_LINE):
            columns = tuple(map(_column, line.removeprefix(_FIELDS_LINE).split(",")))
        for _, cells in split_rows(line, len(columns)):
            if cells[0].startswith("#"):
                continue
            if missing := [name for name in _NEEDED if name not in columns]:
                raise InputError(
                    path,
                    f'the BLAST table has no column "{missing[0]}"',
                    "run BLAST with the standard columns",
                )
            try:
                yield _blast_alignment(
                    number, dict(zip(columns, cells[: len(columns)], strict=True))
                )
            except (KeyError, ValueError, OverflowError):
                raise InputError(
                    path,
                    f"line {number} is not PAF, MUMmer delta, show-coords or BLAST tabular",
                    "give one of these; from BLAST, -outfmt 6 or 7 with the standard columns",
                ) from None


def _column(text: str) -> str:
    name = text.strip()
    for suffix in _NAME_SUFFIXES:
        name = name.removesuffix(suffix)
    return name


def _blast_alignment(number: int, row: dict[str, str]) -> Alignment:
    query, target = (
        Interval(
            row[side],
            whole_number(row[f"{side[0]}. start"]),
            whole_number(row[f"{side[0]}. end"]),
            whole_number(row[f"{side} length"]) if f"{side} length" in row else None,
        )
        for side in ("query", "subject")
    )
    found = Alignment.of(number, query, target, float(row["% identity"].replace(",", ".")))
    # Columns in another order would otherwise pass for positions. tblastx counts codons.
    sizes = found.query.size, found.target.size
    length = whole_number(row.get("alignment length", str(max(sizes))))
    if not max(sizes) / _CODON <= length <= sum(sizes):
        raise ValueError(length)
    return found


def format_paf(draft: Genome, matches: Iterable[Matches]) -> str:
    lines = []
    lengths = draft.lengths.tolist()
    for found in matches:
        tags = f"rf:Z:{quote(found.reference, safe='')}\tvn:i:{FORMAT_VERSIONS['matches']}"
        notices = ",".join(quote(text, safe="") for notice in found.notices for text in notice)
        once = f"\tnt:Z:{notices}" if notices else ""
        for (
            contig,
            start,
            end,
            number,
            low,
            high,
            strand,
            matching,
            repeat,
        ) in found.blocks.tolist():
            target = found.targets[number]
            lines.append(
                f"{draft.names[contig]}\t{lengths[contig]}\t{start}\t{end}\t"
                f"{'+' if strand > 0 else '-'}\t{target.name}\t{target.length}\t{low}\t{high}\t"
                f"{matching}\t{max(end - start, high - low)}\t{_NO_MAPPING_QUALITY}\t"
                f"tp:A:{'PS'[repeat]}\ttc:A:{'LC'[target.circular]}\t{tags}{once}\n"
            )
            once = ""
    return "".join(lines)


def looks_like_paf(line: str) -> bool:
    fields = line.split()
    return len(fields) >= _COLUMNS and fields[4] in ("+", "-", "*")


def parse_paf(lines: Iterable[tuple[int, str]], path: Path) -> Iterator[Alignment]:
    for number, line in lines:
        fields = line.split()
        tags = {tag[:2]: tag[5:] for tag in fields[_COLUMNS:]}
        if "vn" in tags:
            check_version("matches", tags["vn"], path)
        # minimap2 --paf-no-hit lists the queries that match nothing.
        if (line.startswith("#") and not looks_like_paf(line)) or fields[4:6] == ["*", "*"]:
            continue
        try:
            yield _paf_alignment(number, fields, tags)
        except (IndexError, KeyError, ValueError):
            raise InputError(
                path, f"line {number} is not PAF", "give the whole file, as it was written"
            ) from None


def _paf_alignment(number: int, fields: list[str], tags: dict[str, str]) -> Alignment:
    length, start, end, size, low, high, matching, _, _ = map(int, fields[1:4] + fields[6:_COLUMNS])
    query, target = Interval(fields[0], start, end, length), Interval(fields[5], low, high, size)
    # Unless minimap2 aligned the bases, its column of matches counts only those in seeds.
    if divergence := tags.get("de") or tags.get("dv"):
        if not 0 <= float(divergence) <= 1:
            raise ValueError(divergence)
        matching = round(min(query.size, target.size) * (1 - float(divergence)))
    strand = {"+": 1, "-": -1}[fields[4]]
    found = Alignment(number, query, target, strand, matching, tags.get("tp") == "S")
    if "vn" in tags:
        texts = [tidy_label(unquote(text)) for text in tags.get("nt", "").split(",") if text]
        return found._replace(
            reference=tidy_label(unquote(tags["rf"])),
            circular=tags["tc"] == "C",
            notices=tuple(map(Notice, texts[::2], texts[1::2])),
        )
    return found

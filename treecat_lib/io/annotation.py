"""Features on sequences, as GFF3 or BED, which are told apart by content."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple
from urllib.parse import quote, unquote

from treecat_lib.errors import InputError
from treecat_lib.io.output import Content
from treecat_lib.io.sequences import format_fasta, parse_records
from treecat_lib.io.tables import split_rows, whole_number
from treecat_lib.io.text import read_text
from treecat_lib.model.genome import Record

_COLUMNS = 9
_STRANDS = ("+", "-", ".", "?")
_SEQUENCES = re.compile(r'^"?##FASTA.*$|^(?=>)', re.MULTILINE)
_REGION = re.compile(r"##sequence-region\s+(\S+)\s+1\s+(\d{1,12})")
_KEPT_DIRECTIVES = re.compile(r"##(species|\w+-ontology)\s")
# NCBI's attributes that hold positions: anticodon and transl_except, and the partial ends.
_LOCATION = re.compile(r"(?<=\(pos:)(complement\()?(\d{1,12})(?:\.\.(\d{1,12}))?(?(1)\))")
_PARTIAL_END = re.compile(r"(?<![^;])(start|end)_range=([.\d]{1,12}),([.\d]{1,12})(?![^;])")
_REPEAT_UNIT = re.compile(r"(?<=rpt_unit_range=)(\d{1,12})\.\.(\d{1,12})")

_STRAND, _THICK, _BLOCKS = 5, slice(6, 8), slice(10, 12)


class Feature(NamedTuple):
    """Bases [start, end) of a sequence, with the cells of the line that it came from."""

    sequence: str
    start: int
    end: int
    name: str
    line: int
    cells: tuple[str, ...]
    # Its own id and those of its parents. Features that share one belong together.
    ids: tuple[str, ...] = ()


class Move(NamedTuple):
    """Carries a position x between two bases to `origin + x`, or if `turned` to `origin - x`."""

    sequence: str
    origin: int
    turned: bool

    def span(self, start: int, end: int) -> tuple[int, int]:
        if self.turned:
            return self.origin - end, self.origin - start
        return self.origin + start, self.origin + end

    def strand(self, sign: str) -> str:
        return {"+": "-", "-": "+"}.get(sign, sign) if self.turned else sign


@dataclass(frozen=True)
class Annotation:
    source: str
    kind: Literal["GFF3", "BED"]
    features: tuple[Feature, ...]
    # Lines that hold wherever the features lie.
    preamble: tuple[str, ...] = ()
    # What the file says of its sequences: their lengths, or all their bases.
    lengths: Mapping[str, int] = field(default_factory=dict)
    records: tuple[Record, ...] = ()


def read_annotation(path: Path) -> Annotation:
    text = read_text(path)
    remedy = "give the contigs' annotation as GFF3 or BED"
    if text.lstrip().startswith((">", "LOCUS ", "ID  ")):
        raise InputError(path, "this is a sequence file", remedy)
    annotation = parse_gff(text, path) if looks_like_gff(text) else parse_bed(text, path)
    if not annotation.features:
        raise InputError(path, "there are no features", remedy)
    return annotation


def format_moved(
    annotation: Annotation, moved: Sequence[tuple[Feature, Move]], records: Sequence[Record]
) -> Content:
    """The features at their new places on `records`, in the format that they came in."""
    if annotation.kind == "GFF3":
        return format_moved_gff(annotation, moved, records)
    return format_moved_bed(annotation, moved)


def looks_like_gff(text: str) -> bool:
    for _, cells in split_rows(text, _COLUMNS - 1):
        if cells[0].startswith("##gff-version"):
            return True
        if not cells[0].startswith("#"):
            return len(cells) >= _COLUMNS - 1 and cells[6] in _STRANDS
    return False


def parse_gff(text: str, path: Path) -> Annotation:
    table, *sequences = _SEQUENCES.split(text, maxsplit=1)
    features, preamble, lengths = [], [], {}
    for number, cells in split_rows(table, _COLUMNS - 1):
        if not cells[0].startswith("#"):
            features.append(_feature(cells, number, path))
        elif region := _REGION.match(" ".join(cells)):
            lengths[unquote(region[1])] = int(region[2])
        elif _KEPT_DIRECTIVES.match(" ".join(cells)):
            preamble.append(" ".join(cells))
    fasta = "".join(sequences).strip()
    records = parse_records(fasta.encode(), path) if fasta else []
    return Annotation(str(path), "GFF3", tuple(features), tuple(preamble), lengths, tuple(records))


def format_moved_gff(
    annotation: Annotation, moved: Sequence[tuple[Feature, Move]], records: Sequence[Record]
) -> Iterator[bytes]:
    """The features on `records`. A file that came with its sequences gets the new ones."""
    lines = ["##gff-version 3", *annotation.preamble]
    lines += [f"##sequence-region {_escaped(r.name)} 1 {len(r.bases)}" for r in records]
    lines += ["\t".join(_moved_gff(feature, move)) for feature, move in moved]
    yield "".join(f"{line}\n" for line in lines).encode()
    if annotation.records:
        yield b"##FASTA\n"
        yield from format_fasta(records)


def _feature(cells: list[str], number: int, path: Path) -> Feature:
    cells = [*cells, "."] if len(cells) == _COLUMNS - 1 else cells
    try:
        start, end = map(whole_number, cells[3:5])
        if len(cells) != _COLUMNS or not 1 <= start <= end or cells[6] not in _STRANDS:
            raise ValueError
    except ValueError:
        raise InputError(
            path,
            f"line {number} is not a GFF3 feature",
            "it needs nine tab-separated columns, with 1 <= start <= end",
        ) from None
    if cells[8].startswith(('gene_id "', 'transcript_id "')):
        raise InputError(path, "this is GTF", "give the annotation as GFF3 or BED")
    tags = dict(pair.strip().partition("=")[::2] for pair in cells[8].split(";"))
    ids = tuple(filter(None, [tags.get("ID"), *tags.get("Parent", "").split(",")]))
    name = f"{cells[2]} {unquote(tags.get('ID') or tags.get('Name', ''))}".strip()
    return Feature(unquote(cells[0]), start - 1, end, name, number, tuple(cells), ids)


def _moved_gff(feature: Feature, move: Move) -> list[str]:
    """The phase counts from the feature's own 5' end, so it holds on either strand."""

    def span(first: str, last: str) -> str:
        start, end = move.span(int(first) - 1, int(last))
        return f"{start + 1}..{end}"

    def location(found: re.Match[str]) -> str:
        text = span(found[2], found[3] or found[2])
        return f"complement({text})" if bool(found[1]) != move.turned else text

    def partial_end(found: re.Match[str]) -> str:
        bounds = [span(b, b).split("..")[0] if b.isdecimal() else b for b in found.groups()[1:]]
        side = "start" if (found[1] == "start") != move.turned else "end"
        return f"{side}_range={','.join(bounds[::-1] if move.turned else bounds)}"

    cells = list(feature.cells)
    start, end = move.span(feature.start, feature.end)
    cells[0], cells[3], cells[4] = _escaped(move.sequence), str(start + 1), str(end)
    cells[6] = move.strand(cells[6])
    cells[8] = _PARTIAL_END.sub(partial_end, _LOCATION.sub(location, cells[8]))
    cells[8] = _REPEAT_UNIT.sub(lambda found: span(found[1], found[2]), cells[8])
    return cells


def _escaped(name: str) -> str:
    return quote(name, safe=".:^*$@!+_?-|").replace("~", "%7E")


def read_bed(path: Path) -> Annotation:
    return parse_bed(read_text(path), path)


def parse_bed(text: str, path: Path) -> Annotation:
    features: list[Feature] = []
    preamble = []
    for number, cells in split_rows(text, 3):
        has_position = len(cells) > 1 and cells[1][:1].isdecimal()
        if not has_position and cells[0].startswith(("#", "track", "browser")):
            preamble += [" ".join(cells)] if cells[0].startswith("track") and not features else []
            continue
        if cells[0].startswith("#") or (not features and cells[1:2] in (["start"], ["chromStart"])):
            continue
        try:
            start, end = map(whole_number, cells[1:3])
            if start > end:
                raise ValueError
        except ValueError:
            raise InputError(
                path, f"line {number} is not a BED row", "it needs a contig, a start and an end"
            ) from None
        name = "".join(cells[3:4])
        features.append(Feature(cells[0], start, end, name, number, tuple(cells)))
    return Annotation(str(path), "BED", tuple(features), tuple(preamble))


def format_moved_bed(annotation: Annotation, moved: Iterable[tuple[Feature, Move]]) -> str:
    lines = [*annotation.preamble, *("\t".join(_moved_bed(*pair)) for pair in moved)]
    return "".join(f"{line}\n" for line in lines)


def _moved_bed(feature: Feature, move: Move) -> list[str]:
    cells = list(feature.cells)
    cells[:3] = move.sequence, *map(str, move.span(feature.start, feature.end))
    if len(cells) > _STRAND:
        cells[_STRAND] = move.strand(cells[_STRAND])
    # Other tools put columns of their own here; those that are no positions stay as they are.
    thick = _numbers(",".join(cells[_THICK]))
    if len(thick) == 2 and feature.start <= thick[0] <= thick[1] <= feature.end:
        cells[_THICK] = map(str, move.span(*thick))
    if move.turned and len(cells) >= _BLOCKS.stop:
        sizes, starts = map(_numbers, cells[_BLOCKS])
        if sizes and len(sizes) == len(starts):
            length = feature.end - feature.start
            starts = [length - start - size for start, size in zip(starts, sizes, strict=True)]
            cells[_BLOCKS] = (",".join(map(str, values[::-1])) for values in (sizes, starts))
    return cells


def _numbers(text: str) -> list[int]:
    try:
        return [whole_number(item) for item in text.rstrip(",").split(",")]
    except ValueError:
        return []

"""Features on sequences, and GFF3 and BED. The formats are told apart by content."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import quote, unquote

from treecat_lib.errors import InputError
from treecat_lib.io.output import Content
from treecat_lib.io.sequences import format_fasta, parse_records
from treecat_lib.io.tables import split_rows, whole_number
from treecat_lib.io.text import MOST_BYTES, read_text
from treecat_lib.model.genome import Record

if TYPE_CHECKING:
    from Bio.SeqFeature import SeqFeature

_GFF_COLUMNS = ("seqid", "source", "type", "start", "end", "score", "strand", "phase", "attributes")
_COLUMNS = len(_GFF_COLUMNS)
_STRANDS = ("+", "-", ".", "?")
_SEQUENCES = re.compile(r'^"?##FASTA.*$|^(?=>)', re.MULTILINE)
_REGION = re.compile(r"##sequence-region\s+(\S+)\s+1\s+(\d{1,12})")
_KEPT_DIRECTIVES = re.compile(r"##(species|\w+-ontology)\s")
# NCBI's attributes that hold positions: anticodon and transl_except, and the partial ends.
_LOCATION = re.compile(r"(?<=\(pos:)(complement\()?(\d{1,12})(?:\.\.(\d{1,12}))?(?(1)\))")
_PARTIAL_END = re.compile(r"(?<![^;])(start|end)_range=([.\d]{1,12}),([.\d]{1,12})(?![^;])")
_RANGE = re.compile(
    r"(rpt_unit_range=|tag_peptide=)(complement\()?(\d{1,12})\.\.(\d{1,12})(?(2)\))"
)
# Prodigal's mark: whether the gene is open on the left, and on the right.
_OPEN_SIDES = re.compile(r"(?<![^;])partial=([01])([01])(?![^;])")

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
    # That of a GenBank or EMBL file.
    entry: "SeqFeature | None" = None


class Unreadable(NamedTuple):
    """A line that should be a feature."""

    line: int
    sequence: str
    name: str
    cause: str


class Move(NamedTuple):
    """Carries a position x between two bases to `origin + x`, or if `turned` to `origin - x`."""

    sequence: str
    origin: int
    turned: bool
    # The length of a circle round which it leads. A span across the origin ends beyond that.
    ring: int = 0

    def span(self, start: int, end: int) -> tuple[int, int]:
        low = self.origin - end if self.turned else self.origin + start
        low = low % self.ring if self.ring else low
        return low, low + end - start

    def strand(self, sign: str) -> str:
        return {"+": "-", "-": "+"}.get(sign, sign) if self.turned else sign


@dataclass(frozen=True)
class Annotation:
    source: str
    # GFF3, BED, GenBank or EMBL.
    kind: str
    features: tuple[Feature, ...]
    # Lines that hold wherever the features lie.
    preamble: tuple[str, ...] = ()
    # What the file says of its sequences: their lengths, or all their bases.
    lengths: Mapping[str, int] = field(default_factory=dict)
    records: tuple[Record, ...] = ()
    unreadable: tuple[Unreadable, ...] = ()


def read_annotation(path: Path) -> Annotation:
    """Bad features are listed as unreadable, unless they are most of the file."""
    text = read_text(path, MOST_BYTES)
    remedy = "give the contigs' annotation as GFF3, BED, GenBank or EMBL"
    if text.lstrip().startswith(">"):
        raise InputError(path, "this is a sequence file or a feature table", remedy)
    if re.match(r"\s*(LOCUS\s|ID  )", text):
        from treecat_lib.io.insdc import parse_flat_annotation

        annotation = parse_flat_annotation(text, path)
    else:
        annotation = parse_gff(text, path) if looks_like_gff(text) else parse_bed(text, path)
    if len(annotation.unreadable) > len(annotation.features):
        raise _unreadable_error(annotation)
    if not annotation.features:
        raise InputError(path, "there are no features", remedy)
    return annotation


def _unreadable_error(annotation: Annotation) -> InputError:
    line, _, _, cause = annotation.unreadable[0]
    return InputError(
        annotation.source, f"line {line} is not a {annotation.kind} feature ({cause})", "correct it"
    )


def format_moved(
    annotation: Annotation, moved: Sequence[tuple[Feature, Move]], records: Sequence[Record]
) -> Content:
    """The features at their new places on `records`, as GFF3 or BED, whichever they were."""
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
    features, preamble, lengths, unreadable = [], [], {}, []
    for number, cells in split_rows(table, _COLUMNS - 1):
        if not cells[0].startswith("#"):
            try:
                features.append(_feature(cells, number, path))
            except ValueError as error:
                unreadable.append(Unreadable(number, cells[0], " ".join(cells[2:5]), str(error)))
        elif region := _REGION.match(" ".join(cells)):
            lengths[unquote(region[1])] = int(region[2])
        elif _KEPT_DIRECTIVES.match(" ".join(cells)):
            preamble.append(" ".join(cells))
    fasta = "".join(sequences).strip()
    records = parse_records(fasta.encode(), path) if fasta else []
    return Annotation(
        str(path),
        "GFF3",
        tuple(features),
        tuple(preamble),
        lengths,
        tuple(records),
        tuple(unreadable),
    )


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
    if len(cells) != _COLUMNS:
        raise ValueError(f"it has {len(cells)} of the columns {', '.join(_GFF_COLUMNS)}")
    start, end = map(whole_number, cells[3:5])
    if not 1 <= start <= end or cells[6] not in _STRANDS:
        raise ValueError("it needs 1 <= start <= end, and a strand")
    if cells[8].startswith(('gene_id "', 'transcript_id "')):
        raise InputError(path, "this is GTF", "give the annotation as GFF3 or BED")
    tags = dict(pair.strip().partition("=")[::2] for pair in cells[8].split(";"))
    ids = tuple(filter(None, [tags.get("ID"), *tags.get("Parent", "").split(",")]))
    name = f"{cells[2]} {unquote(tags.get('ID') or tags.get('Name', ''))}".strip()
    return Feature(unquote(cells[0]), start - 1, end, name, number, tuple(cells), ids)


def _moved_gff(feature: Feature, move: Move) -> list[str]:
    """The phase counts from the feature's own 5' end, so it holds on either strand."""
    cells = list(feature.cells)
    start, end = move.span(feature.start, feature.end)
    cells[0], cells[3], cells[4] = _escaped(move.sequence), str(start + 1), str(end)
    cells[6] = move.strand(cells[6])
    cells[8] = moved_positions(cells[8], move)
    return cells


def moved_positions(attributes: str, move: Move) -> str:
    """Move the positions and sides in attributes or qualifiers, each given as `name=value`."""

    def span(first: str, last: str, complement: bool = False) -> str:
        start, end = move.span(int(first) - 1, int(last))
        return f"complement({start + 1}..{end})" if complement else f"{start + 1}..{end}"

    def location(found: re.Match[str]) -> str:
        return span(found[2], found[3] or found[2], bool(found[1]) != move.turned)

    def named_range(found: re.Match[str]) -> str:
        stranded = found[1] == "tag_peptide="
        return found[1] + span(found[3], found[4], stranded and bool(found[2]) != move.turned)

    def partial_end(found: re.Match[str]) -> str:
        bounds = [span(b, b).split("..")[0] if b.isdecimal() else b for b in found.groups()[1:]]
        side = "start" if (found[1] == "start") != move.turned else "end"
        return f"{side}_range={','.join(bounds[::-1] if move.turned else bounds)}"

    text = _RANGE.sub(
        named_range, _PARTIAL_END.sub(partial_end, _LOCATION.sub(location, attributes))
    )
    return _OPEN_SIDES.sub(r"partial=\2\1", text) if move.turned else text


def _escaped(name: str) -> str:
    return quote(name, safe=".:^*$@!+_?-|").replace("~", "%7E")


def read_bed(path: Path) -> Annotation:
    """Every row must be readable."""
    rows = parse_bed(read_text(path), path)
    if rows.unreadable:
        raise _unreadable_error(rows)
    return rows


def parse_bed(text: str, path: Path) -> Annotation:
    features: list[Feature] = []
    preamble, unreadable = [], []
    for number, cells in split_rows(text, 3):
        has_position = len(cells) > 1 and cells[1][:1].isdecimal()
        if not has_position and cells[0].startswith(("#", "track", "browser")):
            preamble += [" ".join(cells)] if cells[0].startswith("track") and not features else []
            continue
        if cells[0].startswith("#") or (not features and cells[1:2] in (["start"], ["chromStart"])):
            continue
        try:
            if len(cells) < 3:
                raise ValueError(f"it lacks the column {('start', 'end')[len(cells) - 1]}")
            start, end = map(whole_number, cells[1:3])
            if start > end:
                raise ValueError("its start lies after its end")
        except ValueError as error:
            unreadable.append(Unreadable(number, cells[0], " ".join(cells[1:4]), str(error)))
            continue
        name = "".join(cells[3:4])
        features.append(Feature(cells[0], start, end, name, number, tuple(cells)))
    return Annotation(
        str(path), "BED", tuple(features), tuple(preamble), unreadable=tuple(unreadable)
    )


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


def bed_blocks(row: Feature) -> list[tuple[int, int]]:
    sizes, starts = map(_numbers, [*row.cells[_BLOCKS], "", ""][:2])
    blocks = [
        (row.start + at, row.start + at + size) for at, size in zip(starts, sizes, strict=False)
    ]
    return blocks if blocks and blocks[-1][1] == row.end else [(row.start, row.end)]


def _numbers(text: str) -> list[int]:
    try:
        return [whole_number(item) for item in text.rstrip(",").split(",")]
    except ValueError:
        return []

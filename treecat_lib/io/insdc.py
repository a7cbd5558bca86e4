"""Features as INSDC has them: GenBank and EMBL files, and NCBI's feature table."""

import io
import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import unquote

from Bio import BiopythonWarning, SeqIO
from Bio.GenBank.Scanner import InsdcScanner
from Bio.Seq import Seq
from Bio.SeqFeature import (
    AfterPosition,
    BeforePosition,
    CompoundLocation,
    ExactPosition,
    Location,
    SeqFeature,
    SimpleLocation,
)
from Bio.SeqRecord import SeqRecord

from treecat_lib.io.annotation import (
    Annotation,
    Feature,
    Move,
    Unreadable,
    bed_blocks,
    moved_positions,
)
from treecat_lib.io.sequences import parse_records
from treecat_lib.model.genome import Record

Qualifiers = dict[str, list[str | None]]

_KEY_COLUMN, _VALUE_COLUMN = 5, 21
_LONGEST_KEY, _LONGEST_QUALIFIER = 15, 20
_ENTRY_END = re.compile(r"//\s*")
_TABLE_START = re.compile(r"FEATURES\b|FH\b")
_NOT_IN_KEYS = re.compile(r"[^A-Za-z0-9_'*-]")
_WITH_POSITIONS = ("transl_except", "anticodon", "tag_peptide", "rpt_unit_range")
_TURNED = {
    ExactPosition: ExactPosition,
    BeforePosition: AfterPosition,
    AfterPosition: BeforePosition,
}

_GFF_KEYS = {
    "pseudogene": "gene",
    "CRISPR": "repeat_region",
    "direct_repeat": "repeat_region",
    "oriC": "rep_origin",
    "origin_of_replication": "rep_origin",
    "signal_peptide": "sig_peptide",
    **dict.fromkeys(("RNase_P_RNA", "SRP_RNA", "antisense_RNA"), "ncRNA"),
    **dict.fromkeys(("riboswitch", "regulatory_region"), "regulatory"),
}
_INSDC_KEYS = frozenset(
    {"gene", "CDS", "mRNA", "tRNA", "rRNA", "tmRNA", "ncRNA", "misc_RNA", "exon", "intron", "gap"}
    | {"assembly_gap", "repeat_region", "mobile_element", "regulatory", "rep_origin", "oriT"}
    | {"operon", "sig_peptide", "misc_feature", "misc_binding", "source"}
)
_GFF_QUALIFIERS = {
    "Dbxref": "db_xref",
    "dbxref": "db_xref",
    "Note": "note",
    "eC_number": "EC_number",
} | {
    name: name
    for name in (
        *("gene", "locus_tag", "old_locus_tag", "product", "protein_id", "note", "inference"),
        *("db_xref", "EC_number", "transl_table", "exception", "pseudo", "pseudogene", "function"),
        *("ncRNA_class", "regulatory_class", "rpt_type", "rpt_family", "rpt_unit_seq"),
        *("mobile_element_type", "organism", "strain", *_WITH_POSITIONS),
    )
}


def parse_flat_annotation(text: str, path: Path) -> Annotation:
    """Biopython reads each feature. Its reader of whole files would stop at the first bad one."""
    records = parse_records(text.encode(), path)
    features, unreadable = [], []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BiopythonWarning)
        for record, table in zip(records, _tables(text), strict=False):
            for number, key, lines in table:
                try:
                    features.append(_feature(record, number, key, lines))
                except (ValueError, AssertionError, TypeError):
                    cause = "its location or a qualifier cannot be read"
                    unreadable.append(Unreadable(number, record.name, f"{key} {lines[0]}", cause))
    kind = "GenBank" if text.lstrip().startswith("LOCUS") else "EMBL"
    return Annotation(
        str(path), kind, tuple(features), records=tuple(records), unreadable=tuple(unreadable)
    )


def _tables(text: str) -> Iterator[list[tuple[int, str, list[str]]]]:
    """For each entry, each feature's line number, key and lines."""
    table: list[tuple[int, str, list[str]]] = []
    inside = False
    for number, line in enumerate(text.split("\n"), 1):
        if line.startswith("FT ") or (inside and line[:1] in (" ", "\t", "\xa0")):
            line = ("  " + line[2:] if line.startswith("FT") else line).expandtabs().rstrip()
            if line[:_VALUE_COLUMN].strip() and line[: _KEY_COLUMN + 1].strip():
                key, *location = line.split(maxsplit=1)
                table.append((number, key, ["".join(location)]))
            elif table:
                table[-1][2].append(line.strip())
        elif _ENTRY_END.fullmatch(line):
            yield table
            table, inside = [], False
        elif line.strip():
            inside = bool(_TABLE_START.match(line))


def _feature(record: Record, line: int, key: str, lines: list[str]) -> Feature:
    _, where, pairs = InsdcScanner().parse_feature(key, lines)
    size = len(record.bases)
    location = Location.fromstring("".join(where.split()), size, bool(record.circular))
    if location is None or any(
        part.ref or {type(part.start), type(part.end)} - _TURNED.keys() for part in location.parts
    ):
        raise ValueError(where)
    qualifiers: Qualifiers = defaultdict(list)
    for name, value in pairs:
        quoted = value and len(value) > 1 and value[0] == value[-1] == '"'
        text = value[1:-1].replace('""', '"') if quoted else value
        between = " " if quoted and name != "translation" else ""
        qualifiers[name].append(text and text.replace("\n", between))
    location = _compound(_unrolled(location.parts, size), getattr(location, "operator", "join"))
    tags = tuple(filter(None, qualifiers.get("locus_tag", ())))
    name = " ".join((key, *tags[:1]))
    entry = SeqFeature(location, key, qualifiers=dict(qualifiers))
    span = int(location.start), int(location.end)
    return Feature(record.name, *span, name, line, (key,), tags, entry)


def _unrolled(parts: Sequence[SimpleLocation], size: int) -> list[SimpleLocation]:
    """A feature across the origin counts on past the end, as in GFF3, and is one part there."""
    strand = parts[0].strand
    ahead = list(parts[::strand])
    for at in range(1, len(ahead)):
        last, first = ahead[at - 1 : at + 1]
        if last.end == size and first.start == 0 and all(p.strand == strand for p in parts):
            whole = SimpleLocation(last.start, first.end + size, strand)
            return [*ahead[: at - 1], whole, *(part + size for part in ahead[at + 1 :])][::strand]
    return list(parts)


def _compound(
    parts: Sequence[SimpleLocation], operator: str = "join"
) -> SimpleLocation | CompoundLocation:
    return parts[0] if len(parts) == 1 else CompoundLocation(list(parts), operator)


def parts_of(feature: SeqFeature) -> list[SimpleLocation]:
    """From its 5' end."""
    return [] if feature.location is None else list(feature.location.parts)


def moved_features(
    annotation: Annotation, moved: Iterable[tuple[Feature, Move]]
) -> dict[str, list[SeqFeature]]:
    """The features of any format at their new places, by sequence."""
    rows: dict[object, list[tuple[Feature, Move]]] = defaultdict(list)
    for feature, move in moved:
        # In GFF3 the parts of one feature are rows with one id.
        own = annotation.kind == "GFF3" and _attributes(feature).get("ID")
        rows[(feature.sequence, feature.cells[2], *own) if own else feature.line] += [
            (feature, move)
        ]
    on_sequence = defaultdict(list)
    for (feature, move), *others in rows.values():
        if annotation.kind == "GFF3":
            entry = _from_gff([feature, *(other for other, _ in others)])
        else:
            entry = _from_bed(feature) if feature.entry is None else feature.entry
        on_sequence[move.sequence].append(_moved(entry, move))
    return on_sequence


def _moved(entry: SeqFeature, move: Move) -> SeqFeature:
    parts = []
    for part in parts_of(entry):
        start, end = move.span(int(part.start), int(part.end))
        left, right, strand = type(part.start), type(part.end), part.strand
        if move.turned:
            left, right, strand = _TURNED[right], _TURNED[left], -strand
        if move.ring and end > move.ring:
            before = SimpleLocation(left(start), move.ring, strand)
            parts += [before, SimpleLocation(0, right(end - move.ring), strand)][::strand]
        else:
            parts.append(SimpleLocation(left(start), right(end), strand))
    qualifiers = dict(entry.qualifiers)
    for name in qualifiers.keys() & _WITH_POSITIONS:
        qualifiers[name] = [
            moved_positions(f"{name}={value}", move).partition("=")[2] for value in qualifiers[name]
        ]
    location = _compound(parts, getattr(entry.location, "operator", "join"))
    return SeqFeature(location, entry.type, qualifiers=qualifiers)


def _attributes(row: Feature) -> dict[str, list[str]]:
    pairs = (pair.strip().partition("=") for pair in row.cells[8].split(";") if "=" in pair)
    return {name: [unquote(value) for value in values.split(",")] for name, _, values in pairs}


def _from_gff(rows: Sequence[Feature]) -> SeqFeature:
    strand = -1 if rows[0].cells[6] == "-" else 1
    rows = sorted(rows, key=lambda row: row.start)
    attributes, kind = _attributes(rows[0]), rows[0].cells[2]
    # Prodigal says which ends are open with two digits, NCBI with a range.
    digits = attributes.get("partial", [""])[0]
    left = BeforePosition if "start_range" in attributes or digits in ("10", "11") else int
    right = AfterPosition if "end_range" in _attributes(rows[-1]) or digits in ("01", "11") else int
    parts = [
        SimpleLocation(
            left(row.start) if row is rows[0] else row.start,
            right(row.end) if row is rows[-1] else row.end,
            strand,
        )
        for row in rows
    ]
    qualifiers: Qualifiers = defaultdict(list)
    for name, values in attributes.items():
        if name == "pseudo":
            qualifiers[name] = [None]
        elif name in _GFF_QUALIFIERS:
            # Prokka leaves the commas in a product unescaped.
            qualifiers[_GFF_QUALIFIERS[name]] += [",".join(values)] if name == "product" else values
    key = "source" if kind == "region" and rows[0].start == 0 else _GFF_KEYS.get(kind, kind)
    if key not in _INSDC_KEYS:
        key = "misc_feature"
        qualifiers["note"].append(rows[0].name)
    if key == "CDS" and (phase := rows[::strand][0].cells[7]) in ("0", "1", "2"):
        qualifiers["codon_start"] = [str(int(phase) + 1)]
    return SeqFeature(_compound(parts[::strand]), key, qualifiers=dict(qualifiers))


def _from_bed(row: Feature) -> SeqFeature:
    strand = -1 if row.cells[5:6] == ("-",) else 1
    parts = [SimpleLocation(start, end, strand) for start, end in bed_blocks(row)]
    qualifiers = {"note": [row.name]} if row.name else {}
    return SeqFeature(_compound(parts[::strand]), "misc_feature", qualifiers=qualifiers)


def format_flat_file(
    records: Iterable[Record], features: Mapping[str, Sequence[SeqFeature]], kind: str
) -> Iterator[bytes]:
    """`kind` is `genbank` or `embl`. Each record's first feature is its source."""
    for record in records:
        own = [_with_allowed_keys(feature) for feature in features[record.name]]
        organism = own[0].qualifiers.get("organism", ["."])[0]
        name = record.name.replace(";", "_") if kind == "embl" else record.name
        annotations = {
            "molecule_type": "genomic DNA",
            "topology": "circular" if record.circular else "linear",
            "data_file_division": "BCT",
            "organism": organism,
            "source": organism,
        }
        entry = SeqRecord(Seq(record.bases), name, name, record.description, [], own, annotations)
        text = io.StringIO()
        with warnings.catch_warnings():
            # It warns of long names, which GenBank has allowed since release 229.
            warnings.simplefilter("ignore", BiopythonWarning)
            SeqIO.write(entry, text, kind)
        # ENA takes the name of a submitted sequence from this line.
        named = f"XX\nAC * _{name}\nXX\nDE   "
        yield text.getvalue().replace("XX\nDE   ", named, kind == "embl").encode()


def _with_allowed_keys(feature: SeqFeature) -> SeqFeature:
    qualifiers = {
        _NOT_IN_KEYS.sub("_", name)[:_LONGEST_QUALIFIER]: [
            v and " ".join(v.split()) for v in values
        ]
        for name, values in feature.qualifiers.items()
    }
    key = _NOT_IN_KEYS.sub("_", feature.type)[:_LONGEST_KEY]
    return SeqFeature(feature.location, key, qualifiers=qualifiers)


def format_feature_table(features: Mapping[str, Sequence[SeqFeature]]) -> str:
    """Five columns, for table2asn. It takes the source from the FASTA, and translates itself.

    A submitter's protein ids (`gnl|lab|tag`) stay; a database's accessions are not theirs to give.
    """
    lines = []
    for name, own in features.items():
        lines.append(f">Feature {name}")
        for feature in (_with_allowed_keys(f) for f in own if f.type != "source"):
            first, *others = map(_interval, parts_of(feature))
            lines += [f"{first}\t{feature.type}", *others]
            lines += [
                f"\t\t\t{key}\t{value or ''}".rstrip()
                for key, values in feature.qualifiers.items()
                for value in values
                if key != "translation" and (key != "protein_id" or "|" in (value or ""))
            ]
    return "".join(f"{line}\n" for line in lines)


def _interval(part: SimpleLocation) -> str:
    """From the 5' end to the 3' end; `<` marks an open 5' end on either strand."""
    if not len(part):
        return f"{int(part.start)}^\t{int(part.start) + 1}"
    ends = [(part.start, int(part.start) + 1), (part.end, int(part.end))][:: part.strand]
    return "\t".join(
        f"{mark * (type(position) is not ExactPosition)}{number}"
        for mark, (position, number) in zip("<>", ends, strict=True)
    )

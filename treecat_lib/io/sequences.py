"""FASTA, GenBank, EMBL and the sequences of GFF3 in; FASTA out.

Biopython's readers are not used: they parse every feature, which takes longer than a whole run,
and refuse the LOCUS lines that Prokka writes for long contig names.
"""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote

import numpy as np

from treecat_lib.errors import InputError
from treecat_lib.io.folders import genome_files
from treecat_lib.io.headers import (
    marked_circular,
    with_flye_marks,
    with_longer_names,
    without_fastg_strands,
)
from treecat_lib.io.labels import label_of
from treecat_lib.io.text import MOST_BYTES, File, TooLargeError, decode, is_zip, read_content
from treecat_lib.model.genome import Genome, Record, not_acgt
from treecat_lib.wording import count, some_of

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

log = logging.getLogger(__name__)

LINE_WIDTH = 80

# The matcher packs positions and diagonals into 32 bits.
MOST_BASES = 500_000_000
MOST_SEQUENCES = 200_000

# Wrapping fewer bases than this is quicker without NumPy.
_WORTH_NUMPY_WRAPPING = 2_500
_FIRST_WORD = re.compile(rb"(?:\s*+[;#][^\n]*\n)*+\s*(\S{0,5})")
_GFF_ROW = re.compile(rb"[^\t\n]+\t[^\t\n]*\t[^\t\n]*\t\d+\t\d+\t")
_GFF_CIRCLE = re.compile(rb"^([^\t\n]+)\t[^\n]*[\t;]Is_circular=true", re.MULTILINE | re.IGNORECASE)

_IUPAC = b"ACGTNRYKMSWBDHV"
_TIDY = bytes.maketrans(_IUPAC.lower() + b"UuXx", _IUPAC + b"TTNN")
# Blanks, and the position numbers and alignment dashes of pasted sequence.
_NOT_SEQUENCE = b" \t\v\f\x1a0123456789-"
_PROTEIN_ONLY = frozenset(b"EFILPQefilpq")
# NumPy checks a base faster than `translate`, but takes longer to start.
_WORTH_NUMPY_CHECK = 15_000

_LENGTH = rb"[^\n]{0,200} (\d{1,12}) (?:bp|BP)"
_END_OF_ENTRY = re.compile(rb"\n//[^\n]*")
_START_OF_BASES = re.compile(rb"\n(?:ORIGIN|SQ )[^\n]*")
_START_OF_FEATURES = re.compile(rb"\n(?:FEATURES|FH |FT )")
_NO_ID = re.compile(r"\W*|unknown|XXX|<.*", re.IGNORECASE)

FEWEST_READS = 100
# No assembly is made only of sequences this short.
LONGEST_SHORT_READ = 160
# Up to here they may be reads, or the contigs of a very poor draft.
LONGEST_ILLUMINA_READ = 610

_SAMPLE = 10
_KMER = 24
_READ_NAME = re.compile(
    r"[SED]RR\d+\.\d+(\.[12])?"  # the read archives
    r"|\S+(:\d+){4}(#\w+)?(/[12])?"  # Illumina
    r"|m\d\w+/\d+/\S+"  # PacBio
    r"|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"  # Nanopore
)


class ReadsError(InputError):
    """The file holds reads, where a genome was asked for."""


def read_genome(file: File, label: str | None = None) -> Genome:
    """Read any supported sequence file. The label defaults to the file's name."""
    path = Path(str(file))
    return Genome(label or label_of(file), usable_records(read_records(file), path), str(file))


def read_records(file: File) -> list[Record]:
    """The sequences of a genome's file. Some may be empty, or share a name."""
    if isinstance(file, Path) and is_zip(file):
        if len(inside := genome_files(file)) > 1:
            raise InputError(
                file, f"this zip archive holds {len(inside):,} genomes", "unpack it, and name one"
            )
        file = inside[0]
    path = Path(str(file))
    try:
        content = read_content(file, check_start=lambda start: _refuse_reads(start, path))
    except TooLargeError:
        raise TooLargeError(
            path,
            f"it is beyond the limit of {MOST_BASES:,} bases, in {MOST_BYTES:,} bytes unpacked",
            "give one assembled genome or chromosome at a time",
        ) from None
    records = without_fastg_strands(parse_records(content, path), path)
    if look_like_reads(records):
        raise _reads_error(path, "FASTA")
    check_size(sum(len(record.bases) for record in records), len(records), path)
    return with_flye_marks(with_longer_names(records, path), path)


def check_size(bases: int, sequences: int, source: Path | str) -> None:
    if bases > MOST_BASES:
        raise TooLargeError(
            source,
            f"it has {bases:,} bases, and the limit is {MOST_BASES:,}",
            "scaffold one genome or chromosome at a time",
        )
    if sequences > MOST_SEQUENCES:
        raise TooLargeError(
            source,
            f"it has {sequences:,} sequences, and the limit is {MOST_SEQUENCES:,}",
            "leave out the shortest",
        )


def parse_records(content: bytes, path: Path) -> list[Record]:
    first = _FIRST_WORD.match(content)
    word = first[1] if first else b""
    if not first or not word:
        raise InputError(path, "the file is empty", "check that the step that made it worked")
    if word.startswith(b">"):
        records = _fasta_records(content, first.start(1), path)
    elif _GFF_ROW.match(content, first.start(1)):
        records = _gff_records(content, path)
    elif word in (b"LOCUS", b"ID"):
        records = parse_flat_file(content[first.start(1) :], path)
    elif word.startswith(b"@"):
        raise _reads_error(path, "FASTQ or SAM")
    elif word.startswith(b"<"):
        raise InputError(path, "this is a web page, or XML", "download the FASTA file itself")
    else:
        raise InputError(
            path,
            "this is not FASTA, GenBank, EMBL or GFF3",
            'a FASTA file begins with ">" and a name',
        )
    if odd := [record.name for record in records if not record.name.isprintable()]:
        raise InputError(path, f"the id {odd[0]!r} holds a control character", "remove it")
    return records


def usable_records(records: list[Record], path: Path) -> list[Record]:
    """Those that have bases. There must be some, and no two of one name."""
    filled = [record for record in records if record.bases]
    if not filled:
        raise InputError(path, "no record holds any bases", "give a file with its sequences")
    if empty := [record.name for record in records if not record.bases]:
        log.warning(
            "%s: passing over %s: %s.", path, count(len(empty), "empty record"), some_of(empty)
        )
    if twice := [name for name, times in Counter(r.name for r in filled).items() if times > 1]:
        raise InputError(
            path,
            f'the id "{twice[0]}" stands more than once',
            "give each sequence its own id (the first word of its header)",
        )
    return filled


def format_fasta(records: Iterable[Record]) -> Iterator[bytes]:
    for name, bases, description, _ in records:
        header = f">{name} {description}".rstrip().encode()
        if len(bases) < _WORTH_NUMPY_WRAPPING:
            starts = range(0, len(bases), LINE_WIDTH)
            yield b"\n".join([header, *[bases[at : at + LINE_WIDTH] for at in starts], b""])
            continue
        whole = len(bases) // LINE_WIDTH
        lines = np.empty((whole, LINE_WIDTH + 1), np.uint8)
        lines[:, :-1] = np.frombuffer(bases, np.uint8, whole * LINE_WIDTH).reshape(-1, LINE_WIDTH)
        lines[:, -1] = ord("\n")
        yield header + b"\n"
        yield lines.tobytes()
        if rest := bases[whole * LINE_WIDTH :]:
            yield rest + b"\n"


def _refuse_reads(start: bytes, path: Path) -> None:
    """A file of reads can be gigabytes long, and its first lines give it away."""
    if start.startswith(b"@"):
        raise _reads_error(path, "FASTQ or SAM")
    if named_like_reads(re.findall(r"^>(\S+)", decode(start), re.MULTILINE)):
        raise _reads_error(path, "FASTA")


def _reads_error(path: Path, form: str) -> ReadsError:
    return ReadsError(path, f"this looks like reads ({form})", "assemble them and give the contigs")


def _gff_records(content: bytes, path: Path) -> list[Record]:
    start = content.find(b"\n>") + 1
    if not start:
        raise InputError(
            path, "this is GFF without sequences", "give the FASTA file, or GFF3 with ##FASTA"
        )
    circles = {unquote(decode(name)) for name in _GFF_CIRCLE.findall(content, 0, start)}
    return [
        record._replace(circular=True) if record.name in circles else record
        for record in _fasta_records(content, start, path)
    ]


def _fasta_records(content: bytes, start: int, path: Path) -> list[Record]:
    """The size is checked first, since the records take as much memory again."""
    spans = list(islice(_fasta_spans(content, start), MOST_SEQUENCES + 1))
    if len(spans) > MOST_SEQUENCES:
        check_size(0, max(content.count(b"\n>", start) + 1, len(spans)), path)
    if len(content) > MOST_BASES:
        check_size(sum(end - at - content.count(b"\n", at, end) for _, at, end in spans), 0, path)
    records = []
    for mark, line_end, end in spans:
        header = decode(content[mark + 1 : line_end]).strip()
        if not header:
            line = content.count(b"\n", 0, mark) + 1
            raise InputError(path, f"the header in line {line} has no id", 'put a name after ">"')
        name, *description = header.split(maxsplit=1)
        bases = tidy_bases(content[line_end:end], name, path)
        records.append(Record(name, bases, "".join(description), marked_circular(header)))
    return records


def _fasta_spans(content: bytes, start: int) -> Iterator[tuple[int, int, int]]:
    """Where each record begins, where its header ends, and where it ends."""
    while start >= 0:
        line_end = content.find(b"\n", start)
        line_end = len(content) if line_end < 0 else line_end
        # Not only at a line's start: `cat` glues a header to a file with no final line break.
        following = content.find(b">", line_end)
        yield start, line_end, following if following >= 0 else len(content)
        start = following


def tidy_bases(body: bytes, name: str, path: Path) -> bytes:
    bases = body.replace(b"\n", b"")
    if len(bases) < _WORTH_NUMPY_CHECK:
        if not bases.translate(None, _IUPAC):
            return bases
    elif not len(not_acgt(np.frombuffer(bases, np.uint8))):
        return bases
    # Files that were joined with `cat` carry their byte-order marks and comments inside.
    if b";" in bases or b"#" in bases or not bases.isascii():
        litter = rb"\n[;#][^\n]*|\xef\xbb\xbf|\xe2\x80\x8b|\xc2?\xa0"
        bases = re.sub(litter, b"", body).replace(b"\n", b"")
    bases = bases.translate(_TIDY, _NOT_SEQUENCE)
    foreign = bases.translate(None, _IUPAC)
    if not foreign:
        return bases
    if len(_PROTEIN_ONLY.intersection(foreign)) > 1 and foreign.rstrip(b"*").isalpha():
        raise InputError(path, f'"{name}" looks like protein', "give the DNA (.fna, not .faa)")
    odd = foreign.translate(None, bytes(_PROTEIN_ONLY)) or foreign
    raise InputError(
        path,
        f'"{name}" holds {chr(odd[0])!r}, which is no DNA letter',
        "remove it or replace it with N",
    )


class _Entry(NamedTuple):
    # Under the name of its first line.
    record: Record
    accession: str


def parse_flat_file(content: bytes, path: Path) -> list[Record]:
    """A record goes by its accession and version, as in FASTA, where all have their own."""
    if len(content) > MOST_BASES:
        # Each pattern begins with a literal, which is searched for quickly.
        stated = [n for key in (rb"LOCUS ", rb"ID  ") for n in re.findall(key + _LENGTH, content)]
        check_size(sum(map(int, stated)), 0, path)
    check_size(0, content.count(b"\n//"), path)
    *texts, rest = _END_OF_ENTRY.split(content)
    if rest.strip(b" \t\n\x1a"):
        raise InputError(path, 'the last record does not end in "//"', "download the file again")
    entries = [_entry(text, path) for text in texts if text.strip()]
    accessions = [entry.accession or entry.record.name for entry in entries]
    if len(set(accessions)) < len(entries):
        return [entry.record for entry in entries]
    return [e.record._replace(name=name) for e, name in zip(entries, accessions, strict=True)]


def _entry(text: bytes, path: Path) -> _Entry:
    annotation, *body = _START_OF_BASES.split(text, maxsplit=1)
    header = decode(_START_OF_FEATURES.split(annotation, maxsplit=1)[0]).strip().lstrip("\ufeff")
    key, *words = header.split("\n")[0].replace(";", " ").split() or [""]
    if key not in ("LOCUS", "ID") or not words:
        raise InputError(path, "a record has no LOCUS or ID line", "download the file again")
    name, lowered = words[0], [word.lower().rstrip(".") for word in words]
    if "aa" in lowered[2:]:
        raise InputError(path, f'"{name}" looks like protein', "give the genome's DNA")
    bases = tidy_bases(b"".join(body), name, path)
    stated = words[lowered.index("bp", 1) - 1] if "bp" in lowered[1:] else str(len(bases))
    if not bases and stated != "0":
        raise InputError(
            path, f'"{name}" has annotation but no sequence', "download the full record"
        )
    if lowered[1:2] == ["bp"] and name.endswith(str(len(bases))):
        # A long name runs into the length.
        name = name.removesuffix(str(len(bases))) or name
    elif stated != str(len(bases)):
        raise InputError(
            path, f'"{name}" has {len(bases)} bases, not {stated}', "download the file again"
        )
    circular = True if "circular" in lowered[1:] else False if "linear" in lowered[1:] else None
    record = Record(name, bases, _field(header, "DEFINITION|DE").rstrip("."), circular)
    return _Entry(record, _accession(header, words))


def _accession(header: str, first_line: list[str]) -> str:
    if first_line[1:2] == ["SV"] and "".join(first_line[2:3]).isdecimal():
        return f"{first_line[0]}.{first_line[2]}"
    # ENA's submission files have "XXX" for an id, and the name in a line "AC * _name".
    for key in ("VERSION", "ACCESSION", r"AC \* _?"):
        found = re.search(rf"^{key}[ \t]*([^\s;]+)", header, re.MULTILINE)
        if found and not _NO_ID.fullmatch(found[1]):
            return found[1]
    return ""


def _field(header: str, keys: str) -> str:
    found = re.findall(rf"^(?:{keys})\s(.*(?:\n+[ \xa0].*)*)", header, re.MULTILINE)
    return " ".join(" ".join(found).split())


def named_like_reads(names: Sequence[str]) -> bool:
    return len(names) >= FEWEST_READS and all(map(_READ_NAME.fullmatch, names[:FEWEST_READS]))


def look_like_reads(records: Sequence[Record]) -> bool:
    if len(records) < FEWEST_READS:
        return False
    if named_like_reads([record.name for record in records[:FEWEST_READS]]):
        return True
    longest = max(len(record.bases) for record in records)
    return longest <= LONGEST_SHORT_READ or (
        longest <= LONGEST_ILLUMINA_READ and _cover_each_other(records)
    )


def _cover_each_other(records: Sequence[Record]) -> bool:
    """Contigs share their ends at most; the middle of a read lies in other reads too."""
    text = b" ".join(record.bases for record in records)
    sample = [record.bases for record in records[:: len(records) // _SAMPLE]]
    kmers = [bases[(len(bases) - _KMER) // 2 :][:_KMER] for bases in sample]
    shared = sum(text.count(kmer) > 1 for kmer in kmers)
    return shared > len(kmers) / 2


def genome_from_seqrecords(seqrecords: Iterable["SeqRecord"], label: str) -> Genome:
    """Biopython's records, checked and tidied as those of a file are."""
    source, records = Path(label), []
    for given in seqrecords:
        try:
            name, description, bases = given.id or "", given.description, bytes(given.seq or b"")
        except AttributeError:
            raise InputError(label, "this is no path and no SeqRecord", "give either") from None
        except ValueError:
            raise InputError(label, f'"{given.id}" has no sequence', "give it one") from None
        if name.split() != [name] or not name.isprintable():
            raise InputError(label, f"the id {name!r} is not one word", "set each record's id")
        topology = str(given.annotations.get("topology"))
        marked = marked_circular(f"{name} {description}")
        circular = {"circular": True, "linear": False}.get(topology, marked)
        if description.split()[:1] == [name]:
            description = description.removeprefix(name).strip()
        records.append(Record(name, tidy_bases(bases, name, source), description, circular))
    if look_like_reads(records):
        raise _reads_error(source, "SeqRecords")
    check_size(sum(len(record.bases) for record in records), len(records), source)
    return Genome(label, usable_records(records, source))

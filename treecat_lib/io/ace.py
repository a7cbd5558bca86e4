"""ACE, the assembly format of Phrap and Consed."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from treecat_lib.errors import InputError
from treecat_lib.io.text import read_text
from treecat_lib.model.ends import Strand

_LINE_WIDTH = 50
# A draft has no qualities. Consed picks primers only where the consensus has 30 or more.
_QUALITY = b" 40"

# A record runs to the next. A tag runs to its brace, whatever its comment holds.
_RECORD = re.compile(r"^(?:(RT|CT|WA|WR)\{.*?^\}[ \t]*$|(AS|CO|BQ|AF|BS|RD|QA|DS)\b)", re.M | re.S)
_COMPLEMENT = str.maketrans("ACGTRYKMBVDHacgtrykmbvdh", "TGCAYRMKVBHDtgcayrmkvbhd")
_OTHER_STRAND = {"U": "C", "C": "U"}


class AceRead(NamedTuple):
    """`bases` run as the consensus does, from `position`. `gives` is its share of the consensus."""

    name: str
    bases: bytes
    strand: Strand
    position: int
    gives: range


class AceContig(NamedTuple):
    name: str
    consensus: bytes
    reads: Sequence[AceRead]


def format_ace(contigs: Sequence[AceContig]) -> Iterator[bytes]:
    yield f"AS {len(contigs)} {sum(len(contig.reads) for contig in contigs)}\n\n".encode()
    for name, consensus, reads in contigs:
        yield f"CO {name} {len(consensus)} {len(reads)} {len(reads)} U\n".encode()
        yield _wrapped(consensus, _LINE_WIDTH)
        yield b"BQ\n" + _wrapped(_QUALITY * len(consensus), len(_QUALITY) * _LINE_WIDTH)
        lines = [f"AF {r.name} {'U' if r.strand == '+' else 'C'} {r.position + 1}" for r in reads]
        lines += [f"BS {r.gives.start + 1} {r.gives.stop} {r.name}" for r in reads]
        yield "\n".join([*lines, "", ""]).encode()
        for read in reads:
            yield f"RD {read.name} {len(read.bases)} 0 0\n".encode()
            yield _wrapped(read.bases, _LINE_WIDTH)
            first = max(-read.position, 0) + 1
            last = min(len(read.bases), len(consensus) - read.position)
            yield f"QA {first} {last} {first} {last}\n".encode()
            # Consed wants a time, and a fixed one keeps the file the same from run to run.
            files = f"CHROMAT_FILE: {read.name} PHD_FILE: {read.name}.phd.1"
            yield f"DS {files} TIME: Thu Jan  1 00:00:00 1970\n\n".encode()


def _wrapped(text: bytes, width: int) -> bytes:
    return b"\n".join(text[start : start + width] for start in range(0, len(text), width)) + b"\n\n"


class AssembledContig(NamedTuple):
    """A contig of an existing file: the text of its records, from CO to its last read's."""

    name: str
    # With the pads, `*`.
    consensus: str
    records: list[str]


class Assembly(NamedTuple):
    source: Path
    contigs: list[AssembledContig]
    # Those of the contigs and of the whole assembly, which stand at the end of the file.
    tags: list[str]


def read_ace(path: Path) -> Assembly:
    text = read_text(path).lstrip()
    if not (counts := re.match(r"AS\s+(\d{1,12})\s+(\d{1,12})", text)):
        raise InputError(
            path, 'this is not ACE, which begins with "AS"', "give the assembly's .ace"
        )
    starts = [found.start() for found in _RECORD.finditer(text)][1:]
    assembly, reads = Assembly(path, [], []), 0
    for start, end in zip(starts, [*starts[1:], None], strict=False):
        record = text[start:end]
        reads += record.startswith("RD")
        if record.startswith("CO") and len(head := record.partition("\n")[0].split()) > 1:
            bases = "".join(record.partition("\n")[2].split())
            assembly.contigs.append(AssembledContig(head[1], bases, [record]))
        elif record.startswith(("CT", "WA")) or not assembly.contigs:
            assembly.tags.append(record)
        else:
            assembly.contigs[-1].records.append(record)
    if len(assembly.contigs) < int(counts[1]) or reads < int(counts[2]):
        raise InputError(path, "it has fewer contigs or reads than it says", "copy the file again")
    return assembly


def format_reordered(assembly: Assembly, order: Sequence[tuple[AssembledContig, bool]]) -> str:
    """The contigs in this order, each turned if so marked, with its reads and all their tags."""
    reads = sum(r.startswith("RD") for contig, _ in order for r in contig.records)
    turned = [contig for contig, turn in order if turn]
    try:
        lengths = {("CT", contig.name): len(contig.consensus) for contig in turned}
        lengths |= {("RT", name): n for contig in turned for name, n in _read_lengths(contig)}
        records = [
            r for contig, turn in order for r in (_turned(contig) if turn else contig.records)
        ]
        records = [_turned_tag(record, lengths) for record in (*records, *assembly.tags)]
    except (ValueError, LookupError):
        raise InputError(assembly.source, "a record is damaged", "copy the file again") from None
    lines = [f"AS {len(order)} {reads}"]
    for record in records:
        # Only these follow the record before them without an empty line.
        follows = record[:2] == "DS" or {record[:2], lines[-1][:2]} <= {"AF", "BS"}
        # An empty DS record needs its blank.
        lines += [""] * (not follows) + [record.rstrip("\n")]
    return "\n".join([*lines, "", ""])


def _read_lengths(contig: AssembledContig) -> Iterator[tuple[str, int]]:
    for record in contig.records:
        if record.startswith("RD"):
            _, name, length, _ = record.split(maxsplit=3)
            yield name, int(length)


def _turned(contig: AssembledContig) -> Iterator[str]:
    size, read_length = len(contig.consensus), 0
    # Two reads may have one name.
    lengths = defaultdict(list)
    for name, length in _read_lengths(contig):
        lengths[name].append(length)
    segments = [record.split() for record in contig.records if record.startswith("BS")]
    for record in contig.records:
        head, _, body = record.partition("\n")
        key, *words = head.split()
        if key == "CO":
            yield " ".join([key, *words[:4], _OTHER_STRAND[words[4]]]) + _turned_bases(body)
        elif key == "BQ":
            qualities = "".join(f" {quality:>2}" for quality in reversed(body.split()))
            yield "BQ\n" + _wrapped(qualities.encode(), len(_QUALITY) * _LINE_WIDTH).decode()
        elif key == "AF":
            start = size + 2 - int(words[2]) - lengths[words[0]].pop(0)
            yield f"AF {words[0]} {_OTHER_STRAND[words[1]]} {start}"
        elif key == "BS":
            _, first, last, name = segments.pop()
            yield f"BS {_mirrored((first, last), size)} {name}"
        elif key == "RD":
            read_length = int(words[1])
            yield head + _turned_bases(body)
        elif key == "QA":
            yield f"QA {_mirrored(words[:2], read_length)} {_mirrored(words[2:4], read_length)}"
        else:
            yield record


def _turned_bases(lines: str) -> str:
    bases = "".join(lines.split()).translate(_COMPLEMENT)[::-1]
    return "\n" + _wrapped(bases.encode(), _LINE_WIDTH).decode()


def _mirrored(span: Iterable[str], length: int) -> str:
    """-1 -1 stands for no bases."""
    first, last = map(int, span)
    return "-1 -1" if first == last == -1 else f"{length + 1 - last} {length + 1 - first}"


def _turned_tag(record: str, lengths: dict[tuple[str, str], int]) -> str:
    tag = re.match(r"([RC]T)\{\s*(\S+) +\S+ +\S+ +((-?\d+) +(-?\d+))", record)
    if not tag or (length := lengths.get((tag[1], tag[2]))) is None:
        return record
    return record[: tag.start(3)] + _mirrored(tag.group(4, 5), length) + record[tag.end(3) :]

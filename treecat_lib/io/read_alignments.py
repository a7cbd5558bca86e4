"""Reads that another mapper has aligned to the contigs: SAM, BAM or PAF."""

import io
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from treecat_lib.errors import InputError
from treecat_lib.io.alignments import looks_like_paf
from treecat_lib.io.reads import open_unpacked, require
from treecat_lib.io.text import decode
from treecat_lib.model.genome import Genome

_CLIPS = (4, 5)
_SAM_COLUMNS = 11
_REMEDY = "give the whole file, as the mapper wrote it"


class ReadAlignment(NamedTuple):
    """Bases [start, end) of a read, as it was sequenced, match [low, high) of a contig."""

    read: str
    read_length: int
    start: int
    end: int
    contig: str
    low: int
    high: int
    reverse: bool
    mapping_quality: int
    secondary: bool


def stream_alignments(path: Path, draft: Genome) -> Iterator[ReadAlignment]:
    with open_unpacked(path) as file:
        start = file.peek(1)
        first = decode(start).lstrip("\N{BYTE ORDER MARK}").lstrip().partition("\n")[0]
        if start.startswith(b"BAM\x01") or (first[:1], first[3:4]) == ("@", "\t"):
            rows = _from_sam(path)
        elif looks_like_paf(first) or not first:
            rows = _from_paf(io.TextIOWrapper(file, "utf-8-sig", errors="replace"), path)
        elif first.count("\t") >= _SAM_COLUMNS - 1:
            raise InputError(
                path, "this SAM file has no header", "write it with `samtools view -h`"
            )
        else:
            raise InputError(path, "this is not SAM, BAM or PAF", "give unmapped reads as --reads")
        for found, length in rows:
            if found.contig not in draft or len(draft[found.contig].bases) != length:
                raise InputError(
                    path,
                    f'the draft has no contig "{found.contig}" of {length:,} bp',
                    "map the reads to these contigs, with the contigs as the reference",
                )
            yield found


def _from_paf(lines: Iterable[str], path: Path) -> Iterator[tuple[ReadAlignment, int]]:
    for number, line in enumerate(lines, 1):
        fields = line.split()
        if not fields or fields[4:6] == ["*", "*"]:
            continue
        try:
            length, start, end, size, low, high, _, _, quality = map(
                int, fields[1:4] + fields[6:12]
            )
            if not (0 <= start < end <= length and 0 <= low < high <= size):
                raise ValueError
        except ValueError:
            raise InputError(path, f"line {number} is not PAF", _REMEDY) from None
        where = fields[5], low, high, fields[4] == "-"
        yield (
            ReadAlignment(fields[0], length, start, end, *where, quality, "tp:A:S" in fields),
            size,
        )


def _from_sam(path: Path) -> Iterator[tuple[ReadAlignment, int]]:
    (pysam,) = require("reading SAM or BAM", "pysam")
    # htslib would print its own account of a fault.
    verbosity = pysam.set_verbosity(0)
    try:
        with pysam.AlignmentFile(os.fspath(path), check_sq=False) as file:
            if not (lengths := file.lengths):
                raise InputError(path, "these reads are not aligned", "give them as --reads")
            for record in file.fetch(until_eof=True):
                if not record.is_unmapped and record.cigartuples:
                    yield _from_record(record), lengths[record.reference_id]
    except (OSError, ValueError):
        raise InputError(path, "the alignments are cut off or damaged", _REMEDY) from None
    finally:
        pysam.set_verbosity(verbosity)


def _from_record(record: Any) -> ReadAlignment:
    cigar, length = record.cigartuples, record.infer_read_length()
    inner = range(len(cigar))
    first = next((n for n in inner if cigar[n][0] not in _CLIPS), 0)
    last = next((n for n in reversed(inner) if cigar[n][0] not in _CLIPS), 0)
    clips = [sum(size for _, size in part) for part in (cigar[:first], cigar[last + 1 :])]
    before, after = reversed(clips) if record.is_reverse else clips
    return ReadAlignment(
        *(record.query_name, length, before, length - after),
        *(record.reference_name, record.reference_start, record.reference_end, record.is_reverse),
        *(record.mapping_quality, record.is_secondary),
    )

"""Files of reads: FASTQ, FASTA or unaligned BAM, packed or not. They are streamed, never loaded."""

import bz2
import codecs
import io
import lzma
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib import import_module
from itertools import islice
from pathlib import Path
from types import ModuleType
from typing import Any, BinaryIO, NamedTuple, cast

from isal import igzip, isal_zlib

from treecat_lib.errors import InputError, TreecatError

_FORMATS = {b"@": "fastq", b">": "fasta"}
_SUFFIXES = (".fastq", ".fq", ".fasta", ".fa", ".fna", ".bam")
_PACKED_SUFFIXES = ("", ".gz", ".bgz", ".bz2", ".xz")
_PACKAGES = {"spoa": "pyspoa"}
_SNIFFED_BYTES = 4096
# dnaio grows its buffer for a longer record.
_BUFFER_BYTES = 1 << 20
_AS_BASES = bytes(
    letter if letter in b"ACGT" else ord("T" if letter == ord("U") else "N")
    for letter in bytes(range(256)).upper()
)


class Read(NamedTuple):
    name: str
    # In upper case, with N for anything but A, C, G and T.
    bases: bytes
    qualities: str | None


def require(purpose: str, *modules: str) -> list[ModuleType]:
    """The modules, or one message that names all that are missing."""
    found, missing = [], []
    for name in modules:
        try:
            found.append(import_module(name))
        except ImportError:
            missing.append(_PACKAGES.get(name, name))
    if missing:
        raise TreecatError(
            f"{purpose} needs {' and '.join(missing)}, which this Python lacks; "
            f"run: pip install {' '.join(missing)}"
        )
    return found


def read_files(paths: Sequence[Path]) -> list[Path]:
    """Each file once, with folders replaced by the files of reads in and below them."""
    endings = tuple(kind + packed for kind in _SUFFIXES for packed in _PACKED_SUFFIXES)
    files: dict[Path, Path] = {}
    for path in paths:
        found = [path]
        if path.is_dir():
            found = sorted(
                inner
                for inner in path.rglob("*")
                if inner.name.lower().endswith(endings) and inner.name[0] != "." and inner.is_file()
            )
            if not found:
                raise InputError(
                    path, "this folder has no FASTQ, FASTA or BAM file", "name one that has"
                )
        elif not path.exists():
            raise InputError(path, "there is no such file", "check the path")
        for file in found:
            files.setdefault(file.resolve(), file)
    return list(files.values())


def stream_reads(path: Path) -> Iterator[Read]:
    (dnaio,) = require("reading reads", "dnaio")
    number = 0
    try:
        for name, bases, qualities in _records(path, dnaio):
            number += 1
            yield Read(name, bases.encode("latin-1").translate(_AS_BASES), qualities)
    except NotImplementedError:
        raise InputError(
            path,
            "the reads in this BAM file are aligned or paired",
            "give it to `treecat links --alignments`, or convert it with `samtools fastq`",
        ) from None
    except (dnaio.FileFormatError, ValueError):
        raise InputError(
            path,
            f"the file is cut off or damaged after {number:,} whole reads",
            "download or copy it again",
        ) from None


def _records(path: Path, dnaio: ModuleType) -> Iterator[tuple[str, str, str | None]]:
    """dnaio is fast and strict. Where it stops at untidy FASTQ, Biopython takes over."""
    number = 0
    with open_unpacked(path) as file:
        if (kind := _format(file, path)) is None:
            return
        try:
            for record in _reader(dnaio, kind, file):
                number += 1
                yield record.name, record.sequence, record.qualities
            return
        except (dnaio.FileFormatError, ValueError):
            if kind != "fastq" or not path.is_file():
                raise
    from Bio.SeqIO.QualityIO import FastqGeneralIterator

    with open_unpacked(path) as file:
        _format(file, path)
        text = io.TextIOWrapper(file, "ascii", errors="ignore")
        yield from islice(FastqGeneralIterator(text), number, None)


def _reader(dnaio: ModuleType, kind: str, file: io.BufferedReader) -> Any:
    if kind == "fasta":
        return dnaio.FastaReader(file)
    reader = dnaio.FastqReader if kind == "fastq" else dnaio.BamReader
    return reader(file, buffer_size=_BUFFER_BYTES)


@contextmanager
def open_unpacked(path: Path) -> Iterator[io.BufferedReader]:
    """Faults of the file or its packing, also those met while reading, become `InputError`s."""
    try:
        with ExitStack() as stack:
            file = stack.enter_context(path.open("rb"))
            # Twice, since a browser or a server may pack a packed file again.
            for _ in range(2):
                if unpacked := _unpacker(file):
                    file = stack.enter_context(io.BufferedReader(cast(io.RawIOBase, unpacked)))
            yield file
    except (EOFError, OSError, lzma.LZMAError, isal_zlib.error) as error:  # type: ignore[misc]
        if isinstance(error, OSError) and error.strerror:
            raise InputError(path, f"cannot be read ({error.strerror})", "check the path") from None
        raise InputError(
            path, "the packed data is cut off or damaged", "download or copy the file again"
        ) from None


def _unpacker(file: io.BufferedReader) -> BinaryIO | None:
    start = file.peek(_SNIFFED_BYTES)
    if start.startswith(b"\x1f\x8b"):
        return cast(BinaryIO, igzip.IGzipFile(fileobj=file, mode="rb"))  # type: ignore[no-untyped-call]
    if start.startswith(b"BZh"):
        return cast(BinaryIO, bz2.BZ2File(file))
    if start.startswith(b"\xfd7zXZ\x00"):
        return cast(BinaryIO, lzma.LZMAFile(file))
    return None


def _format(file: io.BufferedReader, path: Path) -> str | None:
    """None for an empty file. A byte-order mark and blank lines at the start are passed over."""
    start = file.peek(_SNIFFED_BYTES)
    if start.startswith(b"BAM\x01"):
        return "bam"
    text = start.removeprefix(codecs.BOM_UTF8).lstrip()
    file.read(len(start) - len(text))
    if not text:
        return None
    if text.startswith((b"@HD\t", b"@SQ\t")):
        raise InputError(path, "this is a SAM file", "give it to `treecat links --alignments`")
    if text.startswith((b"\x8bPOD", b"\x89HDF")):
        raise InputError(path, "this is a sequencer's raw signal", "give the basecalled reads")
    if text[:1] not in _FORMATS:
        raise InputError(
            path,
            "this is not FASTQ, FASTA or BAM",
            "give reads in one of these, plain or packed with gzip, bzip2 or xz",
        )
    return _FORMATS[text[:1]]

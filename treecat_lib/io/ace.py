"""ACE, the assembly format of Phrap and Consed."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from treecat_lib.model.ends import Strand

_LINE_WIDTH = 50
# A draft has no qualities. Consed picks primers only where the consensus has 30 or more.
_QUALITY = b" 40"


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

"""Take the reads that help from files of any size."""

import heapq
import logging
import time
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from treecat_lib.errors import InputError
from treecat_lib.io.reads import Read, stream_reads
from treecat_lib.wording import count, format_length

log = logging.getLogger(__name__)

# A shorter read cannot hold two contig ends and what lies between them.
SHORTEST_READ = 500
# Beyond this depth of the best reads, more settle no further joins.
BEST_DEPTH = 20
# The longest reads are longer than a small plasmid, so this depth of the others is kept too.
SAMPLED_DEPTH = 10
# Files with less than this share of their bases in long reads hold short reads.
LEAST_LONG_SHARE = 0.05
# A file is refused as soon as this many reads have shown that.
TELLING_READS = 200_000
# A FASTA record this long is a chromosome, whose order is no evidence for this isolate.
SHORTEST_ASSEMBLY = 1_000_000
PROGRESS_SECONDS = 10

# A read is ranked by its length, times its chance to have this many bases in a row right.
_FLAWLESS_BASES = 8
_QUALITY_SAMPLES = 32
_ERROR = [min(10 ** ((33 - code) / 10), 1) for code in range(128)]


class Progress:
    """Logs how far a long job is, now and then."""

    def __init__(self) -> None:
        self._last = time.monotonic()

    def report(self, message: str, *values: object) -> None:
        if (now := time.monotonic()) - self._last >= PROGRESS_SECONDS:
            self._last = now
            log.info(message, *values)


def select_reads(files: Sequence[Path], genome_size: int) -> list[bytes]:
    """Distinct long reads, the longest first. The order in the files changes nothing."""
    best, sampled = _Pool(BEST_DEPTH * genome_size), _Pool(SAMPLED_DEPTH * genome_size)
    number = bases = 0
    progress = Progress()
    for read in (read for path in files for read in _long_reads(path, alone=len(files) == 1)):
        number, bases = number + 1, bases + len(read.bases)
        for other in best.offer(_worth(read), read.bases):
            sampled.offer(zlib.crc32(other), other)
        progress.report("  %s so far.", count(number, "read"))
    if not number:
        raise InputError(files[0].parent, "these files have no long reads", "check the barcode")
    kept = sorted({*best.reads, *sampled.reads}, key=lambda read: (-len(read), read))
    log.info(
        "Reads: %s of %s bp or more, %s, %.1f times the draft.",
        *(f"{number:,}", SHORTEST_READ, format_length(bases), bases / genome_size),
    )
    if bases > (BEST_DEPTH + SAMPLED_DEPTH) * genome_size:
        log.info(
            "More depth than %d does not help: taking %s, the best to a depth of %d and a sample "
            "of the others.",
            *(BEST_DEPTH + SAMPLED_DEPTH, count(len(kept), "read"), BEST_DEPTH),
        )
    return kept


def _long_reads(path: Path, alone: bool) -> Iterator[Read]:
    """One file of many may be empty, or hold a few short reads."""
    number = bases = long_bases = 0
    for read in stream_reads(path):
        number, bases = number + 1, bases + len(read.bases)
        if read.qualities is None and len(read.bases) >= SHORTEST_ASSEMBLY:
            raise InputError(
                path,
                f"it has a sequence of {format_length(len(read.bases))}, so it is an assembly",
                "give only reads as --reads, and related genomes as --references",
            )
        if len(read.bases) >= SHORTEST_READ:
            long_bases += len(read.bases)
            yield read
        elif number >= TELLING_READS and long_bases < LEAST_LONG_SHARE * bases:
            break
    if alone and not bases:
        raise InputError(path, "the file has no reads", "check that you named the right one")
    if long_bases < LEAST_LONG_SHARE * bases:
        cause = f"these are short reads, of {bases // number} bp on average"
        if alone or number >= TELLING_READS:
            raise InputError(
                path, cause, "give Nanopore or PacBio reads; mate pairs go to `treecat links`"
            )
        log.warning("%s: %s, and are of no use here.", path, cause)


def _worth(read: Read) -> float:
    sample = (read.qualities or "")[:: len(read.bases) // _QUALITY_SAMPLES].encode()
    error = sum(map(_ERROR.__getitem__, sample)) / len(sample) if sample else 0.0
    # Some instruments write the lowest quality for every base, which says nothing.
    return len(read.bases) * (1 - error % 1) ** _FLAWLESS_BASES


class _Pool:
    """The fewest reads of the highest rank that hold a number of bases."""

    def __init__(self, bases: int) -> None:
        self._spare = -bases
        self._heap: list[tuple[float, bytes]] = []

    @property
    def reads(self) -> list[bytes]:
        return [read for _, read in self._heap]

    def offer(self, rank: float, read: bytes) -> list[bytes]:
        """The reads that no longer fit."""
        heapq.heappush(self._heap, (rank, read))
        self._spare += len(read)
        dropped = []
        while self._spare >= len(self._heap[0][1]):
            dropped.append(heapq.heappop(self._heap)[1])
            self._spare -= len(dropped[-1])
        return dropped

"""Sequences, the genomes that they make up, and the assembler's graph of them."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.model.ends import Strand

# A sequence this long is a chromosome, when the rest of its genome looks finished.
SHORTEST_CHROMOSOME = 500_000
MOST_REPLICONS_PER_CHROMOSOME = 12
LEAST_CHROMOSOME_SHARE = 0.6
# The smallest known plasmids have about 750 bp; most drafts have shorter contigs.
SHORTEST_REPLICON = 700

_COMPLEMENT = bytes.maketrans(b"ACGTRYKMBVDH", b"TGCAYRMKVBHD")
DRAFT_WORDS = re.compile(
    r"contig|scaffold|unitig|NODE_\d|EDGE_\d|\b[a-z]?ti?g\d{3}|\b(depth|cov|multi)=", re.IGNORECASE
)
_CHROMOSOME = re.compile(r"chromosome|(?<![a-z])chr(?![a-z]{2})", re.IGNORECASE)
_OTHER_CIRCLE = re.compile(r"plasmid|chromid|mitochondri|plastid|chloroplast", re.IGNORECASE)
# The accessions of shotgun projects have four or six letters.
_PIECE = re.compile(r"(?i:shotgun|partial)|(?<![A-Za-z])[A-Z]{4}([A-Z]{2})?\d{8}")
# In these genera the chromosome and most plasmids are linear; Borrelia calls its circles cp26 etc.
_LINEAR_GENUS = re.compile(r"(?<![a-z])(Borreli(a|ella)|Streptomyces|Kitasatospora)(?![a-z])")
_BORRELIA_PLASMID = re.compile(r"(?<![A-Za-z])([lc])p\d")


def reverse_complement(bases: bytes) -> bytes:
    return bases.translate(_COMPLEMENT)[::-1]


def not_acgt(letters: Array) -> Array:
    """Positions of the bytes that are none of A, C, G and T."""
    a, c, g, t = b"ACGT"
    return np.flatnonzero((letters != a) & (letters != c) & (letters != g) & (letters != t))


class Record(NamedTuple):
    """One named sequence, in upper case. `circular` is None where the file does not say."""

    name: str
    bases: bytes
    description: str = ""
    circular: bool | None = None


class Genome:
    """A draft or a reference.

    For array work the records lie end to end in `letters`, one N after each, so that no
    seed spans two of them. `starts` says where each begins.
    """

    def __init__(self, label: str, records: Iterable[Record], source: str = "") -> None:
        self.label = label
        self.source = source or label
        self.records = tuple(records)
        self.names = tuple(record.name for record in self.records)
        self.lengths: Array = np.array([len(record.bases) for record in self.records], np.int64)
        self.starts: Array = np.cumsum(self.lengths + 1) - self.lengths - 1
        self.size = int(self.lengths.sum())

    def __getitem__(self, name: str) -> Record:
        return self.records[self.numbers[name]]

    def __contains__(self, name: str) -> bool:
        return name in self.numbers

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def letters(self) -> Array:
        return np.frombuffer(b"N".join([*(r.bases for r in self.records), b""]), np.uint8)

    def stretch(self, name: str, start: int, end: int, strand: Strand) -> bytes:
        """Bases [start, end) of a record, as the strand reads them."""
        bases = self[name].bases[start:end]
        return bases if strand == "+" else reverse_complement(bases)

    def has_lengths(self, lengths: Mapping[str, int]) -> bool:
        """Whether its records are just these, by name and length."""
        return lengths == dict(zip(self.names, self.lengths.tolist(), strict=True))

    def record_at(self, positions: Array) -> Array:
        """The number of the record that holds each position of `letters`."""
        return np.searchsorted(self.starts, positions, "right") - 1

    @cached_property
    def circular(self) -> tuple[bool, ...]:
        """Which records are circles: the marked ones, and unmarked ones of a finished genome."""
        likely = likely_circles([f"{r.name} {r.description}" for r in self.records], self.lengths)
        return tuple(
            guess if record.circular is None else record.circular
            for record, guess in zip(self.records, likely, strict=True)
        )


def likely_circles(headers: Sequence[str], lengths: Array) -> list[bool]:
    """Which sequences are whole circular replicons, where no mark says so.

    Those of a finished prokaryote are. A short sequence by itself may as well be a virus or a
    part of something, so its header must name it a chromosome, a plasmid or the like.
    """
    if not looks_finished(headers, lengths):
        return [False] * len(headers)
    has_chromosome = lengths.max() >= SHORTEST_CHROMOSOME or any(map(_CHROMOSOME.search, headers))
    descriptions = Counter(header.partition(" ")[2] for header in headers)

    def is_circle(header: str, length: int) -> bool:
        if plasmid := _BORRELIA_PLASMID.search(header):
            return plasmid[1] == "c"
        if _LINEAR_GENUS.search(header):
            return False
        named = bool(_CHROMOSOME.search(header) or _OTHER_CIRCLE.search(header))
        if _PIECE.search(header):
            # A shotgun project may have closed a replicon, and then has one sequence of its name.
            alone = len(headers) == 1 and length >= SHORTEST_CHROMOSOME
            return alone or (named and descriptions[header.partition(" ")[2]] == 1)
        return bool(named or has_chromosome)

    return list(map(is_circle, headers, lengths.tolist()))


def looks_finished(headers: Iterable[str], lengths: Array) -> bool:
    """Whether sequences are whole replicons, going by their headers and their lengths."""
    chromosomes = lengths[lengths >= min(SHORTEST_CHROMOSOME, lengths.max())]
    return bool(
        len(lengths) <= MOST_REPLICONS_PER_CHROMOSOME * len(chromosomes)
        and chromosomes.sum() >= LEAST_CHROMOSOME_SHARE * lengths.sum()
        and lengths.min() >= SHORTEST_REPLICON
        and not any(map(DRAFT_WORDS.search, headers))
    )


class SegmentLink(NamedTuple):
    """Segment i read forward is strand 2i, and read backward is strand 2i + 1.

    `target` follows `source`. A negative `distance` is an overlap.
    """

    source: int
    target: int
    distance: int
    # Read pairs span the link, but its bases are unknown.
    jump: bool = False


class AssemblyGraph(NamedTuple):
    """Each link is listed for both strands. A depth is 0 where the file gives none."""

    segments: Genome
    depths: tuple[float, ...]
    links: tuple[SegmentLink, ...]

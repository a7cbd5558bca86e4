"""Whether reads are of the draft's own isolate."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.model.evidence import Notice
from treecat_lib.model.genome import reverse_complement
from treecat_lib.reads.alignment import align
from treecat_lib.reads.coverage import Coverage, Covered
from treecat_lib.reads.mapping import Mapper
from treecat_lib.wording import count

# A read matches the draft if this share of it is in hits.
MATCHING_SHARE = 0.3
# Below these shares of the bases in matching reads, they are said to be mixed, or foreign.
LEAST_CLEAN_SHARE = 0.8
LEAST_OWN_SHARE = 0.02
# Below this depth, reads settle few joins.
LEAST_DEPTH = 0.5

# Strains are told apart in this many windows of the draft, by this many reads in each.
WINDOW = 1_000
WINDOWS = 150
READS_A_WINDOW = 3
# Errors rarely agree in all of them; a sequencer's systematic ones, rarely on both strands. With
# such a difference in this share of the windows, and in this many, the reads are another strain's.
DIFFERING_SHARE = 0.08
FEWEST_DIFFERING = 4
# Where so many places in a megabase are contradicted, the fault is not the assembler's.
MOST_CONTRADICTED_PER_MB = 3

_MARGIN = 250


class Verdict(NamedTuple):
    usable: bool
    notices: list[Notice]


def judge_reads(coverage: Coverage, mapper: Mapper, contradicted: int) -> Verdict:
    reads = coverage.reads
    matching = sum(
        read.length
        for read in reads
        if sum(hit.length for hit in read.hits) >= MATCHING_SHARE * read.length
    )
    share = matching / sum(read.length for read in reads)
    if share < LEAST_OWN_SHARE and coverage.depth < LEAST_DEPTH:
        return _unusable(
            "The reads are not of this genome",
            f"Only {share:.1%} of their bases are in reads that match the contigs.",
        )
    differences = list(_shared_differences(coverage, mapper))
    differing = np.count_nonzero(differences)
    if differing >= max(DIFFERING_SHARE * len(differences), FEWEST_DIFFERING):
        return _unusable(
            "The reads seem to be of another isolate",
            f"They agree with each other against the contigs at {count(sum(differences), 'base')} "
            f"of the {WINDOW * len(differences):,} that were compared.",
        )
    notices = []
    if share < LEAST_CLEAN_SHARE:
        notices.append(
            Notice(
                "The reads may be contaminated",
                f"{1 - share:.0%} of their bases are in reads that do not match the contigs, and "
                "say nothing. Check the barcode.",
            )
        )
    megabases = sum(contig.length for contig in coverage.contigs) / 1e6
    if contradicted > MOST_CONTRADICTED_PER_MB * max(megabases, 1):
        notices.append(
            Notice(
                "The reads often contradict the contigs",
                f"They do so at {contradicted} places. Either the draft is badly assembled, or the "
                "reads are of another isolate, and then so are their joins. Check the barcode.",
            )
        )
    if coverage.depth < LEAST_DEPTH:
        notices.append(
            Notice(
                "There are few reads",
                f"At a depth of {coverage.depth:.2f} they settle few joins; 3 settles most.",
            )
        )
    return Verdict(True, notices)


def _unusable(lead: str, seen: str) -> Verdict:
    return Verdict(False, [Notice(lead, f"{seen} They were not used. Check the barcode.")])


def _shared_differences(coverage: Coverage, mapper: Mapper) -> Iterator[int]:
    """For each sampled window, the bases at which all its reads have the same other base."""
    for contig, start, covering in _windows(coverage):
        window = mapper.strand(2 * contig, start, start + WINDOW)
        called = np.array([_substitutions(coverage, window, start, c) for c in covering])
        yield int(np.count_nonzero((called[0] > 0) & (called == called[0]).all(axis=0)))


def _windows(coverage: Coverage) -> list[tuple[int, int, list[Covered]]]:
    """Windows of single-copy contigs with reads of both strands, spread evenly over the draft."""
    found = []
    for contig, covered in sorted(coverage.of_contig.items()):
        if not coverage.contigs[contig].backbone:
            continue
        strands: dict[int, tuple[list[Covered], list[Covered]]] = {}
        for one in covered:
            hit = coverage.reads[one.read].hits[one.hit]
            if 2 * hit.unique > hit.length:
                for number in range(-(-one.start // WINDOW), one.end // WINDOW):
                    strands.setdefault(number, ([], []))[hit.entry % 2].append(one)
        found += [
            (contig, number * WINDOW, [ahead[0], *behind, *ahead[1:]][:READS_A_WINDOW])
            for number, (ahead, behind) in sorted(strands.items())
            if ahead and behind and len(ahead) + len(behind) >= READS_A_WINDOW
        ]
    return found[:: max(len(found) // WINDOWS, 1)][:WINDOWS]


def _substitutions(coverage: Coverage, window: bytes, start: int, covered: Covered) -> Array:
    """For each base of the window, the read's base if it is another, or else 0."""
    read = coverage.reads[covered.read]
    hit = read.hits[covered.hit]
    offset = covered.end - start - WINDOW if hit.entry % 2 else start - covered.start
    at = hit.start + offset * hit.length // (covered.end - covered.start)
    bases = read.bases[max(at - _MARGIN, 0) : at + WINDOW + _MARGIN]
    bases = reverse_complement(bases) if hit.entry % 2 else bases
    found = align(window, bases)
    letters = np.frombuffer(bases, np.uint8).take(found.in_target, mode="clip")
    return np.where(found.substituted & (np.frombuffer(window, np.uint8) != ord("N")), letters, 0)

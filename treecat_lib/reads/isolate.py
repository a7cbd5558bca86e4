"""Whether reads are of the draft's own isolate."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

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
# Fewer differences may be errors of the draft. If reads also contradict it at this many places,
# more windows are compared, and this share of differing bases is enough for doubt.
FEWEST_CONTRADICTED = 3
CLOSER_WINDOWS = 600
SLIGHT_DIFFERENCE = 3e-5
# Where so many places in a megabase are contradicted, the fault is not the assembler's.
MOST_CONTRADICTED_PER_MB = 3

_MARGIN = 250


class Verdict(NamedTuple):
    isolate: Literal["same", "doubtful", "other"]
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
    suspect = contradicted >= FEWEST_CONTRADICTED
    windows = CLOSER_WINDOWS if suspect else WINDOWS
    differences = list(_shared_differences(coverage, mapper, windows))
    seen = (
        f"They agree with each other against the contigs at {count(sum(differences), 'base')} "
        f"of the {WINDOW * len(differences):,} that were compared"
    )
    if np.count_nonzero(differences) >= max(DIFFERING_SHARE * len(differences), FEWEST_DIFFERING):
        return _unusable("The reads seem to be of another isolate", f"{seen}.")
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
    least = max(SLIGHT_DIFFERENCE * WINDOW * len(differences), FEWEST_DIFFERING)
    if doubtful := suspect and sum(differences) >= least:
        notices.append(
            Notice(
                "The reads may be of a closely related isolate",
                f"{seen}, and contradict them at {contradicted} places. They fill no gap, and "
                "overrule no sure join of the references. Check the barcode.",
            )
        )
    elif contradicted > MOST_CONTRADICTED_PER_MB * max(megabases, 1):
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
    return Verdict("doubtful" if doubtful else "same", notices)


def _unusable(lead: str, seen: str) -> Verdict:
    return Verdict("other", [Notice(lead, f"{seen} They were not used. Check the barcode.")])


def _shared_differences(coverage: Coverage, mapper: Mapper, most: int) -> Iterator[int]:
    """For each sampled window, the bases at which all its reads have the same other base."""
    for contig, start, covering in _windows(coverage, most):
        window = mapper.strand(2 * contig, start, start + WINDOW)
        shared = _substitutions(coverage, window, start, covering[0])
        for covered in covering[1:]:
            if shared.any():
                shared *= shared == _substitutions(coverage, window, start, covered)
        yield int(np.count_nonzero(shared))


def _windows(coverage: Coverage, most: int) -> list[tuple[int, int, list[Covered]]]:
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
    return found[:: max(len(found) // most, 1)][:most]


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

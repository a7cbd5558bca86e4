"""Places in the contigs that references or reads call into question.

Positions are 0-based and half-open.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import quote

import numpy as np

from treecat_lib.arrays import Array, uncovered
from treecat_lib.model.evidence import Reference
from treecat_lib.model.genome import Genome
from treecat_lib.model.graph import ReadStretch
from treecat_lib.model.matches import Matches, Target

SHORTEST_BLOCK = 150
# Blocks are first fused where they are plain neighbours, which leaves few for the slow part.
NEIGHBOUR_GAP = 3_000
SHORTEST_RUN = 500
# Either genome may have this much that the other lacks or has elsewhere, such as a prophage.
LONGEST_ISLAND = 100_000
LARGEST_ISLAND_SHARE = 0.05
# The reference may also step back this far, as it does over a tandem duplication.
LONGEST_STEP_BACK = 10_000

# Each side must match this many bases; a mobile element at a contig's end is shorter.
SHORTEST_SIDE = 4_000
# With more unmatched sequence between the sides, nobody can say where the breakpoint is.
WIDEST_BREAKPOINT = 20_000
# References see the same breakpoint if their places for it are this near.
PLACE_SLACK = 1_000
# A side this near the end of a linear reference sequence may go on anywhere.
TARGET_END = 5_000
# The references agree if two see the breakpoint, or one that has this share of the weight.
WEIGHT_TO_STAND_ALONE = 0.6
# A reference with more breakpoints than this is rearranged, and a breakpoint there means little...
MOST_BREAKPOINTS = 15
# ...unless both sides go on at loose ends: this near the end of a contig, within this many bases.
LOOSE_END = 3_000
LOOSE_GAP = 10_000
SHORTEST_SEQUEL = 1_000

# A read clears a chimera if it covers this much on both sides, beyond a repeat that may lie there.
CLEARING_FLANK = 1_500

# Genomic islands are commonly counted from this length on. Unknown bases do not count.
SHORTEST_UNMATCHED = 10_000
# A shorter match can be chance or a shared motif, and does not interrupt a stretch.
SHORTEST_MATCH = 300

# BED allows 255 printable ASCII characters in a name, which holds two sequence names.
_LONGEST_SEQUENCE_NAME = 80


class Locus(NamedTuple):
    sequence: str
    position: int


class Chimera(NamedTuple):
    """Somewhere in [start, end), a contig jumps from one place in the references to another."""

    contig: str
    start: int
    end: int
    # The references that have the two sides apart, the weightiest first. None has them together.
    references: tuple[str, ...]
    # Where the sides lie in the first of these.
    left: Locus
    right: Locus


class Unmatched(NamedTuple):
    """A long stretch that no reference has."""

    contig: str
    start: int
    end: int
    gc: float


class SuspectRegions(NamedTuple):
    chimeras: list[Chimera]
    unmatched: list[Unmatched]
    # The whole draft's share of G and C, to compare with.
    gc: float
    # Where reads go on elsewhere, and none goes on in the contig.
    contradicted: Sequence[ReadStretch] = ()


def find_suspect_regions(
    draft: Genome,
    matches: Sequence[Matches],
    references: Sequence[Reference],
    spanned: Sequence[ReadStretch] = (),
    contradicted: Sequence[ReadStretch] = (),
) -> SuspectRegions:
    """Only the matches to `references` count: the others match next to nothing."""
    labels = {reference.label for reference in references}
    useful = [found for found in matches if found.reference in labels]
    return SuspectRegions(
        [c for c in find_chimeras(draft, useful, references) if not _is_spanned(c, spanned)],
        find_unmatched(draft, useful),
        gc_share(draft.letters),
        contradicted,
    )


def _is_spanned(chimera: Chimera, spanned: Sequence[ReadStretch]) -> bool:
    start, end = chimera.start - CLEARING_FLANK, chimera.end + CLEARING_FLANK
    return any(s.contig == chimera.contig and s.start <= start and end <= s.end for s in spanned)


class SyntenyBlock(NamedTuple):
    """[start, end) of a contig. It enters the reference at `entry`, and leaves it at `exit`."""

    start: int
    end: int
    target: int
    entry: int
    exit: int
    strand: int
    matched: int


def find_synteny_blocks(matches: Matches) -> dict[int, list[SyntenyBlock]]:
    """By the contig's number, sorted by start. What a stretch passes over is part of it."""
    found: dict[int, list[SyntenyBlock]] = defaultdict(list)
    size = sum(target.length for target in matches.targets)
    island = min(LONGEST_ISLAND, LARGEST_ISLAND_SHARE * size)
    for contig, run in _runs(matches):
        stretches = found[contig]
        for number in reversed(range(len(stretches))):
            earlier = stretches[number]
            if run.end > earlier.end and _goes_on(
                earlier, run, matches.targets[run.target], island
            ):
                matched = earlier.matched + run.matched
                stretches[number] = earlier._replace(end=run.end, exit=run.exit, matched=matched)
                break
        else:
            stretches.append(run)
    return found


def ahead(start: int, goal: int, strand: int, target: Target) -> int:
    """How far `goal` lies ahead of `start`; on a circle, by the shorter way round."""
    distance, half = (goal - start) * strand, target.length // 2
    return (distance + half) % target.length - half if target.circular else distance


def _goes_on(earlier: SyntenyBlock, later: SyntenyBlock, target: Target, island: float) -> bool:
    return (
        (earlier.target, earlier.strand) == (later.target, later.strand)
        and later.start - earlier.end <= island
        and -LONGEST_STEP_BACK <= ahead(earlier.exit, later.entry, later.strand, target) <= island
    )


def _runs(matches: Matches) -> list[tuple[int, SyntenyBlock]]:
    blocks = matches.blocks
    blocks = blocks.compress(
        (blocks["repeat"] == 0) & (blocks["end"] - blocks["start"] >= SHORTEST_BLOCK)
    )
    if not len(blocks):
        return []
    contig, start, end, target, strand = (
        blocks[field] for field in ("contig", "start", "end", "target", "strand")
    )
    entry = np.where(strand > 0, blocks["target_start"], blocks["target_end"])
    leaving = np.where(strand > 0, blocks["target_end"], blocks["target_start"])
    apart = (np.diff(contig) != 0) | (np.diff(target) != 0) | (np.diff(strand) != 0)
    apart |= np.maximum(start[1:] - end[:-1], abs(entry[1:] - leaving[:-1])) > NEIGHBOUR_GAP
    first = np.flatnonzero(np.concatenate(([True], apart)))
    last = np.append(first[1:], len(blocks)) - 1
    matched = np.add.reduceat(end - start, first)
    columns = start[first], np.maximum.reduceat(end, first), target[first], entry[first]
    rows = np.column_stack((contig[first], *columns, leaving[last], strand[first], matched))
    return [(row[0], SyntenyBlock(*row[1:])) for row in rows[matched >= SHORTEST_RUN].tolist()]


class _Breakpoint(NamedTuple):
    start: int
    end: int
    left: SyntenyBlock
    right: SyntenyBlock


class _Comparison:
    """What one reference says about the insides of the contigs."""

    def __init__(self, draft: Genome, matches: Matches) -> None:
        self.label, self._targets = matches.reference, matches.targets
        self._blocks = find_synteny_blocks(matches)
        self._draft = draft
        self.breakpoints = [
            (contig, found)
            for contig, blocks in self._blocks.items()
            for found in self._breakpoints(blocks)
        ]
        # A distant reference shows only the breakpoints in the part of the draft that it follows.
        sides = (s for found in self._blocks.values() for s in found if s.matched >= SHORTEST_SIDE)
        followed = min(sum(side.end - side.start for side in sides) / draft.size, 1)
        self.rearranged = len(self.breakpoints) > MOST_BREAKPOINTS * followed

    def spans(self, contig: int, start: int, end: int) -> bool:
        return any(
            block.start < start - PLACE_SLACK and end + PLACE_SLACK < block.end
            for block in self._blocks.get(contig, ())
        )

    def loci(self, found: _Breakpoint) -> tuple[Locus, Locus]:
        left, right = found.left, found.right
        return (
            Locus(self._targets[left.target].name, left.exit - (left.strand > 0)),
            Locus(self._targets[right.target].name, right.entry - (right.strand < 0)),
        )

    def leaves_loose_ends(self, found: _Breakpoint) -> bool:
        """After a wrong join, the true neighbours of both sides are the ends of other contigs.

        After a real rearrangement they lie inside contigs, at its other breakpoints.
        """
        left, right = found.left, found.right
        return self._is_loose(left.target, left.exit, left.strand) and self._is_loose(
            right.target, right.entry, -right.strand
        )

    def _is_loose(self, target: int, position: int, direction: int) -> bool:
        nearest = LOOSE_GAP, False
        for contig, blocks in self._blocks.items():
            for s in blocks:
                if s.target == target and s.matched >= SHORTEST_SEQUEL:
                    along = s.strand == direction
                    met = s.entry if along else s.exit
                    distance = ahead(position, met, direction, self._targets[target])
                    if -PLACE_SLACK <= distance < nearest[0]:
                        rest = s.start if along else self._draft.lengths[contig] - s.end
                        nearest = distance, bool(rest <= LOOSE_END)
        return nearest[1]

    def _breakpoints(self, blocks: list[SyntenyBlock]) -> Iterator[_Breakpoint]:
        sides: list[SyntenyBlock] = []
        for block in blocks:
            if block.matched >= SHORTEST_SIDE and (not sides or block.end > sides[-1].end):
                sides.append(block)
        for left, right in pairwise(sides):
            gap = right.start - left.end
            open_ended = self._runs_out(left.target, left.exit, left.strand) and self._runs_out(
                right.target, right.entry, -right.strand
            )
            if -PLACE_SLACK <= gap <= WIDEST_BREAKPOINT and not open_ended:
                start, end = sorted((left.end, right.start))
                yield _Breakpoint(start, end, left, right)

    def _runs_out(self, target: int, position: int, direction: int) -> bool:
        _, length, circular = self._targets[target]
        return not circular and (length - position if direction > 0 else position) <= TARGET_END


# The references that see one breakpoint, the weightiest first.
_Site = list[tuple[_Comparison, _Breakpoint]]


def find_chimeras(
    draft: Genome, matches: Sequence[Matches], references: Sequence[Reference]
) -> list[Chimera]:
    weights = {reference.label: reference.weight for reference in references}
    ranked = sorted(matches, key=lambda found: (-weights[found.reference], found.reference))
    comparisons = [_Comparison(draft, found) for found in ranked]
    chimeras = []
    for contig, site in _sites(comparisons):
        start, end = sorted((max(x.start for _, x in site), min(x.end for _, x in site)))
        labels = tuple(dict.fromkeys(comparison.label for comparison, _ in site))
        if (
            (len(labels) > 1 or weights[labels[0]] >= WEIGHT_TO_STAND_ALONE)
            and not any(comparison.spans(contig, start, end) for comparison in comparisons)
            and any(not w.rearranged or w.leaves_loose_ends(found) for w, found in site)
        ):
            loci = site[0][0].loci(site[0][1])
            chimeras.append(Chimera(draft.names[contig], start, max(end, start + 1), labels, *loci))
    return sorted(chimeras, key=lambda chimera: (-len(chimera.references), chimera))


def _sites(comparisons: Sequence[_Comparison]) -> list[tuple[int, _Site]]:
    """The breakpoints of all references, gathered by contig and place."""
    sites: dict[int, list[_Site]] = defaultdict(list)
    for comparison in comparisons:
        for contig, found in comparison.breakpoints:
            for site in sites[contig]:
                seen = site[0][1]
                if max(seen.start, found.start) <= min(seen.end, found.end) + PLACE_SLACK:
                    site.append((comparison, found))
                    break
            else:
                sites[contig].append([(comparison, found)])
    return [(contig, site) for contig, found in sites.items() for site in found]


def find_unmatched(draft: Genome, matches: Sequence[Matches]) -> list[Unmatched]:
    if not matches:
        return []
    separators = draft.starts + draft.lengths
    starts, ends = [separators], [separators + 1]
    for found in matches:
        blocks = found.blocks
        long = blocks["end"] - blocks["start"] >= SHORTEST_MATCH
        offsets = draft.starts[blocks["contig"][long]]
        starts.append(offsets + blocks["start"][long])
        ends.append(offsets + blocks["end"][long])
    lows, highs = uncovered(np.concatenate(starts), np.concatenate(ends), len(draft.letters))
    long = highs - lows >= SHORTEST_UNMATCHED
    stretches = []
    for low, high in zip(lows[long].tolist(), highs[long].tolist(), strict=True):
        letters = draft.letters[low:high]
        if _count(letters, b"ACGT") >= SHORTEST_UNMATCHED:
            number = int(draft.record_at(low))
            offset = int(draft.starts[number])
            stretches.append(
                Unmatched(draft.names[number], low - offset, high - offset, gc_share(letters))
            )
    return sorted(stretches, key=lambda s: (s.start - s.end, s))


def gc_share(letters: Array) -> float:
    strong = _count(letters, b"GC")
    return strong / max(strong + _count(letters, b"AT"), 1)


def _count(letters: Array, wanted: bytes) -> int:
    return sum(int(np.count_nonzero(letters == letter)) for letter in wanted)


def format_suspects(suspects: SuspectRegions) -> str:
    rows = [
        (
            *found[:3],
            f"chimera_{number};references={len(found.references)};"
            f"left={_locus(found.left)};right={_locus(found.right)}",
        )
        for number, found in enumerate(suspects.chimeras, 1)
    ]
    rows += [
        (*found[:3], f"unmatched_{number};gc={100 * found.gc:.1f}")
        for number, found in enumerate(suspects.unmatched, 1)
    ]
    rows += [
        (*found[:3], f"contradicted_{number};reads={found.reads}")
        for number, found in enumerate(suspects.contradicted, 1)
    ]
    return "".join(
        f"{contig}\t{start}\t{end}\t{name}\n" for contig, start, end, name in sorted(rows)
    )


def _locus(locus: Locus) -> str:
    return f"{quote(locus.sequence, safe='|')[:_LONGEST_SEQUENCE_NAME]}:{locus.position + 1}"

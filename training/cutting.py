"""Make training drafts by cutting a genome at its repeats."""

from typing import NamedTuple

import numpy as np

from treecat_lib.align.matcher import Matcher
from treecat_lib.arrays import Array, merge_intervals
from treecat_lib.model.genome import Genome, Record, reverse_complement

SHORTEST_BREAKING_REPEAT = (100, 250, 400, 700, 2_000)
HOLES_PER_MEGABASE = (0, 2, 6, 20)
# How far a contig reaches into the repeat that ends it, and the shortest contig that is kept.
REACH_INTO_REPEAT = (30, 77, 150, 400)
SHORTEST_CONTIG = (200, 200, 500, 1_000)
MEAN_HOLE = 300
OVERLAPPING_SHARE = 0.35
REPEAT_IDENTITY = 0.985


class Repeats(NamedTuple):
    """Pairs of near-identical stretches in one genome, as blocks of its match to itself."""

    genome: Genome
    blocks: Array


def find_repeats(genome: Genome) -> Repeats:
    matches = Matcher(genome).match(genome)
    blocks = matches.repeats
    blocks["target"] = np.array([genome.numbers[t.name] for t in matches.targets])[blocks["target"]]
    itself = (blocks["contig"] == blocks["target"]) & (blocks["start"] == blocks["target_start"])
    alike = blocks["matching"] >= REPEAT_IDENTITY * (blocks["end"] - blocks["start"])
    return Repeats(genome, blocks[alike & ~itself])


def cut_draft(repeats: Repeats, label: str, random: np.random.Generator) -> Genome:
    """A draft as an overlap assembler or a length filter leaves it: with no trace of a graph."""
    shortest_repeat, holes = (
        random.choice(SHORTEST_BREAKING_REPEAT),
        random.choice(HOLES_PER_MEGABASE),
    )
    reach, shortest = random.choice(REACH_INTO_REPEAT), random.choice(SHORTEST_CONTIG)
    pieces = []
    for number, record in enumerate(repeats.genome.records):
        length = len(record.bases)
        own = repeats.blocks[repeats.blocks["contig"] == number]
        own = own[own["end"] - own["start"] >= shortest_repeat]
        starts, ends = merge_intervals(own["start"], own["end"])
        inset = np.minimum(
            random.integers(reach // 2, reach + 1, (2, len(starts))), (ends - starts) // 2
        )
        at = random.integers(0, length, holes * length // 10**6 + (not len(starts)))
        stops = np.concatenate((starts + inset[0], at))
        resumes = np.concatenate((ends - inset[1], at + _holes(len(at), random)))
        order = np.argsort(stops)
        stops, resumes = stops[order], np.maximum.accumulate(resumes[order]).clip(0)
        twice = record.bases * 2
        pieces += [
            twice[a:b] for a, b in zip(resumes, [*stops[1:], stops[0] + length], strict=True)
        ]
        # The assembler collapses a repeat's copies into one contig: keep the first of each.
        later = own[
            (own["target"] < number)
            | ((own["target"] == number) & (own["target_start"] < own["start"]))
        ]
        copies = np.searchsorted(starts, later["start"], "right") - 1
        # They share no bases with the contigs beside them, as those of a graph would.
        pieces += [
            twice[starts[i] + inset[0, i] : ends[i] - inset[1, i]]
            for i in np.setdiff1d(np.arange(len(starts)), copies)
        ]
    kept = [bases for bases in pieces if len(bases) >= shortest]
    turned = (reverse_complement(bases) if random.random() < 0.5 else bases for bases in kept)
    return Genome(label, (Record(f"contig_{n}", bases) for n, bases in enumerate(turned, 1)))


def _holes(count: int, random: np.random.Generator) -> Array:
    """The bases lost at each break. Where the assembler merely gave up, the ends overlap."""
    sizes = random.exponential(MEAN_HOLE, count).astype(int)
    return np.where(random.random(count) < OVERLAPPING_SHARE, -sizes // 4, sizes)

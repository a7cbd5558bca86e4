"""Make other strains of a genome: with new insertion sequences, recombined, mutated."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from training.cutting import Repeats, find_repeats
from treecat_lib.arrays import Array
from treecat_lib.draft.copies import LONGEST_PLASMID
from treecat_lib.model.genome import Genome, Record, reverse_complement

# Selection removes most inversions that turn genes against the direction of replication.
SKEW_KEEPING_SHARE = 0.75
INSERTION_LENGTHS = (800, 1_600)
INSERTION_COPIES = (20, 40, 80)
TARGET_SITE_DUPLICATIONS = (0, 3, 4, 6, 8, 9)
PLASMID_INSERTION_EXCESS = 4
PROBES, PROBE_LENGTH, RELATED_SHARE = 40, 24, 0.15
BASES_PER_TAKEN_REPEAT = 40_000
OTHER_REARRANGEMENTS = (0, 1, 3, 8, 30)
EVENT_LENGTH_EXPONENTS = (3, 5.5)
MEAN_DELETION = 5_000
SKEW_SAMPLING = 7
SHORTEST_RECOMBINING_REPEAT = 600


def plant_insertions(genome: Genome, random: np.random.Generator) -> Genome:
    """The genome after a burst of insertion sequences, as in Shigella or Bordetella."""
    families = [
        random.choice(
            np.frombuffer(b"ACGT", np.uint8), random.integers(*INSERTION_LENGTHS)
        ).tobytes()
        for _ in range(random.integers(1, 4))
    ]
    copies = families + [reverse_complement(family) for family in families]
    doubled = random.choice(TARGET_SITE_DUPLICATIONS)
    rate = random.choice(INSERTION_COPIES) / genome.size
    records = []
    for record in genome.records:
        length = len(record.bases)
        expected = rate * length * (PLASMID_INSERTION_EXCESS if length < LONGEST_PLASMID else 1)
        sites = [0, *np.sort(random.integers(0, length, random.poisson(expected))).tolist()]
        parts = [
            record.bases[a : b + doubled] + copies[random.integers(len(copies))]
            for a, b in pairwise(sites)
        ]
        records.append(record._replace(bases=b"".join(parts) + record.bases[sites[-1] :]))
    return Genome(genome.label, records)


def with_plasmids(genome: Genome, donors: Sequence[Genome], random: np.random.Generator) -> Genome:
    """The genome with the plasmids of others too, as clinical isolates have several.

    They take up repeats of their new host, which ties them to its chromosome in the graph.
    """
    blocks = find_repeats(genome).blocks
    sizes = blocks["end"] - blocks["start"]
    blocks = blocks[(sizes >= INSERTION_LENGTHS[0]) & (sizes <= 2 * INSERTION_LENGTHS[1])]
    records = list(genome.records)
    for plasmid in (r for donor in donors for r in donor.records):
        bases = plasmid.bases
        if len(bases) < LONGEST_PLASMID and not _has_a_relative(bases, records):
            taken = random.poisson(len(bases) / BASES_PER_TAKEN_REPEAT) if len(blocks) else 0
            for block in blocks[random.integers(0, max(len(blocks), 1), taken)]:
                repeat = genome.records[block["contig"]].bases[block["start"] : block["end"]]
                at = random.integers(len(bases))
                bases = bases[:at] + repeat + bases[at:]
            records.append(Record(f"plasmid_{len(records)}", bases))
    return Genome(genome.label, (record._replace(circular=True) for record in records))


def _has_a_relative(plasmid: bytes, records: Sequence[Record]) -> bool:
    """Related plasmids do not stay in one cell."""
    others = b"N".join(r.bases for r in records if len(r.bases) < LONGEST_PLASMID)
    others += reverse_complement(others)
    starts = np.linspace(0, len(plasmid) - PROBE_LENGTH, PROBES).astype(int).tolist()
    return sum(plasmid[at : at + PROBE_LENGTH] in others for at in starts) > RELATED_SHARE * PROBES


def _with_chromosome(genome: Genome, label: str, bases: bytes) -> Genome:
    records = list(genome.records)
    chromosome = int(genome.lengths.argmax())
    records[chromosome] = records[chromosome]._replace(bases=bases)
    return Genome(label, records)


def recombine(repeats: Repeats, label: str, inversions: int, random: np.random.Generator) -> Genome:
    """The genome after inversions between opposite copies of its repeats.

    Such a relative looks perfect inside every contig, and is wrong between them.
    """
    genome = repeats.genome
    chromosome = int(genome.lengths.argmax())
    blocks = repeats.blocks
    blocks = blocks[(blocks["contig"] == chromosome) & (blocks["target"] == chromosome)]
    blocks = blocks[blocks["end"] - blocks["start"] >= SHORTEST_RECOMBINING_REPEAT]
    sites = (
        np.array([blocks["start"] + blocks["end"], blocks["target_start"] + blocks["target_end"]])
        // 2
    )
    opposite = blocks["strand"] < 0
    bases = genome.records[chromosome].bases
    for _ in range(inversions):
        if not opposite.any():
            break
        allowed = opposite
        across = opposite & _in_other_replichores(bases, sites)
        if across.any() and random.random() < SKEW_KEEPING_SHARE:
            allowed = across
        start, end = sorted(sites[:, random.choice(np.flatnonzero(allowed))].tolist())
        bases = bases[:start] + reverse_complement(bases[start:end]) + bases[end:]
        inside = (sites > start) & (sites < end)
        sites = np.where(inside, start + end - sites, sites)
        opposite = opposite ^ inside[0] ^ inside[1]
    return _with_chromosome(genome, label, bases)


def _in_other_replichores(bases: bytes, sites: Array) -> Array:
    """Whether the two sites of each pair lie on either side of the origin, by the GC skew."""
    letters = np.frombuffer(bases, np.uint8)[::SKEW_SAMPLING]
    skew = np.cumsum((letters == ord("G")).astype(int) - (letters == ord("C")))
    low, high = sorted((SKEW_SAMPLING * int(skew.argmin()), SKEW_SAMPLING * int(skew.argmax())))
    inside = (sites > low) & (sites < high)
    differs: Array = inside[0] != inside[1]
    return differs


def rearrange(genome: Genome, random: np.random.Generator) -> Genome:
    """The genome after some inversions and deletions that owe nothing to repeats."""
    bases = genome.records[int(genome.lengths.argmax())].bases
    for _ in range(random.choice(OTHER_REARRANGEMENTS)):
        start = int(random.integers(len(bases)))
        end = start + int(10 ** random.uniform(*EVENT_LENGTH_EXPONENTS))
        bases = bases[:start] + reverse_complement(bases[start:end]) + bases[end:]
        start = int(random.integers(len(bases)))
        bases = bases[:start] + bases[start + int(random.exponential(MEAN_DELETION)) :]
    return _with_chromosome(genome, genome.label, bases)


def mutate(genome: Genome, rate: float, random: np.random.Generator) -> Genome:
    """The genome with substitutions, as another strain would have them."""
    records = []
    for record in genome.records:
        letters = np.frombuffer(record.bases, np.uint8).copy()
        at = random.integers(0, len(letters), int(rate * len(letters)))
        letters[at] = random.choice(np.frombuffer(b"ACGT", np.uint8), len(at))
        records.append(record._replace(bases=letters.tobytes()))
    return Genome(genome.label, records)

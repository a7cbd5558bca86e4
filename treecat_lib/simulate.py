"""Genomes with a known history: evolve them along a tree, and cut a genome into a draft."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, fields
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.errors import InputError, TreecatError
from treecat_lib.model.ends import Strand
from treecat_lib.model.genome import AssemblyGraph, Genome, Record, SegmentLink, reverse_complement
from treecat_lib.model.scaffolds import Piece, Scaffold, Spacer
from treecat_lib.model.tree import DRAFT_LEAF, Branch, Tree

GENE_LENGTH = 900
INSERTION_SEQUENCE_LENGTH = 1_200
# One ancestral copy of an insertion sequence in so many bases, and so many copies a family.
BASES_PER_INSERTION = 50_000
COPIES_PER_FAMILY = 20
# Events for each megabase and unit of branch length.
GENE_TURNOVER = 200
INSERTIONS = 60
TRANSPOSITION_SHARE = 0.25
# How often each codon position changes, relative to the mean.
CODON_RATES = (0.5, 0.3, 2.2)

_BASES = np.frombuffer(b"ACGT", np.uint8)

# A replicon is a ring of genes and insertion sequences.
Replicon = list[bytes]

LONGEST_HOLE = 400
SHORTEST_CONTIG = 300

# A real genome is cut as by Zhao et al.: the least fragment, and the range of the gaps.
SHORTEST_FRAGMENT = 5_000
FRAGMENT_GAPS = (-200, 3_000)


def _option(default: float, least: float, most: float, text: str) -> Any:
    return field(default=default, metadata={"help": text, "range": (least, most)})


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Each field is a flag of `treecat simulate`."""

    seed: int = _option(1, 0, 2**32, "the same seed gives the same genomes")
    length: int = _option(200_000, 20_000, 300_000_000, "bases of the ancestral chromosome")
    plasmid_length: int = _option(0, 0, 10_000_000, "bases of its plasmid, or 0 for none")
    references: int = _option(3, 1, 1_000, "relatives on the random tree")
    divergence: float = _option(
        0.04, 0, 0.5, "substitutions per base from root to leaf of that tree"
    )
    rearrangements: float = _option(
        30.0, 0, 1e6, "inversions and transpositions per unit of branch length"
    )
    contigs: int = _option(20, 1, 1_000_000, "about how many contigs the draft has")
    overlap: int = _option(
        0, 0, 255, "bases that neighbouring contigs share, as an assembler's k; also writes a graph"
    )

    def __post_init__(self) -> None:
        for option in fields(self):
            least, most = option.metadata["range"]
            if not least <= getattr(self, option.name) <= most:
                flag = option.name.replace("_", "-")
                raise TreecatError(f"--{flag} is out of range; give {least:,} to {most:,}.")


def random_tree(recipe: Recipe, random: np.random.Generator) -> Tree:
    """Split random leaves until there are enough; every leaf ends equally far from the root."""
    parents, depths, leaves = [-1], [0.0], [0]
    for depth in [0.0, *np.sort(random.uniform(0, 0.9, recipe.references - 1)).tolist()]:
        fork = leaves.pop(random.integers(len(leaves)))
        depths[fork] = depth
        leaves += [len(parents), len(parents) + 1]
        parents += [fork, fork]
        depths += [1.0, 1.0]
    labels = [f"reference_{number}" for number in range(1, recipe.references + 1)]
    names = dict(zip(leaves, [*labels, DRAFT_LEAF], strict=True))
    lengths = [0.0] + [depths[n] - depths[parent] for n, parent in enumerate(parents) if n]
    return Tree(
        tuple(
            Branch(parent, round(length * recipe.divergence, 6), names.get(number))
            for number, (parent, length) in enumerate(zip(parents, lengths, strict=True))
        )
    )


class Evolution:
    def __init__(self, recipe: Recipe, random: np.random.Generator) -> None:
        self._recipe, self._random = recipe, random
        families = 1 + recipe.length // (BASES_PER_INSERTION * COPIES_PER_FAMILY)
        self._families = [self._random_bases(INSERTION_SEQUENCE_LENGTH) for _ in range(families)]
        # Insertion sequences spread too fast to diverge, so they stay exact repeats.
        self.mobile = {*self._families, *map(reverse_complement, self._families)}

    def leaves(self, tree: Tree) -> dict[str, list[Replicon]]:
        sizes = [size for size in (self._recipe.length, self._recipe.plasmid_length) if size]
        genomes = [[self._ancestor(size) for size in sizes]]
        for node in tree.nodes[1:]:
            genomes.append([self._descendant(ring, node.length) for ring in genomes[node.parent]])
        return {name: genomes[number] for name, number in tree.leaves.items()}

    def _ancestor(self, size: int) -> Replicon:
        ring = [self._gene() for _ in range(max(size // GENE_LENGTH, 2))]
        self._insert_sequences(ring, size // BASES_PER_INSERTION)
        return ring

    def _descendant(self, ancestor: Replicon, time: float) -> Replicon:
        random = self._random
        ring = [part if part in self.mobile else self._mutated(part, time) for part in ancestor]
        size = sum(map(len, ring))
        for _ in range(
            random.poisson(self._recipe.rearrangements * time * size / self._recipe.length)
        ):
            start, end = np.sort(random.integers(0, len(ring) + 1, 2))
            if random.random() < TRANSPOSITION_SHARE:
                moved, ring[start:end] = ring[start:end], []
                at = random.integers(len(ring) + 1)
                ring[at:at] = moved
            else:
                ring[start:end] = map(reverse_complement, reversed(ring[start:end]))
        for _ in range(random.poisson(GENE_TURNOVER * time * size / 1e6)):
            del ring[random.integers(len(ring))]
            ring.insert(random.integers(len(ring) + 1), self._gene())
        self._insert_sequences(ring, random.poisson(INSERTIONS * time * size / 1e6))
        return ring

    def _insert_sequences(self, ring: Replicon, count: int) -> None:
        for _ in range(count):
            copy = self._families[self._random.integers(len(self._families))]
            copy = copy if self._random.random() < 0.5 else reverse_complement(copy)
            ring.insert(self._random.integers(len(ring) + 1), copy)

    def _gene(self) -> bytes:
        return self._random_bases(
            3 * int(self._random.integers(GENE_LENGTH // 6, GENE_LENGTH // 2))
        )

    def _random_bases(self, length: int) -> bytes:
        return self._random.choice(_BASES, length).tobytes()

    def _mutated(self, gene: bytes, time: float) -> bytes:
        letters: Array = np.frombuffer(gene, np.uint8).copy()
        # A quarter of the draws give the same base again.
        hit = self._random.random((len(gene) // 3, 3)) < np.multiply(CODON_RATES, time * 4 / 3)
        letters[hit.ravel()] = _BASES[self._random.integers(0, 4, hit.sum())]
        return letters.tobytes()


def as_genome(label: str, replicons: list[Replicon]) -> Genome:
    names = ("chromosome", "plasmid")
    return Genome(
        label,
        (
            Record(name, b"".join(ring), "[topology=circular]", circular=True)
            for name, ring in zip(names, replicons, strict=False)
        ),
    )


class Draft(NamedTuple):
    contigs: Genome
    # The contigs in their true order, without the collapsed repeats.
    order: list[Scaffold]


class _CutContig(NamedTuple):
    replicon: int
    bases: bytes
    gap_after: int


def cut_draft(
    replicons: list[Replicon],
    mobile: Collection[bytes],
    recipe: Recipe,
    random: np.random.Generator,
) -> Draft:
    """Contigs end at insertion sequences, and at holes in the coverage; then they are shuffled."""
    size = sum(len(part) for ring in replicons for part in ring)
    stretches = [
        _CutContig(number, bases, gap)
        for number, ring in enumerate(replicons)
        for bases, gap in _cut(ring, mobile, recipe.contigs / size, recipe.overlap, random)
    ]
    present = {part for ring in replicons for part in ring if part in mobile}
    collapsed = sorted({min(part, reverse_complement(part)) for part in present})
    return _shuffled(as_genome("", replicons), stretches, collapsed, random)


def cut_finished(genome: Genome, recipe: Recipe, random: np.random.Generator) -> Draft:
    """Random fragments with random gaps. Each replicon gets its share of them, and at least one."""
    room = SHORTEST_FRAGMENT + FRAGMENT_GAPS[1]
    if recipe.contigs > (most := max(genome.size // room, 1)):
        raise InputError(
            genome.source,
            f"it is too short for {recipe.contigs:,} contigs",
            f"give --contigs {most} or fewer",
        )
    stretches = []
    for number, (record, circular) in enumerate(zip(genome.records, genome.circular, strict=True)):
        size = len(record.bases)
        count = min(round(recipe.contigs * size / genome.size), size // room)
        if not count:
            stretches.append(_CutContig(number, record.bases, 0))
            continue
        gaps = random.integers(*FRAGMENT_GAPS, count, endpoint=True)
        gaps[:] = -recipe.overlap if recipe.overlap else gaps
        gaps[-1] *= circular
        spare = size - int(gaps.sum()) - count * SHORTEST_FRAGMENT
        lengths = SHORTEST_FRAGMENT + np.diff(
            [0, *np.sort(random.integers(0, spare + 1, count - 1)), spare]
        )
        ring, start = record.bases * 3, int(random.integers(size)) * circular
        for length, gap in zip(lengths.tolist(), gaps.tolist(), strict=True):
            stretches.append(_CutContig(number, ring[start : start + length], gap))
            start += length + gap
    return _shuffled(genome, stretches, [], random)


def _shuffled(
    genome: Genome,
    stretches: Sequence[_CutContig],
    collapsed: Sequence[bytes],
    random: np.random.Generator,
) -> Draft:
    numbers = random.permutation(len(stretches) + len(collapsed)).tolist()
    records = {}
    parts: list[list[Piece | Spacer]] = [[] for _ in genome.records]
    trimmed = 0
    for number, (replicon, bases, gap) in zip(numbers, stretches, strict=False):
        strand: Strand = "+" if random.random() < 0.5 else "-"
        name = f"contig_{number + 1}"
        records[number] = Record(name, bases if strand == "+" else reverse_complement(bases))
        trimmed = trimmed if parts[replicon] else 0
        span = (trimmed, len(bases)) if strand == "+" else (0, len(bases) - trimmed)
        parts[replicon].append(Piece(name, *span, strand))
        parts[replicon] += [Spacer(gap, True, ("unspecified",))] if gap > 0 else []
        trimmed = max(-gap, 0)
    for number, bases in zip(numbers[len(stretches) :], collapsed, strict=True):
        records[number] = Record(f"contig_{number + 1}", bases)
    order = [
        Scaffold(name, tuple(ring if isinstance(ring[-1], Piece) else ring[:-1]), circular)
        for name, circular, ring in zip(genome.names, genome.circular, parts, strict=True)
        if ring
    ]
    return Draft(Genome("contigs", (records[number] for number in sorted(records))), order)


def overlap_graph(contigs: Genome, replicons: list[Replicon], overlap: int) -> AssemblyGraph:
    """The contigs as segments, linked wherever they share `overlap` bases, with their copies."""
    strands = [s for r in contigs.records for s in (r.bases, reverse_complement(r.bases))]
    beginning = defaultdict(list)
    for number, bases in enumerate(strands):
        beginning[bases[:overlap]].append(number)
    links = (
        SegmentLink(source, target, -overlap)
        for source, bases in enumerate(strands)
        for target in beginning[bases[-overlap:]]
    )
    copies = Counter(part for ring in replicons for part in ring)
    depths = (
        max(copies[one] + copies[other], 1.0)
        for one, other in zip(strands[::2], strands[1::2], strict=True)
    )
    segments = Genome("graph", (r._replace(name=str(n)) for n, r in enumerate(contigs.records, 1)))
    return AssemblyGraph(segments, tuple(depths), tuple(links))


def _cut(
    ring: Replicon,
    mobile: Collection[bytes],
    density: float,
    overlap: int,
    random: np.random.Generator,
) -> list[tuple[bytes, int]]:
    """Each contig, and the gap after it."""
    bases = b"".join(ring)
    ends = accumulate(map(len, ring))
    breaks = [
        (end - len(part) + overlap, end - overlap)
        for part, end in zip(ring, ends, strict=True)
        if part in mobile
    ]
    holes = max(round(density * len(bases)) - len(breaks), 0 if breaks else 1)
    for at in random.integers(0, len(bases), holes).tolist():
        breaks.append(
            (at + overlap, at) if overlap else (at, at + int(random.integers(1, LONGEST_HOLE)))
        )
    breaks.sort()
    breaks.append((breaks[0][0] + len(bases), 0))
    resumes = accumulate((resume for _, resume in breaks), max)
    spans = [
        (a, b) for a, (b, _) in zip(resumes, breaks[1:], strict=False) if b - a >= SHORTEST_CONTIG
    ]
    spans += [(start + len(bases), 0) for start, _ in spans[:1]]
    circle = bases * 3
    return [
        (circle[start:end], following - end) for (start, end), (following, _) in pairwise(spans)
    ]

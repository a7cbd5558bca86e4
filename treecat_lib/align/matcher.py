"""Match a draft to references: a sparse pass over everything, then a dense one over the rest."""

import numpy as np

from treecat_lib.align.chains import Anchors, Chains, SeedIndex, chain_repeats, chain_unique
from treecat_lib.align.seeds import Seeds, Shape, find_seeds, make_sieve, sifted, sketch_of
from treecat_lib.arrays import Array, uncovered
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import BLOCK, Matches, Target

FIRST_PASS = Shape(codons=8, thinning=16)
SECOND_PASS = Shape(codons=8, thinning=1)
# In a larger draft, eight codons would match by chance too often.
LARGE_DRAFT = 40_000_000
LARGE_FIRST_PASS = Shape(codons=10, thinning=16)
LARGE_SECOND_PASS = Shape(codons=10, thinning=1)

# The second pass looks this far into a contig; matches further in decide few joins.
END_REGION = 5_000
# Nor does it look beyond a unique match of this length.
FIRM_MATCH = 300
# Between matches, a shorter stretch than this is not worth a second look.
SHORTEST_LEFTOVER = 300
SHORTEST_END_LEFTOVER = 100


def shapes_for(draft: Genome) -> tuple[Shape, Shape]:
    if draft.size > LARGE_DRAFT:
        return LARGE_FIRST_PASS, LARGE_SECOND_PASS
    return FIRST_PASS, SECOND_PASS


class Matcher:
    """Holds the draft's seeds. `match` may be called from several threads at once."""

    def __init__(self, draft: Genome) -> None:
        self.draft = draft
        self.shape, self._dense_shape = shapes_for(draft)
        seeds = find_seeds(draft.letters, self.shape)
        self.sketch = sketch_of(seeds)
        self._index = SeedIndex(seeds)
        # Where the seeds lie tells how many of them a match could have had.
        self._positions = seeds.places >> np.uint32(1)

    def match(self, reference: Genome, seeds: Seeds | None = None) -> Matches:
        """Match one reference, whose first-pass seeds the caller may already have."""
        if seeds is None:
            seeds = find_seeds(reference.letters, self.shape)
        unique_anchors, repeat_anchors = self._index.anchor(seeds, with_repeats=True)
        unique = chain_unique(unique_anchors, self.shape.span, self.draft, reference)
        repeats = chain_repeats(repeat_anchors, self.shape.span, self.draft, reference)
        found = Chains(*map(np.concatenate, zip(unique, repeats, strict=True)))
        blocks = [
            self._blocks(unique, reference, self._positions, repeat=False),
            self._blocks(repeats, reference, self._positions, repeat=True),
            self._second_pass(reference, found, unique),
        ]
        described = zip(
            reference.names, reference.lengths.tolist(), reference.circular, strict=True
        )
        return Matches.of(
            reference.label, [Target(*row) for row in described], np.concatenate(blocks)
        )

    def _second_pass(self, reference: Genome, found: Chains, unique: Chains) -> Array:
        in_draft = draft_leftovers(self.draft, found, unique)
        in_reference = reference_leftovers(reference, found)
        own = find_seeds(in_draft.letters, self._dense_shape)
        if not len(own.keys):
            return np.zeros(0, BLOCK)
        seeds = find_seeds(in_reference.letters, self._dense_shape, make_sieve(own.keys))
        local, _ = SeedIndex(sifted(own, seeds.keys)).anchor(seeds, with_repeats=False)
        anchors = Anchors(
            in_draft.in_genome(local.draft), in_reference.in_genome(local.reference), local.strand
        )
        chains = chain_unique(anchors, self._dense_shape.span, self.draft, reference)
        return self._blocks(chains, reference, None, repeat=False)

    def _blocks(
        self, chains: Chains, reference: Genome, sampled: Array | None, repeat: bool
    ) -> Array:
        """Chains as blocks. `sampled` has the draft's seed positions, unless all were used."""
        last_seed = chains.end - self.shape.span
        if sampled is None:
            possible = last_seed - chains.start
        else:
            bounds = np.array([chains.start, last_seed], sampled.dtype)
            possible = np.diff(np.searchsorted(sampled, bounds), axis=0)[0]
        # A seed survives where all its bases do. The first seed is there by definition.
        survival = np.minimum((chains.seeds - 1) / np.maximum(possible, 1), 1)
        shorter = np.minimum(chains.end - chains.start, chains.target_end - chains.target_start)
        blocks = np.zeros(len(chains.start), BLOCK)
        blocks["contig"], blocks["target"] = chains.contig, chains.target
        blocks["start"] = chains.start - self.draft.starts[chains.contig]
        blocks["end"] = chains.end - self.draft.starts[chains.contig]
        blocks["target_start"] = chains.target_start - reference.starts[chains.target]
        blocks["target_end"] = chains.target_end - reference.starts[chains.target]
        blocks["strand"] = chains.strand
        blocks["matching"] = np.rint(shorter * survival ** (1 / self.shape.weight))
        blocks["repeat"] = repeat
        return blocks


class Leftovers:
    """Stretches of a genome, laid end to end with an N after each."""

    def __init__(self, genome: Genome, covered_starts: Array, covered_ends: Array) -> None:
        # No stretch runs on into the next record, or the order of the file would matter.
        stops = genome.starts + genome.lengths
        starts, ends = uncovered(
            np.concatenate((covered_starts, stops)),
            np.concatenate((covered_ends, stops + 1)),
            len(genome.letters),
        )
        record = genome.record_at(starts)
        at_end = (starts == genome.starts[record]) | (ends == stops[record])
        kept = ends - starts >= np.where(at_end, SHORTEST_END_LEFTOVER, SHORTEST_LEFTOVER)
        self._origins, ends = starts[kept], ends[kept]
        sizes = ends - self._origins + 1
        self._starts = np.cumsum(sizes) - sizes
        whole = genome.letters.data
        stretches = [whole[a:b] for a, b in zip(self._origins.tolist(), ends.tolist(), strict=True)]
        self.letters = np.frombuffer(b"N".join(stretches), np.uint8)

    def in_genome(self, positions: Array) -> Array:
        stretch = np.searchsorted(self._starts, positions, "right") - 1
        shifted: Array = positions + (self._origins - self._starts)[stretch]
        return shifted.astype(np.int32)


def draft_leftovers(draft: Genome, found: Chains, unique: Chains) -> Leftovers:
    """Unmatched sequence between each contig end and the first firm match."""
    firm = unique.select(unique.end - unique.start >= FIRM_MATCH)
    inner_starts, inner_ends = draft.starts + END_REGION, draft.starts + draft.lengths - END_REGION
    np.minimum.at(inner_starts, firm.contig, firm.start)
    np.maximum.at(inner_ends, firm.contig, firm.end)
    inner = inner_starts < inner_ends
    return Leftovers(
        draft,
        np.concatenate((found.start, inner_starts[inner])),
        np.concatenate((found.end, inner_ends[inner])),
    )


def reference_leftovers(reference: Genome, found: Chains) -> Leftovers:
    return Leftovers(reference, found.target_start, found.target_end)

"""Everything that a method's scorer starts from."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.draft.contigs import (
    RepeatEvidence,
    covered_bases,
    describe_contigs,
    repeated_shares,
)
from treecat_lib.draft.overlaps import (
    EndKmerHits,
    exact_overlaps,
    find_end_kmers,
    forks,
    kmer_length,
    whole_kmers,
)
from treecat_lib.model.ends import Join
from treecat_lib.model.evidence import Contig, Evidence, Numbering, Overlap, Reference, Vote
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Matches
from treecat_lib.model.settings import Settings
from treecat_lib.model.tree import DRAFT_LEAF, Tree
from treecat_lib.phylogeny import TreeWeights, attach_draft, star

log = logging.getLogger(__name__)

# A reference that matches less of the draft than this shares no more than its ribosomes.
LEAST_COVERAGE = 0.01
# One with less than this share of the best reference's coverage adds only noise, unless what it
# matches is near-identical, as a plasmid may be.
LEAST_SHARE_OF_BEST = 0.05
NEAR_IDENTITY = 0.9
LEAST_SELF_MATCH = 0.5
# Without a tree, matching half of the draft adds this much to a reference's distance.
DISTANCE_OF_HALF_COVERAGE = 0.03


@dataclass(frozen=True)
class ScoringInput:
    """The draft, and the references that match it. `matches[i]` belongs to `references[i]`."""

    draft: Genome
    contigs: tuple[Contig, ...]
    references: tuple[Reference, ...]
    matches: tuple[Matches, ...]
    tree: Tree
    settings: Settings
    overlaps: tuple[Overlap, ...]
    # The assembler's k, if the overlaps show one; the end k-mer hits are then of whole k-mers.
    kmer: int | None
    end_hits: EndKmerHits
    repeats: RepeatEvidence

    @cached_property
    def numbering(self) -> Numbering:
        return Numbering(self.contigs)

    def evidence(self, votes: Sequence[Vote]) -> Evidence:
        return Evidence(
            self.settings.method,
            self.contigs,
            self.references,
            self.tree,
            tuple(votes),
            self.overlaps,
        )


def prepare_scoring(
    draft: Genome, matches: Sequence[Matches], tree: Tree | None, settings: Settings
) -> ScoringInput:
    """`tree` must have a leaf for each reference, named by its label."""
    ordered = sorted(matches, key=lambda found: found.reference)
    measured = [(found, *similarity(draft, found)) for found in ordered]
    enough = LEAST_SHARE_OF_BEST * max((coverage for _, coverage, _ in measured), default=0)
    useful = [
        (found, coverage, identity)
        for found, coverage, identity in measured
        if coverage >= LEAST_COVERAGE and (coverage >= enough or identity >= NEAR_IDENTITY)
    ]
    distances = {found.reference: _distance(*figures) for found, *figures in useful}
    if tree is None or not useful:
        tree = star(distances)
    elif DRAFT_LEAF not in tree.leaves:
        nearest = min(distances, key=distances.__getitem__)
        log.info('The tree has no leaf for the draft; it is put beside "%s".', nearest)
        tree = attach_draft(tree, nearest)
    weights = TreeWeights(tree, list(distances))
    references = tuple(
        Reference(found.reference, round(weight, 4), round(distance, 6), coverage, identity)
        for (found, coverage, identity), weight, distance in zip(
            useful, weights.overall.tolist(), weights.distances.tolist(), strict=True
        )
    )
    used = tuple(found for found, *_ in useful)
    end_hits = find_end_kmers(draft)
    overlaps = tuple(exact_overlaps(draft, end_hits))
    kmer = kmer_length(draft, overlaps)
    end_hits = whole_kmers(draft, end_hits, kmer) if kmer else end_hits
    repeats = RepeatEvidence(
        repeated_shares(draft, used, references), forks(draft, end_hits), bool(kmer)
    )
    contigs = describe_contigs(draft, used, references, repeats, settings.min_contig_length)
    return ScoringInput(
        draft, contigs, references, used, tree, settings, overlaps, kmer, end_hits, repeats
    )


def is_the_draft(draft: Genome, matches: Matches) -> bool:
    """Whether the reference is the same assembly, which would draw all weight and join nothing."""
    blocks = matches.unique
    lengths = np.array([target.length for target in matches.targets], np.int64)
    same_lengths = (lengths[blocks["target"]] == draft.lengths[blocks["contig"]]).all()
    return bool(same_lengths) and min(similarity(draft, matches)) >= LEAST_SELF_MATCH


def similarity(draft: Genome, matches: Matches) -> tuple[float, float]:
    """The share of the draft in unique matches, and their identity."""
    blocks = matches.unique
    spanned = int((blocks["end"] - blocks["start"]).sum())
    coverage = float(covered_bases(draft, blocks).sum()) / draft.size
    return round(coverage, 4), round(int(blocks["matching"].sum()) / max(spanned, 1), 5)


def _distance(coverage: float, identity: float) -> float:
    return round(1 - identity - DISTANCE_OF_HALF_COVERAGE * math.log2(coverage), 6)


class OrderedContigs:
    def __init__(self, scoring: ScoringInput) -> None:
        self.numbering = scoring.numbering
        self._number = np.argsort(
            [scoring.draft.numbers[contig.name] for contig in scoring.contigs]
        )
        self._mirrored = np.array([contig.mirrored for contig in scoring.contigs], bool)

    def renumbered(self, blocks: Array) -> Array:
        """The same rows, in which position 0 of contig i is its end 2i."""
        own = blocks.copy()
        own["contig"] = contig = self._number[blocks["contig"]]
        mirrored, length = self._mirrored[contig], self.numbering.lengths[contig]
        own["start"] = np.where(mirrored, length - blocks["end"], blocks["start"])
        own["end"] = np.where(mirrored, length - blocks["start"], blocks["end"])
        own["strand"] = np.where(mirrored, -blocks["strand"], blocks["strand"])
        return own

    def blocks(self, blocks: Array) -> Array:
        """The backbone's blocks, renumbered and sorted."""
        own = self.renumbered(blocks)
        return np.sort(own.compress(self.numbering.backbone[own["contig"]]))

    def join(self, one: int, other: int) -> Join:
        return Join.between(self.numbering.ends[one], self.numbering.ends[other])

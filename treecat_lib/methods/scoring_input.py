"""Everything that a method's scorer starts from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.draft.contigs import describe_contigs
from treecat_lib.draft.copies import (
    RepeatEvidence,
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
from treecat_lib.model.evidence import Contig, Evidence, Notice, Numbering, Overlap, Reference, Vote
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Matches
from treecat_lib.model.settings import Settings
from treecat_lib.model.tree import Tree
from treecat_lib.references import weigh_references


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
    notices: tuple[Notice, ...] = ()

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
            notices=self.notices,
        )


def prepare_scoring(
    draft: Genome, matches: Sequence[Matches], tree: Tree | None, settings: Settings
) -> ScoringInput:
    """`tree` must have a leaf for each reference, named by its label."""
    references, used, tree = weigh_references(draft, matches, tree)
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

"""Everything that a method's scorer starts from."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.draft.artefacts import artefact_notices, find_artefacts, without_surplus
from treecat_lib.draft.contigs import describe_contigs
from treecat_lib.draft.copies import (
    RepeatEvidence,
    repeated_shares,
)
from treecat_lib.draft.overlaps import (
    EndKmerHits,
    Overlaps,
    closing_overlaps,
    find_overlaps,
    forks,
)
from treecat_lib.draft.shared_stretches import (
    SharedStretches,
    find_shared_stretches,
    inexact_overlaps,
)
from treecat_lib.model.ends import Join
from treecat_lib.model.evidence import Contig, Evidence, Notice, Numbering, Overlap, Reference, Vote
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Matches
from treecat_lib.model.settings import Settings
from treecat_lib.model.tree import Tree
from treecat_lib.references import weigh_references

log = logging.getLogger(__name__)

WITHOUT_EDLIB = Notice(
    "Long overlaps may be written twice.",
    "Some contigs seem to overlap with a few differences, and only edlib can align them. "
    "Their joins get a gap instead. Install the Python package edlib, and run again.",
)


class WithinDraft(NamedTuple):
    """What needs no reference, and so can be found while the references are matched."""

    overlaps: Overlaps
    shared: SharedStretches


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
    draft: Genome,
    matches: Sequence[Matches],
    tree: Tree | None,
    settings: Settings,
    within: WithinDraft | None = None,
) -> ScoringInput:
    """`tree` must have a leaf for each reference, named by its label."""
    (overlaps, kmer, end_hits), shared = within or WithinDraft(
        find_overlaps(draft), find_shared_stretches(draft)
    )
    artefacts = find_artefacts(draft, shared, matches, bool(kmer))
    found = list(artefacts.values())
    notices = artefact_notices(draft, found)
    # The overlap of two strains' contigs is no reason to make one sequence of them.
    if not any(artefact.kind == "strain" for artefact in found):
        try:
            overlaps = overlaps + _inexact_overlaps(draft, shared, overlaps)
        except ImportError:
            notices.append(WITHOUT_EDLIB)
    if surplus := [artefact for artefact in found if artefact.end]:
        matches = [without_surplus(draft, m, surplus) for m in matches]
        aside = np.zeros(len(draft.records), bool)
        aside[[artefact.contig for artefact in surplus if artefact.is_whole(draft)]] = True
        end_hits = end_hits.select(~aside[end_hits.end // 2] & ~aside[end_hits.heading // 2])
        overlaps = [o for o in overlaps if not any(aside[draft.numbers[e.contig]] for e in o.join)]
    for notice in notices:
        log.warning("%s %s", *notice)

    references, used, tree = weigh_references(draft, matches, tree)
    repeats = RepeatEvidence(
        repeated_shares(draft, used, references), forks(draft, end_hits), bool(kmer)
    )
    contigs = describe_contigs(
        *(draft, used, references, repeats, settings.min_contig_length),
        *(artefacts, closing_overlaps(overlaps), kmer),
    )
    return ScoringInput(
        *(draft, contigs, references, used, tree, settings),
        *(tuple(sorted(overlaps)), kmer, end_hits, repeats, tuple(notices)),
    )


def _inexact_overlaps(
    draft: Genome, shared: SharedStretches, exact: Sequence[Overlap]
) -> list[Overlap]:
    known = {overlap.join for overlap in exact}
    return inexact_overlaps(
        draft, (s for s in shared.overlapping if Join.between(s.end, s.entry) not in known)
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

"""Which references are evidence for a draft, and how much each counts."""

import logging
import math
from collections.abc import Sequence

import numpy as np

from treecat_lib.draft.copies import (
    covered_bases,
)
from treecat_lib.model.evidence import Reference
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Matches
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


def weigh_references(
    draft: Genome, matches: Sequence[Matches], tree: Tree | None
) -> tuple[tuple[Reference, ...], tuple[Matches, ...], Tree]:
    """The references that are of use, their matches, and the tree with a leaf for the draft."""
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
    return references, used, tree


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

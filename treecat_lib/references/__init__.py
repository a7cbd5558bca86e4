"""Which references are evidence for a draft, and how much each counts."""

import logging
import math
from collections.abc import Sequence

import numpy as np

from treecat_lib.arrays import Array, merge_intervals
from treecat_lib.draft.copies import covered_bases
from treecat_lib.model.evidence import Notice, Reference
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Matches
from treecat_lib.model.tree import DRAFT_LEAF, Tree
from treecat_lib.phylogeny import DECIMALS, TreeWeights, attach_draft, star
from treecat_lib.references.kinds import FEWEST_GENES
from treecat_lib.wording import count, some_of

log = logging.getLogger(__name__)

# A reference that matches less of the draft than this shares no more than its ribosomes.
LEAST_COVERAGE = 0.02
# Unless the draft has this share of one of its sequences, as of a plasmid, of this length.
LEAST_SHARE_OF_REPLICON = 0.5
SHORTEST_WHOLE_REPLICON = 2_000
# A reference of less than this share of the draft's size is a part of a genome.
LARGEST_PART = 0.5
# Its branch is at least this many times as long as the way to the farthest whole genome.
DISTANCE_OF_PARTS = 3
# If no reference matches more of the draft than this, few joins can be found.
DISTANT_COVERAGE = 0.1
# A reference in pieces of the size of genes joins nothing, unless the contigs are as short.
LONGEST_GENE = 3_000
LEAST_LENGTH_RATIO = 5
# One with less than this share of the best reference's coverage adds only noise, unless what it
# matches is near-identical, as a plasmid may be.
LEAST_SHARE_OF_BEST = 0.05
NEAR_IDENTITY = 0.9
LEAST_SELF_MATCH = 0.5
# Without a tree, matching half of the draft adds this much to a reference's distance.
DISTANCE_OF_HALF_COVERAGE = 0.03
# A tree whose distances are this many times too long or short for the matches has another unit.
# Smaller distances than the least are too uncertain to compare.
MOST_UNIT_RATIO = 25
LEAST_COMPARED_DISTANCE = 0.002
# Up to this distance the unit may be right after all, as in a tree of fast genes.
MOST_SUBSTITUTIONS = 1.0
MOST_NAMED = 5

UNRELATED = "matches next to nothing", "it is no relative of the draft, or too distant a one"


def left_out(labels: Sequence[str], kind: str, detail: str) -> list[Notice]:
    """`kind` goes on from "The reference ..."."""
    notices = [
        Notice(f'The reference "{label}" {kind}, and is left out', detail)
        for label in labels[:MOST_NAMED]
    ]
    if more := labels[MOST_NAMED:]:
        notices.append(Notice(f"The same holds for {len(more):,} more", some_of(more)))
    return notices


def screen_matches(draft: Genome, matches: Sequence[Matches]) -> tuple[list[Matches], list[Notice]]:
    """Without the references that are no evidence, however well they match."""
    kept = sorted((found for found in matches if found.targets), key=lambda f: f.reference)
    notices = []
    for is_useless, kind, detail in (
        (is_the_draft, "is the draft itself", "it cannot join its own contigs"),
        (_is_in_gene_pieces, "is in pieces of the size of genes", "give the whole genome"),
    ):
        labels = [found.reference for found in kept if is_useless(draft, found)]
        notices += left_out(labels, kind, detail)
        kept = [found for found in kept if found.reference not in labels]
    return kept, notices


def describe_use(draft: Genome, given: Sequence[Matches], used: Sequence[Matches]) -> list[Notice]:
    """What the user should know of the references that `weigh_references` has used or not."""
    coverage = {found.reference: similarity(draft, found)[0] for found in used}
    notices = left_out([f.reference for f in given if f.reference not in coverage], *UNRELATED)
    parts = [f.reference for f in used if _is_part(draft, f, coverage[f.reference])]
    if parts:
        notices.append(
            Notice(
                f"Of {count(len(parts), 'reference')}, only a plasmid or another part matches",
                f"{some_of(parts)} can order just the contigs of that part",
            )
        )
    best = max((share for label, share in coverage.items() if label not in parts), default=1)
    if best < DISTANT_COVERAGE:
        notices.append(
            Notice(
                f"No reference matches more than {best:.0%} of the draft",
                "most joins will be missed; add a genome of the same genus or species",
            )
        )
    return notices


def in_substitutions(
    draft: Genome, matches: Sequence[Matches], tree: Tree
) -> tuple[Tree, list[Notice]]:
    """The tree in substitutions per site, if it is off by powers of ten, as one in percent is."""
    measured = {found.reference: 1 - similarity(draft, found)[1] for found in matches}
    if not measured:
        return tree, []
    start = DRAFT_LEAF if DRAFT_LEAF in tree.leaves else min(measured, key=measured.__getitem__)
    along = tree.distances_from(start)
    stated, expected = max(along[label] for label in measured), max(measured.values())
    too_long = stated > MOST_UNIT_RATIO * max(expected, LEAST_COMPARED_DISTANCE)
    too_short = expected > LEAST_COMPARED_DISTANCE and 0 < MOST_UNIT_RATIO * stated < expected
    if not (too_long or too_short):
        return tree, []
    if too_long and stated <= MOST_SUBSTITUTIONS:
        lead = "The tree's branches are far longer than the matches suggest"
        return tree, [Notice(lead, "check that their unit is substitutions per site")]
    factor = 10.0 ** round(math.log10(max(expected, LEAST_COMPARED_DISTANCE) / stated))
    scaled = Tree(tuple(n._replace(length=float(f"{n.length * factor:.9g}")) for n in tree.nodes))
    lead = "The tree's unit is not substitutions per site"
    return scaled, [Notice(lead, f"its lengths are multiplied by {factor:g} to fit the matches")]


def weigh_references(
    draft: Genome, matches: Sequence[Matches], tree: Tree | None
) -> tuple[tuple[Reference, ...], tuple[Matches, ...], Tree]:
    """The references that are of use, their matches, and the tree with a leaf for the draft."""
    useful = _useful(draft, sorted(matches, key=lambda found: found.reference))
    distances = {found.reference: _distance(*figures) for found, *figures in useful}
    if tree is None or not useful:
        tree = star(distances)
    elif DRAFT_LEAF not in tree.leaves:
        nearest = min(distances, key=distances.__getitem__)
        log.info('The tree has no leaf for the draft; it is put beside "%s".', nearest)
        tree = attach_draft(tree, nearest)
    parts = {found.reference for found, coverage, _ in useful if _is_part(draft, found, coverage)}
    if parts and (whole := distances.keys() - parts):
        tree = _set_back(tree, parts, whole)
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


def _useful(draft: Genome, matches: Sequence[Matches]) -> list[tuple[Matches, float, float]]:
    """With coverage and identity."""
    measured = [(found, *similarity(draft, found)) for found in matches]
    enough = LEAST_SHARE_OF_BEST * max((coverage for _, coverage, _ in measured), default=0)
    return [
        (found, coverage, identity)
        for found, coverage, identity in measured
        if (coverage >= enough or identity >= NEAR_IDENTITY)
        and (coverage >= LEAST_COVERAGE or (coverage > 0 and _shared_replicons(found)))
    ]


def _shared_replicons(matches: Matches) -> int:
    """The length of the reference's sequences of which the draft has the larger part."""
    lengths = np.array([target.length for target in matches.targets], np.int64)
    firsts, blocks = np.cumsum(lengths + 1) - lengths - 1, matches.blocks
    offsets = firsts[blocks["target"]]
    starts, ends = merge_intervals(offsets + blocks["target_start"], offsets + blocks["target_end"])
    covered = np.bincount(firsts.searchsorted(starts, "right") - 1, ends - starts, len(lengths))
    whole = (covered >= LEAST_SHARE_OF_REPLICON * lengths) & (lengths >= SHORTEST_WHOLE_REPLICON)
    return int(lengths[whole].sum())


def _is_part(draft: Genome, matches: Matches, coverage: float) -> bool:
    """Whether most that matches lies in whole sequences that are far smaller than the draft."""
    return coverage < LARGEST_PART and (
        coverage / 2 <= _shared_replicons(matches) / draft.size < LARGEST_PART
    )


def _set_back(tree: Tree, parts: set[str], whole: set[str]) -> Tree:
    """A plasmid that is the draft's own would otherwise draw the weight of the whole genomes."""
    along = tree.distances_from(DRAFT_LEAF)
    least = round(DISTANCE_OF_PARTS * max(along[label] for label in whole), DECIMALS)
    return Tree(
        tuple(n._replace(length=max(n.length, least)) if n.name in parts else n for n in tree.nodes)
    )


def _is_in_gene_pieces(draft: Genome, matches: Matches) -> bool:
    lengths = np.array([target.length for target in matches.targets], np.int64)
    return (
        len(lengths) >= FEWEST_GENES
        and _most_bases_within(lengths, LONGEST_GENE)
        and not _most_bases_within(draft.lengths, LEAST_LENGTH_RATIO * float(lengths.mean()))
    )


def _most_bases_within(lengths: Array, longest: float) -> bool:
    return bool(2 * lengths[lengths <= longest].sum() > lengths.sum())


def _distance(coverage: float, identity: float) -> float:
    return round(1 - identity - DISTANCE_OF_HALF_COVERAGE * math.log2(coverage), 6)

"""The steps that read the references: `match` and `tree`."""

import logging
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from treecat_lib.align.matcher import Matcher, shapes_for
from treecat_lib.align.seeds import find_seeds, sketch_of
from treecat_lib.arrays import Array
from treecat_lib.draft.overlaps import find_overlaps
from treecat_lib.draft.shared_stretches import find_shared_stretches
from treecat_lib.io.folders import find_genomes
from treecat_lib.methods.scoring_input import WithinDraft
from treecat_lib.model.evidence import Notice
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Matches
from treecat_lib.model.settings import Settings, check_like
from treecat_lib.model.tree import DRAFT_LEAF, Tree
from treecat_lib.phylogeny import neighbour_joining, sketch_distances, star
from treecat_lib.references import UNRELATED, left_out
from treecat_lib.steps.inputs import GenomeSource, read_tree
from treecat_lib.steps.references import Choice, ReferenceGenome, References, warn
from treecat_lib.wording import count

log = logging.getLogger(__name__)


class Matched(NamedTuple):
    matches: list[Matches]
    # The draft's sketch comes first.
    sketches: list[Array]


class Compared(NamedTuple):
    matches: list[Matches]
    tree: Tree
    notices: tuple[Notice, ...] = ()
    within: WithinDraft | None = None


def gather_references(paths: Sequence[Path], labels: Sequence[str] | None) -> References:
    """The references that the user's files, folders and zip archives stand for, by label."""
    return References(find_genomes(paths, labels))


def compare(
    draft: Genome, references: Mapping[str, GenomeSource], tree: Path | None, settings: Settings
) -> Compared:
    """The steps `match` and `tree` together, as `run` needs them."""
    if not references:
        check_like(settings, [])
        return Compared([], star({}))
    with ThreadPoolExecutor(settings.threads) as pool:
        choice = _choose(pool, draft, references, settings)
        labels = [reference.label for reference in choice.references]
        given = read_tree(tree, draft, labels, choice.unused) if tree else None
        matched = _start_matching(pool, draft, choice)
        # These keep busy the threads that the last references leave idle.
        overlaps = pool.submit(find_overlaps, draft)
        shared = pool.submit(find_shared_stretches, draft)
        matches, sketches = matched()
    return Compared(
        matches,
        given or infer_tree(draft, labels, sketches),
        tuple(choice.notices),
        WithinDraft(overlaps.result(), shared.result()),
    )


def match_references(
    draft: Genome, references: Mapping[str, GenomeSource], threads: int, like: str | None = None
) -> Matched:
    """Check all references, and then match those that are of use, `like` among them."""
    with ThreadPoolExecutor(threads) as pool:
        return _start_matching(pool, draft, _choose(pool, draft, references, _keeping(like)))()


def tree_of(
    draft: Genome, references: Mapping[str, GenomeSource], threads: int, like: str | None = None
) -> Tree:
    """The tree of the references that `match_references` matches."""
    shape = shapes_for(draft)[0]

    def sketch(reference: ReferenceGenome) -> Array:
        return sketch_of(reference.seeds(reference.genome(), shape))

    with ThreadPoolExecutor(threads) as pool:
        chosen = _choose(pool, draft, references, _keeping(like)).references
        sketches = [sketch_of(find_seeds(draft.letters, shape)), *pool.map(sketch, chosen)]
    return infer_tree(draft, [reference.label for reference in chosen], sketches)


def infer_tree(draft: Genome, labels: list[str], sketches: list[Array]) -> Tree:
    log.info("Inferring the tree from shared seeds, so that near relatives count more.")
    return neighbour_joining(
        [DRAFT_LEAF, *labels], sketch_distances(sketches, shapes_for(draft)[0])
    )


def _keeping(like: str | None) -> Settings:
    return Settings(pseudomolecules=bool(like), like=like)


def _choose(
    pool: ThreadPoolExecutor, draft: Genome, given: Mapping[str, GenomeSource], settings: Settings
) -> Choice:
    references = given if isinstance(given, References) else References(given)
    references.read(pool)
    check_like(settings, list(references.genomes))
    return references.choose(draft, [settings.like] if settings.like else [])


def _start_matching(
    pool: ThreadPoolExecutor, draft: Genome, choice: Choice
) -> Callable[[], Matched]:
    """The function that it returns waits for the result."""
    log.info(
        "Matching the contigs to %s, to learn where each lies.",
        count(len(choice.references), "reference"),
    )
    shape, matcher = shapes_for(draft)[0], pool.submit(Matcher, draft)

    def match(reference: ReferenceGenome) -> tuple[Matches, Array]:
        genome = reference.genome()
        seeds = reference.seeds(genome, shape)
        found = matcher.result().match(genome, seeds)
        return replace(found, reference=reference.label), sketch_of(seeds)

    running = pool.map(match, choice.references)
    return lambda: _matched(list(running), matcher.result(), choice)


def _matched(results: Sequence[tuple[Matches, Array]], matcher: Matcher, choice: Choice) -> Matched:
    matches = [found for found, _ in results]
    # A file of matches has no row for these, so `score` could not name them.
    unmatched = left_out([found.reference for found in matches if not found.targets], *UNRELATED)
    warn(unmatched)
    carrier = next((number for number, found in enumerate(matches) if found.targets), 0)
    matches[carrier] = replace(matches[carrier], notices=(*choice.notices, *unmatched))
    return Matched(matches, [matcher.sketch, *(sketch for _, sketch in results)])

"""The steps that read the references: `match` and `tree`."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

from treecat_lib.align.matcher import Matcher, shapes_for
from treecat_lib.align.seeds import find_seeds, sketch_of
from treecat_lib.arrays import Array
from treecat_lib.io.labels import label_files
from treecat_lib.model.evidence import Notice
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Matches
from treecat_lib.model.settings import Settings
from treecat_lib.model.tree import DRAFT_LEAF, Tree
from treecat_lib.phylogeny import neighbour_joining, sketch_distances, star
from treecat_lib.steps.inputs import GenomeSource, check_reference_count, load_genome, read_tree
from treecat_lib.wording import count, some_of

log = logging.getLogger(__name__)

T = TypeVar("T")

# All references are checked before any is matched. This many of their bases wait in memory
# meanwhile; the references beyond that are read a second time.
MOST_BASES_HELD = 200_000_000
# A finished "draft" beside a reference in this many times more pieces suggests a swap.
SWAPPED_RATIO = 3
PROGRESS_STEP = 10


class Matched(NamedTuple):
    matches: list[Matches]
    # The draft's sketch comes first.
    sketches: list[Array]


def match_references(
    draft: Genome, references: Mapping[str, GenomeSource], threads: int
) -> Matched:
    """Check all references, and then match each."""
    shape = shapes_for(draft)[0]
    with ThreadPoolExecutor(threads) as pool:
        matcher = pool.submit(Matcher, draft)
        held = _check_references(pool, draft, references)
        log.info(
            "Matching the contigs to %s, to learn where each lies.",
            count(len(references), "reference"),
        )

        def match(reference: Genome) -> tuple[Matches, Array]:
            seeds = find_seeds(reference.letters, shape)
            return matcher.result().match(reference, seeds), sketch_of(seeds)

        results = list(_for_each(pool, references, held, match))
    sketches = [matcher.result().sketch, *(sketch for _, sketch in results)]
    return Matched([matches for matches, _ in results], sketches)


def sketch_genomes(
    draft: Genome, references: Mapping[str, GenomeSource], threads: int
) -> list[Array]:
    """The sketches alone, as `match_references` makes them."""
    shape = shapes_for(draft)[0]

    def sketch(genome: Genome) -> Array:
        return sketch_of(find_seeds(genome.letters, shape))

    with ThreadPoolExecutor(threads) as pool:
        held = _check_references(pool, draft, references)
        return [sketch(draft), *_for_each(pool, references, held, sketch)]


def infer_tree(draft: Genome, labels: list[str], sketches: list[Array]) -> Tree:
    log.info("Inferring the tree from shared seeds, so that near relatives count more.")
    return neighbour_joining(
        [DRAFT_LEAF, *labels], sketch_distances(sketches, shapes_for(draft)[0])
    )


def _check_references(
    pool: ThreadPoolExecutor, draft: Genome, references: Mapping[str, GenomeSource]
) -> dict[str, Genome]:
    """Read and describe each reference, and return those that are worth holding on to."""
    check_reference_count(references)
    held, room = {}, MOST_BASES_HELD
    suspects = []
    for genome in pool.map(load_genome, references.values(), references):
        shape = "finished" if _is_finished(genome) else "taken as linear"
        size = f"{count(len(genome.records), 'sequence')}, {genome.size:,} bp"
        log.info("Reference %s: %s, %s.", genome.label, size, shape)
        if len(genome.records) > SWAPPED_RATIO * len(draft.records) and not _is_finished(genome):
            suspects.append(genome.source)
        room -= genome.size
        # A pipe cannot be read again.
        source = references[genome.label]
        if room >= 0 or not (isinstance(source, Path) and source.is_file()):
            held[genome.label] = genome
    if suspects and _is_finished(draft):
        log.warning(
            "The draft %s looks like a finished genome, and the reference %s like a draft. "
            "If you swapped them, run again with the draft as --contigs.",
            *(draft.source, some_of(suspects, 1)),
        )
    return held


def _is_finished(genome: Genome) -> bool:
    return 2 * int(genome.lengths.compress(genome.circular).sum()) > genome.size


def _for_each(
    pool: ThreadPoolExecutor,
    references: Mapping[str, GenomeSource],
    held: dict[str, Genome],
    work: Callable[[Genome], T],
) -> Iterator[T]:
    def work_on(label: str) -> T:
        return work(held.pop(label) if label in held else load_genome(references[label], label))

    for number, result in enumerate(pool.map(work_on, references), 1):
        if number % PROGRESS_STEP == 0:
            log.info("  %d of %d are done.", number, len(references))
        yield result


class Compared(NamedTuple):
    matches: list[Matches]
    tree: Tree
    notices: tuple[Notice, ...] = ()


def gather_references(
    paths: Sequence[Path], labels: Sequence[str] | None
) -> Mapping[str, GenomeSource]:
    """The references that the user's paths stand for, by label."""
    return label_files(paths, labels)


def compare(
    draft: Genome, references: Mapping[str, GenomeSource], tree: Path | None, settings: Settings
) -> Compared:
    """The steps `match` and `tree` together, as `run` needs them."""
    if not references:
        return Compared([], star({}))
    given = read_tree(tree, draft, list(references)) if tree else None
    matches, sketches = match_references(draft, references, settings.threads)
    return Compared(matches, given or infer_tree(draft, list(references), sketches))

"""Training examples: a draft with its true order, matched to each of its relatives."""

import pickle
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from benchmarks.cases import Case
from training.assemble import Assembler, assemble
from training.cutting import Repeats, cut_draft, find_repeats
from training.strains import mutate, plant_insertions, rearrange, recombine, with_plasmids
from treecat_lib.align.matcher import Matcher
from treecat_lib.align.seeds import find_seeds, sketch_of
from treecat_lib.arrays import Array
from treecat_lib.draft.contigs import backbone_length
from treecat_lib.evaluate import Truth, locate_contigs
from treecat_lib.io.gfa import read_gfa
from treecat_lib.io.labels import label_of
from treecat_lib.io.output import write_files
from treecat_lib.io.sequences import read_genome
from treecat_lib.methods.scoring_input import ScoringInput, prepare_scoring
from treecat_lib.model.genome import AssemblyGraph, Genome
from treecat_lib.model.matches import Matches
from treecat_lib.model.settings import Settings
from treecat_lib.model.tree import DRAFT_LEAF
from treecat_lib.phylogeny import neighbour_joining, sketch_distances
from treecat_lib.simulate import Recipe
from treecat_lib.steps.simulate import simulation_files

REAL, CUT, PLANTED = "real", "cut", "planted"
# The drafts of each genome. A planted one is of the genome after a burst of insertion sequences.
KINDS = ("Unicycler", "SPAdes", "SKESA or cut", PLANTED)
PLASMID_DONORS = (0, 0, 1, 2)
# A donor that is a reference has the very same plasmids, which is rare.
DONOR_AS_REFERENCE_SHARE = 0.25
FEWEST_JOINS = 8
MOST_REFERENCES = 6
MADE_REFERENCE_SHARE = 0.15
# Relatives made from the genome itself: how many inversions, and how many substitutions.
STRAIN_INVERSIONS = (0, 0, 1, 2, 4, 8, 16, 32, 64)
STRAIN_DIVERGENCE = (0.0005, 0.003, 0.01)
SISTER_STRAIN_SHARE = 0.4
MADE = "made "
SIMULATED = "simulated"
# A small genome takes one value of each, at random. Its seed is none that a test or example has.
FIRST_SMALL_SEED = 1_000
SMALL: dict[str, tuple[Any, ...]] = {
    "length": (25_000, 60_000, 120_000, 300_000),
    "plasmid_length": (0, 0, 12_000),
    "references": (1, 2, 3, 4),
    "divergence": (0, 0.002, 0.01, 0.04, 0.04, 0.1, 0.15),
    "rearrangements": (0, 10, 30, 30, 100),
    "contigs": (4, 10, 20, 40, 80),
    "overlap": (0, 0, 0, 55, 77),
}


class Example(NamedTuple):
    kind: str
    draft: Genome
    truth: Truth
    matches: list[Matches]
    # Between the draft, which comes first, and the references of `matches`.
    distances: Array
    assembly_graph: AssemblyGraph | None = None

    def scoring_input(self, chosen: Sequence[int]) -> ScoringInput:
        rows = [0, *(number + 1 for number in chosen)]
        matches = [self.matches[number] for number in chosen]
        labels = [DRAFT_LEAF, *(found.reference for found in matches)]
        tree = neighbour_joining(labels, self.distances[np.ix_(rows, rows)])
        return prepare_scoring(self.draft, matches, tree, Settings())

    def reference_sets(self, count: int, usable: Sequence[int]) -> list[list[int]]:
        """Sets of references as users might have them: all real ones, then random choices."""
        random = seeded(f"{self.draft.label} references")
        made = [n for n in usable if self.matches[n].reference.startswith(MADE)]
        real = [n for n in usable if n not in made]
        sets = [real] if real else []
        while len(sets) < count:
            size = random.integers(1, max(len(real), 2)) if real else 0
            chosen = random.choice(real, size, replace=False).tolist() if size else []
            if made and (not chosen or random.random() < MADE_REFERENCE_SHARE):
                chosen += random.choice(made, random.integers(1, 3), replace=False).tolist()
            sets.append(sorted(chosen))
        return [chosen for n, chosen in enumerate(sets) if chosen not in sets[:n]]


def seeded(text: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(text.encode()))


def real_example(case: Case, folder: Path | None) -> Example:
    """A benchmark's case. `folder` keeps examples for the next time."""

    def make() -> Example:
        draft = read_genome(case.contigs, case.name)
        matches, distances = match_all(draft, [read_genome(path) for path in case.references])
        graph = read_gfa(case.assembly_graph) if case.assembly_graph else None
        return Example(REAL, draft, case.truth(), matches, distances, graph)

    return _kept(folder, case.name, make)


def made_examples(paths: Sequence[Path], folder: Path | None) -> Iterator[Example]:
    """Examples from each genome of a group, with the others as its references."""
    read = cache(lambda path: find_repeats(read_genome(path)))

    def make(path: Path, kind: str) -> Example:
        random = seeded(f"{label_of(path)} {kind}")
        others = [other for other in paths if other != path]
        chosen = [read(others[n]) for n in random.permutation(len(others))[:MOST_REFERENCES]]
        return _example(read(path), chosen, kind, random)

    for path in paths:
        for kind in KINDS:
            example = _kept(folder, f"{label_of(path)} {kind}", partial(make, path, kind))
            if example.truth.possible >= FEWEST_JOINS:
                yield example


def small_examples(folder: Path | None, count: int) -> Iterator[Example]:
    """Genomes of `treecat simulate`. Unlike the others, they give few contigs or tiny ones."""

    def make(seed: int) -> Example:
        random = np.random.default_rng(seed)
        chosen = {name: values[random.integers(len(values))] for name, values in SMALL.items()}
        with TemporaryDirectory() as scratch:
            work = Path(scratch)
            files = simulation_files(Recipe(seed=FIRST_SMALL_SEED + seed, **chosen), None)
            write_files({work / name: content for name, content in files.items()})
            draft = read_genome(work / "contigs.fasta", f"{SIMULATED} {seed}")
            places = locate_contigs(draft, read_genome(work / "finished.fasta"))
            paths = sorted(work.glob("references/*"))
            references = [read_genome(path, f"{SIMULATED}_{n}") for n, path in enumerate(paths)]
        truth = Truth(places, backbone_length(draft.lengths))
        return Example(SIMULATED, draft, truth, *match_all(draft, references))

    for seed in range(count):
        example = _kept(folder, f"{SIMULATED} {seed}", partial(make, seed))
        if example.truth.possible:
            yield example


def _kept(folder: Path | None, name: str, make: Callable[[], Example]) -> Example:
    path = folder / f"{name}.pickle" if folder else None
    if path and path.exists():
        example: Example = pickle.loads(path.read_bytes())
        return example
    example = make()
    if path:
        # Without the arrays that a genome has worked out, the file has half the size.
        slim = example._replace(draft=Genome(example.draft.label, example.draft.records))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_bytes(pickle.dumps(slim))
        path.with_suffix(".part").replace(path)
    return example


def _example(
    own: Repeats, others: list[Repeats], kind: str, random: np.random.Generator
) -> Example:
    label = f"{own.genome.label} {kind}"
    real = [other.genome for other in others]
    if kind == PLANTED:
        own = find_repeats(plant_insertions(own.genome, random))
        # Real relatives lack the planted copies, and would teach that nothing moves there.
        references = _made_strains(own, random)
    else:
        references = real + _made_strains(own, random)
        if others:
            references.append(cut_draft(others[-1], f"{MADE}draft of {real[-1].label}", random))
    style = str(random.choice([CUT, "SKESA", *(("Unicycler", "SPAdes") * (kind == PLANTED))]))
    style = kind if kind in ("Unicycler", "SPAdes") else style
    genome, graph = own.genome, None
    if style == CUT:
        draft = cut_draft(own, label, random)
    else:
        donors = [g for g in real if len(g.records) > 1][: random.choice(PLASMID_DONORS)]
        if donors:
            genome = with_plasmids(genome, donors, random)
            if len(donors) < len(real) and random.random() > DONOR_AS_REFERENCE_SHARE:
                references = [g for g in references if g not in donors]
        assembler: Assembler = style  # type: ignore[assignment]
        draft, graph = assemble(genome, assembler, label, random)
    truth = Truth(locate_contigs(draft, genome))
    return Example(
        PLANTED if kind == PLANTED else style, draft, truth, *match_all(draft, references), graph
    )


def match_all(draft: Genome, references: list[Genome]) -> tuple[list[Matches], Array]:
    matcher = Matcher(draft)
    matches, sketches = [], [matcher.sketch]
    for reference in references:
        seeds = find_seeds(reference.letters, matcher.shape)
        matches.append(matcher.match(reference, seeds))
        sketches.append(sketch_of(seeds))
    return matches, sketch_distances(sketches, matcher.shape)


def _made_strains(own: Repeats, random: np.random.Generator) -> list[Genome]:
    """Two other strains of the genome itself."""
    first, second = (
        rearrange(recombine(own, MADE, random.choice(STRAIN_INVERSIONS), random), random)
        for _ in range(2)
    )
    divergence = random.choice(STRAIN_DIVERGENCE)
    first = mutate(first, divergence, random)
    if random.random() < SISTER_STRAIN_SHARE:
        second = mutate(first, divergence * random.uniform(0.05, 0.5), random)
    else:
        second = mutate(second, random.choice(STRAIN_DIVERGENCE), random)
    return [Genome(f"{MADE}strain {n}", g.records) for n, g in enumerate((first, second), 1)]

"""Training examples: a draft with its true order, matched to each of its relatives."""

import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from training.assemble import assemble
from training.cutting import Repeats, cut_draft, damage, find_repeats
from training.strains import mutate, plant_insertions, rearrange, recombine
from treecat_lib.align.matcher import Matcher
from treecat_lib.align.seeds import find_seeds, sketch_of
from treecat_lib.arrays import Array
from treecat_lib.evaluate import Truth, locate_contigs
from treecat_lib.io.sequences import read_genome
from treecat_lib.methods.scoring_input import ScoringInput, prepare_scoring
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Matches
from treecat_lib.model.settings import Settings
from treecat_lib.model.tree import DRAFT_LEAF
from treecat_lib.phylogeny import neighbour_joining, sketch_distances

CUT_DRAFTS = 2
PLANTED_DRAFTS = 3
FEWEST_JOINS = 8
MOST_REFERENCES = 6
MADE_REFERENCE_SHARE = 0.3
# Relatives made from the genome itself: how many inversions, and how many substitutions.
STRAIN_INVERSIONS = (0, 0, 1, 2, 4, 8, 16, 32, 64)
STRAIN_DIVERGENCE = (0.0005, 0.003, 0.01)
SISTER_STRAIN_SHARE = 0.4
MADE = "made "
PLANTED = "cut, with planted repeats"


class Example(NamedTuple):
    group: str
    kind: str
    draft: Genome
    truth: Truth
    matches: list[Matches]
    # Between the draft, which comes first, and the references of `matches`.
    distances: Array
    assembly_graph: Path | None = None

    def scoring_input(self, chosen: Sequence[int]) -> ScoringInput:
        rows = [0, *(number + 1 for number in chosen)]
        matches = [self.matches[number] for number in chosen]
        labels = [DRAFT_LEAF, *(found.reference for found in matches)]
        tree = neighbour_joining(labels, self.distances[np.ix_(rows, rows)])
        return prepare_scoring(self.draft, matches, tree, Settings())

    def reference_sets(self, count: int) -> list[list[int]]:
        """Sets of references as users might have them: all real ones, then random choices."""
        random = seeded(f"{self.draft.label} references")
        made = [n for n, found in enumerate(self.matches) if found.reference.startswith(MADE)]
        real = [n for n in range(len(self.matches)) if n not in made]
        sets = [real] if real else []
        while len(sets) < count:
            size = random.integers(0, min(len(real), MOST_REFERENCES) + 1)
            chosen = random.choice(real, size, replace=False).tolist() if size else []
            if not chosen or random.random() < MADE_REFERENCE_SHARE:
                chosen += random.choice(made, random.integers(1, 3), replace=False).tolist()
            sets.append(sorted(chosen))
        return [chosen for n, chosen in enumerate(sets) if chosen not in sets[:n]]


def seeded(text: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(text.encode()))


def make_examples(group: str, paths: Sequence[Path], assemblies: Path | None) -> Iterator[Example]:
    """Examples from each finished genome of a group; the others serve only as references.

    With `assemblies`, SPAdes makes drafts too, and they are kept in that folder.
    """
    genomes = [read_genome(path) for path in paths]
    finished = [find_repeats(genome) for genome in genomes if any(genome.circular)]
    for own in finished:
        real = [genome for genome in genomes if genome is not own.genome]
        others = [other for other in finished if other is not own]
        for kind, source, draft, graph in _drafts(own, assemblies):
            truth = Truth(locate_contigs(draft, source.genome))
            if truth.possible >= FEWEST_JOINS:
                made = _made_relatives(source, others, seeded(f"{draft.label} relatives"))
                # Real relatives lack the planted copies, and would teach that nothing moves there.
                references = made[:2] if kind == PLANTED else real + made
                yield Example(group, kind, draft, truth, *match_all(draft, references), graph)


def match_all(draft: Genome, references: list[Genome]) -> tuple[list[Matches], Array]:
    matcher = Matcher(draft)
    matches, sketches = [], [matcher.sketch]
    for reference in references:
        seeds = find_seeds(reference.letters, matcher.shape)
        matches.append(matcher.match(reference, seeds))
        sketches.append(sketch_of(seeds))
    return matches, sketch_distances(sketches, matcher.shape)


def _drafts(
    own: Repeats, assemblies: Path | None
) -> Iterator[tuple[str, Repeats, Genome, Path | None]]:
    """(kind, the genome that was cut, the draft, its graph)."""
    genome = own.genome
    for number in range(CUT_DRAFTS):
        label = f"{genome.label} cut {number}"
        yield "cut", own, cut_draft(own, label, seeded(label)), None
    for number in range(PLANTED_DRAFTS):
        label = f"{genome.label} planted {number}"
        planted = find_repeats(plant_insertions(genome, seeded(label)))
        yield PLANTED, planted, cut_draft(planted, label, seeded(label)), None
    if assemblies is None:
        return
    folder = assemblies / genome.label
    if not (folder / "contigs.fasta").exists():
        assemble(genome.label, [record.bases for record in genome.records], folder)
    draft = read_genome(folder / "contigs.fasta", f"{genome.label} spades")
    yield "SPAdes", own, draft, folder / "graph.gfa"
    label = f"{genome.label} damaged"
    yield "SPAdes, damaged", own, damage(draft, label, seeded(label)), folder / "graph.gfa"


def _made_relatives(
    own: Repeats, others: list[Repeats], random: np.random.Generator
) -> list[Genome]:
    """Two other strains of the genome itself, and a draft of a real relative."""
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
    strains = [Genome(f"{MADE}strain {n}", g.records) for n, g in enumerate((first, second), 1)]
    if others:
        other = others[random.integers(len(others))]
        strains.append(cut_draft(other, f"{MADE}draft of {other.genome.label}", random))
    return strains

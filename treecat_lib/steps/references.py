"""Read the references once, find out what each is, and choose those to match a draft to."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from treecat_lib.align.seeds import Sample, Seeds, Shape, find_seeds, sample_seeds, sort_pairs
from treecat_lib.errors import InputError, TreecatError
from treecat_lib.io.labels import tidy_label
from treecat_lib.io.sequences import ReadsError, read_records, usable_records
from treecat_lib.io.text import TooLargeError, ZipMember
from treecat_lib.model.evidence import Notice
from treecat_lib.model.genome import Genome, Record
from treecat_lib.references import kinds, left_out
from treecat_lib.references.selection import MOST_MATCHED, Candidate, choose_references
from treecat_lib.steps.inputs import GenomeSource
from treecat_lib.wording import count, some_of

log = logging.getLogger(__name__)

# Neighbour joining takes cubic time, and the samples of all references are held in memory.
MOST_REFERENCES = 1_000
# All references are checked before any is matched. This many of their bases wait in memory
# meanwhile; the references beyond that are read a second time.
MOST_BASES_HELD = 120_000_000
# A finished "draft" beside a reference in this many times more pieces suggests a swap.
SWAPPED_RATIO = 3
# Of the largest genome in its file.
SMALLEST_GENOME_SHARE = 0.05

_READS = "holds reads", "assemble them, or give the isolate's own reads as --reads"
_GENES = "holds genes", "they do not show what lies between them; give the whole genome"
_SCAFFOLDS = (
    "is the draft's own contigs in scaffolds",
    "earlier joins are no evidence for themselves",
)


class ReferenceGenome:
    """One genome of a file. Its bases can be let go, and are then read again when needed."""

    def __init__(self, genome: Genome, source: GenomeSource, numbers: Sequence[int]) -> None:
        self.label, self.size, self.starts = genome.label, genome.size, genome.starts
        self.source_name, self.finished = genome.source, is_finished(genome)
        self.may_be_scaffolds = kinds.may_be_scaffolds(genome)
        self._source, self._numbers = source, numbers
        self._held: Genome | None = genome
        self._seeds: dict[Shape, Seeds] = {}

    def __str__(self) -> str:
        shape = "finished" if self.finished else "taken as linear"
        return f"{self.label}: {count(len(self.starts), 'sequence')}, {self.size:,} bp, {shape}"

    @cached_property
    def sample(self) -> Sample:
        return sample_seeds(self.genome().letters)

    @property
    def is_held(self) -> bool:
        return self._held is not None

    def genome(self) -> Genome:
        if self._held:
            return self._held
        records = _records(self._source)
        return Genome(self.label, (records[n] for n in self._numbers), self.source_name)

    def seeds(self, genome: Genome, shape: Shape) -> Seeds:
        return self._seeds.get(shape) or find_seeds(genome.letters, shape)

    def keep_seeds(self, shape: Shape) -> None:
        """Sorted by key, they walk through each draft's index in order, which is quicker."""
        self._seeds[shape] = Seeds(*sort_pairs(*self.seeds(self.genome(), shape)))

    def let_go(self) -> None:
        # A pipe cannot be read again.
        source = self._source
        if isinstance(source, ZipMember) or (isinstance(source, Path) and source.is_file()):
            self._held = None


class _Contents(NamedTuple):
    genomes: list[ReferenceGenome]
    # Why there are none.
    reason: tuple[str, str] | None = None


class Choice(NamedTuple):
    references: list[ReferenceGenome]
    # The labels of the others.
    unused: list[str]
    notices: list[Notice]


class References(Mapping[str, GenomeSource]):
    """The sources by label. They are read on first use, for any number of drafts."""

    def __init__(self, sources: Mapping[str, GenomeSource]) -> None:
        _check_count(len(sources))
        self._sources = sources
        self.genomes: dict[str, ReferenceGenome] = {}
        self.notices: list[Notice] = []

    def __getitem__(self, label: str) -> GenomeSource:
        return self._sources[label]

    def __iter__(self) -> Iterator[str]:
        return iter(self._sources)

    def __len__(self) -> int:
        return len(self._sources)

    def read(self, pool: ThreadPoolExecutor, room: int | None = None) -> None:
        """Check and describe each. `room` is for the bases that stay in memory."""
        if self.genomes:
            return
        many = len(self) > MOST_MATCHED
        if room is None:
            room = 0 if many else MOST_BASES_HELD
        genomes: dict[str, ReferenceGenome] = {}
        refused = defaultdict(list)
        results = pool.map(_contents, self.values(), self, [many] * len(self))
        for label, (found, reason) in zip(self, results, strict=True):
            if reason:
                refused[reason].append(label)
            for reference in found:
                stem, copy = reference.label, 1
                while len(found) > 1 and (reference.label in genomes or reference.label in self):
                    reference.label = f"{stem}_{(copy := copy + 1)}"
                genomes[reference.label] = reference
                # The genomes of one file would each have to read all of it.
                if (room := room - reference.size) < 0 and len(found) == 1:
                    reference.let_go()
            if len(found) > 1:
                self.notices.append(_several_genomes(label, found))
            _check_count(len(genomes))
        self.notices += [n for reason, labels in refused.items() for n in left_out(labels, *reason)]
        if not genomes:
            (kind, remedy), labels = next(iter(refused.items()))
            raise InputError(_name(self[labels[0]]), f"this file {kind}, and no genome", remedy)
        self.genomes = dict(sorted(genomes.items()))
        if len(genomes) <= MOST_MATCHED:
            for reference in self.genomes.values():
                log.info("Reference %s.", reference)
        warn(self.notices)
        if len(genomes) > MOST_MATCHED:
            finished = sum(reference.finished for reference in genomes.values())
            self.notices.append(
                Notice(
                    f"Of {len(genomes):,} references, {finished:,} finished, some are chosen",
                    "the nearest, and those that put other contigs side by side",
                )
            )
            log.info("%s: %s.", *self.notices[-1])

    @property
    def files(self) -> list[Path]:
        """Those that a result must not replace."""
        sources = (s.archive if isinstance(s, ZipMember) else s for s in self.values())
        return [source for source in sources if isinstance(source, Path)]

    def choose(self, draft: Genome, wanted: Sequence[str] = ()) -> Choice:
        """The references that are worth matching to this draft. Call `read` first."""
        usable, notices = dict(self.genomes), []
        suspects = [reference for reference in usable.values() if reference.may_be_scaffolds]
        if suspects or len(usable) > MOST_MATCHED:
            sample = sample_seeds(draft.letters)
            own = [
                usable.pop(r.label).label
                for r in suspects
                if kinds.lies_in_draft(r.sample, sample)
                and kinds.is_scaffolded_draft(r.genome(), draft)
            ]
            notices += left_out(own, *_SCAFFOLDS)
            if not usable:
                raise InputError(
                    suspects[0].source_name,
                    f"the only reference {_SCAFFOLDS[0]}",
                    "give the genome of a relative",
                )
        notices += _swapped(draft, list(usable.values()))
        warn(notices)
        if len(usable) > MOST_MATCHED:
            candidates = {n: Candidate(r.sample, r.starts, r.finished) for n, r in usable.items()}
            usable = {n: usable[n] for n in choose_references(draft, sample, candidates, wanted)}
            log.info("Chose these %d:", len(usable))
            for reference in usable.values():
                log.info("  %s.", reference)
        unused = sorted({*self.genomes, *self} - set(usable))
        return Choice(list(usable.values()), unused, [*self.notices, *notices])


def warn(notices: Sequence[Notice]) -> None:
    for lead, detail in notices:
        log.warning("%s: %s.", lead, detail.rstrip("."))


def is_finished(genome: Genome) -> bool:
    return 2 * int(genome.lengths.compress(genome.circular).sum()) > genome.size


def _check_count(references: int) -> None:
    if references > MOST_REFERENCES:
        raise TreecatError(
            f"there are {references:,} references, and the limit is {MOST_REFERENCES:,}; "
            "give those of one species or genus."
        )


def _name(source: GenomeSource) -> str:
    return source.source if isinstance(source, Genome) else str(source)


def _records(source: GenomeSource) -> Sequence[Record]:
    return source.records if isinstance(source, Genome) else read_records(source)


def _contents(source: GenomeSource, label: str, sampled: bool) -> _Contents:
    """What one source holds. With `sampled`, each genome has its sample when it returns."""
    try:
        records = _records(source)
    except ReadsError:
        return _Contents([], _READS)
    except TooLargeError as error:
        # Its traceback would keep the file in memory while other threads read on.
        raise error.with_traceback(None) from None
    if kinds.are_genes(records):
        return _Contents([], _GENES)
    path = Path(_name(source))
    parts = kinds.split_by_headers(records)
    sizes = [sum(len(records[number].bases) for number in part) for part in parts]
    if len(parts) > MOST_REFERENCES or SMALLEST_GENOME_SHARE * max(sizes) >= min(sizes):
        # Such parts are no genomes. If an id recurs, that is a mistake, which this names.
        usable_records(list(records), path)
    found = []
    for part in parts:
        if not (numbers := [number for number in part if records[number].bases]):
            continue
        genome = Genome(label, usable_records([records[n] for n in part], path), _name(source))
        whole = ReferenceGenome(genome, source, numbers)
        if len(numbers) > 1 and kinds.are_long_reads(genome, whole.sample):
            return _Contents([], _READS)
        groups = kinds.split_by_content(genome, whole.sample) if len(numbers) > 1 else [[0]]
        if len(groups) == 1:
            found.append((whole, genome))
            continue
        for group in groups:
            one = Genome(label, (genome.records[n] for n in group), genome.source)
            found.append((ReferenceGenome(one, source, [numbers[n] for n in group]), one))
    for reference, genome in found:
        if len(found) > 1:
            longest = genome.names[genome.lengths.argmax()]
            reference.label = tidy_label(f"{label}_{longest}")
        if sampled or reference.may_be_scaffolds:
            _ = reference.sample
    return _Contents([reference for reference, _ in found])


def _several_genomes(label: str, found: Sequence[ReferenceGenome]) -> Notice:
    return Notice(
        f'The reference "{label}" holds {len(found):,} genomes',
        f"each is a reference of its own: {some_of([reference.label for reference in found])}",
    )


def _swapped(draft: Genome, references: Sequence[ReferenceGenome]) -> list[Notice]:
    drafts = [
        reference.label
        for reference in references
        if len(reference.starts) > SWAPPED_RATIO * len(draft.records) and not reference.finished
    ]
    if not drafts or not is_finished(draft):
        return []
    return [
        Notice(
            f"The draft looks like a finished genome, and the reference {some_of(drafts, 1)} "
            "like a draft",
            "If you swapped them, run again with the draft as --contigs",
        )
    ]

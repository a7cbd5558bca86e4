"""Tell what a file that was given as a reference holds, before it is matched."""

import re
from bisect import insort
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

import numpy as np

from treecat_lib.align.seeds import Sample
from treecat_lib.arrays import Array, distinct, look_up
from treecat_lib.io.sequences import FEWEST_READS
from treecat_lib.model.genome import DRAFT_WORDS, Genome, Record, reverse_complement

# The sequences of one genome have less than this share of their seeds in common.
LEAST_SHARE_OF_RELATIVES = 0.1
# So may two species of a genus; but their chromosomes share more than a genome's first and second.
LEAST_SHARE_OF_CHROMOSOMES = 0.02
SHORTEST_MAIN_CHROMOSOME = 1_300_000
FEWEST_SHARED_SEEDS = 10
# With this share in another, a sequence is the same replicon of another strain.
LEAST_SHARE_OF_COPY = 0.3
# Of two genomes in one file, neither is taken to be this many times larger than the other.
MOST_SIZE_RATIO = 2.5
# Reads that overlap are often near each other in their file: this share is within a quarter of
# the usual distance. With whole genomes in a row, only their repeats are.
LEAST_SHARE_OF_NEAR_READS = 0.13
LONGEST_TYPICAL_READ = 100_000

FEWEST_GENES = 20
LEAST_SHARE_OF_GENES = 0.6

# Scaffolds of the draft have nothing else but the bases of filled gaps.
LEAST_SHARE_IN_DRAFT = 0.99
_FLANK = 30
_GAPS_ASKED = 200

_STOP_CODONS = (b"TAA", b"TAG", b"TGA")
_GENE_WORDS = re.compile(r"_cds_|\[(gene|locus_tag)=|^gene[_:]?\d")
_SPECIES = re.compile(
    r"(?:MAG: |Candidatus )*(?!Chromosome|Plasmid|Contig|Scaffold)([A-Z][a-z]{3,}) "
    r"(?!chromosome|contig|scaffold|genom)(sp\. \S+(?: \d+)?|[a-z]{4,})\b"
)
_FURTHER_REPLICON = re.compile(r"plasmid|chromid|chr(omosome)?[ _]?([2-4]|II)", re.IGNORECASE)
_READ_WORD = re.compile(r"(?<![a-z])read[_.-]?\d", re.IGNORECASE)
_SCAFFOLDER_NAME = re.compile(r"(.*_)?(scaffold|unplaced)_\d+|.*_RagTag")
_GAP = re.compile(rb"N+")


def are_genes(records: Sequence[Record]) -> bool:
    genes = sum(
        (len(r.bases) % 3 == 0 and r.bases.endswith(_STOP_CODONS))
        or bool(_GENE_WORDS.search(f"{r.name} {r.description}"))
        for r in records
    )
    return len(records) >= FEWEST_GENES and genes >= LEAST_SHARE_OF_GENES * len(records)


def are_long_reads(genome: Genome, sample: Sample) -> bool:
    """Many sequences of no assembler that overlap each other, in no order or in their genome's."""
    first = genome.records[0]
    if (
        len(genome.records) < FEWEST_READS
        or first.circular
        or genome.size > LONGEST_TYPICAL_READ * len(genome.records)
        or DRAFT_WORDS.search(f"{first.name} {first.description}")
        or "shotgun" in first.description
    ):
        return False
    if _READ_WORD.search(first.name):
        return True
    earlier, later = _recurrences(genome, sample)
    if len(later) < max(LEAST_SHARE_OF_RELATIVES * len(sample.keys), 1):
        return False
    apart = np.sort(later - earlier)
    usual = int(apart[len(apart) // 2])
    return usual <= 2 or bool((apart < usual / 4).mean() >= LEAST_SHARE_OF_NEAR_READS)


def split_by_headers(records: Sequence[Record]) -> list[range]:
    """Where an id recurs, or another species of a genus is named, the next genome begins.

    Other genera may stay together. They match other sequence, as the genomes of a community do.
    """
    starts, names = [0], set[str]()
    species_of: dict[str, str] = {}
    for number, (name, _, description, _) in enumerate(records):
        # The record of a plasmid may name another host.
        found = None if "plasmid" in description else _SPECIES.match(description)
        genus, species = found.groups() if found else ("", "")
        if name in names or species_of.get(genus, species) != species:
            starts.append(number)
            names.clear()
            species_of.clear()
        names.add(name)
        species_of[genus] = species
    return [range(*pair) for pair in pairwise([*starts, len(records)])]


def split_by_content(genome: Genome, sample: Sample) -> list[list[int]]:
    """The records of each genome. The next begins where sequence starts to recur in bulk."""
    earlier, later = _recurrences(genome, sample)
    total = len(genome.records)
    seeds = np.bincount(genome.record_at(sample.positions), minlength=total)
    starts = [0]
    enough = 2 * len(later) >= LEAST_SHARE_OF_RELATIVES * len(sample.keys)
    while enough and (start := _next_genome(starts[-1], seeds, earlier, later)):
        starts.append(start)
    is_main = _main_chromosomes(genome)
    for record in np.flatnonzero(is_main).tolist():
        start = max(start for start in starts if start <= record)
        others = earlier[(later == record) & (earlier >= start)]
        shared = np.bincount(others[is_main[others]]).max(initial=0)
        if shared >= max(LEAST_SHARE_OF_CHROMOSOMES * seeds[record], FEWEST_SHARED_SEEDS):
            insort(starts, record)
    owner = np.searchsorted(starts, np.arange(total), "right") - 1
    if len(starts) > 1:
        _spread_copies(owner, seeds, earlier, later)
    return [np.flatnonzero(owner == number).tolist() for number in range(len(starts))]


def lies_in_draft(reference: Sample, draft: Sample) -> bool:
    keys = distinct(reference.keys)
    return len(keys) > 0 and bool(look_up(draft.keys, keys)[0].mean() >= LEAST_SHARE_IN_DRAFT)


def is_scaffolded_draft(reference: Genome, draft: Genome) -> bool:
    """Whether a reference that `lies_in_draft` is its contigs, as a scaffolder has laid them out.

    Another assembly of the same isolate has the same bases, but no gaps just where the contigs end.
    """
    gaps = set(islice(_gap_flanks(reference), _GAPS_ASKED)) - set(_gap_flanks(draft))
    ends = {r.bases[-_FLANK:] for r in draft.records}
    ends |= {reverse_complement(r.bases[:_FLANK]) for r in draft.records}
    between_contigs = sum(ends.issuperset(flanks) for flanks in gaps)
    if gaps and 2 * between_contigs >= len(gaps):
        return True
    # Overlaps and filled gaps leave no N, so the names must tell.
    return (
        _named_like_scaffolds(reference)
        and reference.names != draft.names
        and (bool(gaps) or reference.size <= draft.size or "unplaced" in reference.names[-1])
    )


def may_be_scaffolds(genome: Genome) -> bool:
    """A quick test that spares most references `is_scaffolded_draft`."""
    return _named_like_scaffolds(genome) or any(b"N" in r.bases for r in genome.records)


def _named_like_scaffolds(genome: Genome) -> bool:
    return bool(_SCAFFOLDER_NAME.fullmatch(genome.names[0]))


def _gap_flanks(genome: Genome) -> Iterator[frozenset[bytes]]:
    """The bases that lead into each run of N, from either side."""
    for _, bases, *_ in genome.records:
        for gap in _GAP.finditer(bases, max(bases.find(b"N"), 0)) if b"N" in bases else ():
            before, after = bases[max(gap.start() - _FLANK, 0) : gap.start()], gap.end()
            yield frozenset((before, reverse_complement(bases[after : after + _FLANK])))


def _main_chromosomes(genome: Genome) -> Array:
    """Which records could each be the first chromosome of a finished genome."""
    is_main: Array = genome.lengths >= SHORTEST_MAIN_CHROMOSOME
    for number in np.flatnonzero(is_main).tolist():
        name, _, description, _ = genome.records[number]
        is_further = _FURTHER_REPLICON.search(f"{name} {description}")
        is_main[number] = genome.circular[number] and not is_further
    return is_main


def _recurrences(genome: Genome, sample: Sample) -> tuple[Array, Array]:
    """For each seed that an earlier record has too: the last such record, and its own."""
    records = genome.record_at(sample.positions)
    again = (sample.keys[1:] == sample.keys[:-1]) & (records[1:] != records[:-1])
    return records[:-1][again], records[1:][again]


def _next_genome(start: int, seeds: Array, earlier: Array, later: Array) -> int | None:
    """The first record after the genome that begins at `start`, if another follows."""
    seen = np.bincount(later[earlier >= start] - start, minlength=len(seeds) - start)
    seeds = seeds[start:]
    size, seen_so_far = np.cumsum(seeds), np.cumsum(seen)
    share = LEAST_SHARE_OF_RELATIVES
    # The first guess shows how much the genomes share; half of that places the border better.
    for _ in range(2):
        balance = share * size - seen_so_far
        peak = np.maximum.accumulate(balance)
        peak_at = np.searchsorted(peak, peak)
        before = size[peak_at]
        fallen = (balance < peak) & (MOST_SIZE_RATIO * (size - before) >= before)
        fallen &= MOST_SIZE_RATIO * before >= seeds.max()
        for last in distinct(peak_at[fallen]).tolist():
            border = start + last + 1
            shared = np.count_nonzero((earlier >= start) & (earlier < border) & (later >= border))
            if shared >= max(LEAST_SHARE_OF_RELATIVES * size[last], FEWEST_SHARED_SEEDS):
                break
        else:
            return None
        share = max(shared / size[last] / 2, share)
    return int(border)


def _spread_copies(owner: Array, seeds: Array, earlier: Array, later: Array) -> None:
    """A file may list all chromosomes and then all plasmids; no genome gets two of a kind."""
    pairs, shared = np.unique(later * len(owner) + earlier, return_counts=True)
    copy, original = np.divmod(pairs, len(owner))
    alike = (shared >= LEAST_SHARE_OF_COPY * seeds[copy]) & (shared >= FEWEST_SHARED_SEEDS)
    holders: dict[int, set[int]] = {}
    for record, other in zip(copy[alike].tolist(), original[alike].tolist(), strict=True):
        taken = holders.get(other, {int(owner[other])})
        free = [number for number in range(owner.max() + 1) if number not in taken]
        if owner[record] in taken and free:
            owner[record] = free[-1]
        holders[record] = taken | {int(owner[record])}

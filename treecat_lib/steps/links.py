"""The `links` step: from reads, or their alignments, to links between contig ends."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from treecat_lib.errors import InputError, TreecatError
from treecat_lib.io.read_alignments import ReadAlignment, stream_alignments
from treecat_lib.io.reads import read_files, stream_reads
from treecat_lib.methods.scoring_input import prepare_scoring
from treecat_lib.model.ends import End
from treecat_lib.model.evidence import Numbering
from treecat_lib.model.genome import Genome
from treecat_lib.model.graph import ReadLink
from treecat_lib.model.settings import Settings
from treecat_lib.reads.joins import long_read_links
from treecat_lib.reads.mapping import Hit, MappedRead, Mapper, best_hits
from treecat_lib.reads.pairs import Library, Mates
from treecat_lib.reads.selection import Progress
from treecat_lib.reads.spans import Spans
from treecat_lib.steps.graph import read_long_reads
from treecat_lib.wording import count

log = logging.getLogger(__name__)

# A file holds mates if none of its first reads is longer than a Sanger read.
LONGEST_MATE = 1_500
SAMPLED_READS = 2_000
# From this mapping quality on, a hit is the only one that its bases could have.
SURE_MAPPING_QUALITY = 20
# Another mapper's hit is taken to have a seed every so many bases.
BASES_PER_SEED = 10

_MATES_A_BATCH = 50_000

# A read's name, its hit, and its length.
Mate = tuple[str, Hit, int]


class Linker:
    def __init__(self, draft: Genome) -> None:
        self._draft = draft
        self._contigs = prepare_scoring(draft, [], None, Settings()).contigs
        self._numbering = Numbering(self._contigs)

    def from_reads(self, paths: Sequence[Path]) -> list[ReadLink]:
        files = read_files(paths)
        longest = {path: _longest(len(r.bases) for r in stream_reads(path)) for path in files}
        if max(longest.values()) <= LONGEST_MATE:
            mapper = Mapper(self._draft, self._contigs)
            return self._pair_links(files, lambda path: self._mapped_mates(mapper, path))
        reads = read_long_reads(files, self._draft, Settings.method, fill=False, threads=1)
        if not reads or not (mapped := reads.map(self._contigs)):
            raise TreecatError("reads of another isolate give no links; give the draft's own.")
        return self._long_read_links(mapped[1].reads)

    def from_alignments(self, paths: Sequence[Path]) -> list[ReadLink]:
        longest = {
            path: _longest(found.read_length for found in stream_alignments(path, self._draft))
            for path in paths
        }
        if not any(longest.values()):
            raise InputError(paths[0], "no read is aligned", "map the draft's own reads to it")
        of_mates = [path for path, length in longest.items() if 0 < length <= LONGEST_MATE]
        hits: dict[tuple[str, int], list[Hit]] = defaultdict(list)
        for path in (path for path in longest if path not in of_mates):
            for found in self._alignments(path):
                hits[found.read, found.read_length].append(self._hit(found))
        reads = [MappedRead(n, best_hits(listed, n)) for (_, n), listed in hits.items()]
        links = self._long_read_links(reads) if reads else []
        return links + (self._pair_links(of_mates, self._aligned_mates) if of_mates else [])

    def _long_read_links(self, reads: Sequence[MappedRead]) -> list[ReadLink]:
        links = long_read_links(Spans(reads, self._contigs), self._numbering)
        log.info("%s span %s of ends.", count(len(reads), "long read"), count(len(links), "pair"))
        return links

    def _pair_links(
        self, files: Sequence[Path], mates_in: Callable[[Path], Iterable[Mate]]
    ) -> list[ReadLink]:
        """A library is a file, with the mates that its reads have in earlier files."""
        mates, links, paired = Mates(), [], False
        for path in files:
            library = Library(self._numbering)
            for mate in mates_in(path):
                if pair := mates.pair(*mate):
                    library.add(*pair)
            if not library.pairs:
                continue
            if not (insert := library.insert()):
                raise InputError(
                    path,
                    f"too few of its {count(library.pairs, 'pair')} lie on the two strands of one "
                    "contig to tell their insert size",
                    "give more pairs, or write the table of links yourself",
                )
            log.info(
                "%s: %s that face %s, with an insert of %s bp (standard deviation %s).",
                *(path.name, count(library.pairs, "pair"), "in" if insert.inward else "out"),
                *(f"{insert.size:,}", f"{insert.deviation:,}"),
            )
            links += library.links(insert)
            paired = True
        if not paired:
            raise InputError(
                files[0],
                "it has no long reads, and no two mates that match the contigs",
                "give both mates, under one name or names that end in /1 and /2, or .f and .r",
            )
        return links

    def _mapped_mates(self, mapper: Mapper, path: Path) -> Iterator[Mate]:
        reads, progress, done = stream_reads(path), Progress(), 0
        while batch := list(islice(reads, _MATES_A_BATCH)):
            mapped = mapper.map([read.bases for read in batch])
            for read, (length, hits, _) in zip(batch, mapped, strict=True):
                if hits:
                    yield read.name, max(hits, key=lambda hit: hit.unique), length
            done += len(batch)
            progress.report("  %s: %s so far.", path.name, count(done, "read"))

    def _aligned_mates(self, path: Path) -> Iterator[Mate]:
        return ((a.read, self._hit(a), a.read_length) for a in self._alignments(path))

    def _alignments(self, path: Path) -> Iterator[ReadAlignment]:
        progress = Progress()
        for number, found in enumerate(stream_alignments(path, self._draft)):
            progress.report("  %s: %s alignments so far.", path.name, number)
            if not found.secondary:
                yield found

    def _hit(self, found: ReadAlignment) -> Hit:
        entry = self._numbering.number[End(found.contig, "R" if found.reverse else "L")]
        rests = found.low, self._contigs[entry // 2].length - found.high
        before, after = rests[::-1] if found.reverse else rests
        length, quality = found.end - found.start, min(found.mapping_quality, SURE_MAPPING_QUALITY)
        seeds, unique = length // BASES_PER_SEED + 1, length * quality // SURE_MAPPING_QUALITY
        return Hit(found.start, found.end, entry, before, after, seeds, unique)


def _longest(lengths: Iterator[int]) -> int:
    return max(islice(lengths, SAMPLED_READS), default=0)

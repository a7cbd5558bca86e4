"""The `graph` step's use of long reads."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from treecat_lib.model.evidence import Contig, Evidence, Notice, Numbering
from treecat_lib.model.genome import AssemblyGraph, Genome
from treecat_lib.model.graph import Candidate, ReadStretch
from treecat_lib.reads.coverage import Coverage
from treecat_lib.reads.gaps import GapReader
from treecat_lib.reads.isolate import judge_reads
from treecat_lib.reads.joins import Absence, JoinModel, agreeing_links, long_read_links, withheld
from treecat_lib.reads.mapping import Mapper
from treecat_lib.reads.paths import overlap_graph
from treecat_lib.reads.selection import select_reads
from treecat_lib.reads.spans import Spans
from treecat_lib.wording import count

log = logging.getLogger(__name__)

# A lower shift in the references' log odds is worth a line in the log.
NOTED_DISTRUST = -0.5


class LongReads:
    """A draft with its reads, read and checked before any slow work."""

    def __init__(self, files: Sequence[Path], draft: Genome, fill: bool, threads: int) -> None:
        self.draft, self._fill, self._threads = draft, fill, threads
        self._reads = select_reads(files, draft.size)
        # These are known once the reads have been mapped.
        self._isolate = "same"
        self.notices: list[Notice] = []
        self.spanned: tuple[ReadStretch, ...] = ()
        self.contradicted: tuple[ReadStretch, ...] = ()

    def map(self, contigs: Sequence[Contig]) -> tuple[Mapper, Coverage] | None:
        """None if the reads are not of this isolate."""
        log.info("Mapping %s to the contigs.", count(len(self._reads), "read"))
        mapper = Mapper(self.draft, contigs)
        coverage = Coverage(mapper.map(self._reads, self._threads), contigs)
        contradicted = coverage.contradicted()
        self._isolate, self.notices = judge_reads(coverage, mapper, len(contradicted))
        for notice in self.notices:
            log.warning("%s. %s", *notice)
        if self._isolate == "other":
            return None
        self.spanned, self.contradicted = coverage.spanned(), contradicted
        log.info("They cover the contigs to a depth of %.1f.", coverage.depth)
        if contradicted:
            log.warning(
                "The reads contradict the contigs at %s, such as %s at %s; see suspects.bed.",
                count(len(contradicted), "place"),
                contradicted[0].contig,
                f"{contradicted[0].start + 1:,}",
            )
        return mapper, coverage

    def weigh(
        self, evidence: Evidence, candidates: list[Candidate], graph: AssemblyGraph | None
    ) -> tuple[Evidence, list[Candidate]]:
        """The evidence with the contigs' copies as the reads show them, and the new candidates."""
        mapped = self.map(evidence.contigs)
        evidence = replace(evidence, notices=(*evidence.notices, *self.notices))
        if not mapped:
            return evidence, candidates
        mapper, coverage = mapped
        spans = Spans(coverage.reads, evidence.contigs)
        evidence = replace(evidence, contigs=spans.contigs)
        numbering = Numbering(evidence.contigs)
        links = long_read_links(spans, numbering)
        log.info("Reads span %s of contig ends.", count(len(links), "pair"))
        if self._isolate == "doubtful":
            agreeing = agreeing_links(links, candidates)
            return evidence, JoinModel(evidence, candidates, agreeing).candidates()
        model = JoinModel(evidence, candidates, links, Absence(spans, coverage, numbering))
        if model.trust <= NOTED_DISTRUST:
            log.info("They often contradict the references, which so count less at other joins.")
        graph = graph or overlap_graph(self.draft, evidence.overlaps)
        gaps = GapReader(evidence, spans, mapper, graph, self._fill)
        misassembled = coverage.misassembled_ends(self.contradicted)
        return evidence, [gaps.with_gap(withheld(c, misassembled)) for c in model.candidates()]

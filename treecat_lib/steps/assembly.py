"""The `graph` step's use of the assembler's graph."""

import logging
from pathlib import Path

from treecat_lib.assembly_graph.filling import fill_gaps
from treecat_lib.assembly_graph.from_assembler import with_graph
from treecat_lib.errors import InputError, TreecatError
from treecat_lib.io.gfa import read_gfa
from treecat_lib.methods import find_method
from treecat_lib.model.evidence import Evidence, Numbering
from treecat_lib.model.genome import Genome
from treecat_lib.model.graph import Candidate
from treecat_lib.wording import count

log = logging.getLogger(__name__)


class Assembly:
    """A draft with its assembly graph, read and checked before any slow work."""

    def __init__(self, path: Path, draft: Genome, method: str, fill: bool) -> None:
        if method != "consensus":
            raise TreecatError(
                f'the method "{method}" has no use for an assembly graph; '
                "leave the graph out, or use the consensus method."
            )
        self._draft, self._fill = draft, fill
        self.graph = read_gfa(path)
        segments = self.graph.segments
        log.info(
            "Assembly graph %s: %s, %s bp.",
            path.name,
            count(len(segments.records), "segment"),
            f"{segments.size:,}",
        )

    def weigh(self, evidence: Evidence) -> tuple[Evidence, list[Candidate]]:
        """The evidence with the graph's routes in place of those from overlaps; its candidates."""
        if not self._draft.has_lengths({c.name: c.length for c in evidence.contigs}):
            raise InputError(
                self._draft.source,
                "these are not the contigs of the evidence",
                "give those that were scored",
            )
        evidence, walkable = with_graph(evidence, self.graph, self._draft)
        pairs = count(len(evidence.routes), "pair")
        log.info("The assembly graph has paths for %s of contig ends.", pairs)
        candidates = find_method(evidence.method).weigh(evidence)
        if self._fill:
            nearest = max((reference.identity for reference in evidence.references), default=0)
            candidates = list(fill_gaps(candidates, walkable, Numbering(evidence.contigs), nearest))
        return evidence, candidates

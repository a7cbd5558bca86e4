"""The `graph` step: weigh the evidence, with the assembler's graph, edits and read links."""

import logging
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from treecat_lib.assembly_graph.filling import fill_gaps
from treecat_lib.assembly_graph.from_assembler import make_walkable
from treecat_lib.assembly_graph.routes import find_routes
from treecat_lib.errors import InputError, TreecatError
from treecat_lib.io.gfa import read_gfa
from treecat_lib.io.links import read_links
from treecat_lib.methods import find_method
from treecat_lib.model.evidence import Evidence, Numbering
from treecat_lib.model.genome import Genome
from treecat_lib.model.graph import AdjacencyGraph, Candidate, Edits
from treecat_lib.reads.links import apply_links
from treecat_lib.scaffolding.candidates import adjacency_graph
from treecat_lib.scaffolding.edits import apply_edits, mark_contigs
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
        self._graph = read_gfa(path)
        segments = self._graph.segments
        log.info(
            "Assembly graph %s: %s, %s bp.",
            path.name,
            count(len(segments.records), "segment"),
            f"{segments.size:,}",
        )

    def weigh(self, evidence: Evidence) -> list[Candidate]:
        """The method's candidates, with the graph's routes in place of those from overlaps."""
        if not self._draft.has_lengths({c.name: c.length for c in evidence.contigs}):
            raise InputError(
                self._draft.source,
                "these are not the contigs of the evidence",
                "give those that were scored",
            )
        numbering = Numbering(evidence.contigs)
        walkable = make_walkable(self._graph, self._draft, numbering)
        routes = find_routes(walkable.network, numbering)
        log.info("The assembly graph has paths for %s of contig ends.", count(len(routes), "pair"))
        candidates = find_method(evidence.method).weigh(
            replace(evidence, routes=tuple(routes), routes_from_graph=True)
        )
        return list(fill_gaps(candidates, walkable, numbering)) if self._fill else candidates


class EditsAndLinks:
    """The user's edits and links, read and checked before any slow work."""

    def __init__(self, edits: Path | None, links: Path | None, contigs: Collection[str]) -> None:
        # It imports YAML, which a run without edits is spared.
        from treecat_lib.io.edits import read_edits

        self._edits = read_edits(edits, contigs) if edits else Edits()
        self._links = read_links(links, contigs) if links else []
        if edits:
            log.info(
                "Edits %s: %s forced, %s forbidden, %s excluded.",
                *(edits.name, count(len(self._edits.forced), "join"), len(self._edits.forbidden)),
                count(len(self._edits.excluded), "contig"),
            )
        if links:
            pairs = count(sum(link.pairs for link in self._links), "read pair")
            log.info("Links %s: %s, %s.", links.name, count(len(self._links), "link"), pairs)

    def apply(
        self, evidence: Evidence, candidates: list[Candidate]
    ) -> tuple[Evidence, list[Candidate]]:
        probabilities = find_method(evidence.method).gives_probabilities
        evidence, excluded = mark_contigs(evidence, self._edits), self._edits.excluded
        links = [k for k in self._links if excluded.isdisjoint(end.contig for end in k.join)]
        candidates = apply_links(evidence, candidates, links, probabilities)
        return evidence, apply_edits(evidence, candidates, self._edits, probabilities)


def read_assembly(
    path: Path | None, draft: Genome | None, method: str, fill: bool
) -> Assembly | None:
    if path is None:
        if fill:
            raise TreecatError("gaps are filled from the assembly graph; add --assembly-graph.")
        return None
    if draft is None:
        raise TreecatError("contigs are found in the assembly graph by sequence; add --contigs.")

    return Assembly(path, draft, method, fill)


def read_edits_and_links(
    edits: Path | None, links: Path | None, contigs: Iterable[str]
) -> EditsAndLinks | None:
    if not edits and not links:
        return None

    return EditsAndLinks(edits, links, set(contigs))


def build_graph(
    evidence: Evidence,
    assembly: Assembly | None = None,
    edits_and_links: EditsAndLinks | None = None,
) -> AdjacencyGraph:
    log.info("Weighing %s for and against each join.", count(len(evidence.votes), "vote"))
    weigh = assembly.weigh if assembly else find_method(evidence.method).weigh
    candidates = weigh(evidence)
    if edits_and_links:
        evidence, candidates = edits_and_links.apply(evidence, candidates)
    return adjacency_graph(evidence, candidates)

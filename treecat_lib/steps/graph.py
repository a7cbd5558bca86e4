"""The `graph` step: weigh the evidence, with the assembler's graph, edits and read links."""

import logging
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from treecat_lib.errors import TreecatError
from treecat_lib.io.links import read_links
from treecat_lib.methods import find_method
from treecat_lib.model.evidence import Evidence
from treecat_lib.model.genome import Genome
from treecat_lib.model.graph import AdjacencyGraph, Candidate, Edits
from treecat_lib.reads.links import apply_links
from treecat_lib.scaffolding.candidates import adjacency_graph
from treecat_lib.scaffolding.edits import apply_edits, mark_contigs
from treecat_lib.wording import count

if TYPE_CHECKING:
    from treecat_lib.steps.assembly import Assembly

log = logging.getLogger(__name__)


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
) -> "Assembly | None":
    if path is None:
        if fill:
            raise TreecatError("gaps are filled from the assembly graph; add --assembly-graph.")
        return None
    if draft is None:
        raise TreecatError("contigs are found in the assembly graph by sequence; add --contigs.")

    from treecat_lib.steps.assembly import Assembly

    return Assembly(path, draft, method, fill)


def read_edits_and_links(
    edits: Path | None, links: Path | None, contigs: Iterable[str]
) -> EditsAndLinks | None:
    if not edits and not links:
        return None

    return EditsAndLinks(edits, links, set(contigs))


def build_graph(
    evidence: Evidence,
    assembly: "Assembly | None" = None,
    edits_and_links: EditsAndLinks | None = None,
) -> AdjacencyGraph:
    log.info("Weighing %s for and against each join.", count(len(evidence.votes), "vote"))
    if assembly:
        evidence, candidates = assembly.weigh(evidence)
    else:
        candidates = find_method(evidence.method).weigh(evidence)
    if edits_and_links:
        evidence, candidates = edits_and_links.apply(evidence, candidates)
    return adjacency_graph(evidence, candidates)

"""The `graph` step: weigh the evidence, with the assembler's graph, reads, links and edits."""

import logging
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from treecat_lib.errors import InputError, TreecatError
from treecat_lib.methods import find_method
from treecat_lib.model.evidence import Evidence
from treecat_lib.model.genome import Genome
from treecat_lib.model.graph import AdjacencyGraph, Candidate, Edits
from treecat_lib.scaffolding.candidates import adjacency_graph
from treecat_lib.scaffolding.edits import apply_edits, mark_contigs
from treecat_lib.wording import count

if TYPE_CHECKING:
    from treecat_lib.steps.assembly import Assembly
    from treecat_lib.steps.reads import LongReads

log = logging.getLogger(__name__)


class EditsAndLinks:
    """The user's edits and links, read and checked before any slow work."""

    def __init__(self, edits: Path | None, links: Path | None, contigs: Collection[str]) -> None:
        # It imports YAML, which a run without edits is spared.
        from treecat_lib.io.edits import read_edits
        from treecat_lib.io.links import read_links

        self._edits = read_edits(edits, contigs) if edits else Edits()
        self._links = read_links(links, contigs) if links else []
        if edits:
            log.info(
                "Edits %s: %s forced, %s forbidden, %s excluded.",
                *(edits.name, count(len(self._edits.forced), "join"), len(self._edits.forbidden)),
                count(len(self._edits.excluded), "contig"),
            )
        if links:
            noun = "read pair" if all(link.score is None for link in self._links) else "read"
            pairs = count(sum(link.pairs for link in self._links), noun)
            log.info("Links %s: %s, %s.", links.name, count(len(self._links), "link"), pairs)

    def apply(
        self, evidence: Evidence, candidates: list[Candidate]
    ) -> tuple[Evidence, list[Candidate]]:
        from treecat_lib.reads.links import apply_links, with_linked_repeats

        probabilities = find_method(evidence.method).gives_probabilities
        evidence, excluded = mark_contigs(evidence, self._edits), self._edits.excluded
        links = [k for k in self._links if excluded.isdisjoint(end.contig for end in k.join)]
        evidence = with_linked_repeats(evidence, links)
        candidates = apply_links(evidence, candidates, links, probabilities)
        return evidence, apply_edits(evidence, candidates, self._edits, probabilities)


def check_filling(fill: bool, assembly_graph: Path | None, reads: Sequence[Path]) -> None:
    if fill and not assembly_graph and not reads:
        raise TreecatError(
            "gaps are filled from the assembly graph or reads; add --assembly-graph or --reads."
        )


def read_long_reads(
    paths: Sequence[Path], draft: Genome | None, method: str, fill: bool, threads: int
) -> "LongReads | None":
    if not paths:
        return None
    if draft is None:
        raise TreecatError("reads are mapped to the contigs; add --contigs.")
    if method != "consensus":
        raise TreecatError(
            f'the method "{method}" has no model of reads; use the consensus method, '
            "or give --links the table that `treecat links` makes of them."
        )

    from treecat_lib.io.reads import read_files, require

    require("the use of reads", "dnaio", "edlib", *["spoa"] * fill)

    from treecat_lib.steps.reads import LongReads

    return LongReads(read_files(paths), draft, fill, threads)


def read_assembly(
    path: Path | None, draft: Genome | None, method: str, fill: bool
) -> "Assembly | None":
    if path is None:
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
    reads: "LongReads | None" = None,
) -> AdjacencyGraph:
    if reads and not reads.draft.has_lengths({c.name: c.length for c in evidence.contigs}):
        raise InputError(
            reads.draft.source,
            "these are not the contigs of the evidence",
            "give those that were scored",
        )
    log.info("Weighing %s for and against each join.", count(len(evidence.votes), "vote"))
    if assembly:
        evidence, candidates = assembly.weigh(evidence)
    else:
        candidates = find_method(evidence.method).weigh(evidence)
    if reads:
        evidence, candidates = reads.weigh(
            evidence, candidates, assembly.graph if assembly else None
        )
    if edits_and_links:
        evidence, candidates = edits_and_links.apply(evidence, candidates)
    graph = adjacency_graph(evidence, candidates)
    return (
        replace(graph, spanned=reads.spanned, contradicted=reads.contradicted) if reads else graph
    )

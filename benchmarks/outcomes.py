"""Scaffold a benchmark case in this process, keeping all that a run leaves in memory."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from benchmarks.cases import Case
from treecat_lib.evaluate import JoinCounts, count_joins, scored_joins
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.evidence import Evidence
from treecat_lib.model.genome import Genome
from treecat_lib.model.graph import AdjacencyGraph
from treecat_lib.model.scaffolds import Ordering
from treecat_lib.model.settings import Settings
from treecat_lib.steps.graph import build_graph, read_assembly
from treecat_lib.steps.match import infer_tree, match_references
from treecat_lib.steps.order import order
from treecat_lib.steps.score import score

SETTINGS = Settings(threads=2)


@dataclass
class Outcome:
    case: Case
    draft: Genome
    graph: AdjacencyGraph
    ordering: Ordering

    @cached_property
    def counts(self) -> JoinCounts:
        truth = self.case.truth()
        return count_joins(scored_joins(self.ordering.scaffolds, truth), truth)


def scaffold(
    case: Case,
    references: Sequence[Path] | None = None,
    with_graph: bool = False,
    change: Callable[[Evidence], Evidence] | None = None,
) -> Outcome:
    """With the graph, gaps are filled too. `change` edits the evidence before it is weighed."""
    draft = read_genome(case.contigs)
    labelled = {f"{path.name} {n}": path for n, path in enumerate(references or case.references)}
    matches, sketches = match_references(draft, labelled, SETTINGS.threads)
    evidence = score(draft, matches, infer_tree(draft, list(labelled), sketches), SETTINGS)
    assembly = (
        read_assembly(case.assembly_graph, draft, SETTINGS.method, True) if with_graph else None
    )
    graph = build_graph(change(evidence) if change else evidence, assembly)
    return Outcome(case, draft, graph, order(graph, SETTINGS))

"""Scaffold a benchmark case in this process, keeping all that a run leaves in memory."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from unittest.mock import patch

from benchmarks.cases import Case, case_parser, chosen_cases
from training.provenance import read_provenance
from treecat_lib.evaluate import JoinCounts, count_joins, scored_joins
from treecat_lib.io.sequences import read_genome
from treecat_lib.methods.consensus.model import Models, read_models, shipped_models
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
    tree = infer_tree(draft, [found.reference for found in matches], sketches)
    assembly = (
        read_assembly(case.assembly_graph, draft, SETTINGS.method, True) if with_graph else None
    )
    with patch("treecat_lib.methods.consensus.shipped_models", return_value=_models_for(case)):
        evidence = score(draft, matches, tree, SETTINGS)
        graph = build_graph(change(evidence) if change else evidence, assembly)
    return Outcome(case, draft, graph, order(graph, SETTINGS))


def _models_for(case: Case) -> Models:
    for path in case.held_out:
        if case.genus not in read_provenance(path)["genera"]:
            return read_models(path)
    if case.held_out:
        raise SystemExit(f"all of the held-out coefficients were fitted on {case.genus}")
    return shipped_models()


def held_out_parser(description: str | None) -> ArgumentParser:
    parser = case_parser(description)
    parser.add_argument(
        "--held-out",
        type=Path,
        help="the folder of `training.refit --held-out`: judge each case by coefficients that "
        "never saw its genus, and not by the shipped ones",
    )
    return parser


def held_out_cases(arguments: Namespace) -> list[Case]:
    files = tuple(sorted(arguments.held_out.glob("*.json"))) if arguments.held_out else ()
    if arguments.held_out and not files:
        raise SystemExit(f"{arguments.held_out} holds no coefficients")
    return [case._replace(held_out=files) for case in chosen_cases(arguments)]

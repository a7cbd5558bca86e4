"""Fit the four models in turn; each learns from what those before it predict."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from training.examples import Example
from training.fitting import Rows, fit_model
from treecat_lib.arrays import Array
from treecat_lib.assembly_graph.from_assembler import make_walkable
from treecat_lib.assembly_graph.routes import find_routes
from treecat_lib.evaluate import Truth
from treecat_lib.io.gfa import read_gfa
from treecat_lib.methods.consensus import Scorer
from treecat_lib.methods.consensus.gap_contigs import GapPlacements
from treecat_lib.methods.consensus.model import Features, Models
from treecat_lib.methods.consensus.second_round import second_round_features
from treecat_lib.methods.consensus.support import Support
from treecat_lib.model.ends import Join
from treecat_lib.model.evidence import Evidence, Numbering, Route

REFERENCE_SETS = 3
REFERENCE_SETS_WITH_GRAPH = 2
HIDDEN = {"reference": 16, "first_round": 16, "second_round": 16, "gap_contig": 6}


class Case(NamedTuple):
    """An example with one choice of references."""

    example: Example
    scorer: Scorer
    graph_routes: tuple[Route, ...] = ()

    def evidence(self, models: Models) -> Evidence:
        evidence = self.scorer.evidence(models)
        if not self.graph_routes:
            return evidence
        return replace(evidence, routes=self.graph_routes, routes_from_graph=True)

    def with_graph(self) -> "Case":
        if self.example.assembly_graph is None:
            return self
        numbering = self.scorer.scoring.numbering
        walkable = make_walkable(
            read_gfa(self.example.assembly_graph), self.example.draft, numbering
        )
        return self._replace(graph_routes=tuple(find_routes(walkable.network, numbering)))


def make_cases(examples: Iterable[Example]) -> list[Case]:
    cases = []
    for example in examples:
        plain = [
            Case(example, Scorer(example.scoring_input(chosen)))
            for chosen in example.reference_sets(REFERENCE_SETS)
        ]
        cases += plain
        if example.assembly_graph:
            cases += [case.with_graph() for case in plain[:REFERENCE_SETS_WITH_GRAPH]]
    return cases


def fit_models(cases: Sequence[Case]) -> Models:
    models: Models = {}

    def fit(name: str, rows: Iterable[Rows]) -> None:
        models[name] = fit_model(list(rows), HIDDEN[name])

    truths = [case.example.truth for case in cases]
    fit(
        "reference",
        (
            _labelled(
                suggested.features,
                suggested.suggestions.key,
                scorer.scoring.numbering,
                example.truth,
                False,
            )
            for example, scorer, graph_routes in cases
            if not graph_routes
            for suggested in scorer.adjacencies
        ),
    )
    evidences = [case.evidence(models) for case in cases]
    supports = [Support(evidence) for evidence in evidences]
    features = [support.features() for support in supports]
    fit(
        "first_round",
        (
            _labelled(f, s.keys, s.numbering, t, False)
            for f, s, t in zip(features, supports, truths, strict=True)
        ),
    )
    for found, support in zip(features, supports, strict=True):
        found |= second_round_features(support, models["first_round"].predict(found)["adjacent"])
    fit(
        "second_round",
        (
            _labelled(f, s.keys, s.numbering, t, True)
            for f, s, t in zip(features, supports, truths, strict=True)
        ),
    )
    fit("gap_contig", map(_placements, evidences, truths))
    return models


def _labelled(
    features: Features, keys: Array, numbering: Numbering, truth: Truth, skips: bool
) -> Rows:
    """The rows whose joins can be judged: those between contigs that have one true place."""
    joins = numbering.joins(keys)
    known = np.array([all(end.contig in truth.places for end in j) for j in joins], bool)
    labels = {"adjacent": np.array([join in truth.joins for join in joins], bool)[known]}
    if skips:
        labels["no_misjoin"] = np.array([not truth.is_misjoin(join) for join in joins], bool)[known]
    return Rows({name: column[known] for name, column in features.items()}, labels)


def _placements(evidence: Evidence, truth: Truth) -> Rows:
    placements = GapPlacements(evidence, sorted(truth.joins))
    known = np.array([entry.contig in truth.all_places for _, entry in placements.placements], bool)
    present = [
        truth.gap(Join(join.a, entry)) is not None
        and truth.gap(Join(entry.opposite, join.b)) is not None
        for join, entry in placements.placements
    ]
    features = {name: column[known] for name, column in placements.features().items()}
    return Rows(features, {"present": np.array(present, bool)[known]})

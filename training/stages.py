"""Fit the models in turn; each learns from what those before it predict."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from training.examples import REAL, Example
from training.fitting import DIGITS, Rows, fit_model
from treecat_lib.arrays import Array
from treecat_lib.assembly_graph.from_assembler import with_graph
from treecat_lib.evaluate import Truth
from treecat_lib.methods.consensus.gap_contigs import GapPlacements
from treecat_lib.methods.consensus.later_rounds import later_round_features
from treecat_lib.methods.consensus.model import ROUNDS, Model, Models
from treecat_lib.methods.consensus.scorer import Scorer
from treecat_lib.methods.consensus.support import Support
from treecat_lib.model.ends import Join
from treecat_lib.model.evidence import Evidence, Numbering

REAL_WEIGHT = 3
USUAL_JOINS = 80
# A join to a repeat counts as wrong, but only with this weight: many a contig with two places
# belongs at just one of them.
REPEAT_WEIGHT = 0.3
# Real drafts hold surprises that made ones lack, so the last round's log odds are lowered by this.
# It was chosen by the calibration of real drafts, under models that had not seen their genus.
DOUBT = 0.5
# So do real assembly graphs: with one, they are lowered by this more. It was chosen alike.
GRAPH_DOUBT = 0.5
HIDDEN = {"reference": 16, **dict.fromkeys(ROUNDS, 24), "gap_contig": 6}


class Case(NamedTuple):
    """An example with one choice of references, and with or without its assembly graph."""

    group: str
    label: str
    kind: str
    truth: Truth
    scorer: Scorer

    @property
    def has_graph(self) -> bool:
        return self.scorer.unvoted.routes_from_graph

    def evidence(self, models: Models) -> Evidence:
        evidence = self.scorer.evidence(models)
        ordered = {contig.name for contig in evidence.contigs if contig.backbone}
        votes = (
            v for v in evidence.votes if v.join.a.contig in ordered and v.join.b.contig in ordered
        )
        return replace(evidence, votes=tuple(votes))


def make_cases(group: str, example: Example, count: int, usable: Sequence[int]) -> Iterator[Case]:
    for chosen in example.reference_sets(count, usable):
        scorer = Scorer.of(example.scoring_input(chosen))
        for found in scorer.adjacencies:
            found.features.update({n: v.astype(np.float32) for n, v in found.features.items()})
        case = Case(group, example.draft.label, example.kind, example.truth, scorer)
        yield case
        if example.assembly_graph:
            graphed = with_graph(scorer.unvoted, example.assembly_graph, example.draft)[0]
            yield case._replace(scorer=scorer._replace(unvoted=graphed))


def fit_models(cases: Sequence[Case]) -> Models:
    models = {"reference": fit_model(list(reference_rows(cases)), HIDDEN["reference"])}
    evidences = [case.evidence(models) for case in cases]
    supports = [Support(evidence) for evidence in evidences]
    rows = [_candidate_rows(*pair) for pair in zip(cases, supports, strict=True)]
    for name in ROUNDS:
        models[name] = model = fit_model(rows, HIDDEN[name])
        if name != ROUNDS[-1]:
            for (features, *_), support in zip(rows, supports, strict=True):
                features |= later_round_features(support, model.predict(features)["adjacent"])
    models[ROUNDS[-1]] = with_doubt(models[ROUNDS[-1]])
    placements = (
        _placements(evidence, c.truth) for evidence, c in zip(evidences, cases, strict=True)
    )
    models["gap_contig"] = fit_model(list(placements), HIDDEN["gap_contig"])
    return models


def with_doubt(model: Model) -> Model:
    """One more hidden sum, which is 1 with a graph, carries `GRAPH_DOUBT`."""
    return Model(
        {name: [*row, float(name == "from_graph")] for name, row in model.weights.items()},
        [*model.bias, 0.0],
        {
            name: [*weights[:-1], -GRAPH_DOUBT, round(weights[-1] - DOUBT, DIGITS)]
            for name, weights in model.outputs.items()
        },
    )


def reference_rows(cases: Sequence[Case]) -> Iterator[Rows]:
    """Each reference of an example once."""
    seen = set()
    for case in cases:
        evidence, adjacencies = case.scorer
        numbering = Numbering(evidence.contigs)
        for reference, found in zip(evidence.references, adjacencies, strict=True):
            if (case.label, reference.label) not in seen:
                seen.add((case.label, reference.label))
                labels = labels_of(found.suggestions.key, numbering, case.truth)
                yield Rows(found.features, {"adjacent": labels["adjacent"]}, _weight(case))


def _candidate_rows(case: Case, support: Support) -> Rows:
    numbering, truth = support.numbering, case.truth
    repeat = np.array([len(truth.all_places.get(c.name, ())) > 1 for c in numbering.contigs])
    at_repeat = repeat[np.array(numbering.unpack(support.keys)) // 2].any(axis=0)
    labels = labels_of(support.keys, numbering, truth)
    return Rows(
        support.features(),
        {name: np.where(at_repeat, 0, values) for name, values in labels.items()},
        _weight(case) * np.where(at_repeat, REPEAT_WEIGHT, 1),
    )


def _weight(case: Case) -> float:
    """So that a few drafts of very many contigs do not outweigh all others."""
    weight: float = min(USUAL_JOINS / case.truth.possible, 1) ** 0.5
    return weight * (REAL_WEIGHT if case.kind == REAL else 1)


def labels_of(keys: Array, numbering: Numbering, truth: Truth) -> dict[str, Array]:
    """Not a number for a join that cannot be judged, since a contig has no one true place."""
    ends = np.array(numbering.unpack(keys))
    placed = np.array([contig.name in truth.places for contig in numbering.contigs])
    adjacent = np.isin(keys, numbering.keys(truth.joins))
    no_misjoin = adjacent.copy()
    doubtful = np.flatnonzero(placed[ends // 2].all(axis=0) & ~adjacent)
    no_misjoin[doubtful] = [not truth.is_misjoin(join) for join in numbering.joins(keys[doubtful])]
    known = placed[ends // 2].all(axis=0)
    return {
        "adjacent": np.where(known, adjacent, np.nan),
        "no_misjoin": np.where(known, no_misjoin, np.nan),
    }


def _placements(evidence: Evidence, truth: Truth) -> Rows:
    placements = GapPlacements(evidence, sorted(truth.joins))
    known = [entry.contig in truth.all_places for _, entry in placements.placements]
    present = [
        truth.gap(Join(join.a, entry)) is not None
        and truth.gap(Join(entry.opposite, join.b)) is not None
        for join, entry in placements.placements
    ]
    return Rows(placements.features(), {"present": np.where(known, present, np.nan)})

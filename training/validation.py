"""Cross-validate by group: no genus helps to fit the models that judge it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from training.stages import Case, fit_models
from treecat_lib.evaluate import JoinCounts, count_joins, scored_joins
from treecat_lib.methods.consensus import weigh_with
from treecat_lib.methods.consensus.model import Models
from treecat_lib.model.scaffolds import Ordering
from treecat_lib.model.settings import Settings
from treecat_lib.scaffolding.candidates import adjacency_graph
from treecat_lib.scaffolding.exact import likeliest_joins
from treecat_lib.scaffolding.scaffolds import build_scaffolds

# A case is close if a reference has this identity, as strains of one species do.
CLOSE_IDENTITY = 0.96


def scaffold(case: Case, models: Models) -> Ordering:
    evidence = case.evidence(models)
    graph = adjacency_graph(evidence, weigh_with(models, evidence))
    return build_scaffolds(graph, likeliest_joins(graph, Settings()), Settings())


def cross_validate(cases: Sequence[Case], folds: int) -> Iterator[tuple[Case, JoinCounts]]:
    groups = sorted({case.example.group for case in cases})
    for fold in range(folds):
        held_out = groups[fold::folds]
        models = fit_models([case for case in cases if case.example.group not in held_out])
        for case in cases:
            if case.example.group in held_out:
                truth = case.example.truth
                yield (
                    case,
                    count_joins(scored_joins(scaffold(case, models).scaffolds, truth), truth),
                )


def summary_lines(results: Iterator[tuple[Case, JoinCounts]]) -> Iterator[str]:
    by_kind = defaultdict(list)
    for case, counts in results:
        nearest = max((r.identity for r in case.scorer.scoring.references), default=0)
        by_kind[
            case.example.kind + (", with graph" if case.graph_routes else ""),
            "close" if nearest >= CLOSE_IDENTITY else "far",
        ].append(counts)
        by_kind["all", "all"].append(counts)
    yield "| Drafts | References | Cases | Mean F1 | Misjoins per 100 joins |"
    yield "|---|---|---|---|---|"
    for (kind, tier), rows in sorted(by_kind.items()):
        f1 = sum(c.f1 for c in rows) / len(rows)
        rate = 100 * sum(c.misjoins for c in rows) / max(sum(c.correct + c.wrong for c in rows), 1)
        yield f"| {kind} | {tier} | {len(rows)} | {f1:.3f} | {rate:.1f} |"

"""What each kind of evidence adds: the default method with each left out in turn.

The models are not refitted; they see a draft in which that evidence is silent.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.cases import TIERS, Case, print_table, tier_score
from benchmarks.outcomes import held_out_cases, held_out_parser, scaffold
from treecat_lib.methods.consensus.model import Models
from treecat_lib.methods.consensus.support import Support
from treecat_lib.model.evidence import Evidence
from treecat_lib.phylogeny import star

_CONSENSUS = "treecat_lib.methods.consensus"


class Omission(NamedTuple):
    patched: Callable[[], AbstractContextManager[Any]] = nullcontext
    change: Callable[[Evidence], Evidence] | None = None


def _without_copies(evidence: Evidence) -> Evidence:
    unique = {"copies": 1.0, "forks": 0.0, "repeated": 0.0}
    return replace(
        evidence,
        end_features=tuple(s._replace(values=s.values | unique) for s in evidence.end_features),
    )


def _without_flanks(evidence: Evidence) -> Evidence:
    return replace(
        evidence, end_features=tuple(s._replace(flank="") for s in evidence.end_features)
    )


def _without_tree(evidence: Evidence) -> Evidence:
    return replace(evidence, tree=star({reference.label: 1.0 for reference in evidence.references}))


def _first_round_only(models: Models, support: Support) -> Any:
    features = support.features()
    chances = models["first_round"].predict(features)["adjacent"]
    return features, {"adjacent": chances, "no_misjoin": chances}


OMISSIONS = {
    "nothing": Omission(),
    "contig overlaps": Omission(
        lambda: patch("treecat_lib.draft.overlaps.exact_overlaps", return_value=[])
    ),
    "the second, dense matching pass": Omission(
        lambda: patch.multiple(
            "treecat_lib.align.matcher", SHORTEST_LEFTOVER=2**31, SHORTEST_END_LEFTOVER=2**31
        )
    ),
    "the later rounds on the scaffolds": Omission(
        lambda: patch(f"{_CONSENSUS}.judge", _first_round_only)
    ),
    "GC skew": Omission(
        lambda: patch(f"{_CONSENSUS}.scorer.outward_skew", lambda _, ends: np.zeros(ends.size))
    ),
    "depth": Omission(
        lambda: patch(
            "treecat_lib.draft.contigs.relative_depths", lambda draft: [None] * len(draft.records)
        )
    ),
    "the copies of the repeat at an end": Omission(change=_without_copies),
    "target-site duplications": Omission(change=_without_flanks),
    "the tree (all references weigh the same)": Omission(change=_without_tree),
}


def rows(cases: Sequence[Case]) -> Iterator[Sequence[object]]:
    for name, omission in OMISSIONS.items():
        with omission.patched():
            results = [(case, scaffold(case, change=omission.change).counts) for case in cases]
        yield name, *(figure for tier in TIERS for figure in tier_score(results, tier))


def main() -> None:
    cases = held_out_cases(held_out_parser(__doc__).parse_args())
    print_table(
        ("Left out", "F1, close", "Misjoins, close", "F1, far", "Misjoins, far"), rows(cases)
    )


if __name__ == "__main__":
    main()

"""The methods by name, and the interface that they share.

Each module has a `METHOD`, and is imported only when it is used.
"""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from treecat_lib.errors import TreecatError
from treecat_lib.methods.scoring_input import ScoringInput
from treecat_lib.model.evidence import Evidence
from treecat_lib.model.graph import AdjacencyGraph, Candidate
from treecat_lib.model.scaffolds import Choice
from treecat_lib.model.settings import Settings

METHOD_MODULES = {
    "consensus": "treecat_lib.methods.consensus",
    "treecat": "treecat_lib.methods.treecat",
    "sis": "treecat_lib.methods.sis",
    "oslay": "treecat_lib.methods.oslay",
    "pga": "treecat_lib.methods.pga",
}


class Method(NamedTuple):
    """What a method does in the steps `score`, `graph` and `order`."""

    score: Callable[[ScoringInput], Evidence]
    weigh: Callable[[Evidence], list[Candidate]]
    order: Callable[[AdjacencyGraph, Settings], Choice]
    gives_probabilities: bool = True
    # Its result includes the runners-up at each contig end.
    lists_candidates: bool = False


def find_method(name: str) -> Method:
    if name not in METHOD_MODULES:
        raise TreecatError(
            f'there is no method "{name}"; choose one of {", ".join(METHOD_MODULES)}.'
        )
    method: Method = import_module(METHOD_MODULES[name]).METHOD
    return method

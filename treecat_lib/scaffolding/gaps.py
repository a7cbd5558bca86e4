"""How long a gap is, and how that is known."""

from collections.abc import Sequence
from typing import NamedTuple

from treecat_lib.model.ends import LONGEST_SKIP
from treecat_lib.model.evidence import Route
from treecat_lib.model.graph import Gap
from treecat_lib.model.scaffolds import SHORTEST_GAP
from treecat_lib.wording import count

LONGEST_GAP = LONGEST_SKIP
# References agree on a gap if most of their weight lies within these bases and this share of it.
AGREEMENT_BASES = 200
AGREEMENT_SHARE = 0.25
AGREEING_WEIGHT = 0.6
# A shorter overlap can be chance or a small repeat, so the references must not contradict it.
SURE_OVERLAP = 50
# A route that costs more than this is one guess among many.
TRUSTED_ROUTE_COST = 6.0


class GapVote(NamedTuple):
    size: int
    weight: float


def estimate_gap(votes: Sequence[GapVote], overlap: int | None, route: Route | None) -> Gap:
    """The draft's own sequence comes first, then the references."""
    agreed = _agreed_size(votes)
    if overlap and (
        overlap >= SURE_OVERLAP or route or agreed is None or agreed <= AGREEMENT_BASES
    ):
        return overlap_gap(overlap)
    if route and route.cost <= TRUSTED_ROUTE_COST:
        return sized_gap(route.gap, "a path through the assembly")
    if not votes:
        return Gap("unknown", None, "no reference has the ends side by side")
    if agreed is None:
        return Gap("unknown", None, "the references disagree")
    return sized_gap(agreed, count(len(votes), "reference"))


def overlap_gap(length: int) -> Gap:
    return Gap("overlap", -length, "the ends overlap exactly")


def sized_gap(size: int, source: str) -> Gap:
    """An estimate, unless it is too short or too long to be written as one."""
    if size > LONGEST_GAP:
        return Gap("unknown", None, f"over {LONGEST_GAP:,} bp by {source}")
    if size < -AGREEMENT_BASES:
        return Gap("unknown", None, f"no room by {source}, but the ends do not overlap")
    return Gap("estimated", max(size, SHORTEST_GAP), source)


def _agreed_size(votes: Sequence[GapVote]) -> int | None:
    """The weighted median, if enough of the weight is near it."""
    total, below = sum(vote.weight for vote in votes), 0.0
    for size, weight in sorted(votes):
        below += weight
        if below >= total / 2:
            tolerance = AGREEMENT_BASES + AGREEMENT_SHARE * abs(size)
            near = sum(vote.weight for vote in votes if abs(vote.size - size) <= tolerance)
            return size if near >= AGREEING_WEIGHT * total else None
    return None

"""How long a gap is, and how that is known."""

from collections.abc import Sequence
from typing import NamedTuple

from treecat_lib.draft.overlaps import LONGEST_KMER
from treecat_lib.model.ends import LONGEST_SKIP
from treecat_lib.model.evidence import Overlap, Route
from treecat_lib.model.graph import Gap
from treecat_lib.model.scaffolds import SHORTEST_GAP
from treecat_lib.wording import count

LONGEST_GAP = LONGEST_SKIP
# References agree on a gap if most of their weight lies within these bases and this share of it.
AGREEMENT_BASES = 200
AGREEMENT_SHARE = 0.25
AGREEING_WEIGHT = 0.6
# An overlap closes a gap only if nothing suggests this many more bases. Where it is longer than
# any k, a reference's own insertions count too, as this share of it.
SEAM_SLACK = 50
LONG_OVERLAP_SLACK = 0.25
# A route that costs more than this is one guess among many.
TRUSTED_ROUTE_COST = 6.0

NOT_SIDE_BY_SIDE = "no reference has the ends side by side"


class GapVote(NamedTuple):
    size: int
    weight: float


def estimate_gap(votes: Sequence[GapVote], overlap: Overlap | None, route: Route | None) -> Gap:
    """The draft's own sequence comes first, then the references."""
    median = _median(votes)
    return _estimate(votes, median, overlap, route)._replace(in_references=median)


def _estimate(
    votes: Sequence[GapVote], median: int | None, overlap: Overlap | None, route: Route | None
) -> Gap:
    agreed = median if median is not None and _agree_on(votes, median) else None
    if overlap:
        if median is None or not leaves_room(median, -overlap.length):
            return closing_gap(overlap)
        more = f"the references have {median + overlap.length:,} bp more"
        return open_overlap(more, agreed)
    if route and route.cost <= TRUSTED_ROUTE_COST:
        return sized_gap(route.gap, "a path through the assembly")
    if not votes:
        return Gap("unknown", None, NOT_SIDE_BY_SIDE)
    if agreed is None:
        return Gap("unknown", None, "the references disagree")
    return sized_gap(agreed, count(len(votes), "reference"))


def leaves_room(expected: int, written: int) -> bool:
    """Whether the expected distance of two ends is clearly more than the one to be written."""
    slack = SEAM_SLACK + (LONG_OVERLAP_SLACK * -written if -written > LONGEST_KMER else 0)
    return expected - written >= slack


def closing_gap(overlap: Overlap) -> Gap:
    if overlap.tandem:
        return open_overlap("in a tandem repeat of unknown length")
    if overlap.exact:
        return overlap_gap(overlap.length)
    basis = "the ends overlap, with a few differences"
    return Gap("overlap", -overlap.length, basis, excess=overlap.excess)


def overlap_gap(length: int) -> Gap:
    return Gap("overlap", -length, "the ends overlap exactly")


def open_overlap(reason: str, size: int | None = None) -> Gap:
    """A gap between two ends that overlap. Both contigs are then written whole."""
    basis = f"the ends overlap, but {reason}"
    return (Gap("unknown", None, "") if size is None else sized_gap(size, ""))._replace(basis=basis)


def sized_gap(size: int, source: str) -> Gap:
    """An estimate, unless it is too short or too long to be written as one."""
    if size > LONGEST_GAP:
        return Gap("unknown", None, f"over {LONGEST_GAP:,} bp by {source}")
    if size < -AGREEMENT_BASES:
        return Gap("unknown", None, f"no room by {source}, but no overlap of the ends was found")
    return Gap("estimated", max(size, SHORTEST_GAP), source)


def _median(votes: Sequence[GapVote]) -> int | None:
    total, below = sum(vote.weight for vote in votes), 0.0
    for size, weight in sorted(votes):
        below += weight
        if below >= total / 2:
            return size
    return None


def _agree_on(votes: Sequence[GapVote], size: int) -> bool:
    tolerance = AGREEMENT_BASES + AGREEMENT_SHARE * abs(size)
    near = sum(vote.weight for vote in votes if abs(vote.size - size) <= tolerance)
    return near >= AGREEING_WEIGHT * sum(vote.weight for vote in votes)

"""Gap estimates."""

import pytest
from helpers import join

from treecat_lib.model.evidence import Overlap, Route
from treecat_lib.scaffolding.gaps import GapVote, estimate_gap


@pytest.mark.parametrize(
    ("sizes", "overlap", "route_gap", "expected"),
    [
        ([480, 500, 530], None, None, ("estimated", 500)),
        ([500, 520, 9_000], None, None, ("estimated", 520)),
        ([100, 3_000], None, None, ("unknown", None)),
        ([50_000], None, None, ("unknown", None)),
        ([-3_000], None, None, ("unknown", None)),
        ([-5], None, None, ("estimated", 10)),
        ([], None, None, ("unknown", None)),
        ([-70], 77, None, ("overlap", -77)),
        ([1_200], 22, None, ("estimated", 1_200)),
        ([370], 77, -77, ("estimated", 370)),
        ([0], 77, -77, ("estimated", 10)),
        ([-4_600], 5_000, None, ("overlap", -5_000)),
        ([40], None, 1_300, ("estimated", 1_300)),
    ],
)
def test_gap(sizes, overlap, route_gap, expected):
    route = Route(join("a:R b:L"), route_gap, 1.0) if route_gap else None
    overlap = Overlap(join("a:R b:L"), overlap) if overlap else None
    gap = estimate_gap([GapVote(size, 1.0) for size in sizes], overlap, route)
    assert (gap.kind, gap.size) == expected
    assert gap.basis

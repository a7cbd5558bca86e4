"""NumPy idioms that several stages share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def group_starts(*keys: Array) -> Array:
    """Where a new run of equal keys begins."""
    begins = np.zeros(len(keys[0]), bool)
    begins[:1] = True
    for key in keys:
        begins[1:] |= key[1:] != key[:-1]
    return np.flatnonzero(begins)


def expand_ranges(starts: Array, sizes: Array) -> tuple[Array, Array]:
    """Every index of every range, as (the range's number, the index)."""
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) + (starts - (np.cumsum(sizes) - sizes))[owner]


def equal_pairs(wanted: Array, ordered: Array, most: int) -> tuple[Array, Array]:
    """Indexes (i, j) with wanted[i] == ordered[j], but for values found over `most` times."""
    first = np.searchsorted(ordered, wanted)
    sizes = np.searchsorted(ordered, wanted, "right") - first
    return expand_ranges(first, np.where(sizes > most, 0, sizes))


def look_up(keys: Array, wanted: Array) -> tuple[Array, Array]:
    """For each wanted value, whether the sorted `keys` hold it, and where if they do."""
    if not len(keys):
        return np.zeros(wanted.shape, bool), np.zeros(wanted.shape, np.int64)
    at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return keys[at] == wanted, at


def distinct(values: Array) -> Array:
    """The sorted distinct values. Unlike `np.unique`, this does not import `numpy.ma`."""
    ordered = np.sort(values)
    return ordered[group_starts(ordered)]


def merge_intervals(starts: Array, ends: Array) -> tuple[Array, Array]:
    """The union of half-open intervals, as sorted disjoint intervals."""
    if not len(starts):
        return starts, ends
    order = np.argsort(starts, kind="stable")
    starts, reach = starts[order], np.maximum.accumulate(ends[order])
    apart = starts[1:] > reach[:-1]
    return starts[np.concatenate(([True], apart))], reach[np.concatenate((apart, [True]))]


def uncovered(starts: Array, ends: Array, length: int) -> tuple[Array, Array]:
    """The parts of [0, length) that lie in none of the intervals."""
    starts, ends = merge_intervals(starts, ends)
    free_starts, free_ends = np.concatenate(([0], ends)), np.concatenate((starts, [length]))
    kept = free_ends > free_starts
    return free_starts[kept], free_ends[kept]


def depth_shares(asked: Array, covers: Array, depth: int) -> Array:
    """The share of each asked span that at least `depth` covers hold.

    Both arguments have a row of starts and a row of ends.
    """
    if not covers.size:
        return np.zeros(asked.shape[1])
    ranked = np.argsort(covers.ravel(), kind="stable")
    borders = covers.ravel()[ranked]
    deep = np.cumsum(np.repeat([1, -1], covers.shape[1])[ranked])[:-1] >= depth
    held_before = np.concatenate(([0], np.cumsum(np.diff(borders) * deep)))
    low, high = np.interp(asked, borders, held_before)
    shares: Array = (high - low) / (asked[1] - asked[0])
    return shares

"""Counts, names and sizes as logs, messages and figures write them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

LONGEST_NAME = 22

_SPADES_NAME = re.compile(r"(NODE_\d+)_length_\d+_cov_.*")


def count(number: int, noun: str) -> str:
    """`1 contig`, `1,200 contigs`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some_of(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def short_names(names: Iterable[str]) -> dict[str, str]:
    """A name stays whole where its short form would be another's too."""
    short = {name: _short(name) for name in names}
    times = Counter(short.values())
    return {name: form if times[form] == 1 else name for name, form in short.items()}


def format_length(length: float) -> str:
    """`850 bp`, `12.5 kb`, `2.87 Mb`."""
    rounded = float(f"{length:.3g}")
    for unit, size in (("Mb", 10**6), ("kb", 10**3)):
        if rounded >= size:
            return f"{rounded / size:g} {unit}"
    return f"{rounded:g} bp"


def format_probability(probability: float) -> str:
    """Two decimals, rounded down, so that a join below a threshold never seems to reach it."""
    return f"{int(round(probability * 100, 6)) / 100:.2f}"


def _short(name: str) -> str:
    if spades := _SPADES_NAME.fullmatch(name):
        return spades[1]
    return name if len(name) <= LONGEST_NAME else f"…{name[-LONGEST_NAME * 3 // 4 :]}"

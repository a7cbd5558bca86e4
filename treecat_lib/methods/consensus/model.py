"""The fitted models, and the scales on which they see their named features.

`training/refit.py` writes their coefficients.
"""

import json
import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array

Features = dict[str, Array]

# Lengths well below this all look alike to a model.
_SMALL_LENGTH = 300
_LEAST_PROBABILITY = 0.005
_LEAST_DIVERGENCE = 0.003
_RIGHTFUL_FLIPS = 1
FEW_JOINS = 4

COEFFICIENTS = Path(__file__).with_name("coefficients.json")
FORMAT_VERSION = 1
# Each round sees what the one before made of the whole draft.
ROUNDS = ("first_round", "second_round", "third_round")
# Results are rounded, so that the last bits of a sum never decide a join.
DECIMALS = 4


def log_length(bases: Array) -> Array:
    scaled: Array = np.log1p(np.maximum(bases, 0) / _SMALL_LENGTH)
    return scaled


def log_divergence(identity: float) -> float:
    return math.log(max(1 - identity, 0) + _LEAST_DIVERGENCE)


def log_odds(probability: Array) -> Array:
    odds: Array = np.log(
        (probability + _LEAST_PROBABILITY) / (1 + _LEAST_PROBABILITY - probability)
    )
    return odds


def skew_flip_share(flips: Array) -> float:
    """The share of joins that flip the GC skew, each given from -1 (kept) to 1 (flipped).

    A join at the origin and one at the terminus may flip it rightly, and a few tell little.
    """
    flipped = float((np.maximum(flips, 0) ** 2).sum())
    return max(flipped - _RIGHTFUL_FLIPS, 0) / (float((flips**2).sum()) + FEW_JOINS)


def at_both_ends(name: str, one: Array, other: Array) -> Features:
    """A join has no first end, so a model sees the lower and the higher value."""
    return {f"{name}_low": np.minimum(one, other), f"{name}_high": np.maximum(one, other)}


def for_all(count: int, values: dict[str, float]) -> Features:
    return {name: np.full(count, value) for name, value in values.items()}


class Model(NamedTuple):
    """A small neural network: one hidden layer of rectified sums of the named features."""

    weights: dict[str, list[float]]
    bias: list[float]
    # For each output, a weight for each hidden sum, and then the intercept.
    outputs: dict[str, list[float]]

    def predict(self, features: Features) -> dict[str, Array]:
        inputs = np.array([features[name] for name in self.weights], float).T
        hidden = np.maximum(inputs @ np.array(list(self.weights.values())) + self.bias, 0)
        return {
            name: (0.5 + 0.5 * np.tanh((hidden @ weights[:-1] + weights[-1]) / 2)).round(DECIMALS)
            for name, weights in self.outputs.items()
        }


Models = dict[str, Model]


@cache
def shipped_models() -> Models:
    return read_models(COEFFICIENTS)


def read_models(path: Path) -> Models:
    return {name: Model(**model) for name, model in json.loads(path.read_text())["models"].items()}

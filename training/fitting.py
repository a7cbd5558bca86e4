"""Fit one model to labelled rows of features."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.methods.consensus.model import Features, Model

# Rows of one genome are much alike, so a network learns them by heart unless it is held back.
PENALTY = 0.25
# Learning rates and their epochs. The slow end settles what the last batches would jolt.
SCHEDULE = ((0.003, 5), (0.0003, 2))
# Networks from several random starts are averaged, which makes one wider network.
NETWORKS = 3
BATCH = 512
# Fewer rows than this are gone through several times an epoch.
FEWEST_ROWS = 50_000
LEAST_OUTPUT_WEIGHT = 1e-3
# A feature that hardly varies in training must not be blown up.
LEAST_SPREAD = 0.03
DIGITS = 4


class Rows(NamedTuple):
    features: Features
    # Not a number where a row cannot be judged.
    labels: dict[str, Array]
    weight: float | Array = 1


def fit_model(examples: Sequence[Rows], hidden: int) -> Model:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPClassifier

    names, outputs = list(examples[0].features), list(examples[0].labels)
    inputs = np.concatenate(
        [np.array([e.features[n] for n in names], np.float32).T for e in examples]
    )
    labels = np.concatenate([np.array([e.labels[n] for n in outputs]).T for e in examples])
    say = np.concatenate([np.full(len(e.labels[outputs[0]]), e.weight) for e in examples])
    known = ~np.isnan(labels[:, 0])
    inputs, labels, say = inputs[known], labels[known].astype(int), say[known].astype(np.float32)
    mean, spread = inputs.mean(axis=0), np.maximum(inputs.std(axis=0), LEAST_SPREAD)
    inputs -= mean
    inputs /= spread
    repeats = max(FEWEST_ROWS // max(len(inputs), BATCH), 1)
    networks = []
    for seed in range(NETWORKS):
        network = MLPClassifier(
            (hidden,),
            alpha=PENALTY,
            batch_size=min(BATCH, len(inputs)),
            warm_start=True,
            random_state=seed,
        )
        for rate, epochs in SCHEDULE:
            network.set_params(
                learning_rate_init=rate,
                max_iter=epochs * repeats,
                n_iter_no_change=epochs * repeats,
            )
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ConvergenceWarning)
                network.fit(inputs, labels if len(outputs) > 1 else labels[:, 0], say)
        networks.append(network)
    weights = np.hstack([network.coefs_[0] for network in networks]) / spread[:, None]
    bias = np.concatenate([network.intercepts_[0] for network in networks]) - mean @ weights
    intercept = sum(network.intercepts_[1] for network in networks)
    last = np.vstack([*(network.coefs_[1] for network in networks), intercept]).T / NETWORKS
    # The penalty switches many hidden sums off altogether.
    alive = np.flatnonzero(abs(last[:, :-1]).max(axis=0) > LEAST_OUTPUT_WEIGHT)
    weights, bias, last = weights[:, alive], bias[alive], last[:, [*alive, -1]]
    return Model(
        dict(zip(names, _rounded(weights), strict=True)),
        _rounded(bias[None])[0],
        dict(zip(outputs, _rounded(last), strict=True)),
    )


def _rounded(matrix: Array) -> list[list[float]]:
    rows: list[list[float]] = matrix.astype(float).round(DIGITS).tolist()
    return rows

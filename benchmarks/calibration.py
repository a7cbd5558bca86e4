"""Whether the probabilities in joins.tsv mean what they say."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.cases import print_table
from benchmarks.outcomes import held_out_cases, held_out_parser, scaffold
from treecat_lib.arrays import Array

BINS = (0.5, 0.7, 0.9, 1.0)
PLOT_BINS = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 1.0)


def binned(
    stated: Array, sound: Array, borders: tuple[float, ...]
) -> list[tuple[str, int, float, float]]:
    """(range, joins, mean stated probability, share that is no misjoin) of each filled bin."""
    number = np.digitize(stated, borders[1:-1])
    return [
        (
            f"{low} to {high}",
            int(inside.sum()),
            float(stated[inside].mean()),
            float(sound[inside].mean()),
        )
        for n, (low, high) in enumerate(pairwise(borders))
        if (inside := number == n).any()
    ]


def plot(stated: Array, sound: Array, path: Path) -> None:
    from matplotlib.figure import Figure

    _, joins, means, shares = map(np.array, zip(*binned(stated, sound, PLOT_BINS), strict=True))
    figure = Figure(figsize=(4.6, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.plot([0.3, 1], [0.3, 1], color="0.6", linestyle="--", label="as stated")
    errors = np.sqrt(shares * (1 - shares) / joins)
    axes.errorbar(
        means, shares, errors, fmt="o", color="#0072B2", label="observed, ± 1 standard error"
    )
    axes.set(
        xlabel="Stated probability",
        ylabel="Share of joins that are no misjoin",
        xlim=(0.48, 1.01),
        ylim=(0.3, 1.01),
    )
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110, metadata={"Software": None})


def main() -> None:
    parser = held_out_parser(__doc__)
    parser.add_argument("--plot", type=Path, help="write the calibration plot here, as PNG")
    parser.add_argument("--graph", action="store_true", help="only cases with a graph, and use it")
    arguments = parser.parse_args()
    rows = []
    for case in held_out_cases(arguments):
        if arguments.graph and not case.assembly_graph:
            continue
        truth, outcome = case.truth(), scaffold(case, with_graph=arguments.graph)
        for link in (made.candidate for made in outcome.ordering.joins):
            if all(end.contig in truth.places for end in link.join):
                rows.append((link.probability, not truth.is_misjoin(link.join)))
    stated, sound = np.array(rows, float).T
    table = binned(stated, sound, BINS)
    print_table(("Probability", "Joins", "Stated", "Observed"), table)
    print(f"Mean difference of the bins: {np.mean([abs(row[2] - row[3]) for row in table]):.3f}")
    if arguments.plot:
        plot(stated, sound, arguments.plot)


if __name__ == "__main__":
    main()

"""The benchmark's cases, and what all scripts need to run and judge them.

A benchmark folder has `cases.tsv` (case, tier, finished, references), `genomes/NAME.fa.gz`, and
for each case `cases/CASE/contigs.fa.gz`, `truth.tsv` and perhaps `assembly_graph.gfa.gz`. The
case `CASE-far` is the same draft with other references.
"""

import csv
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from treecat_lib.evaluate import JoinCounts, Place, Truth, count_joins, scored_joins
from treecat_lib.io.agp import read_agp

# Cases with fewer true joins than this stay out of the means.
FEWEST_JOINS = 10
TIERS = ("close", "far")


class Case(NamedTuple):
    name: str
    tier: str
    folder: Path
    finished: Path
    references: list[Path]
    # Files of coefficients, of which one never saw this case's genus; none for the shipped ones.
    held_out: tuple[Path, ...] = ()

    @property
    def genus(self) -> str:
        return self.finished.name.split("_")[0]

    @property
    def contigs(self) -> Path:
        return self.folder / "contigs.fa.gz"

    @property
    def assembly_graph(self) -> Path | None:
        path = self.folder / "assembly_graph.gfa.gz"
        return path if path.exists() else None

    def truth(self) -> Truth:
        """The places that the benchmark gives, which owe nothing to treecat's matcher."""
        with (self.folder / "truth.tsv").open() as file:
            rows = list(csv.DictReader(file, delimiter="\t"))
        places = {
            row["contig"]: [
                Place(
                    row["replicon"],
                    int(row["replicon_length"]),
                    int(row["start"]),
                    int(row["end"]),
                    "+" if row["strand"] == "+" else "-",
                )
            ]
            for row in rows
        }
        return Truth(places, min_length=0)

    def judge(self, agp: Path) -> JoinCounts:
        truth = self.truth()
        return count_joins(scored_joins(read_agp(agp), truth), truth)


def case_parser(description: str | None) -> ArgumentParser:
    parser = ArgumentParser(description=description)
    parser.add_argument("--bench", type=Path, required=True, help="the benchmark's folder")
    parser.add_argument("--cases", help="comma-separated names (default: all)")
    return parser


def chosen_cases(arguments: Namespace) -> list[Case]:
    return read_cases(arguments.bench, arguments.cases.split(",") if arguments.cases else ())


def read_cases(bench: Path, names: Sequence[str] = ()) -> list[Case]:
    bench = bench.resolve()

    def genome(name: str) -> Path:
        return bench / "genomes" / f"{name}.fa.gz"

    with (bench / "cases.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [
        Case(
            row["case"],
            row["tier"],
            bench / "cases" / row["case"].removesuffix("-far"),
            genome(row["finished"]),
            [genome(name) for name in row["references"].split(",")],
        )
        for row in rows
        if not names or row["case"] in names
    ]


def tier_score(results: Iterable[tuple[Case, JoinCounts]], tier: str) -> tuple[float, int]:
    """The mean F1 and the misjoins of a tier."""
    counted = [c for case, c in results if case.tier == tier and c.possible >= FEWEST_JOINS]
    return sum(c.f1 for c in counted) / max(len(counted), 1), sum(c.misjoins for c in counted)


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown."""
    print(f"| {' | '.join(columns)} |\n|{'---|' * len(columns)}", flush=True)
    for row in rows:
        cells = (f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
    print()

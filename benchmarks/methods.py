"""All five methods, run here, beside the peers' figures from the benchmark's peers.tsv."""

import csv
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks.cases import (
    FEWEST_JOINS,
    TIERS,
    Case,
    case_parser,
    chosen_cases,
    print_table,
    tier_score,
)
from treecat_lib.evaluate import JoinCounts
from treecat_lib.methods import METHOD_MODULES

ONE_REFERENCE = ("sis", "oslay")


class Result(NamedTuple):
    counts: JoinCounts
    cpu_seconds: float


def run_method(case: Case, method: str) -> Result:
    with tempfile.TemporaryDirectory() as outdir:
        command = [sys.executable, "-m", "tools", "run", "--method", method, "--outdir", outdir]
        command += ["--contigs", str(case.contigs), "--references", *map(str, case.references)]
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([*command, "--no-report", "--quiet"], check=True)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        return Result(case.judge(Path(outdir, "scaffolds.agp")), seconds)


def method_row(method: str, cases: list[Case], results: list[Result]) -> list[object]:
    row: list[object] = [f"`--method {method}`", "nearest" if method in ONE_REFERENCE else "all"]
    pairs = list(zip(cases, results, strict=True))
    for tier in TIERS:
        seconds = [
            r.cpu_seconds for c, r in pairs if c.tier == tier and r.counts.possible >= FEWEST_JOINS
        ]
        row += tier_score(((case, result.counts) for case, result in pairs), tier)
        row.append(f"{mean(seconds or [0]):.1f}")
    return row


def peer_rows(bench: Path) -> list[list[object]]:
    """The published tools that were run on every case."""
    with (bench / "peers.tsv").open() as file:
        rows = {(row["tool"], row["cases"]): row for row in csv.DictReader(file, delimiter="\t")}
    return [
        [
            *(f"{tool} (peers.tsv)", row["references"]),
            *(rows[tool, t][k] for t in TIERS for k in ("mean_f1", "misjoins", "mean_cpu_s")),
        ]
        for (tool, tier), row in rows.items()
        if tier == TIERS[0] and tool != "prototype"
    ]


def main() -> None:
    arguments = case_parser(__doc__).parse_args()
    cases = chosen_cases(arguments)
    results = {method: [run_method(case, method) for case in cases] for method in METHOD_MODULES}
    print_table(
        ["Tool", "References", *(f"{t}: {m}" for t in TIERS for m in ("F1", "misjoins", "CPU s"))],
        [method_row(method, cases, found) for method, found in results.items()]
        + ([] if arguments.cases else peer_rows(arguments.bench)),
    )
    by_case = [
        [case.name, *(found[n].counts.f1 for found in results.values())]
        for n, case in enumerate(cases)
    ]
    slowest = (f"{max(r.cpu_seconds for r in found):.1f}" for found in results.values())
    print_table(["F1", *results], [*by_case, ["Slowest case, CPU s", *slowest]])


if __name__ == "__main__":
    main()

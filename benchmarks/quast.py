"""QUAST's misassemblies and NGA50, of the contigs and of treecat's and RagTag's scaffolds.

treecat gets all references, and RagTag the nearest by Mash. Needs QUAST, RagTag, minimap2, Mash.
"""

import csv
import gzip
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.cases import Case, case_parser, chosen_cases, print_table
from benchmarks.timing import beside_python, treecat_run

ASSEMBLIES = ("contigs", "treecat", "RagTag")
FIGURES = ("# misassemblies", "NGA50")


def nearest_by_mash(case: Case) -> Path:
    command = ["mash", "dist", "-k", "14", "-s", "10000", case.contigs, *case.references]
    table = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
    rows = [line.split("\t") for line in table.stdout.splitlines()]
    return Path(min(rows, key=lambda row: float(row[2]))[1])


def assess(case: Case, quast: str, scratch: Path) -> Sequence[str]:
    def unpacked(packed: Path, name: str) -> Path:
        (scratch / name).write_bytes(gzip.decompress(packed.read_bytes()))
        return scratch / name

    contigs, nearest = unpacked(case.contigs, "c.fa"), unpacked(nearest_by_mash(case), "r.fa")
    scaffolds = scratch / "treecat/scaffolds.fasta", scratch / "ragtag/ragtag.scaffold.fasta"
    commands: list[Sequence[object]] = [
        treecat_run(case.contigs, case.references, scaffolds[0].parent, "--no-report"),
        [beside_python("ragtag.py"), "scaffold", nearest, contigs, "-o", scaffolds[1].parent],
        [
            *(quast, contigs, *scaffolds, "-r", unpacked(case.finished, "f.fa"), "-o", scratch),
            *("--labels", ",".join(ASSEMBLIES), "--threads", 1),
            *("--no-plots", "--no-html", "--no-icarus", "--no-snps", "--no-gc"),
        ],
    ]
    for command in commands:
        subprocess.run(list(map(str, command)), capture_output=True, check=True)
    with (scratch / "transposed_report.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    values = (row[figure] for figure in FIGURES for row in rows)
    return [f"{int(value):,}" if value.isdecimal() else value for value in values]


def main() -> None:
    parser = case_parser(__doc__)
    parser.add_argument("--quast", default="quast.py", help="QUAST's program (default: quast.py)")
    arguments = parser.parse_args()

    def row(case: Case) -> Sequence[object]:
        with tempfile.TemporaryDirectory() as scratch:
            return case.name, case.tier, *assess(case, arguments.quast, Path(scratch))

    columns = [f"{figure}, {name}" for figure in ("Misassemblies", "NGA50") for name in ASSEMBLIES]
    print_table(("Case", "Tier", *columns), map(row, chosen_cases(arguments)))


if __name__ == "__main__":
    main()

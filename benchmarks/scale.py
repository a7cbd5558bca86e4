"""How time and memory grow: on simulated genomes, and on ten benchmark cases pooled into one.

Needs GNU time and prlimit.
"""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.cases import Case, case_parser, chosen_cases, print_table
from benchmarks.timing import beside_python, measure, treecat_run
from treecat_lib.evaluate import scored_joins
from treecat_lib.io.agp import read_agp
from treecat_lib.io.sequences import format_fasta, read_genome
from treecat_lib.model.genome import Record

# Bases, contigs asked for, and references. The simulator drops the shortest contigs.
SIZES = (
    (5_000_000, 200, 3),
    (50_000_000, 2_000, 3),
    (50_000_000, 26_000, 3),
    (2_000_000, 100, 20),
    (2_000_000, 100, 200),
    (200_000_000, 8_000, 1),
)
POOLED_GENOMES = 10
POOLED_REFERENCES = 2
ADDRESS_SPACE = 4 * 10**9


def simulated_rows() -> Iterator[Sequence[object]]:
    for bases, contigs, references in SIZES:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            sizes = "--length", bases, "--contigs", contigs, "--references", references
            measure([beside_python("treecat"), "simulate", "--outdir", folder, *sizes])
            given = sorted((folder / "references").iterdir())
            cost = measure(treecat_run(folder / "contigs.fasta", given, folder, "--no-report"))
            scaffolds = read_agp(folder / "scaffolds.agp")
            pieces = sum(len(scaffold.pieces) for scaffold in scaffolds)
            figures = f"{pieces:,}", references, f"{pieces - len(scaffolds):,}"
            yield f"{bases // 10**6} Mb", *figures, f"{cost.seconds:.1f}", round(cost.megabytes)


def pool(files: dict[str, Path], target: Path) -> Path:
    """One FASTA file of several genomes, each id with its case's name in front."""
    with target.open("wb") as file:
        for name, path in files.items():
            records = read_genome(path).records
            file.writelines(
                format_fasta(Record(f"{name}.{r.name}", r.bases, r.description) for r in records)
            )
    return target


def pooled_row(cases: Sequence[Case], folder: Path) -> Sequence[object]:
    by_genus = {
        c.finished.name.split("_")[0]: c
        for c in reversed(cases)
        if len(c.references) >= POOLED_REFERENCES
    }
    chosen = sorted(by_genus.values())[:POOLED_GENOMES]

    def run(some: Sequence[Case]) -> tuple[float, float, set[object]]:
        contigs = pool({case.name: case.contigs for case in some}, folder / "contigs.fa")
        references = [
            pool({case.name: case.references[n] for case in some}, folder / f"reference{n}.fa")
            for n in range(POOLED_REFERENCES)
        ]
        limited = ["prlimit", f"--as={ADDRESS_SPACE}"]
        cost = measure(
            [*limited, *treecat_run(contigs, references, folder, "--no-report")], repeats=2
        )
        scaffolds = read_agp(folder / "scaffolds.agp")
        joins: set[object] = set()
        for case in some:
            truth = case.truth()
            truth.places = {f"{case.name}.{name}": place for name, place in truth.places.items()}
            joins.update(scored_joins(scaffolds, truth))
        return *cost, joins

    single = [run([case]) for case in chosen]
    seconds, megabytes, joins = run(chosen)
    alone = set().union(*(found for *_, found in single))
    ratio = seconds / sum(cost for cost, *_ in single)
    return (
        len(chosen),
        f"{seconds:.1f}",
        f"{ratio:.2f}",
        round(megabytes),
        f"{len(joins & alone) / len(alone):.1%}",
    )


def main() -> None:
    parser = case_parser(__doc__)
    parser.add_argument("--pooled-only", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        columns = (
            "Genomes pooled",
            "Seconds",
            "Ratio to the single runs",
            "Peak memory, MB",
            "Joins kept",
        )
        print_table(columns, [pooled_row(chosen_cases(arguments), Path(folder))])
    if not arguments.pooled_only:
        print_table(
            ("Genome", "Contigs", "References", "Joins", "Seconds", "Peak memory, MB"),
            simulated_rows(),
        )


if __name__ == "__main__":
    main()

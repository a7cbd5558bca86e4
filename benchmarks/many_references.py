"""CPU time and accuracy with 200 references, against another treecat. Needs GNU time.

The benchmark has no 200 genomes of one genus. So a case gets all that it has of the genus, less
the case's answer, and strains simulated from those: rearranged, mutated, and half of them drafts.
"""

import gzip
import shlex
import tempfile
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.batch import timed
from benchmarks.cases import Case, case_parser, chosen_cases, print_table
from benchmarks.timing import beside_python, measure
from training.strains import mutate, rearrange
from treecat_lib.io.sequences import format_fasta, read_genome
from treecat_lib.model.genome import Genome, Record

REFERENCES = 200
CASES = "bmelitensis,hpylori,saureus,caurimucosum"
MOST_SUBSTITUTIONS = 0.01
CUTS = 40


def in_pieces(genome: Genome, random: np.random.Generator) -> list[Record]:
    pieces = []
    for record in genome.records:
        size = len(record.bases)
        cuts = sorted(random.integers(size, size=CUTS * size // genome.size).tolist())
        pieces += [record.bases[start:end] for start, end in pairwise([0, *cuts, size])]
    order = random.permutation(len(pieces))
    return [Record(f"contig_{n}", pieces[n]) for n in order if pieces[n]]


def references_for(case: Case, folder: Path) -> list[Path]:
    genus = case.finished.name.split("_")[0]
    real = [p for p in sorted(case.finished.parent.glob(f"{genus}_*")) if p != case.finished]
    made = [folder / f"strain_{number}.fa.gz" for number in range(REFERENCES - len(real))]
    folder.mkdir(parents=True, exist_ok=True)
    for number, path in enumerate(made):
        if not path.exists():
            random = np.random.default_rng(number)
            strain = read_genome(real[number % len(real)])
            if all(strain.circular):
                strain = rearrange(strain, random) if random.random() < 0.5 else strain
            strain = mutate(strain, MOST_SUBSTITUTIONS * random.random(), random)
            records = in_pieces(strain, random) if random.random() < 0.5 else strain.records
            path.write_bytes(gzip.compress(b"".join(format_fasta(records)), 1))
    return real + made


def rows(cases: Sequence[Case], other: str, folder: Path) -> Iterator[Sequence[object]]:
    for case in cases:
        files = "--contigs", case.contigs, "--references", *references_for(case, folder / case.name)
        row: list[object] = [case.name]
        seconds = []
        for program in (shlex.split(other), [beside_python("treecat")]):
            command = [*program, "run", *files, "--outdir", folder / "out", "--no-report"]
            command += ["--threads", 1]
            cpu, _, memory = timed(lambda: measure(command).megabytes)  # noqa: B023
            counts = case.judge(folder / "out" / "scaffolds.agp")
            row += [f"{cpu:.1f}", round(memory), f"{counts.f1:.3f} ({counts.misjoins})"]
            seconds.append(cpu)
        yield *row, f"{seconds[1] / seconds[0]:.2f}"


def main() -> None:
    parser = case_parser(__doc__)
    parser.set_defaults(cases=CASES)
    parser.add_argument("--other", required=True, help="the command of the other treecat")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the simulated strains")
    arguments = parser.parse_args()
    figures = ("CPU, s", "Memory, MB", "F1 (misjoins)")
    with tempfile.TemporaryDirectory() as scratch:
        print_table(
            ("Case", *(f"Other: {name}" for name in figures), *figures, "Ratio of CPU time"),
            rows(chosen_cases(arguments), arguments.other, arguments.keep or Path(scratch)),
        )


if __name__ == "__main__":
    main()

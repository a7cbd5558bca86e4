"""How many junctions get a primer pair that gives one product on the finished genome?

The PCR is simulated by brute force, and shares no code with the design.
"""

import csv
import logging
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.cases import Case, case_parser, chosen_cases, print_table
from treecat_lib import run
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Genome, reverse_complement
from treecat_lib.steps.primers import primer_table

LONGEST_PRODUCT = 15_000
# A primer binds where its last bases match, and at most a few of the others differ.
EXACT_END = 5
MOST_MISMATCHES = 3


def binding_starts(strand: bytes, primer: bytes) -> list[int]:
    """Where on a circular strand the primer's own sequence begins, mismatches allowed."""
    letters = np.frombuffer(strand + strand[: len(primer)], np.uint8)
    fits = np.ones(len(strand), bool)
    for offset in range(len(primer) - EXACT_END, len(primer)):
        fits &= letters[offset : offset + len(strand)] == primer[offset]
    starts = np.flatnonzero(fits)
    differing = letters[starts[:, None] + np.arange(len(primer))] != np.frombuffer(primer, np.uint8)
    return [int(start) for start in starts[differing.sum(axis=1) <= MOST_MISMATCHES]]


def product_sizes(genome: Genome, primers: Sequence[bytes]) -> Iterator[int]:
    """Every product on the circular replicons, those of one primer with itself included."""
    for record in genome.records:
        size = len(record.bases)
        starts, turned_starts = (
            [start for primer in primers for start in binding_starts(strand, primer)]
            for strand in (record.bases, reverse_complement(record.bases))
        )
        lengths = ((size - turned - start) % size for start in starts for turned in turned_starts)
        yield from (length for length in lengths if length <= LONGEST_PRODUCT)


def measure(case: Case) -> Sequence[object]:
    with tempfile.TemporaryDirectory() as folder:
        run(case.contigs, case.references, folder, report=False)
        table = primer_table(case.contigs, Path(folder) / "scaffolds.agp", None, None)
    rows = list(csv.DictReader(table.splitlines(), delimiter="\t"))
    finished = read_genome(case.finished)
    paired = [row for row in rows if row["forward"]]
    products = [
        list(product_sizes(finished, [row["forward"].encode(), row["reverse"].encode()]))
        for row in paired
    ]
    single = [sizes[0] for sizes in products if len(sizes) == 1]
    return (
        *(case.name, len(rows), len(paired), len(single)),
        f"{len(single) / max(len(rows), 1):.0%}",
        *(products.count([]), sum(len(sizes) > 1 for sizes in products)),
        f"{median(single or [0]):,.0f}",
    )


def main() -> None:
    logging.disable()
    columns = ("case", "junctions", "with a pair", "one product", "share", "none", "several")
    cases = chosen_cases(case_parser(__doc__).parse_args())
    print_table((*columns, "median product (bp)"), map(measure, cases))


if __name__ == "__main__":
    main()

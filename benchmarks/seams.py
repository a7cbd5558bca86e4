"""False seams: places with no N between two components that the finished genome lacks.

The bases round each seam must align to the finished genome in one piece. Needs minimap2.
"""

import re
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from benchmarks.cases import case_parser, chosen_cases, print_table
from benchmarks.outcomes import Outcome, scaffold
from treecat_lib.finishing.sequences import build_sequences
from treecat_lib.io.sequences import format_fasta, read_genome
from treecat_lib.model.genome import Genome, Record
from treecat_lib.model.scaffolds import SHORTEST_GAP, Piece

FLANK = 1_000
# A seam is false from an insertion, a deletion or an unaligned end of this length on.
SHORTEST_FAULT = 50


def seams_of(outcome: Outcome) -> Iterator[bytes]:
    """The bases on both sides of each seam, up to the next gap."""
    ordering, gap = outcome.ordering, b"N" * SHORTEST_GAP
    components = Genome("", outcome.draft.records + ordering.fills)
    for made, record in zip(
        ordering.scaffolds, build_sequences(ordering.scaffolds, components), strict=True
    ):
        for (_, one), (at, other) in pairwise(made.positioned()):
            if isinstance(one, Piece) and isinstance(other, Piece):
                before, after = record.bases[max(at - FLANK, 0) : at], record.bases[at : at + FLANK]
                yield before.rpartition(gap)[2] + after.partition(gap)[0]


def count_seams(outcome: Outcome) -> tuple[int, int]:
    """All seams, and the false ones. One that aligns nowhere is of no replicon, and not false."""
    seams = [Record(str(number), bases) for number, bases in enumerate(seams_of(outcome))]
    if not seams:
        return 0, 0
    replicons = read_genome(outcome.case.finished).records
    across_origin = [Record(r.name, r.bases + r.bases[: 2 * FLANK]) for r in replicons]
    with tempfile.TemporaryDirectory() as scratch:
        files = Path(scratch, "finished.fa"), Path(scratch, "seams.fa")
        for path, records in zip(files, (across_origin, seams), strict=True):
            path.write_bytes(b"".join(format_fasta(records)))
        command = ["minimap2", "-c", "-x", "asm10", "-N", "50", "-p", "0.3", "-t", "1"]
        command += map(str, files)
        paf = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    least_fault: dict[str, int] = {}
    for line in paf.splitlines():
        name, length, start, end = line.split("\t")[:4]
        indels = re.findall(r"(\d+)[ID]", line.partition("cg:Z:")[2])
        fault = max(int(start), int(length) - int(end), *map(int, indels))
        least_fault[name] = min(fault, least_fault.get(name, fault))
    return len(seams), sum(fault >= SHORTEST_FAULT for fault in least_fault.values())


def main() -> None:
    rows: list[Sequence[int]] = []
    cases = chosen_cases(case_parser(__doc__).parse_args())
    for case in cases:
        filled = count_seams(scaffold(case, with_graph=True)) if case.assembly_graph else (0, 0)
        rows.append((*count_seams(scaffold(case)), *filled))
    names = [*(case.name for case in cases), "sum"]
    rows.append([sum(column) for column in zip(*rows, strict=True)])
    columns = "Case", "Seams", "False", "Seams with graph and fills", "False"
    print_table(columns, ((name, *row) for name, row in zip(names, rows, strict=True)))


if __name__ == "__main__":
    main()

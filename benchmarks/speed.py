"""Wall time against RagTag's in the same run, and peak memory. Needs minimap2 and GNU time.

treecat gets all references, compressed. RagTag gets the nearest one, already unpacked.
"""

import gzip
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean

from benchmarks.cases import Case, case_parser, chosen_cases, print_table
from benchmarks.timing import beside_python, measure, treecat_run
from treecat_lib.io.sequences import read_genome
from treecat_lib.steps.match import tree_of

REPEATS = 3


def nearest_reference(case: Case) -> Path:
    by_name = {path.name: path for path in case.references}
    along = tree_of(read_genome(case.contigs), by_name, threads=2).distances_from("draft")
    return by_name[min(by_name, key=along.__getitem__)]


def ragtag_seconds(case: Case) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        files = Path(scratch, "reference.fa"), Path(scratch, "contigs.fa")
        for unpacked, packed in zip(files, (nearest_reference(case), case.contigs), strict=True):
            unpacked.write_bytes(gzip.decompress(packed.read_bytes()))
        # RagTag would reuse the alignments in an old folder.
        commands = (
            [
                beside_python("ragtag.py"),
                "scaffold",
                *files,
                "-o",
                Path(scratch, f"out{n}"),
                "-t",
                2,
            ]
            for n in range(REPEATS)
        )
        return min(measure(command).seconds for command in commands)


def rows(cases: Sequence[Case], outdir: Path) -> Iterator[Sequence[object]]:
    ratios = []
    for case in cases:
        peer = ragtag_seconds(case)
        plain = measure(treecat_run(case.contigs, case.references, outdir, "--no-report"), REPEATS)
        whole = measure(treecat_run(case.contigs, case.references, outdir), REPEATS)
        ratios.append((plain.seconds / peer, whole.seconds / peer))
        report = (outdir / "report.html").stat().st_size / 1e6
        memory = round(max(plain.megabytes, whole.megabytes))
        yield (
            case.name,
            len(case.references),
            *(f"{x:.2f}" for x in (peer, *ratios[-1], report)),
            memory,
        )
    means = (f"{geometric_mean(column):.2f}" for column in zip(*ratios, strict=True))
    yield "geometric mean", "", "", *means, "", ""


def main() -> None:
    cases = chosen_cases(case_parser(__doc__).parse_args())
    columns = (
        "Case",
        "References",
        "RagTag, s",
        "Ratio, no report",
        "Ratio, with report",
        "Report, MB",
        "Peak memory, MB",
    )
    with tempfile.TemporaryDirectory() as outdir:
        print_table(columns, rows(cases, Path(outdir)))


if __name__ == "__main__":
    main()

"""A batch of the 35 draft S. aureus genomes against RagTag's 35 runs. Needs minimap2 and GNU time.

treecat gets four finished references, compressed. RagTag gets the first of them and the drafts,
already unpacked. Both do two drafts at a time.
"""

import gzip
import resource
import shutil
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.cases import case_parser, print_table, read_cases
from benchmarks.timing import beside_python, measure

AT_A_TIME = 2


def timed(work: Callable[[], float]) -> tuple[float, float, float]:
    """CPU seconds of all processes, wall seconds, and what `work` returns."""

    def spent() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    cpu, wall = spent(), time.perf_counter()
    result = work()
    return spent() - cpu, time.perf_counter() - wall, result


def batch(drafts: Sequence[Path], references: Sequence[Path], outdir: Path) -> float:
    """The peak memory of its largest process."""
    files = "--drafts", *drafts, "--references", *references, "--outdir", outdir
    flags = "--no-report", "--threads", AT_A_TIME
    return measure([beside_python("treecat"), "batch", *files, *flags]).megabytes


def ragtag(drafts: Sequence[Path], reference: Path) -> float:
    def one(draft: Path) -> float:
        files = reference, draft, "-o", draft.with_suffix(".out")
        return measure([beside_python("ragtag.py"), "scaffold", *files]).megabytes

    with ThreadPoolExecutor(AT_A_TIME) as pool:
        return max(pool.map(one, drafts))


def unpacked(path: Path, folder: Path) -> Path:
    plain = folder / path.stem
    plain.write_bytes(gzip.decompress(path.read_bytes()))
    return plain


def main() -> None:
    bench = case_parser(__doc__).parse_args().bench
    finished, many = read_cases(bench, ["saureus"])[0], read_cases(bench, ["saureus-35-drafts"])[0]
    drafts, references = many.references, finished.references
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        reference, *plain = (unpacked(path, scratch) for path in (references[0], *drafts))
        copies = [Path(shutil.copy(p, scratch / f"{n}_{p.name}")) for p in drafts for n in range(3)]
        costs = {
            "RagTag": timed(lambda: ragtag(plain, reference)),
            "treecat batch": timed(lambda: batch(drafts, references, scratch / "a")),
            "The same again, with all done": timed(
                lambda: batch(drafts, references, scratch / "a")
            ),
            "Each draft three times": timed(lambda: batch(copies, references, scratch / "b")),
        }
    peer = costs["RagTag"]
    print_table(
        ("", "CPU, s", "Ratio", "Wall, s", "Ratio", "Peak memory, MB"),
        (
            (name, f"{cpu:.1f}", cpu / peer[0], f"{wall:.1f}", wall / peer[1], round(memory))
            for name, (cpu, wall, memory) in costs.items()
        ),
    )


if __name__ == "__main__":
    main()

"""Measure scaffolding with long reads.

    python -m benchmarks.reads accuracy --bench BENCH --work DIR [--graph] [--no-references]
    python -m benchmarks.reads fills|strains|speed|memory|unicycler --bench BENCH --work DIR
    python -m benchmarks.reads given --bench BENCH --work DIR --cases CASE --reads FILE
        --references FILE...

Reads come from the benchmark's own simulator, and are kept in DIR for the next time.
"""

import gzip
import logging
import resource
import shutil
import subprocess
from argparse import Namespace
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import edlib

from benchmarks.cases import TIERS, Case, case_parser, chosen_cases, print_table, tier_score
from benchmarks.timing import measure, treecat_run
from treecat_lib import Result, Settings, scaffold
from treecat_lib.evaluate import JoinCounts, count_joins, locate_contigs, scored_rows
from treecat_lib.io.agp import read_agp
from treecat_lib.io.sequences import format_fasta, read_genome
from treecat_lib.model.ends import Oriented
from treecat_lib.model.genome import Genome, Record
from treecat_lib.model.graph import SURE_PROBABILITY
from treecat_lib.model.scaffolds import Piece, Scaffold, is_fill

# A circle is a whole replicon if their lengths differ by no more than this share.
LENGTH_SHARE = 0.02
# A fill is found by its flanks, and aligned with a margin, whose errors count as its own.
FILL_FLANK = 1_000
FILL_MARGIN = 15
WRAPPED = 30_000


class Bench:
    def __init__(self, arguments: Namespace) -> None:
        self.arguments = arguments
        self.cases = [c for c in chosen_cases(arguments) if c.assembly_graph or not arguments.graph]
        self.out: Path = arguments.work / "out"
        arguments.work.mkdir(parents=True, exist_ok=True)

    def reads(self, genome: Path, depth: int) -> Path:
        path: Path = self.arguments.work / f"{genome.name.removesuffix('.fa.gz')}.{depth}.fastq"
        if not path.exists():
            simulator = self.arguments.simulator or self.arguments.bench / "long-reads"
            with path.with_suffix(".part").open("wb") as file:
                subprocess.run([simulator, genome, str(depth)], stdout=file, check=True)
            path.with_suffix(".part").replace(path)
        return path

    def run(self, case: Case, reads: Path | None, **more: Any) -> tuple[Result, JoinCounts]:
        references = [] if self.arguments.no_references else self.arguments.references
        result = scaffold(
            case.contigs,
            case.references if references is None else references,
            reads=reads,
            assembly_graph=case.assembly_graph if self.arguments.graph else None,
            settings=Settings(threads=1),
            **more,
        )
        result.write(self.out, report=False)
        return result, case.judge(self.out / "scaffolds.agp")


def accuracy(bench: Bench) -> None:
    """F1 and misjoins by depth, and how many of the sure joins are no misjoin."""

    def row(depth: int) -> list[object]:
        results, sure = [], Counter[bool]()
        for case in bench.cases:
            result, counts = bench.run(case, bench.reads(case.finished, depth) if depth else None)
            results.append((case, counts))
            sure.update(_sure_joins(case, result, read_agp(bench.out / "scaffolds.agp")))
        scores = ("{:.3f} ({})".format(*tier_score(results, tier)) for tier in TIERS)
        return [f"{depth}x", *scores, sure.total(), f"{sure[True] / max(sure.total(), 1):.1%}"]

    columns = "Depth", *TIERS, "Joins at 0.9 or more", "No misjoin"
    print_table(columns, map(row, bench.arguments.depths))


def _sure_joins(case: Case, result: Result, scaffolds: Sequence[Scaffold]) -> Iterator[bool]:
    """Two scored contigs are as surely joined as the least sure join between them."""
    truth, rows = case.truth(), defaultdict(list)
    for made in result.joins:
        rows[made.scaffold].append(made)
    for one, scored in zip(scaffolds, scored_rows(scaffolds, truth), strict=True):
        contigs = [piece.oriented for piece in one.pieces if not is_fill(piece.contig)]
        places = sorted(map(contigs.index, scored))
        for first, last in pairwise(places):
            if all((j.probability or 0) >= SURE_PROBABILITY for j in rows[one.name][first:last]):
                yield not count_joins([contigs[first].join_to(contigs[last])], truth).misjoins


def fills(bench: Bench) -> None:
    """The identity of fills by their source, and the genomes that come out as whole circles."""
    for depth in bench.arguments.depths:
        totals: dict[str, Counter[str]] = defaultdict(Counter)
        whole: Counter[str] = Counter()
        for case in bench.cases:
            result, _ = bench.run(case, bench.reads(case.finished, depth), fill_gaps=True)
            finished = read_genome(case.finished)
            for source, length, errors in _fill_errors(bench.out, finished):
                totals[source].update(fills=1, bases=length, errors=errors, exact=not errors)
            circles = [r for r in result.records() if r.annotations["topology"] == "circular"]
            matched = [
                next((c for c in circles if abs(len(c) - n) <= LENGTH_SHARE * n), None)
                for n in finished.lengths.tolist()
            ]
            found = [circle for circle in matched if circle is not None]
            closed = all("N" * 10 not in circle for circle in found)
            whole.update(replicons=len(matched), circles=len(found))
            whole.update({"genomes": 1, "closed": closed} if len(found) == len(matched) else {})
            if bench.arguments.keep:
                shutil.copytree(bench.out, bench.arguments.keep / f"{depth}" / case.name / "out")
        print_table(
            (f"Fills at {depth}x", "Number", "Bases", "Identity", "Without error"),
            (
                (name, t["fills"], t["bases"], f"{1 - t['errors'] / t['bases']:.2%}", t["exact"])
                for name, t in sorted(totals.items())
            ),
        )
        print(
            f"{whole['circles']} of {whole['replicons']} replicons are circles. "
            f"{whole['genomes']} of {len(bench.cases)} genomes have one for each replicon, "
            f"{whole['closed']} of them with no gap.\n"
        )


def _fill_errors(out: Path, finished: Genome) -> Iterator[tuple[str, int, int]]:
    """Each fill's source, length and errors. One that is not found is all errors."""
    if not (out / "fills.fasta").stat().st_size:
        return
    filled, sequences = read_genome(out / "fills.fasta"), read_genome(out / "scaffolds.fasta")
    flanked, starts = [], {}
    for one in read_agp(out / "scaffolds.agp"):
        for at, part in one.positioned():
            if isinstance(part, Piece) and part.contig in filled:
                starts[part.contig] = min(at, FILL_FLANK)
                stretch = slice(at - starts[part.contig], at + part.length + FILL_FLANK)
                flanked.append(Record(part.contig, sequences[one.name].bases[stretch]))
    places = _true_stretches(flanked, finished, out)
    for name, bases, *_ in flanked:
        fill, at = filled[name], starts[name]
        near = bases[max(at - FILL_MARGIN, 0) : at + len(fill.bases) + FILL_MARGIN]
        distances = (edlib.align(near, true, "HW")["editDistance"] for true in places[name])
        errors = min([len(fill.bases), *distances])
        source = "consensus" if "consensus" in fill.description else "path in the assembly"
        source += " and contigs" if "from contigs" in fill.description else ""
        yield source, len(fill.bases), errors


def _true_stretches(records: list[Record], finished: Genome, out: Path) -> dict[str, list[bytes]]:
    """Where minimap2 puts each record, in replicons that run on a little beyond their end."""
    rings = Genome("", (Record(r.name, r.bases + r.bases[:WRAPPED]) for r in finished.records))
    for name, content in (("rings", rings.records), ("flanked", records)):
        (out / name).write_bytes(b"".join(format_fasta(content)))
    command = ["minimap2", "-x", "asm10", "-t", "1", "rings", "flanked"]
    paf = subprocess.run(command, cwd=out, capture_output=True, text=True, check=True).stdout
    found = defaultdict(list)
    for name, length, _, _, strand, ring, _, start, end, *_ in map(str.split, paf.splitlines()):
        low, high = max(int(start) - int(length), 0), int(end) + int(length)
        found[name].append(rings.stretch(ring, low, high, "+" if strand == "+" else "-"))
    return found


def strains(bench: Bench) -> None:
    """With reads of the case's first reference."""

    def row(case: Case, depth: int) -> list[object]:
        result, counts = bench.run(case, bench.reads(case.references[0], depth))
        said = "; ".join(n.lead for n in result.summary.notices if "reads" in n.lead)
        without = bench.run(case, None)[1]
        return [case.name, case.references[0].name, depth, without.f1, counts.f1, said or "none"]

    rows = (row(case, depth) for case in bench.cases for depth in bench.arguments.depths)
    print_table(("Case", "Reads of", "Depth", "F1 without", "F1 with", "Warning"), rows)


def given(bench: Bench) -> None:
    (case,) = bench.cases
    runs = (bench.run(case, reads)[1] for reads in (None, bench.arguments.reads))
    rows = ((name, c.f1, c.misjoins) for name, c in zip(("no", "yes"), runs, strict=True))
    print_table(("Reads", "F1", "Misjoins"), rows)


def _timed(command: Sequence[object]) -> tuple[float, float]:
    """Seconds on the clock, and of the processor."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = measure(command).seconds
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return seconds, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def speed(bench: Bench) -> None:
    """A whole run with its report at 10x, against minimap2's mapping alone, on two threads."""

    def row(case: Case) -> list[object]:
        reads = bench.reads(case.finished, 10)
        own = _timed(treecat_run(case.contigs, case.references, bench.out, "--reads", str(reads)))
        peer = _timed(["minimap2", "-x", "map-ont", "-t", 2, case.contigs, reads])
        return [case.name, own[0], own[0] / peer[0], own[1], own[1] / peer[1]]

    columns = "Case", "Seconds", "Ratio to minimap2", "CPU seconds", "Ratio to minimap2"
    print_table(columns, map(row, bench.cases))


def memory(bench: Bench) -> None:
    """200x are the reads at 10x, cut a base shorter every time so that they differ."""

    def row(case: Case) -> list[object]:
        lines = bench.reads(case.finished, 10).read_bytes().splitlines()
        deep = bench.arguments.work / "deep.fastq"
        with deep.open("wb") as file:
            for cut in range(20):
                file.writelines(line[cut * (n % 2) :] + b"\n" for n, line in enumerate(lines))
        flags = "--reads", str(deep), "--fill-gaps"
        cost = measure(treecat_run(case.contigs, case.references, bench.out, *flags))
        deep.unlink()
        return [case.name, round(cost.megabytes), case.judge(bench.out / "scaffolds.agp").f1]

    print_table(("Case", "Megabytes at 200x", "F1"), map(row, bench.cases))


def unicycler(bench: Bench) -> None:
    """Unicycler bridges the draft's graph, which it finds in its folder as a stage's result."""

    def rows(case: Case, depth: int) -> Iterator[list[object]]:
        reads, folder = bench.reads(case.finished, depth), bench.arguments.work / "unicycler"
        flags = "--reads", str(reads), "--assembly-graph", str(case.assembly_graph), "--fill-gaps"
        _, seconds = _timed(treecat_run(case.contigs, case.references, bench.out, *flags))
        counts = case.judge(bench.out / "scaffolds.agp")
        yield [case.name, depth, "treecat", counts.f1, counts.misjoins, round(seconds, 1)]
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        graph = gzip.decompress(Path(str(case.assembly_graph)).read_bytes())
        (folder / "002_depth_filter.gfa").write_bytes(graph)
        command = ["unicycler", "-s", reads, "-l", reads, "-o", folder, "-t", 1, "--no_rotate"]
        _, seconds = _timed(command)
        counts = _judge_assembly(case, read_genome(folder / "assembly.fasta"))
        yield [case.name, depth, "Unicycler", counts.f1, counts.misjoins, round(seconds, 1)]

    print_table(
        ("Case", "Depth", "Tool", "F1", "Misjoins", "CPU seconds"),
        (row for depth in bench.arguments.depths for c in bench.cases for row in rows(c, depth)),
    )


def _judge_assembly(case: Case, assembly: Genome) -> JoinCounts:
    """By the order that the draft's contigs have in it."""
    truth, rows = case.truth(), defaultdict(list)
    for name, (place, *_) in locate_contigs(read_genome(case.contigs), assembly).items():
        if name in truth.places:
            rows[place.replicon].append((place.start, Oriented(name, place.strand)))
    joins = (a.join_to(b) for row in rows.values() for (_, a), (_, b) in pairwise(sorted(row)))
    return count_joins(joins, truth)


def main() -> None:
    tasks = {f.__name__: f for f in (accuracy, fills, strains, given, speed, memory, unicycler)}
    parser = case_parser(__doc__)
    parser.add_argument("task", choices=tasks)
    parser.add_argument("--work", type=Path, required=True, help="for reads and results")
    parser.add_argument("--depths", type=int, nargs="+", default=[1, 3, 10])
    parser.add_argument("--simulator", type=Path, help="default: long-reads in the benchmark")
    parser.add_argument("--graph", action="store_true", help="give the assembly graph too")
    parser.add_argument("--no-references", action="store_true")
    parser.add_argument("--references", type=Path, nargs="+", help="in place of the case's")
    parser.add_argument("--reads", type=Path, help="for the task given")
    parser.add_argument("--keep", type=Path, help="keep the results of the task fills here")
    arguments = parser.parse_args()
    logging.getLogger("treecat_lib").setLevel(logging.ERROR)
    tasks[arguments.task](Bench(arguments))


if __name__ == "__main__":
    main()

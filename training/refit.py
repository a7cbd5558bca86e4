"""Refit the consensus method's coefficients, on drafts made from finished genomes and real ones.

Genomes of one group serve as each other's references. A genome's group is the first word of
its file name (the genus), unless a `genomes.tsv` beside it has columns `genome` and `group`.
"""

import csv
import gc
import logging
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from benchmarks.cases import read_cases
from training.examples import MADE, REAL, SIMULATED, made_examples, real_example, small_examples
from training.provenance import format_coefficients
from training.stages import Case, fit_models, make_cases
from treecat_lib.io.labels import label_of
from treecat_lib.io.output import write_files
from treecat_lib.methods.consensus.model import COEFFICIENTS

REFERENCE_SETS = 2
REAL_REFERENCE_SETS = 4
SMALL_PER_GENOME = 4
FOLDS = 2


def group_genomes(paths: Iterable[Path], excluded: Collection[str]) -> dict[str, list[Path]]:
    """A genome that is given twice counts once, where it comes first."""
    groups = defaultdict(list)
    for label, path in sorted({label_of(path): path for path in reversed(list(paths))}.items()):
        if label not in excluded:
            listed = {row["genome"]: row["group"] for row in _rows(path.with_name("genomes.tsv"))}
            groups[listed.get(label, label.split("_")[0])].append(path)
    return dict(sorted(groups.items()))


def gather_cases(arguments: Namespace, excluded: Collection[str]) -> Iterator[Case]:
    groups = group_genomes(arguments.genomes, excluded)
    genomes = sum(map(len, groups.values()))
    for group, paths in groups.items():
        print(f"{group}: {len(paths)} genomes", flush=True)
        for example in made_examples(paths, arguments.cache):
            yield from make_cases(group, example, REFERENCE_SETS, range(len(example.matches)))
    for example in small_examples(arguments.cache, SMALL_PER_GENOME * genomes):
        yield from make_cases(SIMULATED, example, 1, range(len(example.matches)))
    for real in read_cases(arguments.real) if arguments.real else ():
        example = real_example(real, arguments.cache)
        usable = [n for n, found in enumerate(example.matches) if found.reference not in excluded]
        yield from make_cases(real.genus, example, REAL_REFERENCE_SETS, usable)


def genera_of(case: Case) -> set[str]:
    """Those of the draft and of its references."""
    labels = (reference.label for reference in case.scorer.unvoted.references)
    return {case.group, *(label.split("_")[0] for label in labels if not label.startswith(MADE))}


def fit_and_write(cases: Sequence[Case], path: Path, command: str) -> None:
    print(f"Fitting {path} on {len(cases)} cases", flush=True)
    training = {
        "command": command,
        "cases": len(cases),
        "genera": sorted(set().union(*map(genera_of, cases)) - {SIMULATED}),
        "genomes": sorted(
            {case.label.split()[0] for case in cases if case.kind not in (REAL, SIMULATED)}
        ),
        "real_drafts": sorted({case.label for case in cases if case.kind == REAL}),
    }
    write_files({path: format_coefficients(fit_models(cases), training)})


def _rows(table: Path) -> list[dict[str, str]]:
    lines = table.read_text().splitlines() if table.exists() else []
    return list(csv.DictReader(lines, delimiter="\t"))


def main() -> None:
    parser = ArgumentParser(prog="python -m training.refit", description=__doc__)
    parser.add_argument("genomes", type=Path, nargs="+", help="finished genomes")
    parser.add_argument("--real", type=Path, help="also fit on this benchmark folder's drafts")
    parser.add_argument(
        "--exclude-answers",
        type=Path,
        help="leave out the finished genomes of another benchmark's cases.tsv",
    )
    parser.add_argument(
        "--cache",
        type=Path,
        help="keep drafts and matches here; empty it after a change to either",
    )
    parser.add_argument(
        "--output", type=Path, default=COEFFICIENTS, help="default: the shipped file"
    )
    parser.add_argument(
        "--held-out",
        type=Path,
        help="also write coefficients here that each lack some genera of the --real drafts",
    )
    arguments = parser.parse_args()
    answers = arguments.exclude_answers
    if answers and not answers.exists():
        parser.error(f"{answers} does not exist")
    if arguments.held_out and not arguments.real:
        parser.error("--held-out needs --real")
    excluded = {row["finished"] for row in _rows(answers)} if answers else set()
    command = f"{parser.prog} GENOMES..." + " --real REAL" * bool(arguments.real)
    command += " --exclude-answers BENCH/cases.tsv" * bool(answers)

    # Millions of records stay to the end, and the collector would go through them again and again.
    gc.disable()
    logging.disable(logging.WARNING)
    try:
        cases = list(gather_cases(arguments, excluded))
        if not cases:
            parser.error("no genome gave a draft of enough contigs; give finished genomes")
        fit_and_write(cases, arguments.output, command)
        genera = sorted({case.group for case in cases if case.kind == REAL})
        for fold in range(min(FOLDS, len(genera)) if arguments.held_out else 0):
            arguments.held_out.mkdir(parents=True, exist_ok=True)
            others = [case for case in cases if genera_of(case).isdisjoint(genera[fold::FOLDS])]
            path = arguments.held_out / f"fold-{fold + 1}.json"
            fit_and_write(others, path, f"{command} --held-out DIR")
    finally:
        gc.enable()
        logging.disable(logging.NOTSET)


if __name__ == "__main__":
    main()

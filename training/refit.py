"""Refit the consensus method's coefficients on drafts made from finished genomes.

Genomes of one group serve as each other's references. A genome's group is the first word of
its file name (the genus), unless a `genomes.tsv` beside it has columns `genome` and `group`.
"""

import csv
import json
from argparse import ArgumentParser
from collections import defaultdict
from collections.abc import Collection, Iterable
from pathlib import Path

from training.examples import make_examples
from training.stages import fit_models, make_cases
from training.validation import cross_validate, summary_lines
from treecat_lib.io.labels import label_of
from treecat_lib.io.output import write_files
from treecat_lib.methods.consensus.model import COEFFICIENTS, FORMAT_VERSION, Models


def group_genomes(paths: Iterable[Path], excluded: Collection[str]) -> dict[str, list[Path]]:
    groups = defaultdict(list)
    for path in sorted(paths):
        label = label_of(path)
        if label not in excluded:
            listed = {row["genome"]: row["group"] for row in _rows(path.with_name("genomes.tsv"))}
            groups[listed.get(label, label.split("_")[0])].append(path)
    return dict(sorted(groups.items()))


def format_models(models: Models) -> str:
    """JSON with a line a feature."""
    sections = []
    for name, model in models.items():
        weights = ",\n".join(
            f'  "{feature}": {json.dumps(row)}' for feature, row in model.weights.items()
        )
        sections.append(
            f'"{name}": {{"weights": {{\n{weights}\n }},\n'
            f' "bias": {json.dumps(model.bias)},\n "outputs": {json.dumps(model.outputs)}\n}}'
        )
    return f'{{"version": {FORMAT_VERSION}, "models": {{\n' + ",\n".join(sections) + "\n}}\n"


def _rows(table: Path) -> list[dict[str, str]]:
    lines = table.read_text().splitlines() if table.exists() else []
    return list(csv.DictReader(lines, delimiter="\t"))


def main() -> None:
    parser = ArgumentParser(prog="python -m training.refit", description=__doc__)
    parser.add_argument(
        "genomes", type=Path, nargs="+", help="drafts among them are only references"
    )
    parser.add_argument(
        "--output", type=Path, default=COEFFICIENTS, help="default: the shipped file"
    )
    parser.add_argument(
        "--assemblies", type=Path, help="also make drafts with SPAdes, and keep them here"
    )
    parser.add_argument(
        "--exclude-answers",
        type=Path,
        help="leave out the finished genomes of a benchmark's cases.tsv",
    )
    parser.add_argument("--folds", type=int, default=0, help="also cross-validate by group")
    arguments = parser.parse_args()
    answers = arguments.exclude_answers
    if answers and not answers.exists():
        parser.error(f"{answers} does not exist")
    excluded = {row["finished"] for row in _rows(answers)} if answers else set()

    cases = []
    for group, paths in group_genomes(arguments.genomes, excluded).items():
        cases += make_cases(make_examples(group, paths, arguments.assemblies))
        print(f"{group}: {len(paths)} genomes; {len(cases)} cases so far", flush=True)
    if not cases:
        parser.error("no genome gave a draft of enough contigs; give finished genomes")
    write_files({arguments.output: format_models(fit_models(cases))})
    if arguments.folds:
        print(*summary_lines(cross_validate(cases, arguments.folds)), sep="\n")


if __name__ == "__main__":
    main()

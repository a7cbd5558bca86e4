"""Link a Galaxy job's datasets as inputs/PARAMETER/NUMBER/NAME.

treecat takes labels from file names, and names files in its messages, so they should be the names
in the user's history. The wrappers then say `inputs/references/*/*`: no name is ever part of a
shell command, and two datasets may share one.
"""

import json
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

# File systems allow 255.
LONGEST_NAME_BYTES = 250
NESTED = "nested_references"


class Dataset(NamedTuple):
    parameter: str
    number: int
    name: str
    path: str
    # More files of the same genome, from a list of lists.
    parts: tuple[str, ...] = ()


def file_name(name: str) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    # A shell's * passes over names that begin with a dot.
    visible = printable.replace("/", "_").lstrip(". ") or "unnamed"
    # As bytes, so that the job's locale does not matter.
    shortened = visible.encode()[:LONGEST_NAME_BYTES].decode(errors="ignore")
    return os.fsdecode(shortened.encode())


def datasets_in(value: object, parameter: str = "", number: int = 1) -> Iterator[Dataset]:
    if isinstance(value, list):
        for position, item in enumerate(value, 1):
            yield from datasets_in(item, parameter, position)
    elif isinstance(value, dict) and "source_path" not in value:
        for name, item in value.items():
            yield from datasets_in(item, name, number)
    elif isinstance(value, dict) and value["source_path"]:
        name = value["element_identifier"]
        # An element of a collection field has one name for each level.
        name = name[0] if isinstance(name, list) else name
        yield Dataset(parameter, number, name, value["source_path"])


def with_nested_references(datasets: list[Dataset]) -> list[Dataset]:
    """The NCBI Datasets tool gives a list for each genome, which may have a file a replicon."""
    genomes: dict[str, list[str]] = {}
    for dataset in datasets:
        if dataset.parameter == NESTED:
            genomes.setdefault(dataset.name, []).append(dataset.path)
    plain = [dataset for dataset in datasets if dataset.parameter != NESTED]
    first = 1 + sum(dataset.parameter == "references" for dataset in plain)
    return plain + [
        Dataset("references", number, name, path, tuple(parts))
        for number, (name, (path, *parts)) in enumerate(genomes.items(), first)
    ]


def link(dataset: Dataset, target: Path) -> None:
    if not dataset.parts:
        target.symlink_to(dataset.path)
        return
    with target.open("wb") as genome:
        for path in (dataset.path, *dataset.parts):
            with Path(path).open("rb") as part:
                shutil.copyfileobj(part, genome)


def without_draft_as_reference(datasets: list[Dataset]) -> list[Dataset]:
    """Galaxy's form puts the newest dataset in both fields, where it is easily left."""
    draft = [dataset.path for dataset in datasets if dataset.parameter == "contigs"]
    references = [dataset for dataset in datasets if dataset.parameter == "references"]
    own = [dataset for dataset in references if dataset.path in draft]
    if own and own == references:
        sys.exit("The contigs are the only reference; choose a related genome.")
    if own:
        print("Warning: the contigs are among the references; passing over them.", file=sys.stderr)
    return [dataset for dataset in datasets if dataset not in own]


def main(form: Path, names: Path) -> None:
    real_names = json.loads(names.read_bytes())
    fields = json.loads(form.read_bytes())
    datasets = without_draft_as_reference(with_nested_references(list(datasets_in(fields))))
    offered = NESTED in json.dumps(fields)
    if offered and not any(dataset.parameter in ("references", "reads") for dataset in datasets):
        sys.exit('No genome is chosen under "Reference genomes"; choose some near relatives.')
    for dataset in datasets:
        folder = Path("inputs", dataset.parameter, str(dataset.number))
        folder.mkdir(parents=True)
        name = real_names.get(dataset.path, dataset.name)
        link(dataset, folder / file_name(name))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))

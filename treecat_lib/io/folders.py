"""Find the genomes in a folder or a zip archive, such as a download of NCBI Datasets."""

import logging
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from treecat_lib.errors import InputError
from treecat_lib.io.labels import (
    GENOME_EXTENSIONS,
    PACKED_EXTENSIONS,
    check_label_count,
    default_labels,
    label_files,
    label_of,
)
from treecat_lib.io.text import File, is_zip, read_content, zip_members
from treecat_lib.wording import count, some_of

log = logging.getLogger(__name__)

# What NCBI ships beside a genome, under the same extension.
_NO_GENOME = re.compile(r"(.*_)?(cds|rna)_from_genomic|cds|rna|gene", re.IGNORECASE)
_ASSEMBLY_ACCESSION = re.compile(r"GC[AF]_\d{9}\.\d+")
# A folder that holds one of these is treecat's own output.
_RESULT_MARKS = frozenset({"scaffolds.agp", "batch.tsv"})


def find_genomes(paths: Sequence[Path], labels: Sequence[str] | None = None) -> dict[str, File]:
    """The files that the paths stand for, by label. A folder's label begins those of its files."""
    check_label_count(paths, labels)
    groups = [genome_files(path) for path in paths]
    files = [file for group in groups for file in group]
    if labels is None:
        return label_files(files)
    return label_files(
        files,
        [
            label if len(group) == 1 else f"{label}_{own}"
            for label, group in zip(labels, groups, strict=True)
            for own in default_labels(group)
        ],
    )


def genome_files(path: Path) -> list[File]:
    """The path itself, unless it is a folder or a zip archive."""
    if os.path.isdir(path):  # noqa: PTH112 (`Path.is_dir` raises on a name that is too long)
        inside = list(_walk(path))
    elif is_zip(path):
        inside = list(zip_members(path))
    else:
        return [path]
    visible = sorted((f for f in inside if not Path(str(f)).name.startswith(".")), key=str)
    genomes = _one_file_a_genome(visible)
    if not genomes:
        raise InputError(
            path,
            f"this {'folder' if path.is_dir() else 'zip archive'} holds no genome",
            "name the files, or let their names end in .fasta, .fna, .gbk, .embl or the like",
        )
    others = sorted({Path(str(file)).name for file in set(visible) - set(genomes)})
    passed = f"; passing over {some_of(others)}" if others else ""
    log.info("%s holds %s%s.", path, count(len(genomes), "genome"), passed)
    return genomes


def _walk(top: Path) -> Iterator[File]:
    for folder, below, names in os.walk(top):
        below[:] = [name for name in below if not name.startswith(".")]
        if Path(folder) != top and _RESULT_MARKS.intersection(names):
            below.clear()
            continue
        for path in (Path(folder, name) for name in names):
            yield from zip_members(path) if path.suffix == ".zip" and is_zip(path) else [path]


def _one_file_a_genome(files: Sequence[File]) -> list[File]:
    formats: dict[tuple[Path, str], list[File]] = {}
    for file in files:
        if _extension(file) in GENOME_EXTENSIONS and not _NO_GENOME.fullmatch(label_of(file)):
            folder = Path(str(file)).parent
            # NCBI has a folder for each genome, whose files share no name.
            name = "" if _ASSEMBLY_ACCESSION.fullmatch(folder.name) else label_of(file)
            formats.setdefault((folder, name), []).append(file)
    best = (min(f, key=lambda f: GENOME_EXTENSIONS.index(_extension(f))) for f in formats.values())
    return [f for f in best if not _extension(f).startswith(".gff") or b"\n>" in read_content(f)]


def _extension(file: File) -> str:
    path = Path(str(file).lower())
    return (path.with_suffix("") if path.suffix in PACKED_EXTENSIONS else path).suffix

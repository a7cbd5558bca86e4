"""The names by which genomes appear in trees, tables and logs."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from treecat_lib.errors import TreecatError
from treecat_lib.io.text import File, opened
from treecat_lib.model.tree import DRAFT_LEAF

F = TypeVar("F", Path, File)

PACKED_EXTENSIONS = (".gz", ".bgz", ".bz2", ".xz", ".zip")
# Of one genome in several formats, the first of these is read.
GENOME_EXTENSIONS = (
    *(".fna", ".fasta", ".fa", ".fas", ".fsa", ".fsa_nt", ".mfa"),
    *(".gbff", ".gbk", ".gb", ".gbf", ".genbank", ".embl", ".gff3", ".gff"),
)
_EXTENSIONS = frozenset(
    {*PACKED_EXTENSIONS, *GENOME_EXTENSIONS}
    | {".fastg", ".txt", ".dat", ".seq", ".paf", ".delta", ".coords", ".tsv"}
)


def label_of(file: File) -> str:
    """The file name without its extensions. `GCF_000005845.2.fna.gz` keeps its `.2`."""
    path = Path(str(file))
    while path.suffix.lower() in _EXTENSIONS:
        path = path.with_suffix("")
    return tidy_label(path.name)


def tidy_label(text: str) -> str:
    """One printable line."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(printable.split()) or "genome"


def label_files(paths: Sequence[F], given: Sequence[str] | None = None) -> dict[str, F]:
    """A distinct label for each file, sorted by label and the same for any order of the files."""
    check_label_count(paths, given)
    labels = default_labels(paths) if given is None else [tidy_label(g) for g in given]
    times = Counter(labels)
    # The rest are told apart by content, since their paths may be temporary.
    entries = sorted(
        (label, digest(path) if times[label] > 1 else "", str(path), number)
        for number, (label, path) in enumerate(zip(labels, paths, strict=True))
    )
    labelled: dict[str, F] = {}
    for label, *_, number in entries:
        name, copy = label, 1
        while name in labelled or name == DRAFT_LEAF or (copy > 1 and name in times):
            copy += 1
            name = f"{label}_{copy}"
        labelled[name] = paths[number]
    return dict(sorted(labelled.items()))


def check_label_count(paths: Sequence[File], given: Sequence[str] | None) -> None:
    if given is not None and len(given) != len(paths):
        raise TreecatError(
            f"there are {len(paths)} references but {len(given)} labels; give one label each."
        )


def default_labels(files: Sequence[File]) -> list[str]:
    """Downloads and assemblies often have one file name, each in a folder named for its genome."""
    pairs = [(Path(str(file)).absolute().parent.name, label_of(file)) for file in files]
    folders = Counter(label for _, label in set(pairs))
    return [tidy_label(f"{name}_{label}") if folders[label] > 1 else label for name, label in pairs]


def digest(file: File) -> str:
    import hashlib

    checksum = hashlib.sha256()
    with opened(file) as stream:
        while chunk := stream.read(1 << 20):
            checksum.update(chunk)
    return checksum.hexdigest()

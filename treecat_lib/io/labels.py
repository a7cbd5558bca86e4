"""The names by which genomes appear in trees, tables and logs."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from treecat_lib.errors import InputError, TreecatError
from treecat_lib.model.tree import DRAFT_LEAF

_EXTENSIONS = frozenset(
    {".gz", ".bgz", ".bz2", ".xz", ".txt", ".dat", ".seq", ".paf", ".delta", ".coords", ".tsv"}
    | {".fa", ".fas", ".fasta", ".fna", ".fsa", ".mfa", ".gb", ".gbk", ".gbf", ".gbff"}
    | {".genbank", ".embl"}
)


def label_of(path: Path) -> str:
    """The file name without its extensions. `GCF_000005845.2.fna.gz` keeps its `.2`."""
    while path.suffix.lower() in _EXTENSIONS:
        path = path.with_suffix("")
    return tidy_label(path.name)


def tidy_label(text: str) -> str:
    """One printable line."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(printable.split()) or "genome"


def label_files(paths: Sequence[Path], given: Sequence[str] | None = None) -> dict[str, Path]:
    """A distinct label for each file, sorted by label and the same for any order of the files."""
    if given is not None and len(given) != len(paths):
        raise TreecatError(
            f"there are {len(paths)} references but {len(given)} labels; give one label each."
        )
    labels = [label_of(p) for p in paths] if given is None else [tidy_label(g) for g in given]
    if given is None:
        labels = _with_folders(labels, paths)
    times = Counter(labels)
    # The rest are told apart by content, since their paths may be temporary.
    entries = sorted(
        (label, _digest(path) if times[label] > 1 else "", path)
        for label, path in zip(labels, paths, strict=True)
    )
    labelled: dict[str, Path] = {}
    for label, _, path in entries:
        name, copy = label, 1
        while name in labelled or name == DRAFT_LEAF or (copy > 1 and name in times):
            copy += 1
            name = f"{label}_{copy}"
        labelled[name] = path
    return dict(sorted(labelled.items()))


def _with_folders(labels: Sequence[str], paths: Sequence[Path]) -> list[str]:
    """Downloads and assemblies often have one file name, each in a folder named for its genome."""
    pairs = list(zip((path.absolute().parent.name for path in paths), labels, strict=True))
    folders = Counter(label for _, label in set(pairs))
    return [tidy_label(f"{name}_{label}") if folders[label] > 1 else label for name, label in pairs]


def _digest(path: Path) -> str:
    import hashlib

    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(path, f"cannot be read ({error.strerror})", "check the path") from None

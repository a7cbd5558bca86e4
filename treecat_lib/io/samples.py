"""The drafts of a batch, each with its own further files: from a sample sheet, or by file name."""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from treecat_lib.errors import InputError, TreecatError
from treecat_lib.io.folders import genome_files
from treecat_lib.io.labels import default_labels, label_of, tidy_label
from treecat_lib.io.tables import cell_text, split_named_rows
from treecat_lib.io.text import File, ZipMember, read_text
from treecat_lib.wording import some_of

log = logging.getLogger(__name__)

MOST_DRAFTS = 100_000
# File systems allow 255.
LONGEST_NAME_BYTES = 250

_COLUMNS = ("draft", "contigs", "assembly_graph", "reads", "links", "edits")
_CONTIGS = ("assembly", "fasta")
_OTHER_HEADINGS = {
    **dict.fromkeys(("name", "sample", "sample_id", "isolate", "id"), "draft"),
    **dict.fromkeys(_CONTIGS, "contigs"),
    **dict.fromkeys(("graph", "gfa"), "assembly_graph"),
    "long_reads": "reads",
}
_NO_FILE = ("", "-", "na", "n/a", "none")
_OTHER_EXTENSIONS = re.compile(r"\.(gfa1?|fastq|fastqsanger|fq|bam)$", re.IGNORECASE)


class Isolate(NamedTuple):
    # Also the name of its folder.
    name: str
    contigs: File
    assembly_graph: Path | None = None
    reads: tuple[Path, ...] = ()
    links: Path | None = None
    edits: Path | None = None

    @property
    def further_files(self) -> list[Path]:
        return list(filter(None, (self.assembly_graph, *self.reads, self.links, self.edits)))


def list_isolates(
    drafts: Sequence[Path], sheet: Path | None, graphs: Sequence[Path], reads: Sequence[Path]
) -> list[Isolate]:
    """Sorted by name. A graph or a file of reads belongs to the draft of its name."""
    files = list(dict.fromkeys(file for path in drafts for file in _draft_files(path)))
    isolates = list(map(Isolate, default_labels(files), files))
    if sheet:
        listed = read_sample_sheet(sheet)
        isolates = listed + [i for i in isolates if not _is_listed(i, listed)]
    if not isolates:
        raise TreecatError("no drafts were given; give --drafts or --sheet.")
    if len(isolates) > MOST_DRAFTS:
        raise TreecatError(
            f"there are {len(isolates):,} drafts, and the limit is {MOST_DRAFTS:,}; give fewer."
        )
    _check_names(isolates)
    graph_of, reads_of = _by_draft(graphs, isolates), _by_draft(reads, isolates)
    if twice := [files for files in graph_of.values() if len(files) > 1]:
        raise InputError(twice[0][1], "its draft has two graphs", "give one")
    return [
        isolate._replace(
            assembly_graph=graph_of.get(isolate.name, [isolate.assembly_graph])[0],
            reads=(*isolate.reads, *reads_of.get(isolate.name, ())),
        )
        for isolate in sorted(isolates, key=lambda isolate: isolate.name)
    ]


def read_sample_sheet(path: Path) -> list[Isolate]:
    """Paths count from the sheet's folder. Rows of one draft add up their reads."""
    rows = list(_rows(path))
    contigs = [path.parent / row["contigs"] for row in rows]
    isolates: dict[str, Isolate] = {}
    for row, file, label in zip(rows, contigs, default_labels(contigs), strict=True):
        graph, links, edits = (
            path.parent / row[column] if column in row else None
            for column in ("assembly_graph", "links", "edits")
        )
        reads = (path.parent / row["reads"],) if "reads" in row else ()
        name = tidy_label(row.get("draft", label))
        isolate = Isolate(name, file, graph, reads, links, edits)
        earlier = isolates.get(name, isolate._replace(reads=()))
        if earlier._replace(reads=reads) != isolate:
            raise InputError(path, f'two rows give "{name}" different files', "rename one")
        isolates[name] = isolate._replace(reads=tuple(dict.fromkeys(earlier.reads + reads)))
    return list(isolates.values())


def _rows(path: Path) -> Iterator[dict[str, str]]:
    """The cells that are filled. What stands above the header, such as a title, is passed over."""
    columns: list[str] = []
    for number, cells in split_named_rows(read_text(path), ["contigs", *_CONTIGS]):
        if not columns:
            headings = [re.sub(r"[\s-]+", "_", cell.lower().lstrip("# ")) for cell in cells]
            columns = [_OTHER_HEADINGS.get(heading, heading) for heading in headings]
            if "contigs" not in columns:
                columns = []
            elif twice := [name for name in _COLUMNS if columns.count(name) > 1]:
                raise InputError(path, f'two columns stand for "{twice[0]}"', "keep one")
            elif unknown := [name for name in columns if name and name not in _COLUMNS]:
                log.warning("%s: passing over the columns %s.", path, some_of(unknown))
        elif not cells[0].startswith("#"):
            row = {
                column: cell_text(cell)
                for column, cell in zip(columns, cells, strict=False)
                if cell and (column == "draft" or cell.lower() not in _NO_FILE)
            }
            if "contigs" not in row:
                raise InputError(path, f"line {number} names no contigs", "add their file")
            yield row
    if not columns:
        raise InputError(
            path,
            'the sample sheet has no column "contigs"',
            f"begin it with a row of these, as far as you need them: {', '.join(_COLUMNS)}",
        )


def _draft_files(path: Path) -> list[File]:
    try:
        files = genome_files(path)
    except InputError:
        # Its own row will say what is wrong with it.
        return [path]
    return [path] if len(files) == 1 and isinstance(files[0], ZipMember) else files


def _is_listed(isolate: Isolate, listed: Sequence[Isolate]) -> bool:
    own = Path(str(isolate.contigs)).absolute()
    return any(Path(str(other.contigs)).absolute() == own for other in listed)


def _check_names(isolates: Sequence[Isolate]) -> None:
    # Some file systems do not tell upper from lower case.
    times = Counter(isolate.name.casefold() for isolate in isolates)
    for name, contigs, *_ in isolates:
        if times[name.casefold()] > 1:
            cause = f'another draft is called "{name}" too'
        elif re.search(r"^\.|[/\\]", name) or len(name.encode()) > LONGEST_NAME_BYTES:
            cause = f'"{name}" cannot be the name of a folder'
        else:
            continue
        raise InputError(str(contigs), cause, "rename it, or give it a name in a sample sheet")


def _by_draft(files: Sequence[Path], isolates: Sequence[Isolate]) -> dict[str, list[Path]]:
    names = {isolate.name for isolate in isolates}
    owned = defaultdict(list)
    for path in files:
        name = label_of(Path(_OTHER_EXTENSIONS.sub("", label_of(path)) or path.name))
        if name not in names:
            raise InputError(
                path,
                f'no draft is called "{name}"',
                f"name it like its draft ({some_of(sorted(names), 3)}), or use a sample sheet",
            )
        owned[name].append(path)
    return owned

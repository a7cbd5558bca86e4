"""The whole chain in one process."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Union

from treecat_lib.errors import TreecatError
from treecat_lib.io.labels import tidy_label
from treecat_lib.io.output import check_writable
from treecat_lib.io.sequences import genome_from_seqrecords
from treecat_lib.methods import find_method
from treecat_lib.model.scaffolds import Summary
from treecat_lib.model.settings import Settings, check_like
from treecat_lib.model.tree import DRAFT_LEAF
from treecat_lib.scaffolding.summary import summarise
from treecat_lib.steps.graph import (
    build_graph,
    check_filling,
    read_assembly,
    read_edits_and_links,
    read_long_reads,
)
from treecat_lib.steps.inputs import GenomeSource, read_draft
from treecat_lib.steps.match import compare, gather_references
from treecat_lib.steps.order import log_summary, order
from treecat_lib.steps.result import Result, Stages, result_targets
from treecat_lib.steps.score import score

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

log = logging.getLogger(__name__)

PathArgument = str | PathLike[str]
GenomeArgument = Union[PathArgument, "SeqRecord", Iterable["SeqRecord"]]
ReferencesArgument = Iterable[PathArgument] | Mapping[str, GenomeArgument]
ReadsArgument = PathArgument | Iterable[PathArgument] | None


@dataclass(frozen=True, kw_only=True)
class Job:
    """One draft to scaffold, with all that was given for it. Nothing has been read yet."""

    contigs: GenomeSource
    references: Mapping[str, GenomeSource]
    settings: Settings
    tree: Path | None = None
    assembly_graph: Path | None = None
    fill_gaps: bool = False
    edits: Path | None = None
    links: Path | None = None
    # Files of long reads, or folders of them.
    reads: tuple[Path, ...] = ()

    @property
    def inputs(self) -> list[Path]:
        given = [*vars(self).values(), *self.references.values(), *self.reads]
        return [path.absolute() for path in given if isinstance(path, Path)]


def scaffold(
    contigs: GenomeArgument,
    references: ReferencesArgument = (),
    *,
    labels: Sequence[str] | None = None,
    reads: ReadsArgument = (),
    tree: PathArgument | None = None,
    assembly_graph: PathArgument | None = None,
    fill_gaps: bool = False,
    edits: PathArgument | None = None,
    links: PathArgument | None = None,
    settings: Settings | None = None,
) -> Result:
    """Order and orient a draft's contigs, and write nothing.

    `contigs` is a path or Biopython records. `references` is a list of paths, or a mapping from
    label to either. `reads` are files or folders of long reads; with them, there need be no
    references. Raises `TreecatError` for anything that the caller can correct. Progress goes to
    the `treecat_lib` logger.
    """
    return scaffold_job(
        _job(
            contigs,
            references,
            labels,
            settings,
            reads=reads,
            fill_gaps=fill_gaps,
            files={"tree": tree, "assembly_graph": assembly_graph, "edits": edits, "links": links},
        )
    )


def run(
    contigs: GenomeArgument,
    references: ReferencesArgument,
    outdir: PathArgument,
    *,
    labels: Sequence[str] | None = None,
    reads: ReadsArgument = (),
    tree: PathArgument | None = None,
    assembly_graph: PathArgument | None = None,
    fill_gaps: bool = False,
    edits: PathArgument | None = None,
    links: PathArgument | None = None,
    report: bool = True,
    settings: Settings | None = None,
) -> Summary:
    """`scaffold`, then `Result.write`, as `treecat run` does. `outdir` is checked first."""
    job = _job(
        contigs,
        references,
        labels,
        settings,
        reads=reads,
        fill_gaps=fill_gaps,
        files={"tree": tree, "assembly_graph": assembly_graph, "edits": edits, "links": links},
    )
    targets = result_targets(outdir)
    check_writable(targets.values(), job.inputs)
    result = scaffold_job(job)
    result.write(outdir, report)
    log_summary(result.summary)
    log.info("Start with %s.", targets["report.html" if report else "joins.tsv"])
    return result.summary


def scaffold_job(job: Job) -> Result:
    settings = job.settings
    draft = read_draft(job.contigs)
    edits_and_links = read_edits_and_links(job.edits, job.links, draft.names)
    check_filling(job.fill_gaps, job.assembly_graph, job.reads)
    assembly = read_assembly(job.assembly_graph, draft, settings.method, job.fill_gaps)
    reads = read_long_reads(job.reads, draft, settings.method, job.fill_gaps, settings.threads)

    matches, tree, notices, within = compare(draft, job.references, job.tree, settings)
    evidence = score(draft, matches, tree, settings, notices, within)
    graph = build_graph(evidence, assembly, edits_and_links, reads)
    ordering = order(graph, settings)
    summary = summarise(graph, ordering, settings.min_probability)
    return Result(
        Stages(
            draft,
            matches,
            tree,
            evidence,
            graph,
            ordering,
            summary,
            job.fill_gaps,
            job.inputs,
            settings,
        )
    )


def _job(
    contigs: GenomeArgument,
    references: ReferencesArgument,
    labels: Sequence[str] | None,
    settings: Settings | None,
    *,
    reads: ReadsArgument,
    fill_gaps: bool,
    files: Mapping[str, PathArgument | None],
) -> Job:
    settings = settings or Settings()
    find_method(settings.method)
    read_paths = tuple(map(Path, [reads] if isinstance(reads, str | PathLike) else reads or ()))
    labelled = _labelled(references, labels)
    if not labelled and not read_paths:
        raise TreecatError("no references were given; give at least one file, or long reads.")
    if not labelled and (labels or files["tree"]):
        raise TreecatError("labels and a tree are of references; give those, or leave these out.")
    check_like(settings, labelled)
    return Job(
        references=labelled,
        reads=read_paths,
        contigs=_source(contigs, "contigs"),
        settings=settings,
        fill_gaps=fill_gaps,
        **{name: Path(path) if path else None for name, path in files.items()},
    )


def _labelled(
    references: ReferencesArgument, labels: Sequence[str] | None
) -> Mapping[str, GenomeSource]:
    if isinstance(references, str | PathLike):
        raise TreecatError("the references are one path; give a list of at least one file.")
    given = list(references or ())
    if not given:
        return {}
    if not isinstance(references, Mapping):
        if not all(isinstance(path, str | PathLike) for path in given):
            raise TreecatError("references in memory need labels; give them as {label: records}.")
        return gather_references([Path(path) for path in given], labels)
    if labels is not None:
        raise TreecatError("a mapping of references has its own labels; leave out `labels`.")
    tidy = {tidy_label(str(label)): genome for label, genome in references.items()}
    if len(tidy) < len(references) or DRAFT_LEAF in tidy:
        raise TreecatError(f'two references share a label, or one is "{DRAFT_LEAF}"; rename it.')
    return {label: _source(tidy[label], label) for label in sorted(tidy)}


def _source(genome: GenomeArgument, label: str) -> GenomeSource:
    if isinstance(genome, str | PathLike):
        return Path(genome)
    from Bio.SeqRecord import SeqRecord

    is_many = isinstance(genome, Iterable) and not isinstance(genome, SeqRecord)
    return genome_from_seqrecords(genome if is_many else [genome], label)  # type: ignore[arg-type,list-item]

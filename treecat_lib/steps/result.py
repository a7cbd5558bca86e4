"""What scaffolding gives: objects for Python, and the files of `run`."""

import logging
from collections.abc import Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from treecat_lib.finishing.sequences import build_sequences
from treecat_lib.io.agp import format_agp, format_reference_layout
from treecat_lib.io.newick import format_newick
from treecat_lib.io.output import (
    Content,
    as_bytes,
    check_writable,
    list_files,
    listed_files,
    write_files,
)
from treecat_lib.io.results import (
    ContigRow,
    JoinRow,
    contig_rows,
    format_candidates,
    format_contigs,
    format_joins,
    format_summary,
    join_rows,
)
from treecat_lib.io.sequences import format_fasta
from treecat_lib.io.tables import format_table
from treecat_lib.methods import find_method
from treecat_lib.model.evidence import Evidence
from treecat_lib.model.genome import Genome, Record
from treecat_lib.model.graph import AdjacencyGraph
from treecat_lib.model.matches import Matches
from treecat_lib.model.scaffolds import Ordering, Scaffold, Summary
from treecat_lib.model.settings import Settings
from treecat_lib.model.tree import Tree
from treecat_lib.report.layout_drawing import format_layout
from treecat_lib.scaffolding.scaffolds import backbone_joins

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord
    from networkx import MultiGraph

log = logging.getLogger(__name__)

OPTIONAL_FILES = (
    *("fills.fasta", "reference.agp", "positions.tsv", "candidates.tsv"),
    *("pseudomolecules.agp", "pseudomolecules.fasta", "guessed_joins.tsv"),
    *("matches.paf", "graph.graphml", "suspects.bed", "report.html"),
)
# Every file that a run may write. summary.json comes last, and so marks a whole result.
RESULT_FILES = (
    *("scaffolds.agp", "scaffolds.fasta", "joins.tsv", "contigs.tsv", "layout.dot", "tree.nwk"),
    *OPTIONAL_FILES,
    "summary.json",
)
# Lists the optional files of the last run. The next may remove these, and no others.
WRITTEN_LIST = "treecat-files.tsv"


class Stages(NamedTuple):
    """What each step of one run made."""

    draft: Genome
    matches: Sequence[Matches]
    tree: Tree
    evidence: Evidence
    graph: AdjacencyGraph
    ordering: Ordering
    summary: Summary
    fill_gaps: bool
    # The files that were read, which `write` must not replace.
    inputs: Sequence[Path]
    settings: Settings


class Result:
    """The scaffolds of one draft. Get it from `scaffold`; its constructor is private."""

    def __init__(self, stages: Stages) -> None:
        self._stages = stages

    @property
    def summary(self) -> Summary:
        """The figures of summary.json."""
        return self._stages.summary

    @cached_property
    def joins(self) -> Sequence[JoinRow]:
        """The rows of joins.tsv."""
        return tuple(join_rows(self._stages.ordering))

    @cached_property
    def contigs(self) -> Sequence[ContigRow]:
        """The rows of contigs.tsv."""
        return tuple(contig_rows(self._stages.ordering))

    def records(self) -> list["SeqRecord"]:
        """The sequences of scaffolds.fasta."""
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        scaffolds = self._stages.ordering.scaffolds
        return [
            SeqRecord(
                Seq(record.bases),
                id=record.name,
                name=record.name,
                description=record.description,
                annotations={
                    "molecule_type": "DNA",
                    "topology": "circular" if scaffold.circular else "linear",
                },
            )
            for record, scaffold in zip(self._sequences(scaffolds), scaffolds, strict=True)
        ]

    def to_networkx(self) -> "MultiGraph":
        """The adjacency graph, as networkx reads it from graph.graphml."""
        from treecat_lib.io.graphml import format_graphml, parse_graphml

        return parse_graphml(format_graphml(self._stages.graph))

    def write(self, outdir: str | PathLike[str], report: bool = True) -> None:
        """Write the files of `treecat run`: all of them, or none."""
        targets = result_targets(outdir)
        check_writable(targets.values(), self._stages.inputs)
        files = self._files(report)
        optional = {name: as_bytes(files[name]) for name in OPTIONAL_FILES if name in files}
        files |= optional
        listing = Path(outdir) / WRITTEN_LIST
        written = {target: files[name] for name, target in targets.items() if name in files}
        unused = [target for target in targets.values() if target not in written]
        outdated = list(listed_files(listing, unused))
        if kept := [path.name for path in unused if path.exists() and path not in outdated]:
            log.warning("Left as found in %s, though not of this run: %s.", outdir, ", ".join(kept))
        if optional:
            write_files({listing: list_files(optional)} | written, outdated)
        else:
            write_files(written, [*outdated, listing])

    def __repr__(self) -> str:
        return f"<treecat result for {self._stages.draft.label}: {self.summary.headline}>"

    def _repr_html_(self) -> str:
        from treecat_lib.report.html import format_notebook_summary

        return format_notebook_summary(self._stages.draft.label, self.summary)

    def _sequences(self, scaffolds: Sequence[Scaffold]) -> list[Record]:
        draft, ordering = self._stages.draft, self._stages.ordering
        components = (
            Genome(draft.label, draft.records + ordering.fills) if ordering.fills else draft
        )
        return list(build_sequences(scaffolds, components))

    def _files(self, report: bool) -> dict[str, Content]:
        stages = self._stages
        evidence, graph, ordering = stages.evidence, stages.graph, stages.ordering
        files: dict[str, Content] = {
            "scaffolds.agp": format_agp(ordering.scaffolds),
            "scaffolds.fasta": format_fasta(self._sequences(ordering.scaffolds)),
            "joins.tsv": format_joins(ordering),
            "contigs.tsv": format_contigs(ordering),
            "layout.dot": format_layout(graph, backbone_joins(graph, ordering.scaffolds)),
            "tree.nwk": format_newick(evidence.tree if evidence.references else stages.tree),
            "summary.json": format_summary(self.summary),
        }
        if stages.fill_gaps:
            files["fills.fasta"] = format_fasta(ordering.fills)
        if evidence.reference_layout:
            files["reference.agp"] = format_reference_layout(evidence.reference_layout)
        if graph.method == "oslay":
            from treecat_lib.methods.oslay import format_positions

            files["positions.tsv"] = format_positions(
                stages.draft, stages.matches, evidence, stages.settings
            )
        if find_method(graph.method).lists_candidates:
            files["candidates.tsv"] = format_candidates(graph, ordering)
        if stages.settings.pseudomolecules:
            files |= self._pseudomolecule_files()
        if report:
            from treecat_lib.steps.report import report_files

            files |= report_files(
                stages.draft, stages.matches, evidence.tree, graph, ordering, self.summary
            )
        return files

    def _pseudomolecule_files(self) -> dict[str, Content]:
        from treecat_lib.finishing.pseudomolecules import Guess, build_pseudomolecules

        stages = self._stages
        replicons, others, guesses = build_pseudomolecules(
            stages.draft, stages.graph, stages.ordering, stages.matches, stages.settings
        )
        return {
            "pseudomolecules.agp": format_agp(replicons + others),
            "pseudomolecules.fasta": format_fasta(self._sequences(replicons + others)),
            "guessed_joins.tsv": format_table(Guess._fields, guesses),
        }


def result_targets(outdir: str | PathLike[str]) -> dict[str, Path]:
    return {name: Path(outdir) / name for name in RESULT_FILES}

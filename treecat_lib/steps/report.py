"""The `report` step: a report from the files of the other steps, or of a run."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from treecat_lib.errors import InputError, TreecatError
from treecat_lib.finishing.misassemblies import (
    SuspectRegions,
    find_suspect_regions,
    format_suspects,
)
from treecat_lib.finishing.sequences import check_pieces
from treecat_lib.io.agp import read_agp
from treecat_lib.io.alignments import format_paf
from treecat_lib.io.graphml import format_graphml, read_graphml
from treecat_lib.io.labels import tidy_label
from treecat_lib.io.output import Content, check_writable, write_files
from treecat_lib.io.results import read_summary
from treecat_lib.model.genome import Genome
from treecat_lib.model.graph import AdjacencyGraph
from treecat_lib.model.matches import Matches
from treecat_lib.model.scaffolds import Ordering, Scaffold, Summary, is_fill
from treecat_lib.model.settings import Settings
from treecat_lib.model.tree import DRAFT_LEAF, Tree
from treecat_lib.phylogeny import attach_draft, star
from treecat_lib.report.content import Report
from treecat_lib.report.figures import draw_figures
from treecat_lib.report.html import format_report
from treecat_lib.report.pdf import PICTURE_NAME, format_document, picture_files
from treecat_lib.report.rendering import is_own_png
from treecat_lib.scaffolding.from_agp import load_ordering
from treecat_lib.scaffolding.summary import summarise
from treecat_lib.steps.inputs import read_draft, read_matches, read_tree
from treecat_lib.wording import count

log = logging.getLogger(__name__)


class Sources(NamedTuple):
    """Each field is a flag. What is not given is taken from the folder `run`."""

    contigs: Path
    run: Path | None
    matches: Sequence[Path] | None
    references: Sequence[Path] | None
    labels: Sequence[str] | None
    graph: Path | None
    agp: Path | None
    tree: Path | None
    summary: Path | None


class Targets(NamedTuple):
    html: Path | None
    pdf: Path | None
    suspects: Path | None
    png_dir: Path | None


def write_report(sources: Sources, targets: Targets, title: str | None) -> None:
    if not any(targets):
        raise TreecatError("no output was asked for; give --html, --pdf, --png-dir or --suspects.")
    sources = _completed(sources)
    inputs = [sources.contigs, sources.graph, sources.agp, sources.tree, sources.summary]
    inputs += [*(sources.matches or ()), *(sources.references or ())]
    named = list(filter(None, (targets.html, targets.pdf, targets.suspects)))
    check_writable([*named, targets.png_dir / "summary.png"] if targets.png_dir else named, inputs)

    report = _read_report(sources, title)
    figures = draw_figures(report)
    files: dict[Path, Content] = {}
    earlier = set()
    if folder := targets.png_dir:
        files = {folder / name: png for name, png in picture_files(report, figures).items()}
        check_writable([*files, *named], inputs)
        earlier = {
            path
            for path in folder.glob("*.png")
            if PICTURE_NAME.fullmatch(path.name) and is_own_png(path)
        }
    if targets.suspects:
        files[targets.suspects] = format_suspects(report.suspects)
    if targets.pdf:
        files[targets.pdf] = format_document(report, figures)
    if targets.html:
        files[targets.html] = format_report(report, figures)
    write_files(files, outdated=sorted(earlier - files.keys()))


def _completed(given: Sources) -> Sources:
    if (run := given.run) is None:
        return given

    def in_run(name: str) -> Path:
        if not (run / name).exists():
            remedy = "give the --outdir of a run that was made without --no-report"
            raise InputError(run, f"there is no {name} here", remedy)
        return run / name

    return given._replace(
        matches=given.matches or [in_run("matches.paf")],
        graph=given.graph or in_run("graph.graphml"),
        agp=given.agp or in_run("scaffolds.agp"),
        tree=given.tree or in_run("tree.nwk"),
        summary=given.summary or in_run("summary.json"),
    )


def _read_report(sources: Sources, title: str | None) -> Report:
    if not (sources.matches and sources.graph and sources.agp):
        raise TreecatError("an input is missing; give --run, or --matches, --graph and --agp.")
    draft = read_draft(sources.contigs)
    graph = read_graphml(sources.graph)
    if not draft.has_lengths({c.name: c.length for c in graph.contigs}):
        raise InputError(
            sources.graph,
            f"this graph is not of the contigs in {draft.source}",
            "give the contigs that were scaffolded",
        )
    scaffolds = _read_scaffolds(sources.agp, draft)
    matches = read_matches(sources.matches, draft, sources.references, sources.labels)
    matched = {found.reference for found in matches if len(found.unique)}
    for reference in graph.references:
        if reference.label not in matched:
            raise InputError(
                sources.graph,
                f'there are no matches to its reference "{reference.label}"',
                "give the --matches, --references and --labels that were scored",
            )
    stated = read_summary(sources.summary) if sources.summary else None
    settings = Settings(min_probability=stated.min_probability) if stated else Settings()
    ordering = load_ordering(graph, scaffolds, settings, stated.proven_optimal if stated else None)
    return Report(
        tidy_label(title) if title else draft.label,
        draft,
        matches,
        _read_phylogeny(sources.tree, draft, matches, graph),
        graph,
        ordering,
        summarise(graph, ordering, settings.min_probability),
        check_contigs(draft, matches, graph),
    )


def _read_scaffolds(path: Path, draft: Genome) -> list[Scaffold]:
    """The report needs no bases of filled gaps, so it takes them on trust."""
    scaffolds = read_agp(path)
    pieces = [p for s in scaffolds for p in s.pieces if p.contig in draft or not is_fill(p.contig)]
    check_pieces([Scaffold("", tuple(pieces))], draft, str(path))
    return scaffolds


def _read_phylogeny(
    path: Path | None, draft: Genome, matches: Sequence[Matches], graph: AdjacencyGraph
) -> Tree:
    """The tree as `score` used it, which the graph's distances give away."""
    distances = {reference.label: reference.tree_distance for reference in graph.references}
    if path is None or not distances:
        return star(distances)
    tree = read_tree(path, draft, [found.reference for found in matches])
    if DRAFT_LEAF in tree.leaves:
        return tree

    def misfit(guess: Tree) -> float:
        reached = guess.distances_from(DRAFT_LEAF)
        return sum(abs(reached[label] - distance) for label, distance in distances.items())

    return min((attach_draft(tree, label) for label in distances), key=misfit)


def report_files(
    draft: Genome,
    matches: Sequence[Matches],
    tree: Tree,
    graph: AdjacencyGraph,
    ordering: Ordering,
    summary: Summary,
) -> dict[str, Content]:
    suspects = check_contigs(draft, matches, graph)
    report = Report(draft.label, draft, matches, tree, graph, ordering, summary, suspects)
    return {
        "matches.paf": format_paf(draft, matches),
        "graph.graphml": format_graphml(graph),
        "suspects.bed": format_suspects(suspects),
        "report.html": format_report(report, draw_figures(report)),
    }


def check_contigs(
    draft: Genome, matches: Sequence[Matches], graph: AdjacencyGraph
) -> SuspectRegions:
    suspects = find_suspect_regions(
        draft, matches, graph.references, graph.spanned, graph.contradicted
    )
    if not graph.references:
        return suspects
    log.info(
        "Checking the contigs against the references: %s, and %s that none of them has.",
        count(len(suspects.chimeras), "possible chimera"),
        count(len(suspects.unmatched), "long region"),
    )
    return suspects

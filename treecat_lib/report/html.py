"""report.html: one file that loads nothing. Only its two long tables need the script."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from treecat_lib.model.ends import End
from treecat_lib.model.scaffolds import Summary
from treecat_lib.report.content import (
    CAPTIONS,
    Report,
    chimera_table,
    circles,
    contradicted_table,
    findings,
    gap_words,
    headline,
    key_figures,
    measure,
    provenance,
    scaffold_table,
    strength,
    unmatched_table,
)
from treecat_lib.report.drawing import FIGURE_WIDTH
from treecat_lib.report.figures import Figures
from treecat_lib.report.rendering import format_svg

if TYPE_CHECKING:
    from jinja2 import Environment


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {"svg": format_svg, "thousands": "{:,}".format}
    environment.globals["FIGURE_WIDTH"] = FIGURE_WIDTH
    return environment


def render(template: str, **values: Any) -> str:
    """Fill a file of `templates/`. All text is escaped."""
    return _templates().get_template(template).render(values)


def format_report(report: Report, figures: Figures) -> str:
    scaffolds = scaffold_table(report)
    suspects = []
    if report.has_reads or report.suspects.contradicted:
        suspects.append(("Where reads disagree", "contradicted", contradicted_table(report)))
    if report.graph.references:
        suspects.append(("Possible chimeras", "chimeras", chimera_table(report)))
        suspects.append(("Regions that no reference has", "unmatched", unmatched_table(report)))
    sections = (
        ("scaffolds", "Scaffolds", scaffolds.rows),
        ("plots", "Dot plots", figures.dot_plots),
        ("layout", "Layout graph", figures.layout),
        ("references", "References", figures.tree),
        ("joins", "Joins", report.joins),
        ("contigs", "Contigs", True),
        ("suspects", "Suspect places", suspects),
    )
    return render(
        "report.html",
        title=report.title,
        sections={name: title for name, title, content in sections if content},
        headline=headline(report),
        provenance=provenance(report),
        circles=circles(report),
        key_figures=key_figures(report),
        findings=findings(report),
        captions=CAPTIONS,
        figures=figures,
        scaffolds=scaffolds,
        suspects=suspects,
        data=page_data(report, figures),
    )


def format_notebook_summary(title: str, summary: Summary) -> str:
    return render("notebook.html", title=title, summary=summary)


def page_data(report: Report, figures: Figures) -> dict[str, Any]:
    """report.js names the fields of each row."""
    references = sorted(report.graph.references, key=lambda r: (-r.weight, r.label))
    rank = {reference.label: number for number, reference in enumerate(references)}
    placements = {placement.contig: placement for placement in report.ordering.placements}
    reasons = {
        reason: n for n, reason in enumerate(dict.fromkeys(f.reason for f in placements.values()))
    }

    def end(of: End) -> tuple[int, str]:
        return report.draft.numbers[of.contig], of.side

    def ranks(labels: tuple[str, ...]) -> list[int]:
        return sorted(rank[label] for label in labels if label in rank)

    joins = []
    for role, scaffold, source, target, own, rival, doubtful in report.joins:
        joins.append(
            [
                *(role, scaffold, end(source), end(target), doubtful, strength(own)),
                own.weight if own.probability is None else own.probability,
                *(gap_words(own.gap), own.gap.size, own.gap.basis),
                *(ranks(own.supporters), ranks(own.opponents), own.notes),
                rival and [*map(end, rival.join), strength(rival), ranks(rival.supporters)],
                *(own.reads_for, own.reads_against),
            ]
        )
    return {
        "measure": measure(report),
        "references": [(reference.label, reference.weight) for reference in references],
        "reasons": list(reasons),
        "contigs": [
            [
                *(f.contig, "" if report.short[f.contig] == f.contig else report.short[f.contig]),
                *(f.length, int(f.placed), reasons[f.reason], f.scaffold, f.start, f.strand),
                *(int(f.repeat), f.replicon or "", f.artefact or ""),
            ]
            for f in map(placements.__getitem__, report.draft.names)
        ],
        "joins": joins,
        "axes": [
            {"length": int(axis.lengths.sum()), "pieces": axis.pieces[:, (0, 4)].ravel().tolist()}
            for axis in figures.axes
        ],
    }

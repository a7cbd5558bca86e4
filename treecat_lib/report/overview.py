"""What a batch writes of all its drafts: batch.tsv, a page for people, and a table for MultiQC."""

import re
from collections.abc import Collection, Iterator, Sequence
from statistics import median
from typing import NamedTuple
from urllib.parse import quote

from treecat_lib.io.tables import format_table
from treecat_lib.model.evidence import Notice
from treecat_lib.model.scaffolds import Summary
from treecat_lib.references import UNRELATED
from treecat_lib.version import VERSION
from treecat_lib.wording import count, format_length

# Beyond these, a draft deserves a look.
LEAST_PLACED_SHARE = 0.8
MOST_DOUBTFUL_SHARE = 0.5
FEWEST_DOUBTFUL_JOINS = 5
# These compare it with the batch's median, if there are enough drafts to have one.
FEWEST_TO_COMPARE = 3
MOST_SIZE_DIFFERENCE = 0.15
MOST_CONTIG_RATIO = 3
LEAST_COVERAGE_RATIO = 0.75
MOST_NOTICES = 2


class Figures(NamedTuple):
    """Those of a draft's summary that fit into one row."""

    contigs: int
    bases: int
    scaffolds: int
    circular_scaffolds: int
    placed_contigs: int
    placed_bases: int
    joins: int
    doubtful_joins: int
    gap_bases: int
    overlap_bases: int
    contig_n50: int
    scaffold_n50: int
    nearest_reference: str | None
    reference_coverage: float | None
    reference_identity: float | None

    @property
    def placed_share(self) -> float:
        return self.placed_bases / self.bases


class Outcome(NamedTuple):
    """Of one draft. If it has no figures, it failed, and `message` says why."""

    draft: str
    message: str
    figures: Figures | None = None
    # What deserves a look.
    remarks: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()

    @property
    def status(self) -> str:
        return "ok" if self.figures else "failed"


COLUMNS = ("draft", "status", "message", *Figures._fields, "deserves_a_look")


def outcome_of(draft: str, summary: Summary) -> Outcome:
    nearest = min(summary.references, key=lambda r: (r.tree_distance, -r.coverage), default=None)
    figures = Figures(
        summary.contigs,
        summary.bases,
        sum(scaffold.contigs > 1 for scaffold in summary.scaffolds),
        sum(scaffold.circular for scaffold in summary.scaffolds),
        summary.placed_contigs,
        summary.placed_bases,
        summary.joins,
        summary.doubtful_joins,
        summary.gap_bases,
        summary.overlap_bases,
        summary.contig_n50,
        summary.scaffold_n50,
        *((nearest.label, nearest.coverage, nearest.identity) if nearest else (None, None, None)),
    )
    remarks = []
    if not summary.references and any(UNRELATED[0] in n.lead for n in summary.notices):
        remarks.append("No reference matches it")
    closed = sum(s.length for s in summary.scaffolds if s.contigs == 1) / summary.bases
    if figures.placed_share + closed < LEAST_PLACED_SHARE:
        remarks.append(
            f"Nothing could be joined: {summary.obstacle}"
            if summary.obstacle
            else f"Only {figures.placed_share:.0%} of the bases are placed"
        )
    if summary.doubtful_joins >= max(MOST_DOUBTFUL_SHARE * summary.joins, FEWEST_DOUBTFUL_JOINS):
        remarks.append(f"{summary.doubtful_joins:,} of {summary.joins:,} joins are doubtful")
    return Outcome(draft, summary.headline, figures, tuple(remarks), summary.notices)


def shared_notices(outcomes: Sequence[Outcome], of_references: Sequence[Notice]) -> list[Notice]:
    """Those that hold for every draft, and so single out none."""
    first, *others = [outcome.notices for outcome in outcomes if outcome.figures] or [()]
    common = [notice for notice in first if others and all(notice in own for own in others)]
    return list(dict.fromkeys([*of_references, *common]))


def compared(outcomes: Sequence[Outcome], shared: Collection[Notice]) -> list[Outcome]:
    """With remarks on what sets each apart from the rest, as contamination does."""
    done = [outcome.figures for outcome in outcomes if outcome.figures]
    if not done:
        return list(outcomes)
    bases, contigs = median(f.bases for f in done), median(f.contigs for f in done)
    coverage = median(f.reference_coverage or 0 for f in done)

    def remarks(outcome: Outcome) -> Iterator[str]:
        yield from outcome.remarks
        leads = [notice.lead.rstrip(".") for notice in outcome.notices if notice not in shared]
        yield from leads[:MOST_NOTICES]
        if more := leads[MOST_NOTICES:]:
            yield f"Its log has {count(len(more), 'more warning')}"
        if not (own := outcome.figures) or len(done) < FEWEST_TO_COMPARE:
            return
        if abs(own.bases - bases) > MOST_SIZE_DIFFERENCE * bases:
            yield f"It has {format_length(own.bases)}, against a median of {format_length(bases)}"
        if own.contigs > MOST_CONTIG_RATIO * contigs:
            yield f"It has {count(own.contigs, 'contig')}, against a median of {contigs:,.0f}"
        if 0 < (matched := own.reference_coverage or 0) < LEAST_COVERAGE_RATIO * coverage:
            yield f"Its nearest reference matches {matched:.0%}, against a median of {coverage:.0%}"

    return [outcome._replace(remarks=tuple(remarks(outcome))) for outcome in outcomes]


def format_batch_table(outcomes: Sequence[Outcome]) -> str:
    empty = [None] * len(Figures._fields)
    return format_table(
        COLUMNS,
        [
            (o.draft, o.status, o.message, *(o.figures or empty), ". ".join(o.remarks))
            for o in outcomes
        ],
    )


def format_overview(outcomes: Sequence[Outcome], notices: Sequence[Notice], link_to: str) -> str:
    """`link_to` is the file in each draft's folder that its name leads to, if any."""
    from treecat_lib.report.html import render

    done = [outcome.figures for outcome in outcomes if outcome.figures]
    flagged = sum(bool(outcome.remarks) for outcome in outcomes)
    tiles = [(f"{flagged:,}", "deserve a look"), (f"{len(outcomes) - len(done):,}", "failed")]
    if done:
        tiles += [
            (f"{median(f.placed_share for f in done):.0%}", "of the bases placed (median)"),
            (format_length(median(f.contig_n50 for f in done)), "N50 of the contigs (median)"),
            (format_length(median(f.scaffold_n50 for f in done)), "N50 of the scaffolds (median)"),
        ]
    return render(
        "overview.html",
        headline=f"{len(done):,} of {count(len(outcomes), 'draft')} scaffolded",
        version=VERSION,
        tiles=tiles,
        notices=notices,
        outcomes=sorted(outcomes, key=lambda o: (bool(o.figures), -len(o.remarks), o.draft)),
        link=lambda outcome: link_to and outcome.figures and f"{quote(outcome.draft)}/{link_to}",
        length=format_length,
    )


_MULTIQC_HEADER = """\
# id: treecat
# section_name: treecat
# description: orders and orients the contigs of draft genomes, from related genomes.
# plot_type: table
# pconfig: {id: treecat_table, title: "treecat: scaffolds", col1_header: Draft}
# headers:
#   Status:
#     cond_formatting_rules: {pass: [s_eq: ok], warn: [s_eq: look], fail: [s_eq: failed]}
#   Contigs: {format: "{:,.0f}", scale: Oranges, min: 0}
#   Size: {format: "{:,.2f}", suffix: " Mb", scale: Greys, min: 0}
#   Scaffolds: {format: "{:,.0f}", scale: Oranges, min: 0, description: Of more than one contig}
#   Placed: {suffix: "%", scale: RdYlGn, min: 0, max: 100, description: Bases in scaffolds}
#   Joins: {format: "{:,.0f}", scale: Blues, min: 0}
#   Doubtful joins: {format: "{:,.0f}", scale: Reds, min: 0}
#   Contig N50: {format: "{:,.0f}", suffix: " kb", scale: Greens, min: 0, shared_key: n50}
#   Scaffold N50: {format: "{:,.0f}", suffix: " kb", scale: Greens, min: 0, shared_key: n50}
#   Matched: {suffix: "%", scale: RdYlGn, min: 0, max: 100, description: By the nearest reference}
Draft\tStatus\tContigs\tSize\tScaffolds\tPlaced\tJoins\tDoubtful joins\tContig N50\tScaffold N50\t\
Matched
"""


def format_multiqc(outcomes: Sequence[Outcome]) -> str:
    """MultiQC's custom content. It takes "#" for a comment, and lets HTML through."""
    lines = []
    for outcome in outcomes:
        name = re.sub(r"""[#<>&"']|^[=+@-]""", "_", outcome.draft)
        cells: list[object] = [name, "look" if outcome.remarks else outcome.status]
        if f := outcome.figures:
            cells += [f.contigs, f.bases / 1e6, f.scaffolds, round(100 * f.placed_share, 2)]
            cells += [f.joins, f.doubtful_joins, f.contig_n50 / 1e3, f.scaffold_n50 / 1e3]
            cells.append(round(100 * (f.reference_coverage or 0), 2))
        cells += [""] * (_MULTIQC_HEADER.count("\t") + 1 - len(cells))
        lines.append("\t".join(map(str, cells)) + "\n")
    return _MULTIQC_HEADER + "".join(lines)

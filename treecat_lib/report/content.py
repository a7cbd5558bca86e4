"""What a report tells, worked out once for the HTML and the PDF: its answer and its tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from treecat_lib.finishing.misassemblies import SHORTEST_UNMATCHED, SuspectRegions
from treecat_lib.model.ends import LONGEST_SKIP, End, Join, Oriented
from treecat_lib.model.genome import Genome
from treecat_lib.model.graph import SURE_PROBABILITY, AdjacencyGraph, Candidate, Gap
from treecat_lib.model.matches import Matches
from treecat_lib.model.scaffolds import Ordering, Scaffold, Summary, is_cut_at_the_origin
from treecat_lib.model.tree import Tree
from treecat_lib.report.layout import Layout, Made, lay_out
from treecat_lib.scaffolding.scaffolds import backbone_joins
from treecat_lib.scaffolding.summary import ALREADY_WHOLE
from treecat_lib.version import VERSION
from treecat_lib.wording import count, format_length, format_probability, short_names, some_of

# An unplaced contig of this length is worth a mention.
NOTABLE_CONTIG = 5_000
MOST_CIRCLES_NAMED = 5

CAPTIONS = {
    "plots": "Each line is a match between the draft and a reference; repeats are left out. "
    "Well-ordered scaffolds give long diagonals. A jump inside a scaffold is a rearrangement, a "
    "wrong join, or the place where a circle begins. The contigs of a draft reference are sorted "
    "to follow the scaffolds, so only a diagonal between two upright lines is evidence. The "
    "black bars under a plot mark what no contig matches.",
    "layout": "Solid lines are the joins that were made, and dashed ones the best alternatives. "
    "A chain winds down the page, and a line back to its start closes a circle.",
    "references": "The tree is drawn from the draft outwards. Near relatives weigh more, and "
    "similar ones share their weight. The last columns count the joins in the scaffolds that each "
    "reference supports, opposes, and alone supports.",
    "joins": "L and R are the first and last base of a contig as it was given. A probability is "
    f"the chance that the two ends face each other, with at most {format_length(LONGEST_SKIP)} of "
    "other contigs between. Where a method gives only weights, a join is doubtful if a competing "
    "join has half its weight or more.",
    "chimeras": "The references have the two sides of these places apart, and none has them "
    "together. A real rearrangement looks the same, so nothing was cut: check the reads, or run a "
    "PCR across the place.",
    "contradicted": "Reads leave the contig at these places and go on elsewhere, and none spans "
    "them. The assembler has probably made a mistake there. Nothing was cut.",
    "unmatched": f"No reference has these regions of {format_length(SHORTEST_UNMATCHED)} or more. "
    "They may be prophages, plasmids or other transferred DNA, or contamination. With distant "
    "references, many have only diverged too far to match.",
}


class ReportedJoin(NamedTuple):
    """A join in a scaffold, one that closes a circle, or an alternative in the layout graph."""

    role: Literal["made", "closing", "alternative"]
    scaffold: str
    source: End
    target: End
    candidate: Candidate
    alternative: Candidate | None
    doubtful: bool


@dataclass(frozen=True)
class Report:
    title: str
    draft: Genome
    matches: Sequence[Matches]
    tree: Tree
    graph: AdjacencyGraph
    ordering: Ordering
    summary: Summary
    suspects: SuspectRegions

    @cached_property
    def short(self) -> dict[str, str]:
        return short_names(self.draft.names)

    @cached_property
    def has_reads(self) -> bool:
        return any(candidate.reads_for is not None for candidate in self.graph.candidates)

    @cached_property
    def joined(self) -> list[Scaffold]:
        """The scaffolds of several contigs."""
        return [s for s in self.ordering.scaffolds if len(s.pieces) > 1 + is_cut_at_the_origin(s)]

    @cached_property
    def backbone(self) -> Made:
        return backbone_joins(self.graph, self.ordering.scaffolds)

    @cached_property
    def layout(self) -> Layout:
        return lay_out(self.graph, self.backbone)

    @cached_property
    def joins(self) -> list[ReportedJoin]:
        graph = self.graph
        joins = [ReportedJoin("made", *made) for made in self.ordering.joins]
        for scaffold in self.ordering.scaffolds:
            if closing := self.ordering.closing_joins.get(scaffold.name):
                pieces = self.contigs_of(scaffold)
                ends = pieces[-1].exit, pieces[0].entry
                rival, doubtful = graph.best_alternative(closing.join), graph.is_doubtful(closing)
                joins.append(
                    ReportedJoin("closing", scaffold.name, *ends, closing, rival, doubtful)
                )
        taken = {*self.backbone, *(reported.candidate.join for reported in joins)}
        others = (edge.link.candidate for edge in self.layout.edges)
        return joins + [
            ReportedJoin("alternative", "", *c.join, c, graph.best_alternative(c.join), False)
            for c in others
            if c.join not in taken
        ]

    @cached_property
    def doubtful(self) -> list[ReportedJoin]:
        """The doubtful joins inside scaffolds, the least sure first."""
        found = (join for join in self.joins if join.role == "made" and join.doubtful)
        return sorted(found, key=lambda j: (j.candidate.probability or 0, j.candidate.weight))

    @cached_property
    def links(self) -> dict[Join | str, str]:
        """For the figures: the row of the tables that a join or a contig has."""
        links: dict[Join | str, str] = {
            reported.candidate.join: f"join {number}" for number, reported in enumerate(self.joins)
        }
        leaving = {
            end: links[r.candidate.join] for r in self.joins[::-1] for end in r.candidate.join
        }
        # A gap with contigs fitted into it has several rows; its first stands for it.
        links |= {j: leaving[j.a] for j in self.backbone if j not in links and j.a in leaving}
        return links | {name: f"contig {n}" for name, n in self.draft.numbers.items()}

    def contigs_of(self, scaffold: Scaffold) -> list[Oriented]:
        contigs = [p.oriented for p in scaffold.pieces if p.contig in self.graph.contig]
        return contigs[:-1] if is_cut_at_the_origin(scaffold) else contigs

    def name_join(self, one: End, other: End) -> str:
        return " to ".join(f"{self.short[end.contig]}:{end.side}" for end in (one, other))


class Finding(NamedTuple):
    """Something that deserves a look, and the section that shows it."""

    lead: str
    detail: str
    section: str


def headline(report: Report) -> str:
    summary, scaffolds = report.summary, len(report.joined)
    if summary.obstacle == ALREADY_WHOLE:
        return ALREADY_WHOLE.capitalize()
    if not scaffolds:
        return "Nothing could be joined"
    verb = "holds" if scaffolds == 1 else "hold"
    share = _share(summary.placed_bases, summary.bases)
    return f"{count(scaffolds, 'scaffold')} {verb} {share} of the draft"


def provenance(report: Report) -> str:
    summary = report.summary
    return (
        f"{count(summary.contigs, 'contig')}, {summary.bases:,} bp · "
        f"{count(len(summary.references), 'reference')} · method {summary.method} · "
        f"treecat {VERSION}"
    )


def key_figures(report: Report) -> list[tuple[str, str]]:
    summary = report.summary
    return [
        (f"{summary.placed_contigs:,} of {summary.contigs:,}", "contigs placed"),
        (format_length(summary.scaffold_n50), f"N50, from {format_length(summary.contig_n50)}"),
        (f"{summary.joins:,}", f"joins, {len(report.doubtful):,} doubtful"),
        (format_length(summary.gap_bases), "of N added in gaps"),
    ]


def circles(report: Report) -> list[str]:
    """A sentence for each of the first circular scaffolds."""
    closing = {join.scaffold: join for join in report.joins if join.role == "closing"}
    sentences = []
    for scaffold in report.summary.scaffolds:
        if join := closing.get(scaffold.name):
            probability = join.candidate.probability
            figure = (
                "" if probability is None else f" (probability {format_probability(probability)})"
            )
            sentences.append(
                f"{scaffold.name} is circular, closed by the join from "
                f"{report.name_join(join.source, join.target)}{figure}."
            )
    return sentences[:MOST_CIRCLES_NAMED]


def findings(report: Report) -> list[Finding]:
    summary, suspects = report.summary, report.suspects
    found = [
        Finding(lead.rstrip("."), f"{detail.rstrip('.')}.", "") for lead, detail in summary.notices
    ]
    if summary.obstacle and summary.obstacle != ALREADY_WHOLE:
        found.append(Finding("No joins", f"{summary.obstacle}.", "contigs"))
    elif not summary.references and not (report.has_reads or summary.obstacle):
        detail = "no join has the support of one; try genomes of the same genus or species."
        found.append(Finding("No reference matches the draft", detail, ""))
    if summary.proven_optimal is False:
        found.append(Finding("Not proven optimal", "the time limit ended the search.", "layout"))
    if doubtful := report.doubtful:
        weakest = doubtful[0]
        name, probability = (
            report.name_join(weakest.source, weakest.target),
            weakest.candidate.probability,
        )
        detail = (
            f"a close alternative or no support; the weakest is {name}."
            if probability is None
            else f"probability below {SURE_PROBABILITY}; "
            f"the least sure is {name} ({format_probability(probability)})."
        )
        found.append(Finding(count(len(doubtful), "doubtful join"), detail, "joins"))
    if suspects.chimeras:
        names = list(dict.fromkeys(report.short[chimera.contig] for chimera in suspects.chimeras))
        lead = count(len(names), "possibly chimeric contig")
        found.append(Finding(lead, f"{some_of(names, 3)}.", "suspects"))
    if suspects.contradicted:
        names = list(dict.fromkeys(report.short[place.contig] for place in suspects.contradicted))
        lead = f"{count(len(names), 'contig')} that the reads contradict"
        found.append(Finding(lead, f"{some_of(names, 3)}.", "suspects"))
    circular = {scaffold.name for scaffold in summary.scaffolds if scaffold.circular}
    unplaced = (f for f in report.ordering.placements if not (f.placed or f.artefact))
    alone = [placement for placement in unplaced if placement.scaffold not in circular]
    if report.joined and (
        long := [placement for placement in alone if placement.length >= NOTABLE_CONTIG]
    ):
        longest = max(long, key=lambda placement: placement.length)
        lead = f"{count(len(long), 'unplaced contig')} of {format_length(NOTABLE_CONTIG)} or more"
        detail = f"the longest is {report.short[longest.contig]} ({format_length(longest.length)})."
        found.append(Finding(lead, detail, "contigs"))
    if regions := suspects.unmatched:
        lead = f"{count(len(regions), 'long region')} that no reference has"
        size = format_length(sum(region.end - region.start for region in regions))
        found.append(Finding(lead, f"{size} in all; possibly horizontal transfer.", "suspects"))
    used = {reference.label for reference in summary.references}
    said = " ".join(text for notice in summary.notices for text in notice)
    matched = {m.reference for m in report.matches if len(m.blocks) and m.reference not in said}
    if unused := sorted(matched - used):
        lead = f"{count(len(unused), 'reference')} left out"
        found.append(Finding(lead, f"no join rests on {some_of(unused, 3)}.", ""))
    return found


def _share(part: int, whole: int) -> str:
    """Rounded down, so that 100% means all."""
    return f"{1000 * part // whole / 10:g}%"


class Column(NamedTuple):
    title: str
    # Its width in the PDF; a table's columns add up to the width of a figure.
    width: int
    numeric: bool = False


class Table(NamedTuple):
    columns: list[Column]
    rows: list[list[str]]


def scaffold_table(report: Report) -> Table:
    closing = {join.scaffold: join for join in report.joins if join.role == "closing"}
    rows = []
    for scaffold in report.summary.scaffolds:
        shape = "circular" if scaffold.circular else "not closed"
        if join := closing.get(scaffold.name):
            shape += f", closed by {report.name_join(join.source, join.target)}"
        like = (
            f"{scaffold.reference_sequence} of {scaffold.reference}" if scaffold.reference else ""
        )
        rows.append([scaffold.name, f"{scaffold.length:,}", f"{scaffold.contigs:,}", shape, like])
    columns = [
        Column("Scaffold", 100),
        Column("Length (bp)", 100, True),
        Column("Contigs", 70, True),
    ]
    shape_width = 340 if closing else 110
    return Table(
        [*columns, Column("Shape", shape_width), Column("Most like", 730 - shape_width)], rows
    )


def chimera_table(report: Report) -> Table:
    rows = [
        [
            report.short[found.contig],
            _span(found.start, found.end),
            f"{len(found.references)} of {len(report.graph.references)}",
            found.references[0],
            *(f"{locus.sequence}:{locus.position + 1:,}" for locus in (found.left, found.right)),
        ]
        for found in report.suspects.chimeras
    ]
    columns = [Column("Contig", 130), Column("Place", 140, True), Column("Apart in", 80, True)]
    columns += [Column("Such as", 230), Column("Left side at", 210), Column("Right side at", 210)]
    return Table(columns, rows)


def contradicted_table(report: Report) -> Table:
    rows = [
        [report.short[found.contig], _span(found.start, found.end), f"{found.reads:,}"]
        for found in report.suspects.contradicted
    ]
    titles = "Place", "Reads that go on elsewhere"
    return Table([Column("Contig", 400), *(Column(title, 300, True) for title in titles)], rows)


def unmatched_table(report: Report) -> Table:
    rows = [
        [
            report.short[found.contig],
            _span(found.start, found.end),
            f"{found.end - found.start:,}",
            f"{(found.end - found.start) / report.graph.contig[found.contig].length:.0%}",
            f"{found.gc:.1%}",
        ]
        for found in report.suspects.unmatched
    ]
    titles = "Place", "Length (bp)", "Share of the contig", f"GC (draft: {report.suspects.gc:.1%})"
    return Table([Column("Contig", 240), *(Column(title, 190, True) for title in titles)], rows)


def doubtful_table(report: Report) -> Table:
    rows = [
        [
            report.name_join(join.source, join.target),
            strength(join.candidate),
            gap_words(join.candidate.gap),
            str(len(join.candidate.supporters)),
            str(len(join.candidate.opponents)),
            f"{report.name_join(*rival.join)} ({strength(rival)})"
            if (rival := join.alternative)
            else "",
        ]
        for join in report.doubtful
    ]
    columns = [Column("Join", 310), Column(measure(report), 95, True), Column("Gap", 130, True)]
    columns += [Column("For", 45, True), Column("Against", 75, True)]
    return Table([*columns, Column("Best alternative", 345)], rows)


def unplaced_table(report: Report) -> Table:
    placements = sorted(
        (f for f in report.ordering.placements if not f.placed), key=lambda f: -f.length
    )
    return Table(
        [Column("Contig", 200), Column("Length (bp)", 100, True), Column("Reason", 700)],
        [
            [report.short[placement.contig], f"{placement.length:,}", placement.reason]
            for placement in placements
        ],
    )


def measure(report: Report) -> str:
    """What the method's joins are judged by."""
    weighed = any(c.probability is None and not c.forced for c in report.graph.candidates)
    return "Weight" if weighed else "Probability"


def strength(candidate: Candidate) -> str:
    if candidate.probability is not None:
        return format_probability(candidate.probability)
    return (
        "forced" if candidate.forced else f"{candidate.weight:.3g}" if candidate.weight else "none"
    )


def gap_words(gap: Gap) -> str:
    if gap.size is None:
        return "unknown"
    if gap.size == 0:
        return "none"
    kind = {"overlap": " overlap", "filled": " filled"}.get(gap.kind, "")
    return f"{abs(gap.size):,} bp{kind}"


def _span(start: int, end: int) -> str:
    return f"{start + 1:,} to {end:,}" if end > start + 1 else f"{end:,}"

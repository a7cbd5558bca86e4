"""Choose the best order and orientation from the graph."""

from argparse import ArgumentParser, Namespace

from treecat_lib.errors import InputError
from treecat_lib.io.agp import format_agp
from treecat_lib.io.graphml import read_graphml
from treecat_lib.io.output import Content, check_writable, write_files
from treecat_lib.io.results import format_candidates, format_contigs, format_joins, format_summary
from treecat_lib.io.sequences import format_fasta
from treecat_lib.scaffolding.summary import summarise
from treecat_lib.steps.order import log_summary, order

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_file(parser, "--graph", "from `treecat graph`")
    options.add_file(parser, "--agp", "the scaffolds, as AGP")
    options.add_file(parser, "--joins", "the table of joins", required=False)
    options.add_file(parser, "--contig-table", "the table of contigs", required=False)
    options.add_file(parser, "--summary", "the result in figures, as JSON", required=False)
    options.add_file(parser, "--fills", "the bases of filled gaps, as FASTA", required=False)
    options.add_file(
        parser, "--candidates", "a table of the four best joins at each end", required=False
    )
    options.add_ordering(parser)


def main(arguments: Namespace) -> None:
    settings = options.settings_from(arguments)
    targets = [
        arguments.agp,
        arguments.joins,
        arguments.contig_table,
        arguments.fills,
        arguments.candidates,
        arguments.summary,
    ]
    check_writable(filter(None, targets), [arguments.graph])
    graph = read_graphml(arguments.graph)
    ordering = order(graph, settings)
    if ordering.fills and not arguments.fills:
        raise InputError(
            arguments.graph, "it has filled gaps, which the AGP will name", "add --fills FILE"
        )
    summary = summarise(graph, ordering, settings.min_probability)
    texts: list[Content] = [
        format_agp(ordering.scaffolds),
        format_joins(ordering),
        format_contigs(ordering),
        format_fasta(ordering.fills),
        format_candidates(graph, ordering),
        format_summary(summary),
    ]
    write_files({target: text for target, text in zip(targets, texts, strict=True) if target})
    log_summary(summary)

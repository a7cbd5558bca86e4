"""Scaffold a draft: all steps in one go."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from treecat_lib.steps.run import run

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_contigs(parser)
    options.add_references(parser, required=False)
    options.add_reads(parser)
    parser.add_argument("--outdir", type=Path, required=True, metavar="DIR", help="for the results")
    options.add_assembly_graph(parser)
    options.add_edits_and_links(parser)
    options.add_run_options(parser)


def main(arguments: Namespace) -> None:
    run(
        arguments.contigs,
        arguments.references or (),
        arguments.outdir,
        labels=arguments.labels,
        reads=arguments.reads,
        tree=arguments.tree,
        assembly_graph=arguments.assembly_graph,
        fill_gaps=arguments.fill_gaps,
        edits=arguments.edits,
        links=arguments.links,
        report=not arguments.no_report,
        settings=options.settings_from(arguments),
    )

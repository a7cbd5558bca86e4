"""Scaffold many drafts against the same references.

Each draft gets a folder with the files of `run`. Run the same command again after an interrupt,
and it does only what is missing or has changed.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from treecat_lib.errors import TreecatError
from treecat_lib.io.samples import list_isolates
from treecat_lib.steps.batch import TABLE, Batch, run_batch
from treecat_lib.steps.match import gather_references
from treecat_lib.wording import count

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_files(parser, "--drafts", "the drafts, one a file, or folders of them", False)
    options.add_file(
        parser,
        "--sheet",
        "a table with a row a draft: contigs, and as needed draft (its name), assembly_graph, "
        "reads, links and edits",
        required=False,
    )
    options.add_references(parser, required=False)
    parser.add_argument("--outdir", type=Path, required=True, metavar="DIR", help="for the results")
    options.add_files(parser, "--assembly-graphs", "graphs, each named like its draft", False)
    options.add_files(parser, "--reads", "long reads, each file named like its draft", False)
    parser.add_argument(
        "--fill-gaps", action="store_true", help="fill the gaps of drafts with a graph or reads"
    )
    parser.add_argument(
        "--name-sequences",
        action="store_true",
        help="begin the name of every sequence with its draft's name",
    )
    parser.add_argument(
        "--allow-failures",
        action="store_true",
        help="end with status 0 if at least one draft was scaffolded",
    )
    options.add_run_options(parser)


def main(arguments: Namespace) -> None:
    batch = Batch(
        settings=options.settings_from(arguments),
        isolates=list_isolates(
            arguments.drafts or (),
            arguments.sheet,
            arguments.assembly_graphs or (),
            arguments.reads or (),
        ),
        references=gather_references(arguments.references or (), arguments.labels),
        outdir=arguments.outdir,
        tree=arguments.tree,
        fill_gaps=arguments.fill_gaps,
        report=not arguments.no_report,
        name_sequences=arguments.name_sequences,
    )
    outcomes = run_batch(batch, progress_bar=not arguments.quiet, inputs=[arguments.sheet])
    failed = [outcome for outcome in outcomes if not outcome.figures]
    if len(failed) == len(outcomes):
        raise TreecatError(f"every draft failed, the first like this: {failed[0].message}")
    if failed and not arguments.allow_failures:
        raise TreecatError(
            f"{len(failed):,} of {count(len(outcomes), 'draft')} failed; "
            f"{arguments.outdir / TABLE} says why."
        )

"""Write the report as HTML, PDF or PNGs, and the suspect places as BED."""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from treecat_lib.steps.report import Sources, Targets, write_report

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    add_file = partial(options.add_file, parser, required=False)
    options.add_contigs(parser)
    parser.add_argument(
        "--run", type=Path, metavar="DIR", help="a run's --outdir, for the inputs not given below"
    )
    options.add_files(parser, "--matches", "as given to `treecat score`", required=False)
    options.add_files(parser, "--references", "as given to `treecat score`, if any", required=False)
    options.add_labels(parser, "as given to `treecat score`, if any")
    add_file("--graph", "from `treecat graph`")
    add_file("--agp", "the scaffolds, which may have been edited")
    add_file("--tree", "the tree that was given to `treecat score`, if any")
    add_file("--summary", "from `treecat order`; needed if --min-probability was changed there")
    parser.add_argument(
        "--title", metavar="TEXT", help="the draft's name (default: the contigs' file name)"
    )
    add_file("--html", "write the interactive report here")
    add_file("--pdf", "write the report as PDF")
    parser.add_argument("--png-dir", type=Path, metavar="DIR", help="write each figure as PNG")
    add_file("--suspects", "write possible chimeras and unmatched stretches as BED")


def main(arguments: Namespace) -> None:
    sources = Sources(*(getattr(arguments, name) for name in Sources._fields))
    targets = Targets(*(getattr(arguments, name) for name in Targets._fields))
    write_report(sources, targets, arguments.title)

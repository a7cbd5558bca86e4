"""Count the right and wrong joins of scaffolds or a layout graph, given the finished genome."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from treecat_lib.evaluate import SCORED_LENGTH
from treecat_lib.io.output import check_writable, write_files
from treecat_lib.steps.evaluate import measure_table

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_contigs(parser)
    options.add_file(parser, "--finished", "the finished genome of the same strain")
    options.add_file(parser, "--agp", "the scaffolds", required=False)
    options.add_file(parser, "--fills", "the gap fills that the AGP names", required=False)
    options.add_file(parser, "--graph", "a graph, whose layout graph is judged", required=False)
    options.add_file(parser, "--output", "the measures (default: standard output)", required=False)
    parser.add_argument(
        "--min-contig-length",
        type=int,
        default=SCORED_LENGTH,
        metavar="BP",
        help="shorter contigs are passed over (default: %(default)s)",
    )


def main(arguments: Namespace) -> None:
    output: Path | None = arguments.output
    judged = {name: getattr(arguments, name) for name in ("agp", "fills", "graph")}
    check_writable(
        filter(None, [output]), [arguments.contigs, arguments.finished, *judged.values()]
    )
    table = measure_table(
        arguments.contigs, arguments.finished, min_length=arguments.min_contig_length, **judged
    )
    if output:
        write_files({output: table})
    else:
        print(table, end="")

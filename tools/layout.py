"""Draw the layout graph: sure joins and their alternatives, side by side."""

from argparse import ArgumentParser, Namespace

from treecat_lib.errors import TreecatError
from treecat_lib.io.graphml import read_graphml
from treecat_lib.io.output import check_writable, write_files
from treecat_lib.model.settings import Settings
from treecat_lib.steps.layout import layout_files

from . import options

FORMATS = ("dot", "svg", "png", "pdf")


def add_arguments(parser: ArgumentParser) -> None:
    options.add_file(parser, "--graph", "from `treecat graph`, or a run's graph.graphml")
    options.add_file(parser, "--agp", "draw the joins of these scaffolds as made", required=False)
    parser.add_argument(
        "--min-probability",
        type=float,
        default=Settings.min_probability,
        metavar="P",
        help="without --agp, less likely joins are drawn as not made (default: %(default)s)",
    )
    for kind in FORMATS:
        options.add_file(parser, f"--{kind}", f"write it as {kind.upper()}", required=False)


def main(arguments: Namespace) -> None:
    targets = {kind: getattr(arguments, kind) for kind in FORMATS if getattr(arguments, kind)}
    if not targets:
        raise TreecatError("no output was asked for; give --dot, --svg, --png or --pdf.")
    check_writable(targets.values(), [arguments.graph, arguments.agp])
    settings = options.settings_from(arguments)
    write_files(layout_files(read_graphml(arguments.graph), targets, settings, arguments.agp))

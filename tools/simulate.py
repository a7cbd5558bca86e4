"""Evolve genomes along a tree, and cut one (or a real one) into a draft with a known order."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from pathlib import Path

from treecat_lib.errors import TreecatError
from treecat_lib.io.output import check_writable, write_files
from treecat_lib.simulate import Recipe
from treecat_lib.steps.simulate import cutting_files, simulation_files

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--outdir", type=Path, required=True, metavar="DIR", help="for the genomes")
    options.add_file(
        parser, "--tree", 'Newick with a leaf "draft" (default: a random tree)', required=False
    )
    options.add_file(
        parser,
        "--finished",
        "a real genome to cut instead; only --contigs, --overlap and --seed then count",
        required=False,
    )
    for field in fields(Recipe):
        parser.add_argument(
            f"--{field.name.replace('_', '-')}",
            type=type(field.default),
            default=field.default,
            metavar="N",
            help=f"{field.metadata['help']} (default: %(default)s)",
        )


def main(arguments: Namespace) -> None:
    recipe = Recipe(**{field.name: getattr(arguments, field.name) for field in fields(Recipe)})
    if arguments.finished and arguments.tree:
        raise TreecatError("a real genome is cut as it is; give --finished or --tree, not both.")
    if arguments.finished:
        made = cutting_files(recipe, arguments.finished)
    else:
        made = simulation_files(recipe, arguments.tree)
    files = {arguments.outdir / name: content for name, content in made.items()}
    check_writable(files, [arguments.tree, arguments.finished])
    write_files(files)

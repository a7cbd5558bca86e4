"""Evolve genomes along a tree, and cut one into a draft with a known order."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from pathlib import Path

from treecat_lib.io.output import check_writable, write_files
from treecat_lib.simulate import Recipe
from treecat_lib.steps.simulate import simulation_files

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--outdir", type=Path, required=True, metavar="DIR", help="for the genomes")
    options.add_file(
        parser, "--tree", 'Newick with a leaf "draft" (default: a random tree)', required=False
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
    made = simulation_files(recipe, arguments.tree)
    files = {arguments.outdir / name: content for name, content in made.items()}
    check_writable(files, [arguments.tree])
    write_files(files)

"""Infer the tree of the draft and its references."""

from argparse import ArgumentParser, Namespace

from treecat_lib.io.newick import format_newick
from treecat_lib.io.output import check_writable, write_files
from treecat_lib.model.settings import Settings
from treecat_lib.steps.inputs import read_draft
from treecat_lib.steps.match import gather_references, tree_of

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_contigs(parser)
    options.add_references(parser)
    parser.add_argument(
        "--like", metavar="LABEL", help="a reference that is always among those chosen of many"
    )
    options.add_file(parser, "--output", "the tree, as Newick")


def main(arguments: Namespace) -> None:
    threads = Settings(threads=arguments.threads).threads
    references = gather_references(arguments.references, arguments.labels)
    check_writable([arguments.output], [arguments.contigs, *references.files])
    draft = read_draft(arguments.contigs)
    tree = tree_of(draft, references, threads, arguments.like)
    write_files({arguments.output: format_newick(tree)})

"""Infer the tree of the draft and its references."""

from argparse import ArgumentParser, Namespace

from treecat_lib.io.labels import label_files
from treecat_lib.io.newick import format_newick
from treecat_lib.io.output import check_writable, write_files
from treecat_lib.steps.inputs import read_draft
from treecat_lib.steps.match import infer_tree, sketch_genomes

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_contigs(parser)
    options.add_references(parser)
    options.add_file(parser, "--output", "the tree, as Newick")


def main(arguments: Namespace) -> None:
    threads = options.settings_from(arguments).threads
    references = label_files(arguments.references, arguments.labels)
    check_writable([arguments.output], [arguments.contigs, *arguments.references])
    draft = read_draft(arguments.contigs)
    tree = infer_tree(draft, list(references), sketch_genomes(draft, references, threads))
    write_files({arguments.output: format_newick(tree)})

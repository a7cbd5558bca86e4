"""Gather what each reference says of each pair of contig ends."""

from argparse import ArgumentParser, Namespace

from treecat_lib.errors import TreecatError
from treecat_lib.io.agp import format_reference_layout
from treecat_lib.io.evidence import format_evidence
from treecat_lib.io.output import check_writable, write_files
from treecat_lib.steps.inputs import read_draft, read_matches, read_tree
from treecat_lib.steps.score import score

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_contigs(parser)
    options.add_files(
        parser,
        "--matches",
        "from `treecat match`, or one file a reference: PAF, delta, show-coords or BLAST tabular",
    )
    options.add_files(
        parser,
        "--references",
        "the reference of each file of matches, in the same order, for the lengths and "
        "circularity that other aligners leave out",
        required=False,
    )
    options.add_labels(parser, "a name for each file's reference (default: the file names)")
    options.add_file(parser, "--output", "the evidence, as JSON")
    options.add_file(
        parser, "--reference-agp", "with oslay: the layout of a draft reference", required=False
    )
    options.add_file(
        parser, "--positions", "a table of each contig's position in each reference", required=False
    )
    options.add_scoring(parser)


def main(arguments: Namespace) -> None:
    settings = options.settings_from(arguments)
    if arguments.reference_agp and settings.method != "oslay":
        raise TreecatError("only the method oslay lays out the reference; add --method oslay.")
    inputs = [arguments.contigs, *arguments.matches, *(arguments.references or ()), arguments.tree]
    outputs = [arguments.output, arguments.reference_agp, arguments.positions]
    check_writable(filter(None, outputs), inputs)
    draft = read_draft(arguments.contigs)
    matches = read_matches(arguments.matches, draft, arguments.references, arguments.labels)
    labels = [found.reference for found in matches]
    tree = read_tree(arguments.tree, draft, labels) if arguments.tree else None
    evidence = score(draft, matches, tree, settings)
    files = {arguments.output: format_evidence(evidence)}
    if arguments.reference_agp:
        files[arguments.reference_agp] = format_reference_layout(evidence.reference_layout)
    if arguments.positions:
        from treecat_lib.methods.oslay import format_positions

        files[arguments.positions] = format_positions(draft, matches, evidence, settings)
    write_files(files)

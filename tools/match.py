"""Find where the contigs match each reference."""

from argparse import ArgumentParser, Namespace

from treecat_lib.io.alignments import format_paf
from treecat_lib.io.output import check_writable, write_files
from treecat_lib.model.settings import Settings
from treecat_lib.steps.inputs import read_draft
from treecat_lib.steps.match import gather_references, match_references

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_contigs(parser)
    options.add_references(parser)
    parser.add_argument(
        "--like", metavar="LABEL", help="a reference that is always among those chosen of many"
    )
    options.add_file(parser, "--output", "the matches, as PAF")


def main(arguments: Namespace) -> None:
    threads = Settings(threads=arguments.threads).threads
    references = gather_references(arguments.references, arguments.labels)
    check_writable([arguments.output], [arguments.contigs, *references.files])
    draft = read_draft(arguments.contigs)
    matches = match_references(draft, references, threads, arguments.like).matches
    write_files({arguments.output: format_paf(draft, matches)})

"""Find the links between contig ends that long reads, mate pairs or fosmid ends show."""

from argparse import ArgumentParser, Namespace

from treecat_lib.errors import TreecatError
from treecat_lib.io.links import format_links
from treecat_lib.io.output import check_writable, write_files
from treecat_lib.steps.inputs import read_draft
from treecat_lib.steps.links import Linker

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_contigs(parser)
    options.add_files(
        parser,
        "--reads",
        "long reads, or both mates of pairs: FASTQ, FASTA or unaligned BAM, or a folder of them",
        required=False,
    )
    options.add_files(
        parser, "--alignments", "or those reads mapped to the contigs: SAM, BAM or PAF", False
    )
    options.add_file(parser, "--output", "the table for --links")


def main(arguments: Namespace) -> None:
    reads, alignments = arguments.reads, arguments.alignments
    if bool(reads) == bool(alignments):
        raise TreecatError(
            "links come from reads or their alignments; give --reads or --alignments."
        )
    check_writable([arguments.output], [arguments.contigs, *(reads or alignments)])
    linker = Linker(read_draft(arguments.contigs))
    links = linker.from_reads(reads) if reads else linker.from_alignments(alignments)
    write_files({arguments.output: format_links(links)})

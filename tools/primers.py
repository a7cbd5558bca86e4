"""Design a pair of PCR primers across each join of the scaffolds."""

from argparse import ArgumentParser, Namespace

from treecat_lib.io.output import check_writable, write_files
from treecat_lib.steps.primers import primer_table

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_contigs(parser)
    options.add_file(parser, "--agp", "the scaffolds")
    options.add_file(parser, "--output", "the primers, as a table")
    options.add_file(
        parser, "--fills", "the gap fills that the AGP names (fills.fasta)", required=False
    )
    options.add_file(
        parser,
        "--joins",
        "the run's joins.tsv: also design pairs for the alternatives of doubtful joins",
        required=False,
    )


def main(arguments: Namespace) -> None:
    inputs = arguments.contigs, arguments.agp, arguments.fills, arguments.joins
    check_writable([arguments.output], inputs)
    write_files({arguments.output: primer_table(*inputs)})

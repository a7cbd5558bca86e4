"""Write the sequences and finishing files of an AGP, which may have been edited.

Contigs that the AGP leaves out are added as unplaced sequences. Give at least one result.
"""

from argparse import ArgumentParser, Namespace

from treecat_lib.io.output import check_writable, write_files
from treecat_lib.steps.export import PRODUCTS, check_request, export
from treecat_lib.steps.inputs import read_scaffolded

from . import options

_OPTIONAL_FILES = {
    "--fills": "the gap fills that the AGP names (fills.fasta)",
    "--cut": 'a BED file, such as suspects.bed: cut the contigs amid each row named "chimera..."',
    "--annotation": "the contigs' annotation, as GFF3 or BED, to lift to the scaffolds",
    "--fasta": "write the scaffolds' sequences",
    "--output-agp": "write the AGP that results, renumbered and complete",
    "--ordered-contigs": "write the contigs one by one, ordered and oriented, as FASTA",
    "--gfa": "write the scaffolds as a graph, for Bandage",
    "--ace": "write the scaffolds as an assembly, for Consed",
    "--lifted": "write the annotation at its new positions, in the format that it came in",
    "--left-out": "write a table of the features and sequences that had to be left out",
}


def add_arguments(parser: ArgumentParser) -> None:
    options.add_contigs(parser)
    options.add_file(parser, "--agp", "the scaffolds")
    for flag, text in _OPTIONAL_FILES.items():
        options.add_file(parser, flag, text, required=False)
    parser.add_argument(
        "--ncbi",
        action="store_true",
        help="follow NCBI's submission rules; --output-agp then needs --ordered-contigs",
    )


def main(arguments: Namespace) -> None:
    targets = {name: path for name in PRODUCTS if (path := getattr(arguments, name))}
    check_request(targets, bool(arguments.annotation), arguments.ncbi)
    sources = arguments.contigs, arguments.agp, arguments.fills
    check_writable(targets.values(), [*sources, arguments.cut, arguments.annotation])
    files = export(
        read_scaffolded(*sources), targets, arguments.cut, arguments.annotation, arguments.ncbi
    )
    write_files({path: files[name] for name, path in targets.items()})

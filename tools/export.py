"""Write the sequences and finishing files of an AGP, which may have been edited.

Contigs that the AGP leaves out are added as unplaced sequences. Give at least one result.
"""

from argparse import ArgumentParser, Namespace

from treecat_lib.finishing.replicons import USUAL_INNER_GAP_EVIDENCE, Isolate
from treecat_lib.io.output import check_writable, write_files
from treecat_lib.model.scaffolds import LINKAGE_TERMS
from treecat_lib.steps.export import PRODUCTS, Request, check_request, export
from treecat_lib.steps.inputs import read_scaffolded

from . import options

_OPTIONAL_FILES = {
    "--fills": "the gap fills that the AGP names (fills.fasta)",
    "--cut": 'a BED file, such as suspects.bed: cut the contigs amid each row named "chimera..."',
    "--annotation": "the contigs' annotation, as GFF3, BED, GenBank or EMBL, to lift",
    "--source-ace": "the assembler's ACE file: --ace then reorders it, with its reads",
    "--fasta": "write the scaffolds' sequences",
    "--placed": "write only those of several contigs, and pseudomolecules",
    "--unplaced": "write only the others",
    "--output-agp": "write the AGP that results, renumbered and complete",
    "--ordered-contigs": "write the contigs one by one, ordered and oriented, as FASTA",
    "--gfa": "write the scaffolds as a graph, for Bandage",
    "--ace": "write the scaffolds as an assembly, for Consed",
    "--lifted": "write the annotation at its new positions, in the format that it came in",
    "--genbank": "write the scaffolds with their gaps and the annotation, as GenBank",
    "--embl": "write the same as EMBL",
    "--feature-table": "write the gaps and the annotation as NCBI's feature table (.tbl)",
    "--chromosome-list": "write ENA's list of the chromosomes and plasmids",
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
    for word in ("organism", "strain"):
        text = f"the {word} to name in entries and NCBI's headers (default: the annotation's)"
        parser.add_argument(f"--{word}", default="", metavar="TEXT", help=text)
    for kind, default in (("chromosomes", "large circles"), ("plasmids", "small circles")):
        parser.add_argument(
            f"--{kind}",
            nargs="+",
            action="extend",
            default=[],
            metavar="SEQUENCE[=NAME]",
            help=f"sequences that are {kind}, beside the {default}",
        )
    parser.add_argument(
        "--inner-gap-evidence",
        choices=[term for term in LINKAGE_TERMS if term != "unspecified"],
        default=USUAL_INNER_GAP_EVIDENCE,
        metavar="TERM",
        help="what the assembler had for the runs of N inside contigs (default: %(default)s)",
    )


def main(arguments: Namespace) -> None:
    targets = {name: path for name in PRODUCTS if (path := getattr(arguments, name))}
    isolate = Isolate(
        **{name: value for name, value in vars(arguments).items() if name in Isolate._fields}
    )
    extras = arguments.cut, arguments.annotation, arguments.source_ace
    request = Request(targets, *extras, arguments.ncbi, isolate)
    check_request(request)
    sources = arguments.contigs, arguments.agp, arguments.fills
    check_writable(targets.values(), [*sources, *extras])
    files = export(read_scaffolded(*sources), request)
    write_files({path: files[name] for name, path in targets.items()})

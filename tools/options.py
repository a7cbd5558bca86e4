"""The options that several commands share."""

import os
from argparse import ArgumentParser, Namespace
from dataclasses import fields
from itertools import groupby
from pathlib import Path

from treecat_lib.methods import METHOD_MODULES
from treecat_lib.model.settings import Settings, Step, flag_of, method_options

# More threads than this gain little, and each holds a reference in memory.
MOST_DEFAULT_THREADS = 4


def add_file(parser: ArgumentParser, flag: str, text: str, required: bool = True) -> None:
    parser.add_argument(flag, type=Path, required=required, metavar="FILE", help=text)


def add_contigs(parser: ArgumentParser) -> None:
    add_file(
        parser,
        "--contigs",
        "the draft: FASTA, GenBank, EMBL, GFF3 with sequences or FASTG, plain or compressed",
    )


def add_files(parser: ArgumentParser, flag: str, text: str, required: bool = True) -> None:
    parser.add_argument(
        flag, type=Path, nargs="+", action="extend", required=required, metavar="FILE", help=text
    )


def add_labels(parser: ArgumentParser, text: str) -> None:
    parser.add_argument("--labels", nargs="+", action="extend", metavar="NAME", help=text)


def add_references(parser: ArgumentParser, required: bool = True) -> None:
    add_files(
        parser,
        "--references",
        "related genomes, finished or draft: files, folders, or zips from NCBI Datasets",
        required,
    )
    add_labels(parser, "a name for each reference, in the same order (default: the file names)")
    parser.add_argument(
        "--threads",
        type=int,
        default=min(os.cpu_count() or 1, MOST_DEFAULT_THREADS),
        metavar="N",
        help=f"references to work on at once (default: the cores, up to {MOST_DEFAULT_THREADS})",
    )


def add_scoring(parser: ArgumentParser) -> None:
    add_file(
        parser, "--tree", "a Newick or NEXUS tree with a leaf for each reference", required=False
    )
    parser.add_argument(
        "--method", choices=METHOD_MODULES, default=Settings.method, help="default: %(default)s"
    )
    parser.add_argument(
        "--min-contig-length",
        type=int,
        metavar="BP",
        help="shorter contigs are not ordered, though consensus fits them into gaps (default: "
        "1000 for consensus, or less if most are shorter; 500 for treecat; 3500 for pga; "
        "no limit for sis and oslay)",
    )
    _add_method_options(parser, "score")


def add_edits_and_links(parser: ArgumentParser) -> None:
    add_file(parser, "--edits", "YAML: joins to force or forbid, contigs to exclude", False)
    add_file(parser, "--links", "a table of mate-pair or fosmid links between contig ends", False)


def add_assembly_graph(parser: ArgumentParser) -> None:
    add_file(parser, "--assembly-graph", "the assembler's graph, as GFA 1", required=False)
    parser.add_argument(
        "--fill-gaps",
        action="store_true",
        help="put in the bases of a sure join's gap, from the reads or from that graph's one "
        "clear path",
    )


def add_reads(parser: ArgumentParser) -> None:
    add_files(
        parser,
        "--reads",
        "Nanopore or PacBio reads of the same isolate: FASTQ, FASTA or unaligned BAM, "
        "or a folder of them",
        required=False,
    )


def add_ordering(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--min-probability",
        type=float,
        default=Settings.min_probability,
        metavar="P",
        help="less likely joins stay out of the scaffolds (default: %(default)s)",
    )
    parser.add_argument(
        "--time-limit",
        type=float,
        default=Settings.time_limit,
        metavar="SECONDS",
        help="after this, the best order so far is taken (default: %(default)s)",
    )
    parser.add_argument(
        "--prefix",
        default=Settings.prefix,
        metavar="TEXT",
        help="begin the name of every sequence with this, such as the isolate's name",
    )
    _add_method_options(parser, "order")


def _add_method_options(parser: ArgumentParser, step: Step) -> None:
    by_method = groupby(method_options(step), key=lambda pair: pair[0].name.partition("_")[0])
    for method, described in by_method:
        group = parser.add_argument_group(f"options of the method {method}")
        for setting, option in described:
            if isinstance(setting.default, bool):
                group.add_argument(flag_of(setting), action="store_true", help=option.meaning)
            else:
                group.add_argument(
                    flag_of(setting),
                    type=type(setting.default),
                    default=setting.default,
                    metavar=option.unit,
                    help=f"{option.meaning} (default: %(default)s)",
                )


def settings_from(arguments: Namespace) -> Settings:
    """The settings that the command has flags for; the rest keep their defaults."""
    given = vars(arguments)
    return Settings(**{f.name: given[f.name] for f in fields(Settings) if f.name in given})


def add_run_options(parser: ArgumentParser) -> None:
    """Those that hold for every draft alike."""
    add_scoring(parser)
    add_ordering(parser)
    parser.add_argument(
        "--pseudomolecules",
        action="store_true",
        help="also write one sequence for each replicon, in a reference's order; "
        "the joins that this adds are guesses",
    )
    parser.add_argument(
        "--like",
        metavar="LABEL",
        help="the reference that the pseudomolecules follow (default: the nearest finished one)",
    )
    parser.add_argument(
        "--no-report", action="store_true", help="skip report.html and the files it is drawn from"
    )

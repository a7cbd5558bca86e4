"""Weigh the evidence into the contig adjacency graph."""

from argparse import ArgumentParser, Namespace

from treecat_lib.io.evidence import read_evidence
from treecat_lib.io.graphml import format_graphml
from treecat_lib.io.output import check_writable, write_files
from treecat_lib.steps.graph import (
    build_graph,
    check_filling,
    read_assembly,
    read_edits_and_links,
    read_long_reads,
)
from treecat_lib.steps.inputs import read_draft

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_file(parser, "--evidence", "from `treecat score`")
    options.add_file(parser, "--output", "the graph, as GraphML")
    options.add_edits_and_links(parser)
    options.add_assembly_graph(parser)
    options.add_reads(parser)
    options.add_file(
        parser, "--contigs", "the draft, needed with --assembly-graph or --reads", required=False
    )


def main(arguments: Namespace) -> None:
    known = arguments.edits, arguments.links
    inputs = [arguments.evidence, arguments.contigs, arguments.assembly_graph, *known]
    paths, fill = arguments.reads or (), arguments.fill_gaps
    check_writable([arguments.output], [*inputs, *paths])
    check_filling(fill, arguments.assembly_graph, paths)
    evidence = read_evidence(arguments.evidence)
    edits_and_links = read_edits_and_links(*known, (contig.name for contig in evidence.contigs))
    draft = read_draft(arguments.contigs) if arguments.contigs else None
    assembly = read_assembly(arguments.assembly_graph, draft, evidence.method, fill)
    reads = read_long_reads(paths, draft, evidence.method, fill, threads=1)
    graph = build_graph(evidence, assembly, edits_and_links, reads)
    write_files({arguments.output: format_graphml(graph)})

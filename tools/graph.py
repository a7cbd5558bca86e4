"""Weigh the evidence into the contig adjacency graph."""

from argparse import ArgumentParser, Namespace

from treecat_lib.io.evidence import read_evidence
from treecat_lib.io.graphml import format_graphml
from treecat_lib.io.output import check_writable, write_files
from treecat_lib.steps.graph import build_graph, read_assembly, read_edits_and_links
from treecat_lib.steps.inputs import read_draft

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_file(parser, "--evidence", "from `treecat score`")
    options.add_file(parser, "--output", "the graph, as GraphML")
    options.add_edits_and_links(parser)
    options.add_assembly_graph(parser)
    options.add_file(parser, "--contigs", "the draft, needed with --assembly-graph", required=False)


def main(arguments: Namespace) -> None:
    known = arguments.edits, arguments.links
    inputs = [arguments.evidence, arguments.contigs, arguments.assembly_graph, *known]
    check_writable([arguments.output], inputs)
    evidence = read_evidence(arguments.evidence)
    edits_and_links = read_edits_and_links(*known, (contig.name for contig in evidence.contigs))
    draft = read_draft(arguments.contigs) if arguments.contigs else None
    assembly = read_assembly(arguments.assembly_graph, draft, evidence.method, arguments.fill_gaps)
    graph = build_graph(evidence, assembly, edits_and_links)
    write_files({arguments.output: format_graphml(graph)})

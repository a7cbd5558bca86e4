"""The contig adjacency graph as GraphML.

A node is a contig end. An edge of kind `contig` links a contig's own ends, one of kind `join` is
a candidate, and one of kind `overlap` an exact overlap. Plain values are typed attributes, which
Cytoscape and networkx show; the rest is JSON text.
"""

import json
from collections.abc import Mapping
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from treecat_lib.errors import InputError
from treecat_lib.io.schema import FORMAT_VERSIONS, check_version, from_plain, to_plain
from treecat_lib.io.text import read_text
from treecat_lib.model.ends import End, Join
from treecat_lib.model.graph import AdjacencyGraph, Gap, heaviest_first

if TYPE_CHECKING:
    from networkx import MultiGraph

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_GRAPH_KEYS = {
    "treecat_graph_version": "long",
    "method": "string",
    "references": "json",
    "notices": "json",
    "spanned": "json",
    "contradicted": "json",
}
_EDGE_KEYS = {
    "kind": "string",
    "name": "string",
    "replicon": "string",
    "artefact": "string",
    "length": "long",
    "excess": "long",
    "reads_for": "long",
    "reads_against": "long",
    "depth": "double",
    "weight": "double",
    "probability": "double",
    **dict.fromkeys(
        ("mirrored", "circular", "repeat", "backbone", "excluded", "forced"), "boolean"
    ),
    **dict.fromkeys(("exact", "tandem"), "boolean"),
    **dict.fromkeys(
        ("home", "gap", "supporters", "opponents", "notes", "linkage", "passengers", "steps"),
        "json",
    ),
}
_KEYS = _GRAPH_KEYS | _EDGE_KEYS
_COLLECTIONS = {"contig": "contigs", "join": "candidates", "overlap": "overlaps"}


def format_graphml(graph: AdjacencyGraph) -> str:
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', f'<graphml xmlns="{_NAMESPACE}">']
    for scope, keys in (("graph", _GRAPH_KEYS), ("edge", _EDGE_KEYS)):
        for name, kind in keys.items():
            declared = "string" if kind == "json" else kind
            lines.append(
                f'<key id="{name}" for="{scope}" attr.name="{name}" attr.type="{declared}"/>'
            )
    lines.append('<graph edgedefault="undirected">')
    header = (
        FORMAT_VERSIONS["graph"],
        graph.method,
        *map(to_plain, (graph.references, graph.notices, graph.spanned, graph.contradicted)),
    )
    lines.append(_data(dict(zip(_GRAPH_KEYS, header, strict=True))))
    insides = [Join(End(contig.name, "L"), End(contig.name, "R")) for contig in graph.contigs]
    lines += [f'<node id="{escape(str(end))}"/>' for inside in insides for end in inside]
    lines += [_edge("contig", *pair) for pair in zip(insides, graph.contigs, strict=True)]
    lines += [_edge("join", candidate.join, candidate) for candidate in graph.candidates]
    lines += [_edge("overlap", overlap.join, overlap) for overlap in graph.overlaps]
    return "\n".join([*lines, "</graph>", "</graphml>", ""])


def parse_graphml(text: str) -> "MultiGraph":
    import networkx

    return networkx.parse_graphml(text.strip(), force_multigraph=True)


def read_graphml(path: Path) -> AdjacencyGraph:
    from xml.etree.ElementTree import ParseError

    from networkx import NetworkXError

    remedy = "give a file that `treecat graph` wrote"
    try:
        network = parse_graphml(read_text(path))
        version = network.graph["treecat_graph_version"]
    except (ParseError, NetworkXError, KeyError, TypeError):
        raise InputError(path, "this is not a whole treecat graph", remedy) from None
    except ValueError as error:
        raise InputError(path, f"the graph is damaged ({error})", remedy) from None
    check_version("graph", version, path)
    try:
        content = _values(network.graph)
        content |= {collection: [] for collection in _COLLECTIONS.values()}
        for source, target, attributes in network.edges(data=True):
            values = {"probability": None, "join": [source, target]} | _values(attributes)
            content[_COLLECTIONS[str(values["kind"])]].append(values)
        graph = from_plain(AdjacencyGraph, content)
        _check(graph)
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(path, f"the graph is damaged ({error})", remedy) from None
    # networkx keeps the order of the nodes, and so of the contigs, but not that of the edges.
    candidates = heaviest_first(graph.candidates, graph.contigs)
    return replace(graph, candidates=candidates, overlaps=tuple(sorted(graph.overlaps)))


def _edge(kind: str, join: Join, record: tuple[Any, ...]) -> str:
    values = {"kind": kind} | to_plain(record)
    values.pop("join", None)
    source, target = (escape(str(end)) for end in join)
    return f'<edge source="{source}" target="{target}">{_data(values)}</edge>'


def _data(values: dict[str, Any]) -> str:
    texts = {
        key: value if _KEYS[key] == "string" else json.dumps(value, ensure_ascii=False)
        for key, value in values.items()
        if value is not None
    }
    return "".join(
        f'<data key="{key}">{escape(text, quote=False)}</data>' for key, text in texts.items()
    )


def _values(attributes: Mapping[str, Any]) -> dict[str, Any]:
    known = ((key, value) for key, value in attributes.items() if key in _KEYS)
    return {key: json.loads(value) if _KEYS[key] == "json" else value for key, value in known}


def _check(graph: AdjacencyGraph) -> None:
    ends = [end for join in (*graph.candidate, *(o.join for o in graph.overlaps)) for end in join]
    for candidate in graph.candidates:
        ends += [inner.entry for inner in candidate.gap_contigs]
        ends += [step.entry for step in candidate.steps]
    named = {end.contig for end in ends} | {s.contig for s in graph.spanned + graph.contradicted}
    unknown = named - graph.contig.keys()
    if unknown:
        raise ValueError(f'"{min(unknown)}" is used but not declared')
    if not graph.contigs or len(graph.contig) < len(graph.contigs):
        raise ValueError("its contigs are missing or stand twice")
    for candidate in graph.candidates:
        steps = candidate.steps
        if (
            candidate.join.a == candidate.join.b
            or (steps and steps[-1].entry != candidate.join.b)
            or any(_swallows(graph, candidate.gap, end) for end in candidate.join)
            or any(_swallows(graph, *step) for step in steps)
        ):
            raise ValueError(f"the join of {candidate.join} is impossible")


def _swallows(graph: AdjacencyGraph, gap: Gap, end: End) -> bool:
    return max(gap.excess, 0) - (gap.size or 0) >= graph.contig[end.contig].length

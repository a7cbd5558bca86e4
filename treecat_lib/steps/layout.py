"""The `layout` step."""

import logging
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path

from treecat_lib.errors import InputError
from treecat_lib.io.agp import read_agp
from treecat_lib.io.output import Content
from treecat_lib.methods import find_method
from treecat_lib.model.graph import AdjacencyGraph
from treecat_lib.model.scaffolds import is_fill
from treecat_lib.model.settings import Settings
from treecat_lib.report.layout import lay_out
from treecat_lib.report.layout_drawing import draw_layout, format_layout
from treecat_lib.report.rendering import format_pdf, format_png, format_svg
from treecat_lib.scaffolding.scaffolds import backbone_joins
from treecat_lib.steps.order import order
from treecat_lib.wording import count

log = logging.getLogger(__name__)


def layout_files(
    graph: AdjacencyGraph, targets: Mapping[str, Path], settings: Settings, agp: Path | None
) -> dict[Path, Content]:
    """`targets` is by format: `dot`, `svg`, `png` or `pdf`."""
    made = None
    if agp:
        scaffolds = read_agp(agp)
        names = (piece.contig for scaffold in scaffolds for piece in scaffold.pieces)
        if foreign := [name for name in names if name not in graph.contig and not is_fill(name)]:
            cause = f'it names a contig "{foreign[0]}" that the graph does not have'
            raise InputError(agp, cause, "give the AGP and the graph of one run")
        made = backbone_joins(graph, scaffolds)
    elif find_method(graph.method).gives_probabilities:
        made = backbone_joins(graph, order(graph, settings).scaffolds)
    layout = lay_out(graph, made)
    standings = Counter(edge.link.standing for edge in layout.edges)
    log.info(
        "The layout graph shows %s, with %s, %s and %s.",
        count(len(layout.nodes), "contig"),
        count(standings["sure"], "sure join"),
        count(standings["doubtful"], "doubtful one"),
        count(standings["alternative"], "alternative"),
    )
    drawing = draw_layout(layout)
    writers: dict[str, Callable[[], Content]] = {
        "dot": lambda: format_layout(graph, made),
        "svg": lambda: format_svg(drawing),
        "png": lambda: format_png(drawing),
        "pdf": lambda: format_pdf(drawing.title, [drawing]),
    }
    return {target: writers[kind]() for kind, target in targets.items()}

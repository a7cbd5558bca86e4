"""The `layout` step."""

import logging
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path

from treecat_lib.io.output import Content
from treecat_lib.model.graph import AdjacencyGraph
from treecat_lib.report.layout import lay_out
from treecat_lib.report.layout_drawing import draw_layout, format_layout
from treecat_lib.report.rendering import format_pdf, format_png, format_svg
from treecat_lib.wording import count

log = logging.getLogger(__name__)


def layout_files(graph: AdjacencyGraph, targets: Mapping[str, Path]) -> dict[Path, Content]:
    """`targets` is by format: `dot`, `svg`, `png` or `pdf`."""
    layout = lay_out(graph)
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
        "dot": lambda: format_layout(graph),
        "svg": lambda: format_svg(drawing),
        "png": lambda: format_png(drawing),
        "pdf": lambda: format_pdf(drawing.title, [drawing]),
    }
    return {target: writers[kind]() for kind, target in targets.items()}

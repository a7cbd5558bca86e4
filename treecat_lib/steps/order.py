"""The `order` step, and the log's last lines: what was achieved, and what to look at next."""

import logging

from treecat_lib.methods import find_method
from treecat_lib.model.graph import AdjacencyGraph
from treecat_lib.model.scaffolds import Ordering, Summary
from treecat_lib.model.settings import Settings
from treecat_lib.scaffolding.scaffolds import build_scaffolds
from treecat_lib.scaffolding.summary import ALREADY_WHOLE
from treecat_lib.steps.score import warn_of_idle_flags
from treecat_lib.wording import count

log = logging.getLogger(__name__)

MOST_SCAFFOLDS_LISTED = 5


def log_summary(summary: Summary) -> None:
    if summary.obstacle == ALREADY_WHOLE:
        log.info("There is nothing to join: %s.", summary.obstacle)
        return
    if summary.obstacle:
        log.warning("Nothing could be joined: %s.", summary.obstacle)
        return
    joined = [scaffold for scaffold in summary.scaffolds if scaffold.contigs > 1]
    log.info(
        "Placed %s of %s (%.1f%% of the bases) in %s. N50 went from %s to %s bp.",
        f"{summary.placed_contigs:,}",
        count(summary.contigs, "contig"),
        100 * summary.placed_bases / summary.bases,
        count(len(joined), "scaffold"),
        f"{summary.contig_n50:,}",
        f"{summary.scaffold_n50:,}",
    )
    for scaffold in joined[:MOST_SCAFFOLDS_LISTED]:
        shape = ", circular" if scaffold.circular else ""
        like = (
            f", like {scaffold.reference_sequence} of {scaffold.reference}"
            if scaffold.reference
            else ""
        )
        size = f"{scaffold.length:,} bp, {count(scaffold.contigs, 'contig')}"
        log.info("  %s: %s%s%s.", scaffold.name, size, shape, like)
    log.info(
        "The %s added %s N, and %s bp of overlap are written once.",
        *(count(summary.joins, "join"), f"{summary.gap_bases:,}", f"{summary.overlap_bases:,}"),
    )
    if summary.doubtful_joins:
        log.info(
            "Check the %s in the table of joins.", count(summary.doubtful_joins, "doubtful join")
        )
    if unplaced := summary.contigs - summary.placed_contigs:
        log.info(
            "The table of contigs gives the reason for the %s.", count(unplaced, "unplaced contig")
        )


def order(graph: AdjacencyGraph, settings: Settings) -> Ordering:
    log.info("Choosing the best order from %s.", count(len(graph.candidates), "possible join"))
    warn_of_idle_flags(settings, "order", graph.method)
    choice = find_method(graph.method).order(graph, settings)
    if choice.proven_optimal is False:
        log.warning(
            "The time limit of %g s ended the search: this order is the best found, and is not "
            "proven optimal. Raise --time-limit to search longer.",
            settings.time_limit,
        )
    return build_scaffolds(graph, choice, settings)

"""The `evaluate` step: scaffolds or a layout graph against the finished genome."""

import logging
from collections.abc import Sequence
from pathlib import Path

from treecat_lib.align.matcher import Matcher
from treecat_lib.errors import InputError, TreecatError
from treecat_lib.evaluate import (
    Positives,
    Truth,
    adjacencies,
    count_joins,
    four_best_success,
    layout_positives,
    order_positives,
    places_from,
    scored_joins,
)
from treecat_lib.io.graphml import read_graphml
from treecat_lib.io.sequences import read_genome
from treecat_lib.io.tables import format_table
from treecat_lib.model.genome import Genome
from treecat_lib.model.scaffolds import Scaffold
from treecat_lib.references import similarity
from treecat_lib.steps.inputs import read_draft, read_scaffolded
from treecat_lib.wording import count

log = logging.getLogger(__name__)

Measures = dict[str, float | None]

# The draft's own genome holds this share of its bases, at this identity...
LEAST_PLACED = 0.5
LEAST_IDENTITY = 0.95
# ...and below this identity it is more likely a relative.
SAME_STRAIN_IDENTITY = 0.995


def measure_table(
    contigs: Path,
    finished: Path,
    *,
    agp: Path | None,
    fills: Path | None,
    graph: Path | None,
    min_length: int,
) -> str:
    if not agp and not graph:
        raise TreecatError("there is nothing to evaluate; give --agp, --graph or both.")
    scaffolds, draft = (
        read_scaffolded(contigs, agp, fills)[:2] if agp else ([], read_draft(contigs))
    )
    lengths = dict(zip(draft.names, draft.lengths.tolist(), strict=True))
    adjacency = read_graphml(graph) if graph else None
    if graph and adjacency and not draft.has_lengths({c.name: c.length for c in adjacency.contigs}):
        raise InputError(
            graph, f"this graph is not of {contigs}", "give the contigs it was made of"
        )
    truth = _truth(draft, read_genome(finished), min_length)
    measures = _order_measures(scaffolds, truth, lengths) if agp else {}
    if adjacency:
        in_layout = _rates(layout_positives(adjacency, truth))
        measures |= {f"layout_{name}": value for name, value in in_layout.items()}
        measures["four_best_success"] = four_best_success(adjacency, scaffolds, truth)
    rows = ((name, None if value is None else round(value, 4)) for name, value in measures.items())
    return format_table(("measure", "value"), rows)


def _truth(draft: Genome, finished: Genome, min_length: int) -> Truth:
    matches = Matcher(draft).match(finished)
    places, identity = places_from(draft, matches), similarity(draft, matches)[1]
    placed = sum(len(draft[contig].bases) for contig in places) / draft.size
    if placed < LEAST_PLACED or identity < LEAST_IDENTITY:
        alike = f", at about {identity:.0%} identity" if places else ""
        raise InputError(
            finished.source,
            f"this is not the draft's genome: it has a place for {placed:.0%} of the draft{alike}",
            "give the whole finished genome of the same strain",
        )
    if identity < SAME_STRAIN_IDENTITY:
        log.warning(
            "%s is only about %.1f%% identical to the draft. If it is another strain, "
            "its rearrangements count as wrong joins.",
            *(finished.source, 100 * identity),
        )
    linear = {n for n, ring in zip(finished.names, finished.circular, strict=True) if not ring}
    truth = Truth(places, min_length, linear)
    log.info(
        "Scoring the %s of %s bp or more that have one place in %s.",
        *(count(len(truth.places), "contig"), f"{min_length:,}", finished.label),
    )
    if not truth.possible:
        log.warning("No two scored contigs share a replicon, so no join can be right.")
    return truth


def _order_measures(
    scaffolds: Sequence[Scaffold], truth: Truth, lengths: dict[str, int]
) -> Measures:
    counts = count_joins(scored_joins(scaffolds, truth), truth)
    return {
        **counts._asdict(),
        **{"precision": counts.precision, "recall": counts.recall, "f1": counts.f1},
        **_rates(order_positives(scaffolds, truth)),
        **adjacencies(scaffolds, truth, lengths)._asdict(),
    }


def _rates(positives: Positives) -> Measures:
    return {**positives._asdict(), "tpr": positives.tpr, "ppv": positives.ppv}

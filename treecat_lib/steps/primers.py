"""The `primers` step."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path

from treecat_lib.errors import InputError
from treecat_lib.finishing.primers import (
    Design,
    Designer,
    Junction,
    alternative_junction,
    junctions_of,
    require_primer3,
)
from treecat_lib.finishing.sequences import describe, reused_contigs
from treecat_lib.io.results import read_alternatives
from treecat_lib.io.tables import Cell, format_table
from treecat_lib.model.genome import Genome
from treecat_lib.model.graph import SURE_PROBABILITY
from treecat_lib.steps.inputs import read_scaffolded
from treecat_lib.wording import count

log = logging.getLogger(__name__)

_PAIR_COLUMNS = (
    *("forward", "reverse", "forward_tm", "reverse_tm", "product_size", "size_is"),
    *("forward_site", "reverse_site"),
)
PRIMER_COLUMNS = (
    *("contig_a", "end_a", "contig_b", "end_b", "scaffold", "kind"),
    *_PAIR_COLUMNS,
    "note",
)


def primer_table(contigs: Path, agp: Path, fills: Path | None, joins: Path | None) -> str:
    """A row for each junction of the AGP, and for the alternatives of the doubtful `joins`."""
    require_primer3()
    scaffolds, draft, components = read_scaffolded(contigs, agp, fills)
    junctions = [(j, "") for scaffold in scaffolds for j in junctions_of(scaffold, draft)]
    if joins:
        junctions += _alternatives(joins, draft)
    if not junctions:
        log.warning("%s joins no contigs, so there is no gap to close.", agp)
        return format_table(PRIMER_COLUMNS, [])
    log.info("Designing a pair in unique sequence for %s.", count(len(junctions), "junction"))
    designer = Designer(components, set(reused_contigs(scaffolds)))
    designs = [(designer.design(junction), remark) for junction, remark in junctions]
    paired = sum(design.pair is not None for design, _ in designs)
    log.info("Found a pair for %s of them.", f"{paired:,}")
    if paired < len(designs):
        log.info("The table's last column says why the others have none.")
    return format_table(PRIMER_COLUMNS, (_row(design, remark) for design, remark in designs))


def _alternatives(joins: Path, draft: Genome) -> Iterator[tuple[Junction, str]]:
    seen = set()
    for made, probability, alternative in read_alternatives(joins):
        if unknown := [end.contig for end in (*made, *alternative) if end.contig not in draft]:
            raise InputError(
                joins,
                f'it names a contig "{unknown[0]}" that {draft.source} does not have',
                "give the joins.tsv of the same run",
            )
        if (probability or 0) < SURE_PROBABILITY and alternative not in seen:
            seen.add(alternative)
            yield alternative_junction(alternative, draft), f"instead of {made}"


def _row(design: Design, remark: str) -> Sequence[Cell]:
    junction, pair, note = design
    cells: Sequence[Cell] = [None] * len(_PAIR_COLUMNS)
    if pair:
        primers = pair.forward, pair.reverse
        cells = (
            *(primer.bases for primer in primers),
            *(round(primer.melting_temperature, 1) for primer in primers),
            *(pair.product.bases, pair.product.certainty.name.lower()),
            *(describe(primer.site) for primer in primers),
        )
    place = *junction.source, *junction.target, junction.scaffold, junction.kind
    return (*place, *cells, "; ".join(filter(None, (remark, note))))

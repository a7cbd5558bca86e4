"""The `export` step."""

import logging
from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path

from treecat_lib.errors import TreecatError
from treecat_lib.finishing import ncbi, views
from treecat_lib.finishing.agp_repair import (
    CUT_MARK,
    Names,
    as_unplaced,
    cut,
    cut_points,
    missing_pieces,
)
from treecat_lib.finishing.lifting import lift
from treecat_lib.finishing.sequences import (
    LeftOut,
    bare_seams,
    build_sequences,
    describe,
    place,
    reused_contigs,
)
from treecat_lib.io.ace import format_ace
from treecat_lib.io.agp import format_agp
from treecat_lib.io.annotation import format_moved, read_annotation, read_bed
from treecat_lib.io.gfa import format_gfa_paths
from treecat_lib.io.output import Content
from treecat_lib.io.sequences import format_fasta
from treecat_lib.io.tables import format_table
from treecat_lib.model.scaffolds import Scaffold
from treecat_lib.steps.inputs import Scaffolded
from treecat_lib.wording import count, some_of

log = logging.getLogger(__name__)

# What can be written. Each has the command-line flag of its name.
PRODUCTS = ("fasta", "output_agp", "ordered_contigs", "gfa", "ace", "lifted", "left_out")


def check_request(wanted: Collection[str], annotated: bool, for_ncbi: bool) -> None:
    if not wanted:
        raise TreecatError("there is nothing to write; give --fasta, or another of the results.")
    if annotated != ("lifted" in wanted):
        raise TreecatError("--annotation and --lifted go together; give both.")
    if for_ncbi and "output_agp" in wanted and "ordered_contigs" not in wanted:
        raise TreecatError(
            "the AGP for NCBI is made of new contigs; give --ordered-contigs to write them too."
        )


def export(
    scaffolded: Scaffolded,
    wanted: Collection[str],
    suspects: Path | None = None,
    annotation: Path | None = None,
    for_ncbi: bool = False,
) -> dict[str, Content]:
    """The contents of the wanted `PRODUCTS`. All of them describe the same scaffolds."""
    _, draft, components = scaffolded
    scaffolds = _completed(scaffolded)
    left_out: list[LeftOut] = []
    if suspects:
        scaffolds = _cut(scaffolded._replace(scaffolds=scaffolds), suspects)
    if for_ncbi:
        scaffolds, left_out = _for_ncbi(scaffolded._replace(scaffolds=scaffolds))
    placements = list(place(scaffolds, components))
    records = list(build_sequences(scaffolds, components))
    in_agp, contigs = scaffolds, list(views.ordered_contigs(placements, draft))
    if for_ncbi:
        in_agp, contigs = ncbi.as_components(scaffolds, components)
        records = [
            record._replace(description="[topology=circular]" if scaffold.circular else "")
            for record, scaffold in zip(records, scaffolds, strict=True)
        ]
    files: dict[str, Content] = {
        "fasta": format_fasta(records),
        "output_agp": format_agp(in_agp),
        "ordered_contigs": format_fasta(contigs),
        "gfa": format_gfa_paths(views.gfa_paths(scaffolds, placements, components)),
    }
    if "ace" in wanted:
        files["ace"] = format_ace(list(views.ace_contigs(scaffolds, placements, components)))
    if annotation:
        features = read_annotation(annotation)
        moved, lost = lift(features, scaffolds, placements, draft)
        files["lifted"] = format_moved(features, moved, records)
        log.info("Lifted %s of %s.", f"{len(moved):,}", count(len(features.features), "feature"))
        left_out += lost
    files["left_out"] = format_table(LeftOut._fields, left_out)
    _log_left_out(left_out, listed="left_out" in wanted)
    size = sum(len(record.bases) for record in records)
    log.info("Writing %s, %s bp.", count(len(records), "sequence"), f"{size:,}")
    return {name: files[name] for name in wanted}


def _names_in(scaffolded: Scaffolded) -> Names:
    return Names([*scaffolded.components.names, *(s.name for s in scaffolded.scaffolds)])


def _completed(scaffolded: Scaffolded) -> list[Scaffold]:
    if reused := reused_contigs(scaffolded.scaffolds):
        log.warning("The AGP uses %s more than once.", some_of(reused))
    placements = list(place(scaffolded.scaffolds, scaffolded.components))
    if seams := bare_seams(placements, scaffolded.draft):
        log.warning(
            "The AGP joins %s with no gap, though the ends do not overlap; "
            "add a gap row, unless they really abut.",
            some_of([str(join) for join in seams]),
        )
    missing = list(missing_pieces(placements, scaffolded.draft))
    if missing:
        log.warning(
            "The AGP leaves out %s; each is added as an unplaced sequence.",
            some_of([describe(piece) for piece in missing]),
        )
    return scaffolded.scaffolds + as_unplaced(missing, _names_in(scaffolded))


def _cut(scaffolded: Scaffolded, suspects: Path) -> list[Scaffold]:
    points = cut_points(read_bed(suspects), scaffolded.draft)
    scaffolds = cut(scaffolded.scaffolds, points, _names_in(scaffolded))
    made = sum(len(s.pieces) for s in scaffolds) - sum(len(s.pieces) for s in scaffolded.scaffolds)
    if points:
        log.info("Made %s in %s.", count(made, "cut"), some_of(list(points)))
    else:
        log.info('No row of %s is named "%s", so nothing is cut.', suspects.name, CUT_MARK)
    if (idle := sum(map(len, points.values())) - made) > 0:
        log.warning("Passed over %s at a contig's end or in an overlap.", count(idle, "mark"))
    return scaffolds


def _for_ncbi(scaffolded: Scaffolded) -> tuple[list[Scaffold], list[LeftOut]]:
    scaffolds, opened, left_out = ncbi.for_submission(scaffolded.scaffolds, scaffolded.components)
    if not scaffolds:
        raise TreecatError(f"no contig has the {ncbi.SHORTEST_CONTIG} bp that NCBI asks for.")
    if opened:
        log.warning(
            "Broke the scaffolds at %s with no evidence that NCBI accepts. To keep such a join, "
            "write its evidence (such as pcr or paired-ends) in column 9 of the AGP.",
            count(opened, "gap"),
        )
    if gapped := ncbi.contigs_with_gaps(scaffolded.draft):
        log.warning(
            "There are runs of N inside %s; declare them as gaps when you submit.", some_of(gapped)
        )
    return scaffolds, left_out


def _log_left_out(left_out: Sequence[LeftOut], listed: bool) -> None:
    for (kind, reason), times in Counter((row.kind, row.reason) for row in left_out).items():
        names = [
            row.name or f"{row.contig}:{row.start}" for row in left_out if row.reason == reason
        ]
        log.warning("Left out %s (%s): %s.", count(times, kind), reason, some_of(names))
    if left_out and not listed:
        log.info("--left-out writes the whole list.")

"""The `export` step."""

import logging
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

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
from treecat_lib.finishing.lifting import is_source, lift
from treecat_lib.finishing.replicons import (
    Isolate,
    Replicon,
    check_isolate,
    format_chromosome_list,
    is_placed,
    name_replicons,
    source_modifiers,
)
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
from treecat_lib.io.annotation import (
    Annotation,
    Feature,
    Move,
    format_moved,
    read_annotation,
    read_bed,
)
from treecat_lib.io.gfa import format_gfa_paths
from treecat_lib.io.output import Content
from treecat_lib.io.sequences import format_fasta
from treecat_lib.io.tables import format_table
from treecat_lib.model.genome import Record
from treecat_lib.model.scaffolds import Scaffold
from treecat_lib.steps.inputs import Scaffolded
from treecat_lib.wording import count, some_of

log = logging.getLogger(__name__)

MOST_REASONS_LOGGED = 6

# What can be written. Each has the command-line flag of its name.
PRODUCTS = (
    *("fasta", "placed", "unplaced", "output_agp", "ordered_contigs", "gfa", "ace", "lifted"),
    *("genbank", "embl", "feature_table", "chromosome_list", "left_out"),
)
_ENTRIES = {"genbank", "embl", "feature_table"}
# These qualifiers of a contig's source are stated anew for a scaffold, or do not hold for it.
_OF_ONE_ENTRY = ("mol_type", "plasmid", "chromosome", "submitter_seqid")


class Request(NamedTuple):
    """Each field but `wanted` is a flag of `treecat export`."""

    wanted: Collection[str]
    cut: Path | None = None
    annotation: Path | None = None
    source_ace: Path | None = None
    ncbi: bool = False
    isolate: Isolate = Isolate()


def check_request(request: Request) -> None:
    wanted = set(request.wanted)
    if not wanted:
        raise TreecatError("there is nothing to write; give --fasta, or another of the results.")
    if "lifted" in wanted and not request.annotation:
        raise TreecatError("--annotation and --lifted go together; give both.")
    if request.annotation and not wanted & {"lifted", *_ENTRIES}:
        raise TreecatError(
            "no result would hold the annotation; add --lifted, --genbank or --embl."
        )
    if request.source_ace and "ace" not in wanted:
        raise TreecatError("--source-ace is what --ace reorders; give both.")
    if request.ncbi and "output_agp" in wanted and "ordered_contigs" not in wanted:
        raise TreecatError(
            "the AGP for NCBI is made of new contigs; give --ordered-contigs to write them too."
        )
    check_isolate(request.isolate)


def export(scaffolded: Scaffolded, request: Request) -> dict[str, Content]:
    """The contents of the wanted `PRODUCTS`. All of them describe the same scaffolds."""
    (_, draft, components), wanted = scaffolded, set(request.wanted)
    annotation = read_annotation(request.annotation) if request.annotation else None
    isolate = _with_source(request.isolate, annotation)
    scaffolds = _completed(scaffolded)
    if request.cut:
        scaffolds = _cut(scaffolded._replace(scaffolds=scaffolds), request.cut)
    submission = ncbi.Submission(scaffolds, 0, [], {})
    if request.ncbi:
        submission = _for_ncbi(scaffolded._replace(scaffolds=scaffolds), isolate, wanted)
    scaffolds, left_out = submission.scaffolds, submission.left_out
    replicons = name_replicons(scaffolds, isolate, submission.renamed)
    placements = list(place(scaffolds, components))
    records = list(build_sequences(scaffolds, components))
    in_agp, contigs = scaffolds, list(views.ordered_contigs(placements, draft))
    if request.ncbi:
        in_agp, contigs = ncbi.as_components(scaffolds, components)
        records, contigs = _with_modifiers(in_agp, records, contigs, isolate, replicons)
    placed = {scaffold.name for scaffold in scaffolds if is_placed(scaffold)}
    files: dict[str, Content] = {
        "fasta": format_fasta(records),
        "placed": format_fasta(record for record in records if record.name in placed),
        "unplaced": format_fasta(record for record in records if record.name not in placed),
        "output_agp": format_agp(in_agp),
        "ordered_contigs": format_fasta(contigs),
        "gfa": format_gfa_paths(views.gfa_paths(scaffolds, placements, components)),
        "chromosome_list": format_chromosome_list(scaffolds, replicons),
    }
    if request.ncbi or wanted & {"chromosome_list", *_ENTRIES}:
        _log_replicons(replicons, needed="chromosome_list" in wanted)
    if request.source_ace:
        files["ace"] = views.reordered_ace(request.source_ace, placements, draft)
    elif "ace" in wanted:
        files["ace"] = format_ace(list(views.ace_contigs(scaffolds, placements, components)))
    moved: list[tuple[Feature, Move]] = []
    if annotation:
        moved, lost = lift(annotation, records, placements, draft, once=request.ncbi)
        log.info("Lifted %s of %s.", f"{len(moved):,}", count(len(moved) + len(lost), "feature"))
        left_out += lost
    is_flat = annotation is not None and annotation.kind.lower() in _ENTRIES
    if is_flat or wanted & _ENTRIES:
        files |= _entries(scaffolds, records, annotation, moved, isolate, replicons)
    if annotation and "lifted" in wanted and not is_flat:
        files["lifted"] = format_moved(annotation, moved, records)
    files["left_out"] = format_table(LeftOut._fields, left_out)
    _log_left_out(left_out, listed="left_out" in wanted)
    size = sum(len(record.bases) for record in records)
    log.info("Writing %s, %s bp.", count(len(records), "sequence"), f"{size:,}")
    return {name: files[name] for name in wanted}


def _with_source(isolate: Isolate, annotation: Annotation | None) -> Isolate:
    """Add what all entries of a GenBank or EMBL file say of their source. The user's word wins."""
    features = annotation.features if annotation else ()
    sources = [f.entry.qualifiers for f in features if f.entry is not None and is_source(f)]
    shared = {
        name: values
        for name, values in (sources[0].items() if sources else ())
        if name not in _OF_ONE_ENTRY and all(other.get(name) == values for other in sources)
    }
    organism, strain = (shared.pop(name, [""])[0] or "" for name in ("organism", "strain"))
    # These are Prokka's words for "not stated".
    if organism == "Genus species":
        organism, strain = "", "" if strain == "strain" else strain
    if isolate.organism not in ("", organism):
        shared.pop("db_xref", None)
    return isolate._replace(
        organism=isolate.organism or organism,
        strain=isolate.strain or strain,
        qualifiers=tuple(shared.items()),
    )


def _with_modifiers(
    in_agp: Sequence[Scaffold],
    records: Sequence[Record],
    contigs: Sequence[Record],
    isolate: Isolate,
    replicons: Mapping[str, Replicon],
) -> tuple[list[Record], list[Record]]:
    """A contig that is a whole replicon says so itself, since an AGP cannot."""
    alone = {s.pieces[0].contig: replicons.get(s.name) for s in in_agp if len(s.parts) == 1}

    def described(record: Record, replicon: Replicon | None, rest: str) -> Record:
        modifiers = source_modifiers(isolate, replicon, bool(record.circular))
        return record._replace(description=f"{modifiers} {re.sub(r'[][]', '_', rest)}".strip())

    return (
        [described(record, replicons.get(record.name), "") for record in records],
        [described(contig, alone.get(contig.name), contig.description) for contig in contigs],
    )


def _entries(
    scaffolds: Sequence[Scaffold],
    records: Sequence[Record],
    annotation: Annotation | None,
    moved: Sequence[tuple[Feature, Move]],
    isolate: Isolate,
    replicons: Mapping[str, Replicon],
) -> dict[str, Content]:
    from treecat_lib.finishing.entries import entry_features
    from treecat_lib.io.insdc import format_feature_table, format_flat_file, moved_features

    lifted = moved_features(annotation, moved) if annotation else {}
    features = {
        s.name: entry_features(s, record, lifted.get(s.name, ()), isolate, replicons.get(s.name))
        for s, record in zip(scaffolds, records, strict=True)
    }
    strain = "" if isolate.organism.endswith(isolate.strain) else isolate.strain
    titled = [
        record._replace(description=" ".join(filter(None, (isolate.organism, strain, record.name))))
        for record in records
    ]
    own_format = "embl" if annotation and annotation.kind == "EMBL" else "genbank"
    formats = {"genbank": "genbank", "embl": "embl", "lifted": own_format}
    return {"feature_table": format_feature_table(features)} | {
        name: format_flat_file(titled, features, kind) for name, kind in formats.items()
    }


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


def _for_ncbi(scaffolded: Scaffolded, isolate: Isolate, wanted: Collection[str]) -> ncbi.Submission:
    submission = ncbi.for_submission(scaffolded.scaffolds, scaffolded.components)
    if not submission.scaffolds:
        raise TreecatError(f"no contig has the {ncbi.SHORTEST_CONTIG} bp that NCBI asks for.")
    if submission.opened:
        log.warning(
            "Broke the scaffolds at %s with no evidence that NCBI accepts. To keep such a join, "
            "write its evidence (such as pcr or paired-ends) in column 9 of the AGP.",
            count(submission.opened, "gap"),
        )
    if gapped := ncbi.contigs_with_gaps(scaffolded.draft):
        log.warning(
            "There are runs of N inside %s; %s.",
            some_of(gapped),
            f"they are declared as gaps with the evidence {isolate.inner_gap_evidence}"
            if _ENTRIES.intersection(wanted)
            else "--feature-table declares them as gaps",
        )
    return submission


def _log_replicons(replicons: Mapping[str, Replicon], needed: bool) -> None:
    if replicons:
        named = [f"{sequence} as {one.kind} {one.name}" for sequence, one in replicons.items()]
        log.info("Taking %s; --chromosomes and --plasmids change that.", some_of(named))
    elif needed:
        log.warning("No sequence is a circle, so name the replicons: --chromosomes, --plasmids.")


def _log_left_out(left_out: Sequence[LeftOut], listed: bool) -> None:
    names = defaultdict(list)
    for row in left_out:
        names[row.kind, row.reason].append(row.name or f"{row.contig}:{row.start}")
    for kind, reason in sorted(names, key=lambda key: -len(names[key]))[:MOST_REASONS_LOGGED]:
        some = names[kind, reason]
        log.warning("Left out %s (%s): %s.", count(len(some), kind), reason, some_of(some))
    if left_out and not listed:
        log.info("--left-out writes the whole list.")

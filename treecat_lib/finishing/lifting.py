"""Carry features from the contigs to the scaffolds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from treecat_lib.errors import InputError
from treecat_lib.finishing.sequences import Component, LeftOut, stretch_of
from treecat_lib.io.annotation import Annotation, Feature, Move
from treecat_lib.model.genome import Genome, Record, reverse_complement
from treecat_lib.wording import some_of

# From this share of features outside their contigs, the annotation is of other sequences.
# One alone is a slip, unless it is half of the file.
MOST_OUTSIDE, MOST_OUTSIDE_ALONE = 0.1, 0.5
# In an inexact overlap, a feature is looked for this far from where it would lie in an exact one.
MOST_DRIFT = 1_000

_IUPAC_AS_N = bytes.maketrans(b"RYKMSWBVDH", b"N" * 10)


class Lifted(NamedTuple):
    # In the order of the scaffolds, and along each; a gene's parts stay with it.
    moved: list[tuple[Feature, Move]]
    left_out: list[LeftOut]


def lift(
    annotation: Annotation,
    sequences: Sequence[Record],
    placements: Iterable[Component],
    draft: Genome,
    once: bool = False,
) -> Lifted:
    """A feature moves whole and with its relatives, to where the same bases are, or not at all.

    With `once`, a feature that two overlapping contigs have is taken from the first.
    """
    contig_of = _identify(annotation, draft)
    rows_of = defaultdict(list)
    for row in placements:
        rows_of[row.piece.contig].append(row)
    by_name = {record.name: record for record in sequences}
    rank = {name: number for number, name in enumerate(by_name)}

    def move_of(*features: Feature) -> Move | None:
        contig = contig_of[features[0].sequence]
        start, end = min(f.start for f in features), max(f.end for f in features)
        move = _find_move(start, end, draft[contig].bases, rows_of[contig], by_name)
        # BED cannot count past the origin.
        wraps = move and move.span(start, end)[1] > len(by_name[move.sequence].bases)
        return None if wraps and annotation.kind == "BED" else move

    def why_lost(feature: Feature) -> str:
        if feature.sequence not in contig_of:
            return "its sequence is not among the contigs"
        if move_of(feature):
            return "another part of the same feature cannot go with it"
        if feature.end > len(draft[contig_of[feature.sequence]].bases):
            return "it runs over the end of its contig"
        return "it lies across a cut, or on bases that were left out or differ in an overlap"

    carried, lost = [], []
    first_from: dict[object, str] = {}
    for family in _families([f for f in annotation.features if not is_source(f)]):
        sequence = family[0].sequence
        if sequence not in contig_of or not (move := move_of(*family)):
            lost += [(feature, why_lost(feature)) for feature in family]
            continue
        spans = sorted((*move.span(f.start, f.end), f.name.partition(" ")[0]) for f in family)
        if once and first_from.setdefault((move.sequence, *spans), sequence) != sequence:
            lost += [(feature, "the contig that overlaps has it too") for feature in family]
        else:
            carried.append(((rank[move.sequence], spans[0][0]), family, move))
    carried.sort(key=lambda entry: entry[0])
    rows = {
        f.line: LeftOut("feature", f.name, f.sequence, f.start + 1, f.end, why) for f, why in lost
    }
    for line, sequence, name, cause in annotation.unreadable:
        rows[line] = LeftOut("feature", f"line {line}: {name}", sequence, None, None, cause)
    return Lifted(
        [(feature, move) for _, family, move in carried for feature in family],
        [rows[line] for line in sorted(rows)],
    )


def is_source(feature: Feature) -> bool:
    """Whether it describes a GenBank or EMBL entry as a whole, and so has no place to go to."""
    return feature.entry is not None and feature.entry.type == "source"


def _find_move(
    start: int, end: int, contig: bytes, rows: Sequence[Component], sequences: Mapping[str, Record]
) -> Move | None:
    for row in rows:
        if row.piece.start <= start and end <= row.piece.end:
            return row.move
    if not start < len(contig) >= end - start:
        return None
    # A feature across the origin of a circular contig counts on past its end.
    bases = contig[start:end] + contig[: max(end - len(contig), 0)]
    for row in (row for row in rows if start < row.whole.end and row.whole.start < end):
        _, scaffold, _, circular = sequences[row.scaffold]
        is_ring = circular or row.piece.length == len(contig) == len(scaffold)
        move = row.move._replace(ring=len(scaffold) if is_ring else 0)
        wanted = reverse_complement(bases) if move.turned else bases
        low = move.span(start, end)[0]
        if stretch_of(scaffold, low, low + len(bases), bool(is_ring)) == wanted:
            return move
        if end <= row.piece.start or row.piece.end <= start:
            around = stretch_of(
                scaffold, low - MOST_DRIFT, low + len(bases) + MOST_DRIFT, bool(is_ring)
            )
            if around.count(wanted) == 1:
                return move._replace(origin=move.origin + around.index(wanted) - MOST_DRIFT)
    return None


def _identify(annotation: Annotation, draft: Genome) -> dict[str, str]:
    """The contig for each of the annotation's sequences. Annotators often rename them."""

    def foreign(cause: str) -> InputError:
        return InputError(
            annotation.source,
            f"this seems to be the annotation of another genome: {cause}",
            f"give an annotation of {draft.source} itself, not of a reference or the scaffolds",
        )

    used = dict.fromkeys(feature.sequence for feature in annotation.features)
    contig_of = {name: name for name in used if name in draft}
    # Prokka writes N for every letter that is not A, C, G or T.
    with_bases = {r.bases.translate(_IUPAC_AS_N): r.name for r in draft.records}
    for name, given, *_ in annotation.records:
        bases = given.translate(_IUPAC_AS_N)
        if name in draft and draft[name].bases.translate(_IUPAC_AS_N) == bases:
            continue
        if bases in with_bases:
            contig_of[name] = with_bases[bases]
        elif name in draft:
            raise foreign(f'its "{name}" has other bases than the contig of that name')
    if not contig_of.keys() & used.keys():
        raise foreign(f"none of its sequences ({some_of(list(used), 3)}) is a contig")
    sizes = {name: len(draft[contig].bases) for name, contig in contig_of.items()}
    for name, length in annotation.lengths.items():
        if sizes.get(name, length) != length:
            raise foreign(f'its "{name}" has {length:,} bp, and the contig {sizes[name]:,}')
    outside = [f for f in annotation.features if f.start > sizes.get(f.sequence, f.start)]
    share = len(outside) / len(annotation.features)
    if share >= (MOST_OUTSIDE if len(outside) > 1 else MOST_OUTSIDE_ALONE):
        raise foreign(f'line {outside[0].line} lies beyond the end of "{outside[0].sequence}"')
    return contig_of


def _families(features: Sequence[Feature]) -> Iterator[list[Feature]]:
    """The features of a sequence that are tied by their ids, each group in the file's order."""
    sharing = defaultdict(list)
    for number, feature in enumerate(features):
        for name in feature.ids:
            sharing[feature.sequence, name].append(number)
    seen = set()
    for first in range(len(features)):
        if first in seen:
            continue
        members = [first]
        seen.add(first)
        for member in members:
            for name in features[member].ids:
                relatives = set(sharing.pop((features[member].sequence, name), ())) - seen
                members += relatives
                seen |= relatives
        yield [features[member] for member in sorted(members)]

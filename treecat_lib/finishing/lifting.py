"""Carry features from the contigs to the scaffolds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from treecat_lib.errors import InputError
from treecat_lib.finishing.sequences import Component, LeftOut
from treecat_lib.io.annotation import Annotation, Feature, Move
from treecat_lib.model.genome import Genome
from treecat_lib.model.scaffolds import Scaffold
from treecat_lib.wording import some_of


class Lifted(NamedTuple):
    # In the order of the scaffolds, and along each; a gene's parts stay with it.
    moved: list[tuple[Feature, Move]]
    left_out: list[LeftOut]


def lift(
    annotation: Annotation,
    scaffolds: Sequence[Scaffold],
    placements: Iterable[Component],
    draft: Genome,
) -> Lifted:
    """A feature moves whole and with its relatives, or not at all."""
    contig_of = _identify(annotation, draft)
    rows_of = defaultdict(list)
    for row in placements:
        rows_of[row.piece.contig].append(row)
    lengths = {scaffold.name: scaffold.length for scaffold in scaffolds}
    rank = {name: number for number, name in enumerate(lengths)}
    carried, lost = [], []
    for family in _families(annotation.features):
        contig = contig_of.get(family[0].sequence)
        if contig is None:
            lost += [(feature, "its sequence is not among the contigs") for feature in family]
            continue
        start, end = min(f.start for f in family), max(f.end for f in family)
        rows, size = rows_of[contig], len(draft[contig].bases)
        if move := _find_move(start, end, rows, size, lengths):
            carried.append(((rank[move.sequence], move.span(start, end)[0]), family, move))
            continue
        for feature in family:
            if _find_move(feature.start, feature.end, rows, size, lengths):
                reason = "another part of the same feature cannot go with it"
            elif feature.end > size:
                reason = "it runs over the end of its contig"
            else:
                reason = "it lies across a cut, or on bases that were left out"
            lost.append((feature, reason))
    carried.sort(key=lambda entry: entry[0])
    lost.sort(key=lambda entry: entry[0].line)
    return Lifted(
        [(feature, move) for _, family, move in carried for feature in family],
        [LeftOut("feature", f.name, f.sequence, f.start + 1, f.end, why) for f, why in lost],
    )


def _find_move(
    start: int, end: int, rows: Iterable[Component], size: int, lengths: Mapping[str, int]
) -> Move | None:
    for row in rows:
        low, high = row.move.span(start, end)
        length = lengths[row.scaffold]
        if row.whole.start <= start and end <= row.whole.end and low >= 0 and high <= length:
            return row.move
        # GFF3 counts on past the end of a circle, which holds while the contig stays alone.
        if row.piece.length == size == length and start < size < end <= start + size:
            return row.move._replace(origin=2 * size) if row.move.turned else row.move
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
    with_bases = {record.bases: record.name for record in draft.records}
    for name, bases, *_ in annotation.records:
        if name in draft and draft[name].bases == bases:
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
    for feature in annotation.features:
        if feature.start > sizes.get(feature.sequence, feature.start):
            raise foreign(f'line {feature.line} lies beyond the end of "{feature.sequence}"')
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

"""PCR primers across junctions: find unique flanks, and let Primer3 pick a pair in them."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from treecat_lib.arrays import Array, expand_ranges, merge_intervals
from treecat_lib.errors import TreecatError
from treecat_lib.model.ends import End, Join
from treecat_lib.model.genome import Genome, not_acgt, reverse_complement
from treecat_lib.model.scaffolds import (
    UNKNOWN_GAP_LENGTH,
    Piece,
    Scaffold,
    Spacer,
    is_cut_at_the_origin,
)

# About what long-range PCR can do.
LONGEST_PRODUCT = 15_000

Kind = Literal["gap", "overlap", "filled", "closing", "alternative"]

KMER = 16
# Repeated k-mers this close are taken for one repeat, whose copies differ between them.
REPEAT_GAP = 30
# A primer can bind where this many bases at its 3' end match, and few of the others differ.
CLAMP = 10
MOST_MISMATCHES = 3

_POSITION_BITS = np.uint64(32)

# The last bases of a contig are its least reliable, and the first of a Sanger read are lost.
END_MARGIN = 100
# An assembler writes all copies of a repeat as one contig, which then looks unique. Few such
# contigs are longer than this, which is an rRNA operon and a little more.
LONGEST_COLLAPSED_REPEAT = 7_000
# So primers go to the long contigs on either side, if no more than this lies between them.
LONGEST_BRIDGE = 8_000
# The unique bases offered to Primer3 on each side, attempt by attempt.
WINDOWS = (250, 700, 2_000)
SHORTEST_PRIMER = 18

_PRIMER3_SETTINGS = {
    "PRIMER_MIN_SIZE": SHORTEST_PRIMER,
    "PRIMER_OPT_SIZE": 22,
    "PRIMER_MAX_SIZE": 30,
    "PRIMER_MIN_TM": 57.0,
    "PRIMER_OPT_TM": 60.0,
    "PRIMER_MAX_TM": 64.0,
    "PRIMER_PAIR_MAX_DIFF_TM": 3.0,
    "PRIMER_MIN_GC": 25.0,
    "PRIMER_MAX_GC": 75.0,
    "PRIMER_MAX_POLY_X": 4,
    "PRIMER_GC_CLAMP": 1,
    "PRIMER_MAX_END_GC": 4,
    "PRIMER_MAX_NS_ACCEPTED": 0,
    "PRIMER_PICK_INTERNAL_OLIGO": 0,
    "PRIMER_PRODUCT_SIZE_RANGE": [[2 * SHORTEST_PRIMER, LONGEST_PRODUCT]],
    # Pairs that share no primer, so that one which binds twice does not spoil them all.
    "PRIMER_NUM_RETURN": 3,
    "PRIMER_MIN_THREE_PRIME_DISTANCE": 3,
}


class Certainty(IntEnum):
    EXACT = 0
    ESTIMATED = 1
    # The stretch holds a gap of unknown size, which counts as 0.
    MINIMUM = 2


class Distance(NamedTuple):
    bases: int = 0
    certainty: Certainty = Certainty.EXACT

    def plus(self, other: "Distance") -> "Distance":
        return Distance(self.bases + other.bases, max(self.certainty, other.certainty))


class Neighbour(NamedTuple):
    """A piece of a contig, turned so that it reads towards the junction, and how far off it is."""

    piece: Piece
    distance: Distance


class Junction(NamedTuple):
    kind: Kind
    scaffold: str
    source: End
    target: End
    width: Distance
    # On each side the nearest comes first.
    sides: tuple[list[Neighbour], list[Neighbour]]


def junctions_of(scaffold: Scaffold, draft: Genome) -> Iterator[Junction]:
    """One for each two contigs that follow each other. A fill is part of its gap."""
    parts = list(scaffold.parts)
    whole_at_origin = is_cut_at_the_origin(scaffold)
    if scaffold.circular and isinstance(parts[-1], Piece) and not whole_at_origin:
        parts.append(Spacer(UNKNOWN_GAP_LENGTH, False, ()))
    contigs = [(n, p) for n, p in enumerate(parts) if isinstance(p, Piece) and p.contig in draft]
    if scaffold.circular and not whole_at_origin:
        contigs += [(len(parts) + number, piece) for number, piece in contigs[:1]]
    # On a small circle the two sides must not meet round the back.
    reach = min(LONGEST_PRODUCT, scaffold.length // 2) if scaffold.circular else LONGEST_PRODUCT

    def at(numbers: range) -> Iterator[Piece | Spacer]:
        return (parts[number % len(parts)] for number in numbers)

    for (left, a), (right, b) in pairwise(contigs):
        between = list(at(range(left + 1, right)))
        width = Distance()
        for part in between:
            width = width.plus(_span(part))
        kind: Kind = "overlap" if not between else "gap" if width.certainty else "filled"
        first, last = (left - len(parts), right + len(parts))
        if not scaffold.circular:
            first, last = -1, len(parts)
        sides = (
            _neighbours(at(range(left, first, -1)), draft, reach),
            _neighbours(map(_turned, at(range(right, last))), draft, reach),
        )
        kind = "closing" if right >= len(parts) else kind
        yield Junction(kind, scaffold.name, a.oriented.exit, b.oriented.entry, width, sides)


def alternative_junction(join: Join, draft: Genome) -> Junction:
    """A join that is in no scaffold, so that only its two contigs are known."""

    def side(end: End) -> list[Neighbour]:
        length = len(draft[end.contig].bases)
        return [
            Neighbour(Piece(end.contig, 0, length, "+" if end.side == "R" else "-"), Distance())
        ]

    width = Distance(0, Certainty.MINIMUM)
    return Junction("alternative", "", join.a, join.b, width, (side(join.a), side(join.b)))


def _neighbours(outwards: Iterable[Piece | Spacer], draft: Genome, reach: int) -> list[Neighbour]:
    found, distance = [], Distance()
    for part in outwards:
        room = reach - distance.bases
        if room <= 0:
            break
        if isinstance(part, Piece) and part.contig in draft:
            found.append(Neighbour(last_bases(part, room), distance))
        distance = distance.plus(_span(part))
    return found


def last_bases(piece: Piece, most: int) -> Piece:
    if piece.strand == "+":
        return piece._replace(start=max(piece.start, piece.end - most))
    return piece._replace(end=min(piece.end, piece.start + most))


def _turned(part: Piece | Spacer) -> Piece | Spacer:
    return part._replace(strand=part.oriented.flipped.strand) if isinstance(part, Piece) else part


def _span(part: Piece | Spacer) -> Distance:
    if isinstance(part, Piece):
        return Distance(part.length)
    if part.estimated:
        return Distance(part.length, Certainty.ESTIMATED)
    return Distance(0, Certainty.MINIMUM)


class DraftIndex:
    """Every k-mer of the draft's forward strand, packed with its position, and sorted."""

    def __init__(self, draft: Genome) -> None:
        self._letters = draft.letters
        entries = _kmers(self._letters).astype(np.uint64)
        entries <<= _POSITION_BITS
        entries |= np.arange(len(entries), dtype=np.uint32)
        entries.sort()
        self._entries = entries

    def unique_spans(self, bases: bytes) -> list[tuple[int, int]]:
        """The parts of a stretch of the draft that hold no repeat, and only A, C, G and T."""
        letters = np.frombuffer(bases, np.uint8)
        turned = np.frombuffer(reverse_complement(bases), np.uint8)
        whole = max(len(bases) - KMER + 1, 0)
        ahead, back = (self._find(_kmers(text)[:whole], KMER)[1] for text in (letters, turned))
        repeated = np.flatnonzero(ahead + back[::-1] > 1)
        unclear = not_acgt(letters)
        starts, ends = merge_intervals(
            np.concatenate((repeated, unclear)),
            np.concatenate((repeated + KMER, unclear + 1)) + REPEAT_GAP,
        )
        spans = zip([0, *(ends - REPEAT_GAP).tolist()], [*starts.tolist(), len(bases)], strict=True)
        return [(start, end) for start, end in spans if start < end]

    def binding_sites(self, primer: bytes) -> int:
        """How many places of either strand could take the primer, its own included."""
        sites = 0
        for text, clamp in ((primer, len(primer) - CLAMP), (reverse_complement(primer), 0)):
            letters = np.frombuffer(text, np.uint8)
            _, found = expand_ranges(*self._find(_kmers(letters[clamp:])[:1], CLAMP))
            starts = self._entries[found].astype(np.uint32).astype(np.int64) - clamp
            there = self._letters.take(starts[:, None] + np.arange(len(text)), mode="clip")
            sites += int(((there != letters).sum(axis=1) <= MOST_MISMATCHES).sum())
        return sites

    def _find(self, kmers: Array, bases: int) -> tuple[Array, Array]:
        """The first entry that begins with each k-mer's first bases, and how many do."""
        rest = np.uint64((1 << 64 - 2 * bases) - 1)
        lowest = kmers.astype(np.uint64) << _POSITION_BITS & ~rest
        first = np.searchsorted(self._entries, lowest)
        return first, np.searchsorted(self._entries, lowest | rest, "right") - first


def _kmers(letters: Array) -> Array:
    """The 16 bases from each position, in two bits each. Other letters count as some base."""
    kmers = np.zeros(len(letters) + KMER - 1, np.uint32)
    kmers[: len(letters)] = letters >> 1 & 3
    for width in (1, 2, 4, 8):
        kmers = kmers[:-width] << np.uint32(2 * width) | kmers[width:]
    return kmers


class Primer(NamedTuple):
    """`site` spells `bases`, 5' to 3'. `distance` is from its 5' end to the junction."""

    bases: str
    melting_temperature: float
    site: Piece
    distance: Distance


class Pair(NamedTuple):
    forward: Primer
    reverse: Primer
    product: Distance


class Design(NamedTuple):
    junction: Junction
    pair: Pair | None
    # Why there is no pair, or what to know about it.
    note: str


class _UniqueRegion(NamedTuple):
    """Unique bases that read towards the junction. They begin `depth` bases before the end."""

    neighbour: Neighbour
    depth: int
    bases: bytes


def require_primer3() -> None:
    try:
        import primer3  # noqa: F401
    except ImportError:
        raise TreecatError(
            "designing primers needs primer3-py, which is optional because of its licence (GPL); "
            "add it with: pip install primer3-py"
        ) from None


class Designer:
    """`components` are the contigs and the fills; `reused` are contigs placed more than once."""

    def __init__(self, components: Genome, reused: Collection[str] = ()) -> None:
        self._components = components
        self._reused = reused
        self._index = DraftIndex(components)

    def design(self, junction: Junction) -> Design:
        room = LONGEST_PRODUCT - junction.width.bases
        if room < 2 * (END_MARGIN + SHORTEST_PRIMER):
            return Design(junction, None, f"the gap of {junction.width.bases:,} bp is too long")
        nearest = [
            [n for n in side if n.piece.contig not in self._reused] for side in junction.sides
        ]
        long = [[n for n in side if self._is_long(n.piece.contig)] for side in nearest]
        choices = [nearest]
        if long != nearest and all(long):
            bridge = junction.width.bases + sum(side[0].distance.bases for side in long)
            choices = [long, nearest] if bridge <= LONGEST_BRIDGE else choices
        for sides in choices:
            for window in WINDOWS:
                flanks = [list(self._flank(side, window)) for side in sides]
                if all(flanks) and (pair := self._pick(flanks, junction.width)):
                    return Design(junction, pair, self._remarks(junction, pair))
        for end, flank in zip((junction.source, junction.target), flanks, strict=True):
            if not flank:
                return Design(junction, None, f"no unique sequence near {end}")
        reason = f"the unique sequence holds no good pair within {LONGEST_PRODUCT:,} bp"
        return Design(junction, None, reason)

    def _is_long(self, contig: str) -> bool:
        return len(self._components[contig].bases) > LONGEST_COLLAPSED_REPEAT

    def _flank(self, side: Sequence[Neighbour], wanted: int) -> Iterator[_UniqueRegion]:
        """The nearest unique stretches, of `wanted` bases in all."""
        for neighbour in side:
            # Most contigs are unique near their ends, and need no look further in.
            for depth in (END_MARGIN + 2 * wanted, LONGEST_PRODUCT):
                bases = self._components.stretch(*last_bases(neighbour.piece, depth))
                spans = self._index.unique_spans(bases[:-END_MARGIN])
                spans = [(start, end) for start, end in spans if end - start >= SHORTEST_PRIMER]
                if sum(end - start for start, end in spans) >= wanted:
                    break
            for start, end in reversed(spans):
                start = max(start, end - wanted)
                yield _UniqueRegion(neighbour, len(bases) - start, bases[start:end])
                wanted -= end - start
                if wanted < SHORTEST_PRIMER:
                    return

    def _pick(self, flanks: Sequence[Sequence[_UniqueRegion]], width: Distance) -> Pair | None:
        import primer3

        left, right = (b"N".join(s.bases for s in reversed(flank)) for flank in flanks)
        template = left + b"N" + reverse_complement(right)
        found = primer3.design_primers(
            {"SEQUENCE_TEMPLATE": template.decode(), "SEQUENCE_TARGET": [len(left), 1]},
            _PRIMER3_SETTINGS,
        )
        for number in range(found["PRIMER_PAIR_NUM_RETURNED"]):
            forward, reverse = (
                _locate(found[f"{key}_SEQUENCE"], found[f"{key}_TM"], flank)
                for key, flank in zip(
                    (f"PRIMER_LEFT_{number}", f"PRIMER_RIGHT_{number}"), flanks, strict=True
                )
            )
            product = forward.distance.plus(width).plus(reverse.distance)
            if product.bases <= LONGEST_PRODUCT and all(
                self._index.binding_sites(p.bases.encode()) == 1 for p in (forward, reverse)
            ):
                return Pair(forward, reverse, product)
        return None

    def _remarks(self, junction: Junction, pair: Pair) -> str:
        hosts = [pair.forward.site.contig, pair.reverse.site.contig]
        spanned = []
        for side, host in zip(junction.sides, hosts, strict=True):
            contigs = [neighbour.piece.contig for neighbour in side]
            spanned += contigs[: contigs.index(host)]
        remarks = [f"the product spans all of {', '.join(spanned)}"] if spanned else []
        remarks += [
            f"{host} is short, and may be a repeat that the draft holds only once"
            for host in dict.fromkeys(hosts)
            if not self._is_long(host)
        ]
        return "; ".join(remarks)


def _locate(bases: str, melting_temperature: float, flank: Sequence[_UniqueRegion]) -> Primer:
    stretch = next(stretch for stretch in flank if bases.encode() in stretch.bases)
    depth = stretch.depth - stretch.bases.index(bases.encode())
    piece, distance = stretch.neighbour
    start = piece.end - depth if piece.strand == "+" else piece.start + depth - len(bases)
    site = piece._replace(start=start, end=start + len(bases))
    return Primer(bases, melting_temperature, site, distance.plus(Distance(depth)))

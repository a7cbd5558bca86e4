"""One sequence for each replicon of a reference: whole scaffolds, in its order and on its strand.

A scaffold is turned as a whole and keeps its order, and a circle is cut where the reference starts.
What the reference has in a scaffold's gap goes there. All joins that this adds are guesses.
"""

import logging
from bisect import bisect, insort
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from treecat_lib.finishing.agp_repair import Names
from treecat_lib.model.evidence import Reference
from treecat_lib.model.genome import (
    LEAST_CHROMOSOME_SHARE,
    SHORTEST_CHROMOSOME,
    Genome,
    looks_finished,
)
from treecat_lib.model.graph import AdjacencyGraph, Candidate
from treecat_lib.model.matches import Block, Matches, Target
from treecat_lib.model.scaffolds import UNKNOWN_GAP_LENGTH, Ordering, Piece, Scaffold, Spacer
from treecat_lib.model.settings import Settings
from treecat_lib.references import similarity
from treecat_lib.scaffolding.candidates import GENUS_COVERAGE
from treecat_lib.wording import count

log = logging.getLogger(__name__)

# A reference with less than this share of the best one's coverage is not the nearest, however
# alike its matches are: it may be a plasmid alone.
LEAST_COVERAGE_RATIO = 0.5
# A scaffold has a place if it matches at least this well, relative to the draft as a whole.
# Less is what a plasmid shares with a chromosome.
LEAST_MATCHED_RATIO = 0.1
# The draft has a replicon if its scaffolds have this share of its length...
LEAST_REPLICON_SHARE = 0.2
# ...and enough of it to be written as a circle from this share on.
LEAST_CIRCLE_SHARE = 0.5
# A match that ends at the reference's end shows the start less surely than one that begins there.
END_MATCH_PENALTY = 500

# A gap takes in what lies between its two sides in the reference, if they are this near there.
WIDEST_GAP = 200_000
# Where they are not, a closed circle's gap takes what follows either side for this far: a circle
# has no other room for it.
REACH_OF_ONE_SIDE = 20_000

# Stands for a guessed join until the replicon is complete.
_GUESS = Spacer(UNKNOWN_GAP_LENGTH, False, (), "guess")

Parts = tuple[Piece | Spacer, ...]


class Guess(NamedTuple):
    """A row of guessed_joins.tsv. `position` is the last base before the gap, counted from 1."""

    contig_a: str
    end_a: str
    contig_b: str
    end_b: str
    probability: float | None
    pseudomolecule: str
    position: int
    reference: str


class Pseudomolecules(NamedTuple):
    replicons: list[Scaffold]
    # The scaffolds and contigs that have no place in them.
    others: list[Scaffold]
    guesses: list[Guess]


class _Located(NamedTuple):
    """A scaffold, turned to the reference's strand, with its matches in its own coordinates."""

    scaffold: Scaffold
    blocks: list[Block]

    @property
    def position(self) -> int:
        """The place in the reference of its median matched base."""
        blocks = sorted(self.blocks, key=lambda block: block.target_start)
        reached = np.cumsum([block.matching for block in blocks])
        median = blocks[int(np.searchsorted(reached, reached[-1] / 2))]
        return (median.target_start + median.target_end) // 2


def build_pseudomolecules(
    draft: Genome,
    graph: AdjacencyGraph,
    ordering: Ordering,
    matches: Sequence[Matches],
    settings: Settings,
) -> Pseudomolecules:
    """Without a reference to follow, the scaffolds stay as they are."""
    followed = _followed(draft, graph.references, matches, settings.like)
    if followed is None:
        log.warning(
            "There are no pseudomolecules: %s of use for this draft.",
            f"the reference {settings.like} is not" if settings.like else "no reference is",
        )
        return Pseudomolecules([], list(ordering.scaffolds), [])
    if not _is_finished(followed):
        log.warning(
            "%s is no finished genome, so the pseudomolecules follow its contigs.",
            followed.reference,
        )
    made = _along(followed, draft, graph, ordering, settings.prefix)
    log.info(
        "Made %s like %s, with %s; %s bp have no place in them.",
        *(count(len(made.replicons), "pseudomolecule"), followed.reference),
        count(len(made.guesses), "guessed join"),
        f"{sum(scaffold.length for scaffold in made.others):,}",
    )
    return made


def _followed(
    draft: Genome, references: Sequence[Reference], matches: Sequence[Matches], like: str | None
) -> Matches | None:
    """The matches to the reference `like`, or to the nearest, a finished one if there is any."""
    matches_to = {found.reference: found for found in matches if len(found.unique)}
    if like:
        return matches_to.get(like)
    known = {reference.label: reference for reference in references}
    # A genome that is just like a closed draft says nothing of joins, but still has a start.
    for label, found in matches_to.items():
        if label not in known and _is_finished(found):
            coverage, identity = similarity(draft, found)
            if coverage >= LEAST_COVERAGE_RATIO:
                known[label] = Reference(label, 0, 1 - identity, coverage, identity)
    if not known:
        return None
    choice = [r for r in known.values() if _is_finished(matches_to[r.label])] or known.values()
    enough = LEAST_COVERAGE_RATIO * max(reference.coverage for reference in choice)
    nearest = min(choice, key=lambda r: (r.coverage < enough, r.tree_distance, -r.coverage))
    return matches_to[nearest.label]


def _is_finished(matches: Matches) -> bool:
    names, lengths, circular = zip(*matches.targets, strict=True)
    # Borrelia has a linear chromosome and so many plasmids that it looks like a draft.
    has_chromosome = max(lengths) >= max(SHORTEST_CHROMOSOME, LEAST_CHROMOSOME_SHARE * sum(lengths))
    return any(circular) or has_chromosome or looks_finished(names, np.array(lengths))


def _along(
    matches: Matches, draft: Genome, graph: AdjacencyGraph, ordering: Ordering, prefix: str
) -> Pseudomolecules:
    coverage = similarity(draft, matches)[0]
    blocks_of = _placing_blocks(draft, matches)
    on_target = defaultdict(list)
    for scaffold in ordering.scaffolds:
        contigs = (graph.contig[p.contig] for p in scaffold.pieces if p.contig in graph.contig)
        wanted = not all(c.excluded or (c.artefact and not scaffold.circular) for c in contigs)
        if wanted and (located := _locate(scaffold, blocks_of, coverage)):
            closing = ordering.closing_joins.get(scaffold.name)
            on_target[located.blocks[0].target].append(_with_closing_gap(located, closing))

    linkage = "align_genus" if coverage >= GENUS_COVERAGE else "align_xgenus"
    gap = Spacer(UNKNOWN_GAP_LENGTH, False, (linkage,))
    names = Names([*draft.names, *(scaffold.name for scaffold in ordering.scaffolds)])
    made, used = Pseudomolecules([], [], []), set()
    for number in sorted(on_target, key=lambda number: -matches.targets[number].length):
        target = matches.targets[number]
        members, taken = _members(on_target[number], target, blocks_of)
        if sum(member.scaffold.length for member in members) < LEAST_REPLICON_SHARE * target.length:
            continue
        name = names.claim(f"{prefix}{'_' * bool(prefix)}pseudo_{target.name}")
        replicon = _joined(name, members, target)
        made.guesses.extend(_guesses(replicon, graph, matches.reference))
        parts = [gap if part == _GUESS else part for part in replicon.parts]
        # As in the scaffolds, the gap that closes a circle is not written.
        parts = parts[:-1] if isinstance(parts[-1], Spacer) else parts
        made.replicons.append(replicon._replace(parts=tuple(parts)))
        used |= taken
    made.others.extend(scaffold for scaffold in ordering.scaffolds if scaffold.name not in used)
    return made


def _placing_blocks(draft: Genome, matches: Matches) -> dict[str, list[Block]]:
    """Each contig's unique matches."""
    blocks_of = defaultdict(list)
    for row in matches.unique.tolist():
        blocks_of[draft.names[row[0]]].append(Block(*row))
    return blocks_of


def _locate(
    scaffold: Scaffold, blocks_of: Mapping[str, Sequence[Block]], coverage: float
) -> _Located | None:
    """On the reference sequence that most of it matches."""
    blocks = list(_blocks_along(scaffold, blocks_of))
    matched = sum(block.end - block.start for block in blocks)
    if not blocks or matched < LEAST_MATCHED_RATIO * coverage * scaffold.length:
        return None
    matching: Counter[int] = Counter()
    for block in blocks:
        matching[block.target] += block.matching
    target = matching.most_common(1)[0][0]
    if sum(block.strand * block.matching for block in blocks if block.target == target) < 0:
        scaffold = scaffold._replace(parts=_turned(scaffold.parts))
        blocks = list(_blocks_along(scaffold, blocks_of))
    return _Located(scaffold, [block for block in blocks if block.target == target])


def _blocks_along(scaffold: Scaffold, blocks_of: Mapping[str, Sequence[Block]]) -> Iterator[Block]:
    for position, part in scaffold.positioned():
        if isinstance(part, Spacer):
            continue
        for block in blocks_of.get(part.contig, ()):
            if part.strand == "+":
                start, strand = position + block.start - part.start, block.strand
            else:
                start, strand = position + part.end - block.end, -block.strand
            end = start + block.end - block.start
            yield Block(**vars(block) | {"start": start, "end": end, "strand": strand})


def _turned(parts: Parts) -> Parts:
    return tuple(
        part._replace(strand=part.oriented.flipped.strand) if isinstance(part, Piece) else part
        for part in reversed(parts)
    )


class _Opening(NamedTuple):
    """A scaffold's gap, and the stretch of the reference between its two sides.

    Across the origin, `high` counts on past the end.
    """

    low: int
    high: int
    strand: int
    scaffold: str
    part: int
    # 1 if it leads up to the gap's far side only.
    side: int = 0


def _members(
    located: Sequence[_Located], target: Target, blocks_of: Mapping[str, Sequence[Block]]
) -> tuple[list[_Located], set[str]]:
    """What makes up a replicon, in order, and the names of all the scaffolds in that.

    A closed circle takes others only into its gaps.
    """
    main, *rest = sorted(located, key=lambda one: -sum(block.matching for block in one.blocks))
    members, openings = [main], sorted(_openings(main, target))
    inside = defaultdict(list)
    for other in (other for other in rest if not other.scaffold.circular):
        around = [
            (opening.high - opening.low, opening, at)
            for at in (other.position, other.position + target.length)
            for opening in openings[bisect(openings, (at - WIDEST_GAP,)) : bisect(openings, (at,))]
            if at < opening.high
        ]
        if around:
            _, narrowest, at = min(around)
            inside[narrowest].append((at, other))
        elif not main.scaffold.circular:
            members.append(other)
            for opening in _openings(other, target):
                insort(openings, opening)
    taken = {one.scaffold.name for one in members}
    taken |= {one.scaffold.name for _, one in chain(*inside.values())}
    fillings: dict[tuple[str, int], Parts] = {}
    for opening in sorted(inside, key=lambda opening: opening.side):
        gap = opening.scaffold, opening.part
        fillings[gap] = fillings.get(gap, ())[:-1] + _filling(inside[opening], opening.strand)
    filled = []
    for scaffold, blocks in sorted(members, key=lambda member: member.position):
        parts = (fillings.get((scaffold.name, n), [p]) for n, p in enumerate(scaffold.parts))
        whole = scaffold._replace(parts=tuple(chain(*parts)))
        on_target = [b for b in _blocks_along(whole, blocks_of) if b.target == blocks[0].target]
        filled.append(_Located(whole, on_target))
    return filled, taken


def _openings(member: _Located, target: Target) -> Iterator[_Opening]:
    blocks = sorted(member.blocks, key=lambda block: block.start + block.end)
    middles = [(block.start + block.end) // 2 for block in blocks]
    for number, (position, part) in enumerate(member.scaffold.positioned()):
        after = bisect(middles, position)
        if isinstance(part, Spacer) and (0 < after < len(blocks) or member.scaffold.circular):
            sides = blocks[after - 1], blocks[after % len(blocks)]
            one, other = sides[:: sides[0].strand]
            wraps = target.circular and other.target_start <= one.target_start
            low, high = one.target_end, other.target_start + target.length * wraps
            if one.strand == other.strand and high - low <= WIDEST_GAP:
                yield _Opening(low, high, one.strand, member.scaffold.name, number)
            elif member.scaffold.circular:
                for side, block in enumerate(sides):
                    onward = (block.strand > 0) != side
                    low = block.target_end if onward else block.target_start - REACH_OF_ONE_SIDE
                    stretch = low, low + REACH_OF_ONE_SIDE
                    yield _Opening(*stretch, block.strand, member.scaffold.name, number, side)


def _filling(inside: Sequence[tuple[int, _Located]], strand: int) -> Parts:
    ordered = sorted(inside, key=lambda pair: pair[0])
    parts = (_GUESS, *chain(*((*one.scaffold.parts, _GUESS) for _, one in ordered)))
    return parts if strand > 0 else _turned(parts)


def _with_closing_gap(member: _Located, closing: Candidate | None) -> _Located:
    """A circle with the gap between its last base and its first, which its AGP leaves out."""
    size = closing.gap.size if closing else None
    if closing is None or closing.gap.bases or (size is not None and size <= 0):
        return member
    gap = Spacer(size or UNKNOWN_GAP_LENGTH, size is not None, closing.linkage)
    return member._replace(scaffold=member.scaffold._replace(parts=(*member.scaffold.parts, gap)))


def _joined(name: str, members: Sequence[_Located], target: Target) -> Scaffold:
    parts: list[Piece | Spacer] = []
    starts, length = [], 0
    for member in members:
        distance, start = _start_in(member, target)
        starts.append((distance, length + start))
        parts += [*member.scaffold.parts, _GUESS]
        length += member.scaffold.length + _GUESS.length
    closed = members[0].scaffold.circular
    if not target.circular or (not closed and length < LEAST_CIRCLE_SHARE * target.length):
        return Scaffold(name, tuple(parts[:-1]), closed)
    return _rotated(Scaffold(name, tuple(parts[:-1] if closed else parts), True), min(starts)[1])


def _start_in(member: _Located, target: Target) -> tuple[int, int]:
    """How far its nearest match is from the reference's start, and where that puts the start."""

    def estimates(block: Block) -> Iterable[tuple[int, int, int]]:
        first, last = (block.start, block.end)[:: block.strand]
        behind = target.length - block.target_end
        yield block.target_start, first, first - block.strand * block.target_start
        yield behind + END_MATCH_PENALTY, last, last + block.strand * behind

    distance, edge, start = min(found for block in member.blocks for found in estimates(block))
    # No distance holds across a gap of unknown size.
    crossed = [
        at
        for at, part in member.scaffold.positioned()
        if isinstance(part, Spacer)
        and not part.estimated
        and min(edge, start) <= at < max(edge, start)
    ]
    start = min(crossed, key=lambda at: abs(at - edge), default=start)
    length = member.scaffold.length
    return distance, start % length if member.scaffold.circular else min(max(start, 0), length)


def _rotated(circle: Scaffold, start: int) -> Scaffold:
    """It begins at this position, or after the gap that lies there."""
    before: list[Piece | Spacer] = []
    after: list[Piece | Spacer] = []
    for position, part in circle.positioned():
        head = start - position
        if isinstance(part, Spacer) or not 0 < head < part.length:
            (before if head > 0 else after).append(part)
        else:
            cut = part.start + head if part.strand == "+" else part.end - head
            halves = part._replace(end=cut), part._replace(start=cut)
            before.append(halves[part.strand == "-"])
            after.append(halves[part.strand == "+"])
    parts = (*after, *before)
    return circle._replace(parts=(*parts[1:], parts[0]) if isinstance(parts[0], Spacer) else parts)


def _guesses(replicon: Scaffold, graph: AdjacencyGraph, reference: str) -> Iterator[Guess]:
    ring = (*replicon.parts, replicon.parts[0])
    for number, (position, part) in enumerate(replicon.positioned()):
        before, after = ring[number - 1], ring[number + 1]
        if part == _GUESS and isinstance(before, Piece) and isinstance(after, Piece):
            known = graph.candidate.get(before.oriented.join_to(after.oriented))
            probability = known.probability if known else None
            ends = *before.oriented.exit, *after.oriented.entry
            yield Guess(*ends, probability, replicon.name, position, reference)

"""Write contigs with no N between them only where nothing else could lie there.

Two ends also overlap if each reaches into one copy of a tandem repeat, and a repeat that fits
between two contigs may lie there twice. The join holds all the same, but bases would vanish.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import NamedTuple

from treecat_lib.model.ends import LONGEST_SKIP, End, Join
from treecat_lib.model.evidence import Numbering
from treecat_lib.model.genome import reverse_complement
from treecat_lib.model.graph import AdjacencyGraph, Candidate, GapStep
from treecat_lib.scaffolding.gaps import SEAM_SLACK, leaves_room, open_overlap

# The search for other paths is given up after this many steps.
MOST_STEPS = 150
# A fitted contig that the genome has once is held by its overlap too, so it need not be sure.
LEAST_PROBABILITY_OF_UNIQUE = 0.7


class Link(NamedTuple):
    """Two contigs that follow each other: one is left at `source`, the next entered at `target`."""

    source: End
    target: End
    candidate: Candidate

    @property
    def reversed(self) -> "Link":
        return Link(self.target, self.source, self.candidate)

    @property
    def bases(self) -> bytes:
        """Those of a filled gap, from `source` to `target`."""
        bases = self.candidate.gap.bases.encode()
        return bases if self.source == self.candidate.join.a else reverse_complement(bases)

    def overlap_at(self, end: End) -> int:
        gap = self.candidate.gap
        return max(-(gap.size or 0), 0) + (gap.excess if end == self.candidate.join.b else 0)


def links_of_steps(host: Candidate) -> list[Link]:
    """The way that reads take from `host.join.a` to `host.join.b`."""
    links, source = [], host.join.a
    for gap, entry in host.steps or (GapStep(host.gap, host.join.b),):
        join = Join.between(source, entry)
        if join.a != source:
            gap = gap._replace(bases=reverse_complement(gap.bases.encode()).decode())
        notes = host.notes if join == host.join else (f"fitted into the gap from {host.join}",)
        step = host._replace(join=join, gap=gap, notes=notes, steps=(), gap_contigs=())
        links.append(Link(source, entry, step if host.steps else host))
        source = entry.opposite
    return links


class _Doubt(NamedTuple):
    reason: str
    # How many bases the seams would lose, where that is known.
    missing: int | None = None


class _Paths(NamedTuple):
    """Where overlaps lead from one end."""

    # The distances at which they reach the other end.
    distances: set[int]
    # Some stop short, or are too many to follow, so they may get there in another way.
    lost: bool


class SeamChecker:
    def __init__(self, graph: AdjacencyGraph, placed: Collection[str]) -> None:
        self._graph, self._numbering = graph, Numbering(graph.contigs)
        self._beyond = {end: end.opposite for end in self._numbering.ends}
        # A unique contig that has found its neighbours cannot lie in another gap too.
        self._used = {name for name in placed if not graph.contig[name].repeat}
        self._used.update(contig.name for contig in graph.contigs if contig.circular)
        self._partners: dict[End, list[tuple[End, int]]] = defaultdict(list)
        for (a, b), length, *_ in graph.overlaps:
            self._partners[a].append((b, length))
            self._partners[b].append((a, length))

    def checked(self, host: Candidate, links: Sequence[Link]) -> list[Link]:
        """The links across the gap of `host`, with a gap in place of each unproven overlap."""
        result: list[Link] = []
        for closed, group in groupby(links, lambda link: link.candidate.gap.kind == "overlap"):
            run = list(group)
            doubt = self._doubt(host, run, len(run) == len(links)) if closed else None
            opened = self._least_sure(run) if doubt else []
            for link in run:
                if doubt and link in opened:
                    known = doubt.missing is not None and len(opened) == 1
                    size = (doubt.missing or 0) - link.overlap_at(link.source) if known else None
                    gap = open_overlap(doubt.reason, size)
                    link = link._replace(candidate=link.candidate._replace(gap=gap))
                result.append(link)
        return result

    def _doubt(self, host: Candidate, run: list[Link], is_whole_gap: bool) -> _Doubt | None:
        """Why these overlaps in a row may not be the way across, if there is a reason."""
        written = sum(self._graph.contig[link.source.contig].length for link in run[1:])
        written += sum(link.candidate.gap.size or 0 for link in run)
        if is_whole_gap and host.reads_for and host.gap.size is not None:
            if abs(host.gap.size - written) < SEAM_SLACK:
                return None
            return _Doubt("the reads have another distance")
        expected = host.gap.size if host.gap.in_references is None else host.gap.in_references
        if is_whole_gap and expected is not None and leaves_room(expected, written):
            more = expected - written
            who = "the estimate has" if host.gap.in_references is None else "the references have"
            estimated = host.gap.kind == "estimated"
            return _Doubt(f"{who} {more:,} bp more", more if estimated else None)
        source, target = sorted(
            (run[0].source, run[-1].target), key=self._numbering.number.__getitem__
        )
        own = {link.source.contig for link in run[1:]}
        onward = self._follow(source, target, own)
        if any(abs(distance - written) >= SEAM_SLACK for distance in onward.distances):
            return _Doubt("other contigs, or more copies of a repeat, fit in between")
        if not any(self._forks(end) for k in run for end in (k.source, k.target)):
            return None
        if not is_whole_gap:
            doubtful = any(self._is_doubtful_fit(link.candidate) for link in run)
            return _Doubt("the fitted contig's place is doubtful") if doubtful else None
        if any(self._is_invertible(end, run) for end in (source, target)):
            return _Doubt("an inverted repeat lets a contig fit either way round")
        if self._graph.is_doubtful(host):
            return _Doubt("so do others, and the join is doubtful")
        in_references = host.gap.in_references
        confirmed = in_references is not None and abs(in_references - written) < SEAM_SLACK
        if not confirmed and onward.lost and self._follow(target, source, own).lost:
            return _Doubt("a second copy of the repeat may lie here too")
        return None

    def _is_doubtful_fit(self, link: Candidate) -> bool:
        is_unique = not any(self._graph.contig[end.contig].repeat for end in link.join)
        is_likely = (link.probability or 0) >= LEAST_PROBABILITY_OF_UNIQUE
        return self._graph.is_doubtful(link) and not (is_unique and is_likely)

    def _follow(self, source: End, target: End, own: Collection[str]) -> _Paths:
        """Walk through the gap's `own` contigs, and through all that may have a copy to spare."""
        distances, lost = set(), False
        level = {(source, 0)}
        seen = set(level)
        # A whole level at a time, so that where it gives up owes nothing to the order of the names.
        while level and len(seen) <= MOST_STEPS:
            onward = set()
            for end, distance in level:
                lost |= not self._partners[end]
                for entry, overlap in self._partners[end]:
                    if entry == target:
                        distances.add(distance - overlap)
                    elif entry.contig in own or entry.contig not in self._used:
                        further = distance - overlap + self._graph.contig[entry.contig].length
                        onward.add((self._beyond[entry], further))
            level = {state for state in onward - seen if state[1] <= LONGEST_SKIP}
            seen |= level
        return _Paths(distances, lost or bool(level))

    def _is_invertible(self, end: End, run: list[Link]) -> bool:
        """Whether a short contig's neighbour in the run overlaps its other end too."""
        link = run[0] if end == run[0].source else run[-1]
        partners = dict(self._partners[link.candidate.join.partner(end)])
        return end.opposite in partners and self._graph.contig[end.contig].length <= LONGEST_SKIP

    def _forks(self, end: End) -> bool:
        return len(self._partners[end]) > 1

    def _least_sure(self, run: list[Link]) -> list[Link]:
        """A contig may still be extended from either side, as far as it has one way to go on."""
        first = next((n for n, link in enumerate(run) if self._forks(link.source)), len(run))
        last = max((n for n, link in enumerate(run) if self._forks(link.target)), default=-1)
        return run[first : last + 1] or [
            max(run, key=lambda link: self._numbering.key(link.candidate.join))
        ]

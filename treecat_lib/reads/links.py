"""Let mate-pair and fosmid links change the weights, as Husemann and Stoye propose.

A link's confidence is its share of the pairs that compete for its ends. It adds that share of
the graph's top weight to its join, and takes that share from each join that it contradicts. A
fosmid reaches over whole contigs, so its link moves along the joins that fit into its gap.
Links of long reads have a score, and go to the model of `joins`.
"""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from treecat_lib.model.ends import LONGEST_SKIP, End, Join
from treecat_lib.model.evidence import Evidence, Numbering
from treecat_lib.model.graph import Candidate, Gap, ReadLink
from treecat_lib.reads.joins import LINKAGE, JoinModel
from treecat_lib.scaffolding.candidates import CandidateMaker
from treecat_lib.scaffolding.gaps import AGREEMENT_BASES, AGREEMENT_SHARE, sized_gap
from treecat_lib.scaffolding.paths import first_come
from treecat_lib.wording import count

log = logging.getLogger(__name__)

# Pairs can be chimeric, so a link always has this many against it: one pair makes no join.
DOUBT_IN_PAIRS = 2
# A far link moves along joins of this weight; and along weaker ones, if they lead to its other end.
SURE_WEIGHT = 0.5
POSSIBLE_WEIGHT = 0.1


def apply_links(
    evidence: Evidence,
    candidates: Sequence[Candidate],
    links: Sequence[ReadLink],
    probabilities: bool,
) -> list[Candidate]:
    """`probabilities` says whether the method gives them; its weights are then chances too."""
    if probabilities and (scored := [link for link in links if link.score is not None]):
        sizes = {link.join: link for link in scored}
        candidates = [
            _with_size(c, sizes[c.join], "read") if c.join in sizes else c
            for c in JoinModel(evidence, candidates, scored).candidates()
        ]
        links = [link for link in links if link.score is None]
    ordered = {contig.name for contig in evidence.contigs if contig.backbone}
    usable = [link for link in links if all(end.contig in ordered for end in link.join)]
    if idle := len(links) - len(usable):
        log.info("Passing over %s to contigs that are not ordered.", count(idle, "link"))
    near = [link for link in usable if (link.gap or 0) <= LONGEST_SKIP]
    if far := [link for link in usable if (link.gap or 0) > LONGEST_SKIP]:
        known = _reweighed(evidence, candidates, near, probabilities)
        near = _merged([*near, *_moved_links(evidence, known, far, probabilities)])
    return _reweighed(evidence, candidates, near, probabilities)


def with_linked_repeats(evidence: Evidence, links: Sequence[ReadLink]) -> Evidence:
    """`treecat links` links a contig only if its reads show one copy of it."""
    linked = {end.contig for link in links if link.score is not None for end in link.join}
    contigs = (
        c._replace(repeat=False, backbone=True) if c.repeat and c.name in linked else c
        for c in evidence.contigs
    )
    return replace(evidence, contigs=tuple(contigs))


def _room(gap: int | None) -> float:
    """The longest contig that may lie in a gap of about this size."""
    return AGREEMENT_BASES + (1 + AGREEMENT_SHARE) * max(gap or 0, 0)


def _moved_links(
    evidence: Evidence, candidates: Sequence[Candidate], far: Sequence[ReadLink], chances: bool
) -> Iterator[ReadLink]:
    """For each far link, the joins that lead across its gap, or the one that they leave open."""
    key = Numbering(evidence.contigs).key
    lengths = {contig.name: contig.length for contig in evidence.contigs}
    ranked = sorted(candidates, key=lambda c: (-c.weight, key(c.join)))
    top = 1.0 if chances or not ranked else ranked[0].weight
    gaps = {c.join: max(c.gap.size or 0, 0) for c in ranked}
    sure, possible = (
        {e: j for j in first_come(c.join for c in ranked if c.weight > least * top) for e in j}
        for least in (SURE_WEIGHT, POSSIBLE_WEIGHT)
    )

    def follow(
        at: dict[End, Join], end: End, goal: End, room: float
    ) -> tuple[list[Join], End, int]:
        """The joins from an end that fit into the room, the end reached, and the bases passed."""
        joins, passed = list[Join](), 0
        while join := at.get(end):
            entry = join.partner(end)
            if entry == goal:
                return [*joins, join], goal, passed
            step = gaps[join] + lengths[entry.contig]
            if passed + step > room or entry.contig == goal.contig:
                break
            joins.append(join)
            end, passed = entry.opposite, passed + step
        return joins, end, passed

    for link in sorted(far, key=lambda k: (k.gap, -k.pairs, key(k.join))):
        (one, other), gap = link.join, link.gap or 0
        ways = (follow(at, one, other, _room(gap)) for at in (sure, possible))
        if across := next((way for way in ways if way[1] == other), None):
            joins, _, passed = across
            if len(joins) == 1:
                yield link
            elif gap <= _room(passed) + LONGEST_SKIP:
                yield from (ReadLink(join, link.pairs) for join in joins)
            continue
        _, one, passed = follow(sure, one, other, _room(gap))
        _, other, more = follow(sure, other, one, _room(gap) - passed)
        join = Join.between(one, other)
        yield ReadLink(join, link.pairs, max(gap - passed - more, 0))
        if link.pairs >= DOUBT_IN_PAIRS and one not in sure and other not in sure:
            sure[one] = sure[other] = join
            gaps[join] = max(gap - passed - more, 0)


def _merged(links: Iterable[ReadLink]) -> list[ReadLink]:
    """One link for each join. The first size stands: it was measured most directly."""
    merged: dict[Join, ReadLink] = {}
    for link in links:
        known = merged.get(link.join, link._replace(pairs=0))
        gap = link.gap if known.gap is None else known.gap
        merged[link.join] = known._replace(pairs=known.pairs + link.pairs, gap=gap)
    return list(merged.values())


def _reweighed(
    evidence: Evidence,
    candidates: Sequence[Candidate],
    links: Sequence[ReadLink],
    probabilities: bool,
) -> list[Candidate]:
    weigher = _Weigher(evidence, links)
    known = {candidate.join: candidate for candidate in candidates}
    maker = CandidateMaker(evidence)
    for join in weigher.direct:
        if join not in known:
            known[join] = maker.make(join, 0.0, 0.0 if probabilities else None)._replace(linkage=())
    top = max((candidate.weight for candidate in candidates), default=1.0)
    return [weigher.reweighed(candidate, top) for candidate in known.values()]


class _Weigher:
    def __init__(self, evidence: Evidence, links: Sequence[ReadLink]) -> None:
        self._lengths = {c.name: c.length for c in evidence.contigs if c.backbone}
        self._at_end: dict[End, list[ReadLink]] = defaultdict(list)
        for link in links:
            for end in link.join:
                self._at_end[end].append(link)
        self._confidence = {
            link: link.pairs
            / (link.pairs + sum(rival.pairs for rival in self._against(link.join)) + DOUBT_IN_PAIRS)
            for link in links
        }
        self.direct = {link.join: link for link in links}

    def reweighed(self, candidate: Candidate, top: float) -> Candidate:
        link, rivals = self.direct.get(candidate.join), list(self._against(candidate.join))
        if not link and not rivals:
            return candidate
        gain = self._confidence[link] if link else 0.0
        kept = 1 - max((self._confidence[rival] for rival in rivals), default=0.0)
        if candidate.probability is None:
            weight, probability = float(f"{candidate.weight * kept + gain * top:.6g}"), None
        else:
            weight, probability = (
                round(1 - (1 - chance * kept) * (1 - gain), 4)
                for chance in (candidate.weight, candidate.probability)
            )
        notes = list(candidate.notes)
        if link:
            notes.append(f"linked by {count(link.pairs, 'read pair')}")
            terms = (term for term in candidate.linkage if term not in ("unspecified", LINKAGE))
            candidate = _with_size(candidate, link, "read pair")._replace(linkage=(LINKAGE, *terms))
        if rivals:
            notes.append(f"contradicted by {count(sum(r.pairs for r in rivals), 'read pair')}")
        return candidate._replace(weight=weight, probability=probability, notes=tuple(notes))

    def _against(self, join: Join) -> Iterable[ReadLink]:
        """The links from one of these ends whose gap has no room for the contig joined there."""
        for end in join:
            length = self._lengths.get(join.partner(end).contig, 0)
            for link in self._at_end.get(end, ()):
                if link.join != join and length > _room(link.gap):
                    yield link


def _with_size(candidate: Candidate, link: ReadLink, noun: str) -> Candidate:
    """The strain's own reads know a gap better than references do, but not better than bases."""
    if link.gap is None or candidate.gap.kind not in ("estimated", "unknown") or candidate.steps:
        return candidate
    basis = count(link.pairs, noun)
    far = link.gap > LONGEST_SKIP
    return candidate._replace(
        gap=Gap("estimated", link.gap, basis) if far else sized_gap(link.gap, basis)
    )

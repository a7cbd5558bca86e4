"""Let mate-pair and fosmid links change the weights, as Husemann and Stoye propose.

A link's confidence is its share of the pairs that compete for its ends. It adds that share of
the graph's top weight to its join, and takes that share from each join that it contradicts.
"""

import logging
from collections import defaultdict
from collections.abc import Iterable, Sequence

from treecat_lib.model.ends import LONGEST_SKIP, End, Join
from treecat_lib.model.evidence import Evidence
from treecat_lib.model.graph import Candidate, ReadLink
from treecat_lib.scaffolding.candidates import CandidateMaker
from treecat_lib.scaffolding.gaps import AGREEMENT_BASES, AGREEMENT_SHARE, sized_gap
from treecat_lib.wording import count

log = logging.getLogger(__name__)

# Pairs can be chimeric, so a link always has this many against it: one pair makes no join.
DOUBT_IN_PAIRS = 2


def apply_links(
    evidence: Evidence,
    candidates: Sequence[Candidate],
    links: Sequence[ReadLink],
    probabilities: bool,
) -> list[Candidate]:
    """`probabilities` says whether the method gives them; its weights are then chances too."""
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
        usable = [link for link in links if all(end.contig in self._lengths for end in link.join)]
        self._at_end: dict[End, list[ReadLink]] = defaultdict(list)
        for link in usable:
            for end in link.join:
                self._at_end[end].append(link)
        self._confidence = {
            link: link.pairs
            / (link.pairs + sum(rival.pairs for rival in self._against(link.join)) + DOUBT_IN_PAIRS)
            for link in usable
        }
        self.direct = {link.join: link for link in usable if (link.gap or 0) <= LONGEST_SKIP}
        if idle := len(links) - len(usable):
            log.info("Passing over %s to contigs that are not ordered.", count(idle, "link"))
        if far := len(usable) - len(self.direct):
            log.info(
                "With a gap over %s bp, %s can only speak against joins.",
                *(f"{LONGEST_SKIP:,}", count(far, "link")),
            )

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
            candidate = _with_link(candidate, link)
        if rivals:
            notes.append(f"contradicted by {count(sum(r.pairs for r in rivals), 'read pair')}")
        return candidate._replace(weight=weight, probability=probability, notes=tuple(notes))

    def _against(self, join: Join) -> Iterable[ReadLink]:
        """The links from one of these ends whose gap has no room for the contig joined there."""
        for end in join:
            length = self._lengths.get(join.partner(end).contig, 0)
            for link in self._at_end.get(end, ()):
                room = AGREEMENT_BASES + (1 + AGREEMENT_SHARE) * max(link.gap or 0, 0)
                if link.join != join and length > room:
                    yield link


def _with_link(candidate: Candidate, link: ReadLink) -> Candidate:
    """The strain's own reads know a gap better than references do, but not better than bases."""
    gap = candidate.gap
    if link.gap is not None and gap.kind in ("estimated", "unknown"):
        gap = sized_gap(link.gap, count(link.pairs, "read pair"))
    terms = [term for term in candidate.linkage if term != "unspecified"]
    return candidate._replace(gap=gap, linkage=("paired-ends", *terms))

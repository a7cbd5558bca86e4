"""One probability for each join, from the references and the reads together.

The references' chances become prior odds, lowered if they failed to foretell the joins that reads
settle. Each is multiplied by a likelihood ratio: for the reads that span the join, or for their
absence. The joins then compete for ends, so reads that lead elsewhere count against a join.
"""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from statistics import median_low
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.methods.consensus.competition import CompetingJoins
from treecat_lib.model.ends import End, Join
from treecat_lib.model.evidence import Evidence, Numbering
from treecat_lib.model.graph import SURE_PROBABILITY, Candidate, ReadLink
from treecat_lib.reads.coverage import Coverage
from treecat_lib.reads.spans import LONGEST_REPEAT, SHORTEST_ANCHOR, TELLING_ANCHOR, Span, Spans
from treecat_lib.scaffolding.candidates import CandidateMaker
from treecat_lib.wording import count

COEFFICIENTS = Path(__file__).with_name("coefficients.json")
# Less likely joins are left out of the graph, unless a read spans them.
LEAST_PROBABILITY = 0.03
# No reference makes a join surer than this.
SUREST_PRIOR = 0.995
# A join with this log of the likelihood ratio is settled by reads alone.
SETTLING_SCORE = 5.0
# The spread, from strain to strain, of the shift in the references' log odds.
TRUST_SPREAD = 0.7
# Reads may put this many bases of contigs into a join of the references, which then goes on.
LONGEST_INSERTION = 50_000
# The gap that is assumed where nothing gives its size: an insertion sequence, and a little more.
USUAL_GAP = 2_000
# A read that runs this far beyond a gap should have shown what comes next.
OVERRUN = 1_500
# From this many expected reads on, their absence is worth a note.
NOTED_ABSENCE = 2
# No join is likelier than this at the end of a contig that is wrongly joined to the rest of it.
MISASSEMBLED_PROBABILITY = 0.25
# The AGP's term for sequence that was read across a gap.
LINKAGE = "paired-ends"

_LARGEST_LOG_ODDS = 30
# Trust only falls: the joins that reads leave open lie in longer repeats than those they settle.
_SHIFTS = np.linspace(-3, 0, 31)

Features = dict[str, float]


@cache
def shipped_coefficients() -> Features:
    coefficients: Features = json.loads(COEFFICIENTS.read_text(encoding="utf-8"))
    return coefficients


def span_features(listed: Sequence[Span], spans: Spans) -> Features:
    """Reads in one repeat all err alike, so the best anchor matters more than their number."""
    anchor = max(spans.anchor(span) for span in listed)
    return {
        "spanned": 1.0,
        "log_reads": float(np.log(len(listed))),
        "log_anchor": float(np.log(np.clip(anchor, SHORTEST_ANCHOR / 2, LONGEST_REPEAT) / 1000)),
        # Where several reads skip the same bases at an end, the fault is the contig's.
        "log_loose": float(np.log1p(min(span.loose for span in listed) / 100)) / len(listed),
        "log_share": float(np.log(len(listed) / max(spans.most_reads[e] for e in listed[0].pair))),
    }


def score(features: Features, coefficients: Mapping[str, float]) -> float:
    """The log of the likelihood ratio."""
    return sum(coefficients[name] * value for name, value in features.items())


def long_read_links(spans: Spans, numbering: Numbering) -> list[ReadLink]:
    return [
        ReadLink(
            Join.between(numbering.ends[one], numbering.ends[other]),
            len(listed),
            median_low(span.gap(spans.lengths) for span in listed),
            round(score(span_features(listed, spans), shipped_coefficients()), 2),
        )
        for (one, other), listed in spans.between.items()
    ]


def agreeing_links(links: Sequence[ReadLink], candidates: Sequence[Candidate]) -> list[ReadLink]:
    """Those that take no end from a sure join of the references."""
    sure = {e: c.join for c in candidates if c.weight >= SURE_PROBABILITY for e in c.join}
    return [k for k in links if all(sure.get(end, k.join) == k.join for end in k.join)]


def withheld(candidate: Candidate, misassembled: Mapping[End, int]) -> Candidate:
    """A contig that joins two places of the genome would put all beyond it in the wrong place."""
    for end in candidate.join:
        if end in misassembled:
            note = f"the reads show that {end.contig} is misassembled near {misassembled[end]:,}"
            candidate = candidate._replace(
                weight=min(candidate.weight, MISASSEMBLED_PROBABILITY),
                probability=min(candidate.probability or 0, MISASSEMBLED_PROBABILITY),
                notes=(*candidate.notes, note),
            )
    return candidate


class Absence:
    """What it says of a join that no read spans it."""

    def __init__(self, spans: Spans, coverage: Coverage, numbering: Numbering) -> None:
        self._overhangs, self._coverage, self._numbering = spans.overhangs(), coverage, numbering

    def expected(self, join: Join, gap: int | None) -> float:
        """The reads that would span the gap. A small plasmid is often lost from a library."""
        contigs = (self._numbering.number[end] // 2 for end in join)
        share = min(1.0, *map(self._coverage.relative_depth, contigs))
        return share * self._coverage.expected_reads(_size(gap) + 2 * TELLING_ANCHOR)

    def features(self, join: Join, gap: int | None) -> Features:
        overruns = sum(
            overhang > _size(gap) + OVERRUN
            for end in join
            for overhang in self._overhangs.get(self._numbering.number[end], ())
        )
        return {
            "log_expected": float(np.log1p(self.expected(join, gap))),
            "log_overruns": float(np.log1p(overruns)),
        }


def _size(gap: int | None) -> int:
    return USUAL_GAP if gap is None else abs(gap)


class _Prior(NamedTuple):
    """The chances that two ends are adjacent, and that joining them is no misjoin."""

    adjacent: float
    no_misjoin: float
    gap: int | None = None
    # The references' join that it goes on with, beyond contigs that reads put into it.
    continues: Candidate | None = None


class JoinModel:
    """All joins that references or reads suggest, with their priors."""

    def __init__(
        self,
        evidence: Evidence,
        candidates: Sequence[Candidate],
        links: Sequence[ReadLink],
        absence: Absence | None = None,
    ) -> None:
        """Without `absence`, nothing is known of where reads are missing."""
        self._evidence, self._absence = evidence, absence
        self._numbering = numbering = Numbering(evidence.contigs)
        ordered = {contig.name for contig in evidence.contigs if contig.backbone}
        self._given = {c.join: c for c in candidates if all(e.contig in ordered for e in c.join)}
        self._links = {k.join: k for k in links if all(e.contig in ordered for e in k.join)}
        self._reads_at: Counter[End] = Counter()
        for link in self._links.values():
            self._reads_at.update(dict.fromkeys(link.join, link.pairs))
        self._settled = self._settled_partners()
        self.open_share = 1 - len(self._settled) / (2 * len(ordered) + 1)
        self._priors = dict.fromkeys(self._links, _Prior(0, 0)) | {
            join: _Prior(c.weight, c.probability or c.weight, c.gap.size)
            for join, c in self._given.items()
        }
        self._continue_joins()
        self.joins = sorted(self._priors, key=numbering.key)
        self._competing = CompetingJoins(numbering.keys(self.joins), numbering)
        self._spanned = np.array([join in self._links for join in self.joins], bool)
        self._continued = np.array([bool(self._priors[j].continues) for j in self.joins], bool)
        self.trust = self._trust()
        self._log_odds = self._prior_log_odds()

    def features(self, join: Join) -> Features:
        """Of a join that no read spans."""
        prior = self._priors[join]
        own = {
            "continued": float(prior.continues is not None),
            # Their own join may lose, as to a repeat that was taken for a single copy.
            "log_against": float(np.log1p(sum(self._reads_at[end] for end in join))),
        }
        return own | (self._absence.features(join, prior.gap) if self._absence else {})

    def adjacent(self, scores: Array) -> Array:
        """The chance of each join, given the logs of their likelihood ratios."""
        log_odds = np.minimum(self._log_odds + scores, _LARGEST_LOG_ODDS)
        return self._competing.marginals(np.exp(log_odds))

    def candidates(self) -> list[Candidate]:
        if not self.joins:
            return []
        coefficients, competing = shipped_coefficients(), self._competing
        scores = np.array(
            [
                self._links[join].score or 0.0
                if join in self._links
                else score(self.features(join), coefficients)
                for join in self.joins
            ]
        )
        weights = self.adjacent(scores)
        # A join may pass over a short contig and be no misjoin, while reads leave its ends free.
        free = np.maximum(1 - competing.total_at_ends(weights * self._spanned), 0)
        passing = _shifted(self._column("no_misjoin"), self.trust + np.minimum(scores, 0))
        passing *= free[competing.one] * free[competing.other] * ~self._continued
        # The deeper the reads, the less likely that they have tied that contig to neither end.
        absence = self._absence
        missed = np.exp([-absence.expected(j, None) if absence else 0 for j in self.joins])
        probabilities = weights + np.maximum(passing - weights, 0) * missed
        maker = CandidateMaker(self._evidence, self._evidence.routes)
        return [
            self._described(self.joins[n], maker)._replace(
                weight=round(float(weights[n]), 4), probability=round(float(probabilities[n]), 4)
            )
            for n in np.flatnonzero((probabilities >= LEAST_PROBABILITY) | self._spanned).tolist()
        ]

    def _described(self, join: Join, maker: CandidateMaker) -> Candidate:
        candidate = self._given.get(join) or maker.make(join, 0.0)
        prior, link = self._priors[join], self._links.get(join)
        notes, linkage = list(candidate.notes), candidate.linkage
        if link:
            notes.insert(0, f"spanned by {count(link.pairs, 'read')}")
            linkage = (LINKAGE, *(term for term in linkage if term != "unspecified"))
        elif prior.continues:
            notes.append(f"references join {prior.continues.join}, and reads put contigs between")
            linkage = prior.continues.linkage
            candidate = candidate._replace(supporters=prior.continues.supporters, opponents=())
        elif self._absence and (due := self._absence.expected(join, prior.gap)) >= NOTED_ABSENCE:
            notes.append(f"no read spans it, where about {due:.0f} should")
        spanning = link.pairs if link else 0
        if against := sum(self._reads_at[end] - spanning for end in join):
            notes.append(f"contradicted by {count(against, 'read')}")
        return candidate._replace(
            notes=tuple(notes),
            linkage=linkage,
            reads_for=spanning,
            reads_against=against,
        )

    def _settled_partners(self) -> dict[int, int]:
        partners: dict[int, int] = {}
        key = self._numbering.key
        for link in sorted(self._links.values(), key=lambda k: (-(k.score or 0), key(k.join))):
            one, other = (self._numbering.number[end] for end in link.join)
            if (link.score or 0) >= SETTLING_SCORE and not {one, other} & partners.keys():
                partners[one], partners[other] = other, one
        return partners

    def _continue_joins(self) -> None:
        """Where reads add contigs to one end of a reference's join, the last may take it over.

        Not if the references know a neighbour for it: then it is no insertion, but a rearrangement.
        """
        numbering, taken = self._numbering, defaultdict[End, float](float)
        for given in sorted(self._given.values(), key=lambda c: c.weight):
            for end in given.join:
                taken[end] += given.weight
        for given in sorted(self._given.values(), key=lambda c: (-c.weight, numbering.key(c.join))):
            ends, inserted = [numbering.number[end] for end in given.join], 0
            for side in (0, 1):
                while ends[side] in self._settled and inserted <= LONGEST_INSERTION:
                    ends[side] = self._settled[ends[side]] ^ 1
                    inserted += int(numbering.lengths[ends[side] // 2])
            join = Join.between(numbering.ends[ends[0]], numbering.ends[ends[1]])
            if 0 < inserted <= LONGEST_INSERTION and join.a != join.b:
                own = self._given[join].weight if join in self._given else 0
                free = (max(1 + own - taken[end], 0) for end in join if end not in given.join)
                chance = (given.probability or given.weight) * math.prod(free)
                known = self._priors.get(join, _Prior(0, 0))
                if join not in self._links and chance > max(
                    2 * known.no_misjoin, LEAST_PROBABILITY
                ):
                    self._priors[join] = _Prior(chance, chance, None, given)

    def _column(self, field: str) -> Array:
        return np.array([min(getattr(self._priors[j], field), SUREST_PRIOR) for j in self.joins])

    def _trust(self) -> float:
        """The shift in the references' log odds that best explains the joins that reads settle."""
        one, other = self._competing.one, self._competing.other
        partner = np.full(self._numbering.size, -1)
        partner[list(self._settled)] = list(self._settled.values())
        chances = self._column("adjacent") * ~self._continued
        tested = (chances > 0) & ((partner[one] >= 0) | (partner[other] >= 0))
        shifted = _shifted(chances[tested], _SHIFTS[:, None])
        fit = np.log(np.where((partner[one] == other)[tested], shifted, 1 - shifted)).sum(axis=1)
        return float(_SHIFTS[np.argmax(fit - (_SHIFTS / TRUST_SPREAD) ** 2 / 2)])

    def _prior_log_odds(self) -> Array:
        """The odds under which the joins, competing for ends, have just the references' chances."""
        competing = self._competing
        shifted = _shifted(self._column("adjacent"), self.trust)
        # A continued join stands in for one that reads have ruled out, and is not its rival.
        chances, continued = shifted * ~self._continued, shifted * self._continued
        taken = np.maximum(competing.total_at_ends(chances) / SUREST_PRIOR, 1)
        chances = chances / np.maximum(taken[competing.one], taken[competing.other])
        free = 1 - competing.total_at_ends(chances)
        odds = chances * (1 - chances) / (free[competing.one] * free[competing.other])
        # What the references leave of an end is shared among all ends that they leave open.
        unforeseen = 1 / max(free[np.repeat(self._numbering.backbone, 2)].sum(), 2)
        log_odds: Array = np.log(odds + unforeseen + continued / (1 - continued))
        return log_odds


def _shifted(chances: Array, log_odds: Array | float) -> Array:
    raised = chances * np.exp(log_odds)
    shifted: Array = raised / (raised + 1 - chances)
    return shifted

"""Another look at each join, now that an earlier round has made scaffolds of the likely ones."""

import numpy as np

from treecat_lib.arrays import Array, equal_pairs, look_up
from treecat_lib.draft.skew import REACH
from treecat_lib.methods.consensus.model import (
    Features,
    at_both_ends,
    for_all,
    log_length,
    log_odds,
)
from treecat_lib.methods.consensus.support import Support
from treecat_lib.model.ends import LONGEST_SKIP

# Joins from this chance on make up a round's scaffolds.
TRUSTED = 0.5
# A join that leads into or out of a contig is followed from this chance on.
FOLLOWED = 0.02
MOST_DETOURS = 3
SKEW_STEPS = 6
# The models know no smaller draft, so the scaffolds of one are scaled up to it.
SMALLEST_GENOME = 1_000_000
# A reference that lacks a contig votes across it; such a vote is followed over this many bases.
LONGEST_LACKING = 40_000
MOST_LACKING_CONTIGS = 3


def later_round_features(support: Support, chances: Array) -> Features:
    competition = support.competition
    settled = competition.marginals(np.exp(log_odds(chances)))
    scaffolds = _Scaffolds(support, *competition.partners(chances, TRUSTED))
    leading = np.tanh(scaffolds.skew() / 2)
    implied = scaffolds.implied_votes()
    across = scaffolds.votes_across()
    return {
        "earlier": chances,
        "earlier_odds": log_odds(chances),
        "settled": settled,
        "settled_odds": log_odds(settled),
        **competition.rivals("earlier", chances),
        **competition.per_end("claimed", competition.total_at_ends(chances)),
        "scaffold_skew_kept": -leading[competition.one] * leading[competition.other],
        "implied_best": implied.max(axis=0, initial=0),
        "implied_amount": np.log1p((support.independence * implied).sum(axis=0)),
        "votes_across": across,
        **competition.rivals("votes_across", across),
        **_detours(support, chances),
        **scaffolds.cycles(),
        **scaffolds.replicons(),
        **scaffolds.rearrangements(),
        **for_all(
            len(chances),
            {"joined_ends": 2 * settled.sum() / max(2 * support.numbering.backbone.sum(), 1)},
        ),
    }


def _detours(support: Support, chances: Array) -> Features:
    """Triangles: x could join y directly, or through a contig u that lies between them."""
    competition, lengths = support.competition, support.numbering.lengths
    followed = np.flatnonzero(chances >= FOLLOWED)
    join = np.concatenate((followed, followed))
    inner = np.concatenate((competition.one[followed], competition.other[followed]))
    outer = np.concatenate((competition.other[followed], competition.one[followed]))
    order = np.argsort(inner, kind="stable")
    order = order[lengths[inner[order] // 2] <= LONGEST_LACKING]
    join, inner, outer = join[order], inner[order], outer[order]
    first, second = equal_pairs(inner ^ 1, inner, len(inner))
    found, direct = look_up(support.keys, support.numbering.pack(outer[first], outer[second]))
    first, second, direct = first[found], second[found], direct[found]
    entering, leaving = join[first], join[second]
    completes, skips, skips_far = (np.zeros(len(chances)) for _ in range(3))
    np.maximum.at(completes, entering, support.best_vote[direct] * np.sqrt(chances[leaving]))
    both = np.sqrt(chances[entering] * chances[leaving])
    far = lengths[inner[first] // 2] > LONGEST_SKIP
    np.maximum.at(skips, direct[~far], both[~far])
    np.maximum.at(skips_far, direct[far], both[far])
    return {"completes_vote": completes, "skips": skips, "skips_far": skips_far}


class _Scaffolds:
    """The trusted joins: each end's partner (or -1), and the chance of that join (or 0)."""

    def __init__(self, support: Support, partner: Array, strength: Array) -> None:
        self._support, self._partner, self._strength = support, partner, strength
        self._lengths = np.repeat(support.numbering.lengths, 2)
        # The end that points the same way in the contig behind, and how sure that is.
        opposite = np.arange(len(partner)) ^ 1
        self._behind, self._trust = partner[opposite], strength[opposite]

    def skew(self) -> Array:
        """A short contig has little skew of its own, but shares that of the scaffold behind it."""
        skew = own = self._support.end_feature("skew")
        fading = np.exp(-self._lengths / REACH) * self._trust
        for _ in range(SKEW_STEPS):
            skew = own + fading * skew[self._behind]
        return skew

    def replicons(self) -> Features:
        """A short contig tells little of its replicon; the scaffold behind it tells more."""
        support = self._support
        one, other = support.competition.one, support.competition.other
        weight = np.minimum(self._lengths, REACH) / REACH
        own = weight * np.array(
            [
                np.ones(len(weight)),
                np.nan_to_num(support.log_depths),
                support.end_feature("in_plasmids"),
                support.end_feature("in_chromosomes"),
            ]
        )
        sums, fading = own, np.exp(-weight) * self._trust
        for _ in range(SKEW_STEPS):
            sums = own + fading * sums[:, self._behind]
        depth, plasmid, chromosome = sums[1:] / np.maximum(sums[0], 1e-9)
        return {
            "scaffold_depth_jump": np.minimum(abs(depth[one] - depth[other]), 1.5),
            "scaffold_other_replicon": plasmid[one] * chromosome[other]
            + plasmid[other] * chromosome[one],
            **support.competition.per_end("scaffold_on_chromosome", chromosome),
        }

    def rearrangements(self) -> Features:
        """What a join does to a scaffold that holds both of its ends already.

        It inverts what lies between them, passes over it, or closes it into a circle of its own.
        """
        partner, lengths = self._partner.tolist(), self._lengths.tolist()
        size = len(partner)
        scaffold, position, onward, ring = [-1] * size, [0] * size, [False] * size, [0] * size
        for start in sorted(range(size), key=lambda end: partner[end] >= 0):
            entry, at = start, 0
            while entry >= 0 and scaffold[entry] < 0:
                scaffold[entry] = scaffold[entry ^ 1] = start
                position[entry], at = at, at + lengths[entry]
                position[entry ^ 1], onward[entry ^ 1] = at, True
                entry = partner[entry ^ 1]
            if at and entry == start:
                ring[start] = at
        one, other = self._support.competition.one, self._support.competition.other
        scaffolds, positions, forward = map(np.array, (scaffold, position, onward))
        rings = np.array(ring)[scaffolds]
        same = (scaffolds[one] == scaffolds[other]) & (self._partner[one] != other)
        ahead = (positions[other] - positions[one]) * np.where(forward[one], 1, -1)
        around = np.where(rings[one] > 0, ahead % np.maximum(rings[one], 1), ahead)
        inverts = same & (forward[one] == forward[other])
        passes, loops = same & ~inverts & (around >= 0), same & ~inverts & (around < 0)
        inverted = np.where(rings[one] > 0, np.minimum(around, rings[one] - around), abs(ahead))
        return {
            "inverts": inverts,
            "inverted": inverts * log_length(inverted),
            "passes": passes,
            "passes_little": passes & (around <= LONGEST_SKIP),
            "passed": passes * log_length(around),
            "loops": loops,
            "looped": loops * log_length(-around),
            **at_both_ends(
                "other_ring",
                *(
                    (~(scaffolds[one] == scaffolds[other])) * log_length(rings[end])
                    for end in (one, other)
                ),
            ),
        }

    def implied_votes(self) -> Array:
        """If a reference has x-a and b-y, but the draft has a-b, an inversion leaves it x-y."""
        support, partner = self._support, self._partner
        implied = np.zeros_like(support.votes)
        for row, voted in enumerate(support.favourites):
            start = np.flatnonzero(voted >= 0)
            reached, trust = voted[start], np.ones(len(start))
            for _ in range(MOST_DETOURS):
                onward = (
                    (partner[reached] >= 0)
                    & (partner[reached] != start)
                    & (voted[partner[reached]] >= 0)
                )
                start, trust = start[onward], (trust * self._strength[reached])[onward]
                reached = voted[partner[reached[onward]]]
                found, at = look_up(support.keys, support.numbering.pack(start, reached))
                np.maximum.at(implied[row], at[found], trust[found])
        return implied

    def votes_across(self) -> Array:
        """The best vote for joining the same two scaffolds, from contigs further back in them."""
        support = self._support
        best = np.zeros(len(support.keys))
        sides = (
            self._going_back(support.competition.one),
            self._going_back(support.competition.other),
        )
        for depth, (one, trust) in enumerate(sides[0]):
            for other, other_trust in sides[1][depth == 0 :]:
                found, at = look_up(support.keys, support.numbering.pack(one, other))
                best = np.maximum(best, found * support.best_vote[at] * trust * other_trust)
        return best

    def _going_back(self, ends: Array) -> list[tuple[Array, Array]]:
        steps, passed = [(ends, np.ones(len(ends)))], np.zeros(len(ends))
        for _ in range(MOST_LACKING_CONTIGS):
            ends, trust = steps[-1]
            passed = passed + self._lengths[ends]
            trust = trust * self._trust[ends] * (passed <= LONGEST_LACKING)
            steps.append((np.maximum(self._behind[ends], 0), trust))
        return steps

    def cycles(self) -> Features:
        """A join that closes a circle of less than a replicon cannot be right."""
        support = self._support
        size = len(self._behind)
        # Pointer doubling: where the way back from each end stops, and the bases up to there.
        stop = np.where(self._behind >= 0, self._behind, np.arange(size))
        lowest, weakest = np.arange(size), np.where(self._behind >= 0, self._trust, 1)
        bases = np.where(self._behind >= 0, self._lengths, 0)
        for _ in range(size.bit_length()):
            lowest, weakest = np.minimum(lowest, lowest[stop]), np.minimum(weakest, weakest[stop])
            bases, stop = bases + bases[stop], stop[stop]
        is_ring = self._behind[stop] >= 0
        ring_bases = np.bincount(lowest, self._lengths * is_ring, size)[lowest]
        bases = np.where(is_ring, ring_bases, bases + self._lengths[stop])
        one, other = support.competition.one, support.competition.other
        closes = np.where(is_ring[one], self._partner[one] == other, (stop[one] == other ^ 1))
        total = int(support.numbering.lengths.sum())
        share = bases[one] / total
        bases = bases * max(SMALLEST_GENOME / total, 1)
        return {
            "closes": closes * weakest[one],
            "closes_part": closes * weakest[one] * (1 - share),
            **at_both_ends("scaffold_length", log_length(bases[one]), log_length(bases[other])),
        }

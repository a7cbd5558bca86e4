"""What is measured at each contig end, and how well two ends suit each other by those measures."""

import numpy as np

from treecat_lib.arrays import Array, distinct, equal_pairs
from treecat_lib.draft.copies import covered_bases, longest_plasmid
from treecat_lib.draft.overlaps import numbers_of_ends, tail
from treecat_lib.methods.scoring_input import ScoringInput
from treecat_lib.model.evidence import EndFeatures, Numbering

GC_REACH = 2_000
# A long contig is sampled, at a stride that takes all three places of a codon alike.
GC_SAMPLE = 4_000
# An insertion sequence doubles a few bases of its target, so the ends beside it share those.
FLANK = 16
# Of a flank, these bases lie in the repeat: a copy may agree with the others by chance.
FLANK_IN_REPEAT = 2
SHORTEST_DUPLICATION = 8
MOST_ENDS_WITH_A_WORD = 6


def describe_ends(scoring: ScoringInput, skew: Array, copies: Array) -> tuple[EndFeatures, ...]:
    draft, numbering, repeats = scoring.draft, scoring.numbering, scoring.repeats
    as_given = np.argsort(numbers_of_ends(draft, numbering))
    columns = {"skew": skew, "copies": copies, "forks": repeats.forks[as_given]}
    columns["repeated"] = repeats.shares[as_given // 2]
    columns |= {name: values[as_given] for name, values in _in_references(scoring).items()}
    rows = np.array(list(columns.values()), float).T.round(3).tolist()
    described = []
    for number in np.flatnonzero(np.repeat(numbering.backbone, 2)).tolist():
        end = numbering.ends[number]
        last = tail(draft, end, GC_REACH)
        contig = numbering.contigs[number // 2]
        stride = (3 * (contig.length // (3 * GC_SAMPLE)) + 1) * (-1 if contig.mirrored else 1)
        gc = {"gc": _gc(last), "contig_gc": _gc(draft[end.contig].bases[::stride])}
        stop = len(last) - max((scoring.kmer or 0) - FLANK_IN_REPEAT, 0)
        values = dict(zip(columns, rows[number], strict=True)) | gc
        described.append(EndFeatures(end, values, last[:stop][-FLANK:].decode()))
    return tuple(described)


def _gc(bases: bytes) -> float:
    letters = np.frombuffer(bases, np.uint8)
    return round(
        int(np.count_nonzero((letters == ord("G")) | (letters == ord("C")))) / len(bases), 3
    )


def _in_references(scoring: ScoringInput) -> dict[str, Array]:
    """By the draft's own ends: how much of the contig the references have, and in what."""
    draft = scoring.draft
    longest = longest_plasmid(draft.size)
    best, usual, in_plasmids, in_finished = np.zeros((4, len(draft.records)))
    overhang = np.repeat(draft.lengths, 2)
    for matches, reference in zip(scoring.matches, scoring.references, strict=True):
        blocks = matches.unique
        contig = blocks["contig"]
        covered = covered_bases(draft, blocks) / np.maximum(draft.lengths, 1)
        best, usual = np.maximum(best, covered), usual + reference.weight * covered
        rings = matches.rings[blocks["target"]]
        matching = blocks["matching"] * (rings > 0)
        in_finished += np.bincount(contig, matching, len(best))
        in_plasmids += np.bincount(contig, matching * (rings < longest), len(best))
        np.minimum.at(overhang, 2 * contig, blocks["start"])
        np.minimum.at(overhang, 2 * contig + 1, draft.lengths[contig] - blocks["end"])
    # A few matches say little about a long contig.
    enough = np.maximum(in_finished, 1 + draft.lengths / 4)
    by_contig = {
        "best_covered": best,
        "covered": usual,
        "in_plasmids": in_plasmids / enough,
        "in_chromosomes": (in_finished - in_plasmids) / enough,
    }
    return {name: np.repeat(v, 2) for name, v in by_contig.items()} | {"overhang": overhang}


class Flanks:
    """The last bases before the repeat at each end, as codes 0 to 3; -1 where there is none."""

    def __init__(self, ends: tuple[EndFeatures, ...], numbering: Numbering) -> None:
        self._numbering = numbering
        code = np.full(256, -1)
        code[list(b"ACGT")] = range(4)
        whole = [own for own in ends if len(own.flank) == FLANK and own.flank.isascii()]
        letters = np.frombuffer("".join(own.flank for own in whole).encode(), np.uint8)
        self._leaving = np.full((numbering.size, FLANK), -1)
        self._leaving[[numbering.number[own.end] for own in whole]] = code[letters].reshape(
            -1, FLANK
        )
        self._entering = 3 - self._leaving[:, ::-1]
        counts = np.bincount(self._leaving[self._leaving >= 0], minlength=4) + FLANK
        self._surprise = np.append(-np.log((counts + counts[::-1]) / (2 * counts.sum())), 0)

    def duplication(self, keys: Array) -> Array:
        """Minus the log of the chance that two ends share so many bases, so near to the gap."""
        one, other = self._numbering.unpack(keys)
        leaving, entering = self._leaving[one], self._entering[other]
        surprise, distance = self._surprise[leaving], np.log1p(np.arange(FLANK))
        run, best = np.zeros((len(keys), FLANK + 1)), np.zeros(len(keys))
        # Each run of equal bases is traced back from where it stops in the entering end.
        offset = np.zeros((len(keys), FLANK + 1))
        for at in range(FLANK):
            same = leaving[:, at, None] == entering
            offset[:, 1:] = np.where(run[:, :-1] > 0, offset[:, :-1], distance)
            run[:, 1:] = same * (run[:, :-1] + surprise[:, at, None])
            score = (run - offset).max(axis=1, initial=0) - distance[FLANK - 1 - at]
            best = np.maximum(best, score)
        return best.round(3)

    def sharing_a_word(self) -> Array:
        """The keys of the joins whose flanks have a long word in common."""
        ends = np.flatnonzero(
            (self._leaving >= 0).all(axis=1) & np.repeat(self._numbering.backbone, 2)
        )
        count = FLANK - SHORTEST_DUPLICATION + 1
        leaving, entering = (
            np.ravel(sum(codes[ends, n : n + count] << 2 * n for n in range(SHORTEST_DUPLICATION)))
            for codes in (self._leaving, self._entering)
        )
        order = np.argsort(entering, kind="stable")
        one, other = equal_pairs(leaving, entering[order], MOST_ENDS_WITH_A_WORD)
        one, other = ends[one // count], ends[order[other] // count]
        return distinct(self._numbering.pack(one, other)[one != other])

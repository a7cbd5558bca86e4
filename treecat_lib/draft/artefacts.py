"""What the assembler did wrong: surplus copies, doubled and folded contigs, runs, mixed strains.

A surplus copy makes the true one look like a repeat. So its matches are dropped, and those of
the true copy count as unique again.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array, depth_shares, merge_intervals
from treecat_lib.draft.copies import (
    LONGEST_COLLAPSED_REPEAT,
    REPEAT_DEPTH,
    covered_bases,
    relative_depths,
    repeated_shares,
)
from treecat_lib.draft.overlaps import LOW_COMPLEXITY_SHARE
from treecat_lib.draft.shared_stretches import SHORTEST_STRETCH, SharedStretches, Stretch
from treecat_lib.model.evidence import Notice, Reference
from treecat_lib.model.genome import Genome, reverse_complement
from treecat_lib.model.matches import BLOCK, Matches
from treecat_lib.wording import count, format_length, some_of

# No bacterial genome has a run of one base this long.
SHORTEST_RUN = 40
# A contig that overlaps itself by this share has its sequence twice.
DOUBLED_SHARE = 0.4
# A shorter copy, or arm of a fold, can well be a repeat of the genome.
SHORTEST_COPY = 1_000
# A contig is no collapsed repeat if the references have less than this share of it repeated.
SINGLE_COPY_SHARE = 0.25
# A second strain covers this share of a reference once more, with at least this many contigs.
SECOND_STRAIN_SHARE = 0.1
FEWEST_STRAIN_CONTIGS = 5
# Below this relative depth, a contig is rather of the rarer strain.
RARER_STRAIN_DEPTH = 0.7

# Each kind's lead in a notice, and what was done about it.
_KINDS = {
    "strain": (
        "The draft seems to hold two strains.",
        "They are set aside, but the scaffolds may still mix the strains. Check the culture.",
    ),
    "copy": ("The draft has sequence twice.", "The surplus copies stay unplaced."),
    "doubled": ("A circle seems to be written twice.", "Nothing is cut; check it with the reads."),
    "folded": ("A contig is folded back on itself.", "Nothing is cut; check it with the reads."),
    "run": (
        "The draft has runs of one base.",
        "They are no evidence for a join. Trim the reads, and assemble again.",
    ),
}


class Artefact(NamedTuple):
    kind: str
    # The draft's record.
    contig: int
    description: str
    # Bases [start, end) of it only repeat what the draft has elsewhere, or are no real sequence.
    start: int = 0
    end: int = 0

    def is_whole(self, draft: Genome) -> bool:
        return bool(self.end - self.start == draft.lengths[self.contig])


def find_artefacts(
    draft: Genome, shared: SharedStretches, matches: Sequence[Matches], de_bruijn: bool
) -> dict[int, Artefact]:
    """By record. The reference that matches most tells a surplus copy from a real repeat."""
    nothing = Matches("", (), np.zeros(0, BLOCK))
    nearest = max(matches, key=lambda m: (m.blocks["matching"].sum(), m.reference), default=nothing)
    repeated = repeated_shares(draft, [nearest], [Reference(nearest.reference, 1, 0, 1, 1)])
    twins = list(_identical_copies(draft))
    found = {artefact.contig: artefact for artefact in twins}
    for artefact in _second_strain(draft, nearest, repeated, twins):
        found[artefact.contig] = artefact
    copies = _contained_copies(draft, shared.contained, nearest, repeated, de_bruijn, found)
    for artefact in (*copies, *_self_copies(draft, shared), *_runs(draft)):
        found.setdefault(artefact.contig, artefact)
    return found


def artefact_notices(draft: Genome, artefacts: Sequence[Artefact]) -> list[Notice]:
    notices = []
    for kind, (lead, done) in _KINDS.items():
        alike = [artefact for artefact in artefacts if artefact.kind == kind]
        alike.sort(key=lambda artefact: _rank(draft, artefact.contig))
        if kind == "strain" and alike:
            size = format_length(sum(artefact.end for artefact in alike))
            names = some_of([draft.names[artefact.contig] for artefact in alike], 3)
            detail = f"{count(len(alike), 'contig')} ({size}) lie where others do: {names}"
            notices.append(Notice(lead, f"{detail}. {done}"))
        elif alike:
            listed = some_of([f"{draft.names[a.contig]} ({a.description})" for a in alike], 3)
            notices.append(Notice(lead, f"See {listed}. {done}"))
    return notices


def without_surplus(draft: Genome, matches: Matches, artefacts: Sequence[Artefact]) -> Matches:
    """The matches as they would be if the draft lacked its surplus copies."""
    spans = np.array([(a.start, a.end) for a in artefacts], np.int64).reshape(-1, 2).T
    spans += draft.starts[[artefact.contig for artefact in artefacts]]
    in_draft, in_reference = _spans(draft, matches)
    surplus = depth_shares(in_draft, spans, 1) > 0.5
    others = (matches.blocks["repeat"] == 1) & ~surplus
    single = (
        (depth_shares(in_reference, in_reference[:, surplus], 1) > 0.5)
        & (depth_shares(in_reference, in_reference[:, others], 2) < 0.5)
        & (depth_shares(in_draft, in_draft[:, others], 2) < 0.5)
    )
    blocks = matches.blocks.copy()
    blocks["repeat"][single] = 0
    return replace(matches, blocks=blocks[~surplus])


def _spans(draft: Genome, matches: Matches) -> tuple[Array, Array]:
    """A row of starts and one of ends, along the whole draft and along the whole reference."""
    blocks = matches.blocks
    lengths = np.array([target.length for target in matches.targets], np.int64)
    offsets = (np.cumsum(lengths) - lengths)[blocks["target"]]
    return (
        np.array([blocks["start"], blocks["end"]]) + draft.starts[blocks["contig"]],
        np.array([blocks["target_start"], blocks["target_end"]]) + offsets,
    )


def _rank(draft: Genome, number: int) -> tuple[bool, int, bytes, str]:
    """Of two copies, the first is kept. Only identical ones are told apart by name."""
    name, bases, _, circular = draft.records[number]
    return not circular, -len(bases), min(bases, reverse_complement(bases)), name


def _identical_copies(draft: Genome) -> Iterator[Artefact]:
    times = Counter(draft.lengths.tolist())
    alike = [
        number
        for number, length in enumerate(draft.lengths.tolist())
        if times[length] > 1 and length >= SHORTEST_STRETCH
    ]
    first: dict[bytes, str] = {}
    for *_, bases, name in sorted(_rank(draft, number) for number in alike):
        if first.setdefault(bases, name) != name:
            yield Artefact("copy", draft.numbers[name], f"a copy of {first[bases]}", 0, len(bases))


def _contained_copies(
    draft: Genome,
    contained: Sequence[Stretch],
    nearest: Matches,
    repeated: Array,
    de_bruijn: bool,
    known: dict[int, Artefact],
) -> Iterator[Artefact]:
    """A short contig inside another is more often a collapsed repeat, so it needs evidence."""
    if not contained:
        return
    hosts = defaultdict(set)
    for stretch in contained:
        if (host := draft.numbers[stretch.entry.contig]) not in known:
            hosts[draft.numbers[stretch.end.contig]].add(host)
    depths, matched = relative_depths(draft), covered_bases(draft, nearest.blocks)
    for number, inside in hosts.items():
        length = int(draft.lengths[number])
        short = length <= LONGEST_COLLAPSED_REPEAT and not draft.records[number].circular
        may_be_repeat = repeated[number] >= SINGLE_COPY_SHARE or (
            short
            and (de_bruijn or (depths[number] or 0) >= REPEAT_DEPTH or 2 * matched[number] < length)
        )
        best = min(_rank(draft, host) for host in inside)
        if length >= SHORTEST_COPY and not may_be_repeat and best < _rank(draft, number):
            yield Artefact("copy", number, f"a copy of sequence in {best[-1]}", 0, length)


def _self_copies(draft: Genome, shared: SharedStretches) -> Iterator[Artefact]:
    for end, entry, _, length in sorted(shared.overlapping, key=lambda s: -s.length):
        whole = len(draft[end.contig].bases)
        if end.contig == entry.contig and length >= DOUBLED_SHARE * whole:
            unit = whole - length
            description = f"{whole / unit:.1f} times the same {format_length(unit)}"
            yield Artefact("doubled", draft.numbers[end.contig], description)
    for end, _, _, length in sorted(shared.folded, key=lambda s: -s.length):
        if length >= SHORTEST_COPY:
            start = len(draft[end.contig].bases) - length if end.side == "R" else 0
            description = f"folded back on itself for {format_length(length)}"
            yield Artefact("folded", draft.numbers[end.contig], description, start, start + length)


def _runs(draft: Genome) -> Iterator[Artefact]:
    runs = {bytes([base]) * SHORTEST_RUN for base in b"ACGT"}
    for number, (_, bases, *_) in enumerate(draft.records):
        tips = (
            bases[:SHORTEST_RUN],
            bases[-SHORTEST_RUN:],
            bases[len(bases) // 2 :][:SHORTEST_RUN],
        )
        for base in sorted({tip[:1] for tip in tips if tip in runs}):
            length = max(
                len(bases) - len(rest) for rest in (bases.lstrip(base), bases.rstrip(base))
            )
            if bases.count(base) >= LOW_COMPLEXITY_SHARE * len(bases):
                yield Artefact("run", number, f"a run of {base.decode()}", 0, len(bases))
            elif length >= SHORTEST_RUN:
                yield Artefact("run", number, f"ends in a run of {length:,} {base.decode()}")


def _second_strain(
    draft: Genome, nearest: Matches, repeated: Array, twins: Sequence[Artefact]
) -> list[Artefact]:
    """Contigs that lie where better ones do, in a reference that has the place once."""
    single = repeated < SINGLE_COPY_SHARE
    single[[twin.contig for twin in twins]] = False
    kept = single[nearest.blocks["contig"]]
    blocks, spans = nearest.blocks[kept], _spans(draft, nearest)[1][:, kept]
    if not len(blocks):
        return []
    # With the contig in the high bits, each one's matches merge only with its own.
    starts, ends = merge_intervals(*(spans + (blocks["contig"] << 32)))
    contig, starts, ends = starts >> 32, starts & 2**32 - 1, ends & 2**32 - 1
    covered = int(np.diff(merge_intervals(starts, ends), axis=0).sum())
    if (ends - starts).sum() < (1 + SECOND_STRAIN_SHARE) * covered:
        return []

    matching, depths = np.bincount(blocks["contig"], blocks["matching"]), relative_depths(draft)
    own = defaultdict(list)
    for number, start, end in zip(contig.tolist(), starts.tolist(), ends.tolist(), strict=True):
        own[number].append(slice(start, end))
    taken, second, twice = np.zeros(int(ends.max()), bool), [], 0
    for number in sorted(
        own, key=lambda n: ((depths[n] or 1) < RARER_STRAIN_DEPTH, -matching[n], _rank(draft, n))
    ):
        matched = sum(span.stop - span.start for span in own[number])
        again = sum(int(taken[span].sum()) for span in own[number])
        length = int(draft.lengths[number])
        if 2 * again > matched and 4 * again > length >= SHORTEST_STRETCH:
            second.append(Artefact("strain", number, "perhaps of a second strain", 0, length))
            twice += again
        else:
            for span in own[number]:
                taken[span] = True
    enough = len(second) >= FEWEST_STRAIN_CONTIGS and twice >= SECOND_STRAIN_SHARE * covered
    return second if enough else []

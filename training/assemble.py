"""Make a draft and its graph as a short-read assembler would, straight from a finished genome.

The genome is a set of walks through its own de Bruijn graph. Each thing that an assembler does
(popping bubbles, resolving short repeats with read pairs) is a change to those walks.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from treecat_lib.arrays import Array, distinct, look_up
from treecat_lib.draft.copies import LONGEST_PLASMID
from treecat_lib.model.genome import AssemblyGraph, Genome, Record, SegmentLink, reverse_complement

Assembler = Literal["Unicycler", "SPAdes", "SKESA"]

# A draft takes one value of each tuple, at random.
KMERS = (55, 71, 77, 77, 99, 127, 127)
RESOLVED_REPEAT = (0, 150, 250, 350, 500)
HOLES_PER_MEGABASE = (0, 0, 0.5, 1, 2, 4, 10, 25)
ORIGIN_EXCESS = (1.0, 1.1, 1.25, 1.5, 1.9)
DEPTH_NOISE = (0.04, 0.08, 0.12, 0.2, 0.3)
# The rise of the log depth with the share of G and C. Some library kits lose what is rich in AT.
GC_BIAS = (-2, 0, 0, 1, 3, 6)
SHORTEST_CONTIG = {"Unicycler": (100,), "SPAdes": (0, 0, 200, 500), "SKESA": (200, 500)}
# Archives rename contigs, and the depth is lost.
RENAMED_SHARE = {"Unicycler": 0.15, "SPAdes": 0.4, "SKESA": 0.4}
MEAN_HOLE = 150
# Half the depth makes a hole two to this power times as likely.
HOLE_PREFERENCE = 4
# A SPAdes contig may run on through the repeat at its end.
RUNS_ON_SHARE = 0.1
SHORTEST_ANCHOR = 200
SMALL_PLASMID = 15_000
MOST_BUBBLE_STEPS = 200

_BASE = 0x9E3779B97F4A7C15
_CODES = np.full(256, 4, np.uint8)
_CODES[list(b"ACGT")] = range(4)


class Step(NamedTuple):
    """A segment as a walk reads it, and the depth that this passage adds. Steps overlap by k."""

    bases: bytes
    depth: float


class Walk(NamedTuple):
    steps: list[Step]
    closed: bool


def assemble(
    genome: Genome, assembler: Assembler, label: str, random: np.random.Generator
) -> tuple[Genome, AssemblyGraph | None]:
    k = int(random.choice(KMERS))
    walks = _compacted(_walks(genome, k, random), k)
    for _ in range(3):
        walks = _compacted(_without_bubbles(walks, k), k)
    resolved = _compacted(_resolved(walks, k, int(random.choice(RESOLVED_REPEAT))), k)
    noise = float(random.choice(DEPTH_NOISE))
    depths = _depths(resolved, noise, random)
    graph: AssemblyGraph | None = None
    if assembler == "Unicycler":
        graph = _graph(depths, k, keep_overlaps=False)
        contigs = list(zip((r.bases for r in graph.segments.records), graph.depths, strict=True))
    elif assembler == "SPAdes":
        graph = _graph(_depths(walks, noise, random), k, keep_overlaps=True)
        contigs = list(_running_on(resolved, depths, k, random))
    else:
        contigs = [(bases[k:-k], depth) for bases, depth in depths.items()]
    circles = [w.steps[0].bases for w in resolved if w.closed and len(w.steps) == 1]
    marked = {len(bases) - k for bases in circles} if assembler == "Unicycler" else set()
    shortest = max(random.choice(SHORTEST_CONTIG[assembler]), 1)
    renamed = random.random() < RENAMED_SHARE[assembler]
    records = (
        Record(f"contig_{n}", bases)
        if renamed
        else Record(f"contig_{n}", bases, f"depth={depth:.2f}", len(bases) in marked or None)
        for n, (bases, depth) in enumerate(contigs, 1)
        if len(bases) >= shortest
    )
    return Genome(label, records), graph


def _walks(genome: Genome, k: int, random: np.random.Generator) -> list[Walk]:
    """The stretches between holes in the coverage, cut at each fork of the graph."""
    holes, excess = random.choice(HOLES_PER_MEGABASE), random.choice(ORIGIN_EXCESS)
    bias, usual_gc = random.choice(GC_BIAS), _is_gc(genome.letters).mean()
    stretches = []
    for record in genome.records:
        length, twice = len(record.bases), record.bases * 2
        is_gc = _is_gc(np.frombuffer(record.bases, np.uint8))
        gc = np.resize(is_gc, (length // 1_000 + 1, 1_000)).mean(axis=1)
        depth = _depth_along(record.bases, excess, random) * np.exp(bias * (gc - usual_gc))
        thin = depth**-HOLE_PREFERENCE
        at = random.choice(len(thin), random.poisson(holes * length / 1e6), p=thin / thin.sum())
        stops = np.sort((1_000 * at + random.integers(0, 1_000, len(at))) % length).tolist()
        if not stops:
            stretches.append((twice[: length + k], depth, 0, True))
        for stop, following in zip(stops, [*stops[1:], *stops[:1]], strict=True):
            start = max(stop + int(random.exponential(MEAN_HOLE)) - k + 1, 0)
            bases = twice[start : following + length * (following <= stop)]
            if len(bases) > 2 * k:
                stretches.append((bases, depth, start, False))
    text = b"N" + b"N".join(bases for bases, *_ in stretches) + b"N"
    starts = np.cumsum([1, *(len(bases) + 1 for bases, *_ in stretches)])
    forks = _forks(text, k, np.concatenate((starts[:-1], starts[1:] - 1 - k)))
    walks = []
    for (bases, depth, offset, closed), start in zip(stretches, starts.tolist(), strict=False):
        cuts = forks[(forks >= start) & (forks <= start + len(bases) - k)] - start
        total = np.cumsum([0, *depth, *depth, *depth])
        mass = np.interp((offset + cuts) / 1_000, np.arange(len(total)), total)
        means = 1_000 * np.diff(mass) / np.diff(cuts)
        spans = zip(cuts[:-1].tolist(), cuts[1:].tolist(), means.tolist(), strict=True)
        walks.append(Walk([Step(bases[a : b + k], own) for a, b, own in spans], closed))
    return walks


def _is_gc(letters: Array) -> Array:
    is_gc: Array = (letters == ord("G")) | (letters == ord("C"))
    return is_gc


def _depth_along(bases: bytes, origin_excess: float, random: np.random.Generator) -> Array:
    """For each kb. A growing cell has more copies of what lies near the origin."""
    kilobases = len(bases) // 1_000 + 1
    if len(bases) < LONGEST_PLASMID:
        mean, spread = (1.8, 1.0) if len(bases) < SMALL_PLASMID else (0.4, 0.5)
        return np.full(kilobases, max(random.lognormal(mean, spread), 0.5))
    letters = np.frombuffer(bases, np.uint8)[::10]
    origin = np.cumsum((letters == ord("G")).astype(int) - (letters == ord("C"))).argmin() / 100
    away = abs((np.arange(kilobases) - origin) / kilobases % 1 - 0.5)
    depth: Array = origin_excess ** (2 * away - 0.5)
    return depth


def _forks(text: bytes, k: int, stretch_ends: Array) -> Array:
    """Where a k-mer begins that has different neighbours elsewhere, or that ends a stretch."""
    codes = _CODES[np.frombuffer(text, np.uint8)]
    count = len(codes) - k + 1
    up = np.cumprod(np.full(len(codes), _BASE, np.uint64))
    down = np.cumprod(np.full(len(codes), pow(_BASE, -1, 2**64), np.uint64))

    def window_sums(terms: Array) -> Array:
        sums = np.cumsum(terms)
        windows: Array = sums[k - 1 :] - sums[:count] + terms[:count]
        return windows

    forward = window_sums(up * codes) * down[:count]
    backward = window_sums(down * (codes ^ 3)) * up[k - 1 :]
    before, after = codes[: count - 2], codes[k + 1 :]
    context = np.where(
        (forward < backward)[1:-1], before << 3 | after, (after ^ 3) << 3 | before ^ 3
    )
    kmers = np.minimum(forward, backward)[1:-1] >> np.uint64(6)
    seen = distinct(kmers << np.uint64(6) | context) >> np.uint64(6)
    forked = distinct(np.concatenate((seen[1:][seen[1:] == seen[:-1]], kmers[stretch_ends - 1])))
    sieve = np.zeros(1 << 22, bool)
    sieve[forked >> np.uint64(36)] = True
    tried = np.flatnonzero(sieve[kmers >> np.uint64(36)])
    positions: Array = tried[look_up(forked, kmers[tried])[0]] + 1
    return positions


def _canonical(bases: bytes) -> bytes:
    return min(bases, reverse_complement(bases))


def _leaving(segments: Iterator[bytes], k: int) -> dict[bytes, list[bytes]]:
    """For each k-mer, the segments that begin with it, on either strand."""
    leaving: dict[bytes, list[bytes]] = defaultdict(list)
    for bases in dict.fromkeys(segments):
        for strand in (bases, reverse_complement(bases)):
            if strand not in leaving[strand[:k]]:
                leaving[strand[:k]].append(strand)
    return leaving


def _merged(walk: Walk, cut_before: list[bool], k: int) -> Walk:
    first = cut_before.index(True) if walk.closed and any(cut_before) else 0
    groups: list[list[Step]] = []
    for n in (*range(first, len(cut_before)), *range(first)):
        if cut_before[n] or not groups:
            groups.append([])
        groups[-1].append(walk.steps[n])
    steps = []
    for group in groups:
        bases = group[0].bases[:k] + b"".join(step.bases[k:] for step in group)
        mass = sum(step.depth * (len(step.bases) - k) for step in group)
        steps.append(Step(bases, mass / (len(bases) - k)))
    return Walk(steps, walk.closed)


def _compacted(walks: list[Walk], k: int) -> list[Walk]:
    leaving = _leaving((step.bases for walk in walks for step in walk.steps), k)
    tips = {
        _canonical(kmer)
        for steps, closed in walks
        if not closed
        for kmer in (steps[0].bases[:k], steps[-1].bases[-k:])
    }

    def forks(kmer: bytes) -> bool:
        ways = len(leaving[kmer]) + len(leaving[reverse_complement(kmer)])
        return ways > 2 or _canonical(kmer) in tips

    return [_merged(walk, [forks(step.bases[:k]) for step in walk.steps], k) for walk in walks]


def _without_bubbles(walks: list[Walk], k: int) -> list[Walk]:
    """A short segment gives way to another path of its length, so near-identical copies merge."""
    uses = Counter(_canonical(step.bases) for walk in walks for step in walk.steps)
    leaving = _leaving(iter(uses), k)
    instead: dict[bytes, list[bytes]] = {}
    for bases in sorted((b for b in uses if len(b) <= 4 * k), key=uses.__getitem__):
        if path := _other_path(bases, leaving, k):
            back = reverse_complement(bases)
            instead[bases], instead[back] = path, [reverse_complement(b) for b in path[::-1]]
            for strand in {bases, back}:
                leaving[strand[:k]].remove(strand)

    def replaced(step: Step) -> Iterator[Step]:
        if step.bases not in instead:
            yield step
        for bases in instead.get(step.bases, ()):
            yield from replaced(Step(bases, step.depth))

    return [Walk([new for s in steps for new in replaced(s)], closed) for steps, closed in walks]


def _other_path(bases: bytes, leaving: dict[bytes, list[bytes]], k: int) -> list[bytes] | None:
    wanted, own = len(bases) - k, (bases, reverse_complement(bases))
    slack = max(3, wanted // 10)
    paths: list[tuple[bytes, int, list[bytes]]] = [(bases[:k], 0, [])]
    for kmer, length, path in paths:
        if path and kmer == bases[-k:] and abs(length - wanted) <= slack:
            return path
        if len(paths) < MOST_BUBBLE_STEPS:
            paths += [
                (other[-k:], length + len(other) - k, [*path, other])
                for other in leaving[kmer]
                if length + len(other) - k <= wanted + slack and other not in own
            ]
    return None


def _resolved(walks: list[Walk], k: int, longest: int) -> list[Walk]:
    """Read pairs lead from one unique segment to the next, across a short repeat."""
    uses = Counter(_canonical(step.bases) for walk in walks for step in walk.steps)
    resolved = []
    for walk in walks:
        count = len(walk.steps)
        anchors = [
            n
            for n, (bases, _) in enumerate(walk.steps)
            if len(bases) >= k + SHORTEST_ANCHOR and uses[_canonical(bases)] == 1
        ]
        following = anchors[1:] + [n + count for n in anchors[:1] if walk.closed]
        cut_before = [True] * count
        for one, other in zip(anchors, following, strict=False):
            between = (len(walk.steps[n % count].bases) - k for n in range(one + 1, other))
            if k + sum(between) <= longest:
                for n in range(one + 1, other + 1):
                    cut_before[n % count] = False
        resolved.append(_merged(walk, cut_before, k))
    return resolved


def _depths(walks: list[Walk], noise: float, random: np.random.Generator) -> dict[bytes, float]:
    """Each segment once. `noise` is the spread of the log depth of a segment of 1 kb."""
    depths: dict[bytes, float] = defaultdict(float)
    for walk in walks:
        for bases, depth in walk.steps:
            depths[_canonical(bases)] += depth
    return {
        bases: depth * random.lognormal(0, noise * (1_000 / len(bases)) ** 0.25)
        for bases, depth in depths.items()
    }


def _running_on(
    walks: list[Walk], depths: dict[bytes, float], k: int, random: np.random.Generator
) -> Iterator[tuple[bytes, float]]:
    """The segments, of which a few unique ones have taken in the repeat that follows them."""
    uses = Counter(_canonical(step.bases) for walk in walks for step in walk.steps)
    contigs = {bases: bases for bases in depths}
    for walk in walks:
        for one, other in zip(walk.steps, walk.steps[1:], strict=False):
            unique, repeat = _canonical(one.bases), _canonical(other.bases)
            can = uses[unique] == 1 and uses[repeat] > 1 and len(unique) > len(repeat)
            if can and repeat in contigs and random.random() < RUNS_ON_SHARE:
                contigs[unique] = one.bases + other.bases[k:]
                del contigs[repeat]
    return ((contig, depths[bases]) for bases, contig in contigs.items())


def _graph(depths: dict[bytes, float], k: int, keep_overlaps: bool) -> AssemblyGraph:
    strands = [strand for bases in depths for strand in (bases, reverse_complement(bases))]
    leaving: dict[bytes, list[int]] = defaultdict(list)
    for number, bases in enumerate(strands):
        leaving[bases[:k]].append(number)
    links = [
        SegmentLink(source, target, -k * keep_overlaps)
        for source, bases in enumerate(strands)
        for target in leaving.get(bases[-k:], ())
    ]
    segments = strands[::2] if keep_overlaps else _without_overlaps(strands, leaving, k)
    records = (Record(str(n), bases) for n, bases in enumerate(segments, 1))
    return AssemblyGraph(Genome("graph", records), tuple(depths.values()), tuple(sorted(links)))


def _without_overlaps(strands: list[bytes], leaving: dict[bytes, list[int]], k: int) -> list[bytes]:
    """As Unicycler does: each k-mer is shared out, and then the repeat takes what it can."""
    # How many of a k-mer's bases stay with the segments that end in it.
    kept: dict[bytes, int] = {}
    for kmer in leaving:
        kept[_canonical(kmer)], kept[reverse_complement(_canonical(kmer))] = k // 2, k - k // 2

    def trimmed(bases: bytes) -> bytes:
        return bases[kept[bases[:k]] : len(bases) - k + kept[bases[-k:]]]

    for kmer, onward in leaving.items():
        back = reverse_complement(kmer)
        if len(onward) == 1 and len(arriving := leaving.get(back, [])) != 1:
            room = min((len(trimmed(strands[n])) // 2 for n in arriving), default=k)
            kept[kmer] -= min(kept[kmer], room)
            kept[back] = k - kept[kmer]
    return [trimmed(bases) for bases in strands[::2]]

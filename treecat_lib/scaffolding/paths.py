"""Follow joins to the paths and cycles that they make, and tell which are whole replicons."""

from collections import Counter
from collections.abc import Collection, Iterable
from itertools import pairwise
from typing import NamedTuple

from treecat_lib.draft.contigs import LEAST_LENGTH_RATIO, is_about
from treecat_lib.model.ends import End, Join, Oriented
from treecat_lib.model.graph import AdjacencyGraph, Candidate

# Contigs are a whole circle if they have about the length of the one that they match, or are most
# of the draft and no mere fragment of that circle: chromosomes of a genus differ in size.
CHROMOSOME_SHARE = 0.8
LEAST_CHROMOSOME_RATIO = 0.5
# From this identity on, a reference is of the draft's species, and has about its size.
SPECIES_IDENTITY = 0.95


class Path(NamedTuple):
    contigs: tuple[Oriented, ...]
    closed: bool

    @property
    def joins(self) -> list[Join]:
        """In order; that which closes a cycle comes last."""
        ring = self.contigs + self.contigs[:1] if self.closed else self.contigs
        return [a.join_to(b) for a, b in pairwise(ring)]

    @property
    def flipped(self) -> "Path":
        return Path(tuple(contig.flipped for contig in reversed(self.contigs)), self.closed)


def trace_paths(joins: Iterable[Join], ends: Iterable[End] = ()) -> list[Path]:
    """All paths and cycles, and the lone contigs of `ends`, which also say where to begin."""
    partner = {end: join.partner(end) for join in joins for end in join}
    visited: set[str] = set()
    paths = []
    starts = (*ends, *sorted(partner))
    both = dict.fromkeys(end for given in starts for end in (given, given.opposite))
    for start in sorted(both, key=partner.__contains__):
        contigs = []
        entry: End | None = start
        while entry is not None and entry.contig not in visited:
            visited.add(entry.contig)
            contigs.append(Oriented.entered_at(entry))
            entry = partner.get(entry.opposite)
        if contigs:
            paths.append(Path(tuple(contigs), start in partner))
    return paths


def first_come(joins: Iterable[Join]) -> list[Join]:
    """Each join whose two ends no join before it in the result has taken."""
    used: set[End] = set()
    taken = []
    for join in joins:
        if used.isdisjoint(join):
            used.update(join)
            taken.append(join)
    return taken


def like_the_references(graph: AdjacencyGraph, path: Path) -> Path:
    """The path, turned so that most of it runs forward in the references."""
    best_matches = ((graph.contig[name], strand == "+") for name, strand in path.contigs)
    lead = sum(
        c.length * (1 if c.best_match.forward == plus else -1)
        for c, plus in best_matches
        if c.best_match
    )
    return path if lead >= 0 else path.flipped


def longest_first(graph: AdjacencyGraph, paths: Iterable[Path]) -> list[Path]:
    """Lone contigs come after all chains."""
    return sorted(
        paths,
        key=lambda p: (len(p.contigs) == 1, -sum(graph.contig[c.contig].length for c in p.contigs)),
    )


def is_whole_replicon(graph: AdjacencyGraph, names: Collection[str]) -> bool:
    """Whether these contigs cover a circular reference. No other can say that they are a circle."""
    contigs = [graph.contig[name] for name in sorted(names)]
    length = sum(contig.length for contig in contigs)
    circles: Counter[tuple[int, str]] = Counter()
    for contig in contigs:
        best = contig.best_match
        circles[(best.length, best.reference) if best and best.circular else (0, "")] += (
            contig.length
        )
    circle, label = max(circles, key=lambda key: (circles[key], key))
    if not circle:
        return False
    if length < CHROMOSOME_SHARE * graph.size:
        return is_about(length, circle)
    near = any(r.label == label and r.identity >= SPECIES_IDENTITY for r in graph.references)
    return length >= (LEAST_LENGTH_RATIO if near else LEAST_CHROMOSOME_RATIO) * circle


def is_spanned(candidate: Candidate) -> bool:
    """Whether the isolate's own reads or graph lead across the join."""
    return bool(candidate.reads_for) or candidate.gap.kind == "filled"


def is_circle(graph: AdjacencyGraph, cycle: Path) -> bool:
    """Whether a cycle of joins is a circular replicon, by the isolate itself or by a reference."""
    return all(is_spanned(graph.candidate[join]) for join in cycle.joins) or is_whole_replicon(
        graph, [contig.contig for contig in cycle.contigs]
    )


def layout_joins(graph: AdjacencyGraph) -> list[Candidate]:
    """The joins of the layout graph, the heaviest first.

    A join is taken unless both of its ends are already in use. So each end keeps its best join,
    and rivals and cycles stay. A weight of zero means "not adjacent", as in the paper.
    """
    used: set[End] = set()
    taken = []
    for candidate in sorted(graph.candidates, key=lambda c: (not c.forced, -c.weight)):
        if (candidate.forced or candidate.weight > 0) and not used.issuperset(candidate.join):
            used.update(candidate.join)
            taken.append(candidate)
    return taken

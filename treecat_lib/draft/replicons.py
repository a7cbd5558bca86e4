"""Which replicon each contig belongs to, also where its place in that replicon stays open."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from treecat_lib.draft.copies import REPEAT_DEPTH, longest_plasmid
from treecat_lib.model.ends import End
from treecat_lib.model.evidence import Contig, Evidence
from treecat_lib.model.graph import Candidate

CHROMOSOME, PLASMID = "chromosome", "plasmid"
# Two contigs are of one replicon from this probability of their join on.
LINKING_PROBABILITY = 0.7
# The references decide if they match this share of a group in one kind of replicon.
LEAST_MATCHED_SHARE = 0.25
# Other groups follow their possible neighbours, if these have this weight and mostly agree.
LEAST_NEIGHBOUR_WEIGHT = 0.5
AGREEING_SHARE = 0.8
# Two parts of a plasmid differ in depth by no more than this factor.
SAME_DEPTH = 1.35


@dataclass(eq=False)
class _Group:
    """Contigs of one replicon. A closed group is all of it."""

    contigs: list[Contig]
    closed: bool = False
    kind: str | None = None

    @property
    def length(self) -> int:
        return sum(contig.length for contig in self.contigs)

    @property
    def depth(self) -> float:
        return sum((c.depth or 1) * c.length for c in self.contigs) / max(self.length, 1)

    @property
    def best_match(self) -> tuple[str, str, int] | None:
        """The reference, name and length of the finished sequence that most of it matches."""
        bases: Counter[tuple[str, str, int]] = Counter()
        for contig in self.contigs:
            if contig.best_match and contig.best_match.circular:
                bases[contig.best_match[:3]] += contig.length
        return max(bases, key=bases.__getitem__, default=None)


def with_replicons(evidence: Evidence, candidates: Sequence[Candidate]) -> tuple[Contig, ...]:
    """The contigs, each with a name such as `chromosome` or `plasmid 2` where one can be told."""
    weighed = [candidate for candidate in candidates if candidate.probability is not None]
    group_of = {
        contig.name: _Group([contig], closed=contig.circular)
        for contig in evidence.contigs
        if not (contig.repeat or contig.excluded)
    }
    weighed = [c for c in weighed if all(end.contig in group_of for end in c.join)]
    joined: set[End] = set()
    for candidate in weighed:
        if (candidate.probability or 0) >= LINKING_PROBABILITY and joined.isdisjoint(
            candidate.join
        ):
            joined.update(candidate.join)
            one, other = (group_of[end.contig] for end in candidate.join)
            one.closed = one is other
            _merge(group_of, one, other)
            for inner in candidate.gap_contigs:
                guest = group_of.get(inner.entry.contig)
                if guest and len(guest.contigs) == 1 and inner.probability >= LINKING_PROBABILITY:
                    _merge(group_of, group_of[candidate.join.a.contig], guest)

    longest = longest_plasmid(sum(contig.length for contig in evidence.contigs))
    covered = {
        end.contig: values.get("best_covered", 1) for end, values, _ in evidence.end_features
    }
    for group in _groups(group_of):
        group.kind = _kind(group, covered, longest)
    _follow_neighbours(group_of, weighed)
    _merge_plasmids(group_of)
    names = _names(_groups(group_of), evidence.contigs, longest)
    return tuple(
        contig._replace(replicon=names.get(group_of[contig.name]))
        if contig.name in group_of
        else contig
        for contig in evidence.contigs
    )


def _groups(group_of: dict[str, _Group]) -> list[_Group]:
    return list(dict.fromkeys(group_of.values()))


def _merge(group_of: dict[str, _Group], one: _Group, other: _Group) -> None:
    if one is not other:
        small, large = sorted((other, one), key=lambda group: len(group.contigs))
        large.contigs += small.contigs
        large.closed, large.kind = large.closed or small.closed, large.kind or small.kind
        group_of.update(dict.fromkeys((contig.name for contig in small.contigs), large))


def _kind(group: _Group, covered: dict[str, float], longest: float) -> str | None:
    length = group.length
    if length >= longest:
        return CHROMOSOME
    matched = {CHROMOSOME: 0.0, PLASMID: 0.0}
    for contig in group.contigs:
        match = contig.best_match
        if match and (match.circular or match.length >= longest):
            kind = CHROMOSOME if match.length >= longest else PLASMID
            matched[kind] += contig.length * covered.get(contig.name, 1)
    ordered = any(contig.backbone or contig.circular for contig in group.contigs)
    if ordered and (group.closed or group.depth >= REPEAT_DEPTH):
        return PLASMID
    kind = max(matched, key=matched.__getitem__)
    return kind if matched[kind] >= LEAST_MATCHED_SHARE * length > 0 else None


def _follow_neighbours(group_of: dict[str, _Group], candidates: Iterable[Candidate]) -> None:
    """An island whose possible places all lie in one replicon lies in that replicon."""
    neighbours: dict[str, list[tuple[str, float]]] = defaultdict(list)
    for candidate in candidates:
        one, other = (end.contig for end in candidate.join)
        neighbours[one].append((other, candidate.weight))
        neighbours[other].append((one, candidate.weight))
    for group in _groups(group_of):
        if group.kind == CHROMOSOME or group.closed or group is not group_of[group.contigs[0].name]:
            continue
        # The chromosome may be in many groups, and None stands for them all.
        weights: dict[_Group | None, float] = defaultdict(float)
        for name, weight in (pair for c in group.contigs for pair in neighbours.get(c.name, ())):
            if (beside := group_of[name]) is not group and beside.kind:
                weights[None if beside.kind == CHROMOSOME else beside] += weight
        best = max(weights, key=weights.__getitem__, default=None)
        if weights[best] >= max(LEAST_NEIGHBOUR_WEIGHT, AGREEING_SHARE * sum(weights.values())):
            if best is None:
                group.kind = group.kind or CHROMOSOME
            elif not best.closed:
                _merge(group_of, best, group)


def _merge_plasmids(group_of: dict[str, _Group]) -> None:
    """Open groups are of one plasmid if they match the same one, and are equally deep."""
    first: dict[tuple[str, str, int], list[str]] = defaultdict(list)
    for group in _groups(group_of):
        if group.kind == PLASMID and not group.closed and (match := group.best_match):
            for earlier in (group_of[name] for name in first[match]):
                if 1 / SAME_DEPTH <= earlier.depth / group.depth <= SAME_DEPTH:
                    _merge(group_of, earlier, group)
                    break
            else:
                first[match].append(group.contigs[0].name)


def _names(groups: list[_Group], contigs: Sequence[Contig], longest: float) -> dict[_Group, str]:
    """Both kinds are numbered from the longest. The references tell chromosomes apart."""
    chromosomes: dict[str, set[int]] = defaultdict(set)
    for match in (contig.best_match for contig in contigs):
        if match and match.circular and match.length >= longest:
            chromosomes[match.reference].add(match.length)
    names, plasmids = {}, 0
    for group in sorted(groups, key=lambda group: -group.length):
        if group.kind == PLASMID:
            plasmids += 1
            names[group] = f"{PLASMID} {plasmids}"
        elif group.kind == CHROMOSOME:
            reference, _, length = group.best_match or ("", "", 0)
            rank = sum(other > length >= longest for other in chromosomes[reference])
            names[group] = f"{CHROMOSOME} {rank + 1}" if rank else CHROMOSOME
    return names

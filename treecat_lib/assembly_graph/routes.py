"""Walks between contig ends, in the assembler's graph or one rebuilt from shared k-mers."""

from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array, expand_ranges, group_starts
from treecat_lib.draft.overlaps import EndKmerHits, numbers_of_ends
from treecat_lib.model.ends import LONGEST_SKIP
from treecat_lib.model.evidence import Numbering, Route
from treecat_lib.model.genome import Genome

# A walk's chance falls by a factor of e over this many bases.
FADING_LENGTH = 3_000
# Walks are given up below this chance.
LEAST_CHANCE = 1e-4
# Copies that differ a little break a repeat into many short segments, each of them two steps.
MOST_STEPS = 400
# Chances are whole multiples of this, so that their sums are exact in any order.
_UNIT = 2.0**-36
_LENGTH_BITS = 20
_LENGTH_MASK = (1 << _LENGTH_BITS) - 1

# A walk may borrow a repeat from inside a backbone contig; the longer, the less readily.
BORROWED_FADING_LENGTH = 1_500
# The longest arc of a backbone contig is nearly always unique sequence, and so used up.
CORE_APPEAL = 0.02


class Network(NamedTuple):
    """Directed arcs between numbered nodes, and where the backbone's ends are in them.

    A walk leaves the end `ends[i]` at `exits[i]`, and arrives at it from `entries[i]`. The gap
    that it spans is its length less the `margins` of its two ends. At a node, it picks among the
    arcs and the arrivals there in proportion to their `appeal`; an arrival's is 1.
    """

    tails: Array
    heads: Array
    lengths: Array
    appeal: Array
    ends: Array
    exits: Array
    entries: Array
    margins: Array


class _Walks(NamedTuple):
    """Bundles of walks that share a key: their summed chance, and the likeliest one's length."""

    key: Array
    chance: Array
    length: Array

    def select(self, which: Array) -> "_Walks":
        return _Walks(*(column[which] for column in self))

    def bundled(self) -> "_Walks":
        if not len(self.key):
            return self
        key, chance, length = self.select(np.argsort(self.key))
        first = group_starts(key)
        likeliest = np.maximum.reduceat(chance << _LENGTH_BITS | _LENGTH_MASK - length, first)
        return _Walks(
            key[first], np.add.reduceat(chance, first), _LENGTH_MASK - (likeliest & _LENGTH_MASK)
        )


def find_routes(network: Network, numbering: Numbering) -> list[Route]:
    """A route for every two ends that a walk links. Its cost is the mean of both directions."""
    if not len(network.ends):
        return []
    count = len(network.ends)
    arrivals = _arrivals(network)
    source, target = np.divmod(arrivals.key, count)
    gap = (arrivals.length - network.margins[source] - network.margins[target]).astype(np.int64)
    kept = (source != target) & (gap <= LONGEST_SKIP) & (arrivals.chance * _UNIT >= LEAST_CHANCE)
    if not kept.any():
        return []
    keys = numbering.pack(network.ends[source], network.ends[target])[kept]
    cost, gap = -np.log(arrivals.chance[kept] * _UNIT), gap[kept]
    order = np.lexsort((gap, cost, keys))
    first = group_starts(keys[order])
    one_way = np.diff(first, append=len(keys)) == 1
    mean = (np.add.reduceat(cost[order], first) - one_way * np.log(LEAST_CHANCE / 2)) / 2
    joins = numbering.joins(keys[order[first]])
    return list(map(Route, joins, gap[order[first]].tolist(), mean.round(3).tolist()))


def _arrivals(network: Network) -> _Walks:
    """The walks from end i to end j, keyed `i * ends + j`. All advance together, a step a round."""
    nodes = 1 + int(
        np.concatenate((network.tails, network.heads, network.exits, network.entries)).max()
    )
    arriving = np.bincount(network.entries, minlength=nodes)
    choices = np.maximum(np.bincount(network.tails, network.appeal, nodes).round(6) + arriving, 1)
    order = np.argsort(network.tails, kind="stable")
    heads, lengths = network.heads[order], network.lengths[order]
    onward = (network.appeal / choices[network.tails] * np.exp(-network.lengths / FADING_LENGTH))[
        order
    ]
    degree = np.bincount(network.tails, minlength=nodes)
    first_arc = np.cumsum(degree) - degree
    longest = min(LONGEST_SKIP + 2 * network.margins.max(), _LENGTH_MASK)

    count = len(network.ends)
    walks = _Walks(
        np.arange(count) * nodes + network.exits,
        np.full(count, int(1 / _UNIT)),
        np.zeros(count, np.int64),
    )
    at_entries = []
    for _ in range(MOST_STEPS):
        source, node = np.divmod(walks.key, nodes)
        at_entries.append(walks.select(np.flatnonzero(arriving[node])))
        walk, arc = expand_ranges(first_arc[node], degree[node])
        chance = (walks.chance[walk] * onward[arc]).astype(np.int64)
        walks = _Walks(source[walk] * nodes + heads[arc], chance, walks.length[walk] + lengths[arc])
        walks = walks.select(
            np.flatnonzero((chance >= LEAST_CHANCE / _UNIT) & (walks.length <= longest))
        ).bundled()
        if not len(walks.key):
            break

    ended = _Walks(*map(np.concatenate, zip(*at_entries, strict=True))).bundled()
    source, node = np.divmod(ended.key, nodes)
    walk, slot = expand_ranges((np.cumsum(arriving) - arriving)[node], arriving[node])
    target = np.argsort(network.entries, kind="stable")[slot]
    return _Walks(
        source[walk] * count + target, (ended.chance / choices[node])[walk], ended.length[walk]
    )


def overlap_network(
    draft: Genome, end_hits: EndKmerHits, kmer: int, numbering: Numbering
) -> Network:
    """Nodes are the k-mers at contig ends, arcs the sequence between two of them in a contig."""
    count = 2 * len(draft.records)
    numbered = numbers_of_ends(draft, numbering)
    in_backbone = numbering.backbone[numbered // 2]
    lengths = np.repeat(draft.lengths, 2)

    # Label e is the k-mer that leaves end e; label count + e is its reverse complement.
    label = np.concatenate((end_hits.end, end_hits.end + count))
    heading = np.concatenate((end_hits.heading, end_hits.heading ^ 1))
    reach = np.concatenate((end_hits.reach, lengths[end_hits.heading] - end_hits.reach + kmer))
    order = np.lexsort((label, reach, heading))
    label, heading, reach = label[order], heading[order], reach[order]
    # Equal k-mers occur at the same sites, so the lowest label at a site names them all.
    sites = group_starts(heading, reach)
    node_of = np.arange(2 * count)
    node_of[label] = np.repeat(label[sites], np.diff(sites, append=len(label)))
    node, heading, reach = label[sites], heading[sites], reach[sites]

    arcs = np.flatnonzero(heading[:-1] == heading[1:])
    steps = reach[arcs + 1] - reach[arcs]
    borrowed = in_backbone[heading[arcs]]
    appeal = np.where(borrowed, np.exp(-steps / BORROWED_FADING_LENGTH), 1)
    appeal[borrowed & _is_longest(steps, heading[arcs], count)] *= CORE_APPEAL
    usable = steps <= LONGEST_SKIP
    arcs, steps, appeal = arcs[usable], steps[usable], appeal[usable]
    tails, heads = node[arcs], node[arcs + 1]

    order = np.lexsort((-appeal, steps, heads, tails))
    once = order[group_starts(tails[order], heads[order], steps[order])]
    ends = np.flatnonzero(in_backbone)
    return Network(
        tails[once],
        heads[once],
        steps[once],
        appeal[once],
        ends=numbered[ends],
        exits=node_of[ends],
        entries=node_of[ends + count],
        margins=np.full(len(ends), kmer / 2),
    )


def _is_longest(steps: Array, owner: Array, count: int) -> Array:
    longest = np.zeros(count, np.int64)
    np.maximum.at(longest, owner, steps)
    is_longest: Array = steps == longest[owner]
    return is_longest

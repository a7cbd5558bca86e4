"""Drafts and matches written by hand, and brute force to judge the orderers by."""

from itertools import pairwise, permutations, product
from random import Random

import numpy as np
from helpers import random_bases

from treecat_lib.model.ends import End, Join, Oriented
from treecat_lib.model.evidence import Contig
from treecat_lib.model.genome import Genome, Record
from treecat_lib.model.graph import AdjacencyGraph, Candidate, Gap
from treecat_lib.model.matches import BLOCK, Matches, Target
from treecat_lib.model.settings import Settings
from treecat_lib.steps.graph import build_graph
from treecat_lib.steps.order import order
from treecat_lib.steps.score import score

LINE = (Target("ref", 1_000_000, False),)


def draft_of(**lengths):
    records = (
        Record(name, random_bases(n, seed)) for seed, (name, n) in enumerate(lengths.items())
    )
    return Genome("contigs", records)


def matches_of(draft, rows, targets=LINE, label="near"):
    """A row is (contig, start, end, reference start, strand), then perhaps target and repeat."""
    blocks = []
    for contig, start, end, at, strand, *more in rows:
        target, repeat = (*more, 0, 0)[:2]
        size = end - start
        blocks.append(
            (draft.numbers[contig], start, end, target, at, at + size, strand, size, repeat)
        )
    return Matches.of(label, list(targets), np.array(blocks, BLOCK))


def scaffold(method, draft, *matches, tree=None, **options):
    """The evidence, the graph, and the joins that were made."""
    settings = Settings(method=method, **options)
    evidence = score(draft, matches, tree, settings)
    graph = build_graph(evidence)
    return evidence, graph, {made.candidate.join for made in order(graph, settings).joins}


def weights_in(graph):
    return {candidate.join: candidate.weight for candidate in graph.candidates}


def random_graph(method, size, seed, density=0.5):
    random = Random(seed)
    contigs = tuple(Contig(f"c{n}", 5_000) for n in range(size))
    ends = [End(contig.name, side) for contig in contigs for side in "LR"]
    candidates = [
        Candidate(Join.between(a, b), random.randint(1, 19), None, Gap("unknown", None, ""))
        for a, b in product(ends, ends)
        if a.contig < b.contig and random.random() < density
    ]
    return AdjacencyGraph(method, contigs, (), tuple(sorted(candidates, key=lambda c: -c.weight)))


def best_layout(graph, closed):
    """The weight of the heaviest signed order of all contigs, as a circle or as a line."""
    weights, best = weights_in(graph), 0
    for names in permutations(graph.contig):
        for strands in product("+-", repeat=len(names)):
            row = list(map(Oriented, names, strands))
            joins = (a.join_to(b) for a, b in pairwise(row + row[:1] * closed))
            best = max(best, sum(weights.get(join, 0) for join in joins))
    return best

"""Ask each reference for its votes, and the draft for its own evidence."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from treecat_lib.assembly_graph.routes import find_routes, overlap_network
from treecat_lib.draft.overlaps import numbers_of_ends
from treecat_lib.draft.skew import outward_skew
from treecat_lib.methods.consensus.adjacencies import (
    DraftContext,
    ReferenceAdjacencies,
    find_adjacencies,
)
from treecat_lib.methods.consensus.breakpoint_graph import as_columns, cut_at_a_break
from treecat_lib.methods.consensus.contig_ends import describe_ends
from treecat_lib.methods.consensus.gap_contigs import find_reference_placements
from treecat_lib.methods.consensus.model import Models
from treecat_lib.methods.scoring_input import OrderedContigs, ScoringInput
from treecat_lib.model.evidence import Evidence, Numbering, Vote

# A suggestion that its own reference makes less likely than this is not worth a line.
LEAST_VOTE = 0.02


class Scorer(NamedTuple):
    """All that `score` finds before a model is asked: the evidence but for its votes."""

    unvoted: Evidence
    adjacencies: list[ReferenceAdjacencies]

    @staticmethod
    def of(scoring: ScoringInput) -> "Scorer":
        draft, numbering = scoring.draft, scoring.numbering
        routes = []
        if scoring.kmer:
            network = overlap_network(draft, scoring.end_hits, scoring.kmer, numbering)
            routes = find_routes(network, numbering)
        skew = outward_skew(draft, numbering).round(3)
        as_given = np.argsort(numbers_of_ends(draft, numbering))
        copies = np.bincount(scoring.end_hits.end, minlength=numbering.size)[as_given]
        routed = np.sort(numbering.keys(route.join for route in routes))
        has_route = np.zeros(numbering.size, bool)
        has_route[np.concatenate(numbering.unpack(routed))] = True
        context = DraftContext(numbering, np.tanh(skew / 2), copies, routed, has_route)
        contigs = OrderedContigs(scoring)
        adjacencies, placements, references = [], [], []
        for matches, reference in zip(scoring.matches, scoring.references, strict=True):
            rings = matches.rings
            unique = as_columns(contigs.renumbered(matches.unique))
            repeats = as_columns(contigs.renumbered(matches.repeats))
            turned = cut_at_a_break(unique, rings)
            adjacencies.append(find_adjacencies(turned, repeats, rings, reference, context))
            references.append(reference._replace(breaks=adjacencies[-1].breaks))
            placements += find_reference_placements(
                reference.label, unique, repeats, rings, numbering
            )
        unvoted = replace(
            scoring.evidence(()),
            references=tuple(references),
            reference_placements=tuple(placements),
            routes=tuple(routes),
            end_features=describe_ends(scoring, skew, copies),
        )
        return Scorer(unvoted, adjacencies)

    def evidence(self, models: Models) -> Evidence:
        numbering = Numbering(self.unvoted.contigs)
        votes: list[Vote] = []
        for reference, (found, features, _) in zip(
            self.unvoted.references, self.adjacencies, strict=True
        ):
            scores = models["reference"].predict(features)["adjacent"]
            found, scores = found.select(scores >= LEAST_VOTE), scores[scores >= LEAST_VOTE]
            gaps = found.distance - found.overhang - found.other_overhang
            joins = numbering.joins(found.key)
            for join, score, gap, hops in zip(
                joins, scores.tolist(), gaps.tolist(), found.hops.tolist(), strict=True
            ):
                votes.append(Vote(reference.label, join, score, None if hops else gap, hops))
        return replace(self.unvoted, votes=tuple(votes))

"""Accuracy of the default method: by case, with the assembly graph, and of gaps and fills."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from benchmarks.cases import TIERS, print_table, tier_score
from benchmarks.outcomes import Outcome, held_out_cases, held_out_parser, scaffold
from treecat_lib.draft.copies import LONGEST_PLASMID
from treecat_lib.draft.replicons import CHROMOSOME, PLASMID
from treecat_lib.evaluate import Place, Truth, count_joins, locate_contigs, scored_joins
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.ends import Join
from treecat_lib.model.genome import Genome, reverse_complement

FILL_IDENTITY = 0.99


def case_rows(plain: Sequence[Outcome], graphed: dict[str, Outcome]) -> Iterator[Sequence[object]]:
    for outcome in plain:
        case, counts = outcome.case, outcome.counts
        own = Truth(locate_contigs(outcome.draft, read_genome(case.finished)))
        evaluated = count_joins(scored_joins(outcome.ordering.scaffolds, own), own)
        other = graphed.get(case.name)
        with_graph = (other.counts.f1, other.counts.misjoins) if other else ("", "")
        yield (
            case.name,
            case.tier,
            counts.possible,
            counts.f1,
            counts.misjoins,
            evaluated.f1,
            *with_graph,
        )
    for tier in TIERS:
        yield (
            "mean and sum",
            tier,
            "",
            *tier_score(((o.case, o.counts) for o in plain), tier),
            "",
            "",
            "",
        )
    for tier in TIERS:
        before, after = (
            tier_score(((o.case, o.counts) for o in outcomes if o.case.name in graphed), tier)
            for outcomes in (plain, list(graphed.values()))
        )
        yield "those with a graph", tier, "", *before, "", *after


def replicon_rows(outcomes: Sequence[Outcome]) -> Iterator[Sequence[object]]:
    """What the scored contigs are said to be, and how many pairs with one name share a replicon."""
    calls: Counter[tuple[str, str]] = Counter()
    pairs: Counter[tuple[str, bool]] = Counter()
    for outcome in outcomes:
        named = []
        for name, place in outcome.case.truth().places.items():
            said = outcome.graph.contig[name].replicon or "none"
            kind = PLASMID if place.replicon_length < LONGEST_PLASMID else CHROMOSOME
            calls[kind, said.split()[0]] += 1
            named.append((said, place.replicon))
        for (said, one), (other_said, other) in combinations(named, 2):
            pairs[said.split()[0], one == other] += said == other_said
    for kind in (CHROMOSOME, PLASMID):
        together = pairs[kind, True] / max(pairs[kind, True] + pairs[kind, False], 1)
        yield kind, *(calls[kind, said] for said in (CHROMOSOME, PLASMID, "none")), together


def gap_rows(outcomes: Sequence[Outcome]) -> Iterator[Sequence[object]]:
    """The error of the gaps of right joins, by how they are known."""
    errors: dict[str, list[int]] = {}
    unknown = 0
    for outcome in outcomes:
        truth = outcome.case.truth()
        for link in (made.candidate for made in outcome.ordering.joins):
            real = truth.gap(link.join)
            if link.join not in truth.joins or real is None:
                continue
            if link.gap.size is None:
                unknown += 1
                continue
            by_references = link.gap.basis.endswith(("reference", "references"))
            source = f"references, {outcome.case.tier} cases" if by_references else link.gap.basis
            errors.setdefault(source, []).append(abs(link.gap.size - real))
    for source, found in sorted(errors.items()):
        yield source, len(found), *(int(value) for value in np.percentile(found, (50, 90)))
    yield "marked unknown", unknown, "", ""


def fill_identities(outcome: Outcome) -> Iterator[float]:
    """For each filled gap, its identity to what the finished genome has there; 0 at a misjoin."""
    from Bio.Align import PairwiseAligner

    aligner = PairwiseAligner(mode="global", match_score=0, mismatch_score=-1, gap_score=-1)
    finished = read_genome(outcome.case.finished)
    truth = Truth(locate_contigs(outcome.draft, finished) | outcome.case.truth().all_places)
    for link in (made.candidate for made in outcome.ordering.joins if made.candidate.gap.bases):
        real = _true_gap(link.join, truth, finished).decode()
        edits = -aligner.score(real, link.gap.bases) if real else len(link.gap.bases)
        yield 1 - edits / max(len(real), len(link.gap.bases))


def _true_gap(join: Join, truth: Truth, finished: Genome) -> bytes:
    size = max(truth.gap(join) or 0, 0)
    if not size:
        return b""
    place: Place = truth.all_places[join.a.contig][0]
    circle = finished[place.replicon].bases * 3
    if (join.a.side == "R") == (place.strand == "+"):
        return circle[place.end : place.end + size]
    start = place.start + place.replicon_length
    return reverse_complement(circle[start - size : start])


def main() -> None:
    cases = held_out_cases(held_out_parser(__doc__).parse_args())
    plain = [scaffold(case) for case in cases]
    graphed = {case.name: scaffold(case, with_graph=True) for case in cases if case.assembly_graph}
    columns = (
        "Case",
        "Tier",
        "True joins",
        "F1",
        "Misjoins",
        "F1 by `evaluate`",
        "F1 with graph",
        "Misjoins with graph",
    )
    print_table(columns, case_rows(plain, graphed))
    print_table(
        ("Gap known from", "Right joins", "Median error, bp", "90th percentile, bp"),
        gap_rows(plain),
    )
    for title, outcomes in (("Truly of a", plain), ("With a graph: of a", list(graphed.values()))):
        said = ("Called chromosome", "Called plasmid", "Not called", "Pairs rightly together")
        print_table((title, *said), replicon_rows(outcomes))
    identities = [identity for outcome in graphed.values() for identity in fill_identities(outcome)]
    good = sum(identity >= FILL_IDENTITY for identity in identities)
    print(f"{good} of {len(identities)} filled gaps are at least {FILL_IDENTITY:.0%} identical.")


if __name__ == "__main__":
    main()

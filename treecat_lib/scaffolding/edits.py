"""Apply an expert's edits. They come last, and overrule all other evidence."""

from collections.abc import Sequence
from dataclasses import replace

from treecat_lib.model.ends import End, Join
from treecat_lib.model.evidence import Evidence
from treecat_lib.model.graph import Candidate, Edits, ForcedJoin, Gap, GapContig, GapStep
from treecat_lib.scaffolding.candidates import CandidateMaker
from treecat_lib.scaffolding.seams import links_of_steps


def mark_contigs(evidence: Evidence, edits: Edits) -> Evidence:
    """A contig in a forced join is ordered, however short or repeated it is."""
    forced = {end.contig for edit in edits.forced for end in edit.join}
    contigs = (
        c._replace(excluded=c.name in edits.excluded, backbone=c.backbone or c.name in forced)
        for c in evidence.contigs
    )
    return replace(evidence, contigs=tuple(contigs))


def apply_edits(
    evidence: Evidence, candidates: Sequence[Candidate], edits: Edits, probabilities: bool
) -> list[Candidate]:
    """A forced join gets the graph's top weight, as in Husemann and Stoye, and has no rivals."""
    taken = {end for edit in edits.forced for end in edit.join}
    kept = [
        candidate._replace(
            gap_contigs=_allowed_gap_contigs(candidate, edits),
            steps=_allowed_steps(candidate, edits),
        )
        for candidate in candidates
        if taken.isdisjoint(candidate.join) and _is_allowed(*candidate.join, edits)
    ]
    known, maker = {c.join: c for c in candidates}, CandidateMaker(evidence)
    top = 1.0 if probabilities else max((c.weight for c in candidates), default=1.0)
    return kept + [
        _forced(known.get(edit.join) or maker.make(edit.join, 0), edit, edits)._replace(
            weight=top, probability=1.0 if probabilities else None
        )
        for edit in edits.forced
    ]


def _forced(candidate: Candidate, edit: ForcedJoin, edits: Edits) -> Candidate:
    return candidate._replace(
        forced=True,
        gap=Gap("estimated", edit.gap, "the edits") if edit.gap else candidate.gap,
        linkage=(edit.evidence,) if edit.evidence else candidate.linkage,
        notes=("forced by the edits", *candidate.notes),
        gap_contigs=(),
        steps=() if edit.gap else _allowed_steps(candidate, edits),
    )


def _allowed_steps(host: Candidate, edits: Edits) -> tuple[GapStep, ...]:
    """All of the reads' way across the gap, or none of it."""
    links = links_of_steps(host) if host.steps else []
    return host.steps if all(_is_allowed(k.source, k.target, edits) for k in links) else ()


def _is_allowed(one: End, other: End, edits: Edits) -> bool:
    return Join.between(one, other) not in edits.forbidden and edits.excluded.isdisjoint(
        (one.contig, other.contig)
    )


def _allowed_gap_contigs(host: Candidate, edits: Edits) -> tuple[GapContig, ...]:
    """Gap contigs that make no forbidden join, whichever of the others are fitted in with them."""
    allowed: list[GapContig] = []
    for inner in sorted(host.gap_contigs, key=lambda gap_contig: -gap_contig.probability):
        before = [host.join.a, *(other.entry.opposite for other in allowed)]
        after = [host.join.b, *(other.entry for other in allowed)]
        if all(_is_allowed(end, inner.entry, edits) for end in before) and all(
            _is_allowed(inner.entry.opposite, end, edits) for end in after
        ):
            allowed.append(inner)
    return tuple(inner for inner in host.gap_contigs if inner in allowed)

"""The evidence file: JSON with one record a line, so that `grep` finds a contig's."""

import json
from pathlib import Path

from treecat_lib.errors import InputError
from treecat_lib.io.schema import FORMAT_VERSIONS, check_version, from_plain, to_plain
from treecat_lib.io.text import read_text
from treecat_lib.model.evidence import Evidence
from treecat_lib.model.tree import DRAFT_LEAF, Tree

_FORMAT = "treecat-evidence"
# A route's cost is the log of a chance; no real one comes near this.
_HIGHEST_COST = 100


def format_evidence(evidence: Evidence) -> str:
    content = {"format": _FORMAT, "version": FORMAT_VERSIONS["evidence"], **to_plain(evidence)}
    entries = []
    for key, value in content.items():
        if isinstance(value, list) and value:
            records = ",\n".join(f"  {json.dumps(record, ensure_ascii=False)}" for record in value)
            entries.append(f'"{key}": [\n{records}\n]')
        else:
            entries.append(f'"{key}": {json.dumps(value, ensure_ascii=False)}')
    return "{\n" + ",\n".join(entries) + "\n}\n"


def read_evidence(path: Path) -> Evidence:
    remedy = "give a file that `treecat score` wrote"
    try:
        content = json.loads(read_text(path))
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != _FORMAT:
        raise InputError(path, "this is not a whole evidence file", remedy)
    check_version("evidence", content.get("version"), path)
    try:
        evidence = from_plain(Evidence, content)
        _check_names(evidence)
        _check_tree(evidence.tree)
        _check_amounts(evidence)
        if evidence.method == "consensus":
            _check_consensus(evidence)
    except ValueError as error:
        raise InputError(path, f"the evidence is damaged ({error})", remedy) from None
    return evidence


def _check_names(evidence: Evidence) -> None:
    joins = [vote.join for vote in evidence.votes] + [s.join for s in evidence.reference_placements]
    joins += [o.join for o in evidence.overlaps] + [route.join for route in evidence.routes]
    ends = [end for join in joins for end in join]
    voters = {v.reference for v in evidence.votes} | {
        s.reference for s in evidence.reference_placements
    }
    ends += [s.entry for s in evidence.reference_placements] + [
        s.end for s in evidence.end_features
    ]
    labels = {reference.label for reference in evidence.references}
    unknown = (
        ({end.contig for end in ends} - {contig.name for contig in evidence.contigs})
        | (voters - labels)
        | ((labels | {DRAFT_LEAF}) - evidence.tree.leaves.keys())
    )
    if unknown:
        raise ValueError(f'"{min(unknown)}" is used but not declared')


def _check_tree(tree: Tree) -> None:
    parents = [node.parent for node in tree.nodes]
    if parents[0] != -1 or any(not 0 <= parents[n] < n for n in range(1, len(parents))):
        raise ValueError("the tree's nodes are out of order")


def _check_amounts(evidence: Evidence) -> None:
    amounts = [(c.name, min(c.length, c.depth or 0)) for c in evidence.contigs]
    amounts += [
        (r.label, min(r.weight, r.coverage, r.identity, r.breaks)) for r in evidence.references
    ]
    amounts += [(str(o.join.a), o.length) for o in evidence.overlaps]
    amounts += [(str(v.join.a), v.rearrangements) for v in evidence.votes]
    # Of the signs at an end, only the skew has a direction.
    amounts += [
        (str(s.end), n) for s in evidence.end_features for k, n in s.values.items() if k != "skew"
    ]
    for owner, amount in amounts:
        if amount < 0:
            raise ValueError(f'"{owner}" has the negative amount {amount}')


def _check_consensus(evidence: Evidence) -> None:
    for vote in evidence.votes:
        if not 0 <= vote.score <= 1:
            raise ValueError(f'"{vote.join.a}" has the score {vote.score}, which is no probability')
    for route in evidence.routes:
        if abs(route.cost) > _HIGHEST_COST:
            raise ValueError(f'"{route.join.a}" has a route with the impossible cost {route.cost}')
    for contig in evidence.contigs:
        if contig.backbone and not contig.length:
            raise ValueError(f'"{contig.name}" has no bases, yet is in the backbone')

"""The YAML file of expert edits.

    force:
      - contig_3:R to contig_7:L
      - {join: "contig_7:R to contig_2:R", gap: 350, evidence: pcr}
    forbid:
      - contig_3:L to contig_9:L
      - contig_4 to contig_5
    exclude:
      - contig_12

It is read as nodes, so that a contig named `007` or `no` stays text and errors have a line.
"""

from collections.abc import Collection, Iterator
from itertools import product
from pathlib import Path

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from treecat_lib.errors import InputError
from treecat_lib.io.schema import check_version
from treecat_lib.io.text import read_text
from treecat_lib.model.ends import End, Join
from treecat_lib.model.graph import Edits, ForcedJoin
from treecat_lib.model.scaffolds import LINKAGE_TERMS

LONGEST_STATED_GAP = 1_000_000

_JOIN_FORM = 'write a join as "- contig_1:R to contig_2:L"'


def read_edits(path: Path, contigs: Collection[str]) -> Edits:
    text = "\n".join(line.rstrip() for line in read_text(path).split("\n"))
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f"line {mark.line + 1}" if mark else "this"
        raise InputError(
            path, f"{where} is not YAML", "indent with blanks, and quote odd names"
        ) from None
    return _Reader(path, contigs).edits(root) if root and root.value else Edits()


class _Reader:
    def __init__(self, path: Path, contigs: Collection[str]) -> None:
        self._path, self._contigs = path, contigs

    def edits(self, root: Node) -> Edits:
        entries: dict[str, list[Node]] = {"force": [], "forbid": [], "exclude": []}
        for key, value in self._fields(root, (*entries, "version")):
            if key == "version":
                check_version("edits", self._text(value), self._path)
            else:
                entries[key] += value.value if isinstance(value, SequenceNode) else [value]
        force, forbid, exclude = ([n for n in nodes if n.value != ""] for nodes in entries.values())
        edits = Edits(
            forbidden=frozenset(join for node in forbid for join in self._joins(node)),
            excluded=frozenset(self._contig(self._text(node), node) for node in exclude),
        )
        return Edits(self._consistent(force, edits), edits.forbidden, edits.excluded)

    def _consistent(self, force: list[Node], edits: Edits) -> tuple[ForcedJoin, ...]:
        at_end: dict[End, ForcedJoin] = {}
        # For each free end of a chain of forced joins, the chain's other free end.
        far_end: dict[End, End] = {}
        for node in force:
            forced = self._forced(node)
            a, b = join = forced.join
            rival = at_end.get(a) or at_end.get(b)
            if rival == forced:
                continue
            beyond_a, beyond_b = (far_end.get(end, end.opposite) for end in join)
            faults = {
                "is also forbidden": join in edits.forbidden,
                "uses an excluded contig": not edits.excluded.isdisjoint((a.contig, b.contig)),
                f"needs an end of the forced join {rival and rival.join}": rival is not None,
                "closes a circle, and scaffolds are written open": beyond_a == b,
            }
            for fault in (fault for fault, present in faults.items() if present):
                raise self._error(
                    node, f"the forced join {join} {fault}", "remove one of the edits"
                )
            at_end[a] = at_end[b] = forced
            far_end[beyond_a], far_end[beyond_b] = beyond_b, beyond_a
        return tuple(sorted(set(at_end.values())))

    def _forced(self, node: Node) -> ForcedJoin:
        is_plain = not isinstance(node, MappingNode)
        given = {"join": node} if is_plain else dict(self._fields(node, ForcedJoin._fields))
        joins = self._joins(given["join"]) if "join" in given else []
        if len(joins) != 1:
            raise self._error(node, "a forced join needs its two ends, L or R", _JOIN_FORM)
        gap, evidence = (self._text(given[k]) if k in given else None for k in ("gap", "evidence"))
        if gap is not None and not (
            gap.isdecimal() and len(gap) < 10 and 0 < int(gap) <= LONGEST_STATED_GAP
        ):
            remedy = f"give a number of bases from 1 to {LONGEST_STATED_GAP}, or leave it out"
            raise self._error(node, f'the gap "{gap}" is not possible', remedy)
        if evidence is not None and evidence not in LINKAGE_TERMS:
            remedy = f"use one of {', '.join(LINKAGE_TERMS)}"
            raise self._error(node, f'"{evidence}" is not a kind of evidence in AGP', remedy)
        return ForcedJoin(joins[0], int(gap) if gap else None, evidence)

    def _joins(self, node: Node) -> list[Join]:
        """A contig without an end stands for both of its ends."""
        if isinstance(node, SequenceNode):
            words = [self._text(item) for item in node.value]
        else:
            words = node.value.split() if isinstance(node, ScalarNode) else []
        if len(words) == 3 and words[1] == "to":
            del words[1]
        if len(words) != 2:
            raise self._error(node, "this is not a join", _JOIN_FORM)
        ones, others = (self._ends(word, node) for word in words)
        if len(ones) == 1 and ones == others:
            raise self._error(node, f"{ones[0]} is joined to itself", "name two ends")
        return [Join.between(one, other) for one, other in product(ones, others) if one != other]

    def _ends(self, word: str, node: Node) -> list[End]:
        name, _, side = word.rpartition(":")
        if (
            side.upper() in ("L", "R")
            and name
            and (name in self._contigs or word not in self._contigs)
        ):
            return [End(self._contig(name, node), "L" if side.upper() == "L" else "R")]
        return [End(self._contig(word, node), "L"), End(word, "R")]

    def _contig(self, name: str, node: Node) -> str:
        if name not in self._contigs:
            remedy = "use the first word of its FASTA header, and :L or :R for an end"
            raise self._error(node, f'the draft has no contig "{name}"', remedy)
        return name

    def _fields(self, node: Node, known: tuple[str, ...]) -> Iterator[tuple[str, Node]]:
        remedy = f"use the keys {', '.join(known)}, each followed by a colon"
        if not isinstance(node, MappingNode):
            raise self._error(node, "these are not edits", remedy)
        for key, value in node.value:
            if (name := self._text(key).lower()) not in known:
                raise self._error(key, f'the key "{key.value}" is unknown', remedy)
            yield name, value

    def _text(self, node: Node) -> str:
        if not isinstance(node, ScalarNode):
            raise self._error(node, "one word is expected here", "put odd names in quotes")
        return str(node.value).strip()

    def _error(self, node: Node, cause: str, remedy: str) -> InputError:
        return InputError(self._path, f"line {node.start_mark.line + 1}: {cause}", remedy)

"""Newick trees, alone or in a NEXUS file.

Biopython's reader is not used: it skips what it does not understand, so that `E coli` becomes
`coli`, and it takes longer to import than a reference takes to match.
"""

import math
import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from treecat_lib.errors import InputError
from treecat_lib.io.text import read_text
from treecat_lib.model.tree import Branch, Tree

# With no branch lengths at all, each branch gets this one: a typical step between species.
DEFAULT_BRANCH_LENGTH = 0.05

# Several times the tree of all species in GTDB.
MOST_TREE_BYTES = 20_000_000

_PLAIN_LABEL = re.compile(r"[\w.\-]+", re.ASCII)
_TOKEN = re.compile(
    r"""\[(?:[^][]|\[[^][]*\])*\]"""  # a comment
    r"""|'(?:[^']|'')*'|"[^"]*"|[\u2018\u201c][^\u2019\u201d]*[\u2019\u201d]"""  # a quoted label
    r"""|[^][(),:;'"\s][^][(),:;]*|\S"""
)
_NEXUS_WORD = re.compile(r"""\[(?:[^][]|\[[^][]*\])*\]|'(?:[^']|'')*'|"[^"]*"|[^][(),;='"\s]+|\S""")
_QUOTES = "'\"\u2018\u201c"
_DECIMAL_COMMA = re.compile(r":\s*0,\d+[,)]")


@dataclass
class _Node:
    parent: int
    inner: bool = False
    name: str | None = None
    length: float | None = None


def format_newick(tree: Tree) -> str:
    children = tree.children()
    texts: dict[int, str] = {}
    for number in reversed(range(len(tree.nodes))):
        node = tree.nodes[number]
        below = [texts.pop(child) for child in children[number]]
        text = f"({','.join(below)})" if below else _quoted(node.name or "")
        texts[number] = f"{text}:{node.length!r}" if number else text
    return texts[0] + ";\n"


def read_newick(path: Path) -> Tree:
    """The first tree of the file. Inner labels are support values, and are dropped."""
    text = read_text(path, MOST_TREE_BYTES).strip()
    remedy = "give a Newick tree, such as (draft:0.1,(A:0.1,B:0.2):0.05);"
    taxa: dict[str, str] = {}
    if text[:6].upper() == "#NEXUS":
        text, taxa = _from_nexus(text, path)
    if "(" not in text or text.startswith((">", "#")):
        raise InputError(path, "this is not a Newick tree", remedy)
    if _DECIMAL_COMMA.search(text) and not re.search(r":\s*\d*\.", text):
        raise InputError(path, "the branch lengths have decimal commas", "use points")
    try:
        nodes = _parse(text)
    except ValueError as error:
        raise InputError(path, f"the tree cannot be read ({error})", remedy) from None
    names = [None if node.inner else taxa.get(node.name or "", node.name or None) for node in nodes]
    if twice := [name for name, times in Counter(names).items() if name and times > 1]:
        raise InputError(path, f'the leaf "{twice[0]}" stands more than once', "rename one")
    default = 0.0 if any(node.length for node in nodes[1:]) else DEFAULT_BRANCH_LENGTH
    # Neighbour joining can give lengths below 0.
    lengths = [0.0, *(max(node.length or default, 0.0) for node in nodes[1:])]
    return Tree(tuple(map(Branch, (node.parent for node in nodes), lengths, names)))


def _from_nexus(text: str, path: Path) -> tuple[str, dict[str, str]]:
    """The first tree as Newick, and the taxa that its leaves stand for."""
    words = [word for word in _NEXUS_WORD.findall(text[6:]) if not word.startswith("[")]
    taxa: dict[str, str] = {}
    for is_end, grouped in groupby(words, key=lambda word: word == ";"):
        command, *rest = grouped
        if is_end:
            continue
        names = [_unquoted(word) for word in rest if word != ","]
        if command.lower() == "taxlabels":
            taxa = {str(n): name for n, name in enumerate(names, 1)} | {n: n for n in names}
        elif command.lower() == "translate":
            taxa = dict(zip(names[::2], names[1::2], strict=False))
        elif command.lower() in ("tree", "utree") and "=" in rest:
            return " ".join(rest[rest.index("=") + 1 :]), taxa
    raise InputError(path, "this NEXUS file holds no tree", "give the file with the TREES block")


def _unquoted(token: str) -> str:
    return token[1:-1].replace("''", "'") if token[0] in _QUOTES else token


def _parse(text: str) -> list[_Node]:
    """Each parent comes before its children. Raises ValueError."""
    nodes, at = [_Node(-1)], 0
    # A line may break anywhere, even inside a number.
    joined = "".join(line.strip() for line in text.split("\n"))
    tokens = (t.strip() for t in _TOKEN.findall(joined) if t == "[" or not t.startswith("["))
    for token in tokens:
        node = nodes[at]
        is_open = node.name is None and node.length is None
        if token == ";":
            break
        if token == "(" and is_open and not node.inner:
            node.inner = True
            nodes.append(_Node(at))
            at = len(nodes) - 1
        elif token == "," and at:
            nodes.append(_Node(node.parent))
            at = len(nodes) - 1
        elif token == ")" and at:
            at = node.parent
        elif token == ":" and node.length is None:
            node.length = _length(next(tokens, ""))
        elif is_open and token not in ("(", ")", ",", "[", "]", *_QUOTES):
            node.name = _unquoted(token)
        else:
            raise ValueError(f"{token[:30]!r} is out of place")
    if at:
        raise ValueError("a bracket is not closed")
    return nodes


def _length(token: str) -> float:
    try:
        length = float(token)
    except ValueError:
        length = math.nan
    if not math.isfinite(length):
        raise ValueError(f"the branch length {token[:30]!r} is not a number")
    return length


def _quoted(label: str) -> str:
    if not label or _PLAIN_LABEL.fullmatch(label):
        return label
    return "'" + label.replace("'", "''") + "'"

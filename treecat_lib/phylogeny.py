"""Infer the tree, fit a user's tree to the references, and weigh the references by it.

Biopython has neighbour joining (Saitou and Nei 1987) too, but in pure Python loops, and its
import alone costs as much as a run.

For the weights, think of the branches as resistors, and let a current flow from the draft to the
references (Altschul, Carroll and Lipman 1989). Near relatives draw more of it, and the members of
a clade share what their stem carries, so ten copies of one strain count as one.
"""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from treecat_lib.align.seeds import Shape
from treecat_lib.arrays import Array, distinct
from treecat_lib.errors import InputError
from treecat_lib.io.labels import label_of
from treecat_lib.model.tree import DRAFT_LEAF, Branch, Tree
from treecat_lib.wording import some_of

log = logging.getLogger(__name__)

# Genomes that share fewer of their seeds than this are as far apart as can be told.
LEAST_SHARE = 0.001

# Lengths are rounded as Newick will hold them, so a tree is the same after a trip through a file.
DECIMALS = 6

# Keeps the arithmetic finite on branches of length 0, as a share of the tree's depth.
SHORTEST_BRANCH = 1e-4
# Two references count as partly one while they are nearer to each other than this share of
# their distance from the draft.
KINSHIP_RANGE = 0.35
_SCALING_ROUNDS = 30

_ASSEMBLY_ACCESSION = re.compile(r"GC([AF])[_ ]?(\d{9})(?:[._](\d+))?")


def sketch_distances(sketches: Sequence[Array], shape: Shape) -> Array:
    """Substitutions per seed position, between every two genomes."""
    universe = distinct(np.concatenate(sketches))
    members = [np.searchsorted(universe, sketch) for sketch in sketches]
    shares = np.ones((len(sketches), len(sketches)))
    for i, one in enumerate(members):
        held = np.zeros(len(universe), bool)
        held[one] = True
        for j, other in enumerate(members[:i]):
            shared = np.count_nonzero(held.take(other))
            shares[i, j] = shares[j, i] = shared / _smaller_sample(one, other)
    distances: Array = -np.log(np.maximum(shares, LEAST_SHARE)) / shape.weight
    return distances


def _smaller_sample(one: Array, other: Array) -> int:
    """The size of the smaller sketch, in the range of keys that both cover.

    Dividing by it keeps plasmids and missing sequence from counting as distance.
    """
    if not len(one) or not len(other):
        return 1
    limit = min(one[-1], other[-1])
    return max(int(min(one.searchsorted(limit, "right"), other.searchsorted(limit, "right"))), 1)


def neighbour_joining(names: Sequence[str], distances: Array) -> Tree:
    """The tree for a symmetric matrix of at least two names, rooted beside the first."""
    nodes: list[Branch] = [Branch(-1, 0.0, name) for name in names]
    active = list(range(len(names)))
    matrix = np.array(distances, float)

    def attach(row: int, length: float) -> None:
        rounded = round(max(float(length), 0.0), DECIMALS)
        nodes[active[row]] = nodes[active[row]]._replace(parent=len(nodes), length=rounded)

    while len(active) > 2:
        totals = matrix.sum(axis=1) / (len(active) - 2)
        criterion = matrix - totals[:, None] - totals[None, :]
        # Copies of a genome are merged first, so that their number shapes nothing else.
        criterion[matrix == 0] = -np.inf
        np.fill_diagonal(criterion, np.inf)
        i, j = sorted(map(int, divmod(criterion.argmin(), len(active))))
        attach(i, (matrix[i, j] + totals[i] - totals[j]) / 2)
        attach(j, (matrix[i, j] + totals[j] - totals[i]) / 2)
        matrix[i, :] = matrix[:, i] = (matrix[i] + matrix[j] - matrix[i, j]) / 2
        matrix = np.delete(np.delete(matrix, j, axis=0), j, axis=1)
        active[i] = len(nodes)
        del active[j]
        nodes.append(Branch(-1, 0.0))
    if len(names) == 2:
        half = round(float(matrix[0, 1]) / 2, DECIMALS)
        return Tree((Branch(-1, 0.0), *(Branch(0, half, name) for name in names)))
    return _rooted(nodes, active, round(max(float(matrix[0, 1]), 0.0), DECIMALS))


def _rooted(nodes: list[Branch], last_two: list[int], length: float) -> Tree:
    """Link the last two nodes, then list all from the first leaf's neighbour outwards."""
    lower, top = sorted(last_two)
    nodes[lower] = nodes[lower]._replace(parent=top, length=length)
    # Parents were made after their children, so the reversed list has them first.
    last = len(nodes) - 1
    linked = Tree(
        tuple(n._replace(parent=last - n.parent if n.parent >= 0 else -1) for n in reversed(nodes))
    )
    return linked.rooted_at(linked.nodes[last].parent)


def name_leaves(
    tree: Tree, draft: str, references: Sequence[str], source: str, unused: Sequence[str] = ()
) -> Tree:
    """The tree with the genomes' labels on their leaves, and no name on any other leaf.

    The draft's leaf may be named `draft` or by its label, or be missing; see `attach_draft`.
    The `unused` references need no leaf, and one that they have is not taken for the draft's.
    """
    leaf_of = _pair(list(dict.fromkeys([*references, *unused, DRAFT_LEAF, draft])), tree.leaves)
    if draft not in references and draft in leaf_of:
        leaf_of.setdefault(DRAFT_LEAF, leaf_of.pop(draft))
    spare = sorted(set(tree.leaves) - set(leaf_of.values()))
    leaf_of = {label: leaf for label, leaf in leaf_of.items() if label not in unused}
    for label, leaf in leaf_of.items():
        if leaf != label:
            log.info('  The leaf "%s" is taken to be %s.', leaf, label)
    for label in references:
        if label not in leaf_of:
            hint = f" (unused leaves: {some_of(spare)})" if spare else ""
            raise InputError(
                source,
                f'the tree has no leaf for reference "{label}"{hint}',
                "rename the leaf or the reference",
            )
    if DRAFT_LEAF not in leaf_of and len(spare) == 1:
        log.warning(
            'The tree\'s one spare leaf, "%s", is taken to be the draft; if it is not, remove it.',
            spare[0],
        )
        leaf_of[DRAFT_LEAF] = spare[0]
    label_at = {leaf: label for label, leaf in leaf_of.items()}
    return Tree(tuple(node._replace(name=label_at.get(node.name or "")) for node in tree.nodes))


def attach_draft(tree: Tree, sister: str) -> Tree:
    """Make the draft the sister of a leaf, halfway up that leaf's branch."""
    nodes = list(tree.nodes)
    fork = tree.leaves[sister]
    half = nodes[fork].length / 2
    nodes[fork] = Branch(nodes[fork].parent, half)
    return Tree((*nodes, Branch(fork, half, sister), Branch(fork, half, DRAFT_LEAF)))


def star(distances: dict[str, float]) -> Tree:
    """A tree that says how far each reference is from the draft, and nothing else."""
    leaves = (Branch(0, length, label) for label, length in distances.items())
    return Tree((Branch(-1, 0.0), Branch(0, 0.0, DRAFT_LEAF), *leaves))


def _pair(labels: Sequence[str], leaves: dict[str, int]) -> dict[str, str]:
    """Pair labels with leaves by ever looser rules, where a rule leaves no doubt."""
    words = cache(_name_words)
    keys: list[Callable[[str], str | None]] = [
        str,
        words,
        lambda name: words(name).replace(" ", ""),
        lambda name: _assembly(name, whole=True),
        lambda name: _assembly(name, whole=False),
    ]
    paired: dict[str, str] = {}

    def take(fits: list[tuple[str, str]]) -> None:
        per_label, per_leaf = Counter(a for a, _ in fits), Counter(b for _, b in fits)
        paired.update((a, b) for a, b in fits if per_label[a] == per_leaf[b] == 1)

    for key in keys:
        free = defaultdict(list)
        for leaf in leaves.keys() - set(paired.values()):
            free[key(leaf)].append(leaf)
        free.pop(None, None)
        take([(a, b) for a in labels if a not in paired for b in free.get(key(a), ())])
    # Many a genome has "draft" somewhere in its name.
    spare = leaves.keys() - {*paired.values(), DRAFT_LEAF}
    take(
        [
            (a, b)
            for a in labels
            if a not in paired and a != DRAFT_LEAF
            for b in spare
            if _holds(words(a), words(b)) or _holds(words(b), words(a))
        ]
    )
    return paired


def _assembly(name: str, whole: bool) -> str | None:
    """NCBI's assembly accession. GenBank's and RefSeq's, in all versions, share its number."""
    found = _ASSEMBLY_ACCESSION.search(name)
    return None if not found else "".join(found.groups("")) if whole else found[2]


def _name_words(name: str) -> str:
    """A file's path loses its folders and extensions; a strain such as `94/24` keeps both parts."""
    path = Path(name)
    bare = label_of(path) if path.suffix and label_of(path) != path.name else name
    return " ".join(re.findall(r"[^\W_]+", bare.casefold()))


def _holds(longer: str, shorter: str) -> bool:
    return bool(shorter) and f" {shorter} " in f" {longer} "


class TreeWeights:
    """Weights for the listed references; other leaves are ignored."""

    def __init__(self, tree: Tree, references: Sequence[str]) -> None:
        self._tree = tree.rooted_at(tree.leaves[DRAFT_LEAF])
        self._references = references
        leaves = self._tree.leaves
        self._leaves = [leaves[label] for label in references]
        from_draft = self._tree.distances_from(DRAFT_LEAF)
        self.distances: Array = np.array([from_draft[label] for label in references])
        self._shortest = SHORTEST_BRANCH * (float(self.distances.max(initial=0)) or 1.0)
        self.overall: Array = self.among(np.ones((len(references), 1), bool))[:, 0]

    def among(self, informed: Array) -> Array:
        """Weights when only some references have a say: a column of `informed` a question.

        Each column of the result sums to 1, or to 0 where no reference is informed.
        """
        nodes = self._tree.nodes
        # Conductance from the top of each branch to the informed leaves below it.
        through = np.zeros((len(nodes), informed.shape[1]))
        below = np.zeros_like(through)
        row_of = {leaf: row for row, leaf in enumerate(self._leaves)}
        for number in range(len(nodes) - 1, 0, -1):
            length = nodes[number].length
            if number in row_of:
                through[number] = informed[row_of[number]] / (length + self._shortest)
            else:
                through[number] = below[number] / (1 + length * below[number])
            below[nodes[number].parent] += through[number]
        current = np.ones_like(through)
        for number, node in enumerate(nodes[1:], 1):
            total = np.maximum(below[node.parent], np.finfo(float).tiny)
            current[number] = current[node.parent] * through[number] / total
        return current[self._leaves]

    def independence(self) -> Array:
        """For each reference, 1 if it stands alone, and 1/n if it is one of n copies."""
        rows = [self._tree.distances_from(label) for label in self._references]
        between = np.array([[row[label] for label in self._references] for row in rows])
        reach = KINSHIP_RANGE * (self.distances[:, None] + self.distances) / 2 + self._shortest
        kinship = np.exp(-between / reach)
        # Scale until each reference and its kin add up to 1, so copies take nothing from others.
        independence: Array = np.ones(len(kinship))
        for _ in range(_SCALING_ROUNDS):
            independence = independence / (kinship @ independence)
        return independence

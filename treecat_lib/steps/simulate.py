"""The `simulate` step."""

import logging
import re
from pathlib import Path

import numpy as np

from treecat_lib.errors import InputError
from treecat_lib.io.agp import format_agp
from treecat_lib.io.gfa import format_assembly_graph
from treecat_lib.io.newick import format_newick, read_newick
from treecat_lib.io.output import Content
from treecat_lib.io.sequences import format_fasta, read_genome
from treecat_lib.model.genome import looks_finished
from treecat_lib.model.tree import DRAFT_LEAF, Tree
from treecat_lib.simulate import (
    Draft,
    Evolution,
    Recipe,
    as_genome,
    cut_draft,
    cut_finished,
    overlap_graph,
    random_tree,
)
from treecat_lib.wording import count

log = logging.getLogger(__name__)

# Substitutions per base; beyond this, sequences are unrelated anyway.
LONGEST_BRANCH = 2.0


def simulation_files(recipe: Recipe, tree_path: Path | None) -> dict[str, Content]:
    """The contents of the result files, by their names."""
    random = np.random.default_rng(recipe.seed)
    tree = _read_tree(tree_path) if tree_path else random_tree(recipe, random)
    log.info("Evolving %s along the tree.", count(len(tree.leaves), "genome"))
    evolution = Evolution(recipe, random)
    leaves = evolution.leaves(tree)
    target = leaves.pop(DRAFT_LEAF)
    draft = cut_draft(target, evolution.mobile, recipe, random)
    files: dict[str, Content] = {
        f"references/{label}.fasta": format_fasta(as_genome(label, replicons).records)
        for label, replicons in leaves.items()
    }
    if recipe.overlap:
        files["assembly_graph.gfa"] = format_assembly_graph(
            overlap_graph(draft.contigs, target, recipe.overlap)
        )
    return (
        files
        | _draft_files(draft)
        | {
            "finished.fasta": format_fasta(as_genome(DRAFT_LEAF, target).records),
            "tree.nwk": format_newick(tree),
        }
    )


def cutting_files(recipe: Recipe, finished: Path) -> dict[str, Content]:
    """The same for a real genome, which is only cut."""
    genome = read_genome(finished)
    if not looks_finished((f"{r.name} {r.description}" for r in genome.records), genome.lengths):
        log.warning("%s looks like a draft; each of its sequences counts as a replicon.", finished)
    return _draft_files(cut_finished(genome, recipe, np.random.default_rng(recipe.seed)))


def _draft_files(draft: Draft) -> dict[str, Content]:
    contigs = draft.contigs.records
    log.info("The draft has %s; truth.agp gives their order.", count(len(contigs), "contig"))
    return {"contigs.fasta": format_fasta(contigs), "truth.agp": format_agp(draft.order)}


def _read_tree(path: Path) -> Tree:
    tree = read_newick(path)
    if DRAFT_LEAF not in tree.leaves or len(tree.leaves) < 2:
        raise InputError(
            path, f'no leaf is named "{DRAFT_LEAF}", or it is the only one', "rename one"
        )
    if max(node.length for node in tree.nodes) > LONGEST_BRANCH:
        raise InputError(path, "a branch is too long", "give lengths in substitutions per base")
    for label in tree.leaves:
        if not re.fullmatch(r"\w[\w .-]{0,99}", label):
            raise InputError(path, f'the leaf "{label}" cannot be a file name', "rename it")
    return tree

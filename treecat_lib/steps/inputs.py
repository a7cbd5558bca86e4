"""Read the user's files, echo what they hold, and refuse what is beyond the limits."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from treecat_lib.errors import InputError
from treecat_lib.finishing.agp_repair import repair_gaps
from treecat_lib.finishing.sequences import check_pieces
from treecat_lib.io.agp import read_agp
from treecat_lib.io.newick import read_newick
from treecat_lib.io.sequences import parse_records, read_genome, usable_records
from treecat_lib.io.text import File, read_content
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Matches
from treecat_lib.model.scaffolds import Scaffold
from treecat_lib.model.tree import Tree
from treecat_lib.phylogeny import name_leaves
from treecat_lib.wording import count, some_of

log = logging.getLogger(__name__)

# A file, or a genome that the caller has in memory.
GenomeSource = File | Genome


def read_tree(
    path: Path, draft: Genome, references: Sequence[str], unused: Sequence[str] = ()
) -> Tree:
    """The user's tree, with the genomes' labels on their leaves."""
    tree = read_newick(path)
    log.info("Tree %s: %s.", path.name, f"{len(tree.leaves):,} leaves")
    return name_leaves(tree, draft.label, references, str(path), unused)


def read_draft(source: GenomeSource) -> Genome:
    draft = source if isinstance(source, Genome) else read_genome(source)
    log.info(
        "Draft %s: %s, %s bp.", draft.label, count(len(draft.records), "contig"), f"{draft.size:,}"
    )
    return draft


def read_matches(
    paths: Sequence[Path],
    draft: Genome,
    references: Sequence[Path] | None = None,
    labels: Sequence[str] | None = None,
) -> list[Matches]:
    """`references` and `labels`, where given, have one entry for each file of matches."""
    from treecat_lib.align.external import label_match_files, matches_in

    label_for = label_match_files(paths, references, labels)
    found: dict[str, Matches] = {}
    for number, path in enumerate(paths):
        reference = references[number] if references else None
        for matches in matches_in(path, draft, reference, label_for[path], relabel=bool(labels)):
            if matches.reference in found:
                raise InputError(
                    path,
                    f'the matches to "{matches.reference}" were already given',
                    "give each reference once, and each its own label",
                )
            found[matches.reference] = matches
            log.info(
                "  %s: %s, %s of them in repeats; %s.",
                *(matches.reference, count(len(matches.blocks), "matching block")),
                f"{len(matches.repeats):,}",
                "finished" if any(t.circular for t in matches.targets) else "taken as linear",
            )
    return list(found.values())


class Scaffolded(NamedTuple):
    scaffolds: list[Scaffold]
    draft: Genome
    # The draft's contigs and the gap fills.
    components: Genome


def read_scaffolded(contigs: Path, agp: Path, fills: Path | None) -> Scaffolded:
    draft = read_draft(contigs)
    components = _with_fills(draft, fills) if fills else draft
    given = read_agp(agp, components.numbers)
    check_pieces(given, components, str(agp))
    log.info("AGP %s: %s.", agp.name, count(len(given), "object"))
    repaired = [repair_gaps(scaffold) for scaffold in given]
    if changed := [new.name for old, new in zip(given, repaired, strict=True) if old != new]:
        log.warning(
            "Repaired the gaps of %s: those in a row are merged, those at an end are dropped, "
            "and a U gap that is not 100 bp long counts as an estimate.",
            some_of(changed),
        )
    return Scaffolded([scaffold for scaffold in repaired if scaffold.parts], draft, components)


def _with_fills(draft: Genome, path: Path) -> Genome:
    # A run that could fill no gap leaves an empty file.
    content = read_content(path)
    fills = usable_records(parse_records(content, path), path) if content.strip() else []
    if shared := [fill.name for fill in fills if fill.name in draft]:
        raise InputError(path, f'"{shared[0]}" is also a contig', "give the run's fills.fasta")
    return Genome(draft.label, (*draft.records, *fills), draft.source)

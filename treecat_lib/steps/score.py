"""The `score` step: from matches to evidence."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from treecat_lib.methods import find_method
from treecat_lib.methods.scoring_input import WithinDraft, prepare_scoring
from treecat_lib.model.evidence import Evidence, Notice
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Matches
from treecat_lib.model.settings import Settings, Step, idle_flags
from treecat_lib.model.tree import Tree
from treecat_lib.references import describe_use, in_substitutions, screen_matches
from treecat_lib.steps.references import warn

log = logging.getLogger(__name__)


def score(
    draft: Genome,
    matches: Sequence[Matches],
    tree: Tree | None,
    settings: Settings,
    notices: Sequence[Notice] = (),
    within: WithinDraft | None = None,
) -> Evidence:
    """`tree` has the references' labels on its leaves; see `name_leaves`."""
    log.info(
        "Asking each reference which contig ends belong together (method: %s).", settings.method
    )
    warn_of_idle_flags(settings, "score", settings.method)
    known = list(dict.fromkeys([*notices, *(n for found in matches for n in found.notices)]))
    matches, found_here = screen_matches(draft, matches)
    # The other methods use only the proportions of the branches.
    if tree and settings.method == "treecat":
        tree, of_unit = in_substitutions(draft, matches, tree)
        found_here += of_unit
    scoring = prepare_scoring(draft, matches, tree, settings, within)
    found_here += describe_use(draft, matches, scoring.matches)
    warn(found_here)
    for reference in scoring.references:
        log.info(
            "  %s: matches %.0f%% of the draft at about %.1f%% identity; weight %.2f.",
            *(
                reference.label,
                100 * reference.coverage,
                100 * reference.identity,
                reference.weight,
            ),
        )
    evidence = find_method(settings.method).score(scoring)
    return replace(evidence, notices=(*known, *found_here, *evidence.notices))


def warn_of_idle_flags(settings: Settings, step: Step, method: str) -> None:
    if idle := idle_flags(settings, step, method):
        log.warning("The method %s has no use for %s.", method, ", ".join(idle))

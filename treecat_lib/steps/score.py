"""The `score` step: from matches to evidence."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from treecat_lib.methods import find_method
from treecat_lib.methods.scoring_input import prepare_scoring
from treecat_lib.model.evidence import Evidence, Notice
from treecat_lib.model.genome import Genome
from treecat_lib.model.matches import Matches
from treecat_lib.model.settings import Settings, Step, idle_flags
from treecat_lib.model.tree import Tree
from treecat_lib.references import is_the_draft

log = logging.getLogger(__name__)


def score(
    draft: Genome,
    matches: Sequence[Matches],
    tree: Tree | None,
    settings: Settings,
    notices: Sequence[Notice] = (),
) -> Evidence:
    """`tree` has the references' labels on its leaves; see `name_leaves`."""
    log.info(
        "Asking each reference which contig ends belong together (method: %s).", settings.method
    )
    warn_of_idle_flags(settings, "score", settings.method)
    copies = sorted(found.reference for found in matches if is_the_draft(draft, found))
    for label in copies:
        log.warning('The reference "%s" is the draft itself, and is left out.', label)
    matches = [found for found in matches if found.reference not in copies]
    scoring = prepare_scoring(draft, matches, tree, settings)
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
    useful = {reference.label for reference in scoring.references}
    for label in sorted({found.reference for found in matches} - useful):
        log.warning('The reference "%s" matches next to nothing, and is left out.', label)
    evidence = find_method(settings.method).score(scoring)
    return replace(evidence, notices=(*notices, *evidence.notices))


def warn_of_idle_flags(settings: Settings, step: Step, method: str) -> None:
    if idle := idle_flags(settings, step, method):
        log.warning("The method %s has no use for %s.", method, ", ".join(idle))

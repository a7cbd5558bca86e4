"""The claims of Husemann and Stoye (2010), measured with `--method treecat`.

As in the paper, the layout graph is judged, and every contig of 500 bp or more has the true
place where it matches best, repeats too.
"""

from collections.abc import Sequence
from statistics import mean
from typing import NamedTuple

from benchmarks.cases import Case, case_parser, chosen_cases, print_table
from treecat_lib.evaluate import Positives, Truth, layout_positives, locate_contigs
from treecat_lib.io.labels import label_files
from treecat_lib.io.sequences import read_genome
from treecat_lib.methods.treecat import SHORTEST_CONTIG
from treecat_lib.model.settings import Settings
from treecat_lib.model.tree import DRAFT_LEAF
from treecat_lib.phylogeny import star
from treecat_lib.steps.graph import build_graph
from treecat_lib.steps.match import infer_tree, match_references
from treecat_lib.steps.score import score

# TPR and PPV in the paper's Table 5.
PUBLISHED = {
    "caurimucosum": "0.16 / 0.20",
    "ckroppenstedtii": "0.33 / 0.33",
    "curealyticum": "0.39 / 0.28",
}
SETUPS = ("all references, tree", "all references, no tree", "closest reference")


class Measured(NamedTuple):
    # One for each of `SETUPS`.
    setups: list[Positives]
    ends_ignored: Positives
    without_repeats: Positives


def measure(case: Case) -> Measured:
    """Without a tree, all references are equally far."""
    draft, references = read_genome(case.contigs), label_files(case.references)
    places = locate_contigs(draft, read_genome(case.finished))
    truth = Truth({contig: found[:1] for contig, found in places.items()}, SHORTEST_CONTIG)
    matches, sketches = match_references(draft, references, threads=1)
    tree = infer_tree(draft, list(references), sketches)
    distances = tree.distances_from(DRAFT_LEAF)
    flat = star(dict.fromkeys(references, mean(distances[label] for label in references)))
    closest = min(matches, key=lambda found: distances[found.reference])
    graphs = [
        build_graph(score(draft, used, phylogeny, Settings(method="treecat")))
        for used, phylogeny in ((matches, tree), (matches, flat), ([closest], tree))
    ]
    return Measured(
        [layout_positives(graph, truth) for graph in graphs],
        layout_positives(graphs[0], truth, by_ends=False),
        layout_positives(graphs[0], Truth(places, SHORTEST_CONTIG)),
    )


def rates(results: Sequence[Positives]) -> str:
    return f"{mean(r.tpr or 0 for r in results):.2f} / {mean(r.ppv or 0 for r in results):.2f}"


def paper_row(name: str, measured: Measured) -> list[object]:
    ways = measured.setups[0], measured.ends_ignored, measured.without_repeats
    return [name, *ways[0], *(rates([way]) for way in ways), PUBLISHED[name]]


def main() -> None:
    cases = [c for c in chosen_cases(case_parser(__doc__).parse_args()) if len(c.references) > 1]
    results = {case.name: measure(case) for case in cases}
    papers = [name for name in PUBLISHED if name in results]
    print_table(
        ["Case", "Connections", "TP", "FP", "TPR / PPV", "Ends ignored", "No repeats", "Table 5"],
        (paper_row(name, results[name]) for name in papers),
    )
    groups = {name: [name] for name in papers}
    for case in cases:
        groups.setdefault(f"mean of the {case.tier} cases", []).append(case.name)
    print_table(
        ["TPR / PPV", *SETUPS],
        (
            [
                title,
                *(rates([results[name].setups[n] for name in names]) for n in range(len(SETUPS))),
            ]
            for title, names in groups.items()
        ),
    )


if __name__ == "__main__":
    main()

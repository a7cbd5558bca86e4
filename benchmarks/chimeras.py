"""Plant chimeras in the drafts; count those that are flagged, and flags on the untouched drafts.

Two kinds are planted, in separate copies of a draft. A fusion glues two whole contigs together.
A swap cuts two contigs and exchanges their tails, which looks exactly like a rearrangement.
"""

import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from benchmarks.cases import TIERS, Case, case_parser, chosen_cases, print_table
from treecat_lib.align.matcher import Matcher
from treecat_lib.finishing.misassemblies import Chimera, find_suspect_regions
from treecat_lib.io.labels import label_files
from treecat_lib.io.sequences import read_genome
from treecat_lib.methods.scoring_input import prepare_scoring
from treecat_lib.model.genome import Genome, Record, reverse_complement
from treecat_lib.model.settings import Settings

KINDS = ("fusion", "swap")
JUNCTIONS = 6
ROUNDS = 2
SHORTEST_PART = 10_000
# A flag counts if its interval holds the junction, or comes this near to it.
TOLERANCE = 500


class Planted(NamedTuple):
    draft: Genome
    junctions: list[tuple[str, int]]


def plant(draft: Genome, kind: str, random: np.random.Generator) -> Planted:
    """Contigs are paired at random, so a few fusions are of true neighbours and count as missed."""
    swap = kind == "swap"
    long = np.flatnonzero(draft.lengths >= SHORTEST_PART * (2 if swap else 1))
    pairs = min(JUNCTIONS // 2 if swap else JUNCTIONS, len(long) // 2)
    chosen = random.permutation(long)[: 2 * pairs].tolist()
    records = [record for n, record in enumerate(draft.records) if n not in chosen]
    turned = [
        reverse_complement(bases) if random.random() < 0.5 else bases
        for bases in (draft.records[n].bases for n in chosen)
    ]
    parts = []
    for one, other in zip(turned[::2], turned[1::2], strict=True):
        if swap:
            a, b = (
                random.integers(SHORTEST_PART, len(x) - SHORTEST_PART + 1) for x in (one, other)
            )
            parts += [(one[:a], other[b:]), (other[:b], one[a:])]
        else:
            parts.append((one, other))
    records += [Record(f"planted_{n}", left + right) for n, (left, right) in enumerate(parts)]
    junctions = [(f"planted_{n}", len(left)) for n, (left, _) in enumerate(parts)]
    return Planted(Genome(draft.label, records), junctions)


def flag(draft: Genome, references: Sequence[Genome]) -> list[Chimera]:
    matcher = Matcher(draft)
    matches = [matcher.match(reference) for reference in references]
    return find_suspect_regions(
        draft, matches, prepare_scoring(draft, matches, None, Settings()).references
    ).chimeras


def count_found(junctions: Iterable[tuple[str, int]], flags: Sequence[Chimera]) -> int:
    return sum(
        any(f.contig == name and f.start - TOLERANCE <= at <= f.end + TOLERANCE for f in flags)
        for name, at in junctions
    )


def measure(case: Case) -> list[int]:
    """Found and planted for each kind; flags on the untouched draft, and the false among them."""
    draft = read_genome(case.contigs)
    references = [read_genome(path, label) for label, path in label_files(case.references).items()]
    random = np.random.default_rng(zlib.crc32(case.name.encode()))
    counts = []
    for kind in KINDS:
        copies = [plant(draft, kind, random) for _ in range(ROUNDS)]
        counts.append(sum(count_found(c.junctions, flag(c.draft, references)) for c in copies))
        counts.append(sum(len(copy.junctions) for copy in copies))
    flags, real = flag(draft, references), flag(draft, [read_genome(case.finished)])
    confirmed = count_found(((f.contig, (f.start + f.end) // 2) for f in real), flags)
    return [*counts, len(flags), len(flags) - confirmed]


def _row(name: str, counts: Sequence[int]) -> list[object]:
    shares = [f"{a} of {b} ({a / max(b, 1):.0%})" for a, b in (counts[:2], counts[2:4])]
    return [name, *shares, *counts[4:]]


def main() -> None:
    results = [(case, measure(case)) for case in chosen_cases(case_parser(__doc__).parse_args())]
    rows = []
    for tier in TIERS:
        if own := [(case, counts) for case, counts in results if case.tier == tier]:
            rows += [_row(case.name, counts) for case, counts in own]
            rows.append(_row(f"**all {tier}**", np.sum([c for _, c in own], axis=0).tolist()))
    print_table(("Case", "Fusions found", "Swaps found", "Flags, untouched", "False alarms"), rows)


if __name__ == "__main__":
    main()

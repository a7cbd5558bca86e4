"""How little the result changes with poor, repeated or turned references."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from benchmarks.cases import (
    TIERS,
    Case,
    case_parser,
    chosen_cases,
    print_table,
    read_cases,
    tier_score,
)
from benchmarks.outcomes import Outcome, scaffold
from treecat_lib.io.sequences import format_fasta, read_genome
from treecat_lib.model.genome import reverse_complement

UNRELATED = 3
COPIES = 8


def unrelated(case: Case, every_case: Sequence[Case]) -> list[Path]:
    """The first reference of each of a few other genera."""
    by_genus = {other.references[0].name.split("_")[0]: other.references[0] for other in every_case}
    by_genus.pop(case.references[0].name.split("_")[0])
    return list(by_genus.values())[:UNRELATED]


def worst_reference(case: Case) -> Path:
    return min(case.references, key=lambda path: scaffold(case, [path]).counts.f1)


def turned(case: Case, turn: Callable[[bytes, bool], bytes], folder: Path) -> list[Path]:
    paths = [folder / path.name for path in case.references]
    for path, original in zip(paths, case.references, strict=True):
        genome = read_genome(original)
        records = (
            r._replace(bases=turn(r.bases, ring))
            for r, ring in zip(genome.records, genome.circular, strict=True)
        )
        path.write_bytes(b"".join(format_fasta(records)))
    return paths


def rotate(bases: bytes, circular: bool) -> bytes:
    cut = len(bases) // 3 if circular else 0
    return bases[cut:] + bases[:cut]


def changed_share(before: Outcome, after: Outcome) -> float:
    old, new = ({made.candidate.join for made in o.ordering.joins} for o in (before, after))
    return max(len(old - new), len(new - old)) / max(len(old), 1)


def rows(
    cases: Sequence[Case], every_case: Sequence[Case], folder: Path
) -> Iterator[Sequence[object]]:
    changes: dict[str, Callable[[Case], list[Path]]] = {
        "as given": lambda case: case.references,
        f"{UNRELATED} unrelated ones added": lambda c: c.references + unrelated(c, every_case),
        f"{COPIES} copies of the worst added": lambda c: (
            c.references + [worst_reference(c)] * COPIES
        ),
        "rotated": lambda case: turned(case, rotate, folder),
        "reverse-complemented": lambda c: turned(
            c, lambda bases, _: reverse_complement(bases), folder
        ),
    }
    given: list[Outcome] = []
    for name, change in changes.items():
        outcomes = [scaffold(case, change(case)) for case in cases]
        given = given or outcomes
        pairs = list(zip(given, outcomes, strict=True))
        yield (
            name,
            *(tier_score(((o.case, o.counts) for o in outcomes), tier)[0] for tier in TIERS),
            max(before.counts.f1 - after.counts.f1 for before, after in pairs),
            f"{max(changed_share(*pair) for pair in pairs):.1%}",
        )


def main() -> None:
    arguments = case_parser(__doc__).parse_args()
    columns = (
        "References",
        "F1, close",
        "F1, far",
        "Largest loss in a case",
        "Most joins changed in a case",
    )
    with tempfile.TemporaryDirectory() as folder:
        print_table(
            columns, rows(chosen_cases(arguments), read_cases(arguments.bench), Path(folder))
        )


if __name__ == "__main__":
    main()

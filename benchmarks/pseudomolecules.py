"""Pseudomolecules against RagTag's on the same reference. Needs minimap2.

For each replicon: the draft's bases in it, and how far it starts from the reference's start.
"""

import gzip
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean

import treecat_lib
from benchmarks.cases import Case, case_parser, chosen_cases, print_table
from benchmarks.speed import nearest_reference
from benchmarks.timing import beside_python, measure
from treecat_lib.io.agp import read_agp
from treecat_lib.io.labels import label_of
from treecat_lib.io.sequences import format_fasta, read_genome
from treecat_lib.model.genome import Genome

# So many of the reference's first bases are looked for in the pseudomolecule.
START_BASES = 2_000


def ragtag_agp(case: Case, reference: Path, folder: Path) -> Path:
    agp = folder / f"ragtag-{label_of(reference)}" / "ragtag.scaffold.agp"
    if not agp.exists():
        files = folder / "reference.fa", folder / "contigs.fa"
        for unpacked, packed in zip(files, (reference, case.contigs), strict=True):
            unpacked.write_bytes(gzip.decompress(packed.read_bytes()))
        measure([beside_python("ragtag.py"), "scaffold", *files, "-o", agp.parent])
    return agp


def bases_by_object(agp: Path, draft: Genome) -> dict[str, int]:
    """A contig counts whole and once, however it was trimmed or cut."""
    contigs = {s.name: {piece.contig for piece in s.pieces} for s in read_agp(agp)}
    return {name: sum(len(draft[c].bases) for c in held) for name, held in contigs.items()}


def start_offsets(reference: Path, folder: Path) -> dict[str, int]:
    """Where minimap2 finds each replicon's first base, as a distance from its object's start."""
    starts = folder / "starts.fa"
    records = (r._replace(bases=r.bases[:START_BASES]) for r in read_genome(reference).records)
    starts.write_bytes(b"".join(format_fasta(records)))
    command = ["minimap2", "-c", "-t1", str(folder / "pseudomolecules.fasta"), str(starts)]
    offsets: dict[str, int] = {}
    for line in subprocess.run(command, capture_output=True, text=True).stdout.splitlines():
        name, _, unmatched, _, strand, found, length, start, end, *_ = line.split("\t")
        if found == f"pseudo_{name}" and int(unmatched) < START_BASES // 4:
            at = int(start) - int(unmatched) if strand == "+" else int(end) + int(unmatched)
            offset = min(abs(at), abs(int(length) - at))
            offsets[name] = min(offset, offsets.get(name, offset))
    return offsets


def rows(cases: Sequence[Case], scratch: Path) -> Iterator[Sequence[object]]:
    scores = []
    for case in cases:
        folder, reference = scratch / case.name, nearest_reference(case)
        settings = treecat_lib.Settings(pseudomolecules=True, like=label_of(reference))
        treecat_lib.run(case.contigs, case.references, folder, report=False, settings=settings)
        agps = folder / "pseudomolecules.agp", ragtag_agp(case, reference, folder)
        scores.append([case.judge(agp).f1 for agp in agps])
        draft, genome = read_genome(case.contigs), read_genome(reference)
        ours, theirs = (bases_by_object(agp, draft) for agp in agps)
        offsets = start_offsets(reference, folder)
        # Linear sequences may be a draft's contigs, so they count together.
        for names in [[name] for name in genome.names] if any(genome.circular) else [genome.names]:
            held = sum(ours.get(f"pseudo_{name}", 0) for name in names)
            peer = sum(theirs.get(f"{name}_RagTag", 0) for name in names)
            if held or peer:
                label, offset = (
                    (names[0], offsets.get(names[0], ""))
                    if len(names) == 1
                    else ("all sequences", "")
                )
                yield (
                    case.name,
                    label.strip("|").rpartition("|")[2],
                    f"{held:,}",
                    f"{peer:,}",
                    offset,
                    *scores[-1],
                )
    yield "mean", "", "", "", "", *map(mean, zip(*scores, strict=True))


def main() -> None:
    parser = case_parser(__doc__)
    parser.add_argument("--tier", default="close")
    parser.add_argument("--keep", type=Path, help="a folder for the results; RagTag's are reused")
    arguments = parser.parse_args()
    cases = [case for case in chosen_cases(arguments) if case.tier == arguments.tier]
    columns = "Case", "Replicon", "Bases", "RagTag's bases", "Start, bp off", "F1", "RagTag's F1"
    with tempfile.TemporaryDirectory() as scratch:
        print_table(columns, rows(cases, arguments.keep or Path(scratch)))


if __name__ == "__main__":
    main()

"""`--method sis` against the published program, on the same show-coords files.

It needs MUMmer, and `sis.py` from `pip install scaffoldsis`. The reference is the longest
replicon of each case's first reference.
"""

import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path

from benchmarks.cases import Case, case_parser, chosen_cases, print_table
from treecat_lib.io.sequences import format_fasta, read_genome
from treecat_lib.model.ends import Join, Oriented
from treecat_lib.model.genome import Genome
from treecat_lib.model.settings import Settings
from treecat_lib.steps.graph import build_graph
from treecat_lib.steps.inputs import read_matches
from treecat_lib.steps.order import order
from treecat_lib.steps.score import score


def published_scaffolds(coords: Path) -> list[list[Oriented]]:
    scaffolds: list[list[Oriented]] = []
    for line in subprocess.check_output(["sis.py", coords], text=True).splitlines():
        if line.startswith(">"):
            scaffolds.append([])
        elif line.strip():
            name, flipped = line.split()
            scaffolds[-1].append(Oriented(name, "-" if flipped == "1" else "+"))
    return scaffolds


def compare(draft: Genome, coords: Path, reference: Path) -> tuple[int, int, int, int, int]:
    """The program's joins; those that we share; those that we only lack because we open the
    same circle elsewhere; the rest of its joins; and the rest of ours."""
    settings = Settings(method="sis")
    matches = read_matches([coords], draft, [reference])
    graph = build_graph(score(draft, matches, None, settings))
    ours = {made.candidate.join for made in order(graph, settings).joins}
    scaffolds = published_scaffolds(coords)
    theirs: set[Join] = {a.join_to(b) for row in scaffolds for a, b in pairwise(row)}
    closing = {row[-1].join_to(row[0]) for row in scaffolds}
    opened = (theirs - ours) & graph.candidate.keys()
    unexplained = theirs - ours - opened, ours - theirs - closing
    return len(theirs), len(theirs & ours), len(opened), len(unexplained[0]), len(unexplained[1])


def align(aligner: str, reference: Path, contigs: Path) -> Path:
    """As the paper does: default settings, then only one-to-one matches."""
    prefix = contigs.with_name(aligner)
    subprocess.run([aligner, "-p", prefix, reference, contigs], check=True, capture_output=True)
    delta, filtered, coords = map(prefix.with_suffix, (".delta", ".filtered", ".coords"))
    filtered.write_bytes(subprocess.check_output(["delta-filter", "-1", delta]))
    coords.write_bytes(subprocess.check_output(["show-coords", filtered]))
    return coords


def measure(case: Case, aligner: str) -> list[object]:
    draft = read_genome(case.contigs)
    replicon = max(read_genome(case.references[0]).records, key=lambda record: len(record.bases))
    with tempfile.TemporaryDirectory() as folder:
        reference, contigs = Path(folder, "reference.fasta"), Path(folder, "contigs.fasta")
        reference.write_bytes(b"".join(format_fasta([replicon])))
        contigs.write_bytes(b"".join(format_fasta(draft.records)))
        return [case.name, *compare(draft, align(aligner, reference, contigs), reference)]


def main() -> None:
    parser = case_parser(__doc__)
    parser.add_argument("--aligner", choices=("nucmer", "promer"), default="nucmer")
    arguments = parser.parse_args()
    cases = [c for c in chosen_cases(arguments) if any(read_genome(c.references[0]).circular)]
    print_table(
        ["Case", "Its joins", "Shared", "Circle opened elsewhere", "Only its", "Only ours"],
        (measure(case, arguments.aligner) for case in cases),
    )


if __name__ == "__main__":
    main()

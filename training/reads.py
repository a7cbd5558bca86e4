"""Fit the likelihood ratios of long reads, on reads that pbsim makes of finished genomes.

    python -m training.reads TRAINING [--output FILE] [--keep DIR]

TRAINING has `NAME.fa.gz` and a table `genomes.tsv`, as for `refit`. One genome of each group is
assembled, with two others as its references.
"""

import csv
import json
import pickle
import subprocess
import tempfile
from argparse import ArgumentParser
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from training.assemble import Assembler, assemble
from training.cutting import cut_draft, find_repeats
from training.examples import Example, match_all, seeded
from treecat_lib.arrays import Array
from treecat_lib.evaluate import Truth, locate_contigs
from treecat_lib.io.reads import stream_reads
from treecat_lib.io.sequences import read_genome
from treecat_lib.methods import consensus
from treecat_lib.model.evidence import Numbering
from treecat_lib.model.genome import Genome
from treecat_lib.reads.coverage import Coverage
from treecat_lib.reads.joins import (
    COEFFICIENTS,
    SETTLING_SCORE,
    Absence,
    JoinModel,
    long_read_links,
    span_features,
)
from treecat_lib.reads.mapping import MappedRead, Mapper
from treecat_lib.reads.selection import SHORTEST_READ
from treecat_lib.reads.spans import Spans

ASSEMBLERS: tuple[Assembler | None, ...] = ("Unicycler", "SPAdes", None, "SPAdes", "SKESA")
REFERENCES = 2
DEPTHS = (0.7, 1.5, 3, 8)
MEAN_LENGTHS = (3_000, 5_000, 9_000)
ACCURACIES = (0.86, 0.9, 0.94, 0.98)
CHIMERA_SHARES = (0.01, 0.04)
# Debian's place for pbsim's model of quality values.
QUALITY_MODEL = "/usr/share/pbsim/models/model_qc_clr"
# pbsim reads a replicon as a line, so this much of its start is repeated at its end.
WRAPPED = 10_000
# The standard deviation of each coefficient's prior.
SPREAD = 10.0

# These are set, not fitted. Made drafts have no misassembly, and made barcodes no second isolate,
# so well-anchored reads hardly ever conflict in them, as they do in real ones.
FIXED = {"log_reads": 1.0, "log_share": 1.5, "log_against": -2.0}
# Nor do they lack a contig, so a fit would make light of the reads that fail to span a join.
FIXED |= {"log_expected": -0.3, "log_overruns": -1.0}
FITTED = ("spanned", "log_anchor", "log_loose", "continued")
# A made draft lacks nothing, so its last open ends must belong together. That is not so in real
# ones. The fit has a term for it, lest it be put down to other features, and that is not shipped.
UNSHIPPED = "log_open"
NAMES = (*FIXED, *FITTED, UNSHIPPED)

_ROUNDS = 25
_STEP = 1e-3


class Sample(NamedTuple):
    """The joins of one draft at one depth, of which those between scored contigs are `known`."""

    model: JoinModel
    features: Array
    known: Array
    adjacent: Array


def pbsim_reads(genome: Genome, random: np.random.Generator) -> list[bytes]:
    """In random order, so that the first few are a lower depth."""
    length = int(random.choice(MEAN_LENGTHS))
    options = {
        "depth": DEPTHS[-1],
        "model_qc": QUALITY_MODEL,
        "length-mean": length,
        "length-sd": length * 3 // 4,
        "length-max": 60_000,
        "accuracy-mean": random.choice(ACCURACIES),
        "seed": random.integers(1 << 30),
    }
    with tempfile.TemporaryDirectory() as folder:
        lines = (b">r\n%s\n" % (r.bases + r.bases[:WRAPPED]) for r in genome.records)
        Path(folder, "genome.fasta").write_bytes(b"".join(lines))
        flags = (str(word) for name, value in options.items() for word in (f"--{name}", value))
        command = ["pbsim", *flags, "genome.fasta"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        files = sorted(Path(folder).glob("*.fastq"))
        reads = [read.bases for path in files for read in stream_reads(path)]
    reads = [reads[n] for n in random.permutation(len(reads))]
    for number in np.flatnonzero(random.random(len(reads)) < random.choice(CHIMERA_SHARES)):
        reads[number] += reads[random.integers(len(reads))]
    return [read for read in reads if len(read) >= SHORTEST_READ]


def make_example(paths: Sequence[Path], assembler: Assembler | None) -> tuple[Example, list[bytes]]:
    genome, *references = map(read_genome, paths[: 1 + REFERENCES])
    random = seeded(f"{genome.label} reads")
    if assembler:
        draft, _ = assemble(genome, assembler, genome.label, random)
    else:
        draft = cut_draft(find_repeats(genome), genome.label, random)
    truth = Truth(locate_contigs(draft, genome))
    example = Example(assembler or "cut", draft, truth, *match_all(draft, references))
    return example, pbsim_reads(genome, random)


def samples(example: Example, reads: Sequence[bytes]) -> Iterator[Sample]:
    evidence = consensus.score(example.scoring_input(range(len(example.matches))))
    candidates = consensus.weigh(evidence)
    mapped = Mapper(example.draft, evidence.contigs).map(reads)
    for depth in DEPTHS:
        some: Sequence[MappedRead] = mapped[: round(len(mapped) * depth / DEPTHS[-1])]
        spans = Spans(some, evidence.contigs)
        numbering = Numbering(spans.contigs)
        links = long_read_links(spans, numbering)
        absence = Absence(spans, Coverage(some, spans.contigs), numbering)
        model = JoinModel(replace(evidence, contigs=spans.contigs), candidates, links, absence)
        spanned = {
            link.join: span_features(listed, spans)
            for link, listed in zip(links, spans.between.values(), strict=True)
        }
        left_open = {UNSHIPPED: np.log(model.open_share)}
        rows = [spanned.get(join) or model.features(join) | left_open for join in model.joins]
        truth = example.truth
        # Reads rightly span a contig that has too little of its own to be an anchor.
        skips = {j for j in spanned if j not in truth.joins and not truth.is_misjoin(j)}
        known = [j not in skips and all(e.contig in truth.places for e in j) for j in model.joins]
        yield Sample(
            model,
            np.array([[row.get(name, 0) for name in NAMES] for row in rows]).reshape(
                -1, len(NAMES)
            ),
            np.array(known, bool),
            np.array([join in truth.joins for join in model.joins], float),
        )


def predicted(found: Sequence[Sample], coefficients: Array) -> Array:
    """The log odds of all known joins."""
    coefficients = np.array([*FIXED.values(), *coefficients])
    chances = [s.model.adjacent(s.features @ coefficients)[s.known] for s in found]
    clipped = np.clip(np.concatenate(chances), 1e-9, 1 - 1e-9)
    log_odds: Array = np.log(clipped / (1 - clipped))
    return log_odds


def fit(found: Sequence[Sample], start: Array) -> Array:
    """Gauss-Newton on the log loss of the joins' chances after they have competed for ends."""
    labels = np.concatenate([sample.adjacent[sample.known] for sample in found])
    coefficients, unit = start, np.eye(len(start))
    for _ in range(_ROUNDS):
        log_odds = predicted(found, coefficients)
        moved = [predicted(found, coefficients + _STEP * axis) for axis in unit]
        slopes = (np.array(moved) - log_odds) / _STEP
        chances = 1 / (1 + np.exp(-log_odds))
        gradient = slopes @ (labels - chances) - coefficients / SPREAD**2
        curvature = slopes * chances * (1 - chances) @ slopes.T + unit / SPREAD**2
        coefficients = coefficients + np.linalg.solve(curvature, gradient) / 2
    return coefficients


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("genomes", type=Path)
    parser.add_argument("--output", type=Path, default=COEFFICIENTS)
    parser.add_argument("--keep", type=Path, help="keep the drafts and reads here, for next time")
    arguments = parser.parse_args()
    groups = defaultdict(list)
    with (arguments.genomes / "genomes.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            if (path := arguments.genomes / f"{row['genome']}.fa.gz").exists():
                groups[row["group"]].append(path)
    found: list[Sample] = []
    for number, (group, paths) in enumerate(g for g in sorted(groups.items()) if len(g[1]) > 1):
        kept = arguments.keep / f"{group}.pickle" if arguments.keep else None
        if kept and kept.exists():
            example, reads = pickle.loads(kept.read_bytes())
        else:
            example, reads = make_example(paths, ASSEMBLERS[number % len(ASSEMBLERS)])
            if kept:
                kept.parent.mkdir(parents=True, exist_ok=True)
                kept.write_bytes(pickle.dumps((example, reads)))
        print(f"{example.draft.label}: {example.kind}, {example.truth.possible} joins", flush=True)
        found += [sample for sample in samples(example, reads) if sample.known.any()]
    start = np.array([SETTLING_SCORE * (name == "spanned") for name in NAMES[len(FIXED) :]])
    fitted = FIXED | dict(zip(FITTED, fit(found, start).round(2).tolist(), strict=False))
    arguments.output.write_text(json.dumps(fitted, indent=1) + "\n")
    print(fitted)


if __name__ == "__main__":
    main()

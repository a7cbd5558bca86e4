"""What must hold for any draft, on simulated genomes."""

import json

import numpy as np
import pytest
from helpers import joins_in, read_table, write_fasta

import treecat_lib
from treecat_lib.draft.overlaps import LONGEST_KMER
from treecat_lib.io.output import write_files
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.ends import End, Join
from treecat_lib.model.genome import Record, reverse_complement
from treecat_lib.simulate import Recipe
from treecat_lib.steps.simulate import simulation_files

RECIPES = {
    "close": Recipe(seed=1, length=100_000, contigs=25, divergence=0.01),
    "overlapping": Recipe(seed=2, length=100_000, contigs=30, overlap=77, plasmid_length=15_000),
    "far": Recipe(seed=3, length=150_000, contigs=40, divergence=0.15, rearrangements=60),
    "shredded": Recipe(seed=4, length=100_000, contigs=90, overlap=55, references=2),
    # Here two small contigs fit into a gap equally well either way round.
    "tied": Recipe(
        seed=55,
        length=100_000,
        contigs=40,
        overlap=55,
        plasmid_length=8_000,
        divergence=0,
        references=1,
        rearrangements=100,
    ),
}


def run(folder, contigs, outdir):
    treecat_lib.run(contigs, sorted(folder.glob("references/*")), outdir, report=False)
    return outdir


@pytest.fixture(scope="module", params=RECIPES)
def case(request, tmp_path_factory):
    """A folder with a simulated draft, its references, and the results in `out`."""
    folder = tmp_path_factory.mktemp("case")
    files = simulation_files(RECIPES[request.param], None)
    write_files({folder / name: content for name, content in files.items()})
    assert joins_in(run(folder, folder / "contigs.fasta", folder / "out"))
    return folder


def test_every_contig_stands_whole_in_the_scaffolds_and_only_overlaps_are_shared(case):
    contigs, scaffolds = (
        read_genome(case / "contigs.fasta"),
        read_genome(case / "out/scaffolds.fasta"),
    )
    described = json.loads((case / "out/summary.json").read_text())
    circles = {s["name"] for s in described["scaffolds"] if s["circular"]}
    text = b"N".join(r.bases * (1 + (r.name in circles)) for r in scaffolds.records)
    assert all(r.bases in text or reverse_complement(r.bases) in text for r in contigs.records)
    written = len(scaffolds.letters.tobytes().replace(b"N", b""))
    assert written == contigs.size - described["overlap_bases"]
    overlaps = [
        -int(r["gap"]) for r in read_table(case / "out/joins.tsv") if r["gap_kind"] == "overlap"
    ]
    # The join that closes a circle has no row.
    assert 0 <= described["overlap_bases"] - sum(overlaps) <= LONGEST_KMER * len(circles)


def test_the_agp_spells_the_fasta(case):
    """By the specification's words, and with none of our own AGP code."""
    contigs, spelled = read_genome(case / "contigs.fasta"), {}
    for line in (case / "out/scaffolds.agp").read_text().splitlines():
        if line.startswith("#"):
            assert not spelled
            continue
        name, start, end, number, kind, part, first, last, strand = line.split("\t")
        if kind == "W":
            assert name not in contigs
            bases = contigs[part].bases[int(first) - 1 : int(last)]
            bases = {"+": bases, "-": reverse_complement(bases)}[strand]
        else:
            assert kind == "N" or (kind, part) == ("U", "100")
            bases = b"N" * int(part)
        parts = spelled.setdefault(name, [])
        parts.append(bases)
        assert (int(number), int(end)) == (len(parts), sum(map(len, parts)))
        assert int(end) - int(start) + 1 == len(bases) > 0
    records = read_genome(case / "out/scaffolds.fasta").records
    assert [r[:2] for r in records] == [(name, b"".join(parts)) for name, parts in spelled.items()]


def test_export_writes_the_runs_own_files_again(case, treecat, tmp_path):
    sources = "--contigs", case / "contigs.fasta", "--agp", case / "out/scaffolds.agp"
    results = "--fasta", tmp_path / "scaffolds.fasta", "--output-agp", tmp_path / "scaffolds.agp"
    assert "Warning" not in treecat("export", *sources, *results).log
    for path in tmp_path.iterdir():
        assert path.read_bytes() == (case / "out" / path.name).read_bytes()


@pytest.mark.parametrize("change", ["rename", "shuffle", "flip", "rename shuffle flip"])
def test_the_way_that_contigs_are_given_changes_no_join(case, tmp_path, change):
    random = np.random.default_rng(7)
    records = read_genome(case / "contigs.fasta").records
    changed, original = [], {}
    # The new names sort the other way round, which overturns every tie that names would break.
    descending = sorted((record.name for record in records), reverse=True)
    for old, bases, *_ in records:
        name = f"x{descending.index(old):03}" if "rename" in change else old
        flip = "flip" in change and random.random() < 0.5
        changed.append(Record(name, reverse_complement(bases) if flip else bases))
        for side in "LR":
            original[End(name, side)] = End(old, side).opposite if flip else End(old, side)
    if "shuffle" in change:
        changed = [changed[number] for number in random.permutation(len(changed))]
    outdir = run(case, write_fasta(tmp_path / "contigs.fasta", changed), tmp_path / "out")
    joins = {Join.between(original[a], original[b]) for a, b in joins_in(outdir)}
    assert joins == joins_in(case / "out")


def test_the_strand_of_the_references_changes_no_join_and_no_gap(case, tmp_path):
    (tmp_path / "references").mkdir()
    for path in case.glob("references/*"):
        turned = (r._replace(bases=reverse_complement(r.bases)) for r in read_genome(path).records)
        write_fasta(tmp_path / "references" / path.name, turned)

    def gaps(outdir):
        return {
            frozenset((row[f"contig_{n}"], row[f"end_{n}"]) for n in "ab"): row["gap"]
            for row in read_table(outdir / "joins.tsv")
        }

    assert gaps(run(tmp_path, case / "contigs.fasta", tmp_path / "out")) == gaps(case / "out")

"""Lifting GFF3 and BED from the contigs to the scaffolds."""

import numpy as np
import pytest
from helpers import random_bases, read_table, write_fasta

from treecat_lib.io.agp import format_agp
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Record, reverse_complement
from treecat_lib.model.scaffolds import Piece, Scaffold, Spacer

A = Record("a", random_bases(1_000, 1))
TURNED = [Scaffold("s", (Piece("a", 0, 1_000, "-"),))]


@pytest.fixture
def arguments(tmp_path):
    def call(annotation, records=(A,), scaffolds=TURNED, cuts=""):
        write_fasta(tmp_path / "contigs", records)
        for name, text in (
            ("agp", format_agp(scaffolds)),
            ("annotation", annotation),
            ("cut", cuts),
        ):
            (tmp_path / name).write_text(text)
        names = ("contigs", "agp", "annotation", "cut", "lifted", "left-out", "fasta")
        return ["export", *(x for name in names for x in (f"--{name}", tmp_path / name))]

    return call


def gff(*rows):
    return "".join("{}\t.\t{}\t{}\t{}\t.\t{}\t0\t{}\n".format(*row.split()) for row in rows)


def rows_of(path):
    lines = path.read_text().partition("##FASTA")[0].splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")]


def spelled(path, genome, kind):
    """The bases of each feature by its name, straight from the formats' definitions."""
    found = {}
    for row in rows_of(path):
        bases = genome[row[0]].bases
        if kind == "gff":
            name, strand, text = row[8][3:], row[6], bases[int(row[3]) - 1 : int(row[4])]
        else:
            blocks = zip(map(int, row[11].split(",")), map(int, row[10].split(",")), strict=True)
            name, strand = row[3], row[5]
            text = b"".join(bases[int(row[1]) + start :][:size] for start, size in blocks)
            thick = bases[int(row[6]) : int(row[7])]
            found[f"{name} thick"] = thick if strand == "+" else reverse_complement(thick)
        found[name] = text if strand == "+" else reverse_complement(text)
    return found


def random_layout(random):
    """Contigs that are turned, overlap, lie apart, or are not in the AGP."""
    genome, records, parts, reached = random_bases(9_000, random.integers(1_000)), [], [], 0
    for number in range(8):
        shared = int(random.choice([0, 60])) if parts else 0
        length = int(random.integers(300, 900))
        bases = genome[reached - shared :][:length]
        forward = random.random() < 0.5
        records.append(Record(f"c{number}", bases if forward else reverse_complement(bases)))
        span = (shared, length, "+") if forward else (0, length - shared, "-")
        parts += [Spacer(25, True, ("pcr",))] if parts and not shared else []
        parts.append(Piece(f"c{number}", *span))
        reached += length - shared
    return [*records, Record("alone", genome[-500:])], [Scaffold("s", tuple(parts))]


@pytest.mark.parametrize("kind", ["gff", "bed"])
@pytest.mark.parametrize("seed", range(15))
def test_every_lifted_feature_spells_the_same_bases(treecat, arguments, tmp_path, kind, seed):
    random = np.random.default_rng(seed)
    records, scaffolds = random_layout(random)
    cuts = {f"c{number}": int(random.integers(130, 170)) for number in random.choice(8, 2)}
    lines, across = [], set()
    for number in range(120):
        contig, bases, *_ = records[random.integers(len(records))]
        start = int(random.choice([0, len(bases) - 30, random.integers(len(bases) - 30)]))
        end = min(start + int(random.integers(20, 200)), len(bases))
        name, strand = f"f{number}", random.choice(["+", "-"])
        across |= {name} if start < cuts.get(contig, 0) < end else set()
        cells = (contig, start, end, name, 0, strand, start + 1, end - 4, 0, 2, "3,7")
        bed = "\t".join(map(str, cells)) + f"\t0,{end - start - 7}\n"
        lines.append(
            bed if kind == "bed" else gff(f"{contig} CDS {start + 1} {end} {strand} ID={name}")
        )
    marks = "".join(f"{contig}\t{at}\t{at}\tchimera\n" for contig, at in cuts.items())
    treecat(*arguments("".join(lines), records, scaffolds, marks), *["--ncbi"] * (seed % 3 == 0))

    before = spelled(tmp_path / "annotation", read_genome(tmp_path / "contigs"), kind)
    after = spelled(tmp_path / "lifted", read_genome(tmp_path / "fasta"), kind)
    listed = {
        r["name"].split()[-1] for r in read_table(tmp_path / "left-out") if r["kind"] == "feature"
    }
    assert after == {name: bases for name, bases in before.items() if name.split()[0] not in listed}
    # NCBI's rules also drop halves that are too short.
    assert listed >= across if seed % 3 == 0 else listed == across


def test_a_gene_goes_with_all_its_parts_or_stays(treecat, arguments, tmp_path):
    rows = (
        "a gene 1 900 + ID=g",
        "a CDS 1 90 + Parent=g",
        "a CDS 601 690 + ID=h",
        "x CDS 1 9 + ID=i",
    )
    log = treecat(*arguments(gff(*rows), cuts="a\t500\t500\tchimera")).log
    assert [row[8] for row in rows_of(tmp_path / "lifted")] == ["ID=h"]
    reasons = [row["reason"] for row in read_table(tmp_path / "left-out")]
    assert [reason.split()[1] for reason in reasons] == ["lies", "part", "sequence"]
    assert "Lifted 1 of 4 features" in log


def test_positions_inside_attributes_move_too(treecat, arguments, tmp_path):
    attributes = (
        "start_range=.,1;transl_except=(pos:4..6%2Caa:Sec);anticodon=(pos:complement(7..9))"
    )
    treecat(*arguments(gff(f"a CDS 1 90 + {attributes}")))
    assert rows_of(tmp_path / "lifted")[0][8].split(";") == [
        "end_range=1000,.",
        "transl_except=(pos:complement(995..997)%2Caa:Sec)",
        "anticodon=(pos:992..994)",
    ]


@pytest.mark.parametrize("strand", ["+", "-"])
def test_a_feature_across_the_origin_of_a_lone_circle(treecat, arguments, tmp_path, strand):
    lone = [Scaffold("s", (Piece("a", 0, 1_000, strand),), True)]
    treecat(*arguments(gff("a CDS 991 1030 + ID=g"), scaffolds=lone))
    [row] = rows_of(tmp_path / "lifted")
    bases = (read_genome(tmp_path / "fasta")["s"].bases * 2)[int(row[3]) - 1 : int(row[4])]
    assert (bases if row[6] == "+" else reverse_complement(bases)) == A.bases[990:] + A.bases[:30]


def test_renamed_contigs_are_known_by_the_sequences_in_the_file(treecat, arguments, tmp_path):
    treecat(*arguments(gff("gnl%7CX_1 CDS 1 90 + ID=g") + f"##FASTA\n>gnl|X_1\n{A.bases.decode()}"))
    assert rows_of(tmp_path / "lifted")[0][:5] == ["s", ".", "CDS", "911", "1000"]
    assert (
        (tmp_path / "lifted").read_text().endswith("##FASTA\n" + (tmp_path / "fasta").read_text())
    )


@pytest.mark.parametrize(
    "annotation",
    [
        gff("NC_000913.3 CDS 1 90 + ID=g"),
        "NC_000913.3\t0\t90\n",
        gff("a CDS 1 90 + ID=g", "a CDS 5001 5090 + ID=h"),
        "##sequence-region a 1 4000\n" + gff("a CDS 1 90 + ID=g"),
        gff("a CDS 1 90 + ID=g") + f"##FASTA\n>a\n{'A' * 1_000}\n",
    ],
)
def test_the_annotation_of_another_genome_is_noticed(refused, arguments, tmp_path, annotation):
    assert "annotation of another genome" in refused(*arguments(annotation))
    assert not (tmp_path / "fasta").exists()


def test_prodigals_partial_mark_turns_too(treecat, arguments, tmp_path):
    treecat(*arguments(gff("a CDS 1 90 + ID=g;partial=10")))
    assert rows_of(tmp_path / "lifted")[0][8] == "ID=g;partial=01"


@pytest.mark.parametrize("bad", ["a CDS 90 1 + ID=x", "a CDS 5001 5090 + ID=x", "a CDS 0 z + ID=x"])
def test_one_bad_feature_is_listed(treecat, arguments, tmp_path, bad):
    treecat(*arguments(gff("a CDS 1 90 + ID=g", bad, "a CDS 101 190 + ID=h")))
    assert [row[8] for row in rows_of(tmp_path / "lifted")] == ["ID=h", "ID=g"]
    assert len(read_table(tmp_path / "left-out")) == 1


def test_an_inexact_overlap_keeps_the_features_that_it_spells(treecat, arguments, tmp_path):
    shared = A.bases[600:800] + A.bases[802:]
    b = Record("b", shared + random_bases(500, 2))
    joined = [Scaffold("s", (Piece("a", 0, 1_000, "+"), Piece("b", 398, 898, "+")))]
    rows = "b CDS 11 100 + ID=shifted", "b CDS 181 270 + ID=differs", "b CDS 301 600 + ID=across"
    treecat(*arguments(gff(*rows), (A, b), joined))
    assert read_genome(tmp_path / "fasta").names == ("s",)
    assert [row[3] for row in rows_of(tmp_path / "lifted")] == ["611", "903"]
    assert [row["name"] for row in read_table(tmp_path / "left-out")] == ["CDS differs"]

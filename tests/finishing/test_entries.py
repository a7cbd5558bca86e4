"""GenBank and EMBL files, and what NCBI and ENA ask of a submission."""

import gzip
import os
import re
import shutil
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqFeature import (
    AfterPosition,
    BeforePosition,
    CompoundLocation,
    ExactPosition,
    SeqFeature,
    SimpleLocation,
)
from Bio.SeqRecord import SeqRecord
from helpers import DATA, needs, random_bases, read_table, write_fasta

from treecat_lib.io.agp import format_agp
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Record, reverse_complement
from treecat_lib.model.scaffolds import Piece, Scaffold, Spacer

GAP = Spacer(50, True, ("align_genus",))
FORMATS = ("genbank", "embl")
# Leptospira kirschneri H1 in 75 contigs, with NCBI's annotation; from Debian's any2fasta-examples.
REAL = Path("/usr/share/doc/any2fasta/examples/test.gbk.gz")
NCBI_LIBRARIES = Path("/usr/lib/ncbi-blast+")


def needs_file(path):
    return pytest.mark.skipif(not path.exists() and not os.environ.get("CI"), reason=f"no {path}")


def entries(path, kind):
    with warnings.catch_warnings(action="error"), path.open() as file:
        return list(SeqIO.parse(file, kind))


def described(records):
    """What a move must not change: each feature's bases, open ends and protein, by key and tag."""
    found = {}
    for record in records:
        for f in (f for f in record.features if "locus_tag" in f.qualifiers):
            first, last = f.location.parts[0], f.location.parts[-1]
            ends = (first.start, last.end) if first.strand > 0 else (first.end, last.start)
            bases = f.extract(record.seq)
            coding = bases[int(f.qualifiers.get("codon_start", [1])[0]) - 1 :]
            protein = coding[: len(coding) // 3 * 3].translate(11) if f.type == "CDS" else None
            open_ends = [type(end) is not ExactPosition for end in ends]
            key = f.type, f.qualifiers["locus_tag"][0]
            found[key] = bases, open_ends, protein, f.qualifiers.get("translation")
    return found


@pytest.fixture
def export(treecat, tmp_path):
    """Write the results to `tmp_path`, each under its flag's name."""

    def call(contigs, scaffolds, *flags):
        (tmp_path / "agp").write_text(format_agp(scaffolds))
        names = "agp", *FORMATS, "fasta", "left-out", "feature-table", "chromosome-list"
        files = (word for name in names for word in (f"--{name}", tmp_path / name))
        return treecat("export", "--contigs", contigs, *files, *flags).log

    return call


def random_cds(random, size, circular, tag):
    start = int(random.integers(size - 20 if circular else size - 200))
    bounds = start + np.cumsum([0, *random.integers(9, 60, random.choice([1, 3]))])
    strand, parts = int(random.choice([1, -1])), []
    for low, high in bounds.reshape(-1, 2).tolist():
        if low < size < high:
            parts += [[low, size], [0, high - size]]
        else:
            parts.append([low % size, low % size + high - low])
    parts[0][0] = random.choice([int, BeforePosition])(parts[0][0])
    parts[-1][1] = random.choice([int, AfterPosition])(parts[-1][1])
    parts = [SimpleLocation(*part, strand) for part in parts[::strand]]
    location = CompoundLocation(parts) if len(parts) > 1 else parts[0]
    qualifiers = {"locus_tag": [tag], "codon_start": [int(random.integers(1, 4))]}
    return SeqFeature(location, "CDS", qualifiers=qualifiers)


def cut_open(name, contig, size, at, strand, *between):
    halves = Piece(contig, at, size, strand), Piece(contig, 0, at, strand)
    first, last = halves if strand == "+" else halves[::-1]
    return Scaffold(name, (first, *between, last), True)


@pytest.mark.parametrize("seed", range(12))
def test_every_feature_spells_the_same_bases_and_protein(export, tmp_path, seed):
    """Contigs are turned and overlap; one circle is opened inside a contig, one is a contig."""
    random, kind = np.random.default_rng(seed), FORMATS[seed % 2]
    genome = random_bases(2_000, seed)
    sequences = {"a": genome[:400], "b": genome[400:900], "ring": genome[1_700:]}
    sequences["c"] = reverse_complement(genome[800:1_300])
    records = []
    for name, bases in sequences.items():
        shape = {"molecule_type": "DNA", "topology": "circular" if name == "ring" else "linear"}
        features = [random_cds(random, len(bases), name == "ring", f"{name}{n}") for n in range(40)]
        records.append(SeqRecord(Seq(bases), name, name, features=features, annotations=shape))
    SeqIO.write(records, tmp_path / "draft", kind)
    middle = GAP, Piece("b", 0, 500, "+"), Piece("c", 0, 400, "-"), GAP
    scaffolds = [
        cut_open("s", "a", 400, int(random.integers(50, 250)), random.choice(["+", "-"]), *middle),
        cut_open("p", "ring", 300, int(random.integers(1, 300)), random.choice(["+", "-"])),
    ]
    annotation = "--annotation", tmp_path / "draft", "--lifted", tmp_path / "lifted"
    assert "Warning" not in export(tmp_path / "draft", scaffolds, *annotation)
    before = described(entries(tmp_path / "draft", kind))
    assert len(before) == 160
    for written in FORMATS:
        assert described(entries(tmp_path / written, written)) == before
    assert (tmp_path / "lifted").read_text() == (tmp_path / kind).read_text()


@needs_file(REAL)
def test_real_annotation_goes_through(export, tmp_path):
    text = "//\n".join(gzip.decompress(REAL.read_bytes()).decode().split("//\n")[:25]) + "//\n"
    (tmp_path / "draft").write_text(text)
    contigs = read_genome(tmp_path / "draft").records
    rows = ((GAP, Piece(r.name, 0, len(r.bases), "+-"[n % 2])) for n, r in enumerate(contigs[1:]))
    between = [part for row in rows for part in row]
    size, name = len(contigs[0].bases), "pseudo_with_a_rather_long_name_NZ_CP006694.1"
    circle = cut_open(name, contigs[0].name, size, size // 2, "-", *between, GAP)
    export(tmp_path / "draft", [circle], "--annotation", tmp_path / "draft")
    before = described(entries(tmp_path / "draft", "genbank"))
    assert len(before) > 100
    for kind in FORMATS:
        [entry] = entries(tmp_path / kind, kind)
        assert described([entry]) == before
        assert entry.id == name
        assert entry.features[0].qualifiers["strain"] == ["H1"]


PROKKA = """\
LOCUS       NODE_1_length_60_cov_12.345678960 bp   DNA     linear       01-JAN-2020
FEATURES             Location/Qualifiers
     source          1..60
                     /organism="Genus species"
                     /strain="strain"
     CDS             <1..30
                     /locus_tag="GOOD"
                     /pseudo
                     /note="says ""so"" on
                     two lines"
                     /transl_except=(pos:4..6,aa:Sec)
     CDS             join(1..x)
     gene            join(1..9,AB000001.1:1..9)
     gene            500..600
     gene            31..40
ORIGIN
        1 {}
//
"""


def test_bad_features_are_listed_and_the_others_lifted(export, tmp_path):
    bases = b"R" + random_bases(59, 1)
    contigs = write_fasta(tmp_path / "contigs", [Record("a", bases)])
    (tmp_path / "in").write_text(PROKKA.format("n" + bases[1:].decode().lower()))
    export(contigs, [Scaffold("s", (Piece("a", 0, 60, "-"),))], "--annotation", tmp_path / "in")
    source, _, cds = entries(tmp_path / "genbank", "genbank")[0].features
    assert source.qualifiers == {"organism": ["unidentified"], "mol_type": ["genomic DNA"]}
    assert str(cds.location) == "[30:>60](-)"
    assert cds.qualifiers["note"] == ['says "so" on two lines']
    assert cds.qualifiers["transl_except"] == ["(pos:complement(55..57),aa:Sec)"]
    assert " /pseudo\n" in (tmp_path / "genbank").read_text()
    names = [row["name"] for row in read_table(tmp_path / "left-out")]
    assert [name[:7] for name in names] == ["line 12", "line 13", "gene"]


def test_gff3_and_bed_become_features(export, tmp_path):
    contigs = write_fasta(tmp_path / "contigs", [Record("a", random_bases(100, 1))])
    rows = "a\t.\tCDS\t{}\t{}\t.\t+\t{}\tID=c;locus_tag=T;product=x%3B y;partial=10\n"
    files = {
        "[80:>100](-), [60:70](-)": rows.format(1, 20, 2) + rows.format(31, 40, 0),
        "[80:100](-), [60:70](-)": "a\t0\t40\tT\t0\t+\t0\t40\t0\t2\t20,10\t0,30\n",
    }
    features = []
    for location, text in files.items():
        (tmp_path / "in").write_text(text)
        turned = [Scaffold("s", (Piece("a", 0, 100, "-"),))]
        export(contigs, turned, "--annotation", tmp_path / "in")
        features.append(entries(tmp_path / "embl", "embl")[0].features[1])
        assert str(features[-1].location) == f"join{{{location}}}"
    assert [feature.qualifiers for feature in features] == [
        {"locus_tag": ["T"], "product": ["x; y"], "codon_start": ["3"]},
        {"note": ["T"]},
    ]


def submit(export, tmp_path, *flags):
    bases = random_bases(5_000, 2)
    sequences = {"a": bases[:1_000] + b"N" * 30 + bases[1_000:2_000], "b": bases[2_000:4_000]}
    sequences |= {"p": bases[4_000:4_500], "q": bases[4_500:4_800], "x": bases[4_800:]}
    contigs = write_fasta(tmp_path / "contigs", map(Record, sequences, sequences.values()))
    unknown = Spacer(100, False, ("unspecified", "pcr"))
    scaffolds = [
        Scaffold("s|1", (Piece("a", 0, 2_030, "+"), unknown, Piece("b", 0, 2_000, "-")), True),
        *(Scaffold(f"{n}1", (Piece(n, 0, len(sequences[n]), "+"),), n != "x") for n in "pqx"),
    ]
    names = "placed", "unplaced", "output-agp", "ordered-contigs"
    files = (word for name in names for word in (f"--{name}", tmp_path / name))
    isolate = "--organism", "Escherichia coli", "--strain", "K-12", "--plasmids", "q1=pABC"
    export(contigs, scaffolds, "--ncbi", *files, *isolate, *flags)


def headers(path):
    return re.findall(">(.*)", path.read_text())


def test_a_submission_names_its_source_replicons_and_gaps(export, tmp_path):
    submit(export, tmp_path, "--chromosomes", "s|1")
    source, circle = "[organism=Escherichia coli] [strain=K-12]", "[topology=circular]"
    assert headers(tmp_path / "placed") == [f"s_1 {source} [location=chromosome] {circle}"]
    assert headers(tmp_path / "unplaced") == [
        f"p1 {source} [plasmid-name=unnamed1] {circle}",
        f"q1 {source} [plasmid-name=pABC] {circle}",
        f"x1 {source}",
    ]
    circles = [header for header in headers(tmp_path / "ordered-contigs") if circle in header]
    assert [header.split()[0] for header in circles] == ["p1_c1", "q1_c1"]
    gap = "{}\t{}\tassembly_gap\n\t\t\testimated_length\t{}\n\t\t\tgap_type\twithin scaffold\n"
    gap += "\t\t\tlinkage_evidence\t{}\n"
    assert (tmp_path / "feature-table").read_text() == (
        ">Feature s_1\n"
        + gap.format(1001, 1030, 30, "paired-ends")
        + gap.format(2031, 2130, "unknown", "pcr")
        + ">Feature p1\n>Feature q1\n>Feature x1\n"
    )
    assert (tmp_path / "chromosome-list").read_text().splitlines() == [
        "s_1\t1\tcircular-chromosome",
        "p1\tunnamed1\tcircular-plasmid",
        "q1\tpABC\tcircular-plasmid",
    ]


@needs("tbl2asn")
def test_ncbis_tbl2asn_takes_the_fasta_and_the_feature_table(export, tmp_path):
    submit(export, tmp_path)
    shutil.copy(tmp_path / "fasta", tmp_path / "in.fsa")
    shutil.copy(tmp_path / "feature-table", tmp_path / "in.tbl")
    command = ["tbl2asn", "-i", "in.fsa", "-a", "s", "-V", "vb"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert not re.search("ERROR|REJECT", (tmp_path / "in.val").read_text())
    entry = (tmp_path / "in.gbf").read_text()
    assert re.search(r"assembly_gap +2031\.\.2130", entry)
    assert '/plasmid="pABC"' in entry


@needs("g++")
@needs_file(NCBI_LIBRARIES / "libxobjread.so")
def test_ncbis_validator_takes_the_agp(export, treecat, example, tmp_path):
    source, program = Path(__file__).with_name("agp_validate.cpp"), tmp_path / "agp_validate"
    library = f"-L{NCBI_LIBRARIES}", f"-Wl,-rpath,{NCBI_LIBRARIES}", "-lxobjread"
    subprocess.run(["g++", source, "-o", program, *library], check=True)

    def verdict(name):
        agp = (tmp_path / name).read_text()
        return subprocess.run([program], input=agp, capture_output=True, text=True).stdout

    submit(export, tmp_path)
    assert "ERROR" in verdict("agp")
    assert "No errors, no warnings" in verdict("output-agp")
    for agp in (example / "scaffolds.agp", DATA / "galaxy" / "scaffolds.agp"):
        files = "--output-agp", tmp_path / "out", "--ordered-contigs", tmp_path / "new"
        treecat("export", "--contigs", DATA / "contigs.fasta", "--agp", agp, "--ncbi", *files)
        assert "No errors, no warnings" in verdict("out")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--plasmids", "nowhere=p1"), "no sequence of the result"),
        (("--organism", "E. coli [x]"), "square brackets"),
        (("--source-ace", "x"), "give both"),
    ],
)
def test_bad_requests_are_refused(refused, tmp_path, flags, cause):
    files = "--contigs", DATA / "contigs.fasta", "--agp", DATA / "truth.agp"
    assert cause in refused("export", *files, "--embl", tmp_path / "embl", *flags)

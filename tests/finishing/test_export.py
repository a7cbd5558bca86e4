"""`treecat export`."""

import re
from itertools import pairwise

import numpy as np
import pytest
from Bio.Sequencing import Ace
from helpers import CONTIGS, random_bases, read_table, write_fasta

from treecat_lib.finishing.sequences import build_sequences
from treecat_lib.io.agp import format_agp, read_agp
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Genome, Record, reverse_complement
from treecat_lib.model.scaffolds import Piece, Scaffold, Spacer

BASES = random_bases(4_000, 5)
GAP = Spacer(40, True, ("align_genus",))
# a and b overlap by 50 bases; a fill leads on to c, and a gap to d.
SEQUENCES = {
    "a": BASES[:1_000],
    "b": reverse_complement(BASES[950:2_000]),
    "c": BASES[2_030:3_000],
    "d": BASES[3_040:],
}
FILL = Record("fill_1", BASES[2_000:2_030])
A, B = Piece("a", 0, 1_000, "+"), Piece("b", 0, 1_000, "-")
C, D = Piece("c", 0, 970, "+"), Piece("d", 0, 960, "+")
WHOLE = Scaffold("s", (A, B, Piece("fill_1", 0, 30, "+"), C, GAP, D))
SPELLED = BASES[:3_000] + b"N" * 40 + BASES[3_040:]
RESULTS = ("fasta", "output-agp", "ordered-contigs", "gfa", "ace", "left-out")


@pytest.fixture
def export(treecat, tmp_path):
    """Write every result to `tmp_path`, each under its flag's name, and return the log."""

    def call(scaffolds, *flags, sequences=SEQUENCES):
        contigs = write_fasta(tmp_path / "contigs", map(Record, sequences, sequences.values()))
        (tmp_path / "agp").write_text(format_agp(scaffolds))
        write_fasta(tmp_path / "fills", [FILL])
        files = [x for name in ("agp", "fills", *RESULTS) for x in (f"--{name}", tmp_path / name)]
        return treecat("export", "--contigs", contigs, *files, *flags).log

    return call


def bases_in(path):
    return {record.name: record.bases for record in read_genome(path).records}


def suspects(tmp_path, *rows):
    (tmp_path / "suspects.bed").write_text("".join(f"{row}\n" for row in rows))
    return "--cut", tmp_path / "suspects.bed"


def test_overlaps_and_fills_are_spelled_once_and_need_no_warning(export, tmp_path):
    assert "Warning" not in export([WHOLE])
    assert bases_in(tmp_path / "fasta") == {"s": SPELLED}
    assert read_agp(tmp_path / "output-agp") == [WHOLE]


def test_ordered_contigs_are_whole_turned_and_in_order(export, tmp_path):
    export([WHOLE])
    expected = SEQUENCES | {"b": BASES[950:2_000]}
    assert list(bases_in(tmp_path / "ordered-contigs").items()) == list(expected.items())


def test_what_an_edit_leaves_out_comes_back_unplaced(export, tmp_path):
    # Without a, nothing spells the bases that were trimmed from b.
    log = export([Scaffold("unplaced_1", (GAP, B, GAP, GAP, D._replace(end=900), GAP))])
    assert "leaves out a:1-1000(+), b:1001-1050(+), c:1-970(+), d:901-960(+)" in log
    assert list(bases_in(tmp_path / "fasta").values()) == [
        BASES[1_000:2_000] + b"N" * 80 + BASES[3_040:3_940],
        *(SEQUENCES["a"], SEQUENCES["b"][1_000:], SEQUENCES["c"], SEQUENCES["d"][900:]),
    ]


def test_contigs_that_an_edit_leaves_with_no_gap_between_them_are_named(export):
    assert "joins a:R to c:L with no gap" in export([Scaffold("s", (A, C, GAP, D))])


def test_an_overlap_across_the_origin_of_a_circle_is_not_missing(export, tmp_path):
    ring = {"a": BASES[:1_000] + BASES[:50]}
    export([Scaffold("s", (A,), circular=True)], sequences=ring)
    assert bases_in(tmp_path / "fasta") == {"s": BASES[:1_000]}


def test_a_resized_unknown_gap_becomes_an_estimate(export, tmp_path):
    export([Scaffold("s", (A, Spacer(500, False, ("pcr",)), C))])
    assert read_agp(tmp_path / "output-agp")[0].parts[1] == Spacer(500, True, ("pcr",))


def test_a_contig_used_twice_is_named_and_gets_two_names(export, tmp_path):
    assert "uses d more than once" in export([WHOLE, Scaffold("t", (D,))])
    assert list(bases_in(tmp_path / "ordered-contigs"))[-2:] == ["d_part1", "d_part2"]


def test_only_chimeras_are_cut_and_each_half_keeps_its_neighbour(export, tmp_path):
    rows = ("b\t280\t320\tchimera: 3 references", "c\t0\t500\tunmatched", "b\t1020\t1030\tchimera")
    log = export([WHOLE._replace(circular=True)], *suspects(tmp_path, *rows))
    assert "Made 1 cut" in log
    assert "Passed over 1 mark" in log
    assert bases_in(tmp_path / "fasta") == {"s_1": SPELLED[:1_700], "s_2": SPELLED[1_700:]}
    first, second = read_agp(tmp_path / "output-agp")
    assert (first.parts[-1], second.parts[0]) == (B._replace(start=300), B._replace(end=300))
    assert not first.circular


def test_an_empty_list_of_suspects_cuts_nothing(export, tmp_path):
    assert "nothing is cut" in export([WHOLE], *suspects(tmp_path))
    assert bases_in(tmp_path / "fasta") == {"s": SPELLED}


def test_the_gfa_paths_spell_the_scaffolds_along_links(export, tmp_path):
    odd = {"*x,y": b"ACGT", "s": b"GGGG"}
    export([WHOLE._replace(circular=True)], sequences=SEQUENCES | odd)
    rows = [line.split("\t") for line in (tmp_path / "gfa").read_text().splitlines()]
    names = [row[1] for row in rows if row[0] in "SP"]
    assert rows[0] == ["H", "VN:Z:1.0"]
    assert len(set(names)) == len(names)
    assert all(re.fullmatch(r"[!-)+-<>-~][!-~]*", name) for name in names)
    segments = {row[1] + "+": row[2].encode() for row in rows if row[0] == "S"}
    segments |= {name[:-1] + "-": reverse_complement(bases) for name, bases in segments.items()}
    paths = [row[2].split(",") for row in rows if row[0] == "P"]
    assert [b"".join(map(segments.get, path)) for path in paths] == [SPELLED, *odd.values()]
    links = {(row[1] + row[2], row[3] + row[4]) for row in rows if row[0] == "L"}
    assert links == set(pairwise([*paths[0], "gap_2+", "a+"]))


def test_biopython_reads_the_ace_and_its_reads_lie_on_the_consensus(export, tmp_path):
    export([WHOLE])
    with (tmp_path / "ace").open() as file:
        ace = Ace.read(file)
    assert (ace.ncontigs, ace.nreads) == (2, 5)
    assert [contig.sequence.encode() for contig in ace.contigs] == SPELLED.split(b"N" * 40)
    placed = [(af.name, af.coru, af.padded_start) for af in ace.contigs[0].af]
    assert placed == [("a", "U", 1), ("b", "C", 951), ("fill_1", "U", 2_001), ("c", "U", 2_031)]
    for contig in ace.contigs:
        assert contig.nbases == len(contig.sequence) == len(contig.quality)
        tiled = [at for bs in contig.bs for at in range(bs.padded_start, bs.padded_end + 1)]
        assert tiled == list(range(1, contig.nbases + 1))
        for af, read in zip(contig.af, contig.reads, strict=True):
            assert contig.sequence.startswith(read.rd.sequence, af.padded_start - 1)


def test_ncbi_breaks_joins_without_evidence_and_lists_short_contigs(export, tmp_path):
    unbacked = GAP._replace(linkage=("unspecified",))
    parts = (A, B, GAP, Piece("tiny", 0, 150, "+"), GAP, C, unbacked, D)
    log = export([Scaffold("s", parts, True)], "--ncbi", sequences=SEQUENCES | {"tiny": b"A" * 150})
    assert "Broke the scaffolds at 1 gap" in log
    assert bases_in(tmp_path / "fasta") == {
        "s_1": BASES[:2_000] + b"N" * 230 + SEQUENCES["c"],
        "s_2": SEQUENCES["d"],
    }
    assert [row["contig"] for row in read_table(tmp_path / "left-out")] == ["tiny"]
    assert "circular" not in (tmp_path / "fasta").read_text()


def test_ncbi_is_told_of_circles(export, tmp_path):
    export([WHOLE._replace(circular=True)], "--ncbi")
    assert (tmp_path / "fasta").read_text().startswith(">s [topology=circular]\n")


@pytest.mark.parametrize("seed", range(25))
def test_any_agp_is_made_to_meet_ncbis_rules(export, tmp_path, seed):
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    sequences = {
        f"c|{n}": b"N" * pick(0, 0, 7)
        + random_bases(pick(60, 199, 200, 400), n)
        + b"N" * pick(0, 3)
        for n in range(12)
    }
    scaffolds = []
    for number, names in enumerate(np.array_split(list(sequences), 3)):
        parts = []
        for name in map(str, names):
            evidence = pick(("pcr",), ("align_genus",), ("align_genus",), ("unspecified",), ())
            gap = Spacer(pick(1, 20, 100), pick(True, False), evidence)
            parts += [Piece(name, 0, len(sequences[name]), pick("+", "-")), *[gap] * pick(0, 1, 2)]
        scaffolds.append(Scaffold(f"é|{'x' * 60}{number}", tuple(parts), pick(True, False)))
    export(scaffolds, "--ncbi", sequences=sequences)

    agp, contigs = read_agp(tmp_path / "output-agp"), read_genome(tmp_path / "ordered-contigs")
    records = read_genome(tmp_path / "fasta").records
    assert [r[:2] for r in build_sequences(agp, contigs)] == [r[:2] for r in records]
    names = [record.name for record in (*records, *contigs.records)]
    assert len(set(names)) == len(names)
    assert all(re.fullmatch(r"[\w.:*-]{1,49}", name, re.ASCII) for name in names)
    assert all(
        200 <= len(r.bases) == len(r.bases.strip(b"N")) for r in (*records, *contigs.records)
    )
    pieces = [piece for scaffold in agp for piece in scaffold.parts[::2]]
    assert pieces == [Piece(record.name, 0, len(record.bases), "+") for record in contigs.records]
    gaps = [gap for scaffold in agp for gap in scaffold.parts[1::2]]
    assert len(gaps) == len(pieces) - len(agp)
    assert all(gap.length >= 10 if gap.estimated else gap.length == 100 for gap in gaps)
    assert all(gap.linkage and "unspecified" not in gap.linkage for gap in gaps)
    sizes = [gap.length for gap in gaps if gap.estimated]
    assert len(sizes) < 2 or len(set(sizes)) > 1
    listed = {row["contig"] for row in read_table(tmp_path / "left-out")}
    text = Genome("", records).letters.tobytes()
    for name, bases in sequences.items():
        core = bases.strip(b"N")
        assert (core in text or reverse_complement(core) in text) != (name in listed)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ((), "nothing to write"),
        (("--lifted", "x"), "go together"),
        (("--ncbi", "--output-agp", "x"), "give --ordered-contigs"),
        (("--fasta", "x", "--gfa", "x"), "two results"),
        (("--fasta", "x", "--cut", "bed"), 'line 1 marks a place in "scaffold_1"'),
        (("--fasta", "x", "--agp", "filled"), "--fills"),
        (("--fasta", "x", "--agp", "long"), "which has"),
        (("--fasta", "x", "--fills", CONTIGS), "is also a contig"),
    ],
)
def test_bad_requests_are_refused(example, refused, tmp_path, monkeypatch, flags, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bed").write_text("scaffold_1\t5\t9\tchimera\n")
    (tmp_path / "filled").write_text("s\t1\t5\t1\tW\tfill_1\t1\t5\t+\n")
    (tmp_path / "long").write_text("s\t1\t5\t1\tW\tcontig_1\t1\t999999\t+\n")
    assert cause in refused(
        "export", "--contigs", CONTIGS, "--agp", example / "scaffolds.agp", *flags
    )
    assert not (tmp_path / "x").exists()


def test_a_lone_contig_can_be_found_by_its_own_name(export, tmp_path):
    export([Scaffold("unplaced_1", (A,), circular=True)])
    assert (tmp_path / "fasta").read_text().startswith(">unplaced_1 a circular=true\n")


def test_a_circle_that_begins_near_a_gap_loses_no_base_to_ncbi(export, tmp_path):
    parts = A._replace(start=950), GAP, D, GAP._replace(length=70), A._replace(end=950)
    export([Scaffold("s", parts, True)], "--ncbi")
    assert bases_in(tmp_path / "fasta")["s"] == SEQUENCES["d"] + b"N" * 70 + SEQUENCES["a"]


def test_a_contig_may_have_any_name(export, tmp_path):
    names = "#1", "a#b", '"a,b"', '"', "=1+1", "'x", "a;b=c", "株é", "[x=y]", "%41", "*", "sep=;"
    sequences = {name: random_bases(300, number) for number, name in enumerate(names)}
    parts = [part for name in names for part in (Piece(name, 0, 300, "+"), GAP)]
    flat = "--genbank", tmp_path / "genbank", "--embl", tmp_path / "embl"
    export([Scaffold("s", tuple(parts[:-1]))], *flat, sequences=sequences)
    assert bases_in(tmp_path / "ordered-contigs") == sequences
    for name in ("fasta", "genbank", "embl"):
        assert bases_in(tmp_path / name) == {"s": (b"N" * 40).join(sequences.values())}

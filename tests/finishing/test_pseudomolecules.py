"""`run --pseudomolecules`, and the other commands on its AGP."""

from collections import Counter

import numpy as np
import pytest
from helpers import CONTIGS, FINISHED, REFERENCES, random_bases, read_table, write_fasta

from treecat_lib.io.agp import read_agp
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Record, reverse_complement

GENOME = random_bases(60_000, 1)
PLASMID = random_bases(8_000, 2)
CIRCLE = "[topology=circular]"


def turned(bases, start):
    return reverse_complement(bases[start:] + bases[:start])


def mutated(bases):
    letters = bytearray(bases)
    letters[50::100] = bytes(reversed(letters[50::100]))
    return bytes(letters)


@pytest.fixture
def run(treecat, tmp_path):
    def call(draft, *flags, **references):
        references = references or {"near": {"chr": GENOME, "pX": PLASMID}}
        files = [
            write_fasta(tmp_path / label, (Record(n, mutated(b), CIRCLE) for n, b in own.items()))
            for label, own in references.items()
        ]
        contigs = write_fasta(tmp_path / "draft", map(Record, draft, draft.values()))
        inputs = "--contigs", contigs, "--references", *files, "--outdir", tmp_path
        treecat("run", *inputs, "--pseudomolecules", "--no-report", *flags)
        return {r.name: r.bases for r in read_genome(tmp_path / "pseudomolecules.fasta").records}

    return call


def test_closed_contigs_are_turned_and_started_like_the_reference(run):
    alone = random_bases(3_000, 3)
    draft = {"a circular=true": turned(GENOME, 17_000), "p circular=true": turned(PLASMID, 900)}
    made = run(draft | {"x": alone}, "--prefix", "iso7")
    assert list(made.values()) == [GENOME, PLASMID, alone]
    assert list(made)[:2] == ["iso7_pseudo_chr", "iso7_pseudo_pX"]
    assert all(name.startswith("iso7_") for name in made)


@pytest.mark.parametrize("seed", range(6))
def test_guesses_restore_the_order_and_lose_no_base(run, tmp_path, seed):
    random = np.random.default_rng(seed)
    start = int(random.integers(1_000, 4_000))
    ring = GENOME[start:] + GENOME[:start]
    pieces = [ring[at : at + 5_700] for at in range(0, 60_000, 6_000)]
    order = random.permutation(10)
    draft = {f"c{n}": random.choice([bytes, reverse_complement])(pieces[n]) for n in order}
    made = run(draft, "--min-probability", 1)
    whole = (b"N" * 100).join([*pieces, b""])
    cut = len(whole) - start + 200
    assert made == {"pseudo_chr": whole[cut:] + whole[:cut]}
    guesses = read_table(tmp_path / "guessed_joins.tsv")
    assert len(guesses) == 10 - len(read_table(tmp_path / "joins.tsv")) == 10
    for guess in guesses:
        assert (int(guess["contig_b"][1]) - int(guess["contig_a"][1])) % 10 == 1
        assert made["pseudo_chr"][int(guess["position"]) - 1 :].find(b"N" * 100) == 1


def test_a_scaffold_keeps_its_order_and_takes_what_lies_in_its_gap(run, tmp_path):
    bounds = {"a": (0, 20_000), "x": (20_300, 21_000), "b": (21_300, 40_000), "c": (40_300, 59_700)}
    draft = {name: GENOME[start:end] for name, (start, end) in bounds.items()}
    (tmp_path / "edits").write_text("force:\n- [a:R, b:L]\n- [b:R, c:R]\n")
    run(draft, "--edits", tmp_path / "edits", "--min-probability", 1)
    [replicon] = read_agp(tmp_path / "pseudomolecules.agp")
    assert [p.contig + p.strand for p in replicon.pieces] == ["a+", "x+", "b+", "c-"]
    assert len(read_agp(tmp_path / "scaffolds.agp")[0].pieces) == 3


def test_like_chooses_the_reference(run):
    draft = {"a circular=true": GENOME}
    distant = GENOME[:20] + mutated(GENOME[20:])
    references = {"near": {"one": GENOME}, "other": {"two": turned(distant, 30_000)}}
    assert list(run(draft, **references)) == ["pseudo_one"]
    assert run(draft, "--like", "other", **references) == {"pseudo_two": turned(GENOME, 30_000)}


def test_a_shared_element_makes_no_replicon_and_places_no_plasmid(run):
    own = random_bases(20_000, 4) + GENOME[30_000:30_900] + random_bases(9_000, 5)
    draft = {"a": GENOME[:30_000], "b": GENOME[30_900:], "own": own, "bit": PLASMID[:1_200]}
    made = run(draft)
    assert [name for name in made if name.startswith("pseudo")] == ["pseudo_chr"]
    assert own in made.values()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--pseudomolecules", "--like", "reference_9"), "one of reference_1"),
        (("--like", "reference_1"), "add --pseudomolecules"),
        (("--prefix", "my isolate"), "the prefix may have"),
    ],
)
def test_bad_requests_are_refused(refused, tmp_path, caplog, flags, cause):
    inputs = "--contigs", CONTIGS, "--references", *REFERENCES, "--outdir", tmp_path
    assert cause in refused("run", *inputs, *flags)
    assert "Matching" not in caplog.text


def test_the_other_commands_take_the_agp(treecat, example, tmp_path):
    inputs = "--contigs", CONTIGS, "--references", *REFERENCES, "--outdir", tmp_path
    treecat("run", *inputs, "--pseudomolecules", "--no-report")
    assert (tmp_path / "scaffolds.agp").read_text() == (example / "scaffolds.agp").read_text()
    given = "--contigs", CONTIGS, "--agp", tmp_path / "pseudomolecules.agp"
    files = "--fasta", tmp_path / "fasta", "--ordered-contigs", tmp_path / "ordered"
    assert "Warning" not in treecat("export", *given, *files).log
    assert (tmp_path / "fasta").read_text() == (tmp_path / "pseudomolecules.fasta").read_text()
    assert read_genome(tmp_path / "ordered").size == read_genome(CONTIGS).size
    assert "f1\t1.0" in treecat("evaluate", *given, "--finished", FINISHED).out
    treecat("report", *given, "--run", example, "--html", tmp_path / "html")
    assert "pseudo_plasmid" in (tmp_path / "html").read_text()
    treecat("primers", *given, "--output", tmp_path / "primers")
    junctions = Counter(row["scaffold"] for row in read_table(tmp_path / "primers"))
    assert junctions == {"pseudo_chromosome": 15, "pseudo_plasmid": 2}


def test_a_run_removes_its_own_earlier_files_and_no_others(treecat, tmp_path):
    inputs = "--contigs", CONTIGS, "--references", REFERENCES[0], "--outdir", tmp_path
    treecat("run", *inputs, "--no-report", "--pseudomolecules")
    for name in ("report.html", "guessed_joins.tsv"):
        (tmp_path / name).write_text("my own")
    assert "Left as found" in treecat("run", *inputs, "--no-report").log
    assert not list(tmp_path.glob("pseudomolecules.*"))
    assert {(tmp_path / n).read_text() for n in ("report.html", "guessed_joins.tsv")} == {"my own"}


@pytest.mark.parametrize("origin", [0, 59_950, 30_050, 10_000])
def test_every_gap_of_a_closed_scaffold_takes_what_lies_there(run, tmp_path, origin):
    """That which closes it too, and that in which the reference starts."""
    spans = {"a": (700, 29_300), "x": (29_400, 30_000), "y": (30_100, 30_600)}
    spans |= {"b": (30_700, 59_300), "z": (59_400, 59_900), "w": (100, 600)}
    draft = {name: GENOME[start:end] for name, (start, end) in spans.items()}
    references = {f"r{n}": {"chr": GENOME[origin:] + GENOME[:origin]} for n in range(2)}
    (tmp_path / "edits").write_text("force:\n- [a:R, b:L]\n")
    run(draft, "--edits", tmp_path / "edits", **references)
    assert read_agp(tmp_path / "scaffolds.agp")[0].circular
    [replicon] = read_agp(tmp_path / "pseudomolecules.agp")
    expected = {0: "waxybz", 59_950: "waxybz", 30_050: "ybzwax", 10_000: "axybzwa"}[origin]
    assert "".join(piece.contig for piece in replicon.pieces) == expected


def test_a_closed_scaffold_takes_contigs_at_the_ends_of_an_inversion(run, tmp_path):
    spans = {"a": (100, 19_000), "x": (19_100, 19_700), "y": (39_300, 39_900)}
    spans |= {"b": (20_000, 39_200), "c": (40_100, 59_900)}
    draft = {name: GENOME[start:end] for name, (start, end) in spans.items()}
    (tmp_path / "edits").write_text("force:\n- [a:R, b:R]\n- [b:L, c:L]\n")
    run(draft, "--edits", tmp_path / "edits", "--min-probability", 0.01)
    assert read_agp(tmp_path / "scaffolds.agp")[0].circular
    [replicon] = read_agp(tmp_path / "pseudomolecules.agp")
    names = [piece.contig + piece.strand for piece in replicon.pieces]
    assert sorted(name[0] for name in names) == sorted(draft)
    assert [name for name in names if name[0] in "abc"] == ["a+", "b-", "c+"]

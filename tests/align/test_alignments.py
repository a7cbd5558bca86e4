"""Matches from minimap2, MUMmer and BLAST, as the real programs write them."""

import subprocess
from functools import cache

import pytest
from helpers import CONTIGS, FINISHED, REFERENCES, genome, needs, random_bases, write_fasta
from hypothesis import given
from hypothesis import strategies as st
from untidy import ANY_TABLE, ANY_TEXT, mangled, reads_or_refuses

from treecat_lib.errors import TreecatError
from treecat_lib.io.sequences import read_genome
from treecat_lib.methods import METHOD_MODULES
from treecat_lib.model.genome import Record, reverse_complement
from treecat_lib.model.matches import Target
from treecat_lib.steps.inputs import read_matches

COMMANDS = {
    "minimap2": "minimap2 --paf-no-hit r.fa c.fa",
    "minimap2 -c": "minimap2 -c r.fa c.fa",
    "nucmer": "nucmer --maxmatch -p n r.fa c.fa && cat n.delta",
    "nucmer, swapped": "nucmer --maxmatch -p s c.fa r.fa && show-coords -l s.delta",
    "promer": "promer -p p r.fa c.fa && cat p.delta",
    "blastn": "blastn -query c.fa -subject r.fa -outfmt 6",
    "blastn 7": "blastn -query c.fa -subject r.fa -outfmt '7 sseqid slen qseqid qlen "
    "sstart send qstart qend pident'",
    "tblastx": "tblastx -query c.fa -subject r.fa -evalue 1e-30 -outfmt 6",
}
ALIGNERS = [
    pytest.param(name, marks=needs(command.split()[0])) for name, command in COMMANDS.items()
]

DRAFT = genome(a=random_bases(900, 1), b=random_bases(600, 2))
# One alignment forward and one backward, in each format.
SAMPLES = {
    "paf": "a\t900\t0\t800\t+\tref\t5000\t100\t900\t760\t800\t60\ttp:A:P\n"
    "b\t600\t100\t600\t-\tref\t5000\t1000\t1500\t500\t500\t60\n",
    "delta": "/r.fa /c.fa\nNUCMER\n>ref a 5000 900\n101 900 1 800 40 40 0\n0\n"
    ">ref b 5000 600\n1001 1500 600 101 0 0 0\n0\n",
    "coords": "101\t900\t1\t800\t800\t800\t95.00\t5000\t900\tref\ta\n"
    "1001\t1500\t600\t101\t500\t500\t100.00\t5000\t600\tref\tb\n",
    "blast": "a\tref\t95.000\t800\t40\t0\t1\t800\t101\t900\t0.0\t1200\n"
    "b\tref\t100.000\t500\t0\t0\t101\t600\t1500\t1001\t0.0\t900\n",
}


def aligner_in(folder, draft, reference):
    write_fasta(folder / "c.fa", draft)
    write_fasta(folder / "r.fa", reference)

    @cache
    def run(command):
        done = subprocess.run(command, shell=True, cwd=folder, capture_output=True, check=True)
        path = folder / f"{run.cache_info().currsize}.txt"
        path.write_bytes(done.stdout)
        return path

    return run


@pytest.fixture(scope="module")
def aligned(tmp_path_factory):
    records = (read_genome(path).records for path in (CONTIGS, REFERENCES[2]))
    return aligner_in(tmp_path_factory.mktemp("aligned"), *records)


@pytest.fixture
def read(tmp_path):
    def call(content, **options):
        path = tmp_path / "strain.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_matches([path], DRAFT, **options)

    return call


@pytest.mark.parametrize("name", ALIGNERS)
def test_each_aligner_serves_every_method(aligned, treecat, tmp_path, name):
    evidence, graph, agp = (tmp_path / file for file in ("evidence", "graph", "agp"))
    inputs = "--contigs", CONTIGS, "--matches", aligned(COMMANDS[name])
    for method in METHOD_MODULES:
        flags = "--references", REFERENCES[2], "--method", method, "--min-contig-length", 1_000
        treecat("score", *inputs, *flags, "--output", evidence)
        treecat("graph", "--evidence", evidence, "--output", graph)
        treecat("order", "--graph", graph, "--agp", agp, "--pga-iterations", 200)
        table = treecat("evaluate", *inputs[:2], "--agp", agp, "--finished", FINISHED).out
        assert float(dict(map(str.split, table.splitlines()))["f1"]) >= 0.6, method


@needs("show-coords")
@pytest.mark.parametrize("program", ["nucmer", "promer"])
@pytest.mark.parametrize("flags", ["", "-T", "-rcl", "-THl", "-H -d", "-Tocld", "-qo", "-THc"])
def test_show_coords_gives_what_its_delta_file_does(aligned, program, flags):
    draft, delta = read_genome(CONTIGS), aligned(COMMANDS[program])
    coords = aligned(f"show-coords {flags} {delta}")
    (expected,), (found,) = (read_matches([p], draft, [REFERENCES[2]]) for p in (delta, coords))
    assert found.targets == expected.targets
    assert found.blocks.tolist() == expected.blocks.tolist()


@needs("show-coords")
def test_coords_without_strands_are_refused(aligned):
    brief = aligned(f"show-coords -b {aligned(COMMANDS['nucmer'])}")
    with pytest.raises(TreecatError, match="without -b"):
        read_matches([brief], read_genome(CONTIGS))


@pytest.mark.parametrize(
    "name", [p for p in ALIGNERS if "mer" in p.values[0]][:2] + ALIGNERS[1:6:4]
)
def test_repeats_are_marked_and_unique_sequence_is_not(tmp_path, name):
    one, two, three, repeat = (random_bases(n, n) for n in (3_000, 3_100, 3_200, 1_200))
    draft = genome(one=one, two=reverse_complement(two), repeat=repeat)
    align = aligner_in(tmp_path, draft.records, [Record("r", one + repeat + two + repeat + three)])
    (matches,) = read_matches([align(COMMANDS[name])], draft)
    assert matches.unique[["contig", "strand"]].tolist() == [(0, 1), (1, -1)]
    assert matches.repeats["contig"].tolist() == [2, 2]


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("save", [str.encode, *ANY_TEXT.values()], ids=["plain", *ANY_TEXT])
def test_positions_become_half_open_on_the_forward_strand(read, kind, save):
    (matches,) = read(save(SAMPLES[kind]))
    assert matches.reference == "strain"
    assert matches.blocks.tolist() == [
        (0, 0, 800, 0, 100, 900, 1, 760, 0),
        (1, 100, 600, 0, 1000, 1500, -1, 500, 0),
    ]


@pytest.mark.parametrize("save", ANY_TABLE.values(), ids=list(ANY_TABLE))
def test_a_blast_table_may_come_from_a_spreadsheet(read, save):
    saved = save(SAMPLES["blast"].replace("95.000", "95,0").replace("1500", "1,500"))
    assert read(saved)[0].blocks.tolist() == read(SAMPLES["blast"])[0].blocks.tolist()


def test_a_weak_paralogue_does_not_make_a_repeat(read):
    (matches,) = read(
        SAMPLES["blast"] + "a\tref\t75.0\t700\t175\t0\t1\t700\t3001\t3700\t0.0\t300\n"
    )
    assert (len(matches.unique), len(matches.repeats)) == (2, 0)


def test_the_reference_gives_what_a_format_lacks(read, tmp_path, caplog):
    assert read(SAMPLES["blast"])[0].targets == (Target("ref", 1_500, False),)
    assert "add --references" in caplog.text
    assert read(SAMPLES["delta"])[0].targets == (Target("ref", 5_000, False),)
    reference = tmp_path / "K12.fasta"
    reference.write_bytes(b">gi|1|gb|ref| [topology=linear]\n" + random_bases(5_000, 3))
    (matches,) = read(SAMPLES["blast"], references=[reference])
    assert (matches.reference, matches.targets) == ("K12", (Target("gi|1|gb|ref|", 5_000, False),))
    assert read(SAMPLES["paf"], labels=["mine"])[0].reference == "mine"


def test_files_of_one_name_get_two_labels(tmp_path):
    paths = [tmp_path / folder / "out.delta" for folder in "xy"]
    for path in paths:
        path.parent.mkdir()
        path.write_text(SAMPLES["delta"])
    assert {matches.reference for matches in read_matches(paths, DRAFT)} == {"out", "out_2"}
    with pytest.raises(TreecatError, match="already given"):
        read_matches(paths[:1] * 2, DRAFT)


@pytest.mark.parametrize(
    "text", ["", "/r.fa /c.fa\nNUCMER\n", "# BLASTN 2.12.0+\n# 0 hits found\n"]
)
def test_a_file_without_matches_is_passed_over(read, text, caplog):
    assert read(text) == []
    assert "holds no matches" in caplog.text


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (">a\nACGT\n", {}, "line 1 is not PAF, MUMmer delta, show-coords or BLAST"),
        (SAMPLES["delta"][:-2], {}, "line 7 is cut off"),
        (SAMPLES["paf"][:-12], {}, "line 2 is not PAF"),
        (SAMPLES["paf"].replace("a\t", "z\t"), {}, 'contig "z" that genome does not have'),
        (SAMPLES["delta"].replace(" 900\n", " 950\n"), {}, "has with another length"),
        (SAMPLES["paf"].replace("\t1500", "\t9500"), {}, "line 2 has impossible positions"),
        (SAMPLES["paf"].replace("5000", "6000", 1), {}, "does not fit"),
        ("a\tref\t95.0\t1\t800\t800\t101\t900\t0\t40\t0.0\t1200\n", {}, "standard columns"),
        (SAMPLES["paf"], {"references": [FINISHED]}, '"ref" that does not fit .*finished'),
        (SAMPLES["paf"], {"labels": ["x", "y"]}, "1 file but --labels has 2"),
        (SAMPLES["paf"].replace("tp:A:P", "vn:i:9"), {}, "upgrade treecat"),
    ],
)
def test_bad_matches_are_refused(read, text, options, message):
    with pytest.raises(TreecatError, match=message):
        read(text, **options)


@pytest.mark.parametrize("kind", SAMPLES)
@given(data=st.data())
def test_mangled_matches_are_read_or_refused(tmp_path_factory, kind, data):
    path = tmp_path_factory.getbasetemp() / "mangled-matches"
    content = data.draw(mangled(SAMPLES[kind].encode()))
    reads_or_refuses(lambda p: read_matches([p], DRAFT), path, content)


@pytest.mark.parametrize("subject", ["ref|ref|", "gi|7|gb|ref|LOCUS", "lcl|ref", "gnl|db|ref"])
def test_ids_that_blast_rewrote_are_found(read, tmp_path, subject):
    reference = tmp_path / "K12.fasta"
    reference.write_bytes(b">ref\n" + random_bases(5_000, 3))
    text = f"lcl|a\t{subject}\t99.0\t700\t7\t0\t1\t700\t3001\t3700\t0.0\t300\n"
    (matches,) = read(text, references=[reference])
    assert (matches.targets[0].name, matches.blocks["contig"].tolist()) == ("ref", [0])


def test_a_blast_table_is_told_which_column_it_lacks(read):
    fields = "# Fields: query id, subject id, % identity, q. start, q. end, s. start\n"
    with pytest.raises(TreecatError, match=r'no column "s\. end"'):
        read(fields + "a\tref\t99.0\t1\t700\t3001\n")

"""What a reference is: several genomes, reads, genes, earlier scaffolds, a part, one of many."""

import json
import re

import numpy as np
import pytest
from helpers import CONTIGS, DATA, FINISHED, REFERENCES, joins_in, random_bases, write_fasta
from hypothesis import given
from hypothesis import strategies as st

from treecat_lib.align.seeds import sample_seeds
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Genome, Record, reverse_complement
from treecat_lib.references import kinds
from treecat_lib.references.selection import MOST_CHOSEN, MOST_MATCHED

DRAFT = read_genome(CONTIGS).records
CHROMOSOME, PLASMID = read_genome(FINISHED).records
GENOMES = [read_genome(path).records for path in REFERENCES]


def mutated(bases, share, seed):
    random, letters = np.random.default_rng(seed), np.frombuffer(bases, np.uint8).copy()
    changed = random.random(len(letters)) < share
    letters[changed] = random.choice(list(b"ACGT"), changed.sum())
    return letters.tobytes()


def pieces(bases, length, step, name):
    starts = range(0, len(bases) - length + 1, step)
    return [Record(f"{name}{n}", bases[at : at + length]) for n, at in enumerate(starts)]


def numbered(records):
    return [record._replace(name=f"s{n}") for n, record in enumerate(records)]


@pytest.fixture
def run(treecat, tmp_path):
    """References are paths, or records for a file "extra". Returns summary, log and folder."""

    def call(*references, flags=(), contigs=CONTIGS):
        extra, out = tmp_path / "extra.fa", tmp_path / "out"
        paths = [write_fasta(extra, r) if isinstance(r, list) else r for r in references]
        files = "--contigs", contigs, "--references", *paths, "--outdir", out
        log = treecat("run", *files, "--no-report", *flags).log
        return json.loads((out / "summary.json").read_text()), log, out

    return call


def leads(summary):
    return "\n".join(notice["lead"] for notice in summary["notices"])


def labels(summary):
    return [reference["label"] for reference in summary["references"]]


@given(st.lists(st.sampled_from([b"A", b"C", b"G", b"T", b"CAATG", b"ACGGTCATTAGC", b"N"])))
def test_a_sample_has_the_seeds_around_its_pattern_on_either_strand(parts):
    bases = b"".join(parts) * 3
    sample, mirrored = (
        sample_seeds(np.frombuffer(b, np.uint8)) for b in (bases, reverse_complement(bases))
    )
    seed = rb"(?=([^N]{2}.){3}CA.TG.([^N]{2}.){2}[^N]{2})"
    assert sorted(sample.positions.tolist()) == [m.start() for m in re.finditer(seed, bases)]
    assert sample.keys.tolist() == mirrored.keys.tolist()


SEVERAL = {
    "with their own ids": [record for genome in GENOMES for record in genome],
    "renamed": numbered(record for genome in GENOMES for record in genome),
    "plasmids last": numbered(record for kind in zip(*GENOMES, strict=True) for record in kind),
}


@pytest.mark.parametrize("how", SEVERAL)
def test_genomes_in_one_file_count_as_they_do_apart(run, example, how):
    summary, log, out = run(SEVERAL[how])
    assert joins_in(out) == joins_in(example)
    assert len(summary["references"]) == 3
    assert 'The reference "extra" holds 3 genomes' in leads(summary)
    assert "holds 3 genomes" in log


@pytest.mark.parametrize("seed", range(4))
def test_drafts_in_one_file_are_parted_where_they_meet(seed):
    random, bases = np.random.default_rng(seed), random_bases(600_000, seed)
    drafts = []
    for strain in range(3):
        contigs = pieces(mutated(bases, 0.02, strain), *[9_000 + 3_000 * strain] * 2, "c")
        drafts.append([contigs[n] for n in random.permutation(len(contigs))])
    genome = Genome("", numbered(contig for draft in drafts for contig in draft))
    groups = kinds.split_by_content(genome, sample_seeds(genome.letters))
    assert list(map(len, groups)) == list(map(len, drafts))
    assert not kinds.are_long_reads(genome, sample_seeds(genome.letters))


def test_an_id_that_recurs_on_a_scrap_is_a_mistake(refused, tmp_path):
    path = write_fasta(tmp_path / "r.fa", [*GENOMES[0], Record("plasmid", random_bases(900, 1))])
    flags = "--contigs", CONTIGS, "--references", path, "--outdir", tmp_path / "out"
    assert '"plasmid" stands more than once' in refused("run", *flags)


def test_a_genome_whose_plasmids_are_alike_stays_one():
    alike = [mutated(random_bases(30_000, 1), 0.01, seed) for seed in range(6)]
    for order in (1, -1):
        genome = Genome("", [Record("", b) for b in [random_bases(900_000, 2), *alike][::order]])
        assert len(kinds.split_by_content(genome, sample_seeds(genome.letters))) == 1


def test_species_of_a_genus_are_parted_by_their_headers():
    descriptions = ["Vibrio mimicus chromosome 1", "Vibrio mimicus chromosome 2"]
    descriptions += ["Vibrio cholerae plasmid p1", "Vibrio harveyi chromosome", "Bacillus cereus"]
    records = [Record(str(n), b"A", text) for n, text in enumerate(descriptions)]
    assert kinds.split_by_headers(records) == [range(3), range(3, 5)]


def long_reads():
    starts = np.random.default_rng(1).integers(len(CHROMOSOME.bases) - 4_000, size=120)
    return numbered(Record("", mutated(CHROMOSOME.bases[at:][:4_000], 0.03, at)) for at in starts)


NO_GENOMES = {
    "long reads": (long_reads(), "holds reads"),
    "tiled reads": (pieces(CHROMOSOME.bases, 3_000, 1_000, "s"), "holds reads"),
    "short reads": (pieces(CHROMOSOME.bases, 150, 500, "s"), "holds reads"),
    "genes": (
        [r._replace(bases=r.bases + b"TAA") for r in pieces(CHROMOSOME.bases, 900, 2_000, "s")],
        "holds genes",
    ),
    "pieces": (pieces(CHROMOSOME.bases, 1_000, 1_100, "s"), "size of genes"),
    "a stranger": ([Record("s", random_bases(100_000, 9))], "matches next to nothing"),
}


@pytest.mark.parametrize("kind", NO_GENOMES)
def test_what_is_no_related_genome_is_left_out_and_named(run, example, kind):
    records, words = NO_GENOMES[kind]
    summary, log, out = run(*REFERENCES, records)
    assert "extra" not in labels(summary)
    assert re.search(f'"extra" .*{words}.*left out', leads(summary))
    assert log.count(words) == 1
    assert joins_in(out) == joins_in(example)


@pytest.mark.parametrize("renamed", [False, True])
def test_the_drafts_own_scaffolds_change_nothing(run, example, renamed):
    records = list(read_genome(example / "scaffolds.fasta").records)
    summary, _, out = run(*REFERENCES, numbered(records) if renamed else records)
    assert "own contigs in scaffolds" in leads(summary)
    assert (out / "joins.tsv").read_text() == (example / "joins.tsv").read_text()


def test_alone_such_a_file_is_refused(refused, example, tmp_path):
    flags = "run", "--contigs", CONTIGS, "--outdir", tmp_path / "out", "--references"
    assert "own contigs in scaffolds" in refused(*flags, example / "scaffolds.fasta")
    assert "holds reads" in refused(*flags, write_fasta(tmp_path / "r.fa", long_reads()))


def test_another_assembly_of_the_isolate_is_a_reference(run):
    bases = CHROMOSOME.bases
    with_gap = Record("contig_1", bases[:50_000] + b"N" * 100 + bases[50_100:])
    for records in ([CHROMOSOME, PLASMID], [with_gap, PLASMID]):
        summary, *_ = run(records)
        assert (labels(summary), summary["notices"]) == (["extra"], [])


def test_a_plasmid_orders_its_contigs_and_takes_little_weight(run, tmp_path):
    large = write_fasta(tmp_path / "large.fa", [*DRAFT, Record("x", random_bases(1_600_000, 2))])
    summary, *_ = run([PLASMID], contigs=large)
    assert summary["joins"] == 1
    assert "only a plasmid" in leads(summary)
    summary, *_ = run(*REFERENCES, [PLASMID])
    assert min(summary["references"], key=lambda r: r["weight"])["label"] == "extra"


@pytest.mark.parametrize("factor", [100, 1e6, 0.001])
def test_the_unit_of_a_tree_changes_nothing(run, tmp_path, factor):
    text = (DATA / "tree.nwk").read_text()
    scaled = re.sub(r":([\d.]+)", lambda found: f":{float(found[1]) * factor}", text)
    joins = []
    for tree in (text, scaled):
        (tmp_path / "tree").write_text(tree)
        summary, _, out = run(
            *REFERENCES, flags=("--method", "treecat", "--tree", tmp_path / "tree")
        )
        joins.append((out / "joins.tsv").read_text())
        assert ("unit" in leads(summary)) == (tree is scaled)
    assert joins[0] == joins[1]


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    """Near strains without the plasmid, ever farther, and a distant one that has it."""
    folder = tmp_path_factory.mktemp("many")
    for number in range(MOST_MATCHED + 5):
        bases = mutated(CHROMOSOME.bases, 0.0005 * (number + 1), number)
        write_fasta(folder / f"near{number:02}.fa", [CHROMOSOME._replace(bases=bases)])
    far = [r._replace(bases=mutated(r.bases, 0.06, 1)) for r in (CHROMOSOME, PLASMID)]
    write_fasta(folder / "far.fa", far)
    return folder


def test_of_many_the_nearest_and_the_different_are_matched(run, many):
    summary, log, _ = run(many, flags=("--pseudomolecules", "--like", "near44"))
    assert len(labels(summary)) <= MOST_CHOSEN
    assert {"near00", "near01", "near44", "far"} <= set(labels(summary))
    assert [(s["contigs"], s["circular"]) for s in summary["scaffolds"]] == [(15, True), (2, True)]
    assert len(log.splitlines()) < 3 * MOST_CHOSEN


def test_the_single_steps_choose_split_and_tell_as_run_does(treecat, run, many, tmp_path):
    genes = write_fasta(tmp_path / "genes.fa", NO_GENOMES["genes"][0])
    summary, _, out = run(many, genes, SEVERAL["renamed"])
    files = "--contigs", CONTIGS, "--references", many, genes, tmp_path / "extra.fa"
    treecat("match", *files, "--output", tmp_path / "paf")
    treecat("tree", *files, "--output", tmp_path / "tree")
    given = "--matches", tmp_path / "paf", "--tree", tmp_path / "tree"
    treecat("score", "--contigs", CONTIGS, *given, "--output", tmp_path / "evidence")
    evidence = json.loads((tmp_path / "evidence").read_text())
    assert (tmp_path / "tree").read_text() == (out / "tree.nwk").read_text()
    assert len(summary["notices"]) == 3
    for key in ("references", "notices"):
        assert evidence[key] == summary[key]

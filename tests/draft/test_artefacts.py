"""The assembler's artefacts are named, and cost no true join."""

import pytest
from helpers import genome, random_bases
from made_drafts import CHROMOSOME, noisy, scaffold

from treecat_lib.draft.overlaps import exact_overlaps, find_end_kmers
from treecat_lib.draft.shared_stretches import find_shared_stretches
from treecat_lib.model.genome import reverse_complement

DRAFT = {f"c{n}": CHROMOSOME[n * 5_000 + 50 : (n + 1) * 5_000 - n] for n in range(10)}
TRUE_JOINS = {frozenset((f"c{n}", f"c{n + 1}")) for n in range(9)}
PLASMID = random_bases(3_000, 2)


def run(**changed):
    result = scaffold(DRAFT | changed, CHROMOSOME, circular=False)
    joins = {frozenset((row.contig_a, row.contig_b)) for row in result.joins}
    return joins, {row.contig: row.artefact for row in result.contigs if row.artefact}, result


@pytest.mark.parametrize(
    ("name", "bases", "words"),
    [
        ("x", reverse_complement(DRAFT["c4"]), "a copy of c4"),
        ("x", noisy(DRAFT["c4"][:3_000], 0.005, 1), "a copy of sequence in c4"),
        ("x", reverse_complement(DRAFT["c4"][-2_000:]), "a copy of sequence in c4"),
        ("x", PLASMID + noisy(PLASMID, 0.003, 1), "2.0 times the same 3 kb"),
        ("x", b"G" * 2_000, "a run of G"),
        ("c4", DRAFT["c4"] + b"N" + b"G" * 90, "ends in a run of 90 G"),
        ("c4", DRAFT["c4"] + reverse_complement(DRAFT["c4"][-3_000:]), "folded back"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_artefact_is_named_and_costs_no_join(name, bases, words):
    joins, artefacts, result = run(**{name: bases})
    assert joins == TRUE_JOINS
    assert list(artefacts) == [name]
    assert words in artefacts[name]
    assert any(words in notice.detail for notice in result.summary.notices)


@pytest.mark.parametrize("divergence", [0.005, 0.03])
def test_a_second_strain_is_set_aside(divergence):
    other = noisy(CHROMOSOME, divergence, 1)
    second = {f"s{n}": other[n : n + 2_500] for n in range(1_000, 45_000, 6_100)}
    joins, artefacts, result = run(**second)
    assert joins == TRUE_JOINS
    assert artefacts.keys() <= second.keys()
    assert len(artefacts) >= len(second) - 1
    assert "two strains" in result.summary.notices[0].lead


def test_a_clean_draft_has_none():
    joins, artefacts, result = run()
    assert (joins, artefacts, result.summary.notices) == (TRUE_JOINS, {}, ())


@pytest.mark.parametrize("run_of", [b"G" * 77, b"AT" * 40, b"G" * 30 + b"T" + b"G" * 46])
def test_simple_sequence_is_no_overlap(run_of):
    draft = genome(a=random_bases(900, 1) + run_of, b=run_of + random_bases(900, 2))
    assert exact_overlaps(draft, find_end_kmers(draft)) == []


def test_repeats_of_the_genome_are_no_fold_and_no_double():
    arm, unit = random_bases(3_000, 1), random_bases(60, 2)
    draft = genome(
        inverted=arm + random_bases(20_000, 3) + reverse_complement(arm),
        tandem=random_bases(20_000, 4) + unit * 5,
    )
    assert find_shared_stretches(draft) == ([], [], [])

"""The simulator, and the example that it made."""

import pytest
from helpers import DATA, random_bases, write_fasta

from treecat_lib.evaluate import Truth, count_joins, locate_contigs, scored_joins
from treecat_lib.finishing.sequences import part_bases
from treecat_lib.io.agp import read_agp
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Record
from treecat_lib.model.scaffolds import Piece


def test_the_example_is_what_the_simulator_makes(treecat, tmp_path):
    sizes = ("--length", 120_000, "--plasmid-length", 15_000, "--contigs", 16)
    treecat("simulate", "--outdir", tmp_path, *sizes, "--seed", 3)
    made = [path.relative_to(tmp_path) for path in tmp_path.rglob("*.*")]
    assert len(made) == 7
    assert all((tmp_path / path).read_bytes() == (DATA / path).read_bytes() for path in made)


@pytest.mark.parametrize("overlap", [0, 55])
def test_the_true_order_spells_the_finished_genome(treecat, tmp_path, overlap):
    treecat("simulate", "--outdir", tmp_path, "--plasmid-length", 9_000, "--overlap", overlap)
    contigs, finished = (
        read_genome(tmp_path / f"{name}.fasta") for name in ("contigs", "finished")
    )
    order = read_agp(tmp_path / "truth.agp")
    for scaffold in order:
        circle = finished[scaffold.name].bases * 3
        origin = circle.index(part_bases(scaffold.parts[0], contigs))
        for position, part in scaffold.positioned():
            assert part not in scaffold.pieces or circle.startswith(
                part_bases(part, contigs), origin + position
            )
    truth = Truth(locate_contigs(contigs, finished))
    counts = count_joins(scored_joins(order, truth), truth)
    assert (counts.f1, counts.wrong) == (1, 0)
    assert counts.possible > 10


def test_a_users_tree_names_the_references(treecat, refused, tmp_path):
    tree = tmp_path / "given.nwk"
    tree.write_text("((draft:0.01,near:0.01):0.05,far:0.1);")
    treecat("simulate", "--outdir", tmp_path, "--tree", tree, "--length", 30_000)
    assert sorted(path.stem for path in (tmp_path / "references").iterdir()) == ["far", "near"]
    tree.write_text("(draft:0.01,'../up':0.01);")
    assert "cannot be a file name" in refused("simulate", "--outdir", tmp_path, "--tree", tree)
    assert "--length is out of range" in refused("simulate", "--outdir", tmp_path, "--length", 5)


@pytest.mark.parametrize("shape", ["circular", "linear"])
def test_a_real_genome_is_cut_as_in_the_pga_paper(treecat, refused, tmp_path, shape):
    bases = random_bases(200_000, 1)
    genome = write_fasta(tmp_path / "real", [Record("chr", bases, f"[topology={shape}]")])
    command = "simulate", "--finished", genome, "--outdir", tmp_path, "--contigs"
    treecat(*command, 20)
    draft, [order] = read_genome(tmp_path / "contigs.fasta"), read_agp(tmp_path / "truth.agp")
    assert len(draft.records) == 20
    assert draft.lengths.min() >= 5_000
    assert order.circular == (shape == "circular")
    start = (bases * 2).index(part_bases(order.parts[0], draft))
    assert start == 0 or order.circular
    for position, part in order.positioned():
        if isinstance(part, Piece):
            assert (bases * 2).startswith(part_bases(part, draft), start + position)
        else:
            assert part.length <= 3_000
    assert "give --contigs 25 or fewer" in refused(*command, 26)

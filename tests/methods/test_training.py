"""Refitting, from finished genomes to coefficients that scaffold."""

import json
import sys

import numpy as np
import pytest
from helpers import CONTIGS, FINISHED, REFERENCES, genome, random_bases

from training import assemble, fitting, refit, stages
from training.provenance import feature_settings, read_provenance
from treecat_lib.methods.consensus.model import COEFFICIENTS, Model, read_models, shipped_models
from treecat_lib.model.genome import reverse_complement


def test_the_shipped_coefficients_were_fitted_under_the_present_settings():
    """If this fails, refit them as docs/methods.md says."""
    provenance = read_provenance(COEFFICIENTS)
    assert provenance["settings"] == feature_settings()
    assert "assembly_graph.routes.MOST_STEPS" in provenance["settings"]
    listed = COEFFICIENTS.parents[3] / "training" / "genomes.tsv"
    assert set(provenance["genomes"]) <= {row.split()[0] for row in listed.read_text().splitlines()}


def test_doubt_lowers_the_log_odds_and_more_so_with_a_graph():
    model = Model({"vote": [2.0], "from_graph": [0.0]}, [0.0], {"adjacent": [1.0, 0.0]})
    features = {"vote": np.ones(2), "from_graph": np.array([0, 1])}
    chances = stages.with_doubt(model).predict(features)["adjacent"]
    expected = [2 - stages.DOUBT, 2 - stages.DOUBT - stages.GRAPH_DOUBT]
    assert np.log(chances / (1 - chances)) == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize("assembler", ["Unicycler", "SPAdes"])
def test_a_made_graph_collapses_a_repeat_and_spells_the_genome(assembler, monkeypatch):
    """The repeat has two copies, of which one is inverted and differs in a base."""
    for name in ("HOLES_PER_MEGABASE", "DEPTH_NOISE", "GC_BIAS"):
        monkeypatch.setattr(assemble, name, (0,))
    monkeypatch.setattr(assemble, "LONGEST_PLASMID", 0)
    monkeypatch.setattr(assemble, "ORIGIN_EXCESS", (1,))
    a, b, repeat = random_bases(9_000, 1), random_bases(7_000, 2), random_bases(1_200, 3)
    variant = repeat[:600] + reverse_complement(repeat[600:601]) + repeat[601:]
    circle = genome(chromosome=a + repeat + b + reverse_complement(variant))
    _, graph = assemble.assemble(circle, assembler, "draft", np.random.default_rng(1))
    assert sorted(graph.depths) == pytest.approx([1, 1, 2])
    (overlap,) = {-link.distance for link in graph.links}
    assert (overlap > 0) == (assembler == "SPAdes")
    assert (graph.segments.lengths - overlap) @ np.array(graph.depths) == pytest.approx(circle.size)
    strands = [s for r in graph.segments.records for s in (r.bases, reverse_complement(r.bases))]
    either = b"N".join(2 * (a + copy + b + reverse_complement(copy)) for copy in (repeat, variant))
    assert len(graph.links) == 8
    for source, target, *_ in graph.links:
        spelled = strands[source] + strands[target][overlap:]
        assert spelled in either or reverse_complement(spelled) in either


def test_refitted_models_have_the_shipped_features_and_scaffold_the_example(
    treecat, tmp_path, monkeypatch
):
    treecat(
        "simulate",
        "--outdir",
        tmp_path,
        "--length",
        900_000,
        "--references",
        3,
        "--rearrangements",
        200,
    )
    output = tmp_path / "coefficients.json"
    genomes = map(str, sorted((tmp_path / "references").iterdir()))
    monkeypatch.setattr(sys, "argv", ["refit", *genomes, "--output", str(output)])
    monkeypatch.setattr(fitting, "NETWORKS", 1)
    refit.main()
    models = read_models(output)
    assert {name: list(model.weights) for name, model in models.items()} == {
        name: list(model.weights) for name, model in shipped_models().items()
    }
    monkeypatch.setattr("treecat_lib.methods.consensus.shipped_models", lambda: models)
    outdir = tmp_path / "results"
    treecat(
        "run", "--contigs", CONTIGS, "--references", *REFERENCES, "--outdir", outdir, "--no-report"
    )
    assert json.loads((outdir / "summary.json").read_text())["joins"] >= 10
    measures = treecat(
        "evaluate", "--contigs", CONTIGS, "--agp", outdir / "scaffolds.agp", "--finished", FINISHED
    ).out
    assert "misjoins\t0\n" in measures

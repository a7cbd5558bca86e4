"""Refitting, from finished genomes to coefficients that scaffold."""

import json
import sys

from helpers import CONTIGS, FINISHED, REFERENCES

from training import refit
from treecat_lib.methods.consensus.model import read_models, shipped_models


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

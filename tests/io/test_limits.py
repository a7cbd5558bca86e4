"""Input beyond the limits is refused before any matching."""

import pytest
from helpers import CONTIGS, REFERENCES


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        (
            "io.sequences.MOST_BASES",
            100_000,
            "contigs.fasta: it has 138,504 bases, and the limit is 100,000",
        ),
        ("io.sequences.MOST_BASES", 140_000, "reference_1.fasta: it has 142,152 bases"),
        (
            "io.sequences.MOST_SEQUENCES",
            10,
            "contigs.fasta: it has 17 sequences, and the limit is 10",
        ),
        ("steps.references.MOST_REFERENCES", 2, "there are 3 references, and the limit is 2"),
    ],
)
def test_a_limit(treecat, tmp_path, monkeypatch, limit, value, message):
    monkeypatch.setattr(f"treecat_lib.{limit}", value)
    files = "--contigs", CONTIGS, "--references", *REFERENCES, "--outdir", tmp_path
    outcome = treecat("run", *files, check=False)
    assert outcome.status == 1
    assert message in outcome.log
    assert "Matching" not in outcome.log

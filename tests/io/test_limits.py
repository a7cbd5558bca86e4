"""Input beyond the limits is refused before any matching."""

import bz2
import gzip
import lzma
import tracemalloc
import zipfile

import pytest
from helpers import CONTIGS, REFERENCES

from treecat_lib.errors import InputError
from treecat_lib.io import text
from treecat_lib.io.sequences import read_genome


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


LINES = b"ACGT" * 250_000 + b"\n"
PACKERS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress}


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize("kind", PACKERS)
def test_unpacking_stops_at_the_limit(tmp_path, monkeypatch, kind, zipped):
    monkeypatch.setattr(text, "MOST_BYTES", 3_000_000)
    # Six gigabases, in members.
    content = PACKERS[kind](b">a\n") + PACKERS[kind](LINES) * 6_000
    path = tmp_path / "plant"
    path.write_bytes(content)
    if zipped:
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("plant.fa.gz", content)
    tracemalloc.start()
    with pytest.raises(InputError, match="limit of 500,000,000 bases"):
        read_genome(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30_000_000


@pytest.mark.parametrize(
    ("limit", "message"), [("MOST_TEXT_BYTES", "limit of 99 bytes"), ("MOST_LINES", "100 lines")]
)
def test_other_files_have_limits_too(tmp_path, monkeypatch, limit, message):
    monkeypatch.setattr(text, limit, 99)
    (tmp_path / "table").write_bytes(gzip.compress(b"a\n" * 100))
    with pytest.raises(InputError, match=message):
        text.read_text(tmp_path / "table")

"""Paths and small builders that many tests share."""

import csv
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from treecat_lib.io.sequences import format_fasta
from treecat_lib.model.ends import End, Join
from treecat_lib.model.genome import Genome, Record

ROOT = Path(__file__).parent.parent
DATA = ROOT / "test-data"
CONTIGS = DATA / "contigs.fasta"
FINISHED = DATA / "finished.fasta"
REFERENCES = sorted((DATA / "references").glob("*.fasta"))


def random_bases(length, seed):
    letters = np.frombuffer(b"ACGT", np.uint8)
    return np.random.default_rng(seed).choice(letters, length).tobytes()


def genome(label="genome", /, **sequences):
    return Genome(label, [Record(name, bases) for name, bases in sequences.items()])


def write_fasta(path, records):
    path.write_bytes(b"".join(format_fasta(records)))
    return path


def join(text):
    """`join("a:R b:L")`."""
    return Join.between(*(End(*end.rsplit(":", 1)) for end in text.split()))


def read_table(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def joins_in(outdir):
    return {
        Join.between(End(row["contig_a"], row["end_a"]), End(row["contig_b"], row["end_b"]))
        for row in read_table(outdir / "joins.tsv")
    }


def needs(program):
    """Skip a test whose program is missing, except in CI, which installs them all."""
    missing = not shutil.which(program) and not os.environ.get("CI")
    return pytest.mark.skipif(missing, reason=f"{program} is not installed")

"""Small drafts of a random chromosome, scaffolded in memory."""

import numpy as np
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from helpers import random_bases

import treecat_lib

CHROMOSOME = random_bases(50_000, 1)


def noisy(bases, rate, seed):
    """With substitutions, insertions and deletions, but for the first and last ten bases."""
    rng, letters = np.random.default_rng(seed), [bytes([base]) for base in bases]
    for at in rng.integers(10, len(bases) - 10, int(rate * len(bases))):
        letters[at] = (b"", letters[at] + b"AC", b"G")[rng.integers(3)]
    return b"".join(letters)


def scaffold(contigs, reference, circular=True):
    """`contigs` is by header. The reference is a near relative of this one sequence."""

    def record(header, bases):
        return SeqRecord(Seq(bases), id=header.split()[0], description=header)

    relative = bytearray(reference)
    relative[150::300] = b"A" * len(relative[150::300])
    header = f"chromosome topology={'circular' if circular else 'linear'}"
    draft = [record(*contig) for contig in contigs.items()]
    return treecat_lib.scaffold(draft, {"relative": record(header, bytes(relative))})

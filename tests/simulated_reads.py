"""Seeded reads for the tests. As a script, it makes the reads in test-data."""

import gzip
import subprocess
from pathlib import Path

import numpy as np

from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import reverse_complement

BASES = np.frombuffer(b"ACGT", np.uint8)


def with_errors(bases, rate, random):
    """As many substitutions as insertions, and as deletions."""
    letters = np.frombuffer(bases, np.uint8)
    fate = random.choice(4, len(letters), p=[rate / 3] * 3 + [1 - rate])
    other = BASES[(BASES.searchsorted(letters) + random.integers(1, 4, len(letters))) % 4]
    pairs = np.column_stack((np.where(fate == 0, other, letters), random.choice(BASES, len(other))))
    return pairs[np.column_stack((fate != 1, fate == 2))].tobytes()


def long_reads(circles, depth, random, error_rate=0.05, mean_length=6_000):
    reads = []
    for circle in circles:
        wanted = depth * len(circle)
        while wanted > 0:
            length = min(int(random.gamma(3, mean_length / 3)) + 500, len(circle))
            start = random.integers(len(circle))
            read = with_errors((circle * 2)[start : start + length], error_rate, random)
            reads.append(reverse_complement(read) if random.random() < 0.5 else read)
            wanted -= length
    return reads


def mate_pairs(circle, number, insert, inward, random, length=100):
    pairs = []
    for start in random.integers(len(circle), size=number):
        clone = (circle * 2)[start : start + int(random.normal(insert, insert / 25))]
        clone = reverse_complement(clone) if random.random() < 0.5 else clone
        pair = clone[:length], reverse_complement(clone[-length:])
        pairs.append(pair if inward else tuple(map(reverse_complement, pair)))
    return pairs


def as_fastq(reads, suffix=""):
    return b"".join(
        b"@read_%d%s\n%s\n+\n%s\n" % (number, suffix.encode(), read, b"." * len(read))
        for number, read in enumerate(reads, 1)
    )


def main():
    data = Path(__file__).parents[1] / "test-data"
    circles = [record.bases for record in read_genome(data / "finished.fasta").records]
    reads = as_fastq(long_reads(circles, 8, np.random.default_rng(1)))
    (data / "reads.fastq.gz").write_bytes(gzip.compress(reads, mtime=0))
    with (data / "galaxy" / "reads.paf").open("w") as paf:
        command = ["minimap2", "-x", "map-ont", data / "contigs.fasta", data / "reads.fastq.gz"]
        subprocess.run(command, stdout=paf, stderr=subprocess.DEVNULL, check=True)


if __name__ == "__main__":
    main()

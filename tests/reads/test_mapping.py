"""The read mapper, against the places that reads were taken from."""

import numpy as np
import pytest
from helpers import genome, random_bases
from hypothesis import given
from hypothesis import strategies as st
from simulated_reads import with_errors

from treecat_lib.model.evidence import Contig
from treecat_lib.model.genome import reverse_complement
from treecat_lib.reads.alignment import Tolerance, align, consensus
from treecat_lib.reads.mapping import Mapper

REPEAT = random_bases(1_500, 3)
FIRST = random_bases(8_000, 1) + REPEAT + random_bases(8_000, 4)
SECOND = random_bases(6_000, 2) + REPEAT
MAPPER = Mapper(
    genome(first=FIRST, second=SECOND),
    [Contig("first", len(FIRST)), Contig("second", len(SECOND), mirrored=True)],
)


@given(st.integers(0, 7_000), st.integers(60, 9_000), st.booleans())
def test_an_exact_read_is_placed_to_the_base(start, length, reverse):
    bases = FIRST[start : start + length]
    (read,) = MAPPER.map([reverse_complement(bases) if reverse else bases])
    (hit,) = read.hits
    assert hit.entry == reverse
    assert hit.length > length - 4
    assert (
        MAPPER.strand(hit.entry, hit.before, -hit.after or None) == read.bases[hit.start : hit.end]
    )


@pytest.mark.parametrize("error_rate", [0.01, 0.08, 0.15])
def test_a_noisy_read_leaves_one_contig_and_enters_the_next(error_rate):
    bases = FIRST[-3_000:] + random_bases(500, 5) + SECOND[:3_000]
    (read,) = MAPPER.map([with_errors(bases, error_rate, np.random.default_rng(1))])
    left, right = read.hits
    assert (left.entry, right.entry) == (0, 3)
    assert left.loose(read.length) == right.loose(read.length) == (0, 0)
    assert right.start - right.before - left.end - left.after == pytest.approx(500, abs=40)


def test_only_sequence_that_the_draft_has_once_is_unique():
    inside, across = MAPPER.map([REPEAT, FIRST[7_000:9_500]])
    assert [hit.unique for hit in inside.hits] == [0]
    assert [hit.unique for hit in across.hits] == [pytest.approx(1_000, abs=30)]


@pytest.mark.parametrize("read", [b"", b"ACG", b"N" * 900, b"A" * 900, random_bases(5_000, 9)])
def test_a_foreign_read_has_no_hit(read):
    assert MAPPER.map([read])[0].hits == ()


def test_batches_and_threads_change_nothing():
    random = np.random.default_rng(2)
    reads = [with_errors(FIRST[n * 20 :], 0.05, random) for n in range(150)]
    assert MAPPER.map(reads, threads=2) == [MAPPER.map([read])[0] for read in reads]


def test_thousands_of_short_reads_keep_their_own_hits():
    starts = [n % 7_000 for n in range(0, 15_000, 3)]
    mapped = MAPPER.map([FIRST[start : start + 100] for start in starts])
    assert [[hit.before for hit in read.hits] for read in mapped] == [[start] for start in starts]


def test_a_consensus_outvotes_the_errors():
    random, true = np.random.default_rng(3), FIRST[:2_000]
    assert align(true, consensus([with_errors(true, 0.06, random) for _ in range(9)])).errors <= 2


def test_a_long_insertion_is_not_taken_for_errors():
    read = with_errors(FIRST[:3_000], 0.06, np.random.default_rng(4))
    assert Tolerance(0.06).allows(align(FIRST[:3_000], read))
    longer = align(FIRST[:1_500] + random_bases(50, 6) + FIRST[1_500:3_000], read)
    assert not Tolerance(0.06).allows(longer)
    assert np.median(Tolerance(0.06).indels(longer)) == pytest.approx(1_525, abs=50)

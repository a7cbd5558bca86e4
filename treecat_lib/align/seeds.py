"""Spaced seeds: the first two bases of several codons in a row.

Third codon positions change fastest, so these seeds find genes across species. The pattern
110110...11 is its own mirror image, so one canonical key serves both strands.
"""

from typing import NamedTuple

import numpy as np

from treecat_lib.arrays import Array, distinct

SKETCH_SIZE = 10_000
_SKETCH_SPARE = 1.2

# Small enough for all intermediate arrays to stay in the processor's cache.
_CHUNK = 1 << 18
# Odd, as are its lower 16 and 32 bits, so that multiplying by it loses nothing.
_MIX = 0x7F4A7C159E3779B1
_HIGH = np.uint64(32)


class Shape(NamedTuple):
    """How long seeds are (an even number of codons), and that one in `thinning` is kept."""

    codons: int
    thinning: int

    @property
    def span(self) -> int:
        return 3 * self.codons - 1

    @property
    def weight(self) -> int:
        return 2 * self.codons


_SAMPLE_SHAPE = Shape(codons=8, thinning=1)
# It is its own reverse complement, and as common at any GC content as such a pattern can be.
_SAMPLED = b"CA.TG"


class Seeds(NamedTuple):
    """A place is `2 * position`, plus 1 on the reverse strand.

    A draft's are in the order of its sequence; a reference's may be in any.
    """

    keys: Array
    places: Array


class Sample(NamedTuple):
    """A few seeds of a genome, sorted by key and then by place."""

    keys: Array
    places: Array

    @property
    def positions(self) -> Array:
        return self.places >> np.uint32(1)


def sample_seeds(letters: Array) -> Sample:
    """The seeds with `_SAMPLED` in their middle: about one in 256, at a fraction of the cost."""
    span, middle = _SAMPLE_SHAPE.span, (_SAMPLE_SHAPE.span - len(_SAMPLED)) // 2
    parts = [np.zeros(0, np.int64)]
    for start in range(0, len(letters) - span + 1, _CHUNK):
        size = min(_CHUNK, len(letters) - span + 1 - start)
        fits = np.ones(size, bool)
        for shift, base in enumerate(_SAMPLED, start + middle):
            if base != ord("."):
                fits &= letters[shift : shift + size] == base
        parts.append(np.flatnonzero(fits) + start)
    at = np.concatenate(parts)
    forward, reverse = np.zeros((2, len(at)), np.uint32)
    known = np.ones(len(at), bool)
    for number, shift in enumerate(shift for shift in range(span) if shift % 3 < 2):
        column = letters[shift:].take(at)
        known &= column != ord("N")
        code = (column >> np.uint8(1) & np.uint8(3)).astype(np.uint32)
        forward = forward << np.uint32(2) | code
        reverse |= (code ^ np.uint32(2)) << np.uint32(2 * number)
    places = 2 * at + (reverse < forward)
    return Sample(*sort_pairs(np.minimum(forward, reverse)[known], places[known]))


def find_seeds(letters: Array, shape: Shape, sieve: Array | None = None) -> Seeds:
    """The seeds of a sequence; with a `sieve`, only those that may be in the set it was made of."""
    parts = [Seeds(np.zeros(0, np.uint32), np.zeros(0, np.uint32))]
    for start in range(0, len(letters) - shape.span + 1, _CHUNK):
        chunk = letters[start : start + _CHUNK + shape.span - 1]
        parts.append(_chunk_seeds(chunk, start, shape, sieve))
    return Seeds(*map(np.concatenate, zip(*parts, strict=True)))


def sketch_of(seeds: Seeds) -> Array:
    """The smallest keys. They are hashes, so this is a random sample, the same in each genome."""
    # They lie evenly, so it is nearly always enough to sort those below a bound.
    bound = min(int(_SKETCH_SPARE * SKETCH_SIZE * 2**32 / max(len(seeds.keys), 1)), 2**32 - 1)
    small = seeds.keys.compress(seeds.keys <= bound)
    return distinct(np.sort(small if len(small) >= SKETCH_SIZE else seeds.keys)[:SKETCH_SIZE])


def make_sieve(keys: Array) -> Array:
    """A table that says, from its first bits, whether a key may be among `keys`."""
    bits = min(max(int(len(keys) * 8).bit_length(), 10), 28)
    sieve = np.zeros(1 << bits, bool)
    sieve[keys >> _shift_for(sieve)] = True
    return sieve


def sifted(seeds: Seeds, keys: Array) -> Seeds:
    """The seeds that have one of the keys, and a few others.

    The keys are hashed again, since they may have been chosen by a sieve of these very seeds.
    """
    mix = np.uint32(_MIX & 2**32 - 1)
    sieve = make_sieve(keys * mix)
    kept = np.flatnonzero(sieve.take(seeds.keys * mix >> _shift_for(sieve)))
    return Seeds(seeds.keys.take(kept), seeds.places.take(kept))


def sort_pairs(high: Array, low: Array) -> tuple[Array, Array]:
    """Sort pairs of 32-bit numbers with one vectorised sort, not an argsort and two gathers."""
    packed = high.astype(np.uint64)
    packed <<= _HIGH
    packed |= low.astype(np.uint32, copy=False)
    packed.sort()
    low = packed.astype(np.uint32)
    packed >>= _HIGH
    return packed.astype(np.uint32), low


def _chunk_seeds(letters: Array, offset: int, shape: Shape, sieve: Array | None) -> Seeds:
    """A seed is its first half, and its second half read from the other strand.

    On the other strand these two swap places, so the sorted pair is canonical, and their sum
    can thin the seeds while they are still small numbers.
    """
    kmers, complements = _words(letters, shape.codons // 2)
    half = 3 * shape.codons // 2
    first, second = kmers[:-half], complements[half:]
    if sieve is None:
        mixed = first + second
        mixed *= mixed.dtype.type(_MIX & np.iinfo(mixed.dtype).max)
        kept = mixed <= np.iinfo(mixed.dtype).max // shape.thinning
    else:
        kept = sieve.take(_keys(first, second) >> _shift_for(sieve), mode="wrap")
    # A seed that is its own reverse complement has no strand.
    kept &= first != second
    unknown = np.flatnonzero(letters == ord("N"))
    kept[np.clip(unknown[:, None] - np.arange(shape.span), 0, len(kept) - 1)] = False
    at = np.flatnonzero(kept)
    first, second = first.take(at), second.take(at)
    places = at.astype(np.uint32)
    places += np.uint32(offset)
    places += places
    places += second < first
    return Seeds(_keys(first, second), places)


def _keys(first: Array, second: Array) -> Array:
    """A 32-bit hash of each unordered pair; for halves of 16 bits, a different one for each."""
    wide = np.uint32 if first.itemsize <= 2 else np.uint64
    keys: Array = np.minimum(first, second).astype(wide)
    keys <<= wide(4 * keys.itemsize)
    keys |= np.maximum(first, second)
    keys *= wide(_MIX & np.iinfo(wide).max)
    return keys if wide is np.uint32 else (keys >> _HIGH).astype(np.uint32)


def _shift_for(table: Array) -> np.uint32:
    return np.uint32(33 - len(table).bit_length())


def _words(letters: Array, codons: int) -> tuple[Array, Array]:
    """The spaced k-mer at each position and its reverse complement, built by doubling."""
    # Bits 1 and 2 of the letters are A 0, C 1, T 2, G 3, so a complement is `^ 2`.
    bases = (letters & np.uint8(6)) // np.uint8(2)
    shifted = bases * np.uint8(4)
    known = {1: (shifted[:-1] + bases[1:], (shifted[1:] + bases[:-1]) ^ np.uint8(10))}
    size = 1
    while size < codons:
        step = size if 2 * size <= codons else 1
        (head, head_back), (last, last_back) = known[size], known[step]
        last, last_back = last[3 * size :], last_back[3 * size :]
        kind = np.min_scalar_type(16 ** (size + step) - 1).type
        forward = head[: len(last)].astype(kind, copy=False) * kind(16**step)
        reverse = last_back.astype(kind, copy=False) * kind(16**size)
        forward += last
        reverse += head_back[: len(last)]
        size += step
        known[size] = forward, reverse
    return known[codons]

"""Find every exact occurrence of many k-mers in a long sequence."""

import numpy as np

from treecat_lib.arrays import Array, equal_pairs
from treecat_lib.model.genome import reverse_complement

# A key must fit into a k-mer at each of four shifts.
SHORTEST_KMER = 19
# A k-mer that occurs more often than this is low-complexity sequence, and is not reported.
MOST_OCCURRENCES = 400

_KEY_BASES = 16
_MIX = np.uint32(2654435761)
_SIEVE_BITS = 20
_COMPLEMENT = np.frombuffer(reverse_complement(bytes(range(256)))[::-1], np.uint8)


def reverse_complements(kmers: Array) -> Array:
    """For a matrix with a k-mer a row."""
    return _COMPLEMENT[kmers[:, ::-1]]


def windows(letters: Array, starts: Array, width: int) -> Array:
    """A matrix with the `width` letters from each start."""
    if not len(starts):
        return np.zeros((0, width), np.uint8)
    # As `sliding_window_view`, whose checks take longer than most of these calls.
    return np.ndarray((len(letters) - width + 1, width), np.uint8, letters, strides=(1, 1))[starts]


def find_kmers(letters: Array, kmers: Array) -> tuple[Array, Array]:
    """(row of `kmers`, position in `letters`) of each occurrence on the forward strand.

    Only every fourth position of the text is keyed; each k-mer is tried at four shifts.
    """
    width = kmers.shape[1]
    if not len(kmers) or len(letters) < width:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    text_keys = _keys(letters[: len(letters) // 4 * 4])
    shifted = np.stack([kmers[:, shift : shift + _KEY_BASES] for shift in range(4)], axis=1)
    kmer_keys = _keys(shifted.reshape(-1))[::4]
    sieve = np.zeros(1 << _SIEVE_BITS, bool)
    sieve[kmer_keys >> np.uint32(32 - _SIEVE_BITS)] = True
    passed = np.flatnonzero(sieve.take(text_keys >> np.uint32(32 - _SIEVE_BITS)))
    passed = passed[np.argsort(text_keys[passed], kind="stable")]
    tried, hit = equal_pairs(kmer_keys, text_keys[passed], MOST_OCCURRENCES)
    row, position = tried // 4, 4 * passed[hit] - tried % 4
    inside = (position >= 0) & (position + width <= len(letters))
    row, position = row[inside], position[inside]
    same = (windows(letters, position, width) == kmers[row]).all(axis=1)
    row, position = row[same], position[same]
    rare = np.bincount(row)[row] <= MOST_OCCURRENCES // 2
    return row[rare], position[rare]


def _keys(letters: Array) -> Array:
    """A hash of the 16 bases at every fourth position."""
    quads = np.ascontiguousarray(letters).view("<u4") & np.uint32(0x06060606)
    # The multiplication gathers the four two-bit codes in the top byte.
    quads = quads * np.uint32(0x00820820) >> np.uint32(24)
    pairs = quads[:-1] << np.uint32(8) | quads[1:]
    keys: Array = (pairs[:-2] << np.uint32(16) | pairs[2:]) * _MIX
    return keys

"""Which way replication runs through each contig end, judged by GC skew.

The leading strand is richer in G than in C. Across a true join the direction stays the same,
except at the origin and the terminus.
"""

import numpy as np

from treecat_lib.arrays import Array
from treecat_lib.model.evidence import Numbering
from treecat_lib.model.genome import Genome

WINDOW = 2_000
# Skew further from an end than this counts less and less: the direction may have turned.
REACH = 40_000
# Windows this far apart share their direction of replication, but no gene.
LAG = 4
FEWEST_WINDOWS = 30


def outward_skew(draft: Genome, numbering: Numbering) -> Array:
    """For each end, the log odds that the strand which leaves it is a leading strand."""
    odds = np.zeros(numbering.size)
    profiles: dict[int, Array] = {}
    for number, contig in enumerate(numbering.contigs):
        if not contig.backbone:
            continue
        letters = np.frombuffer(draft[contig.name].bases, np.uint8)
        excess = (letters == ord("G")).view(np.int8) - (letters == ord("C")).view(np.int8)
        excess = -excess[::-1] if contig.mirrored else excess
        # The last window takes what is left, from half a window on.
        whole = max(len(excess) - WINDOW // 2 - 1, 0) // WINDOW * WINDOW
        sums = excess[:whole].reshape(-1, WINDOW).sum(axis=1, dtype=np.int16)
        profiles[number] = np.append(sums, excess[whole:].sum()).astype(float)
    gain = _gain(list(profiles.values()))
    for number, profile in profiles.items():
        fading = np.exp(-np.arange(len(profile)) * WINDOW / REACH)
        odds[2 * number] = -gain * (profile * fading).sum()
        odds[2 * number + 1] = gain * (profile[::-1] * fading).sum()
    return odds


def _gain(profiles: list[Array]) -> float:
    """Log odds for each excess G, if windows are normal around plus or minus one mean."""
    products = [profile[LAG:] * profile[:-LAG] for profile in profiles if len(profile) > LAG]
    if sum(map(len, products)) < FEWEST_WINDOWS:
        return 0.0
    signal = max(float(np.concatenate(products).mean()), 0.0)
    noise = float((np.concatenate(profiles) ** 2).mean()) - signal
    return float(signal**0.5 / max(noise, 1.0))

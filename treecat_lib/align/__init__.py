"""Find where the contigs match a reference: from spaced seeds, or from another aligner."""

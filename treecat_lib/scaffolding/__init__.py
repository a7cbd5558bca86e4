"""From candidate joins to scaffolds: gaps, edits, the exact order, contigs in gaps."""

"""What the contigs tell by themselves: depth, repeats, overlaps and GC skew."""

version: 1
force:
  - contig_4:R to contig_9:R
  - join: contig_3:R to contig_7:L
    gap: 350
    evidence: pcr
forbid:
  - contig_3:L to contig_9:L
  - contig_12 to contig_13
exclude:
  - contig_1

- doc: The example, with one reference and its reads.
  job:
    Contigs:
      class: File
      path: test-data/contigs.fasta.gz
      filetype: fasta.gz
    Reference genomes:
      class: Collection
      collection_type: list
      elements:
        - class: File
          identifier: first
          path: test-data/reference_1.fasta.gz
          filetype: fasta.gz
    Long reads:
      class: File
      path: test-data/reads.fastq.gz
      filetype: fastqsanger.gz
  outputs:
    Joins:
      asserts:
        - {that: has_text_matching, expression: '(contig_4\tR\tcontig_9|contig_9\tR\tcontig_4)\tR\t.*\t[1-9]\d*\t0\n'}
    Scaffolds:
      asserts:
        - {that: has_text, text: ">scaffold_1"}
    Report:
      asserts:
        - {that: has_size, min: 20000}

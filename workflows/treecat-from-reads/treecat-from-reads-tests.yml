- doc: Reads of three neighbouring contigs of the example. This test needs a Galaxy with Shovill.
  job:
    Forward reads:
      class: File
      path: test-data/reads_1.fastq.gz
      filetype: fastqsanger.gz
    Reverse reads:
      class: File
      path: test-data/reads_2.fastq.gz
      filetype: fastqsanger.gz
    Reference genomes:
      class: Collection
      collection_type: list
      elements:
        - class: File
          identifier: first
          path: test-data/reference_1.fasta.gz
          filetype: fasta.gz
        - class: File
          identifier: second
          path: test-data/reference_2.fasta.gz
          filetype: fasta.gz
        - class: File
          identifier: third
          path: test-data/reference_3.fasta.gz
          filetype: fasta.gz
  outputs:
    Joins:
      asserts:
        - {that: has_n_lines, n: 3}
        - {that: has_text, text: contig00003}
    Report:
      asserts:
        - {that: has_size, min: 20000}

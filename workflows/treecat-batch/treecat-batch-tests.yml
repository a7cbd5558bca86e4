- doc: Two drafts of the example's genome.
  job:
    Drafts:
      class: Collection
      collection_type: list
      elements:
        - class: File
          identifier: isolate A
          path: test-data/contigs.fasta.gz
          filetype: fasta.gz
        - class: File
          identifier: isolate B
          path: ../../test-data/galaxy/shovill_contigs.fasta.gz
          filetype: fasta.gz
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
      element_tests:
        isolate A:
          asserts:
            - {that: has_text_matching, expression: 'contig_4\tR\tcontig_9\tR|contig_9\tR\tcontig_4\tR'}
            - {that: has_text, text: "first,second,third"}
        isolate B:
          asserts:
            - {that: has_text_matching, expression: 'contig000\d\d\t[LR]\tcontig000\d\d\t[LR]'}
    Report:
      element_tests:
        isolate B:
          asserts:
            - {that: has_size, min: 20000}

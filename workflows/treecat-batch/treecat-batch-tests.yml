- doc: One good draft, and a file of protein.
  job:
    Drafts:
      class: Collection
      collection_type: list
      elements:
        - class: File
          identifier: isoA
          path: test-data/contigs.fasta.gz
          filetype: fasta.gz
        - class: File
          identifier: isoB
          path: test-data/protein.fasta
          filetype: fasta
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
    Table of isolates:
      asserts:
        - {that: has_text_matching, expression: 'isoA\tok\t'}
        - {that: has_text_matching, expression: 'isoB\tfailed\t.*protein'}
    Scaffolds:
      element_tests:
        isoA:
          asserts:
            - {that: has_text, text: ">isoA_scaffold_1"}
    Joins:
      element_tests:
        isoA:
          asserts:
            - {that: has_text_matching, expression: 'contig_4\tR\tcontig_9\tR|contig_9\tR\tcontig_4\tR'}
            - {that: has_text, text: "first,second,third"}
    MultiQC report:
      asserts:
        - {that: has_text, text: isoA}

- doc: The workflow as release 1.0.0 saved it.
  job:
    Contigs: {class: File, path: ../../../test-data/contigs.fasta, filetype: fasta}
    Reference genomes:
      class: Collection
      collection_type: list
      elements:
        - {class: File, identifier: third, path: ../../../test-data/references/reference_3.fasta, filetype: fasta}
  outputs:
    Joins:
      asserts:
        - {that: has_text_matching, expression: 'contig_4\tR\tcontig_9\tR|contig_9\tR\tcontig_4\tR'}
    Scaffolds:
      asserts:
        - {that: has_text, text: ">scaffold_1"}
    Report:
      asserts:
        - {that: has_size, min: 20000}

- doc: The example, with references whose names would trouble a shell.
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
          identifier: it's "K-12" `id`
          path: test-data/reference_1.fasta.gz
          filetype: fasta.gz
        - class: File
          identifier: '-$(echo run); ${HOME} *'
          path: test-data/reference_2.fasta.gz
          filetype: fasta.gz
        - class: File
          identifier: Größe 株.fasta
          path: test-data/reference_3.fasta.gz
          filetype: fasta.gz
  outputs:
    Matches:
      element_tests:
        Größe 株.fasta:
          asserts:
            - {that: has_text, text: "rf:Z:Gr%C3%B6%C3%9Fe%20%E6%A0%AA"}
    Tree:
      asserts:
        - {that: has_text, text: "'it''s \"K-12\" `id`':"}
        - {that: has_text, text: "'-$(echo run); ${HOME} *':"}
        - {that: has_text, text: "'Größe 株':"}
    Joins:
      asserts:
        - {that: has_text_matching, expression: 'contig_4\tR\tcontig_9\tR|contig_9\tR\tcontig_4\tR'}
        - {that: has_text, text: "-$(echo run); ${HOME} *,Größe 株,it's"}
    Scaffolds:
      asserts:
        - {that: has_text, text: ">scaffold_1"}
        - {that: has_size, min: 138000}
    Report:
      asserts:
        - {that: has_size, min: 20000}

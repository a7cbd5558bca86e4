version: 1.2
workflows:
  - name: main
    subclass: Galaxy
    publish: true
    primaryDescriptorPath: /treecat-long-reads.ga
    testParameterFiles:
      - /treecat-long-reads-tests.yml
    authors:
      - name: The treecat contributors

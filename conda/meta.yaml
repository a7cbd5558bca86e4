{% set version = "1.1.0" %}

package:
  name: treecat-scaffolder
  version: {{ version }}

source:
  # Bioconda wants the url and sha256 of a release here: see "Publishing" in docs/galaxy.md.
  git_url: ..

build:
  number: 0
  noarch: python
  script: {{ PYTHON }} -m pip install . --no-deps --no-build-isolation --no-cache-dir -vv
  entry_points:
    - treecat = treecat_tools.cli:entry_point
  run_exports:
    - {{ pin_subpackage("treecat-scaffolder", max_pin="x") }}

requirements:
  host:
    - python >=3.11
    - pip
    - setuptools >=77
  run:
    - python >=3.11
    - biopython >=1.83
    - dnaio >=1.2
    - highspy >=1.9
    - jinja2 >=3.1
    - matplotlib-base >=3.9
    - networkx >=3.3
    - numpy >=2.0
    - pysam >=0.22
    - pyspoa >=0.2
    - python-edlib >=1.3.9
    - python-isal >=1.6
    - pyyaml >=6.0
    - tqdm >=4.66

test:
  imports:
    - treecat_lib
  commands:
    - treecat simulate --outdir example
    - treecat run --contigs example/contigs.fasta --references example/references --outdir results

about:
  home: https://example.org/placeholder/treecat
  license: MIT
  license_family: MIT
  license_file: LICENSE
  summary: Order and orient the contigs of a draft prokaryotic genome from related genomes and long reads

extra:
  identifiers:
    - doi:10.1186/1748-7188-5-3

"""Imports go one way, the library neither prints nor parses arguments, and its API stays put."""

import ast
import inspect
import subprocess
import sys

import pytest
from helpers import CONTIGS, REFERENCES, ROOT

import treecat_lib

# A part may import from the layers before its own.
LAYERS = [
    {"version", "errors", "wording", "arrays"},
    {"model"},
    {"io"},
    {"align", "simulate"},
    {"phylogeny", "draft"},
    {"assembly_graph", "references"},
    {"scaffolding"},
    {"methods"},
    {"reads"},
    {"finishing", "evaluate"},
    {"report"},
    {"steps"},
    {"__init__"},
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}
MODULES = sorted((ROOT / "treecat_lib").rglob("*.py"))


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports(path):
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_go_one_way():
    backwards = []
    for path in MODULES:
        part = path.relative_to(ROOT).parts[1].removesuffix(".py")
        for name in imports(path):
            package, *inside = name.split(".")
            assert package not in ("tools", "treecat_tools", "training", "benchmarks", "argparse")
            if package == "treecat_lib" and inside[0] != part and LEVEL[inside[0]] >= LEVEL[part]:
                backwards.append(f"{path.relative_to(ROOT)} imports {name}")
    assert not backwards


def test_the_library_does_not_print():
    printing = [
        p for p in MODULES if any(isinstance(n, ast.Name) and n.id == "print" for n in nodes(p))
    ]
    assert not printing


def test_a_run_without_report_loads_no_heavy_library(tmp_path):
    code = (
        "import sys, treecat_lib;"
        "treecat_lib.run(sys.argv[1], sys.argv[3:], sys.argv[2], report=False);"
        "print(*sys.modules)"
    )
    command = [sys.executable, "-c", code, CONTIGS, tmp_path, *REFERENCES]
    loaded = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert {"Bio", "jinja2", "matplotlib", "networkx", "yaml", "primer3"}.isdisjoint(loaded.split())


@pytest.mark.parametrize(
    ("name", "promised"),
    [
        (
            "run",
            "contigs references outdir labels tree assembly_graph fill_gaps edits links "
            "report settings",
        ),
        ("Settings", "method min_probability min_contig_length time_limit threads pga_seed"),
        (
            "Summary",
            "method contigs bases placed_contigs placed_bases joins doubtful_joins scaffolds",
        ),
    ],
)
def test_the_public_interface_keeps_its_names(name, promised):
    assert name in treecat_lib.__all__
    assert set(promised.split()) <= set(inspect.signature(getattr(treecat_lib, name)).parameters)

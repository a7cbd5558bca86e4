"""The coefficients file: the models, what they were fitted on, and under which settings."""

import json
import re
from collections.abc import Mapping
from importlib import import_module
from inspect import getsource
from pathlib import Path
from typing import Any

from treecat_lib.methods.consensus.model import FORMAT_VERSION, Models

# Every named number in these modules changes what the models see.
FEATURE_MODULES = (
    "align.seeds",
    "align.chains",
    "align.matcher",
    "assembly_graph.from_assembler",
    "assembly_graph.routes",
    "draft.contigs",
    "draft.copies",
    "draft.overlaps",
    "draft.skew",
    "methods.consensus.adjacencies",
    "methods.consensus.breakpoint_graph",
    "methods.consensus.competition",
    "methods.consensus.contig_ends",
    "methods.consensus.gap_contigs",
    "methods.consensus.later_rounds",
    "methods.consensus.model",
    "methods.consensus.route_support",
    "methods.consensus.scorer",
    "methods.consensus.support",
    "model.ends",
)


def feature_settings() -> dict[str, Any]:
    """The settings as they are now, in the form that JSON gives them back."""
    settings = {}
    for name in FEATURE_MODULES:
        module = import_module(f"treecat_lib.{name}")
        for constant in re.findall(r"^(_?[A-Z][A-Z_]+) = ", getsource(module), re.MULTILINE):
            if _is_numeric(value := getattr(module, constant)):
                settings[f"{name}.{constant}"] = json.loads(json.dumps(value))
    return settings


def _is_numeric(value: object) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_numeric, value))
    return isinstance(value, int | float)


def read_provenance(path: Path) -> dict[str, Any]:
    provenance: dict[str, Any] = json.loads(path.read_text())["provenance"]
    return provenance


def format_coefficients(models: Models, training: Mapping[str, Any]) -> str:
    """JSON with a line for each setting and each feature."""
    sections = (
        f'"{name}": {{"weights": {_lines(model.weights)},\n'
        f' "bias": {json.dumps(model.bias)},\n "outputs": {json.dumps(model.outputs)}\n}}'
        for name, model in models.items()
    )
    fitted_on = "".join(f' "{key}": {json.dumps(value)},\n' for key, value in training.items())
    return (
        f'{{"version": {FORMAT_VERSION},\n'
        f'"provenance": {{\n{fitted_on} "settings": {_lines(feature_settings())}\n}},\n'
        '"models": {\n' + ",\n".join(sections) + "\n}}\n"
    )


def _lines(entries: Mapping[str, Any]) -> str:
    rows = (
        f'  "{key}": {json.dumps(value, separators=(",", ":"))}' for key, value in entries.items()
    )
    return "{\n" + ",\n".join(rows) + "\n }"

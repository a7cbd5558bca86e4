"""Order and orient the contigs of a draft genome from related genomes and their phylogeny.

The names in `__all__` are the public interface, and keep working in later releases.
Every module below this one is private, and may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from treecat_lib.errors import TreecatError
from treecat_lib.version import VERSION

if TYPE_CHECKING:
    from treecat_lib.model.scaffolds import Summary
    from treecat_lib.model.settings import Settings
    from treecat_lib.steps.result import Result
    from treecat_lib.steps.run import run, scaffold

__all__ = ["Result", "Settings", "Summary", "TreecatError", "__version__", "run", "scaffold"]
__version__ = VERSION

# Loaded on first use, so that a command imports only the stages that it needs.
_MODULE_OF = {
    "Settings": "model.settings",
    "Summary": "model.scaffolds",
    "run": "steps.run",
    "scaffold": "steps.run",
    "Result": "steps.result",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)

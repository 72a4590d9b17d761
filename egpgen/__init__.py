"""Extended interval goal programming: from goals to model files and checked answers."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from egpgen.errors import (
    EgpgenError,
    EgpgenWarning,
    InputError,
    LimitError,
    NoSolutionError,
    Problem,
    SolverError,
)
from egpgen.version import __version__

if TYPE_CHECKING:
    from egpgen.api import Model, Specification, build, frontier, load, solve, write
    from egpgen.auditing.result import Audit
    from egpgen.auditing.run import audit
    from egpgen.batching.api import batch
    from egpgen.batching.report import Batch
    from egpgen.builder import Builder
    from egpgen.exchange import convert, diff
    from egpgen.results.frontier import Frontier
    from egpgen.results.result import Result

# Each name is imported on first use, so that a command loads only what it needs.
_HOMES = {
    "egpgen.api": ("Model", "Specification", "build", "frontier", "load", "solve", "write"),
    "egpgen.batching.api": ("batch",),
    "egpgen.batching.report": ("Batch",),
    "egpgen.auditing.result": ("Audit",),
    "egpgen.auditing.run": ("audit",),
    "egpgen.builder": ("Builder",),
    "egpgen.exchange": ("convert", "diff"),
    "egpgen.results.frontier": ("Frontier",),
    "egpgen.results.result": ("Result",),
}

__all__ = [
    "Audit",
    "Batch",
    "Builder",
    "EgpgenError",
    "EgpgenWarning",
    "Frontier",
    "InputError",
    "LimitError",
    "Model",
    "NoSolutionError",
    "Problem",
    "Result",
    "SolverError",
    "Specification",
    "__version__",
    "audit",
    "batch",
    "build",
    "convert",
    "diff",
    "frontier",
    "load",
    "solve",
    "write",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'egpgen' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__

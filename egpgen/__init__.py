"""Extended interval goal programming: from goals to model files and checked answers."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from egpgen.support.errors import (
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
    from egpgen.api.auditing import audit
    from egpgen.api.batching import batch
    from egpgen.api.builder import Builder
    from egpgen.api.building import Model, build, write
    from egpgen.api.exchange import convert, diff
    from egpgen.api.showing import show
    from egpgen.api.solving import solve
    from egpgen.api.specification import Specification, load
    from egpgen.api.tradeoffs import frontier, pareto, payoff
    from egpgen.auditing.result import Audit
    from egpgen.batching.report import Batch
    from egpgen.reports.frontier import Frontier
    from egpgen.reports.maths.view import Mathematics
    from egpgen.reports.result import Result
    from egpgen.reports.tradeoffs import Pareto, Payoff

# Each name is imported on first use, so that a command loads only what it needs.
_HOMES = {
    "egpgen.api.auditing": ("audit",),
    "egpgen.api.batching": ("batch",),
    "egpgen.api.builder": ("Builder",),
    "egpgen.api.building": ("Model", "build", "write"),
    "egpgen.api.exchange": ("convert", "diff"),
    "egpgen.api.showing": ("show",),
    "egpgen.api.solving": ("solve",),
    "egpgen.api.specification": ("Specification", "load"),
    "egpgen.api.tradeoffs": ("frontier", "pareto", "payoff"),
    "egpgen.auditing.result": ("Audit",),
    "egpgen.batching.report": ("Batch",),
    "egpgen.reports.frontier": ("Frontier",),
    "egpgen.reports.maths.view": ("Mathematics",),
    "egpgen.reports.result": ("Result",),
    "egpgen.reports.tradeoffs": ("Pareto", "Payoff"),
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
    "Mathematics",
    "Model",
    "NoSolutionError",
    "Pareto",
    "Payoff",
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
    "pareto",
    "payoff",
    "show",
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

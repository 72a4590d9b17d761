"""The trade between goals."""

from egpgen.analysis.checking.session import Session
from egpgen.analysis.frontier import trace_frontier
from egpgen.api.specification import Spec, document_of
from egpgen.expansion.expand import expand
from egpgen.formulation.formulator import Formulator
from egpgen.reports.frontier import Frontier
from egpgen.solvers.protocol import SolverOptions
from egpgen.support.errors import warn


def frontier(
    spec: Spec,
    *,
    solver: str | None = None,
    solver_options: SolverOptions | None = None,
    format: str = "mps",
    formulation: str = "compact",
    level: int | None = None,
    time_limit: float | None = None,
) -> Frontier:
    """Every range of λ with its solution. `level` is the priority to vary; default the highest."""
    formulator = Formulator(expand(document_of(spec)), formulation)
    session = Session(solver, format=format, time_limit=time_limit, solver_options=solver_options)
    traced = trace_frontier(formulator, session, level)
    warn(traced.warnings)
    return Frontier(traced)

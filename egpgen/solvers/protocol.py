"""What passes between a session and the module of each solver."""

import math
from collections.abc import Callable
from numbers import Real
from pathlib import Path
from typing import Literal, NamedTuple

from egpgen.support.arrays import Floats
from egpgen.support.errors import InputError, Problem

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "no_solution"]

# No one choice of a solver's options is always right. "usual" has tight tolerances, "other" takes
# another path to a second opinion, and "plain" is the last resort, with loose tolerances.
Settings = Literal["usual", "other", "plain"]

SOLUTION_FILE = "solution.txt"


class Solution(NamedTuple):
    """The outcome of a solve. Only "optimal" and "feasible" come with a point."""

    status: Status
    at_limit: bool = False  # the time limit stopped it
    values: Floats | None = None
    objective: float | None = None
    duals: Floats | None = None  # the objective's change for a unit of each right-hand side


class FileSolution(NamedTuple):
    """What a solution file says. `values` is empty if it holds no point."""

    solver: str
    status: Status | None
    objective: float | None
    names: list[str] | None  # None where the values are just in column order
    values: Floats
    omits_zeros: bool
    digits: int  # the significant digits that the format keeps
    duals: Floats | None = None


class Request(NamedTuple):
    """One run of a solver, in a fresh directory that holds the model file."""

    directory: Path
    file: str
    format: str
    has_integers: bool
    has_tiny_coefficients: bool
    seconds: float | None
    gap: float
    threads: int | None
    settings: Settings


class Solver(NamedTuple):
    """How to find, call and understand one solver.

    `read` takes the request and the log, and gives the solver's word on the model as written.
    Its "unbounded" may also mean infeasible, which the session then settles.
    """

    name: str
    program: str
    install: str
    version_arguments: tuple[str, ...]
    trusted_big_m: float  # beyond this, it was seen to miss optima under all its settings
    arguments: Callable[[Request, Callable[[], str]], list[str]]  # also given the version's getter
    read: Callable[[Request, str], Solution]
    parse: Callable[[str, str], FileSolution | None]  # text and file name; None if not its own


def checked_time_limit(limit: float | None) -> float | None:
    """Seconds, or None if there is no limit."""
    if limit is not None and not (isinstance(limit, Real) and limit > 0):
        raise InputError(Problem(f"the time limit is {limit!r}", remedy="give seconds, above 0"))
    return None if limit is None or math.isinf(limit) else float(limit)

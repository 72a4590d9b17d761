"""What passes between a session and the module of each solver."""

import math
import re
from collections.abc import Callable, Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Literal, NamedTuple

from egpgen.model.linear import LinearModel
from egpgen.support.arrays import Floats
from egpgen.support.errors import InputError, Problem

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "no_solution"]

# No one choice of a solver's options is always right. "usual" has tight tolerances, "other" takes
# another path to a second opinion, and "plain" is the last resort, with loose tolerances.
# "default" sets nothing but the time limit, as the recipient of a file would.
Settings = Literal["usual", "other", "plain", "default"]

SolverOptions = Mapping[str, object]

SOLUTION_FILE = "solution.txt"
START_FILE = "start.txt"


class Solution(NamedTuple):
    """The outcome of a solve. Only "optimal" and "feasible" come with a point."""

    status: Status
    at_limit: bool = False  # the time limit stopped it
    values: Floats | None = None
    objective: float | None = None
    duals: Floats | None = None  # the objective's change for a unit of each right-hand side
    is_short: bool = False  # with whole numbers, the point is worse than the solver claimed
    is_proved: bool = False  # the duals or the bounds show it optimal, besides the solver's word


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
    model: LinearModel  # as it is written
    seconds: float | None
    gap: float
    threads: int | None
    settings: Settings
    options: Mapping[str, str]  # the user's, which go after egpgen's own
    start: Mapping[str, float]  # by column name, with NaN for what is not known; or empty

    @property
    def has_integers(self) -> bool:
        return bool(self.model.integer.any())

    @property
    def may_stop_early(self) -> bool:
        """Whether a gap is allowed. An option of the user's may have set one."""
        return self.gap > 0 or any(
            re.search("(?i)gap|^ratio|^allow", name) for name in self.options
        )


class Solver(NamedTuple):
    """How to find, call and understand one solver.

    `read` takes the request and the log, and gives the solver's word on the model as written.
    Its "unbounded" may also mean infeasible, which the session then settles.
    """

    name: str
    program: str
    install: str
    version_arguments: tuple[str, ...]
    refusal: str  # the pattern of a line in its log that rejects an option
    trusted_big_m: float  # beyond this, it was seen to miss optima under all its settings
    arguments: Callable[[Request, Callable[[], str]], list[str]]  # also given the version's getter
    read: Callable[[Request, str], Solution]
    parse: Callable[[str, str], FileSolution | None]  # text and file name; None if not its own
    good_exits: tuple[int, ...] = (0,)
    phases: int = 1  # in an integer model, each may take the whole time limit
    trusted_unit: float = math.inf  # a column in a larger one can cost it an integer optimum


def checked_time_limit(limit: float | None) -> float | None:
    """Seconds, or None if there is no limit."""
    if limit is not None and not (isinstance(limit, Real) and limit > 0):
        raise InputError(Problem(f"the time limit is {limit!r}", remedy="give seconds, above 0"))
    return None if limit is None or math.isinf(limit) else float(limit)


def checked_solver_options(options: SolverOptions | None) -> dict[str, str]:
    """The options as text, each of which stays one option in a file or on a command line."""
    if not isinstance(options, Mapping | None):
        remedy = 'give a dict, such as {"presolve": "off"}'
        raise InputError(Problem(f"the solver options are {options!r}", remedy=remedy))
    checked = {}
    for name, value in (options or {}).items():
        text = str(value).lower() if isinstance(value, bool) else str(value)
        is_name = isinstance(name, str) and re.fullmatch(r"-{0,2}[A-Za-z][\w.-]*", name)
        if not (is_name and isinstance(value, str | Real | PathLike) and text.isprintable()):
            remedy = "give the solver's name for it, and a number or one line of text"
            message = f"cannot pass the solver option {name!r} with the value {value!r}"
            raise InputError(Problem(message, remedy=remedy))
        checked[name.lstrip("-")] = text
    return checked

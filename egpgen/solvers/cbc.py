"""CBC: its command line, and its text and binary solution files."""

import math
import re
from collections.abc import Callable

import numpy as np

from egpgen.solvers.listing import Listing
from egpgen.solvers.protocol import (
    SOLUTION_FILE,
    START_FILE,
    FileSolution,
    Request,
    Solution,
    Solver,
    Status,
)
from egpgen.support.errors import SolverError

_BINARY_FILE = "solution.bin"
_HEAD = r"((?:Optimal|Infeasible|Integer|Unbounded|Stopped|Status).*) - objective value +(\S+)"
_ENTRY = re.compile(r"(?:\*\* *)?(\d{1,12}) +(\S+) +(\S+) +\S+")
# Without these, development builds drop rows from the solution and give wrong duals.
_DEVELOPMENT = "-rowReductions off -boundPropLevel off -singletonBounds off"
_TIGHT = "-preprocess off -primalTolerance 1e-9 -dualTolerance 1e-9"
_BARE = "-presolve off -cuts off -heuristics off"
# Preprocessing calls some feasible big-M models infeasible, so only the last resort has it.
# Without it, version 2.10 crashes on printing a model that its bound tightening found infeasible.
_SETTINGS = {
    "usual": _TIGHT,
    "other": f"{_TIGHT} {_BARE}",
    "plain": f"{_BARE} -scaling off",
    "default": "",
}


def _arguments(request: Request, version: Callable[[], str]) -> list[str]:
    words = [request.file, _SETTINGS[request.settings]]
    if version() == "devel":
        words.append(_DEVELOPMENT)
    if request.seconds is not None:
        words.append(f"-timeMode elapsed -seconds {request.seconds}")
    if request.threads is not None and request.threads > 1:
        # CBC reads the hundreds as a mode.
        words.append(f"-threads {min(request.threads, 99)}")
    if request.has_integers and request.settings != "default":
        # By default a solution must beat the last by 1e-5 to count as better. Below 1e-7, the
        # search never ends where the relaxation gains from the slack of a held priority.
        words.append(f"-integerTolerance 1e-12 -increment 1e-7 -ratioGap {request.gap}")
    if known := [entry for entry in request.start.items() if not math.isnan(entry[1])]:
        lines = (f"{index} {name} {value}\n" for index, (name, value) in enumerate(known))
        (request.directory / START_FILE).write_text("".join(lines), "ascii")
        words.append(f"-mipstart {START_FILE}")
    given = [word for name, value in request.options.items() for word in (f"-{name}", value)]
    action = "-solve" if request.has_integers or request.settings == "default" else "-initialSolve"
    ending = f"{action} -printingOptions all -solution {SOLUTION_FILE} -saveSolution {_BINARY_FILE}"
    return [*" ".join(words).split(), *filter(None, given), *ending.split()]


def _status(words: str) -> Status | None:
    if words.startswith("Optimal"):
        return "optimal"
    if words.startswith(("Infeasible", "Integer infeasible")):
        return "infeasible"
    if words.startswith("Unbounded"):
        return "unbounded"
    if words.startswith("Stopped"):
        return "no_solution" if "no integer solution" in words else "feasible"
    return None


def _read(request: Request, log: str) -> Solution:
    """The status is only in the text file, and all the digits are only in the binary one."""
    with (request.directory / SOLUTION_FILE).open(encoding="latin-1") as stream:
        words = Listing(stream.readline(), SOLUTION_FILE).match(_HEAD, "the status")[1]
    status = _status(words)
    # The simplex method reports its time limit as one on iterations.
    at_limit = request.seconds is not None and bool(re.match("Stopped on (time|iter)", words))
    at_limit |= bool(request.options) and words.startswith("Stopped") and "difficult" not in words
    if status is None or (words.startswith("Stopped") and not at_limit):
        raise SolverError(f"its status is '{words}'")
    if status not in ("optimal", "feasible"):
        return Solution(status, at_limit)
    if "within gap" in words and request.may_stop_early:
        status = "feasible"
    data = (request.directory / _BINARY_FILE).read_bytes()
    height, width = np.frombuffer(data[:8].ljust(8), np.int32).tolist()
    if min(height, width) < 0 or len(data) != 16 * (1 + height + width):
        raise SolverError("its binary solution file is damaged")
    numbers = np.frombuffer(data, np.float64, offset=16)
    objective = float(np.frombuffer(data, np.float64, 1, 8)[0])
    _, duals, values, _ = np.split(numbers, [height, 2 * height, 2 * height + width])
    return Solution(status, at_limit, values, objective, duals)


def _parse(text: str, file: str) -> FileSolution | None:
    if not re.match(_HEAD, text):
        return None
    listing = Listing(text, file)
    words, objective = listing.match(_HEAD, "the status").groups()
    status = "feasible" if "within gap" in words else _status(words)
    if status not in ("optimal", "feasible"):
        return FileSolution("CBC", status or "no_solution", None, [], np.zeros(0), False, 8)
    claimed = listing.number(objective)
    names: list[str] = []
    values: list[float] = []
    last, has_rows = -1, False
    for line in listing:
        if not (entry := _ENTRY.fullmatch(line)):
            raise listing.error("expected an index, a name, a value and a dual value")
        if int(entry[1]) <= last:
            # The index starts again, so the lines until now were rows.
            if has_rows:
                raise listing.error("the columns are out of order")
            names, values, has_rows = [], [], True
        last = int(entry[1])
        names.append(entry[2])
        values.append(listing.number(entry[3]))
    omits_zeros = not has_rows or len(names) <= last
    return FileSolution("CBC", status, claimed, names, np.array(values), omits_zeros, 8)


SOLVER = Solver(
    name="cbc",
    program="cbc",
    install="apt-get install coinor-cbc, or brew install cbc",
    version_arguments=("-quit",),
    # It says so, and then solves without the option.
    refusal=r"(No|Short|Multiple) match\w* for \S+|Possible options.*|.*(is illegal|valid range).*",
    trusted_big_m=1e10,
    trusted_unit=1e4,  # It holds a variable's billions to 1e-9, and discards sound points.
    arguments=_arguments,
    read=_read,
    parse=_parse,
)

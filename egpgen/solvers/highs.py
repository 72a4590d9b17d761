"""HiGHS: its command line and its own styles of solution file."""

import math
import re
from collections.abc import Callable, Mapping

import numpy as np

from egpgen.formats.writing.numbers import TINY
from egpgen.model.sparse import Matrix
from egpgen.solvers.listing import Listing
from egpgen.solvers.protocol import (
    SOLUTION_FILE,
    START_FILE,
    FileSolution,
    Request,
    Settings,
    Solution,
    Solver,
    Status,
)
from egpgen.support.errors import SolverError

_OPTIONS_FILE = "options.txt"
_ROWS_OF_A_SHARED_COLUMN, _SHARED_IN_A_TANGLED_ROW, _TANGLED_ROWS = 6, 3, 400
_TIGHT = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
_SETTINGS: dict[Settings, dict[str, object]] = {
    # With 1e-9 for integers, presolve cuts off the optimum of some big-M models.
    "usual": {**_TIGHT, "mip_feasibility_tolerance": 1e-8},
    "other": {**_TIGHT, "mip_feasibility_tolerance": 1e-9, "presolve": "off"},
    "plain": {"presolve": "off"},
}
# On a small integer model, these cost more than they save. Older versions refuse the options.
_LIGHT_SEARCH = {
    "mip_allow_restart": "false",
    "mip_heuristic_run_feasibility_jump": "false",
    "mip_allow_cut_separation_at_nodes": "false",
}
_FEW_INTEGERS, _FEW_TERMS, _HAS_LIGHT_SEARCH = range(20, 301), 5000, (1, 15)
_WITHOUT_POINT: dict[str, Status] = {
    "Infeasible": "infeasible",
    "Unbounded": "unbounded",
    "Primal infeasible or unbounded": "no_solution",
}


def _arguments(request: Request, version: Callable[[], str]) -> list[str]:
    options = {
        "log_file": "highs.log",
        "time_limit": request.seconds,
        "threads": request.threads,
        **({} if request.settings == "default" else _own_settings(request, version)),
        **request.options,
        "write_solution_style": 0,
    }
    lines = "".join(f"{key}={value}\n" for key, value in options.items() if value is not None)
    (request.directory / _OPTIONS_FILE).write_text(lines, "utf-8")
    words = [request.file, "--options_file", _OPTIONS_FILE, "--solution_file", SOLUTION_FILE]
    if request.start:
        (request.directory / START_FILE).write_text(_start_text(request.start), "ascii")
        words += ["--read_solution_file", START_FILE]
    return words


def _start_text(start: Mapping[str, float]) -> str:
    """HiGHS fixes the integer columns that have whole values, and solves for the rest."""
    head = "Model status\nUnknown\n\n# Primal solution values\nFeasible\nObjective 0\n"
    lines = (f"{name} {0.5 if math.isnan(value) else value}\n" for name, value in start.items())
    return f"{head}# Columns {len(start)}\n{''.join(lines)}"


def _own_settings(request: Request, version: Callable[[], str]) -> dict[str, object]:
    options = {"mip_rel_gap": request.gap, "mip_abs_gap": 0, **_SETTINGS[request.settings]}
    # By default, 1 / M is dropped from the rows that presolve and cuts derive. But keeping it
    # makes the status of some infeasible linear programs "Unknown".
    matrix = request.model.matrix
    if request.settings != "plain" or request.has_integers or (abs(matrix.values) <= TINY).any():
        options["small_matrix_value"] = 1e-12
    if request.settings == "usual" and not request.has_integers and _is_tangled(matrix):
        options["solver"] = "ipm"  # Its crossover still ends at a vertex, with duals.
    is_small = request.model.integer.sum() in _FEW_INTEGERS and len(matrix.values) <= _FEW_TERMS
    if request.settings == "usual" and is_small and _number(version()) >= _HAS_LIGHT_SEARCH:
        options |= _LIGHT_SEARCH
    return options


def _number(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)))


def _is_tangled(matrix: Matrix) -> bool:
    """Whether many rows share several columns, which makes each step of the simplex method slow.

    On chains and networks, or with few rows, the simplex method is the faster.
    """
    is_shared = np.bincount(matrix.columns) >= _ROWS_OF_A_SHARED_COLUMN
    shared = np.bincount(matrix.rows()[is_shared[matrix.columns]])
    return bool((shared >= _SHARED_IN_A_TANGLED_ROW).sum() >= _TANGLED_ROWS)


def _read(request: Request, log: str) -> Solution:
    text = (request.directory / SOLUTION_FILE).read_text("latin-1")
    word, found = _parse_raw(Listing(text, SOLUTION_FILE))
    if word in _WITHOUT_POINT:
        return Solution("infeasible" if word == "Infeasible" else "unbounded")
    at_limit = word == "Time limit reached" or bool(request.options and "reached" in word.lower())
    if not at_limit and word != "Optimal":
        raise SolverError(f"its status is '{word}'")
    if found.objective is None:
        return Solution("no_solution", at_limit)
    stopped = at_limit or (request.may_stop_early and request.has_integers and _left_a_gap(log))
    status: Status = "feasible" if stopped else "optimal"
    return Solution(status, at_limit, found.values, found.objective, found.duals)


def _left_a_gap(log: str) -> bool:
    """HiGHS says "Optimal" within the gap too, so only the bounds in its log tell."""
    bounds = re.search(r"Primal bound +(\S+)\s+Dual bound +(\S+)", log)
    return bounds is None or not math.isclose(*map(float, bounds.groups()), abs_tol=1e-9)


def _parse(text: str, file: str) -> FileSolution | None:
    if text.startswith("Model status"):
        return _parse_raw(Listing(text, file))[1]
    if re.match(r"Columns\s+Index +Status", text):
        return _parse_pretty(Listing(text, file))
    return None


def _status(word: str, has_point: bool) -> Status:
    if not has_point:
        return _WITHOUT_POINT.get(word, "no_solution")
    return "optimal" if word == "Optimal" else "feasible"


def _without_point(word: str) -> FileSolution:
    return FileSolution("HiGHS", _status(word, False), None, [], np.zeros(0), False, 13)


def _parse_raw(listing: Listing) -> tuple[str, FileSolution]:
    """Style 0, and style 4, which has a negative count and numbers its non-zero columns."""
    listing.match("Model status", "'Model status'")
    word = listing.line("the status")
    listing.match("# Primal solution values", "'# Primal solution values'")
    point = listing.match("Feasible|Infeasible|None", "'Feasible', 'Infeasible' or 'None'")[0]
    if word in _WITHOUT_POINT or point == "None" or (point == "Infeasible" and word != "Optimal"):
        return word, _without_point(word)
    objective = listing.number(listing.match(r"Objective (\S+)", "the objective")[1])
    # Versions differ in the lines and words that they add, such as the objective's bound.
    count = listing.seek(r"# Columns (-?)(\d{1,12})\b(.*)", "the number of columns")
    sparse = bool(count[1]) or count[2] == "0" or "sparse" in count[3]
    names, values = _block(listing, int(count[2]), 3 if sparse else 2)
    duals = None
    if not sparse:
        height = int(listing.match(r"# Rows (\d{1,12})\b.*", "the number of rows")[1])
        listing.seek("# Dual solution values", "the dual values")
        if listing.line("the state of the dual values") != "None":
            listing.seek(r"# Rows \d+\b.*", "the rows' dual values")
            duals = np.array(_block(listing, height, 2)[1])
    status = _status(word, True)
    return word, FileSolution(
        "HiGHS", status, objective, names, np.array(values), sparse, 13, duals
    )


def _block(listing: Listing, count: int, width: int) -> tuple[list[str], list[float]]:
    names, values = [], []
    for _ in range(count):
        fields = listing.fields(width, "a name and its value")
        names.append(fields[0])
        values.append(listing.number(fields[1]))
    return names, values


def _parse_pretty(listing: Listing) -> FileSolution:
    """Style 1: index, a status or none, both bounds, the value if there is one, and lastly name."""
    listing.seek("Index .*", "the table's head")
    names, values = [], []
    while (line := listing.line("a column or 'Rows'")) != "Rows":
        if found := re.fullmatch(r"\d+ +(?:[A-Z]{2} +)?\S+ +\S+ +(\S+) .*?(\S+)", line):
            names.append(found[2])
            values.append(np.nan if found[1].isalpha() else listing.number(found[1]))
        else:
            names.append("")
            values.append(np.nan)
    word = listing.seek("Model status: (.*)", "the status")[1]
    if word in _WITHOUT_POINT or np.isnan(values).any():
        return _without_point(word)
    objective = listing.number(listing.seek(r"Objective value: (\S+)", "the objective")[1])
    return FileSolution("HiGHS", _status(word, True), objective, names, np.array(values), False, 6)


SOLVER = Solver(
    name="highs",
    program="highs",
    install="pip install highsbox",
    version_arguments=("--version",),
    refusal=r"(?<=ERROR:).*[Oo]ption.*",
    trusted_big_m=1e10,
    arguments=_arguments,
    read=_read,
    parse=_parse,
    good_exits=(0, 1),  # 1 is a warning, which up to version 1.10 includes the time limit
)

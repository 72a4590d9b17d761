"""Reading a solution that was computed elsewhere, whichever solver wrote it."""

import re
from pathlib import Path

import numpy as np

from egpgen.solvers.discovery import SOLVERS
from egpgen.solvers.listing import Listing, finite
from egpgen.solvers.protocol import FileSolution, Status
from egpgen.support.errors import InputError, Location, Problem
from egpgen.support.files import decode, read_bytes

_SCIP_STATUSES: dict[str, Status] = {
    "optimal solution found": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
}
_CPLEX_STATUSES: dict[str, Status] = {
    **dict.fromkeys(("1", "101", "102", "301"), "optimal"),
    **dict.fromkeys(("3", "103", "302"), "infeasible"),
    **dict.fromkeys(("2", "118", "304"), "unbounded"),
}


def read_solution_file(path: Path) -> FileSolution:
    file = str(path)
    text = decode(read_bytes(path), file)
    others = _parse_cplex, _parse_scip, _parse_gurobi
    for parse in (*(solver.parse for solver in SOLVERS.values()), *others):
        if (found := parse(text, file)) is not None:
            _refuse_repeats(found.names or [], file)
            return found
    raise InputError(
        Problem(
            "this is not a solution file that egpgen knows",
            Location(file, 1),
            "give the file of highs --solution_file, cbc -solution or glpsol -w, "
            "or a .sol file of CPLEX, Gurobi or SCIP",
            text.partition("\n")[0],
        )
    )


def _refuse_repeats(names: list[str], file: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            message = f"the column '{name}' has more than one value"
            raise InputError(Problem(message, Location(file), "give one solution in a file"))
        seen.add(name)


def _parse_cplex(text: str, file: str) -> FileSolution | None:
    """XML. Of a pool of solutions, the first is taken."""
    if not re.match(r"\s*(<\?xml[^>]*>\s*)?<CPLEXSolutions?\b", text):
        return None
    from xml.parsers import expat

    header: dict[str, str] = {}
    names: list[str] = []
    values: list[float] = []
    parser, solutions = expat.ParserCreate(), 0

    def error(message: str, line: int) -> InputError:
        remedy = "have CPLEX write the file again, and copy all of it"
        return InputError(Problem(message, Location(file, line), remedy))

    def number(written: str) -> float:
        if (value := finite(written)) is None:
            raise error(f"expected a number, not '{written[:40]}'", parser.CurrentLineNumber)
        return value

    def element(tag: str, attributes: dict[str, str]) -> None:
        nonlocal solutions
        solutions += tag == "CPLEXSolution"
        if solutions == 1 and tag == "header":
            header.update(attributes)
            number(header.get("objectiveValue", "0"))
        elif solutions == 1 and tag == "variable":
            names.append(attributes.get("name", ""))
            values.append(number(attributes.get("value", "")))

    parser.StartElementHandler = element
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as fault:
        raise error(f"the XML is damaged: {expat.ErrorString(fault.code)}", fault.lineno) from None
    code = header.get("solutionStatusValue")
    status = _CPLEX_STATUSES.get(code, "feasible") if code else None
    if status in ("infeasible", "unbounded"):
        return FileSolution("CPLEX", status, None, [], np.zeros(0), False, 16)
    if not names or (status == "feasible" and header.get("primalFeasible") == "0"):
        return FileSolution("CPLEX", "no_solution", None, [], np.zeros(0), False, 16)
    objective = finite(header.get("objectiveValue", ""))
    omits_zeros = header.get("writeLevel") in ("3", "4")
    return FileSolution("CPLEX", status, objective, names, np.array(values), omits_zeros, 16)


def _parse_scip(text: str, file: str) -> FileSolution | None:
    if not text.startswith(("solution status:", "objective value:", "no solution available")):
        return None
    listing = Listing(text, file)
    status: Status | None = None
    if text.startswith("solution status:"):
        status = _SCIP_STATUSES.get(listing.line("the status").partition(": ")[2], "feasible")
    head = listing.match(r"objective value: *(\S+)|no solution available", "the objective")
    if head[1] is None or status == "unbounded":
        status = status if status in ("infeasible", "unbounded") else "no_solution"
        return FileSolution("SCIP", status, None, [], np.zeros(0), True, 15)
    objective = listing.number(head[1])
    names, values = [], []
    for line in listing:
        name, value = listing.split(line.partition("(obj:")[0], 2, "a name and its value")
        names.append(name)
        values.append(listing.number(value))
    return FileSolution("SCIP", status, objective, names, np.array(values), True, 15)


def _parse_gurobi(text: str, file: str) -> FileSolution | None:
    """Comments, then a name and a value on each line. The comments may be absent."""
    if not re.match(r"# (Solution for|Objective value)|(#.*\n)*\S+[ \t]+[-+.\d][-+.\deE]*\n", text):
        return None
    listing = Listing(text, file)
    objective = None
    names, values = [], []
    for line in listing:
        if line.startswith("# Objective value = "):
            objective = listing.number(line.partition("= ")[2])
        elif not line.startswith("#"):
            name, value = listing.split(line, 2, "a name and its value")
            names.append(name)
            values.append(listing.number(value))
    if not names:
        raise listing.error("the file is cut short: it has no values")
    return FileSolution("Gurobi", None, objective, names, np.array(values), False, 16)

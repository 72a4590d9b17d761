"""GLPK: its command line, its solution file and its printed report. HiGHS can mimic both."""

import math
import re
from collections.abc import Callable

import numpy as np

from egpgen.solvers.listing import Listing
from egpgen.solvers.protocol import SOLUTION_FILE, FileSolution, Request, Solution, Solver, Status
from egpgen.support.errors import SolverError

_FORMAT_FLAGS = {"mps": "--freemps", "fixed-mps": "--mps", "lp": "--lp"}
# The presolvers take x >= 0.0009 for x >= 0, which the check catches. But without the one for
# integers, which shrinks big coefficients, the search can discard the optimum unnoticed.
_SETTINGS = {
    "usual": "--nopresol",
    "other": "--nopresol --nointopt --last --std --nosteep",
    "plain": "--nopresol --nointopt --noscale --std",
    "default": "",
}
_HEAD = r"s (bas|mip|ipt) (\d{1,12}) (\d{1,12}) ([a-z](?: [a-z])?) (\S+)"
# For each kind of solution: the fields in a line, and which of them is the value.
_LINE_SHAPES = {"bas": (5, 3), "mip": (3, 2), "ipt": (4, 2)}
_STATUSES: dict[str, Status] = {
    "f f": "optimal",
    "o": "optimal",
    "f n": "unbounded",
    "f": "feasible",
    "n": "infeasible",
}
_REPORTED: dict[str, Status] = {
    "OPTIMAL": "optimal",
    "INTEGER OPTIMAL": "optimal",
    "FEASIBLE": "feasible",
    "INTEGER NON-OPTIMAL": "feasible",
    "INFEASIBLE (FINAL)": "infeasible",
    "INTEGER EMPTY": "infeasible",
    "UNBOUNDED": "unbounded",
}
_DIGITS = 13  # GLPK itself writes 15, but HiGHS fewer when it mimics the format
_MOST_SECONDS = 2_000_000  # GLPK counts milliseconds in 32 bits


def _arguments(request: Request, version: Callable[[], str]) -> list[str]:
    words = [_FORMAT_FLAGS[request.format], request.file, *_SETTINGS[request.settings].split()]
    if request.seconds is not None:
        words += ["--tmlim", str(math.ceil(min(request.seconds, _MOST_SECONDS)))]
    if request.gap:
        words += ["--mipgap", str(request.gap)]
    for name, value in request.options.items():
        words += [f"--{name}"] if value in ("", "true") else [f"--{name}", value]
    return [*words, "-w", SOLUTION_FILE]


def _read(request: Request, log: str) -> Solution:
    text = (request.directory / SOLUTION_FILE).read_text("latin-1")
    found = _parse_plain(Listing(text, SOLUTION_FILE))
    at_limit = "TIME LIMIT EXCEEDED" in log
    if found.status == "optimal":
        return Solution("optimal", False, found.values, found.objective, found.duals)
    if found.status == "feasible" and (at_limit or "MIP GAP TOLERANCE" in log):
        status: Status = "feasible" if at_limit or request.may_stop_early else "optimal"
        return Solution(status, at_limit, found.values, found.objective)
    if at_limit:
        return Solution("no_solution", True)
    # When a relaxation has no optimum, only the log says why.
    if found.status == "infeasible" or "NO PRIMAL FEASIBLE" in log:
        return Solution("infeasible")
    if found.status == "unbounded" or re.search("UNBOUNDED|NO DUAL FEASIBLE", log):
        return Solution("unbounded")
    raise SolverError("it stopped without a verdict")


def _parse(text: str, file: str) -> FileSolution | None:
    if text.startswith(("c Problem:", "s bas ", "s mip ", "s ipt ")):
        return _parse_plain(Listing(text, file))
    if text.startswith("Problem:"):
        return _parse_report(Listing(text, file))
    return None


def _parse_plain(listing: Listing) -> FileSolution:
    kind, height, width, state, objective = listing.seek(_HEAD, "the 's' line").groups()
    status = _STATUSES.get(state) or _STATUSES.get(state[0], "no_solution")
    if status not in ("optimal", "feasible"):
        return FileSolution("GLPK", status, None, None, np.zeros(0), False, _DIGITS)
    claimed = listing.number(objective)
    count, value_at = _LINE_SHAPES[kind]
    duals = _block(listing, "i", int(height), count, -1)
    values = _block(listing, "j", int(width), count, value_at)
    listing.match("e o f", "'e o f'")
    found = FileSolution("GLPK", status, claimed, None, np.array(values), False, _DIGITS)
    return found if kind == "mip" else found._replace(duals=np.array(duals))


def _block(listing: Listing, letter: str, size: int, count: int, wanted: int) -> list[float]:
    numbers = []
    for index in range(1, size + 1):
        fields = listing.fields(count, f"an '{letter}' line of {count} fields")
        if fields[0] != letter or fields[1] != str(index):
            raise listing.error(f"expected the line '{letter} {index}'")
        numbers.append(listing.number(fields[wanted]))
    return numbers


def _parse_report(listing: Listing) -> FileSolution:
    width = int(listing.seek(r"Columns: +(\d{1,12}).*", "the number of columns")[1])
    status = _REPORTED.get(listing.seek("Status: +(.*)", "the status")[1], "no_solution")
    if status not in ("optimal", "feasible"):
        return FileSolution("GLPK", status, None, [], np.zeros(0), False, 6)
    objective = listing.match(r"Objective: .*?(\S+) \(M..imum\)", "the objective")[1]
    claimed = listing.number(objective)
    listing.seek(r"No\. Column name.*", "the table of columns")
    listing.match("[- ]+", "a rule")
    names, values = [], []
    for index in range(1, width + 1):
        name, rest = listing.match(r"\d+ (\S+) *(.*)", f"column {index}").groups()
        # After a long name, the numbers are on the next line.
        rest = rest or listing.line("a value")
        names.append(name)
        values.append(listing.number(rest.lstrip("*BNLUFS ").partition(" ")[0]))
    return FileSolution("GLPK", status, claimed, names, np.array(values), False, 6)


SOLVER = Solver(
    name="glpk",
    program="glpsol",
    install="apt-get install glpk-utils, or brew install glpk",
    version_arguments=("--version",),
    refusal=r"(?m)^(Invalid .*|Only one .*|No .* specified)",
    trusted_big_m=1e8,
    arguments=_arguments,
    read=_read,
    parse=_parse,
    phases=2,  # the relaxation, and then the search
)

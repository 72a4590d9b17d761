"""Puts a case through egpgen, and judges each outcome by the exact oracle."""

import re
import subprocess
import warnings
from typing import NamedTuple

import egpgen
from egpgen.solvers.discovery import find_solver
from tests.oracle import exact
from tests.oracle.cases import specification

# HiGHS stops within 1e-4 of an integer optimum by default, and CBC within 1e-5 absolutely.
FILE_TOLERANCE = 1e-4, 1e-5
SOLVE_TOLERANCE = 1e-6, 1e-7
_SECONDS = 20


class Verdict(NamedTuple):
    """`found` lists achievements. It is None for an infeasible model, and text for an error."""

    found: object
    truth: object
    is_right: bool
    warnings: list


def at_defaults(solver, path):
    """The optimum that a solver gives for a model file when it is told nothing else."""
    installed, out = find_solver(solver), path.with_suffix(".sol")
    arguments, pattern = {
        "highs": ([path, "--solution_file", out], r"(?s)\nOptimal\n.*?Objective (\S+)"),
        "cbc": ([path, "-solve", "-solution", out], r"^Optimal.* value +(\S+)"),
        "glpk": (
            ["--lp" if path.suffix == ".lp" else "--freemps", path, "-w", out],
            r"\ns (?:bas \d+ \d+ f f|mip \d+ \d+ o) (\S+)",
        ),
    }[solver]
    out.unlink(missing_ok=True)
    try:
        subprocess.run(
            [installed.path, *arguments],
            cwd=path.parent,
            env=installed.environment(),
            capture_output=True,
            timeout=_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return None
    found = re.search(pattern, out.read_text()) if out.exists() else None
    return found and float(found[1])


def exported(case, truth, solvers, path, formulation="compact"):
    """A verdict on the last level's file for each solver."""
    level = max(case["levels"]) if truth else 1
    spec = specification(case)
    error, told = _caught(
        lambda: egpgen.write(egpgen.build(spec, level=level, formulation=formulation), path)
    )
    verdicts = {}
    for solver in solvers:
        found = error if isinstance(error, str) else at_defaults(solver, path)
        found = [found] if isinstance(found, float) else found
        verdicts[solver] = _judged(found, truth and truth[-1:], FILE_TOLERANCE, told)
    return verdicts


def solved(case, truth, solver, formulation="compact"):
    def levels():
        spec = specification(case)
        result = egpgen.solve(spec, solver=solver, formulation=formulation, time_limit=_SECONDS)
        # Later levels may spend an earlier one's tolerance.
        spent = [level.get("tolerance", 0) for _, level in sorted(case["levels"].items())]
        return [
            level.objective - min(most, max(level.objective - best, 0))
            for level, most, best in zip(result.levels, spent, truth or spent, strict=False)
        ] or None

    found, told = _caught(levels)
    return _judged(found, truth, SOLVE_TOLERANCE, told)


def traced(case, solver, lambdas=(0, 0.1, 0.5, 0.9, 1)):
    """The frontier of the highest priority, at several λ, with no tolerance to spend."""
    case = case | {"levels": {p: {"lambda": own["lambda"]} for p, own in case["levels"].items()}}

    def lowest():
        try:
            frontier = egpgen.frontier(specification(case), solver=solver, time_limit=_SECONDS)
        except egpgen.NoSolutionError as error:
            if error.status == "infeasible":
                return None
            raise
        lines = [(s.max_penalty, s.total_penalty) for s in frontier.segments]
        return [min((1 - t) * worst + t * total for worst, total in lines) for t in lambdas]

    truth = [exact.optimum(case, 1, t) for t in lambdas]
    found, told = _caught(lowest)
    return _judged(found, None if None in truth else [*map(float, truth)], SOLVE_TOLERANCE, told)


def _caught(work):
    """What the work gives, and its warnings. An error counts as one."""
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        try:
            return work(), [str(warning.message) for warning in told]
        except egpgen.EgpgenError as error:
            return str(error), [str(error)]


def _judged(found, truth, tolerance, told):
    relative, absolute = tolerance
    if isinstance(found, list) and truth:
        pairs = zip(found, truth, strict=True)
        is_right = all(abs(a - b) <= relative * b + absolute for a, b in pairs)
    else:
        is_right = found is truth
    return Verdict(found, truth, is_right, told)

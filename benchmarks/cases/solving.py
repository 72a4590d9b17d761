"""A whole solve, against the solver alone at its best on the exported file."""

import json
import math
import os
import re
import sys
from pathlib import Path

import programs
import workloads
from bench import Bench, side_by_side
from measure import Job, output_of, race, run
from report import Section, Target

_GOALS = 2_500
_RIVAL = "HiGHS's interior point"


def solving(bench: Bench) -> Section:
    goals = bench.size(_GOALS)
    spec, title = workloads.bands(bench.folder(goals), goals), f"Solving {goals:,} goals"
    exported = programs.build("egpgen", spec, "mps")
    run(exported)
    ours, theirs = spec.with_name("result.json"), spec.with_name("highs.sol")
    options = spec.with_name("options.txt")
    options.write_text(f"solver=ipm\nlog_file={spec.with_name('highs.log')}\n")
    solve = [*programs.EGPGEN, "solve", spec, "--solver", "highs", "-o", ours]
    alone = [*_highs(), str(exported.output), "--options_file", options, "--solution_file", theirs]
    costs = race(
        {
            ("egpgen", "solve"): Job(solve, ours, bench.repeats),
            (_RIVAL, "solve"): Job(alone, theirs, bench.repeats),
        }
    )
    optimum = float(re.findall(r"Objective (\S+)", theirs.read_text())[0])
    if not math.isclose(json.loads(ours.read_text())["objective"], optimum, rel_tol=1e-7):
        raise SystemExit("the two solves do not reach the same optimum")
    ratio = costs["egpgen", "solve"].seconds / costs[_RIVAL, "solve"].seconds
    note = "egpgen starts from the tables, and checks and reports. Both reach the same optimum."
    return side_by_side(title, costs, note, [Target(f"{title}: against {_RIVAL}", ratio, 2, 1.1)])


def _highs() -> list[str]:
    """The program that egpgen runs. That of the highsbox wheel must be told of its library."""
    solvers = json.loads(output_of([*programs.EGPGEN, "solvers", "--json"]))["solvers"]
    program = Path(next(solver["path"] for solver in solvers if solver["name"] == "highs"))
    variable = "DYLD_LIBRARY_PATH" if sys.platform == "darwin" else "LD_LIBRARY_PATH"
    places = filter(None, [str(program.parent.parent / "lib"), os.environ.get(variable)])
    return ["env", f"{variable}={os.pathsep.join(places)}", str(program)]


CASES = (solving,)

"""Pareto sets of published knapsacks, and a frontier of few points.

The knapsacks and their answers are Mavrotas and Florios's, and come with PyAUGMECON.
"""

import csv
import json
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import programs
import workloads
from bench import Bench, side_by_side
from measure import Job, output_of, race, run
from report import Section, Target, figures

_HERE = Path(__file__).parent.parent
_PEER, _JOBS = "PyAUGMECON", "2"
_GOALS, _POINTS, _CHECKS = 200, 25, 8
_Rows = list[list[float]]


def pareto(bench: Bench) -> Section:
    title = "The Pareto set of 2kp50, on two workers"
    if (data := _data("2kp50")) is None:
        return _skipped(title)
    ours, theirs = _search("pareto", data, bench), bench.root / "peer.json"
    script = _HERE / "peers" / "knapsack_pyaugmecon.py"
    rival = Job([sys.executable, script, data.name, _JOBS, theirs], theirs, bench.repeats)
    costs = race({("egpgen", "pareto"): ours, (_PEER, "pareto"): rival})
    _require(json.loads(theirs.read_text()), data / "pareto_sols.csv")
    ratio = costs["egpgen", "pareto"].seconds / costs[_PEER, "pareto"].seconds
    note = f"Both use HiGHS. {_checked(ours, data, bench)}"
    return side_by_side(title, costs, note, [Target(f"{title}: against {_PEER}", ratio, 1, 0.5)])


def three_goals(bench: Bench) -> Section:
    title = "The Pareto set of 3kp40, on two workers"
    if bench.quick or (data := _data("3kp40")) is None:
        return _skipped(title)
    cost = run(job := _search("pareto", data, bench))
    return Section(title, ["Seconds", "Peak MB"], [figures(cost)], _checked(job, data, bench))


def frontier(bench: Bench) -> Section:
    goals = bench.size(_GOALS)
    spec = workloads.bands(bench.folder(goals), goals)
    output, solver = spec.with_name("frontier.json"), ["--solver", "highs"]
    command = [*programs.EGPGEN, "frontier", spec, *solver, "--points", str(_POINTS), "-o", output]
    cost = race({0: Job(command, output, bench.repeats)})[0]
    traced, errors = json.loads(output.read_text()), []
    for segment in traced["segments"][:: _POINTS // _CHECKS]:
        lambda_ = segment["lambda_to"]
        solve = [*programs.EGPGEN, "solve", spec, *solver, "--lambda", repr(lambda_), "--json"]
        listed = (1 - lambda_) * segment["max_penalty"] + lambda_ * segment["total_penalty"]
        errors.append(listed / json.loads(output_of(solve))["objective"] - 1)
    if max(errors) > traced["max_error"] + 1e-6:
        raise SystemExit("the frontier misses an optimum by more than it states")
    title = f"A frontier of {_POINTS} points for {goals} goals"
    header = ["Seconds", "Peak MB", "Solves", "Proved error", "Largest error seen"]
    shares = (f"{error:.3%}" for error in (traced["max_error"], max(errors)))
    note = f"The error is seen by solving at {len(errors)} break points."
    return Section(title, header, [[*figures(cost), str(traced["solves"]), *shares]], note)


def _data(name: str) -> Path | None:
    found = find_spec("pyaugmecon")
    return Path(found.origin).with_name("data") / name if found and found.origin else None


def _skipped(title: str) -> Section:
    return Section(title, ["Not run"], [], f"It needs {_PEER}, and so Python 3.12 or later.")


def _search(command: str, data: Path, bench: Bench) -> Job:
    spec = Path(shutil.copy(_HERE / "models" / "knapsack.yaml", bench.root))
    for name, source in (("weights", "a"), ("limits", "b"), ("profits", "c")):
        rows = enumerate(_numbers(data / f"{source}.csv"))
        cells = (f"{r},{item},{value}\n" for r, row in rows for item, value in enumerate(row))
        spec.with_name(f"{name}.csv").write_text("row,item,value\n" + "".join(cells))
    output = spec.with_name(f"{command}.json")
    options = ["--goals", "profit[*]", "--solver", "highs", "--jobs", _JOBS, "-o", output]
    return Job([*programs.EGPGEN, command, spec, *options], output, bench.repeats)


def _checked(job: Job, data: Path, bench: Bench) -> str:
    run(payoff := _search("payoff", data, bench))
    found, table = (json.loads(Path(str(done.output)).read_text()) for done in (job, payoff))
    _require([list(p["values"].values()) for p in found["points"]], data / "pareto_sols.csv")
    _require([list(row.values()) for row in table["rows"]], data / "payoff_table.csv")
    return (
        f"egpgen finds the published payoff table, and the {len(found['points'])} published "
        f"points in {found['solves']} solves."
    )


def _require(found: _Rows, published: Path) -> None:
    if sorted([round(value) for value in row] for row in found) != sorted(_numbers(published)):
        raise SystemExit(f"the points found are not those of {published}")


def _numbers(path: Path) -> _Rows:
    """Without the first row and the first column, which number the rest."""
    _, *rows = csv.reader(path.read_text().splitlines())
    return [[float(cell) for cell in row[1:]] for row in rows]


CASES = (pareto, three_goals, frontier)

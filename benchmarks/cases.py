"""The benchmarks. Each measures in a folder of its own and returns a section of the report."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import programs
import workloads
from measure import Cost, Job, race, run
from report import Section, Target, figures, ratios
from workloads import TERMS_PER_GOAL, WEEKS, WIDE_FOODS, WIDE_NUTRIENTS

_FORMATS = ("lp", "mps")
_SMALL = 50
_LARGE = 50_000
_SCENARIOS = 2_000
_CHECKED_SCENARIOS = 5
_QUICK_SHARE = 20


class Bench(NamedTuple):
    """Where and how thoroughly a case runs."""

    root: Path
    repeats: int
    quick: bool
    foods: Path | None

    def size(self, full: int) -> int:
        return full // _QUICK_SHARE if self.quick else full

    def folder(self, size: int) -> Path:
        folder = self.root / str(size)
        folder.mkdir(exist_ok=True)
        return folder


def small(bench: Bench) -> Section:
    spec, note = _checked_bands(bench)
    repeats = dict.fromkeys(programs.TOOLS, bench.repeats)
    # These take a fraction of a second, where noise counts for most.
    repeats |= dict.fromkeys(("egpgen", "PuLP", "PuLP alone"), 5 * bench.repeats)
    costs = race({(t, "lp"): programs.build(t, spec, "lp", n) for t, n in repeats.items()})
    ours, what = costs["egpgen", "lp"].seconds, f"{_SMALL} goals: time against"
    targets = [
        Target(f"{what} linopy", ours / costs["linopy", "lp"].seconds, 0.2),
        Target(f"{what} PuLP", ours / costs["PuLP", "lp"].seconds, None, 1),
        Target(f"{what} PuLP alone", ours / costs["PuLP alone", "lp"].seconds, None, 1),
    ]
    return _side_by_side(f"{_SMALL} goals", costs, note, targets)


def large(bench: Bench) -> Section:
    _, note = _checked_bands(bench)
    goals = bench.size(_LARGE)
    spec, terms = workloads.bands(bench.folder(goals), goals), f"{goals * TERMS_PER_GOAL:,} terms"
    repeats = dict.fromkeys(programs.TOOLS, 1) | dict.fromkeys(("egpgen", "linopy"), bench.repeats)
    costs = race(
        {(t, f): programs.build(t, spec, f, n) for f in _FORMATS for t, n in repeats.items()}
    )
    targets = []
    for format in _FORMATS:
        ours, theirs = costs["egpgen", format], costs["linopy", format]
        what = f"{terms} to {format.upper()}"
        targets += [
            Target(f"{what}: time against linopy", ours.seconds / theirs.seconds, 0.8, 0.4),
            Target(f"{what}: memory against linopy", ours.megabytes / theirs.megabytes, 0.6, 0.3),
        ]
    return _side_by_side(f"{goals:,} goals, {terms}", costs, note, targets)


def tenfold(bench: Bench) -> Section:
    goals = bench.size(_LARGE)
    base, big = (workloads.bands(bench.folder(n), n) for n in (goals, 10 * goals))
    run(programs.build("egpgen", base, "lp"))
    terms = goals * TERMS_PER_GOAL
    title, rows, targets = f"{10 * terms:,} terms against {terms:,}", [], []
    for format in _FORMATS:
        jobs = {base: programs.build("egpgen", base, format, bench.repeats)}
        before, after = race(jobs | {big: programs.build("egpgen", big, format)}).values()
        rows.append([format.upper(), *figures(before), *figures(after), *ratios(after, before)])
        targets += [
            Target(f"{title}, {format.upper()}: {what}", grown / original, 12)
            for what, grown, original in zip(("time", "memory"), after, before, strict=True)
        ]
    header = ["Format", "Small, s", "Small, MB", "Large, s", "Large, MB", "Time", "Memory"]
    return Section(title, header, rows, targets=targets)


def scenarios(bench: Bench) -> Section:
    tools = ("egpgen", "PuLP")
    sample = workloads.ration(bench.folder(_CHECKED_SCENARIOS), _CHECKED_SCENARIOS)
    race({tool: programs.batch(tool, sample) for tool in tools})
    for number in range(_CHECKED_SCENARIOS):
        programs.common_optimum([sample.parent / tool / f"s{number}.lp" for tool in tools])
    count = bench.size(_SCENARIOS)
    spec, title = workloads.ration(bench.folder(count), count), f"{count:,} ration scenarios"
    costs = race({(tool, "lp"): programs.batch(tool, spec, bench.repeats) for tool in tools})
    ratio = costs["egpgen", "lp"].seconds / costs["PuLP", "lp"].seconds
    note = f"Both reach the same optimum in each of the first {_CHECKED_SCENARIOS} scenarios."
    return _side_by_side(title, costs, note, [Target(f"{title}: time against PuLP", ratio, 1, 0.3)])


def wide(bench: Bench) -> Section:
    source = "made up" if bench.foods is None else bench.foods.name
    title = f"A wide table of {WIDE_NUTRIENTS} nutrients ({source})"
    job = _building(bench, partial(workloads.wide, source=bench.foods))
    return _growth(bench, title, "Foods", WIDE_FOODS, job)


def lag(bench: Bench) -> Section:
    title = f"Two indices and a lag, over {WEEKS} weeks"
    return _growth(bench, title, "Products", 4_000, _building(bench, workloads.lag))


def longhand(bench: Bench) -> Section:
    job = _building(bench, workloads.longhand)
    return _growth(bench, "Goals written out one by one", "Goals", 10_000, job)


def solution(bench: Bench) -> Section:
    def job(goals: int) -> Job:
        folder = bench.folder(goals)
        spec, point = workloads.bands(folder, goals), workloads.bands_solution(folder, goals)
        return programs.check_solution(spec, point, bench.repeats)

    return _growth(bench, "Reading a solution and checking it", "Goals", _LARGE, job)


CASES = {
    case.__name__: case
    for case in (small, large, tenfold, scenarios, wide, lag, longhand, solution)
}


def _checked_bands(bench: Bench) -> tuple[Path, str]:
    """The small model, once all its files agree. This also warms every tool's caches."""
    spec = workloads.bands(bench.folder(_SMALL), _SMALL)
    jobs = {(t, f): programs.build(t, spec, f) for t in programs.TOOLS for f in _FORMATS}
    race(jobs)
    optimum = programs.common_optimum([job.output for job in jobs.values() if job.output])
    return spec, f"With {_SMALL} goals, all {len(jobs)} LP and MPS files reach {optimum:.6f}."


def _side_by_side(
    title: str, costs: Mapping[tuple[str, str], Cost], note: str, targets: Sequence[Target]
) -> Section:
    rows = [
        [f"{tool}, {format.upper()}", *figures(cost), *ratios(costs["egpgen", format], cost)]
        for (tool, format), cost in costs.items()
    ]
    header = ["Writer", "Seconds", "Peak MB", "egpgen's time", "egpgen's memory"]
    return Section(title, header, rows, note, targets)


def _building(bench: Bench, workload: Callable[[Path, int], Path]) -> Callable[[int], Job]:
    return lambda n: programs.build("egpgen", workload(bench.folder(n), n), "lp", bench.repeats)


def _growth(bench: Bench, title: str, unit: str, full: int, job: Callable[[int], Job]) -> Section:
    """A size of 1 shows the fixed cost. Growth is linear if each further unit costs the same."""
    most = bench.size(full)
    jobs = {size: job(size) for size in (1, most // 4, most // 2, most)}
    run(jobs[1])
    costs = race(jobs)
    start = costs.pop(1)
    rows = [["1", *figures(start), "", ""]]
    for size, cost in costs.items():
        seconds, megabytes = ((a - b) / (size - 1) for a, b in zip(cost, start, strict=True))
        rows.append([f"{size:,}", *figures(cost), f"{seconds * 1e6:.1f}", f"{megabytes * 1e3:.1f}"])
    header = [unit, "Seconds", "Peak MB", "µs for each further one", "kB for each further one"]
    return Section(title, header, rows)

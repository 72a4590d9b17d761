"""How the cost grows with the size, for models of other shapes."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import programs
import workloads
from bench import Bench, growth
from measure import Job
from report import Section
from workloads import LARGE, WEEKS, WIDE_FOODS, WIDE_NUTRIENTS


def wide(bench: Bench) -> Section:
    source = "made up" if bench.foods is None else bench.foods.name
    title = f"A wide table of {WIDE_NUTRIENTS} nutrients ({source})"
    job = _building(bench, partial(workloads.wide, source=bench.foods))
    return growth(bench, title, "Foods", WIDE_FOODS, job)


def lag(bench: Bench) -> Section:
    title = f"Two indices and a lag, over {WEEKS} weeks"
    return growth(bench, title, "Products", 4_000, _building(bench, workloads.lag))


def longhand(bench: Bench) -> Section:
    job = _building(bench, workloads.longhand)
    return growth(bench, "Goals written out one by one", "Goals", 10_000, job)


def solution(bench: Bench) -> Section:
    def job(goals: int) -> Job:
        folder = bench.folder(goals)
        spec, point = workloads.bands(folder, goals), workloads.bands_solution(folder, goals)
        return programs.check_solution(spec, point, bench.repeats)

    return growth(bench, "Reading a solution and checking it", "Goals", LARGE, job)


def _building(bench: Bench, workload: Callable[[Path, int], Path]) -> Callable[[int], Job]:
    return lambda n: programs.build("egpgen", workload(bench.folder(n), n), "lp", bench.repeats)


CASES = wide, lag, longhand, solution

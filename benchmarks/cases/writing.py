"""From CSV tables to a model file, against other modelling tools."""

from collections.abc import Sequence

import programs
import workloads
from bench import Bench, side_by_side
from measure import race, run
from report import Section, Target, figures, ratios
from workloads import LARGE, SMALL, TERMS_PER_GOAL

_FORMATS = ("LP", "MPS")


def small(bench: Bench) -> Section:
    tools = programs.TOOLS
    note, spec = _checked(bench, tools), workloads.bands(bench.folder(SMALL), SMALL)
    repeats = dict.fromkeys(tools, bench.repeats)
    # These take a fraction of a second, where noise counts for most.
    repeats |= dict.fromkeys(("egpgen", "PuLP", "PuLP alone"), 5 * bench.repeats)
    costs = race({(t, "LP"): programs.build(t, spec, "lp", n) for t, n in repeats.items()})
    ours, what = costs["egpgen", "LP"].seconds, f"{SMALL} goals: time against"
    targets = [
        Target(f"{what} linopy", ours / costs["linopy", "LP"].seconds, 0.2),
        Target(f"{what} PuLP", ours / costs["PuLP", "LP"].seconds, None, 1),
        Target(f"{what} PuLP alone", ours / costs["PuLP alone", "LP"].seconds, None, 1),
    ]
    return side_by_side(f"{SMALL} goals", costs, note, targets)


def large(bench: Bench) -> Section:
    tools, goals = ("egpgen", "linopy", *programs.SPECSOLVE), bench.size(LARGE)
    note, spec = _checked(bench, tools, _FORMATS), workloads.bands(bench.folder(goals), goals)
    repeats = 5 * bench.repeats  # The margin is no wider than one run's noise.
    costs = race({(t, f): programs.build(t, spec, f, repeats) for f in _FORMATS for t in tools})
    terms, targets = f"{goals * TERMS_PER_GOAL:,} terms", []
    for format in _FORMATS:
        pairs = zip(("time", "memory"), *(costs[tool, format] for tool in tools[:2]), strict=True)
        targets += [
            Target(f"{terms} to {format}: {what} against linopy", ours / theirs, 0.45, 0.3)
            for what, ours, theirs in pairs
        ]
    return side_by_side(f"{goals:,} goals, {terms}", costs, note, targets)


def others(bench: Bench) -> Section:
    """The slower tools, which run only once."""
    tools, goals = ["egpgen", "Pyoframe", "PuLP", "Pyomo"], bench.size(LARGE)
    note, spec = _checked(bench, tools), workloads.bands(bench.folder(goals), goals)
    costs = race({(tool, "LP"): programs.build(tool, spec, "lp") for tool in tools})
    return side_by_side(f"{goals * TERMS_PER_GOAL:,} terms with other tools", costs, note, [])


def tenfold(bench: Bench) -> Section:
    goals = bench.size(LARGE)
    base, big = (workloads.bands(bench.folder(n), n) for n in (goals, 10 * goals))
    run(programs.build("egpgen", base, "lp"))
    terms = goals * TERMS_PER_GOAL
    title, rows, targets = f"{10 * terms:,} terms against {terms:,}", [], []
    for format in _FORMATS:
        jobs = {base: programs.build("egpgen", base, format, bench.repeats)}
        before, after = race(jobs | {big: programs.build("egpgen", big, format)}).values()
        rows.append([format, *figures(before), *figures(after), *ratios(after, before)])
        targets += [
            Target(f"{title}, {format}: {what}", grown / original, 12)
            for what, grown, original in zip(("time", "memory"), after, before, strict=True)
        ]
    header = ["Format", "Small, s", "Small, MB", "Large, s", "Large, MB", "Time", "Memory"]
    return Section(title, header, rows, targets=targets)


def _checked(bench: Bench, tools: Sequence[str], formats: Sequence[str] = ("LP",)) -> str:
    """Stops unless the tools' files of a small model agree. This also warms their caches."""
    spec = workloads.bands(bench.folder(SMALL), SMALL)
    jobs = {(t, f): programs.build(t, spec, f) for t in tools for f in formats}
    race(jobs)
    optimum = programs.common_optimum([job.output for job in jobs.values() if job.output])
    return f"With {SMALL} goals, all {len(jobs)} files reach {optimum:.6f}."


CASES = small, large, others, tenfold

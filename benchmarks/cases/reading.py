"""Reading a large model file, against HiGHS's own reader."""

import sys
from pathlib import Path

import programs
import workloads
from bench import Bench, side_by_side
from measure import Job, race, run
from report import Section, Target
from workloads import LARGE, SMALL, TERMS_PER_GOAL

_HIGHSPY = (sys.executable, Path(__file__).parents[1] / "peers" / "read_highspy.py")
_MOST_AUDIT_TIME = {"LP": 3, "MPS": 1.5}


def audit(bench: Bench) -> Section:
    goals, jobs = bench.size(LARGE), {}
    for format, file in _files(bench, goals).items():
        jobs["egpgen", format] = Job([*programs.EGPGEN, "audit", file], None, bench.repeats)
        jobs["highspy", format] = Job([*_HIGHSPY, file], None, bench.repeats)
    costs, title, targets = race(jobs), f"Auditing {goals * TERMS_PER_GOAL:,} terms", []
    for format, most in _MOST_AUDIT_TIME.items():
        ours, theirs, what = costs["egpgen", format], costs["highspy", format], f"{title}, {format}"
        targets += [
            Target(f"{what}: time against highspy", ours.seconds / theirs.seconds, most, 1),
            Target(f"{what}: memory against highspy", ours.megabytes / theirs.megabytes, 2, 1.5),
        ]
    return side_by_side(title, costs, "highspy only reads the file.", targets)


def convert(bench: Bench) -> Section:
    sample = _conversions(bench, SMALL, 1)
    race(sample)
    optimum = programs.common_optimum([job.output for job in sample.values() if job.output])
    goals = bench.size(LARGE)
    costs = race(_conversions(bench, goals, bench.repeats))
    title = f"Converting {goals * TERMS_PER_GOAL:,} terms"
    targets = [
        Target(f"{title}, {way}: time against highspy", costs["egpgen", way][0] / cost[0], 1.2, 0.6)
        for (tool, way), cost in costs.items()
        if tool == "highspy"
    ]
    return side_by_side(
        title, costs, f"With {SMALL} goals, all files reach {optimum:.6f}.", targets
    )


def _files(bench: Bench, goals: int) -> dict[str, Path]:
    spec = workloads.bands(bench.folder(goals), goals)
    jobs = {format: programs.build("egpgen", spec, format) for format in ("LP", "MPS")}
    for job in jobs.values():
        run(job)
    return {format: job.output for format, job in jobs.items() if job.output}


def _conversions(bench: Bench, goals: int, repeats: int) -> dict[tuple[str, str], Job]:
    files, jobs = _files(bench, goals), {}
    for source, target in (("LP", "MPS"), ("MPS", "LP")):
        file, way = files[source], f"{source} to {target}"
        ours, theirs = (files[target].with_stem(stem) for stem in ("ours", "theirs"))
        jobs["egpgen", way] = Job([*programs.EGPGEN, "convert", file, "-o", ours], ours, repeats)
        jobs["highspy", way] = Job([*_HIGHSPY, file, theirs], theirs, repeats)
    return jobs


CASES = audit, convert

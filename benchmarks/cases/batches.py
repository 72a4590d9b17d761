"""Many small models at once."""

import programs
import workloads
from bench import Bench, side_by_side
from measure import race
from report import Section, Target

_SCENARIOS = 2_000
_CHECKED_SCENARIOS = 5
_LONG_BATCHES = ("written", 20_000, ()), ("solved", 800, ("--solve",))  # each over 10 seconds


def scenarios(bench: Bench) -> Section:
    tools = ("egpgen", "PuLP")
    sample = workloads.ration(bench.folder(_CHECKED_SCENARIOS), _CHECKED_SCENARIOS)
    race({tool: programs.batch(tool, sample) for tool in tools})
    for number in range(_CHECKED_SCENARIOS):
        programs.common_optimum([sample.parent / tool / f"s{number}.lp" for tool in tools])
    count = bench.size(_SCENARIOS)
    spec, title = workloads.ration(bench.folder(count), count), f"{count:,} ration scenarios"
    costs = race({(tool, "LP"): programs.batch(tool, spec, bench.repeats) for tool in tools})
    ratio = costs["egpgen", "LP"].seconds / costs["PuLP", "LP"].seconds
    note = f"Both reach the same optimum in each of the first {_CHECKED_SCENARIOS} scenarios."
    return side_by_side(
        title, costs, note, [Target(f"{title}: time against PuLP", ratio, 0.5, 0.3)]
    )


def jobs(bench: Bench) -> Section:
    rows, targets = [], []
    for verb, full, flags in _LONG_BATCHES:
        count = bench.size(full)
        spec, work = workloads.ration(bench.folder(count), count), f"{count:,} scenarios {verb}"
        one, two = race(
            {n: programs.batch("egpgen", spec, bench.repeats, ["--jobs", n, *flags]) for n in "12"}
        ).values()
        ratio = two.seconds / one.seconds
        rows.append([work, f"{one.seconds:.1f}", f"{two.seconds:.1f}", f"{ratio:.2f}×"])
        targets.append(Target(f"{work}: two jobs against one", ratio, 0.65, 0.55))
    header = ["Ration", "Seconds, one job", "Seconds, two jobs", "Ratio"]
    return Section("Two jobs against one", header, rows, "It needs two idle cores.", targets)


CASES = (scenarios, jobs)

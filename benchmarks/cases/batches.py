"""Many small models at once."""

import programs
import workloads
from bench import Bench, side_by_side
from measure import race
from report import Section, Target

_SCENARIOS = 2_000
_CHECKED_SCENARIOS = 5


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


CASES = (scenarios,)

"""What a case is given, and the two usual shapes of its result."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from measure import Cost, Job, race, run
from report import Section, Target, figures, ratios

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


def side_by_side(
    title: str, costs: Mapping[tuple[str, str], Cost], note: str, targets: Sequence[Target]
) -> Section:
    """`costs` is by tool and work. Each work is compared with that of the tool "egpgen"."""
    rows = [
        [f"{tool}, {work}", *figures(cost), *ratios(costs["egpgen", work], cost)]
        for (tool, work), cost in costs.items()
    ]
    header = ["Program", "Seconds", "Peak MB", "egpgen's time", "egpgen's memory"]
    return Section(title, header, rows, note, targets)


def growth(bench: Bench, title: str, unit: str, full: int, job: Callable[[int], Job]) -> Section:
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

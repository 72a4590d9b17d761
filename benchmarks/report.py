"""Figures as Markdown."""

import os
import platform
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from measure import Cost


class Target(NamedTuple):
    """A ratio, and the most that it must and should be."""

    what: str
    ratio: float
    must: float | None
    aim: float | None = None


class Section(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    targets: Sequence[Target] = ()

    def markdown(self) -> str:
        rule = ["---", *["--:"] * (len(self.header) - 1)]
        table = "\n".join(f"| {' | '.join(row)} |" for row in (self.header, rule, *self.rows))
        return "\n\n".join(filter(None, [f"### {self.title}", table, self.note]))


def figures(cost: Cost) -> list[str]:
    return [f"{cost.seconds:.{3 if cost.seconds < 1 else 2}f}", f"{cost.megabytes:,.0f}"]


def ratios(cost: Cost, other: Cost) -> list[str]:
    return [f"{mine / theirs:.2f}×" for mine, theirs in zip(cost, other, strict=True)]


def verdicts(targets: Iterable[Target]) -> Section:
    rows = [
        [what, f"{ratio:.2f}×", _verdict(ratio, must), _verdict(ratio, aim)]
        for what, ratio, must, aim in targets
    ]
    return Section("Targets", ["Work", "Ratio", "Must", "Aim"], rows)


def setting(packages: Iterable[str]) -> str:
    """The hardware and the versions."""
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{_processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()} "
        f"{platform.machine()}, Python {platform.python_version()}.\n"
        f"{', '.join(f'{name} {version(name)}' for name in packages)}."
    )


def _verdict(ratio: float, limit: float | None) -> str:
    return "" if limit is None else f"≤ {limit:g}×: {'met' if ratio <= limit else '**missed**'}"


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or "Unknown processor")

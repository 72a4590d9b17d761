"""Places values along a chart's axis, in percent of its length."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from egpgen.reports.display import NOISE, readable
from egpgen.support.arrays import Floats

Tick = tuple[float, str]
_CHARACTER = 2.7  # percent of a narrow chart's width


class Scale(NamedTuple):
    """`start` stands at 0 and `end` at 100."""

    start: float
    end: float

    @classmethod
    def around(cls, values: Floats, margin: float = 0.06) -> "Scale":
        least, most = float(np.nanmin(values)), float(np.nanmax(values))
        if most - least <= NOISE * max(abs(least), 1):
            room = 0.1 * abs(least) if abs(least) > NOISE else 1.0
        else:
            room = margin * (most - least)
        return cls(least - room, most + room)

    def at(self, value: float) -> float:
        share = (float(value) - self.start) / (self.end - self.start)
        return round(100 * min(max(share, 0.0), 1.0), 1)

    def ticks(self) -> list[Tick]:
        """At two to five round numbers."""
        rough = (self.end - self.start) / 4.5
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * n for n in (1, 2, 5, 10) if power * n >= rough)
        counts = range(math.ceil(self.start / step), math.floor(self.end / step) + 1)
        return self.marks([step * count for count in counts])

    def marks(self, values: list[float]) -> list[Tick]:
        """With enough digits to tell the values apart."""
        labels = list(map(_short, values))
        if len(set(labels)) < len(set(values)):
            labels = [f"{value:,.12g}" for value in values]
        return list(zip(map(self.at, values), labels, strict=True))


def spaced(ticks: Iterable[Tick]) -> list[Tick]:
    """Drops each label that would run into an earlier one."""
    kept: list[Tick] = []
    for at, text in ticks:
        if all(abs(at - x) > _CHARACTER * (len(text + other) + 2) / 2 for x, other in kept):
            kept.append((at, text))
    return kept


def path(xs: Iterable[float], ys: Iterable[float]) -> str:
    """An SVG path in a box of 100 by 100, with y upwards. It breaks at NaN."""
    steps, pen = [], "M"
    for x, y in zip(xs, ys, strict=True):
        if not math.isnan(y):
            steps.append(f"{pen}{x:g} {100 - y:.4g}" + "h0" * (pen == "M"))
        pen = "M" if math.isnan(y) else "L"
    return "".join(steps)


def _short(value: float) -> str:
    for size, unit in ((1e9, "bn"), (1e6, "M")):
        if size <= abs(value) < 1e15:
            return readable(value / size) + unit
    return readable(value)

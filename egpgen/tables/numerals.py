"""How people write numbers, and which decimal mark a column of them uses."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from egpgen.support.arrays import Bools, Floats, Ints

NO_MARK, POINT, COMMA = 0, ord("."), ord(",")

Reading = tuple[float, int, bool]
NOT_A_NUMBER: Reading = (math.nan, NO_MARK, False)
TRUTH_VALUES = {"true": 1.0, "false": 0.0}

_PLAIN = re.compile(r"[+-]?(?=[.,]?[0-9])[0-9]*+([.,]?)[0-9]*+(?:[eE][+-]?[0-9]+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# Groups of three, or of two before the last, as in India.
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?P<group>[., '])"
    r"(?:(?:[0-9]{3}(?P=group))*|(?<![0-9]{3}.)(?<=,)(?:[0-9]{2},)+)[0-9]{3}"
    r"(?:(?!(?P=group))(?P<mark>[.,])[0-9]+)?"
)
_TYPOGRAPHY = str.maketrans(
    "\u2212\u2013\u2009\u2019０１２３４５６７８９．，－", "-- '0123456789.,-"
)


class Readings(NamedTuple):
    """Cells read one by one, before the table's decimal mark is known.

    `marks` is the decimal mark under which a cell has its value. In an `ambiguous` cell, such as
    1,234, that mark could be a thousands separator instead.
    """

    values: Floats
    marks: NDArray[np.uint8]
    ambiguous: Bools

    @classmethod
    def of(cls, readings: Iterable[Reading]) -> "Readings":
        rows = np.fromiter(readings, "f8,u1,?")
        return cls(rows["f0"].copy(), rows["f1"], rows["f2"])

    @classmethod
    def unmarked(cls, values: Floats) -> "Readings":
        return cls(values, np.zeros(len(values), np.uint8), np.zeros(len(values), bool))

    def take(self, rows: Ints) -> "Readings":
        return Readings(self.values[rows], self.marks[rows], self.ambiguous[rows])

    def put(self, rows: Ints | slice, other: "Readings") -> None:
        self.values[rows], self.marks[rows], self.ambiguous[rows] = other

    def depends_on_grouping(self, mark: int) -> bool:
        """Whether some cell is a number under that decimal mark only as grouped thousands."""
        return bool((self.ambiguous & (self.marks != mark)).any())

    def proven_marks(self) -> list[int]:
        """The decimal marks that some cell can only be read with, the commonest first."""
        sure = self.marks * ~self.ambiguous
        counts = {mark: int(np.count_nonzero(sure == mark)) for mark in (POINT, COMMA)}
        return sorted(filter(counts.get, counts), key=lambda mark: -counts[mark])

    def looks_grouped(self) -> bool:
        """Whether 950 stands beside 1.200: a program pads either every number or none."""
        padded = np.rint(self.values[self.ambiguous] * 1000) % 10 == 0
        return bool(padded.any() and np.isfinite(self.values[self.marks == NO_MARK]).any())

    def settled(self, mark: int, *, certain: bool) -> Floats:
        """The values under one decimal mark. If it is `certain`, the other one groups thousands."""
        foreign = (self.marks != NO_MARK) & (self.marks != mark)
        if not foreign.any():
            return self.values
        values = np.where(foreign, np.nan, self.values)
        if certain:
            grouped = foreign & self.ambiguous
            values[grouped] = np.rint(self.values[grouped] * 1000)
        return values


def read_numeral(text: str) -> Reading:
    """The value of one trimmed cell, its decimal mark, and whether it is ambiguous."""
    if not text.isascii():
        text = text.translate(_TYPOGRAPHY)
    if plain := _PLAIN.fullmatch(text):
        mark, digits = plain[1], text
    elif grouped := _GROUPED.fullmatch(text):
        mark = grouped["mark"] or {".": ",", ",": "."}.get(grouped["group"], "")
        digits = text.replace(grouped["group"], "")
    else:
        return TRUTH_VALUES.get(text.lower(), math.nan), NO_MARK, False
    value = float(digits.replace(",", "."))
    if math.isinf(value):
        return NOT_A_NUMBER
    return value, ord(mark) if mark else NO_MARK, bool(_AMBIGUOUS.fullmatch(text))


def is_numeral(text: str) -> bool:
    return not math.isnan(read_numeral(text)[0])

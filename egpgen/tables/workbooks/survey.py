"""What must be learnt from a workbook's own file, because calamine does not tell.

calamine gives a blank for an error or an uncalculated formula, it knows no defined names, and it
allocates the whole rectangle round a sheet's values, however few they are.
"""

from collections.abc import Iterable
from typing import Protocol

from egpgen.support import limits
from egpgen.support.errors import Location
from egpgen.tables.ranges import ENDLESS, Area, Cell

BYTES_PER_CELL = 48  # calamine's grid and the lists made from it
# As the binary formats number them.
ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}
OTHER_ERROR = "#ERROR!"


class Survey:
    """A sheet's cells that would wrongly read as blank, its merged ranges and its formulas.

    Libraries that cannot calculate save 0 for a formula. Some mark the workbook `is_stale`.
    """

    def __init__(self) -> None:
        self.faults: dict[Cell, str] = {}
        self.merged: list[tuple[Cell, Cell]] = []
        self.formulas: list[Area] = []
        self.is_stale = False
        self._top, self._left, self._bottom, self._right = ENDLESS, ENDLESS, -1, -1

    def note_value(self, row: int, column: int) -> None:
        if not (self._top <= row <= self._bottom and self._left <= column <= self._right):
            self._top, self._bottom = min(self._top, row), max(self._bottom, row)
            self._left, self._right = min(self._left, column), max(self._right, column)

    def note_formula(self, row: int, column: int) -> None:
        self.formulas.append(Area(row, column, row, column))

    def check_size(self, source: str) -> None:
        height, width = max(self._bottom - self._top + 1, 0), max(self._right - self._left + 1, 0)
        what = f"a sheet whose values spread over {height:,} rows and {width:,} columns"
        limits.UNPACKED_BYTES.check(height * width * BYTES_PER_CELL, what, Location(source))


class Surveyor(Protocol):
    def survey(self, sheet: str) -> Survey: ...

    def names(self) -> Iterable[tuple[str, Area | None]]:
        """The defined names and tables. Only one that is a single rectangle has an area."""

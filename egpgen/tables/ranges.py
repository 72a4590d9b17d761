"""Cells and rectangles in a spreadsheet's notation. Rows and columns count from 0."""

import re
from functools import cache
from typing import NamedTuple

Cell = tuple[int, int]

ENDLESS = 2**31 - 2

_CELL = re.compile(r"([A-Za-z]{1,3})([0-9]{1,9})")
_CORNER = r"\$?([A-Za-z]{0,3})\$?([1-9][0-9]{0,8})?"
_AREA = re.compile(rf"(?:(.+)!)?{_CORNER} ?(?::|\.\.) ?{_CORNER}")


class Area(NamedTuple):
    """The ends are included."""

    top: int = 0
    left: int = 0
    bottom: int = ENDLESS
    right: int = ENDLESS
    sheet: str | None = None

    @property
    def columns(self) -> slice:
        return slice(self.left, self.right + 1)

    def __str__(self) -> str:
        return f"{_letters(self.left)}{self.top + 1}:{_letters(self.right)}{self.bottom + 1}"


def read_area(text: str) -> Area | None:
    """From B4:F30, or with open ends as in B4:F, B:F and 4:30, perhaps after Sheet!."""
    if not (found := _AREA.fullmatch(text.strip())):
        return None
    sheet, left, top, right, bottom = found.groups()
    if not ((left or top) and (right or bottom)):
        return None
    if sheet and sheet[0] == "'" == sheet[-1]:
        sheet = sheet[1:-1].replace("''", "'")
    rows = sorted((int(top or 1) - 1, int(bottom) - 1 if bottom else ENDLESS))
    columns = sorted((_number(left or "A"), _number(right) if right else ENDLESS))
    return Area(rows[0], columns[0], rows[1], columns[1], sheet)


def read_cell(reference: str) -> Cell:
    parts = _CELL.fullmatch(reference)
    if parts is None or not (row := int(parts[2])):
        raise ValueError(f"'{reference[:20]}' is not a cell's address")
    return row - 1, _number(parts[1])


@cache
def _number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def _letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)

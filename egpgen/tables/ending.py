"""Telling a table's last rows from the notes, or the second table, below them."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from egpgen.support.arrays import Ints
from egpgen.support.errors import Location, Problem
from egpgen.tables.faults import quoted
from egpgen.tables.header import SAMPLE_ROWS, Row, heads
from egpgen.tables.ranges import Area

_SURE_NOTE = re.compile(
    r"[*†‡©]|# |```|(?:sources?|notes?|notas?|quellen?|fuente|fonte|bron|hinweis) ?:", re.IGNORECASE
)
_LIKE_A_NOTE = re.compile(r"\(?\w\) |\[?[0-9][.\]] |\(.*\)$|.*(?:: |:$|：)")
_MOST_GAPS_SEARCHED = 20


class Ending(NamedTuple):
    """How many rows the table has. `doubts` has a warning for each row that may not belong."""

    size: int
    doubts: dict[int, Problem]


class Body(NamedTuple):
    """The rows that are not empty, and how many empty ones stand above each."""

    source: str
    header: Row
    gaps: Ints
    row: Callable[[int], Row]

    def ending(self) -> Ending:
        size, doubts = len(self.gaps), {}
        if note := self._first_note():
            at, is_sure = note
            text = quoted(_opening(self.row(at)))
            if is_sure:
                size = at
                message = f"{text} is taken for a note, so the table ends above it"
            else:
                message = f"{text} looks like a note, but is read as a row of the table"
            doubts[at] = self._problem(message, at, "the note")
        if start := self._second_block(size):
            message = f"{quoted(_opening(self.row(start)))} starts a block of its own"
            doubts[start] = self._problem(
                f"{message}, but is read as part of the table", start, "it"
            )
        return Ending(size, doubts)

    def _problem(self, message: str, at: int, what: str) -> Problem:
        filled = self.header.filled() + self.row(0).filled()
        area = Area(self.header.line - 1, min(filled), self.row(at - 1).line - 1, max(filled))
        remedy = f"remove {what}, or say where the table is, as in range: {area}"
        return Problem(message, Location(self.source, self.row(at).line), remedy)

    def _first_note(self) -> tuple[int, bool] | None:
        """Notes are text with no data below it, unlike the keys above it."""
        size = len(self.gaps)
        if size < 2:
            return None
        first, tail = self.row(0), []
        for at in range(size - 1, max(size - SAMPLE_ROWS, 0), -1):
            row = self.row(at)
            is_data = len(row.filled()) > 1 and (row.has_number() or not first.has_number())
            if is_data and not (_is_marked(row) and self._may_hold_delimiter(row, at)):
                break
            tail.append((at, row))
        if not tail:
            return None
        keys = [self.row(at) for at in range(min(tail[-1][0], SAMPLE_ROWS))]
        words = max(len(_opening(row).split()) for row in keys)
        has_marked_keys, doubtful = any(map(_is_marked, keys)), None
        for at, row in reversed(tail):
            text, is_alone = _opening(row), len(row.filled()) == 1 < len(first.filled())
            is_marked = _is_marked(row) and not has_marked_keys
            is_apart = self.gaps[at] > self.gaps[1] * (at > 1) or len(row.cells) < len(first.cells)
            is_prose = is_alone and len(text.split()) > words + 1
            if (is_marked and _SURE_NOTE.match(text)) or (is_apart and (is_marked or is_prose)):
                return at, True
            if is_alone and (is_marked or is_prose or self.gaps[at] > self.gaps[1] * (at > 1)):
                doubtful = doubtful or (at, False)
        return doubtful

    def _may_hold_delimiter(self, row: Row, at: int) -> bool:
        """As in: Source: ONS, 2024."""
        return bool(_SURE_NOTE.match(_opening(row))) and (
            row.cells[0][:1].isalpha() or bool(self.gaps[at])
        )

    def _second_block(self, size: int) -> int | None:
        """It has a header, or a wider gap above it than others, or is a short one at the end."""
        gaps = self.gaps[1:size]
        if not gaps.any():
            return None
        starts, first = np.flatnonzero(gaps) + 1, self.row(0)
        for start in starts[:_MOST_GAPS_SEARCHED].tolist():
            rows = map(self.row, range(start, min(start + 2, size)))
            if any(heads(row, first) or row.cells == self.header.cells for row in rows):
                return int(start)
        widest = int(gaps.argmax()) + 1
        if gaps.max() > 1 and (len(starts) == 1 or gaps.min() == 0 or gaps.max() > gaps.min()):
            return widest if len(starts) < 3 or gaps.max() > np.median(gaps[starts - 1]) else None
        return widest if len(starts) == 1 and size - widest <= min(widest // 2, 3) else None


def _opening(row: Row) -> str:
    return next(filter(None, row.cells), "")


def _is_marked(row: Row) -> bool:
    return is_like_a_note(_opening(row))


def is_like_a_note(text: str) -> bool:
    return bool(_SURE_NOTE.match(text) or _LIKE_A_NOTE.match(text))

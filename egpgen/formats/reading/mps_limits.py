"""Reading the RHS, RANGES and BOUNDS sections of an MPS file."""

import math
from collections.abc import Iterable
from itertools import islice

from egpgen.formats.reading.draft import Draft
from egpgen.formats.reading.mps_fields import VALUELESS_BOUNDS
from egpgen.formats.reading.quirks import shortened
from egpgen.formats.reading.source import Source
from egpgen.support.errors import MOST_NAMES_SEARCHED, InputError, suggest

Records = Iterable[tuple[int, list[str]]]

_BOUND_TYPES = ("UP", "LO", "FX", "LI", "UI", *VALUELESS_BOUNDS)


def check_pairs(source: Source, fields: list[str], line: int, owner: str) -> None:
    if len(fields) not in (3, 5):
        message = f"expected a {owner} name, then one or two pairs of a row and a number"
        raise source.error(message, line, "complete the line, and keep spaces out of free names")


def undeclared_row(draft: Draft, name: str, line: int) -> InputError:
    known = islice(draft.rows, MOST_NAMES_SEARCHED)
    remedy = suggest(shortened(name), known, "add it to the ROWS section")
    return draft.source.error(f"the row '{shortened(name)}' is not declared", line, remedy, name)


class Limits:
    """Gathers right-hand sides, ranges and bounds, then applies them with MPS's defaults."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.source = draft.source
        self.row_types: list[str] = []
        self.set_names: dict[str, str] = {}  # by section, the set that is used
        self._latest_sets: dict[str, str] = {}
        # By section and row, the value and its line.
        self._values: dict[str, dict[int, tuple[float, int]]] = {"RHS": {}, "RANGES": {}}

    def read_row_values(self, section: str, records: Records) -> None:
        for line, fields in records:
            check_pairs(self.source, fields, line, "set")
            is_used = self._is_first_set(section, fields[0], line)
            for name, text in zip(fields[1::2], fields[2::2], strict=True):
                if name not in self.draft.rows:
                    raise undeclared_row(self.draft, name, line)
                is_free = self.row_types[self.draft.rows[name]] == "N"
                value = self.source.number(text, line) if is_free else self._limit(text, line)
                if is_used:
                    self._set_row_value(section, name, value, line)

    def read_bounds(self, records: Records) -> None:
        for line, fields in records:
            kind = self._bound_type(fields, line)
            value = self._limit(fields[3], line) if len(fields) == 4 else 0.0
            if self._is_first_set("BOUNDS", fields[1], line):
                self._set_bound(kind, fields[2], value, line)

    def _limit(self, text: str, line: int) -> float:
        value = self.source.limit(text, line)
        if text[-1].isalpha():
            self.source.quirks.note("number-spelling", line, text)
        return value

    def _is_first_set(self, section: str, name: str, line: int) -> bool:
        if not name:
            self.source.quirks.note("blank-field", line, f"{section} set")
            name = self._latest_sets.get(section, "")
        self._latest_sets[section] = name
        if name == self.set_names.setdefault(section, name):
            return True
        self.source.quirks.note("several-sets", line, f"the {section} set '{shortened(name)}'")
        return False

    def _set_row_value(self, section: str, name: str, value: float, line: int) -> None:
        row, values = self.draft.rows[name], self._values[section]
        if row in values:
            earlier, earlier_line = values[row]
            if earlier != value:
                message = f"the row '{shortened(name)}' has another value on line {earlier_line}"
                raise self.source.error(message, line, "delete one of them", name)
            self.source.quirks.note("repeated-rhs", line, shortened(name))
        if section == "RANGES" and self.row_types[row] == "N":
            self.source.quirks.note("range-on-free-row", line, shortened(name))
        values[row] = value, line

    def _bound_type(self, fields: list[str], line: int) -> str:
        source, kind = self.source, fields[0].upper() if fields else ""
        if kind in ("SC", "SI"):
            raise source.unsupported("semi-continuous and semi-integer columns", line, fields[0])
        if kind not in _BOUND_TYPES:
            remedy = f"use one of: {', '.join(_BOUND_TYPES)}"
            raise source.error(f"unknown bound type '{shortened(kind)}'", line, remedy)
        lengths = (3, 4) if kind in VALUELESS_BOUNDS else (4,)
        if len(fields) not in lengths or not fields[2]:
            message = "expected a bound's type, set, column and value"
            raise source.error(message, line, "write it like: UP BND x 10")
        if kind != fields[0]:
            source.quirks.note("keyword-spelling", line, fields[0])
        return kind

    def _set_bound(self, kind: str, name: str, value: float, line: int) -> None:
        draft = self.draft
        if kind == "BV":
            column = draft.bound_column(name, None, None, line)
            is_repeat = column in draft.lower or column in draft.upper
            draft.make_binary(column)
            if is_repeat:
                draft.note_repeated_bound(name, line)
            return
        lower = value if kind in ("LO", "LI", "FX") else -math.inf if kind in ("MI", "FR") else None
        upper = value if kind in ("UP", "UI", "FX") else math.inf if kind in ("PL", "FR") else None
        column = draft.bound_column(name, lower, upper, line)
        if kind in ("LI", "UI"):
            draft.integer.add(column)

    def apply_to_rows(self) -> None:
        draft, sides, ranges = self.draft, self._values["RHS"], self._values["RANGES"]
        for row, kind in enumerate(self.row_types):
            side, line = sides.get(row) or (0.0, draft.row_lines[row])
            if kind != "N":
                width = ranges[row][0] if row in ranges else None
                draft.bound_row(row, *_row_bounds(kind, side, width), line)
            elif row == draft.objective and side:
                draft.offset = -side
                self.source.quirks.note("objective-constant", line, f"{-side:.15g}")
        draft.objectives = [
            objective._replace(offset=-sides.get(objective.row, (0.0,))[0])
            for objective in draft.objectives
        ]

    def apply_column_defaults(self) -> None:
        draft, note = self.draft, self.source.quirks.note
        names = list(draft.columns)
        for column, upper in draft.upper.items():
            if upper < 0 and column not in draft.lower:
                draft.lower[column] = -math.inf
                note("negative-upper-bound", draft.bound_lines[column], shortened(names[column]))
        for column in sorted(draft.integer.difference(draft.upper)):
            name = shortened(names[column])
            if column in draft.lower:
                note("integer-without-upper", draft.bound_lines[column], name)
            else:
                draft.upper[column] = 1.0
                note("integer-without-bounds", draft.column_lines[column], name)


def _row_bounds(kind: str, side: float, width: float | None) -> tuple[float, float]:
    if width is None:
        return -math.inf if kind == "L" else side, math.inf if kind == "G" else side
    if kind == "L" or (kind == "E" and width < 0):
        return -math.inf if math.isinf(width) else side - abs(width), side
    return side, math.inf if math.isinf(width) else side + abs(width)

"""Reading the RHS, RANGES and BOUNDS sections of an MPS file."""

import math
from array import array
from itertools import islice

import numpy as np

from egpgen.formats.reading.draft import Draft, extend
from egpgen.formats.reading.mps_fields import Records, Table
from egpgen.formats.reading.quirks import shortened
from egpgen.formats.reading.source import INFINITE_FROM, Source
from egpgen.formats.reading.words import numbered, require
from egpgen.support.arrays import Ints, distinct_values
from egpgen.support.errors import MOST_NAMES_SEARCHED, InputError, suggest

# Each type's lower and upper bound, and whether it makes an integer. None is the line's number.
_KEEP = math.nan
_BOUNDS = {
    "UP": (_KEEP, None, False),
    "LO": (None, _KEEP, False),
    "FX": (None, None, False),
    "LI": (None, _KEEP, True),
    "UI": (_KEEP, None, True),
    "FR": (-math.inf, math.inf, False),
    "MI": (-math.inf, _KEEP, False),
    "PL": (_KEEP, math.inf, False),
    "BV": (0.0, 1.0, True),
}
_TYPE_NUMBERS = {kind: number for number, kind in enumerate(_BOUNDS)}
_TAKES_NUMBER = np.array([[side is None for side in bound[:2]] for bound in _BOUNDS.values()])
_SETS = np.array(list(_BOUNDS.values()), float)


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
        self.row_types = bytearray()
        self.set_names: dict[str, str] = {}  # by section, the set that is used
        self._latest_sets: dict[str, str] = {}
        # By section, each row's value or NaN, and its line.
        self._values = {section: (array("d"), array("i")) for section in ("RHS", "RANGES")}

    def _values_of(self, section: str) -> tuple["array[float]", "array[int]"]:
        values, lines = self._values[section]
        if missing := len(self.row_types) - len(values):
            extend(values, math.nan, missing)
            extend(lines, 0, missing)
        return values, lines

    def read_row_values(self, section: str, records: Records) -> None:
        for line, fields in records:
            check_pairs(self.source, fields, line, "set")
            is_used = self._is_first_set(section, fields[0], line)
            for name, text in zip(fields[1::2], fields[2::2], strict=True):
                if name not in self.draft.rows:
                    raise undeclared_row(self.draft, name, line)
                is_free = self.row_types[self.draft.rows[name]] == ord("N")
                value = self.source.number(text, line) if is_free else self._limit(text, line)
                if is_used:
                    self._set_row_value(section, name, value, line)

    def read_row_table(self, section: str, table: Table) -> None:
        words, (values, lines) = table.words, self._values_of(section)
        pairs, _ = table.pairs(np.arange(len(table.firsts)))
        (rows, _), numbers = self.draft.row_cache.find(words, pairs), words.numbers(pairs + 1)
        name = self._only_set(section, table, table.firsts)
        require(rows.min() >= 0 and (np.abs(numbers) < INFINITE_FROM).all())
        require(
            len(distinct_values(rows)) == len(rows) and np.isnan(np.asarray(values)[rows]).all()
        )
        require(section == "RHS" or ord("N") not in np.asarray(self.row_types)[rows])
        np.asarray(values)[rows], np.asarray(lines)[rows] = numbers, words.lines[pairs]
        self.set_names[section] = self._latest_sets[section] = name

    def read_bound_table(self, table: Table) -> None:
        draft, words, firsts = self.draft, table.words, table.firsts
        kinds = numbered(words.at(firsts), _TYPE_NUMBERS)
        takes_number = _TAKES_NUMBER[kinds]
        has_number = takes_number.any(axis=1)
        require(kinds.min() >= 0 and (table.counts == 3 + has_number).all())
        name, values = self._only_set("BOUNDS", table, firsts + 1), np.zeros(len(kinds))
        values[has_number] = words.numbers(firsts[has_number] + 3)
        is_infinite = np.abs(values) >= INFINITE_FROM
        values[is_infinite] *= np.inf
        lower, upper = np.where(takes_number, values[:, None], _SETS[kinds, :2]).T
        (columns, _), lines = draft.column_cache.find(words, firsts + 2), words.lines[firsts]
        draft.bound_columns(columns, lower, upper, lines)
        np.asarray(draft.integer)[columns[_SETS[kinds, 2] > 0]] = True
        self.set_names["BOUNDS"] = self._latest_sets["BOUNDS"] = name
        for text, line in zip(
            words.at(firsts[is_infinite] + 3), lines[is_infinite].tolist(), strict=True
        ):
            self._limit(text, line)  # for what its spelling draws

    def _only_set(self, section: str, table: Table, places: Ints) -> str:
        (name,) = table.words.at(places[:1])
        require(table.words.are_alike(places) and name == self.set_names.get(section, name))
        return name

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
        row, (values, lines) = self.draft.rows[name], self._values_of(section)
        if lines[row]:
            if values[row] != value:
                message = f"the row '{shortened(name)}' has another value on line {lines[row]}"
                raise self.source.error(message, line, "delete one of them", name)
            self.source.quirks.note("repeated-rhs", line, shortened(name))
        if section == "RANGES" and self.row_types[row] == ord("N"):
            self.source.quirks.note("range-on-free-row", line, shortened(name))
        values[row], lines[row] = value, line

    def _bound_type(self, fields: list[str], line: int) -> str:
        source, kind = self.source, fields[0].upper() if fields else ""
        if kind in ("SC", "SI"):
            raise source.unsupported("semi-continuous and semi-integer columns", line, fields[0])
        if kind not in _BOUNDS:
            remedy = f"use one of: {', '.join(_BOUNDS)}"
            raise source.error(f"unknown bound type '{shortened(kind)}'", line, remedy)
        lengths = (4,) if None in _BOUNDS[kind] else (3, 4)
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
            is_repeat = not (math.isnan(draft.lower[column]) and math.isnan(draft.upper[column]))
            draft.make_binary(column)
            if is_repeat:
                draft.note_repeated_bound(name, line)
            return
        *sides, is_integer = _BOUNDS[kind]
        lower, upper = (value if s is None else None if s is _KEEP else s for s in sides)
        draft.integer[draft.bound_column(name, lower, upper, line)] |= bool(is_integer)

    @np.errstate(invalid="ignore")
    def apply_to_rows(self) -> None:
        draft, kinds = self.draft, np.array(self.row_types, np.uint8)
        (stated, lines), (ranges, _) = self._values_of("RHS"), self._values_of("RANGES")
        sides, widths = np.where(np.isnan(stated), 0.0, stated), np.array(ranges)
        is_free, is_equation = kinds == ord("N"), kinds == ord("E")
        goes_down = (kinds == ord("L")) | (is_equation & (widths < 0))
        widths = np.where(np.isnan(widths), np.where(is_equation, 0.0, np.inf), np.abs(widths))
        lower = np.where(goes_down, np.where(np.isinf(widths), -np.inf, sides - widths), sides)
        upper = np.where(goes_down, sides, np.where(np.isinf(widths), np.inf, sides + widths))
        lower[is_free], upper[is_free] = -np.inf, np.inf
        for row in np.flatnonzero((lower == np.inf) | (upper == -np.inf))[:1].tolist():
            draft.bound_row(row, lower[row], upper[row], lines[row])  # which refuses it
        np.asarray(draft.row_lower)[:], np.asarray(draft.row_upper)[:] = lower, upper
        if draft.objective is not None and sides[draft.objective]:
            draft.offset, line = -float(sides[draft.objective]), lines[draft.objective]
            self.source.quirks.note("objective-constant", line, f"{draft.offset:.15g}")
        draft.objectives = [o._replace(offset=-float(sides[o.row])) for o in draft.objectives]

    def apply_column_defaults(self) -> None:
        draft, names = self.draft, list(self.draft.columns)
        lower, upper = np.asarray(draft.lower), np.asarray(draft.upper)
        is_open = np.isnan(upper) & np.array(draft.integer, bool)
        freed, binary = np.isnan(lower) & (upper < 0), np.isnan(lower) & is_open
        for code, found, lines in (
            ("negative-upper-bound", freed, draft.bound_lines),
            ("integer-without-upper", is_open & ~binary, draft.bound_lines),
            ("integer-without-bounds", binary, draft.column_lines),
        ):
            at = np.flatnonzero(found)
            self.source.quirks.note_each(code, at, lines, lambda c: shortened(names[c]))
        lower[freed], upper[binary] = -np.inf, 1.0

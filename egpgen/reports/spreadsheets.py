"""Writes rows as CSV or xlsx, so that a spreadsheet never takes a user's text for a formula."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from egpgen.support import files
from egpgen.support.errors import InputError, Problem, printable

Row = Sequence[object]

_FORMULA_STARTS = ("=", "+", "-", "@")
_MOST_SHEET_ROWS = 1_048_576
_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {},
    "header": {"bold": True, "bg_color": "#E8ECF1", "bottom": 1},
    "marked": {"bold": True, "bg_color": "#FBE9E7", "font_color": "#8C1D18"},
}
_KINDS: dict[type, dict[str, str]] = {
    date: {"num_format": "yyyy-mm-dd"},
    datetime: {"num_format": "yyyy-mm-dd hh:mm:ss"},
}
_SHADES = {"type": "2_color_scale", "min_color": "#FFFFFF", "max_color": "#9DBFE8"}


def write_csv(path: Path, rows: Iterable[Row]) -> None:
    stream = io.StringIO()
    csv.writer(stream).writerows([_defused(cell) for cell in row] for row in rows)
    text = stream.getvalue()
    # Without a byte-order mark, Excel reads UTF-8 as a legacy code page.
    files.write_text(path, text if text.isascii() else "\ufeff" + text)


def _defused(cell: object) -> object:
    if isinstance(cell, str) and (
        cell.lstrip().startswith(_FORMULA_STARTS) or cell[:1] in ("\t", "\r")
    ):
        return "'" + cell
    return cell


class Sheet(NamedTuple):
    """The first row is the header, and stays in view with the first `frozen` columns.

    The rows numbered in `marked` stand out. A sheet `is_grid`, and is shaded by value beyond the
    frozen columns, or else is a list with filters.
    """

    rows: Sequence[Row]
    frozen: int = 1
    marked: Container[int] = ()
    is_grid: bool = False


def sheet_name(wanted: str, taken: Iterable[str]) -> str:
    """A name that a spreadsheet allows, and does not confuse with those taken."""
    used = {name.casefold() for name in [*taken, "history"]}
    stem = re.sub(r"[\[\]:*?/\\'\U00010000-\U0010ffff]", "_", printable(wanted)) or "_"
    endings = itertools.chain([""], (f" ({n})" for n in itertools.count(2)))
    names = (stem[: 31 - len(ending)] + ending for ending in endings)
    return next(name for name in names if name.casefold() not in used)


def write_workbook(path: Path, sheets: Mapping[str, Sheet | Sequence[Row]]) -> None:
    import xlsxwriter

    full = {name: s if isinstance(s, Sheet) else Sheet(s) for name, s in sheets.items()}
    if any(len(sheet.rows) > _MOST_SHEET_ROWS for sheet in full.values()):
        message = f"cannot write {path}, because a sheet holds only {_MOST_SHEET_ROWS:,} rows"
        raise InputError(Problem(message, remedy="write .csv or .json instead"))
    options = {"in_memory": True, "nan_inf_to_errors": True}
    with files.replacing(path) as stream, xlsxwriter.Workbook(stream, options) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # for the same bytes

        @cache
        def style(look: str, kind: type) -> Any:
            return book.add_format(_LOOKS[look] | _KINDS.get(kind, {}))

        for name, sheet in full.items():
            _fill(book.add_worksheet(name), sheet, style)


def _fill(page: Any, sheet: Sheet, style: Callable[[str, type], Any]) -> None:
    for line, row in enumerate(sheet.rows):
        look = "header" if not line else "marked" if line in sheet.marked else "plain"
        for column, cell in enumerate(row):
            write = page.write_string if isinstance(cell, str) else page.write
            write(line, column, cell, style(look, type(cell)))
    # A sample of the rows is enough for the widths.
    for column, cells in enumerate(itertools.zip_longest(*sheet.rows[:200], fillvalue="")):
        texts = (f"{cell:.9g}" if isinstance(cell, float) else str(cell) for cell in cells)
        page.set_column(column, column, min(max(map(len, texts)) + 4, 90))
    page.freeze_panes(1, sheet.frozen)
    page.repeat_rows(0)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    corner = len(sheet.rows) - 1, max(map(len, sheet.rows[:1]), default=0) - 1
    if sheet.is_grid:
        page.conditional_format(1, sheet.frozen, *corner, _SHADES)
    elif sheet.frozen and min(corner) > 0:
        page.autofilter(0, 0, *corner)

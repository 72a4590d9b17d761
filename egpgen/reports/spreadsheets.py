"""Writes rows as CSV or xlsx, so that a spreadsheet never takes a user's text for a formula."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from egpgen.support import files
from egpgen.support.errors import InputError, Problem

Row = Sequence[object]

_FORMULA_STARTS = ("=", "+", "-", "@")
_MOST_SHEET_ROWS = 1_048_576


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


def write_workbook(path: Path, sheets: Mapping[str, Sequence[Row]]) -> None:
    """Each sheet's first row is its header."""
    import datetime

    import xlsxwriter

    if any(len(rows) > _MOST_SHEET_ROWS for rows in sheets.values()):
        message = f"cannot write {path}, because a sheet holds only {_MOST_SHEET_ROWS:,} rows"
        raise InputError(Problem(message, remedy="write .csv or .json instead"))
    with files.replacing(path) as stream, xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})  # for the same bytes
        bold = book.add_format({"bold": True})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                for column, cell in enumerate(row):
                    write = sheet.write_string if isinstance(cell, str) else sheet.write
                    write(line, column, cell, None if line else bold)
            sheet.freeze_panes(1, 0)
            sheet.autofit()

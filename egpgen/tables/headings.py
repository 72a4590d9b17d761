"""Rows within a table that hold no data, such as headings, which `missing` would make members."""

import numpy as np

from egpgen.support.errors import Problem
from egpgen.tables.columns import is_error
from egpgen.tables.ending import is_like_a_note
from egpgen.tables.faults import quoted
from egpgen.tables.table import Table

_MOST_COLUMNS = 20
_MOST_ROWS = 200


def has_no_numbers(table: Table, row: int) -> bool:
    columns = table.numeric_columns[:_MOST_COLUMNS]
    return bool(columns) and all(map(_is_words, (table.text(row, column) for column in columns)))


def _is_words(text: str) -> bool:
    return not (any(map(str.isdigit, text)) or is_error(text))


def headings(table: Table) -> list[Problem]:
    """A row without numbers that reads like a note; or several, each above full rows."""
    columns = table.numeric_columns[:_MOST_COLUMNS]
    if not columns or len(table.key_columns) > 1:
        return []
    lacking = np.array([np.isnan(table.numbers(column)) for column in columns])
    is_bare, key = np.asarray(lacking.all(axis=0)), table.key_columns[0]
    rows = np.flatnonzero(is_bare)[:_MOST_ROWS].tolist()
    if not rows or is_bare.all():
        return []
    keys = table.texts(key)
    are_regular = is_bare[0] and not is_bare[-1] and np.diff(rows).min(initial=3) > 2
    if not (are_regular and len(rows) > 1 and not lacking[:, ~is_bare].any()):
        is_usual = is_like_a_note(keys.text(int(is_bare.argmin())))
        rows = [row for row in rows if is_like_a_note(keys.text(row)) and not is_usual]
    if not rows or rows[0] in table.row_doubts:
        return []
    message = f"{quoted(keys.text(rows[0]))} looks like a heading or a note, but is read as a row"
    return [Problem(message, table.locate(rows[0], key), "remove it, or fill its cells in")]

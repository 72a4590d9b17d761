"""From the cells of a workbook's sheet to a table."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from egpgen.support.errors import Location, Problem, listed
from egpgen.tables.columns import MERGED, UNCALCULATED, ValueColumn, spell
from egpgen.tables.ending import Body, Ending
from egpgen.tables.faults import RECALCULATE
from egpgen.tables.header import SAMPLE_ROWS, Row, find_header, names_key, no_header_at
from egpgen.tables.marks import NO_CUSTOM
from egpgen.tables.ranges import ENDLESS, Area, Cell
from egpgen.tables.table import Places, Table, TableOptions
from egpgen.tables.workbooks.opening import Workbook, reporting_damage


class _Sheet(NamedTuple):
    """The rows that are not empty, by their numbers. Each begins at the column `left`, from 0.

    `zeros` has, for a column, the line of a formula's 0 that may be only a placeholder.
    """

    source: str
    rows: dict[int, list[Any]]
    left: int
    zeros: dict[int, int]

    def row(self, line: int) -> Row:
        return Row(line, line, [""] * self.left + [_shown(cell) for cell in self.rows[line]])

    def sample(self) -> list[Row]:
        return [self.row(line) for line in islice(self.rows, SAMPLE_ROWS)]

    def is_prose(self) -> bool:
        rows = self.sample()
        is_one_column = all(len(row.filled()) < 2 for row in rows)
        return is_one_column and any(cell.count(" ") > 1 for row in rows for cell in row.cells)

    def cells_in(self, area: Area) -> Iterator[Cell]:
        """As lines and places in `rows`."""
        last = next(reversed(self.rows), 0)
        for line in filter(
            self.rows.__contains__, range(area.top + 1, min(area.bottom + 1, last) + 1)
        ):
            end = min(area.right + 1 - self.left, len(self.rows[line]))
            yield from ((line, at) for at in range(max(area.left - self.left, 0), end))


def read_workbook(
    data: bytes, file: str, options: TableOptions, named_at: Location | None
) -> Table:
    with reporting_damage(file):
        book = Workbook(data, file, named_at)
        area = book.area(options.range, options.sheet)
        sheets = {name: _load(book, name, area) for name in book.sheets(area.sheet)}
    sheet, guessed = _choose(book, sheets, options.key)
    if options.header_row and options.header_row not in sheet.rows:
        raise no_header_at(sheet.source, options.header_row)
    if options.header_row:
        header = sheet.row(options.header_row)
    else:
        header = find_header(sheet.sample(), options.key, sheet.source)
    lines = [line for line in sheet.rows if line > header.line]
    ending = Ending(len(lines), {})
    if area.bottom == ENDLESS:
        gaps = np.diff([header.line, *lines]) - 1
        ending = Body(sheet.source, header, gaps, lambda at: sheet.row(lines[at])).ending()
    del lines[ending.size :]
    headers = header.cells[sheet.left :]
    columns = [[sheet.rows[line][at] for line in lines] for at in range(len(headers))]
    kept = [at for at, name in enumerate(headers) if name or any(map(_shown, columns[at]))]
    table = Table(
        [headers[at] for at in kept],
        [ValueColumn(columns[at]) for at in kept],
        len(lines),
        Places(sheet.source, header.line, lines, [sheet.left + at + 1 for at in kept]),
        options,
        NO_CUSTOM,
    )
    table.row_doubts = ending.doubts | ({ENDLESS: guessed} if guessed else {})
    for column, at in enumerate(kept):
        if at in sheet.zeros:
            message = f"a formula in column '{headers[at]}' gives 0, perhaps only as a placeholder"
            place = Location(sheet.source, sheet.zeros[at], sheet.left + at + 1)
            table.column_doubts[column] = Problem(message, place, RECALCULATE)
    return table


def _load(book: Workbook, name: str, area: Area) -> _Sheet:
    source, survey = f"{book.file}[{name}]", book.surveyor.survey(name)
    survey.check_size(source)
    values = book.values.get_sheet_by_name(name)
    grid, faults = values.to_python(), survey.faults
    # A formula without a value may lie outside the rectangle that calamine returns.
    top, first = values.start or next(iter(faults), (0, 0))
    columns = [first, first + len(grid[0]) - 1 if grid else first, *(at for _, at in faults)]
    left, right = min(columns), max(columns)
    rows: dict[int, list[Any]] = {}
    for line, cells in enumerate(grid, top + 1):
        if any(map(spell, cells)):
            rows[line] = [""] * (first - left) + cells + [""] * (right - columns[1])
    for (row, column), fault in faults.items():
        rows.setdefault(row + 1, [""] * (right - left + 1))[column - left] = fault
    sheet = _Sheet(source, dict(sorted(rows.items())), left, {})
    _mark_merged(sheet, survey.merged or values.merged_cell_ranges or [])
    sheet = sheet if area[:4] == Area()[:4] else _cropped(sheet, area)
    _mark_placeholders(sheet, survey.formulas, survey.is_stale)
    return sheet


def _cropped(sheet: _Sheet, area: Area) -> _Sheet:
    left = max(area.left, sheet.left)
    within = slice(left - sheet.left, max(area.right + 1 - sheet.left, 0))
    rows = {
        line: cells[within]
        for line, cells in sheet.rows.items()
        if area.top < line <= area.bottom + 1 and any(map(_shown, cells[within]))
    }
    return sheet._replace(rows=rows, left=left)


def _mark_merged(sheet: _Sheet, merged: list[tuple[Cell, Cell]]) -> None:
    """A merged range shows one value in all its cells, so the others are not simply blank."""
    for first, last in merged:
        if any(_shown(sheet.rows[line][at]) for line, at in sheet.cells_in(Area(*first, *first))):
            for line, at in islice(sheet.cells_in(Area(*first, *last)), 1, None):
                sheet.rows[line][at] = MERGED


def _mark_placeholders(sheet: _Sheet, formulas: list[Area], is_stale: bool) -> None:
    """A 0 is suspect if the workbook asks to be recalculated, or if its column has nothing else.

    With both signs, in the whole sheet, it is surely a placeholder.
    """
    cells = [cell for area in formulas for cell in sheet.cells_in(area)]
    zeros = [(line, at) for line, at in cells if _shown(sheet.rows[line][at]) == "0"]
    calculated = {at for _, at in set(cells).difference(zeros)}
    for line, at in zeros:
        if is_stale and not calculated:
            sheet.rows[line][at] = UNCALCULATED
        elif is_stale or at not in calculated:
            sheet.zeros.setdefault(at, line)


def _shown(cell: object) -> str:
    return "" if cell is MERGED else spell(cell)


def _choose(
    book: Workbook, sheets: dict[str, _Sheet], key: tuple[str, ...]
) -> tuple[_Sheet, Problem | None]:
    """The only sheet with anything on it, or with the key; or, with a warning, that is no prose."""
    filled = {name: sheet for name, sheet in sheets.items() if sheet.rows}
    if not filled:
        return next(iter(sheets.values()), _Sheet(book.file, {}, 0, {})), None
    keyed = [n for n, s in filled.items() if any(names_key(row, key) for row in s.sample())]
    fitting = keyed or list(filled)
    tables = [name for name in fitting if not filled[name].is_prose()] or fitting
    if len(fitting) == 1:
        return filled[fitting[0]], None
    message = f"{book.file} has several sheets: {listed(filled)}"
    error = book.error(message, f"name the table's sheet, as in sheet: {tables[0]}")
    if len(tables) > 1:
        raise error
    message += f"; '{tables[0]}' is read, and the rest taken for notes"
    return filled[tables[0]], error.problems[0]._replace(message=message)

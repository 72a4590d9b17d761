"""Tables from xlsx workbooks."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, product
from typing import Any, NamedTuple
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from egpgen.support.errors import InputError, Location, Problem, listed, suggest
from egpgen.tables.columns import MERGED, ValueColumn, fold, spell
from egpgen.tables.header import SAMPLE_ROWS, Row, find_header, names_key, no_header_at
from egpgen.tables.package import Cell, Package
from egpgen.tables.table import Places, Table, TableOptions

_DAMAGE = (
    CalamineError,
    ExpatError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    LookupError,
    ValueError,
    OverflowError,
    RuntimeError,
)


class _Sheet(NamedTuple):
    """The rows that are not empty, by their numbers. Each begins at the column `left`, from 0."""

    source: str
    rows: dict[int, list[Any]]
    left: int

    def sample(self) -> list[Row]:
        rows = islice(self.rows.items(), SAMPLE_ROWS)
        return [Row(line, line, [_shown(cell) for cell in cells]) for line, cells in rows]


def read_workbook(
    data: bytes, file: str, options: TableOptions, named_at: Location | None
) -> Table:
    with _reporting_damage(file):
        package = Package(data, file)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = _candidates(book, file, options.sheet, named_at)
        sheets = {name: _load(book, package, name, f"{file}[{name}]") for name in names}
    sheet = _choose(sheets, file, options.key, named_at)
    header_line = options.header_row or find_header(sheet.sample(), options.key, sheet.source).line
    if header_line not in sheet.rows:
        raise no_header_at(sheet.source, header_line)
    headers = [_shown(cell) for cell in sheet.rows[header_line]]
    lines = [line for line in sheet.rows if line > header_line]
    columns = [[sheet.rows[line][at] for line in lines] for at in range(len(headers))]
    kept = [at for at, header in enumerate(headers) if header or any(map(_shown, columns[at]))]
    return Table(
        [headers[at] for at in kept],
        [ValueColumn(columns[at]) for at in kept],
        len(lines),
        Places(sheet.source, header_line, lines, [sheet.left + at + 1 for at in kept]),
        options,
        "doubtful",
    )


@contextmanager
def _reporting_damage(file: str) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in calamine arrives as a class that cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        remedy = "open it in a spreadsheet program and save it again"
        message = f"the workbook is damaged: {error}"
        raise InputError(Problem(message, Location(file), remedy)) from None


def _candidates(
    book: CalamineWorkbook, file: str, wanted: str | None, named_at: Location | None
) -> list[str]:
    """The sheet that was named, or else all that a person sees."""
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    names = [sheet.name for sheet in sheets]
    found = [wanted] if wanted in names else [name for name in names if fold(name) == fold(wanted)]
    if not found:
        raise InputError(
            Problem(f"{file} has no sheet '{wanted}'", named_at, suggest(wanted, names))
        )
    return found


def _load(book: CalamineWorkbook, package: Package, name: str, source: str) -> _Sheet:
    faults, merged = package.survey(name, source)
    sheet = book.get_sheet_by_name(name)
    grid = sheet.to_python()
    # A formula without a value may lie outside the rectangle that calamine returns.
    top, first = sheet.start or next(iter(faults), (0, 0))
    columns = [first, first + len(grid[0]) - 1 if grid else first, *(at for _, at in faults)]
    left, right = min(columns), max(columns)
    rows: dict[int, list[Any]] = {}
    for line, cells in enumerate(grid, top + 1):
        if any(map(spell, cells)):
            rows[line] = [""] * (first - left) + cells + [""] * (right - columns[1])
    for (row, column), fault in faults.items():
        rows.setdefault(row + 1, [""] * (right - left + 1))[column - left] = fault
    loaded = _Sheet(source, dict(sorted(rows.items())), left)
    _mark_merged(loaded, merged, right)
    return loaded


def _mark_merged(sheet: _Sheet, merged: list[tuple[Cell, Cell]], last_column: int) -> None:
    """A merged range shows one value in all its cells, so the others are not simply blank."""
    last_line = max(sheet.rows, default=0)
    for (top, left), (bottom, right) in merged:
        corner = sheet.rows.get(top + 1, [])[left - sheet.left :] if left >= sheet.left else []
        if not corner or not _shown(corner[0]):
            continue
        lines = filter(sheet.rows.__contains__, range(top + 1, min(bottom + 1, last_line) + 1))
        for line, column in product(lines, range(left, min(right, last_column) + 1)):
            if (line, column) != (top + 1, left):
                sheet.rows[line][column - sheet.left] = MERGED


def _shown(cell: object) -> str:
    return "" if cell is MERGED else spell(cell)


def _choose(
    sheets: dict[str, _Sheet], file: str, key: tuple[str, ...], named_at: Location | None
) -> _Sheet:
    """The only sheet with anything on it, or the only one with the key's columns."""
    filled = {name: sheet for name, sheet in sheets.items() if sheet.rows}
    if not filled:
        return next(iter(sheets.values()), _Sheet(file, {}, 0))
    keyed = [s for s in filled.values() if any(names_key(row, key) for row in s.sample())]
    fitting = keyed or list(filled.values())
    if len(fitting) > 1:
        raise InputError(
            Problem(
                f"{file} has several sheets: {listed(filled)}",
                named_at,
                f"name the table's sheet, as in sheet: {next(iter(filled))}",
            )
        )
    return fitting[0]

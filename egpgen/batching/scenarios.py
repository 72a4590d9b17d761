"""The scenario table and the grid, as rows of values to give."""

import math
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

from egpgen.batching.inputs import shown_path
from egpgen.expansion.indexing.keys import as_number
from egpgen.spec.from_python import spelling
from egpgen.support import limits
from egpgen.support.errors import InputError, Location, Problem, Problems, listed, printable
from egpgen.tables.columns import spell
from egpgen.tables.faults import DAYS_REMEDY, DECIMAL_REMEDY
from egpgen.tables.numerals import is_label_like, is_numeral
from egpgen.tables.read import read_table, table_from_data
from egpgen.tables.table import Table, TableOptions

_AMBIGUOUS_REMEDY = "write it without thousands separators, or with a fourth decimal"
_SETTINGS = "the only settings of a scenario table are --sheet and --encoding"


class Cell(NamedTuple):
    """`text` is as written, and `value` has a number in the spelling of a specification.

    As a file's name, the text is relative to `folder`. `fault` says why it is unusable.
    """

    text: str
    value: str
    folder: Path = Path()
    location: Location | None = None
    fault: Problem | None = None


class Row(NamedTuple):
    """Blank cells are left out."""

    name: str
    cells: Mapping[str, Cell]


class Variations(NamedTuple):
    """`columns` says where each column is named."""

    columns: Mapping[str, Location]
    rows: list[Row]
    warnings: tuple[Problem, ...] = ()


def given_cell(name: str, value: object) -> Cell:
    text = printable(spelling(value) or "").strip()
    if not text:
        raise InputError(
            Problem(f"{value!r} is not a value for '{name}'", remedy="give a number or text")
        )
    return Cell(text, text)


def from_table(scenarios: object, sheet: str | None, encoding: str | None) -> Variations:
    """From a file, records or a frame."""
    is_file = isinstance(scenarios, str | os.PathLike)
    if (sheet or encoding) and not is_file:
        message = "a sheet or an encoding is given, but no file of scenarios"
        raise InputError(Problem(message, remedy="name one with --scenarios"))
    if scenarios is None:
        return Variations({}, [Row("", {})])
    options = TableOptions(sheet, encoding=encoding, key=("name",))
    if isinstance(scenarios, str | os.PathLike):
        table, folder = _read_file(Path(scenarios), options), Path(scenarios).parent
    else:
        table, folder = table_from_data("scenarios", scenarios, options), Path()
    place = Location(table.source)
    key = table.find("name")
    if key is None:
        message = f"the scenario table has no column 'name', only {listed(table.headers)}"
        raise InputError(Problem(message, place, "add one, with a name for each scenario"))
    if not table.size:
        raise InputError(Problem("the scenario table has no rows", place, "add a scenario"))
    limits.SCENARIOS.check(table.size, "the scenario table", place)
    columns = {}
    for column, header in enumerate(table.headers):
        if not header:
            message = "a column of the scenario table has no name"
            raise InputError(Problem(message, table.locate(0, column), "name it or remove it"))
        if table.find(header) != key:
            columns[header] = _cells(table, column, folder)
    rows = [
        Row(name, {header: cell for header, cells in columns.items() if (cell := cells[row])})
        for row, name in enumerate(_names(table, key))
    ]
    doubts = (doubt for column in range(len(table.headers)) for doubt in table.doubts(column))
    # A time is passed on as text, not as days.
    told = (
        d._replace(remedy=_AMBIGUOUS_REMEDY) if d.remedy == DECIMAL_REMEDY else d
        for d in doubts
        if d.remedy != DAYS_REMEDY
    )
    notes = (doubt._replace(remedy="remove it") for doubt in table.row_doubts.values())
    return Variations(dict.fromkeys(columns, place), rows, (*notes, *told))


def _read_file(path: Path, options: TableOptions) -> Table:
    try:
        return read_table(path, options, None)
    except InputError as error:
        if not path.is_file():
            raise
        noted = (p._replace(remedy=f"{p.remedy} ({_SETTINGS})") for p in error.problems)
        raise type(error)(*noted) from None


def _names(table: Table, key: int) -> list[str]:
    names, problems = table.texts(key).texts(), Problems()
    firsts: dict[str, int] = {}
    for row, name in enumerate(names):
        if not name:
            problems.add(Problem("this scenario has no name", table.locate(row, key), "name it"))
        elif (first := firsts.setdefault(name, row)) != row:
            message = (
                f"the scenario '{name}' is repeated; it is first at {table.locate(first, key)}"
            )
            problems.add(Problem(message, table.locate(row, key), "rename or remove one"))
    problems.raise_any()
    return names


def _cells(table: Table, column: int, folder: Path) -> list[Cell | None]:
    numbers, errors = table.numbers(column).tolist(), set(table.error_cells(column).tolist())
    cells: list[Cell | None] = []
    for row, text in enumerate(table.texts(column).texts()):
        cell = Cell(text, text, folder, table.locate(row, column))
        if not math.isnan(numbers[row]) and not is_label_like(text):
            cell = cell._replace(value=_number_text(text, numbers[row]))
        elif row in errors:
            cell = cell._replace(fault=table.not_a_number(row, column))
        elif is_numeral(text):
            fault = table.not_a_number(row, column)
            remedy = _AMBIGUOUS_REMEDY if "ambiguous" in fault.message else "use one decimal mark"
            cell = cell._replace(fault=fault._replace(remedy=remedy))
        cells.append(cell if text else None)
    return cells


def _number_text(text: str, number: float) -> str:
    """The user's own spelling where it will do, because 01001 may be a key."""
    return text if as_number(text) == number else spell(number)


def from_grid(grid: Mapping[str, Iterable[object]], repeats: int) -> Variations:
    """Every combination. Each will be used `repeats` times."""
    axes = {name: _axis(name, values) for name, values in grid.items()}
    size = repeats * math.prod(map(len, axes.values()))
    limits.SCENARIOS.check(min(size, 10**30), "the batch")
    rows = []
    for combination in product(*axes.values()):
        cells = dict(zip(axes, combination, strict=True))
        rows.append(Row(",".join(f"{name}={_short(cell)}" for name, cell in cells.items()), cells))
    return Variations(dict.fromkeys(axes, Location("--grid")), rows)


def _short(cell: Cell) -> str:
    return shown_path(cell.text) if os.path.isabs(cell.text) else cell.text  # noqa: PTH117


def _axis(name: str, values: Iterable[object]) -> list[Cell]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(Problem(f"the grid for '{name}' is {values!r}", remedy="give a list"))
    cells = [given_cell(name, value) for value in islice(values, limits.SCENARIOS.value + 1)]
    if not cells:
        raise InputError(Problem(f"the grid has no values for '{name}'", remedy="give some"))
    [(text, count)] = Counter(cell.text for cell in cells).most_common(1)
    if count > 1:
        remedy = "list each value once, with a point as the decimal mark"
        raise InputError(Problem(f"the grid gives '{name}' the value {text} twice", remedy=remedy))
    return cells

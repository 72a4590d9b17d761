"""Reads the tables and base models that specifications name, each only once."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from egpgen.expansion.indexing.calendar import Dates, usual_order
from egpgen.spec.declarations import Document, TableSource
from egpgen.spec.nodes import Data, Entries, Items, Scalar, is_null, stands_alone
from egpgen.spec.syntax import Formula
from egpgen.support.errors import InputError, LimitError, Location, Problem
from egpgen.support.files import system_name
from egpgen.tables.dates import order_shown
from egpgen.tables.table import Table, TableOptions

if TYPE_CHECKING:
    from egpgen.formats.reading import ModelFile

_MOST_IDLE_BYTES = 1 << 25
_LEAST_BYTES = 1 << 19  # what any file counts for, which bounds their number too


class Sources:
    """Share one between compilations to spare them the reading. It never sees a file change."""

    def __init__(self) -> None:
        self._tables: dict[tuple[object, TableOptions], Table] = {}
        self._models: dict[Path, ModelFile] = {}
        self._in_use: set[object] = set()
        self._sizes: dict[object, int] = {}

    def table(self, source: TableSource, folder: Path) -> Table:
        texts = (source.sheet, source.delimiter, source.decimal, source.encoding, source.range)
        sheet, delimiter, decimal, encoding, area = (node.text if node else None for node in texts)
        key, is_numbered = tuple(column.text for column in source.key or ()), source.key == ()
        reading = sheet, delimiter, decimal, encoding, source.header_row
        options = TableOptions(*reading, key, area, source.dates, is_numbered)
        origin = file_path(source.file, folder) if source.file else source.rows
        self._use(origin)
        if (origin, options) not in self._tables:
            self._tables[origin, options] = _read(source, origin, options)
        return self._tables[origin, options]

    def date_order(self, document: Document) -> tuple[str | None, list[Problem]]:
        """How the specification as a whole writes 05/01/2026, and any warning about that."""
        groups = []
        for source in document.tables.values():
            try:
                table = self.table(source, document.folder)
            except LimitError:
                raise
            except InputError:
                continue  # It is reported with the other mistakes, when the table is defined.
            groups += [Dates(*found, Location(table.source)) for found in table.dates.values()]
        for key, members in document.sets.values():
            if not isinstance(members, Formula):
                texts = [member.text.strip() for member in members]
                orders = order_shown(texts)
                groups.append(Dates(texts, orders[0] if len(orders) == 1 else None, key.location))
        return usual_order(groups)

    def model_file(self, file: Scalar, folder: Path) -> "ModelFile":
        from egpgen.formats.reading import read_model

        path = file_path(file, folder)
        self._use(path)
        if path not in self._models:
            self._models[path] = read_model(path, file.location)
        return self._models[path]

    def trim(self) -> None:
        """Bound the memory held. Call it between compilations: the last one's files are kept."""
        idle = [origin for origin in self._sizes if origin not in self._in_use]
        excess = sum(self._sizes[origin] for origin in idle) - _MOST_IDLE_BYTES
        while excess > 0:
            oldest = idle.pop(0)
            excess -= self._sizes.pop(oldest)
            self._tables = {key: t for key, t in self._tables.items() if key[0] != oldest}
            self._models = {key: m for key, m in self._models.items() if key != oldest}
        self._in_use.clear()

    def _use(self, origin: object) -> None:
        self._in_use.add(origin)
        self._sizes[origin] = self._sizes.pop(origin, 0) or _size(origin)


def _size(origin: object) -> int:
    with suppress(OSError, ValueError):
        if isinstance(origin, Path):
            return max(origin.stat().st_size, _LEAST_BYTES)
    return _LEAST_BYTES


def file_path(file: Scalar, folder: Path) -> Path:
    """A specification written on Windows may separate folders with backslashes."""
    path = folder / (text := system_name(file.text))
    if "\\" in text and not path.exists():
        return folder / text.replace("\\", "/")
    return path


def input_files(document: Document) -> list[Path]:
    named = [document.base, *(table.file for table in document.tables.values())]
    paths = [document.file, *(file_path(file, document.folder) for file in named if file)]
    return [path.absolute() for path in paths if path]


def _read(source: TableSource, origin: Path | Data | Items | None, options: TableOptions) -> Table:
    from egpgen.tables.read import read_table, table_from_data

    if isinstance(origin, Path):
        return read_table(origin, options, (source.file or source.name).location)
    if isinstance(origin, Data):
        return table_from_data(source.name.text, origin.value, options)
    rows = [row for row in origin.items if isinstance(row, Entries)] if origin else []
    _refuse_cut_cells(rows)
    records = [
        {
            column: "" if cell.is_null else cell.text
            for column, (_, cell) in row.entries.items()
            if isinstance(cell, Scalar)
        }
        for row in rows
    ]
    return table_from_data(source.name.text, records, options, [row.location for row in rows])


def _refuse_cut_cells(rows: list[Entries]) -> None:
    """YAML takes {k: Smith, John} for a cell Smith and a blank column John."""
    given = {name for row in rows for name, (_, cell) in row.entries.items() if not is_null(cell)}
    for row in rows:
        for name, (key, _) in row.entries.items():
            if name not in given and stands_alone(key):
                message = f"a comma ends the cell before '{name}', which is left without a column"
                raise key.error(message, 'put a cell that holds a comma in quotes: "a, b"')

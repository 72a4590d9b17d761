"""Reads the tables and base models that specifications name, each only once."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from egpgen.spec.declarations import Document, TableSource
from egpgen.spec.nodes import Data, Entries, Items, Scalar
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
        texts = (source.sheet, source.delimiter, source.decimal, source.encoding)
        sheet, delimiter, decimal, encoding = (node.text if node else None for node in texts)
        key = tuple(column.text for column in source.key)
        options = TableOptions(sheet, delimiter, decimal, encoding, source.header_row, key)
        origin = file_path(source.file, folder) if source.file else source.rows
        self._use(origin)
        if (origin, options) not in self._tables:
            self._tables[origin, options] = _read(source, origin, options)
        return self._tables[origin, options]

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
    path = folder / file.text
    if "\\" in file.text and not path.exists():
        return folder / file.text.replace("\\", "/")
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
    records = [
        {
            column: "" if cell.is_null else cell.text
            for column, (_, cell) in row.entries.items()
            if isinstance(cell, Scalar)
        }
        for row in rows
    ]
    return table_from_data(source.name.text, records, options, [row.location for row in rows])

"""Tables from Parquet files, through pyarrow."""

from typing import Any

from egpgen.support import limits
from egpgen.support.errors import InputError, Location, Problem
from egpgen.tables.data import read_data
from egpgen.tables.table import Table, TableOptions

_BYTES_PER_CELL = 8


def read_parquet(data: bytes, file: str, options: TableOptions, named_at: Location | None) -> Table:
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError:
        message = f"{file} is a Parquet file, and reading those needs pyarrow"
        raise InputError(Problem(message, named_at, "pip install 'egpgen[parquet]'")) from None
    try:
        reader = parquet.ParquetFile(pyarrow.BufferReader(data))
        cells = reader.metadata.num_rows * reader.metadata.num_columns
        limits.UNPACKED_BYTES.check(cells * _BYTES_PER_CELL, "the table", Location(file))
        # Without threads, because a batch may fork afterwards.
        stored = reader.read(use_threads=False)
        # pandas stores a named index last, and an unnamed one under a name of its own.
        index = (stored.schema.pandas_metadata or {}).get("index_columns", [])
        names = sorted(stored.column_names, key=lambda name: name not in index)
        columns = {n: _values(stored[n]) for n in names if not n.startswith("__index_level_")}
    except (pyarrow.ArrowException, OSError, KeyError, ValueError) as error:
        message = f"the Parquet file is damaged, or repeats a column's name: {error}"
        raise InputError(Problem(message, Location(file), "write it again")) from None
    ranges = (part for part in index if isinstance(part, dict) and part.get("name"))
    counted = {part["name"]: range(part["start"], part["stop"], part["step"]) for part in ranges}
    return read_data(file, counted | columns, options)


def _values(column: Any) -> Any:
    kind = str(column.type)
    is_array = kind in ("float", "double") or ("int" in kind[:4] and kind[-1].isdigit())
    # Whole numbers with blanks would become floats, which round a long key.
    return column.to_numpy() if is_array and not column.null_count else column.to_pylist()

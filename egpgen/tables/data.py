"""Tables from Python data: records, a dict of columns, or a pandas or Polars frame."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from egpgen.support.errors import InputError, Location, Problem
from egpgen.tables.columns import ArrayColumn, Column, ValueColumn, spell
from egpgen.tables.marks import POINT_IS_USUAL
from egpgen.tables.table import Places, Table, TableOptions

_FORMS = "give a list of dicts, a dict of columns, or a pandas or Polars frame"


def read_data(
    source: str, data: object, options: TableOptions, locations: Sequence[Location] | None = None
) -> Table:
    named = _named_columns(data, source) or [(key, []) for key in options.key]
    headers = [spell(header) for header, _ in named]
    for header, (_, values) in zip(headers, named, strict=True):
        if not _is_sequence(values):
            raise _refusal(f"column '{header}' of {source} is not a list of values")
        if len(values) != len(named[0][1]):
            sizes = f"{len(values)} values, but '{headers[0]}' has {len(named[0][1])}"
            raise _refusal(f"column '{header}' of {source} has {sizes}", "make them equally long")
    if locations is not None:
        options = options._replace(decimal=options.decimal or ".")
    columns = [_column(values) for _, values in named]
    size = len(named[0][1]) if named else 0
    return Table(headers, columns, size, Places(source, records=locations), options, POINT_IS_USUAL)


def _refusal(message: str, remedy: str = _FORMS) -> InputError:
    return InputError(Problem(message, remedy=remedy))


def _is_sequence(values: object) -> bool:
    if isinstance(values, str | bytes | Mapping | set | frozenset):
        return False
    return hasattr(values, "__len__") and getattr(values, "ndim", 1) == 1


def _named_columns(data: Any, source: str) -> list[tuple[object, Any]]:
    if isinstance(data, Mapping):
        return list(data.items())
    # Asked of the type, because a frame answers for its columns' names as attributes.
    kind = type(data)
    if hasattr(kind, "get_columns"):
        return [(series.name, series) for series in data.get_columns()]
    if hasattr(kind, "iloc") and hasattr(kind, "columns"):
        levels = [
            (name, data.index.get_level_values(level))
            for level, name in enumerate(data.index.names)
            if name is not None and name not in data.columns
        ]
        return [*levels, *data.items()]
    if isinstance(data, str | bytes) or not isinstance(data, Iterable):
        raise _refusal(f"cannot make {source} from a value of type {kind.__name__}")
    records = list(data)
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise _refusal(f"row {number} of {source} is of type {type(record).__name__}, not dict")
        if None in record:  # Where csv.DictReader puts a row's surplus.
            message = f"row {number} of {source} has more cells than the header"
            raise _refusal(message, "put quotes round a cell that contains the delimiter")
    headers = dict.fromkeys(header for record in records for header in record)
    return [(header, [record.get(header) for record in records]) for header in headers]


def _column(values: Any) -> Column:
    if isinstance(values, np.ma.MaskedArray):
        return ValueColumn(values.tolist())
    if not hasattr(values, "dtype"):
        return ValueColumn(list(values))
    if str(values.dtype).lower().startswith(("int", "uint", "float")):
        array = np.array(values)
        # Integers with blanks among them arrive as floats, which would round a long key.
        rounded = "int" in str(values.dtype).lower() and array.dtype.kind == "f"
        if array.dtype.kind in "iuf" and not (rounded and (abs(array) >= 2**53).any()):
            return ArrayColumn(array)
    return ValueColumn(values.to_list() if hasattr(values, "to_list") else list(values))

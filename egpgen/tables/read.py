"""The ways in: a table from a file, or from data that is already in memory."""

import re
from collections.abc import Sequence
from pathlib import Path

from egpgen.support.errors import InputError, Location, Problem
from egpgen.support.files import read_bytes
from egpgen.tables.ranges import read_area
from egpgen.tables.table import Table, TableOptions

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";"}
_DELIMITERS = "\t,;|:~^"
_WORKBOOK_MAGICS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PARQUET_MAGIC = b"PAR1"
_OTHER_FORMATS = {
    rb"%PDF-": "a PDF document",
    rb"<\?xml": "an XML document",
    rb"<(?:!doctype html|html|table)\b": "a web page",
}


def read_table(path: Path, options: TableOptions, named_at: Location | None) -> Table:
    """A table from delimited text, a workbook or Parquet. `named_at` is where the user named it."""
    options = _checked(options, named_at)
    data = read_bytes(path, named_at)
    if data.startswith(_WORKBOOK_MAGICS):
        from egpgen.tables.workbooks.sheets import read_workbook

        return read_workbook(data, str(path), options, named_at)
    if data.startswith(_PARQUET_MAGIC) and b"\0" in data:
        from egpgen.tables.parquet import read_parquet

        _refuse_range(options, named_at, "a Parquet file has no cell addresses")
        return read_parquet(data, str(path), options, named_at)
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, data[:100].lstrip(b"\xef\xbb\xbf \r\n"), re.IGNORECASE):
            remedy = "save it as CSV or xlsx"
            raise InputError(Problem(f"cannot read {path}: it is {kind}", named_at, remedy))
    from egpgen.tables.delimited import read_delimited

    if not read_area(options.range or ""):
        _refuse_range(options, named_at, "a text file takes only cells, such as B4:F30")
    # A `sheet` is passed over here, so that a scenario can swap a CSV file for a workbook.
    content = [data]
    del data
    return read_delimited(content, path, options)


def table_from_data(
    name: str, data: object, options: TableOptions, locations: Sequence[Location] | None = None
) -> Table:
    """A table from records, columns or a frame. `locations` has a place for each inline record."""
    from egpgen.tables.data import read_data

    place = locations[0] if locations else None
    _refuse_range(options, place, "only a file has cell addresses")
    return read_data(f"table '{name}'", data, _checked(options, place), locations)


def _refuse_range(options: TableOptions, location: Location | None, why: str) -> None:
    if options.range is not None:
        message = f"the table's range cannot be '{options.range}': {why}"
        raise InputError(Problem(message, location, "correct or remove range:"))


def _checked(options: TableOptions, location: Location | None) -> TableOptions:
    def refusal(setting: str, remedy: str) -> InputError:
        message = f"a table's {setting} cannot be {getattr(options, setting)!r}"
        return InputError(Problem(message, location, remedy))

    if options.decimal not in (None, ".", ","):
        raise refusal("decimal", 'write "." or ","')
    row = options.header_row
    if row is not None and (type(row) is not int or row < 1):
        raise refusal("header_row", "give the header's line or row, counting from 1")
    if options.encoding is not None:
        try:
            b"text".decode(options.encoding, "replace")
        except (LookupError, ValueError):
            raise refusal("encoding", "name one such as utf-8, cp1250 or shift_jis") from None
    if options.delimiter is None:
        return options
    delimiter = _DELIMITER_NAMES.get(options.delimiter.lower(), options.delimiter)
    if len(delimiter) != 1 or delimiter not in _DELIMITERS:
        raise refusal("delimiter", 'write one sign, such as ",", ";" or "|", or the word tab')
    return options._replace(delimiter=delimiter)

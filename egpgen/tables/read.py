"""The ways in: a table from a file, or from data that is already in memory."""

from collections.abc import Sequence
from pathlib import Path

from egpgen.support.errors import InputError, Location, Problem
from egpgen.support.files import read_bytes
from egpgen.tables.table import Table, TableOptions

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";"}
_DELIMITERS = "\t,;|:~^"
_ZIP_MAGIC = b"PK\x03\x04"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected workbook",
    b"%PDF-": "a PDF document",
    b"<?xml": "an XML document",
}


def read_table(path: Path, options: TableOptions, named_at: Location | None) -> Table:
    """A table from delimited text or an xlsx workbook. `named_at` is where the user named it."""
    options = _checked(options, named_at)
    data = read_bytes(path, named_at)
    for magic, kind in _OTHER_FORMATS.items():
        if data.startswith(magic):
            remedy = "save it as CSV, or as xlsx without a password"
            raise InputError(Problem(f"cannot read {path}: it is {kind}", named_at, remedy))
    if data.startswith(_ZIP_MAGIC):
        from egpgen.tables.workbook import read_workbook

        return read_workbook(data, str(path), options, named_at)
    from egpgen.tables.delimited import read_delimited

    # A `sheet` is passed over here, so that a scenario can swap a CSV file for a workbook.
    return read_delimited(data, path, options)


def table_from_data(
    name: str, data: object, options: TableOptions, locations: Sequence[Location] | None = None
) -> Table:
    """A table from records, columns or a frame. `locations` has a place for each inline record."""
    from egpgen.tables.data import read_data

    return read_data(name, data, _checked(options, locations[0] if locations else None), locations)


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

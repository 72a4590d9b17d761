"""Tables from CSV and other delimited text."""

import codecs
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np

from egpgen.support.arrays import Coded, Ints, owners, spans
from egpgen.support.errors import InputError, Location, Problem
from egpgen.support.files import decode, detect_encoding, read_bytes
from egpgen.tables.cells import Cells
from egpgen.tables.dialect import sniff
from egpgen.tables.numerals import Readings
from egpgen.tables.splitting import Records, padded, split
from egpgen.tables.table import Places, Point, Table, TableOptions

_MOST_RAGGED_ROWS = 5
_LARGE_BYTES = 1 << 22


class _Parsed(NamedTuple):
    names: list[str]
    header_line: int
    body: Records
    point: Point


class _Text:
    """A file's records. A large file lets go of them once each column has been converted.

    They are seldom wanted again, as for an error message, and then the file is read anew.
    """

    def __init__(self, path: Path, options: TableOptions, body: Records, kept: list[int]) -> None:
        self._path = path.absolute()
        self._options = options
        self._body: Records | None = body
        releasing = len(body.data) > _LARGE_BYTES and path.is_file()
        self._unconverted = set(kept if releasing else ())
        self._checksum = zlib.crc32(body.data) if releasing else None

    def records(self) -> Records:
        if self._body is None:
            body = _parse(read_bytes(self._path), str(self._path), self._options).body
            if zlib.crc32(body.data) != self._checksum:
                message = "the file changed while it was in use"
                raise InputError(Problem(message, Location(str(self._path)), "run again"))
            self._body = body
        return self._body

    def cells_to_convert(self, position: int) -> Cells:
        cells = self.records().column(position)
        if self._unconverted == {position}:
            self._body = None
        self._unconverted.discard(position)
        return cells


class _TextColumn:
    def __init__(self, text: _Text, position: int) -> None:
        self._text = text
        self._position = position

    def text(self, row: int) -> str:
        return self._text.records().take(slice(row, row + 1)).column(self._position).strings()[0]

    def texts(self) -> Coded:
        return self._text.cells_to_convert(self._position).texts()

    def readings(self) -> Readings:
        return self._text.cells_to_convert(self._position).readings()


def read_delimited(data: bytes, path: Path, options: TableOptions) -> Table:
    names, header_line, body, point = _parse(data, str(path), options)
    kept = [at for at, name in enumerate(names) if name or not body.column(at).blank().all()]
    text, size = _Text(path, options, body, kept), len(body.lines)
    unbroken = size and body.lines[-1] == header_line + size
    lines = range(header_line + 1, header_line + 1 + size) if unbroken else body.lines
    table = Table(
        [names[at] for at in kept],
        [_TextColumn(text, at) for at in kept],
        size,
        Places(str(path), header_line, lines, [at + 1 for at in kept]),
        options,
        point,
    )
    if kept and not names[kept[-1]] and any(names):
        table.warnings.append(_beyond_the_header(body, kept[-1], str(path)))
    return table


def _beyond_the_header(body: Records, position: int, source: str) -> Problem:
    """An unquoted 1,200 pushes its row into the header's trailing empty cells."""
    row = int(body.column(position).blank().argmin())
    return Problem(
        "this row has a cell beyond the last named column",
        Location(source, int(body.lines[row]), position + 1),
        "put quotes round a cell that contains the delimiter, or give the column a name",
        body.text(row),
    )


def _parse(data: bytes, source: str, options: TableOptions) -> _Parsed:
    encoding = detect_encoding(data, options.encoding)
    data = _as_utf8(data, source, encoding, options.encoding)
    delimiter, line, offset = sniff(data, options, source)
    data = padded(memoryview(data)[offset:])
    records = split(data, delimiter, Location(source, line))
    names = records.cells(np.arange(records.counts[0])).strings()
    body = _without_empty_rows(records.take(slice(1, None)))
    _check_widths(body, names, delimiter, source)
    return _Parsed(names, line, body, _point(delimiter, encoding))


def _as_utf8(data: bytes, source: str, encoding: str, named: str | None) -> bytes:
    if encoding.startswith("utf-8"):
        bare = data.removeprefix(codecs.BOM_UTF8)
        if bare.isascii() and b"\0" not in bare:
            return bare.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in bare else bare
    return decode(data, source, named).encode(errors="replace")


def _point(delimiter: str, encoding: str) -> Point:
    if delimiter == ",":
        return "usual"
    # Spreadsheets write semicolons where the comma is the decimal mark. Tabs come mostly from
    # programs, but in UTF-16 or a code page they too come from a spreadsheet, in any locale.
    return "likely" if delimiter != ";" and encoding.startswith("utf-8") else "doubtful"


def _without_empty_rows(records: Records) -> Records:
    suspects = np.flatnonzero(records.column(0).blank())
    if not len(suspects):
        return records
    suspects = suspects[records.take(suspects).column(1).blank()]
    kept = np.ones(len(records.firsts), bool)
    kept[suspects] = False
    kept[suspects[_filled_from(records.take(suspects), 2)]] = True
    return records.take(np.flatnonzero(kept))


def _filled_from(records: Records, position: int) -> Ints:
    """The records that have something in the cell at that position or in a later one."""
    counts = np.maximum(records.counts - position, 0)
    blank = records.cells(spans(records.firsts + position, counts)).blank()
    return np.flatnonzero(np.bincount(owners(counts)[~blank]))


def _check_widths(body: Records, names: list[str], delimiter: str, source: str) -> None:
    if (body.counts == len(names)).all():
        return
    named = max((at + 1 for at, name in enumerate(names) if name), default=1)
    ragged = body.counts < named
    longer = np.flatnonzero(body.counts > len(names))
    ragged[longer[_filled_from(body.take(longer), named)]] = True
    # Spare empty cells are harmless, unless a stray delimiter may have pushed a blank out there.
    usual = int(np.bincount(body.counts).argmax())
    if body.take(np.flatnonzero(body.counts <= usual)).column(named - 1).blank().any():
        ragged |= body.counts > max(usual, len(names))
    if ragged.any():
        rows = np.flatnonzero(ragged)[:_MOST_RAGGED_ROWS].tolist()
        raise InputError(*(_ragged(body, row, len(names), delimiter, source) for row in rows))


def _ragged(body: Records, row: int, width: int, delimiter: str, source: str) -> Problem:
    count = int(body.counts[row])
    mark = "a tab" if delimiter == "\t" else f"'{delimiter}'"
    remedy = (
        f"put quotes round a cell that contains {mark}"
        if count > width
        else f"write {mark} for each blank cell too, and remove notes under the table"
    )
    return Problem(
        f"this row has {count} cell{'s' * (count != 1)}, but the header has {width}",
        Location(source, int(body.lines[row])),
        f"{remedy}; or set the table's delimiter: or header_row:",
        body.text(row),
    )

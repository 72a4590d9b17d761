"""Tables from CSV and other delimited text."""

import codecs

import numpy as np

from egpgen.arrays import Coded, Ints, owners, spans
from egpgen.errors import InputError, Location, Problem
from egpgen.files import decode, detect_encoding
from egpgen.tables.columns import is_error
from egpgen.tables.dialect import sniff
from egpgen.tables.numerals import Readings
from egpgen.tables.splitting import Records, padded, split
from egpgen.tables.table import Places, Point, Table, TableOptions

_MOST_RAGGED_ROWS = 5


class DelimitedColumn:
    def __init__(self, records: Records, position: int) -> None:
        self._records = records
        self._position = position

    def text(self, row: int) -> str:
        return self._records.take(slice(row, row + 1)).column(self._position).strings()[0]

    def texts(self) -> Coded:
        return self._records.column(self._position).texts()

    def readings(self) -> Readings:
        return self._records.column(self._position).readings()

    def error_rows(self) -> Ints:
        if b"#" not in self._records.data:
            return np.zeros(0, np.int64)
        codes, vocabulary = self.texts()
        return np.flatnonzero(np.fromiter(map(is_error, vocabulary), bool)[codes])


def read_delimited(data: bytes, source: str, options: TableOptions) -> Table:
    encoding = codecs.lookup(options.encoding or detect_encoding(data)).name
    data = _as_utf8(data, source, encoding)
    delimiter, line, offset = sniff(data, options, source)
    data = padded(memoryview(data)[offset:])
    records = split(data, delimiter, Location(source, line))
    names = records.cells(np.arange(records.counts[0])).strings()
    body = _without_empty_rows(records.take(slice(1, None)))
    _check_widths(body, names, delimiter, source)
    kept = [at for at, name in enumerate(names) if name or not body.column(at).blank().all()]
    return Table(
        [names[at] for at in kept],
        [DelimitedColumn(body, at) for at in kept],
        len(body.firsts),
        Places(source, line, body.lines, [at + 1 for at in kept]),
        options,
        _point(delimiter, encoding),
    )


def _as_utf8(data: bytes, source: str, encoding: str) -> bytes:
    if encoding.startswith("utf-8"):
        bare = data.removeprefix(codecs.BOM_UTF8)
        if bare.isascii() and b"\0" not in bare:
            return bare.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in bare else bare
    return decode(data, source, encoding).encode(errors="replace")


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
    kept = np.ones(len(records.firsts), bool)
    kept[suspects] = False
    kept[suspects[_filled_from(records.take(suspects), 1)]] = True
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
    usual = np.bincount(body.counts).argmax()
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

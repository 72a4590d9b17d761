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
from egpgen.tables.dialect import offset_of, sniff
from egpgen.tables.ending import Body, Ending
from egpgen.tables.header import Row
from egpgen.tables.marks import COMMA_IS_USUAL, NO_CUSTOM, POINT_IS_LIKELY, POINT_IS_USUAL, Custom
from egpgen.tables.numerals import Readings, is_numeral
from egpgen.tables.ranges import ENDLESS, Area, read_area
from egpgen.tables.splitting import Records, padded, split
from egpgen.tables.table import Places, Table, TableOptions

_MOST_RAGGED_ROWS = 5
_LARGE_BYTES = 1 << 22


class _Parsed(NamedTuple):
    names: list[str]
    header_line: int
    body: Records
    custom: Custom
    doubts: dict[int, Problem]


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
        self.early: dict[int, Readings] = {}
        self._checksum = zlib.crc32(body.data) if releasing else None

    def records(self) -> Records:
        if self._body is None:
            body = _parse([read_bytes(self._path)], str(self._path), self._options).body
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

    def finish_early(self) -> None:
        """Once a long table's keys are converted, its values alone need not hold on to the text."""
        if len(self._unconverted) == 1:
            (last,) = self._unconverted
            if all(map(is_numeral, self.records().take(slice(1)).column(last).strings())):
                self.early[last] = self.cells_to_convert(last).readings()


class _TextColumn:
    def __init__(self, text: _Text, position: int) -> None:
        self._text = text
        self._position = position

    def some(self, rows: Ints) -> list[str]:
        return self._text.records().take(rows).column(self._position).strings()

    def texts(self) -> Coded:
        texts = self._text.cells_to_convert(self._position).texts()
        self._text.finish_early()
        return texts

    def readings(self) -> Readings:
        ready = self._text.early.pop(self._position, None)
        return ready or self._text.cells_to_convert(self._position).readings()


def read_delimited(content: list[bytes], path: Path, options: TableOptions) -> Table:
    """It takes the file's bytes out of the list, so as to free them early."""
    names, header_line, body, custom, doubts = _parse(content, str(path), options)
    within = range(len(names))[_area(options).columns]
    kept = [at for at in within if names[at] or not body.column(at).blank().all()]
    text, size = _Text(path, options, body, kept), len(body.lines)
    unbroken = size and body.lines[-1] == header_line + size
    lines = range(header_line + 1, header_line + 1 + size) if unbroken else body.lines
    table = Table(
        [names[at] for at in kept],
        [_TextColumn(text, at) for at in kept],
        size,
        Places(str(path), header_line, lines, [at + 1 for at in kept]),
        options,
        custom,
    )
    table.row_doubts = doubts
    if kept and not names[kept[-1]] and any(names):
        row = int(body.column(kept[-1]).blank().argmin())
        doubts[row] = _beyond_the_header(body, row, kept[-1], str(path))
    return table


def _beyond_the_header(body: Records, row: int, position: int, source: str) -> Problem:
    """An unquoted 1,200 pushes its row into the header's trailing empty cells."""
    return Problem(
        "this row has a cell beyond the last named column",
        Location(source, int(body.lines[row]), position + 1),
        "put quotes round a cell that contains the delimiter, or give the column a name",
        body.text(row),
    )


def _parse(content: list[bytes], source: str, options: TableOptions) -> _Parsed:
    data = content.pop()
    encoding = detect_encoding(data, options.encoding)
    data = _as_utf8(data, source, encoding, options.encoding)
    area = _area(options)
    if area.bottom < ENDLESS:
        data = data[: offset_of(data, area.bottom + 2)]
    delimiter, line, offset, joined = sniff(data, options, area, source)
    data = padded(memoryview(data)[offset:])
    records = split(data, delimiter, Location(source, line))
    names, body = [*joined, *records.strings(0)[len(joined) :]], records.take(slice(1, None))
    gaps = np.zeros(len(body.lines), np.int64)  # Untouched, it takes no memory.
    filled = _filled_rows(body.within(area.left, area.right) if options.range else body)
    if filled is not None:
        body, gaps = body.take(filled), np.diff(filled, prepend=-1) - 1

    def row(at: int) -> Row:
        return Row(int(body.lines[at]), int(body.lines[at]), body.strings(at)).within(area)

    ending = Ending(len(gaps), {})
    if area.bottom == ENDLESS:
        ending = Body(source, Row(line, line, names).within(area), gaps, row).ending()
    body = body.take(slice(ending.size))
    if ragged := _ragged_rows(body, names):
        causes = [doubt for at, doubt in ending.doubts.items() if at <= ragged[0]]
        problems = (_ragged(body, at, len(names), delimiter, source) for at in ragged)
        raise InputError(*causes, *problems)
    return _Parsed(names, line, body, _custom(delimiter, encoding), ending.doubts)


def _area(options: TableOptions) -> Area:
    return read_area(options.range or "") or Area()


def _as_utf8(data: bytes, source: str, encoding: str, named: str | None) -> bytes:
    if encoding.startswith("utf-8"):
        bare = data.removeprefix(codecs.BOM_UTF8)
        if bare.isascii() and b"\0" not in bare:
            return bare.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in bare else bare
    return decode(data, source, named).encode(errors="replace")


def _custom(delimiter: str, encoding: str) -> Custom:
    # Spreadsheets write semicolons where the comma is the decimal mark. Tabs come mostly from
    # programs, but in UTF-16 or a code page they too come from a spreadsheet, in any locale.
    otherwise = POINT_IS_LIKELY if encoding.startswith("utf-8") else NO_CUSTOM
    return {",": POINT_IS_USUAL, ";": COMMA_IS_USUAL}.get(delimiter, otherwise)


def _filled_rows(records: Records) -> Ints | None:
    """Those that are not empty, unless that is all of them."""
    suspects = np.flatnonzero(records.column(0).blank())
    if not len(suspects):
        return None
    suspects = suspects[records.take(suspects).column(1).blank()]
    kept = np.ones(len(records.firsts), bool)
    kept[suspects] = False
    kept[suspects[_filled_from(records.take(suspects), 2)]] = True
    return np.flatnonzero(kept)


def _filled_from(records: Records, position: int) -> Ints:
    """The records that have something in the cell at that position or in a later one."""
    counts = np.maximum(records.counts - position, 0)
    blank = records.cells(spans(records.firsts + position, counts)).blank()
    return np.flatnonzero(np.bincount(owners(counts)[~blank]))


def _ragged_rows(body: Records, names: list[str]) -> list[int]:
    if (body.counts == len(names)).all():
        return []
    named = max((at + 1 for at, name in enumerate(names) if name), default=1)
    ragged = body.counts < named
    longer = np.flatnonzero(body.counts > len(names))
    ragged[longer[_filled_from(body.take(longer), named)]] = True
    # Spare empty cells are harmless, unless a stray delimiter may have pushed a blank out there.
    usual = int(np.bincount(body.counts).argmax())
    if body.take(np.flatnonzero(body.counts <= usual)).column(named - 1).blank().any():
        ragged |= body.counts > max(usual, len(names))
    rows: list[int] = np.flatnonzero(ragged)[:_MOST_RAGGED_ROWS].tolist()
    return rows


def _ragged(body: Records, row: int, width: int, delimiter: str, source: str) -> Problem:
    count = int(body.counts[row])
    mark = "a tab" if delimiter == "\t" else f"'{delimiter}'"
    remedy = (
        f"put quotes round a cell that contains {mark}"
        if count > width
        else f"remove it if it is a note or a heading, or write {mark} for each blank cell too"
    )
    return Problem(
        f"this row has {count} cell{'s' * (count != 1)}, but the header has {width}",
        Location(source, int(body.lines[row])),
        f"{remedy}; or set the table's delimiter:, header_row: or range:",
        body.text(row),
    )

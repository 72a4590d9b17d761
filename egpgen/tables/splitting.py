"""Finding where the cells and records of delimited text end."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from egpgen.support.arrays import Ints
from egpgen.support.errors import InputError, Location, Problem
from egpgen.tables.cells import QUOTE, Bytes, Cells
from egpgen.tables.grouping import WIDEST

_NEWLINE = ord("\n")
_MANY = 100
_STEP = 1 << 18


class Records(NamedTuple):
    """Cell i lies between the separators at `edges[i]` and `edges[i + 1]`.

    A record has `counts` cells from cell `firsts` on, and starts on the file's line `lines`.
    """

    data: bytes
    edges: Ints
    firsts: Ints
    counts: Ints
    lines: Ints

    def take(self, rows: Ints | slice) -> "Records":
        firsts, counts, lines = self.firsts[rows], self.counts[rows], self.lines[rows]
        return Records(self.data, self.edges, firsts, counts, lines)

    def cells(self, numbers: Ints) -> Cells:
        return Cells(self.data, self.edges[numbers] + 1, self.edges[1:][numbers])

    def column(self, position: int) -> Cells:
        """That cell of every record. It is empty in a record that ends before it."""
        least = int(self.counts.min(initial=2**31 - 1))
        size = len(self.firsts)
        if size > _MANY and position < least and self._is_a_grid(least):
            edges = self.edges[self.firsts[0] + position :]
            return Cells(self.data, edges[::least][:size] + 1, edges[1::least][:size])
        if position < least:
            return self.cells(self.firsts + position)
        cells = self.cells(self.firsts + np.minimum(position, self.counts - 1))
        return cells._replace(starts=np.where(position < self.counts, cells.starts, cells.ends))

    def _is_a_grid(self, width: int) -> bool:
        """Whether the records, which are in the file's order, follow each other at that width."""
        return bool(self.firsts[-1] - self.firsts[0] == width * (len(self.firsts) - 1))

    def strings(self, row: int) -> list[str]:
        return self.cells(self.firsts[row] + np.arange(self.counts[row])).strings()

    def within(self, left: int, right: int) -> "Records":
        """Those cells of each record, with the ends included."""
        skipped = np.minimum(self.counts, left)
        counts = np.minimum(self.counts, right + 1) - skipped
        return self._replace(firsts=self.firsts + skipped, counts=counts)

    def text(self, row: int) -> str:
        first = self.firsts[row]
        return self.data[self.edges[first] + 1 : self.edges[first + self.counts[row]]].decode()


def padded(text: bytes | memoryview) -> bytes:
    """Text between two line ends, so that every cell has a separator on each side."""
    return b"".join((b"\n", text, b"" if text[-1:] == b"\n" else b"\n", bytes(WIDEST)))


def split(data: bytes, delimiter: str, start: Location) -> Records:
    """Split `padded` UTF-8 with LF line ends, whose first line is at `start`."""
    buffer = np.frombuffer(data, np.uint8)
    quotes = None
    if b'"' in data:
        quotes = _joined(_positions(buffer, QUOTE, QUOTE), buffer)
        if not _quotes_are_regular(buffer, quotes, ord(delimiter)):
            quotes = np.fromiter(_enclosing_quotes(data, delimiter, start), quotes.dtype)
    separators = _positions(buffer, ord(delimiter), _NEWLINE)
    if quotes is not None:
        separators = (_outside(quotes, part) for part in separators)
    edges = _joined(separators, buffer)
    steps = range(0, len(edges), _STEP // 8)
    ends = (
        np.flatnonzero(buffer.take(edges[at : at + steps.step]) == _NEWLINE) + at for at in steps
    )
    breaks = _joined(ends, buffer)
    lines = np.arange(len(breaks) - 1, dtype=edges.dtype)
    if quotes is not None and data.count(b"\n") > len(breaks):
        newlines = _joined(_positions(buffer, _NEWLINE, _NEWLINE), buffer)
        lines = newlines.searchsorted(edges[breaks[:-1]])
    return Records(data, edges, breaks[:-1], np.diff(breaks), lines + (start.line or 1))


def _positions(buffer: Bytes, one: int, other: int) -> Iterator[Ints]:
    for start in range(0, len(buffer), _STEP):
        part = buffer[start : start + _STEP]
        yield np.flatnonzero((part == one) | (part == other)) + start


def _joined(parts: Iterator[Ints], buffer: Bytes) -> Ints:
    narrowest = np.int32 if len(buffer) < 2**31 else np.int64
    joined = bytearray()  # It grows in place, so the parts and the whole are never both held.
    for part in parts:
        joined += part.astype(narrowest).data
    return np.frombuffer(joined, narrowest)


def _outside(quotes: Ints, positions: Ints) -> Ints:
    """The positions with an even number of quotes before them."""
    if not len(positions):
        return positions
    narrow = positions.astype(quotes.dtype)
    low, high = quotes.searchsorted(narrow[[0, -1]])
    outside: Ints = positions[(quotes[low:high].searchsorted(narrow) + low) & 1 == 0]
    return outside


def _quotes_are_regular(buffer: Bytes, quotes: Ints, delimiter: int) -> bool:
    """Whether every quote opens a cell, closes one or is doubled within one."""
    fits = np.zeros(256, bool)
    fits[[delimiter, _NEWLINE, QUOTE]] = True
    before, after = buffer[quotes[::2] - 1], buffer[quotes[1::2] + 1]
    return len(quotes) % 2 == 0 and bool(fits[before].all() and fits[after].all())


def _enclosing_quotes(data: bytes, delimiter: str, start: Location) -> Iterator[int]:
    """The quotes round whole cells, where others are mere text, as in: 5" pipe."""
    separator = re.escape(delimiter).encode() + b"\n"
    opened = rb'[%b] *+(")(?:[^"]++|"")*+(")?( *+(?=[%b]))?' % (separator, separator)
    for cell in re.finditer(opened, data):
        if cell[2] and cell[3] is not None:
            yield cell.start(1)
            yield cell.start(2)
        elif not cell[2] or re.search(b"[%b]" % separator, cell[0][1:]):
            raise InputError(_unclosed(data, cell.start(1), start))


def _unclosed(data: bytes, quote: int, start: Location) -> Problem:
    line_start = data.rfind(b"\n", 0, quote) + 1
    return Problem(
        "this quote opens a cell, and no quote closes it at the cell's end",
        Location(start.file, (start.line or 1) + data.count(b"\n", 1, quote)),
        'close it, and write a quote inside a quoted cell twice: "5"" pipe"',
        data[line_start : data.find(b"\n", quote)].decode(),
        len(data[line_start:quote].decode()),
    )

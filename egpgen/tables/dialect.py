"""Working out the delimiter and the header's line from the first lines of a text file."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from egpgen.tables.columns import trim
from egpgen.tables.header import SAMPLE_ROWS, Row, find_header, names_key, no_header_at
from egpgen.tables.ranges import Area
from egpgen.tables.table import TableOptions

# Where two fit equally well the earlier wins, being less likely to occur within a cell.
_DELIMITERS = "\t;,|"
_DECLARATION = re.compile(rb'"?sep=([\t,;|:~^])"?[,;\t]*\n', re.IGNORECASE)
_SAMPLE_LINES = 1000
_SAMPLE_BYTES = 1 << 16


class Dialect(NamedTuple):
    """`names` are those of a header in two rows, of which `header_line` is the lower."""

    delimiter: str
    header_line: int
    header_offset: int
    names: list[str]


def sniff(data: bytes, options: TableOptions, area: Area, source: str) -> Dialect:
    """The dialect of UTF-8 text with LF line ends."""
    declared = _DECLARATION.match(data)
    first_line = options.header_row or max(2 if declared else 1, area.top + 1)
    sample = _sample(data, offset_of(data, first_line))
    given = options.delimiter or (declared[1].decode() if declared else None)
    candidates = given or [delimiter for delimiter in _DELIMITERS if delimiter in sample] or ","
    readings = {delimiter: _rows(sample, delimiter, first_line) for delimiter in candidates}
    delimiter = max(readings, key=lambda delimiter: _fit(readings[delimiter], options.key))
    rows = [within for row in readings[delimiter] if any((within := row.within(area)).cells)]
    if options.header_row and not (rows and rows[0].line == first_line):
        raise no_header_at(source, first_line)
    header = rows[0] if options.header_row else find_header(rows, options.key, source)
    names = [] if header in rows else header.cells
    return Dialect(delimiter, header.line, offset_of(data, header.line), names)


def offset_of(data: bytes, line: int) -> int:
    return sum(map(len, islice(io.BytesIO(data), min(line - 1, len(data)))))


def _sample(data: bytes, start: int) -> str:
    """Whole lines from the top: enough for the titles and some rows, however wide they are."""
    stream = io.BytesIO(data)
    stream.seek(start)
    lines: list[bytes] = []
    for line in stream:
        if lines or line.strip():
            lines.append(line)
        if len(lines) >= _SAMPLE_LINES or (
            len(lines) > 8 and stream.tell() > start + _SAMPLE_BYTES
        ):
            break
    return data[start : stream.tell()].decode()


def _rows(sample: str, delimiter: str, first_line: int) -> list[Row]:
    reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    line = first_line
    # The csv module gives up at a very long cell; the rows before it are sample enough.
    with suppress(csv.Error):
        for record in reader:
            cells = list(map(trim, record))
            if any(cells):
                rows.append(Row(line, first_line + reader.line_num - 1, cells))
            if len(rows) == SAMPLE_ROWS:
                break
            line = first_line + reader.line_num
    return rows


def _fit(rows: list[Row], key: tuple[str, ...]) -> tuple[bool, bool, int]:
    """Whether a delimiter reveals the key's columns, whether it splits at all, and how evenly."""
    widths = [len(row.cells) for row in rows]
    counts = Counter(width for width in widths if width > 1)
    if not counts:
        return False, False, 0
    usual, alike = counts.most_common(1)[0]
    unlike = len(widths) - widths.index(usual) - alike
    return any(len(row.cells) > 1 and names_key(row, key) for row in rows), True, alike - 2 * unlike

"""Many cells of a text file at once, as offsets into its bytes."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from egpgen.support.arrays import Bools, Coded, Floats, Ints, gathered, spans
from egpgen.tables.columns import trim
from egpgen.tables.grouping import WIDEST, grouped
from egpgen.tables.numerals import COMMA, POINT, Readings, read_numeral

Bytes = NDArray[np.uint8]

QUOTE = ord('"')

_SPACE = ord(" ")
_PLAIN = bytes([0, *range(QUOTE + 1, 127)])  # with nothing to trim
_FEW = 64  # below this many cells, a Python loop is quicker than the calls to NumPy
_BLOCK = 1 << 16  # cells to a step, so that the temporary arrays stay in the cache
_EXACT_DIGITS = 15
_POWERS_OF_TEN = np.array([float(10**power) for power in range(WIDEST + 1)])
# Control characters, and the first bytes of Unicode's other spaces and invisible marks.
_MAY_BE_SPACE = np.zeros(256, bool)
_MAY_BE_SPACE[[*range(_SPACE + 1), 0xC2, 0xD8, 0xE1, 0xE2, 0xE3, 0xEF]] = True


class Cells(NamedTuple):
    """Cell i is `data[starts[i]:ends[i]]` in UTF-8, with any quotes and stray spaces."""

    data: bytes
    starts: Ints
    ends: Ints

    def take(self, rows: Ints | slice) -> "Cells":
        return Cells(self.data, self.starts[rows], self.ends[rows])

    def strings(self) -> list[str]:
        lengths = self.ends - self.starts
        if len(lengths) < _FEW or lengths.mean() > WIDEST / 2:
            bounds = zip(self.starts.tolist(), self.ends.tolist(), strict=True)
            joined = b"".join([self.data[start:end] + b"\0" for start, end in bounds])
        else:
            joined = b"".join(_joined(self.take(block)) for block in _blocks(len(lengths)))
        strings = joined.decode().split("\0")[:-1]
        if not joined.translate(None, _PLAIN):
            return strings
        if joined.isascii() and b'"' not in joined:
            return list(map(str.strip, strings))
        return [_unquote(trim(text)) for text in strings]

    def blank(self) -> Bools:
        blank: Bools = self.starts == self.ends
        buffer = np.frombuffer(self.data, np.uint8)
        for block in _blocks(len(blank)):
            # As signed numbers, the bytes beyond ASCII lie below the space and the quote too.
            firsts = buffer.view(np.int8).take(self.starts[block])
            if not len(rows := np.flatnonzero(firsts <= QUOTE) + block.start):
                continue
            _, starts, ends = _bare(self.take(rows))
            blank[rows] = starts == ends
            rows = rows[_MAY_BE_SPACE[buffer[starts]] & (starts < ends)]
            blank[rows] = [not text for text in self.take(rows).strings()]
        return blank

    def texts(self) -> Coded:
        if len(self.starts) < _FEW:
            return Coded.of(self.strings())
        groups, leaders = grouped(*self, _blocks(len(self.starts)))
        codes, vocabulary = Coded.of(self.take(leaders).strings())
        codes = codes.astype(np.min_scalar_type(len(vocabulary)))
        return Coded(gathered(codes, groups), vocabulary)

    def readings(self) -> Readings:
        if len(self.starts) < _FEW:
            return Readings.of(map(read_numeral, self.strings()))
        readings = Readings.unmarked(np.empty(len(self.starts)))
        # Where a sample shows no quotes or spaces, any that there are go the slower way below.
        sample = self.take(slice(None, None, _FEW))
        is_bare = all(map(np.array_equal, _bare(sample)[1:], sample[1:]))
        for block in _blocks(len(self.starts)):
            bare = self.take(block) if is_bare else _bare(self.take(block))
            readings.put(block, _read_plain(bare))
            unread = np.isnan(readings.values[block]) & (bare.starts < bare.ends)
            if len(rows := np.flatnonzero(unread) + block.start):
                codes, vocabulary = self.take(rows).texts()
                readings.put(rows, Readings.of(map(read_numeral, vocabulary)).take(codes))
        return readings


def _blocks(size: int) -> Iterator[slice]:
    return (slice(start, min(start + _BLOCK, size)) for start in range(0, size, _BLOCK))


def _joined(cells: Cells) -> bytes:
    """Each cell followed by NUL, which a text file never holds."""
    lengths = cells.ends - cells.starts + 1
    characters = np.frombuffer(cells.data, np.uint8).take(spans(cells.starts, lengths))
    characters[lengths.cumsum() - 1] = 0
    return characters.tobytes()


def _unquote(text: str) -> str:
    if len(text) > 1 and text[0] == '"' == text[-1] and '"' not in text[1:-1].replace('""', ""):
        return trim(text[1:-1].replace('""', '"'))
    return text


def _bare(cells: Cells) -> Cells:
    """The cells without their outer spaces and quotes."""
    buffer = np.frombuffer(cells.data, np.uint8)
    starts, ends = cells.starts.astype(np.int64), cells.ends.astype(np.int64)
    for _ in range(WIDEST):
        first, last = buffer.take(starts), buffer.take(ends - 1)
        leading = (first == _SPACE) & (starts < ends)
        starts += leading
        trailing = (last == _SPACE) & (starts < ends)
        ends -= trailing
        if not (leading.any() or trailing.any()):
            break
    quoted = (first == QUOTE) & (last == QUOTE) & (ends - starts > 1) & ~leading & ~trailing
    return Cells(cells.data, starts + quoted, ends - quoted)


def _read_plain(cells: Cells) -> Readings:
    """Read the cells that are like -12.5, 12,5 or 1.25e3, and leave the others as NaN."""
    lengths = cells.ends - cells.starts
    width = min(int(lengths.max(initial=1)), WIDEST)
    buffer, places = np.frombuffer(cells.data, np.uint8), np.arange(width, dtype=np.uint8)[:, None]
    starts = cells.starts.astype(np.int64, copy=False)
    by_place = np.stack([buffer[place:].take(starts) for place in range(width)])
    by_place *= (places < np.minimum(lengths, WIDEST).astype(np.uint8)).view(np.uint8)

    is_digit = by_place - ord("0") < 10
    is_mark = (by_place == POINT) | (by_place == COMMA)
    is_sign = (by_place == ord("-")) | (by_place == ord("+"))
    digits, mark_count = _count(is_digit), _count(is_mark)
    marks = (by_place * is_mark.view(np.uint8)).max(axis=0)
    mark_place = (places * is_mark.view(np.uint8)).max(axis=0)
    decimals = np.where(mark_count == 1, lengths - 1 - mark_place, 0)
    numeric = (digits > 0) & (mark_count <= 1)
    short = numeric & (digits + mark_count + is_sign[0] == lengths) & (digits <= _EXACT_DIGITS)

    # Both numbers are exact as floats, so their quotient is rounded correctly.
    values = _whole_numbers(by_place, is_digit) / _POWERS_OF_TEN.take(decimals, mode="clip")
    np.negative(values, out=values, where=by_place[0] == ord("-"))
    if not short.all():
        values[~short] = np.nan
        others = _count(is_sign | (by_place | 0x20 == ord("e")))
        long = numeric & ~short & (digits + mark_count + others == lengths)
        values[long] = _convert(by_place[:, long].T.copy())

    leading = np.where(is_sign[0], by_place[min(1, width - 1)], by_place[0])
    ambiguous = short & (decimals == 3) & (digits > 3) & (digits <= 6) & (leading != ord("0"))
    return Readings(values, marks, ambiguous, decimals == 3, np.zeros(len(values), np.uint16))


def _count(flags: Bools) -> Bytes:
    counts: Bytes = flags.view(np.uint8).sum(axis=0, dtype=np.uint8)
    return counts


def _whole_numbers(by_place: Bytes, is_digit: Bools) -> Floats:
    """The digits of each short cell as one number, without regard to sign and mark."""
    places = min(len(by_place), _EXACT_DIGITS + 2)
    counted = is_digit[:places].view(np.uint8)
    numbers: NDArray[Any] = (by_place[:places] - ord("0")) * counted
    scales: NDArray[Any] = counted * np.uint8(9) + np.uint8(1)
    # Neighbours are joined in pairs, in the narrowest type that holds the result.
    for kind in (np.uint8, np.uint16, np.uint32, np.float64, np.float64):
        if len(numbers) > 1:
            later, scale = numbers[1::2], scales[1::2]
            numbers, scales = numbers[::2].astype(kind), scales[::2].astype(kind)
            numbers[: len(later)] *= scale
            numbers[: len(later)] += later
            scales[: len(later)] *= scale
    whole: Floats = numbers[0].astype(np.float64)
    return whole


def _convert(by_cell: Bytes) -> Floats:
    """Long digits and exponents. One malformed cell leaves them all to the slower reader."""
    by_cell[by_cell == COMMA] = POINT
    with suppress(ValueError), np.errstate(all="ignore"):
        values = by_cell.view(f"S{by_cell.shape[1]}").ravel().astype(np.float64)
        return np.where(np.isinf(values), np.nan, values)
    return np.full(len(by_cell), np.nan)

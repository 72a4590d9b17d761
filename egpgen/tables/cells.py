"""Many cells of a text file at once, as offsets into its bytes."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from egpgen.support.arrays import Bools, Coded, Floats, Ints, spans
from egpgen.tables.columns import trim
from egpgen.tables.numerals import COMMA, POINT, Readings, read_numeral

Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]

# Longer cells are handled one by one. The data ends with this much padding, so that a window of
# this width can be read at any cell.
WIDEST = 64
QUOTE = ord('"')

_SPACE = ord(" ")
_FEW = 64  # below this many cells, a Python loop is quicker than the calls to NumPy
_BLOCK = 1 << 15  # cells to a step, so that the temporary arrays stay in the cache
_WORD_MASKS = np.array([(1 << 8 * length) - 1 for length in range(9)], np.uint64)
_MIXERS = 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB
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
        if joined.isascii() and b'"' not in joined:
            return list(map(str.strip, strings))
        return [_unquote(trim(text)) for text in strings]

    def blank(self) -> Bools:
        blank: Bools = self.starts == self.ends
        buffer = np.frombuffer(self.data, np.uint8)
        for block in _blocks(len(blank)):
            firsts = buffer.take(self.starts[block])
            rows = np.flatnonzero(_MAY_BE_SPACE.take(firsts) | (firsts == QUOTE)) + block.start
            _, starts, ends = _bare(self.take(rows))
            blank[rows] = starts == ends
            rows = rows[_MAY_BE_SPACE[buffer[starts]] & (starts < ends)]
            blank[rows] = [not text for text in self.take(rows).strings()]
        return blank

    def texts(self, mixers: tuple[int, ...] = _MIXERS) -> Coded:
        if len(self.starts) < _FEW or not mixers:
            return Coded.of(self.strings())
        twins = _earlier_twins(self, np.uint64(mixers[0]))
        leaders = np.flatnonzero(twins == np.arange(len(twins), dtype=twins.dtype))
        # Only these few cells go on, to be merged by another hash and lastly as strings.
        others = mixers[1:] if len(leaders) < len(twins) else ()
        leader_codes, vocabulary = self.take(leaders).texts(others)
        codes: Ints = np.empty(len(twins), np.min_scalar_type(len(vocabulary)))
        codes[leaders] = leader_codes
        for block in _blocks(len(codes)):
            codes[block] = codes.take(twins[block])
        return Coded(codes, vocabulary)

    def readings(self) -> Readings:
        if len(self.starts) < _FEW:
            return Readings.of(map(read_numeral, self.strings()))
        readings = Readings.unmarked(np.empty(len(self.starts)))
        for block in _blocks(len(self.starts)):
            bare = _bare(self.take(block))
            readings.put(block, _read_plain(bare))
            unread = np.isnan(readings.values[block]) & (bare.starts < bare.ends)
            rows = np.flatnonzero(unread) + block.start
            codes, vocabulary = self.take(rows).texts()
            readings.put(rows, Readings.of(map(read_numeral, vocabulary)).take(codes))
        return readings


def _blocks(size: int) -> Iterator[slice]:
    return (slice(start, min(start + _BLOCK, size)) for start in range(0, size, _BLOCK))


def _joined(cells: Cells) -> bytes:
    """Each cell followed by NUL, which a text file never holds."""
    lengths = cells.ends - cells.starts + 1
    characters = np.frombuffer(cells.data, np.uint8)[spans(cells.starts, lengths)]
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
        first, last = buffer[starts], buffer[ends - 1]
        leading = (first == _SPACE) & (starts < ends)
        starts += leading
        trailing = (last == _SPACE) & (starts < ends)
        ends -= trailing
        if not (leading.any() or trailing.any()):
            break
    quoted = (first == QUOTE) & (last == QUOTE) & (ends - starts > 1) & ~leading & ~trailing
    return Cells(cells.data, starts + quoted, ends - quoted)


def _earlier_twins(cells: Cells, mixer: np.uint64) -> NDArray[np.int32]:
    """For each cell, the first one with the same bytes, or else the first of its run.

    A slot of the hash table keeps the first cell that lands in it. A cell that differs from its
    slot's owner just stands for itself, so a collision costs time and never changes the result.
    """
    size = len(cells.starts)
    bits = min(size.bit_length() + 3, max(size.bit_length(), 20))
    owners = np.full(1 << bits, size, np.int32)
    twins = np.empty(size, np.int32)
    for block in _blocks(size):
        rows = np.arange(block.start, block.stop, dtype=np.int32)
        own = cells.take(block)
        lengths = own.ends - own.starts
        # The words take in the zero after the longest cell, so equal words mean equal lengths.
        offsets = range(0, min(int(lengths.max()) + 1, WIDEST), 8)
        words = [_words_at(own, offset) for offset in offsets]
        # A sorted column repeats itself, and a run need be looked up only once.
        is_head = lengths >= WIDEST
        is_head[0] = True
        for word in words:
            is_head[1:] |= word[1:] != word[:-1]
        runs = None
        if 2 * np.count_nonzero(is_head) < len(rows):
            heads = np.flatnonzero(is_head)
            runs, words = np.diff(heads, append=len(rows)), [word[heads] for word in words]
            rows, lengths = rows[heads], lengths[heads]
        hashes = np.zeros(len(rows), np.uint64)
        for word in words:
            hashes = (hashes ^ word) * mixer
            hashes = (hashes ^ (hashes >> np.uint64(32))) * mixer
        slots = (hashes >> np.uint64(64 - bits)).view(np.int64)
        np.minimum.at(owners, slots, rows)
        candidates = owners.take(slots)
        other, same = cells.take(candidates.astype(np.int64)), lengths < WIDEST
        for offset, word in zip(offsets, words, strict=True):
            same &= _words_at(other, offset) == word
        found = np.where(same, candidates, rows)
        twins[block] = found if runs is None else found.repeat(runs)
    return twins


def _words_at(cells: Cells, offset: int) -> Words:
    """Eight bytes of each cell as one integer, with zeros past the cell's end."""
    windows: Words = np.ndarray(len(cells.data) - 7, "<u8", cells.data, strides=(1,))
    masks: Words = _WORD_MASKS.take(cells.ends - cells.starts - offset, mode="clip")
    return windows[np.add(cells.starts, offset, dtype=np.int64)] & masks


def _read_plain(cells: Cells) -> Readings:
    """Read the cells that are like -12.5, 12,5 or 1.25e3, and leave the others as NaN."""
    lengths = cells.ends - cells.starts
    width = int(lengths.max(initial=1, where=lengths <= WIDEST))
    words = np.stack([_words_at(cells, offset) for offset in range(0, width, 8)], axis=1)
    by_cell = words.astype("<u8", copy=False).view(np.uint8)
    by_place = np.ascontiguousarray(by_cell[:, :width].T)

    is_digit = by_place - ord("0") < 10
    is_mark = (by_place == POINT) | (by_place == COMMA)
    is_sign = (by_place == ord("-")) | (by_place == ord("+"))
    digits, mark_count = _count(is_digit), _count(is_mark)
    marks = (by_place * is_mark).max(axis=0)
    mark_place = (np.arange(width, dtype=np.uint8)[:, None] * is_mark).max(axis=0)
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
        values[long] = _convert(by_cell[long])

    leading = np.where(is_sign[0], by_place[min(1, width - 1)], by_place[0])
    ambiguous = short & (decimals == 3) & (digits > 3) & (digits <= 6) & (leading != ord("0"))
    return Readings(values, marks, ambiguous, decimals == 3, np.zeros(len(values), np.uint16))


def _count(flags: Bools) -> Bytes:
    counts: Bytes = flags.view(np.uint8).sum(axis=0, dtype=np.uint8)
    return counts


def _whole_numbers(by_place: Bytes, is_digit: Bools) -> Floats:
    """The digits of each short cell as one number, without regard to sign and mark."""
    numbers = np.zeros(by_place.shape[1])
    for characters, counted in zip(by_place[: _EXACT_DIGITS + 2], is_digit, strict=False):
        numbers *= counted * np.uint8(9) + np.uint8(1)
        numbers += (characters - ord("0")) * counted
    return numbers


def _convert(by_cell: Bytes) -> Floats:
    """Long digits and exponents. One malformed cell leaves them all to the slower reader."""
    by_cell[by_cell == COMMA] = POINT
    with suppress(ValueError), np.errstate(all="ignore"):
        values = by_cell.view(f"S{by_cell.shape[1]}").ravel().astype(np.float64)
        return np.where(np.isinf(values), np.nan, values)
    return np.full(len(by_cell), np.nan)

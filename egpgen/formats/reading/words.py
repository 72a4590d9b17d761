"""A block of a model file cut into words, to read its regular bulk in arrays.

The bulk readers take only what they are sure of, and change nothing until they are. All else is
left to the careful readers, which alone report errors.
"""

import re
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from egpgen.formats.reading.source import TOO_LONG_FOR_CBC
from egpgen.support.arrays import Bools, Floats, Ints

Keys = NDArray[np.uint64]  # a row for each word: its bytes in parts of eight, padded with zeros

BLOCK = 1 << 19  # characters
FEWEST = 100  # words that repay the fixed cost of arrays

_ODD_SPACE = re.compile(r"[^\S \t\n]")
_LONGEST_WORD = 256
_MASKS = np.tril(np.full((_LONGEST_WORD + 1, _LONGEST_WORD), 255, np.uint8), -1).view(np.uint64)
_EXACT_DIGITS = 15
_POWERS_OF_TEN = np.array([float(10**power) for power in range(_EXACT_DIGITS + 1)])


class IrregularError(Exception):
    """This part of the file needs the careful reader."""


def require(condition: object) -> None:
    if not condition:
        raise IrregularError


def block_end(text: str, start: int, end: int) -> int:
    """Where the block from `start` ends: after a whole line, and at `end` at the latest."""
    return text.find("\n", min(start + BLOCK, end), end) + 1 or end


class Words:
    """`starts` and `ends` are positions in the block, whose first line has the number `line`."""

    def __init__(self, block: str, line: int) -> None:
        self._block = block
        self._data = b"".join((b" ", block.encode(), b" " * _LONGEST_WORD))
        codes = np.frombuffer(self._data, np.uint8)
        controls = np.flatnonzero(codes < ord(" "))
        is_break = codes[controls] == ord("\n")
        self.has_tabs = not is_break.all()
        require((codes[controls[~is_break]] == ord("\t")).all())
        require(block.isascii() or not _ODD_SPACE.search(block))
        is_inside = codes > ord(" ")
        edges = np.flatnonzero(is_inside[1:] != is_inside[:-1])
        self.starts, self.ends, self.breaks = edges[::2] + 0, edges[1::2], controls[is_break]
        self._offsets, self.sizes = self.starts + 1, self.ends - self.starts  # in bytes
        self.initials, self.finals = codes.take(self._offsets), codes.take(self.ends)
        # For each line, its first word or else the next line's; and lastly the count of words.
        self.firsts = np.concatenate([[0], self.starts.searchsorted(self.breaks), [len(self)]])
        self.lines = np.arange(line, line + len(self.firsts) - 1).repeat(np.diff(self.firsts))
        if not block.isascii():
            further = np.flatnonzero(codes >> 6 == 2)  # the bytes that go on with a character
            self.starts, self.ends, self.breaks = (
                at - further.searchsorted(at, "right")
                for at in (self.starts, self.ends, self.breaks)
            )

    def __len__(self) -> int:
        return len(self.starts)

    def at(self, places: Ints, without_last: bool = False) -> list[str]:
        block, ends = self._block, (self.ends[places] - without_last).tolist()
        return [block[a:b] for a, b in zip(self.starts[places].tolist(), ends, strict=True)]

    def keys(self, places: Ints) -> Keys:
        sizes = self.sizes.take(places)
        parts = (int(sizes.max(initial=1)) + 7) // 8
        require(8 * parts <= _LONGEST_WORD)
        windows = np.ndarray(len(self._data) - 8 * parts + 1, f"V{8 * parts}", self._data, 0, (1,))
        keys: Keys = windows[self._offsets.take(places)].view(np.uint64).reshape(-1, parts)
        keys &= _MASKS[:, :parts].take(sizes, axis=0)
        return keys

    def are_alike(self, places: Ints) -> bool:
        keys = self.keys(places)
        return bool((keys == keys[:1]).all())

    def numbers(self, places: Ints) -> Floats:
        """Plainly written numbers. They may be infinite."""
        sizes = self.sizes.take(places)
        longest = int(sizes.max(initial=1))
        require(longest < TOO_LONG_FOR_CBC)
        by_place = self.keys(places).view(np.uint8)[:, : min(longest, _EXACT_DIGITS)].T.copy()
        whole = np.zeros(len(places))
        digits, points, decimals = np.zeros((3, len(places)), np.uint8)
        for codes in by_place:
            is_digit = (codes - ord("0") < 10).view(np.uint8)
            whole *= is_digit * np.uint8(9) + np.uint8(1)
            whole += (codes - ord("0")) * is_digit
            digits += is_digit
            decimals += is_digit & points
            points += codes == ord(".")
        # Both numbers are exact as floats, so their quotient is rounded correctly.
        values: Floats = whole / _POWERS_OF_TEN.take(decimals)
        is_negative = by_place[0] == ord("-")
        values *= 1.0 - 2.0 * is_negative
        signs = is_negative | (by_place[0] == ord("+"))
        others = np.flatnonzero((digits + points + signs != sizes) | (points > 1) | (digits == 0))
        values[others] = _floats(self.at(places[others]))
        return values

    def start_with(self, characters: str) -> Bools:
        table = np.zeros(256, bool)
        table[list(characters.encode())] = True
        return table.take(self.initials)


def _floats(texts: list[str]) -> Floats:
    try:
        values = np.fromiter(map(float, texts), np.float64, len(texts))
    except ValueError:
        raise IrregularError from None
    # float() also takes nan, 1_0 and other scripts' digits.
    joined = "".join(texts)
    require(joined.isascii() and "_" not in joined and not np.isnan(values).any())
    return values


def differ(keys: Keys, others: Keys) -> Bools:
    """Row by row."""
    unequal = keys != others
    found: Bools = unequal[:, 0].copy()
    for part in unequal.T[1:]:
        found |= part
    return found


def numbered(names: list[str], numbers: dict[str, int]) -> Ints:
    """Each name's number, or -1."""
    return np.fromiter(map(numbers.get, names, repeat(-1)), np.int64, len(names))


def are_new(names: list[str], known: dict[str, int]) -> bool:
    distinct = set(names)
    return len(distinct) == len(names) and known.keys().isdisjoint(distinct)

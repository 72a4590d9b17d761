"""A block of a model file cut into words, to read its regular bulk in arrays.

The bulk readers take only what they are sure of, and change nothing until they are. All else is
left to the careful readers, which alone report errors.
"""

import re
from itertools import compress, repeat

import numpy as np

from egpgen.formats.reading.source import TOO_LONG_FOR_CBC
from egpgen.support.arrays import Bools, Floats, Ints

BLOCK = 1 << 17  # characters; their words stay in the processor's cache
FEWEST = 100  # words that repay the fixed cost of arrays

_ODD_SPACE = re.compile(r"[^\S \t\n]")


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
        self.bytes = np.frombuffer(f" {block} ".encode("ascii", "replace"), np.uint8)
        self.breaks = np.flatnonzero(self.bytes == ord("\n"))
        controls = np.count_nonzero(self.bytes < ord(" ")) - len(self.breaks)
        require(not controls or controls == block.count("\t"))
        require(block.isascii() or not _ODD_SPACE.search(block))
        self.has_tabs = bool(controls)
        self.texts = block.split()
        is_inside = self.bytes > ord(" ")
        edges = np.flatnonzero(is_inside[1:] != is_inside[:-1])
        self.bytes = self.bytes[1:]
        self.starts, self.ends = edges[::2], edges[1::2]
        self.initials = self.bytes[self.starts]
        # For each line, its first word or else the next line's; and lastly the count of words.
        self.firsts = np.concatenate(
            [[0], self.starts.searchsorted(self.breaks), [len(self.texts)]]
        )
        self.lines = np.arange(line, line + len(self.firsts) - 1).repeat(np.diff(self.firsts))

    def at(self, places: Ints) -> list[str]:
        """The words at these places, which are in order."""
        if not len(places):
            return []
        first, last = int(places[0]), int(places[-1])
        step = int(places[1]) - first if len(places) > 1 else 1
        if last - first == step * (len(places) - 1) and (np.diff(places) == step).all():
            return self.texts[first : last + 1 : step]
        chosen = np.zeros(last + 1 - first, bool)
        chosen[places - first] = True
        return list(compress(self.texts[first : last + 1], chosen.tobytes()))

    def numbers(self, places: Ints) -> Floats:
        """Plainly written numbers. They may be infinite."""
        texts = self.at(places)
        try:
            values = np.fromiter(map(float, texts), np.float64, len(texts))
        except ValueError:
            raise IrregularError from None
        # float() also takes nan, 1_0 and other scripts' digits.
        joined = "".join(texts)
        require(joined.isascii() and "_" not in joined and not np.isnan(values).any())
        require((self.ends[places] - self.starts[places] < TOO_LONG_FOR_CBC).all())
        return values

    def start_with(self, characters: str) -> Bools:
        table = np.zeros(256, bool)
        table[list(characters.encode())] = True
        return table[self.initials]


def numbered(names: list[str], numbers: dict[str, int]) -> Ints:
    """Each name's number, or -1."""
    return np.fromiter(map(numbers.get, names, repeat(-1)), np.int64, len(names))


def are_new(names: list[str], known: dict[str, int]) -> bool:
    distinct = set(names)
    return len(distinct) == len(names) and known.keys().isdisjoint(distinct)

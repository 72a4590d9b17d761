"""Keys as integer codes, and looking many of them up at once."""

import re
from array import array
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from egpgen.support.arrays import Floats, Ints, distinct_values, starts_of
from egpgen.tables.columns import trim
from egpgen.tables.numerals import TRUTH_VALUES

Codes = int | Ints

_WHOLE_WITH_ZEROS = re.compile(r"(-?(?:0|[1-9][0-9]*))\.0+")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


class Pool:
    """Gives each spelling a code. Spellings of one key, such as 7 and 7.0, share an identity."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self._codes: dict[str, int] = {}
        self._identities = array("q")
        self._has_respellings = False

    def code(self, text: str) -> int:
        code = self._codes.get(text)
        if code is None:
            is_plain = text.isascii() and "." not in text and not is_truth_word(text)
            usual = text if is_plain else _usual_spelling(text)
            identity = len(self.texts) if usual == text else self.code(usual)
            code = self._codes[text] = len(self.texts)
            self.texts.append(text)
            self._identities.append(identity)
            self._has_respellings |= identity != code
        return code

    def codes(self, texts: Sequence[str]) -> Ints:
        return np.fromiter(map(self.code, texts), np.int64, len(texts))

    def number_codes(self, numbers: float | Floats) -> Codes:
        if isinstance(numbers, float):
            return self.code(number_text(numbers))
        distinct, positions = np.unique(numbers, return_inverse=True)
        return self.codes([number_text(number) for number in distinct.tolist()])[positions]

    def identities(self, codes: Ints) -> Ints:
        return np.frombuffer(self._identities, np.int64)[codes] if self._has_respellings else codes

    def numbers(self, codes: Codes) -> float | Floats:
        """The number that each text spells, or NaN."""
        if isinstance(codes, int):
            return as_number(self.texts[codes])
        numbering = Numbering(codes)
        values = np.array([as_number(self.texts[code]) for code in numbering.distinct.tolist()])
        return values[numbering.find(codes)]


def _usual_spelling(text: str) -> str:
    if match := _WHOLE_WITH_ZEROS.fullmatch(text):
        return match[1]
    if is_truth_word(text):
        return text.lower()
    return text if text.isascii() else trim(text)


def is_truth_word(text: str) -> bool:
    return text.lower() in TRUTH_VALUES


def as_number(text: str) -> float:
    number = float(text) if _NUMBER.fullmatch(text) else TRUTH_VALUES.get(text.lower(), np.nan)
    return number if abs(number) < np.inf else np.nan


def number_text(number: float) -> str:
    return str(int(number)) if number.is_integer() and abs(number) < 1e18 else f"{number:.15g}"


class Numbering:
    """Numbers the distinct values of an integer array from 0, in rising order."""

    def __init__(self, values: Ints) -> None:
        self._table: Ints | None = None
        low, high = (int(values.min()), int(values.max())) if len(values) else (0, 0)
        if low >= 0 and high - low < 4 * len(values) + 1000:
            # An empty slot at each end catches whatever lies outside.
            self._shift = low - 1
            present = np.zeros(high - low + 3, bool)
            present[values - self._shift] = True
            self.distinct: Ints = present.nonzero()[0] + self._shift
            self._table = present.cumsum() * present - 1
        else:
            self.distinct = distinct_values(values)

    def find(self, values: Ints) -> Ints:
        """Each value's number, or -1."""
        if self._table is not None:
            return self._table.take(values - self._shift, mode="clip")
        places = self.distinct.searchsorted(values)
        places[self.distinct.take(places, mode="clip") != values] = -1
        return places


class KeyIndex:
    """Groups rows by a key of one or more integer parts."""

    def __init__(self, parts: Sequence[Ints]) -> None:
        self._parts = parts
        self._numberings = [Numbering(part) for part in parts]
        self._pairings: list[Numbering] = []
        combined = parts[0]
        for number, part in enumerate(parts[1:]):
            groups = (self._pairings or self._numberings[:1])[-1].find(combined)
            numbering = self._numberings[number + 1]
            combined = groups * len(numbering.distinct) + numbering.find(part)
            self._pairings.append(Numbering(combined))
        self.size = len((self._pairings or self._numberings)[-1].distinct)

    def find(self, parts: Sequence[Ints]) -> Ints:
        """The group of each key, or -1."""
        groups = self._numberings[0].find(parts[0])
        for numbering, pairing, part in zip(
            self._numberings[1:], self._pairings, parts[1:], strict=True
        ):
            found = numbering.find(part)
            groups = pairing.find(np.where(found < 0, -1, groups * len(numbering.distinct) + found))
        return groups

    @cached_property
    def members(self) -> tuple[Ints, Ints]:
        """The rows in order of group, and where each group starts among them."""
        groups = self.find(self._parts)
        return groups.argsort(kind="stable"), starts_of(np.bincount(groups, minlength=self.size))

    @cached_property
    def first_rows(self) -> Ints:
        """Each group's first row, then -1 for the group -1."""
        rows, starts = self.members
        return np.append(rows[starts[:-1]], -1)

    def repeats(self, most: int) -> list[tuple[int, int]]:
        """Pairs of a row and an earlier row with the same key."""
        if self.size == len(self._parts[0]):
            return []
        firsts = self.first_rows[self.find(self._parts)]
        later = np.flatnonzero(firsts != np.arange(len(firsts)))[:most]
        return list(zip(later.tolist(), firsts[later].tolist(), strict=True))


class Directory:
    """Finds a table's row, or a family's member, by its key."""

    def __init__(self, pool: Pool, parts: Sequence[Ints]) -> None:
        self.pool, self.parts = pool, parts
        self._found: dict[tuple[Codes, ...], int] = {}

    @cached_property
    def index(self) -> KeyIndex:
        return KeyIndex([self._identities(part) for part in self.parts])

    def find(self, key: Sequence[Codes], size: int) -> Codes:
        """The position of each key, or -1. One key for all rows gives one position."""
        if size and all(isinstance(part, int) for part in key):
            if (position := self._found.get(tuple(key))) is None:
                position = self._found[tuple(key)] = int(self._find_all(key, 1)[0])
            return position
        return self._find_all(key, size)

    def _find_all(self, key: Sequence[Codes], size: int) -> Ints:
        parts = [self._identities(spread_codes(part, size)) for part in key]
        return self.index.first_rows[self.index.find(parts)]

    def _identities(self, codes: Ints) -> Ints:
        return self.pool.identities(codes)

    def key_text(self, position: int) -> str:
        return ", ".join(self.pool.texts[part[position]] for part in self.parts)


class ExactDirectory(Directory):
    """For names among which 7 and 7.0 are two."""

    def _identities(self, codes: Ints) -> Ints:
        return codes


def spread_codes(codes: Codes, size: int) -> Ints:
    return np.full(size, codes) if isinstance(codes, int) else codes

"""Keys as integer codes, and looking many of them up at once."""

import re
from array import array
from collections.abc import Sequence
from functools import cached_property
from itertools import compress, count

import numpy as np

from egpgen.expansion.indexing.spellings import are_usual, usual_spelling
from egpgen.support.arrays import (
    Floats,
    Ints,
    distinct_values,
    owners,
    places_among,
    stable_order,
    starts_of,
)
from egpgen.tables.dates import ORDERS, REMEDY, is_unsettled, moment
from egpgen.tables.numerals import TRUTH_VALUES

Codes = int | Ints

_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_BLOCK = 1 << 15  # keys to a step, so that the temporary arrays stay in the cache


class Pool:
    """Gives each spelling a code. Spellings of one key, such as 7 and 7.0, share an identity.

    `date_order` is how to read 05/01/2026 where its own column does not say.
    """

    def __init__(self, date_order: str | None = None) -> None:
        self.texts: list[str] = []
        self.date_order = date_order
        self._codes: dict[object, int] = {}
        self._identities = array("q")
        self._has_respellings = False

    def code(self, text: str, date_order: str | None = None) -> int:
        label = text if date_order in (None, self.date_order) else (text, date_order)
        code = self._codes.get(label)
        if code is None:
            usual = text if are_usual(text) else usual_spelling(text, date_order, self.date_order)
            if usual == text and label is not text:
                return self.code(text)
            identity = len(self.texts) if usual == text else self.code(usual)
            code = self._codes[label] = len(self.texts)
            self.texts.append(text)
            self._identities.append(identity)
            self._has_respellings |= identity != code
        return code

    def codes(self, texts: Sequence[str], date_order: str | None = None) -> Ints:
        if not are_usual("\n".join(texts)):
            return np.fromiter((self.code(t, date_order) for t in texts), np.int64, len(texts))
        # Tables often list the same keys in the same order, and comparing beats looking up.
        known = self._codes.get(texts[0], 0) if texts else 0
        if self.texts[known : known + len(texts)] == texts:
            return np.arange(known, known + len(texts))
        first = len(self.texts)
        codes = np.fromiter(map(self._codes.setdefault, texts, count(first)), np.int64, len(texts))
        is_new = codes == np.arange(first, first + len(texts))
        self.texts += compress(texts, is_new.tolist())
        self._identities.frombytes(np.arange(first, len(self.texts), dtype=np.int64).tobytes())
        if first < len(self.texts) < first + len(texts):  # The new codes have gaps between them.
            self._codes.update(zip(self.texts[first:], count(first)))
            closed = is_new.cumsum() + (first - 1)
            codes = np.where(codes < first, codes, closed.take(codes - first, mode="clip"))
        return codes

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

    def moments(self, codes: Ints) -> Floats:
        """Each date or time in seconds, and NaN for other text. They serve only for ordering.

        Dates that could be day-first or month-first have moments if both readings sort alike.
        """
        used = Numbering(self.identities(codes))
        by_day, by_month = self._moments(used.distinct)
        one, other = (np.sort(each).searchsorted(each) for each in (by_day, by_month))
        if not np.array_equal(one, other):
            by_day[by_day != by_month] = np.nan
        return by_day[used.find(self.identities(codes))]

    def date_doubt(self, codes: Ints) -> tuple[str, str] | None:
        """A message and its remedy, if one of the keys could be day-first or month-first."""
        for code in codes[KeyIndex([codes]).first_rows[:-1]].tolist():
            if is_unsettled(self.texts[self._identities[code]]):
                return f"the date '{self.texts[code]}' could be day-first or month-first", REMEDY
        return None

    def _moments(self, identities: Ints) -> list[Floats]:
        texts = [self.texts[code] for code in identities.tolist()]
        return [np.array([moment(text, order) for text in texts]) for order in ORDERS]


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
        places = places_among(self.distinct, values)
        places[self.distinct.take(places, mode="clip") != values] = -1
        return places


class KeyIndex:
    """Groups rows by a key of one or more integer parts."""

    def __init__(self, parts: Sequence[Ints]) -> None:
        self._numberings = [Numbering(part) for part in parts]
        self._pairings: list[Numbering] = []
        keys, whole = parts[0], self._numberings[0]
        for part, numbering in zip(parts[1:], self._numberings[1:], strict=True):
            keys = whole.find(keys) * len(numbering.distinct) + numbering.find(part)
            self._pairings.append(whole := Numbering(keys))
        self._keys, self._whole = keys, whole  # each row's key as one number, and their numbering
        self._length, self.size = len(keys), len(whole.distinct)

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
        groups = self._whole.find(self._keys)
        del self._keys
        return stable_order(groups), starts_of(np.bincount(groups, minlength=self.size))

    def groups(self) -> Ints:
        """The group of each row."""
        rows, starts = self.members
        groups = np.empty_like(rows)
        groups[rows] = owners(np.diff(starts))
        return groups

    @cached_property
    def first_rows(self) -> Ints:
        """Each group's first row, then -1 for the group -1."""
        rows, starts = self.members
        return np.append(rows[starts[:-1]], -1)

    def repeats(self, most: int) -> list[tuple[int, int]]:
        """Pairs of a row and an earlier row with the same key."""
        if self.size == self._length:
            return []
        firsts = self.first_rows[self.groups()]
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
        found = np.empty(size, np.int64)
        for start in range(0, size, _BLOCK):
            block = slice(start, start + _BLOCK)
            found[block] = self.index.first_rows.take(self.index.find([p[block] for p in parts]))
        return found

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

"""Finds the numbers of many names at once, without making a string of each."""

import numpy as np

from egpgen.formats.reading.words import Keys, Words, differ
from egpgen.support.arrays import Ints

_WIDEST = 8  # parts of a key; a longer name is not worth its room
_MULTIPLIERS = np.full(_WIDEST, 0x9E3779B97F4A7C15, np.uint64).cumprod()


class NameCache:
    """Stands before a dictionary that only grows.

    A slot holds the latest name that hashed to it. A name that is not the one in its slot is
    looked up in the dictionary, so a collision costs time and never changes the result.
    """

    def __init__(self, numbers: dict[str, int]) -> None:
        self._numbers = numbers
        self._slots = np.zeros(2, np.int32)
        self._keys: Keys = np.zeros((1, 1), np.uint64)  # by number; zeros match no name

    def find(self, words: Words, places: Ints) -> tuple[Ints, list[str]]:
        """Each word's number or -1, and the words that have none."""
        keys = words.keys(places)
        if keys.shape[1] > _WIDEST:
            numbers, missed = np.empty(len(places), np.int64), np.arange(len(places))
        else:
            keys = self._fitted(keys)
            numbers = self._slots.take(self._slot(keys)).astype(np.int64)
            missed = np.flatnonzero(differ(self._keys.take(numbers, axis=0), keys))
        names, find = words.at(places[missed]), self._numbers.get
        numbers[missed] = found = np.array([find(name, -1) for name in names], np.int64)
        self._store(keys[missed[found >= 0]], found[found >= 0])
        return numbers, [names[at] for at in np.flatnonzero(found < 0).tolist()]

    def add(self, words: Words, places: Ints) -> None:
        """Note the names that the dictionary has just been given."""
        count = len(self._numbers)
        self._store(words.keys(places), np.arange(count - len(places), count))

    def _store(self, keys: Keys, numbers: Ints) -> None:
        if len(numbers) and keys.shape[1] <= _WIDEST:
            keys = self._fitted(keys)
            self._keys[numbers], self._slots[self._slot(keys)] = keys, numbers

    def _fitted(self, keys: Keys) -> Keys:
        """The keys at the width of the table, which grows to hold them and every known name."""
        old, count = self._keys, len(self._numbers)
        if count > len(old) or keys.shape[1] > old.shape[1]:
            size = 1 << count.bit_length()
            self._keys = np.zeros((size, max(keys.shape[1], old.shape[1])), np.uint64)
            self._keys[: len(old), : old.shape[1]] = old
            self._slots = np.zeros(4 * size, np.int32)
            self._slots[self._slot(old)] = np.arange(len(old))
        if keys.shape[1] == self._keys.shape[1]:
            return keys
        wide = np.zeros((len(keys), self._keys.shape[1]), np.uint64)
        wide[:, : keys.shape[1]] = keys
        return wide

    def _slot(self, keys: Keys) -> Ints:
        hashes = (keys ^ (keys >> np.uint64(29))) @ _MULTIPLIERS[: keys.shape[1]]
        slots: Ints = (hashes >> np.uint64(65 - len(self._slots).bit_length())).view(np.int64)
        return slots

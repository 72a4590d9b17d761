"""Keeps names distinct."""

from collections.abc import Callable

import numpy as np

from egpgen.formats.records import Texts, texts_of

_WORTH_HASHING = 2000
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


class Register:
    """Hands out distinct names. A name once given is never affected by a later claim."""

    def __init__(self, longest: int) -> None:
        self.longest = longest
        self._given = texts_of([])
        self._next: dict[tuple[bytes, int], int] = {}

    def claim(self, wanted: Texts, is_clean: Callable[[int], bool] = lambda _: True) -> Texts:
        """The names, numbered where they clash. Of rivals, the first clean one keeps its name."""
        everything = np.concatenate([self._given, wanted])
        if _may_repeat(everything):
            wanted = self._settled(wanted.tolist(), is_clean)
            everything = np.concatenate([self._given, wanted])
        self._given = everything
        return wanted

    def _settled(self, names: list[bytes], is_clean: Callable[[int], bool]) -> Texts:
        taken = set(self._given.tolist())
        losers = []
        for position in sorted(range(len(names)), key=lambda at: not is_clean(at)):
            if names[position] in taken:
                losers.append(position)
            taken.add(names[position])
        for position in losers:
            names[position] = self._numbered(names[position], taken)
            taken.add(names[position])
        return np.array(names, "S")

    def _numbered(self, name: bytes, taken: set[bytes]) -> bytes:
        digits = 1
        while True:
            room = self.longest - digits - 1
            # Where no room is left, hexadecimal fits 268 million names in eight characters.
            head, shape = (name[:room] + b"_", b"%d") if room > 0 else (b"n", b"%x")
            # Counting on from where the same head left off keeps a million rivals linear.
            first = self._next.get((head, digits), max(2, 10 ** (digits - 1)))
            for number in range(first, 10**digits):
                self._next[head, digits] = number + 1
                if (candidate := head + shape % number) not in taken:
                    return candidate
            digits += 1


def _may_repeat(names: Texts) -> bool:
    """False only if all differ. Many names are compared by hashes, to spare an object for each."""
    if len(names) < _WORTH_HASHING:
        return len(set(names.tolist())) < len(names)
    words = names.astype(f"S{-(-names.itemsize // 4) * 4}", copy=False).view(np.uint32)
    hashes = np.zeros(len(names), np.uint64)
    for word in words.reshape(len(names), -1).T:
        hashes += word
        hashes *= _MULTIPLIER
    hashes.sort()
    return bool((hashes[1:] == hashes[:-1]).any())

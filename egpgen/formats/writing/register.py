"""Keeps names distinct."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from egpgen.formats.writing.texts import Texts, slices
from egpgen.support.arrays import distinct_values

# An odd multiplier for each four bytes of a name.
_MULTIPLIERS = np.full(64, 0x9E3779B97F4A7C15, np.uint64).cumprod()


class Register:
    """Hands out distinct names. A name once given is never affected by a later claim."""

    def __init__(self, longest: int) -> None:
        self.longest = longest
        self._given: list[Texts] = []
        self._hashes = np.zeros(0, np.uint64)
        self._next: dict[tuple[bytes, int], int] = {}

    def claim(self, wanted: Texts, is_clean: Callable[[int], bool] = lambda _: True) -> Texts:
        """The names, numbered where they clash. Of rivals, the first clean one keeps its name."""
        hashes = np.concatenate([self._hashes, _hashes(wanted)])
        if _repeat(hashes):
            wanted = self._settled(wanted.tolist(), is_clean)
            hashes = np.append(self._hashes, _hashes(wanted))
        self._given.append(wanted)
        self._hashes = hashes
        return wanted

    def _settled(self, names: list[bytes], is_clean: Callable[[int], bool]) -> Texts:
        taken = {name for given in self._given for name in given.tolist()}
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


def may_repeat(names: Texts) -> bool:
    """Distinct hashes prove the names distinct, without a Python object for each."""
    return _repeat(_hashes(names))


def _repeat(hashes: NDArray[np.uint64]) -> bool:
    return len(distinct_values(hashes.view(np.int64))) < len(hashes)


def _hashes(names: Texts) -> NDArray[np.uint64]:
    """Equal for equal names, whatever padding they have."""
    words = -(-names.itemsize // 4)
    hashes = np.empty(len(names), np.uint64)
    for part in slices(len(names)):
        padded = names[part].astype(f"S{words * 4}")
        hashes[part] = padded.view(np.uint32).reshape(-1, words) @ _MULTIPLIERS[:words]
    return hashes

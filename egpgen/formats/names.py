"""Legal, distinct and readable names for rows and columns: prefix_family.key.key."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import repeat
from typing import overload

import numpy as np

from egpgen.arrays import Coded
from egpgen.formats.records import Texts
from egpgen.formats.spelling import LONGEST_FIXED, Register, as_safe, as_word, cut, is_word
from egpgen.labels import Family, Labels

_LONGEST_STEM = 80  # leaves room for a prefix, and for the .lo of a split row
_LONGEST_PREFIX = 16
_INITIALS = re.compile(r"(?<![A-Za-z])[A-Za-z]|\d")

# Names are claimed in this order, so that none depends on how the goals were formulated.
_FOREIGN, _DECLARED, _DERIVED = range(3)


class Names(Sequence[str]):
    """Written names, held compactly."""

    def __init__(self, names: list[str]) -> None:
        self.texts: Texts = np.array(names, f"S{max(map(len, names), default=1)}")

    def __len__(self) -> int:
        return len(self.texts)

    def __iter__(self) -> Iterator[str]:
        return map(bytes.decode, self.texts.tolist())

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> list[str]: ...
    def __getitem__(self, at: int | slice) -> str | list[str]:
        if isinstance(at, slice):
            return [name.decode() for name in self.texts[at].tolist()]
        return bytes(self.texts[at]).decode()


def claim_names(labels: Labels, register: Register, foreign_prefix: str) -> list[str]:
    """A name for each label. `foreign_prefix` goes before a file's name that needs one."""
    stems = _stems(labels.families)
    prefixes = [role.prefix and role.prefix[:_LONGEST_PREFIX] + "_" for role in labels.roles]
    declared = [family.kind in ("variable", "constraint") for family in labels.families]
    turns = np.where(declared, _DECLARED, _DERIVED)[labels.family_numbers()]
    turns[np.array([not prefix for prefix in prefixes], bool)[labels.role]] = _FOREIGN
    names = np.empty(len(labels), object)
    for turn in (_FOREIGN, _DECLARED, _DERIVED):
        if len(at := np.flatnonzero(turns == turn)):
            plain = (np.array(prefixes, object)[labels.role[at]] + stems[labels.owner[at]]).tolist()
            names[at] = _claim(plain, register, foreign_prefix if turn == _FOREIGN else None)
    return list(names.tolist())


def _claim(plain: list[str], register: Register, foreign_prefix: str | None) -> list[str]:
    if foreign_prefix is not None:
        wanted = [as_safe(name, foreign_prefix, register.longest) for name in plain]
    elif register.longest == LONGEST_FIXED:
        wanted = [as_safe(_abbreviated(name), "n", LONGEST_FIXED) for name in plain]
    else:
        wanted = plain
    return register.claim(wanted, lambda at: wanted[at] == plain[at])


def _stems(families: Sequence[Family]) -> "np.ndarray[tuple[int], np.dtype[np.object_]]":
    """Each member's name without a prefix, distinct among the members of its kind."""
    of_kind: dict[str, list[Family]] = {}
    for family in families:
        of_kind.setdefault(family.kind, []).append(family)
    pending = {kind: iter(_stems_of_kind(group)) for kind, group in of_kind.items()}
    stems: list[str] = []
    for family in families:
        stems += map(next, repeat(pending[family.kind], family.size))
    return np.array(stems, object)


def _stems_of_kind(families: list[Family]) -> list[str]:
    if families[0].kind == "file":
        return [name for family in families for name in family.member_names()]
    stems = [stem for family in families for stem in _family_stems(family)]
    if max(map(len, stems), default=0) > _LONGEST_STEM:
        stems = [cut(stem, _LONGEST_STEM) for stem in stems]
    if len(set(stems)) == len(stems):
        return stems
    # A family may be listed twice, and its members are then no rivals of their own.
    members = [member for family in families for member in _members(family)]
    stem_of = dict(zip(members, stems, strict=True))
    distinct = list(stem_of)
    given = Register(_LONGEST_STEM).claim(
        list(stem_of.values()), lambda at: all(map(is_word, distinct[at]))
    )
    stem_of = dict(zip(distinct, given, strict=True))
    return [stem_of[member] for member in members]


def _members(family: Family) -> Iterator[tuple[str, ...]]:
    return zip(repeat(family.name, family.size), *(key.texts() for key in family.keys), strict=True)


def _family_stems(family: Family) -> Iterator[str]:
    name = repeat(as_word(family.name), family.size)
    return map(".".join, zip(name, *map(_words, family.keys), strict=True)) if family.keys else name


def _words(key: Coded) -> list[str]:
    texts = key.texts()
    if all(texts) and is_word("".join(texts)):
        return texts
    words = {text: as_word(text) for text in set(texts)}
    return [words[text] for text in texts]


def _abbreviated(name: str) -> str:
    """Eight characters: the prefix's initials, the keys, and the family if there is room."""
    if len(name) <= LONGEST_FIXED:
        return name
    prefix, _, stem = name.partition("_")
    initials = _initials(prefix)
    return initials + _squeezed(stem, LONGEST_FIXED - len(initials))


@lru_cache(maxsize=256)
def _initials(prefix: str) -> str:
    initials = "".join(_INITIALS.findall(prefix))[:4]
    return initials + "_" if len(initials) == 1 else initials


@lru_cache(maxsize=256)
def _squeezed(stem: str, room: int) -> str:
    family, *keys = stem.split(".")
    if len(stem) <= room or not keys:
        return _clipped(stem, room)
    tail = ""
    for count, key in zip(range(len(keys), 0, -1), reversed(keys), strict=True):
        tail = _clipped(key, -((len(tail) - room) // count)) + tail
    return family[: room - len(tail)] + tail


def _clipped(word: str, room: int) -> str:
    """The start of a word, and the number that ends it: week12 in four characters is we12."""
    letters = word.rstrip("0123456789")
    number = word[max(len(letters), len(word) - room) :]
    return letters[: room - len(number)] + number

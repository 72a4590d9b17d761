"""Legal, distinct and readable names for rows and columns: prefix_family.key.key."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import groupby, repeat
from typing import overload

import numpy as np

from egpgen.formats.writing.lines import Field
from egpgen.formats.writing.register import Register, may_repeat
from egpgen.formats.writing.spelling import LONGEST_FIXED, all_safe, as_safe, as_word, cut, is_word
from egpgen.formats.writing.texts import Texts, slices, strings_of, texts_of, with_texts
from egpgen.model.labels import Family, Labels
from egpgen.support.arrays import Coded, distinct_values, places_among

_LONGEST_STEM = 80  # leaves room for a prefix, and for the .lo of a split row
_LONGEST_WORD = 3 * _LONGEST_STEM  # cutting a key to this spares both ends of its stem
_LONGEST_PREFIX = 16
_INITIALS = re.compile(r"(?<![A-Za-z])[A-Za-z]|\d")

# Names are claimed in this order, so that none depends on how the goals were formulated.
_FOREIGN, _DECLARED, _DERIVED = range(3)

Stems = dict[int, list[Texts]]  # by the family's id


class Names(Sequence[str]):
    """Written names, held compactly."""

    def __init__(self, texts: Texts) -> None:
        self.texts = texts

    @cached_property
    def field(self) -> Field:
        return Field.of(self.texts)

    def __len__(self) -> int:
        return len(self.texts)

    def __iter__(self) -> Iterator[str]:
        return strings_of(self.texts)

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> list[str]: ...
    def __getitem__(self, at: int | slice) -> str | list[str]:
        if isinstance(at, slice):
            return list(strings_of(self.texts[at]))
        return bytes(self.texts[at]).decode()


def claim_names(labels: Labels, register: Register, known: Stems, *, is_column: bool) -> Texts:
    """A name for each label. `known` is for a model's rows and columns to share."""
    declared = [family.kind in ("variable", "constraint") for family in labels.families]
    sizes = [family.size for family in labels.families]
    turns = np.where(declared, _DECLARED, _DERIVED).repeat(sizes)[labels.owner]
    turns[np.array([not role.prefix for role in labels.roles], bool)[labels.role]] = _FOREIGN
    stems = _stems(labels.families, known) if turns.any() else texts_of([])
    names = np.zeros(len(labels), "S1")
    for turn in (_FOREIGN, _DECLARED, _DERIVED):
        if len(at := np.flatnonzero(turns == turn)):
            if turn == _FOREIGN:
                given = _claim_foreign(labels.take(at), register, is_column)
            else:
                given = _claim_generated(labels.take(at), stems, register, is_column)
            names = with_texts(names, at, given)
    return names


def _claim_foreign(labels: Labels, register: Register, is_column: bool) -> Texts:
    plain = labels.names()
    wanted = all_safe(plain, register.longest, is_column)
    return register.claim(texts_of(wanted), lambda at: wanted[at] == plain[at])


def _claim_generated(labels: Labels, stems: Texts, register: Register, is_column: bool) -> Texts:
    prefixes = texts_of([role.prefix[:_LONGEST_PREFIX] + "_" for role in labels.roles])
    plain = np.empty(len(labels), f"S{prefixes.itemsize + stems.itemsize}")
    for part in slices(len(labels)):
        plain[part] = np.strings.add(
            prefixes.take(labels.role[part]), stems.take(labels.owner[part])
        )
    if register.longest > LONGEST_FIXED:
        return register.claim(plain)
    short = [as_safe(_abbreviated(name), LONGEST_FIXED, is_column) for name in strings_of(plain)]
    wanted = texts_of(short)
    return register.claim(wanted, (wanted == plain).tolist().__getitem__)


def _stems(families: Sequence[Family], known: Stems) -> Texts:
    """Each member's name without a prefix, distinct among the members of its kind."""
    stems = np.concatenate([texts_of([]), *_wanted_stems(families, known)])
    if not may_repeat(stems):
        return stems
    sizes = [family.size for family in families]
    for kind in {family.kind for family in families}:
        at = np.repeat([family.kind == kind for family in families], sizes)
        if may_repeat(stems[at]):
            of_kind = [family for family in families if family.kind == kind]
            stems = with_texts(stems, at, _distinct_stems(of_kind, strings_of(stems[at])))
    return stems


def _distinct_stems(families: list[Family], stems: Iterable[str]) -> Texts:
    # A family may be listed twice, and its members are then no rivals of their own.
    members = [member for family in families for member in _members(family)]
    wanted = dict(zip(members, stems, strict=True))
    distinct = list(wanted)
    given = Register(_LONGEST_STEM).claim(
        texts_of(list(wanted.values())), lambda at: _is_clean(distinct[at])
    )
    stem_of = dict(zip(distinct, strings_of(given), strict=True))
    return texts_of([stem_of[member] for member in members])


def _is_clean(member: tuple[str, ...]) -> bool:
    return all(map(is_word, member)) and len(".".join(member)) <= _LONGEST_STEM


def _members(family: Family) -> Iterator[tuple[str, ...]]:
    return zip(repeat(family.name, family.size), *(key.texts() for key in family.keys), strict=True)


def _wanted_stems(families: Sequence[Family], known: Stems) -> Iterator[Texts]:
    for has_keys, run in groupby(families, lambda family: bool(family.keys)):
        if has_keys:
            for family in run:
                if id(family) not in known:
                    known[id(family)] = [_keyed_stems(family, part) for part in slices(family.size)]
                yield from known[id(family)]
        else:
            yield texts_of(
                [cut(as_word(f.name), _LONGEST_STEM) for f in run for _ in range(f.size)]
            )


def _keyed_stems(family: Family, members: slice) -> Texts:
    first, *others = family.keys
    stems = _words("" if family.kind == "file" else as_word(family.name) + ".", first, members)
    for key in others:
        stems = np.strings.add(stems, _words(".", key, members))
    if stems.itemsize <= _LONGEST_STEM:
        return stems
    return texts_of([cut(stem, _LONGEST_STEM) for stem in strings_of(stems)])


def _words(start: str, key: Coded, members: slice) -> Texts:
    """Each member's key as a word, behind `start`. A key that recurs is spelled once."""
    codes = key.codes[members]
    distinct = distinct_values(codes)
    texts = Coded(distinct, key.vocabulary).texts()
    if not (all(texts) and is_word("".join(texts))):
        texts = [*map(as_word, texts)]
    longest = max(map(len, texts))
    if len(start) + longest > _LONGEST_WORD:
        words = texts_of([cut(start + text, _LONGEST_WORD) for text in texts])
    else:
        words = np.strings.add(start.encode(), np.array(texts, f"S{longest}"))
    return words.take(places_among(distinct, codes))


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

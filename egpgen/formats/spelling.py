"""Which names every reader takes, and how other text becomes one."""

import re
from collections.abc import Callable

LONGEST = 100  # past this, CBC renames every column of an LP file
LONGEST_FIXED = 8

_LEGAL = re.compile(r"[A-Za-z][A-Za-z0-9_.]*")
_WORD = re.compile(r"[A-Za-z0-9_]+")
_NOT_WORD = re.compile(r"[^A-Za-z0-9_]+")
_MINUS = re.compile(r"^-(?=\.?\d)")
# HiGHS takes inflow and Nancy for numbers, and CPLEX takes e1 for an exponent.
_LIKE_A_NUMBER = re.compile(r"inf|nan|e(?![a-df-z_])", re.IGNORECASE)
_LP_WORDS = """
    min minimize minimise minimum max maximize maximise maximum subject such st s.t. st. s.t
    bound bounds free bin binary binaries gen general generals int integer integers
    semi semis sos sos1 sos2 end lazy user pwl pwlobj
"""
_MPS_WORDS = """
    name objsense objsens objname rows columns rhs ranges endata sets qsection qmatrix quadobj
    qcmatrix csection delayedrows modelcuts usercuts lazycons indicators gencons pwlnam pwlcon
    rng bnd marker
"""
_RESERVED = frozenset(_LP_WORDS.split() + _MPS_WORDS.split())


def is_safe(name: str, longest: int = LONGEST) -> bool:
    """Whether every reader takes this name, in every format."""
    return (
        len(name) <= longest
        and _LEGAL.fullmatch(name) is not None
        and _LIKE_A_NUMBER.match(name) is None
        and name.lower() not in _RESERVED
    )


def is_word(text: str) -> bool:
    return _WORD.fullmatch(text) is not None


def as_ascii(text: str) -> str:
    if text.isascii():
        return text
    from anyascii import anyascii

    return anyascii(text)


def as_word(text: str) -> str:
    """Letters, digits and underscores only: São Paulo is Sao_Paulo, and -1.5 is m1_5."""
    if is_word(text):
        return text
    return _NOT_WORD.sub("_", _MINUS.sub("m", as_ascii(text))).strip("_") or "_"


def as_safe(name: str, prefix: str, longest: int) -> str:
    """A foreign name if it is safe, else one like it, behind `prefix` if need be."""
    if is_safe(name, longest):
        return name
    word = cut(name if _LEGAL.fullmatch(name) else as_word(name), longest)
    return word if is_safe(word) else cut(f"{prefix}_{word}", longest)


def cut(name: str, longest: int) -> str:
    """Drop the middle, because long names tend to differ at their ends."""
    if len(name) <= longest:
        return name
    tail = longest // 3
    gap = ".." if longest > LONGEST_FIXED else ""
    return name[: longest - tail - len(gap)] + gap + name[len(name) - tail :]


class Register:
    """Hands out distinct names. A name once given is never affected by a later claim."""

    def __init__(self, longest: int) -> None:
        self.longest = longest
        self._taken: set[str] = set()
        self._next: dict[tuple[str, int], int] = {}

    def claim(
        self, wanted: list[str], is_clean: Callable[[int], bool] = lambda _: True
    ) -> list[str]:
        """The names, numbered where they clash. Of rivals, the first clean one keeps its name."""
        distinct = set(wanted)
        if len(distinct) == len(wanted) and distinct.isdisjoint(self._taken):
            distinct |= self._taken
            self._taken = distinct
            return wanted
        given, losers = list(wanted), []
        for position in sorted(range(len(wanted)), key=lambda at: not is_clean(at)):
            if wanted[position] in self._taken:
                losers.append(position)
            self._taken.add(wanted[position])
        for position in losers:
            given[position] = self._numbered(wanted[position])
        return given

    def _numbered(self, name: str) -> str:
        # Counting on from where the same head left off keeps a million rivals linear.
        digits = 1
        while True:
            room = self.longest - digits - 1
            head = name[:room] + "_" if room > 0 else "n"
            last = 10**digits
            for number in range(self._next.get((head, digits), max(2, 10 ** (digits - 1))), last):
                # Hexadecimal fits 268 million names in eight characters.
                candidate = f"{head}{number}" if room > 0 else f"{head}{number:x}"
                if candidate not in self._taken:
                    self._next[head, digits] = number + 1
                    self._taken.add(candidate)
                    return candidate
            self._next[head, digits] = last
            digits += 1

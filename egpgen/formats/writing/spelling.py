"""Which names every reader takes, and how other text becomes one."""

import re
from functools import lru_cache

LONGEST = 100  # past this, CBC renames every column of an LP file
LONGEST_FIXED = 8

_LEGAL = re.compile(r"[A-Za-z][A-Za-z0-9_.]*")
_WITH_DIGIT = r"[A-Za-z][A-Za-z.]*+[0-9_][A-Za-z0-9_.]*+"
_WORD = re.compile(r"[A-Za-z0-9_]+")
_NOT_WORD = re.compile(r"[^A-Za-z0-9_]+")
_MINUS = re.compile(r"^-(?=\.?\d)")
# HiGHS takes inflow and Nancy for numbers, and CPLEX takes a column e1 for an exponent.
_LIKE_A_NUMBER = re.compile(r"inf|nan", re.IGNORECASE)
_LIKE_AN_EXPONENT = re.compile(r"e(?![a-df-z_])", re.IGNORECASE)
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


def is_safe(name: str, longest: int, is_column: bool) -> bool:
    """Whether every reader takes this name, in every format."""
    return (
        len(name) <= longest
        and _LEGAL.fullmatch(name) is not None
        and _LIKE_A_NUMBER.match(name) is None
        and not (is_column and _LIKE_AN_EXPONENT.match(name))
        and name.lower() not in _RESERVED
    )


def all_safe(names: list[str], longest: int, is_column: bool) -> list[str]:
    """`as_safe` for many. A name with a digit or an underscore is no keyword, and quick to pass."""
    safe, joined = list(names), "\n".join(["", *names, ""])
    if joined.count("\n") > len(names) + 1:
        return [as_safe(name, longest, is_column) for name in names]
    plain = rf"(?!(?i:inf|nan|sos|e(?![a-df-z_])))(?=.{{1,{longest}}}+\n){_WITH_DIGIT}\n"
    at = position = 0
    for match in re.finditer(rf"\n(?!{plain}|\Z)", joined):
        at, position = at + joined.count("\n", position, match.start()), match.start()
        safe[at] = as_safe(names[at], longest, is_column)
    return safe


def is_word(text: str) -> bool:
    return _WORD.fullmatch(text) is not None


def as_ascii(text: str) -> str:
    if text.isascii():
        return text
    from anyascii import anyascii

    return anyascii(text)


@lru_cache(maxsize=1024)
def as_word(text: str) -> str:
    """Letters, digits and underscores only: São Paulo is Sao_Paulo, and -1.5 is m1_5."""
    if is_word(text):
        return text
    return _NOT_WORD.sub("_", _MINUS.sub("m", as_ascii(text))).strip("_") or "_"


def as_safe(name: str, longest: int, is_column: bool = False) -> str:
    """The name if it is safe, else one like it, behind a prefix if need be."""
    if is_safe(name, longest, is_column):
        return name
    word = name if _LEGAL.fullmatch(name) else as_word(name)
    if is_safe(short := cut(word, longest), longest, is_column):
        return short
    return ("x_" if is_column else "r_") + cut(word, longest - 2)


def cut(name: str, longest: int) -> str:
    """Drop the middle, because long names tend to differ at their ends."""
    if len(name) <= longest:
        return name
    tail = longest // 3
    gap = ".." if longest > LONGEST_FIXED else ""
    return name[: longest - tail - len(gap)] + gap + name[len(name) - tail :]

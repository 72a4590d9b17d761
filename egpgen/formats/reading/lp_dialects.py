"""Where a name ends in a CPLEX-LP file: at an operator, or in Gurobi's files only at a space."""

import re
from typing import NamedTuple

from egpgen.formats.reading.source import DIGITS

NUMBER = rf"{DIGITS}(?:[eE][+-]?[0-9]++)?+"
NOT_A_NAME = re.compile(r"(?ai)(?:nan|inf|infinity)$|\([^)]*$")

# Inside brackets a name may hold operators, as in flow[a-b] or cut(-1).
_BRACKETED = r"\[[^\s\[\]]*+\]|\([^\s()]*+\)"
_GUROBI_HEADER = re.compile(r"(?:\\.*\n|\n)*?\\ LP format - for model browsing")


class Dialect(NamedTuple):
    name: re.Pattern[str]
    number: re.Pattern[str]
    label: re.Pattern[str]
    limit: re.Pattern[str]
    plain_term: re.Pattern[str]  # Nearly every term has this shape.
    is_spaced: bool


def dialect_of(text: str) -> Dialect:
    is_spaced = _GUROBI_HEADER.match(text) is not None
    if is_spaced:
        number, ends, gap = rf"{NUMBER}(?!\S)", r"(?!\S)", " "
        name, label = rf"(?!{number})[^-+*^<>=:\s/\[\]][^\s:]*+", r"[^\s:]++"
    else:
        number, ends, gap = NUMBER, r"(?![^-+<>=\s])", " ?+"
        name = rf"(?:[^-+*^<>=:\s0-9./\[\]]|\.(?![0-9]))(?:[^-+*^<>=:\s\[(]++|{_BRACKETED}|\()*+"
        label = rf"(?:[^<>=:\s\[(]++|{_BRACKETED}|[\[(])++"
    return Dialect(
        re.compile(name),
        re.compile(number),
        re.compile(rf"({label})[ \t]*+:"),
        re.compile(rf"([+-]?)\s*+({NUMBER}|(?ai:inf(?:inity)?)){ends}"),
        re.compile(rf"\s++([-+]){gap}(?:({NUMBER}) ++)?+({name})"),
        is_spaced,
    )

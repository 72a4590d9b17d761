"""Telling the headings of a CPLEX-LP file from columns that are named like them."""

import re
from collections.abc import Container
from typing import NamedTuple

from egpgen.formats.reading.lp_scanner import Scanner

UNSUPPORTED = {
    "semi": "semi-continuous and semi-integer columns",
    "sos": "special ordered sets (SOS)",
    "lazy": "lazy constraints",
    "cuts": "user cuts",
    "functions": "general constraints",
    "piecewise": "piecewise-linear functions",
    "scenario": "multiple scenarios",
}
_SPELLINGS = {
    "minimize": r"min(?:imi[sz]e|imum)?",
    "maximize": r"max(?:imi[sz]e|imum)?",
    "rows": r"(?:subject[ \t]*to|such[ \t]+that|s\.t\.?|st\.?)(?:[ \t]*:(?=[ \t]*\n))?",
    "bounds": r"bounds?",
    "functions": r"gen(?:eral)?[ \t]+constr(?:aint)?s?|gencons",
    "generals": r"gen(?:erals?)?",
    "integers": r"int(?:egers?|s)?",
    "binaries": r"bin(?:ary|aries|s)?",
    "semi": r"semi(?:s|[- ]continuous|[- ]integers?)?",
    "sos": r"sos[12]?",
    "lazy": r"lazy[ \t]+constraints",
    "cuts": r"user[ \t]+cuts",
    "piecewise": r"pwl(?:obj)?",
    "scenario": r"scenario",
    "end": r"end",
}
KEYWORD = re.compile(
    "(?ai)(?:{})(?!\\S)".format("|".join(f"(?P<{k}>{v})" for k, v in _SPELLINGS.items()))
)
_USED_AS_NAME = re.compile(r"(?ai)[ \t]*+(?:[:<>=]|free\b)")
_SIGN = re.compile(r"[ \t]*+[-+]")
_MAY_PRECEDE_SIGN = ("minimize", "maximize", "rows", "bounds")


class Heading(NamedTuple):
    section: str
    text: str
    is_indented: bool


def peek_heading(scanner: Scanner, columns: Container[str], section: str) -> Heading | None:
    """The heading that comes next, if one does. `section` is the one being read."""
    match = scanner.peek(KEYWORD)
    if match is None:
        return None
    text, start, end = scanner.text, match.start(), match.end()
    heading = Heading(str(match.lastgroup), match[0], start > 0 and text[start - 1] != "\n")
    if not section:
        return heading
    is_alone = not (heading.is_indented or scanner.line_goes_on(end))
    if _USED_AS_NAME.match(text, end) or (heading.text in columns and not is_alone):
        return None
    if _SIGN.match(text, end) and heading.section not in _MAY_PRECEDE_SIGN:
        return None
    if heading.section in ("minimize", "maximize") and not is_alone:
        return None
    return heading

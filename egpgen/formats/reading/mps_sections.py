"""Cutting an MPS file into its sections, which is the same for free and fixed files."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from egpgen.formats.reading.quirks import shortened
from egpgen.formats.reading.source import Source
from egpgen.support.errors import suggest

CARD_WIDTH = 72  # a punched card held its sequence number past this column

_HEAD = ("NAME", "OBJSENSE", "OBJNAME")
_ORDER = ("NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_SPELLINGS = {"OBJSENS": "OBJSENSE", "OBJSENCE": "OBJSENSE"}
_UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QUADS", "HESSIAN"), "quadratic terms"),
    "QCMATRIX": "quadratic constraints",
    "CSECTION": "conic constraints",
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets (SOS)"),
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON"), "piecewise-linear functions"),
    **dict.fromkeys(("LAZYCONS", "DELAYEDROWS"), "lazy constraints"),
    **dict.fromkeys(("USERCUTS", "MODELCUTS"), "user cuts"),
    "SCENARIOS": "multiple scenarios",
}
_KEYWORDS = {*_ORDER, *_SPELLINGS, *_UNSUPPORTED}
# Finds the break before a line, unless that line is surely data: two words, behind a space.
_BEFORE_OTHER_LINE = re.compile(r"\n(?! ++[^\s*][^ \n]*+ ++\S)")


class Span(NamedTuple):
    """Whole lines of the text, of which the first has the number `line`."""

    start: int
    end: int
    line: int

    def lines(self, text: str) -> Iterator[tuple[int, str]]:
        return enumerate(text[self.start : self.end].removesuffix("\n").split("\n"), self.line)


class Section(NamedTuple):
    keyword: str
    line: int
    argument: str  # what follows the keyword on its line
    data: list[Span]

    def add(self, span: Span) -> None:
        if self.data and self.data[-1].end == span.start:
            span = self.data.pop()._replace(end=span.end)
        self.data.append(span)


def split_sections(source: Source) -> list[Section]:
    """The sections before ENDATA, checked for order and for what is not supported."""
    sections, text = [Section("", 1, "", [])], source.text
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        current = sections[-1]
        if section := _sort_line(source, Span(start, end, number), current):
            if section.keyword == "ENDATA":
                _check_sections(source, [*sections, section])
                _check_tail(source, Span(end, len(text), number + 1))
                return sections[1:]
            sections.append(section)
        elif current.data:
            other = _BEFORE_OTHER_LINE.search(text, end - 1)
            if (last := other.end() if other else len(text)) > end:
                current.add(Span(end, last, number + 1))
                number, end = number + text.count("\n", end, last), last
        start, number = end, number + 1
    _refuse_unsupported(source, sections)
    raise source.truncated("ENDATA")


def _sort_line(source: Source, span: Span, current: Section) -> Section | None:
    """The section that a line starts; else it is skipped, or added to the current one."""
    line, number = source.text[span.start : span.end].removesuffix("\n"), span.line
    words = line.split()
    if not words:
        source.quirks.note("blank-line", number)
    elif line[0] == "*":
        source.note_comment(line, number)
    elif words[0][0] == "*" and current.keyword not in ("COLUMNS", "RHS", "RANGES"):
        source.quirks.note("misplaced-comment", number)
    elif _is_heading(line, words, current):
        return _heading(source, line, words[0], number)
    else:
        _check_data_line(source, line, words, number, current)
        current.add(span)
    return None


def _is_heading(line: str, words: list[str], current: Section) -> bool:
    keyword = words[0].upper()
    if keyword not in _KEYWORDS:
        return False
    if line[0].isspace():
        is_objective_name = current.keyword == "OBJNAME" and not (current.data or current.argument)
        return not current.keyword or (len(words) == 1 and not is_objective_name)
    return len(words) == 1 or keyword != current.keyword  # the set may be called RHS too


def _heading(source: Source, line: str, word: str, number: int) -> Section:
    keyword = _SPELLINGS.get(word.upper(), word.upper())
    if word != keyword:
        source.quirks.note("keyword-spelling", number, word)
    if line[0].isspace():
        source.quirks.note("indentation", number, word)
    is_numbered_card = line[CARD_WIDTH - 8 : CARD_WIDTH].isspace()
    argument = (line[:CARD_WIDTH] if is_numbered_card else line).strip()[len(word) :].strip()
    if argument and keyword in _ORDER and keyword not in _HEAD:
        if argument[0] not in "$*":
            message = f"unexpected text after {keyword}"
            raise source.error(message, number, "put data on the next line, indented", argument)
        source.quirks.note("misplaced-comment", number)
    return Section(keyword, number, argument, [])


def _check_data_line(
    source: Source, line: str, words: list[str], number: int, current: Section
) -> None:
    word = shortened(words[0])
    if current.keyword in ("", "NAME"):
        remedy = "an MPS file starts with NAME, then ROWS; name a CPLEX-LP file .lp"
        raise source.error(f"expected an MPS section, not '{word}'", number, remedy, words[0])
    if line[0] == " ":
        return
    takes_one_word = current.keyword in _HEAD or current.keyword in _UNSUPPORTED
    if len(words) == 1 and not line[0].isspace() and not takes_one_word:
        if number == source.last_line():
            raise source.truncated("ENDATA")
        raise source.error(f"unknown section '{word}'", number, suggest(word, _ORDER), words[0])
    source.quirks.note("indentation", number, word)


def _refuse_unsupported(source: Source, sections: list[Section]) -> None:
    for section in sections:
        if section.keyword in _UNSUPPORTED and (section.data or section.argument):
            raise source.unsupported(_UNSUPPORTED[section.keyword], section.line)


def _check_sections(source: Source, sections: list[Section]) -> None:
    _refuse_unsupported(source, sections)
    seen: set[str] = set()
    for keyword, line, _, _ in sections:
        if keyword not in _ORDER:
            continue
        rank = _ORDER.index(keyword)
        for needed in ("ROWS", "COLUMNS"):
            if rank > _ORDER.index(needed) and needed not in seen:
                message = f"there is no {needed} section before {keyword}"
                raise source.error(message, line, f"keep the order {', '.join(_ORDER)}")
        if keyword in seen and keyword in _HEAD:
            raise source.error(f"{keyword} is given twice", line, "delete one")
        if seen.intersection(_ORDER[max(rank, len(_HEAD)) :]):
            source.quirks.note("section-order", line, keyword)
        seen.add(keyword)
    if "NAME" not in seen:
        source.quirks.note("missing-name", 1)
    if "RHS" not in seen:
        source.quirks.note("missing-rhs", sections[-1].line)


def _check_tail(source: Source, rest: Span) -> None:
    """Only comments may follow ENDATA, and the IMPORTANCES list of some MIPLIB files."""
    tail = [
        (number, words[0].upper())
        for number, line in rest.lines(source.text)
        if (words := line.split()) and words[0][0] != "*"
    ]
    for number, word in tail:
        if word in _UNSUPPORTED:
            raise source.unsupported(_UNSUPPORTED[word], number)
    if tail and re.fullmatch("IMPORTANCES?", tail[0][1]):
        source.quirks.note("text-after-end", tail[0][0])
        tail = [(number, word) for number, word in tail if word in _KEYWORDS and word != "ENDATA"]
    if tail:
        remedy = "delete it, or move ENDATA below it"
        raise source.error(
            f"there is more text after ENDATA on line {rest.line - 1}", tail[0][0], remedy
        )

"""Cutting MPS data lines into fields, by spaces or by position.

Either way a line comes out in full, with "" for a name that it leaves out:

    ROWS          type, row
    COLUMNS       column, row, value[, row, value]
    RHS, RANGES   set, row, value[, row, value]
    BOUNDS        type, set, column[, value]
"""

import re
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from egpgen.formats.reading import words as blocks
from egpgen.formats.reading.draft import Draft
from egpgen.formats.reading.mps_sections import CARD_WIDTH, Section, Span
from egpgen.formats.reading.words import IrregularError, Words, require
from egpgen.support.arrays import Ints

Records = Iterable[tuple[int, list[str]]]

MARKER = "'MARKER'"
VALUELESS_BOUNDS = ("FR", "MI", "PL", "BV")

_CARD = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) {11}(.{0,8})")
_COMMENT_FIELDS = (14, 39)
_FIELD_STARTS, _FIELD_ENDS = np.array([[1, 4, 14, 24, 39, 49], [3, 12, 22, 36, 47, 61]])


class Table:
    """A block of data lines in which each word is a field, and none starts a comment."""

    def __init__(self, block: str, line: int) -> None:
        self.words = words = Words(block.removesuffix("\n"), line)
        require(len(words) >= blocks.FEWEST and not words.start_with("*$").any())
        self.firsts, self.counts = words.firsts[:-1], np.diff(words.firsts)

    def pairs(self, lines: Ints) -> tuple[Ints, Ints]:
        """Where these lines name a row before a number, and which of the lines each is on."""
        counts = self.counts[lines]
        require(((counts == 3) | (counts == 5)).all())
        if counts.max(initial=3) == 3:
            return self.firsts[lines] + 1, np.arange(len(lines))
        owners = np.arange(len(lines)).repeat(counts // 2)
        return self.firsts[lines][owners] + 1 + 2 * (np.diff(owners, prepend=-1) == 0), owners


class Fields:
    """Free format: fields are separated by white space."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.source = draft.source
        self.reached = 0  # the last line that was looked at

    def of(self, section: Section, read_table: Callable[[Table], None]) -> Records:
        """The number and the fields of each data line, but for the blocks that go as tables."""
        text = self.source.text
        for start, last, line in section.data:
            while start < last:
                end = blocks.block_end(text, start, last)
                if not self._goes_as_table(text[start:end], line, section.keyword, read_table):
                    yield from self._records(Span(start, end, line), section.keyword)
                start, line = end, self.reached + 1

    def _goes_as_table(
        self, block: str, line: int, keyword: str, read: Callable[[Table], None]
    ) -> bool:
        try:
            require(len(block) >= 2 * blocks.FEWEST)
            read(table := self._table(block, line, keyword))
        except IrregularError:
            return False
        self.reached = line + len(table.firsts) - 1
        return True

    def _table(self, block: str, line: int, keyword: str) -> Table:
        return Table(block, line)

    def _records(self, span: Span, keyword: str) -> Iterator[tuple[int, list[str]]]:
        for number, line in span.lines(self.source.text):
            self.reached = number
            if "*" in line and self._is_comment(line, keyword):
                self.source.quirks.note("misplaced-comment", number)
            elif MARKER in line and keyword == "COLUMNS" and MARKER not in self.draft.rows:
                # Writers put a marker's words in all sorts of columns.
                name, _, rest = line.partition(MARKER)
                yield number, [name.strip(), MARKER, *rest.split()[:1]]
            else:
                yield number, self._split(line, number, keyword)

    def _split(self, line: str, number: int, keyword: str) -> list[str]:
        fields = line.split()
        if "$" in line:
            fields = self._without_comment(fields, number, keyword)
        if keyword in ("COLUMNS", "ROWS"):
            return fields
        if keyword != "BOUNDS":
            return fields if len(fields) % 2 else ["", *fields]
        return [fields[0], "", *fields[1:]] if self._lacks_bound_set(fields) else fields

    def _lacks_bound_set(self, fields: list[str]) -> bool:
        if len(fields) != 3:
            return len(fields) == 2
        columns = self.draft.columns
        if fields[0].upper() in VALUELESS_BOUNDS:
            return fields[1] in columns and fields[2] not in columns
        return fields[1] in columns or fields[2] not in columns

    def _without_comment(self, fields: list[str], number: int, keyword: str) -> list[str]:
        first = 3 if keyword in ("COLUMNS", "BOUNDS") else 2
        for position, field in enumerate(fields[first:], first):
            if field[0] == "$" and not self._is_name(field, keyword):
                self.source.quirks.note("misplaced-comment", number)
                return fields[:position]
        return fields

    def _is_name(self, text: str, keyword: str) -> bool:
        names = self.draft.columns if keyword == "BOUNDS" else self.draft.rows
        return keyword != "ROWS" and text in names

    def _is_comment(self, line: str, keyword: str) -> bool:
        """An indented * starts a comment, unless it starts the name of a column or set."""
        words = line.split()
        if words[0][0] != "*":
            return False
        rows = (*words[1:2], line[14:22].strip())
        ends_in_number = words[-1][-1] in "0123456789."
        is_entry = ends_in_number and any(self._is_name(row, keyword) for row in rows)
        return not (is_entry or MARKER in words)


class FixedFields(Fields):
    """Fixed format: fields start in columns 2, 5, 15, 25, 40 and 50."""

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.unlike_free: int | None = None  # the first line that spaces would cut differently

    def _table(self, block: str, line: int, keyword: str) -> Table:
        table = Table(block, line)
        words, counts = table.words, table.counts
        fields = np.arange(len(words)) - table.firsts.repeat(counts)
        fields += keyword not in ("ROWS", "BOUNDS")
        require(fields.max() < len(_FIELD_STARTS) and not words.has_tabs and "$" not in block)
        margins = np.append(0, words.breaks).repeat(counts)
        fits = words.starts - margins >= _FIELD_STARTS[fields]
        fits &= words.ends - margins <= _FIELD_ENDS[fields]
        if keyword == "COLUMNS":  # A marker's words may be anywhere.
            require(counts.min() > 1)
            fits |= (words.initials[table.firsts + 1] == ord("'")).repeat(counts)
        require(fits.all())
        return table

    def _split(self, line: str, number: int, keyword: str) -> list[str]:
        if "$" in line:
            line = self._before_comment(line, number, keyword)
        card = _CARD.fullmatch(line.rstrip().ljust(CARD_WIDTH))
        has_type = keyword in ("ROWS", "BOUNDS")
        if card is None or "\t" in line or not (has_type or card[1] == "  "):
            message = "this line does not keep to the columns of fixed MPS, as those above it do"
            remedy = "start the fields in columns 2, 5, 15, 25, 40 and 50"
            raise self.source.error(message, number, remedy)
        *fields, sequence = map(str.strip, card.groups())
        if sequence:
            self.source.quirks.note("sequence-numbers", number)
        if sequence or " " in fields[1] or " " in fields[2]:
            self.unlike_free = self.unlike_free or number
        while fields and not fields[-1]:
            fields.pop()
        return fields if has_type else fields[1:]

    def _before_comment(self, line: str, number: int, keyword: str) -> str:
        for start in _COMMENT_FIELDS:
            field = line[start : start + 8].strip()
            if line[start - 1 : start + 1] == " $" and not self._is_name(field, keyword):
                self.source.quirks.note("misplaced-comment", number)
                return line[:start]
        return line

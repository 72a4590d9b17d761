"""Cutting MPS data lines into fields, by spaces or by position.

Either way a line comes out in full, with "" for a name that it leaves out:

    ROWS          type, row
    COLUMNS       column, row, value[, row, value]
    RHS, RANGES   set, row, value[, row, value]
    BOUNDS        type, set, column[, value]
"""

import re
from collections.abc import Iterator

from egpgen.formats.reading.draft import Draft
from egpgen.formats.reading.mps_sections import CARD_WIDTH, Section

MARKER = "'MARKER'"
VALUELESS_BOUNDS = ("FR", "MI", "PL", "BV")

_CARD = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) {11}(.{0,8})")
_COMMENT_FIELDS = (14, 39)


class Fields:
    """Free format: fields are separated by white space."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.source = draft.source
        self.reached = 0  # the last line that was looked at

    def of(self, section: Section) -> Iterator[tuple[int, list[str]]]:
        """The number and the fields of each data line."""
        lines, keyword, split = self.source.lines, section.keyword, self._split
        for number in section.data:
            line, self.reached = lines[number - 1], number
            if "*" in line and self._is_comment(line, keyword):
                self.source.quirks.note("misplaced-comment", number)
            elif MARKER in line and keyword == "COLUMNS" and MARKER not in self.draft.rows:
                # Writers put a marker's words in all sorts of columns.
                name, _, rest = line.partition(MARKER)
                yield number, [name.strip(), MARKER, *rest.split()[:1]]
            else:
                yield number, split(line, number, keyword)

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

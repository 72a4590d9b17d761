"""Comments for model files. Whatever the user typed stays inside the comment."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from egpgen.formats.writing.layout import FILLER_ROW_PURPOSE, Layout
from egpgen.formats.writing.lines import HEADING, Records, mark, text_of
from egpgen.formats.writing.spelling import as_ascii
from egpgen.model.labels import Family, Labels
from egpgen.model.reuse import Memory
from egpgen.support.arrays import Ints
from egpgen.support.errors import Location, printable

_WIDTH = 78  # with its mark, a comment fits the 80 columns of fixed MPS
_INDENT = "    "
_PIECE = re.compile(
    rf" *(\S.{{0,{_WIDTH - len(_INDENT) - 1}}}(?= |$)|\S{{{_WIDTH - len(_INDENT)}}})"
)


def comment_lines(texts: Iterable[str]) -> Iterator[str]:
    """Printable ASCII lines, wrapped, none of them blank."""
    return (line for text in texts for raw in text.splitlines() for line in _wrapped(raw))


@lru_cache(maxsize=256)
def _wrapped(raw: str) -> tuple[str, ...]:
    line = printable(as_ascii(raw)).rstrip()
    if len(line) <= _WIDTH:
        return (line,) if line else ()
    first, *rest = map(str.rstrip, _PIECE.findall(line))
    margin = " " * min(len(line) - len(line.lstrip()), len(_INDENT))
    return margin + first, *[_INDENT + piece for piece in rest]


def short_place(location: Location | None) -> str:
    """File and line without the folder, so that the text is the same on every machine."""
    if location is None:
        return ""
    name = location.file.replace("\\", "/").rpartition("/")[2]
    return name if location.line is None else f"{name}:{location.line}"


class Headings:
    """The comment above each family's run of lines, for the written rows or columns."""

    def __init__(self, labels: Labels, origin: Ints, added: list[str], in_full: set[str]) -> None:
        """`added` describes the lines that follow those of `origin`; `in_full` lists kinds."""
        self._families, self._added, self._in_full = labels.families, added, in_full
        beyond = np.arange(len(added)) + len(labels.families)
        self._numbers = np.concatenate([labels.family_numbers()[origin], beyond], dtype=np.int32)

    @classmethod
    def of_rows(cls, layout: Layout, memory: Memory) -> "Headings":
        def headings() -> Headings:
            origin = layout.row_origin[layout.row_origin >= 0]
            added = [] if len(origin) else [f"{layout.rows[0]}: {FILLER_ROW_PURPOSE}"]
            return cls(layout.source.rows, origin, added, {"constraint", "goal", "level"})

        return memory.reused(("row headings", layout.format), (layout.rows,), headings)

    @classmethod
    def of_columns(cls, layout: Layout, memory: Memory) -> "Headings":
        def headings() -> Headings:
            labels = layout.source.columns
            extras = zip(layout.columns[len(labels) :], layout.extras, strict=True)
            added = [f"{name}: {extra.purpose}" for name, extra in extras]
            return cls(labels, np.arange(len(labels)), added, {"variable"})

        return memory.reused(("column headings", layout.format), (layout.columns,), headings)

    def starts(self, members: Ints, previous: int) -> Ints:
        """Where in `members` a family starts. `previous` is the one before them, or -1."""
        numbers = self._numbers[members]
        is_new = np.empty(len(members), bool)
        is_new[:1] = previous < 0 or numbers[:1] != self._numbers[previous]
        is_new[1:] = numbers[1:] != numbers[:-1]
        return np.flatnonzero(is_new)

    def text(self, records: Records, at: Ints, members: Ints, comment: str | None) -> str:
        """The records as text, with the comment of each of `members` above the record `at`."""
        if comment is None or not len(at):
            return text_of(records)
        mark(records, at, HEADING)
        first, *runs = text_of(records).split(HEADING)
        pieces = [first]
        for number, run in zip(self._numbers[members].tolist(), runs, strict=True):
            pieces += [f"{comment}{line}\n" for line in comment_lines(self._describe(number))]
            pieces.append(run)
        return "".join(pieces)

    def _describe(self, number: int) -> list[str]:
        if number >= len(self._families):
            return [self._added[number - len(self._families)]]
        family = self._families[number]
        written = family.written if family.kind in self._in_full else ()
        return [_title(family), *(f"  {line}" for text in written for line in text.splitlines())]


def _title(family: Family) -> str:
    place = short_place(family.location)
    if family.kind == "file":
        return place and f"from {place}"
    return f"{family.kind} {family.name}" + (place and f" ({place})")

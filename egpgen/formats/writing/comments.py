"""Comments for model files. Whatever the user typed stays inside the comment."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from egpgen.formats.writing.layout import FILLER_ROW_PURPOSE, Layout
from egpgen.formats.writing.spelling import as_ascii
from egpgen.model.labels import Family, Labels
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


def legend(layout: Layout) -> Iterator[str]:
    """Comment lines that pair each written name with the user's."""
    source = layout.source
    columns = zip(layout.columns, source.columns.names(), strict=False)
    yield from comment_lines(f"column {written} is {name}" for written, name in columns)
    names = source.rows.names()
    rows = zip(layout.rows, layout.row_origin.tolist(), strict=True)
    yield from comment_lines(f"row {written} is {names[at]}" for written, at in rows if at >= 0)


def short_place(location: Location | None) -> str:
    """File and line without the folder, so that the text is the same on every machine."""
    if location is None:
        return ""
    name = location.file.replace("\\", "/").rpartition("/")[2]
    return name if location.line is None else f"{name}:{location.line}"


class Headings(NamedTuple):
    """The comment above each family's run of lines, for the written rows or columns."""

    labels: Labels
    numbers: Ints  # each line's family; those past the last family are `added`
    added: tuple[str, ...]
    in_full: tuple[str, ...]  # the kinds whose declarations are quoted

    @classmethod
    def of_rows(cls, layout: Layout) -> "Headings":
        labels, origin = layout.source.rows, layout.row_origin
        added = (f"{layout.rows[0]}: {FILLER_ROW_PURPOSE}",) if origin[0] < 0 else ()
        numbers = _family_numbers(labels, len(added)).take(origin)
        return cls(labels, numbers, added, ("constraint", "goal", "function", "level"))

    @classmethod
    def of_columns(cls, layout: Layout) -> "Headings":
        labels = layout.source.columns
        extras = enumerate(layout.extras, len(labels))
        added = tuple(f"{layout.columns[at]}: {extra.purpose}" for at, extra in extras)
        return cls(labels, _family_numbers(labels, len(added)), added, ("variable",))

    def above(self, members: Ints, previous: int, comment: str | None) -> list[tuple[int, str]]:
        """Where in `members` a family starts, and its comment. `previous` is before them, or -1."""
        if comment is None or not len(members):
            return []
        numbers = self.numbers[members]
        is_new = np.empty(len(members), bool)
        is_new[0] = previous < 0 or numbers[0] != self.numbers[previous]
        is_new[1:] = numbers[1:] != numbers[:-1]
        texts = (comment_lines(self._describe(number)) for number in numbers[is_new].tolist())
        joined = ("".join(f"{comment}{line}\n" for line in lines) for lines in texts)
        return list(zip(np.flatnonzero(is_new).tolist(), joined, strict=True))

    def _describe(self, number: int) -> list[str]:
        if number >= len(self.labels.families):
            return [self.added[number - len(self.labels.families)]]
        family = self.labels.families[number]
        written = family.written if family.kind in self.in_full else ()
        return [_title(family), *(f"  {line}" for text in written for line in text.splitlines())]


def _family_numbers(labels: Labels, added: int) -> Ints:
    beyond = np.arange(added) + len(labels.families)
    return np.concatenate([labels.family_numbers(), beyond], dtype=np.int32)


def _title(family: Family) -> str:
    place = short_place(family.location)
    if family.kind == "file":
        return place and f"from {place}"
    return f"{family.kind} {family.name}" + (place and f" ({place})")

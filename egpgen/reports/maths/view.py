"""The statement of a model: for a terminal, a notebook and a page."""

import os
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from egpgen.expansion.sources import input_files
from egpgen.formats.writing.comments import short_place
from egpgen.reports.display import as_text, bands
from egpgen.reports.escaping import escaped, write_page
from egpgen.reports.listing import REPORT_ROWS
from egpgen.reports.maths.entries import Entry, Section
from egpgen.reports.maths.notation import SIGNS
from egpgen.reports.maths.statement import sections_of
from egpgen.spec.declarations import Document
from egpgen.support.errors import Location, printable
from egpgen.support.files import checked_suffix, optional_path, refuse_replacing
from egpgen.support.templating import render
from egpgen.version import __version__

_WIDTH = 100
_WIDEST_NAME, _WIDEST_LABEL = 16, 9
_ITEMS_SHARE = 20  # of a report's limit on rows
_JOINT = re.compile(r"(?:(?<=[,;]) | (?=[+−=≤≥⇒] ))(?![^\[]{0,60}\]|[^{]{0,60}} )")
_ASCII = {sign: plain for sign, (_, plain) in SIGNS.items() if not sign.isascii()}


def sections_for_page(document: Document) -> list[Section]:
    return sections_of(document, max(REPORT_ROWS.value // _ITEMS_SHARE, 3))


def for_encoding(text: str, encoding: str) -> str:
    """In ASCII's signs, if a console lacks those of mathematics."""
    if "∑".encode(encoding, "ignore"):
        return text
    return text.translate(str.maketrans({**_ASCII, "“": '"', "”": '"', "÷": "/"}))


class Mathematics:
    """A specification as indexed mathematics, from `show`. Print it, or `save` it."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._name = (document.name or document.key).text
        self._description = document.description.text.splitlines() if document.description else []

    def save(
        self, path: str | os.PathLike[str], templates: str | os.PathLike[str] | None = None
    ) -> None:
        """Write it as .html, .md or .tex. `templates` overrides the built-in ones."""
        suffix = checked_suffix(Path(path), (".html", ".md", ".tex"), "the mathematics")
        refuse_replacing(input_files(self._document), [path])
        write_page(f"show{suffix}.j2", self._values(), Path(path), optional_path(templates))

    def __str__(self) -> str:
        blocks = ["\n".join([self._name, *self._description])]
        blocks += ["\n".join(_section_text(s)) for s in sections_of(self._document, None)]
        return as_text(blocks)

    def __repr__(self) -> str:
        return f"<Mathematics of {self._name}>"

    def _repr_html_(self) -> str:
        return "".join(render("maths.html.j2", escaped(self._values(), printable)))

    def _values(self) -> dict[str, Any]:
        return {
            "name": self._name,
            "description": self._description,
            "source": short_place(Location(self._document.key.location.file)),
            "version": __version__,
            "mathematics": sections_for_page(self._document),
        }


def _section_text(section: Section) -> Iterator[str]:
    yield section.title
    yield "-" * len(section.title)
    for note in section.notes:
        yield textwrap.fill(note, _WIDTH)
    names = [len(entry.name) for entry in section.entries]
    width = max((size for size in names if size <= _WIDEST_NAME), default=0)
    was_long = bool(section.notes)
    for place, entry in enumerate(section.entries):
        lines = [*_entry_text(entry, _WIDTH - width - 2)]
        if was_long or (place and len(lines) > 1):
            yield ""
        was_long = len(lines) > 1
        name = printable(entry.name)
        if len(name) > width:
            yield name
            name = ""
        for line in lines:
            yield f"{name:{width}}  {line}".rstrip()
            name = ""


def _entry_text(entry: Entry, width: int) -> Iterator[str]:
    label_width = min(max(len(line.label) for line in entry.lines), _WIDEST_LABEL)
    yield from textwrap.wrap(entry.description, width)
    for line in entry.lines:
        start = f"{line.label:{label_width}}  " if label_width else ""
        indent = " " * (len(start) + 4)
        text = line.maths.text if line.maths else printable(line.words)
        if not line.label and text.startswith(f"{entry.name} = "):
            text = text.removeprefix(f"{entry.name} ")
        rows = _wrapped(text, width, start, indent)
        if line.scope and len(rows[-1]) + 4 + len(line.scope.text) <= width:
            rows[-1] += f"    {line.scope.text}"
        elif line.scope:
            rows += _wrapped(line.scope.text, width, indent, indent)
        yield from rows
    if entry.rows:
        yield from as_text(bands(entry.rows, width)).split("\n")


def _wrapped(text: str, width: int, start: str, indent: str) -> list[str]:
    """Lines break before + and relations, and after commas, but not in an index or a range."""
    first, *rest = _JOINT.split(text)
    rows = [start + first]
    for part in rest:
        if len(rows[-1]) + len(part) < width:
            rows[-1] += f" {part}"
        else:
            rows.append(indent + part)
    return rows

"""The zip file of an xlsx, xlsb or ods workbook, and the XML in it."""

import io
import posixpath
import zipfile
from collections.abc import Callable
from functools import cache
from typing import IO, NamedTuple
from xml.parsers import expat

from egpgen.support import limits
from egpgen.support.errors import Location


class Link(NamedTuple):
    kind: str
    part: str


class Archive:
    """Parts are named in lower case."""

    def __init__(self, data: bytes, file: str) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        size = sum(part.file_size for part in self._zip.infolist())
        limits.UNPACKED_BYTES.check(size, "the workbook", Location(file))
        # The stated sizes can lie, and then a checksum fails.
        if damaged := self._zip.testzip():
            raise zipfile.BadZipFile(f"{damaged} fails its checksum")
        self.parts = {name.lower().replace("\\", "/"): name for name in self._zip.namelist()}

    def open(self, part: str) -> IO[bytes]:
        return self._zip.open(self.parts[part])

    def links(self, part: str) -> dict[str, Link]:
        """A part's relationships, by their ids. Those of "" are the whole package's."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        links = {}
        for link in self.elements(listing, "Relationship") if listing in self.parts else ():
            target = link["Target"].lower().replace("\\", "/")
            path = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            kind = link.get("Type", "").rpartition("/")[2]
            links[link["Id"]] = Link(kind, path if path in self.parts else target)
        return links

    def elements(self, part: str, tag: str) -> list[dict[str, str]]:
        """The attributes of each element with that tag, without prefixes, and its text under ""."""
        found: list[dict[str, str]] = []
        is_open = False

        def start(name: str, attributes: dict[str, str]) -> None:
            nonlocal is_open
            if is_open := local(name) == tag:
                found.append({"": ""} | {local(key): value for key, value in attributes.items()})

        def text(content: str) -> None:
            if is_open:
                found[-1][""] += content

        self.parse(part, StartElement=start, CharacterData=text)
        return found

    def parse(self, part: str, **handlers: Callable[..., None]) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        for event, handler in {"StartDoctypeDecl": _refuse_doctype, **handlers}.items():
            setattr(parser, f"{event}Handler", handler)
        with self.open(part) as stream:
            parser.ParseFile(stream)


@cache
def local(name: str) -> str:
    return name.rpartition(":")[2]


def _refuse_doctype(*_: object) -> None:
    raise ValueError("its XML has a document type declaration")

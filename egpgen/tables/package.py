"""What must be learnt from an xlsx file's own XML, because calamine does not tell.

calamine gives a blank for an error or an uncalculated formula, and it allocates the whole
rectangle round a sheet's values, however few they are.
"""

import io
import re
import zipfile
from collections.abc import Callable
from functools import cache
from typing import NamedTuple
from xml.parsers import expat

from egpgen.support import limits
from egpgen.support.errors import InputError, Location, Problem
from egpgen.tables.columns import UNCALCULATED, is_error

Cell = tuple[int, int]  # row and column, from 0

_WORKBOOK = "xl/workbook.xml"
_BYTES_PER_CELL = 48  # calamine's grid and the lists made from it
_REFERENCE = re.compile(r"([A-Za-z]{1,3})([0-9]{1,9})")


class Survey(NamedTuple):
    """A sheet's cells that would wrongly read as blank or zero, and its merged ranges."""

    faults: dict[Cell, str]
    merged: list[tuple[Cell, Cell]]


class Package:
    def __init__(self, data: bytes, file: str) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        size = sum(part.file_size for part in self._archive.infolist())
        limits.UNPACKED_BYTES.check(size, "the workbook", Location(file))
        # The stated sizes can lie, and then a checksum fails.
        if damaged := self._archive.testzip():
            raise zipfile.BadZipFile(f"{damaged} fails its checksum")
        self._parts = {name.lower().replace("\\", "/"): name for name in self._archive.namelist()}
        if _WORKBOOK not in self._parts:
            message = "this is not an xlsx workbook"
            raise InputError(Problem(message, Location(file), "save it as xlsx or CSV"))
        self._check_shared_strings(file)

    def survey(self, sheet: str, source: str) -> Survey:
        """Look over a sheet, and refuse it if its grid would be too large."""
        scan = _SheetScan()
        part = self._part_of(sheet)
        self._parse(part, StartElement=scan.start, EndElement=scan.end, CharacterData=scan.text)
        if scan.rows:
            height = max(scan.rows) - min(scan.rows) + 1
            width = max(scan.columns) - min(scan.columns) + 1
            what = f"a sheet whose values spread over {height:,} rows and {width:,} columns"
            limits.UNPACKED_BYTES.check(height * width * _BYTES_PER_CELL, what, Location(source))
        # Libraries that cannot calculate save 0 for every formula, and ask for a recalculation.
        settings = self._elements(_WORKBOOK, "calcPr")
        if not scan.calculated and any(s.get("fullCalcOnLoad") in ("1", "true") for s in settings):
            scan.faults.update(dict.fromkeys(scan.zero_formulas, UNCALCULATED))
        return Survey(scan.faults, scan.merged)

    def _check_shared_strings(self, file: str) -> None:
        """calamine reserves room for as many strings as the file claims to have."""
        if part := self._parts.get("xl/sharedstrings.xml"):
            with self._archive.open(part) as stream:
                claim = re.search(rb"uniqueCount\s*=\s*.([0-9]{1,30})", stream.read(1 << 16))
            size = int(claim[1]) * _BYTES_PER_CELL if claim else 0
            limits.UNPACKED_BYTES.check(size, "the workbook's text", Location(file))

    def _part_of(self, sheet: str) -> str:
        links = self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        targets = {link["Id"]: link["Target"] for link in links}
        sheets = self._elements(_WORKBOOK, "sheet")
        target = targets[{entry["name"]: entry["id"] for entry in reversed(sheets)}[sheet]].lower()
        return "xl/" + target.removeprefix("/").removeprefix("xl/")

    def _elements(self, part: str, tag: str) -> list[dict[str, str]]:
        """The attributes of each element with that tag, without namespace prefixes."""
        found = []

        def start(name: str, attributes: dict[str, str]) -> None:
            if _local(name) == tag:
                found.append({_local(key): value for key, value in attributes.items()})

        self._parse(part, StartElement=start)
        return found

    def _parse(self, part: str, **handlers: Callable[..., None]) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        for event, handler in {"StartDoctypeDecl": _refuse_doctype, **handlers}.items():
            setattr(parser, f"{event}Handler", handler)
        with self._archive.open(self._parts[part]) as stream:
            parser.ParseFile(stream)


class _SheetScan:
    """Follows a sheet's XML. `rows` and `columns` are those with a value in them."""

    def __init__(self) -> None:
        self.rows: set[int] = set()
        self.columns: set[int] = set()
        self.faults: dict[Cell, str] = {}
        self.merged: list[tuple[Cell, Cell]] = []
        self.zero_formulas: list[Cell] = []
        self.calculated = False
        self._row = self._column = -1
        self._kind = ""
        self._value: str | None = None
        self._has_formula = self._in_value = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = _local(name)
        if tag == "c":
            # A cell or row without a reference follows the one before it.
            reference = attributes.get("r")
            cell = _cell(reference) if reference else (self._row, self._column + 1)
            self._row, self._column = cell
            self._kind, self._value, self._has_formula = attributes.get("t", ""), None, False
        elif tag in ("v", "is"):
            self._value, self._in_value = "", True
        elif tag == "f":
            self._has_formula = True
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "mergeCell":
            corners = attributes["ref"].split(":")
            self.merged.append((_cell(corners[0]), _cell(corners[-1])))

    def text(self, text: str) -> None:
        if self._in_value:
            self._value = (self._value or "") + text

    def end(self, name: str) -> None:
        if _local(name) != "c":
            return
        self._in_value = False
        if self._value is None and not self._has_formula and self._kind != "e":
            return
        self.rows.add(self._row)
        self.columns.add(self._column)
        cell, value = (self._row, self._column), (self._value or "").strip()
        if self._kind == "e":
            self.faults[cell] = value if is_error(value) else "#ERROR!"
        elif self._has_formula:
            self._note_formula(cell, value)

    def _note_formula(self, cell: Cell, value: str) -> None:
        gives_empty_text = self._value is not None and self._kind in ("str", "inlineStr")
        if value == "0":
            self.zero_formulas.append(cell)
        elif value:
            self.calculated = True
        elif not gives_empty_text:
            self.faults[cell] = UNCALCULATED


@cache
def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _cell(reference: str) -> Cell:
    parts = _REFERENCE.fullmatch(reference)
    if parts is None or not (row := int(parts[2])):
        raise ValueError(f"'{reference[:20]}' is not a cell's address")
    return row - 1, _column_number(parts[1])


@cache
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def _refuse_doctype(*_: object) -> None:
    raise ValueError("its XML has a document type declaration")

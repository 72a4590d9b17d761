"""The survey of an xlsx or xlsm workbook."""

import re
from collections.abc import Iterator

from egpgen.support import limits
from egpgen.support.errors import Location
from egpgen.tables.columns import UNCALCULATED, is_error
from egpgen.tables.ranges import Area, read_area, read_cell
from egpgen.tables.workbooks.archive import Archive, local
from egpgen.tables.workbooks.survey import BYTES_PER_CELL, OTHER_ERROR, Survey


class Xlsx:
    def __init__(self, archive: Archive, workbook: str, file: str) -> None:
        self._archive, self._workbook = archive, workbook
        links, sheets = archive.links(workbook), archive.elements(workbook, "sheet")
        self._sheets = {s["name"]: links[s["id"]].part for s in sheets[::-1] if s["id"] in links}
        strings = {link.part for link in links.values() if link.kind == "sharedStrings"}
        for part in archive.parts:
            if part in strings or part.endswith("sharedstrings.xml"):
                self._check_shared_strings(part, file)

    def survey(self, sheet: str) -> Survey:
        scan = _SheetScan()
        part = self._sheets[sheet]
        self._archive.parse(
            part, StartElement=scan.start, EndElement=scan.end, CharacterData=scan.text
        )
        settings = self._archive.elements(self._workbook, "calcPr")
        scan.survey.is_stale = any(s.get("fullCalcOnLoad") in ("1", "true") for s in settings)
        return scan.survey

    def names(self) -> Iterator[tuple[str, Area | None]]:
        for name in self._archive.elements(self._workbook, "definedName"):
            yield name["name"], read_area(name[""])
        for sheet, part in self._sheets.items():
            for link in self._archive.links(part).values():
                for table in (
                    self._archive.elements(link.part, "table") if link.kind == "table" else ()
                ):
                    if area := read_area(table["ref"]):
                        bottom = area.bottom - int(table.get("totalsRowCount", 0))
                        yield table["displayName"], area._replace(bottom=bottom, sheet=sheet)

    def _check_shared_strings(self, part: str, file: str) -> None:
        """calamine reserves room for as many strings as the file claims to have."""
        with self._archive.open(part) as stream:
            claim = re.search(rb"uniqueCount\s*=\s*.([0-9]{1,30})", stream.read(1 << 16))
        size = int(claim[1]) * BYTES_PER_CELL if claim else 0
        limits.UNPACKED_BYTES.check(size, "the workbook's text", Location(file))


class _SheetScan:
    """Follows a sheet's XML."""

    def __init__(self) -> None:
        self.survey = Survey()
        self._row = self._column = -1
        self._kind = ""
        self._value: str | None = None
        self._has_formula = self._in_value = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = local(name)
        if tag == "c":
            # A cell or row without a reference follows the one before it.
            reference = attributes.get("r")
            cell = read_cell(reference) if reference else (self._row, self._column + 1)
            self._row, self._column = cell
            self._kind, self._value, self._has_formula = attributes.get("t", ""), None, False
        elif tag in ("v", "is"):
            self._value, self._in_value = "", True
        elif tag == "f":
            self._has_formula = True
            # Only the first cell of an array holds its formula.
            if attributes.get("t") == "array" and (area := read_area(attributes.get("ref", ""))):
                self.survey.formulas.append(area)
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "mergeCell":
            corners = attributes["ref"].split(":")
            self.survey.merged.append((read_cell(corners[0]), read_cell(corners[-1])))

    def text(self, text: str) -> None:
        if self._in_value:
            self._value = (self._value or "") + text

    def end(self, name: str) -> None:
        if local(name) != "c":
            return
        self._in_value = False
        if self._value is None and not self._has_formula and self._kind != "e":
            return
        cell, value = (self._row, self._column), (self._value or "").strip()
        self.survey.note_value(*cell)
        if self._kind == "e":
            self.survey.faults[cell] = value if is_error(value) else OTHER_ERROR
        elif self._has_formula and value:
            self.survey.note_formula(*cell)
        elif self._has_formula and (self._value is None or self._kind not in ("str", "inlineStr")):
            self.survey.faults[cell] = UNCALCULATED

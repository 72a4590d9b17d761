"""The survey of an OpenDocument spreadsheet."""

import re
from itertools import product

from egpgen.tables.columns import UNCALCULATED, is_error
from egpgen.tables.ranges import Area, read_area
from egpgen.tables.workbooks.archive import Archive, local
from egpgen.tables.workbooks.survey import OTHER_ERROR, Survey

CONTENT = "content.xml"

_ADDRESS = re.compile(r"\$?(.+)\.([$\w]+):(?:.*)\.([$\w]+)")


class Ods:
    """Surveys all sheets at once, because calamine loads them all as it opens the file."""

    def __init__(self, archive: Archive, file: str) -> None:
        self._file = file
        self._surveys: dict[str, Survey] = {}
        self._names: list[tuple[str, Area | None]] = []
        self._survey = Survey()
        self._rows = self._columns = range(0)
        self._cell: dict[str, str] = {}
        self._text: list[str] | None = None
        self._has_paragraph = False
        archive.parse(
            CONTENT, StartElement=self._start, EndElement=self._end, CharacterData=self._add_text
        )

    def survey(self, sheet: str) -> Survey:
        return self._surveys[sheet]

    def names(self) -> list[tuple[str, Area | None]]:
        return self._names

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = local(name)
        if tag in ("table-cell", "covered-table-cell"):
            self._columns = _following(self._columns, attributes, "columns")
            self._cell, self._text, self._has_paragraph = attributes, [], False
        elif tag == "p":
            self._has_paragraph = True
        elif tag == "table-row":
            self._rows, self._columns = _following(self._rows, attributes, "rows"), range(0)
        elif tag == "table":
            self._survey = self._surveys[attributes.get("table:name", "")] = Survey()
            self._rows = range(0)
        elif tag in ("named-range", "database-range"):
            address = attributes.get("table:cell-range-address")
            found = _ADDRESS.fullmatch(address or attributes.get("table:target-range-address", ""))
            area = read_area("{}!{}:{}".format(*found.groups())) if found else None
            self._names.append((attributes.get("table:name", ""), area))

    def _add_text(self, text: str) -> None:
        if self._text is not None:
            self._text.append(text)

    def _end(self, name: str) -> None:
        if local(name) not in ("table-cell", "covered-table-cell") or self._text is None:
            return
        text, self._text = "".join(self._text).strip(), None
        cell, survey, rows, columns = self._cell, self._survey, self._rows, self._columns
        has_formula, kind = "table:formula" in cell, cell.get("office:value-type")
        if not (text or kind or has_formula):
            return
        survey.note_value(rows[0], columns[0])
        survey.note_value(rows[-1], columns[-1])
        survey.check_size(self._file)
        height, width = (int(cell.get(f"table:number-{n}-spanned", 1)) for n in ("rows", "columns"))
        if height * width > 1:
            corner = rows[0] + height - 1, columns[0] + width - 1
            survey.merged.append(((rows[0], columns[0]), corner))
        if cell.get("calcext:value-type") == "error" or (has_formula and is_error(text)):
            fault = text if is_error(text) else OTHER_ERROR
            survey.faults.update(dict.fromkeys(product(rows, columns), fault))
        elif has_formula and kind:
            survey.formulas.append(Area(rows[0], columns[0], rows[-1], columns[-1]))
        elif has_formula and not self._has_paragraph:  # Empty text has one.
            survey.faults.update(dict.fromkeys(product(rows, columns), UNCALCULATED))


def _following(last: range, attributes: dict[str, str], what: str) -> range:
    return range(last.stop, last.stop + int(attributes.get(f"table:number-{what}-repeated", 1)))

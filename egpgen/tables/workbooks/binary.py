"""The surveys of Excel's binary formats, xls and xlsb."""

import io
import struct
from collections.abc import Iterator

from egpgen.support.errors import InputError, Location, Problem
from egpgen.tables.ranges import Area
from egpgen.tables.workbooks.archive import Archive
from egpgen.tables.workbooks.survey import ERRORS, OTHER_ERROR, Survey

# Kinds of record in an xlsb part.
_ROW, _NAME, _SHEET, _MERGE, _SHEET_LINKS = 0, 39, 156, 176, 362
_CELLS, _NEXT_CELLS = range(1, 12), range(12, 19)  # The latter have no address.
_BLANKS, _FORMULAS, _ERROR_CELLS = (1, 12), (8, 9, 10), (3, 11, 14)
_AREA_ON_A_SHEET, _AREA_SIZE = 0x1B, 15


class Xls:
    """Surveys all sheets at once, because calamine loads them all as it opens the file."""

    def __init__(self, data: bytes, file: str) -> None:
        import xlrd

        try:
            self._book = xlrd.open_workbook(
                file_contents=data, logfile=io.StringIO(), ragged_rows=True
            )
        except Exception as error:  # Damage surfaces as almost any kind.
            message = f"this is not an xls workbook, or it is damaged or has a password: {error}"
            remedy = "save it as xlsx or CSV, without a password"
            raise InputError(Problem(message, Location(file), remedy)) from None
        self._surveys = {sheet.name: Survey() for sheet in self._book.sheets()}
        for sheet in self._book.sheets():
            survey = self._surveys[sheet.name]
            for row in range(sheet.nrows):
                for column, kind in enumerate(sheet.row_types(row)):
                    if kind:
                        survey.note_value(row, column)
                    if kind == xlrd.XL_CELL_ERROR:
                        code = sheet.cell_value(row, column)
                        survey.faults[row, column] = ERRORS.get(code, OTHER_ERROR)
            survey.check_size(file)

    def survey(self, sheet: str) -> Survey:
        return self._surveys[sheet]

    def names(self) -> Iterator[tuple[str, Area | None]]:
        import xlrd

        for name in self._book.name_obj_list:
            try:
                sheet, top, below, left, beyond = name.area2d(clipped=False)
                yield name.name, Area(top, left, below - 1, beyond - 1, sheet.name)
            except (xlrd.XLRDError, AttributeError):
                yield name.name, None


class Xlsb:
    def __init__(self, archive: Archive, workbook: str) -> None:
        self._archive, self._workbook = archive, workbook
        self._sheets: dict[str, str] = {}
        links = archive.links(workbook)
        for kind, record in self._records(workbook):
            if kind == _SHEET:
                link, end = _text(record, 8)
                self._sheets[_text(record, end)[0]] = links[link].part if link in links else ""

    def survey(self, sheet: str) -> Survey:
        survey, row, column = Survey(), 0, -1
        for kind, record in self._records(self._sheets[sheet]):
            if kind == _ROW:
                row, column = int.from_bytes(record[:4], "little"), -1
            elif kind in _CELLS or kind in _NEXT_CELLS:
                column = int.from_bytes(record[:4], "little") if kind in _CELLS else column + 1
                if kind not in _BLANKS:
                    survey.note_value(row, column)
                if kind in _ERROR_CELLS:
                    code = record[8 if kind in _CELLS else 4]
                    survey.faults[row, column] = ERRORS.get(code, OTHER_ERROR)
                elif kind in _FORMULAS:
                    survey.note_formula(row, column)
            elif kind == _MERGE:
                top, bottom, left, right = struct.unpack_from("<4I", record)
                survey.merged.append(((top, left), (bottom, right)))
        return survey

    def names(self) -> Iterator[tuple[str, Area | None]]:
        sheets, linked = dict(enumerate(self._sheets)), {}
        for kind, record in self._records(self._workbook):
            if kind == _SHEET_LINKS:
                linked = dict(enumerate(at for _, at, _ in struct.iter_unpack("<3i", record[4:])))
            elif kind == _NAME:
                name, end = _text(record, 9)
                size, token = struct.unpack_from("<IB", record, end)
                if size != _AREA_SIZE or token & 0x1F != _AREA_ON_A_SHEET:
                    yield name, None
                    continue
                link, top, bottom, left, right = struct.unpack_from("<H2I2H", record, end + 5)
                sheet = sheets.get(linked.get(link, -1))
                yield name, Area(top, left % 2**14, bottom, right % 2**14, sheet) if sheet else None

    def _records(self, part: str) -> Iterator[tuple[int, bytes]]:
        with self._archive.open(part) as stream:
            data, at = stream.read(), 0
        while at < len(data):
            kind, at = _whole_number(data, at)
            size, at = _whole_number(data, at)
            yield kind, data[at : at + size]
            at += size


def _whole_number(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits to a byte, the lowest first; and where it ends."""
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (data[at] & 0x7F) << shift
        at += 1
        if data[at - 1] < 0x80:
            break
    return number, at


def _text(record: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(struct.unpack_from("<i", record, at)[0], 0)
    return record[at + 4 : end].decode("utf-16-le"), end

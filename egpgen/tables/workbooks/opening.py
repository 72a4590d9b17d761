"""Opening a workbook of any format, and finding the sheets and the range that are asked for."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from egpgen.support.errors import InputError, Location, Problem, suggest
from egpgen.tables.columns import fold
from egpgen.tables.ranges import Area, read_area
from egpgen.tables.workbooks.archive import Archive
from egpgen.tables.workbooks.binary import Xls, Xlsb
from egpgen.tables.workbooks.ods import CONTENT, Ods
from egpgen.tables.workbooks.survey import Surveyor
from egpgen.tables.workbooks.xlsx import Xlsx

_DAMAGE = (
    CalamineError,
    ExpatError,
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    OSError,
    LookupError,
    ValueError,
    OverflowError,
    RuntimeError,
)


class Workbook:
    """`named_at` is where the user named the file."""

    def __init__(self, data: bytes, file: str, named_at: Location | None) -> None:
        self.file, self._named_at = file, named_at
        self.surveyor = _surveyor(data, file)
        self.values = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def sheets(self, wanted: str | None) -> list[str]:
        """The sheet that was named, or else all that a person sees."""
        sheets = [s for s in self.values.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        if wanted is None:
            return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        names = [sheet.name for sheet in sheets]
        found = [wanted] if wanted in names else [n for n in names if fold(n) == fold(wanted)]
        if not found:
            raise self.error(f"{self.file} has no sheet '{wanted}'", suggest(wanted, names))
        return found

    def area(self, wanted: str | None, sheet: str | None) -> Area:
        """From cells, a defined name or a table's name."""
        if wanted is None:
            return Area(sheet=sheet)
        if area := read_area(wanted):
            areas = {area._replace(sheet=area.sheet or sheet)}
        else:
            areas = self._named(wanted)
        fitting = [a for a in areas if not sheet or fold(a.sheet or "") == fold(sheet)]
        if len(fitting) != 1:
            where = "several sheets" if fitting else f"another sheet than '{sheet}'"
            raise self.error(f"the range '{wanted}' is on {where}", "set sheet: to the one meant")
        return fitting[0]

    def error(self, message: str, remedy: str) -> InputError:
        return InputError(Problem(message, self._named_at, remedy))

    def _named(self, wanted: str) -> set[Area]:
        names = [(name, area) for name, area in self.surveyor.names() if name[:1] != "_"]
        found = [area for name, area in names if fold(name) == fold(wanted)]
        remedy = "give its cells, as in range: B4:F30"
        if not found:
            remedy = suggest(wanted, (name for name, _ in names), "" if names else remedy)
            raise self.error(f"{self.file} has no range or table named '{wanted}'", remedy)
        if not any(found):
            raise self.error(f"the name '{wanted}' does not stand for one block of cells", remedy)
        return set(filter(None, found))


def _surveyor(data: bytes, file: str) -> Surveyor:
    if not data.startswith(b"PK"):
        return Xls(data, file)
    archive = Archive(data, file)
    linked = [link.part for link in archive.links("").values() if link.kind == "officeDocument"]
    for part in (*linked, "xl/workbook.xml", "xl/workbook.bin"):
        if part in archive.parts and part.endswith(".bin"):
            return Xlsb(archive, part)
        if part in archive.parts and archive.elements(part, "workbook"):
            return Xlsx(archive, part, file)
    if {CONTENT, "mimetype"} <= archive.parts.keys():
        with archive.open("mimetype") as stream:
            if b"spreadsheet" in stream.read(100):
                return Ods(archive, file)
    message = "this is not an xlsx workbook, nor xlsb or ods"
    raise InputError(Problem(message, Location(file), "save it as xlsx or CSV"))


@contextmanager
def reporting_damage(file: str) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in calamine arrives as a class that cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        remedy = "open it in a spreadsheet program and save it again, without a password"
        message = f"the workbook is damaged: {error}"
        raise InputError(Problem(message, Location(file), remedy)) from None

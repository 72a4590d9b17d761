"""Words for a cell that is not a number, or that is read as one with some doubt."""

import numpy as np

from egpgen.support.arrays import Floats
from egpgen.tables.columns import MERGED, UNCALCULATED, is_error
from egpgen.tables.numerals import (
    COMMA,
    DURATION,
    NO_MARK,
    NO_UNIT,
    PERCENT,
    POINT,
    Readings,
    read_numeral,
)

DECIMAL_REMEDY = """name the table's decimal mark, with decimal: "." or decimal: ",\""""
DAYS_REMEDY = "multiply by 24 for hours, or write plain numbers in the model's unit"
RECALCULATE = (
    "open the workbook, recalculate every formula (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in "
    "LibreOffice) and save it"
)

_LONGEST_QUOTED = 60
_FAULTS = {
    "": ("is blank", "fill the cell in, or give blanks a value with the table's missing: 0"),
    UNCALCULATED: ("has a formula whose value was not saved", RECALCULATE),
    MERGED: ("is merged with another cell", "unmerge the cells and give each its value"),
}


def quoted(text: str) -> str:
    return f"'{text[:_LONGEST_QUOTED]}{'...' * (len(text) > _LONGEST_QUOTED)}'"


def diagnosis(text: str, witness: str | None) -> tuple[str, str]:
    """What is wrong with a cell, and the remedy. `witness` tells of the column's decimal mark."""
    if text in _FAULTS:
        return _FAULTS[text]
    has = f"has {quoted(text)}"
    _, mark, ambiguous, *_ = read_numeral(text)
    if ambiguous:
        fault = f"{has}, which is ambiguous: the '{chr(mark)}' may mark decimals or thousands"
        if witness:
            return f"{fault}, and {witness}", f"correct the odd cell, or {DECIMAL_REMEDY}"
        return fault, DECIMAL_REMEDY
    if mark != NO_MARK:
        other = chr(POINT if mark == COMMA else COMMA)
        why = f'other cells use "{other}": {witness}' if witness else f'decimal: is "{other}"'
        return (
            f'{has}, which needs the decimal mark "{chr(mark)}", but {why}',
            "use one decimal mark throughout, and name it with decimal:",
        )
    if is_error(text):
        return f"{has}, a spreadsheet error", "correct the formula, or type the value in"
    return (
        f"{has}, which is not a number",
        "write a finite number such as 12.5, with no unit or note",
    )


def odd_unit(readings: Readings, values: Floats) -> tuple[int, str, str] | None:
    """The row of a cell whose unit may not be understood as it was meant, why, and the remedy."""
    units = readings.units
    if not units.any():
        return None
    if (durations := units == DURATION).any():
        return int(durations.argmax()), " days, as spreadsheets count a duration", DAYS_REMEDY
    if (units == PERCENT).any() and (bare := (units == NO_UNIT) & (abs(values) > 1)).any():
        return int(bare.argmax()), " among percentages", "give each cell its % sign"
    signed = np.flatnonzero(units >= PERCENT)
    if len(odd := signed[units[signed] != units[signed[:1]]]):
        return int(odd[0]), ", though a cell above has another unit", "use one unit in a column"
    return None

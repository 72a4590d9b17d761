"""What a table asks of a column, and the columns that hold Python values or an array."""

import datetime
import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from egpgen.support.arrays import Coded, Ints
from egpgen.tables.numerals import (
    NO_UNIT,
    NOT_A_NUMBER,
    SECONDS_PER_DAY,
    STORED_TIME,
    Reading,
    Readings,
    read_numeral,
)

# Stand-ins for workbook cells that look blank but are not, spelt like spreadsheet errors.
UNCALCULATED = "#UNCALCULATED!"
MERGED = "#MERGED!"

_ERROR = re.compile(r"#(?:N/[ADB]|NV|GETTING_DATA|#{2,}|[¡¿]?[A-ZÀ-ÞА-Я][A-ZÀ-ÞА-Я0/_. ]+[!?])")
_INVISIBLE = str.maketrans(
    "\u00a0\u2007\u2009\u202f",
    "    ",
    "\u00ad\u061c\u180e\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e"
    "\u2060\u2061\u2062\u2063\u2064\u2066\u2067\u2068\u2069\ufeff",
)
_LARGEST_EXACT_WHOLE = 2**53
_TIMES = datetime.time, datetime.timedelta, np.timedelta64


class Column(Protocol):
    def some(self, rows: Ints) -> list[str]: ...

    def texts(self) -> Coded: ...

    def readings(self) -> Readings: ...


class ValueColumn:
    """Cells as Python objects, from a workbook or from records."""

    def __init__(self, values: Sequence[object]) -> None:
        self._values = values

    def some(self, rows: Ints) -> list[str]:
        return [spell(self._values[row]) for row in rows.tolist()]

    def texts(self) -> Coded:
        return Coded.of(map(spell, self._values))

    def readings(self) -> Readings:
        return Readings.of(map(_read_value, self._values))


class ArrayColumn:
    """Cells that are numbers already."""

    def __init__(self, values: NDArray[Any]) -> None:
        self._values = values

    def some(self, rows: Ints) -> list[str]:
        return [spell(self._values[row]) for row in rows.tolist()]

    def texts(self) -> Coded:
        _, firsts, groups = np.unique(self._values, return_index=True, return_inverse=True)
        order = firsts.argsort()
        codes, vocabulary = Coded.of(map(spell, self._values[firsts[order]]))
        return Coded(codes[order.argsort()][groups], vocabulary)

    def readings(self) -> Readings:
        values = self._values.astype(np.float64)
        values[np.isinf(values)] = np.nan
        return Readings.unmarked(values)


def trim(text: str) -> str:
    """Text without outer spaces, and with one spelling for spaces and accents that look alike."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()


def fold(name: str) -> str:
    """A name without the differences that its writer would not notice."""
    return "".join(unicodedata.normalize("NFKC", trim(name)).casefold().split())


def is_error(text: str) -> bool:
    """Whether a cell shows a spreadsheet's error, in English or as translated."""
    return text.startswith("#") and _ERROR.fullmatch(text) is not None


def spell(value: object) -> str:
    """A value as the text that a CSV file would hold, so that keys agree across sources."""
    if isinstance(value, str):
        return trim(value)
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float | np.floating):
        if value.is_integer() and abs(float(value)) <= _LARGEST_EXACT_WHOLE:
            return str(int(value))
        return "" if math.isnan(value) else str(value)
    return str(value) if isinstance(value, int) else _spell_other(value)


def _spell_other(value: object) -> str:
    from decimal import Decimal

    if type(value).__name__ in ("NAType", "NaTType"):  # the blanks of pandas
        return ""
    if isinstance(value, np.datetime64):
        return spell(value.astype("datetime64[us]").item())
    if isinstance(value, np.timedelta64):
        return spell(value.astype("timedelta64[us]").item())
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ") if value.time() != datetime.time() else str(value.date())
    if isinstance(value, Decimal):
        whole = value.is_finite() and value == value.to_integral_value()
        return "" if value.is_nan() else f"{value.to_integral_value():f}" if whole else str(value)
    return trim(value.decode(errors="replace") if isinstance(value, bytes) else str(value))


def _read_value(value: Any) -> Reading:
    if isinstance(value, str):
        return read_numeral(trim(value))
    if isinstance(value, bytes | np.datetime64 | np.complexfloating):
        return NOT_A_NUMBER
    try:
        number = _days(value) if isinstance(value, _TIMES) else float(value)
    except (TypeError, ValueError, OverflowError):
        return NOT_A_NUMBER
    if not math.isfinite(number):
        return NOT_A_NUMBER
    return number, *NOT_A_NUMBER[1:4], STORED_TIME if isinstance(value, _TIMES) else NO_UNIT


def _days(value: Any) -> float:
    """The number that a workbook stores for a duration or a time of day."""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    return (
        float(
            value / np.timedelta64(1, "s")
            if isinstance(value, np.timedelta64)
            else value.total_seconds()
        )
        / SECONDS_PER_DAY
    )

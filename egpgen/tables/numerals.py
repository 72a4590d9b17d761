"""How people write numbers: grouped, as money, as percentages, as fractions and as durations."""

import math
import re
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from egpgen.support.arrays import Bools, Floats, Ints

NO_MARK, POINT, COMMA = 0, ord("."), ord(",")
# Any other unit is a currency.
NO_UNIT, FRACTION, DURATION, STORED_TIME, PERCENT = range(5)
LABEL_LIKE = FRACTION, DURATION, STORED_TIME  # 1/2 and 08:00 are as often keys
TRUTH_VALUES = {"true": 1.0, "false": 0.0}
SECONDS_PER_DAY = 86400

Reading = tuple[float, int, bool, bool, int]
NOT_A_NUMBER: Reading = (math.nan, NO_MARK, False, False, NO_UNIT)

_PLAIN = re.compile(r"[+-]?(?=[.,]?[0-9])[0-9]*+([.,]?)([0-9]*+)(?:[eE][+-]?[0-9]+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# Groups of three, or of two before the last, as in India.
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?P<group>[., '])"
    r"(?:(?:[0-9]{3}(?P=group))*|(?<![0-9]{3}.)(?<=,)(?:[0-9]{2},)+)[0-9]{3}"
    r"(?:(?!(?P=group))(?P<mark>[.,])(?P<decimals>[0-9]+))?"
)
_TYPOGRAPHY = str.maketrans(
    "\u2212\u2013\u2009\u2019０１２３４５６７８９．，－％＄￥", "-- '0123456789.,-%$¥"
)
_CURRENCY = (
    r"(?:US|AU?|CA?|HK|MX|NZ|NT|R|S)?\$|[¢-¥฿\u20a0-\u20c0]|kr\.?|zł|Kč|Ft|Fr\.|Rs\.?|元|円"
    r"|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR"
)
_DRESSED = (
    rf"(?P<before>[-+( ]*)(?P<front>{_CURRENCY})?(?P<within>[-+( ]*)"
    rf"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9])?|-(?!.*[0-9]))"
    rf"(?P<close>[) ]*)(?P<back>%|{_CURRENCY})?(?P<after>[-)]?)"
)
# Short terms without a leading zero, so that 2024/25 and 01/03 stay labels.
_FRACTION = r"(-?)(?:([0-9]{1,9}) )?(0|[1-9][0-9]{0,2}) ?[/⁄] ?([1-9][0-9]{0,2})"
_DURATION = (
    r"(-?)(?:([0-9]{1,6}) days?,? )?([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?"
)
_SIGNS = {"": 1, "+": 1, "-": -1, "()": -1}
_SYMBOLS = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹"}


class Readings(NamedTuple):
    """Cells read one by one, before the column's decimal mark is known.

    `marks` is the decimal mark under which a cell has its value; some have `three_places` after it.
    In an `ambiguous` cell, such as 1,234, that mark could be a thousands separator instead.
    """

    values: Floats
    marks: NDArray[np.uint8]
    ambiguous: Bools
    three_places: Bools
    units: NDArray[np.uint16]

    @classmethod
    def of(cls, readings: Iterable[Reading]) -> "Readings":
        rows = np.fromiter(readings, "f8,u1,?,?,u2")
        return cls(rows["f0"].copy(), rows["f1"], rows["f2"], rows["f3"], rows["f4"])

    @classmethod
    def unmarked(cls, values: Floats) -> "Readings":
        return cls(values, *(np.zeros(len(values), kind) for kind in ("u1", "?", "?", "u2")))

    def take(self, rows: Ints) -> "Readings":
        return Readings(*(field[rows] for field in self._arrays()))

    def put(self, rows: Ints | slice, other: "Readings") -> None:
        for field, values in zip(self._arrays(), other, strict=True):
            field[rows] = values

    def _arrays(self) -> tuple[NDArray[Any], ...]:
        return self

    def digits(self, rows: Bools) -> Floats:
        """Ambiguous cells without their mark."""
        return np.rint(self.values[rows] * np.where(self.units[rows] == PERCENT, 1e5, 1e3))

    def under(self, mark: int) -> Floats:
        """The values if that is the decimal mark, and the other one groups thousands."""
        foreign = (self.marks != NO_MARK) & (self.marks != mark)
        if not foreign.any():
            return self.values
        values, grouped = np.where(foreign, np.nan, self.values), foreign & self.ambiguous
        values[grouped] = self.digits(grouped) / np.where(self.units[grouped] == PERCENT, 100, 1)
        return values


def read_numeral(text: str) -> Reading:
    """One trimmed cell, as a row of `Readings`."""
    if not text.isascii():
        text = text.translate(_TYPOGRAPHY)
    if reading := _read_bare(text):
        return reading
    if text.replace(" ", "").isalpha() or len(text) > 50:
        return TRUTH_VALUES.get(text.lower(), math.nan), *NOT_A_NUMBER[1:]
    return _read_dressed(text) or _read_fraction(text) or _read_duration(text) or NOT_A_NUMBER


def is_numeral(text: str) -> bool:
    value, *_, unit = read_numeral(text)
    return not math.isnan(value) and unit not in LABEL_LIKE


def is_label_like(text: str) -> bool:
    return read_numeral(text)[-1] in LABEL_LIKE


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern)


def _read_bare(text: str, exponent: str = "") -> Reading | None:
    if plain := _PLAIN.fullmatch(text):
        mark, decimals, digits = plain[1], plain[2], text
    elif grouped := _GROUPED.fullmatch(text):
        mark = grouped["mark"] or {".": ",", ",": "."}.get(grouped["group"], "")
        decimals, digits = grouped["decimals"] or "", text.replace(grouped["group"], "")
    else:
        return None
    value = float(digits.replace(",", ".") + exponent)
    if math.isinf(value):
        return NOT_A_NUMBER
    ambiguous = len(decimals) == 3 and bool(_AMBIGUOUS.fullmatch(text))
    return value, ord(mark) if mark else NO_MARK, ambiguous, len(decimals) == 3, NO_UNIT


def _read_dressed(text: str) -> Reading | None:
    """With a currency or a percent sign, or negative as accounts write it: (30) or 30-."""
    if not (found := _compiled(_DRESSED).fullmatch(text)):
        return None
    front, back, digits = found["front"], found["back"], found["digits"]
    signs = "".join(found.group("before", "within", "close", "after")).replace(" ", "")
    symbol = front or back or ""
    if (front and back) or signs not in _SIGNS or (digits == "-" and symbol in ("", "%")):
        return None
    bare = _read_bare("0" if digits == "-" else digits, "e-2" * (symbol == "%"))
    if bare is None:
        return None
    value, mark, ambiguous, three_places, _ = bare
    # Money has no third decimal, except for fuel, which is written $3.459 or 1,659 €.
    if ambiguous and front and mark == COMMA and f"{front}{digits}" in text:
        value, mark, ambiguous, three_places = round(value * 1000), POINT, False, False
    unit = PERCENT if symbol == "%" else sum(map(ord, _SYMBOLS.get(symbol, symbol))) % 2**16
    return _SIGNS[signs] * value + 0.0, mark, ambiguous, three_places, unit


def _read_fraction(text: str) -> Reading | None:
    if not text.isascii():
        import unicodedata

        text = unicodedata.normalize("NFKC", re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text, count=1))
        text = text if "⁄" in text else ""
    if not (found := _compiled(_FRACTION).fullmatch(text)):
        return None
    whole, above, below = (int(part or 0) for part in found.groups()[1:])
    return _SIGNS[found[1]] * (whole * below + above) / below, NO_MARK, False, False, FRACTION


def _read_duration(text: str) -> Reading | None:
    """In days, as a workbook stores it."""
    if not (found := _compiled(_DURATION).fullmatch(text)):
        return None
    days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
    seconds += ((days * 24 + hours) * 60 + minutes) * 60
    return _SIGNS[found[1]] * seconds / SECONDS_PER_DAY, NO_MARK, False, False, DURATION

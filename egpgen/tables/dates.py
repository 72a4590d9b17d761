"""How people write dates, months and times, and the one spelling under which they compare."""

import datetime
import math
import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

DAY_FIRST, MONTH_FIRST = ORDERS = "day-first", "month-first"
REMEDY = "say which with the table's dates: day-first or month-first, or write 2026-01-05"

# Nothing else can be a date, and this is quick to test.
MAY_BE_DATE = r"[0-9][-/.:, 年]|[-/., ][0-9]{4}|[0-9][AaPp][Mm]"

_MONTHS = (
    "january januar janvier enero jänner",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
_YEAR, _NAME = r"(?P<year>[12][0-9]{3})", r"(?P<name>[^\W\d_]{3,10})\.?"
_ANY_YEAR = r"(?P<year>[12][0-9]{3}|[0-9]{2})"
_DAY, _MONTH = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|er)?", r"(?P<month>[0-9]{1,2})"
_SPACE = r"(?: de |[-/ ]|[.,] ?)"
_WEEKDAY = r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?,? )?"
_FORMS = (
    rf"{_YEAR}(?P<sign>[-/.]){_MONTH}(?P=sign){_DAY}",
    rf"(?P<one>[0-9]{{1,2}})(?P<sign>[-/]|\. ?)(?P<two>[0-9]{{1,2}})(?P=sign){_YEAR}",
    # With a short year, 1.2.10 and 10-11-12 are more likely codes.
    r"(?P<one>[0-9]{1,2})(?P<sign>/)(?P<two>[0-9]{1,2})/(?P<year>[0-9]{2})",
    r"(?P<one>[0-9]{2})(?P<sign>\.)(?P<two>[0-9]{2})\.(?P<year>[0-9]{2})",
    rf"{_DAY}{_SPACE}{_NAME}{_SPACE}{_ANY_YEAR}",
    rf"{_NAME}{_SPACE}{_DAY}{_SPACE}{_YEAR}",
    rf"{_YEAR}{_SPACE}{_NAME}(?:{_SPACE}{_DAY})?",
    rf"{_YEAR}年{_MONTH}月(?:{_DAY}日)?",
    rf"{_NAME}{_SPACE}{_YEAR}",
    rf"{_YEAR}[-/](?P<month>[0-9]{{2}})",
    rf"{_MONTH}/{_YEAR}",
)
_CLOCK = (
    r"(?:^|,? |(?<=[0-9])t)(?P<hour>[0-9]{1,2})(?=:| ?[ap]\.?m)"
    r"(?::(?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9])(?:[.,](?P<part>[0-9]+))?)?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?(?: ?(?P<zone>z|utc|[-+][01][0-9](?::?[0-5][0-9])?))?$"
)
_USUAL = re.compile(r"[12][0-9]{3}-[0-9]{2}(?:-[0-9]{2}(?: [0-9:.]+Z?)?)?|[0-9]{2}:[0-9:.]+")
_PLAIN_ISO = re.compile(r"[12][0-9]{3}-[0-9]{2}-[0-9]{2}(?: (?!00:00:00)[0-9]{2}(?::[0-9]{2}){2})?")
_EPOCH = datetime.datetime(1970, 1, 1)


class Date(NamedTuple):
    """The ISO spelling under each order. They differ only for the likes of 05/01/2026.

    `shows` is the order that a date such as 13/01/2026 proves, and `usual` that of 05.01.2026.
    """

    day_first: str
    month_first: str
    shows: str | None = None
    usual: str | None = None

    @property
    def is_open(self) -> bool:
        return self.day_first != self.month_first

    def under(self, order: str | None) -> str:
        """Without an order, an open date has a spelling of its own, which `moment` knows."""
        if order is None and self.is_open:
            return f"{self.day_first} or {self.month_first}"
        return self.month_first if order == MONTH_FIRST else self.day_first


def read_date(text: str) -> Date | None:
    if _PLAIN_ISO.fullmatch(text):
        return Date(text, text)
    is_number = text.lstrip("-").replace(".", "", 1).replace(",", "").isdigit()
    if is_number or len(text) > 50 or not _compiled(MAY_BE_DATE).search(text):
        return None
    text = " ".join(text.lower().split())
    clock = _compiled(_CLOCK).search(text)
    if clock and not clock.start():
        time = None if clock["zone"] else _spelled(2000, 1, 1, clock)
        time = time and (time[11:] or "00:00:00")
        return Date(time, time) if time else None
    fields = _fields(text[: clock.start()] if clock else text)
    return _from_fields(fields, clock) if fields else None


def order_shown(texts: Iterable[str]) -> list[str]:
    """The orders that these dates prove."""
    return sorted({date.shows for date in _in_figures(texts) if date.shows})


def has_two_orders(texts: Iterable[str]) -> bool:
    return any(date.is_open for date in _in_figures(texts))


def _in_figures(texts: Iterable[str]) -> Iterator[Date]:
    """The days of the dates that start with two small numbers."""
    form = r"(?m)^(?:\w+,? )?([0-9]{1,2}[-/.] ?[0-9]{1,2}[-/.] ?[0-9]{2,4})"
    return filter(None, map(read_date, set(_compiled(form).findall("\n".join(texts)))))


def is_unsettled(usual: str) -> bool:
    return " or " in usual and not math.isnan(moment(usual))


def moment(usual: str, order: str = DAY_FIRST) -> float:
    """The seconds since 1970 for a spelling from `Date.under`, or NaN for other text."""
    readings = usual.split(" or ")
    text = readings[-1 if order == MONTH_FIRST else 0]
    if not _USUAL.fullmatch(text):
        return math.nan
    whole = f"1970-01-01 {text}" if text[2] == ":" else f"{text}-01" if len(text) == 7 else text
    try:
        return (datetime.datetime.fromisoformat(whole.removesuffix("Z")) - _EPOCH).total_seconds()
    except ValueError:
        return math.nan


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    """On first use, because most models have no dates."""
    return re.compile(pattern)


@cache
def _month_numbers() -> dict[str, int]:
    """Each name, and each abbreviation of three letters or more."""
    names = ((name, number) for number, line in enumerate(_MONTHS, 1) for name in line.split())
    numbers = {name[:end]: number for name, number in names for end in range(3, len(name) + 1)}
    del numbers["jui"]  # June or July
    return numbers


@lru_cache(maxsize=1024)  # A day comes again with each of its hours.
def _fields(day: str) -> dict[str, str] | None:
    matches = (_compiled(_WEEKDAY + form).fullmatch(day) for form in _FORMS)
    return next((found.groupdict() for found in matches if found), None)


def _from_fields(fields: dict[str, str], clock: re.Match[str] | None) -> Date | None:
    year = int(fields["year"])
    if year < 100:
        year += 2000 if year < 69 else 1900
    if "one" in fields:
        one, two = int(fields["one"]), int(fields["two"])
        by_day, by_month = _spelled(year, two, one, clock), _spelled(year, one, two, clock)
        if by_day and by_month:
            return Date(by_day, by_month, usual=DAY_FIRST if "." in fields["sign"] else None)
        only = by_day or by_month
        shows = None if "." in fields["sign"] and by_day else DAY_FIRST if by_day else MONTH_FIRST
        return Date(only, only, shows) if only else None
    month = _month_numbers().get(fields["name"], 0) if "name" in fields else int(fields["month"])
    text = _spelled(year, month, int(fields.get("day") or 1), clock)
    if text and not fields.get("day"):
        text = None if clock else text[:7]
    return Date(text, text) if text else None


def _spelled(year: int, month: int, day: int, clock: re.Match[str] | None) -> str | None:
    """Midnight is the day itself. A time with a zone is given in UTC."""
    try:
        when = datetime.datetime(year, month, day, *(_time(clock) if clock else (0, 0, 0, 0)))
    except ValueError:
        return None
    if clock and (zone := clock["zone"]):
        digits = re.sub(r"\D", "", zone).ljust(4, "0")
        offset = datetime.timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
        return (when + offset if zone[0] == "-" else when - offset).isoformat(" ") + "Z"
    return when.isoformat(" ").removesuffix(" 00:00:00")


def _time(clock: re.Match[str]) -> tuple[int, int, int, int]:
    hour = int(clock["hour"])
    if clock["half"] and hour <= 12:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    millionths = int((clock["part"] or "").ljust(6, "0")[:6])
    return hour, int(clock["minute"] or 0), int(clock["second"] or 0), millionths

"""The keys along one index of a family: their order, and the numbers or dates that they spell."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np

from egpgen.support.arrays import Bools, Coded, Floats, Ints

Key = str | float | date

# Not 007 or a 16-digit code, which a number would spoil.
_NUMBER = re.compile(r"(?!.{16})-?(0|[1-9][0-9]*)(\.[0-9]*[1-9])?")
_DATE = re.compile(r"(19|[2-9][0-9])[0-9]{2}-[0-9]{2}-[0-9]{2}([T ][0-9:]{5,8})?")
_PERIOD = re.compile(
    r"(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)(uary|ruary|ch|il|e|y|ust|ember|ober)?"
    r"|(mon|tues?|wed|wednes|thu|thurs?|fri|sat|satur|sun)(day)?"
    r"|(q|t|w|wk|day|week|month|year|period)[ _]?[0-9]+"
    r"|[0-9]{4}[- ]?[qw-][0-9]{1,2}|[0-9]{1,2}:[0-9]{2}",
    re.IGNORECASE,
)
_FEWEST_IN_A_SERIES = 4


class Headings(NamedTuple):
    """Short labels for keys, and the part that they all leave out."""

    shared: str
    labels: list[str]


class Axis:
    """`keys` are distinct and in the order of their set. `of` is each member's place among them."""

    def __init__(self, part: Coded, follows: Bools) -> None:
        """`follows` marks the members whose earlier indices equal those of the member before."""
        codes, first, self.of = np.unique(part.codes, return_index=True, return_inverse=True)
        texts = [part.vocabulary[code] for code in codes.tolist()]
        # A sparse family meets its keys out of order, so try the orders that its set may have.
        places = _places(typed(texts))
        orders = [*([] if places is None else [places, -places]), codes]
        fitting = (o for o in orders if (np.diff(o[self.of])[follows] >= 0).all())
        order = next(fitting, first if places is None else places).argsort(kind="stable")
        self.keys = [texts[n] for n in order.tolist()]
        self.of = order.argsort()[self.of]

    @cached_property
    def typed(self) -> Sequence[Key]:
        return typed(self.keys)

    @cached_property
    def places(self) -> Floats | None:
        """Where each key stands on a line, if the keys are numbers, dates or names of periods."""
        if len(self.keys) < _FEWEST_IN_A_SERIES:
            return None
        if all(map(_PERIOD.fullmatch, self.keys)):
            return np.arange(len(self.keys), dtype=float)
        return _places(self.typed)

    def headings(self, chosen: Ints) -> Headings:
        """Dates leave out a year, or a day, that all share."""
        keys = [self.keys[n] for n in chosen.tolist()]
        if len(keys) > 1 and isinstance(self.typed[0], date):
            if all(key[16:] == ":00" for key in keys):
                keys = [key[:16] for key in keys]
            for length in (10, 4):
                if len({key[:length] for key in keys}) == 1 and min(map(len, keys)) > length:
                    return Headings(keys[0][:length], [key[length + 1 :] for key in keys])
        return Headings("", keys)


def axes_of(parts: Sequence[Coded]) -> list[Axis]:
    axes, follows = [], np.ones(max(len(parts[0].codes) - 1, 0) if parts else 0, bool)
    for part in parts:
        axes.append(Axis(part, follows))
        follows = follows & (np.diff(part.codes) == 0)
    return axes


def typed(keys: Sequence[str]) -> Sequence[Key]:
    """As numbers or as dates if all are, and otherwise as they are."""
    if all(map(_NUMBER.fullmatch, keys)):
        return [float(key) for key in keys]
    if not all(map(_DATE.fullmatch, keys)):
        return keys
    has_times = any(len(key) > 10 for key in keys)
    try:
        return [(datetime if has_times else date).fromisoformat(key) for key in keys]
    except ValueError:
        return keys


def _places(keys: Sequence[Key]) -> Floats | None:
    if not keys or isinstance(keys[0], str):
        return None
    return np.array(keys, "datetime64[s]" if isinstance(keys[0], date) else float).astype(float)

"""Whether 05/01/2026 is in January or in May, where its own table does not say."""

from collections.abc import Sequence
from typing import NamedTuple

from egpgen.support.errors import Location, Problem
from egpgen.tables.dates import ORDERS, REMEDY, Date, has_two_orders, order_shown, read_date


class Dates(NamedTuple):
    """The texts of a column or a set, and their order if that is known."""

    texts: Sequence[str]
    order: str | None
    location: Location


def usual_order(groups: Sequence[Dates]) -> tuple[str | None, list[Problem]]:
    """The order of the specification's other dates; or, with a warning, that which meets them."""
    known = {group.order for group in groups} - {None}
    order = next(iter(known)) if len(known) == 1 else None
    unsettled = [group for group in groups if not group.order and has_two_orders(group.texts)]
    if not unsettled:
        return order, []
    if mixed := [group for group in unsettled if len(order_shown(group.texts)) > 1]:
        message = "some dates are day-first and others month-first, so the rest are ambiguous"
        return order, [Problem(message, mixed[0].location, "write them all as 2026-01-05")]
    sure: set[str] = set()
    unsure: dict[Date, tuple[str, Location]] = {}
    for group in groups:
        for text in group.texts:
            if (date := read_date(text)) is None:
                continue
            if date.is_open and not (group.order or date.usual):
                unsure.setdefault(date, (text, group.location))
            else:
                sure.add(date.under(group.order or date.usual))
    meetings = {each: sum(date.under(each) in sure for date in unsure) for each in ORDERS}
    best = max(ORDERS, key=meetings.__getitem__)
    if best == order or len(set(meetings.values())) == 1:
        return order, []
    if order and len(unsure) > meetings[best]:
        best = order
    date, (text, location) = next(iter(unsure.items()))
    message = f"the date '{text}' is ambiguous, and is read {best}, as {date.under(best)}"
    return best, [Problem(message, location, REMEDY)]

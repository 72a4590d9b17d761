"""Rows that a binary turns off: constraints with `when`, and whether a value is past a point."""

from typing import NamedTuple

import numpy as np

from egpgen.expansion.converters.limits import Limits
from egpgen.expansion.converters.sheet import Sheet, labelled, with_term
from egpgen.model.bounds import big_m, whole_rows
from egpgen.model.functions import Call
from egpgen.model.labels import Labels, Role
from egpgen.model.program import Constraints
from egpgen.support.arrays import Bools, Floats, Ints
from egpgen.support.errors import InputError, Problem

# "Past" is strict, which no row can say. Where the model gains by it, it means this much further.
_MARGIN = 1e-3
_SETS = Role("sets", "passing sets the binary", is_switch=True)
_NEEDS = Role("needs", "the binary is 1 only if past", is_switch=True)


class Conditions(NamedTuple):
    """Each of the `rows`, which have one limit, holds only if its binary has the value `on`."""

    rows: Ints
    binary: Ints
    on: Bools


def switched(constraints: Constraints, conditions: Conditions, limits: Limits) -> Constraints:
    rows, binary, on = conditions
    own = constraints.take(rows)
    low, high = limits.of(own.matrix, np.zeros(len(rows)))
    sign = np.where(np.isfinite(own.upper), 1.0, -1.0)
    room = np.where(sign > 0, high - own.upper, own.lower - low)
    room[np.isinf(own.lower) & np.isinf(own.upper)] = 0.0
    if (endless := room == np.inf).any():
        row = int(endless.argmax())
        message = (
            f"cannot switch {own.labels.name(row)} off with 'when', because no limit was found "
            f"on how {'high' if sign[row] > 0 else 'low'} it can then go"
        )
        remedy = limits.remedy(own.matrix, np.array([row]), sign[row])
        raise InputError(Problem(message, own.labels.location(row), remedy))
    height, room = constraints.matrix.height, sign * big_m(room)
    columns, values, shift = np.zeros(height, np.int64), np.zeros(height), np.zeros(height)
    columns[rows], values[rows], shift[rows] = binary, np.where(on, room, -room), room * on
    labels = constraints.labels
    role = labels.role.copy()
    role[rows] = len(labels.roles)
    return Constraints(
        Labels(labels.families, labels.owner, [*labels.roles, Role("c", is_switch=True)], role),
        with_term(constraints.matrix, columns, values, limits.width),
        constraints.lower + shift,
        constraints.upper + shift,
    )


def convert_past(call: Call, sheet: Sheet) -> None:
    sheet.lower[call.columns], sheet.upper[call.columns] = 0.0, 1.0
    sheet.integer[call.columns] = True
    low, high = sheet.limits.of(call.matrix, call.constant)
    margin, is_exact = _margin(call, sheet.limits)
    if (rough := sheet.pulls.up[call.columns] & (low < margin) & (high > 0) & ~is_exact).any():
        message = (
            f"the model can gain where {call.family.written[0]} is larger, so a value counts as "
            f"past its limit only from {margin[rough.argmax()]:.3g} beyond it"
        )
        remedy = "if only less of it is wanted, compare it with <=, or minimize it"
        sheet.warnings.append(call.site._replace(message=message, remedy=remedy))
    for role, sign, needed, room, limit in (
        (_SETS, 1.0, sheet.pulls.down[call.columns] & (high > 0), high, np.zeros(len(low))),
        (_NEEDS, -1.0, sheet.pulls.up[call.columns] & (low < margin), margin - low, low),
    ):
        rows = np.flatnonzero(needed)
        if len(endless := rows[np.isinf(room[rows])][:1]):
            message = (
                f"cannot formulate {call.family.member_name(int(endless[0]))}, because no limit "
                "was found on the goal's value"
            )
            raise call.error(message, sheet.limits.remedy(call.matrix, endless, sign))
        terms = with_term(
            call.matrix.take(rows), call.first + rows, -big_m(room[rows]), sheet.width
        )
        sheet.add_side(
            labelled(call.family, rows, role), terms, -sign, (limit - call.constant)[rows]
        )


def _margin(call: Call, limits: Limits) -> tuple[Floats, Bools]:
    """The least that counts as above 0, and where that is exact: for whole numbers."""
    unit = call.matrix.row_maxima(np.abs(call.matrix.values)).clip(max=1)
    margin = _MARGIN * np.maximum(np.where(unit > 0, unit, 1), np.abs(call.constant))
    next_whole = call.constant - np.ceil(call.constant - 1e-6) + 1
    is_whole = whole_rows(call.matrix, limits.is_whole)
    return np.where(is_whole, next_whole, margin), is_whole

"""a / b in a comparison. Where b is at least 0, a / b <= r says that a - r b <= 0."""

from bisect import bisect_right
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from egpgen.expansion.comparisons import Bounded
from egpgen.expansion.converters.limits import Limits, against_arguments
from egpgen.expansion.converters.sheet import Sheet, labelled
from egpgen.expansion.indexing.frames import Frame, first_row
from egpgen.expansion.language import nonlinear
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.linear import Linear, RowPile, spread
from egpgen.model.functions import Call, Ratios
from egpgen.model.goals import Goals
from egpgen.model.labels import Role
from egpgen.spec.syntax import Tree
from egpgen.support.arrays import Floats, Ints, Numbers
from egpgen.support.errors import InputError, Problem
from egpgen.support.wording import brief

_ENDS = (
    Role("from", "is at least the low end times the divisor"),
    Role("to", "is at most the high end times the divisor"),
)


class Fraction(NamedTuple):
    dividend: Linear
    divisor: Linear
    first: int  # the column of the first member's ratio

    def times_divisor(self, end: Numbers) -> Linear:
        """An infinite end stays one."""
        product = _times(self.divisor, self._finite(end))
        return product._replace(constant=np.where(np.isinf(end), end, product.constant))

    def beyond(self, end: Numbers) -> Linear:
        """a - r b. It is just a where the end is infinite."""
        return _less(self.dividend, _times(self.divisor, self._finite(end)))

    def _finite(self, end: Numbers) -> Floats:
        return np.where(np.isinf(end), 0.0, end) * np.ones(np.shape(self.divisor.constant))


def fraction_of(context: Context, tree: Tree, frame: Frame, body: Linear) -> Fraction | None:
    """The body as one fraction, if it holds a ratio. A member without one is divided by 1."""
    scope = context.scope
    if not (calls := scope.ratios):
        return None
    rows = RowPile()
    rows.add(body, frame.size, context.formula.node.location)
    matrix, constant = rows.matrix(scope.width), spread(body.constant, frame.size)
    row_of_entry, is_plain = matrix.rows(), np.ones(frame.size, bool)
    dividend, divisor = Linear([], np.zeros(frame.size)), Linear([], np.zeros(frame.size))
    for call in _among(calls, matrix.columns[matrix.columns >= calls[0].first]):
        entries = np.flatnonzero(
            (matrix.columns >= call.first) & (matrix.columns < call.columns.stop)
        )
        own, members = row_of_entry[entries], matrix.columns[entries] - call.first
        if (matrix.counts()[own] > 1).any():
            message = "a ratio cannot be added to, or compared with, anything that has variables"
            raise context.error(tree, message, "bring it into the form 'a / b >= number'")
        if len(own):
            is_plain[own] = False
            top, bottom = (_arguments(call, 2 * members + n) for n in (0, 1))
            for part in (_times(top, matrix.values[entries]), _times(bottom, constant[own])):
                dividend = _plus(dividend, part.summed_into(own, frame.size))
            divisor = _plus(divisor, bottom.summed_into(own, frame.size))
    if is_plain.all():
        return None
    plain = np.flatnonzero(is_plain)
    rest = Linear.from_rows(matrix.take(plain), constant[plain]).summed_into(plain, frame.size)
    dividend, divisor = _plus(dividend, rest), _plus(divisor, Linear([], 1.0 * is_plain))
    first = scope.width
    nonlinear.called(context, tree, frame, "ratio", [dividend, divisor])
    scope.compared.append(call := scope.calls[-1])
    is_zero = (call.matrix.counts()[1::2] == 0) & (call.constant[1::2] == 0)
    if (row := first_row(is_zero, frame)) is not None:
        raise context.error(
            tree, "division by zero", "leave such members out with 'if'", frame, row
        )
    return Fraction(dividend, divisor, first)


def cleared(row: Bounded, fraction: Fraction) -> list[Bounded]:
    """A constraint, multiplied by its divisor."""
    is_equation = row.lower is not None and row.lower is row.upper
    rows = []
    for _, low, high in [row] if is_equation else row.one_sided():
        end = high if low is None else low
        assert end is not None
        rows.append(Bounded(fraction.beyond(end), _at_zero(low), _at_zero(high)))
    return rows


def _at_zero(end: Numbers | None) -> Numbers | None:
    """The end that a comparison has once it is multiplied out."""
    if isinstance(end, np.ndarray):
        return np.where(np.isinf(end), end, 0.0)
    return 0.0 if end is not None and np.isfinite(end) else end


def miss(
    context: Context,
    tree: Tree,
    frame: Frame,
    fraction: Fraction,
    low: Numbers | None,
    high: Numbers | None,
) -> Linear:
    """How far the dividend is from the nearest one that would satisfy a goal."""
    if low is None or high is None or np.array_equal(low, high):
        end = high if low is None else low
        assert end is not None
        return fraction.beyond(end)
    ends = [fraction.times_divisor(end) for end in (low, high)]
    nearest = nonlinear.called(context, tree, frame, "clip", [fraction.dividend, *ends])
    return _less(fraction.dividend, nearest)


def convert_clip(call: Call, sheet: Sheet) -> None:
    """The goal's own penalty pulls the column to the dividend, as far as the ends allow."""
    for place, sign, role in zip((1, 2), (1.0, -1.0), _ENDS, strict=True):
        members = np.flatnonzero(
            sheet.pulls.used[call.columns] & np.isfinite(call.constant[place::3])
        )
        rows = 3 * members + place
        terms = against_arguments(call, rows, sheet.width)
        sheet.add_side(labelled(call.family, members, role), terms, sign, call.constant[rows])


def check_sign(call: Call, limits: Limits) -> None:
    low, high = limits.of(call.matrix, call.constant)
    if (is_negative := low[1::2] < -1e-9).any():
        member = int(is_negative.argmax())
        row = 2 * member + 1
        which = f" of {call.family.member_name(member)}" * bool(call.family.keys)
        remedy = limits.remedy(call.matrix, np.array([row]), -1.0)
        remedy = remedy and f"{remedy}, or "
        remedy += "add a constraint that the divisor is at least 0, if that is so"
        if high[row] <= 0:
            remedy = "change the sign of both the dividend and the divisor"
        message = (
            f"cannot compare this ratio, because the divisor{which} may be as low as "
            f"{brief(low[row])}, and its sign decides what the comparison means"
        )
        raise call.error(message, remedy)


def linearised(
    goals: Goals, ratios: Ratios, calls: list[Call], limits: Limits
) -> tuple[Goals, Ratios]:
    """With each miss divided by `per`. By default that is the middle of the divisor's range."""
    middle: Floats = np.zeros(limits.width)
    for call in calls:
        middle[call.columns] = np.add(*limits.of(call.matrix, call.constant))[1::2] / 2
    per = np.where(np.isnan(ratios.per), middle[ratios.column], ratios.per)
    labels, matrix, constant = goals.expressions
    if (is_unknown := ~(np.isfinite(per) & (per > 0))).any():
        goal = int(ratios.goal[is_unknown.argmax()])
        message = (
            f"cannot measure a miss of {labels.name(goal)}, because its divisor has no known size"
        )
        remedy = "give 'per', the value that you expect the divisor to have"
        raise InputError(Problem(message, labels.location(goal), remedy))
    divisor = np.ones(goals.size)
    divisor[ratios.goal] = per
    matrix = matrix._replace(values=matrix.values / divisor[matrix.rows()])
    expressions = goals.expressions._replace(matrix=matrix, constant=constant / divisor)
    return goals._replace(expressions=expressions), ratios._replace(per=per)


def _among(calls: list[Call], columns: Ints) -> list[Call]:
    """The calls that these columns may belong to."""
    if not len(columns):
        return []
    first, last = (
        bisect_right(calls, end, key=attrgetter("first")) for end in (columns.min(), columns.max())
    )
    return calls[first - 1 : last]


def _arguments(call: Call, rows: Ints) -> Linear:
    return Linear.from_rows(call.matrix.take(rows), call.constant[rows])


def _times(value: Linear, factor: Floats) -> Linear:
    return Linear([part.scaled(factor) for part in value.terms], value.constant * factor)


def _plus(first: Linear, second: Linear) -> Linear:
    return Linear(first.terms + second.terms, first.constant + second.constant)


def _less(first: Linear, second: Linear) -> Linear:
    return _plus(first, second.negated())

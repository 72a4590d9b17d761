"""Functions of variables. Each use gets a column for every row of the frame.

What those columns need in a model is settled in `converters`, once all their uses are known.
"""

from collections.abc import Sequence

import numpy as np

from egpgen.expansion.indexing.frames import Frame, first_row, key_codes, key_parts
from egpgen.expansion.indexing.keys import spread_codes
from egpgen.expansion.language import references
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.linear import Linear, RowPile, Terms, positions_from, spread
from egpgen.model import functions
from egpgen.model.labels import Family
from egpgen.spec.syntax import Call, Index, Name, Tree
from egpgen.support.arrays import Coded, Ints, Numbers


def absolute(context: Context, tree: Tree, frame: Frame, value: Linear) -> Linear:
    _require_finite(context, tree, frame, value)
    return called(context, tree, frame, "abs", [value, value.negated()])


def extreme(
    context: Context, tree: Tree, frame: Frame, function: str, candidates: Linear, owners: Ints
) -> Linear:
    """`function` is max or min. `owners` rises, and names each candidate's row of the frame."""
    value = _call(context, tree, frame, "max" if function == "max" else "min", candidates, owners)
    call = context.scope.calls[-1]
    _require_finite(context, tree, frame, Linear([], call.largest(call.sign * call.constant)))
    return value


def power(context: Context, tree: Tree, frame: Frame, base: Linear, exponent: Numbers) -> Linear:
    if np.all(exponent == 1):
        return base
    message = f"cannot raise {context.variable_in(base)} to a power, because it is a variable"
    remedy = "to charge a power of a deviation, give a goal 'power', as in {expr: x = 5, power: 2}"
    raise context.error(tree, message, remedy)


def ratio(
    context: Context, tree: Tree, frame: Frame, dividend: Numbers | Linear, divisor: Linear
) -> Linear:
    for part in (parts := [Linear.of(dividend), divisor]):
        _require_finite(context, tree, frame, part)
    return called(context, tree, frame, "ratio", parts)


def of_goal(context: Context, tree: Call, frame: Frame) -> Linear:
    """penalty(g) or missed(g). The one argument is not yet evaluated."""
    (member,) = tree.arguments
    name = member.base if isinstance(member, Index) else member
    if not isinstance(name, Name):
        remedy = f"name a goal, as in {tree.function}(cost) or {tree.function}(cover[t])"
        raise context.error(member, f"{tree.function} is of a goal, and this is not one", remedy)
    context.scope.spoil_reuse()
    site = context.formula.problem("", "", name.at)
    family, directory, first = context.scope.goal_columns(tree.function, name.name, site)
    if isinstance(member, Index):
        found = references.find(context, member, name.name, directory, frame)
        return Linear([Terms(None, found + first, 1.0)], 0.0)
    if family.keys:
        remedy = f"name one member, or write sum({tree.function}({name.name}[...]) for ...)"
        raise context.error(name, f"the goal '{name.name}' needs an index", remedy)
    return Linear([Terms(None, first, 1.0)], 0.0)


def called(
    context: Context,
    tree: Tree,
    frame: Frame,
    function: functions.Function,
    arguments: Sequence[Linear],
) -> Linear:
    """A function with the same number of arguments for each row."""
    count, rows = len(arguments), np.arange(frame.size)
    terms = [
        part
        for place, value in enumerate(arguments)
        for part in Linear(value.terms, 0.0).summed_into(rows * count + place, 0).terms
    ]
    constants = np.column_stack([spread(value.constant, frame.size) for value in arguments])
    joined = Linear(terms, constants.ravel())
    return _call(context, tree, frame, function, joined, rows.repeat(count))


def _call(
    context: Context,
    tree: Tree,
    frame: Frame,
    function: functions.Function,
    arguments: Linear,
    owners: Ints,
) -> Linear:
    scope, site = context.scope, context.formula.problem("", "", tree.at)
    parts = (part for name in frame.shown_names() for part in key_parts(frame[name]))
    keys = tuple(
        Coded(spread_codes(key_codes(part, scope.pool), frame.size), scope.pool.texts)
        for part in parts
    )
    written = (f"{function} in: {' '.join(context.formula.text.split())}",)
    name = scope.call_name(f"{scope.declaring}_{function}")
    family = Family("function", name, frame.size, keys, site.location, written)
    rows = RowPile()
    rows.add(arguments, len(owners), context.formula.node.location)
    first = scope.width
    matrix = rows.matrix(first)
    scope.add_call(functions.Call(function, family, site, first, matrix, rows.constants(), owners))
    return Linear([Terms(None, positions_from(first, frame.size), 1.0)], 0.0)


def _require_finite(context: Context, tree: Tree, frame: Frame, value: Linear) -> None:
    if (row := first_row(np.isinf(value.constant), frame)) is not None:
        raise context.error(tree, "this is infinite", "use finite numbers here", frame, row)

"""Calls and powers. Those of numbers are worked out here; those of variables are handed on."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from egpgen.expansion.indexing.frames import Frame, first_row, shown
from egpgen.expansion.language import nonlinear, order, references
from egpgen.expansion.language.arithmetic import nearly_whole, remainder
from egpgen.expansion.language.context import Context, Value
from egpgen.expansion.language.linear import Linear, spread
from egpgen.expansion.language.loops import frame_of
from egpgen.expansion.language.scope import Constant
from egpgen.spec.syntax import Call, Chain, Listing, Loops, Tree
from egpgen.support.arrays import Ints, Numbers
from egpgen.support.errors import suggest

# What other languages and spreadsheets call things.
_ELSEWHERE = {
    "ln": "log(a)",
    "log10": "log(a, 10)",
    "range": "1..n, which includes n",
    **dict.fromkeys(("pow", "power"), "a ^ b"),
    **dict.fromkeys(("int", "trunc", "div"), "floor(a), ceil(a) or round(a)"),
    **dict.fromkeys(("card", "count", "size"), "len(S), or sum(1 for ... if ...)"),
    **dict.fromkeys(("ord", "index"), "position(t)"),
    **dict.fromkeys(("mean", "avg", "average"), "sum(e for i in S) / len(S)"),
}


class _Function(NamedTuple):
    evaluate: Callable[[Context, Call, Frame], Value]
    example: str
    most: float = 1  # arguments
    least: int = 1


def called(context: Context, tree: Call, frame: Frame) -> Value:
    name, count = tree.function, len(tree.arguments)
    _refuse_if_declared(context, tree, frame)
    if (function := _FUNCTIONS.get(name)) is None:
        if name in ("columns", "distinct"):
            raise context.error(tree, "a set is not a value", "run over it with 'for'")
        remedy = suggest(name, ["sum", *_FUNCTIONS], f"use sum, {', '.join(_FUNCTIONS)}")
        if name.lower() in _ELSEWHERE:
            remedy = f"write {_ELSEWHERE[name.lower()]}"
        raise context.error(tree, f"'{name}' is not a function", remedy)
    if not function.least <= count <= function.most:
        message = f"{name} cannot take {count} argument{'s' * (count > 1)}"
        raise context.error(tree, message, f"write it as in {name}({function.example})")
    return function.evaluate(context, tree, frame)


def _refuse_if_declared(context: Context, tree: Call, frame: Frame) -> None:
    """With a variable called next, next(t) is more likely a slip for next[t]."""
    name = tree.function
    symbol = context.scope.find(name)
    if name in ("column", "row") or (symbol is None and name not in frame.names):
        return
    if len(tree.arguments) == 1 or not (symbol is None or isinstance(symbol, Constant)):
        remedy = f"write {name}[...] for an index, or {name} * (...) for a product"
        remedy += "; to call the function, rename what hides it" * (name in _FUNCTIONS)
        raise context.error(tree, f"'{name}' is declared, and is not a function", remedy)


def power(context: Context, tree: Chain, frame: Frame) -> Numbers | Linear:
    base = context.linear(tree.operands[0], frame)
    exponent = context.numbers(tree.operands[1], frame)
    if isinstance(base, Linear):
        return nonlinear.power(context, tree, frame, base, exponent)
    return _applied(context, tree, frame, np.power, "({}) ^ {}", base, exponent)


def _applied(
    context: Context,
    tree: Tree,
    frame: Frame,
    function: Callable[..., Any],
    form: str,
    *arguments: Numbers,
) -> Numbers:
    """Infinity may be passed on, but never arise."""
    result = function(*arguments) + 0.0
    bad = np.isinf(result)
    for argument in arguments:
        bad = bad & np.isfinite(argument)
    if (row := first_row(bad | np.isnan(result), frame)) is not None:
        written = form.format(*(shown(argument, row) for argument in arguments))
        remedy = "change the numbers, or leave such members out with 'if'"
        raise context.error(tree, f"{written} has no finite value", remedy, frame, row)
    return result if np.ndim(result) else float(result)


def _of_numbers(function: Callable[..., Any]) -> Callable[[Context, Call, Frame], Value]:
    def evaluate(context: Context, tree: Call, frame: Frame) -> Value:
        arguments = [context.numbers(argument, frame) for argument in tree.arguments]
        form = f"{tree.function}({', '.join(['{}'] * len(arguments))})"
        return _applied(context, tree, frame, function, form, *arguments)

    return evaluate


def _round(numbers: Numbers, digits: Numbers = 0.0) -> Any:
    """Halves go away from zero, as in a spreadsheet."""
    up, down = (10.0 ** np.maximum(sign * np.trunc(digits), 0) for sign in (1, -1))
    size = np.abs(numbers) * up / down
    whole = np.where(size % 1 == 0, size, np.floor(nearly_whole(size + 0.5)))
    return np.copysign(whole, numbers) * down / up


def _log(numbers: Numbers, base: Numbers | None = None) -> Any:
    if base is None:
        return np.log(numbers)
    return np.where(base > 0, nearly_whole(np.log(numbers) / np.log(base)), np.nan)


def _absolute(context: Context, tree: Call, frame: Frame) -> Value:
    value = context.linear(tree.arguments[0], frame)
    if isinstance(value, Linear):
        return nonlinear.absolute(context, tree, frame, value)
    return abs(value) if isinstance(value, float) else np.abs(value)


def _extreme_of_list(context: Context, tree: Call, frame: Frame) -> Value:
    items = tree.arguments
    if len(items) == 1 and isinstance(items[0], Listing):
        items = items[0].items
    count, rows = len(items), np.arange(frame.size)
    values = [Linear.of(context.linear(item, frame)) for item in items]
    terms = [
        part
        for place, value in enumerate(values)
        for part in Linear(value.terms, 0.0).summed_into(rows * count + place, 0).terms
    ]
    constants = np.column_stack([spread(value.constant, frame.size) for value in values])
    return _extreme(context, tree, frame, Linear(terms, constants.ravel()), rows.repeat(count))


def extreme_over(context: Context, tree: Loops, frame: Frame) -> Numbers | Linear:
    assert tree.body is not None
    inner = frame_of(context, tree.loops, frame)
    owners = inner.rows_in(frame)
    if (row := first_row(np.bincount(owners, minlength=frame.size) == 0, frame)) is not None:
        remedy = "leave such members out with 'if'"
        raise context.error(tree, f"this {tree.function} is of nothing", remedy, frame, row)
    return _extreme(context, tree, frame, Linear.of(context.linear(tree.body, inner)), owners)


def _extreme(
    context: Context, tree: Call | Loops, frame: Frame, candidates: Linear, owners: Ints
) -> Numbers | Linear:
    if candidates.terms:
        return nonlinear.extreme(context, tree, frame, tree.function, candidates, owners)
    choose = np.maximum if tree.function == "max" else np.minimum
    firsts = owners.searchsorted(np.arange(frame.size))
    return choose.reduceat(spread(candidates.constant, len(owners)), firsts)


_FUNCTIONS: dict[str, _Function] = {
    "abs": _Function(_absolute, "a - b"),
    "max": _Function(_extreme_of_list, "a, b", math.inf),
    "min": _Function(_extreme_of_list, "a, b", math.inf),
    "floor": _Function(_of_numbers(lambda numbers: np.floor(nearly_whole(numbers))), "n / 7"),
    "ceil": _Function(_of_numbers(lambda numbers: np.ceil(nearly_whole(numbers))), "n / 7"),
    "round": _Function(_of_numbers(_round), "price, 2", 2),
    "mod": _Function(_of_numbers(remainder), "day, 7", 2, 2),
    "sqrt": _Function(_of_numbers(np.sqrt), "2"),
    "exp": _Function(_of_numbers(np.exp), "-rate * t"),
    "log": _Function(_of_numbers(_log), "n, 10", 2),
    "len": _Function(order.length, "weeks"),
    "first": _Function(order.end, "weeks"),
    "last": _Function(order.end, "weeks"),
    "position": _Function(order.position, "t, weeks", 2),
    **{name: _Function(order.neighbour, "t, 2, weeks", 3) for name in order.STEPS},
    "penalty": _Function(nonlinear.of_goal, "goal"),
    "missed": _Function(nonlinear.of_goal, "goal"),
    "column": _Function(references.of_base, '"NAME"'),
    "row": _Function(references.of_base, '"NAME"'),
}

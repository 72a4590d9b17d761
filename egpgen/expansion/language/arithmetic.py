"""Sums and products of numbers and linear expressions, with no overflow or NaN let through."""

from typing import Any

import numpy as np

from egpgen.expansion.indexing.frames import Frame, first_row
from egpgen.expansion.language import nonlinear
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.linear import Linear, Terms, is_finite
from egpgen.spec.syntax import AFTER_DIVISOR, Chain, Choice, Tree, Unary
from egpgen.support import limits
from egpgen.support.arrays import Numbers

_ROUNDING = 8 * np.finfo(np.float64).eps


def add(context: Context, tree: Chain, frame: Frame) -> Numbers | Linear:
    terms: list[Terms] = []
    constant: Numbers = 0.0
    for sign, operand in zip(("+", *tree.operators), tree.operands, strict=True):
        value = Linear.of(context.linear(operand, frame))
        if sign == "-":
            value = value.negated()
        terms += value.terms
        added = constant + value.constant
        constant = _checked(context, operand, frame, added, constant, value.constant)
        if frame.size > 1:
            count = len(terms) * frame.size
            limits.TERMS.check(count, "the expression", context.formula.node.location)
    return Linear(terms, constant).simplest()


def multiply(context: Context, tree: Chain, frame: Frame) -> Numbers | Linear:
    product = context.linear(tree.operands[0], frame)
    for operator, operand in zip(tree.operators, tree.operands[1:], strict=True):
        factor = context.linear(operand, frame)
        if operator == AFTER_DIVISOR:
            if not isinstance(factor, Linear):
                message = "this could multiply the fraction before it, or be part of the divisor"
                raise context.error(operand, message, "write a / 2 * b, or a / (2 * b)")
            operator = "*"
        if not isinstance(factor, Linear):
            product = _by_number(context, operand, frame, product, operator, factor)
        elif operator == "mod":
            raise context.needs_constant(operand, factor)
        elif operator == "/":
            product = nonlinear.ratio(context, operand, frame, product, factor)
        elif isinstance(product, Linear):
            names = f"{context.variable_in(product)} by {context.variable_in(factor)}"
            remedy = (
                "such a product has no linear form in general; if one of the two is binary, "
                "state each of its cases as a constraint with 'when'"
            )
            message = f"cannot multiply {names}, because both are variables"
            raise context.error(operand, message, remedy)
        else:
            product = _scaled(context, operand, frame, factor, operator, product)
    return product


def _by_number(
    context: Context, tree: Tree, frame: Frame, value: Numbers | Linear, sign: str, factor: Numbers
) -> Numbers | Linear:
    if sign != "*":
        if (row := first_row(factor == 0, frame)) is not None:
            remedy = "change the divisor, or leave such members out with 'if'"
            raise context.error(tree, "division by zero", remedy, frame, row)
        factor = factor if frame.size else 1.0
    if sign != "mod":
        return _scaled(context, tree, frame, Linear.of(value), sign, factor)
    if isinstance(value, Linear):
        raise context.needs_constant(tree, value)
    rest = remainder(value, factor)
    return _checked(context, tree, frame, rest if rest.ndim else float(rest), value, factor)


def nearly_whole(numbers: Numbers) -> Any:
    """0.1 * 30 is a hair above 3, and counts as 3."""
    whole = np.rint(numbers)
    return np.where(np.abs(numbers - whole) <= _ROUNDING * np.abs(whole), whole, numbers)


def remainder(dividend: Numbers, divisor: Numbers) -> Any:
    """It has the divisor's sign. 0.3 mod 0.1 is 0, though not in binary."""
    rest, times = np.mod(dividend, divisor), np.divide(dividend, divisor)
    is_inexact = (np.mod(divisor, 1) != 0) | (np.mod(dividend, 1) != 0)
    return np.where(is_inexact & (nearly_whole(times) % 1 == 0) & (times != 0), 0.0, rest)


def _scaled(
    context: Context, tree: Tree, frame: Frame, value: Linear, operator: str, factor: Numbers
) -> Numbers | Linear:
    terms = [terms.scaled(factor, operator) for terms in value.terms]
    for part in terms:
        finite = is_finite(part.values)
        if finite is not True and (row := first_row(np.logical_not(finite), frame)) is not None:
            row = row if part.rows is None or not len(part.rows) else int(part.rows[row])
            message = "this gives a variable an infinite coefficient"
            raise context.error(tree, message, "use smaller numbers", frame, row)
    if terms and isinstance(value.constant, float) and value.constant == 0:
        return Linear(terms, 0.0)
    constant = value.constant * factor if operator == "*" else value.constant / factor
    constant = _checked(context, tree, frame, constant, value.constant, factor)
    return Linear(terms, constant).simplest()


def unary(context: Context, tree: Unary, frame: Frame) -> Numbers | Linear:
    if tree.operator == "-":
        return Linear.of(context.linear(tree.operand, frame)).negated().simplest()
    if context.target is None:
        message = "a percentage is of a goal's target, and there is none here"
        remedy = "use it in the 'at' of a goal that has a 'target'; elsewhere write 0.9 for 90%"
        raise context.error(tree, message, remedy)
    share = context.numbers(tree.operand, frame)
    # Scaling by 100 and back could move 100% off the target itself.
    part = np.where(share == 100, context.target, share * context.target / 100)
    return _checked(context, tree, frame, part if part.ndim else float(part), share, 1.0)


def total(context: Context, tree: Tree, inner: Frame, frame: Frame) -> Numbers | Linear:
    body = Linear.of(context.linear(tree, inner))
    summed = body.summed_into(inner.rows_in(frame), frame.size)
    _checked(context, tree, frame, summed.constant, 1.0, 1.0)
    return summed.simplest()


def choose(context: Context, tree: Choice, frame: Frame) -> Numbers | Linear:
    holds = context.holds(tree.condition, frame)
    terms: list[Terms] = []
    constant = np.zeros(frame.size)
    for branch, rows in ((tree.then, holds.nonzero()[0]), (tree.otherwise, (~holds).nonzero()[0])):
        value = Linear.of(context.linear(branch, frame.take(rows)))
        constant[rows] = value.constant
        terms += Linear(value.terms, 0.0).summed_into(rows, frame.size).terms
    return Linear(terms, constant).simplest()


def _checked(
    context: Context, tree: Tree, frame: Frame, result: Numbers, left: Numbers, right: Numbers
) -> Numbers:
    """Infinity may be passed on, as in -inf or 2 * inf, but never arise."""
    finite = is_finite(result)
    if finite is True or np.all(finite):
        return result
    if (row := first_row(np.isnan(result), frame)) is not None:
        message = "this is undefined, like inf - inf or 0 * inf"
        raise context.error(tree, message, "use finite numbers here", frame, row)
    overflows = np.isinf(result) & np.isfinite(left) & np.isfinite(right)
    if (row := first_row(overflows, frame)) is not None:
        raise context.error(tree, "this overflows", "use smaller numbers", frame, row)
    return result

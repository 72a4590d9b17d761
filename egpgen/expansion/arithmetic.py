"""Sums and products of numbers and linear expressions, with no overflow or NaN let through."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from egpgen.expansion.linear import Linear, Terms, is_finite
from egpgen.expansion.values import Frame, first_row
from egpgen.spec.syntax import AFTER_DIVISOR, Chain, Choice, Loops, Tree, Unary
from egpgen.support import limits
from egpgen.support.arrays import Bools, Numbers

if TYPE_CHECKING:
    from egpgen.expansion.evaluator import Evaluator


def add(evaluator: Evaluator, tree: Chain, frame: Frame) -> Numbers | Linear:
    terms: list[Terms] = []
    constant: Numbers = 0.0
    for sign, operand in zip(("+", *tree.operators), tree.operands, strict=True):
        value = Linear.of(evaluator.linear(operand, frame))
        if sign == "-":
            value = value.negated()
        terms += value.terms
        added = constant + value.constant
        constant = _checked(evaluator, operand, frame, added, constant, value.constant)
        if frame.size > 1:
            count = len(terms) * frame.size
            limits.TERMS.check(count, "the expression", evaluator.formula.node.location)
    return Linear(terms, constant).simplest()


def multiply(evaluator: Evaluator, tree: Chain, frame: Frame) -> Numbers | Linear:
    product = evaluator.linear(tree.operands[0], frame)
    for operator, operand in zip(tree.operators, tree.operands[1:], strict=True):
        factor = evaluator.linear(operand, frame)
        if operator == AFTER_DIVISOR:
            if not isinstance(factor, Linear):
                message = "this could multiply the fraction before it, or be part of the divisor"
                raise evaluator.error(operand, message, "write a / 2 * b, or a / (2 * b)")
            operator = "*"
        if isinstance(factor, Linear):
            if operator == "/" or isinstance(product, Linear):
                raise evaluator.error(operand, *_not_linear(evaluator, product, operator, factor))
            product = _scaled(evaluator, operand, frame, factor, operator, product)
            continue
        if operator == "/":
            if (row := first_row(factor == 0, frame)) is not None:
                remedy = "change the divisor, or leave such members out with 'if'"
                raise evaluator.error(operand, "division by zero", remedy, frame, row)
            factor = factor if frame.size else 1.0
        product = _scaled(evaluator, operand, frame, Linear.of(product), operator, factor)
    return product


def _scaled(
    evaluator: Evaluator, tree: Tree, frame: Frame, value: Linear, operator: str, factor: Numbers
) -> Numbers | Linear:
    terms = [t.scaled(factor) if operator == "*" else t.divided(factor) for t in value.terms]
    for part in terms:
        finite = is_finite(part.values)
        if finite is not True and (row := first_row(np.logical_not(finite), frame)) is not None:
            row = row if part.rows is None or not len(part.rows) else int(part.rows[row])
            message = "this gives a variable an infinite coefficient"
            raise evaluator.error(tree, message, "use smaller numbers", frame, row)
    if terms and isinstance(value.constant, float) and value.constant == 0:
        return Linear(terms, 0.0)
    constant = value.constant * factor if operator == "*" else value.constant / factor
    constant = _checked(evaluator, tree, frame, constant, value.constant, factor)
    return Linear(terms, constant).simplest()


def _not_linear(
    evaluator: Evaluator, left: Numbers | Linear, operator: str, right: Linear
) -> tuple[str, str]:
    remedy = "models are linear: make one of the two a number or a parameter"
    if operator == "*" and isinstance(left, Linear):
        names = f"{evaluator.variable_in(left)} by {evaluator.variable_in(right)}"
        return f"cannot multiply {names}, because both are variables", remedy
    message = f"cannot divide by {evaluator.variable_in(right)}, because it is a variable"
    return message, "models are linear: multiply both sides by the divisor"


def unary(evaluator: Evaluator, tree: Unary, frame: Frame) -> Numbers | Linear:
    if tree.operator == "-":
        return Linear.of(evaluator.linear(tree.operand, frame)).negated().simplest()
    if evaluator.target is None:
        message = "a percentage is of a goal's target, and there is none here"
        remedy = "use it in the 'at' of a goal that has a 'target'; elsewhere write 0.9 for 90%"
        raise evaluator.error(tree, message, remedy)
    share = evaluator.numbers(tree.operand, frame)
    # Scaling by 100 and back could move 100% off the target itself.
    part = np.where(share == 100, evaluator.target, share * evaluator.target / 100)
    return _checked(evaluator, tree, frame, part if part.ndim else float(part), share, 1.0)


def total(evaluator: Evaluator, tree: Loops, frame: Frame, inner: Frame) -> Numbers | Linear:
    assert tree.body is not None
    body = Linear.of(evaluator.linear(tree.body, inner))
    summed = body.summed_into(inner.rows_in(frame), frame.size)
    _checked(evaluator, tree, frame, summed.constant, 1.0, 1.0)
    return summed.simplest()


def choose(evaluator: Evaluator, tree: Choice, frame: Frame, holds: Bools) -> Numbers | Linear:
    terms: list[Terms] = []
    constant = np.zeros(frame.size)
    for branch, rows in ((tree.then, holds.nonzero()[0]), (tree.otherwise, (~holds).nonzero()[0])):
        value = Linear.of(evaluator.linear(branch, frame.take(rows)))
        constant[rows] = value.constant
        terms += Linear(value.terms, 0.0).summed_into(rows, frame.size).terms
    return Linear(terms, constant).simplest()


def _checked(
    evaluator: Evaluator, tree: Tree, frame: Frame, result: Numbers, left: Numbers, right: Numbers
) -> Numbers:
    """Infinity may be passed on, as in -inf or 2 * inf, but never arise."""
    finite = is_finite(result)
    if finite is True or np.all(finite):
        return result
    if (row := first_row(np.isnan(result), frame)) is not None:
        message = "this is undefined, like inf - inf or 0 * inf"
        raise evaluator.error(tree, message, "use finite numbers here", frame, row)
    overflows = np.isinf(result) & np.isfinite(left) & np.isfinite(right)
    if (row := first_row(overflows, frame)) is not None:
        raise evaluator.error(tree, "this overflows", "use smaller numbers", frame, row)
    return result

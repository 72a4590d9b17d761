"""Rearranges a comparison as lower <= body <= upper."""

from typing import NamedTuple

import numpy as np

from egpgen.expansion.indexing.frames import Frame, first_row, shown
from egpgen.expansion.language.evaluator import Evaluator
from egpgen.expansion.language.linear import Linear, is_finite
from egpgen.spec.syntax import Chain
from egpgen.support.arrays import Numbers


class Bounded(NamedTuple):
    body: Linear
    lower: Numbers | None
    upper: Numbers | None

    def one_sided(self) -> list["Bounded"]:
        if self.lower is None or self.upper is None:
            return [self]
        return [self._replace(upper=None), self._replace(lower=None)]


def rearrange(evaluator: Evaluator, chain: Chain, frame: Frame) -> list[Bounded]:
    """One row; or two, for `a <= e <= b` with variables in a or b."""
    sides = [Linear.of(evaluator.linear(operand, frame)) for operand in chain.operands]
    sign = chain.operators[0]
    if len(sides) == 2:
        rows = [_one_sided(sides[0], sign, sides[1])]
    else:
        low, middle, high = sides if sign == "<=" else sides[::-1]
        if low.terms or high.terms:
            rows = [_one_sided(middle, ">=", low), _one_sided(middle, "<=", high)]
        else:
            rows = [Bounded(middle, low.constant, high.constant)]
    for row in rows:
        _check(evaluator, chain, frame, row)
    return rows


def _one_sided(left: Linear, sign: str, right: Linear) -> Bounded:
    if right.terms and not left.terms:
        left, sign, right = right, {"<=": ">=", ">=": "<="}.get(sign, sign), left
    body = Linear(left.terms + right.negated().terms, left.constant)
    bound = right.constant
    return Bounded(body, None if sign == "<=" else bound, None if sign == ">=" else bound)


def _check(evaluator: Evaluator, chain: Chain, frame: Frame, bounded: Bounded) -> None:
    constant = bounded.body.constant
    evaluator.require(is_finite(constant), constant, frame, "this adds {}", "keep it finite")
    lower = -np.inf if bounded.lower is None else bounded.lower
    upper = np.inf if bounded.upper is None else bounded.upper
    impossible = (lower > upper) | (lower == np.inf) | (upper == -np.inf)
    if (row := first_row(impossible, frame)) is not None:
        message = f"no value lies from {shown(lower, row)} up to {shown(upper, row)}"
        raise evaluator.error(chain, message, "correct the two ends", frame, row)

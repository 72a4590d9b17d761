"""Formulas that stand where a number is wanted, and the rules that their values must pass."""

import math
from collections.abc import Callable
from typing import Any

from egpgen.expansion.indexing.frames import Frame
from egpgen.expansion.language.evaluator import Evaluator
from egpgen.expansion.language.linear import is_finite
from egpgen.expansion.language.references import INFINITY_NAMES
from egpgen.expansion.language.scope import Constant, Scope
from egpgen.spec.syntax import Formula
from egpgen.support.arrays import Numbers

# A test of the values, and its wording.
Rule = tuple[Callable[[Any], Any], str]

ANY: Rule = (lambda value: True), "a number"
FINITE: Rule = is_finite, "a finite number"
NOT_NEGATIVE: Rule = (lambda value: (value >= 0) & (value < math.inf)), "finite, and at least 0"
POSITIVE: Rule = (lambda value: (value > 0) & (value < math.inf)), "finite, and above 0"
FRACTION: Rule = (lambda value: (value >= 0) & (value <= 1)), "a number from 0 to 1"
RANK: Rule = (lambda value: (value >= 1) & (value < 1e9) & (value % 1 == 0)), "1, 2, 3, ..."
LOWER_BOUND: Rule = (lambda value: value < math.inf), "a number, or -inf"
UPPER_BOUND: Rule = (lambda value: value > -math.inf), "a number, or inf"


def amount(
    scope: Scope, formula: Formula | None, frame: Frame, what: str, rule: Rule, default: float = 0.0
) -> Numbers:
    if formula is None:
        return default
    evaluator = Evaluator(scope, formula)
    word = formula.text.lstrip("+-")
    if word in INFINITY_NAMES and not isinstance(scope.find(word), Constant):
        # Even beside a variable of that name, which could not stand here.
        numbers: Numbers = -math.inf if formula.text.startswith("-") else math.inf
    else:
        numbers = evaluator.numbers(formula.tree, frame)
    test, wording = rule
    evaluator.require(test(numbers), numbers, frame, f"{what} is {{}}", f"make it {wording}")
    return numbers


def single_amount(
    scope: Scope, formula: Formula | None, what: str, rule: Rule, default: float = 0.0
) -> float:
    numbers = amount(scope, formula, Frame(), what, rule, default)
    return numbers if isinstance(numbers, float) else float(numbers[0])

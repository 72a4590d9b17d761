"""What a goal states, in any of its forms: an expression, and the steps of each side."""

import re
from typing import NamedTuple

import numpy as np

from egpgen.expansion.comparisons import rearrange
from egpgen.expansion.converters import ratios
from egpgen.expansion.families import as_written, expand_family
from egpgen.expansion.indexing.frames import Frame
from egpgen.expansion.language.amounts import FINITE, amount
from egpgen.expansion.language.evaluator import Evaluator
from egpgen.expansion.language.linear import Linear, is_finite
from egpgen.expansion.language.scope import Base, Scope
from egpgen.expansion.scales import StepValues, evaluate_steps
from egpgen.model.labels import Family
from egpgen.spec.declarations import Goal
from egpgen.spec.nodes import Scalar
from egpgen.spec.rules import as_comparison
from egpgen.spec.syntax import Chain
from egpgen.support.arrays import Bools, Coded, Numbers
from egpgen.support.errors import suggest


class Stated(NamedTuple):
    family: Family
    frame: Frame
    body: Linear
    target: Numbers | None
    under: list[StepValues]
    over: list[StepValues]
    sense: float = 0.0
    ratio: int | None = None  # the column of the first member's


def of_expression(scope: Scope, goal: Goal) -> Stated:
    formula = goal.expr or goal.minimize or goal.maximize
    assert formula
    family, frame = expand_family(scope, "goal", goal)
    evaluator = Evaluator(scope, formula)
    if chain := as_comparison(formula):
        return _from_comparison(evaluator, chain, family, frame)
    body = Linear.of(evaluator.linear(formula.tree, frame))
    constant = body.constant
    evaluator.require(is_finite(constant), constant, frame, "this adds {}", "keep it finite")
    if not goal.expr:
        steps = [StepValues(amount(scope, goal.ideal, frame, "the ideal", FINITE))]
        if goal.minimize:
            return Stated(family, frame, body, None, [], steps, sense=1.0)
        return Stated(family, frame, body, None, steps, [], sense=-1.0)
    target = amount(scope, goal.target, frame, "the target", FINITE) if goal.target else None
    under = evaluate_steps(scope, "under", goal.under, frame, target)
    over = evaluate_steps(scope, "over", goal.over, frame, target)
    return Stated(family, frame, body, target, under, over)


def of_base_rows(scope: Scope, goal: Goal, softened: Bools) -> Stated:
    """Marks its rows in `softened`."""
    base = scope.base
    if base is None:
        message = "'rows' names rows of a base model, and there is none"
        raise goal.rows[0].error(message, "name an MPS or LP file under 'base'")
    chosen = np.logical_or.reduce([_matching_rows(base, pattern) for pattern in goal.rows])
    softened |= chosen
    rows, model = np.flatnonzero(chosen), base.stated
    keys = (Coded(rows, base.row_names),)
    family = Family("goal", goal.key.text, len(rows), keys, goal.key.location, as_written(goal))
    body = Linear.from_rows(model.matrix.take(rows), 0.0)
    under, over = [StepValues(model.row_lower[rows])], [StepValues(model.row_upper[rows])]
    return Stated(family, Frame(len(rows)), body, None, under, over)


def _from_comparison(evaluator: Evaluator, chain: Chain, family: Family, frame: Frame) -> Stated:
    (body, lower, upper), *more = rearrange(evaluator, chain, frame)
    if more:
        message = "the ends of a goal's interval cannot hold variables"
        raise evaluator.error(chain, message, "write two goals, one for each end")
    under, over = ([] if end is None else [StepValues(end)] for end in (lower, upper))
    ends = [step.at for step in under + over]
    has_end = is_finite(ends[0]) | is_finite(ends[-1])
    evaluator.require(has_end, ends[0], frame, "the target is {}", "make it finite")
    if fraction := ratios.fraction_of(evaluator, chain, frame, body):
        body = ratios.miss(evaluator, chain, frame, fraction, lower, upper)
    return Stated(
        family, frame, body, None, under, over, ratio=fraction.first if fraction else None
    )


def _matching_rows(base: Base, pattern: Scalar) -> Bools:
    """Only * and ? are special, since brackets are common in names."""
    wildcards = (
        re.escape(re.sub(r"\*+", "*", pattern.text)).replace(r"\*", ".*").replace(r"\?", ".")
    )
    matches = re.compile(wildcards).fullmatch
    # Rows that the file names alike are NAME, NAME#2 and so on.
    stems = (name.rstrip("0123456789").rpartition("#") for name in base.row_names)
    names = zip(base.row_names, stems, strict=True)
    chosen = np.array(
        [bool(matches(n) or (stem and not rest and matches(stem))) for n, (stem, _, rest) in names],
        bool,
    )
    chosen &= base.model.limited_rows()
    if not chosen.any():
        remedy = suggest(pattern.text, base.row_names, "* matches any text, and ? one character")
        raise pattern.error(f"no constraint of the base matches '{pattern.text}'", remedy)
    return chosen

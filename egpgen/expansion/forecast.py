"""Counts the terms of a model before they are made, to refuse one that is over the limit."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from egpgen.expansion.indexing.frames import Frame
from egpgen.expansion.language.domains import domain_of
from egpgen.expansion.language.evaluator import Evaluator
from egpgen.expansion.language.linear import Linear
from egpgen.expansion.language.loops import frame_of, summands
from egpgen.expansion.language.scope import ExpressionFamily, Scope, VariableFamily
from egpgen.spec.declarations import Goal, Statement
from egpgen.spec.syntax import (
    Chain,
    Choice,
    Formula,
    Index,
    Loops,
    Name,
    Tree,
    Unary,
    children,
    mentioned,
)
from egpgen.support import limits
from egpgen.support.errors import InputError, Location

_SAMPLE = 16  # members of a family, and at most one in _SAMPLE
_BLOCK = 1 << 20  # terms


class _Family(NamedTuple):
    context: Evaluator
    frame: Frame
    location: Location
    estimate: float


def check_terms(scope: Scope, declarations: Iterable[Statement | Goal]) -> None:
    """A sample shows whether the limit is near. Only then are all the terms counted."""
    with scope.withheld_warnings():
        families = [family for declared in declarations for family in _sampled(scope, declared)]
        if 2 * sum(family.estimate for family in families) < limits.TERMS.value:
            return
        total = 0
        for family in families:
            for count in _counts(family):
                total += count
                if total > limits.TERMS.value:
                    message = f"the model needs at least {total:,} terms"
                    raise limits.TERMS.exceeded(message, family.location)


def _sampled(scope: Scope, declared: Statement | Goal) -> Iterator[_Family]:
    """Mistakes are left for the expansion to report."""
    loops, formula = declared.for_, declared.expr
    if not formula or not (loops or ("sum" in formula.text and " if " not in formula.text)):
        return
    with suppress(InputError):
        context, frame = Evaluator(scope, formula), _members(scope, loops)
        estimate = (_in_each_row(context, formula.tree, set(frame.names)) or 0) * frame.size
        if not estimate and (size := min(_SAMPLE, frame.size // _SAMPLE)):
            sample = frame.take(np.linspace(0, frame.size - 1, size, dtype=np.int64))
            estimate = _count(context, formula.tree, sample) * frame.size // size
        if estimate:
            yield _Family(context, frame, declared.key.location, estimate)


def _members(scope: Scope, loops: Formula | None) -> Frame:
    if loops is None:
        return Frame()
    assert isinstance(loops.tree, Loops)
    return frame_of(Evaluator(scope, loops), loops.tree.loops, Frame())


def _counts(family: _Family) -> Iterator[int]:
    context, frame, _, estimate = family
    step = max(1, int(_BLOCK * frame.size // estimate))
    with suppress(InputError):
        if each := _in_each_row(context, context.formula.tree, set(frame.names)):
            yield each * frame.size
            return
        for start in range(0, frame.size, step):
            block = frame.take(np.arange(start, min(start + step, frame.size)))
            yield _count(context, context.formula.tree, block)


def _in_each_row(context: Evaluator, tree: Tree, indices: set[str]) -> int | None:
    """The number of terms, unless it depends on the data. Functions of variables count as none."""
    match tree:
        case Name(name=name) | Index(base=Name(name=name)) if name not in indices:
            symbol = context.scope.find(name)
            if isinstance(symbol, ExpressionFamily) and symbol.has_variables:
                return None
            return int(isinstance(symbol, VariableFamily))
        case Chain() | Unary():
            counts = [_in_each_row(context, child, indices) for child in children(tree)]
            return None if None in counts else sum(filter(None, counts))
        case Loops(function="sum", body=body) if body:
            size = 1
            for loop in tree.loops:
                if loop.conditions or len(loop.names) > 1 or mentioned(loop.domain) & indices:
                    return None
                size, indices = size * domain_of(context, loop.domain).size, indices | {*loop.names}
            each = _in_each_row(context, body, indices)
            return each and each * size
    return None if isinstance(tree, Choice) else 0


def _count(context: Evaluator, tree: Tree, frame: Frame) -> int:
    if (each := _in_each_row(context, tree, set(frame.names))) is not None:
        return each * frame.size
    match tree:
        case Loops():
            return _count(context, *summands(context, tree, frame))
        case Choice():
            holds = context.holds(tree.condition, frame)
            branches = (tree.then, holds), (tree.otherwise, ~holds)
            return sum(_count(context, t, frame.take(np.flatnonzero(r))) for t, r in branches)
        case Chain() | Unary():
            return sum(_count(context, child, frame) for child in children(tree))
    return sum(terms.number(frame.size) for terms in Linear.of(context.linear(tree, frame)).terms)

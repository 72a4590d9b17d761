"""The two sides of a join, and the bounds that its inequalities put on one by the other."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from egpgen.expansion.indexing.frames import Frame
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.equality import Side, side_of
from egpgen.expansion.language.joining.runs import Bound
from egpgen.expansion.language.ranks import ordinals
from egpgen.spec.syntax import Call, Chain, Listing, Tree, Unary, links
from egpgen.support.errors import InputError

_Term = tuple[float, Tree]

# Moving terms across an inequality changes their rounding.
_SLACK = 1e-14


class Sides(NamedTuple):
    """`inner` has a row for each member of the new loop, and `outer` one for each row so far."""

    inner: Frame
    outer: Frame

    def of(self, tree: Tree) -> Side:
        return side_of(tree, self.inner.names, self.outer.names)


def bounds_of(context: Context, test: Tree, sides: Sides) -> Iterator[Bound]:
    """Bounds that hold wherever the test does. A test that is made later reports any mistake."""
    for low, high in _inequalities(test):
        with suppress(InputError):
            kinds = sides.of(low), sides.of(high)
            if kinds == ("inner", "outer"):
                members, rows = ordinals(context, (low, sides.inner), (high, sides.outer))
                yield members, rows
            elif kinds == ("outer", "inner"):
                rows, members = ordinals(context, (low, sides.outer), (high, sides.inner))
                yield -members, -rows
            elif "both" in kinds:
                yield from _rearranged(context, [*_terms(low, 1), *_terms(high, -1)], sides)


def _inequalities(test: Tree) -> Iterator[tuple[Tree, Tree]]:
    """Pairs of a low and a high expression."""
    match test:
        case Chain(kind="membership", operands=(item, Chain(kind="range", operands=(low, high)))):
            item = item.items[0] if isinstance(item, Listing) else item
            yield from ((low, item), (item, high))
        case Chain(kind="comparison"):
            for link in links(test):
                left, right = link.operands
                if link.operators[0] in ("<", "<=", "=="):
                    yield from _below(left, right)
                if link.operators[0] in (">", ">=", "=="):
                    yield from _below(right, left)


def _below(low: Tree, high: Tree) -> Iterator[tuple[Tree, Tree]]:
    match low:
        case Call(function="abs", arguments=(inside,)):
            yield from ((inside, high), (Unary(low.at, "-", inside), high))
        case _:
            yield low, high


def _terms(tree: Tree, sign: float) -> Iterator[_Term]:
    match tree:
        case Chain(kind="sum"):
            for operator, operand in zip(("+", *tree.operators), tree.operands, strict=True):
                yield from _terms(operand, sign if operator == "+" else -sign)
        case Unary(operator="-"):
            yield from _terms(tree.operand, -sign)
        case _:
            yield sign, tree


def _rearranged(context: Context, terms: list[_Term], sides: Sides) -> Iterator[Bound]:
    """The terms add up to at most 0."""
    frames = {"inner": sides.inner, "outer": sides.outer}
    sums = {side: np.zeros(frame.size) for side, frame in frames.items()}
    for sign, tree in terms:
        if (side := sides.of(tree)) == "both":
            return
        values = sign * context.numbers(tree, frames[side])
        sums[side] += values - _SLACK * np.where(np.isinf(values), 0.0, np.abs(values))
    if not any(np.isnan(total).any() for total in sums.values()):
        yield sums["inner"], -sums["outer"]

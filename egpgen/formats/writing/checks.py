"""Refuses the numbers that no model file can carry, and warns of those that readers change."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from egpgen.formats.writing.numbers import HUGE, TINY, exact_text, rounding_loss
from egpgen.model.labels import Labels
from egpgen.model.linear import LinearModel
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats
from egpgen.support.errors import InputError, Location, Problem

_RESCALE = "change the units, so that the numbers are nearer to 1"
_WHOLE = 1e-9  # a bound this near to a whole number is that number, bar rounding error

_Place = tuple[str, Location | None]


class _Numbers(NamedTuple):
    """One of a model's arrays, with a way to say what each number is."""

    values: Floats
    place: Callable[[int], _Place]
    absent: float | None = None  # the infinity that stands for no bound

    def problem(self, found: Bools, fault: str, remedy: str) -> Iterator[Problem]:
        """One problem for all that were found, told by the first."""
        if found.any():
            first = int(found.argmax())
            what, location = self.place(first)
            message = f"{what} is {exact_text(float(self.values[first]))}, {fault}"
            yield Problem(message + _others(found), location, remedy)


def whole_bounds(model: LinearModel) -> tuple[Floats, Floats]:
    """Column bounds, rounded inwards for integers: GLPK gives up on a fractional one."""
    if not model.integer.any():
        return model.lower, model.upper
    lower = np.where(model.integer, np.ceil(model.lower - _WHOLE), model.lower)
    return lower, np.where(model.integer, np.floor(model.upper + _WHOLE), model.upper)


def refuse_unwritable(model: LinearModel) -> None:
    suspects = () if _is_plainly_in_range(model) else _all_numbers(model)
    problems = [problem for numbers in suspects for problem in _out_of_range(numbers)]
    problems = problems or list(_crossed_bounds(model))
    if problems:
        raise InputError(*problems)


def tiny_coefficients(model: LinearModel) -> Iterator[Problem]:
    fault = "so small that some solvers take it for 0 without a word"
    for numbers in (_coefficients(model), _costs(model)):
        values = numbers.values
        tiny = (values <= TINY) & (values >= -TINY) & (values != 0)
        yield from numbers.problem(tiny, fault, _RESCALE)


def lost_digits(model: LinearModel, rounded: LinearModel) -> Iterator[Problem]:
    """What a fixed MPS file has lost. An audit foretells it, by the same `rounding_loss`."""
    stated = list(_all_numbers(model))
    found = [numbers.values for numbers in _all_numbers(rounded)]
    if loss := rounding_loss(zip((numbers.values for numbers in stated), found, strict=True)):
        what, location = stated[loss.array].place(loss.at)
        meant, read = (float(v[loss.at]) for v in (stated[loss.array].values, found[loss.array]))
        example = f"{what} is {exact_text(meant)}, and is read as {exact_text(read)}"
        message = f"fixed MPS rounds {loss.summary}: {example}"
        yield Problem(message, location, "write free MPS or LP to keep every digit")


def _is_plainly_in_range(model: LinearModel) -> bool:
    """A quick pass, which spares the usual model the search for a place to report."""
    limits = model.lower, model.row_lower, model.upper, model.row_upper
    bounds = zip(limits, (-np.inf, -np.inf, np.inf, np.inf), strict=True)
    parts = model.matrix.values, model.cost
    return (
        not model.ranked
        and abs(model.offset) < HUGE
        and all(p.min(initial=0) > -HUGE and p.max(initial=0) < HUGE for p in parts)
        and not any(_is_unwritable(values, absent).any() for values, absent in bounds)
    )


def _is_unwritable(values: Floats, absent: float | None) -> Bools:
    wrong: Bools = ~((values < HUGE) & (values > -HUGE))
    if absent is not None:
        wrong &= values != absent
    return wrong


def _out_of_range(numbers: _Numbers) -> Iterator[Problem]:
    wrong = _is_unwritable(numbers.values, numbers.absent)
    if wrong.any():
        finite = np.isfinite(numbers.values)
        remedy = "look for a division by zero or an overflow in what it is computed from"
        yield from numbers.problem(wrong & ~finite, "which is not a finite number", remedy)
        remedy = (
            _RESCALE if numbers.absent is None else f"for no bound, leave it out; or {_RESCALE}"
        )
        yield from numbers.problem(wrong & finite, "and solvers fail from 1e15 up", remedy)


def _crossed_bounds(model: LinearModel) -> Iterator[Problem]:
    crossed = model.lower > model.upper
    lower, upper = whole_bounds(model)
    column_bounds = model.columns, model.lower, model.upper
    row_limits = model.rows, model.row_lower, model.row_upper
    for found, fault, (labels, low, high) in (
        (crossed, "value", column_bounds),
        ((lower > upper) & ~crossed, "whole number", column_bounds),
        (model.row_lower > model.row_upper, "value", row_limits),
    ):
        if found.any():
            at = int(found.argmax())
            message = (
                f"{labels.name(at)} must be at least {exact_text(float(low[at]))} and at most "
                f"{exact_text(float(high[at]))}, which no {fault} is{_others(found)}"
            )
            yield Problem(message, labels.location(at), "correct one of the two bounds")


def _all_numbers(model: LinearModel) -> Iterator[_Numbers]:
    yield _coefficients(model)
    yield _costs(model)
    yield _Numbers(np.array([model.offset], float), lambda _: ("the objective's constant", None))
    tolerances = [(level.tolerance, level.relative_tolerance) for level in model.ranked]
    yield _Numbers(np.array(tolerances, float).ravel(), lambda _: ("a level's tolerance", None))
    yield _Numbers(model.lower, _placer("the lower bound", model.columns), -np.inf)
    yield _Numbers(model.upper, _placer("the upper bound", model.columns), np.inf)
    yield _Numbers(model.row_lower, _placer("the lower limit", model.rows), -np.inf)
    yield _Numbers(model.row_upper, _placer("the upper limit", model.rows), np.inf)


def _coefficients(model: LinearModel) -> _Numbers:
    def place(entry: int) -> _Place:
        row = int(model.matrix.starts.searchsorted(entry, side="right")) - 1
        column = model.columns.name(int(model.matrix.columns[entry]))
        return f"the coefficient of {column} in {model.rows.name(row)}", model.rows.location(row)

    return _Numbers(model.matrix.values, place)


def _costs(model: LinearModel) -> _Numbers:
    place = _placer("the cost", model.columns)
    if not model.ranked:
        return _Numbers(model.cost, place)
    terms = Matrix.stack([level.terms for level in model.ranked], len(model.cost))
    return _Numbers(terms.values, lambda entry: place(int(terms.columns[entry])))


def _placer(what: str, labels: Labels) -> Callable[[int], _Place]:
    return lambda at: (f"{what} of {labels.name(at)}", labels.location(at))


def _others(found: Bools) -> str:
    count = int(found.sum()) - 1
    return f" (and {count:,} more like it)" if count else ""

"""Numbers that solvers drop, reject or mishandle, and those that fixed MPS rounds."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from egpgen.auditing.findings import Finding, finding, grouped, place
from egpgen.formats.writing.numbers import HUGE, NOISE, TINY, as_fixed, exact_text, rounding_loss
from egpgen.model.labels import Labels
from egpgen.model.linear import LinearModel
from egpgen.support.arrays import Bools, Floats, Ints

_WIDE = 1e9
_MATERIAL_CHANGE = 0.5


class Part(NamedTuple):
    """A model's numbers of one kind, each with the row or column that it belongs to."""

    title: str
    values: Floats
    labels: Labels
    owner: Ints
    what: Callable[[int], str]
    multiplies: bool = False

    def told(self, number: int) -> str:
        return f"{self.what(number)} is {exact_text(float(self.values[number]))}"

    def findings(self, code: str, found: Bools, word: Callable[[int], str]) -> list[Finding]:
        at = np.flatnonzero(found)
        return grouped(
            code, self.labels, self.owner[at], lambda n: f"{self.told(at[n])}, {word(int(at[n]))}"
        )


def parts_of(model: LinearModel) -> list[Part]:
    """All but the zeros and the absent bounds."""
    matrix, rows = model.matrix, model.matrix.rows()

    def coefficient(entry: int) -> str:
        column = model.columns.name(matrix.columns[entry])
        return f"the coefficient of '{column}' in '{model.rows.name(rows[entry])}'"

    ranked = ((f"Costs of {level.name}", level.cost) for level in model.ranked)
    costs = ranked if model.ranked else [("Costs", model.cost)]
    constant = Labels.verbatim([model.objective_name]), np.array([model.offset], float)
    return [
        Part("Coefficients", matrix.values, model.rows, rows, coefficient, multiplies=True),
        *(
            _part(title, "the cost", model.columns, cost)._replace(multiplies=True)
            for title, cost in costs
        ),
        _part("Objective constant", "the constant", *constant),
        _limits("Right-hand sides", "a limit", model.rows, model.row_lower, model.row_upper),
        _limits("Bounds", "a bound", model.columns, model.lower, model.upper),
    ]


def _limits(title: str, what: str, labels: Labels, lower: Floats, upper: Floats) -> Part:
    both = np.array([lower, np.where(upper == lower, 0.0, upper)])
    return _part(title, what, labels, np.where(np.isinf(both), 0.0, both))


def _part(title: str, what: str, labels: Labels, values: Floats) -> Part:
    by_owner = np.atleast_2d(values).T
    owner = by_owner.nonzero()[0]
    return Part(
        title,
        by_owner[by_owner != 0],
        labels,
        owner,
        lambda n: f"{what} of '{labels.name(owner[n])}'",
    )


def check_numbers(model: LinearModel) -> Iterator[Finding]:
    for part in parts_of(model):
        size = np.abs(part.values)
        yield from part.findings(
            "huge-number", ~(size < HUGE), lambda _: "and solvers reject or misread 1e15 and more"
        )
        if part.multiplies:
            yield from part.findings(
                "tiny-coefficient", size <= TINY, lambda _: "which some solvers silently take for 0"
            )
            is_usable = (size > TINY) & (size < HUGE)
            if part.labels is model.rows and (idle := _only_copying(model)).any():
                is_usable &= ~idle[part.owner]
            yield from _wide_range(part, np.flatnonzero(is_usable))


def _only_copying(model: LinearModel) -> Bools:
    """The rows that only give a free column its value, and so have no bearing on the rest."""
    matrix, is_copy = model.matrix, np.isinf(model.lower) & np.isinf(model.upper)
    if not is_copy.any():
        return np.zeros(matrix.height, bool)
    is_copy &= (np.bincount(matrix.columns, minlength=matrix.width) == 1) & (model.cost == 0)
    return matrix.row_sums(is_copy[matrix.columns].astype(float)) > 0


def _wide_range(part: Part, usable: Ints) -> Iterator[Finding]:
    size = np.abs(part.values[usable])
    if len(size) and (ratio := size.max() / size.min()) >= _WIDE * (1 - NOISE):
        least, most = int(usable[size.argmin()]), int(usable[size.argmax()])
        message = (
            f"the {part.title.lower()} range over a factor of {ratio:.1e}, which is more than "
            f"solvers' tolerances allow for: {part.told(least)}, and {part.told(most)}"
        )
        yield finding("wide-range", message, place(part.labels, int(part.owner[most])))


def check_rounding(model: LinearModel) -> Iterator[Finding]:
    """What fixed MPS would do to the numbers."""
    parts, slight = parts_of(model), []
    for part in parts:
        rounded = as_fixed(part.values)
        read = np.where(np.abs(part.values) < HUGE, rounded, part.values)
        material = np.abs(read - part.values) >= _MATERIAL_CHANGE
        if not part.multiplies:  # An interval's two ends may become one.
            material[1:] |= (np.diff(part.owner) == 0) & (np.diff(rounded) == 0)
        yield from _changed(part, rounded, material)
        slight.append((part.values, np.where(material, part.values, read)))
    if loss := rounding_loss(slight):
        part = parts[loss.array]
        message = f"fixed MPS would round {loss.summary}: {part.told(loss.at)}"
        where = place(part.labels, int(part.owner[loss.at]))
        yield finding("lost-digits", message, where, count=loss.total)


def _changed(part: Part, rounded: Floats, material: Bools) -> list[Finding]:
    return part.findings(
        "changed-by-rounding",
        material,
        lambda at: (
            f"which has too many digits for fixed MPS: there it is {exact_text(float(rounded[at]))}"
        ),
    )

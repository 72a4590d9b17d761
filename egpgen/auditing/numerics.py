"""Numbers that solvers drop, reject or mishandle, and those that fixed MPS rounds."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from egpgen.auditing.findings import Finding, finding, grouped, place
from egpgen.formats.writing.numbers import HUGE, NOISE, TINY, as_fixed, exact_text, rounding_loss
from egpgen.model.labels import Labels
from egpgen.model.linear import LinearModel
from egpgen.support.arrays import Bools, Floats, Ints
from egpgen.support.wording import brief

_WIDE = 1e9
_MATERIAL_CHANGE = 0.5
_WEAK = 5e5
_OUT_OF_PROPORTION = 100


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
            yield from _wide_range(part, np.flatnonzero((size > TINY) & (size < HUGE)))
    yield from _weak_big_ms(model)


def _wide_range(part: Part, usable: Ints) -> Iterator[Finding]:
    size = np.abs(part.values[usable])
    if len(size) and (ratio := size.max() / size.min()) >= _WIDE * (1 - NOISE):
        least, most = int(usable[size.argmin()]), int(usable[size.argmax()])
        message = (
            f"the {part.title.lower()} range over a factor of {ratio:.1e}, which is more than "
            f"solvers' tolerances allow for: {part.told(least)}, and {part.told(most)}"
        )
        yield finding("wide-range", message, place(part.labels, int(part.owner[most])))


def _weak_big_ms(model: LinearModel) -> list[Finding]:
    """A binary that dwarfs the rest of an inequality, and the model's usual quantities too."""
    matrix = model.matrix
    is_binary = model.integer & (model.lower == 0) & (model.upper == 1)
    if not is_binary.any():
        return []
    rows, size = matrix.rows(), np.abs(matrix.values)
    is_switch = is_binary[matrix.columns] & (size >= _WEAK)
    others = matrix.row_maxima(np.where(is_switch, 0.0, size))[rows]
    # Several large binaries under a limit of their own size are a budget, not switches.
    sides = np.abs([model.row_lower, model.row_upper])
    limit = np.where(np.isinf(sides), 0.0, sides).max(axis=0)[rows]
    is_switch &= (matrix.row_sums(is_switch * 1.0)[rows] == 1) | (size >= _WEAK * limit)
    is_inequality = (model.row_lower != model.row_upper)[rows]
    at = np.flatnonzero(is_switch & is_inequality & (others > 0) & (size >= _WEAK * others))
    at = at[np.unique(rows[at], return_index=True)[1]]
    limits = np.delete(sides, rows[at], axis=1)
    quantities = limits[np.isfinite(limits) & (limits > 0)]
    if len(quantities):
        at = at[size[at] >= _OUT_OF_PROPORTION * np.median(quantities)]
    return grouped(
        "weak-big-m",
        model.rows,
        rows[at],
        lambda n: (
            f"'{model.rows.name(rows[at[n]])}' has the big-M {brief(size[at[n]])} on the binary "
            f"'{model.columns.name(matrix.columns[at[n]])}'; a solver may take 0.00001 for 0, "
            f"which lets {size[at[n]] * 1e-5:.3g} slip through"
        ),
    )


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

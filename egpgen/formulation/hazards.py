"""What conditioning cannot make safe. `build`, `batch`, `solve` and `audit` all ask here."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from egpgen.formulation.achievement import PENALTY_ROWS
from egpgen.model.goals import Goals
from egpgen.model.labels import Labels, Role
from egpgen.model.linear import LinearModel
from egpgen.model.program import Constraints, GoalProgram
from egpgen.model.reuse import repeated
from egpgen.model.sizes import finite_size, goal_sizes, term_sizes
from egpgen.support.arrays import Bools, Floats, Ints
from egpgen.support.errors import Problem
from egpgen.support.wording import brief

REMEDIES = {
    "weak-big-m": "tighten the bounds or the constant that it comes from",
    "wide-row": "change the variables' units, so that the coefficients are nearer each other",
    "uneven-penalties": "give both normalize: percent, or give the costlier a higher priority",
    "faint-tolerance": "drop the tolerance, or give the priority's goals normalize: percent",
    "faint-penalties": "multiply the weights, so that the penalties are nearer to 1",
}
_WEAK_M = 5e5  # times the row's other coefficients
_OUT_OF_PROPORTION = 100
_WIDE_ROW = 1e9
_FAINT, _FAINT_COST, _FAINT_TOLERANCE = 1e-4, 1e-7, 3e-9
# Where the rows that add up penalties range widely, a smaller ratio of penalties is unsafe.
_UNEVEN, _WIDE_PENALTY_ROWS, _UNEVEN_IN_ROWS, _UNEVEN_BESIDE_INTEGERS = 1e9, 2e5, 1e8, 1e7


class Hazard(NamedTuple):
    """Cases of one kind. `word` tells the case with a given number."""

    code: str
    labels: Labels
    at: Ints
    word: Callable[[int], str]


def hazards(program: GoalProgram, model: LinearModel) -> list[Hazard]:
    """Of one of the program's models."""
    variables, has_integers = program.variables, model.integer.any()
    is_binary = variables.integer & (variables.lower == 0) & (variables.upper == 1)
    found = [
        *weak_big_ms(program.constraints, variables.labels, is_binary),
        *_beyond_chains(model),
        *_wide_rows(model),
        *_of_penalties(program.goals, model),
        *(_faint_costs(model) if has_integers else ()),
        *(_faint_tolerances(program) if has_integers else ()),
    ]
    return [hazard for hazard in found if len(hazard.at)]


def as_warnings(found: list[Hazard]) -> Iterator[Problem]:
    """One for each kind and family."""
    for code, labels, at, word in found:
        families = labels.take(at).family_numbers()
        _, firsts, counts = np.unique(families, return_index=True, return_counts=True)
        for first, count in zip(firsts.tolist(), counts.tolist(), strict=True):
            more = f" (and {count - 1:,} more like it)" * (count > 1)
            yield Problem(word(first) + more, labels.location(at[first]), REMEDIES[code])


def weak_big_ms(constraints: Constraints, columns: Labels, is_binary: Bools) -> Iterator[Hazard]:
    """A binary that dwarfs the rest of an inequality, and the model's usual quantities too."""
    labels, matrix, lower, upper = constraints
    if not is_binary.any() or not matrix.values.any():
        return
    if max(matrix.values.max(), -matrix.values.min()) < _WEAK_M:
        return
    rows, size = matrix.rows(), np.abs(matrix.values)
    is_switch = is_binary[matrix.columns] & (size >= _WEAK_M)
    others = matrix.row_maxima(np.where(is_switch, 0.0, size))[rows]
    # Several large binaries under a limit of their own size are a budget, not switches.
    limit = finite_size(lower, upper)[rows]
    is_switch &= (matrix.row_sums(is_switch.astype(float))[rows] == 1) | (size >= _WEAK_M * limit)
    # So is one that leaves room of its own size, whether it is 0 or 1.
    is_switch &= size >= _OUT_OF_PROPORTION * np.minimum(limit, np.abs(limit - size))
    is_exposed = (lower != upper) & ~labels.having(lambda role: role.is_switch)
    at = np.flatnonzero(is_switch & is_exposed[rows] & (others > 0) & (size >= _WEAK_M * others))
    at = at[np.unique(rows[at], return_index=True)[1]]
    limits = np.delete(np.abs([lower, upper]), rows[at], axis=1)
    quantities = limits[np.isfinite(limits) & (limits > 0)]
    if len(quantities):
        at = at[size[at] >= _OUT_OF_PROPORTION * np.median(quantities)]
    yield Hazard(
        "weak-big-m",
        labels,
        rows[at],
        lambda n: (
            f"'{labels.name(rows[at[n]])}' has the big-M {brief(size[at[n]])} on the binary "
            f"'{columns.name(matrix.columns[at[n]])}'; a solver may take 0.00001 for 0, "
            f"which lets {size[at[n]] * 1e-5:.3g} slip through"
        ),
    )


def _beyond_chains(model: LinearModel) -> Iterator[Hazard]:
    if model.unsafe_rows is not None:
        rows = model.unsafe_rows
        yield Hazard(
            "weak-big-m",
            model.rows,
            rows,
            lambda n: (
                f"the bounds are so generous that the big-M in '{model.rows.name(rows[n])}' "
                "cannot be made safe: a solver may pass the breakpoint without paying"
            ),
        )


def _wide_rows(model: LinearModel) -> Iterator[Hazard]:
    """Among the rows that state the model, not those that add up penalties or convert units."""
    smallest, largest = term_sizes(model.matrix)
    if largest < _WIDE_ROW * smallest:
        return
    matrix, size = model.matrix, np.abs(model.matrix.values)
    most, least = matrix.row_maxima(size), 1 / matrix.row_maxima(1 / size).clip(1e-300)
    # Below 1e-9, the writer warns of the coefficient itself.
    is_wide = (most >= _WIDE_ROW * least) & (least > 1.000001e-9)
    at = np.flatnonzero(is_wide & model.rows.having(_states_the_model))
    yield Hazard(
        "wide-row",
        model.rows,
        at,
        lambda n: (
            f"the coefficients in '{model.rows.name(at[n])}' range over a factor of "
            f"{most[at[n]] / least[at[n]]:.1e}, which no scaling closes: a solver may lose the "
            "small ones"
        ),
    )


def _states_the_model(role: Role) -> bool:
    return role not in PENALTY_ROWS and not role.is_link


def _of_penalties(goals: Goals, model: LinearModel) -> tuple[Hazard, ...]:
    """Compares what it costs to miss each goal by its whole size, within each priority."""
    stakes, name = _stakes(goals), goals.labels.name
    paying = np.flatnonzero(stakes)
    usual = max(_FAINT, stakes.max(initial=0) / _UNEVEN_BESIDE_INTEGERS)
    if stakes[paying].min(initial=np.inf) > usual:
        return ()
    order = paying[np.lexsort((stakes[paying], goals.priority[paying]))]
    firsts = np.unique(goals.priority[order], return_index=True)[1]
    least, most = order[firsts], order[np.append(firsts[1:], len(order)) - 1]
    uneven = np.flatnonzero(stakes[most] >= _unsafe_ratio(model) * stakes[least])
    small, large, faint = least[uneven], most[uneven], most[stakes[most] <= _FAINT]
    of_uneven = Hazard(
        "uneven-penalties",
        goals.labels,
        large,
        lambda n: (
            f"a miss of 1% costs {stakes[large[n]] / stakes[small[n]]:.1e} times as much in "
            f"{name(large[n])} as in {name(small[n])}, which a solver may therefore ignore"
        ),
    )
    return of_uneven, Hazard(
        "faint-penalties",
        goals.labels,
        faint,
        lambda n: (
            f"missing {name(faint[n])} altogether costs {stakes[faint[n]]:.1e}, and no goal of its "
            "priority costs more: a solver may take that for 0"
        ),
    )


def _unsafe_ratio(model: LinearModel) -> float:
    adds_penalties = model.rows.having(PENALTY_ROWS.__contains__)[model.matrix.rows()]
    rates = np.abs(model.matrix.values[adds_penalties])
    if rates.max(initial=0) < _WIDE_PENALTY_ROWS * rates.min(initial=np.inf):
        return _UNEVEN
    return _UNEVEN_BESIDE_INTEGERS if model.integer.any() else _UNEVEN_IN_ROWS


def _faint_tolerances(program: GoalProgram) -> Iterator[Hazard]:
    """CBC's integer presolve takes a limit just above 0 for a contradiction."""
    goals, stakes = program.goals, _stakes(program.goals)
    allowed = np.full(goals.size, np.inf)
    for level in program.levels[:-1]:
        if level.tolerance:
            allowed[goals.priority == level.priority] = level.tolerance
    at = np.flatnonzero(allowed < _FAINT_TOLERANCE * stakes)
    yield Hazard(
        "faint-tolerance",
        goals.labels,
        at,
        lambda n: (
            f"the tolerance of {brief(allowed[at[n]])} is next to nothing beside the "
            f"{stakes[at[n]]:.1e} that missing {goals.labels.name(at[n])} can cost: a solver may "
            "call a later priority infeasible"
        ),
    )


def _faint_costs(model: LinearModel) -> Iterator[Hazard]:
    """HiGHS's integer presolve takes them for 0."""
    matrix, rows = model.matrix, model.matrix.rows()
    is_passed = model.rows.having(_states_the_model)[rows] & ~model.integer[matrix.columns]
    passed = matrix.passed_along(np.abs(model.cost)[matrix.columns] * is_passed)
    at = np.flatnonzero(is_passed & (passed > 0) & (passed < _FAINT_COST))
    at = at[np.unique(rows[at], return_index=True)[1]]
    yield Hazard(
        "faint-penalties",
        model.rows,
        rows[at],
        lambda n: (
            f"in '{model.rows.name(rows[at[n]])}', one more of "
            f"'{model.columns.name(matrix.columns[at[n]])}' changes the penalty by "
            f"{passed[at[n]]:.1e}: a solver may take that for 0"
        ),
    )


@repeated
def _stakes(goals: Goals) -> Floats:
    """0 for a goal of unknown size."""
    sizes, stakes = goal_sizes(goals), np.zeros(goals.size)
    for side in goals.sides:
        np.maximum.at(stakes, side.goal, np.maximum(side.slope * sizes[side.goal], side.jump))
    return stakes * (sizes > 0)

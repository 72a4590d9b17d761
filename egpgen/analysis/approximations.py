"""Says where the model only approximates the specification: in powers and in ratios."""

import numpy as np

from egpgen.analysis.scoring import score
from egpgen.model.goals import Goals
from egpgen.model.powers import first_errors, on_the_curve
from egpgen.model.program import GoalProgram
from egpgen.support.arrays import Floats, Ints
from egpgen.support.errors import Problem, listed
from egpgen.support.wording import brief

_NOISE = 1e-9


def approximations(program: GoalProgram, point: Floats) -> tuple[list[str], list[Problem]]:
    """Notes; and warnings where the answer is further off than those say."""
    goals, notes = program.goals, []
    warnings: list[Problem] = []
    if program.functions and len((ratios := program.functions.ratios).goal):
        least, most = brief(ratios.per.min()), brief(ratios.per.max())
        notes.append(
            f"The value of {_families(goals, ratios.goal)} is the true ratio. A miss is charged as "
            f"if the divisor were {least if least == most else f'{least} to {most}'} ('per')."
        )
        if np.isnan(values := program.functions.values(point)[ratios.column]).any():
            goal = int(ratios.goal[np.isnan(values).argmax()])
            message = (
                f"the divisor of {goals.labels.name(goal)} is 0, so only its dividend was judged"
            )
            remedy = "keep the divisor above 0 with a bound or a constraint, if this is not meant"
            warnings.append(Problem(message, goals.labels.location(goal), remedy))
    if not len(curved := np.flatnonzero(goals.powers.exponent > 1)):
        return notes, warnings
    error = goals.powers.error[curved].max()
    notes.append(
        f"The penalty of {_families(goals, curved)} is the true power. The solver saw straight "
        f"pieces, which overstate it by up to {100 * error:g}% ('power: {{error: ...}}')."
    )
    scored = score(goals, point)
    # A first chord that is too steep also keeps the solver from leaving 0.
    gaps = np.maximum(np.abs(on_the_curve(goals, scored.value)), first_errors(goals))
    misses = (scored.under + scored.over) * (goals.powers.exponent > 1)
    for priority in np.unique(scored.priority[curved]).tolist():
        own = scored.priority == priority
        total = np.abs(scored.penalty[own]).sum()
        if total > _NOISE and gaps[own].sum() > 2 * error * total:
            goal = int((gaps * own).argmax())
            miss = misses[goal] or misses[own].max() or 1.0
            message = (
                f"the pieces of {goals.labels.name(goal)} do not follow its power closely at "
                f"deviations near {miss:.3g}, so this may not be the optimum"
            )
            remedy = (
                f"write power: {{exponent: {goals.powers.exponent[goal]:g}, "
                f"from: {_rough(miss * error**0.5 / 10)}, to: {_rough(miss * 100)}}}"
            )
            warnings.append(Problem(message, goals.labels.location(goal), remedy))
    return notes, warnings


def _rough(size: float) -> str:
    return brief(float(f"{size:.1g}"))


def _families(goals: Goals, chosen: Ints) -> str:
    numbers = np.unique(goals.labels.family_numbers()[chosen]).tolist()
    return listed((goals.labels.families[number].name for number in numbers), 5)

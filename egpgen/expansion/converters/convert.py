"""Turns a program whose rows use functions into one that is linear."""

from collections.abc import Callable, Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from egpgen.expansion.converters import conditions, extremes, meta, ratios
from egpgen.expansion.converters.conditions import Conditions
from egpgen.expansion.converters.limits import Limits
from egpgen.expansion.converters.pulls import Pulls
from egpgen.expansion.converters.sheet import Sheet
from egpgen.expansion.language.scope import Scope
from egpgen.model.bounds import hard_limits
from egpgen.model.functions import Call, Functions, Multiplied, Ratios
from egpgen.model.labels import Labels, Role
from egpgen.model.powers import with_pieces
from egpgen.model.program import Constraints, GoalProgram, Variables
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Ints, distinct_values

_VALUE = Role("f")
_CONVERTERS: dict[str, Callable[[Call, Sheet], None]] = {
    "max": extremes.convert,
    "min": extremes.convert,
    "abs": extremes.convert,
    "past": conditions.convert_past,
    "sum": meta.convert_sum,
    "clip": ratios.convert_clip,
}


def converted(
    program: GoalProgram,
    scope: Scope,
    switches: Conditions,
    multiplied: Multiplied,
    fractions: Ratios,
    references: meta.GoalReferences,
) -> GoalProgram:
    goals, constraints = program.goals, program.constraints
    every = np.arange(constraints.matrix.height)

    def limits_from(*left_out: Ints) -> Limits:
        limits = Limits(program.variables, _in_order(scope.calls), scope.column_name)
        kept = np.setdiff1d(every, np.concatenate(left_out))
        limits.learn(constraints.take(kept), hard_limits(goals))
        return limits

    if scope.compared:
        limits = limits_from(switches.rows, multiplied.rows)
        for call in scope.compared:
            ratios.check_sign(call, limits)
        goals, fractions = ratios.linearised(goals, fractions, scope.compared, limits)
    if goals.powers.is_waiting.any():
        limits = limits_from(switches.rows)
        goals = with_pieces(
            program._replace(goals=goals), limits.of(*goals.expressions[1:]), limits.is_whole
        )
    references.define(goals)
    if not (scope.calls or len(switches.rows)):
        return program._replace(goals=goals)

    calls = _in_order(scope.calls)
    limits = Limits(program.variables, calls, scope.column_name)
    pulls, plain = Pulls(constraints, goals, calls, limits), limits.bounds
    _refuse_inexact(calls, pulls)
    is_convex = not any(_concave(call, pulls).any() or call.function == "past" for call in calls)
    if not (is_convex and goals.are_convex()) or len(switches.rows):
        limits = limits_from(switches.rows)
    sheet = Sheet(limits, pulls)
    for call in scope.calls:
        if pulls.used[call.columns].any():
            _CONVERTERS[call.function](call, sheet)
    if not goals.are_convex():  # The goals' own big-Ms are derived from these.
        sheet.bound(limits.bounds)
    elif not is_convex or program.variables.integer.any():  # Free columns upset some presolvers.
        sheet.bound(plain)
    if len(switches.rows):
        constraints = conditions.switched(constraints, switches, limits)
    program = program._replace(goals=goals, constraints=constraints)
    count = len(program.variables.lower)
    modelled = count + np.flatnonzero(pulls.used[count:])
    functions = Functions(tuple(calls), count, len(every), modelled, fractions, multiplied)
    return _assembled(program._replace(functions=functions), scope.calls, modelled, sheet)


def _in_order(calls: Sequence[Call]) -> list[Call]:
    """Each after those that it uses."""
    firsts = np.array([call.first for call in calls], np.int64)
    uses = {
        number: [
            n
            for n in distinct_values(firsts.searchsorted(call.matrix.columns, "right") - 1).tolist()
            if n >= 0
        ]
        for number, call in enumerate(calls)
    }
    try:
        return [calls[number] for number in TopologicalSorter(uses).static_order()]
    except CycleError as error:
        call = next(calls[n] for n in error.args[1] if calls[n].function == "sum")
        message = f"{call.family.written[0]} depends on itself"
        raise call.error(message, "keep a goal's own penalty out of its expression") from None


def _concave(call: Call, pulls: Pulls) -> Bools:
    """The members whose use is not convex."""
    is_kinked = call.function in ("max", "min", "abs", "past")
    return (pulls.up if call.sign > 0 else pulls.down)[call.columns] & is_kinked


def _refuse_inexact(calls: Sequence[Call], pulls: Pulls) -> None:
    is_clip = np.zeros(len(pulls.used), bool)
    for call in calls:
        is_clip[call.columns] = call.function == "clip"
        if call.function == "ratio" and pulls.used[call.columns].any():
            message = "cannot divide by a variable here, because the result is not linear"
            raise call.error(message, "compare one ratio with numbers, as in 'a / b >= 0.3'")
        if (
            is_clip[call.matrix.columns] & _concave(call, pulls)[call.owner[call.matrix.rows()]]
        ).any():
            message = f"cannot reward {call.family.written[0]}, because that ratio has two ends"
            raise call.error(message, "write a goal for each end")


def _assembled(
    program: GoalProgram, written: Sequence[Call], modelled: Ints, sheet: Sheet
) -> GoalProgram:
    """The model leaves out the members that only the report needs."""
    variables, goals, count = program.variables, program.goals, len(program.variables.lower)
    is_kept = np.ones(sheet.width, bool)
    is_kept[count : sheet.limits.width] = sheet.pulls.used[count:]
    place, width, binaries = (
        is_kept.cumsum() - 1,
        int(is_kept.sum()),
        sheet.width - sheet.limits.width,
    )

    def renumbered(matrix: Matrix) -> Matrix:
        return matrix._replace(columns=place[matrix.columns], width=width)

    own = Labels.of([call.family for call in written], _VALUE).take(modelled - count)
    parts = [program.constraints, *sheet.rows]
    rows = Constraints(
        Labels.concat([part.labels for part in parts]),
        renumbered(Matrix.stack([part.matrix for part in parts], sheet.width)),
        np.concatenate([part.lower for part in parts]),
        np.concatenate([part.upper for part in parts]),
    )
    expressions = goals.expressions._replace(matrix=renumbered(goals.expressions.matrix))
    return program._replace(
        variables=Variables(
            Labels.concat([variables.labels, own, *sheet.binaries]),
            np.concatenate([variables.lower, sheet.lower[modelled] + 0.0, np.zeros(binaries)]),
            np.concatenate([variables.upper, sheet.upper[modelled] + 0.0, np.ones(binaries)]),
            np.concatenate([variables.integer, sheet.integer[modelled], np.ones(binaries, bool)]),
        ),
        constraints=rows,
        warnings=(*program.warnings, *dict.fromkeys(sheet.warnings)),
        goals=goals._replace(expressions=expressions),
    )

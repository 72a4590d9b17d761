"""penalty(g) and missed(g): a goal's scale, restated in max and in tests of being past a point."""

from typing import NamedTuple

import numpy as np

from egpgen.expansion.converters.limits import against_arguments
from egpgen.expansion.converters.sheet import Sheet, labelled
from egpgen.expansion.families import expand_family
from egpgen.expansion.indexing.keys import Directory
from egpgen.expansion.language.scope import Scope, VariableFamily
from egpgen.model.functions import Call, Function
from egpgen.model.goals import Goals, Side
from egpgen.model.labels import Family, Role
from egpgen.model.sparse import Matrix
from egpgen.spec.declarations import Document
from egpgen.support.arrays import Coded, Floats, Ints
from egpgen.support.errors import InputError, Problem, suggest

_EQUALS = Role("is", "adds up its parts")


class _Reference(NamedTuple):
    function: str
    goal: Family
    columns: VariableFamily
    place: int  # among the scope's calls


class GoalReferences:
    """A goal may be named before it is expanded, so its columns are first only set aside."""

    def __init__(self, scope: Scope, document: Document) -> None:
        self._scope, self._document = scope, document
        self._known: dict[tuple[str, str], _Reference] = {}

    def columns(self, function: str, name: str, site: Problem) -> VariableFamily:
        scope, goals = self._scope, self._document.goals
        if name not in goals or goals[name].rows:
            message, remedy = f"there is no goal '{name}'", suggest(name, goals)
            if name in goals:
                message = f"cannot take the {function} of a goal made of 'rows'"
                remedy = 'write that goal with expr: row("NAME")'
            raise InputError(site._replace(message=message, remedy=remedy))
        if (function, name) not in self._known:
            declaring = scope.declaring
            goal, _ = expand_family(scope, "goal", goals[name])
            scope.declaring = declaring
            family = goal._replace(
                kind="function",
                name=scope.call_name(f"{goal.name}_{function}"),
                location=site.location,
                written=(f"{function}({goal.name})",),
            )
            directory = Directory(scope.pool, [key.codes for key in goal.keys])
            columns = VariableFamily(family, directory, scope.width)
            self._known[function, name] = _Reference(function, goal, columns, len(scope.calls))
            nothing = Matrix.empty(0, 0), np.zeros(0), np.zeros(0, np.int64)
            scope.add_call(Call("pending", family, site, scope.width, *nothing))
        return self._known[function, name].columns

    def define(self, goals: Goals) -> None:
        scope, labels = self._scope, goals.labels
        firsts = dict(zip((f.name for f in labels.families), labels.family_starts, strict=False))
        for function, family, _, place in self._known.values():
            call, first = scope.calls[place], firsts[family.name]
            chosen = np.zeros(goals.size, bool)
            chosen[first : first + family.size] = True
            if goals.aims.is_open[chosen].any():
                message = (
                    f"the {function} of '{family.name}' depends on its ideal, which is not given"
                )
                raise call.error(message, "give that goal 'ideal', or use its expression instead")
            if function == "penalty" and goals.aims.in_range[chosen].any():
                message = f"the penalty of '{family.name}' depends on its range, which is not known"
                raise call.error(message, "normalize that goal by a number")
            parts = _Parts(scope, goals, call, first)
            for side, end in zip(goals.sides, goals.satisfied(), strict=True):
                if function == "missed":
                    own = np.flatnonzero(chosen & np.isfinite(end) & (end != side.hard))
                    parts.add("past", side, own, 0 * own, end[own], np.ones(len(own)))
                    continue
                pieces = side.of_goals(chosen)
                kinds: dict[Function, Floats] = {"max": pieces.slope_change(), "past": pieces.jump}
                for kind, rates in kinds.items():
                    own = np.flatnonzero(rates)
                    parts.add(
                        kind, side, pieces.goal[own], pieces.step[own], pieces.at[own], rates[own]
                    )
            scope.calls[place] = parts.total()


class _Parts:
    def __init__(self, scope: Scope, goals: Goals, whole: Call, first_goal: int) -> None:
        self._scope, self._goals, self._whole, self._first = scope, goals, whole, first_goal
        self._terms = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]

    def add(
        self, function: Function, side: Side, goal: Ints, step: Ints, at: Floats, rate: Floats
    ) -> None:
        """`rate` times max(0, the distance past `at`), or times whether that is above 0."""
        if not len(goal):
            return
        scope, whole, member = self._scope, self._whole, goal - self._first
        _, matrix, constant = self._goals.expressions
        matrix = matrix.take(goal)
        matrix = matrix._replace(values=side.sign * matrix.values)
        distance, owner = side.sign * (constant[goal] - at), np.arange(len(goal))
        if function == "max":
            matrix = matrix.spread_over(np.tile([True, False], len(goal)))
            floor = np.where(self._goals.is_linear[goal], -np.inf, 0.0)
            distance, owner = np.column_stack([distance, floor]).ravel(), owner.repeat(2)
        steps = Coded(step, [f"{side.name}{n or ''}" for n in range(int(step.max()) + 1)])
        keys = (*(Coded(key.codes[member], key.vocabulary) for key in whole.family.keys), steps)
        name = f"{whole.family.name}_{'past' if function == 'past' else 'by'}"
        family = whole.family._replace(name=name, size=len(goal), keys=keys)
        self._terms.append((member, scope.width + np.arange(len(goal)), rate))
        scope.add_call(Call(function, family, whole.site, scope.width, matrix, distance, owner))

    def total(self) -> Call:
        size, terms = self._whole.family.size, map(np.concatenate, zip(*self._terms, strict=True))
        matrix = Matrix.from_terms(next(terms), next(terms), next(terms), size, self._scope.width)
        return self._whole._replace(
            function="sum", matrix=matrix, constant=np.zeros(size), owner=np.arange(size)
        )


def convert_sum(call: Call, sheet: Sheet) -> None:
    members = np.flatnonzero(sheet.pulls.used[call.columns])
    terms, constant = against_arguments(call, members, sheet.width), call.constant[members]
    sheet.add_rows(labelled(call.family, members, _EQUALS), terms, constant, constant)

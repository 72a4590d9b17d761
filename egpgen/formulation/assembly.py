"""Gathers the goals' rows and columns in batches, then orders them goal by goal."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from egpgen.model.goals import Side
from egpgen.model.labels import Family, Labels, Role
from egpgen.model.program import Constraints, GoalProgram, Variables
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Floats, Ints, Numbers
from egpgen.support.memory import release_freed
from egpgen.support.pile import Pile


class Penalties(NamedTuple):
    """Terms of the goals' penalties: goal `goal` pays `rate` for each unit of `column`."""

    goal: Ints
    column: Ints
    rate: Floats
    priority: Ints

    @classmethod
    def of(cls, side: Side, goal: Ints, column: Ints, rate: Floats) -> "Penalties":
        return cls(goal, column, rate, side.priority[goal])

    @classmethod
    def joined(cls, parts: Sequence["Penalties"]) -> "Penalties":
        whole = cls(*(np.concatenate(field) for field in zip(*parts, strict=True)))
        return whole if whole.rate.all() else whole.take(np.flatnonzero(whole.rate))

    def by_priority(self, priorities: Sequence[int]) -> list["Penalties"]:
        if (self.priority == priorities[0]).all() and len(priorities) == 1:
            return [self]
        order = self.priority.argsort(kind="stable")
        ends = [self.priority[order].searchsorted(priorities, side) for side in ("left", "right")]
        return [self.take(order[start:end]) for start, end in zip(*ends, strict=True)]

    def take(self, terms: Ints) -> "Penalties":
        return Penalties(
            self.goal[terms], self.column[terms], self.rate[terms], self.priority[terms]
        )


class Added(NamedTuple):
    """What the goals add to a model. `places` says where each column stands in the whole."""

    columns: Variables
    rows: Constraints
    places: Ints


class _Lines:
    """Rows or columns, numbered from `first` in the order they were added."""

    def __init__(self, first: int = 0) -> None:
        self.count = first
        self.roles: list[Role] = []
        self.owner, self.role = Pile(np.int64), Pile(np.int32)
        self.lower, self.upper = Pile(), Pile()

    def add(self, owners: Ints, role: Role, lower: Numbers, upper: Numbers) -> Ints:
        self.roles.append(role)
        return self._add(owners, len(self.roles) - 1, lower, upper)

    def add_for_steps(
        self, side: Side, pieces: Ints, suffix: str, meaning: str, lower: Numbers, upper: Numbers
    ) -> Ints:
        """One for each of a side's `pieces`. `meaning` has {} for the step."""
        steps, first = side.step[pieces], len(self.roles)
        name, is_switch = side.name, suffix in (".open", ".shut")
        self.roles += [
            Role(f"{name}{n}{suffix}", meaning.format(f"step {n} {name}"), name, n, is_switch)
            for n in range(1, int(steps.max(initial=0)) + 1)
        ]
        return self._add(side.goal[pieces], steps + (first - 1), lower, upper)

    def _add(self, owners: Ints, role: int | Ints, lower: Numbers, upper: Numbers) -> Ints:
        size = len(owners)
        self.owner.add(owners, size)
        self.role.add(role, size)
        self.lower.add(lower, size)
        self.upper.add(upper, size)
        self.count += size
        return np.arange(self.count - size, self.count)

    def in_order(self, families: Sequence[Family]) -> tuple[Ints, Labels, Floats, Floats]:
        """Where each one ends up, and their labels and bounds in that order."""
        order = self.owner.array().argsort(kind="stable")
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        labels = Labels(families, self.owner.drain()[order], self.roles, self.role.drain()[order])
        return places, labels, self.lower.drain()[order], self.upper.drain()[order]


class Assembly:
    """An owner is a goal's number, or one that `add_owner` gave. Variables keep their numbers."""

    def __init__(self, program: GoalProgram) -> None:
        self.program = program
        self.rows, self.columns = _Lines(), _Lines(len(program.variables.lower))
        self._families = list(program.goals.labels.families)
        self._owners = program.goals.size
        self._entries = Pile(np.int64), Pile(np.int64), Pile()
        self._stated = Pile(np.int64), Pile(np.int64)
        self._binaries = Pile(np.int64)

    def add_owner(self, family: Family) -> Ints:
        self._families.append(family)
        self._owners += 1
        return np.array([self._owners - 1])

    def add_binaries(self, side: Side, pieces: Ints) -> Ints:
        columns = self.columns.add_for_steps(side, pieces, ".past", "1 if past {}", 0.0, 1.0)
        self._binaries.add(columns, len(columns))
        return columns

    def put(self, rows: Ints | int, columns: Ints | int, values: Numbers) -> None:
        size = np.broadcast(rows, columns).size
        for pile, part in zip(self._entries, (rows, columns, values), strict=True):
            pile.add(part, size)

    def put_expressions(self, rows: Ints, goals: Ints) -> None:
        """Start each row with its goal's expression. The constant is the caller's to move."""
        self._stated[0].add(rows, len(rows))
        self._stated[1].add(goals, len(goals))

    def finish(self) -> Added:
        first = len(self.program.variables.lower)
        column_places, columns, lower, upper = self.columns.in_order(self._families)
        row_places, rows, row_lower, row_upper = self.rows.in_order(self._families)
        integer = np.zeros(len(columns), bool)
        integer[column_places[self._binaries.array() - first]] = True
        column_places = np.append(np.arange(first), column_places + first)
        matrix = self._matrix(row_places, column_places, first + len(columns))
        return Added(
            Variables(columns, lower, upper, integer),
            Constraints(rows, matrix, row_lower, row_upper),
            column_places,
        )

    def _matrix(self, row_places: Ints, column_places: Ints, width: int) -> Matrix:
        height = len(row_places)
        rows, columns, values = self._entries
        places = row_places[rows.drain()]
        places *= width
        places += column_places[columns.drain()]
        added = Matrix.from_places(places, values.drain(), height, width)
        del places
        expressions = self.program.goals.expressions.matrix
        goal_of_row = np.full(height, -1)
        goal_of_row[row_places[self._stated[0].array()]] = self._stated[1].array()
        is_stated = goal_of_row >= 0
        goals = goal_of_row[is_stated]
        if not np.array_equal(goals, np.arange(expressions.height)):
            expressions = expressions.take(goals)
        release_freed(len(expressions.values))
        return expressions.spread_over(is_stated).beside(added)

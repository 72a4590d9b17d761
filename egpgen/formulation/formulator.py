"""Puts the goals' rows and the achievement together as a LinearModel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from egpgen.formulation import compact, paper
from egpgen.formulation.assembly import Added, Assembly, Penalties
from egpgen.formulation.big_m import reaches
from egpgen.model.labels import Family, Labels, Role
from egpgen.model.linear import LinearModel, RankedObjective
from egpgen.model.program import Constraints, GoalProgram, Level
from egpgen.model.reuse import NO_MEMORY, Memory
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints, sum_by
from egpgen.support.errors import InputError, Problem, suggest

FORMULATIONS = {"compact": compact.add_goals, "paper": paper.add_goals}
_D = Role("D", "the largest penalty")
_Z = Role("Z", "the total penalty")
_WORST = Role("worst", "penalty is at most D")
_TOTAL = Role("total", "Z is the total penalty")
_HOLD = Role("hold", "achievement is held")


def check_formulation(formulation: str) -> None:
    if formulation not in FORMULATIONS:
        message = f"there is no formulation '{formulation}'"
        raise InputError(Problem(message, remedy=suggest(formulation, FORMULATIONS)))


class Hold(NamedTuple):
    """Keeps a level's achievement, as a whole, at or below a bound."""

    level: Level
    bound: float


class _LevelColumns(NamedTuple):
    owner: Ints
    penalties: Penalties
    worst: Ints  # the column D, or none

    def achievement(self, lambda_: float) -> tuple[Ints, Floats]:
        rates = np.append(lambda_ * self.penalties.rate, np.full(len(self.worst), 1 - lambda_))
        return np.append(self.penalties.column, self.worst), rates


class Formulator:
    """Builds any of a program's models. The variables are always the first columns, and the
    constraints the first rows."""

    def __init__(
        self, program: GoalProgram, formulation: str = "compact", memory: Memory = NO_MEMORY
    ) -> None:
        check_formulation(formulation)
        self.program, self.formulation, self._memory = program, formulation, memory
        is_convex = memory.reused("convex", (program.goals,), program.goals.are_convex)
        bounding = () if is_convex else (program.variables, program.constraints, formulation)
        self.reaches = memory.reused(
            "reaches",
            (program.goals, *bounding),
            lambda: reaches(program, bounds_both_ways=formulation == "paper"),
        )

    def model(self, level: Level, holds: Sequence[Hold] = ()) -> LinearModel:
        """Minimise one level's achievement. Goals of other levels bring only their hard steps,
        unless their level is held."""
        return self._build([level], holds, is_ranked=False)

    def ranked_model(self) -> LinearModel:
        """Every level's achievement as an objective of its own."""
        return self._build(self.program.levels, (), is_ranked=True)

    def _build(
        self, objectives: Sequence[Level], holds: Sequence[Hold], is_ranked: bool
    ) -> LinearModel:
        program, variables = self.program, self.program.variables
        levels = [*(hold.level for hold in holds), *objectives]
        # Of an objective's λ, the rows depend only on whether D is needed.
        shape = tuple((level.priority, level.lambda_ < 1) for level in levels)
        inputs = program.goals, *self.reaches.values(), len(variables.lower), shape, *holds
        added, columns, active = self._memory.reused(
            ("goal rows", self.formulation), inputs, lambda: self._assemble(levels, holds)
        )
        own = self._constraints(active)
        width = added.rows.matrix.width
        labels = (variables.labels, added.columns.labels), (own.labels, added.rows.labels)
        column_labels, row_labels = self._memory.reused(
            "labels", labels, lambda: [Labels.concat(parts) for parts in labels]
        )
        terms = own.matrix, added.rows.matrix
        matrix = self._memory.reused("terms", terms, lambda: Matrix.stack(terms, width))
        ranked = []
        for priority, lambda_, *tolerances in objectives:
            used, rates = columns[priority].achievement(lambda_)
            cost = sum_by(added.places[used], rates, width)
            ranked.append(RankedObjective(f"level{priority}", cost, *tolerances))
        return LinearModel(
            name=program.name,
            columns=column_labels,
            lower=np.concatenate([variables.lower, added.columns.lower]),
            upper=np.concatenate([variables.upper, added.columns.upper]),
            integer=np.concatenate([variables.integer, added.columns.integer]),
            cost=ranked[0].cost,
            rows=row_labels,
            row_lower=np.concatenate([own.lower, added.rows.lower]),
            row_upper=np.concatenate([own.upper, added.rows.upper]),
            matrix=matrix,
            ranked=tuple(ranked) if is_ranked else (),
            comments=self._comments(objectives, holds),
            warnings=program.warnings,
        )

    def _assemble(
        self, levels: Sequence[Level], holds: Sequence[Hold]
    ) -> tuple[Added, dict[int, _LevelColumns], Bools]:
        """The rows and columns of these levels, each level's own, and which goals are in them."""
        priorities = sorted({level.priority for level in levels})
        active = np.isin(self.program.goals.priority, priorities, kind="sort")
        assembly = Assembly(self.program)
        penalties = FORMULATIONS[self.formulation](assembly, active, self.reaches)
        columns = {
            priority: self._add_level(assembly, penalties, priority, levels)
            for priority in priorities
        }
        for level, bound in holds:
            held = columns[level.priority]
            (row,) = assembly.rows.add(held.owner, _HOLD, -np.inf, bound)
            assembly.put(row, *held.achievement(level.lambda_))
        return assembly.finish(), columns, active

    def _add_level(
        self, assembly: Assembly, penalties: Penalties, priority: int, levels: Sequence[Level]
    ) -> _LevelColumns:
        priorities = self.program.goals.priority
        own = penalties.where(priorities[penalties.goal] == priority)
        owner = assembly.add_owner(Family("level", f"level{priority}"))
        is_paper = self.formulation == "paper"
        worst = owner[:0]
        if is_paper or any(level.lambda_ < 1 for level in levels if level.priority == priority):
            worst = assembly.columns.add(owner, _D, 0.0, np.inf)
            paying = np.flatnonzero(np.bincount(own.goal, minlength=len(priorities)))
            row_of_goal = np.zeros(len(priorities), np.int64)
            row_of_goal[paying] = rows = assembly.rows.add(paying, _WORST, -np.inf, 0.0)
            assembly.put(row_of_goal[own.goal], own.column, own.rate)
            assembly.put(rows, worst[0], -1.0)
        if is_paper:
            row = assembly.rows.add(owner, _TOTAL, 0.0, 0.0)
            assembly.put(row[0], own.column, own.rate)
            assembly.put(row, assembly.columns.add(owner, _Z, 0.0, np.inf), -1.0)
        return _LevelColumns(owner, own, worst)

    def _constraints(self, active: Bools) -> Constraints:
        """The user's, and the hard steps that no piece's bound already states."""
        goals = self.program.goals
        if not any(side.hard_step.any() for side in goals.sides):
            return self.program.constraints

        from egpgen.model.bounds import hard_limits

        limits = hard_limits(goals)
        if self.formulation == "compact":
            limits = limits.take(np.flatnonzero(~active[limits.labels.owner]))
        return self.program.constraints.joined(limits)

    def _comments(self, objectives: Sequence[Level], holds: Sequence[Hold]) -> tuple[str, ...]:
        program = self.program
        lines = [
            f"A goal program in the {self.formulation} formulation, written by egpgen.",
            *program.description.splitlines(),
            "D is the largest goal penalty and Z is their total.",
        ]
        for level, bound in holds:
            lines.append(
                f"Priority {level.priority} is held to {_achievement(level)} <= {bound:.12g}"
            )
        for level in objectives:
            lines.append(f"Priority {level.priority} minimises {_achievement(level)}")
        return tuple(lines)


def _achievement(level: Level) -> str:
    return f"{1 - level.lambda_:.12g} D + {level.lambda_:.12g} Z"

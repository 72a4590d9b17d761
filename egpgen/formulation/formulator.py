"""Puts the goals' rows and the achievement together as a LinearModel."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np

from egpgen.formulation import compact, paper
from egpgen.formulation.achievement import Hold, LevelRows, Measures, found_measures
from egpgen.formulation.assembly import Added, Assembly, Penalties
from egpgen.formulation.big_m import reaches
from egpgen.formulation.conditioning import conditioned
from egpgen.model.goals import Goals
from egpgen.model.labels import VARIABLE, Labels
from egpgen.model.linear import LinearModel, RankedObjective
from egpgen.model.program import Constraints, GoalProgram, Level
from egpgen.model.reuse import NO_MEMORY, Memory
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats
from egpgen.support.errors import InputError, Problem, suggest
from egpgen.support.memory import release_freed

FORMULATIONS = {"compact": compact.add_goals, "paper": paper.add_goals}


def check_formulation(formulation: str) -> None:
    if formulation not in FORMULATIONS:
        message = f"there is no formulation '{formulation}'"
        raise InputError(Problem(message, remedy=suggest(formulation, FORMULATIONS)))


def _of_powers(goals: Goals) -> list[str]:
    errors = goals.powers.error[goals.powers.exponent > 1]
    if not len(errors):
        return []
    return [f"A power is cut into steps, which overstate it by up to {100 * errors.max():g}%."]


class Formulator:
    """Builds any of a program's models. The variables are always the first columns, and the
    constraints the first rows."""

    def __init__(
        self, program: GoalProgram, formulation: str = "compact", memory: Memory = NO_MEMORY
    ) -> None:
        check_formulation(formulation)
        self.program, self.formulation, self._memory = program, formulation, memory
        self._is_conditioned = True
        is_convex = memory.reused("convex", (program.goals,), program.goals.are_convex)
        bounding = () if is_convex else (program.variables, program.constraints, formulation)
        self.reaches = memory.reused(
            "reaches",
            (program.goals, *bounding),
            lambda: reaches(program, bounds_both_ways=formulation == "paper"),
        )
        self.measures = memory.reused("measures", (program.goals,), lambda: Measures(program.goals))

    def with_goals(self, goals: Goals) -> "Formulator":
        """For the same goals under other priorities, weights, norms or ideals."""
        other = copy(self)
        other.program, other.measures = self.program._replace(goals=goals), Measures(goals)
        other._memory = NO_MEMORY
        return other

    def unconditioned(self) -> "Formulator":
        """For models in the user's own units, and with their big-Ms as they are."""
        other = copy(self)
        other._is_conditioned = False
        return other

    def unsettled(self, level: Level) -> Bools:
        """The goals of which a solver must find something before the level has a model."""
        goals = self.program.goals
        waiting = (
            goals.aims.is_open if self.measures.of(level).lambda_ < 1 else goals.aims.in_percent
        )
        waiting = waiting | goals.powers.is_waiting | goals.aims.in_range
        return waiting & goals.at_priority(level.priority) if waiting.any() else waiting

    def model(self, level: Level, holds: Sequence[Hold] = ()) -> LinearModel:
        """Minimise one level's achievement. Goals of other levels bring only their hard steps,
        unless their level is held."""
        return self._build([level], holds, is_ranked=False)

    def ranked_model(self, levels: Sequence[Level] = (), holds: Sequence[Hold] = ()) -> LinearModel:
        """Each level's achievement as an objective of its own; by default, the program's levels."""
        return self._build(levels or self.program.levels, holds, is_ranked=True)

    def region_model(self, cost: Floats, *more: Constraints) -> LinearModel:
        """Minimise a cost of the variables, under the constraints and `more`, without goals."""
        from egpgen.model.region import region

        model, none = replace(region(self.program, *more), cost=cost), Labels.of([], VARIABLE)
        return conditioned(model, self.program.goals, none, none)

    def _build(
        self, objectives: Sequence[Level], holds: Sequence[Hold], is_ranked: bool
    ) -> LinearModel:
        program, variables = self.program, self.program.variables
        # Of an objective's λ, the rows depend only on whether D is needed.
        has_worst: dict[int, bool] = {}
        for level in (*(hold.level for hold in holds), *objectives):
            is_needed = self.measures.of(level).lambda_ < 1
            has_worst[level.priority] = has_worst.get(level.priority, False) or is_needed
        shape = tuple(has_worst.items())
        inputs = program.goals, *self.reaches.values(), len(variables.lower), shape, *holds
        added, columns, active = self._memory.reused(
            ("goal rows", self.formulation), inputs, lambda: self._assemble(has_worst, holds)
        )
        own = self._constraints(active)
        width = added.rows.matrix.width
        labels = (variables.labels, added.columns.labels), (own.labels, added.rows.labels)
        terms = own.matrix, added.rows.matrix
        matrix = self._memory.reused("terms", terms, lambda: Matrix.stack(terms, width))
        release_freed(len(matrix.values))
        # A memory of their own lets the objectives go with the rows that they belong to.
        ranked, cost, maximize, comments = self._memory.reused("aims", (columns,), Memory).recalled(
            "objectives",
            (added.places, tuple(objectives), is_ranked, program.description),
            partial(self._objectives, objectives, holds, columns, added, is_ranked),
        )
        del columns  # A large model's memory peaks here.
        lower = np.append(variables.lower, added.columns.lower)
        upper = np.append(variables.upper, added.columns.upper)
        integer = np.append(variables.integer, added.columns.integer)
        row_lower, row_upper = map(np.concatenate, zip(own[2:], added.rows[2:], strict=True))
        del added
        release_freed(len(matrix.values))
        column_labels, row_labels = self._memory.reused(
            "labels", labels, lambda: [Labels.concat(parts) for parts in labels]
        )
        model = LinearModel(
            name=program.name,
            columns=column_labels,
            lower=lower,
            upper=upper,
            integer=integer,
            cost=cost,
            rows=row_labels,
            row_lower=row_lower,
            row_upper=row_upper,
            matrix=matrix,
            offset=0.0 if is_ranked else ranked[0].offset,
            maximize=maximize,
            ranked=ranked if is_ranked else (),
            comments=comments,
            warnings=program.warnings,
        )
        if not self._is_conditioned:
            return model
        return conditioned(model, program.goals, labels[1][1], labels[0][1])

    def _objectives(
        self,
        levels: Sequence[Level],
        holds: Sequence[Hold],
        columns: dict[int, LevelRows],
        added: Added,
        is_ranked: bool,
    ) -> tuple[tuple[RankedObjective, ...], Floats, bool, tuple[str, ...]]:
        """Each level's, the first one's costs, whether they are maximised, and the comments."""
        ranked = []
        for level in levels:
            measure = self.measures.of(level)
            used, rates = columns[level.priority].terms(measure.lambda_)
            sign = 1.0 if is_ranked else measure.sign
            used, rates = added.places[used], sign * rates
            cost = Matrix.of_row(used, rates, added.rows.matrix.width)
            offset = sign * measure.constant
            tolerances = level.tolerance, level.relative_tolerance
            ranked.append(
                RankedObjective(f"level{level.priority}", cost, *tolerances, offset + 0.0)
            )
        return tuple(ranked), ranked[0].cost, sign < 0, self._comments(levels, holds)

    def _assemble(
        self, has_worst: dict[int, bool], holds: Sequence[Hold]
    ) -> tuple[Added, dict[int, LevelRows], Bools]:
        """The rows and columns of these levels, each level's own, and which goals have rows."""
        goals, priorities = self.program.goals, sorted(has_worst)
        under, over = (np.isin(side.priority, priorities, kind="sort") for side in goals.sides)
        active, linear = (under | over) & ~goals.is_linear, under & goals.is_linear
        assembly = Assembly(self.program)
        penalties = FORMULATIONS[self.formulation](assembly, active, self.reaches)
        if linear.any():
            penalties = Penalties.joined([penalties, self.measures.penalties(linear)])
        levels = {}
        for priority, own in zip(priorities, penalties.by_priority(priorities), strict=True):
            levels[priority] = rows = LevelRows(assembly, self.measures, priority, own)
            is_paper = (
                self.formulation == "paper" and not self.measures.of(Level(priority, 1.0)).is_plain
            )
            if is_paper or has_worst[priority]:
                rows.add_worst()
            if is_paper:
                rows.add_total()
        for hold in holds:
            levels[hold.level.priority].add_hold(hold)
        return assembly.finish(), levels, active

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
        levels = [*(hold.level for hold in holds), *objectives]
        has_penalties = not all(self.measures.of(level).is_plain for level in levels)
        return (
            f"A goal program in the {self.formulation} formulation, written by egpgen.",
            *program.description.splitlines(),
            *["D is the largest goal penalty and Z is their total."] * has_penalties,
            *_of_powers(program.goals),
            *found_measures(program.goals, [level.priority for level in levels]),
            *(f"Priority {h.level.priority} {self.measures.hold_text(h)}" for h in holds),
            *(f"Priority {o.priority} {self.measures.objective_text(o)}" for o in objectives),
        )

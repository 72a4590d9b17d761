"""Expands a whole specification, reporting as many of its mistakes as one run can find."""

from functools import partial

import numpy as np

from egpgen.expansion.constraints import ConstraintPile
from egpgen.expansion.converters.meta import GoalReferences
from egpgen.expansion.definitions import Definer
from egpgen.expansion.forecast import check_terms
from egpgen.expansion.goals import GoalPile
from egpgen.expansion.language.scope import ExpressionFamily, Scope
from egpgen.expansion.levels import settle_levels
from egpgen.expansion.sources import Sources
from egpgen.model.goals import Expressions, Goals
from egpgen.model.labels import Labels, Role
from egpgen.model.program import GoalProgram
from egpgen.model.reuse import NO_MEMORY, Memory
from egpgen.model.sparse import Matrix
from egpgen.spec.declarations import Document
from egpgen.support import limits
from egpgen.support.arrays import distinct_values
from egpgen.support.errors import InputError, Problems


def expand(
    document: Document, sources: Sources | None = None, memory: Memory = NO_MEMORY
) -> GoalProgram:
    """A `memory` serves one specification, under different parameters, λ and tables."""
    # Overflow and NaN are looked for where they can be located, so NumPy need not warn.
    try:
        with np.errstate(all="ignore"):
            return _expand(document, sources or Sources(), memory)
    except BaseException as error:
        memory.clear()  # It may hold a step that was left half done.
        if isinstance(error, RecursionError):
            location = document.key.location
            raise limits.NESTING.exceeded("the nesting is too deep", location) from None
        raise


def _expand(document: Document, sources: Sources, memory: Memory) -> GoalProgram:
    base = sources.model_file(document.base, document.folder).model if document.base else None
    declared = (*document.tables.values(), *document.sets.values())
    date_order, doubts = memory.reused("dates", declared, lambda: sources.date_order(document))
    scope = Scope(base, memory, date_order)
    scope.warn(*doubts)
    if scope.base:
        scope.warn(*scope.base.model.warnings)
    problems = Problems()
    references = GoalReferences(scope, document)
    scope.goal_columns = references.columns
    definer = Definer(document, scope, sources)
    variables = definer.define_all(problems)
    for declarations in (document.constraints, document.goals):
        # A batch does this for its first scenario alone.
        forecast = partial(check_terms, scope, declarations.values())
        memory.reused(("forecast", declarations is document.goals), (), forecast)
    constraints = ConstraintPile(scope, variables)
    for constraint in document.constraints.values():
        with problems.gathering():
            constraints.add(constraint)
    with problems.gathering():
        goals = scope.reused("goals", (scope.width,), lambda: _piled_goals(document, scope))
    problems.raise_any()
    if not (goals.rows.height and scope.width):
        problem = document.key.problem("there are no variables", "declare them under 'variables'")
        if not goals.rows.height:
            problem = document.key.problem("no goal has any members", "check the goals' sets")
        raise InputError(problem, *scope.warnings)  # The warnings name the empty families.

    priorities, has_powers = memory.reused("outline", (goals,), lambda: _outline(goals.finished))
    levels = settle_levels(scope, document.achievement, priorities)
    expressions = scope.reused("reported", (scope.width,), lambda: _reported(document, scope))
    definer.warn_of_tables()
    scope.release()
    program = GoalProgram(
        name=(document.name or document.key).text,
        description=document.description.text if document.description else "",
        variables=variables,
        constraints=constraints.finish(goals.softened),
        expressions=expressions,
        goals=goals.finished,
        levels=levels,
        warnings=tuple(scope.warnings),
    )
    del scope.goal_columns  # A circle would keep the scope alive.
    if scope.calls or has_powers or any(own.when for own in document.constraints.values()):
        from egpgen.expansion.converters.convert import converted

        switches, multiplied = constraints.special_rows(program.constraints)
        return converted(program, scope, switches, multiplied, goals.ratios, references)
    return program


def _outline(goals: Goals) -> tuple[list[int], bool]:
    """The priorities, and whether a power is still to be cut into steps."""
    priorities = distinct_values(np.concatenate([side.priority for side in goals.sides]))
    return priorities.tolist(), bool(goals.powers.is_waiting.any())


def _piled_goals(document: Document, scope: Scope) -> GoalPile:
    goals, problems = GoalPile(scope, document), Problems()
    for goal in document.goals.values():
        with problems.gathering():
            goals.add(goal)
    problems.raise_any()
    return goals


def _reported(document: Document, scope: Scope) -> Expressions:
    symbols = [scope.find(name) for name in document.expressions]
    named = [symbol for symbol in symbols if isinstance(symbol, ExpressionFamily)]
    return Expressions(
        Labels.of([expression.family for expression in named], Role("expression")),
        Matrix.stack([expression.matrix for expression in named], scope.width),
        np.concatenate([np.zeros(0), *(expression.constant for expression in named)]),
    )

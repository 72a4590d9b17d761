"""The rules that tie a specification's keys to each other, and need no data."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from egpgen.spec.declarations import Achievement, Document, Goal, Sided, Step
from egpgen.spec.nodes import Scalar
from egpgen.spec.syntax import Chain, Choice, Formula, Tree
from egpgen.support.errors import Problem, suggest

_ALLOWED_COMPARISONS = {("<=",), (">=",), ("==",), ("<=", "<="), (">=", ">=")}
_ONE_COMPARISON = "declare each comparison apart, and bracket a choice: x >= (2 if t > 1 else 1)"


def as_comparison(formula: Formula) -> Chain | None:
    tree = formula.tree
    return tree if isinstance(tree, Chain) and tree.kind == "comparison" else None


def broken_rules(document: Document) -> Iterator[Problem]:
    if not document.goals:
        yield document.key.problem("there are no goals", "add one, such as 'profit: 3 x >= 100'")
    yield from _shared_names(document)
    for table in document.tables.values():
        if (table.file is None) == (table.rows is None):
            message = f"the table '{table.name.text}' needs either 'file' or 'rows'"
            yield table.name.problem(message, "give exactly one of the two")
    for constraint in document.constraints.values():
        if not as_comparison(constraint.expr):
            remedy = (
                _ONE_COMPARISON if _holds_comparison(constraint.expr.tree) else "use <=, >= or ="
            )
            yield constraint.expr.problem("a constraint must be a comparison", remedy)
        yield from _comparison(constraint.expr)
    for scale in document.scales.values():
        yield from _steps(scale.under)
        yield from _steps(scale.over)
    for goal in document.goals.values():
        yield from _goal(goal, document)
        yield from _sides(goal)
    if document.achievement:
        yield from _levels(document.achievement)


def _shared_names(document: Document) -> Iterator[Problem]:
    sections: dict[str, Mapping[str, tuple[Any, ...]]] = {
        "parameter": document.parameters,
        "table": document.tables,
        "set": document.sets,
        "variable": document.variables,
        "expression": document.expressions,
    }
    kinds: dict[str, str] = {}
    for kind, section in sections.items():
        for name, (key, *_) in section.items():
            if kinds.setdefault(name, kind) != kind:
                message = f"the {kind} '{name}' has the name of a {kinds[name]}"
                yield key.problem(message, "rename one, since expressions could mean either")


def _comparison(formula: Formula) -> Iterator[Problem]:
    chain = as_comparison(formula)
    if chain and chain.operators not in _ALLOWED_COMPARISONS:
        yield formula.problem(
            f"a linear model cannot state the comparison {' ... '.join(chain.operators)}",
            "use <=, >=, = or 'low <= expression <= high'",
        )


def _goal(goal: Goal, document: Document) -> Iterator[Problem]:
    name = goal.key.text
    scale_keys = [key for key in ("target", "under", "over", "scale") if getattr(goal, key)]
    if goal.minimize or goal.maximize:
        yield from _objective(goal)
    elif goal.ideal:
        message = "only a goal with 'minimize' or 'maximize' has an ideal"
        yield goal.ideal.problem(message, "remove it, or write 'target'")
    elif goal.rows:
        if clashes := scale_keys + ["expr"] * bool(goal.expr) + ["for"] * bool(goal.for_):
            message = f"the goal '{name}' has both 'rows' and '{clashes[0]}'"
            yield goal.key.problem(message, 'for a scale of your own, write expr: row("NAME")')
    elif goal.expr is None:
        remedy = "add the expression to steer, or 'minimize' or 'maximize'"
        yield goal.key.problem(f"the goal '{name}' has no 'expr'", remedy)
    elif as_comparison(goal.expr):
        yield from _comparison(goal.expr)
        if scale_keys:
            message = f"the goal '{name}' has both a comparison and '{scale_keys[0]}'"
            yield goal.expr.problem(message, "keep only the expression in 'expr', and list steps")
    elif _holds_comparison(goal.expr.tree):
        yield goal.expr.problem("this is more than a comparison", _ONE_COMPARISON)
    elif goal.scale:
        yield from _shared_scale(goal, goal.scale, document)
    elif not (goal.under or goal.over):
        yield goal.key.problem(
            f"the goal '{name}' does not say which values satisfy it",
            "write a comparison, such as '... >= 100', or give it 'under', 'over' or 'scale'; "
            "without a target, write 'minimize' or 'maximize' for 'expr'",
        )


def _sides(goal: Goal) -> Iterator[Problem]:
    name = goal.key.text
    for side, steps in (("under", goal.under), ("over", goal.over)):
        yield from _steps(steps)
        if steps and steps[0].priority and getattr(goal.priority, side, None):
            message = f"the priority of '{side}' is given twice"
            yield steps[0].priority.problem(message, "keep it in one place")
        if steps and steps[0].slope and steps[0].key is steps[0].slope.node and not goal.target:
            message = f"'{side}' gives a slope, but the goal '{name}' has no 'target'"
            yield steps[0].key.problem(message, "add the target, or list steps with 'at'")


def _objective(goal: Goal) -> Iterator[Problem]:
    own, formula = ("minimize", goal.minimize) if goal.minimize else ("maximize", goal.maximize)
    assert formula
    for key in ("maximize", "expr", "rows", "target", "under", "over", "scale"):
        if key != own and getattr(goal, key):
            message = f"the goal '{goal.key.text}' has both '{own}' and '{key}'"
            yield goal.key.problem(message, "keep one, or write two goals")
    if _holds_comparison(formula.tree):
        yield formula.problem(f"cannot {own} a comparison", "for a target, write it under 'expr'")
    for setting in (goal.weight, goal.priority):
        if isinstance(setting, Sided):
            message = f"a goal to {own} has only one side"
            yield setting.key.problem(message, f"give '{setting.key.text}' one number")


def _holds_comparison(tree: Tree) -> bool:
    if isinstance(tree, Choice):
        return _holds_comparison(tree.then) or _holds_comparison(tree.otherwise)
    return isinstance(tree, Chain) and tree.kind in ("comparison", "and", "or")


def _shared_scale(goal: Goal, name: Scalar, document: Document) -> Iterator[Problem]:
    scale = document.scale(name)
    if scale is None:
        otherwise = "" if document.scales else "declare it under 'scales'"
        remedy = suggest(name.text, document.scales, otherwise)
        yield name.problem(f"there is no scale '{name.text}'", remedy)
    elif not (scale.under or scale.over):
        yield scale.key.problem(f"the scale '{name.text}' has no steps", "add 'under' or 'over'")
    elif (goal.under and scale.under) or (goal.over and scale.over):
        message = f"the goal '{goal.key.text}' and its scale both give steps for one side"
        yield name.problem(message, "keep them in one place")


def _steps(steps: tuple[Step, ...]) -> Iterator[Problem]:
    for step in steps:
        if step.hard and (step.slope or step.jump):
            yield step.at.problem(
                "a hard step is never passed, so it cannot have a slope or a jump",
                "put those on a step before it",
            )
        elif not (step.hard or step.slope or step.jump):
            yield step.at.problem("this step does nothing", "give it 'slope', 'jump' or 'hard'")
    for step, following in pairwise(steps):
        if following.priority:
            message = "a side has one priority, which stands on its first step"
            yield following.priority.problem(message, "for another priority, write another goal")
        if step.hard:
            yield following.at.problem("no step can follow a hard one", "make the hard step last")
        elif step.slope and following.slope and step.at.text == following.at.text:
            yield following.at.problem(f"two slopes start at {step.at.text}", "move or drop one")


def _levels(achievement: Achievement) -> Iterator[Problem]:
    for priority, level in achievement.levels.items():
        if not (priority.isdecimal() and len(priority) < 10 and priority == str(int(priority))):
            yield level.key.problem(f"'{priority}' is not a priority", "write a whole number")

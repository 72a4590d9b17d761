"""Goals with their scales, and the achievement function."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from egpgen.reports.maths.entries import Entry, Family, Line, entry, settings
from egpgen.reports.maths.formulas import UNION, Formulas, big
from egpgen.reports.maths.glossary import Glossary
from egpgen.reports.maths.notation import (
    GAP,
    Fence,
    Node,
    Pair,
    Sign,
    Symbol,
    applied,
    joined,
    number,
    row,
    subscripted,
    word,
)
from egpgen.reports.maths.spelling import Maths
from egpgen.spec.declarations import Achievement, Document, Goal, Power, Sided, Step
from egpgen.spec.rules import as_comparison
from egpgen.spec.syntax import Formula, Name, Number

_PENALTY_NOTE = (
    "A goal costs nothing where it is satisfied. Beyond that, its penalty is weight × (the sum of "
    "slope × distance over its steps ÷ norm + the jumps passed). Each slope holds up to the next "
    "step. A weight, norm or priority that is not given is 1, as is the slope without steps."
)
_NOTES = {
    ("minimize", "maximize"): "For a goal to minimise or maximise, the distance is from its ideal.",
    ("power",): "A power applies to distance ÷ norm, and the model follows it by straight pieces.",
    ("per",): "A ratio's miss is measured as if its divisor were the value given as per.",
}
ACHIEVEMENT_NOTE = "D is the largest penalty, and Z the total."
ORDER_NOTE = "Priorities are minimised in turn from 1, and each is then held at its optimum."

_SIDES = {"under": "below", "over": "above"}
_SHOWN = ("expr", "minimize", "maximize", "rows", "under", "over", "scale", "normalize")
_NORMS = {
    "none": "1",
    "percent": "a hundredth of the target, or else of the side's first breakpoint",
    "euclidean": "the Euclidean length of the coefficients",
    "range": "the distance from the ideal to the nadir",
}
_ONE = Number(0, 1.0, "1")
_LAMBDAS = {"weighted": _ONE, "chebyshev": Number(0, 0.0, "0")}


def with_scale(document: Document, goal: Goal) -> Goal:
    scale = goal.scale and document.scale(goal.scale)
    if not scale:
        return goal
    return goal._replace(under=goal.under or scale.under, over=goal.over or scale.over)


def notes(goals: list[Goal]) -> Iterator[str]:
    yield _PENALTY_NOTE
    for fields, note in _NOTES.items():
        if any(getattr(goal, field) for goal in goals for field in fields):
            yield note


def goal_entry(glossary: Glossary, goal: Goal) -> Entry:
    family = Family.of(glossary, goal.for_)
    formulas = family.formulas._replace(target=goal.target and goal.target.tree)
    lines = [_aim(family._replace(formulas=formulas), goal)]
    for side in _SIDES:
        lines += [_step(formulas, side, step) for step in getattr(goal, side)]
    if goal.scale:
        lines.append(Line("scale", words=goal.scale.text))
    if goal.normalize:
        tree = goal.normalize.tree
        words = _NORMS.get(tree.name.lower(), "") if isinstance(tree, Name) else ""
        lines.append(Line("norm", None if words else Maths(formulas.of(tree)), words=words))
    lines += _other_lines(family.formulas, settings(goal, _SHOWN))
    return entry(goal, lines)


def _aim(family: Family, goal: Goal) -> Line:
    formulas = family.formulas
    if goal.rows:
        patterns = ", ".join(pattern.text for pattern in goal.rows)
        return Line("satisfied", words=f"within the limits of each of the base's rows {patterns}")
    formula = goal.expr or goal.minimize or goal.maximize
    assert formula
    if not goal.expr or as_comparison(formula):
        label = "satisfied" if goal.expr else "minimise" if goal.minimize else "maximise"
        return family.line(label, formulas.of(formula.tree))
    value = formulas.of(formula.tree, UNION)
    low, high = (formulas.of(s[0].at.tree, UNION) if s else None for s in (goal.under, goal.over))
    if low and high and Maths(low).text != Maths(high).text:
        return family.line("satisfied", row(low, "≤", value, "≤", high))
    end = low or high
    assert end
    return family.line("satisfied", row(value, "=" if low and high else "≥" if low else "≤", end))


def _step(formulas: Formulas, side: str, step: Step) -> Line:
    costs = [_named(formulas, name, value) for name, value in settings(step, ("at", "hard"))]
    if not (step.slope or step.hard):
        costs.insert(0, row(word("slope"), GAP, number(0)))
    outcome = word("not allowed") if step.hard else joined(",", costs)
    return Line(_SIDES[side], Maths(row(formulas.of(step.at.tree), ":", outcome)))


def _other_lines(formulas: Formulas, stated: Iterator[tuple[str, Any]]) -> Iterator[Line]:
    for name, value in stated:
        label = name.replace("big_m", "big M").replace("_", " ")
        if isinstance(value, Sided):
            sides = (
                row(formulas.of(own.tree) if own else number(1), GAP, word(way))
                for own, way in zip(value[1:], _SIDES.values(), strict=True)
            )
            yield Line(label, Maths(joined(",", sides)))
        elif isinstance(value, Power):
            pieces = (_named(formulas, *own) for own in settings(value, ("exponent",)))
            yield Line(label, Maths(joined(",", [formulas.of(value.exponent.tree), *pieces])))
        else:
            yield Line(label, Maths(formulas.of(value.tree)))


def _named(formulas: Formulas, name: str, formula: Formula) -> Node:
    return row(word(name), GAP, formulas.of(formula.tree))


class _Term(NamedTuple):
    """A goal's penalty, or that of one side. `priority` is a number, or depends on data."""

    family: Family
    penalty: Node
    priority: int | Node


def _terms(glossary: Glossary, goal: Goal) -> Iterator[_Term]:
    family = Family.of(glossary, goal.for_)
    chain = goal.expr and as_comparison(goal.expr)
    lacking = {"<=": "under", ">=": "over"}.get("".join(chain.operators)) if chain else None
    priorities: dict[str, int | Node] = {}
    for side in _SIDES:
        steps = getattr(goal, side)
        if side == lacking or ((goal.under or goal.over) and (not steps or steps[0].hard)):
            continue
        own = getattr(goal.priority, side) if isinstance(goal.priority, Sided) else goal.priority
        own = (steps[0].priority if steps else None) or own
        tree = own.tree if own else _ONE
        if isinstance(tree, Number) and tree.value.is_integer():
            priorities[side] = int(tree.value)
        else:
            priorities[side] = family.formulas.of(tree, UNION)
    member = subscripted(word(goal.key.text), family.key)
    if goal.rows:
        index = Symbol("r", "index")
        family = family._replace(ranges=[row(index, "∈", word("its rows"))])
        member = subscripted(member, [index])
    is_split = len(set(priorities.values())) > 1
    for side, priority in [*priorities.items()][: 2 if is_split else 1]:
        arguments = [member, *[word(_SIDES[side])] * is_split]
        yield _Term(family, applied("penalty", arguments), priority)


def achievement_entries(
    glossary: Glossary, document: Document, goals: list[Goal]
) -> Iterator[Entry]:
    by_level: dict[int, list[_Term]] = {}
    varying: list[_Term] = []
    for term in (term for goal in goals for term in _terms(glossary, goal)):
        if isinstance(term.priority, int):
            by_level.setdefault(term.priority, []).append(term)
        else:
            varying.append(term)
    whole = document.achievement or Achievement(document.key)
    for priority in sorted({*by_level, *map(int, whole.levels if varying else ())}):
        stated = _inherited(whole, whole.levels.get(str(priority)))
        terms = by_level.get(priority, []) + varying
        yield _level(glossary, f"priority {priority}", number(priority), terms, stated)
    if varying:
        name = "each other priority k" if by_level or whole.levels else "each priority k"
        yield _level(glossary, name, Symbol("k", "index"), varying, whole)


def _inherited(whole: Achievement, own: Achievement | None) -> Achievement:
    if own is None:
        return whole
    if own.method in _LAMBDAS:
        whole = whole._replace(lambda_=None)
    return whole._replace(**{name: value for name, value in own._asdict().items() if value})


def _level(
    glossary: Glossary, name: str, priority: Node, terms: list[_Term], stated: Achievement
) -> Entry:
    def over_members(function: str, term: _Term) -> Node:
        family = term.family
        tests = [] if isinstance(term.priority, int) else [row(term.priority, "=", priority)]
        if family.ranges:
            return big(function, family.ranges, [*family.conditions, *tests], term.penalty)
        return (
            row(term.penalty, GAP, Fence("()", row(word("if"), GAP, *tests)))
            if tests
            else term.penalty
        )

    formulas, (kept, rest) = Formulas(glossary), glossary.shortened(terms)
    worst, total = (Pair("subscript", Symbol(letter, "decision"), priority) for letter in "DZ")
    tree = stated.lambda_.tree if stated.lambda_ else _LAMBDAS.get(stated.method or "", _ONE)
    known, share = tree.value if isinstance(tree, Number) else None, Sign("λ", False)
    if known in (0, 1):
        lines = [Line("minimise", Maths(total if known else worst))]
    else:
        mixed = row(Fence("()", row(number(1), "−", share)), GAP, worst, "+", share, GAP, total)
        lines = [Line("minimise", Maths(mixed))]
        lines.append(Line("", Maths(row(share, "=", formulas.of(tree)))))
    if known != 1:
        each = [*(over_members("max", term) for term in terms[:kept]), *rest]
        # Without a fence, which would keep it all on one line.
        several = row(word("max"), Sign("(", False), joined(",", each), Sign(")", False))
        largest = each[0] if len(each) == 1 else several
        lines.append(Line("", Maths(row(worst, "=", largest))))
    if known != 0:
        each = [*(over_members("sum", term) for term in terms[:kept]), *rest]
        lines.append(Line("", Maths(row(total, "=", joined("+", each)))))
    lines += _other_lines(formulas, settings(stated, ("method", "lambda_", "levels")))
    return Entry(name, "", "", lines)

"""Turns goal declarations into expressions with numeric scales."""

from functools import cached_property

import numpy as np

from egpgen.expansion.indexing.frames import Frame, first_row, shown
from egpgen.expansion.language.amounts import NOT_NEGATIVE, POSITIVE, RANK, Rule, amount
from egpgen.expansion.language.linear import RowPile
from egpgen.expansion.language.scope import Scope
from egpgen.expansion.scales import SidePile, StepValues
from egpgen.expansion.statements import Stated, of_base_rows, of_expression
from egpgen.expansion.variables import refuse_clashes
from egpgen.model.functions import Ratios
from egpgen.model.goals import Aims, Expressions, Goals, Powers, Side
from egpgen.model.labels import Family, Labels, Role
from egpgen.spec.declarations import Document, Goal, Sided
from egpgen.spec.syntax import Formula, Name
from egpgen.support.arrays import Bools, Floats, Numbers
from egpgen.support.errors import InputError, Problem, suggest
from egpgen.support.pile import Pile

GOAL = Role("goal")
_NORMALIZATIONS = ("none", "percent", "euclidean")
_POWER_SETTINGS: tuple[tuple[str, Rule, float], ...] = (
    ("the power", (lambda value: (value >= 1) & (value <= 10), "a number from 1 to 10"), 1.0),
    ("the error", (lambda value: (value >= 1e-8) & (value <= 0.5), "from 1e-8 to 0.5"), 0.005),
    ("'from'", POSITIVE, np.nan),
    ("'to'", POSITIVE, np.nan),
)


class GoalPile:
    def __init__(self, scope: Scope, document: Document) -> None:
        self.scope, self.document = scope, document
        self.families: list[Family] = []
        self.rows = RowPile()
        self.under, self.over = SidePile("under"), SidePile("over")
        self.big_m, self.sense, self.is_open = Pile(), Pile(), Pile(bool)
        self.normalization = Pile("U9")
        self.powers = Pile(), Pile(), Pile(), Pile()
        self._ratios = Pile(np.int64), Pile(np.int64), Pile(), Pile(), Pile()
        self.softened: Bools = np.zeros(len(scope.base.row_names) if scope.base else 0, bool)

    def add(self, goal: Goal) -> None:
        scope = self.scope
        if goal.scale and (scale := self.document.scale(goal.scale)):
            goal = goal._replace(under=goal.under or scale.under, over=goal.over or scale.over)
        stated = (
            of_base_rows(scope, goal, self.softened) if goal.rows else of_expression(scope, goal)
        )
        frame, size, first = stated.frame, stated.frame.size, self.rows.height
        if stated.under and stated.over:
            _check_interval(goal, stated)
        method = _normalization(scope, goal.normalize, frame)
        is_open = bool(stated.sense) and not goal.ideal
        exponent = self._add_power(goal, stated)
        self._add_ratio(goal, stated, method)
        for pile, steps in ((self.under, stated.under), (self.over, stated.over)):
            waits = is_open and method == "percent"
            norm = 1.0 if waits else self._norm(goal, method, stated, steps)
            if stated.ratio is not None:
                steps = [StepValues(np.where(np.isinf(s.at), s.at, np.zeros(size))) for s in steps]
            pile.add(steps, norm if goal.power is None else np.power(norm, exponent), first, size)
            weight, priority = _of_side(goal, pile.name)
            pile.weight.add(amount(scope, weight, frame, "the weight", NOT_NEGATIVE, 1.0), size)
            pile.priority.add(amount(scope, priority, frame, "the priority", RANK, 1.0), size)
        self.normalization.add(method, size)
        self.sense.add(stated.sense, size)
        self.is_open.add(is_open, size)
        big_m = goal.big_m or self.document.big_m
        self.big_m.add(amount(scope, big_m, frame, "big_m", POSITIVE, np.inf), size)
        self.rows.add(stated.body, size, goal.key.location)
        self.families.append(stated.family)

    def _add_power(self, goal: Goal, stated: Stated) -> Numbers:
        """Gives the exponent."""
        power, frame = goal.power, stated.frame
        if power and any(sum(not s.hard for s in steps) > 1 for steps in (goal.under, goal.over)):
            message = "a power is of the whole deviation, so each side may have only one slope"
            raise power.key.error(message, "remove 'power', or the later steps")
        given = power[1:] if power else (None,) * len(_POWER_SETTINGS)
        values = [
            amount(self.scope, f, frame, *rest)
            for f, rest in zip(given, _POWER_SETTINGS, strict=True)
        ]
        for pile, value in zip(self.powers, values, strict=True):
            pile.add(value, frame.size)
        return values[0]

    def _add_ratio(self, goal: Goal, stated: Stated, method: str) -> None:
        size = stated.frame.size
        if stated.ratio is None:
            if goal.per and size:
                raise goal.per.error("'per' is for a goal that compares a ratio", "remove it")
            return
        if goal.normalize and method == "euclidean":
            raise goal.normalize.error("a ratio has no euclidean norm", "use percent, or a number")
        parts = (
            self.rows.height + np.arange(size),
            stated.ratio + np.arange(size),
            stated.under[0].at if stated.under else -np.inf,
            stated.over[0].at if stated.over else np.inf,
            amount(self.scope, goal.per, stated.frame, "'per'", POSITIVE, np.nan),
        )
        for pile, part in zip(self._ratios, parts, strict=True):
            pile.add(part, size)

    @property
    def ratios(self) -> Ratios:
        return Ratios(*(pile.array() for pile in self._ratios))

    @cached_property
    def finished(self) -> Goals:
        labels = Labels.of(self.families, GOAL)
        refuse_clashes(labels)
        matrix, methods = self.rows.matrix(self.scope.width), self.normalization.array()
        norm: Floats = np.ones(len(labels))
        if (is_euclidean := methods == "euclidean").any():
            norm[is_euclidean] = np.sqrt(matrix.row_sums(matrix.values**2))[is_euclidean]
            _refuse(labels, norm == 0, "has no variables, so its euclidean norm is 0")
        exponent, error, near, far = (pile.array() for pile in self.powers)
        powers, norm = Powers(exponent, error, near, far, exponent > 1), norm**exponent
        under, over = _without_idle_priorities(self.under.finish(norm), self.over.finish(norm))
        for side in (under, over):
            overflows = side.goals_with(~np.isfinite(side.slope + side.jump))
            _refuse(labels, overflows | np.isinf(norm), "has a penalty that overflows")
        expressions = Expressions(labels, matrix, self.rows.constants())
        is_open = self.is_open.array()
        waits = is_open & (methods == "percent"), methods == "range"
        found = np.zeros(len(labels), bool), np.full(len(labels), np.nan)
        aims = Aims(self.sense.array(), is_open, *waits, *found)
        weight = np.maximum(self.under.weight.array(), self.over.weight.array())
        return Goals(
            expressions, under, over, aims, powers, weight, methods != "none", self.big_m.array()
        )

    def _norm(self, goal: Goal, method: str, stated: Stated, steps: list[StepValues]) -> Numbers:
        if method == "number":
            return amount(self.scope, goal.normalize, stated.frame, "the norm", POSITIVE)
        if method != "percent" or not steps or steps[0].hard or not stated.frame.size:
            return 1.0
        assert goal.normalize
        norm: Numbers = np.abs(steps[0].at if stated.target is None else stated.target) / 100
        if (row := first_row(norm == 0, stated.frame)) is not None:
            raise goal.normalize.error(
                f"cannot measure {stated.family.member_name(row)} in percent of 0",
                "normalize by a positive number, or give it a target other than 0",
            )
        return norm


def _of_side(goal: Goal, side: str) -> tuple[Formula | None, Formula | None]:
    """Its weight and its priority."""
    weight, priority = (
        getattr(setting, side) if isinstance(setting, Sided) else setting
        for setting in (goal.weight, goal.priority)
    )
    steps = getattr(goal, side)
    return weight, (steps[0].priority if steps else None) or priority


def _without_idle_priorities(under: Side, over: Side) -> tuple[Side, Side]:
    """A side without pieces must not make a level of its own."""
    if np.array_equal(under.priority, over.priority):
        return under, over
    has_under, has_over = (s.goals_with(np.ones(len(s.goal), bool)) for s in (under, over))
    low = np.where(has_under, under.priority, over.priority)
    return under._replace(priority=low), over._replace(
        priority=np.where(has_over, over.priority, low)
    )


def _check_interval(goal: Goal, stated: Stated) -> None:
    low, high = stated.under[0].at, stated.over[0].at
    if (row := first_row(low > high, stated.frame)) is not None:
        raise goal.key.error(
            f"no value satisfies {stated.family.member_name(row)}: 'under' starts at "
            f"{shown(low, row)}, above the {shown(high, row)} where 'over' starts",
            "start 'under' at the low end of the satisfied interval, and 'over' at the high end",
        )


def _normalization(scope: Scope, formula: Formula | None, frame: Frame) -> str:
    if formula is None:
        return "none"
    if isinstance(formula.tree, Name):
        word = formula.tree.name
        if word.lower() in _NORMALIZATIONS:
            return word.lower()
        if not scope.find(word) and word not in scope.failed and word not in frame.names:
            if word.lower() == "range":  # A specification may have declared this name.
                return "range"
            otherwise = "use none, percent, euclidean, range or a positive number"
            remedy = suggest(word, [*_NORMALIZATIONS, "range", *scope.symbols], otherwise)
            raise formula.error(f"'{word}' is not a way to normalize", remedy)
    return "number"


def _refuse(labels: Labels, marked: Bools, complaint: str) -> None:
    if marked.any():
        goal = int(marked.argmax())
        remedy = "check its expression, weight and normalization"
        raise InputError(Problem(f"{labels.name(goal)} {complaint}", labels.location(goal), remedy))

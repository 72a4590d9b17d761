"""Turns variable declarations into columns, after those of the base model."""

import numpy as np

from egpgen.expansion.families import expand_family
from egpgen.expansion.indexing.frames import Frame, first_row, shown
from egpgen.expansion.indexing.keys import Directory
from egpgen.expansion.language.amounts import LOWER_BOUND, UPPER_BOUND, amount
from egpgen.expansion.language.scope import Scope, VariableFamily
from egpgen.model.labels import VARIABLE, Family, Labels
from egpgen.model.program import Variables
from egpgen.spec.declarations import Variable
from egpgen.support.arrays import Numbers
from egpgen.support.errors import InputError, Problem
from egpgen.support.pile import Pile

# 0.1 * 30 is a hair above 3, and must not round up to 4.
_ROUNDING = 1e-9


class VariablePile:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.lower, self.upper, self.integer = Pile(), Pile(), Pile(bool)
        if scope.base:
            model = scope.base.model
            self._extend(model.lower, model.upper, model.integer, len(model.columns))

    def add(self, declared: Variable) -> VariableFamily:
        scope = self.scope
        family, frame = expand_family(scope, "variable", declared)
        name, first = declared.key.text, scope.width
        least, most = scope.reused(
            ("bounds", name), (declared, frame), lambda: _bounds(scope, declared, family, frame)
        )
        self._extend(least, most, declared.type != "continuous", frame.size)
        keys = [part.codes for part in family.keys]
        variables = scope.reused(
            ("columns", name),
            (family, first),
            lambda: VariableFamily(family, Directory(scope.pool, keys), first),
        )
        scope.variables.append(variables)
        scope.width += frame.size
        return variables

    def finish(self) -> Variables:
        families = tuple(variable.family for variable in self.scope.variables)
        labels = self.scope.reused("variable labels", families, lambda: self._labels(families))
        return Variables(labels, self.lower.array(), self.upper.array(), self.integer.array())

    def _labels(self, families: tuple[Family, ...]) -> Labels:
        labels = Labels.of(families, VARIABLE)
        if self.scope.base:
            labels = Labels.concat([self.scope.base.model.columns, labels])
        refuse_clashes(labels)
        return labels

    def _extend(self, lower: Numbers, upper: Numbers, integer: object, size: int) -> None:
        self.lower.add(lower, size)
        self.upper.add(upper, size)
        self.integer.add(integer, size)


def _bounds(
    scope: Scope, declared: Variable, family: Family, frame: Frame
) -> tuple[Numbers, Numbers]:
    lower = amount(scope, declared.lower, frame, "the lower bound", LOWER_BOUND)
    upper = amount(scope, declared.upper, frame, "the upper bound", UPPER_BOUND, np.inf)
    if declared.type == "binary":
        _check_binary(declared, family, frame, lower, upper if declared.upper else 1.0)
        upper = np.minimum(upper, 1.0)
    is_integer = declared.type != "continuous"
    least = np.ceil(lower - _ROUNDING) + 0.0 if is_integer else lower
    most = np.floor(upper + _ROUNDING) if is_integer else upper
    if (row := first_row(least > most, frame)) is not None:
        raise declared.key.error(
            f"{family.member_name(row)} has no {'whole ' * is_integer}value from its lower "
            f"bound {shown(lower, row)} to its upper bound {shown(upper, row)}",
            "correct the bounds; 'lower' is 0 unless given, and may be -inf",
        )
    return least, most


def _check_binary(
    declared: Variable, family: Family, frame: Frame, lower: Numbers, upper: Numbers
) -> None:
    if (row := first_row((lower < 0) | (upper > 1), frame)) is not None:
        message = f"{family.member_name(row)} is binary, but has a bound outside 0 to 1"
        raise declared.key.error(message, "remove the bound, or make it an integer")


def refuse_clashes(labels: Labels) -> None:
    """Results go by name, so a goal called g[a] cannot stand beside the member a of a goal g."""
    if not any(family.kind == "file" or "[" in family.name for family in labels.families):
        return
    first_uses: dict[str, int] = {}
    for position, name in enumerate(labels.names()):
        first = first_uses.setdefault(name, position)
        if first != position:
            message = f"the name '{name}' is already used at {labels.location(first)}"
            raise InputError(Problem(message, labels.location(position), "rename this one"))

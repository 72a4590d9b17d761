"""One way in which two models differ, and its wording."""

import math
from typing import Literal, NamedTuple

from egpgen.formats.writing.numbers import exact_text
from egpgen.support.errors import printable

Kind = Literal[
    "objective-count",
    "objective-sense",
    "objective-constant",
    "objective-tolerance",
    "cost",
    "column-removed",
    "column-added",
    "type",
    "lower-bound",
    "upper-bound",
    "row-removed",
    "row-added",
    "row-renamed",
    "row-lower",
    "row-upper",
    "coefficient",
]
Value = float | str | None

_SUBJECTS: dict[Kind, str] = {
    "objective-count": "the number of objectives",
    "objective-sense": "the objective's sense",
    "objective-constant": "the objective's constant",
    "objective-tolerance": "the tolerance of {row}",
    "cost": "the cost of {column} in {row}",
    "type": "the type of {column}",
    "lower-bound": "the lower bound of {column}",
    "upper-bound": "the upper bound of {column}",
    "row-renamed": "the name of one row",
    "row-lower": "the lower limit of {row}",
    "row-upper": "the upper limit of {row}",
    "coefficient": "the coefficient of {column} in {row}",
}
_PRESENCE: dict[Kind, str] = {
    "column-removed": "the column {column} is only in the first model",
    "column-added": "the column {column} is only in the second model",
    "row-removed": "the row {row} is only in the first model",
    "row-added": "the row {row} is only in the second model",
}


class Difference(NamedTuple):
    """`a` and `b` are the values in the first and second model; an absent bound is infinite.

    `negated` says that the second model states this row or objective with the opposite sign,
    and that `b` has been turned to match the first.
    """

    kind: Kind
    row: str | None = None
    column: str | None = None
    a: Value = None
    b: Value = None
    negated: bool = False

    @property
    def description(self) -> str:
        template = _PRESENCE.get(self.kind) or _SUBJECTS[self.kind]
        text = template.format(row=self.row or "the objective", column=self.column)
        if self.kind in _SUBJECTS:
            text += f" is {_spelt(self.a)} in the first model and {_spelt(self.b)} in the second"
        return printable(text + " (once its signs are reversed)" * self.negated)

    def to_dict(self) -> dict[str, Value | bool]:
        """For JSON, which has no infinity: an absent bound is None."""
        a, b = (None if v in (math.inf, -math.inf) else v for v in (self.a, self.b))
        return {**self._asdict(), "a": a, "b": b, "description": self.description}


def _spelt(value: Value) -> str:
    if isinstance(value, float):
        return "absent" if math.isinf(value) else exact_text(value)
    return str(value)

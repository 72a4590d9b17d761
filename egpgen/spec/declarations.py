"""A checked specification: what the user declared, parsed but not yet evaluated.

Each declaration starts with `key`, the node of its name, which says where it stands.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from egpgen.spec.nodes import Data, Items, Scalar
from egpgen.spec.syntax import Formula
from egpgen.spec.tokens import normal_name

_NONE: Mapping[str, Any] = {}


class Parameter(NamedTuple):
    """Whether it is an expression or text is settled once all names are known."""

    key: Scalar
    value: Scalar


class TableSource(NamedTuple):
    name: Scalar
    file: Scalar | None = None
    rows: Data | Items | None = None
    key: tuple[Scalar, ...] | None = None
    sheet: Scalar | None = None
    missing: Formula | Mapping[str, "Missing"] | None = None
    delimiter: Scalar | None = None
    decimal: Scalar | None = None
    encoding: Scalar | None = None
    header_row: int | None = None
    range: Scalar | None = None
    dates: str | None = None


class Missing(NamedTuple):
    key: Scalar
    value: Formula


class Set(NamedTuple):
    key: Scalar
    members: Formula | tuple[Scalar, ...]


class Variable(NamedTuple):
    key: Scalar
    for_: Formula | None = None
    type: str = "continuous"
    lower: Formula | None = None
    upper: Formula | None = None
    description: Scalar | None = None


class Statement(NamedTuple):
    """A named expression or a constraint."""

    key: Scalar
    expr: Formula
    for_: Formula | None = None
    when: Formula | None = None
    description: Scalar | None = None


class Step(NamedTuple):
    key: Scalar
    at: Formula
    slope: Formula | None = None
    jump: Formula | None = None
    hard: bool = False
    priority: Formula | None = None


class Sided(NamedTuple):
    """A goal's weight or priority, for each side."""

    key: Scalar
    under: Formula | None = None
    over: Formula | None = None


class Power(NamedTuple):
    key: Scalar
    exponent: Formula
    error: Formula | None = None
    from_: Formula | None = None
    to: Formula | None = None


class Scale(NamedTuple):
    key: Scalar
    under: tuple[Step, ...] = ()
    over: tuple[Step, ...] = ()


class Goal(NamedTuple):
    key: Scalar
    for_: Formula | None = None
    expr: Formula | None = None
    minimize: Formula | None = None
    maximize: Formula | None = None
    ideal: Formula | None = None
    rows: tuple[Scalar, ...] = ()
    target: Formula | None = None
    under: tuple[Step, ...] = ()
    over: tuple[Step, ...] = ()
    scale: Scalar | None = None
    per: Formula | None = None
    power: Power | None = None
    weight: Formula | Sided | None = None
    normalize: Formula | None = None
    priority: Formula | Sided | None = None
    big_m: Formula | None = None
    description: Scalar | None = None


class Achievement(NamedTuple):
    """The whole achievement, or what one level overrides."""

    key: Scalar
    method: str | None = None
    lambda_: Formula | None = None
    tolerance: Formula | None = None
    relative_tolerance: Formula | None = None
    goal_tolerance: Formula | None = None
    levels: Mapping[str, Any] = _NONE  # of Achievement


class Document(NamedTuple):
    key: Scalar
    goals: Mapping[str, Goal]
    name: Scalar | None = None
    description: Scalar | None = None
    parameters: Mapping[str, Parameter] = _NONE
    tables: Mapping[str, TableSource] = _NONE
    sets: Mapping[str, Set] = _NONE
    variables: Mapping[str, Variable] = _NONE
    expressions: Mapping[str, Statement] = _NONE
    constraints: Mapping[str, Statement] = _NONE
    scales: Mapping[str, Scale] = _NONE
    achievement: Achievement | None = None
    big_m: Formula | None = None
    base: Scalar | None = None
    file: Path | None = None

    @property
    def folder(self) -> Path:
        """What its paths are relative to."""
        return self.file.parent if self.file else Path()

    def scale(self, name: Scalar) -> Scale | None:
        return self.scales.get(normal_name(name.text))

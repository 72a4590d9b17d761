"""What a solve found, as plain data."""

from collections.abc import Sequence
from typing import NamedTuple

from egpgen.analysis.scoring import Score
from egpgen.model.program import GoalProgram
from egpgen.support.arrays import Floats
from egpgen.support.errors import Problem


class Conflicting(NamedTuple):
    """`kind` is "constraint", "bound", "hard step", "function" or "big_m"."""

    kind: str
    name: str
    condition: str
    where: str


class Answer(NamedTuple):
    program: GoalProgram
    status: str
    solver: str
    at_limit: bool = False
    point: Floats | None = None  # the decision variables
    scored: Score | None = None
    duals: Floats | None = None  # of the constraints
    efficiency: str | None = None
    conflict: Sequence[Conflicting] = ()
    conflict_is_minimal: bool | None = None
    best: Sequence[Floats | None] = ()  # for each level, a point where it is at its best
    notes: Sequence[str] = ()
    warnings: Sequence[Problem] = ()

"""What a batch's summary page shows."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple


class GoalCell(NamedTuple):
    """One goal in one scenario, or a family as a whole, which has no `value`."""

    value: float | None
    penalty: float
    missed: int
    members: int


class Summary(NamedTuple):
    """`records` are the rows of summary.csv, with the headers `given` for what the scenarios set
    and `reported` for what --report adds. `goals` has each scenario's cells, none if unsolved."""

    title: str
    records: Sequence[Mapping[str, Any]]
    given: Sequence[str]
    reported: Sequence[str]
    goals: Sequence[Mapping[str, GoalCell]]

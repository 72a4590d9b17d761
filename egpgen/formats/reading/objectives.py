"""Several objectives in one file, as Gurobi and CPLEX take them."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from egpgen.formats.reading.source import Source
from egpgen.model.linear import RankedObjective
from egpgen.model.sparse import Matrix


class Objective(NamedTuple):
    """One of several, as the file states it."""

    row: int
    name: str
    line: int
    priority: float = 0.0
    weight: float = 1.0
    tolerance: float = 0.0
    relative_tolerance: float = 0.0
    offset: float = 0.0


def ranked(
    objectives: list[Objective], matrix: Matrix, maximize: bool, source: Source
) -> tuple[RankedObjective, ...]:
    """What is minimised at each priority, from the highest: the weighted sum of its objectives."""
    levels = []
    in_order = sorted(objectives, key=lambda objective: -objective.priority)
    for _, group in groupby(in_order, lambda objective: objective.priority):
        first, *others = blended = list(group)
        tolerances = first.tolerance, first.relative_tolerance
        for other in others:
            if (other.tolerance, other.relative_tolerance) != tolerances:
                message = "this objective has the priority of an earlier one, but other tolerances"
                raise source.error(message, other.line, "give both the same tolerances")
        factors = np.array([-o.weight if maximize else o.weight for o in blended])
        rows = matrix.take(np.array([objective.row for objective in blended]))
        terms = Matrix.of_row(rows.columns, rows.values * factors[rows.rows()], matrix.width)
        offset = float(factors @ [objective.offset for objective in blended]) + 0.0
        name = "+".join(objective.name for objective in blended)
        factor = 1.0 if others else float(factors[0])
        levels.append(RankedObjective(name, terms, *tolerances, offset, factor))
    return tuple(levels)

"""What conditioning changed in a model, and what it could not make safe."""

from collections.abc import Iterator

from egpgen.auditing.findings import Finding, grouped, marked
from egpgen.formulation.hazards import hazards, weak_big_ms
from egpgen.model.linear import LinearModel
from egpgen.model.program import Constraints, GoalProgram


def check_conditioning(model: LinearModel, program: GoalProgram | None) -> Iterator[Finding]:
    """The hazards are those that `build` warns of; in a model file, only its big-Ms."""
    rows, columns, units = model.rows, model.columns, model.units
    if program is None:
        stated = Constraints(rows, model.matrix, model.row_lower, model.row_upper)
        found = list(weak_big_ms(stated, columns, model.is_binary()))
    else:
        found = hazards(program, model)
    for hazard in found:
        yield from grouped(*hazard)

    is_link = columns.having(lambda role: role.is_link)
    is_chain = is_link & model.integer
    yield from marked("chained-big-m", columns, is_chain, lambda _: "(an added whole number)")
    if units:
        yield from marked(
            "rescaled", rows, units.rows != 1, lambda i: f"(row divided by {units.rows[i]:g})"
        )
        # A goal's pieces are in the unit of its row.
        is_told = (units.columns != 1) & (is_link | columns.having(lambda role: not role.side))
        yield from marked(
            "rescaled", columns, is_told, lambda j: f"(counted in units of {units.columns[j]:g})"
        )

"""Says in plain sentences how the written form differs from the model."""

from collections.abc import Iterator
from itertools import compress, count
from operator import ne

import numpy as np

from egpgen.formats.writing.checks import whole_bounds
from egpgen.formats.writing.layout import CONSTANT, FILLER_ROW_PURPOSE, Layout, split_rows
from egpgen.formats.writing.numbers import exact_text
from egpgen.formats.writing.texts import Texts, strings_of
from egpgen.model.labels import Labels


def describe_changes(layout: Layout) -> Iterator[str]:
    source = layout.source
    if layout.negated:
        yield (
            "The objective is negated and minimised, because MPS has no portable way to maximise: "
            "change the sign of the optimum."
        )
    if source.ranked:
        yield "The objectives stay in one file, which only Gurobi and CPLEX can solve."
    for level in source.ranked:
        if level.factor != 1:
            factor = exact_text(level.factor)
            yield f"The objective '{level.name}' is multiplied by {factor}, and minimised."
    if source.offset:
        constant, column = exact_text(float(source.offset)), layout.columns[len(source.columns)]
        yield f"The objective's constant {constant} is the cost of the column {column}, fixed at 1."
    for name, extra in zip(layout.columns[len(source.columns) :], layout.extras, strict=True):
        if extra is not CONSTANT:
            yield f"The column {name} is added: {extra.purpose}."
    if layout.row_origin[0] < 0:
        yield f"The row {layout.rows[0]} is added: {FILLER_ROW_PURPOSE}."
    if dropped := len(source.ranked) - len(layout.model.ranked):
        yield f"Objectives without terms are left out: {dropped} of {len(source.ranked)}."
    yield from _rounded_bounds(layout)
    yield from _reshaped_rows(layout)
    yield from _renamed(layout)


def _rounded_bounds(layout: Layout) -> Iterator[str]:
    source = layout.source
    sides = zip(("lower", "upper"), (source.lower, source.upper), whole_bounds(source), strict=True)
    for side, before, after in sides:
        for at in np.flatnonzero(before != after).tolist():
            yield (
                f"The {side} bound of the integer column '{source.columns.name(at)}' is rounded "
                f"from {exact_text(float(before[at]))} to {exact_text(float(after[at]))}."
            )


def _reshaped_rows(layout: Layout) -> Iterator[str]:
    source = layout.source
    for row in np.flatnonzero(~source.limited_rows()).tolist():
        yield f"The row '{source.rows.name(row)}' is dropped, because it has no limits."
    for row in split_rows(layout.row_origin).tolist():
        yield (
            f"The ranged row '{source.rows.name(int(layout.row_origin[row]))}' is split into "
            f"{layout.rows[row]} and {layout.rows[row + 1]}."
        )


def _renamed(layout: Layout) -> Iterator[str]:
    source, origin = layout.source, layout.row_origin
    objective = layout.model.objective_name
    if not source.ranked and source.objective_name != objective:
        yield f"The objective '{source.objective_name}' is renamed {objective}."
    yield from _renamed_foreign("column", source.columns, layout.columns.texts)
    split = split_rows(origin)
    whole = np.delete(np.flatnonzero(origin >= 0), np.append(split, split + 1))
    yield from _renamed_foreign("row", source.rows.take(origin[whole]), layout.rows.texts[whole])


def _renamed_foreign(what: str, labels: Labels, written: Texts) -> Iterator[str]:
    """A generated name is no change: it had no spelling in a file before."""
    names = labels.names()
    for at in compress(count(), map(ne, names, strings_of(written))):
        if not labels.roles[labels.role[at]].prefix:
            yield f"The {what} '{names[at]}' is renamed {written[at].decode()}."

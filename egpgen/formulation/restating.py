"""Changes to a finished model that leave its optimum, and its variables' values, as they are."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from egpgen.model.labels import Family, Labels, Role
from egpgen.model.linear import LinearModel, Units
from egpgen.model.program import Constraints, Variables
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Floats, Ints

STAND_IN = Role("scaled", "stand-in in larger units", is_link=True)
CONVERSION = Role("units", "converts between the two units", is_link=True)
_SLIP = Role("slip", "next to 0; keeps presolve from undoing the units", is_link=True)
_MOST_SLIP = 1e-9
_DIGITS = 15
_MOST_NAMED = 40


def extended(model: LinearModel, columns: Variables, links: Constraints) -> LinearModel:
    """With more columns, at no cost, and rows that link them to the old ones."""
    width = links.matrix.width
    units = model.units and Units(
        np.append(model.units.rows, np.ones(len(links.lower))),
        np.append(model.units.columns, np.ones(len(columns.lower))),
    )
    return replace(
        model,
        columns=Labels.concat([model.columns, columns.labels]),
        lower=np.append(model.lower, columns.lower),
        upper=np.append(model.upper, columns.upper),
        integer=np.append(model.integer, columns.integer),
        cost=np.append(model.cost, np.zeros(len(columns.lower))),
        ranked=tuple(o._replace(terms=o.terms._replace(width=width)) for o in model.ranked),
        rows=Labels.concat([model.rows, links.labels]),
        row_lower=np.append(model.row_lower, links.lower),
        row_upper=np.append(model.row_upper, links.upper),
        matrix=Matrix.stack([model.matrix, links.matrix], width),
        units=units,
    )


def with_stand_ins(model: LinearModel, large: Ints) -> LinearModel:
    """Each of these columns hands its terms and bounds to a new one, and only copies its value.

    Presolve must remove the old column, not the new one. So the old one is free, and its row has
    a third term: of an equation with two, CBC removes either.
    """
    count, first = len(large), model.matrix.width
    width = first + count + 1
    new, place = np.arange(first, first + count), np.arange(width)
    place[large], place[new] = new, large

    def moved(terms: Matrix) -> Matrix:
        columns = place[terms.columns]
        return Matrix.from_terms(terms.rows(), columns, terms.values, terms.height, width)

    own, zeros = model.columns.take(large), np.zeros(count)
    column, row = (
        Labels(own.families, own.owner, [_of(role, old) for old in own.roles], own.role)
        for role in (STAND_IN, CONVERSION)
    )
    slip = Labels.of([Family("level", "all")], _SLIP)
    columns = Variables(
        Labels.concat([column, slip]),
        np.append(zeros - np.inf, 0.0),
        np.append(zeros + np.inf, _MOST_SLIP),
        np.zeros(count + 1, bool),
    )
    terms = np.column_stack([large, new, np.full(count, width - 1)]).ravel()
    links = Matrix(3 * np.arange(count + 1), terms, np.tile([1.0, -1.0, -1.0], count), width)
    moved_model = replace(model, matrix=moved(model.matrix))
    model = extended(moved_model, columns, Constraints(row, links, zeros, zeros))
    return replace(
        model,
        lower=model.lower[place],
        upper=model.upper[place],
        cost=model.cost[place],
        ranked=tuple(level._replace(terms=moved(level.terms)) for level in model.ranked),
    )


def _of(role: Role, old: Role) -> Role:
    """One member may own several columns."""
    if not old.meaning:
        return role
    prefix, meaning = f"{role.prefix[0]}.{old.prefix}", f"{role.meaning}, for '{old.meaning}'"
    return role._replace(prefix=prefix, meaning=meaning)


def in_units(model: LinearModel, units: Units) -> LinearModel:
    """Each row divided by its unit, and each column counting its own."""
    rows, columns = units
    if (rows == 1).all() and (columns == 1).all():
        return model

    def scaled(terms: Matrix, divisors: Floats | float) -> Matrix:
        return terms._replace(values=_shifted(terms.values, columns[terms.columns] / divisors))

    return replace(
        model,
        lower=_shifted(model.lower, 1 / columns),
        upper=_shifted(model.upper, 1 / columns),
        cost=_shifted(model.cost, columns),
        ranked=tuple(level._replace(terms=scaled(level.terms, 1.0)) for level in model.ranked),
        row_lower=_shifted(model.row_lower, 1 / rows),
        row_upper=_shifted(model.row_upper, 1 / rows),
        matrix=scaled(model.matrix, rows[model.matrix.rows()]),
        units=units,
        comments=(*model.comments, *_remarks(model, units)),
    )


def _remarks(model: LinearModel, units: Units) -> Iterator[str]:
    yield "Rescaled for solvers' tolerances. The variables and the objective keep their values."
    yield "A column scaled_* stands in for a variable, and has its terms and bounds."
    yield "Each row below is divided by its unit, and each column counts its unit:"
    for labels, sizes, what in (
        (model.rows, units.rows, "row"),
        (model.columns, units.columns, "column"),
    ):
        scaled = labels.take(np.flatnonzero(sizes != 1))
        kinds = scaled.family_numbers() * len(labels.roles) + scaled.role
        _, firsts, group = np.unique(kinds, return_index=True, return_inverse=True)
        for number, first in enumerate(firsts[:_MOST_NAMED].tolist()):
            family, _, role = scaled.origin(first)
            own = sizes[sizes != 1][group == number]
            unit = " to ".join(dict.fromkeys(f"{size:g}" for size in (own.min(), own.max())))
            name = "_".join(filter(None, [role.prefix, family.name])) or "from the base file"
            yield f"  {what} {name}{'.*' * bool(family.keys and role.prefix)}: {unit}"
        if len(firsts) > _MOST_NAMED:
            yield f"  and more {what}s: the name map gives every unit"


def _shifted(values: Floats, powers_of_ten: Floats) -> Floats:
    """The products, in the same digits: 0.07 times 10 is 0.7, not 0.7000000000000001."""
    products = values * powers_of_ten
    at = np.flatnonzero((powers_of_ten != 1) & np.isfinite(products) & (products != 0))
    places = _DIGITS - 1 - np.floor(np.log10(np.abs(products[at])))
    at, places = at[np.abs(places - 11) <= 11], places[np.abs(places - 11) <= 11]  # 1 to 1e22
    products[at] = (products[at] * 10.0**places).round() / 10.0**places
    return products

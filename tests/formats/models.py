"""Models for the writers' tests, and an optimum for them that involves no file."""

import io
from dataclasses import replace

import numpy as np

from egpgen.formats.kinds import extension
from egpgen.formats.writing.write import write_model
from egpgen.model.labels import CONSTRAINT, VARIABLE, Family, Labels, Role
from egpgen.model.linear import LinearModel
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Coded
from egpgen.support.errors import Location
from tests.helpers import INF, linear_model, need_package


def family(kind, name, *members, **fields):
    """A family from its members' keys, each a text or a tuple of texts."""
    keys = [(member,) if isinstance(member, str) else member for member in members]
    columns = tuple(Coded.of(part) for part in zip(*keys, strict=True))
    return Family(kind, name, len(keys) or 1, columns, **fields)


def in_roles(families, *roles):
    """Every member in every role, member by member."""
    size = sum(one.size for one in families)
    owner = np.arange(size).repeat(len(roles))
    return Labels(families, owner, roles, np.tile(np.arange(len(roles)), size))


def labelled(labels):
    """Minimise the sum of (j + 1) x[j], each at least 1. Rows and columns share the labels."""
    size = len(labels)
    at, ones, none = np.arange(size), np.ones(size), np.full(size, INF)
    matrix = Matrix.from_terms(at, at, ones, size, size)
    integer = at % 2 == 0
    return LinearModel("m", labels, ones / 2, none, integer, at + 1.0, labels, ones, none, matrix)


def diet():
    """A small goal program, labelled as the compiler would."""
    model = linear_model(
        {
            "beans": (0, 0, 3),
            "rice": (0, 0, INF),
            "crates": (0, 0, 7.5, True),
            "protein short": (2, 0, 20),
            "protein past": (5, 0, 1, True),
            "energy short": (0.25, 0, 600),
            "energy past": (5, 0, 1, True),
        },
        {
            "cost": (1, {"beans": 1.5, "rice": 0.5}, 6),
            "packing": (-INF, {"beans": 1, "rice": 1, "crates": -2}, 0),
            "protein": (90, {"beans": 21, "rice": 7, "protein short": 1}, INF),
            "protein jump": (-INF, {"protein short": 1, "protein past": -20}, 0),
            "energy": (2000, {"beans": 340, "rice": 360, "energy short": 1}, INF),
            "energy jump": (-INF, {"energy short": 1, "energy past": -600}, 0),
        },
        name="Daily diet",
        offset=1.5,
        comments=("Daily diet", "Made-up data for São Paulo."),
    )

    def declared(kind, name, line, written, *members):
        place = Location("/somewhere/diet.yaml", line, 3)
        return family(kind, name, *members, location=place, written=written)

    variables = [
        declared("variable", "ration", 4, ("for: f in foods",), "Beans", "Rice (white)"),
        declared("variable", "crates", 5, ("type: integer", "upper: 7.5")),
    ]
    constraints = [
        declared("constraint", "cost", 7, ("1 <= sum(f.price * ration[f] for f in foods) <= 6",)),
        declared("constraint", "packing", 8, ("sum(ration[f] for f in foods) <= 2 crates",)),
    ]
    written = ("for: n in needs", "expr: sum(f[n] * ration[f] for f in foods)")
    goals = [declared("goal", "intake", 10, written, "Protein_g", "Energy")]
    short = Role("under1", "shortfall", "under", 1)
    past = Role("under1.past", "whether the step is passed", "under", 1)
    link = Role("under1.link", "allows the shortfall", "under", 1)
    return replace(
        model,
        columns=Labels.concat([Labels.of(variables, VARIABLE), in_roles(goals, short, past)]),
        rows=Labels.concat(
            [Labels.of(constraints, CONSTRAINT), in_roles(goals, Role("goal"), link)]
        ),
    )


def optimum(model):
    """The optimum by SciPy, straight from the arrays."""
    optimize = need_package("scipy.optimize", "test")
    dense = np.zeros((len(model.rows), len(model.columns)))
    dense[model.matrix.rows(), model.matrix.columns] = model.matrix.values
    sign = -1 if model.maximize else 1
    result = optimize.milp(
        sign * model.cost,
        integrality=model.integer,
        bounds=optimize.Bounds(model.lower, model.upper),
        constraints=optimize.LinearConstraint(dense, model.row_lower, model.row_upper),
        options={"mip_rel_gap": 0},
    )
    assert result.success, result.message
    return sign * result.fun + model.offset


def write_to(folder, model, format, **options):
    return write_model(model, folder / f"model{extension(format)}", format=format, **options)


def text_of(model, format, **options):
    stream = io.BytesIO()
    write_model(model, stream, format=format, **options)
    return stream.getvalue().decode("ascii")

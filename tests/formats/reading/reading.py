"""Small files to read, and plain views of the models that come out."""

import numpy as np
from hypothesis import strategies as st

from egpgen.formats.reading import read_model
from tests.helpers import INF, linear_model

MPS = """\
NAME sound
ROWS
 N cost
 G need
 L cap
COLUMNS
 x cost 1 need 2
 x cap 1
 y cost 3 need 1
RHS
 rhs need 4 cap 9
BOUNDS
 UP bnd x 5
ENDATA
"""
FIXED = """\
NAME          SOUND
ROWS
 N  cost
 G  need
 L  cap
COLUMNS
    x         cost                 1   need                 2
    x         cap                  1
    y         cost                 3   need                 1
RHS
    rhs       need                 4   cap                  9
BOUNDS
 UP bnd       x                    5
ENDATA
"""
LP = """\
Minimize
 cost: x + 3 y
Subject To
 need: 2 x + y >= 4
 cap: x <= 9
Bounds
 x <= 5
End
"""
COLUMNS = {"x": (1, 0, 5, False), "y": (3, 0, INF, False)}
ROWS = {"need": (4, {"x": 2, "y": 1}, INF), "cap": (-INF, {"x": 1}, 9)}


def edited(text, old, new):
    assert old in text
    return text.replace(old, new)


def saved(folder, text, name=None):
    path = folder / (name or ("model.mps" if "COLUMNS" in text.upper() else "model.lp"))
    path.write_bytes(text.encode())
    return path


def read(folder, text, name=None):
    return read_model(saved(folder, text, name))


def columns_of(model):
    parts = (model.cost, model.lower, model.upper, model.integer)
    return dict(zip(model.columns.names(), zip(*map(list, parts), strict=True), strict=True))


def rows_of(model):
    names, matrix = model.columns.names(), model.matrix
    terms = [{} for _ in range(matrix.height)]
    for row, column, value in zip(matrix.rows(), matrix.columns, matrix.values, strict=True):
        terms[row][names[column]] = value
    rows = zip(model.row_lower, terms, model.row_upper, strict=True)
    return dict(zip(model.rows.names(), rows, strict=True))


_MAGNITUDES = st.integers(1, 9).map(float) | st.floats(1e-6, 1e9)
_NUMBERS = _MAGNITUDES | _MAGNITUDES.map(np.negative) | st.just(0.0)
_AWKWARD = ["a b", "a_b", "end", "e1", "inflow", "7", "r", "r.lo", "São", "x[1,2]", "constant"]
_NAMES = st.sampled_from([*_AWKWARD, "RHS", "objective", "n" * 120]) | st.text("abc_1", min_size=1)


@st.composite
def _intervals(draw, numbers=_NUMBERS):
    low, high = sorted((draw(numbers), draw(numbers)))
    return draw(st.sampled_from([(low, high), (low, low), (low, INF), (-INF, high), (-INF, INF)]))


@st.composite
def models(draw):
    columns = {}
    for name in draw(st.lists(_NAMES, min_size=1, max_size=6, unique=True)):
        integer = draw(st.booleans())
        bounds = draw(_intervals(st.integers(-9, 9)) if integer else _intervals())
        columns[name] = (draw(_NUMBERS), *bounds, integer)
    rows = {}
    for name in draw(st.lists(_NAMES, max_size=6, unique=True)):
        lower, upper = draw(_intervals())
        if (lower, upper) == (-INF, INF):
            # Such a row is not written, so no name map could tell of a clash with its name.
            name = f"unlimited{len(rows)}"
        rows[name] = (lower, draw(st.dictionaries(st.sampled_from(list(columns)), _NUMBERS)), upper)
    return linear_model(columns, rows, offset=draw(_NUMBERS), maximize=draw(st.booleans()))

import numpy as np
import pytest

from egpgen.solvers.check import violations
from tests.helpers import INF, linear_model

FREE = {"x": (0, -INF, INF), "y": (0, -INF, INF)}


@pytest.mark.parametrize(
    ("row", "point", "passes"),
    [
        ((0.0009, {"x": 1}, INF), [0, 0], False),
        ((0.0009, {"x": 1}, INF), [0.0009 - 1e-8, 0], True),
        ((-INF, {"x": 1}, 1e7), [1e7 + 1, 0], False),
        ((0, {"x": 1, "y": -1}, 0), [1e7 + 1, 1e7], False),
        ((0, {"x": 1, "y": -1}, 0), [1e12 + 0.01, 1e12], True),
        ((5e-7, {"x": 1e-7}, INF), [0, 0], False),
        ((1, {}, INF), [0, 0], False),
    ],
)
def test_a_rows_tolerance_follows_its_size(row, point, passes):
    assert (violations(linear_model(FREE, {"r": row}), np.array(point, float)) == []) == passes


def test_values_rounded_in_a_file_pass_with_their_tolerance():
    model = linear_model(FREE, {"r": (1000, {"x": 3}, 1000)})
    assert violations(model, np.array([333.333, 0]))
    assert not violations(model, np.array([333.333, 0]), tolerance=1e-5)


def test_faults_are_told_in_the_users_names():
    model = linear_model({"x": (0, 0, 1), "n": (0, 0, 9, True)}, {"cap": (-INF, {"n": 2}, 4)})
    assert violations(model, np.array([1.5, 2.5])) == [
        "x is 1.5, but must be at most 1",
        "n is 2.5, not a whole number",
        "the row cap is 5, but must be at most 4",
    ]
    assert violations(model, np.array([np.nan, 0])) == ["x is nan"]
    assert violations(model, np.zeros(3)) == ["there are 3 values for 2 columns"]

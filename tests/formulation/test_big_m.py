import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import linprog

import egpgen
from egpgen.expansion.expand import expand
from egpgen.formulation.formulator import Formulator
from egpgen.model.bounds import goal_ranges
from egpgen.spec.loading import load_data

FALLING = [{"at": 10, "slope": 2}, {"at": 20, "slope": 1}]


def spec(expr="x", variables=None, constraints=None, others=None, **keys):
    return {
        "variables": variables or {"x": None, "y": None, "z": None},
        "constraints": constraints,
        "goals": {"g": {"expr": expr, "over": FALLING, **keys}, **(others or {})},
    }


def model_of(data, formulation="compact"):
    program = expand(load_data(data))
    return Formulator(program, formulation).model(program.levels[0])


@pytest.mark.parametrize(
    ("data", "reach"),
    [
        (spec("2x", {"x": {"upper": 30}}), 60),
        (spec(constraints={"a": "x <= y + z", "b": "2y <= 50", "c": "z <= y"}), 50),
        (spec("x + y + z", constraints={"a": "2x + 2y + 2z <= 90"}), 45),
        (spec("x - y", constraints={"a": "y - x >= -35"}), 35),
        (spec("2x", {"x": {"type": "integer"}}, {"a": "3x <= 50"}), 32),
        (spec(over=[*FALLING, {"at": 70, "hard": True}]), 70),
        (spec(others={"h": {"expr": "x + y", "over": [{"at": 26, "hard": True}]}}), 26),
        (spec("2x", {"x": {"upper": 30}}, big_m=1), 60),
        (spec(big_m=100), 120),
        (spec(variables={"x": {"upper": 1e12}}, big_m=100), 120),
    ],
)
def test_the_last_piece_ends_where_the_value_must(data, reach):
    model = model_of(data)
    assert model.upper[model.columns.names().index("g: length along step 2 over")] == reach - 20


def test_bounds_travel_along_a_long_chain():
    chain = {"for": "t in 2..300", "expr": "s[t] <= s[t - 1] + 1"}
    data = spec("s[300]", {"s": {"for": "t in 1..300"}}, {"first": "s[1] <= 1", "next": chain})
    assert goal_ranges(expand(load_data(data))).high.tolist() == [300]


@pytest.mark.parametrize("formulation", ["compact", "paper"])
def test_without_a_bound_the_goal_is_refused_and_the_remedies_named(formulation):
    with pytest.raises(egpgen.InputError, match=r"(?s)goal g,.*how high.*bound its.*hard.*big_m"):
        model_of(spec(), formulation)


def test_only_the_paper_formulation_needs_a_bound_on_the_wanted_side():
    data = spec(variables={"x": {"lower": "-inf", "upper": 50}})
    assert model_of(data).integer.sum() == 1
    with pytest.raises(egpgen.InputError, match="compact formulation does not need"):
        model_of(data, "paper")


@pytest.mark.parametrize("formulation", ["compact", "paper"])
def test_a_convex_scale_stays_a_linear_program(formulation):
    steps = [
        {"at": 1, "slope": 0},
        {"at": 2, "slope": 1},
        {"at": 3, "slope": 1},
        {"at": 9, "hard": True},
    ]
    assert not model_of(spec(over=steps), formulation).integer.any()


_ROW = st.lists(st.sampled_from([0, 1, -1, 2.5, -0.3]), min_size=3, max_size=3)
_BOUNDS = st.sampled_from([(0, np.inf), (-np.inf, 4), (-3, 7), (-np.inf, np.inf)])


@given(
    _ROW,
    st.lists(st.tuples(_ROW, st.integers(0, 20)), min_size=1, max_size=5),
    st.tuples(*[_BOUNDS] * 3),
)
def test_a_derived_range_holds_every_feasible_value(goal, rows, bounds):
    def linear(row):
        return " + ".join(f"{value} * {name}" for value, name in zip(row, "xyz", strict=True))

    variables = {
        n: {"lower": low, "upper": high} for n, (low, high) in zip("xyz", bounds, strict=True)
    }
    constraints = {f"c{n}": f"{linear(row)} <= {most}" for n, (row, most) in enumerate(rows)}
    (low,), (high,) = goal_ranges(expand(load_data(spec(linear(goal), variables, constraints))))
    for sign, end in ((1, low), (-1, high)):
        least = linprog(sign * np.array(goal), *zip(*rows, strict=True), bounds=bounds)
        assume(least.status in (0, 3))
        assert sign * end <= (least.fun + 1e-9 if least.status == 0 else -np.inf)

import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import egpgen
from egpgen.formats.writing import stencils
from egpgen.formats.writing.write import write_model
from egpgen.model.reuse import Memory

SPEC = egpgen.load(
    {
        "description": "100% of %s",
        "variables": {"x": {"upper": 9}, "n": {"type": "integer"}},
        "constraints": {"a": "x + n <= 1", "b": "1e-10 x - n <= 1", "c": "x <= 1"},
        "goals": {"g": "x >= 2"},
    }
)
MODEL = egpgen.build(SPEC)._linear
LIMITS = st.sampled_from([-np.inf, -2.5, -0.0, 0, 1 / 3, 7, 987654321000001, 1e15, np.inf, np.nan])


def _limited(*limits):
    lower, upper = MODEL.row_lower.copy(), MODEL.row_upper.copy()
    lower[: len(limits)], upper[: len(limits)] = zip(*limits, strict=True)
    return replace(MODEL, row_lower=lower, row_upper=upper)


@pytest.mark.parametrize("format", ["lp", "mps"])
@given(st.lists(st.tuples(LIMITS, LIMITS), min_size=1, max_size=8))
def test_each_of_a_series_is_what_the_writer_gives(format, series):
    with Memory().serving():
        for model in (_limited(limits, (-np.inf, 4), (5, 5)) for limits in series):
            quick, stream = stencils.stencilled(model, format, None), io.BytesIO()
            try:
                warnings = write_model(model, stream, format=format).warnings
            except egpgen.InputError:
                assert quick is None
            else:
                assert quick in (None, (stream.getvalue(), warnings))


@pytest.mark.parametrize("format", ["lp", "mps"])
def test_other_right_hand_sides_need_no_rendering(format, monkeypatch):
    calls = []
    monkeypatch.setattr(
        stencils, "write_model", lambda *a, **k: calls.append(1) or write_model(*a, **k)
    )
    with Memory().serving():
        for value in (1.5, -3, 2e9):
            model, stream = (
                _limited((-np.inf, value), (value, np.inf), (value, value)),
                io.BytesIO(),
            )
            warnings = write_model(model, stream, format=format).warnings
            assert stencils.stencilled(model, format, None) == (stream.getvalue(), warnings)
    assert (len(calls), len(warnings)) == (1, 1)

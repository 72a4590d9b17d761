from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from egpgen.formats.writing.layout import lay_out
from egpgen.formats.writing.numbers import as_fixed, exact_text, fixed_text, spelt
from egpgen.support.errors import InputError
from tests.formats.models import diet, write_to
from tests.helpers import INF, linear_model


def changed(model, field, at, value):
    if field == "matrix":
        values = model.matrix.values.copy()
        values[at] = value
        return replace(model, matrix=model.matrix._replace(values=values))
    values = getattr(model, field).copy()
    values[at] = value
    return replace(model, **{field: values})


@pytest.mark.parametrize(
    ("field", "at", "value", "message"),
    [
        ("matrix", 0, np.nan, "yaml:7:3: the coefficient of ration[Beans] in cost is nan"),
        ("matrix", [2, 3], -1e15, "in packing is -1000000000000000, and solvers fail from 1e15 up"),
        ("matrix", [2, 3], INF, "(and 1 more like it)"),
        ("cost", 3, INF, "yaml:10:3: the cost of intake[Protein_g]: shortfall is inf"),
        ("lower", 1, INF, "the lower bound of ration[Rice (white)] is inf"),
        ("upper", 1, 1e30, "for no bound, leave it out"),
        ("row_upper", 1, -INF, "the upper limit of packing is -inf"),
        ("row_lower", 2, np.nan, "the lower limit of intake[Protein_g] is nan"),
        ("lower", 0, 4, "yaml:4:3: ration[Beans] must be at least 4 and at most 3"),
        ("lower", 2, 7.25, "crates must be at least 7.25 and at most 7.5, which no whole number"),
        ("row_lower", 0, 7, "yaml:7:3: cost must be at least 7 and at most 6"),
    ],
)
def test_numbers_that_no_file_can_carry_are_refused(field, at, value, message, format):
    with pytest.raises(InputError) as raised:
        lay_out(changed(diet(), field, at, value), format)
    assert message in str(raised.value)


def test_a_constant_that_is_not_finite_is_refused():
    with pytest.raises(InputError, match="the objective's constant is nan"):
        lay_out(replace(diet(), offset=np.nan), "lp")


def test_a_sound_model_has_no_warnings(format, tmp_path):
    assert write_to(tmp_path, diet(), format).warnings == ()


def test_tiny_coefficients_get_one_located_warning(tmp_path):
    (warning,) = write_to(tmp_path, changed(diet(), "matrix", [1, 2, 3], -1e-9), "lp").warnings
    assert "ration[Rice (white)] in cost is -1e-09" in warning.message
    assert "2 more" in warning.message
    assert warning.location.line == 7


def test_only_fixed_mps_warns_of_lost_digits(format, tmp_path):
    model = changed(changed(diet(), "matrix", [0, 1], [1 / 3, 1 / 3e5]), "upper", 0, 0.1 + 0.2)
    messages = [warning.message for warning in write_to(tmp_path, model, format).warnings]
    assert len(messages) == (format == "fixed-mps")
    assert all("rounds 2 numbers" in text and "Rice (white)" in text for text in messages)


def test_digits_lost_through_a_range_are_told(tmp_path):
    model = linear_model({"x": (1, 0, 5)}, {"r": (0.123456789, {"x": 1}, 123456.5)})
    (warning,) = write_to(tmp_path, model, "fixed-mps").warnings
    assert "the upper limit of r is 123456.5, and is read as 123456.49999" in warning.message


def test_row_origins():
    rows = {"free": (-INF, {"x": 1}, INF), "r": (1, {"x": 1}, 2), "s": (3, {"x": 2}, 3)}
    model = linear_model({"x": (1, 0, 5)}, rows)
    assert lay_out(model, "mps").row_origin.tolist() == [1, 2]
    assert lay_out(model, "lp").row_origin.tolist() == [1, 1, 2]
    assert lay_out(linear_model({"x": (1, 0, 5)}, {}), "lp").row_origin.tolist() == [-1]


def test_a_wide_range_keeps_its_small_limit():
    model = linear_model({"x": (1, 0, 5)}, {"r": (-1e14, {"x": 1}, 0.001)})
    assert lay_out(model, "mps").model.row_upper.tolist() == [0.001]


def test_changes_are_told_in_sentences(tmp_path):
    model = linear_model(
        {"a b": (1, 0, 4.5, True), "y": (1, 0, 1)},
        {"spare": (-INF, {}, INF), "r": (1, {"y": 1}, 2), "end": (0, {"y": 1}, INF)},
        offset=2,
        maximize=True,
    )
    assert write_to(tmp_path, model, "lp").changes() == [
        "The objective's constant 2 is the cost of the column objective.constant, fixed at 1.",
        "The upper bound of the integer column 'a b' is rounded from 4.5 to 4.",
        "The row 'spare' is dropped, because it has no limits.",
        "The ranged row 'r' is split into r.lo and r.hi.",
        "The column 'a b' is renamed a_b.",
        "The row 'end' is renamed r_end.",
    ]
    assert "negated" in write_to(tmp_path, model, "mps").changes()[0]


def test_a_portable_model_has_no_changes(format, tmp_path):
    model = linear_model({"x": (1, 0, 4)}, {"r": (1, {"x": 1}, INF)}, objective_name="COST")
    assert write_to(tmp_path, model, format).changes() == []


def test_fillers_are_told(tmp_path):
    column, row = write_to(tmp_path, linear_model({}, {}), "lp").changes()
    assert column.startswith("The column filler is added")
    assert row.startswith("The row filler is added")


@given(st.floats(-1e15, 1e15, exclude_min=True, exclude_max=True, allow_subnormal=False))
def test_numbers_read_back(value):
    assert float(exact_text(value)) == value
    text = fixed_text(value)
    assert len(text) <= 12
    assert float(text) == pytest.approx(value, rel=1e-5, abs=0)
    assert abs(float(text)) < 1e15
    assert as_fixed(np.array([value, INF, -INF])).tolist() == [float(text), INF, -INF]
    assert float(fixed_text(float(text))) == float(text)


@pytest.mark.parametrize(
    ("value", "text"),
    [(5.0, "5"), (-0.0, "0"), (1 / 3, ".33333333333"), (-1 / 3e5, "-3.333333e-6"), (1e14, "1e+14")],
)
def test_fixed_numbers_use_the_whole_field(value, text):
    assert fixed_text(value) == text


def test_numbers_spelt_in_arrays_are_spelt_as_one_by_one():
    chance = np.random.default_rng(0)
    values = chance.integers(-(10**6), 10**6, 5000) * 10.0 ** chance.integers(-12, 9, 5000)
    values = np.concatenate([values, values.round(3), [0, 1, -1, 1e-4, 9999.999999, -1e8 + 0.01]])
    for spell in (exact_text, fixed_text):
        texts, _, picks = spelt(values, spell)
        found = texts[picks]
        assert [text.decode() for text in found] == [*map(spell, values.tolist())]
    assert as_fixed(values).tolist() == [float(fixed_text(value)) for value in values.tolist()]

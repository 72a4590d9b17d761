"""One file must mean the same to every reader."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from egpgen.formats.kinds import FORMATS
from egpgen.formats.writing import texts
from egpgen.model.labels import VARIABLE, Labels
from tests.formats.models import diet, family, labelled, optimum, text_of, write_to
from tests.helpers import INF, linear_model, need_package

pytestmark = pytest.mark.slow

_RISKY_NAMES = """
    inflow Nancy inf infinity e E e1 e1x ee e.x end End st s.t. subject bound bounds bin binary gen
    general int integer min max semi sos free name NAME objsense RHS RNG BND MARKER 'MARKER' ENDATA
    objective obj objective.constant constant $x 1x .x x-y x[1] x:y x<y a_b é 名前 * \\
"""
_NAMES = [*_RISKY_NAMES.split(), "a b", "", "x\ny", "n" * 300 + "1", "n" * 300 + "2", "m" * 100]
_WIDE = {f"x{number}": (1 + number / 7, 0, 1) for number in range(400)}
_AT_LEAST_ONE = {"r": (1, {"x": 1}, INF)}

# Each trap is a model, with the optimum worked out by hand.
TRAPS = {
    "constant": (linear_model({"x": (1, 0, INF)}, _AT_LEAST_ONE, offset=-7.5), -6.5),
    "maximum": (linear_model({"x": (2, 0, 4)}, _AT_LEAST_ONE, offset=3, maximize=True), 11),
    "integers without bounds": (
        linear_model(
            {"x": (-1, 0, INF, True), "y": (-1, 2, INF, True), "z": (1, -INF, INF, True)},
            {"a": (-INF, {"x": 1}, 5.5), "b": (-INF, {"y": 1}, 7.5), "c": (-3.5, {"z": 1}, INF)},
        ),
        -15,
    ),
    "fractional integer bounds": (
        linear_model(
            {"x": (-1, 0, 4.5, True), "y": (1, -2.5, 9, True), "z": (-1, 0, 0.3 / 0.1, True)},
            _AT_LEAST_ONE,
        ),
        -9,
    ),
    "negative upper bounds": (
        linear_model(
            {"x": (0, 1, 1), "y": (-1, -INF, -2), "z": (1, -5, -2), "k": (-1, -INF, -3, True)},
            _AT_LEAST_ONE,
        ),
        0,
    ),
    "ranges": (
        linear_model(
            {"x": (1, -INF, INF), "y": (-1, -INF, INF), "z": (-1000, -INF, INF)},
            {"a": (2, {"x": 1}, 5), "b": (-4, {"y": 1}, -1), "c": (-1e9, {"z": 1}, 0.001)},
        ),
        2,
    ),
    "empty and free rows": (
        linear_model(
            {"x": (1, 0, INF)},
            {"free": (-INF, {"x": 1}, INF), "empty": (-1, {}, 3), **_AT_LEAST_ONE},
        ),
        1,
    ),
    "column in no row": (linear_model({"idle": (0, 0, INF), "x": (1, 0, 9)}, _AT_LEAST_ONE), 1),
    "no costs": (linear_model({"x": (0, 0, INF)}, _AT_LEAST_ONE), 0),
    "no rows": (linear_model({"x": (-1, -3, 2)}, {}), -2),
    "nothing at all": (linear_model({}, {}), 0),
    "no right-hand sides": (linear_model({"x": (-1, 0, 2)}, {"r": (0, {"x": 1}, INF)}), -2),
    "exponents": (linear_model({"x": (1e-5, 0, 1e14)}, {"r": (2, {"x": 2e-5}, INF)}), 1),
    "long row": (
        linear_model(_WIDE, {"r" * 100: (3, dict.fromkeys(_WIDE, 1), 3)}),
        3 + 3 / 7,
    ),
    "file names": (labelled(Labels.verbatim(_NAMES)), len(_NAMES) * (len(_NAMES) + 1) / 2),
    "keys": (
        labelled(Labels.of([family("variable", "é", *_NAMES)], VARIABLE)),
        len(_NAMES) * (len(_NAMES) + 1) / 2,
    ),
    "comments": (
        linear_model(
            {"x": (1, 0, INF)},
            _AT_LEAST_ONE,
            name="end\nENDATA",
            comments=(
                "a\nEnd\rENDATA\x0b\x85\u2028 \x00\t\x1b",
                "",
                "w" * 3000,
                "word " * 900,
                "\\",
            ),
        ),
        1,
    ),
}


@pytest.mark.parametrize("trap", TRAPS)
def test_every_reader_finds_the_optimum_and_the_columns(trap, format, judge, tmp_path):
    model, expected = TRAPS[trap]
    written = write_to(tmp_path, model, format)
    verdict = judge(written.path, format)
    sign = -1 if written.layout.negated else 1
    assert sign * verdict.objective == pytest.approx(expected, abs=1e-6)
    assert verdict.columns in (None, written.layout.column_names())


@pytest.mark.parametrize("trap", TRAPS)
def test_lines_are_short_printable_and_never_blank(trap, format):
    *lines, last = text_of(TRAPS[trap][0], format).split("\n")
    assert last == ""
    for line in lines:
        assert line.isprintable()
        assert line == line.rstrip()
        assert 0 < len(line) <= (80 if format == "fixed-mps" else 255)


def test_the_longest_names_and_numbers_fit_a_line(judge, tmp_path):
    value = -1.2345678901234567e-05
    columns = {f"x{number}".ljust(100, "x"): (1, 0, INF) for number in range(3)}
    rows = {"r" * size: (-INF, dict.fromkeys(columns, value), value) for size in range(1, 101)}
    written = write_to(tmp_path, linear_model(columns, rows), "lp")
    assert max(map(len, written.path.read_text().splitlines())) <= 255
    assert judge(written.path, "lp").objective == pytest.approx(1)


def test_the_pinned_files(format, file_regression):
    file_regression.check(text_of(diet(), format), extension=f".{format}", basename="diet")


def test_the_pinned_files_solve(format, judge, original_datadir, tmp_path):
    path = tmp_path / ("diet.lp" if format == "lp" else "diet.mps")
    path.write_bytes((original_datadir / f"diet.{format}").read_bytes())
    assert judge(path, format).objective == pytest.approx(optimum(diet()))


_NUMBERS = st.one_of(st.integers(-3, 3).map(float), st.floats(1e-6, 1e12), st.floats(-1e12, -1e-6))


@st.composite
def _models(draw):
    def limits(kinds):
        low, high = sorted([draw(_NUMBERS), draw(_NUMBERS)])
        return draw(st.sampled_from([(low, high), (low, low), (low, INF), (-INF, high), *kinds]))

    columns = {}
    for name in draw(st.lists(st.text(max_size=12), min_size=1, max_size=8, unique=True)):
        low, high = limits([(0, INF), (-INF, INF)])
        integer = high - low >= 1 and draw(st.booleans())
        columns[name] = (draw(_NUMBERS), low, high, integer)
    rows = {}
    for name in draw(st.lists(st.text(max_size=12), max_size=8, unique=True)):
        low, high = limits([(-INF, INF)])
        rows[name] = (low, draw(st.dictionaries(st.sampled_from(list(columns)), _NUMBERS)), high)
    return linear_model(columns, rows, offset=draw(_NUMBERS), maximize=draw(st.booleans()))


def _assert_highs_reads_the_layout(written):
    highspy = need_package("highspy", "judges")
    solver = highspy.Highs()
    solver.silent()
    assert solver.readModel(str(written.path)) != highspy.HighsStatus.kError
    found, model = solver.getLp(), written.layout.model
    assert found.col_names_ == written.layout.column_names() == model.columns.names()
    assert found.row_names_ == written.layout.row_names()
    assert (found.sense_ == highspy.ObjSense.kMaximize) == model.maximize
    assert found.offset_ == model.offset == 0
    by_column = model.matrix.transposed()
    is_integer = [kind == highspy.HighsVarType.kInteger for kind in found.integrality_]
    for actual, expected in (
        (found.col_cost_, model.cost),
        (found.col_lower_, model.lower),
        (found.col_upper_, model.upper),
        (found.row_lower_, model.row_lower),
        (found.row_upper_, model.row_upper),
        (np.flatnonzero(is_integer), np.flatnonzero(model.integer)),
        (found.a_matrix_.start_, by_column.starts),
        (found.a_matrix_.index_, by_column.columns),
        (found.a_matrix_.value_, by_column.values),
    ):
        np.testing.assert_array_equal(actual, expected)


@given(model=_models(), format=st.sampled_from(FORMATS), size=st.sampled_from([1, 2, 3, 7, 1000]))
def test_a_reader_finds_exactly_the_layout_however_it_is_sliced(
    model, format, size, tmp_path_factory
):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(texts, "_SLICE", size)
        patch.setattr("egpgen.formats.writing.lines._FEW_CHARACTERS", 0)
        written = write_to(tmp_path_factory.mktemp("sliced"), model, format)
    _assert_highs_reads_the_layout(written)


def test_a_model_of_many_slices_and_distinct_numbers(format, tmp_path):
    random = np.random.default_rng(0)
    size, terms = 3000, 40_000
    model = labelled(Labels.of([family("variable", "x", *map(str, range(size)))], VARIABLE))
    rows, columns = random.integers(0, size, (2, terms))
    values = random.normal(size=terms)
    matrix = model.matrix.from_terms(rows, columns, values, size, size)
    written = write_to(tmp_path, replace(model, matrix=matrix), format)
    _assert_highs_reads_the_layout(written)
    error = 1e-6 if format == "fixed-mps" else 0
    np.testing.assert_allclose(written.layout.model.matrix.values, matrix.values, rtol=error)


def test_lines_break_alike_in_slices_of_any_usual_size(monkeypatch):
    random = np.random.default_rng(1)
    model = labelled(Labels.of([family("variable", "x", *map(str, range(3000)))], VARIABLE))
    rows, columns = random.integers(0, 3000, (2, 70_000))
    matrix = model.matrix.from_terms(rows, columns, random.random(70_000).round(3), 3000, 3000)
    whole = text_of(replace(model, matrix=matrix), "lp")
    monkeypatch.setattr(texts, "_SLICE", 1 << 12)
    assert text_of(replace(model, matrix=matrix), "lp") == whole

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from egpgen.diffing import Difference, compare, read_operand
from egpgen.formats.kinds import FORMATS, extension
from egpgen.formats.writing.write import write_model
from egpgen.model.labels import CONSTRAINT, VARIABLE, Family, Labels, Role
from egpgen.model.linear import RankedObjective
from egpgen.support.arrays import Coded
from egpgen.support.errors import InputError
from tests.formats.reading.reading import FIXED, LP, MPS, edited, models, saved
from tests.helpers import INF, linear_model


def differences(folder, first, second):
    a = read_operand(saved(folder, first))
    return compare(a, read_operand(saved(folder, second)))


def written(model, folder, format):
    path = write_model(model, folder / f"{format}{extension(format)}", format=format).path
    return read_operand(path)


def compiled():
    """A model labelled as the compiler does, with names that clash once they are written."""
    cities = (Coded.of(["São Paulo", "a b", "a_b"]),)
    variables = [
        Family("variable", "ship", 3, cities),
        Family("variable", "x_a"),
        Family("variable", "a"),
    ]
    goal = [Family("goal", "a")]
    columns = {str(n): (n / 7, 0, 10 + n / 3) for n in range(7)}
    rows = {str(n): (1 / 3, {str(c): (n + c + 1) / 9 for c in range(7)}, 50 / 7) for n in range(3)}
    rows |= {"3": (-INF, {"0": 1, "5": 1}, 2), "4": (2, {"4": 1, "5": 1, "6": -1}, 2)}
    sides = [Labels.of(goal, Role(p, m)) for p, m in (("n", "shortfall"), ("p", "excess"))]
    constraints = [Family("constraint", "cap", 2, (Coded.of("12"),)), Family("constraint", "a")]
    goal_rows = [Labels.of(goal, Role(p, m)) for p, m in (("d", "worst"), ("g", "balance"))]
    return replace(
        linear_model(columns, rows, offset=1 / 3),
        columns=Labels.concat([Labels.of(variables, VARIABLE), *sides]),
        rows=Labels.concat([Labels.of(constraints, CONSTRAINT), *goal_rows]),
    )


def assert_all_forms_agree(model, folder):
    forms = [model, *(written(model, folder, format) for format in FORMATS)]
    assert [compare(a, b) for a in forms for b in forms] == [[]] * 16


@given(model=models())
def test_a_foreign_model_and_all_its_files_agree(tmp_path, model):
    assert_all_forms_agree(model, tmp_path)


def test_a_compiled_model_and_all_its_files_agree(tmp_path):
    assert_all_forms_agree(compiled(), tmp_path)


def test_fixed_mps_without_its_map_still_matches_its_model(tmp_path):
    path = tmp_path / "m.mps"
    write_model(compiled(), path, format="fixed-mps").map_path.unlink()
    assert compare(compiled(), read_operand(path)) == []


@pytest.mark.parametrize("format", FORMATS)
def test_differences_are_told_in_the_users_names(tmp_path, format):
    model = compiled()
    values = model.matrix.values.copy()
    values[0] = 5
    changed = replace(model, matrix=model.matrix._replace(values=values))
    (found,) = compare(written(changed, tmp_path, format), model)
    assert found == Difference("coefficient", "cap[1]", "ship[São Paulo]", 5, 1 / 9)


@pytest.mark.parametrize("format", ["mps", "lp"])
@given(model=models(), data=st.data())
def test_a_change_of_one_part_in_a_billion_shows(tmp_path, format, model, data):
    binding = np.isfinite(model.row_lower) | np.isfinite(model.row_upper)
    other = written(model, tmp_path, format)
    places = [
        (kind, values, at)
        for kind, values, counts in (
            ("cost", model.cost, True),
            ("lower-bound", model.lower, ~model.integer),
            ("upper-bound", model.upper, ~model.integer),
            ("row-lower", model.row_lower, model.row_lower != model.row_upper),
            ("row-upper", model.row_upper, model.row_lower != model.row_upper),
            ("coefficient", model.matrix.values, binding[model.matrix.rows()]),
        )
        for at in np.flatnonzero(np.isfinite(values) & (values != 0) & counts)
    ]
    assume(places)
    kind, values, at = data.draw(st.sampled_from(places))
    values[at] *= 1 + 1e-9
    assert kind in {found.kind for found in compare(model, other)}


def test_fixed_mps_is_held_to_its_digits_and_no_looser(tmp_path):
    def model(value):
        return linear_model({"x": (1, 0, INF)}, {"r": (1, {"x": value}, INF)})

    file = written(model(1 / 3), tmp_path, "fixed-mps")
    assert compare(file, model(0.333333333331)) == []
    assert len(compare(file, model(0.33333333334))) == 1


@pytest.mark.parametrize(
    "other",
    [
        MPS,
        FIXED,
        edited(LP, "2 x + y >= 4", "- y - 2 x <= -4"),
        edited(LP, "Minimize\n cost: x + 3 y", "Maximize\n gain: - 3 y - x"),
        edited(LP, " need: 2 x + y >= 4\n cap: x <= 9", " - x >= -9\n x + y + x >= 4"),
        edited(MPS, " L cap", " L cap\n N unused"),
    ],
)
def test_the_same_meaning_is_no_difference(tmp_path, other):
    assert differences(tmp_path, LP, other) == differences(tmp_path, other, LP) == []


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Minimize", "Maximize", ("objective-sense", None, None, "minimize", "maximize")),
        ("3 y", "3 y + 2", ("objective-constant", None, None, 0, 2)),
        ("3 y", "4 y", ("cost", None, "y", 3, 4)),
        ("3 y", "3 y + z", ("column-added", None, "z")),
        ("End", "Generals\n y\nEnd", ("type", None, "y", "continuous", "integer")),
        ("End", " y free\nEnd", ("lower-bound", None, "y", 0, -INF)),
        ("<= 5", "<= 6", ("upper-bound", None, "x", 5, 6)),
        (" cap: x <= 9\n", "", ("row-removed", "cap")),
        ("Bounds", " more: x <= 9\nBounds", ("row-added", "more")),
        ("cap:", "top:", ("row-renamed", "cap", None, "cap", "top")),
        (">= 4", ">= 4.000000004", ("row-lower", "need", None, 4, 4.000000004)),
        (">= 4", "= 4", ("row-upper", "need", None, INF, 4)),
        ("x <= 9", "x + 1e-30 y <= 9", ("coefficient", "cap", "y", 0, 1e-30)),
        ("2 x + y >= 4", "- 3 x - y <= -4", ("coefficient", "need", "x", 2, 3, True)),
    ],
)
def test_each_kind_of_difference(tmp_path, old, new, expected):
    (found,) = differences(tmp_path, LP, edited(LP, old, new))
    assert found == Difference(*expected)
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["kind"] == expected[0]
    assert all(name in found.description for name in expected[1:3] if name)
    assert len(differences(tmp_path, edited(LP, old, new), LP)) == 1


def test_a_turned_comparison_is_not_a_negated_row(tmp_path):
    assert differences(tmp_path, LP, edited(LP, ">= 4", "<= 4"))
    assert differences(tmp_path, LP, edited(LP, "2 x + y >= 4", "- 2 x - y >= -4"))


def test_unnamed_rows_are_paired_by_what_they_hold(tmp_path):
    def text(*rows):
        return "min\n x + y\nst\n" + "\n".join(rows) + "\nend"

    first = text("x + y >= 1", "x + y >= 2", "x - y <= 3", "x <= 4")
    assert (
        differences(tmp_path, first, text("x <= 4", "y - x >= -3", "x + y >= 2", "x + y >= 1"))
        == []
    )
    second = text("x <= 4", "x + y >= 2", "x - y <= 7", "x + y >= 1")
    assert differences(tmp_path, first, second) == [
        Difference("row-upper", "unnamed.3", None, 3, 7)
    ]


def test_one_half_of_a_ranged_row_is_not_the_whole(tmp_path):
    whole = edited(LP, "x <= 9", "1 <= x <= 9")
    halves = edited(LP, "cap: x <= 9", "cap.hi: x <= 9\n cap.lo: x >= 1")
    assert differences(tmp_path, whole, halves) == []
    for old, new in ((">= 1", "= 1"), ("x >= 1", "2 x >= 1"), (" cap.lo: x >= 1\n", "")):
        assert differences(tmp_path, whole, edited(halves, old, new))


def test_a_constant_column_counts_only_while_it_is_fixed_at_1(tmp_path):
    constant = edited(LP, "3 y", "3 y + 2")
    column = edited(edited(LP, "3 y", "3 y + 2 Constant"), "End", " Constant = 1\nEnd")
    assert differences(tmp_path, constant, column) == []
    assert differences(tmp_path, constant, edited(column, "= 1", "<= 1"))


def test_ranked_objectives_are_compared_level_by_level():
    model = compiled()
    levels = (RankedObjective.of("first", model.cost), RankedObjective.of("second", model.cost))
    ranked = replace(model, ranked=levels)
    looser = replace(model, ranked=(levels[0]._replace(tolerance=0.5), levels[1]))
    assert [found.kind for found in compare(model, ranked)] == ["objective-count"]
    assert compare(ranked, looser) == [Difference("objective-tolerance", "first", None, 0, 0.5)]


@pytest.mark.parametrize("content", ["{", "[]", '{"columns": [1], "rows": []}'])
def test_a_damaged_map_is_a_located_error(tmp_path, content):
    saved(tmp_path, content, "model.mps.map.json")
    with pytest.raises(InputError, match=r"map\.json.*damaged"):
        read_operand(saved(tmp_path, FIXED))


def test_a_newer_map_is_refused(tmp_path):
    written = write_model(compiled(), tmp_path / "model.mps", format="fixed-mps")
    written.map_path.write_text(json.dumps({"format_version": 2, "columns": [], "rows": []}))
    with pytest.raises(InputError, match="newer egpgen"):
        read_operand(written.path)

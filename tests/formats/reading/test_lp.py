import pytest

from egpgen.support.errors import InputError
from tests.formats.reading.reading import COLUMNS, LP, ROWS, columns_of, edited, read, rows_of
from tests.helpers import INF

SAME_MODEL = {
    "plain": LP,
    "crlf, bom and tabs": "\ufeff" + LP.replace("\n", "\r\n").replace(" ", "\t"),
    "one line": LP.replace("\n", " "),
    "a word to a line": LP.replace(" ", "\n").replace("Subject\nTo", "st"),
    "indented": "  " + LP.replace("\n", "\n  "),
    "no spaces": "min\ncost:x+3y\nst\nneed:2x+y>=4\ncap:x<=9\nbounds\nx<=5\nend",
    "old comparisons": LP.replace(">=", "=>").replace("<=", "=<"),
    "strict comparisons": LP.replace(">=", ">").replace("<=", "<"),
    "comments": LP.replace("\n", " \\ End\n\\* Bounds *\\\n"),
    "block comment": edited(LP, "Bounds", "\\* old:\n y >= 7\n*\\\nBounds"),
    "unclosed block": "\\* a line comment\n" + LP + "\\* eof *\\\n",
    "signs": edited(LP, "2 x + y", "- - 2 x - -1 y"),
    "exponents": edited(LP, "2 x + y >= 4", "20e-1 x + .1E+1 y >= + 4."),
    "constant on the left": edited(LP, "2 x + y >= 4", "1 + 2 x - 3 + y >= 2"),
    "repeated terms": edited(LP, "x + 3 y", "x + y + 2 y"),
    "empty sections": edited(LP, "End", "bin\ngen\nsemi\nsos\nEnd"),
    **{w: edited(LP, "Minimize", w) for w in ("MIN", "minimise", "Minimum")},
    **{w: edited(LP, "Subject To", w) for w in ("ST", "s.t.", "st.", "such that", "subject to:")},
}


@pytest.mark.parametrize("text", SAME_MODEL.values(), ids=SAME_MODEL)
def test_spellings_of_one_model(tmp_path, text):
    model = read(tmp_path, text).model
    assert (columns_of(model), rows_of(model)) == (COLUMNS, ROWS)
    assert (model.objective_name, model.maximize, model.offset) == ("cost", False, 0)


@pytest.mark.parametrize(
    "name",
    [
        "y(1_a)#0",
        "y[a-b,-1]",
        "y[a:b]",
        "~r_1",
        "_y",
        "y{1}@&!",
        "e1",
        "inflow",
        "São",
        ".y",
        "a/b",
        *["end", "st", "bin", "gen", "max", "free", "bounds", "subject", "sos"],
    ],
)
def test_odd_names(tmp_path, name):
    text = edited(LP, "End", " y <= 7\nGenerals\n y\nEnd").replace("cap", "y")
    model = read(tmp_path, text.replace(" y", f" {name}")).model
    assert columns_of(model) == {"x": COLUMNS["x"], name: (3, 0, 7, True)}
    assert rows_of(model) == {"need": (4, {"x": 2, name: 1}, INF), name: ROWS["cap"]}


@pytest.mark.parametrize(
    ("objective", "cost", "offset"),
    [("", [0, 0], 0), ("o:", [0, 0], 0), ("o: 7", [0, 0], 7), ("2 - x\n + 5", [-1, 0], 7)],
)
def test_objectives(tmp_path, objective, cost, offset):
    model = read(tmp_path, edited(LP, "Minimize\n cost: x + 3 y", f"max\n {objective}")).model
    assert (list(model.cost), model.offset, model.maximize) == (cost, offset, True)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("x = -2", (-2, {"x": 1}, -2)),
        ("-2 <= x - y <= 5", (-2, {"x": 1, "y": -1}, 5)),
        ("5 >= 2 x + 1 >= -2", (-3, {"x": 2}, 4)),
        ("-inf <= x <= 5", (-INF, {"x": 1}, 5)),
        ("x <= 1e30", (-INF, {"x": 1}, INF)),
        ("<= 3", (-INF, {}, 3)),
        ("0 >= -3", (-3, {}, INF)),
        ("0 x >= 1", (1, {}, INF)),
    ],
)
def test_rows(tmp_path, row, expected):
    assert rows_of(read(tmp_path, edited(LP, "x <= 9", row)).model)["cap"] == expected


def test_unnamed_rows_get_names_of_their_own(tmp_path):
    text = edited(LP, " cap: x <= 9", " - x <= 9\n gen + y <= 1\n unnamed.2: y = 2\n cost: y = 3")
    model = read(tmp_path, text).model
    assert model.rows.names() == ["need", "unnamed.2_", "unnamed.3", "unnamed.2", "cost"]
    assert rows_of(model)["need"] == ROWS["need"]
    assert (model.rows.location(2).line, model.columns.location(2).line) == (6, 6)
    assert model.objective_name == "cost_"


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("x >= -2", (-2, INF, False)),
        ("-2 <= x", (-2, INF, False)),
        ("5 >= x >= 1", (1, 5, False)),
        ("x = 3", (3, 3, False)),
        ("x FREE", (-INF, INF, False)),
        ("-Infinity <= x <= +INF", (-INF, INF, False)),
        ("-1e30 <= x <= 1e+20", (-INF, INF, False)),
        ("x <= -2", (0, -2, False)),
        ("x <= -2\n x Free", (-INF, -2, False)),
        ("x <= 5\nGeneral\n x", (0, 5, True)),
        ("\nIntegers\n x", (0, INF, True)),
        ("x <= 5\nBinaries\n x", (0, 1, True)),
        ("x = 1\nBinary\n x", (1, 1, True)),
        ("\nGenerals\n x\nBounds\n x <= 4", (0, 4, True)),
    ],
)
def test_bounds_and_types(tmp_path, lines, expected):
    assert columns_of(read(tmp_path, edited(LP, "x <= 5", lines)).model)["x"][1:] == expected


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("End\n", "", 7, "without End"),
        ("9\nBounds\n x <= 5\nEnd\n", "", 5, "without End"),
        ("End\n", "End\n y <= 1\n", 9, "after End"),
        ("Minimize\n cost:", "min:", 1, "Minimize or Maximize"),
        *[
            (old, old.replace(number, bad), line, "expected")
            for old, number, line in (("3 y", "3", 2), ("9", "9", 5), ("5", "5", 7))
            for bad in ("nan", "abc", "1_0", "1,5", "1.2.3")
        ],
        ("3 y", "3 y + nan", 2, "finite"),
        ("3 y", "3 y + 1_0", 2, "space after the number"),
        ("3 y", "1e999 y", 2, "finite"),
        ("3 y", "3 * y", 2, "expected a name"),
        ("3 y", "3 (y + x)", 2, "(y"),
        ("3 y", "1/2 y", 2, "/2"),
        (">= 4", ">= 4 + x", 4, "end of the row"),
        (">= 4", ">= y", 4, "a number"),
        (">= 4", ">= +inf", 4, "infinite"),
        ("x <= 9", "1 <= x >= 9", 5, "disagree"),
        ("x <= 5", "1 <= x >= 5", 7, "disagree"),
        ("x <= 5", "2 x <= 5", 7, "comparison"),
        ("Bounds\n x <= 5", " bin >= 1\nGenerals\nbin\nx", 8, "heading or the column"),
        ("3 y", "3 y + [ x ^ 2 ] / 2", 2, "quadratic"),
        ("x <= 9", "[ x * y ] <= 9", 5, "quadratic"),
        ("x <= 9", "x * y <= 9", 5, "quadratic"),
        ("x <= 9", "x^2 <= 9", 5, "quadratic"),
        ("x <= 9", "y = 1 -> x <= 9", 5, "indicator"),
        ("x <= 9", "S1:: x:1 y:2", 5, "SOS"),
        ("End", "SOS\n s: S1:: x:1 y:2\nEnd", 9, "SOS"),
        ("End", "Semi-Continuous\n x\nEnd", 9, "semi-continuous"),
        ("End", "General Constraints\n g: x = MAX ( y )\nEnd", 9, "general constraints"),
        ("End", "PWLObj\n x: (1, 1)\nEnd", 9, "piecewise"),
        ("Bounds", "Lazy Constraints\n z: x <= 1\nBounds", 7, "lazy"),
        ("Bounds", "User Cuts\n z: x <= 1\nBounds", 7, "user cuts"),
        ("Minimize", "Minimize multi-objectives\n y", 2, "an objective's name"),
        ("Subject To", "Maximize\n y\nSubject To", 3, "a second objective"),
    ],
)
def test_refusals_name_the_line(tmp_path, old, new, line, message):
    with pytest.raises(InputError) as caught:
        read(tmp_path, edited(LP, old, new))
    (problem,) = caught.value.problems
    assert (problem.location.line, message in problem.message) == (line, True), problem
    assert problem.remedy

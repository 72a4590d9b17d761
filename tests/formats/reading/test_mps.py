import gzip

import pytest

from egpgen.formats.reading import read_model
from egpgen.support.errors import InputError, LimitError, Location
from tests.formats.reading.reading import (
    COLUMNS,
    FIXED,
    LP,
    MPS,
    ROWS,
    columns_of,
    edited,
    read,
    rows_of,
)
from tests.helpers import INF

NUMBERED = "".join(f"{line:72}CARD{n:04}\n" for n, line in enumerate(FIXED.splitlines()))
SAME_MODEL = {
    "free": MPS,
    "fixed": FIXED,
    "crlf and bom": "\ufeff" + FIXED.replace("\n", "\r\n") + "\x1a",
    "tabs": MPS.replace(" ", "\t"),
    "no indents": MPS.replace("\n ", "\n").replace("rhs", "RHS"),
    "lower case": MPS.lower(),
    "no final newline": MPS.rstrip(),
    "title": edited(FIXED, "SOUND", "SOUND    (A TITLE, 1989)"),
    "comments": MPS.replace("\n", "\n* ROWS\n\n   * note 1\n"),
    "dollar comments": edited(FIXED, " G  need", " G  need      $ at least 4"),
    "card numbers": NUMBERED,
    "fortran": edited(edited(MPS, "x 5", "x .5D1"), "cost 3", "cost 30.d-1"),
    "blank fixed sets": FIXED.replace("rhs", "   ").replace("bnd", "   "),
    "blank free sets": MPS.replace("rhs", "").replace("bnd", ""),
    "continued column": edited(FIXED, "x         cap", "          cap"),
    "spaces in sets": FIXED.replace("rhs", "r 1").replace("bnd", "b 1"),
    "later sets": edited(edited(MPS, "BOUNDS", " b need 7\nBOUNDS"), "ENDATA", " UP b y 1\nENDATA"),
    "empty sections": edited(MPS, "BOUNDS", "RANGES\nSOS\nBOUNDS"),
    "importances": MPS + "IMPORTANCES\nx 2\ny 1\n",
    "split column": edited(edited(MPS, " x cap 1\n", ""), "RHS", " x cap 1\nRHS"),
    "repeated term": edited(MPS, " x cap 1\n", " x cap 0.25 cap 0.75\n"),
}


@pytest.mark.parametrize("text", SAME_MODEL.values(), ids=SAME_MODEL)
def test_spellings_of_one_model(tmp_path, text):
    model = read(tmp_path, text).model
    assert (columns_of(model), rows_of(model)) == (COLUMNS, ROWS)
    assert (model.name.lower(), model.objective_name, model.maximize) == ("sound", "cost", False)


def test_formats_are_told_apart(tmp_path):
    assert read(tmp_path, MPS).format == "mps"
    assert read(tmp_path, FIXED).format == "fixed-mps"
    assert read(tmp_path, edited(FIXED, "SOUND", "SOUND FREE")).format == "mps"
    assert read(tmp_path, MPS, "afiro").format == "mps"
    assert read(tmp_path, LP, "model.txt").format == "lp"


def test_fixed_names_keep_their_spaces(tmp_path):
    model = read(tmp_path, FIXED.replace("need", "n  1").replace("x  ", "x 2")).model
    assert rows_of(model)["n  1"] == (4, {"x 2": 2, "y": 1}, INF)


def test_numeric_names_without_set_names(tmp_path):
    text = (
        "NAME\nROWS\n N 1\n G 2\nCOLUMNS\n 1 1 3 2 4\n 2 2 5\nRHS\n 2 1\nBOUNDS\n UP 1 2\n FR 2\n"
    )
    model = read(tmp_path, text + "ENDATA").model
    assert columns_of(model) == {"1": (3, 0, 2, False), "2": (0, -INF, INF, False)}
    assert rows_of(model) == {"2": (1, {"1": 4, "2": 5}, INF)}


@pytest.mark.parametrize("name", ["*y", "$y", "RHS", "ENDATA"])
def test_names_that_look_like_something_else(tmp_path, name):
    model = read(tmp_path, MPS.replace(" y ", f" {name} ").replace("cap", name)).model
    assert rows_of(model) == {"need": (4, {"x": 2, name: 1}, INF), name: ROWS["cap"]}


def test_rows_and_columns_know_their_lines(tmp_path):
    model = read(tmp_path, MPS).model
    assert model.rows.location(1) == Location(str(tmp_path / "model.mps"), 5)
    assert model.columns.location(1).line == 9


@pytest.mark.parametrize(
    ("kind", "width", "expected"),
    [
        ("G", 3, (4, 7)),
        ("G", -3, (4, 7)),
        ("L", 3, (1, 4)),
        ("L", -3, (1, 4)),
        ("E", 3, (4, 7)),
        ("E", -3, (1, 4)),
        ("G", 0, (4, 4)),
        ("E", 1e30, (4, INF)),
        ("N", 3, (-INF, INF)),
    ],
)
def test_ranges(tmp_path, kind, width, expected):
    text = edited(MPS, "G need", f"{kind} need").replace(
        "BOUNDS", f"RANGES\n r need {width}\nBOUNDS"
    )
    assert rows_of(read(tmp_path, text).model)["need"][::2] == expected


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        ("LO b x -2", (-2, INF, False)),
        ("FX b x 2", (2, 2, False)),
        ("FR b x", (-INF, INF, False)),
        ("MI b x", (-INF, INF, False)),
        ("MI b x 0", (-INF, INF, False)),
        ("PL b x", (0, INF, False)),
        ("BV b x", (0, 1, True)),
        ("BV b x 1.0", (0, 1, True)),
        ("BV x 1.0", (0, 1, True)),
        ("LI b x 2", (2, INF, True)),
        ("UI b x 7", (0, 7, True)),
        ("UP b x 0", (0, 0, False)),
        ("UP b x -2", (-INF, -2, False)),
        ("UP b x -2\n LO b x -5", (-5, -2, False)),
        ("UP b x 1e20\n LO b x -Infinity", (-INF, INF, False)),
        ("UP b x 9e14", (0, 9e14, False)),
        ("UP b x 2\n UP b x 3", (0, 3, False)),
        ("FX b x 1\n BV b x", (1, 1, True)),
    ],
)
def test_bounds(tmp_path, bounds, expected):
    assert columns_of(read(tmp_path, edited(MPS, "UP bnd x 5", bounds)).model)["x"][1:] == expected


def test_markers_make_integers_and_default_to_binary(tmp_path):
    marker = "    M{0:22}'MARKER'                 '{1}'\n"
    text = edited(FIXED, "COLUMNS\n", "COLUMNS\n" + marker.format("1", "INTORG"))
    after = marker.format("2", "INTEND") + "    z         cost                 1\nRHS"
    found = read(tmp_path, edited(text, "RHS", after))
    expected = {"x": (1, 0, 5, True), "y": (3, 0, 1, True), "z": (1, 0, INF, False)}
    assert (found.format, columns_of(found.model)) == ("fixed-mps", expected)


@pytest.mark.parametrize(
    ("head", "maximize"),
    [
        ("OBJSENSE\n MAX", True),
        ("OBJSENSE\nMAX", True),
        ("OBJSENSE MAXIMIZE", True),
        ("OBJSENSE\n MIN", False),
        ("*SENSE:Maximize", True),
        ("*SENSE:Minimize", False),
        ("*SENSE:Maximize\nOBJSENSE\n MIN", False),
    ],
)
def test_sense(tmp_path, head, maximize):
    model = read(tmp_path, edited(MPS, "ROWS", f"{head}\nROWS")).model
    assert (model.maximize, columns_of(model)) == (maximize, COLUMNS)


def test_objname_picks_the_objective_and_the_other_n_row_stays(tmp_path):
    text = edited(edited(MPS, "L cap", "N cap"), "ROWS", "OBJNAME\n cap\nROWS")
    model = read(tmp_path, text).model
    assert (model.objective_name, list(model.cost), model.offset) == ("cap", [1, 0], -9)
    assert rows_of(model)["cost"] == (-INF, {"x": 1, "y": 3}, INF)


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("ENDATA\n", "", 13, "without ENDATA"),
        ("ENDATA\n", "END", 14, "without ENDATA"),
        ("ENDATA\n", "ENDATA\n UP bnd y 1\n", 15, "after ENDATA"),
        ("ENDATA\n", "ENDATA\nIMPORTANCES\nBOUNDS\n", 16, "after ENDATA"),
        ("ENDATA\n", "ENDATA\nNAME q\nQUADOBJ\n x x 1\nENDATA\n", 16, "quadratic"),
        *[
            (old, f"{old[:-1]}{bad}", line, "number")
            for old, line in (("x cap 1", 8), ("cap 9", 11), ("x 5", 13))
            for bad in ("nan", "abc", "1_0", "1,5", "１", "0x10")
        ],
        ("x cap 1", "x cap inf", 8, "not a finite number"),
        ("x cap 1", "x cap 1e999", 8, "not a finite number"),
        ("x cap 1", "x cap 1e308 cap 1e308", 5, "overflow"),
        ("x cap 1", "x cop 1", 8, "'cop' is not declared"),
        ("x cap 1", "x cap", 8, "pairs"),
        ("cap 9", "cop 9", 11, "'cop' is not declared"),
        ("cap 9", "need 9", 11, "another value"),
        ("need 4", "need 1e30", 11, "infinite"),
        ("UP bnd x 5", "LO bnd x 1e30", 13, "infinite"),
        ("UP bnd x 5", "UP bnd x", 13, "value"),
        ("UP bnd", "XX bnd", 13, "unknown bound type"),
        ("L cap", "L need", 5, "already used on line 4"),
        ("L cap", "Q cap", 5, "type"),
        ("BOUNDS", "BOUNS", 12, "unknown section"),
        ("BOUNDS\n", "BOUNDS", 12, "unexpected text"),
        ("ROWS", "OBJSENSE\n UP\nROWS", 3, "sense"),
        ("ROWS", "OBJNAME need\nROWS", 2, "not an N row"),
        ("COLUMNS", "RHS\nCOLUMNS", 6, "no COLUMNS section"),
        (" x cap 1", " m 'MARKER' 'INTORG'\n x cap 1", 9, "inside and outside"),
        ("UP bnd", "SC bnd", 13, "semi-continuous"),
        ("N cost", "N cost 2 1 0 0\n N more 2 1 5 0", 4, "other tolerances"),
        (" y cost", " S1 s 'MARKER' 'SOSORG'\n y cost", 9, "SOS"),
        ("ENDATA", "QMATRIX\n x x 1\nENDATA", 14, "quadratic"),
        ("ENDATA", "QCMATRIX cap\n x x 1\nENDATA", 14, "quadratic"),
        ("ENDATA", "SOS\n S1 s\n x 1\nENDATA", 14, "SOS"),
        ("ENDATA", "INDICATORS\n IF cap y 1\nENDATA", 14, "indicator"),
        ("ENDATA", "GENCONS\n MAX g\nENDATA", 14, "general constraints"),
        ("ENDATA", "PWLOBJ\n x 1 1\nENDATA", 14, "piecewise"),
        ("COLUMNS", "LAZYCONS\n L z\nCOLUMNS", 6, "lazy"),
        ("COLUMNS", "USERCUTS\n L z\nCOLUMNS", 6, "user cuts"),
    ],
)
def test_refusals_name_the_line(tmp_path, old, new, line, message):
    with pytest.raises(InputError) as caught:
        read(tmp_path, edited(MPS, old, new))
    (problem,) = caught.value.problems
    assert message in problem.message
    assert (problem.location.line, bool(problem.remedy and problem.excerpt)) == (line, True)


def test_a_slip_in_a_fixed_file_is_reported_where_it_is(tmp_path):
    text = edited(FIXED.replace("need", "n  1"), "    y   ", "  y   ")
    with pytest.raises(InputError, match=r"model\.mps:9: .*columns of fixed MPS"):
        read(tmp_path, text)


def test_a_file_with_two_readings_is_refused(tmp_path):
    text = edited(FIXED, "RHS", "    z cap 2   need                 1\nRHS")
    with pytest.raises(InputError, match=r"model\.mps:10: .*another in free"):
        read(tmp_path, text)


def test_gzip_and_extensions(tmp_path):
    path = tmp_path / "A.MPS.GZ"
    path.write_bytes(gzip.compress(MPS.encode()))
    assert rows_of(read_model(path).model) == ROWS


def test_a_missing_file_is_reported_where_it_was_named(tmp_path):
    with pytest.raises(InputError, match=r"spec\.yaml:3: cannot read"):
        read_model(tmp_path / "absent.mps", Location("spec.yaml", 3))


def test_the_limit_on_terms(tmp_path, monkeypatch):
    monkeypatch.setenv("EGPGEN_MAX_TERMS", "2")
    with pytest.raises(LimitError):
        read(tmp_path, MPS)

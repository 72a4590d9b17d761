import pytest

from egpgen.formats.reading.quirks import KINDS, MOST_KEPT
from tests.formats.reading.reading import FIXED, LP, MPS, edited, read
from tests.helpers import ROOT

INTORG, INTEND = " m 'MARKER' 'INTORG'\n", " m 'MARKER' 'INTEND'\n"
X = " x cost 1 need 2\n x cap 1\n"
INTEGER = edited(MPS, X, INTORG + X + INTEND)
NO_COSTS = MPS.replace(" cost 1", "").replace(" cost 3", "")

# The code and its line, a file, a part of it, what raises the quirk there, and a near miss.
CASES = [
    ("byte-order-mark", 1, LP, "Min", "\ufeffMin", "Min"),
    ("long-comment", 2, MPS, "ROWS", f"*{'c' * 900}\nROWS", f"*{'c' * 254}\nROWS"),
    ("long-comment", 8, LP, "End", f"\\{'c' * 1100}\nEnd", f"\\{'c' * 254}\nEnd"),
    ("control-character", 2, MPS, "ROWS", "* \x07\nROWS", "* é\nROWS"),
    ("misplaced-comment", 8, MPS, "x cap 1", "x cap 1 $ note", "x cap 1\n* $ note"),
    ("misplaced-comment", 4, LP, ">= 4", ">= 4 \\ note", ">= 4\n \\ note"),
    ("keyword-spelling", 8, LP, "End", "Gen\n x\nEnd", "General\n x\nEnd"),
    ("indentation", 6, LP, "Bounds", " Bounds", "bounds"),
    ("indentation", 8, MPS, " x cap", "\tx cap", "   x cap"),
    ("section-order", 8, LP, "Bounds", "Generals\n x\nBounds", "Bounds"),
    ("section-order", 14, MPS, "ENDATA", "RANGES\nENDATA", "ENDATA"),
    ("number-spelling", 13, MPS, "x 5", "x 5D0", "x 5E0"),
    ("number-spelling", 7, LP, "<= 5", "<= inf", "<= +inf"),
    ("numeric-infinity", 13, MPS, "x 5", "x 1e30", "x 1e14"),
    ("huge-bound", 13, MPS, "x 5", "x 9.2e18", "x 9e14"),
    ("huge-bound", 7, LP, "x <= 5", "x >= -1e15", "x >= -9e14"),
    ("huge-bound", 5, LP, "<= 9", "<= 1e18", "<= 2e15"),
    ("several-objectives", 3, MPS, "N cost", "N cost 1 1 0 0", "N cost"),
    ("repeated-row-name", 5, LP, "cap:", "need:", "Need:"),
    ("objective-constant", 12, MPS, "BOUNDS", " rhs cost 2\nBOUNDS", " rhs cost 0\nBOUNDS"),
    ("objective-constant", 2, LP, "3 y", "3 y + 2", "3 y + 2 z"),
    ("repeated-term", 8, MPS, "x cap 1", "x need 1", "x cap 2"),
    ("repeated-term", 5, LP, "x <= 9", "x + x <= 9", "x + y <= 9"),
    ("repeated-bound", 14, MPS, "ENDATA", " UP bnd x 6\nENDATA", " LO bnd x 1\nENDATA"),
    ("repeated-bound", 8, LP, "End", " x <= 6\nEnd", " x >= 1\nEnd"),
    ("column-only-in-bounds", 13, MPS, "x 5", "z 5", "y 5"),
    ("column-only-in-bounds", 7, LP, "x <= 5", "z <= 5", "y <= 5"),
    ("crossed-bounds", 7, LP, "<= 5", "<= -5", "<= 0"),
    ("fractional-integer-bound", 15, INTEGER, "x 5", "x 4.5", "x 4.0"),
    ("unportable-name", 2, LP, " y", " y[1]", " y(1)"),
    ("unportable-name", 2, LP, " y", " e1", " ex"),
    ("unportable-name", 4, FIXED, "need", "n  d", "n__d"),
    ("misread-name", 2, LP, " y", " free", " freed"),
    ("misread-name", 9, MPS, " y", " name", " names"),
    ("misread-name", 5, MPS, "cap", "rhs", "rhs1"),
    ("objsense-max", 2, MPS, "ROWS", "OBJSENSE MAX\nROWS", "* OBJSENSE MAX\nROWS"),
    ("objsense-min", 2, MPS, "ROWS", "OBJSENSE\n MIN\nROWS", "ROWS"),
    ("sense-in-comment", 1, MPS, "NAME", "*SENSE:Maximize\nNAME", "*SENSE:Minimize\nNAME"),
    ("objective-name-section", 2, MPS, "ROWS", "OBJNAME cost\nROWS", "ROWS"),
    ("missing-name", 1, MPS, "NAME sound\n", "", "NAME\n"),
    ("missing-rhs", 12, MPS, "RHS\n rhs need 4 cap 9\n", "", "RHS\n"),
    ("missing-objective", 2, NO_COSTS, " N cost\n", "", " N other\n"),
    ("extra-free-row", 5, MPS, "L cap", "N cap", "E cap"),
    (
        "range-on-free-row",
        13,
        MPS,
        "BOUNDS",
        "RANGES\n r cost 1\nBOUNDS",
        "RANGES\n r cap 1\nBOUNDS",
    ),
    ("repeated-rhs", 11, MPS, "cap 9", "need 4", "cap 4"),
    ("several-sets", 12, MPS, " cap 9", "\n other cap 9", "\n rhs cap 9"),
    ("blank-field", 11, FIXED, "rhs", "   ", "b  "),
    ("sequence-numbers", 4, FIXED, " G  need", f"{' G  need':72}00000040", f"{' G  need':80}"),
    ("split-column", 11, MPS, "RHS", " z cap 1\n y cap 1\nRHS", " y cap 1\n z cap 1\nRHS"),
    ("unpaired-marker", 10, MPS, "RHS", INTORG + "RHS", INTORG + INTEND + "RHS"),
    ("integer-without-bounds", 8, INTEGER, "UP bnd x 5", "UP bnd y 5", "PL bnd x"),
    ("integer-without-upper", 15, INTEGER, "UP bnd x 5", "LO bnd x 5", "FX bnd x 5"),
    ("integer-without-upper", 9, LP, "End", "Integers\n y\nEnd", "Generals\n y\nEnd"),
    ("negative-upper-bound", 13, MPS, "UP bnd x 5", "UP bnd x -5", "MI bnd x\n UP bnd x -5"),
    ("blank-line", 10, MPS, "RHS", "\nRHS", "*\nRHS"),
    ("text-after-end", 15, MPS, "ENDATA", "ENDATA\nIMPORTANCES", "ENDATA\n\n* done"),
    ("long-line", 2, LP, "+ 3", " " * 1000 + "+ 3", " " * 300 + "+ 3"),
    ("block-comment", 8, LP, "End", "\\* a\nb *\\\nEnd", "\\* a b *\\\nEnd"),
    ("constant-in-comment", 8, LP, "End", "\\* constant term = 7 *\\\nEnd", "\\* 7 *\\\nEnd"),
    ("ranged-row", 5, LP, "x <= 9", "1 <= x <= 9", "1 x <= 9"),
    ("constant-on-left", 5, LP, "x <= 9", "x + 1 <= 9", "x + 1 y <= 9"),
    ("empty-expression", 5, LP, "x <= 9", "<= 9", "0 x <= 9"),
    ("tight-spacing", 4, LP, "2 x", "2x", "+2 x"),
    ("tight-spacing", 2, LP, "x + 3 y", "x+3 y", "x +3 y"),
    ("line-breaks", 6, LP, "Bounds\n", "Bounds", "Bounds \n"),
    ("line-breaks", 8, LP, "End", "Generals x\nEnd", "Generals\n x y\nEnd"),
    ("line-breaks", 4, LP, "4\n cap", "4 cap", "\n 4\n cap"),
    ("line-breaks", 7, LP, "x <= 5", "x <= 5 y >= 1", "x <= 5\n y >= 1"),
    ("line-breaks", 7, LP, "x <= 5", "1 <= x\n <= 5", "1 <= x\n y <= 5"),
    ("reversed-bound", 7, LP, "x <= 5", "5 >= x >= 1", "1 <= x <= 5"),
    ("objective-named-as-row", 5, LP, "cap:", "cost:", "objective:"),
    ("doubled-sign", 2, LP, "+ 3", "+ -3", "- 3"),
    ("binary-with-bounds", 9, LP, "End", "Binaries\n x\nEnd", "Binaries\n y\nEnd"),
]


@pytest.mark.parametrize("case", CASES, ids=[case[0] for case in CASES])
def test_each_quirk_is_raised_and_its_near_miss_is_not(tmp_path, case):
    code, line, text, old, raising, sound = case
    quirks = read(tmp_path, edited(text, old, raising)).quirks
    assert [(quirk.code, quirk.location.line) for quirk in quirks] == [(code, line)]
    assert read(tmp_path, edited(text, old, sound)).quirks == ()


def test_upper_case_extension(tmp_path):
    assert [quirk.code for quirk in read(tmp_path, LP, "m.LP").quirks] == ["upper-case-extension"]
    assert read(tmp_path, LP, "M.lp").quirks == ()


def test_every_code_is_tested_and_documented():
    assert {case[0] for case in CASES} | {"upper-case-extension"} == set(KINDS)
    manual = (ROOT / "docs" / "reading-models.md").read_text(encoding="utf-8")
    assert [code for code in KINDS if f"`{code}`" not in manual] == []


@pytest.mark.parametrize(
    ("term", "code"), [(" + x", "repeated-term"), (" + -1 z{}", "doubled-sign")]
)
def test_many_alike_are_counted_but_not_kept(tmp_path, term, code):
    terms = "\n".join(term.format(number) for number in range(500))
    quirks = read(tmp_path, edited(LP, "3 y", "3 y" + terms)).quirks
    assert [(quirk.code, quirk.total) for quirk in quirks] == [(code, 500)] * MOST_KEPT

import pytest

from tests.tables.reading import from_text, numbers, refusal


def column_of(folder, cells, delimiter=";", beside="1", encoding="utf-8", **options):
    lines = [delimiter.join(["k", "v", "w"])]
    lines += [delimiter.join([f"k{n}", f'"{cell}"', f'"{beside}"']) for n, cell in enumerate(cells)]
    return from_text(folder, "\n".join(lines).encode(encoding), **options)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1e3", 1000),
        ("1,5E-2", 0.015),
        ("+.5", 0.5),
        ("5.", 5),
        ("\u22120,125", -0.125),
        ("1234,567", 1234.567),
        ("1,234,567", 1234567),
        ("1.234.567", 1234567),
        ("1.234,5", 1234.5),
        ("12,34,567.5", 1234567.5),
        ("1 234", 1234),
        ("1\u00a0234,567", 1234.567),
        ("1\u202f234\u202f567", 1234567),
        ("1'234.5", 1234.5),
        ("1\u2019234", 1234),
        ("１２", 12),
    ],
)
def test_a_number_that_has_one_meaning(tmp_path, cell, value):
    assert numbers(column_of(tmp_path, [cell]), 1) == [value]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        *((cell, "not a number") for cell in ("nan", "inf", "1e999", "1_000", "0x1f", "1 2", "-")),
        *((cell, "not a number") for cell in ("1,23,4", "05.01.2026", "1.234.5", "3 kg", "yes")),
        ("", "missing: 0"),
        ("#N/A", "spreadsheet error"),
        ("5%", "percent sign"),
        ("12,50 €", "currency sign"),
        ("(12)", "minus sign"),
        ("1,234", "ambiguous"),
        ("1.234", "decimal:"),
    ],
)
def test_anything_else_is_explained(tmp_path, cell, words):
    table = column_of(tmp_path, ["7", cell])
    assert numbers(table, 1) == [7, None]
    explanation = str(table.not_a_number(1, 1))
    assert "table.csv:3:2: column 'v'" in explanation
    assert cell in explanation
    assert words in explanation


@pytest.mark.parametrize(
    ("cells", "form", "values"),
    [
        (["1,234", "0,5"], {}, [1.234, 0.5]),
        (["1.234", "0,5"], {}, [1234, 0.5]),
        (["1,234", "1.234"], {"beside": "1000.5"}, [1234, 1.234]),
        (["1,234", "1.234"], {"beside": "2,5"}, [1.234, 1234]),
        (["1,234", "1.234"], {"decimal": ","}, [1.234, 1234]),
        (["1,234", "2,5"], {"decimal": "."}, [1234, None]),
        (["1,234", "2.5"], {"beside": "2,5"}, [None, 2.5]),
        (["1,5", "2,5", "3.5", "1.234"], {}, [1.5, 2.5, None, None]),
        (["1.234", "1,234"], {"delimiter": ","}, [1.234, None]),
        (["1,234"], {"delimiter": ",", "beside": "0.5"}, [1234]),
        (["1,234"], {"delimiter": ",", "beside": "0,5"}, [1.234]),
        (["1.234", "1,5"], {"delimiter": ","}, [None, 1.5]),
        (["1.234", "2", "1,234"], {"delimiter": "\t"}, [1.234, 2, None]),
        (["1.200", "2.500"], {"delimiter": "\t"}, [1.2, 2.5]),
        (["1.200", "950"], {"delimiter": "\t"}, [None, 950]),
        (["1.200"], {"delimiter": "\t", "beside": "0,5"}, [1200]),
        (["1.234"], {"delimiter": "\t", "encoding": "utf-16"}, [None]),
    ],
)
@pytest.mark.parametrize("copies", [1, 70])
def test_the_whole_table_decides_the_decimal_mark(tmp_path, cells, form, values, copies):
    assert numbers(column_of(tmp_path, cells * copies, **form), 1) == values * copies


def test_keys_and_notes_are_no_evidence(tmp_path):
    table = from_text(tmp_path, "k;v;note\n2.1;1.234;x\n2.2;5;y\n2.3;6;1.5\n")
    assert numbers(table, 1) == [None, 5, 6]


def test_mixed_marks_are_explained(tmp_path):
    problem = column_of(tmp_path, ["1,5", "2,5", "3.5"]).not_a_number(2, 1)
    assert 'other cells use ","' in problem.message


def test_error_cells_are_told_from_text(tmp_path):
    cells = ["#N/A", "#1", "", "#DIV/0!", "#NV", "#WERT!", "#tag", "#NAME?", "#####"]
    assert column_of(tmp_path, cells).error_cells(1).tolist() == [0, 3, 4, 5, 7, 8]


def test_a_header_is_found_exactly_or_loosely(tmp_path):
    table = from_text(tmp_path, "Unit\u00a0 Price ,CAFE\u0301,mw,MW,x,x,µg\n1,2,3,4,5,6,7\n")
    found = [table.find(name) for name in ("unit price", "café", "mw", "MW", "μg", "cost")]
    assert found == [0, 1, 2, 3, 6, None]
    assert "'MW' (number 4)" in refusal(table.find, "Mw").message
    assert refusal(table.find, "x").location.line == 1


def test_a_row_of_totals_is_warned_of(tmp_path):
    (warning,) = from_text(tmp_path, "k,v\na,1\nb,2\nTotal,3\n").warnings
    assert warning.location.line == 4
    assert from_text(tmp_path, "k,v\na,1\nb,2\nTotal,9\n").warnings == []
    assert from_text(tmp_path, "k,v\na,1\nb,2\nc,3\n").warnings == []
    (warning,) = from_text(tmp_path, "n,k,v\n1,a,4\n2,b,2\n,Total,6\nSource: made up,,\n").warnings
    assert warning.location.line == 4


def test_a_cell_beyond_the_last_name_is_warned_of(tmp_path):
    (warning,) = from_text(tmp_path, "k,v,\nb,950,\na,1,200\n").warnings
    assert (warning.location.line, warning.location.column) == (3, 3)
    assert from_text(tmp_path, ",v,\nb,950,\na,1,\n").warnings == []


@pytest.mark.parametrize(
    ("cells", "beside", "values"),
    [
        (["1,250", "2,375"], "1.1", [None, None]),
        (["1.200", "950"], "01.03", [None, 950]),
        (["1.234", "2.345"], "1.1", [1.234, 2.345]),
        (["1,250", "2,375"], "1,234.5", [1250, 2375]),
    ],
)
def test_a_label_with_a_point_does_not_settle_thousands(tmp_path, cells, beside, values):
    assert numbers(column_of(tmp_path, cells, beside=beside), 1) == values


def test_columns_are_converted_once(tmp_path):
    table = column_of(tmp_path, ["1"])
    assert table.numbers(1) is table.numbers(1)
    assert table.texts(1) is table.texts(1)

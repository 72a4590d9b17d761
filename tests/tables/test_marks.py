"""Each case is a delimiter, a column's cells, the cell beside them, and the values."""

import random

import pytest

from tests.tables.reading import column_of, from_text, numbers

SURE = [
    (",", "1.234 2", "1", [1.234, 2]),
    (",", "1.250 2.375 3.5", "1", [1.25, 2.375, 3.5]),
    (",", "1.250 2", "2.5", [1.25, 2]),
    (",", "1,234", "2.5", [1234]),
    (",", "1,250 3.5", "1", [1250, 3.5]),
    (",", "1,234 0,5", "1", [1.234, 0.5]),
    (",", "4.125% 1,200%", "2.5", [0.04125, 12]),
    (";", "1,250 2,375 3,5", "1", [1.25, 2.375, 3.5]),
    (";", "1.234 0,5", "1", [1234, 0.5]),
    (";", "1,234 1.234", "2,5", [1.234, 1234]),
    (";", "1,234 1.234", "1000.5", [1234, 1.234]),
    (";", "1.234 2.567", "0.5", [1.234, 2.567]),
    (";", "1,250 2,375", "1,234.5", [1250, 2375]),
    ("\t", "1.200 2.500", "1", [1.2, 2.5]),
    ("\t", "1.200", "0,5", [1200]),
    ("\t", "1,200", "2.5", [1200]),
]
DOUBTED = [
    (";", "1.234€ 2.345€", "1", [1234, 2345]),
    (",", "1,200 2,500", "1", [1200, 2500]),
    (",", "1,200 2,500 950", "1,2", [1200, 2500, 950]),
    (",", "1,234 2,567 3,45", "1", [1.234, 2.567, 3.45]),
    (",", "1.234 950", "1", [1.234, 950]),
    (";", "1.234 950", "1.1", [1234, 950]),
    (";", "1.234 2.345", "1.1", [1.234, 2.345]),
    (";", "1.250 2.375 3,5", "1", [1250, 2375, 3.5]),
    (";", "1,200 2,500 950", "1,2", [1.2, 2.5, 950]),
]
REFUSED = [
    (",", "1,234", "1", [None]),
    (",", "1,200 2,500 3,00", "1", [None, None, 3]),
    (",", "1.200 950 12.500", "1", [None, 950, None]),
    (",", "1.234 1,234", "1", [None, None]),
    (",", "1.234 1,5", "1", [None, 1.5]),
    (";", "1,234", "1", [None]),
    (";", "1.234", "1", [None]),
    (";", "1,250 2,375 3.5", "1", [None, None, 3.5]),
    (";", "1.200 2.500", "52.52", [None, None]),
    (";", "1.200 2.500 3.00", "1", [None, None, 3]),
    (";", "1,5 2,5 3.5 1,234", "1", [1.5, 2.5, None, None]),
    ("\t", "1.200 950", "1", [None, 950]),
]


@pytest.mark.parametrize("case", [*SURE, *DOUBTED, *REFUSED], ids=str)
def test_the_signs_are_weighed(tmp_path, case):
    delimiter, cells, beside, values = case
    table = column_of(tmp_path, cells.split(), delimiter, beside)
    assert numbers(table, 1) == values
    assert ["decimal:" in doubt.remedy for doubt in table.doubts(1)] == [True] * (case in DOUBTED)


def test_the_setting_decides(tmp_path):
    table = column_of(tmp_path, ["1,234", "1.200", "950", "2.5"], decimal=",")
    assert (numbers(table, 1), table.doubts(1)) == ([1.234, 1200, 950, None], [])


def test_a_spreadsheets_unicode_text_has_no_usual_mark(tmp_path):
    assert numbers(column_of(tmp_path, ["1.234"], "\t", encoding="utf-16"), 1) == [None]


def test_keys_notes_and_lists_are_no_evidence(tmp_path):
    table = from_text(tmp_path, "k;v;note;weeks\n2.1;1.234;x;1,2\n2.2;5;y;1,2,3\n2.3;6;1.5;4\n")
    assert numbers(table, 1) == [None, 5, 6]


def test_a_contradiction_names_both_cells(tmp_path):
    problem = column_of(tmp_path, ["1,5", "2,5", "3.5"]).not_a_number(2, 1)
    assert """other cells use ",": line 2 has '1,5'""" in problem.message
    problem = column_of(tmp_path, ["1,200", "2,500", "3,00"], ",").not_a_number(0, 1)
    assert "line 4 has '3,00'" in problem.message


@pytest.mark.parametrize("delimiter", ",;")
def test_what_a_spreadsheet_saves_is_never_misread(tmp_path, delimiter):
    rng, local = random.Random(1), str.maketrans(",.", ".," if delimiter == ";" else ",.")
    for _ in range(150):
        style, size = rng.choice([",.0f", ",.2f", ".3f", ",.3f", "g"]), 10 ** rng.randint(0, 6)
        cells = [format(rng.uniform(0, size), style) for _ in range(rng.choice([2, 5, 80]))]
        beside = rng.choice(["1", "2.5", "0.25"]).translate(local)
        table = column_of(tmp_path, [cell.translate(local) for cell in cells], delimiter, beside)
        for found, cell in zip(numbers(table, 1), cells, strict=True):
            assert found == float(cell.replace(",", "")) or (found is None and beside == "1")

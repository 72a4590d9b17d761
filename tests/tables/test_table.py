from tests.tables.reading import column_of, from_text, refusal


def test_error_cells_are_told_from_text(tmp_path):
    cells = ["#N/A", "#1", "", "#DIV/0!", "#NV", "#WERT!", "#tag", "#NAME?", "#####"]
    assert column_of(tmp_path, cells).error_cells(1).tolist() == [0, 3, 4, 5, 7, 8]


def test_a_header_is_found_exactly_or_loosely(tmp_path):
    table = from_text(tmp_path, "Unit\u00a0 Price ,CAFE\u0301,mw,MW,x,x,µg\n1,2,3,4,5,6,7\n")
    found = [table.find(name) for name in ("unit price", "café", "mw", "MW", "μg", "cost")]
    assert found == [0, 1, 2, 3, 6, None]
    assert "'MW' (number 4)" in refusal(table.find, "Mw").message
    assert refusal(table.find, "x").location.line == 1


def test_a_cell_beyond_the_last_name_is_warned_of(tmp_path):
    (warning,) = from_text(tmp_path, "k,v,\nb,950,\na,1,200\n").row_doubts.values()
    assert (warning.location.line, warning.location.column) == (3, 3)
    assert from_text(tmp_path, ",v,\nb,950,\na,1,\n").row_doubts == {}


def test_columns_are_converted_once(tmp_path):
    table = column_of(tmp_path, ["1"])
    assert table.numbers(1) is table.numbers(1)
    assert table.texts(1) is table.texts(1)

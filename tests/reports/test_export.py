from datetime import datetime

import openpyxl
import pytest


def saved(result, folder):
    result.save(folder / "r.xlsx")
    return openpyxl.load_workbook(folder / "r.xlsx")


def test_a_workbook_opens_with_the_verdict_and_marks_the_misses(production, tmp_path):
    book = saved(production, tmp_path)
    missed = {name for name, goal in production.goals.items() if goal.penalty > 1e-6}
    summary = dict(book.worksheets[0].values)
    assert (summary["goals met"], summary["goals missed"]) == (25 - len(missed), len(missed))
    header, *rows = book["goals"].rows
    assert [cell.value for cell in header] == [
        *["name", "family", "value", "under", "over", "penalty", "low", "high", "priority"],
        *["key 1", "key 2", "status"],
    ]
    assert {row[0].value for row in rows if row[-1].value == "missed"} == missed
    assert {row[0].value for row in rows if row[0].font.bold} == missed
    _, *subtotals = book["penalties"].values
    assert sum(row[4] for row in subtotals) == pytest.approx(production.total_penalty)
    assert all(sheet.freeze_panes for sheet in book)


def test_each_family_has_a_grid(production, tmp_path):
    header, _, cooler = saved(production, tmp_path)["make"].values
    assert header[1:] == (1, 2, 3, 4, 5, 6)
    wanted = [production.variables[f"make[cooler,{month}]"] for month in range(1, 7)]
    assert cooler[0] == "cooler"
    assert cooler[1:] == pytest.approx(wanted)


def test_dates_and_numbers_are_real_and_codes_stay_text(dated, tmp_path):
    book = saved(dated, tmp_path)
    header, *rows = book["history (2)"].rows  # Excel keeps the name History for itself.
    assert [cell.value for cell in header[2:]] == [datetime(2026, 3, d) for d in range(1, 6)]
    keys = [(row[0].value, row[0].data_type, row[1].value) for row in rows]
    assert keys == [(code, "s", size) for code in ("007", "=1+1") for size in (1, 2)]
    assert list(book["variables"].values)[1][3:] == ("007", datetime(2026, 3, 1), 1)


def test_an_undefined_ratio_is_blank_and_no_helper_is_listed(kinds, tmp_path):
    book = saved(kinds, tmp_path)
    assert list(book["expressions"].values)[1] == ("nothing", "nothing", None)
    assert [row[0] for row in book["variables"].values] == ["name", *"abxyz"]
    statuses = [row[-1] for row in book["goals"].values]
    assert statuses == ["status", "at ideal", "off ideal", "missed", "missed", "met"]

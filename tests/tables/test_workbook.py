import io
import random
import subprocess
import sys
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
import xlsxwriter

from egpgen.support.errors import InputError, Location
from tests.tables.reading import numbers, read, refusal, rows

PRICES = [["food", "price"], ["rice", 2], ["beans", 3]]
SHEET = "xl/worksheets/sheet1.xml"
UNDER_A_MEMORY_CAP = """
import resource, sys
from pathlib import Path
from egpgen.support.errors import InputError
from egpgen.tables.read import TableOptions, read_table
import egpgen.tables.workbook
cap = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + 200_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
try:
    print(read_table(Path(sys.argv[1]), TableOptions(), None).size, "rows")
except InputError as error:
    print(error)
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def save(path, adjust=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    adjust(book)
    book.save(path)
    return path


def save_prices(path, *formulas):
    """Through XlsxWriter, which shares its strings and can give a formula its value."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(PRICES):
            sheet.write_row(number, 0, row)
        for number, value in enumerate(formulas, len(PRICES)):
            sheet.write(number, 0, f"k{number}")
            sheet.write_formula(number, 1, "=B2*2", value=value)
    return path


def rewrite(path, part, change):
    original = zipfile.ZipFile(io.BytesIO(path.read_bytes()))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in original.namelist():
            content = original.read(name)
            archive.writestr(name, change(content) if name == part else content)
    return path


def test_a_table_below_a_title_and_away_from_the_corner(path):
    content = [
        [],
        [None, "Plan"],
        [],
        [None, None, " Day ", "id", None, "need"],
        [None, None, date(2026, 1, 5), 7, None, 0.1],
        [],
        [None, None, datetime(2026, 1, 6), "01001", None, "x"],
    ]
    table = read(save(path, Plan=content))
    assert table.headers == ["Day", "id", "need"]
    assert rows(table) == [["2026-01-05", "7", "0.1"], ["2026-01-06", "01001", "x"]]
    assert numbers(table, 2) == [0.1, None]
    assert numbers(table, 0) == [None, None]
    assert table.not_a_number(1, 2).location == Location(f"{path}[Plan]", 7, 6)
    assert rows(read(path, header_row=4)) == rows(table)
    assert "header_row" in refusal(read, path, header_row=3).message


def test_numbers_stored_as_text_follow_the_rules_for_text(path):
    save(path, S=[["k", "v"], ["a", 1.234], ["b", "1,234"], ["c", " 12 "]])
    assert numbers(read(path), 1) == [1.234, None, 12]
    assert numbers(read(path, decimal="."), 1) == [1.234, 1234, 12]


def test_the_sheet_is_never_a_guess(path):
    save(path, Old=PRICES, Empty=[], Stock=[["item", "n"], ["tin", 1]], New=PRICES[:2])
    problem = refusal(read, path)
    assert "Old, Stock, New" in problem.message
    assert "sheet:" in problem.remedy
    assert "several sheets" in refusal(read, path, key=("food",)).message
    assert rows(read(path, key=("item",))) == [["tin", "1"]]
    assert read(path, sheet="new ").size == 1
    assert "'Stock'" in refusal(read, path, sheet="Stok").remedy
    assert "empty" in refusal(read, path, sheet="Empty").message


def test_empty_and_hidden_sheets_do_not_count(path):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    save(path, hide, Empty=[], Old=PRICES[:2], Prices=PRICES)
    assert (read(path).size, read(path, sheet="Old").size) == (2, 1)


def test_formulas_give_their_saved_values(path):
    table = read(save_prices(path, 4, 0, "#DIV/0!"))
    assert numbers(table, 1) == [2, 3, 4, 0, None]
    assert table.error_cells(1).tolist() == [4]
    assert "#DIV/0!" in table.not_a_number(4, 1).message


def test_a_librarys_placeholder_zero_is_not_a_value(path):
    table = read(save_prices(path, 0, 0))
    assert (numbers(table, 1), table.error_cells(1).tolist()) == ([2, 3, None, None], [2, 3])
    rewrite(path, "xl/workbook.xml", lambda xml: xml.replace(b'fullCalcOnLoad="1"', b""))
    assert numbers(read(path), 1) == [2, 3, 0, 0]


def test_errors_unsaved_formulas_and_merged_cells_are_not_blank(path):
    content = [*PRICES, ["a"], ["b"], ["c", "#N/A"], ["d", "=B2"], ["=A2", "=B2"]]
    table = read(save(path, lambda book: book["S"].merge_cells("B3:B4"), S=content))
    assert table.error_cells(1).tolist() == [2, 4, 5, 6]
    assert [row for row, text in enumerate(table.texts(1).texts()) if not text] == [3]
    assert "merged" in table.not_a_number(2, 1).message
    assert "not saved" in table.not_a_number(5, 1).message


def test_a_merged_title_is_a_title(path):
    table = read(save(path, lambda book: book["S"].merge_cells("A1:D1"), S=[["T"], *PRICES]))
    assert (table.headers, table.size) == (PRICES[0], 2)


@pytest.mark.parametrize("error", ["#SPILL!", "#N/A"])
def test_xml_with_prefixes_and_without_addresses(path, error):
    cells = '<x:row><x:c t="str"><x:v>{}</x:v></x:c><x:c t="{}"><x:v>{}</x:v></x:c></x:row>'
    xml = (
        '<x:worksheet xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        f"<x:sheetData>{cells.format('k', 'str', 'v')}{cells.format('a', 'e', error)}"
        "</x:sheetData></x:worksheet>"
    )
    assert rows(read(rewrite(save_prices(path), SHEET, lambda _: xml))) == [["a", error]]


def test_another_zip_file_is_refused(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", "<a/>")
    assert "not an xlsx workbook" in refusal(read, path).message


def test_damage_is_reported_and_never_changes_the_values(path):
    whole, rng, refused = save_prices(path).read_bytes(), random.Random(1), 0
    for _ in range(150):
        at = rng.randrange(4, len(whole))
        path.write_bytes(whole[:at] + rng.choice([b"", rng.randbytes(1) + whole[at + 1 :]]))
        try:
            assert rows(read(path)) == [["rice", "2"], ["beans", "3"]]
        except InputError:
            refused += 1
    assert refused > 75


def test_broken_xml_is_reported(path):
    rewrite(save_prices(path), SHEET, lambda xml: xml[: xml.index(b'<row r="3"')])
    assert "damaged" in refusal(read, path).message


def test_the_unpacked_size_is_limited(path, monkeypatch):
    rewrite(save_prices(path), SHEET, lambda xml: xml + b" " * 200_000)
    monkeypatch.setenv("EGPGEN_MAX_UNPACKED_BYTES", "100000")
    assert "EGPGEN_MAX_UNPACKED_BYTES" in refusal(read, path).remedy


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
@pytest.mark.parametrize(
    ("part", "old", "new", "words"),
    [
        (SHEET, b'r="B3"', b'r="XFD1048576"', "EGPGEN_MAX_UNPACKED_BYTES"),
        (SHEET, b'ref="A1:B3"', b'ref="A1:XFD1048576"', "2 rows"),
        (SHEET, b"</sheetData>", b'<row><c r="XFD1048576" s="0"/></row></sheetData>', "2 rows"),
        (SHEET, b"</sheetData>", b'</sheetData><mergeCell ref="B3:XFD1048576"/>', "2 rows"),
        ("xl/sharedStrings.xml", b'uniqueCount="4"', b'uniqueCount="4000000000"', "limit"),
    ],
)
def test_a_tiny_workbook_cannot_claim_much_memory(path, part, old, new, words):
    def change(xml):
        assert old in xml
        return xml.replace(old, new)

    command = [sys.executable, "-c", UNDER_A_MEMORY_CAP, rewrite(save_prices(path), part, change)]
    assert words in subprocess.run(command, capture_output=True, text=True, check=True).stdout

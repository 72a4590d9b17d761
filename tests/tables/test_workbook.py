import io
import random
import subprocess
import sys
import zipfile
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from egpgen.support.errors import InputError, Location
from tests.tables.reading import numbers, read, refusal, rows

PRICES = [["food", "price"], ["rice", 2], ["beans", 3]]
SAMPLES = Path(__file__).parent / "samples"
SHEET = "xl/worksheets/sheet1.xml"
UNDER_A_MEMORY_CAP = """
import resource, sys
from pathlib import Path
from egpgen.support.errors import InputError
from egpgen.tables.read import TableOptions, read_table
import egpgen.tables.workbooks.sheets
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


def test_a_sheet_of_notes_is_passed_over_with_a_warning(path):
    table = read(save(path, About=[["Prices as of March"]], Prices=PRICES))
    [warning] = table.row_doubts.values()
    assert (table.size, warning.remedy.endswith("sheet: Prices")) == (2, True)
    assert "several" in refusal(read, save(path, Foods=[["food"], ["rice"]], P=PRICES)).message


def test_empty_and_hidden_sheets_do_not_count(path):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    save(path, hide, Empty=[], Old=PRICES[:2], Prices=PRICES)
    assert (read(path).size, read(path, sheet="Old").size) == (2, 1)


def test_formulas_give_their_saved_values(path):
    table = read(save_prices(path, 4, 0, "#DIV/0!"))
    assert numbers(table, 1) == [2, 3, 4, 0, None]
    assert [doubt.location.line for doubt in table.doubts(1)] == [5]
    assert table.error_cells(1).tolist() == [4]
    assert "#DIV/0!" in table.not_a_number(4, 1).message


def test_a_librarys_placeholder_zero_is_not_a_value(path):
    table = read(save_prices(path, 0, 0))
    assert (numbers(table, 1), table.error_cells(1).tolist()) == ([2, 3, None, None], [2, 3])
    rewrite(path, "xl/workbook.xml", lambda xml: xml.replace(b'fullCalcOnLoad="1"', b""))
    assert numbers(read(path), 1) == [2, 3, 0, 0]
    assert "Ctrl+Shift+F9" in read(path).doubts(1)[0].remedy
    rewrite(
        path,
        SHEET,
        lambda xml: xml.replace(b"<v>0</v></c></row></sheetData", b"<v>4</v></c></row></sheetData"),
    )
    assert (numbers(read(path), 1), read(path).doubts(1)) == ([2, 3, 0, 4], [])


@pytest.mark.parametrize(("first", "values"), [(4, [4, 0]), (0, [None, None])])
def test_an_array_formula_has_placeholders_too(path, first, values):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["k", 1, 2])
        sheet.write("B1", "v")
        sheet.write_array_formula("B2:B3", "{=A2:A3*4}", value=first)
    table = read(path)
    assert (numbers(table, 1), bool(table.doubts(1))) == (values, bool(first))


@pytest.mark.parametrize("kind", ["xls", "xlsb", "ods"])
def test_other_formats_hide_no_error_and_no_merge(kind):
    """LibreOffice wrote the xls and ods samples, and SheetJS the cells of the xlsb."""
    path = SAMPLES / f"plan.{kind}"
    table = read(path)
    assert table.headers == ["k", "v", "day", "t"]
    assert table.texts(1).texts() == ["1.5", "#DIV/0!", "3", "#MERGED!", "3"]
    assert table.texts(2).texts()[:2] == ["2026-01-05", "2026-01-06 06:30:00"]
    assert numbers(table, 3) == [0.3125, 0.25, None, 0.05, None]
    assert table.error_cells(3).tolist() == [2]
    assert rows(read(path, range="prices")) == rows(read(path, range="A3:B4")) == [["a", "1.5"]]


@pytest.mark.parametrize("kind", ["xls", "xlsb", "ods"])
def test_other_formats_report_damage(path, kind):
    whole = (SAMPLES / f"plan.{kind}").read_bytes()
    for end in (10, 600, len(whole) // 2):
        path.write_bytes(whole[:end])
        assert "damaged" in refusal(read, path).message


def test_a_repeated_cell_cannot_claim_much_memory(path):
    path.write_bytes((SAMPLES / "plan.ods").read_bytes())
    empty = b'<table:table-cell table:number-columns-repeated="16384"'
    full = empty + b' office:value-type="float" office:value="1"'
    rewrite(path, "content.xml", lambda xml: xml.replace(empty, full))
    assert "EGPGEN_MAX_UNPACKED_BYTES" in refusal(read, path).remedy


def test_the_workbook_part_is_found_by_its_relationship(path):
    original = zipfile.ZipFile(io.BytesIO(save_prices(path).read_bytes()))
    with zipfile.ZipFile(path, "w") as archive:
        for name in original.namelist():
            content = original.read(name).replace(b"xl/workbook.xml", b"xl/book2.xml")
            archive.writestr(name.replace("workbook.xml", "book2.xml"), content)
    assert rows(read(path)) == [["rice", "2"], ["beans", "3"]]


def test_a_range_is_cells_a_name_or_a_table(path):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Notes").write("A1", "read me")
        sheet = book.add_worksheet("Ann's plan")
        sheet.write_column("A1", ["beside"] * 9)
        columns = [{"header": "food", "total_string": "Total"}, {"header": "price"}]
        table = {"name": "Foods", "data": PRICES[1:], "columns": columns, "total_row": True}
        sheet.add_table("C3:D6", table)
        book.define_name("Costs", "='Ann''s plan'!$C$3:$D$5")
        book.define_name("Rate", "=0.5")
    for area in ("Foods", "costs", "'Ann''s plan'!C3:D5"):
        table = read(path, range=area)
        assert rows(table) == [["rice", "2"], ["beans", "3"]]
        assert table.locate(1, 1) == Location(f"{path}[Ann's plan]", 5, 4)
    assert read(path, range="C:D", sheet="ann's plan").size == 3
    assert "'Costs'" in refusal(read, path, range="Cost").remedy
    assert "one block" in refusal(read, path, range="Rate").message
    assert "another sheet" in refusal(read, path, range="Costs", sheet="Notes").message
    assert "empty" in refusal(read, path, range="X1:Y2").message


def test_a_merged_header_of_two_rows_and_notes_below(path):
    def merge(book):
        for cells in ("A1:A2", "B1:C1", "D1:E1", "A5:E5"):
            book["S"].merge_cells(cells)

    content = [["k", 2025, None, 2026], [None, *["min", "max"] * 2], ["a", 1, 2, 3, 4], []]
    table = read(save(path, merge, S=[*content, ["All figures are made up"]]))
    assert (table.headers, table.size) == (["k", "2025 min", "2025 max", "2026 min", "2026 max"], 1)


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

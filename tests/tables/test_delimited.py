import csv
import gzip
import tracemalloc

import pytest

from egpgen.support.errors import Location
from tests.helpers import shared
from tests.tables.reading import from_text, numbers, read, refusal, rows

CLEAN = "food,price,kcal\nSão Paulo,1250.5,335\n01001,0.75,12000\nrice,-3.125,7\n"
GERMAN = "food;price;kcal\nSão Paulo;1.250,5;335\n01001;0,75;12.000\nrice;-3,125;7\n"
TABS = CLEAN.replace(",", "\t")
FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": TABS.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": GERMAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "tabs": TABS,
    "bars": CLEAN.replace(",", "|"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": GERMAN,
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "sep line": "sep=;\n" + GERMAN,
    "grouped": CLEAN.replace("1250.5", '"1,250.5"').replace("12000", '"12,000"'),
    "all quoted": '"' + CLEAN.rstrip().replace(",", '","').replace("\n", '"\n"') + '"',
    "stray spaces": CLEAN.replace(",", " ,\u00a0").replace("\n", " \n "),
    "spaces round quotes": CLEAN.replace(",335", ', "335" '),
    "look-alikes": CLEAN.replace("ão ", "a\u0303o\u00a0").replace("-", "\u2212"),
    "title": "Prices\n" + CLEAN,
    "title with commas": "Prices, March, north\n\n" + CLEAN,
    "title with commas, semicolons": "Prices, March\nin euros, net\n" + GERMAN,
    "title with a stray quote": 'Prices of 5" tins\n' + CLEAN,
    "title that is the key's name": "Food\n" + CLEAN,
    "padded titles": "Prices,,\nAuthor,Ann,\n,,\n" + CLEAN,
    "padded settings": "Prices,,\nYear,2026,\n" + CLEAN,
    "many titles": "# a note\n" * 12 + CLEAN,
    "empty rows": "\n\n" + CLEAN.replace("\n0", '\n\n,,\n \n"",""\n0') + ",,\n\n",
    "empty row under the header": CLEAN.replace("kcal\n", "kcal\n\n"),
    "empty columns": "".join(f",,{line},,\n" for line in CLEAN.splitlines()),
    "delimiters after the header only": CLEAN.replace("kcal", "kcal,,"),
    "delimiters after the rows only": CLEAN.replace("\n", ",\n").replace("kcal,", "kcal"),
}


@pytest.mark.parametrize("key", [(), ("Food",)])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(tmp_path, form, key):
    table = from_text(tmp_path, FORMS[form], key=key)
    assert table.headers == ["food", "price", "kcal"]
    assert table.texts(0).texts() == ["São Paulo", "01001", "rice"]
    assert numbers(table, 1) == [1250.5, 0.75, -3.125]
    assert numbers(table, 2) == [335, 12000, 7]


@pytest.mark.parametrize(
    ("content", "headers", "size"),
    [
        ("food\nrice\nbeans\n", ["food"], 2),
        ("food,price\n", ["food", "price"], 0),
        ("food", ["food"], 0),
        (",north,south\nrice,1,2\n", ["", "north", "south"], 1),
        ("Demand\nitem,2025,2026\nrice,1,2\n", ["item", "2025", "2026"], 1),
        ("name,,team\nann,x,a\nbob,y,b\n", ["name", "", "team"], 2),
        ("k,v,\na,1,\nb,2,note\nc,3,note\nd,4,note\n", ["k", "v", ""], 4),
        ("k,v\n\na,n/a\nb,2\nc,3\n", ["k", "v"], 3),
        ("name,team\nann,a\n\nbob,b\ncid,c\n", ["name", "team"], 3),
        ("k,v\na,\nb,\nc,1\n", ["k", "v"], 3),
        ("food,tags\nrice,a;b\nbeans,c;d\n", ["food", "tags"], 2),
        ("food;price, net\nrice;1,5\n", ["food", "price, net"], 1),
        ('"two\nlines",v\na,1\n', ["two\nlines", "v"], 1),
    ],
)
def test_no_row_is_lost_to_the_header(tmp_path, content, headers, size):
    table = from_text(tmp_path, content)
    assert (table.headers, table.size) == (headers, size)
    assert len(table.numbers(0)) == len(table.texts(0).codes) == size


@pytest.mark.parametrize("title", ["Foods\n\n", "# one\n# two\n"])
def test_a_title_over_one_column_needs_a_setting(tmp_path, title):
    content = title + "food\nrice\nbeans\n"
    assert "header_row:" in refusal(from_text, tmp_path, content).remedy
    assert rows(from_text(tmp_path, content, key=("food",))) == [["rice"], ["beans"]]
    assert rows(from_text(tmp_path, content, header_row=3)) == [["rice"], ["beans"]]


def test_quoted_cells_keep_true_line_numbers(tmp_path):
    table = from_text(tmp_path, 'T\n,k,v\n,"a\n""b"", c",1\n\n,5" pipe,x\n,"Best" tin,3\n')
    assert table.texts(0).texts() == ['a\n"b", c', '5" pipe', '"Best" tin']
    problem = table.not_a_number(1, 1)
    assert problem.location == Location(table.source, 6, 3)
    assert "column 'v' (number 3) has 'x'" in problem.message


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("k,v\na,1\nb,2,5\nc,3\n", 3, "3 cells, but the header has 2"),
        ("k,v\na,1,5\nb,2,5\n", 2, "3 cells"),
        ("k,v\n\na,1,5\nb,2,5\n", 3, "3 cells"),
        ("k,v,w\na,1,2\nb,1\n", 3, "2 cells"),
        ("k,v,w\na,1,\nb,1,5,\nc,1,2\n", 3, "4 cells"),
        ("v\n1,5\n2,5\n", 2, "2 cells"),
        ("name\nrice\nSmith, J\nbeans\n", 3, "2 cells"),
        ("k,v\na,1\nb\n", 3, "1 cell,"),
        ('k,v\na,1\n"b,2\nc,3\n', 3, "no quote closes it"),
        ('k,v\n"a,1\n"b",2\n', 2, "no quote closes it"),
        (" \n,,\n", None, "empty"),
        ("", None, "empty"),
    ],
)
def test_broken_structure_is_a_located_error(tmp_path, content, line, words):
    problem = refusal(from_text, tmp_path, content)
    assert problem.location.line == line
    assert words in problem.message


@pytest.mark.parametrize(
    "options",
    [
        {"decimal": "comma"},
        {"delimiter": ";;"},
        {"delimiter": '"'},
        {"delimiter": ""},
        {"encoding": "klingon"},
        {"encoding": "hex"},
        {"header_row": 0},
        {"header_row": 99},
        {"header_row": 10**30},
    ],
)
def test_a_bad_setting_is_named(tmp_path, options):
    assert next(iter(options)) in refusal(from_text, tmp_path, CLEAN, **options).message


def test_settings_override_the_guesses(tmp_path):
    content = "a,b,c\nключ\tx;y\nрис\t1;2\n".encode("cp1251")
    table = from_text(tmp_path, content, encoding="cp1251", delimiter="tab", header_row=2)
    assert (table.headers, rows(table)) == (["ключ", "x;y"], [["рис", "1;2"]])


def test_another_kind_of_file_is_named(tmp_path):
    assert "workbook" in refusal(from_text, tmp_path, b"\xd0\xcf\x11\xe0\xa1\xb1").message


def test_one_long_cell_does_not_widen_the_others(tmp_path):
    content = "k,v\n" + "9" * 300_000 + ",x" + "y" * 300_000 + "\n" + "a,1\n" * 20_000
    tracemalloc.start()
    table = from_text(tmp_path, content)
    lengths = [len(text) for text in table.texts(0).vocabulary]
    assert numbers(table, 1)[:2] == [None, 1]
    assert numbers(table, 0)[0] is None
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert lengths == [300_000, 1]
    assert peak < 30_000_000


def test_a_large_file_is_let_go_and_read_again_when_needed(tmp_path):
    content = "k,v\n" + ("k" * 50 + ",1.5\n") * 100_000 + "b,x\n"
    tracemalloc.start()
    tables = [from_text(tmp_path, content), read(tmp_path / "table.csv")]
    for table in tables:
        table.texts(0), table.numbers(1)
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < len(content)
    assert "table.csv:100002:2: column 'v' (number 2) has 'x'" in str(
        tables[0].not_a_number(100_000, 1)
    )
    (tmp_path / "table.csv").write_text(content.replace("b,x", "b,y"))
    assert "changed" in refusal(tables[1].texts, 1).message


@pytest.mark.parametrize(
    "name",
    [
        "usda_abbrev",
        "wfp_food_internationalprice",
        "wfp_food_nutrition",
        "wfp_nutrient_requirements",
    ],
)
def test_real_tables_agree_with_the_csv_module(name):
    path = shared(f"data/diet/{name}.csv")
    with path.open(encoding="utf-8-sig", newline="") as stream:
        header, *body = ([cell.strip() for cell in row] for row in csv.reader(stream))
    table = read(path)
    assert table.headers == header
    assert rows(table) == [row for row in body if any(row)]
    for column in range(2, min(len(header), 48)):
        assert numbers(table, column) == [float(r[column]) if r[column] else None for r in body]

"""Headers of two rows, preambles, notes, second blocks and ranges."""

import pytest

from tests.tables.reading import from_text, refusal, rows

TABLE, ROWS = "k,v\na,10\nb,20\n", [["a", "10"], ["b", "20"]]


def told(table):
    return [(doubt.location.line, doubt.message) for doubt in table.row_doubts.values()]


@pytest.mark.parametrize(
    "notes",
    [
        ",\nSource: ONS,\n",
        "Source: ONS\n",
        "Source: ONS,\n",
        "Quelle: Destatis, 2024\n",
        "\nNotes:,\n1. Provisional,\nAsk Ann, or Bob\n",
        "\n\nAll figures are provisional,\n",
        "```\n",
        "(2 rows)\n",
        "* provisional,\n",
        ",\n,Last updated: May\n",
        "出典：総務省\n",
    ],
)
def test_the_table_ends_above_its_notes(tmp_path, notes):
    table = from_text(tmp_path, TABLE + notes)
    [doubt] = table.row_doubts.values()
    assert (rows(table), "taken for a note" in doubt.message) == (ROWS, True)
    table = from_text(tmp_path, TABLE + notes, range=doubt.remedy.split()[-1])
    assert (rows(table), told(table)) == (ROWS, [])


@pytest.mark.parametrize(
    ("below", "line", "words"),
    [
        ("These are all made up figures,\n", 4, "looks like a note"),
        ("\nprovisional,\n", 5, "'provisional'"),
        ("\n\nbudget,500\n", 6, "'budget' starts a block"),
        ("\nbudget,500\n", 5, "'budget' starts a block"),
        ("\nname,value\nc,1\nd,2\ne,3\n", 5, "'name' starts a block"),
    ],
)
def test_rows_that_may_not_belong_are_named(tmp_path, below, line, words):
    table = from_text(tmp_path, TABLE + below)
    [(found, message)] = told(table)
    assert (found, words in message, table.size > 2) == (line, True, True)


@pytest.mark.parametrize(
    "content",
    [
        TABLE + "c,\n",
        TABLE + "olive oil,\n",
        TABLE + "Other: misc,5\n",
        TABLE + "\nc,1\nd,2\n",
        "k,v\n\na,1\n\nb,2\n\nc,\n",
        "k,v\n1. Rent,5\n2. Food,\n",
        "name\nann\nbob\n",
    ],
)
def test_ordinary_last_rows_are_data(tmp_path, content):
    table = from_text(tmp_path, content)
    assert (table.size, told(table)) == (len(content.replace("\n\n", "\n").splitlines()) - 1, [])


def test_a_wider_block_is_named_as_the_cause(tmp_path):
    problem = refusal(from_text, tmp_path, TABLE + "\nx,y,z\nc,1,2\n")
    assert ("starts a block" in problem.message, problem.remedy[-5:]) == (True, "A1:B3")


@pytest.mark.parametrize(
    ("top", "headers"),
    [
        (",2025,2025\nk,v,w\n", ["k", "v", "w"]),
        ("k,Cost,\n,v,w\n", ["k", "v", "w"]),
        (",cost,cost\n,v,w\nk,,\n", ["k", "v", "w"]),
        ("k,v,w\n,$,-\n", ["k", "v", "w"]),
        ("k,v,w\n,kg,EUR\n", ["k", "v", "w"]),
        (",North,South\nk,v,v\n", ["k", "North v", "South v"]),
        ("Plan\n\n,Need,Need\nk,2025,2026\n", ["k", "2025", "2026"]),
        ('"Source","WDI",\n\n"Updated","2024-06-28",\n\n"k","v","2020",\n', ["k", "v", "2020"]),
        ("Source,WDI\n\nk,2020,2021\n", ["k", "2020", "2021"]),
    ],
)
@pytest.mark.parametrize("key", [(), ("k",)])
def test_a_header_of_two_rows_or_under_a_preamble(tmp_path, top, headers, key):
    table = from_text(tmp_path, top + "a,1,2\nb,3,4\n", key=key)
    assert (table.headers, rows(table)) == (headers, [["a", "1", "2"], ["b", "3", "4"]])


@pytest.mark.parametrize("area", ["B3:C5", "$B$3:$C$5", "c5:b3", "B2:C", "B:C"])
def test_a_range_of_a_text_file(tmp_path, area):
    table = from_text(tmp_path, "x,,,y\nx,,,y\nx,k,v,y\nx,a,10,y\nx,b,20,y\nx,,,y\n", range=area)
    assert (table.headers, rows(table), told(table)) == (["k", "v"], ROWS, [])
    assert table.locate(1, 1)[1:] == (5, 3)


def test_a_range_hides_no_stray_delimiter(tmp_path):
    assert "3 cells" in refusal(from_text, tmp_path, "k,v\na,1,200\nb,2\n", range="A1:B3").message
    assert "B4:F30" in refusal(from_text, tmp_path, TABLE, range="Prices").message

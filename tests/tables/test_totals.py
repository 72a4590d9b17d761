import random

import pytest

from egpgen.tables.totals import total_columns, total_rows
from tests.helpers import FIXTURES, shared
from tests.tables.reading import from_text, read


def table_of(folder, lines, **options):
    header = ",".join("kvwxy"[: lines.split()[0].count(",") + 1])
    return from_text(folder, "\n".join([header, *lines.split()]), **options)


@pytest.mark.parametrize(
    ("lines", "named"),
    [
        ("a,1 b,2 Total,3", "row 'Total'"),
        ("a,10 b,20 c,30 Gesamtergebnis,60", "row 'Gesamtergebnis'"),
        ("a,10 b,20 c,30 Kokku,60", "row 'Kokku'"),
        ("a,10 b,20 Kokku,60 c,30", "row 'Kokku'"),
        ("a,10 b,25 Kokku,35", "row 'Kokku'"),
        ("a,9 b,20 c,30 d,5 Subtotal,35", "row 'Subtotal'"),
        ("Kokku,60 a,10 b,20 c,30", "row 'Kokku'"),
        ("Chad,17.2 Peru,33.4 World,80.1 Yemen,29.5", "row 'World'"),
        ("a,33 b,33 c,33 Total,99.9", "row 'Total'"),
        ("a,1,2.5 b,2,3.5 c,4,1 Celkem,7,", "row 'Celkem'"),
        ("a,1 b,2 c,4 ,7", "row ''"),
        ("a,10 b,20 Sum-A,30 c,5 d,5 Sum-B,10 Total,40", "rows 'Sum-A', 'Sum-B', 'Total'"),
        ("a,10 b,20 Nord,30 c,5 d,7 Süd,12", "rows 'Nord', 'Süd'"),
        ("a,10 b,20 Nord,30 c,5 d,7 Süd,12 Land,42", "rows 'Nord', 'Süd'"),
        ("Nord,30 a,10 b,20 Süd,12 c,5 d,7", "rows 'Nord', 'Süd'"),
        ("a,1.5e9 b,2.25e9 c,4e8 Koko,4.15e9", "row 'Koko'"),
    ],
)
def test_totals_are_found_by_their_arithmetic(tmp_path, lines, named):
    [warning] = total_rows(table_of(tmp_path, lines)).values()
    assert f"the {named} add" in warning.message


def test_a_total_for_each_week_is_found(tmp_path):
    table = table_of(tmp_path, "a,1,5 a,2,6 b,1,7 b,2,8 All,1,12 All,2,14", key=("k", "v"))
    assert list(total_rows(table)) == [4]


@pytest.mark.parametrize(
    "lines",
    [
        "a,1 b,2 Total,9",
        "rice,10 oats,20 corn,30",
        "a,10 b,20 c,30 d,60",
        "2021,10 2022,20 2023,30 2024,60",
        "rent,50 food,25 fuel,15 fun,10",
        "rice,0 oats,0 corn,0 rye,0",
        "rice,10,4 oats,20,9 corn,30,1 rye,60,2",
    ],
)
def test_chance_is_not_warned_of(tmp_path, lines):
    assert total_rows(table_of(tmp_path, lines)) == {}


def test_random_tables_are_seldom_warned_of(tmp_path):
    rng, names = random.Random(1), ["rice", "oats", "corn", "rye", "peas", "soy", "teff", "millet"]

    def lines(width):
        rows = names[: rng.randint(3, 8)]
        return " ".join(",".join([k, *map(str, rng.choices(range(99), k=width))]) for k in rows)

    assert sum(len(total_rows(table_of(tmp_path, lines(n % 3 + 1)))) for n in range(300)) <= 3


def test_a_column_of_totals(tmp_path):
    table = from_text(tmp_path, "k,north,south,both\na,1,2,3\nb,4,7,11\nc,2,2,4\n")
    assert "column 'both' adds up" in total_columns(table, [1, 2, 3])[0].message
    assert total_columns(table, [1, 2]) == []


@pytest.mark.parametrize(
    "folder", [lambda: FIXTURES, lambda: shared("data")], ids=["own", "shared"]
)
def test_clean_tables_draw_no_warning(folder):
    for path in folder().rglob("*.csv"):
        table = read(path)
        columns = range(1, len(table.headers))
        doubts = [doubt for column in columns for doubt in table.doubts(column)]
        totals = [*total_rows(table).values(), *total_columns(table, columns)]
        assert [*table.row_doubts.values(), *doubts, *totals] == []

import sys
from datetime import date, datetime, timedelta
from decimal import Decimal

import numpy as np
import pytest

from egpgen.support.errors import Location
from egpgen.tables.read import table_from_data
from egpgen.tables.table import TableOptions
from tests.helpers import need_package
from tests.tables.reading import numbers, read, refusal, rows

COLUMNS = {
    "day": [date(2026, 1, 5), None, date(2026, 1, 5)],
    "id": [2**53 + 1, None, 7],
    "price": [7.0, None, 0.5],
    "name": [" a ", None, "01"],
    "stocked": [True, None, False],
}
ROWS = [
    ["2026-01-05", "9007199254740993", "7", "a", "TRUE"],
    ["", "", "", "", ""],
    ["2026-01-05", "7", "0.5", "01", "FALSE"],
]


def make(data, locations=None, **options):
    return table_from_data("t", data, TableOptions(**options), locations)


@pytest.mark.parametrize(
    ("value", "text", "number"),
    [
        (7.0, "7", 7),
        (np.int32(7), "7", 7),
        (np.float32(0.5), "0.5", 0.5),
        (np.bool_(True), "TRUE", 1),
        (Decimal("7.00"), "7", 7),
        (Decimal("0.25"), "0.25", 0.25),
        (Decimal("NaN"), "", None),
        (float("nan"), "", None),
        (float("inf"), "inf", None),
        (10**400, str(10**400), None),
        (" 1.234 ", "1.234", 1.234),
        ("1,234", "1,234", None),
        (datetime(2026, 1, 5), "2026-01-05", None),
        (datetime(2026, 1, 5, 6, 30), "2026-01-05 06:30:00", None),
        (np.datetime64("2026-01-05T00:00:00.000000000"), "2026-01-05", None),
        (np.datetime64("NaT"), "", None),
        (timedelta(hours=36), "1 day, 12:00:00", 1.5),
        (np.timedelta64(6, "h"), "6:00:00", 0.25),
    ],
)
def test_a_value_as_text_and_as_a_number(value, text, number):
    table = make([{"v": value}])
    assert (rows(table), numbers(table, 0)) == ([[text]], [number])


def pandas_frame():
    pandas = need_package("pandas", "peers")
    frame = pandas.DataFrame({**COLUMNS, "id": pandas.array(COLUMNS["id"], "Int64")})
    return frame.assign(day=pandas.to_datetime(frame.day)).set_index("day")


@pytest.mark.parametrize(
    "build",
    [
        lambda: COLUMNS,
        lambda: [{k: v[n] for k, v in COLUMNS.items() if v[n] is not None} for n in range(3)],
        pandas_frame,
        lambda: pandas_frame().convert_dtypes(),
        lambda: need_package("polars", "peers").DataFrame(COLUMNS),
    ],
    ids=["columns", "records", "pandas", "pandas nullable", "polars"],
)
def test_every_container_gives_the_same_table(build):
    table = make(build())
    assert (table.headers, rows(table)) == (list(COLUMNS), ROWS)
    assert numbers(table, 2) == [7, None, 0.5]
    assert str(table.not_a_number(1, 2)).startswith("table 't', row 2: column 'price' is blank")


def test_arrays_are_coded_in_order_and_copied():
    values = np.array([3.0, 1.5, np.nan, 3.0, -0.0, np.inf])
    table = make({"v": values, "m": np.ma.masked_invalid(values)})
    values[0] = 9
    assert table.texts(0).vocabulary == ["3", "1.5", "", "0", "inf"]
    assert numbers(table, 0) == numbers(table, 1) == [3, 1.5, None, 3, 0, None]


def test_inline_rows_have_their_own_places_and_a_decimal_point():
    places = [Location("spec.yaml", 4, 7), Location("spec.yaml", 5, 7)]
    records = [{"v": "1.234"}, {"v": "2,5"}]
    table = make(records, places)
    assert numbers(table, 0) == [1.234, None]
    assert table.not_a_number(1, 0).location == places[1]
    assert numbers(make(records, places, decimal=","), 0) == [1234, 2.5]


def test_no_records_still_have_the_key():
    table = make([], key=("food",))
    assert (table.headers, table.size) == (["food"], 0)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("a.csv", "type str"),
        (None, "type NoneType"),
        ([{"a": 1}, [2]], "row 2"),
        ({"a": 1}, "not a list"),
        ({"a": "text"}, "not a list"),
        ({"a": np.zeros((2, 2))}, "not a list"),
        ({"a": [1, 2], "b": [1]}, "'b' of table 't' has 1"),
    ],
)
def test_other_shapes_are_refused(data, words):
    assert words in refusal(make, data).message


def test_parquet_gives_the_same_table(tmp_path):
    arrow, parquet = (need_package(name, "parquet") for name in ("pyarrow", "pyarrow.parquet"))
    path = tmp_path / "t.parquet"
    parquet.write_table(arrow.table(COLUMNS), path)
    assert (read(path).headers, rows(read(path))) == (list(COLUMNS), ROWS)
    assert "range" in refusal(read, path, range="A1:B2").message
    path.write_bytes(path.read_bytes()[:-20])
    assert "damaged" in refusal(read, path).message


@pytest.mark.parametrize("keys", [["a", "b"], range(1, 3)])
def test_a_named_index_comes_first_in_parquet_too(tmp_path, keys):
    need_package("pyarrow", "parquet")
    frame = need_package("pandas", "peers").DataFrame({"v": [1.5, 2]}, keys)
    frame.rename_axis("k").to_parquet(tmp_path / "named")
    frame.to_parquet(tmp_path / "unnamed")
    assert rows(read(tmp_path / "named")) == [[str(keys[0]), "1.5"], [str(keys[1]), "2"]]
    assert read(tmp_path / "unnamed").headers == ["v"]


def test_parquet_names_its_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    (tmp_path / "t").write_bytes(b"PAR1\0")
    assert "egpgen[parquet]" in refusal(read, tmp_path / "t").remedy

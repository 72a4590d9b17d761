"""The array code must agree with the csv module, float() and the reader of single cells."""

import csv
import io
import random
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from egpgen.support.arrays import Coded, starts_of
from egpgen.support.errors import InputError
from egpgen.tables import cells as cells_module
from egpgen.tables.cells import WIDEST, Cells
from egpgen.tables.columns import trim
from egpgen.tables.numerals import Readings, read_numeral
from tests.tables.reading import from_text, rows


@pytest.fixture(autouse=True)
def array_code_in_small_blocks(monkeypatch):
    monkeypatch.setattr(cells_module, "_FEW", 1)
    monkeypatch.setattr(cells_module, "_BLOCK", 97)
    monkeypatch.setattr("egpgen.tables.splitting._STEP", 53)
    monkeypatch.setattr("egpgen.tables.splitting._MANY", 1)


def cells_of(texts):
    encoded = [text.encode() for text in texts]
    edges = starts_of([len(cell) + 1 for cell in encoded])
    return Cells(b"\n" + b"\n".join(encoded) + b"\n" + bytes(WIDEST), edges[:-1] + 1, edges[1:])


def random_text(rng, alphabet, longest):
    return "".join(rng.choices(alphabet, k=rng.randint(0, longest)))


def random_numeral(rng):
    value = rng.uniform(-1, 1) * 10 ** rng.randint(-20, 20)
    digits = "".join(rng.choices("0123456789", k=rng.randint(1, 19)))
    point = rng.randint(0, len(digits))
    pointed = f"{digits[:point]}.{digits[point:]}"
    return rng.choice([repr(value), f"{value:.4f}", f"{value:+E}", digits, pointed, "-" + pointed])


@pytest.mark.parametrize("mark", ".,")
def test_numbers_are_the_very_floats_that_python_reads(mark):
    rng = random.Random(1)
    texts = [random_numeral(rng) for _ in range(20_000)]
    texts += ["-0", "-0.0", "9007199254740993", "5e-324", "1e-999", "0." + "3" * 90]
    values = cells_of([text.replace(".", mark) for text in texts]).readings().values
    assert values.tobytes() == b"".join(struct.pack("d", float(text)) for text in texts)


@pytest.mark.parametrize("alphabet", ["0123456789.,-", '0019.,+-eE "_', "1234567.", "10e9n\u00a0"])
def test_any_cell_reads_as_it_does_alone(alphabet):
    rng = random.Random(2)
    cells = cells_of([random_text(rng, alphabet, 8) for _ in range(8_000)])
    strings = cells.strings()
    for found, expected in zip(
        cells.readings(), Readings.of(map(read_numeral, strings)), strict=True
    ):
        np.testing.assert_array_equal(found, expected)
    assert cells.blank().tolist() == [not text for text in strings]


def test_a_rare_space_or_quote_among_plain_numbers_is_read(monkeypatch):
    monkeypatch.setattr(cells_module, "_FEW", 64)
    texts = ["1.5"] * 200
    texts[1:6] = " 2.25", "4200000000 ", '"0.125"', " ", '""'
    values = cells_of(texts).readings().values
    np.testing.assert_array_equal(values[:7], [1.5, 2.25, 4.2e9, 0.125, np.nan, np.nan, 1.5])


@pytest.mark.parametrize("prefix", [0, 6, 15, WIDEST - 2])
def test_keys_are_coded_in_order_of_first_appearance(prefix):
    rng = random.Random(3)
    texts = ["p" * prefix + random_text(rng, "abé ", 6) for _ in range(5_000)]
    found, expected = cells_of(texts).texts(), Coded.of(map(str.strip, texts))
    assert found.vocabulary == expected.vocabulary
    assert found.codes.tolist() == expected.codes.tolist()


@pytest.mark.parametrize("is_sorted", [False, True])
def test_keys_stay_apart_when_all_their_hashes_collide(monkeypatch, is_sorted):
    monkeypatch.setattr("egpgen.tables.grouping._MIXERS", np.zeros(8, np.uint64))
    rng = random.Random(5)
    texts = ["k" * rng.choice([0, 7, 8, WIDEST]) + random_text(rng, "ab", 2) for _ in range(2_000)]
    texts = sorted(texts) if is_sorted else texts
    found, expected = cells_of(texts).texts(), Coded.of(texts)
    assert found.vocabulary == expected.vocabulary
    assert found.codes.tolist() == expected.codes.tolist()


@given(
    st.lists(st.lists(st.text('ab1é ,;\t"\n', max_size=6), min_size=3, max_size=3), max_size=30),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["\n", "\r\n"]),
    st.booleans(),
)
def test_splitting_agrees_with_the_csv_module(tmp_path, body, delimiter, quoting, end, stray):
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, quoting=quoting, lineterminator=end)
    writer.writerows([["k", "x", "y"], *body])
    if stray:
        stream.write(delimiter.join(['5" pipe', "", "1"]))
    reader = csv.reader(io.StringIO(stream.getvalue(), newline=""), delimiter=delimiter)
    expected, line = {}, 1
    for record in reader:
        if line > 1 and any(map(trim, record)):
            expected[line] = list(map(trim, record))
        line = reader.line_num + 1
    table = from_text(tmp_path, stream.getvalue(), key=("k",))
    assert rows(table) == list(expected.values())
    assert [table.locate(row, 0).line for row in range(table.size)] == list(expected)


@pytest.mark.slow
def test_mangled_files_give_a_table_or_an_input_error(tmp_path):
    rng = random.Random(4)
    outcomes = set()
    for _ in range(1_000):
        content = bytearray(b'Title\n\nk,v,w\na,"1,5",2\n"b\nc",3.5,#N/A\n'[: rng.randint(1, 45)])
        for _ in range(rng.randint(0, 4)):
            at = rng.randrange(len(content))
            content[at : at + rng.randint(0, 2)] = [rng.choice(b',;\t"\n\r \x0b\xa0\xe9#1.')]
        try:
            table = from_text(tmp_path, bytes(content))
        except InputError as error:
            outcomes.add(bool(error.problems[0].location))
            continue
        assert table.headers
        assert len(rows(table)) == table.size
        for column in range(len(table.headers)):
            for row in np.flatnonzero(np.isnan(table.numbers(column))):
                assert table.not_a_number(row, column).location.line
        outcomes.add("read")
    assert outcomes == {True, "read"}

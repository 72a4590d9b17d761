"""Shorthand for the tests of tables."""

import math

import pytest

from egpgen.support.errors import InputError
from egpgen.tables.read import read_table
from egpgen.tables.table import TableOptions


def read(path, **options):
    return read_table(path, TableOptions(**options), None)


def from_text(folder, content, **options):
    path = folder / "table.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read(path, **options)


def numbers(table, column):
    """A column's numbers, with None for NaN so that lists compare."""
    return [None if math.isnan(value) else value for value in table.numbers(column).tolist()]


def rows(table):
    columns = [table.texts(column).texts() for column in range(len(table.headers))]
    return [list(row) for row in zip(*columns, strict=True)]


def refusal(function, *arguments, **options):
    """The first problem of the InputError that a call raises."""
    with pytest.raises(InputError) as caught:
        function(*arguments, **options)
    return caught.value.problems[0]


def column_of(folder, cells, delimiter=";", beside="1", encoding="utf-8", **options):
    """A table with those cells in its column 1."""
    lines = [delimiter.join(["k", "v", "w"])]
    lines += [delimiter.join([f"k{n}", f'"{cell}"', f'"{beside}"']) for n, cell in enumerate(cells)]
    return from_text(folder, "\n".join(lines).encode(encoding), **options)

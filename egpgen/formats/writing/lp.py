"""What the LP template receives: a function for each section, from line shapes to blocks."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from egpgen.formats.writing.comments import Headings
from egpgen.formats.writing.layout import Layout
from egpgen.formats.writing.lines import (
    Fields,
    Records,
    Texts,
    break_before,
    fill,
    fill_cases,
    lengths,
    merge,
    slices,
    text_of,
)
from egpgen.formats.writing.names import Names
from egpgen.formats.writing.numbers import NumberTexts, exact_text
from egpgen.model.linear import LinearModel
from egpgen.model.reuse import reusable
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints, starts_of

# A line breaks before each term that ends past another multiple of this. With the longest term and
# right-hand side that makes under 255 characters; CBC misreads much longer lines.
_WRAP = 72
_RELATIONS = np.array([b"=", b">=", b"<="])


class _Sums(NamedTuple):
    """A slice of terms, with the names of the rows that start in it, and room for rows' ends."""

    size: int
    placed: tuple[tuple[Ints, Records], ...]
    starting: Ints  # the rows that start here, and where they do
    starts: Ints
    ending: Ints
    ends: Ints

    def records(self, end: str, fields: Fields) -> Records:
        return merge(self.size, *self.placed, (self.ends, fill(end, fields, len(self.ends))))


def costs(layout: Layout, start: str, term: str, objective: int = 0) -> Iterator[str]:
    """The first objective lists every column, because readers number them as they appear."""
    level = layout.model.objectives()[objective if layout.model.ranked else 0]
    terms = level.terms
    if not objective:
        terms = Matrix(np.array([0, terms.width]), np.arange(terms.width), level.cost, terms.width)
    return _costs(level.name, terms, layout.columns, start, term)


def rows(
    layout: Layout, start: str, term: str, end: str, comment: str | None = None
) -> Iterator[str]:
    sides, headings = layout.sides, Headings.of_rows(layout)
    fields = {
        "row": layout.rows.texts,
        "relation": _RELATIONS[sides.at_least + 2 * sides.at_most],
        "value": NumberTexts(sides.rhs, exact_text).of(sides.rhs),
    }
    # Scenarios share their terms, so these get only the fields that a row starts with.
    heads = tuple((name, t) for name, t in fields.items() if name == "row" or "{" + name in start)
    for sums in _row_sums(layout.model.matrix, layout.columns, heads, start, term):
        records = sums.records(end + "\n", _taken(fields, sums.ending))
        new = headings.starts(sums.starting, int(sums.starting[0]) - 1 if len(sums.starts) else -1)
        yield headings.text(records, sums.starts[new], sums.starting[new], comment)


def bounds(
    layout: Layout, between: str, fixed: str, free: str, comment: str | None = None
) -> Iterator[str]:
    model, headings = layout.model, Headings.of_columns(layout)
    stated, shapes = np.flatnonzero(has_stated_bounds(model)), (between, fixed, free)
    return _bounds(layout.columns, model.lower, model.upper, stated, headings, shapes, comment)


def integers(layout: Layout, line: str) -> Iterator[str]:
    columns = np.flatnonzero(layout.model.integer)
    for part in slices(len(columns)):
        names = layout.columns.texts.take(columns[part])
        yield text_of(fill(line + "\n", {"column": names}, len(names)))


SECTIONS: tuple[Callable[..., Iterator[str]], ...] = costs, rows, bounds, integers


def has_stated_bounds(model: LinearModel) -> Bools:
    stated: Bools = (model.lower != 0) | np.isfinite(model.upper) | model.integer
    return stated


@reusable
def _costs(name: str, matrix: Matrix, names: Names, start: str, term: str) -> Iterator[str]:
    for sums in _sums(matrix, names, (("row", np.array([name], "S")),), start, term):
        yield text_of(sums.records("\n", {}))


@reusable
def _bounds(
    names: Names,
    lowers: Floats,
    uppers: Floats,
    stated: Ints,
    headings: Headings,
    shapes: tuple[str, ...],
    comment: str | None,
) -> Iterator[str]:
    numbers = NumberTexts(np.append(lowers[stated], uppers[stated]), _bound_text)
    for part in slices(len(stated)):
        columns = stated[part]
        lower, upper, column = lowers[columns], uppers[columns], names.texts.take(columns)
        fields = {"column": column, "lower": numbers.of(lower), "upper": numbers.of(upper)}
        is_fixed, is_free = lower == upper, np.isinf(lower) & np.isinf(upper)
        cases = zip(shapes, (~(is_fixed | is_free), is_fixed, is_free), strict=True)
        new = headings.starts(columns, int(stated[part.start - 1]) if part.start else -1)
        yield headings.text(fill_cases(fields, *cases), new, columns[new], comment)


def _sums(
    matrix: Matrix, names: Names, row_fields: tuple[tuple[str, Texts], ...], start: str, term: str
) -> Iterator[_Sums]:
    matrix = _without_empty_rows(matrix)
    numbers = NumberTexts(matrix.values, _coefficient_text, (b"+ ", b"- "))
    by_number, by_column = _term_lengths(term, numbers.texts, names.texts)
    for part in slices(len(matrix.values)):
        size = part.stop - part.start
        found, columns = numbers.find(matrix.values[part]), matrix.columns[part]
        terms = {"coefficient": numbers.texts.take(found), "column": names.texts.take(columns)}
        starting = np.arange(*matrix.starts[:-1].searchsorted([part.start, part.stop]))
        ending = np.arange(*matrix.starts[1:].searchsorted([part.start, part.stop], "right"))
        firsts = matrix.starts[starting] - part.start
        lasts = matrix.starts[ending + 1] - 1 - part.start
        heads = _taken(dict(row_fields), starting)

        records = fill(term, terms, size)
        head_lengths = lengths(start, heads, len(firsts))
        term_lengths = by_number.take(found) + by_column.take(columns)
        break_before(records, _breaks(term_lengths, firsts, head_lengths))
        steps = np.ones(size + 1, np.int64)
        steps[firsts] += 1
        steps[lasts + 1] += 1
        places = steps.cumsum() - 1
        starts = places[firsts] - 1
        placed = (places[:-1], records), (starts, fill(start, heads, len(firsts)))
        yield _Sums(int(places[-1]), placed, starting, starts, ending, places[lasts] + 1)


_row_sums = reusable(_sums)


def _taken(fields: Fields, at: Ints) -> Fields:
    return {name: texts.take(at) for name, texts in fields.items()}


def _term_lengths(term: str, numbers: Texts, columns: Texts) -> tuple[Ints, Ints]:
    """A term's length is one entry of each, added."""
    blank = {"coefficient": np.zeros(1, "S1"), "column": np.zeros(1, "S1")}
    by_number = lengths(term, {**blank, "coefficient": numbers}, len(numbers))
    by_column = lengths(term, {**blank, "column": columns}, len(columns))
    return by_number - lengths(term, blank, 1), by_column


def _breaks(term_lengths: Ints, firsts: Ints, head_lengths: Ints) -> Ints:
    """The terms that start a new line. `firsts` are those that follow a row's name."""
    starts = starts_of(term_lengths)[:-1]
    # What is left of a row from the slice before starts a line of its own.
    row_origins = np.append(1 - _WRAP, starts[firsts] - head_lengths)
    edges = np.concatenate([[0], firsts, [len(starts)]])
    starts -= row_origins.repeat(edges[1:] - edges[:-1])
    return np.flatnonzero((starts + term_lengths) // _WRAP > starts // _WRAP)


def _without_empty_rows(matrix: Matrix) -> Matrix:
    """GLPK needs a term in every row, so an empty one gets 0 times the first column."""
    counts = matrix.counts()
    if counts.all():
        return matrix
    at = matrix.starts[:-1][counts == 0]
    columns, values = np.insert(matrix.columns, at, 0), np.insert(matrix.values, at, 0.0)
    return Matrix(starts_of(np.maximum(counts, 1)), columns, values, matrix.width)


def _coefficient_text(value: float) -> str:
    if value in (1.0, -1.0):
        return "+" if value > 0 else "-"
    return (f"- {-value!r}" if value < 0 else f"+ {value!r}").removesuffix(".0")


def _bound_text(value: float) -> str:
    return "+inf" if value == np.inf else exact_text(value)  # GLPK needs the sign

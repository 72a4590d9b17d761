"""What the LP template receives: a function for each section, from line shapes to blocks."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from egpgen.formats.writing.comments import Headings
from egpgen.formats.writing.layout import Layout
from egpgen.formats.writing.lines import Block, Field, Fields, Lines, fill, fill_cases, taken
from egpgen.formats.writing.names import Names
from egpgen.formats.writing.numbers import exact_text, spelt
from egpgen.formats.writing.texts import slices
from egpgen.model.linear import LinearModel
from egpgen.model.reuse import reusable
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints, starts_of

# A line breaks before each term that ends past another multiple of this. With the longest term and
# right-hand side that makes under 255 characters; CBC misreads much longer lines.
_WRAP = 72
_INDENT = 2
# A line also breaks after each run of so many terms, so that a slice need not know the one before.
_AFRESH = 1 << 14
_RELATIONS = Field.of(np.array([b"=", b">=", b"<="]))


class _Terms(NamedTuple):
    """A slice of terms, and the rows that start and end in it."""

    lines: Lines
    starting: Ints
    firsts: Ints  # the term that each of those starts with
    ending: Ints
    lasts: Ints

    def block(self, start: str, end: str, fields: Fields) -> Block:
        """A line of the block is a term, with any start or end of a row that it has."""
        heads = Lines(start, taken(fields, self.starting), len(self.starting))
        tails = Lines(end + "\n", taken(fields, self.ending), len(self.ending))
        breaks = _breaks(self.lines.lengths, self.firsts, heads.lengths)
        lengths = self.lines.lengths + breaks * np.uint8(1 + _INDENT)
        lengths[self.firsts] += heads.lengths
        lengths[self.lasts] += tails.lengths
        block = Block(lengths)
        heads.put(block.characters, block.starts[self.firsts])
        tails.put(block.characters, block.starts[self.lasts + 1] - tails.lengths)
        starts = block.starts[1:] - self.lines.lengths
        starts[self.lasts] -= tails.lengths
        self.lines.put(block.characters, starts)
        block.characters[starts.take(np.flatnonzero(breaks)) - (1 + _INDENT)] = ord("\n")
        return block


def costs(layout: Layout, start: str, term: str, objective: int = 0) -> Iterator[str]:
    """The first objective lists every column, because readers number them as they appear."""
    model = layout.model
    if objective:
        level = model.objectives()[objective if model.ranked else 0]
        return _costs(level.name, level.terms, layout.columns, start, term)
    cost = model.ranked[0].cost if model.ranked else model.cost
    terms = Matrix(np.array([0, len(cost)]), np.arange(len(cost)), cost, len(cost))
    return _costs(model.objective_name, terms, layout.columns, start, term)


def rows(
    layout: Layout, start: str, term: str, end: str, comment: str | None = None
) -> Iterator[str]:
    sides, headings = layout.sides, Headings.of_rows(layout)
    fields = {
        "row": layout.rows.field,
        "relation": _RELATIONS.take(sides.at_least + 2 * sides.at_most),
        "value": spelt(sides.rhs, exact_text),
    }
    for terms in _row_terms(layout.model.matrix, layout.columns, term):
        previous = int(terms.starting[0]) - 1 if len(terms.starting) else -1
        above = headings.above(terms.starting, previous, comment)
        yield terms.block(start, end, fields).text((terms.firsts[at], text) for at, text in above)


def bounds(
    layout: Layout, between: str, fixed: str, free: str, comment: str | None = None
) -> Iterator[str]:
    model, headings = layout.model, Headings.of_columns(layout)
    stated, shapes = np.flatnonzero(has_stated_bounds(model)), (between, fixed, free)
    return _bounds(layout.columns, model.lower, model.upper, stated, headings, shapes, comment)


def integers(layout: Layout, line: str) -> Iterator[str]:
    columns = np.flatnonzero(layout.model.integer)
    for part in slices(len(columns)):
        at = columns[part]
        yield fill(line, {"column": layout.columns.field.take(at)}, len(at)).text()


SECTIONS: tuple[Callable[..., Iterator[str]], ...] = costs, rows, bounds, integers


def has_stated_bounds(model: LinearModel) -> Bools:
    stated: Bools = (model.lower != 0) | np.isfinite(model.upper) | model.integer
    return stated


@reusable
def _costs(name: str, matrix: Matrix, names: Names, start: str, term: str) -> Iterator[str]:
    for terms in _terms(matrix, names, term):
        yield terms.block(start, "", {"row": Field.of(np.array([name], "S"))}).text()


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
    limits = {
        "lower": spelt(lowers[stated], _bound_text),
        "upper": spelt(uppers[stated], _bound_text),
    }
    for part in slices(len(stated)):
        columns = stated[part]
        lower, upper = lowers[columns], uppers[columns]
        fields = {"column": names.field.take(columns), **taken(limits, part)}
        is_fixed, is_free = lower == upper, np.isinf(lower) & np.isinf(upper)
        cases = zip(shapes, (~(is_fixed | is_free), is_fixed, is_free), strict=True)
        above = headings.above(columns, int(stated[part.start - 1]) if part.start else -1, comment)
        yield fill_cases(fields, *cases).text(above)


def _terms(matrix: Matrix, names: Names, term: str) -> Iterator[_Terms]:
    matrix = _without_empty_rows(matrix)
    numbers = spelt(matrix.values, _coefficient_text, (b"+ ", b"- "))
    for part in slices(len(matrix.values), 4):
        fields = {
            "coefficient": numbers.take(part),
            "column": names.field.take(matrix.columns[part]),
        }
        starting = np.arange(*matrix.starts[:-1].searchsorted([part.start, part.stop]))
        ending = np.arange(*matrix.starts[1:].searchsorted([part.start, part.stop], "right"))
        firsts = matrix.starts[starting] - part.start
        lasts = matrix.starts[ending + 1] - 1 - part.start
        yield _Terms(Lines(term, fields, part.stop - part.start), starting, firsts, ending, lasts)


_row_terms = reusable(_terms)


def _breaks(term_lengths: Ints, firsts: Ints, head_lengths: Ints) -> Bools:
    """The terms that start a new line. `firsts` are those that follow a row's name."""
    ends = term_lengths.cumsum(dtype=np.int32)
    fresh = np.arange(0, len(ends), _AFRESH)
    edges = np.concatenate([fresh, firsts])
    # Where each of those starts in its row. One that starts afresh ends past a multiple at once.
    places = np.concatenate([np.full(len(fresh), _WRAP - 1), head_lengths], dtype=np.int32)
    origins, order = ends[edges] - term_lengths[edges] - places, edges.argsort(kind="stable")
    ends -= origins[order].repeat(np.diff(edges[order], append=len(ends)))
    breaks: Bools = ends // _WRAP * _WRAP > ends - term_lengths
    return breaks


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

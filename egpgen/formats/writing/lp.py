"""What the LP template receives: a function for each section, from line shapes to blocks."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from egpgen.formats.writing.comments import Headings
from egpgen.formats.writing.layout import Layout
from egpgen.formats.writing.lines import (
    Fields,
    Records,
    break_before,
    fill,
    fill_cases,
    lengths,
    merge,
    slices,
    text_of,
)
from egpgen.formats.writing.numbers import NumberTexts, exact_text
from egpgen.model.linear import LinearModel
from egpgen.model.reuse import Memory, slot
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Ints, starts_of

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


class LpSections:
    def __init__(self, layout: Layout, memory: Memory) -> None:
        self._layout, self._memory = layout, memory

    def functions(self) -> dict[str, Callable[..., Iterable[str]]]:
        return {
            "costs": self.costs,
            "rows": self.rows,
            "bounds": self.bounds,
            "integers": self.integers,
        }

    def costs(self, start: str, term: str, objective: int = 0) -> Iterator[str]:
        """The first objective lists every column, because readers number them as they appear."""
        model = self._layout.model
        name, cost = model.objectives()[objective if model.ranked else 0][:2]
        columns = np.flatnonzero(cost) if objective else np.arange(len(cost))
        matrix = Matrix(np.array([0, len(columns)]), columns, cost[columns], len(cost))
        fields = {"row": np.array([name], "S")}
        yield from self._memory.reused_series(
            ("lp costs", objective, slot(cost, len(cost))),
            (start, term, name, cost, self._layout.columns),
            lambda: (
                text_of(sums.records("\n", {}))
                for sums in self._sums(matrix, start, term, lambda _: fields)
            ),
        )

    def rows(self, start: str, term: str, end: str, comment: str | None = None) -> Iterator[str]:
        layout, sides, matrix = self._layout, self._layout.sides, self._layout.model.matrix
        headings = Headings.of_rows(layout, self._memory)
        numbers = NumberTexts(sides.rhs, exact_text)
        relations = _RELATIONS[sides.at_least + 2 * sides.at_most]

        def fields(rows: Ints) -> Fields:
            names, values = layout.rows.texts.take(rows), numbers.of(sides.rhs[rows])
            return {"row": names, "relation": relations[rows], "value": values}

        # The terms do not depend on the right-hand sides, unless a row starts with its own.
        limits = (sides.rhs, relations) if "{value" in start or "{relation" in start else ()
        inputs = start, term, matrix, layout.columns, layout.rows, limits
        for sums in self._memory.reused_series(
            "lp terms", inputs, lambda: self._sums(matrix, start, term, fields)
        ):
            rows, records = sums.starting, sums.records(end + "\n", fields(sums.ending))
            new = headings.starts(rows, int(rows[0]) - 1 if len(rows) else -1)
            yield headings.text(records, sums.starts[new], rows[new], comment)

    def bounds(
        self, between: str, fixed: str, free: str, comment: str | None = None
    ) -> Iterable[str]:
        model, shapes = self._layout.model, (between, fixed, free, comment)
        inputs = shapes, self._layout.columns, model.lower, model.upper, model.integer
        return self._memory.reused_series("lp bounds", inputs, lambda: self._bounds(*shapes))

    def _bounds(self, between: str, fixed: str, free: str, comment: str | None) -> Iterator[str]:
        model, headings = self._layout.model, Headings.of_columns(self._layout, self._memory)
        stated = np.flatnonzero(has_stated_bounds(model))
        limits = np.append(model.lower[stated], model.upper[stated])
        numbers = NumberTexts(limits, _bound_text)
        for part in slices(len(stated)):
            columns = stated[part]
            lower, upper = model.lower[columns], model.upper[columns]
            names = self._layout.columns.texts.take(columns)
            fields = {"column": names, "lower": numbers.of(lower), "upper": numbers.of(upper)}
            is_fixed, is_free = lower == upper, np.isinf(lower) & np.isinf(upper)
            cases = ((between, ~(is_fixed | is_free)), (fixed, is_fixed), (free, is_free))
            records = fill_cases(fields, *cases)
            new = headings.starts(columns, int(stated[part.start - 1]) if part.start else -1)
            yield headings.text(records, new, columns[new], comment)

    def integers(self, line: str) -> Iterator[str]:
        columns = np.flatnonzero(self._layout.model.integer)
        for part in slices(len(columns)):
            names = self._layout.columns.texts.take(columns[part])
            yield text_of(fill(line + "\n", {"column": names}, len(names)))

    def _sums(
        self, matrix: Matrix, start: str, term: str, row_fields: Callable[[Ints], Fields]
    ) -> Iterator[_Sums]:
        matrix = _without_empty_rows(matrix)
        numbers = NumberTexts(matrix.values, _coefficient_text)
        for part in slices(len(matrix.values)):
            size = part.stop - part.start
            terms = {
                "coefficient": numbers.of(matrix.values[part]),
                "column": self._layout.columns.texts.take(matrix.columns[part]),
            }
            starting = np.arange(*matrix.starts[:-1].searchsorted([part.start, part.stop]))
            ending = np.arange(*matrix.starts[1:].searchsorted([part.start, part.stop], "right"))
            firsts = matrix.starts[starting] - part.start
            lasts = matrix.starts[ending + 1] - 1 - part.start
            heads = row_fields(starting)

            records = fill(term, terms, size)
            head_lengths = lengths(start, heads, len(firsts))
            break_before(records, _breaks(lengths(term, terms, size), firsts, head_lengths))
            steps = np.ones(size + 1, np.int64)
            steps[firsts] += 1
            steps[lasts + 1] += 1
            places = steps.cumsum() - 1
            starts = places[firsts] - 1
            placed = (places[:-1], records), (starts, fill(start, heads, len(firsts)))
            yield _Sums(int(places[-1]), placed, starting, starts, ending, places[lasts] + 1)


def has_stated_bounds(model: LinearModel) -> Bools:
    stated: Bools = (model.lower != 0) | np.isfinite(model.upper) | model.integer
    return stated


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

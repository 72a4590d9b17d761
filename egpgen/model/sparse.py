"""A sparse matrix in compressed rows."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from egpgen.support.arrays import (
    Bools,
    Floats,
    Ints,
    distinct_values,
    owners,
    spans,
    stable_order,
    starts_of,
    sum_by,
)

# What is left of 0.1 x + 0.2 x - 0.3 x is rounding error, not a coefficient.
_CANCELLATION = 4 * np.finfo(np.float64).eps
_BLOCK = 1 << 16  # terms


class Matrix(NamedTuple):
    """Row i holds entries starts[i]:starts[i + 1], in column order, without repeats or zeros."""

    starts: Ints
    columns: Ints
    values: Floats
    width: int

    @classmethod
    def from_terms(
        cls, rows: Ints, columns: Ints, values: Floats, height: int, width: int
    ) -> "Matrix":
        """Sort the terms, add up those that repeat and drop zeros."""
        if len(rows) <= _BLOCK or (rows[1:] < rows[:-1]).any():
            return cls._sorted(rows, columns, values, height, width)
        # Rows that are in order are sorted a few at a time, which needs no room for copies.
        whole = cls(
            np.zeros(height + 1, np.int64),
            np.empty(len(rows), np.int64),
            np.empty(len(rows)),
            width,
        )
        for low, high in pairwise([0, *distinct_values(rows[_BLOCK::_BLOCK]).tolist(), height]):
            own = slice(*rows.searchsorted([low, high]))
            part = cls._sorted(rows[own] - low, columns[own], values[own], high - low, width)
            whole.starts[low : high + 1] = part.starts + whole.starts[low]
            filled = slice(whole.starts[low], whole.starts[high])
            whole.columns[filled], whole.values[filled] = part.columns, part.values
        count = whole.starts[-1]
        return cls(whole.starts, whole.columns[:count], whole.values[:count], width)

    @classmethod
    def _sorted(
        cls, rows: Ints, columns: Ints, values: Floats, height: int, width: int
    ) -> "Matrix":
        places = rows * width
        places += columns
        return cls.from_places(places, values, height, width)

    @classmethod
    def from_places(cls, places: Ints, values: Floats, height: int, width: int) -> "Matrix":
        """As `from_terms`, given row × width + column for each, in an array that is used up."""
        if not (places[1:] > places[:-1]).all():
            order = stable_order(places)
            places[:] = places[order]
            values = values[order]
            del order
            is_first = np.append(True, places[1:] != places[:-1])
            if not is_first.all():
                firsts = np.flatnonzero(is_first)
                noise = np.add.reduceat(np.abs(values) * _CANCELLATION, firsts)
                places, values = places[firsts], np.add.reduceat(values, firsts)
                values[np.abs(values) < noise] = 0.0
        if not values.all():
            places, values = places[values != 0], values[values != 0]
        origins = np.arange(height + 1) * width
        starts = places.searchsorted(origins)
        places -= origins[:-1].repeat(starts[1:] - starts[:-1])
        return cls(starts, places, values, width)

    @classmethod
    def of_row(cls, columns: Ints, values: Floats, width: int) -> "Matrix":
        return cls.from_places(columns.astype(np.int64), values, 1, width)

    @classmethod
    def empty(cls, height: int, width: int) -> "Matrix":
        return cls(np.zeros(height + 1, np.int64), np.zeros(0, np.int64), np.zeros(0), width)

    @classmethod
    def stack(cls, parts: Sequence["Matrix"], width: int) -> "Matrix":
        filled = [part for part in parts if part.height] or [cls.empty(0, width)]
        if len(filled) == 1:
            return filled[0]._replace(width=width)
        return cls(
            starts_of(np.concatenate([part.counts() for part in filled])),
            np.concatenate([part.columns for part in filled]),
            np.concatenate([part.values for part in filled]),
            width,
        )

    @property
    def height(self) -> int:
        return len(self.starts) - 1

    def counts(self) -> Ints:
        """The number of entries in each row."""
        return self.starts[1:] - self.starts[:-1]

    def rows(self) -> Ints:
        """The row of each entry."""
        return owners(self.counts())

    def row_sums(self, per_entry: Floats) -> Floats:
        return sum_by(self.rows(), per_entry, self.height)

    def row_maxima(self, per_entry: Floats) -> Floats:
        """Each row's largest value, and at least 0."""
        maxima, filled = np.zeros(self.height), np.flatnonzero(self.counts())
        maxima[filled] = np.maximum(np.maximum.reduceat(per_entry, self.starts[filled]), 0.0)
        return maxima

    def passed_along(self, costs: Floats) -> Floats:
        """Each entry's cost through its row, as D passes its own to u in D >= 1e-8 u.

        `costs` has a size for each entry's column.
        """
        entries = np.abs(self.values)
        return self.row_maxima(costs / entries)[self.rows()] * entries

    def rows_with(self, columns: Bools) -> Ints:
        """The rows with an entry in any of the marked columns."""
        filled = np.flatnonzero(self.counts())
        found: Ints = filled[np.logical_or.reduceat(columns[self.columns], self.starts[filled])]
        return found

    def times(self, point: Floats) -> Floats:
        return self.row_sums(self.values * point[self.columns])

    def magnitudes(self, point: Floats) -> Floats:
        """Each row's sum of absolute terms at a point, which its rounding error grows with."""
        terms = point[self.columns] * self.values
        return self.row_sums(np.abs(terms, out=terms))

    def take(self, rows: Ints) -> "Matrix":
        if len(rows) > 1 and (np.diff(rows) == 1).all() and rows[0] >= 0:
            return self.between(int(rows[0]), int(rows[-1]) + 1)
        counts = self.starts[rows + 1] - self.starts[rows]
        entries = spans(self.starts[rows], counts)
        return Matrix(starts_of(counts), self.columns[entries], self.values[entries], self.width)

    def between(self, low: int, high: int) -> "Matrix":
        """The rows from `low` up to `high`, which share their arrays with this matrix."""
        starts, entries = self.starts[low : high + 1], slice(self.starts[low], self.starts[high])
        return Matrix(starts - starts[0], self.columns[entries], self.values[entries], self.width)

    def blocks(self) -> Iterator[tuple[slice, "Matrix"]]:
        """A few rows at a time, so that work on each entry needs little room."""
        if len(self.values) <= _BLOCK:
            yield slice(0, self.height), self
            return
        cuts = self.starts.searchsorted(np.arange(_BLOCK, len(self.values), _BLOCK)).tolist()
        for low, high in pairwise([0, *sorted({*cuts, self.height})]):
            yield slice(low, high), self.between(low, high)

    def spread_over(self, occupied: Bools) -> "Matrix":
        """The same rows at the marked places, with empty rows between."""
        counts = np.zeros(len(occupied), np.int64)
        counts[occupied] = self.counts()
        return self._replace(starts=starts_of(counts))

    def beside(self, right: "Matrix") -> "Matrix":
        """Each row followed by the same row of a matrix whose entries lie in later columns."""
        starts = self.starts + right.starts
        whole = Matrix(starts, np.empty(starts[-1], np.int64), np.empty(starts[-1]), right.width)
        for rows, part in whole.blocks():
            left, added = (side.between(rows.start, rows.stop) for side in (self, right))
            at = np.arange(len(added.values)) + left.starts[1:].repeat(added.counts())
            is_left = np.ones(len(part.values), bool)
            is_left[at] = False
            part.columns[at], part.values[at] = added.columns, added.values
            part.columns[is_left], part.values[is_left] = left.columns, left.values
        return whole

    def transposed(self) -> "Matrix":
        order = stable_order(self.columns)
        starts = starts_of(np.bincount(self.columns, minlength=self.width))
        return Matrix(starts, self.rows()[order], self.values[order], self.height)

"""Lays a family out as rows and columns."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from egpgen.model.labels import Labels
from egpgen.model.program import GoalProgram
from egpgen.reports.axes import Axis, axes_of
from egpgen.reports.display import NOISE, Figure, Grid, as_html, as_text, number
from egpgen.support.arrays import Bools, Coded, Floats, Ints
from egpgen.support.errors import InputError, Problem

Cell = float | str | None  # None where the family has no member, and NaN where a ratio is undefined

_MOST_CELLS = 50_000_000


class Members:
    """One declaration's members, which stand at `positions` among all of their kind."""

    def __init__(self, labels: Labels, number: int, positions: Ints) -> None:
        self.labels, self.family, self.positions = labels, labels.families[number], positions
        self.name, self._first = self.family.name, labels.family_starts[number]
        self.is_indexed = bool(self.family.keys) and self.family.kind != "file"
        self.is_binary = False

    @cached_property
    def axes(self) -> list[Axis]:
        members = self.labels.owner[self.positions] - self._first
        return axes_of([Coded(part.codes[members], part.vocabulary) for part in self.family.keys])

    def key(self, member: int) -> list[str]:
        return [axis.keys[axis.of[member]] for axis in self.axes]


def families_of(labels: Labels) -> list[Members]:
    """Without those that have no members."""
    numbers = labels.family_numbers()
    order = numbers.argsort(kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1)
    return [Members(labels, int(numbers[group[0]]), group) for group in groups if len(group)]


def plan_of(program: GoalProgram, points: Floats) -> Iterator[tuple[Members, Floats]]:
    """Each family of variables, then of expressions, and its values in a row for each point."""
    variables, expressions = program.variables, program.expressions
    is_binary = variables.integer & (variables.lower >= 0) & (variables.upper <= 1)
    for members in families_of(program.declared_variables):
        members.is_binary = bool(is_binary[members.positions].all())
        yield members, points[:, members.positions]
    values = np.array([program.expression_values(point) for point in points])
    for members in families_of(expressions.labels):
        yield members, values[:, members.positions]


def is_used(values: Floats) -> Bools:
    """The members that are not 0 in some row of values."""
    return ~np.asarray((np.abs(np.atleast_2d(values)) < NOISE).all(axis=0))


class Layout:
    """One index runs across. The keys of one may be `named` in the cells. The rest run down."""

    def __init__(self, members: Members, across: int | None, named: int | None = None) -> None:
        self.members, self.across, self.named = members, across, named
        axes, size = members.axes, len(members.positions)
        self.down = [n for n in range(len(axes)) if n not in (across, named)]
        self._row_of, self._firsts = np.zeros(size, np.int64), np.zeros(1, np.int64)
        for axis in (axes[n] for n in self.down):
            joint = self._row_of * len(axis.keys) + axis.of
            _, self._firsts, self._row_of = np.unique(joint, return_index=True, return_inverse=True)
        self._column_of = np.zeros(size, np.int64) if across is None else axes[across].of
        self.columns = [members.name] if across is None else axes[across].keys
        self.shape = len(self._firsts), len(self.columns)

    @classmethod
    def natural(cls, members: Members, may_name: bool = True) -> "Layout":
        """Two indices stand as written. Of more, the last ordered one runs across, and a binary
        family names its shortest index in the cells, as a roster names the shift."""
        axes, named = members.axes, None
        indices = list(reversed(range(len(axes))))
        if len(axes) < 3:
            return cls(members, 1 if len(axes) == 2 else None)
        if members.is_binary and may_name:
            named = min(indices, key=lambda n: len(axes[n].keys))
            indices.remove(named)
        return cls(members, max(indices, key=lambda n: axes[n].places is not None), named)

    def turned(self) -> "Layout":
        """With the last index that ran down running across."""
        return Layout(self.members, self.down[-1] if self.down else None, self.named)

    def whole(self) -> tuple[Ints, Ints]:
        return np.arange(self.shape[0]), np.arange(self.shape[1])

    def in_use(self, used: Bools) -> tuple[Ints, Ints]:
        """The rows and the columns that hold those members."""
        return np.unique(self._row_of[used]), np.unique(self._column_of[used])

    def row_members(self, rows: Ints) -> Ints:
        """A member of each row, which has its keys."""
        return self._firsts[rows]

    def row_keys(self, rows: Ints) -> list[tuple[str, ...]]:
        keys = map(self.members.key, self.row_members(rows).tolist())
        return [tuple(key[n] for n in self.down) for key in keys]

    def headings(self, columns: Ints) -> tuple[str, list[str]]:
        if self.across is None:
            return "", self.columns
        return self.members.axes[self.across].headings(columns)

    def cells(self, values: Floats, rows: Ints, columns: Ints) -> list[list[Cell]]:
        """`rows` and `columns` rise. Where keys are named, a cell lists those that are chosen."""
        cells: list[list[Cell]] = [[None] * len(columns) for _ in rows]
        inside = np.flatnonzero(np.isin(self._row_of, rows) & np.isin(self._column_of, columns))
        for member, row, column, value in zip(
            inside.tolist(),
            rows.searchsorted(self._row_of[inside]).tolist(),
            columns.searchsorted(self._column_of[inside]).tolist(),
            (values[inside] + 0.0).tolist(),
            strict=True,
        ):
            if self.named is not None:
                chosen = self.members.key(member)[self.named] if value > 0.5 else ""
                value = "+".join(filter(None, [str(cells[row][column] or ""), chosen]))
            cells[row][column] = value
        return cells


class FamilyGrid(NamedTuple):
    """`values[i][j]` belongs to `rows[i]` and `columns[j]`, and is None where no member does.

    A row is a key, or a tuple of several. `pandas.DataFrame(*grid)` makes a data frame.
    """

    values: list[list[Cell]]
    rows: list[str | tuple[str, ...]]
    columns: list[str]

    @classmethod
    def of(cls, layout: Layout, values: Floats) -> "FamilyGrid":
        (height, width), name = layout.shape, layout.members.name
        if height * width > _MOST_CELLS:
            message = f"cannot make a grid of '{name}', which would be {height:,} by {width:,}"
            raise InputError(Problem(message, remedy="use records(), which lists only members"))
        rows, columns = layout.whole()
        keys = [key[0] if len(key) == 1 else key or name for key in layout.row_keys(rows)]
        return cls(layout.cells(values, rows, columns), keys, list(layout.columns))

    def _table(self) -> Grid:
        rows = [
            [key if isinstance(key, str) else ", ".join(key), *map(_text, cells)]
            for key, cells in zip(self.rows, self.values, strict=True)
        ]
        return Grid(["", *self.columns], rows)

    def __str__(self) -> str:
        return as_text([self._table()])

    def _repr_html_(self) -> str:
        return as_html([self._table()])


def _text(cell: Cell) -> Figure:
    return Figure(number(cell) if isinstance(cell, float) else cell or "")

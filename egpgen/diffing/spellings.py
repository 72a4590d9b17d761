"""The names that a model's rows and columns go by: the user's, and those egpgen would write."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, cast

import numpy as np

from egpgen.diffing.operand import Mapped, Operand
from egpgen.formats.kinds import Format
from egpgen.formats.writing.layout import Layout, lay_out, split_rows
from egpgen.model.labels import VARIABLE, Family, Kind, Labels
from egpgen.model.linear import LinearModel
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Coded, Floats, Ints

Axis = Literal["columns", "rows"]
Names = Sequence[str]  # one for each row or column; "" matches nothing

# How egpgen, SCIP and HiGHS end the names of the two LP rows that stand for a ranged one.
_HALVES = ((".lo", ".hi"), ("_lhs", "_rhs"), ("lo", "up"))


class Spellings:
    def __init__(self, operand: Operand) -> None:
        self.operand = operand
        model = operand.model
        self.stated: dict[Axis, Names] = {
            "columns": model.columns.names(),
            "rows": model.rows.names(),
        }
        self.own: dict[Axis, Names] = {
            axis: [entry.name for entry in self._mapped(axis)] if operand.name_map else names
            for axis, names in self.stated.items()
        }
        families = (*model.columns.families, *model.rows.families)
        self.is_compiled = any(family.kind != "file" for family in families)
        self.knows_users_names = self.is_compiled or operand.name_map is not None
        self._layouts: dict[Format, Layout] = {}

    def as_written_in(self, other: "Spellings", axis: Axis) -> Iterator[tuple[Names, Names]]:
        """Each way that the other model could be a file of this one: our names, then its names."""
        if other.knows_users_names:
            return
        yield self._written("mps", axis), other.stated[axis]
        if self.operand.name_map:
            yield self.stated[axis], other.stated[axis]
            ours = self._tagged(self._stems(axis), axis)
            yield ours, other._tagged(_without_prefixes(other.stated[axis]), axis)
        elif other.operand.is_fixed:
            yield self._written("fixed-mps", axis), other.stated[axis]

    def halves_in(self, other: "Spellings", rows: Ints) -> Iterator[tuple[Names, Names, Names]]:
        """Each way to name ranged rows' lower and upper halves, then the other's names."""
        layout = self._layout("lp")
        firsts, written = split_rows(layout.row_origin), layout.row_names()
        first_of = dict(zip(layout.row_origin[firsts].tolist(), firsts.tolist(), strict=True))
        lower, upper = (
            [written[first_of[row] + half] if row in first_of else "" for row in rows.tolist()]
            for half in (0, 1)
        )
        yield lower, upper, other.own["rows"]
        bases = [(self.own["rows"], other.own["rows"])]
        if self.operand.name_map:
            bases.append((self._stems("rows"), _without_prefixes(other.stated["rows"])))
        for ours, theirs in bases:
            for low, high in _HALVES:
                names = [ours[row] for row in rows.tolist()]
                yield [name + low for name in names], [name + high for name in names], theirs

    def _tagged(self, stems: Names, axis: Axis) -> Names:
        """Keeps a ranged row, which LP splits, from taking the place of another of its stem."""
        if axis == "columns":
            return stems
        model = self.operand.model
        pairs = zip(stems, is_ranged(model.row_lower, model.row_upper).tolist(), strict=True)
        return [stem and stem + " ranged" * ranged for stem, ranged in pairs]

    def _mapped(self, axis: Axis) -> list[Mapped]:
        entries: dict[str, Mapped] = getattr(self.operand.name_map, axis)
        return [entries.get(name) or Mapped(name) for name in self.stated[axis]]

    def _written(self, format: Format, axis: Axis) -> Names:
        layout, size = self._layout(format), len(self.own[axis])
        if axis == "columns":
            return layout.column_names()[:size]
        by_row = dict(zip(layout.row_origin.tolist(), layout.row_names(), strict=True))
        return [by_row.get(row, "") for row in range(size)]

    def _layout(self, format: Format) -> Layout:
        if format not in self._layouts:
            model = self.operand.model
            if self.operand.name_map:
                columns, rows = (Labels.verbatim(self.own[axis]) for axis in self.own)
                model = replace(model, columns=columns, rows=rows)
            self._layouts[format] = lay_out(_without_numbers(model), format)
        return self._layouts[format]

    def _stems(self, axis: Axis) -> Names:
        """The long written names without their prefixes, which a map does not record.

        The rows or columns of one member share a stem, and are then matched in their order.
        """
        entries = self._mapped(axis)
        members: dict[str, dict[tuple[str, int], dict[tuple[str, ...], None]]] = {}
        for _, kind, family, key in entries:
            if family:
                members.setdefault(kind, {}).setdefault((family, len(key)), {})[key] = None
        stems: dict[tuple[str, str, tuple[str, ...]], str] = {}
        for kind, by_family in members.items():
            families = [
                Family(
                    cast(Kind, kind), name, len(keys), tuple(map(Coded.of, zip(*keys, strict=True)))
                )
                for (name, _), keys in by_family.items()
            ]
            model = replace(self.operand.model, columns=Labels.of(families, VARIABLE))
            written = lay_out(_without_numbers(model), "mps").column_names()
            owners = ((kind, name, key) for (name, _), keys in by_family.items() for key in keys)
            stems.update(zip(owners, _without_prefixes(written), strict=True))
        return [stems.get((entry.kind, entry.family, entry.key), "") for entry in entries]


def is_ranged(lower: Floats, upper: Floats) -> Bools:
    ranged: Bools = np.isfinite(lower) & np.isfinite(upper) & (lower != upper)
    return ranged


def _without_numbers(model: LinearModel) -> LinearModel:
    """Only what decides the written names, because a file may be unable to carry the rest."""
    zeros, widths = np.zeros(len(model.columns)), is_ranged(model.row_lower, model.row_upper)
    return replace(
        model,
        lower=zeros,
        upper=zeros,
        integer=zeros > 0,
        cost=zeros,
        offset=0.0,
        ranked=(),
        matrix=Matrix.empty(len(model.rows), len(zeros)),
        row_lower=np.where(np.isfinite(model.row_lower), 0.0, -np.inf),
        row_upper=np.where(np.isfinite(model.row_upper), widths, np.inf),
    )


def _without_prefixes(names: Names) -> Names:
    return [name.partition("_")[2] for name in names]

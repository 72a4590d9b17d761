"""Listing the differences between two models, once their rows and columns are paired."""

from collections.abc import Iterator, Sequence

import numpy as np

from egpgen.diffing.difference import Difference, Kind
from egpgen.diffing.matching import Matching
from egpgen.diffing.operand import Operand
from egpgen.diffing.rows import RowPairs, Rows, pair_rows
from egpgen.diffing.sameness import Sameness
from egpgen.diffing.spellings import Axis, Spellings
from egpgen.formats.reading.helper_columns import fold_helper_columns
from egpgen.formats.writing.checks import whole_bounds
from egpgen.model.linear import LinearModel, RankedObjective
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints


def compare(a: LinearModel | Operand, b: LinearModel | Operand) -> list[Difference]:
    """What differs in the objective, then in the columns, then in the rows."""
    comparison = _Comparison(*(m if isinstance(m, Operand) else Operand(m) for m in (a, b)))
    return [*comparison.objectives(), *comparison.columns(), *comparison.rows()]


class _Comparison:
    def __init__(self, a: Operand, b: Operand) -> None:
        self.spellings = Spellings(a), Spellings(b)
        self.same = Sameness(a.is_fixed, b.is_fixed)
        self.paired = Matching(*(np.ones(len(side.model.columns), bool) for side in (a, b)))
        self.paired.add_by_name(*self.spellings, "columns")
        self.a, self.b = (
            fold_helper_columns(side.operand.model, side.own["columns"], spare)
            for side, spare in zip(self.spellings, self.paired.free, strict=True)
        )
        self.column_names = self._names("columns", self.paired.a, self.paired.b)

    def objectives(self) -> Iterator[Difference]:
        levels_a, levels_b = _objectives(self.a), _objectives(self.b)
        if len(levels_a) != len(levels_b):
            yield Difference("objective-count", a=len(levels_a), b=len(levels_b))
        levels = list(zip(levels_a, levels_b, strict=False))
        found = self._costs(levels, 1.0)
        if self.a.maximize != self.b.maximize:
            # Minimising -c is maximising c, so take the reading that leaves less to report.
            senses = ["maximize" if model.maximize else "minimize" for model in (self.a, self.b)]
            found.insert(0, Difference("objective-sense", a=senses[0], b=senses[1]))
            found = min(found, self._costs(levels, -1.0), key=len)
        yield from found
        for one, other in levels:
            for x, y in (
                (one.tolerance, other.tolerance),
                (one.relative_tolerance, other.relative_tolerance),
            ):
                if x != y:
                    yield Difference("objective-tolerance", one.name or None, a=x, b=y)

    def columns(self) -> Iterator[Difference]:
        kinds: tuple[Kind, ...] = ("column-removed", "column-added")
        for kind, side, spare in zip(kinds, self.spellings, self.paired.free, strict=True):
            yield from (Difference(kind, column=side.own["columns"][c]) for c in _where(spare))
        in_a, in_b = self.paired.a, self.paired.b
        integer = self.a.integer[in_a]
        for at in _where(integer != self.b.integer[in_b]):
            types = ("integer", "continuous") if integer[at] else ("continuous", "integer")
            yield Difference("type", None, self.column_names[at], *types)
        (lower_a, upper_a), (lower_b, upper_b) = whole_bounds(self.a), whole_bounds(self.b)
        yield from self._by_column("lower-bound", None, lower_a[in_a], lower_b[in_b], 1.0)
        yield from self._by_column("upper-bound", None, upper_a[in_a], upper_b[in_b], 1.0)

    def rows(self) -> Iterator[Difference]:
        a, b = (
            Rows(side, _over(model.matrix, columns), model.row_lower, model.row_upper)
            for side, model, columns in zip(
                self.spellings, (self.a, self.b), (self.paired.a, self.paired.b), strict=True
            )
        )
        pairs = pair_rows(a, b)
        names_a, names_b = (side.own["rows"] for side in self.spellings)
        yield from (Difference("row-removed", names_a[row]) for row in _where(pairs.unpaired[0]))
        yield from (Difference("row-added", names_b[row]) for row in _where(pairs.unpaired[1]))
        for x, y in zip(*pairs.renamed, strict=True):
            yield Difference("row-renamed", names_a[x], None, names_a[x], names_b[y])
        # The two halves of a split row may each find the same thing.
        yield from dict.fromkeys(self._within_rows(a, b, pairs))

    def _names(self, axis: Axis, in_a: Ints, in_b: Ints) -> Sequence[str]:
        """What to call each pair: the user's name where a model knows it, else the first's."""
        a, b = self.spellings
        side, at = (b, in_b) if b.knows_users_names and not a.knows_users_names else (a, in_a)
        return list(map(side.own[axis].__getitem__, at.tolist()))

    def _costs(
        self, levels: list[tuple[RankedObjective, RankedObjective]], sign: float
    ) -> list[Difference]:
        found: list[Difference] = []
        for one, other in levels:
            x, y, name = float(one.offset), float(other.offset), one.name or None
            if not self.same.numbers(np.array([x]), np.array([y]), sign)[0]:
                values = x, sign * y + 0.0, sign < 0
                found.append(Difference("objective-constant", name, None, *values))
            costs = one.cost[self.paired.a], other.cost[self.paired.b]
            found += self._by_column("cost", name, *costs, sign)
        return found

    def _by_column(
        self, kind: Kind, row: str | None, a: Floats, b: Floats, sign: float
    ) -> Iterator[Difference]:
        for at in _where(~self.same.numbers(a, b, sign)):
            x, y = float(a[at]) + 0.0, sign * float(b[at]) + 0.0
            yield Difference(kind, row, self.column_names[at], x, y, sign < 0)

    def _within_rows(self, a: Rows, b: Rows, pairs: RowPairs) -> Iterator[Difference]:
        """Each pair's limits and coefficients, under the sign that leaves less to report."""
        count = len(pairs.rows[0])
        pair, column, x, y = _side_by_side(
            a.matrix.take(pairs.rows[0]), b.matrix.take(pairs.rows[1])
        )
        lower, upper = _limits(a, pairs.rows[0], pairs.halves[0])
        b_limits = _limits(b, pairs.rows[1], pairs.halves[1])
        readings = []
        for sign, (b_lower, b_upper) in ((1.0, b_limits), (-1.0, b_limits[::-1])):
            terms = ~self.same.numbers(x, y, sign)
            lowers = ~self.same.limits(lower, b_lower, sign)
            uppers = ~self.same.limits(upper, b_upper, sign)
            total = np.bincount(pair[terms], minlength=count) + lowers + uppers
            readings.append((total, terms, lowers, uppers))
        flipped = readings[1][0] < readings[0][0]
        names = self._names("rows", *pairs.rows)
        kinds: tuple[Kind, ...] = ("row-lower", "row-upper")
        for end, (kind, (ours, _)) in enumerate(zip(kinds, (lower, upper), strict=True)):
            theirs = np.where(flipped, -b_limits[1 - end][0], b_limits[end][0]) + 0.0
            for at in _where(np.where(flipped, readings[1][2 + end], readings[0][2 + end])):
                values = float(ours[at]), float(theirs[at])
                yield Difference(kind, names[at], None, *values, bool(flipped[at]))
        wrong = np.where(flipped[pair], readings[1][1], readings[0][1])
        found = pair, column, x, np.where(flipped[pair], -y, y) + 0.0, flipped[pair]
        for row, at, *rest in zip(*(part[wrong].tolist() for part in found), strict=True):
            yield Difference("coefficient", names[row], self.column_names[at], *rest)


def _where(found: Bools) -> list[int]:
    return list(np.flatnonzero(found).tolist())


def _objectives(model: LinearModel) -> tuple[RankedObjective, ...]:
    """Without the levels that have nothing to minimise, which a file leaves out."""
    if not model.ranked:
        return (RankedObjective.of("", model.cost)._replace(offset=model.offset),)
    levels = [level for level in model.ranked if len(level.terms.values)] or model.ranked[:1]
    return tuple(level._replace(offset=level.offset + model.offset) for level in levels)


def _over(matrix: Matrix, columns: Ints) -> Matrix:
    """Only these columns, in this order."""
    place = np.full(matrix.width, -1)
    place[columns] = np.arange(len(columns))
    moved = place[matrix.columns]
    kept = moved >= 0
    return Matrix.from_terms(
        matrix.rows()[kept], moved[kept], matrix.values[kept], matrix.height, len(columns)
    )


def _side_by_side(a: Matrix, b: Matrix) -> tuple[Ints, Ints, Floats, Floats]:
    """The row and column of each entry of either matrix, and its value in each."""
    width = max(a.width, 1)
    in_a, in_b = (matrix.rows() * width + matrix.columns for matrix in (a, b))
    places = np.sort(np.append(in_a, in_b), kind="stable")
    places = places[np.diff(places, prepend=-1) > 0]
    x, y = np.zeros(len(places)), np.zeros(len(places))
    x[places.searchsorted(in_a)], y[places.searchsorted(in_b)] = a.values, b.values
    return places // width, places % width, x, y


def _limits(rows: Rows, taken: Ints, halves: Ints) -> tuple[tuple[Floats, Floats], ...]:
    """The lower limits that count, then the upper; each beside the row's opposite limit."""
    lower, upper = rows.lower[taken], rows.upper[taken]
    counted = np.where(halves > 0, -np.inf, lower), np.where(halves < 0, np.inf, upper)
    return (counted[0], upper), (counted[1], lower)

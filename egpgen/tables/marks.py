"""Weighs the signs of whether a column's 1,234 is a fraction or a thousand and more.

The reading with a surplus of signs is taken. One that only breaks even is taken with a warning.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from egpgen.support.arrays import Floats
from egpgen.tables.numerals import COMMA, NO_MARK, PERCENT, POINT, Readings

# What the kind of source says for or against each decimal mark.
Custom = Mapping[int, int]
POINT_IS_USUAL: Custom = {POINT: 1, COMMA: -1}
POINT_IS_LIKELY: Custom = {POINT: 1, COMMA: 0}
COMMA_IS_USUAL: Custom = {POINT: -1, COMMA: 1}
NO_CUSTOM: Custom = {POINT: 0, COMMA: 0}


class Proof(NamedTuple):
    """The cells of a column that are numbers under only one decimal mark, from `row` on.

    A cell such as 3,00 or 1.1 may be a slip, a list or a label. One below 1 or above 999 is not.
    """

    mark: int
    row: int
    cells: int
    has_small: bool
    has_large: bool
    has_three_places: bool

    @property
    def weight(self) -> int:
        return 2 if self.has_small or self.has_large else 1


class Settled(NamedTuple):
    """`doubted` is the row of a cell that was read on weak evidence. `proof` is its column's."""

    values: Floats
    doubted: int | None = None
    proof: Proof | None = None


def proofs_in(readings: Readings) -> list[Proof]:
    """The commonest mark first."""
    proofs, values, sure = [], readings.values, readings.marks * ~readings.ambiguous
    for mark in (POINT, COMMA):
        if count := int(np.count_nonzero(cells := sure == mark)):
            small = (cells & (values < 1) & (values > -1)).any()
            large = (cells & ((values >= 1000) | (values <= -1000))).any()
            even = not (cells & ~readings.three_places).any()
            proofs.append(Proof(mark, int(cells.argmax()), count, bool(small), bool(large), even))
    return sorted(proofs, key=lambda proof: -proof.cells)


def settle(readings: Readings, custom: Custom, elsewhere: Callable[[], list[Proof]]) -> Settled:
    """`elsewhere` gives the proofs in the table's other columns."""
    proofs = proofs_in(readings)
    own = proofs[0] if proofs else None
    if not readings.ambiguous.any():
        return Settled(readings.under(own.mark) if own else readings.values, None, own)
    if own and custom[own.mark] > 0 and POINT + COMMA - own.mark not in readings.marks:
        return Settled(readings.values, None, own)
    others = elsewhere()
    proven = {proof.mark for proof in proofs or others}
    marks = [own.mark] if own else sorted(custom, key=lambda mark: mark not in proven)
    surplus = {mark: _surplus(readings, mark, custom, own, others) for mark in marks}
    best = max(marks, key=surplus.__getitem__)
    values = readings.under(best)
    if surplus[best] < 0 or len(proofs) > 1:
        return Settled(np.where(readings.ambiguous, np.nan, values), None, own)
    return Settled(values, None if surplus[best] else int(readings.ambiguous.argmax()), own)


def _surplus(
    readings: Readings, mark: int, custom: Custom, own: Proof | None, others: Sequence[Proof]
) -> int:
    """The signs for a decimal mark, less those against it."""
    fractions = readings.ambiguous & (readings.marks == mark)
    thousands = readings.ambiguous & ~fractions
    agreeing = [proof for proof in (own, *others) if proof and proof.mark == mark]
    surplus = custom[mark] + _weight(others, mark) - _weight(others, POINT + COMMA - mark)
    if own:
        surplus += 2 if own.cells > 1 else own.weight
    # Without proof of its own, 950 beside 1.200 is the same kind of number.
    plain = abs(readings.values[readings.marks == NO_MARK])
    has_hundreds = not own and bool(((plain >= 100) & (plain < 1000)).any())
    ends_in_zero = bool((readings.digits(readings.ambiguous) % 10 == 0).any())
    if thousands.any():
        if not (own or others):
            is_money = (readings.units[thousands] > PERCENT).any()
            is_usual = custom[mark] > 0 > min(custom.values())
            return 0 if is_usual and (ends_in_zero or has_hundreds or is_money) else -1
        surplus += has_hundreds - (not any(proof.has_large for proof in agreeing))
        return surplus - bool(own and own.cells == 1 < thousands.sum() and not own.has_large)
    if not (own or others) and (mark != POINT or custom[POINT] <= 0):
        return -1
    # A program pads every number with zeros, or none.
    witnesses = [own] if own else agreeing
    is_uneven = (plain > 0).any() or not all(proof.has_three_places for proof in witnesses)
    return surplus - has_hundreds - bool(ends_in_zero and is_uneven)


def _weight(proofs: Sequence[Proof], mark: int) -> int:
    return max((proof.weight for proof in proofs if proof.mark == mark), default=0)

"""Linear programs in exact arithmetic."""

import math
from fractions import Fraction


def minimize(cost, rows):
    """The least cost·x over x ≥ 0 and each row·x ≤ limit, with its x; None if nothing fits.

    No cost is negative, so the dual simplex method can start at x = 0. Bland's rule ends it, and
    the tableau holds whole numbers over one common divisor.
    """
    width = len(cost)
    table = [_whole([*row, limit]) for row, limit in rows] + [_whole([*cost, 0])]
    outside, basic = list(range(width)), list(range(width, width + len(rows)))
    divisor = 1
    while broken := [i for i in range(len(rows)) if table[i][-1] < 0]:
        i = min(broken, key=basic.__getitem__)
        row = table[i]
        entering = [j for j in range(width) if row[j] < 0]
        if not entering:
            return None
        j = min(entering, key=lambda j: (Fraction(table[-1][j], -row[j]), outside[j]))
        pivot = -row[j]
        for k, other in enumerate(table):
            if k != i:
                factor = other[j]
                table[k] = [
                    (a * pivot + factor * b) // divisor for a, b in zip(other, row, strict=True)
                ]
                table[k][j] = factor
        table[i] = [-a for a in row]
        table[i][j] = -divisor
        divisor, basic[i], outside[j] = pivot, outside[j], basic[i]
    values = {column: Fraction(table[i][-1], divisor) for i, column in enumerate(basic)}
    x = [values.get(j, 0) for j in range(width)]
    return sum(c * v for c, v in zip(cost, x, strict=True)), x


def _whole(numbers):
    common = math.lcm(*(number.denominator for number in numbers))
    return [number.numerator * (common // number.denominator) for number in numbers]

"""Numbers and intervals as an audit's messages and reports give them."""

import math


def brief(value: float) -> str:
    """Enough digits to tell apart what a solver does, without the noise of arithmetic."""
    return f"{value + 0.0:.10g}"


def interval(low: float, high: float) -> str:
    if math.isinf(low):
        return "any value" if math.isinf(high) else f"at most {brief(high)}"
    if math.isinf(high):
        return f"at least {brief(low)}"
    return f"exactly {brief(low)}" if low == high else f"between {brief(low)} and {brief(high)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"

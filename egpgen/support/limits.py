"""Size limits, checked before the memory is allocated. An environment variable raises each."""

import os
from typing import NamedTuple

from egpgen.support.errors import InputError, LimitError, Location, Problem


class Limit(NamedTuple):
    variable: str
    default: int
    unit: str

    @property
    def value(self) -> int:
        setting = os.environ.get(self.variable)
        if setting is None:
            return self.default
        try:
            return int(float(setting))
        except (ValueError, OverflowError):
            raise InputError(
                Problem(f"{self.variable} is '{setting}'", remedy="set it to a whole number")
            ) from None

    def check(self, amount: float, what: str, location: Location | None = None) -> None:
        if amount > self.value:
            raise self.exceeded(f"{what} needs {amount:,.0f} {self.unit}", location)

    def exceeded(self, message: str, location: Location | None = None) -> LimitError:
        return LimitError(
            Problem(
                f"{message}, over the limit of {self.value:,}",
                location,
                f"if that is meant, set the environment variable {self.variable} higher",
            )
        )


NESTING = Limit("EGPGEN_MAX_NESTING", 60, "levels of nesting")
ALIASED_NODES = Limit("EGPGEN_MAX_ALIASED_NODES", 1_000_000, "values repeated by aliases")
SET_SIZE = Limit("EGPGEN_MAX_SET_SIZE", 10_000_000, "members")
COMBINATIONS = Limit("EGPGEN_MAX_COMBINATIONS", 30_000_000, "combinations")
TERMS = Limit("EGPGEN_MAX_TERMS", 50_000_000, "terms")
SCENARIOS = Limit("EGPGEN_MAX_SCENARIOS", 100_000, "scenarios")
UNPACKED_BYTES = Limit("EGPGEN_MAX_UNPACKED_BYTES", 1_000_000_000, "bytes when unpacked")

"""A cursor over the lines of a solution file, whose errors say where they are."""

import math
import re
from collections.abc import Iterator

from egpgen.support.errors import InputError, Location, Problem

_REMEDY = "have the solver write the file again, and copy all of it"


def finite(text: str) -> float | None:
    try:
        value = float(text)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


class Listing:
    def __init__(self, text: str, file: str) -> None:
        self._file = file
        self._lines = text.split("\n")
        self._read = 0
        # Solvers end every line. A last number that lost digits would otherwise pass for whole.
        if self._lines[-1].strip():
            self._read = len(self._lines)
            raise self.error("the file is cut short: its last line has no end")
        self._lines.pop()

    def __iter__(self) -> Iterator[str]:
        """The lines not yet read, without the blank ones."""
        while self._read < len(self._lines):
            self._read += 1
            if line := self._lines[self._read - 1].strip():
                yield line

    def line(self, expected: str) -> str:
        for line in self:
            return line
        raise self.error(f"the file is cut short: expected {expected} next")

    def match(self, pattern: str, expected: str) -> re.Match[str]:
        """The next line, which must fit the pattern."""
        if found := re.fullmatch(pattern, self.line(expected)):
            return found
        raise self.error(f"expected {expected}")

    def seek(self, pattern: str, expected: str) -> re.Match[str]:
        """The first line from here on that fits the pattern."""
        while not (found := re.fullmatch(pattern, self.line(expected))):
            pass
        return found

    def split(self, line: str, count: int, expected: str) -> list[str]:
        """A line's fields. Spare spaces belong to the first, which is often a name."""
        fields = line.rsplit(None, count - 1)
        if len(fields) != count:
            raise self.error(f"expected {expected}")
        return fields

    def fields(self, count: int, expected: str) -> list[str]:
        return self.split(self.line(expected), count, expected)

    def number(self, text: str) -> float:
        if (value := finite(text)) is None:
            raise self.error(f"expected a number, not '{text[:40]}'")
        return value

    def error(self, message: str) -> InputError:
        excerpt = self._lines[self._read - 1] if self._read else ""
        return InputError(Problem(message, Location(self._file, self._read or 1), _REMEDY, excerpt))

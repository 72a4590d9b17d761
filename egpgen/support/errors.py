"""The exception family, and the located problems that errors and warnings carry."""

import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple, Self

MOST_NAMES_SEARCHED = 5000  # for the nearest spelling, which is slow to find
_EXCERPT_WIDTH = 100
_MOST_PROBLEMS_SHOWN = 25


class Location(NamedTuple):
    """A place in the user's input. Lines and columns count from 1."""

    file: str
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part is not None)


class Problem(NamedTuple):
    """What is wrong, where, the offending text, and what to do about it."""

    message: str
    location: Location | None = None
    remedy: str = ""
    excerpt: str = ""
    caret: int | None = None  # offset of the offending character within the excerpt

    def __str__(self) -> str:
        lines = [f"{self.location}: {self.message}" if self.location else self.message]
        if self.excerpt.strip():
            start = max(0, (self.caret or 0) - _EXCERPT_WIDTH * 2 // 3)
            lead = "    ..." if start else "    "
            tail = "..." if len(self.excerpt) > start + _EXCERPT_WIDTH else ""
            lines.append(lead + self.excerpt[start : start + _EXCERPT_WIDTH].rstrip() + tail)
            if self.caret is not None:
                lines.append(" " * (len(lead) + self.caret - start) + "^")
        if self.remedy:
            lines.append(f"  fix: {self.remedy}")
        return "\n".join(printable(line) for line in lines)


class EgpgenError(Exception):
    """The base of every error that egpgen raises on purpose."""


class InputError(EgpgenError):
    """A specification, table, model file or option is wrong. `problems` lists each mistake."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.descriptions())

    def descriptions(self) -> list[str]:
        shown = [str(problem) for problem in self.problems[:_MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > len(shown):
            shown.append(f"... and {len(self.problems) - len(shown)} more")
        return shown


class LimitError(InputError):
    """The input is larger than a stated limit allows."""


class SolverError(EgpgenError):
    """The solver is missing, it failed, or its answer failed the check."""


class NoSolutionError(EgpgenError):
    """Work that needs an optimum did not get one. `status` is the solve's status."""

    def __init__(self, message: str, status: str) -> None:
        super().__init__(message)
        self.status = status

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.status)


class EgpgenWarning(UserWarning):
    """The work was done, but may not be what was meant."""


def warn(problems: Iterable[Problem]) -> None:
    """Issue warnings from a public function, as from its caller."""
    for description in InputError(*problems).descriptions():
        warnings.warn(description, EgpgenWarning, stacklevel=3)


class Problems:
    """Gathers mistakes, so that one run reports several."""

    def __init__(self) -> None:
        self._found: dict[Problem, None] = {}

    def add(self, *problems: Problem) -> None:
        self._found.update(dict.fromkeys(problems))

    def gathering(self) -> Self:
        """For `with`: note an InputError and go on. A limit ends the work at once."""
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> bool:
        if not isinstance(error, InputError) or isinstance(error, LimitError):
            return False
        self.add(*error.problems)
        return True

    def raise_any(self) -> None:
        if self._found:
            raise InputError(*self._found)


def printable(text: str) -> str:
    """Blank out control characters, so that users' text cannot steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that a misspelt word most likely means."""
    import difflib

    by_fold = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word.casefold(), by_fold, n=1)
    return by_fold[close[0]] if close else None


def suggest(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """A remedy for an unknown word: the nearest choice, else `otherwise`, else the choices."""
    options = list(choices)
    if (close := nearest(word, options)) is not None:
        return f"did you mean '{close}'?"
    return otherwise or f"use one of: {listed(options)}"


def listed(names: Iterable[str], most: int = 12) -> str:
    items = list(names)
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest

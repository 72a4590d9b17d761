"""What passes between a batch and its workers."""

from collections.abc import Callable, Generator, Iterable, Mapping
from typing import Any, NamedTuple

from egpgen.formats.kinds import MAP_SUFFIX, Dialect, Format
from egpgen.support.errors import InputError, Problem

MODEL_ENDINGS: dict[Format, str] = {"mps": ".mps", "fixed-mps": ".fixed.mps", "lp": ".lp"}
MAP_ENDING = MODEL_ENDINGS["fixed-mps"] + MAP_SUFFIX
RESULT_ENDING = ".result.json"
ENDINGS = *MODEL_ENDINGS.values(), MAP_ENDING, RESULT_ENDING
FIGURES = "objective", "max_penalty", "total_penalty"


class Input(NamedTuple):
    """A file that is read. `role` is "specification", "table", "base" or "template".

    `name` is a table's name. `shown` stands for `path` wherever a batch leaves it in writing.
    """

    role: str
    name: str | None
    shown: str
    path: str
    sha256: str


class Settings(NamedTuple):
    """What all scenarios share."""

    formats: tuple[Format, ...]
    formulation: str
    level: int | None
    dialect: Dialect | None
    solve: bool
    solver: str | None
    time_limit: float | None
    templates: str | None
    solver_options: Mapping[str, str] = {}

    def endings(self) -> list[str]:
        """Of each file that a scenario may get."""
        endings = [MODEL_ENDINGS[format] for format in self.formats]
        return endings + [MAP_ENDING] * ("fixed-mps" in self.formats) + [RESULT_ENDING] * self.solve


class Outcome(NamedTuple):
    """`files` gives the hash for each ending. `result` has a solve's status and figures.

    `problems` are those of the `error`, if bad input caused it.
    """

    error: str | None
    files: Mapping[str, str] = {}
    warnings: tuple[str, ...] = ()
    result: Mapping[str, Any] | None = None
    problems: tuple[Problem, ...] = ()


def refused(problems: Iterable[Problem], portable: Callable[[str], str]) -> Outcome:
    """The outcome of bad input. `portable` takes this machine's folders out of a text."""
    shown = tuple(
        problem._replace(
            message=portable(problem.message),
            location=(at := problem.location) and at._replace(file=portable(at.file)),
            remedy=portable(problem.remedy),
        )
        for problem in problems
    )
    return Outcome(str(InputError(*shown)), problems=shown)


class Task(NamedTuple):
    """One scenario. The specification is its first input. With a `failure` it cannot be run."""

    name: str
    stem: str
    parameters: Mapping[str, str]
    lambda_: str | None
    swapped: Mapping[str, str]
    inputs: tuple[Input, ...]
    failure: Outcome | None = None
    source: str = ""  # the specification's path, even if it cannot be read


Outcomes = Generator[tuple[Task, Outcome], None, None]

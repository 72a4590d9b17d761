"""Checks the options that concern a whole batch, before any work starts."""

import os
from collections.abc import Iterable
from numbers import Integral
from pathlib import Path

from egpgen.batching.jobs import Settings
from egpgen.formats.kinds import FORMATS, Format, check_dialect, format_of
from egpgen.formulation.formulator import check_formulation
from egpgen.solvers.protocol import checked_time_limit
from egpgen.support.errors import InputError, Problem, Problems
from egpgen.support.templating import check_folder

_MOST_JOBS = 256


def specification_paths(specs: object) -> list[Path]:
    """Each file once, however often it is named."""
    is_one = isinstance(specs, str | os.PathLike | dict) or not isinstance(specs, Iterable)
    paths: dict[str, Path] = {}
    for spec in specs if isinstance(specs, Iterable) and not is_one else [specs]:
        if not isinstance(spec, str | os.PathLike):
            message = f"a batch reads specifications from files, not from a {type(spec).__name__}"
            raise InputError(Problem(message, remedy="save it, and give its path"))
        paths.setdefault(os.path.normpath(Path(spec).absolute()), Path(spec))
    if not paths:
        raise InputError(Problem("the batch has no specification", remedy="name one or more"))
    return list(paths.values())


def chosen_formats(formats: str | Iterable[str]) -> tuple[Format, ...]:
    asked = {format_of(None, name) for name in ([formats] if isinstance(formats, str) else formats)}
    return tuple(format for format in FORMATS if format in asked)


def reported_names(report: object, solve: bool) -> list[str]:
    names = (
        list(report) if isinstance(report, Iterable) and not isinstance(report, str) else [report]
    )
    if not all(isinstance(name, str) for name in names):
        raise InputError(Problem(f"cannot report {report!r}", remedy="give a list of names"))
    if names and not solve:
        raise InputError(Problem("there is no summary to report in", remedy="add --solve"))
    return list(map(str, names))


def checked(settings: Settings, jobs: int) -> Settings:
    problems = Problems()

    def require(holds: object, message: str, remedy: str) -> None:
        if not holds:
            problems.add(Problem(message, remedy=remedy))

    formats, formulation, level, dialect, solve, solver, limit, templates, options = settings
    require(formats or solve, "the batch would write nothing", "give a format, or solve")
    with problems.gathering():
        check_formulation(formulation)
    with problems.gathering():
        check_dialect(dialect)
    require(
        None in (level, dialect), "a file cannot have a level and a dialect", "give one of the two"
    )
    require(
        isinstance(jobs, Integral) and 1 <= jobs <= _MOST_JOBS,
        f"the number of jobs is {jobs!r}",
        f"give a whole number from 1 to {_MOST_JOBS}",
    )
    with problems.gathering():
        seconds = checked_time_limit(limit)
    require(
        solve or level is not None or (solver is None and limit is None and not options),
        "a solver, its options or a time limit is given, but nothing is solved",
        "add --solve",
    )
    if templates is not None:
        with problems.gathering():
            check_folder(Path(templates))
    problems.raise_any()
    return settings._replace(
        level=None if level is None else int(level),
        solver=solver or os.environ.get("EGPGEN_SOLVER"),  # A cluster has another environment.
        time_limit=seconds,
        templates=templates and str(Path(templates).absolute()),
    )

"""Solving models with one solver, one set of options and one time budget."""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from numbers import Integral, Real
from pathlib import Path

from egpgen.analysis.checking import variants
from egpgen.analysis.checking.optima import BIG_M_REMEDY
from egpgen.analysis.checking.verdicts import decide
from egpgen.formats.kinds import format_of
from egpgen.model.linear import LinearModel
from egpgen.solvers.discovery import SOLVERS, find_solver
from egpgen.solvers.protocol import (
    Solution,
    SolverOptions,
    checked_solver_options,
    checked_time_limit,
)
from egpgen.solvers.runner import Options, Runner
from egpgen.support.arrays import Floats
from egpgen.support.errors import Problem, Problems

_MOST_THREADS = 1024


class Session:
    def __init__(
        self,
        solver: str | None = None,
        *,
        format: str = "mps",
        time_limit: float | None = None,
        gap: float = 0.0,
        threads: int | None = None,
        keep: Path | None = None,
        templates: Path | None = None,
        inputs: Iterable[Path] = (),
        solver_options: SolverOptions | None = None,
    ) -> None:
        kind, given = format_of(None, format), checked_solver_options(solver_options)
        options = _checked(
            Options(kind, time_limit, gap, threads, keep, templates, tuple(inputs), given)
        )
        self._runner = Runner(find_solver(solver), options)
        self._runners = [self._runner]

    def fork(self) -> "Session":
        """A session for another thread. All count their solves and warnings, and stop, together."""
        fork, runner = copy(self), self._runner
        fork._runner = Runner(runner.installed, runner.options, runner.halt)
        self._runners.append(fork._runner)
        return fork

    def stop(self) -> None:
        """From any thread: end the present solve and all later ones, as a time limit would."""
        self._runner.halt.set()

    @property
    def name(self) -> str:
        return self._runner.installed.name

    @property
    def solves(self) -> int:
        """How many times the solver program has run."""
        return sum(runner.runs for runner in self._runners)

    @property
    def seconds(self) -> float:
        """How long those runs took."""
        return self._runner.seconds_spent

    @property
    def warnings(self) -> list[Problem]:
        return list(dict.fromkeys(w for runner in self._runners for w in runner.warnings))

    def solve(
        self, model: LinearModel, label: str | None = None, start: Floats | None = None
    ) -> Solution:
        """A checked answer. With `keep`, a labelled solve leaves its files there.

        `start` is as for `Runner.run`.
        """
        model = variants.with_whole_bounds(replace(model, ranked=()))
        self._runner.begin(model)
        self._warn_of_big_m(model)
        return decide(self._runner, model, label, start)

    def probe(self, model: LinearModel, seconds: float | None = None) -> Solution:
        """Solve a model of our own making, within `seconds` as well as the session's limit."""
        with self._runner.limited_to(seconds):
            return decide(self._runner, variants.with_whole_bounds(replace(model, ranked=())))

    def _warn_of_big_m(self, model: LinearModel) -> None:
        sizes = variants.big_m_sizes(model)
        if sizes.max(initial=0) > SOLVERS[self.name].trusted_big_m:
            self._runner.warn(
                f"{self.name} can miss the optimum beside a coefficient of {sizes.max():.3g} "
                f"on the integer {model.columns.name(int(sizes.argmax()))}",
                BIG_M_REMEDY,
            )


def _checked(options: Options) -> Options:
    gap, threads, keep = options.gap, options.threads, options.keep
    problems = Problems()
    with problems.gathering():
        seconds = checked_time_limit(options.time_limit)
    if not (isinstance(gap, Real) and 0 <= gap <= 1):
        remedy = "give a fraction from 0 to 1, such as 0.01 for 1%"
        problems.add(Problem(f"the gap is {gap!r}", remedy=remedy))
    if threads is not None and not (
        isinstance(threads, Integral) and 1 <= threads <= _MOST_THREADS
    ):
        remedy = f"give a whole number from 1 to {_MOST_THREADS}"
        problems.add(Problem(f"the number of threads is {threads!r}", remedy=remedy))
    if keep is not None and keep.exists() and not keep.is_dir():
        problems.add(Problem(f"cannot keep files in {keep}: it is a file", remedy="name a folder"))
    problems.raise_any()
    return options._replace(time_limit=seconds, gap=float(gap))

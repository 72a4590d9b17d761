"""Whether the runs of a cross-check agree with each other."""

from collections.abc import Iterator
from typing import NamedTuple

from egpgen.auditing.findings import Finding, finding
from egpgen.formats.kinds import Format
from egpgen.support.errors import listed
from egpgen.support.wording import brief

# The looser one is also the gap at which HiGHS stops by default.
_AGREEMENT, _LOOSE_AGREEMENT = 1e-6, 1e-4
_VERDICTS = ("optimal", "infeasible", "unbounded")
_REMEDIES = {
    "infeasible": "'egpgen solve' names the conflict; for a model file, give it as 'base:'",
    "unbounded": "bound the variables that improve the objective without end",
}


class Run(NamedTuple):
    """One format on one solver. A status is that of a solve, or "failed"."""

    priority: int | None
    format: Format
    reads_back: bool
    solver: str
    status: str
    objective: float | None
    default_status: str
    default_objective: float | None

    @property
    def outcome(self) -> str:
        if self.objective is None:
            return "out of time" if self.status == "no_solution" else self.status
        return brief(self.objective) + " (not proved)" * (self.status != "optimal")

    def at_defaults(self) -> "Run":
        return self._replace(status=self.default_status, objective=self.default_objective)


def judged(runs: list[Run], maximize: bool, is_rounded: bool, where: str) -> Iterator[Finding]:
    stopped = [
        run for run in runs if {run.status, run.default_status} & {"feasible", "no_solution"}
    ]
    names = listed(f"{run.solver} on {run.format}" for run in stopped)
    reference = next((run for run in runs if run.status in _VERDICTS), None)
    if stopped:
        code = "out-of-time" if reference else "cross-check-incomplete"
        message = f"no optimum was proved in time by {names}"
        yield finding(code, message, where, "raise --time-limit", len(stopped))
    if reference is None:
        return

    def allowed(run: Run) -> float:
        is_fixed = run.format == "fixed-mps", reference.format == "fixed-mps"
        return _LOOSE_AGREEMENT if is_rounded and is_fixed[0] != is_fixed[1] else _AGREEMENT

    if dissent := [run for run in runs if _contradicts(run, reference, maximize, allowed(run))]:
        message = f"{_told(reference)}, but {listed(map(_told, dissent))}"
        yield finding("solvers-disagree", message, where, count=len(dissent))
    elif reference.status != "optimal":
        yield finding(
            "no-optimum", f"the model is {reference.status}", where, _REMEDIES[reference.status]
        )
    if unsafe := [run.at_defaults() for run in runs if _is_unsafe(run, reference, maximize)]:
        message = (
            f"at default settings, {listed(map(_told, unsafe), 3)}; "
            f"the checked answer is {reference.outcome}"
        )
        remedy = "mend the other findings on numbers, or have the file solved by another solver"
        yield finding("repaired-answer", message, where, remedy, len(unsafe))


def _contradicts(run: Run, reference: Run, maximize: bool, allowed: float) -> bool:
    """A point that is not proved optimal may be worse than the optimum, but never better."""
    if run.objective is None or reference.objective is None:
        if run.status == "feasible":
            return reference.status == "infeasible"
        return run.status in _VERDICTS and run.status != reference.status
    gain = (reference.objective - run.objective) * (-1 if maximize else 1)
    size = max(1, abs(reference.objective), abs(run.objective))
    return (abs(gain) if run.status == "optimal" else gain) > allowed * size


def _is_unsafe(run: Run, reference: Run, maximize: bool) -> bool:
    """Whether the file's recipient gets a wrong answer, or none, and nothing else says so."""
    if run.status == "failed" or _contradicts(run, reference, maximize, _LOOSE_AGREEMENT):
        return False
    plain = run.at_defaults()
    if plain.objective is None and reference.objective is None:
        return False  # Solvers do not tell infeasible from unbounded.
    return plain.status == "failed" or _contradicts(plain, reference, maximize, _LOOSE_AGREEMENT)


def _told(run: Run) -> str:
    told = "fails" if run.status == "failed" else f"gives {run.outcome}"
    return f"{run.solver} on {run.format} {told}"

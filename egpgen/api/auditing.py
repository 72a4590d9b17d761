"""The audit."""

from pathlib import Path

from egpgen.api.specification import Spec, document_or_model_file
from egpgen.auditing.result import Audit
from egpgen.auditing.run import examine
from egpgen.solvers.protocol import SolverOptions
from egpgen.support.files import PathLike, optional_path


def audit(
    source: Spec,
    *,
    formulation: str = "compact",
    cross_check: bool = False,
    time_limit: float | None = 60.0,
    templates: PathLike | None = None,
    solver_options: SolverOptions | None = None,
) -> Audit:
    """Look for faults in a specification, or in an MPS or LP file.

    Only `cross_check` needs a solver. It writes every format, through `templates` if given, reads
    each back, and gives each installed solver `time_limit` seconds on each. Each of the
    `solver_options` goes to the solvers that know it.
    """
    checker = None
    if cross_check:
        from egpgen.auditing.cross_check import CrossCheck

        checker = CrossCheck(time_limit, optional_path(templates), solver_options)
    given = document_or_model_file(source)
    subject, findings = examine(given, formulation)
    if checker:
        findings = checker.extend(subject, findings)
    document = None if isinstance(given, Path) else given
    return Audit(subject, findings, checker.runs if checker else [], document)

"""The audit from Python."""

import numpy as np

from egpgen.analysis.region import region
from egpgen.api import PathLike, Spec, optional_path
from egpgen.auditing import goals, numerics, structure
from egpgen.auditing.feasibility import contradictions
from egpgen.auditing.findings import Finding
from egpgen.auditing.result import Audit
from egpgen.auditing.subject import Subject, read_subject
from egpgen.compile.bounds import goal_ranges


def audit(
    source: Spec,
    *,
    formulation: str = "compact",
    cross_check: bool = False,
    time_limit: float | None = 60.0,
    templates: PathLike | None = None,
) -> Audit:
    """Look for faults in a specification, or in an MPS or LP file.

    Only `cross_check` needs a solver. It writes every format, through `templates` if given, reads
    each back, and gives each installed solver `time_limit` seconds on each.
    """
    checker = None
    if cross_check:
        from egpgen.auditing.cross_check import CrossCheck

        checker = CrossCheck(time_limit, optional_path(templates))
    # Numbers that overflow are findings here, so NumPy need not warn of them.
    with np.errstate(all="ignore"):
        subject, findings = read_subject(source, formulation)
        findings += _check_meaning(subject)
        findings += numerics.check_numbers(subject.model)
        if subject.form != "fixed-mps":
            findings += numerics.check_rounding(subject.model)
        if checker:
            findings = checker.extend(subject, findings)
    return Audit(subject, findings, checker.runs if checker else [])


def _check_meaning(subject: Subject) -> list[Finding]:
    program = subject.program
    if program is None:
        return contradictions(subject.model) + structure.check_file(subject.model)
    findings = structure.check_program(program) + goals.check_sizes(program)
    if infeasible := contradictions(region(program)):
        return infeasible + findings  # Without a feasible point, the goals have no ranges.
    ranges = goal_ranges(program)
    findings += goals.check_reach(program.goals, ranges)
    if subject.formulator:
        findings += goals.check_big_m(program.goals, subject.formulator.reaches, ranges)
    return findings

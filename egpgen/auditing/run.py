"""The checks of an audit that need no solver."""

from pathlib import Path

import numpy as np

from egpgen.auditing import goals, numerics, structure
from egpgen.auditing.conditioning import check_conditioning
from egpgen.auditing.feasibility import contradictions
from egpgen.auditing.findings import Finding
from egpgen.auditing.subject import Subject, read_subject
from egpgen.model.bounds import goal_ranges
from egpgen.model.region import region
from egpgen.spec.declarations import Document


def examine(source: Document | Path, formulation: str) -> tuple[Subject, list[Finding]]:
    # Numbers that overflow are findings here, so NumPy need not warn of them.
    with np.errstate(all="ignore"):
        subject, findings = read_subject(source, formulation)
        findings += _check_meaning(subject)
        findings += numerics.check_numbers(subject.model)
        findings += check_conditioning(subject.model, subject.program)
        if subject.form != "fixed-mps":
            findings += numerics.check_rounding(subject.model)
    return subject, findings


def _check_meaning(subject: Subject) -> list[Finding]:
    program = subject.program
    if program is None:
        return contradictions(subject.model) + structure.check_file(subject.model)
    findings = structure.check_program(program) + goals.check_sizes(program)
    if infeasible := contradictions(region(program)):
        return infeasible + findings  # Without a feasible point, the goals have no ranges.
    ranges = goal_ranges(program)
    findings += goals.check_reach(program, ranges)
    if subject.formulator:
        findings += structure.check_objective(subject.model)
        findings += goals.check_big_m(program.goals, subject.formulator.reaches, ranges)
    return findings

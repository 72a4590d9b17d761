"""What the report templates receive."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from egpgen.auditing.findings import Finding
from egpgen.auditing.numerics import parts_of
from egpgen.auditing.subject import Subject
from egpgen.formats.writing.comments import short_place
from egpgen.model.goals import Goals
from egpgen.model.program import GoalProgram
from egpgen.reports.display import Grid
from egpgen.reports.listing import REPORT_ROWS, Algebra, Listing, goal_listing, sample
from egpgen.reports.pictures import Picture, picture_of
from egpgen.support.errors import Location
from egpgen.support.wording import brief, counted
from egpgen.version import __version__

_MOST_PICTURES = 60
_FORMS = {"mps": "free MPS", "fixed-mps": "fixed MPS", "lp": "CPLEX-LP"}


def report_values(
    subject: Subject, findings: list[Finding], summary: str, cross_check: Grid
) -> dict[str, Any]:
    program, algebra = subject.program, Algebra(subject.model, not subject.program)
    listings = {
        "goals": goal_listing(program) if program else Listing([], 0, 0),
        "rows": algebra.rows(),
        "columns": algebra.columns(),
    }
    pictures = _pictures(program.goals) if program else []
    return {
        "name": subject.model.name,
        "description": program.description.splitlines() if program else [],
        "source": short_place(Location(subject.file)),
        "form": _FORMS.get(subject.form, f"{subject.form} formulation"),
        "version": __version__,
        "summary": summary,
        "findings": [asdict(found) for found in findings],
        "cross_check": cross_check,
        "sizes": _sizes(subject),
        "ranges": _ranges(subject),
        "levels": Grid(("Priority", "Goals", "Minimises"), _levels(program) if program else []),
        "objectives": algebra.objectives() if subject.formulator or not program else [],
        "pictures": pictures,
        "omissions": list(_omissions(subject, listings, len(pictures), algebra.most_terms)),
        **listings,
    }


def _pictures(goals: Goals) -> list[Picture]:
    drawn = (picture_of(goals, goal) for goal in sample(goals.labels, _MOST_PICTURES).tolist())
    return [picture for picture in drawn if picture]


def _sizes(subject: Subject) -> list[tuple[str, str]]:
    model, program = subject.model, subject.program
    sizes = {
        "Rows": len(model.rows),
        "Columns": len(model.columns),
        "Integer columns": int(model.integer.sum()),
        "Terms": len(model.matrix.values),
    }
    if program:
        sizes = {
            "Goals": len(program.goals.labels),
            "Variables": len(program.declared_variables),
            "Constraints": len(program.declared_constraints),
            **sizes,
        }
    return [(title, f"{size:,}") for title, size in sizes.items()]


def _ranges(subject: Subject) -> Grid:
    sizes = {part.title: np.abs(part.values) for part in parts_of(subject.model)}
    rows = [
        (title, f"{len(size):,}", f"{size.min():.6g}", f"{size.max():.6g}")
        for title, size in sizes.items()
        if len(size)
    ]
    return Grid(("Numbers other than 0", "Count", "Smallest", "Largest"), rows)


def _levels(program: GoalProgram) -> list[tuple[str, str, str]]:
    return [
        (
            str(level.priority),
            f"{(program.goals.priority == level.priority).sum():,}",
            f"{brief(1 - level.lambda_)} D + {brief(level.lambda_)} Z",
        )
        for level in program.levels
    ]


def _omissions(
    subject: Subject, listings: dict[str, Listing], pictures: int, most_terms: int | None
) -> Iterator[str]:
    if subject.program and not subject.formulator:
        yield "The goals cannot be formulated, so their rows and columns are missing."
    if subject.program and subject.model.ranked:
        yield (
            "Each later priority also has a row that holds an earlier one's objective. Its limit "
            "comes from a solve: egpgen build --level N writes it."
        )
    if pictures < listings["goals"].total:
        yield f"Penalty functions are drawn for {pictures:,} of {listings['goals'].total:,} goals."
    cuts = [
        f"Only {part.shown:,} of {part.total:,} {name} are listed: the first of each family."
        for name, part in listings.items()
        if part.shown < part.total
    ]
    if most_terms is not None:
        cuts.append(f"Long rows show their first {counted(most_terms, 'term')}.")
    yield from cuts
    if cuts:
        command = "build" if subject.program else "convert"
        yield (
            f"The findings cover the whole model. To see all of it, run egpgen {command} with -o "
            f"model.lp --map names.json, or set {REPORT_ROWS.variable} above {REPORT_ROWS.value}."
        )

"""The outcome of an audit: for a program, a terminal, a notebook and a report."""

from __future__ import annotations

import os
from collections import Counter
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

from egpgen.auditing.findings import SEVERITIES, Finding
from egpgen.reports import display
from egpgen.support.errors import printable
from egpgen.support.files import checked_suffix, optional_path
from egpgen.support.wording import counted

if TYPE_CHECKING:
    from egpgen.auditing.agreement import Run
    from egpgen.auditing.subject import Subject
    from egpgen.spec.declarations import Document


def report_suffix(path: Path) -> str:
    return checked_suffix(path, (".html", ".md", ".tex"), "the report")


class Audit:
    """`findings` lists the errors, then the warnings, then the notes."""

    def __init__(
        self,
        subject: Subject,
        findings: list[Finding],
        runs: list[Run],
        document: Document | None = None,
    ) -> None:
        self.findings = sorted(findings, key=lambda found: SEVERITIES.index(found.severity))
        self._subject, self._runs, self._document = subject, runs, document

    def to_dict(self) -> dict[str, Any]:
        """What `egpgen audit --json` prints."""
        return {
            "findings": [asdict(found) for found in self.findings],
            "cross_check": [run._asdict() for run in self._runs],
        }

    def save(
        self, path: str | os.PathLike[str], templates: str | os.PathLike[str] | None = None
    ) -> None:
        """Write the report as .html, .md or .tex. `templates` overrides the built-in ones."""
        from egpgen.auditing.report import report_values
        from egpgen.reports.escaping import write_page
        from egpgen.reports.maths.view import sections_for_page

        suffix = report_suffix(Path(path))
        values = report_values(self._subject, self.findings, self._summary(), self._cross_check())
        values["mathematics"] = sections_for_page(self._document) if self._document else []
        write_page(f"report{suffix}.j2", values, Path(path), optional_path(templates))

    def __str__(self) -> str:
        told = [_as_text(found) for found in self.findings]
        return display.as_text([*told, self._cross_check(), self._summary()])

    def __repr__(self) -> str:
        return f"<Audit: {self._summary()}>"

    def _repr_html_(self) -> str:
        rows = [(f.severity, f.code, f.where, f.message, f.remedy) for f in self.findings]
        grid = display.Grid(("Severity", "Code", "Where", "Finding", "Remedy"), rows)
        return display.as_html([self._summary(), grid, self._cross_check()])

    def _summary(self) -> str:
        counts = Counter(found.severity for found in self.findings)
        return ", ".join(counted(counts[severity], severity) for severity in SEVERITIES)

    def _cross_check(self) -> display.Grid:
        has_levels = len({run.priority for run in self._runs}) > 1
        rows = []
        for (priority, format, same), group in groupby(self._runs, lambda run: run[:3]):
            file = [*[str(priority)] * has_levels, format, "same" if same else "DIFFERS"]
            runs = list(group)
            rows.append([*file, *(run.outcome for run in runs), "egpgen's"])
            rows.append([*file, *(run.at_defaults().outcome for run in runs), "default"])
        solvers = dict.fromkeys(run.solver for run in self._runs)
        titles = [*["Priority"] * has_levels, "Format", "Read back", *solvers, "Settings"]
        return display.Grid(titles, rows)


def _as_text(found: Finding) -> str:
    lines = [f"{found.severity} [{found.code}] {found.where}", f"  {found.message}"]
    return "\n".join(map(printable, [*lines, *[f"  fix: {found.remedy}"] * bool(found.remedy)]))

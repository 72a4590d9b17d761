"""What is audited: a model file, or a specification with the model that it compiles to."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from egpgen.auditing.findings import Finding, of_problems, of_quirks
from egpgen.expansion.expand import expand
from egpgen.expansion.sources import Sources
from egpgen.formats.reading import Quirk, read_model
from egpgen.formats.reading.quirks import disputed_readings
from egpgen.formulation.formulator import FORMULATIONS, Formulator
from egpgen.model.linear import LinearModel
from egpgen.model.program import GoalProgram
from egpgen.model.region import region
from egpgen.spec.declarations import Document
from egpgen.support.errors import InputError, Problem


class Subject(NamedTuple):
    """`model` has the rows of every level; if the goals cannot be formulated, only constraints."""

    file: str
    form: str  # a file's format, or a specification's formulation
    model: LinearModel
    program: GoalProgram | None = None
    formulator: Formulator | None = None


def read_subject(source: Document | Path, formulation: str) -> tuple[Subject, list[Finding]]:
    """The subject, and what was found on the way to it."""
    if isinstance(source, Path):
        model, format, quirks = read_model(source)
        return Subject(str(source), format, model), _of_reading(model.warnings, quirks)

    file = source.key.location.file
    program, quirks = _expanded(source)
    findings = _of_reading(program.warnings, quirks)
    try:
        formulator = Formulator(program, formulation)
    except InputError as error:
        if formulation not in FORMULATIONS:
            raise
        findings += of_problems("missing-big-m", error.problems)
        return Subject(file, formulation, region(program), program), findings
    levels = program.levels
    model = formulator.ranked_model() if len(levels) > 1 else formulator.model(levels[0])
    return Subject(file, formulation, model, program, formulator), findings


def _expanded(document: Document) -> tuple[GoalProgram, tuple[Quirk, ...]]:
    """The program, and the disputed constructs of its base."""
    sources, base = Sources(), document.base
    program = expand(document, sources)
    return program, sources.model_file(base, document.folder).quirks if base else ()


def _of_reading(warnings: Sequence[Problem], quirks: Sequence[Quirk]) -> list[Finding]:
    has_own_code = set(disputed_readings(quirks))
    others = (warning for warning in warnings if warning not in has_own_code)
    return [*of_quirks(quirks), *of_problems("doubtful-input", others)]

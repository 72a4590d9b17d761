"""Other tools' model files from Python: convert them, and compare them."""

import os
from pathlib import Path
from typing import BinaryIO

from egpgen.api import PathLike, Spec, document_of, exported_model, optional_path
from egpgen.compile.expansion.expand import expand
from egpgen.compile.formulation.formulator import Formulator
from egpgen.diffing import Difference, Operand, compare, read_operand
from egpgen.errors import InputError, Location, Problem, warn
from egpgen.files import refuse_replacing
from egpgen.formats.readers import read_model
from egpgen.formats.write import write_model
from egpgen.spec.loading import is_specification


def convert(
    source: PathLike,
    target: PathLike | BinaryIO,
    *,
    format: str | None = None,
    templates: PathLike | None = None,
    map: PathLike | None = None,
) -> list[str]:
    """Write an MPS or LP file again, in the form that all solvers read alike.

    Returns a sentence for each change that this took.
    """
    if is_specification(Path(source)):
        problem = Problem("this is not a model file", Location(str(source)), "use 'egpgen build'")
        raise InputError(problem)
    refuse_replacing([Path(source)], [target, map])
    model = read_model(Path(source)).model
    written = write_model(
        model,
        target,
        format=format,
        templates=optional_path(templates),
        map_path=optional_path(map),
    )
    warn([*model.warnings, *written.warnings])
    return written.changes()


def diff(
    a: Spec,
    b: Spec,
    *,
    formulation: str = "compact",
    level: int | None = None,
    solver: str | None = None,
) -> list[Difference]:
    """How two specifications or model files differ in meaning.

    A specification with several priorities is compared whole, unless `level` picks one's model.
    """
    operands = []
    for source in (a, b):
        if isinstance(source, str | os.PathLike) and not is_specification(Path(source)):
            operands.append(read_operand(Path(source)))
            warn(operands[-1].model.warnings)
        else:
            formulator = Formulator(expand(document_of(source)), formulation)
            dialect = "gurobi" if level is None else None
            model, warnings = exported_model(formulator, level, dialect, solver)
            operands.append(Operand(model))
            warn(warnings)
    return compare(*operands)

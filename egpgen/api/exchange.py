"""Other tools' model files from Python: convert them, and compare them."""

from pathlib import Path
from typing import BinaryIO

from egpgen.analysis.exporting import exported_model
from egpgen.api.specification import Spec, document_or_model_file
from egpgen.diffing import Difference, Operand, compare, read_operand
from egpgen.expansion.expand import expand
from egpgen.formats.reading import read_model
from egpgen.formats.writing.write import write_model
from egpgen.formulation.formulator import Formulator
from egpgen.solvers.protocol import SolverOptions
from egpgen.spec.loading import is_specification
from egpgen.support.errors import InputError, Location, Problem, warn
from egpgen.support.files import PathLike, optional_path, refuse_replacing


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
    model, _, quirks = read_model(Path(source))
    written = write_model(
        model,
        target,
        format=format,
        templates=optional_path(templates),
        map_path=optional_path(map),
        dialect="gurobi" if model.ranked else None,
    )
    warn([*model.warnings, *written.warnings])
    huge = next((quirk.total for quirk in quirks if quirk.code == "huge-bound"), 0)
    dropped = [f"Limits that are too large for solvers are left out: {huge:,}."] if huge else []
    return dropped + written.changes()


def diff(
    a: Spec,
    b: Spec,
    *,
    formulation: str = "compact",
    level: int | None = None,
    solver: str | None = None,
    solver_options: SolverOptions | None = None,
) -> list[Difference]:
    """How two specifications or model files differ in meaning.

    A specification with several priorities is compared whole, unless `level` picks one's model.
    """
    operands = []
    for source in map(document_or_model_file, (a, b)):
        if isinstance(source, Path):
            operands.append(read_operand(source))
            warn(operands[-1].model.warnings)
        else:
            formulator = Formulator(expand(source), formulation)
            dialect = "gurobi" if level is None else None
            model, warnings = exported_model(
                formulator, level, dialect, solver, None, solver_options
            )
            operands.append(Operand(model))
            warn(warnings)
    return compare(*operands)

"""From a specification to rows and columns, and from those to a file."""

from pathlib import Path
from typing import BinaryIO, cast

from egpgen.analysis.exporting import exported_model
from egpgen.api.specification import Spec, document_of
from egpgen.expansion.expand import expand
from egpgen.expansion.sources import input_files
from egpgen.formats.kinds import Dialect
from egpgen.formats.writing.write import write_model
from egpgen.formulation.formulator import Formulator
from egpgen.model.linear import LinearModel
from egpgen.solvers.protocol import SolverOptions
from egpgen.support.errors import warn
from egpgen.support.files import PathLike, optional_path, refuse_replacing


class Model:
    """Explicit rows and columns, from `build`. `rows`, `columns` and `terms` count them."""

    def __init__(self, linear: LinearModel, dialect: str | None, inputs: list[Path]) -> None:
        self._linear, self._dialect, self._inputs = linear, dialect, inputs
        self.rows, self.columns = len(linear.rows), len(linear.columns)
        self.terms = len(linear.matrix.values)

    def __repr__(self) -> str:
        return f"<Model of {self.rows} rows, {self.columns} columns and {self.terms} terms>"


def build(
    spec: Spec,
    *,
    formulation: str = "compact",
    level: int | None = None,
    dialect: str | None = None,
    solver: str | None = None,
    solver_options: SolverOptions | None = None,
) -> Model:
    """Expand a specification into rows and columns.

    With several priorities, choose a `level`, for which `solver` solves the earlier ones, or a
    `dialect`, "gurobi" or "cplex", for one model with an objective for each.
    """
    document = document_of(spec)
    formulator = Formulator(expand(document), formulation)
    linear, warnings = exported_model(formulator, level, dialect, solver, None, solver_options)
    warn(warnings)
    return Model(linear, dialect, input_files(document))


def write(
    model: Model | Spec,
    target: PathLike | BinaryIO,
    *,
    format: str | None = None,
    templates: PathLike | None = None,
    map: PathLike | None = None,
) -> list[Path]:
    """Write a model to a path or a binary stream, and return the files written.

    `format` is "mps", "fixed-mps" or "lp"; by default the extension decides. `map` names a file
    for the way back from written names to the user's, which fixed MPS always gets.
    """
    built = model if isinstance(model, Model) else build(model)
    refuse_replacing(built._inputs, [target, map])
    written = write_model(
        built._linear,
        target,
        format=format,
        templates=optional_path(templates),
        map_path=optional_path(map),
        dialect=cast("Dialect | None", built._dialect),
    )
    warn(written.warnings)
    return [path for path in (written.path, written.map_path) if path is not None]

"""The main job from Python: load, build, write, solve and trace the frontier."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, TypeAlias, cast

from egpgen.builder import Builder
from egpgen.compile.expansion.expand import expand
from egpgen.compile.expansion.sources import input_files
from egpgen.compile.formulation.formulator import Formulator
from egpgen.errors import InputError, Problem, listed, warn
from egpgen.files import refuse_replacing
from egpgen.formats.kinds import Dialect
from egpgen.model import LinearModel
from egpgen.spec import loading
from egpgen.spec.declarations import Document
from egpgen.spec.from_python import as_dict

if TYPE_CHECKING:
    from egpgen.results.frontier import Frontier
    from egpgen.results.result import Result

PathLike: TypeAlias = str | os.PathLike[str]


class Specification:
    """A checked specification, from `load`. Its tables are read each time it is used."""

    def __init__(self, document: Document) -> None:
        self._document = document

    def __repr__(self) -> str:
        return f"<Specification {(self._document.name or self._document.key).text}>"


Spec: TypeAlias = Specification | Builder | Mapping[str, Any] | PathLike


class Model:
    """Explicit rows and columns, from `build`. `rows`, `columns` and `terms` count them."""

    def __init__(self, linear: LinearModel, dialect: str | None, inputs: list[Path]) -> None:
        self._linear, self._dialect, self._inputs = linear, dialect, inputs
        self.rows, self.columns = len(linear.rows), len(linear.columns)
        self.terms = len(linear.matrix.values)

    def __repr__(self) -> str:
        return f"<Model of {self.rows} rows, {self.columns} columns and {self.terms} terms>"


def load(
    spec: Spec,
    *,
    parameters: Mapping[str, object] | None = None,
    tables: Mapping[str, object] | None = None,
    lambda_: float | str | None = None,
) -> Specification:
    """Read and check a specification: a YAML, TOML or JSON file, a dict or a Builder.

    `parameters` and `lambda_` override its own. `tables` swaps tables for other files, lists of
    records, or pandas or Polars frames.
    """
    document = loading.with_parameters(document_of(spec), as_dict(parameters, "parameters"))
    document = loading.with_tables(document, as_dict(tables, "tables"))
    return Specification(document if lambda_ is None else loading.with_lambda(document, lambda_))


def document_of(spec: Spec) -> Document:
    if isinstance(spec, Specification):
        return spec._document
    if isinstance(spec, str | os.PathLike):
        return loading.load_file(Path(spec))
    return loading.load_data(spec.to_dict() if isinstance(spec, Builder) else spec)


def build(
    spec: Spec,
    *,
    formulation: str = "compact",
    level: int | None = None,
    dialect: str | None = None,
    solver: str | None = None,
) -> Model:
    """Expand a specification into rows and columns.

    With several priorities, choose a `level`, for which `solver` solves the earlier ones, or a
    `dialect`, "gurobi" or "cplex", for one model with an objective for each.
    """
    document = document_of(spec)
    formulator = Formulator(expand(document), formulation)
    linear, warnings = exported_model(formulator, level, dialect, solver)
    warn(warnings)
    return Model(linear, dialect, input_files(document))


def exported_model(
    formulator: Formulator,
    level: int | None,
    dialect: str | None,
    solver: str | None,
    time_limit: float | None = None,
) -> tuple[LinearModel, list[Problem]]:
    """The model for a file, and its warnings. Only a later level's runs the solver."""
    program = formulator.program
    levels, warnings = program.levels, list(program.warnings)
    if level is not None and dialect is not None:
        message = "a file holds one level, or all of them in a dialect"
        raise InputError(Problem(message, remedy="give --level or --dialect, not both"))
    if level is None and len(levels) > 1:
        if dialect is not None:
            return formulator.ranked_model(), warnings
        priorities = listed(str(other.priority) for other in levels)
        message = (
            f"the goals have the priorities {priorities}, but a standard file has one objective"
        )
        remedy = (
            "give --level N for that level's model, which solves the earlier levels first; "
            "or --dialect gurobi|cplex for one multi-objective file that only those two read"
        )
        raise InputError(Problem(message, remedy=remedy))
    position = 0 if level is None else program.position_of(level)
    if position == 0:
        return formulator.model(levels[0]), warnings

    from egpgen.analysis.solving import model_of_level
    from egpgen.solvers.session import Session

    return model_of_level(formulator, Session(solver, time_limit=time_limit), position)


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
    from egpgen.formats.write import write_model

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


def solve(
    spec: Spec,
    *,
    solver: str | None = None,
    format: str = "mps",
    formulation: str = "compact",
    time_limit: float | None = None,
    gap: float = 0.0,
    threads: int | None = None,
    keep: PathLike | None = None,
    efficient: bool = False,
    from_solution: PathLike | None = None,
) -> Result:
    """Solve each priority level in turn, and check the answer.

    An infeasible model or a time limit is a `status`, not an error. `keep` names a folder for
    the solver's files. With `from_solution`, no solver runs: that file's solution is checked.
    """
    from egpgen.analysis.solving import solve_program
    from egpgen.solvers.session import Session

    document = document_of(spec)
    program, inputs = expand(document), input_files(document)
    if from_solution is None:
        formulator = Formulator(program, formulation)
        session = Session(
            solver,
            format=format,
            time_limit=time_limit,
            gap=gap,
            threads=threads,
            keep=optional_path(keep),
            inputs=inputs,
        )
        result = solve_program(formulator, session, efficient)
    elif efficient:
        message = "cannot test efficiency on a solution file, because no solver runs"
        raise InputError(Problem(message, remedy="give --efficient or --from-solution, not both"))
    else:
        from egpgen.analysis.imported import check_solution_file

        inputs.append(Path(from_solution).absolute())
        result = check_solution_file(program, Path(from_solution), formulation)
    result._inputs = inputs
    warn(result.warnings)
    return result


def frontier(
    spec: Spec,
    *,
    solver: str | None = None,
    format: str = "mps",
    formulation: str = "compact",
    level: int | None = None,
    time_limit: float | None = None,
) -> Frontier:
    """Every range of λ with its solution. `level` is the priority to vary; default the highest."""
    from egpgen.analysis.solving import trace_frontier
    from egpgen.solvers.session import Session

    formulator = Formulator(expand(document_of(spec)), formulation)
    traced = trace_frontier(
        formulator, Session(solver, format=format, time_limit=time_limit), level
    )
    warn(traced.warnings)
    return traced


def optional_path(path: PathLike | None) -> Path | None:
    return None if path is None else Path(path)

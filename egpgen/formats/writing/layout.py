"""The portable form of a model: what is written, so that every reader finds the same model."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from egpgen.formats.kinds import Format
from egpgen.formats.writing.checks import refuse_unwritable, whole_bounds
from egpgen.formats.writing.names import Names, Stems, claim_names
from egpgen.formats.writing.numbers import as_fixed, fixed_text
from egpgen.formats.writing.register import Register
from egpgen.formats.writing.spelling import LONGEST, LONGEST_FIXED, as_safe, cut
from egpgen.formats.writing.texts import Texts, strings_of, texts_of, with_texts
from egpgen.model.labels import Labels
from egpgen.model.linear import LinearModel, RankedObjective
from egpgen.model.reuse import reusable
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints, owners


class Extra(NamedTuple):
    """A fixed column that only the file has."""

    name: str
    short_name: str
    value: float
    integer: bool
    purpose: str


CONSTANT = Extra(
    "objective.constant", "constant", 1.0, False, "fixed at 1, to carry the objective's constant"
)
_FILLER = Extra("filler", "filler", 0.0, False, "fixed at 0, because some readers need a column")
_FORCE_MIP = Extra(
    "force.mip",
    "forcemip",
    0.0,
    True,
    "an integer fixed at 0, because without one Gurobi applies tolerances to reduced costs",
)
FILLER_ROW_NAME = "filler"
FILLER_ROW_PURPOSE = "always true, because some readers need a row"


class Sides(NamedTuple):
    """Each row's limits as a file states them."""

    at_least: Bools
    at_most: Bools  # a row that is neither is an equation
    rhs: Floats
    span: Floats  # the MPS range, or 0


class Layout(NamedTuple):
    """A model as it is written. The original columns come first and in order, then `extras`."""

    model: LinearModel  # as a correct reader sees the file, under the written names
    source: LinearModel
    format: Format
    row_origin: Ints  # each written row's row in `source`, or -1 for a filler
    negated: bool
    extras: tuple[Extra, ...]
    sides: Sides
    columns: Names
    rows: Names

    def column_names(self) -> list[str]:
        return list(self.columns)

    def row_names(self) -> list[str]:
        return list(self.rows)


def lay_out(model: LinearModel, format: Format) -> Layout:
    """The portable form, without writing it. Refuses a model that no file can carry."""
    refuse_unwritable(model)
    staged = _without_empty_levels(model)
    extras = _extras(staged)
    # MPS has no way to say "maximise" that every reader follows.
    negated = model.maximize and format != "lp" and not model.ranked
    origin, portable = _with_portable_rows(_with_portable_columns(staged, extras), format)
    if negated:
        portable = replace(portable, cost=0.0 - portable.cost, maximize=False)
    if format == "fixed-mps":
        portable = _rounded(portable)
    sides, row_lower, row_upper = _sides(portable.row_lower, portable.row_upper, format)

    wanted = tuple(level.name for level in staged.ranked) or (staged.objective_name,)
    named = _names(model.columns, extras, model.rows, origin, wanted, format)
    columns, column_labels, rows, row_labels, objectives = named
    portable = replace(
        portable,
        name=as_safe(model.name or "model", _longest(format)),
        columns=column_labels,
        rows=row_labels,
        row_lower=row_lower,
        row_upper=row_upper,
        objective_name=objectives[0],
        ranked=tuple(
            level._replace(name=name)
            for level, name in zip(portable.ranked, objectives, strict=False)
        ),
    )
    return Layout(portable, model, format, origin, negated, extras, sides, columns, rows)


def _without_empty_levels(model: LinearModel) -> LinearModel:
    """CPLEX stops at an objective without terms, and reports an optimum that ignores the rest."""
    if not model.ranked:
        return model
    levels = tuple(level for level in model.ranked if len(level.terms.values))
    return replace(model, ranked=levels or model.ranked[:1])


def _extras(model: LinearModel) -> tuple[Extra, ...]:
    has_offset = model.offset or any(level.offset for level in model.ranked)
    extras = [CONSTANT] if has_offset else []
    tolerant = any(level.tolerance or level.relative_tolerance for level in model.ranked)
    if tolerant and not model.integer.any():
        extras.append(_FORCE_MIP)
    return tuple(extras) if extras or len(model.columns) else (_FILLER,)


def _with_portable_columns(model: LinearModel, extras: tuple[Extra, ...]) -> LinearModel:
    lower, upper = whole_bounds(model)
    maximize = model.maximize and not model.ranked
    if lower is not model.lower or maximize != model.maximize:
        model = replace(model, lower=lower, upper=upper, maximize=maximize)
    if not extras:
        return model
    values = [extra.value for extra in extras]
    carries = np.array([extra is CONSTANT for extra in extras])
    width = len(lower) + len(extras)

    def carrying(level: RankedObjective) -> RankedObjective:
        columns = np.append(level.terms.columns, np.arange(len(lower), width))
        costs = np.append(level.terms.values, np.where(carries, level.offset + model.offset, 0.0))
        return level._replace(terms=Matrix.of_row(columns, costs, width), offset=0.0)

    return replace(
        model,
        lower=np.append(lower, values),
        upper=np.append(upper, values),
        integer=np.append(model.integer, [extra.integer for extra in extras]),
        cost=np.append(model.cost, np.where(carries, model.offset, 0.0)),
        ranked=tuple(map(carrying, model.ranked)),
        offset=0.0,
        matrix=model.matrix._replace(width=width),
    )


def _with_portable_rows(model: LinearModel, format: Format) -> tuple[Ints, LinearModel]:
    """Drop rows without limits and, for LP, write those with two limits twice."""
    has_lower, has_upper = np.isfinite(model.row_lower), np.isfinite(model.row_upper)
    copies = (has_lower | has_upper).astype(np.int64)
    if format == "lp":
        copies += has_lower & has_upper & (model.row_lower != model.row_upper)
    origin = owners(copies)
    if not len(origin):
        matrix = Matrix.empty(1, model.matrix.width)
        lower, upper = np.zeros(1), np.full(1, np.inf)
        return np.array([-1]), replace(model, row_lower=lower, row_upper=upper, matrix=matrix)
    if (copies == 1).all():
        return origin, model
    lower, upper = model.row_lower[origin], model.row_upper[origin]
    split = split_rows(origin)
    upper[split], lower[split + 1] = np.inf, -np.inf
    matrix = model.matrix.take(origin)
    return origin, replace(model, row_lower=lower, row_upper=upper, matrix=matrix)


def split_rows(row_origin: Ints) -> Ints:
    """The first of each two written rows that stand for one."""
    return np.flatnonzero(row_origin[1:] == row_origin[:-1])


def rounded_source(layout: Layout) -> LinearModel:
    """The original model, with each number as a reader of fixed MPS finds it."""
    rounded, is_real = _rounded(layout.source), layout.row_origin >= 0
    rounded.row_lower[layout.row_origin[is_real]] = layout.model.row_lower[is_real]
    rounded.row_upper[layout.row_origin[is_real]] = layout.model.row_upper[is_real]
    return replace(rounded, offset=float(fixed_text(float(rounded.offset))))


def _rounded(model: LinearModel) -> LinearModel:
    return replace(
        model,
        lower=as_fixed(model.lower),
        upper=as_fixed(model.upper),
        cost=as_fixed(model.cost),
        row_lower=as_fixed(model.row_lower),
        row_upper=as_fixed(model.row_upper),
        matrix=model.matrix._replace(values=as_fixed(model.matrix.values)),
    )


def _sides(lower: Floats, upper: Floats, format: Format) -> tuple[Sides, Floats, Floats]:
    """How the limits are stated, and the limits that a reader computes from that."""
    at_most = np.isinf(lower)
    span = np.where(at_most | np.isinf(upper), 0.0, upper - lower)
    is_equation = lower == upper
    if span.any():
        span = as_fixed(span) if format == "fixed-mps" else span
        # Counted up from -1e12, a limit of 0.001 would drown in rounding error, so count down.
        at_most |= (span > 0) & (lower + span != upper) & (np.abs(upper) < np.abs(lower))
        lower = np.where((span > 0) & at_most, upper - span, lower)
        upper = np.where((span > 0) & ~at_most, lower + span, upper)
    sides = Sides(~at_most & ~is_equation, at_most, np.where(at_most, upper, lower), span)
    return sides, lower, upper


def _longest(format: Format) -> int:
    return LONGEST_FIXED if format == "fixed-mps" else LONGEST


@reusable
def _names(
    columns: Labels,
    extras: tuple[Extra, ...],
    rows: Labels,
    origin: Ints,
    objectives: tuple[str, ...],
    format: Format,
) -> tuple[Names, Labels, Names, Labels, list[str]]:
    known: Stems = {}
    of_columns = Names(_column_names(columns, extras, _longest(format), known))
    texts, given = _row_names(rows, origin, objectives, _longest(format), known)
    of_rows = Names(texts)
    return of_columns, Labels.verbatim(of_columns), of_rows, Labels.verbatim(of_rows), given


def _column_names(labels: Labels, extras: tuple[Extra, ...], longest: int, known: Stems) -> Texts:
    register = Register(longest)
    names = claim_names(labels, register, known, is_column=True)
    if extras:
        wanted = [e.name if len(e.name) <= longest else e.short_name for e in extras]
        names = np.append(names, register.claim(texts_of(wanted)))
    return names


def _row_names(
    labels: Labels, origin: Ints, objectives: tuple[str, ...], longest: int, known: Stems
) -> tuple[Texts, list[str]]:
    """The names of the written rows, and of the objectives."""
    register = Register(longest)
    names = claim_names(labels, register, known, is_column=False)
    names = names.take(origin) if origin[0] >= 0 else register.claim(texts_of([FILLER_ROW_NAME]))
    if len(split := split_rows(origin)):
        stems = [cut(name, longest - len(".lo")) for name in strings_of(names[split])]
        halves = register.claim(texts_of([s + end for end in (".lo", ".hi") for s in stems]))
        names = with_texts(names, np.append(split, split + 1), halves)
    if longest == LONGEST_FIXED and objectives == ("objective",):
        objectives = ("obj",)
    given = register.claim(texts_of([as_safe(name, longest) for name in objectives]))
    return names, list(strings_of(given))

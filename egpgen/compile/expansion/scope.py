"""The names that a specification has defined so far."""

from functools import cached_property

import numpy as np

from egpgen.compile.expansion.keys import Directory, Pool
from egpgen.compile.expansion.values import Symbol, VariableFamily
from egpgen.errors import Problem
from egpgen.model import LinearModel
from egpgen.sparse import Matrix


class Scope:
    def __init__(self, base: LinearModel | None) -> None:
        self.pool = Pool()
        self.base = Base(base, self.pool) if base else None
        self.symbols: dict[str, Symbol] = {}
        self.failed: set[str] = set()  # names whose own mistake has been reported
        self.variables: list[VariableFamily] = []
        self.width = len(base.columns) if base else 0
        self.warnings: dict[Problem, None] = {}

    def warn(self, *problems: Problem) -> None:
        self.warnings.update(dict.fromkeys(problems))

    def column_name(self, column: int) -> str:
        for family, _, first in reversed(self.variables):
            if column >= first:
                return family.member_name(column - first)
        assert self.base
        return self.base.model.columns.name(column)


class Base:
    """The model that a specification starts from. Its objective counts as one more row."""

    def __init__(self, model: LinearModel, pool: Pool) -> None:
        self.model, self._pool = model, pool

    @cached_property
    def row_names(self) -> list[str]:
        return self.model.rows.names()

    @cached_property
    def columns(self) -> Directory:
        return Directory(self._pool, [self._pool.codes(self.model.columns.names())])

    @cached_property
    def rows(self) -> Directory:
        names = [*self.row_names, self.model.objective_name]
        return Directory(self._pool, [self._pool.codes(names)])

    @cached_property
    def matrix(self) -> Matrix:
        cost, width = self.model.cost, len(self.model.columns)
        objective = Matrix.from_terms(np.zeros(width, np.int64), np.arange(width), cost, 1, width)
        return Matrix.stack([self.model.matrix, objective], width)

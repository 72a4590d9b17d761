"""The names that a specification has defined so far."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from operator import is_
from typing import NamedTuple, TypeVar

import numpy as np

from egpgen.expansion.indexing.frames import Domain, Words
from egpgen.expansion.indexing.keys import Directory, ExactDirectory, Pool
from egpgen.model.functions import Call
from egpgen.model.labels import Family
from egpgen.model.linear import LinearModel, RankedObjective
from egpgen.model.reuse import NO_MEMORY, Memory
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Floats
from egpgen.support.errors import Problem

_T = TypeVar("_T")

_SPARE_KEYS = 100_000


class Constant(NamedTuple):
    """A parameter. `spelling` is how its number was written, for use as a key."""

    value: float | Words
    spelling: str | None = None


class VariableFamily(NamedTuple):
    family: Family
    directory: Directory
    first_column: int


class ExpressionFamily(NamedTuple):
    family: Family
    directory: Directory
    matrix: Matrix
    constant: Floats
    has_variables: bool


Symbol = Constant | Domain | VariableFamily | ExpressionFamily


class _Trace(NamedTuple):
    """What a step found under each name that it looked up, and what it warned of."""

    symbols: dict[str, Symbol | None]
    warnings: list[Problem]


class Scope:
    def __init__(self, base: LinearModel | None, memory: Memory, date_order: str | None) -> None:
        self.memory = memory
        self.pool = memory.reused("pool", (base, date_order), lambda: Pool(date_order))
        self.base = (
            memory.reused("base", (self.pool,), lambda: Base(base, self.pool)) if base else None
        )
        self.symbols: dict[str, Symbol] = {}
        self.failed: set[str] = set()  # names whose own mistake has been reported
        self.variables: list[VariableFamily] = []
        self.width = len(base.columns) if base else 0
        self.warnings: dict[Problem, None] = {}
        self.declaring = ""  # the name of the declaration at hand
        self.calls: list[Call] = []  # of functions of variables, in the order of their columns
        self.ratios: list[Call] = []
        self.compared: list[Call] = []  # the ratios that were multiplied out
        self.goal_columns: Callable[[str, str, Problem], VariableFamily]  # set by the expansion
        self._call_names: Counter[str] = Counter()
        self._spoilt = 0
        self._traces: list[_Trace] = []
        self._withheld: list[list[Problem]] = []

    def find(self, name: str) -> Symbol | None:
        symbol = self.symbols.get(name)
        for trace in self._traces:
            trace.symbols[name] = symbol
        return symbol

    def warn(self, *problems: Problem) -> None:
        if self._withheld:
            self._withheld[-1] += problems
            return
        self.warnings.update(dict.fromkeys(problems))
        for trace in self._traces:
            trace.warnings.extend(problems)

    @contextmanager
    def withheld_warnings(self) -> Iterator[list[Problem]]:
        """Collects the warnings of a stretch of work, instead of giving them."""
        withheld: list[Problem] = []
        self._withheld.append(withheld)
        try:
            yield withheld
        finally:
            self._withheld.pop()

    def reused(self, step: Hashable, inputs: tuple[object, ...], compute: Callable[[], _T]) -> _T:
        """An earlier result stands if the inputs, and all that it got from `find`, are the same."""
        if self.memory is NO_MEMORY:
            return compute()

        def traced() -> tuple[_T, _Trace]:
            self._traces.append(_Trace({}, []))
            try:
                return compute(), self._traces[-1]
            finally:
                self._traces.pop()

        spoilt = self._spoilt
        result, trace = self.memory.reused(step, (self.pool, *inputs), traced)
        found = trace.symbols
        if found and not all(map(is_, map(self.find, found), found.values())):
            self.memory.forget(step)
            result, trace = self.memory.reused(step, (self.pool, *inputs), traced)
        if self._spoilt != spoilt:
            self.memory.forget(step)
        if trace.warnings:
            self.warn(*trace.warnings)
        return result

    def own_symbols(self, names: Iterable[str]) -> dict[str, Symbol]:
        """Those that the step at work has defined itself, and so does not depend on."""
        own = {name: self.symbols[name] for name in names if name in self.symbols}
        for name in own if self._traces else ():
            self._traces[-1].symbols.pop(name, None)
        return own

    def spoil_reuse(self) -> None:
        """The steps at work have an effect that their results do not hold."""
        self._spoilt += 1

    def add_call(self, call: Call) -> None:
        self.spoil_reuse()
        self.calls.append(call)
        self.ratios += [call] * (call.function == "ratio")
        self.width += call.family.size

    def call_name(self, wanted: str) -> str:
        self._call_names[wanted] += 1
        return wanted + (str(count) if (count := self._call_names[wanted]) > 1 else "")

    def release(self) -> None:
        """Let go of the tables, often most of the memory, and of a pool full of earlier keys."""
        self.symbols.clear()
        size = len(self.pool.texts)
        if size > 2 * self.memory.reused("pool size", (self.pool,), lambda: size) + _SPARE_KEYS:
            self.memory.clear()

    def column_name(self, column: int) -> str:
        """Of a function, that of a variable in it."""
        for call in reversed(self.calls):
            if call.first <= column < call.columns.stop:
                if call.function == "ratio":
                    return "a ratio"
                inner = call.matrix.take(np.flatnonzero(call.owner == column - call.first)).columns
                return self.column_name(int(inner[0])) if len(inner) else call.family.written[0]
        for family, _, first in reversed(self.variables):
            if column >= first:
                return family.member_name(column - first)
        assert self.base
        return self.base.model.columns.name(column)


class Base:
    """The model that a specification starts from. Its objectives count as further rows."""

    def __init__(self, model: LinearModel, pool: Pool) -> None:
        self.model, self._pool = model, pool

    @cached_property
    def row_names(self) -> list[str]:
        return self.model.rows.names()

    @cached_property
    def columns(self) -> Directory:
        return self._directory(self.model.columns.names())

    @cached_property
    def rows(self) -> Directory:
        return self._directory([*self.row_names, *(o.name for o in self.objectives)])

    def _directory(self, names: list[str]) -> Directory:
        usual = Directory(self._pool, [self._pool.codes(names)])
        return usual if usual.index.size == len(names) else ExactDirectory(self._pool, usual.parts)

    @cached_property
    def stated(self) -> LinearModel:
        """The model with each ranged row as one, where its writer added a column instead."""
        from egpgen.formats.reading.helper_columns import with_ranges_restored

        return with_ranges_restored(self.model)

    @cached_property
    def objectives(self) -> list[RankedObjective]:
        """As the file states them, before their weights and sense."""
        model = self.model
        if not model.ranked:
            return [model.objectives()[0]._replace(offset=model.offset)]
        return [
            RankedObjective(o.name, o.terms._replace(values=o.terms.values / o.factor))._replace(
                offset=o.offset / o.factor
            )
            for o in model.ranked
            if o.factor
        ]

    @cached_property
    def matrix(self) -> Matrix:
        parts = [self.stated.matrix, *(objective.terms for objective in self.objectives)]
        return Matrix.stack(parts, len(self.model.columns))

    @cached_property
    def constants(self) -> Floats:
        return np.append(np.zeros(len(self.row_names)), [o.offset for o in self.objectives])

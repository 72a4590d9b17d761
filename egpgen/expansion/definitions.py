"""Defines parameters, tables, sets, variables and expressions, each after those it uses."""

import re
from collections.abc import Iterator

import numpy as np

from egpgen.expansion.families import expand_family
from egpgen.expansion.indexing.frames import Cells, Domain, Frame, Rows, TableDomain, Words
from egpgen.expansion.indexing.keys import Directory, KeyIndex, is_truth_word
from egpgen.expansion.indexing.tables import KeyedTable
from egpgen.expansion.language.amounts import ANY, single_amount
from egpgen.expansion.language.domains import domain_of, is_combination
from egpgen.expansion.language.evaluator import Evaluator
from egpgen.expansion.language.linear import Linear, RowPile, is_finite
from egpgen.expansion.language.references import is_built_in
from egpgen.expansion.language.scope import (
    Constant,
    ExpressionFamily,
    Scope,
    Symbol,
    VariableFamily,
)
from egpgen.expansion.sources import Sources
from egpgen.expansion.variables import VariablePile
from egpgen.model.program import Variables
from egpgen.spec.declarations import Document, Parameter, Set, Statement, TableSource, Variable
from egpgen.spec.nodes import Scalar
from egpgen.spec.parser import parse_expression
from egpgen.spec.syntax import Formula, Name, Number, free_names
from egpgen.support.errors import InputError, LimitError, Problem, Problems, suggest
from egpgen.tables.dates import order_shown

Definition = Parameter | TableSource | Set | Variable | Statement

# These would parse as subtractions.
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}(-[0-9]{2})?")
_RANGE = re.compile(r"[0-9]+ *\.\. *\w+")


class Definer:
    def __init__(self, document: Document, scope: Scope, sources: Sources) -> None:
        self.document, self.scope, self.sources = document, scope, sources
        self.variables = VariablePile(scope)
        self.definitions: dict[str, Definition] = {
            **document.parameters,
            **document.tables,
            **document.sets,
            **document.variables,
            **document.expressions,
        }
        self._hidden_built_ins = set(filter(is_built_in, document.variables))
        self.readings = {name: self._read(p) for name, p in document.parameters.items()}

    def define_all(self, problems: Problems) -> Variables:
        """Parameters that use nothing come first, so that a batch can mostly reuse all the rest."""
        scope, rest = self.scope, dict(self.definitions)
        for name, reading in self.readings.items():
            if isinstance(reading, Problem) or isinstance(reading.tree, Number):
                self._add(name, rest.pop(name), problems)

        def defined() -> tuple[dict[str, Symbol], list[VariableFamily], int, Variables]:
            for name in scope.memory.reused("order", inputs, lambda: [*self._in_order(problems)]):
                if name in rest:
                    self._add(name, rest[name], problems)
            return scope.own_symbols(rest), scope.variables, scope.width, self.variables.finish()

        inputs = tuple(rest.values())
        symbols, scope.variables, scope.width, variables = scope.reused("rest", inputs, defined)
        scope.symbols |= symbols
        return variables

    def _add(self, name: str, definition: Definition, problems: Problems) -> None:
        self.scope.failed.add(name)
        with problems.gathering():
            self.scope.symbols[name] = self._define(name, definition)
            self.scope.failed.remove(name)

    def warn_of_tables(self) -> None:
        """Lastly, when it is known which of their columns are used."""
        for name in self.document.tables:
            if isinstance(symbol := self.scope.find(name), TableDomain):
                self.scope.warn(*symbol.table.warnings())

    def _read(self, parameter: Parameter) -> Formula | Problem:
        """A parameter's expression; or, if it is text, why it is no number."""
        node = parameter.value
        start = f"the parameter '{parameter.key.text}' is needed as a number, but "
        if _DATE.fullmatch(node.text):
            return node.problem(start + "it is a date", "to subtract, put spaces around the -")
        try:
            formula = parse_expression(node)
        except LimitError:
            raise
        except InputError as error:
            return error.problems[0]._replace(message=start + error.problems[0].message)
        if is_combination(formula.tree):
            return node.problem(start + "it is text", "to subtract, write -")
        for name in free_names(formula.tree):
            known = self.definitions.get(name.name)
            is_word = name is formula.tree and not isinstance(known, Parameter | Statement)
            if (known is None or is_word) and not is_built_in(name.name):
                remedy = suggest(name.name, self.document.parameters, "give it a number")
                return formula.problem(f"{start}'{name.name}' has no value", remedy, name.at)
        return formula

    def _uses(self, name: str) -> Iterator[tuple[Formula, Name]]:
        definition = self.definitions[name]
        loops = getattr(definition, "for_", None)
        indices = frozenset(n for loop in (loops.tree.loops if loops else ()) for n in loop.names)
        indices |= self._hidden_built_ins
        fields = (
            _missing(definition).values() if isinstance(definition, TableSource) else definition
        )
        for field in (self.readings[name],) if name in self.readings else fields:
            if isinstance(field, Formula):
                bound = frozenset() if field is loops else indices
                yield from ((field, used) for used in free_names(field.tree, bound))

    def _in_order(self, problems: Problems) -> Iterator[str]:
        """Depth first, without recursion, so that a long chain of definitions is no trouble."""
        done: set[str] = set()
        for start in self.definitions:
            path = {} if start in done else {start: self._uses(start)}
            while path:
                name = next(reversed(path))
                formula, used = next(path[name], (None, None))
                if formula is None or used is None:
                    del path[name]
                    done.add(name)
                    if name not in self.scope.failed:
                        yield name
                elif used.name in path:
                    cycle = list(path)[list(path).index(used.name) :]
                    self.scope.failed.update(cycle)
                    message = f"these depend on each other: {' -> '.join([*cycle, used.name])}"
                    problems.add(formula.problem(message, "break the cycle", used.at))
                elif used.name in self.definitions and used.name not in done:
                    path[used.name] = self._uses(used.name)

    def _define(self, name: str, definition: Definition) -> Symbol:
        if isinstance(definition, Variable):
            return self.variables.add(definition)
        inputs = definition, self.scope.width if isinstance(definition, Statement) else 0
        return self.scope.reused(("symbol", name), inputs, lambda: self._symbol(name, definition))

    def _symbol(self, name: str, definition: Parameter | TableSource | Set | Statement) -> Symbol:
        if isinstance(definition, Parameter):
            return self._parameter(definition, self.readings[name])
        if isinstance(definition, TableSource):
            table = self.sources.table(definition, self.document.folder)
            missing = {
                column: single_amount(self.scope, formula, "", ANY)
                for column, formula in _missing(definition).items()
            }
            return TableDomain(KeyedTable(definition, table, missing, self.scope.pool))
        if isinstance(definition, Set):
            return self._set(definition)
        return self._expression(definition)

    def _parameter(self, parameter: Parameter, reading: Formula | Problem) -> Constant:
        pool = self.scope.pool
        if isinstance(reading, Problem):
            return Constant(Words(pool.code(parameter.value.text.strip()), reading))
        if is_truth_word(word := reading.text.strip()) and word not in self.definitions:
            return Constant(Words(pool.code(word)))
        evaluator, frame = Evaluator(self.scope, reading), Frame()
        value = evaluator.value(reading.tree, frame)
        if isinstance(value, Rows) and len(value.table.key_columns) == 1:
            value = value.key_cells()[0]
        if isinstance(value, Words):
            return Constant(value)
        spelling = reading.tree.text if isinstance(reading.tree, Number) else reading.text.strip()
        if isinstance(value, Cells):
            code = int(np.ravel(value.table.codes(*value[1:]))[0])
            if np.isnan(value.table.numbers_or_nan(*value[1:])).all():
                return Constant(Words(code))
            spelling = pool.texts[code]  # A cell such as 08:00 may be meant as a key.
        return Constant(single_amount(self.scope, reading, "", ANY), spelling)

    def _set(self, declared: Set) -> Domain:
        members = declared.members
        if isinstance(members, Formula):
            return domain_of(Evaluator(self.scope, members), members.tree)
        for member in members:
            if _RANGE.fullmatch(member.text) or not member.text.strip():
                remedy = "a range stands without brackets, as in weeks: 1..52"
                remedy = remedy if member.text.strip() else "remove it, or give it a name"
                raise member.error(f"'{member.text}' cannot be a member of a list", remedy)
        texts = [member.text.strip() for member in members]
        orders = order_shown(texts)
        codes = self.scope.pool.codes(texts, orders[0] if len(orders) == 1 else None)
        for repeat, _ in KeyIndex([self.scope.pool.identities(codes)]).repeats(1):
            raise members[repeat].error(f"'{members[repeat].text}' is listed twice", "remove one")
        return Domain.of_texts(self.scope.pool, codes, "list")

    def _expression(self, declared: Statement) -> ExpressionFamily:
        family, frame = expand_family(self.scope, "expression", declared)
        evaluator = Evaluator(self.scope, declared.expr)
        linear = Linear.of(evaluator.linear(declared.expr.tree, frame))
        constant = linear.constant
        evaluator.require(is_finite(constant), constant, frame, "this is {}", "make it finite")
        rows = RowPile()
        rows.add(linear, frame.size, declared.key.location)
        directory = Directory(self.scope.pool, [part.codes for part in family.keys])
        matrix = rows.matrix(self.scope.width)
        return ExpressionFamily(family, directory, matrix, rows.constants(), bool(linear.terms))


def _missing(table: TableSource) -> dict[Scalar | None, Formula]:
    """The value of a blank by column, where None stands for all."""
    if isinstance(table.missing, Formula):
        return {None: table.missing}
    return dict((table.missing or {}).values())

"""Parses expressions by precedence. Nothing is ever handed to `eval`."""

import math
import re
from collections.abc import Callable

from egpgen.spec.nodes import Scalar
from egpgen.spec.syntax import (
    AFTER_DIVISOR,
    Call,
    Chain,
    Choice,
    Formula,
    Index,
    Listing,
    Loop,
    Loops,
    Name,
    Number,
    Text,
    Tree,
    Unary,
)
from egpgen.spec.tokens import Token, tokenize
from egpgen.support import limits
from egpgen.support.errors import InputError

_COMPARISONS = frozenset({"<=", ">=", "==", "!=", "<", ">"})
_PLAIN_NUMBER = re.compile(r"[0-9]{1,20}(?:\.[0-9]+)?")
_YAML_INFINITY = re.compile(r"([-+]?)\.(?:inf|Inf|INF)")


def parse_expression(node: Scalar) -> Formula:
    if _PLAIN_NUMBER.fullmatch(node.text):
        return Formula(Number(0, float(node.text), node.text), node)
    if match := _YAML_INFINITY.fullmatch(node.text):
        return Formula(Number(0, float(match[1] + "inf"), node.text), node)
    parser = _Parser(node)
    return parser.whole(parser.expression)


def parse_set(node: Scalar) -> Formula:
    parser = _Parser(node)
    return parser.whole(parser.domain)


def parse_loops(node: Scalar) -> Formula:
    """The value of a `for` key."""
    parser = _Parser(node)
    return parser.whole(lambda: Loops(0, parser.loops()))


class _Parser:
    def __init__(self, node: Scalar) -> None:
        self.node = node
        self.upcoming = iter(tokenize(node))
        self.kind, self.text, self.at = next(self.upcoming)
        self.depth = 0

    def whole(self, rule: Callable[[], Tree]) -> Formula:
        try:
            tree = rule()
        except RecursionError:
            raise limits.NESTING.exceeded("the nesting is too deep", self.node.location) from None
        if self.kind != "end":
            raise self._unexpected("an operator")
        return Formula(tree, self.node)

    def expression(self) -> Tree:
        tree = self._nested(self._either)
        if not self._accept("if"):
            return tree
        condition = self._either()
        self._expect("else", "'else'")
        return Choice(tree.at, tree, condition, self._nested(self.expression))

    def loops(self) -> tuple[Loop, ...]:
        loops: list[Loop] = []
        self._accept("for")
        while not loops or self._accept("for") or self._accept(","):
            _, name, at = self._expect("name", "an index name, as in 'f in foods'")
            if any(loop.name == name for loop in loops):
                raise self._error(f"the index '{name}' is used twice", "rename one", at)
            self._expect("in", "'in', as in 'f in foods'")
            domain = self.domain()
            conditions: list[Tree] = []
            while self._accept("if"):
                conditions += _conjuncts(self._either())
            loops.append(Loop(at, name, domain, tuple(conditions)))
        return tuple(loops)

    def _chain(
        self, kind: str, operators: frozenset[str] | set[str], rule: Callable[[], Tree]
    ) -> Tree:
        first = rule()
        if self.kind not in operators:
            return first
        operands, between = [first], []
        while self.kind in operators:
            between.append(self._advance()[0])
            operands.append(rule())
        return Chain(first.at, kind, tuple(operands), tuple(between))

    def _either(self) -> Tree:
        return self._chain("or", {"or"}, self._both)

    def _both(self) -> Tree:
        return self._chain("and", {"and"}, self._test)

    def _test(self) -> Tree:
        if self.kind == "not":
            return Unary(self._advance()[2], "not", self._nested(self._test))
        tree = self._chain("comparison", _COMPARISONS, self._sum)
        if self.kind not in ("in", "not"):
            return tree
        negated = self._accept("not")
        self._expect("in", "'in'")
        tree = Chain(tree.at, "membership", (tree, self.domain()), ("in",))
        return Unary(tree.at, "not", tree) if negated else tree

    def domain(self) -> Tree:
        first = self._sum()
        if not self._accept(".."):
            return first
        return Chain(first.at, "range", (first, self._sum()), ("..",))

    def _sum(self) -> Tree:
        return self._chain("sum", {"+", "-"}, self._product)

    def _product(self) -> Tree:
        factors, between = [self._signed()], []
        while True:
            if self.kind in ("*", "/"):
                between.append(self._advance()[0])
            elif self.kind in ("name", "(") and _is_number(factors[-1]):
                between.append(AFTER_DIVISOR if self._is_doubtful(factors, between) else "*")
            elif between:
                return Chain(factors[0].at, "product", tuple(factors), tuple(between))
            else:
                return factors[0]
            factors.append(self._signed())

    def _is_doubtful(self, factors: list[Tree], between: list[str]) -> bool:
        """1/2 n is half of n, but in x/2n and 1/2n the n may be meant to divide."""
        is_fraction = all(map(_is_number, factors)) and self.node.text[self.at - 1].isspace()
        return between[-1:] == ["/"] and not is_fraction

    def _signed(self) -> Tree:
        if self.kind in ("+", "-"):
            sign, _, at = self._advance()
            operand = self._nested(self._signed)
            return Unary(at, "-", operand) if sign == "-" else operand
        tree = self._atom()
        suffixes = 0
        while self.kind in ("[", ".", "%"):
            tree = self._suffixed(tree)
            suffixes += 1
            if suffixes > limits.NESTING.default:
                limits.NESTING.check(suffixes, "the expression", self.node.location)
        return tree

    def _suffixed(self, tree: Tree) -> Tree:
        kind, _, at = self._advance()
        if kind == "%":
            return Unary(at, "%", tree)
        if kind == "[":
            return Index(tree.at, tree, self._items("]"))
        if not (self.kind == "name" or self.text.isalpha()):
            raise self._unexpected("a column's name")
        _, column, at = self._advance()
        return Index(tree.at, tree, (Text(at, column),))

    def _atom(self) -> Tree:
        if self.kind not in ("number", "name", "text", "(", "["):
            raise self._unexpected("a number, a name or '('")
        kind, text, at = self._advance()
        if kind == "number":
            return self._number(text, at)
        if kind == "name":
            return self._call(text, at) if self._accept("(") else Name(at, text)
        if kind == "text":
            return Text(at, text)
        items = self._items(")" if kind == "(" else "]")
        return items[0] if kind == "(" and len(items) == 1 else Listing(at, kind, items)

    def _number(self, text: str, at: int) -> Number:
        value = float(text.replace("−", "-"))
        if math.isinf(value):
            raise self._error("this number overflows", "write inf for no limit", at)
        rival = ""
        if "e" in text or "E" in text:
            rival = re.split("[-+−]", text.lstrip("0123456789._"))[0]
            if len(rival) > 1 and self.kind == "name" and self.at == at + len(text):
                rival += self.text
        return Number(at, value, text, rival)

    def _call(self, function: str, at: int) -> Tree:
        if function != "sum":
            return Call(at, function, self._items(")"))
        body = self.expression()
        if self.kind != "for":
            raise self._unexpected("'for', as in sum(x[i] for i in items if ...)")
        loops = self._nested(lambda: Loops(at, self.loops(), body))
        self._expect(")", "')'")
        return loops

    def _items(self, closing: str) -> tuple[Tree, ...]:
        items = [self.expression()]
        while self._accept(","):
            items.append(self.expression())
        self._expect(closing, f"'{closing}'")
        return tuple(items)

    def _nested(self, rule: Callable[[], Tree]) -> Tree:
        self.depth += 1
        if self.depth > 3:  # Spares the usual, shallow expression the look-up.
            limits.NESTING.check(self.depth, "the expression", self.node.location)
        tree = rule()
        self.depth -= 1
        return tree

    def _advance(self) -> Token:
        token = self.kind, self.text, self.at
        self.kind, self.text, self.at = next(self.upcoming, token)
        return token

    def _accept(self, kind: str) -> bool:
        return self.kind == kind and bool(self._advance())

    def _expect(self, kind: str, wanted: str) -> Token:
        if self.kind != kind:
            raise self._unexpected(wanted)
        return self._advance()

    def _unexpected(self, wanted: str) -> InputError:
        if self.kind == "end":
            return self._error(f"the expression ends where {wanted} is expected", "complete it")
        remedy = "correct the expression here"
        if self.kind in (",", "number"):
            remedy = "write numbers with a decimal point and no grouping, and * between factors"
        elif self.kind in ("name", "(") and wanted == "an operator":
            remedy = "write * between factors, and a name with spaces in `backticks`"
        elif self.kind == "*":
            remedy = "expressions are linear and have no powers"
        return self._error(f"expected {wanted}, found '{self.text}'", remedy)

    def _error(self, message: str, remedy: str, at: int | None = None) -> InputError:
        return InputError(self.node.problem_within(self.at if at is None else at, message, remedy))


def _is_number(tree: Tree) -> bool:
    return isinstance(tree, Number) or (
        isinstance(tree, Unary) and tree.operator == "-" and _is_number(tree.operand)
    )


def _conjuncts(tree: Tree) -> list[Tree]:
    if isinstance(tree, Chain) and tree.kind == "and":
        return [part for operand in tree.operands for part in _conjuncts(operand)]
    return [tree]

"""Parses expressions by precedence. Nothing is ever handed to `eval`."""

import math
import re
from collections.abc import Callable

from egpgen.spec.nodes import Scalar
from egpgen.spec.syntax import (
    AFTER_DIVISOR,
    UNUSED,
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
    conjuncts,
)
from egpgen.spec.tokens import Cursor
from egpgen.support import limits

# From the loosest to the tightest. Products and powers, which are tighter still, have own rules.
_CHAINS = (
    ("or", "or"),
    ("and", "and"),
    ("membership", "in not"),
    ("comparison", "<= >= == != < >"),
    ("set", "union minus"),
    ("set", "intersect"),
    ("range", ".."),
    ("sum", "+ -"),
)
_LEVELS = {sign: level for level, (_, signs) in enumerate(_CHAINS) for sign in signs.split()}
_OVER_LOOPS = ("sum", "max", "min")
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


class _Parser(Cursor):
    depth = 0

    def whole(self, rule: Callable[[], Tree]) -> Formula:
        try:
            tree = rule()
        except RecursionError:
            raise limits.NESTING.exceeded("the nesting is too deep", self.node.location) from None
        if self.kind != "end":
            raise self._unexpected("an operator")
        return Formula(tree, self.node)

    def expression(self) -> Tree:
        tree = self._nested(self._chains)
        if not self._accept("if"):
            return tree
        condition = self._chains()
        self._expect("else", "'else'")
        return Choice(tree.at, tree, condition, self._nested(self.expression))

    def loops(self) -> tuple[Loop, ...]:
        loops: list[Loop] = []
        self._accept("for")
        while not loops or self._accept("for") or self._accept(","):
            at = self.at
            names = self._index_names()
            new = names[0] if len(names) == 1 else UNUSED
            if new in names and any(new in loop.names for loop in loops):
                raise self._error(f"the index '{new}' is used twice", "rename one", at)
            if self.kind == ",":
                remedy = "give each its set, or put a key's parts in parentheses: (a, b) in pairs"
                raise self._error(f"the index '{names[0]}' has no set", remedy, at)
            self._expect("in", "'in', as in 'f in foods'")
            domain = self.domain()
            conditions: list[Tree] = []
            while self._accept("if"):
                conditions += conjuncts(self._chains())
            loops.append(Loop(at, names, domain, tuple(conditions)))
        return tuple(loops)

    def _index_names(self) -> tuple[str, ...]:
        names: list[str] = []
        in_parts = self._accept("(")
        while not names or (in_parts and self._accept(",")):
            _, name, at = self._expect("name", "an index name, as in 'f in foods'")
            if name in names:
                raise self._error(f"the index '{name}' is used twice", "rename one", at)
            names.append(name)
        if in_parts:
            self._expect(")", "')'")
        return tuple(names)

    def domain(self) -> Tree:
        return self._chains(_LEVELS["union"])

    def _chains(self, loosest: int = 0) -> Tree:
        """Operands, joined by the operators from one level of precedence on."""
        tree: Tree
        if self.kind == "not" and loosest <= _LEVELS["not"]:
            at = self._advance()[2]
            tree = Unary(at, "not", self._nested(lambda: self._chains(_LEVELS["not"])))
        else:
            tree = self._product()
        while (level := _LEVELS.get(self.kind, -1)) >= loosest:
            kind, operands, between = _CHAINS[level][0], [tree], list[str]()
            negated = self._accept("not")
            if negated and self.kind != "in":
                raise self._unexpected("'in'")
            while _LEVELS.get(self.kind) == level:
                if between and kind in ("membership", "range"):
                    raise self._unexpected("an operator")
                between.append(self._advance()[0])
                operands.append(self._chains(level + 1))
            tree = Chain(tree.at, kind, tuple(operands), tuple(between))
            tree = Unary(tree.at, "not", tree) if negated else tree
        return tree

    def _product(self) -> Tree:
        factors, between = [self._signed()], []
        while True:
            if self.kind in ("*", "/", "mod"):
                self._refuse_percentage(factors[-1])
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
        return between[-1:] == ["mod"] or (between[-1:] == ["/"] and not is_fraction)

    def _refuse_percentage(self, factor: Tree) -> None:
        """90% cap must not pass for the remainder of 90."""
        if self.text == "%" and not self.node.text[self.at - 1].isspace():
            following = self.node.text[self.at + 1]
            if following.isspace() or (_is_number(factor) and not following.isdigit()):
                message = "this % could be a percentage or a remainder"
                raise self._error(message, "write 0.9 * a for a share, or a mod b for a remainder")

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
        if self._accept("^"):
            return Chain(tree.at, "power", (tree, self._nested(self._signed)), ("^",))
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
        body = self.expression()
        if self.kind != "for" and function != "sum":
            return Call(at, function, self._items(")", body))
        if self.kind != "for":
            raise self._unexpected("'for', as in sum(x[i] for i in items if ...)")
        if function not in _OVER_LOOPS:
            message = f"'{function}' cannot run over a 'for'"
            raise self._error(message, "use sum, max or min; sum(1 for ...) counts", at)
        loops = self._nested(lambda: Loops(at, self.loops(), body, function))
        self._expect(")", "')'")
        return loops

    def _items(self, closing: str, first: Tree | None = None) -> tuple[Tree, ...]:
        items = [first or self.expression()]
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


def _is_number(tree: Tree) -> bool:
    return isinstance(tree, Number) or (
        isinstance(tree, Unary) and tree.operator == "-" and _is_number(tree.operand)
    )

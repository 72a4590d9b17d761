"""From an expression's syntax to notation, with only the parentheses that its meaning needs."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from egpgen.expansion.language.references import INFINITY_NAMES
from egpgen.reports.maths.glossary import Glossary
from egpgen.reports.maths.notation import (
    GAP,
    Cases,
    Fence,
    Group,
    Node,
    Pair,
    Root,
    Row,
    Sign,
    Stack,
    Symbol,
    applied,
    is_tall,
    joined,
    number,
    row,
    subscripted,
    word,
)
from egpgen.spec import syntax
from egpgen.spec.syntax import Call, Chain, Choice, Index, Listing, Loop, Loops, Name, Tree, Unary

# How tightly each form binds. A big operator reaches to the end of a product.
OR, AND, NOT, RELATION, UNION, INTERSECTION, SUM, MOD, SIGNED, BIG, PRODUCT, POWER, ATOM = range(13)
_BINDING = {"or": OR, "and": AND, "comparison": RELATION, "membership": RELATION, "sum": SUM}
_SIGNS = {"-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "in": "∈"}
_SIGNS |= {"union": "∪", "intersect": "∩", "minus": "∖"}
_FENCES = {"abs": "||", "len": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_MOST_NESTED_FACTORS = 12
_OF_GOALS = ("penalty", "missed")
_ROW_FROM_ROW = ("prev", "next", "prevw", "nextw", "first", "last")


class Formulas(NamedTuple):
    """`indices` gives the table that each index runs over, if any. `target` is what % refers to."""

    glossary: Glossary
    indices: Mapping[str, str | None] = {}
    target: Tree | None = None

    def of(self, tree: Tree, least: int = OR) -> Node:
        """In parentheses if it binds less tightly than `least`."""
        node, binding = self._bound(tree)
        return node if binding >= least else Fence("()", node)

    def within(self, loops: Sequence[Loop]) -> tuple["Formulas", list[Node], list[Node]]:
        """The formulas inside some loops, then the loops' ranges and conditions."""
        inner, ranges, conditions = self, [], []
        for loop in loops:
            names: list[Node] = [Symbol(name, "index") for name in loop.names]
            key = names[0] if len(names) == 1 else Fence("()", joined(",", names))
            ranges.append(row(key, "∈", inner.of(loop.domain, UNION)))
            table = inner._table_named(loop.domain) if len(names) == 1 else None
            self.glossary.indices.update(loop.names)
            inner = inner._replace(indices={**inner.indices, **dict.fromkeys(loop.names, table)})
            conditions += [inner.of(condition, NOT) for condition in loop.conditions]
        return inner, list(ranges), conditions

    def _bound(self, tree: Tree) -> tuple[Node, int]:
        match tree:
            case syntax.Number():
                return _number(tree)
            case syntax.Text():
                return word(f"“{tree.value}”"), ATOM
            case Name():
                return self._name(tree.name), ATOM
            case Index():
                return self._indexed(tree), ATOM
            case Call():
                return self._call(tree), ATOM
            case Chain():
                return self._chain(tree)
            case Unary():
                return self._unary(tree)
            case Listing():
                kept, rest = self.glossary.shortened(tree.items)
                items = joined(",", [*map(self.of, tree.items[:kept]), *rest])
                return Fence("()" if tree.bracket == "(" else "{}", items), ATOM
            case Choice():
                return self._cases(tree), UNION  # What follows must not seem part of a case.
        assert tree.body
        inner, ranges, conditions = self.within(tree.loops)
        return big(tree.function, ranges, conditions, inner.of(tree.body, BIG)), BIG

    def _name(self, name: str) -> Node:
        if name in self.indices:
            return Symbol(name, "index")
        if name in INFINITY_NAMES and name not in self.glossary.styles:
            return Sign("∞", False)
        return Symbol(name, self.glossary.styles.get(name, "data"))

    def _table_named(self, tree: Tree) -> str | None:
        if isinstance(tree, Name) and tree.name not in self.indices:
            return tree.name if tree.name in self.glossary.tables else None
        return None

    def _row_of(self, tree: Tree) -> tuple[str | None, Sequence[Tree]]:
        """The table that a row is known to be from, and its key."""
        match tree:
            case Name():
                return self.indices.get(tree.name), [tree]
            case Index():
                return self._table_named(tree.base), tree.items
            case Call() if tree.function in _ROW_FROM_ROW:
                named = self._table_named(tree.arguments[-1])
                is_plain = isinstance(tree.arguments[0], Name) and (
                    len(tree.arguments) == 1 or isinstance(tree.arguments[-1], syntax.Number)
                )
                return named or (self._row_of(tree.arguments[0])[0] if is_plain else None), [tree]
        return None, []

    def _indexed(self, tree: Index) -> Node:
        """A cell is its column, with the row's key as its index."""
        table, key = self._row_of(tree.base)
        column = tree.items[0] if len(tree.items) == 1 else None
        if table and isinstance(column, syntax.Text):
            self.glossary.columns[table][column.value] = None
            name = f"{table}." * self.glossary.is_ambiguous(column.value) + column.value
            return subscripted(Symbol(name, "data"), map(self.of, key))
        if table:
            return subscripted(Symbol(table, "data"), map(self.of, [*key, *tree.items]))
        is_family = isinstance(tree.base, Name) and tree.base.name not in self.indices
        if is_family and not self._table_named(tree.base):
            return subscripted(self.of(tree.base), map(self.of, tree.items))
        if isinstance(column, syntax.Text) and not is_family:
            return row(self.of(tree.base, ATOM), Sign(".", False), Symbol(column.value, "data"))
        return row(self.of(tree.base, ATOM), Fence("[]", joined(",", map(self.of, tree.items))))

    def _call(self, tree: Call) -> Node:
        function, first = tree.function, tree.arguments[0]
        if function in _OF_GOALS and isinstance(first, Name | Index):
            goal, key = (first.base, first.items) if isinstance(first, Index) else (first, ())
            if isinstance(goal, Name) and len(tree.arguments) == 1:
                return applied(function, [subscripted(word(goal.name), map(self.of, key))])
        if function == "distinct" and isinstance(first, Index):
            column = first.items[0]
            if isinstance(first.base, Name) and isinstance(column, syntax.Text):
                return applied(function, [Symbol(f"{first.base.name}.{column.value}", "data")])
        arguments = [self.of(argument) for argument in tree.arguments]
        if len(arguments) == 1 and function in _FENCES:
            return Fence(_FENCES[function], arguments[0])
        if len(arguments) == 1 and function == "sqrt":
            return Root(arguments[0])
        return applied(function, arguments)

    def _chain(self, tree: Chain) -> tuple[Node, int]:
        first, last = tree.operands[0], tree.operands[-1]
        if tree.kind == "product":
            return self._product(tree)
        if tree.kind == "power":
            return Pair("power", self.of(first, ATOM), self._grouped(last, ATOM)), POWER
        if tree.kind == "range":
            return Fence("{}", joined(",", [self.of(first), Sign("…", False), self.of(last)])), ATOM
        binding = _BINDING.get(tree.kind, INTERSECTION if "intersect" in tree.operators else UNION)
        kept, rest = self.glossary.shortened(tree.operands)
        items = [self.of(first, _least(binding, is_first=True))]
        for sign, operand in zip(tree.operators, tree.operands[1:kept], strict=False):
            items += [Sign(_SIGNS.get(sign, sign)), self.of(operand, _least(binding))]
        return Row((*items, *[Sign("+" if binding == SUM else ",")] * bool(rest), *rest)), binding

    def _product(self, tree: Chain) -> tuple[Node, int]:
        """Left to right: the product so far is the left operand of each operator."""
        if len(tree.operators) > _MOST_NESTED_FACTORS:
            signs = (Sign(sign if sign in ("/", "mod") else "·") for sign in tree.operators)
            first, *factors = (self.of(operand, POWER) for operand in tree.operands)
            return Row((first, *chain.from_iterable(zip(signs, factors, strict=True)))), MOD
        node, binding = self._bound(tree.operands[0])
        for sign, operand in zip(tree.operators, tree.operands[1:], strict=True):
            if sign == "/":
                above = node if binding >= PRODUCT else Group(node)
                node, binding = Pair("fraction", above, self._grouped(operand, POWER)), PRODUCT
                continue
            # A sum over a range would take in the factor after it.
            is_open = binding == BIG or (binding == SIGNED and is_tall(node))
            if is_open or binding < (POWER if sign == "mod" else SIGNED):
                node, binding = Fence("()", node), ATOM
            if sign == "mod":
                node, binding = row(node, "mod", self.of(operand, POWER)), MOD
                continue
            factor, own = self._bound(operand)
            is_coefficient = isinstance(node, Symbol) and node.style == "number"
            is_named = isinstance(operand, Name | Index | Call | Loops)
            so_far = node.items if isinstance(node, Row) else (node,)
            times = GAP if is_coefficient and is_named else Sign("·")
            node = Row((*so_far, times, factor if own >= BIG else Fence("()", factor)))
            binding = min(binding, own if own >= BIG else PRODUCT, PRODUCT)
        return node, binding

    def _grouped(self, tree: Tree, least: int) -> Node:
        node, binding = self._bound(tree)
        return node if binding >= least else Group(node)

    def _unary(self, tree: Unary) -> tuple[Node, int]:
        operand = tree.operand
        if tree.operator == "-":
            return row(Sign("−", False), self.of(operand, BIG)), SIGNED
        if tree.operator == "not":
            if isinstance(operand, Chain) and operand.kind == "membership":
                return joined("∉", (self.of(part, UNION) for part in operand.operands)), RELATION
            return row(word("not"), GAP, self.of(operand, ATOM)), NOT
        share = row(self.of(operand, ATOM), Sign("%", False))
        if self.target is None:
            return share, POWER
        plain = self._replace(target=None)
        if isinstance(operand, syntax.Number) and operand.value == 100:
            return plain._bound(self.target)
        return row(share, "·", plain.of(self.target, PRODUCT)), PRODUCT

    def _cases(self, tree: Choice) -> Node:
        branches: list[tuple[Node, Node]] = []
        rest: Tree = tree
        while isinstance(rest, Choice):
            branches.append((self.of(rest.then), row(word("if"), GAP, self.of(rest.condition))))
            rest = rest.otherwise
        return Cases((*branches, (self.of(rest), word("otherwise"))))


def big(function: str, ranges: list[Node], conditions: list[Node], body: Node) -> Node:
    lines = [*ranges, joined(",", conditions)] if conditions else [*ranges]
    ends = [","] * (len(ranges) - 1) + [":"] * bool(conditions)
    for place, end in enumerate(ends):
        lines[place] = row(lines[place], Sign(end, False))
    operator = Sign("∑" if function == "sum" else function, False)
    return row(Pair("big", operator, Stack(tuple(lines)) if len(lines) > 1 else lines[0]), body)


def _least(binding: int, is_first: bool = False) -> int:
    """What an operand needs. Mixed `and`, `or` and set operations get parentheses, to be plain."""
    if binding == SUM:
        return SIGNED if is_first else BIG
    return NOT if binding < NOT else UNION if binding == RELATION else SUM


def _number(tree: syntax.Number) -> tuple[Node, int]:
    if abs(tree.value) == float("inf"):
        return row(*[Sign("−", False)] * (tree.value < 0), Sign("∞", False)), SIGNED
    digits, _, exponent = tree.text.lower().replace("_", "").replace("−", "-").partition("e")
    if not exponent:
        return number(digits), ATOM
    power = Pair("power", number(10), number(str(int(exponent)).replace("-", "−")))
    return (power, POWER) if digits == "1" else (row(number(digits), "×", power), PRODUCT)

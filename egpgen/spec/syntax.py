"""The syntax tree of an expression. `at` is a node's offset in the text."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from egpgen.spec.nodes import Scalar
from egpgen.support.errors import InputError, Problem

# The operator of a product that is only implied and follows a divisor, as in x/2n.
AFTER_DIVISOR = ""
# The name for a part of a key that is of no interest, as in (w, _).
UNUSED = "_"


class Number(NamedTuple):
    at: int
    value: float
    text: str
    rival: str = ""  # the name that the exponent might be instead, as e1 in 2e1


class Text(NamedTuple):
    at: int
    value: str


class Name(NamedTuple):
    at: int
    name: str


class Index(NamedTuple):
    """base[items]; also base.column, as an item of Text."""

    at: int
    base: "Tree"
    items: tuple["Tree", ...]


class Call(NamedTuple):
    at: int
    function: str
    arguments: tuple["Tree", ...]


class Chain(NamedTuple):
    """Operands of one precedence, with an operator between each two.

    `kind` is "sum", "product" (* / mod), "power", "comparison", "membership", "and", "or",
    "range" or "set" (union, intersect, minus).
    """

    at: int
    kind: str
    operands: tuple["Tree", ...]
    operators: tuple[str, ...]


class Unary(NamedTuple):
    """`operator` is "-", "not" or "%"."""

    at: int
    operator: str
    operand: "Tree"


class Listing(NamedTuple):
    """[a, b], a set of keys; or (a, b), one key with several parts."""

    at: int
    bracket: str
    items: tuple["Tree", ...]


class Choice(NamedTuple):
    at: int
    then: "Tree"
    condition: "Tree"
    otherwise: "Tree"


class Loop(NamedTuple):
    at: int
    names: tuple[str, ...]  # several stand for the parts of a key
    domain: "Tree"
    conditions: tuple["Tree", ...]  # all must hold


class Loops(NamedTuple):
    """sum(body for ...), or max or min; without a body, the value of a `for` key."""

    at: int
    loops: tuple[Loop, ...]
    body: "Tree | None" = None
    function: str = "sum"


Tree: TypeAlias = Number | Text | Name | Index | Call | Chain | Unary | Listing | Choice | Loops


class Formula(NamedTuple):
    """A parsed expression and the place it was written."""

    tree: Tree
    node: Scalar

    @property
    def text(self) -> str:
        return self.node.text

    def problem(self, message: str, remedy: str = "", at: int = 0) -> Problem:
        return self.node.problem_within(at, message, remedy)

    def error(self, message: str, remedy: str = "", at: int = 0) -> InputError:
        return InputError(self.problem(message, remedy, at))


def conjuncts(tree: Tree) -> list[Tree]:
    """The tests that must all hold."""
    if isinstance(tree, Chain) and tree.kind == "and":
        return [part for operand in tree.operands for part in conjuncts(operand)]
    return [tree]


def comparison(left: Tree, sign: str, right: Tree) -> Chain:
    return Chain(left.at, "membership" if sign == "in" else "comparison", (left, right), (sign,))


def links(chain: Chain) -> list[Chain]:
    """a < b <= c as a < b and b <= c."""
    return list(map(comparison, chain.operands, chain.operators, chain.operands[1:]))


def key_items(tree: Tree) -> list[Tree]:
    """The items of (a, b); anything else is one item."""
    if isinstance(tree, Listing) and tree.bracket == "(":
        return [part for item in tree.items for part in key_items(item)]
    return [tree]


def free_names(tree: Tree, bound: frozenset[str] = frozenset()) -> Iterator[Name]:
    """The names that a tree uses and does not itself loop over."""
    if isinstance(tree, Name):
        if tree.name not in bound:
            yield tree
    elif isinstance(tree, Loops):
        for loop in tree.loops:
            yield from free_names(loop.domain, bound)
            bound = bound.union(loop.names)
            for condition in loop.conditions:
                yield from free_names(condition, bound)
        if tree.body is not None:
            yield from free_names(tree.body, bound)
    else:
        for child in children(tree):
            yield from free_names(child, bound)


def mentioned(tree: Tree) -> set[str]:
    """The free names, and the parts of (a, b) in a loop, which may be indices from outside."""
    if isinstance(tree, Name):
        return {tree.name}
    if isinstance(tree, Number | Text):
        return set()
    if not isinstance(tree, Loops):
        return set().union(*map(mentioned, children(tree)))
    used = mentioned(tree.body) if tree.body else set()
    for loop in reversed(tree.loops):
        used = used.union(*map(mentioned, loop.conditions))
        used = used - {*loop.names} if len(loop.names) == 1 else used | {*loop.names}
        used |= mentioned(loop.domain)
    return used


def children(tree: Tree) -> tuple[Tree, ...]:
    match tree:
        case Index():
            return (tree.base, *tree.items)
        case Call():
            return tree.arguments
        case Chain():
            return tree.operands
        case Unary():
            return (tree.operand,)
        case Listing():
            return tree.items
        case Choice():
            return tree.then, tree.condition, tree.otherwise
    return ()

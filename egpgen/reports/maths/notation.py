"""Mathematical notation, before it is spelled for any one medium."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple, TypeAlias

Style = Literal["decision", "index", "data", "set", "number", "word"]

# Each sign's spelling in LaTeX and in ASCII.
SIGNS = {
    "−": ("-", "-"),
    "·": (r"\cdot", "*"),
    "×": (r"\times", "*"),
    "≤": (r"\le", "<="),
    "≥": (r"\ge", ">="),
    "≠": (r"\ne", "!="),
    "∈": (r"\in", "in"),
    "∉": (r"\notin", "not in"),
    "∪": (r"\cup", "union"),
    "∩": (r"\cap", "intersect"),
    "∖": (r"\setminus", "minus"),
    "⇒": (r"\Rightarrow", "=>"),
    "∑": (r"\sum", "sum"),
    "∀": (r"\forall", "for "),
    "∞": (r"\infty", "inf"),
    "…": (r"\dots", "..."),
    "ℝ": (r"\mathbb{R}", "reals"),
    "ℤ": (r"\mathbb{Z}", "integers"),
    "λ": (r"\lambda", "lambda"),
    "√": (r"\sqrt", "sqrt"),
    "⌊": (r"\lfloor", "floor("),
    "⌋": (r"\rfloor", ")"),
    "⌈": (r"\lceil", "ceil("),
    "⌉": (r"\rceil", ")"),
    "{": (r"\{", "{"),
    "}": (r"\}", "}"),
    "%": (r"\%", "%"),
    "max": (r"\max", "max"),
    "min": (r"\min", "min"),
}


class Symbol(NamedTuple):
    """The only node that holds a user's text."""

    text: str
    style: Style


class Sign(NamedTuple):
    """A line may break after an infix sign."""

    text: str
    is_infix: bool = True


class Row(NamedTuple):
    items: tuple["Node", ...]


class Fence(NamedTuple):
    ends: str
    inner: "Node"


class Group(NamedTuple):
    """Needs parentheses only where it is written on one line, as a divisor does."""

    inner: "Node"


class Pair(NamedTuple):
    """A base with its "subscript" or "power", a "fraction", or a "big" operator and its range."""

    kind: Literal["subscript", "power", "fraction", "big"]
    first: "Node"
    second: "Node"


class Root(NamedTuple):
    inner: "Node"


class Stack(NamedTuple):
    """The lines under a big operator."""

    lines: tuple["Node", ...]


class Cases(NamedTuple):
    branches: tuple[tuple["Node", "Node"], ...]  # a value, and when it holds


Node: TypeAlias = Symbol | Sign | Row | Fence | Group | Pair | Root | Stack | Cases

GAP = Sign(" ", False)


def row(*items: Node | str) -> Row:
    """Text stands for an infix sign."""
    return Row(tuple(Sign(item) if isinstance(item, str) else item for item in items))


def joined(sign: str, items: Iterable[Node]) -> Row:
    return Row(tuple(part for item in items for part in (Sign(sign), item))[1:])


def word(text: str) -> Symbol:
    return Symbol(text, "word")


def number(text: object) -> Symbol:
    return Symbol(str(text), "number")


def subscripted(base: Node, indices: Iterable[Node]) -> Node:
    listed = joined(",", indices)
    return Pair("subscript", base, listed) if listed.items else base


def applied(function: str, arguments: Iterable[Node]) -> Node:
    return row(word(function), Fence("()", joined(",", arguments)))


def is_tall(node: Node) -> bool:
    match node:
        case Row():
            return any(map(is_tall, node.items))
        case Fence() | Group() | Root():
            return is_tall(node.inner)
        case Pair():
            return node.kind in ("fraction", "big") or is_tall(node.first)
    return isinstance(node, Cases)


def pieces(node: Node) -> list[Row]:
    """The parts between which a line may break."""
    found: list[list[Node]] = [[]]
    for item in _flattened(node):
        found[-1].append(item)
        if isinstance(item, Sign) and item.is_infix:
            found.append([])
    return [Row(tuple(items)) for items in found if items]


def _flattened(node: Node) -> Iterator[Node]:
    if isinstance(node, Row):
        for item in node.items:
            yield from _flattened(item)
    elif isinstance(node, Fence) and not is_tall(node):
        yield Sign(node.ends[0], False)
        yield from _flattened(node.inner)
        yield Sign(node.ends[1], False)
    else:
        yield node

"""A document as a tree whose nodes remember where they were written.

Every scalar stays text, so `no`, `01` and `1e3` mean whatever their place calls for.
"""

import re

from egpgen.support import limits
from egpgen.support.errors import InputError, Location, Problem, Problems

_SURROGATE = re.compile("[\ud800-\udfff]")


class Source:
    """A document's name and lines. Python data and command-line options have no lines."""

    __slots__ = ("lines", "name")

    def __init__(self, name: str, text: str = "") -> None:
        self.name = name
        self.lines = text.split("\n") if text else []

    def location(self, line: int, column: int) -> Location:
        """Takes a line and column that count from 0."""
        return Location(self.name, line + 1, column + 1) if self.lines else Location(self.name)

    def problem(self, line: int, column: int, message: str, remedy: str = "") -> Problem:
        excerpt = self.lines[line] if line < len(self.lines) else ""
        return Problem(message, self.location(line, column), remedy, excerpt, column)


class Node:
    __slots__ = ("column", "line", "source")

    def __init__(self, source: Source, line: int = 0, column: int = 0) -> None:
        self.source, self.line, self.column = source, line, column

    @property
    def location(self) -> Location:
        return self.source.location(self.line, self.column)

    def problem(self, message: str, remedy: str = "") -> Problem:
        return self.source.problem(self.line, self.column, message, remedy)

    def error(self, message: str, remedy: str = "") -> InputError:
        return InputError(self.problem(message, remedy))


class Scalar(Node):
    __slots__ = ("is_null", "text")

    def __init__(
        self, text: str, source: Source, line: int = 0, column: int = 0, *, is_null: bool = False
    ) -> None:
        self.source, self.line, self.column = source, line, column
        self.text, self.is_null = text, is_null
        if not text.isascii() and _SURROGATE.search(text):
            raise self.error("this text holds half of a Unicode character", "retype it")

    def problem_within(self, offset: int, message: str, remedy: str = "") -> Problem:
        """A problem at one character of the text, which may be quoted or folded over lines."""
        lines = self.source.lines
        line, column = self.line, self.column - 1
        for character in "".join(self.text[: offset + 1].split()):
            while line < len(lines) and (column := lines[line].find(character, column + 1)) < 0:
                line += 1
        if line >= len(lines):
            return Problem(message, self.location, remedy, self.text, offset)
        return self.source.problem(
            line, max(column, self.column * (line == self.line)), message, remedy
        )


class Items(Node):
    __slots__ = ("items",)

    def __init__(self, source: Source, line: int = 0, column: int = 0) -> None:
        self.source, self.line, self.column = source, line, column
        self.items: list[Node] = []


class Entries(Node):
    __slots__ = ("entries",)

    def __init__(self, source: Source, line: int = 0, column: int = 0) -> None:
        self.source, self.line, self.column = source, line, column
        self.entries: dict[str, tuple[Scalar, Node]] = {}


class Data(Node):
    """A table handed over from Python: records or a data frame."""

    __slots__ = ("value",)

    def __init__(self, value: object, source: Source) -> None:
        super().__init__(source)
        self.value = value


def is_null(node: Node) -> bool:
    return isinstance(node, Scalar) and node.is_null


def stands_alone(key: Scalar) -> bool:
    """Whether no colon follows a key, as YAML allows within braces."""
    line = key.source.lines[key.line] if key.source.lines else ""
    return bool(re.match(rf"{re.escape(key.text)} *[,}}]", line[key.column :]))


class TreeBuilder:
    """Assembles nodes that arrive in document order, keys and values alternating."""

    def __init__(self, problems: Problems) -> None:
        self.root: Node | None = None
        self._open: list[Items | Entries] = []
        self._key: Scalar | None = None
        self._problems = problems
        self._deepest = limits.NESTING.value

    @property
    def wants_key(self) -> bool:
        return self._key is None and bool(self._open) and isinstance(self._open[-1], Entries)

    def add(self, node: Node) -> None:
        parent = self._open[-1] if self._open else None
        if parent is None:
            self.root = node
        elif isinstance(parent, Items):
            parent.items.append(node)
        elif self._key is not None:
            self._enter(parent, self._key, node)
            self._key = None
        elif isinstance(node, Scalar):
            self._key = node
        else:
            raise node.error("a key must be plain text", "put it in quotes")

    def open(self, node: Items | Entries) -> None:
        self.add(node)
        self._open.append(node)
        if len(self._open) > self._deepest:
            limits.NESTING.check(len(self._open), "the document", node.location)

    def close(self) -> Items | Entries:
        return self._open.pop()

    def _enter(self, parent: Entries, key: Scalar, value: Node) -> None:
        if earlier := parent.entries.get(key.text):
            message = f"the key '{key.text}' is repeated; it is first on line {earlier[0].line + 1}"
            self._problems.add(key.problem(message, "rename or remove one of the two"))
        else:
            parent.entries[key.text] = key, value

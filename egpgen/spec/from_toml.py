"""TOML text into nodes. The standard parser gives the values; a scan adds the positions."""

import re
import tomllib
from bisect import bisect_right
from itertools import accumulate

from egpgen.spec.from_python import spelling
from egpgen.spec.nodes import Entries, Items, Node, Scalar, Source
from egpgen.support import limits
from egpgen.support.errors import InputError, Location, Problems

_KeyPath = tuple[str | int, ...]
_STRING = r'''"""(?:[^\\]|\\[\s\S])*?"{3,5}|\'\'\'[\s\S]*?\'{3,5}|"(?:[^"\\]|\\.)*+"|'[^']*\''''
_SKIPPED = re.compile(r"(?:[\s,]|#.*)*+")
_KEY = re.compile(rf"\s*({_STRING}|[\w-]+)\s*([.=]|\]\]?)")
_SCALAR = re.compile(rf"{_STRING}|[^,\]}}#\n]+")


def read_toml(text: str, source: Source, problems: Problems) -> Node:
    try:
        values = tomllib.loads(text, parse_float=str)
        return _Positions(text, source).node(values, ())
    except RecursionError:
        raise limits.NESTING.exceeded("the nesting is too deep", Location(source.name)) from None
    except ValueError as error:
        reason, _, place = str(error).partition(" (at ")
        numbers = [int(number) - 1 for number in re.findall(r"\d+", place)]
        line, column = numbers or (len(source.lines) - 1, 0)
        remedy = "put expressions in quotes, and give each key once"
        problem = source.problem(line, column, f"this is not TOML: {reason}", remedy)
        raise InputError(problem) from None


class _Positions:
    """Where each key and value of a valid TOML document starts."""

    def __init__(self, text: str, source: Source) -> None:
        self.text, self.source, self.at = text, source, 0
        self.line_starts = list(accumulate((len(line) + 1 for line in source.lines), initial=0))
        self.keys: dict[_KeyPath, int] = {}
        self.values: dict[_KeyPath, int] = {}
        self.array_lengths: dict[_KeyPath, int] = {}
        table: _KeyPath = ()
        while character := self._peek():
            if character == "[":
                table = self._header()
            else:
                self._value(self._key(table))

    def node(self, value: object, path: _KeyPath) -> Node:
        line, column = self._place(self.values.get(path, self.keys.get(path, 0)))
        if isinstance(value, dict):
            entries = Entries(self.source, line, column)
            for name, item in value.items():
                key = Scalar(name, self.source, *self._place(self.keys.get((*path, name), 0)))
                entries.entries[name] = key, self.node(item, (*path, name))
            return entries
        if isinstance(value, list):
            items = Items(self.source, line, column)
            items.items = [self.node(item, (*path, n)) for n, item in enumerate(value)]
            return items
        return Scalar(spelling(value) or "", self.source, line, column)

    def _place(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self.line_starts, offset) - 1
        return line, offset - self.line_starts[line]

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str]:
        match = pattern.match(self.text, self.at)
        assert match, "tomllib has accepted this text"
        self.at = match.end()
        return match

    def _peek(self) -> str:
        self._take(_SKIPPED)
        return self.text[self.at : self.at + 1]

    def _header(self) -> _KeyPath:
        start, is_array = self.at, self.text.startswith("[[", self.at)
        self.at += 1 + is_array
        path = self._key(())
        if is_array:
            self.array_lengths[path] = self.array_lengths.get(path, 0) + 1
            path = (*path, self.array_lengths[path] - 1)
            self.values[path] = start
        return path

    def _key(self, path: _KeyPath) -> _KeyPath:
        while True:
            match = self._take(_KEY)
            name = tomllib.loads(f"k={match[1]}")["k"] if match[1][0] in "\"'" else match[1]
            path = (*path, name)
            self.keys.setdefault(path, match.start(1))
            limits.NESTING.check(len(path), "the document", Location(self.source.name))
            if match[2] != ".":
                return path
            if path in self.array_lengths:
                path = (*path, self.array_lengths[path] - 1)

    def _value(self, path: _KeyPath) -> None:
        opening = self._peek()
        self.values[path] = self.at
        if opening not in "[{":
            self._take(_SCALAR)
            return
        self.at += 1
        count = 0
        while self._peek() not in "]}":
            self._value((*path, count) if opening == "[" else self._key(path))
            count += 1
        self.at += 1

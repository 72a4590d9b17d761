"""YAML text into nodes. Only the parser's events are used, so no YAML 1.1 type is guessed."""

import re
from typing import Any

import yaml

from egpgen.spec.nodes import Entries, Items, Node, Scalar, Source, TreeBuilder, stands_alone
from egpgen.support import limits
from egpgen.support.errors import InputError, Problem, Problems

_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_STANDARD_TAGS = {f"tag:yaml.org,2002:{t}" for t in ("str", "int", "float", "bool", "map", "seq")}
_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def read_yaml(text: str, source: Source, problems: Problems) -> Node | None:
    try:
        return _Composer(source, problems).compose(text)
    except yaml.MarkedYAMLError as error:
        problem = _explain(error, source)
        if "nesting" in (error.problem or ""):  # The parser's own limit, met as it looked ahead.
            raise limits.NESTING.exceeded("the nesting is too deep", problem.location) from None
        raise InputError(problem) from None
    except yaml.reader.ReaderError as error:
        before = text[: max(text.find(chr(error.character)), 0)].split("\n")
        message = f"YAML does not allow the character U+{error.character:04X}"
        problem = source.problem(len(before) - 1, len(before[-1]), message, "delete it")
        raise InputError(problem) from None


class _Composer:
    def __init__(self, source: Source, problems: Problems) -> None:
        self.source = source
        self.tree = TreeBuilder(problems)
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.opened: list[tuple[str | None, int]] = []
        self.count = 0  # of nodes, with aliases expanded
        self.aliased = 0

    def compose(self, text: str) -> Node | None:
        for event in yaml.parse(text, _Loader):
            kind = type(event)
            if kind is yaml.ScalarEvent:
                self._scalar(event)
            elif kind is yaml.MappingStartEvent:
                self._open(event, Entries)
            elif kind is yaml.SequenceStartEvent:
                self._open(event, Items)
            elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                self._close()
            elif kind is yaml.AliasEvent:
                self._alias(event)
            elif kind is yaml.DocumentStartEvent and self.tree.root is not None:
                raise self._at(event).error("a second document starts here", "remove the ---")
        return self.tree.root

    def _at(self, event: Any) -> Node:
        return Node(self.source, event.start_mark.line, event.start_mark.column)

    def _count(self, event: Any) -> None:
        self.count += 1
        if event.tag is not None and event.tag not in _STANDARD_TAGS:
            message = f"the YAML tag '{event.tag}' is not supported"
            raise self._at(event).error(message, "remove it, or put the value in quotes")

    def _scalar(self, event: Any) -> None:
        self._count(event)
        mark, is_null = event.start_mark, not event.style and event.value in _NULLS
        node = Scalar(event.value, self.source, mark.line, mark.column, is_null=is_null)
        if event.value[:1].isdigit() and self.tree.wants_key and stands_alone(node):
            _refuse_cut_number(node)
        self.tree.add(node)
        if event.anchor:
            self.anchors[event.anchor] = node, 1

    def _open(self, event: Any, kind: type[Items] | type[Entries]) -> None:
        self.opened.append((event.anchor, self.count))
        self._count(event)
        self.tree.open(kind(self.source, event.start_mark.line, event.start_mark.column))

    def _close(self) -> None:
        node = self.tree.close()
        anchor, count_before = self.opened.pop()
        if isinstance(node, Entries) and "<<" in node.entries:
            _merge(node)
        if anchor:
            self.anchors[anchor] = node, self.count - count_before

    def _alias(self, event: Any) -> None:
        if event.anchor not in self.anchors:
            raise self._at(event).error(
                f"the alias *{event.anchor} has no finished &{event.anchor} before it",
                "define the anchor first; if the * is meant as text, put the value in quotes",
            )
        node, size = self.anchors[event.anchor]
        self.count += size
        self.aliased += size
        limits.ALIASED_NODES.check(self.aliased, "the document", self._at(event).location)
        self.tree.add(node)


def _refuse_cut_number(rest: Scalar) -> None:
    line = rest.source.lines[rest.line]
    if cut := re.search(r":\s+([^,:]*[0-9]),$", line[: rest.column]):
        message = f"inside {{...}} the comma cuts '{cut[1]},{rest.text}' in two"
        raise rest.error(message, "write numbers with a decimal point and no grouping commas")


def _merge(node: Entries) -> None:
    key, merged = node.entries.pop("<<")
    for part in merged.items if isinstance(merged, Items) else [merged]:
        if not isinstance(part, Entries):
            raise key.error("<< can only merge keys and values", "give it an alias of a mapping")
        for name, entry in part.entries.items():
            node.entries.setdefault(name, entry)


def _explain(error: yaml.MarkedYAMLError, source: Source) -> Problem:
    mark = error.problem_mark or error.context_mark
    line, column = (mark.line, mark.column) if mark else (0, 0)
    text = source.lines[line] if line < len(source.lines) else ""
    context = error.context or ""
    if "flow" in context and text[column : column + 1] == "[" and (fixed := _quoted(text, column)):
        message = "inside {...} or [...], YAML takes the [ of an index for the start of a list"
        return source.problem(line, column, message, f"put the value in quotes: {fixed}")
    remedy = "check the indentation and brackets; quote a value that holds : # [ ] { } or ,"
    if "\t" in text[: column + 1]:
        remedy = "indent with spaces, not tabs"
    if context and error.context_mark and error.context_mark.line != line:
        context += f" that starts on line {error.context_mark.line + 1}"
    return source.problem(
        line, column, f"this is not YAML: {error.problem} {context}".strip(), remedy
    )


def _quoted(line: str, bracket: int) -> str | None:
    """The `key: value` around a bracket, with the value in quotes."""
    keys = list(re.finditer(r"([^\s{,]+):\s+", line[:bracket]))
    if not keys:
        return None
    start = end = keys[-1].end()
    depth = 0
    while end < len(line) and not (depth == 0 and re.match(r"[}\]]|,\s*\w+:", line[end:])):
        depth += (line[end] in "([") - (line[end] in ")]")
        end += 1
    value = line[start:end].strip()
    quoted = "'" + value.replace("'", "''") + "'" if '"' in value else f'"{value}"'
    return f"{keys[-1][1]}: {quoted}"

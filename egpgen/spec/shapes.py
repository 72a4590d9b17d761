"""Shapes that a document's nodes must have. Each one reads a node and states its JSON Schema."""

import re
from collections.abc import Callable, Mapping
from typing import Any, Protocol

from egpgen.spec.nodes import Data, Entries, Items, Node, Scalar, is_null
from egpgen.spec.tokens import normal_name
from egpgen.support.errors import InputError, LimitError, Problem, suggest

Schema = dict[str, Any]


class Shape(Protocol):
    def read(self, node: Node, key: Scalar) -> Any:
        """The node's value. `key` is the key it stands under."""

    def schema(self) -> Schema: ...


class Single:
    """One scalar, passed through `convert`."""

    def __init__(self, wanted: str, schema: Schema, convert: Callable[[Scalar], Any]) -> None:
        self.wanted, self._schema, self.convert = wanted, schema, convert

    def read(self, node: Node, key: Scalar) -> Any:
        if not isinstance(node, Scalar):
            raise _mismatch(node, key, self.wanted, "if this is one value, put it in quotes")
        if node.is_null and not node.text:
            raise key.error(f"'{key.text}' has no value", f"give it {self.wanted}")
        return self.convert(node)

    def schema(self) -> Schema:
        return self._schema


class ListOf:
    """A list. One item may stand without the brackets."""

    def __init__(self, item: Shape) -> None:
        self.item = item

    def read(self, node: Node, key: Scalar) -> tuple[Any, ...]:
        items = node.items if isinstance(node, Items) else [node]
        return tuple(_read_all([(self.item, item, key) for item in items]))

    def schema(self) -> Schema:
        return {"anyOf": [{"type": "array", "items": self.item.schema()}, self.item.schema()]}


class Named:
    """Values under names of the user's choosing."""

    def __init__(self, value: Shape) -> None:
        self.value = value

    def read(self, node: Node, key: Scalar) -> dict[str, Any]:
        if is_null(node):
            return {}
        if not isinstance(node, Entries):
            raise _mismatch(node, key, "names with their values", "write 'name: value' entries")
        names: dict[str, Scalar] = {}
        for name, _ in node.entries.values():
            if not name.text.strip() or names.setdefault(normal_name(name.text), name) is not name:
                raise name.error(f"the name '{name.text}' is blank or repeated", "rename it")
        values = _read_all([(self.value, value, name) for name, value in node.entries.values()])
        return dict(zip(names, values, strict=True))

    def schema(self) -> Schema:
        return {"type": ["object", "null"], "additionalProperties": self.value.schema()}


class Record:
    """Known keys, passed to `build` with the record's own key first.

    `short` names the field that a bare value stands for. A null field is absent.
    """

    def __init__(
        self,
        build: Callable[..., Any],
        fields: Mapping[str, tuple[Shape, str]],
        *,
        required: tuple[str, ...] = (),
        short: str | None = None,
        synonyms: Mapping[str, str] | None = None,
    ) -> None:
        self.build, self.fields, self.required = build, fields, required
        self.short, self.synonyms = short, synonyms or {}

    def read(self, node: Node, key: Scalar) -> Any:
        if isinstance(node, Entries):
            entries = node.entries
        elif is_null(node):
            entries = {}
        elif self.short:
            entries = {self.short: (key, node)}
        else:
            raise _mismatch(node, key, "keys and values", f"its keys are: {', '.join(self.fields)}")
        given, problems = self._recognise(entries)
        if not problems:
            place = node if isinstance(node, Entries) else key
            problems = [
                place.problem(
                    f"'{key.text}' has no '{field}'", f"add {field}: {self.fields[field][1]}"
                )
                for field in self.required
                if field not in given
            ]
        values = _read_all(list(given.values()), problems)
        arguments = (
            f"{field}_" if field in ("for", "from", "lambda") else field for field in given
        )
        return self.build(key, **dict(zip(arguments, values, strict=True)))

    def _recognise(
        self, entries: Mapping[str, tuple[Scalar, Node]]
    ) -> tuple[dict[str, tuple[Shape, Node, Scalar]], list[Problem]]:
        given: dict[str, tuple[Shape, Node, Scalar]] = {}
        problems = []
        for name, (key, value) in entries.items():
            field = self.synonyms.get(name, name)
            if field not in self.fields:
                problems.append(self._unknown(key, value, entries))
            elif field in given:
                problems.append(key.problem(f"'{field}' is given twice", "remove one spelling"))
            elif field == "lower" and is_null(value):
                # Elsewhere a null bound often means none, and here the default is 0.
                problems.append(key.problem("'lower' has no value", "write 0, or -inf for none"))
            elif not is_null(value) or _is_forgotten(field, value, self.fields[field][0]):
                given[field] = self.fields[field][0], value, key
        return given, problems

    def _unknown(
        self, key: Scalar, value: Node, entries: Mapping[str, tuple[Scalar, Node]]
    ) -> Problem:
        keys = list(entries)
        before, cut = entries[keys[keys.index(key.text) - 1]]
        remedy = suggest(key.text, self.fields)
        if (
            is_null(value)
            and isinstance(cut, Scalar)
            and cut.line == key.line
            and before is not key
        ):
            if re.fullmatch(r"[\d.]+%?", key.text):
                remedy = "write numbers with a decimal point and no grouping commas"
            elif " in " in key.text:
                whole = f'{before.text}: "{cut.text}, {key.text}"'
                remedy = f"inside {{...}} a comma ends a value, so put it in quotes: {whole}"
        return key.problem(f"unknown key '{key.text}'", remedy)

    def schema(self) -> Schema:
        properties = {
            field: {**shape.schema(), "description": description}
            for field, (shape, description) in self.fields.items()
        }
        properties |= {synonym: properties[field] for synonym, field in self.synonyms.items()}
        schema: Schema = {"type": "object", "properties": properties, "additionalProperties": False}
        if self.required:
            schema["required"] = list(self.required)
        else:
            schema["type"] = ["object", "null"]
        return {"anyOf": [schema, self.fields[self.short][0].schema()]} if self.short else schema


class ByKind:
    """One shape for a scalar, another for anything else."""

    def __init__(self, scalar: Shape, other: Shape) -> None:
        self.scalar, self.other = scalar, other

    def read(self, node: Node, key: Scalar) -> Any:
        return (self.scalar if isinstance(node, Scalar) else self.other).read(node, key)

    def schema(self) -> Schema:
        return {"anyOf": [self.scalar.schema(), self.other.schema()]}


class Rows:
    """A table written in place, or handed over from Python."""

    def read(self, node: Node, key: Scalar) -> Data | Items:
        if isinstance(node, Data):
            return node
        if not isinstance(node, Items):
            raise _mismatch(node, key, "a list of rows", "write [{column: value, ...}, ...]")
        for row in node.items:
            if not isinstance(row, Entries):
                raise _mismatch(row, key, "rows of columns and values", "write {column: value}")
            for column, cell in row.entries.values():
                if not isinstance(cell, Scalar):
                    raise _mismatch(cell, column, "one value", "put it in quotes")
        return node

    def schema(self) -> Schema:
        return {"type": "array", "items": {"type": "object"}}


def _is_forgotten(field: str, value: Node, shape: Shape) -> bool:
    """`upper:` with nothing after it is more likely a slip than a wish; `upper: null` is a wish."""
    blank = isinstance(value, Scalar) and not value.text and bool(value.source.lines)
    is_single = isinstance(shape, Single) or field in ("weight", "priority", "power")
    return blank and is_single and field != "description"


def _read_all(
    parts: list[tuple[Shape, Node, Scalar]], problems: list[Problem] | None = None
) -> list[Any]:
    values, problems = [], problems or []
    for shape, node, key in parts:
        try:
            values.append(shape.read(node, key))
        except LimitError:
            raise
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return values


def _mismatch(node: Node, key: Scalar, wanted: str, remedy: str) -> InputError:
    if isinstance(node, Scalar):
        found = f"'{node.text}'"
    else:
        found = "keys and values" if isinstance(node, Entries) else "a list"
    return node.error(f"'{key.text}' takes {wanted}, not {found}", remedy)

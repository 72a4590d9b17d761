"""Loads a specification, and applies what the user overrides."""

import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from egpgen.spec.declarations import Achievement, Document, Parameter, TableSource
from egpgen.spec.from_python import read_python, reusable, spelling
from egpgen.spec.grammar import DOCUMENT
from egpgen.spec.nodes import Data, Entries, Node, Scalar, Source
from egpgen.spec.parser import parse_expression
from egpgen.spec.rules import broken_rules
from egpgen.spec.tokens import normal_name
from egpgen.support import files
from egpgen.support.errors import InputError, Location, Problem, Problems, suggest

_PASTED_SPACES = re.compile("[\u00a0\u2007\u2009\u202f]")


def load_file(path: Path) -> Document:
    data = files.read_bytes(path)
    read = _reader(path)
    # As indentation, or after a colon, a non-breaking space would become part of a key.
    text = _PASTED_SPACES.sub(" ", files.decode(data, str(path)))
    if text.lstrip().startswith("```"):  # Pasted with its Markdown fence.
        text = re.sub(r"(?m)^```\w*$", "", text)
    source, problems = Source(str(path), text), Problems()
    root = read(text, source, problems)
    return _checked(root, Scalar(path.stem, source), problems)._replace(file=path)


def load_data(data: Mapping[str, Any]) -> Document:
    root = read_python(data)
    return _checked(root, Scalar("model", root.source), Problems())


def is_specification(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml", ".toml", ".json")


def _reader(path: Path) -> Callable[[str, Source, Problems], Node | None]:
    match path.suffix.lower():
        case ".yaml" | ".yml":
            from egpgen.spec.from_yaml import read_yaml

            return read_yaml
        case ".toml":
            from egpgen.spec.from_toml import read_toml

            return read_toml
        case ".json":
            from egpgen.spec.from_json import read_json

            return read_json
    remedy = (
        "a specification ends in .yaml, .yml, .toml or .json; 'base:' puts goals on a model file"
    )
    raise InputError(Problem("this is not a specification", Location(str(path)), remedy))


def _checked(root: Node | None, name: Scalar, problems: Problems) -> Document:
    if not isinstance(root, Entries):
        remedy = "start with 'variables:' and 'goals:'; 'egpgen init' writes an example"
        raise (root or name).error("a specification is a set of keys and values", remedy)
    with problems.gathering():
        document: Document = DOCUMENT.read(root, name)
        problems.add(*broken_rules(document))
    problems.raise_any()
    return document


def with_parameters(document: Document, values: Mapping[str, object]) -> Document:
    parameters = dict(document.parameters)
    for name, value in values.items():
        source = Source(f"the value given for {name}")
        declared = _declared("parameter", name, parameters, source)
        parameters[normal_name(name)] = Parameter(declared.key, _given(value, source))
    return document._replace(parameters=parameters)


def with_lambda(document: Document, value: object) -> Document:
    node = _given(value, Source("the value given for lambda"))
    achievement = document.achievement or Achievement(node)
    changed = achievement._replace(method=None, lambda_=parse_expression(node))
    return document._replace(achievement=changed)


def with_tables(document: Document, replacements: Mapping[str, object]) -> Document:
    """Swap tables for other files, records or frames. Only a file keeps how it is to be read."""
    tables = dict(document.tables)
    for name, value in replacements.items():
        source = Source(f"the table given for {name}")
        table: TableSource = _declared("table", name, tables, source)
        if isinstance(value, str | os.PathLike):
            file = Scalar(str(Path(value).absolute()), source)
            if _is_workbook(table.file) and not _is_workbook(file):
                table = table._replace(sheet=None, range=None)
            table = table._replace(file=file, rows=None)
        else:
            rows = Data(reusable(value, source), source)
            table = TableSource(
                table.name, None, rows, table.key, missing=table.missing, dates=table.dates
            )
        tables[normal_name(name)] = table
    return document._replace(tables=tables)


def _is_workbook(file: Scalar | None) -> bool:
    return file is not None and Path(file.text).suffix.lower().startswith((".xls", ".ods"))


def _declared(kind: str, name: str, section: Mapping[str, Any], source: Source) -> Any:
    if normal_name(name) not in section:
        remedy = suggest(name, section, "" if section else f"declare it under '{kind}s'")
        raise Node(source).error(f"the specification has no {kind} '{name}'", remedy)
    return section[normal_name(name)]


def _given(value: object, source: Source) -> Scalar:
    text = (spelling(value) or "").strip()
    if not text:
        raise Node(source).error(f"{value!r} is not a value", "give a number or text")
    return Scalar(text, source)

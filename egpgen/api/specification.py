"""Loading a specification, in any of the forms that the public functions take."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from egpgen.api.builder import Builder
from egpgen.spec import loading
from egpgen.spec.declarations import Document
from egpgen.spec.from_python import as_dict
from egpgen.support.files import PathLike


class Specification:
    """A checked specification, from `load`. Its tables are read each time it is used."""

    def __init__(self, document: Document) -> None:
        self._document = document

    def __repr__(self) -> str:
        return f"<Specification {(self._document.name or self._document.key).text}>"


Spec: TypeAlias = Specification | Builder | Mapping[str, Any] | PathLike


def load(
    spec: Spec,
    *,
    parameters: Mapping[str, object] | None = None,
    tables: Mapping[str, object] | None = None,
    lambda_: float | str | None = None,
) -> Specification:
    """Read and check a specification: a YAML, TOML or JSON file, a dict or a Builder.

    `parameters` and `lambda_` override its own. `tables` swaps tables for other files, lists of
    records, or pandas or Polars frames.
    """
    document = loading.with_parameters(document_of(spec), as_dict(parameters, "parameters"))
    document = loading.with_tables(document, as_dict(tables, "tables"))
    return Specification(document if lambda_ is None else loading.with_lambda(document, lambda_))


def document_of(spec: Spec) -> Document:
    if isinstance(spec, Specification):
        return spec._document
    if isinstance(spec, str | os.PathLike):
        return loading.load_file(Path(spec))
    return loading.load_data(spec.to_dict() if isinstance(spec, Builder) else spec)


def document_or_model_file(source: Spec) -> Document | Path:
    if isinstance(source, str | os.PathLike) and not loading.is_specification(Path(source)):
        return Path(source)
    return document_of(source)

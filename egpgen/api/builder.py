"""Builds a specification in code, one declaration at a time."""

from typing import Any, Self

from egpgen.support.errors import InputError, Problem


class Builder:
    """Keywords are the specification's keys, with `for_` and `lambda_` for `for` and `lambda`.

    Each method returns the builder, and every function that takes a specification takes it.
    """

    def __init__(self, name: str = "model", **keys: Any) -> None:
        self._data: dict[str, Any] = {"name": name, **keys}

    def parameter(self, name: str, value: object) -> Self:
        return self._declare("parameters", name, value)

    def table(self, name: str, rows: object = None, **keys: Any) -> Self:
        """`rows` are records or a data frame; or give `file`."""
        return self._declare("tables", name, _keys(keys, rows=rows))

    def set(self, name: str, members: object) -> Self:
        return self._declare("sets", name, members)

    def variable(self, name: str, **keys: Any) -> Self:
        return self._declare("variables", name, _keys(keys))

    def expression(self, name: str, expr: str, **keys: Any) -> Self:
        return self._declare("expressions", name, _keys(keys, expr=expr))

    def constraint(self, name: str, expr: str, **keys: Any) -> Self:
        return self._declare("constraints", name, _keys(keys, expr=expr))

    def scale(self, name: str, **keys: Any) -> Self:
        return self._declare("scales", name, _keys(keys))

    def goal(self, name: str, expr: str | None = None, **keys: Any) -> Self:
        return self._declare("goals", name, _keys(keys, expr=expr))

    def achievement(self, **keys: Any) -> Self:
        self._data["achievement"] = _keys(keys)
        return self

    def to_dict(self) -> dict[str, Any]:
        return {key: dict(v) if isinstance(v, dict) else v for key, v in self._data.items()}

    def _declare(self, section: str, name: str, value: object) -> Self:
        declared = self._data.setdefault(section, {})
        if name in declared:
            message = f"'{name}' is already among the {section}"
            raise InputError(Problem(message, remedy="give this one another name"))
        declared[name] = value
        return self


def _keys(keys: dict[str, Any], **optional: Any) -> dict[str, Any]:
    given = {key: value for key, value in optional.items() if value is not None}
    return given | {key.rstrip("_"): value for key, value in keys.items()}

"""Saves a result as CSV, xlsx or JSON."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from egpgen.reports.result import Result
from egpgen.reports.spreadsheets import Row, write_csv, write_workbook
from egpgen.support import files

_SUMMARY = "status", "objective", "max_penalty", "total_penalty", "solver"
_SECTIONS = "goals", "variables", "expressions", "shadow_prices", "levels", "conflict"
_CSV_COLUMNS = "kind", "name", "value", "low", "high", "under", "over", "penalty", "priority"


def check_result_path(path: Path) -> str:
    return files.checked_suffix(path, (".csv", ".xlsx", ".json"), "a result")


def save_result(result: Result, path: Path) -> None:
    match check_result_path(path):
        case ".json":
            files.write_text(path, files.as_json(result.to_dict()) + "\n")
        case ".csv":
            rows = ([record.get(column) for column in _CSV_COLUMNS] for record in _records(result))
            write_csv(path, [_CSV_COLUMNS, *rows])
        case ".xlsx":
            sheets = {"summary": [("name", "value"), *_summary(result)]}
            sections = {name: _sheet(result.records(name)) for name in _SECTIONS}
            write_workbook(path, {**sheets, **{n: rows for n, rows in sections.items() if rows}})


def _summary(result: Result) -> list[tuple[str, Any]]:
    return [
        *((field, getattr(result, field)) for field in _SUMMARY),
        *(("note", note) for note in result.notes),
        *(("warning", warning.message) for warning in result.warnings),
    ]


def _records(result: Result) -> Iterator[dict[str, Any]]:
    """Every section as rows of one table."""
    for name, value in _summary(result):
        yield {"kind": "summary", "name": name, "value": value}
    for level in result.records("levels"):
        priority = level.pop("priority")
        for name, value in level.items():
            yield {"kind": "level", "name": name, "value": value, "priority": priority}
    for section in _SECTIONS[:4]:
        yield from ({"kind": section[:-1], **record} for record in result.records(section))
    for member in result.conflict:
        yield {
            "kind": "conflict",
            "name": member.name,
            "value": f"{member.kind} {member.condition}",
        }


def _sheet(records: list[dict[str, Any]]) -> list[Row]:
    """Each part of a key gets a column of its own, at the end, for pivot tables."""
    if not records:
        return []
    keys = [record.pop("key", ()) for record in records]
    key_headers = [f"key {n + 1}" for n in range(max(map(len, keys)))]
    rows = ([*record.values(), *key] for record, key in zip(records, keys, strict=True))
    return [[*records[0], *key_headers], *rows]

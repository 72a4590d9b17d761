"""Saves a result as CSV or xlsx."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from egpgen.reports.spreadsheets import Row, write_csv, write_workbook
from egpgen.support import files

_SECTIONS = "goals", "variables", "expressions", "shadow_prices", "levels", "conflict"
_CSV_COLUMNS = "kind", "name", "value", "low", "high", "under", "over", "penalty", "priority"
_Records = Callable[[str], list[dict[str, Any]]]


def check_result_path(path: Path) -> str:
    return files.checked_suffix(path, (".csv", ".xlsx", ".json"), "a result")


def save_tables(summary: list[tuple[str, Any]], records: _Records, path: Path) -> None:
    if check_result_path(path) == ".csv":
        rows = ([row.get(column) for column in _CSV_COLUMNS] for row in _rows(summary, records))
        write_csv(path, [_CSV_COLUMNS, *rows])
    else:
        sheets = {name: sheet for name in _SECTIONS if (sheet := _sheet(records(name)))}
        write_workbook(path, {"summary": [("name", "value"), *summary], **sheets})


def _rows(summary: list[tuple[str, Any]], records: _Records) -> Iterator[dict[str, Any]]:
    """Every section as rows of one table."""
    for name, value in summary:
        yield {"kind": "summary", "name": name, "value": value}
    for level in records("levels"):
        priority = level.pop("priority")
        for name, value in level.items():
            yield {"kind": "level", "name": name, "value": value, "priority": priority}
    for section in _SECTIONS[:4]:
        yield from ({"kind": section[:-1], **record} for record in records(section))
    for member in records("conflict"):
        yield {**member, "kind": "conflict", "value": f"{member['kind']} {member['condition']}"}


def _sheet(records: list[dict[str, Any]]) -> list[Row]:
    """Each part of a key gets a column of its own, at the end, for pivot tables."""
    if not records:
        return []
    keys = [record.pop("key", ()) for record in records]
    key_headers = [f"key {n + 1}" for n in range(max(map(len, keys)))]
    rows = ([*record.values(), *key] for record, key in zip(records, keys, strict=True))
    return [[*records[0], *key_headers], *rows]

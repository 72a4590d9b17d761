"""A result as a CSV file or a workbook."""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from egpgen.reports.axes import Key, typed
from egpgen.reports.display import NOISE
from egpgen.reports.grids import Layout, Members, plan_of
from egpgen.reports.spreadsheets import Row, Sheet, sheet_name, write_csv, write_workbook
from egpgen.reports.standing import Standing
from egpgen.support import files
from egpgen.support.arrays import Floats
from egpgen.support.templating import check_folder

Summary = list[tuple[str, Any]]
_Records = Callable[[str], list[dict[str, Any]]]

_SECTIONS = "goals", "variables", "expressions", "shadow_prices", "levels", "conflict"
_CSV_COLUMNS = "kind", "name", "value", "low", "high", "under", "over", "penalty", "priority"
# Programs may read these by position, so the keys follow them and any others follow the keys.
_BEFORE_KEYS = {*_CSV_COLUMNS, "family"}
_MOST_FAMILY_SHEETS = 200
_MOST_COLUMNS = 16_000


def check_result_path(path: Path) -> str:
    return files.checked_suffix(path, (".csv", ".xlsx", ".json", ".html"), "a result")


def check_outputs(paths: Iterable[Path], templates: Path | None) -> None:
    """Before a solve, which may be long."""
    for path in paths:
        check_result_path(path)
    if templates is not None:
        check_folder(templates)


def save_csv(summary: Summary, records: _Records, path: Path) -> None:
    rows = ([row.get(column) for column in _CSV_COLUMNS] for row in _rows(summary, records))
    write_csv(path, [_CSV_COLUMNS, *rows])


def _rows(summary: Summary, records: _Records) -> Iterator[dict[str, Any]]:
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


def save_workbook(
    standing: Standing | None, summary: Summary, records: _Records, path: Path
) -> None:
    """First the lists of everything, and then a grid for each family."""
    rows: list[Row] = [("name", "value"), *summary]
    sheets, sections = {"summary": Sheet(rows, frozen=0)}, {n: records(n) for n in _SECTIONS}
    for goal, record in enumerate(sections["goals"]):
        record["status"] = standing and standing.status(goal)
    sheets |= {name: _listed(listed) for name, listed in sections.items() if listed}
    if standing:
        rows += _verdict(standing)
        sheets["penalties"] = _penalties(standing)
        for count, (title, sheet) in enumerate(_families(standing)):
            if count == _MOST_FAMILY_SHEETS:
                rows.append(("note", f"Only the first {count} families have sheets of their own."))
                break
            sheets[sheet_name(title, [*sheets, *_SECTIONS])] = sheet
    write_workbook(path, sheets)


def _verdict(standing: Standing) -> Summary:
    missed = int(standing.is_missed.sum())
    return [
        ("model", standing.program.name),
        ("verdict", standing.verdict()),
        ("goals met", int(standing.has_target.sum()) - missed),
        ("goals missed", missed),
        *((f"miss {n}", miss) for n, miss in enumerate(standing.costliest(5), 1)),
    ]


def _penalties(standing: Standing) -> Sheet:
    subtotals = standing.subtotals()
    rows = [
        (s.name, s.priority, len(s.goals), s.missed, s.penalty, ", ".join(standing.worst_of(s)))
        for s in subtotals
    ]
    marked = {line for line, subtotal in enumerate(subtotals, 1) if subtotal.missed}
    return Sheet([("family", "priority", "goals", "missed", "penalty", "worst"), *rows], 1, marked)


def _listed(records: list[dict[str, Any]]) -> Sheet:
    """Each part of a key gets a column of its own, for pivot tables."""
    if "key" not in records[0]:
        return Sheet([list(records[0]), *(list(record.values()) for record in records)])
    before = [field for field in records[0] if field in _BEFORE_KEYS]
    after = [field for field in records[0] if field not in _BEFORE_KEYS and field != "key"]
    keys = [f"key {n + 1}" for n in range(max(len(record["key"]) for record in records))]
    rows = [
        [*map(record.get, before), *key, *[None] * (len(keys) - len(key)), *map(record.get, after)]
        for record, key in zip(records, _typed_keys(records), strict=True)
    ]
    missed = {line for line, record in enumerate(records, 1) if record.get("status") == "missed"}
    return Sheet([[*before, *keys, *after], *rows], 1, missed)


def _typed_keys(records: list[dict[str, Any]]) -> Iterator[tuple[Key, ...]]:
    for _, family in groupby(records, itemgetter("family")):
        keys = [record["key"] for record in family]
        yield from zip(*map(typed, zip(*keys, strict=True)), strict=True) if keys[0] else keys


def _families(standing: Standing) -> Iterator[tuple[str, Sheet]]:
    for members, (values,) in plan_of(standing.program, standing.point[None]):
        if members.is_indexed:
            yield members.name, _grid(Layout.natural(members, may_name=False), values)
            if (named := Layout.natural(members)).named is not None:
                yield f"{members.name} by name", _grid(named, values)


def _key(members: Members, member: int) -> list[Key]:
    return [axis.typed[axis.of[member]] for axis in members.axes]


def _grid(layout: Layout, values: Floats) -> Sheet:
    members, (height, width) = layout.members, layout.shape
    if width > _MOST_COLUMNS or height * width > max(20 * len(values), 100_000):
        layout = Layout(members, None)  # It would be nearly all blanks, so list the members.
    rows, columns = layout.whole()
    keys = (_key(members, member) for member in layout.row_members(rows).tolist())
    cells = layout.cells(np.where(np.abs(values) < NOISE, 0.0, values), rows, columns)
    across = layout.columns if layout.across is None else members.axes[layout.across].typed
    body = [
        [
            *(key[n] for n in layout.down),
            *(None if cell == "" or cell != cell else cell for cell in row),
        ]
        for key, row in zip(keys, cells, strict=True)
    ]
    header = [*(f"key {n + 1}" for n in layout.down), *across]
    return Sheet([header, *body], len(layout.down), is_grid=True)

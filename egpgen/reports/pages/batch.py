"""The page of a batch: its scenarios against its goals."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from egpgen.reports.batch import GoalCell, Summary
from egpgen.reports.display import NOISE, clipped, readable
from egpgen.reports.pages.page import Page, heading, label
from egpgen.support.wording import counted

_MOST_SCENARIOS, _MOST_CELLS, _MOST_COLUMNS = 2000, 25_000, 60
_FIGURES = {
    "objective": "Objective",
    "max_penalty": "Worst penalty",
    "total_penalty": "Total penalty",
}
_SHADES = 4


class Cell(NamedTuple):
    """It sorts by any `number`. A goal that falls short has a `penalty` and a `shade`."""

    text: str
    number: float | None = None
    penalty: str = ""
    shade: int = 0


class Scenario(NamedTuple):
    name: str
    status: str
    remark: str
    cells: list[Cell]


def batch_page(summary: Summary) -> Page:
    records, worst = summary.records, dict[str, float]()
    for cells in summary.goals:
        for name, cell in cells.items():
            worst[name] = max(worst.get(name, 0.0), cell.penalty)
    costliest = set(sorted(worst, key=lambda name: -worst[name])[:_MOST_COLUMNS])
    goals = [name for name in worst if name in costliest]
    given, reported = summary.given[:_MOST_COLUMNS], summary.reported[:_MOST_COLUMNS]
    fields = [*given, *_FIGURES, *reported]
    room = min(_MOST_SCENARIOS, _MOST_CELLS // (len(fields) + len(goals)))
    troubled = [n for n, record in enumerate(records) if record["status"] != "optimal"]
    shown = sorted(list(dict.fromkeys([*troubled[: room // 2], *range(len(records))]))[:room])
    scenarios = [
        Scenario(
            label(records[n]["name"]),
            records[n]["status"].replace("_", " "),
            _remark(records[n]),
            [_figure(records[n][field]) for field in fields]
            + [_goal(summary.goals[n].get(name), worst[name]) for name in goals],
        )
        for n in shown
    ]
    parts = (
        (len(shown), len(records), "scenarios"),
        (len(fields) - len(_FIGURES), len([*summary.given, *summary.reported]), "values"),
        (len(goals), len(worst), "goals"),
    )
    omitted = ", ".join(f"{n:,} of {total:,} {what}" for n, total, what in parts if n < total)
    statuses = Counter(record["status"].replace("_", " ") for record in records)
    values = heading(clipped(summary.title)) | {
        "verdict": f"{counted(len(records), 'scenario')}: "
        + ", ".join(f"{count:,} {status}" for status, count in statuses.most_common()),
        "is_sound": not troubled,
        "groups": [
            ("Given", list(map(label, given))),
            ("Achieved", [*_FIGURES.values(), *map(label, reported)]),
            ("Goals", list(map(label, goals))),
        ],
        "scenarios": scenarios,
        "omitted": omitted and f"This shows {omitted}. summary.csv and the results have the rest.",
    }
    return Page("batch.html.j2", values)


def _remark(record: Mapping[str, Any]) -> str:
    stale = record["stale"] and f"Left from an earlier run, and out of date: {record['stale']}"
    return " ".join(clipped(text, 300) for text in (record["error"], stale) if text)


def _figure(value: object) -> Cell:
    if isinstance(value, int):  # A year or a code has no commas.
        return Cell(str(value), value)
    if isinstance(value, float):
        return Cell(readable(value), value)
    return Cell("" if value is None else label(str(value)))


def _goal(cell: GoalCell | None, worst: float) -> Cell:
    if cell is None:
        return Cell("")
    text = f"{cell.members - cell.missed:,} of {cell.members:,} met"
    if cell.members == 1:
        text = readable(math.nan if cell.value is None else cell.value)
    if not cell.missed:
        return Cell(text, 0)
    shade = max(math.ceil(_SHADES * cell.penalty / max(worst, NOISE) - 1e-6), 1)
    return Cell(text, cell.penalty, readable(cell.penalty), shade)

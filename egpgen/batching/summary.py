"""The summary of a batch, made from its entries and result files: a new column costs no solve."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any
from unicodedata import normalize

from egpgen.batching.jobs import FIGURES, RESULT_ENDING
from egpgen.batching.manifest import Entry, listed_files
from egpgen.reports.batch import GoalCell, Summary
from egpgen.spec.declarations import Document
from egpgen.support.errors import MOST_NAMES_SEARCHED, Location, Problem, Problems, suggest
from egpgen.support.files import system_name

_OWN = "name", "status", *FIGURES, "error", "stale"
_SECTIONS = "goals", "expressions", "variables"
_MOST_GOALS = 12  # With more, each family of goals is one column of the page.
_NOISE = 1e-6  # A solver may stop this short of a target.
_OPTION = Location("--report")


def check_reported(names: Sequence[str], documents: Collection[Document]) -> None:
    """Refuses a family that is not declared. Its members are known only after a solve."""
    if any(document.base for document in documents):
        return  # A model file brings names of its own.
    sections = *_SECTIONS, "constraints"  # which may be softened into goals
    known = [name for own in documents for part in sections for name in getattr(own, part)]
    problems = Problems()
    for family in map(_family, map(_plain, names)):
        if family not in map(_plain, known):
            message = f"no specification has a goal, expression or variable '{family}'"
            problems.add(Problem(message, _OPTION, suggest(family, known)))
    problems.raise_any()


def given_headers(entries: Sequence[Entry]) -> dict[str, str]:
    names = (name for entry in entries for name in entry["parameters"])
    return {name: f"{name} (parameter)" if name in _OWN else name for name in names}


def records(entries: Sequence[Entry], columns: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    given = given_headers(entries)
    return [
        {
            "name": entry["name"],
            "status": (entry["result"] or entry)["status"],
            **{header: entry["parameters"].get(name) for name, header in given.items()},
            **{figure: (entry["result"] or {}).get(figure) for figure in FIGURES},
            **{header: column[row] for header, column in columns.items()},
            "error": entry["error"] and entry["error"].partition("\n")[0],
            "stale": " ".join(file["path"] for file in entry["stale"]) or None,
        }
        for row, entry in enumerate(entries)
    ]


def summarised(
    folder: Path, entries: Sequence[Entry], reported: Sequence[str]
) -> tuple[Summary, list[Problem]]:
    """With a warning for each `reported` name that no solution has."""
    found: dict[str, dict[tuple[str, str], dict[int, Any]]] = {
        _plain(asked): defaultdict(dict) for asked in reported
    }
    goals: list[dict[str, GoalCell]] = [{} for _ in entries]
    sample: list[str] = []
    for row, result in _solutions(folder, entries):
        goals[row] = _cells(result["goals"])
        for section in _SECTIONS if reported else ():
            for name, value in result[section].items():
                for asked in found.keys() & {plain := _plain(name), _family(plain)}:
                    found[asked][name, section][row] = (
                        value["value"] if section == "goals" else value
                    )
        sample = sample or [name for section in _SECTIONS for name in result[section]]
    given, columns = list(given_headers(entries).values()), {}
    merged = {key: values for members in found.values() for key, values in members.items()}
    for (name, section), values in merged.items():
        is_taken = name in columns or name in _OWN or name in given
        header = f"{name} ({section[:-1]})" if is_taken else name
        columns[header] = [values.get(row) for row in range(len(entries))]
    warnings = [
        Problem(f"no solution has '{asked}'", _OPTION, suggest(asked, sample[:MOST_NAMES_SEARCHED]))
        for asked in reported
        if sample and not found[_plain(asked)]
    ]
    title = ", ".join(dict.fromkeys(e["inputs"][0]["path"] for e in entries if e["inputs"]))
    return Summary(title, records(entries, columns), given, list(columns), goals), warnings


def _solutions(folder: Path, entries: Sequence[Entry]) -> Iterator[tuple[int, dict[str, Any]]]:
    for row, entry in enumerate(entries):
        for name, _ in listed_files(entry) if entry["status"] == "ok" else ():
            if name.endswith(RESULT_ENDING):
                yield row, json.loads((folder / system_name(name)).read_bytes())


def _cells(goals: Mapping[str, Mapping[str, Any]]) -> dict[str, GoalCell]:
    families: dict[str, dict[str, GoalCell]] = defaultdict(dict)
    for name, goal in goals.items():
        value, miss = goal["value"], (goal["under"] or 0) + (goal["over"] or 0)
        is_missed = bool(goal["penalty"]) if value is None else miss > _NOISE + 1e-9 * abs(value)
        families[_family(name)][name] = GoalCell(value, goal["penalty"], int(is_missed), 1)
    cells: dict[str, GoalCell] = {}
    for family, members in families.items():
        _, penalties, missed, _ = zip(*members.values(), strict=True)
        whole = {family: GoalCell(None, sum(penalties), sum(missed), len(members))}
        cells |= whole if len(goals) > _MOST_GOALS and len(members) > 1 else members
    return cells


def _family(name: str) -> str:
    return name.partition("[")[0]


def _plain(name: str) -> str:
    """As it may be typed: ship[a, "b"] is ship[a,b]."""
    return normalize("NFC", name).strip().replace(", ", ",").replace('"', "").replace("'", "")

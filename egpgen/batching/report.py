"""The result of a batch, and its summary table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from egpgen.batching.manifest import Entry
from egpgen.batching.worker import FIGURES
from egpgen.support.errors import Problem, listed


class Batch:
    """`scenarios` has the manifest's entry for each scenario, and `failed` those that failed.

    `skipped` counts the scenarios that were current, and `removed` the models that are not asked
    for any more. `set_aside` has the paths of the files that were moved out of the way.
    """

    def __init__(
        self,
        folder: Path,
        manifest: Entry,
        skipped: int,
        removed: int,
        set_aside: Sequence[Path] = (),
    ) -> None:
        self.folder, self.skipped, self.removed = folder, skipped, removed
        self.set_aside = list(set_aside)
        self._manifest = manifest
        self.scenarios: list[dict[str, Any]] = manifest["scenarios"]
        self.failed = [entry for entry in self.scenarios if entry["status"] == "failed"]

    def records(self) -> list[dict[str, Any]]:
        """The summary table, as rows for a data frame."""
        return summary_records(self.scenarios)

    def to_dict(self) -> dict[str, Any]:
        """What manifest.json holds."""
        return dict(self._manifest)

    def __repr__(self) -> str:
        return f"<Batch of {len(self.scenarios)} scenarios, {len(self.failed)} failed>"


def summary_records(entries: Sequence[Entry]) -> list[dict[str, Any]]:
    own = "name", "status", *FIGURES, "error", "stale"
    headers = {
        name: f"{name} (parameter)" if name in own else name
        for entry in entries
        for name in entry["parameters"]
    }
    return [
        {
            "name": entry["name"],
            "status": (entry["result"] or entry)["status"],
            **{header: entry["parameters"].get(name) for name, header in headers.items()},
            **{figure: (entry["result"] or {}).get(figure) for figure in FIGURES},
            "error": entry["error"] and entry["error"].partition("\n")[0],
            "stale": " ".join(file["path"] for file in entry["stale"]) or None,
        }
        for entry in entries
    ]


def scenario_warnings(entries: Sequence[Entry]) -> Iterator[Problem]:
    """Each warning once, however many scenarios share it."""
    names = defaultdict(list)
    for entry in entries:
        for warning in entry["warnings"]:
            names[warning].append(entry["name"])
    for warning, sharing in names.items():
        message, _, remedy = warning.partition("\n  fix: ")
        first_line = message.partition("\n")[0]
        yield Problem(f"{first_line} (in {listed(sharing, 3)})", remedy=remedy)

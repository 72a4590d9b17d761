"""The result of a batch, and its summary table."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from egpgen.batching import summary
from egpgen.batching.manifest import Entry
from egpgen.support.errors import Problem, listed

_MOST_KINDS = 10
# A number or a member's key, but not a line's number or a digit in a name.
_FIGURE = re.compile(r"(?<![\w:])-?\d[\d.,]*(e[+-]?\d+)?|\[.*?\]")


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
        records: Sequence[Mapping[str, Any]] = (),
    ) -> None:
        self.folder, self.skipped, self.removed = folder, skipped, removed
        self.set_aside = list(set_aside)
        self._manifest, self._records = manifest, records
        self.scenarios: list[dict[str, Any]] = manifest["scenarios"]
        self.failed = [entry for entry in self.scenarios if entry["status"] == "failed"]

    def records(self) -> list[dict[str, Any]]:
        """The summary table, as rows for a data frame."""
        return [dict(row) for row in self._records] or summary.records(self.scenarios, {})

    def to_dict(self) -> dict[str, Any]:
        """What manifest.json holds."""
        return dict(self._manifest)

    def __repr__(self) -> str:
        return f"<Batch of {len(self.scenarios)} scenarios, {len(self.failed)} failed>"


def scenario_warnings(entries: Sequence[Entry]) -> list[Problem]:
    """Each kind of warning once, however many scenarios have it with figures of their own."""
    names = defaultdict(list)
    for entry in entries:
        for warning in entry["warnings"]:
            names[warning].append(entry["name"])
    kinds = defaultdict(list)
    for warning in names:
        kinds[_FIGURE.sub("", warning.partition("\n")[0])].append(warning)
    problems = []
    for first, *alike in list(kinds.values())[:_MOST_KINDS]:
        others = dict.fromkeys(name for warning in alike for name in names[warning])
        where = listed(names[first], 3) + f"; likewise in {listed(others, 1)}" * bool(others)
        line, remedy = first.partition("\n")[0], first.partition("\n  fix: ")[2]
        problems.append(Problem(f"{line} (in {where})", remedy=remedy))
    if (more := len(kinds) - _MOST_KINDS) > 0:
        problems.append(Problem(f"... and {more:,} more, which the manifest lists"))
    return problems

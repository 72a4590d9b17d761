"""The stored form of a batch: an entry for each scenario, and the manifest that lists them."""

import hashlib
import json
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from egpgen.batching.inputs import digest
from egpgen.batching.jobs import Outcome, Settings, Task
from egpgen.support.templating import BUILT_IN

Entry = dict[str, Any]

FORMAT_VERSION = 1
MANIFEST = "manifest.json"

_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,17})(?P<fraction>(\.[0-9]+)?([eE][+-]?[0-9]+)?)")
# These stand until an input changes. Any other failure may pass, so it is tried again.
_FINAL_STATUSES = "infeasible", "unbounded"


class Ledger:
    """Makes the entries of one run, and tells which earlier ones it would have made."""

    def __init__(self, settings: Settings, versions: Mapping[str, str]) -> None:
        options = settings._asdict()
        del options["templates"], options["solver"]  # The inputs and versions say more.
        if not settings.solver_options:
            del options["solver_options"]
        self.head: Entry = {
            "format_version": FORMAT_VERSION,
            "versions": dict(versions),
            "options": options | {"formats": list(settings.formats)},
        }
        # In a checkout, the built-in templates can be edited within one version.
        self._salt = json.dumps(
            [self.head, digest(BUILT_IN / "lp.j2"), digest(BUILT_IN / "mps.j2")]
        )

    def entry(self, task: Task, outcome: Outcome) -> Entry:
        given = {**task.parameters, **({} if task.lambda_ is None else {"lambda": task.lambda_})}
        entry = {
            "name": task.name,
            "status": "ok" if outcome.error is None else "failed",
            "error": outcome.error,
            "parameters": {name: _typed(text) for name, text in given.items()} | {**task.swapped},
            "files": [
                {"path": task.stem + ending, "sha256": sha256}
                for ending, sha256 in outcome.files.items()
            ],
            "inputs": [
                {"role": file.role, "name": file.name, "path": file.shown, "sha256": file.sha256}
                for file in task.inputs
            ],
            "warnings": list(outcome.warnings),
            "result": outcome.result,
        }
        # It covers the outcome as well as its causes, so an entry that was edited is not believed.
        covered = json.dumps([self._salt, task.parameters, task.lambda_, entry])
        return entry | {"fingerprint": hashlib.sha256(covered.encode()).hexdigest()}

    def still_holds(self, earlier: Entry, task: Task) -> bool:
        """Whether running the task would give that entry again."""
        try:
            if earlier["error"] is not None and earlier["result"]["status"] not in _FINAL_STATUSES:
                return False
            files = {f["path"].removeprefix(task.stem): f["sha256"] for f in earlier["files"]}
            outcome = Outcome(earlier["error"], files, earlier["warnings"], earlier["result"])
            return task.error is None and self.entry(task, outcome) == earlier
        except (KeyError, TypeError, AttributeError):
            return False


def _typed(text: str) -> str | int | float:
    number = _NUMBER.fullmatch(text)
    if number is None or not math.isfinite(float(text)):
        return text
    return float(text) if number["fraction"] else int(text)


def manifest_text(head: Mapping[str, Any], entries: Iterable[Entry]) -> str:
    """One line for each scenario, which keeps it quick to write and easy to compare."""
    fields = "".join(f"{json.dumps(key)}: {json.dumps(value)},\n" for key, value in head.items())
    return "{\n" + fields + '"scenarios": [\n' + ",\n".join(map(json.dumps, entries)) + "\n]\n}\n"


def listed_files(entry: Entry) -> list[tuple[str, str]]:
    """The paths and hashes in an entry from a file, which may hold anything."""
    files = entry.get("files")
    return [
        (file["path"], file["sha256"])
        for file in (files if isinstance(files, list) else ())
        if isinstance(file, dict)
        if isinstance(file.get("path"), str) and isinstance(file.get("sha256"), str)
    ]

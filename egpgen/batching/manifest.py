"""The stored form of a batch: an entry for each scenario, and the manifest that lists them."""

import hashlib
import json
import math
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from egpgen.batching.inputs import digest
from egpgen.batching.jobs import RESULT_ENDING, Outcome, Settings, Task
from egpgen.support.templating import BUILT_IN

Entry = dict[str, Any]

FORMAT_VERSION = 1
MANIFEST = "manifest.json"

_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,17})(?P<fraction>(\.[0-9]+)?([eE][+-]?[0-9]+)?)")
# These stand until an input changes. Any other failure may pass, so it is tried again.
_FINAL_STATUSES = "infeasible", "unbounded"


class Ledger:
    """Makes the entries of one run, and tells which earlier ones it would have made."""

    def __init__(self, settings: Settings, versions: Mapping[str, str], folder: Path) -> None:
        self._origin = cache(partial(_origin, folder))
        self._lines: dict[str, str] = {}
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

    def entry(self, task: Task, outcome: Outcome, stale: Mapping[str, str] = {}) -> Entry:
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
            "stale": [{"path": name, "sha256": sha256} for name, sha256 in stale.items()],
            "inputs": [
                {"role": file.role, "name": file.name, "path": file.shown, "sha256": file.sha256}
                for file in task.inputs
            ],
            "warnings": list(outcome.warnings),
            "result": outcome.result,
        }
        # It covers the outcome as well as its causes, so an entry that was edited is not believed.
        text, origin = json.dumps(entry), self._origin(task.source)
        fingerprint = hashlib.sha256(f"{self._salt}{given!a}{text}".encode()).hexdigest()
        rest = f', "origin": "{origin}", "fingerprint": "{fingerprint}"}}'
        self._lines[fingerprint] = text[:-1] + rest
        return entry | {"origin": origin, "fingerprint": fingerprint}

    def line(self, entry: Entry) -> str:
        """As JSON, which takes much of a small scenario's time, and so is made once."""
        return self._lines.get(entry.get("fingerprint", "")) or json.dumps(entry)

    def past_of(self, task: Task, namesakes: Iterable[Entry]) -> list[Entry]:
        """The entries that came from the task's specification, and not from another."""
        return [earlier for earlier in namesakes if self._is_from(earlier, task)]

    def _is_from(self, earlier: Entry, task: Task) -> bool:
        """It may have been edited or moved, but not both."""
        with suppress(LookupError, TypeError):
            if "origin" not in earlier:  # as version 0.1.0 wrote it
                names = earlier["inputs"][0]["path"], task.source
                return Path(names[0]).name == Path(names[1]).name
            if earlier["origin"] == self._origin(task.source):
                return True
            hashes = [file["sha256"] for file in earlier["inputs"]]
            return bool(hashes) and hashes == [file.sha256 for file in task.inputs]
        return False

    def renewed(self, earlier: Entry, task: Task) -> Entry | None:
        """The earlier entry, if running the task would give it again."""
        try:
            if earlier["error"] is not None and earlier["result"]["status"] not in _FINAL_STATUSES:
                return None
            files = {f["path"].removeprefix(task.stem): f["sha256"] for f in earlier["files"]}
            outcome = Outcome(earlier["error"], files, earlier["warnings"], earlier["result"])
            entry = self.entry(task, outcome)
        except (KeyError, TypeError, AttributeError):
            return None
        return (
            entry if not task.failure and entry == earlier | {"origin": entry["origin"]} else None
        )


def _origin(folder: Path, specification: str) -> str:
    """Stands for the way from the folder to a specification, without telling it."""
    way = os.path.realpath(specification)
    with suppress(ValueError):  # Windows knows no way to another drive.
        way = os.path.relpath(way, os.path.realpath(folder))
    return hashlib.sha256(os.fsencode(Path(way).as_posix())).hexdigest()[:12]


def _typed(text: str) -> str | int | float:
    number = _NUMBER.fullmatch(text)
    if number is None or not math.isfinite(float(text)):
        return text
    return float(text) if number["fraction"] else int(text)


def sealed(head: Entry, lines: Iterable[str]) -> tuple[Entry, bytes]:
    """The head with a hash of the manifest, and the manifest, with a line for each scenario."""
    fields = "".join(f"{json.dumps(key)}: {json.dumps(value)},\n" for key, value in head.items())
    before = ("{\n" + fields + '"fingerprint": "').encode()
    after = ('",\n"scenarios": [\n' + ",\n".join(lines) + "\n]\n}\n").encode()
    seal = hashlib.sha256(before + after).hexdigest()
    return head | {"fingerprint": seal}, before + seal.encode() + after


def is_sealed(seal: object, content: bytes) -> bool:
    """Whether nobody has edited it. Version 0.1.0 left no way to tell."""
    if seal is None:
        return True
    return hashlib.sha256(content.replace(ascii(seal)[1:-1].encode(), b"", 1)).hexdigest() == seal


def has_results(entry: Entry) -> bool:
    """Whether it took a solver to make its files."""
    return any(name.endswith(RESULT_ENDING) for name, _ in owned_files(entry))


def owned_files(entry: Entry) -> list[tuple[str, str]]:
    return listed_files(entry, "stale") + listed_files(entry)


def listed_files(entry: Entry, field: str = "files") -> list[tuple[str, str]]:
    """The paths and hashes in an entry from a file, which may hold anything."""
    files = entry.get(field)
    return [
        (file["path"], file["sha256"])
        for file in (files if isinstance(files, list) else ())
        if isinstance(file, dict)
        if isinstance(file.get("path"), str) and isinstance(file.get("sha256"), str)
    ]

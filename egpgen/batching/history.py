"""What earlier runs say that they wrote in a folder, by its manifest and its journal."""

import json
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from egpgen.batching.manifest import FORMAT_VERSION, Entry, is_sealed, owned_files
from egpgen.support.errors import InputError, Location, Problem


class History:
    """`scenarios` has the entries of each name, the oldest first. `owners` has, for each file's
    name, the entry that lists it under each hash."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.scenarios: dict[str, list[Entry]] = defaultdict(list)
        self.owners: dict[str, dict[str, Entry]] = defaultdict(dict)
        for entry in entries:
            for name, sha256 in owned_files(entry):
                self.owners[name][sha256] = entry
            if isinstance(entry.get("name"), str):
                self.scenarios[entry["name"]].append(entry)


def read_manifest(path: Path) -> tuple[list[Entry], bool]:
    """Its head and entries, none if it is damaged, and whether it is as a batch left it."""
    if not path.is_file() or path.is_symlink():
        return [], False
    manifest, content, place = None, path.read_bytes(), Location(str(path))
    with suppress(ValueError, RecursionError):
        manifest = json.loads(content)
    match manifest:
        case {"format_version": int(version)} if version > FORMAT_VERSION:
            message = "a newer egpgen wrote this manifest"
            raise InputError(Problem(message, place, "upgrade, or name another folder"))
        case {"format_version": _, "scenarios": list(entries), **head}:
            found = [entry for entry in (manifest, *entries) if isinstance(entry, dict)]
            return found, is_sealed(head.get("fingerprint"), content)
        case dict() if manifest and not manifest.keys() & {"format_version", "scenarios"}:
            message = "this is not the manifest of a batch, and would be written over"
            raise InputError(Problem(message, place, "move it, or name another folder"))
    return [], False

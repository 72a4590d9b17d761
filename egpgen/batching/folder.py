"""The output folder: what earlier runs left in it, and moving this run's files into place.

Files are written in a hidden folder, noted in the journal, and only then renamed. So a run that is
killed leaves whole files that are on record, and nothing else outside the hidden folder.
"""

import json
import os
import shutil
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from egpgen.batching.inputs import digest
from egpgen.batching.journal import Journal
from egpgen.batching.manifest import FORMAT_VERSION, MANIFEST, Entry, listed_files
from egpgen.support.errors import InputError, Location, Problem, listed

_HIDDEN = ".egpgen-batch"


class Folder:
    """`earlier` has the recorded entries of each scenario's name, the oldest first."""

    def __init__(self, path: Path, journal: Journal, scratch: Path) -> None:
        self.path, self.scratch, self._journal = path, scratch, journal
        self.warnings: list[Problem] = []
        self.earlier: dict[str, list[Entry]] = defaultdict(list)
        self._ours: dict[str, set[str]] = defaultdict(set)
        for entry in (*self._manifest_entries(), *journal.entries()):
            self._note(entry)
            if isinstance(entry.get("name"), str):
                self.earlier[entry["name"]].append(entry)

    def has_files_of(self, entry: Entry) -> bool:
        return all(self._hash(name) == sha256 for name, sha256 in listed_files(entry))

    def accept(self, entry: Entry) -> None:
        """Move an entry's files in. A symbolic link in the way is replaced, never followed."""
        self._journal.add(entry)
        for name in self._note(entry):
            os.replace(f"{self.scratch}/{name}", f"{self.path}/{name}")  # noqa: PTH105

    def remove_all_but(self, kept: Collection[str]) -> int:
        """Remove the other files that a batch wrote, unless they have been changed since."""
        removed, changed = 0, []
        # Going by the folder's own list means that no recorded path can lead out of it.
        for name in sorted(self._ours.keys() & {path.name for path in self.path.iterdir()}):
            if name in kept:
                continue
            if self._hash(name) in self._ours.pop(name):
                (self.path / name).unlink()
                removed += 1
            elif not (self.path / name).is_dir():
                changed.append(name)
        if changed:
            message = f"not part of this batch, but kept because they changed: {listed(changed)}"
            self.warnings.append(Problem(message, Location(str(self.path)), "remove them yourself"))
        return removed

    def finish(self, manifest: str) -> None:
        (self.scratch / MANIFEST).write_bytes(manifest.encode())
        (self.scratch / MANIFEST).replace(self.path / MANIFEST)

    def _note(self, entry: Entry) -> list[str]:
        files = listed_files(entry)
        for name, sha256 in files:
            self._ours[name].add(sha256)
        return [name for name, _ in files]

    def _hash(self, name: str) -> str | None:
        path = self.path / name
        with suppress(OSError):
            if path.is_file() and not path.is_symlink():
                return digest(path)
        return None

    def _manifest_entries(self) -> list[Entry]:
        path = self.path / MANIFEST
        if not path.is_file() or path.is_symlink():
            return []
        manifest, place = None, Location(str(path))
        with suppress(ValueError, RecursionError):
            manifest = json.loads(path.read_bytes())
        match manifest:
            case {"format_version": int(version)} if version > FORMAT_VERSION:
                message = "a newer egpgen wrote this manifest"
                raise InputError(Problem(message, place, "upgrade, or name another folder"))
            case {"scenarios": list(entries)}:
                return [entry for entry in (manifest, *entries) if isinstance(entry, dict)]
            case dict() if manifest and not manifest.keys() & {"format_version", "scenarios"}:
                message = "this is not the manifest of a batch, and would be written over"
                raise InputError(Problem(message, place, "move it, or name another folder"))
        message = "this manifest is damaged, so the scenarios are written again"
        self.warnings.append(Problem(message, place))
        return []


@contextmanager
def opened_folder(path: Path) -> Iterator[Folder]:
    """The folder, locked. Unless the work ends well, the journal stays for the next run."""
    hidden = path.absolute() / _HIDDEN
    try:
        path.mkdir(parents=True, exist_ok=True)
        with closing(Journal(hidden / "journal")) as journal:
            scratch = hidden / os.urandom(4).hex()
            scratch.mkdir()
            try:
                yield Folder(path, journal, scratch)
            finally:
                for leftover in hidden.iterdir():
                    shutil.rmtree(leftover, ignore_errors=True)  # spares the journal, a file
            journal.clear()
    except OSError as error:
        reason = "it is a file" if path.is_file() else error.strerror or error
        message = f"cannot write to the folder {path}: {reason}"
        raise InputError(Problem(message, remedy="check the path and the free space")) from None


def names_within(folder: Path, paths: Iterable[str]) -> set[str]:
    """The names of those files that lie in the folder, or lead to it."""
    home = folder.resolve()
    places = (place for path in map(Path, paths) for place in (path, path.resolve()))
    return {place.name for place in places if place.parent.resolve() == home}

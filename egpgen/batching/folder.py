"""The output folder: moving this run's files into place, and what is in their way aside.

Files are written in a hidden folder, noted in the journal, and only then renamed. So a run that is
killed leaves whole files that are on record, and nothing else outside the hidden folder.
"""

import errno
import os
import shutil
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import cached_property
from itertools import count
from pathlib import Path

from egpgen.batching.history import History, read_manifest
from egpgen.batching.inputs import digest
from egpgen.batching.journal import Journal
from egpgen.batching.manifest import MANIFEST, Entry, has_results, listed_files
from egpgen.support.errors import InputError, Location, Problem, listed
from egpgen.support.files import system_name

_HIDDEN, _ASIDE = ".egpgen-batch", "set-aside"
_FOREIGN = "what was edited, damaged or not written by a batch"
_OTHER_BATCH = "the files of a different batch"
_OUTDATED = "earlier work that this run does not write again"


class Folder:
    """`spared` names the batch's inputs that lie in it. `aside` has the files moved, by reason."""

    def __init__(self, path: Path, journal: Journal, scratch: Path, spared: set[str]) -> None:
        self.path, self.scratch, self._journal, self._spared = path, scratch, journal, spared
        entries, self._is_sealed = read_manifest(path / MANIFEST)
        self.history = History([*entries, *journal.entries()])
        self.aside: dict[str, list[Path]] = defaultdict(list)
        self._edited: list[str] = []

    def hash(self, name: str) -> str | None:
        path = self.path / system_name(name)
        with suppress(OSError, ValueError):
            if path.is_file() and not path.is_symlink():
                return digest(path)
        return None

    def has_files_of(self, entry: Entry) -> bool:
        return all(self.hash(name) == sha256 for name, sha256 in listed_files(entry))

    def accept(self, entry: Entry, line: str, replaceable: Collection[str]) -> None:
        """Move an entry's files in. Only files with a `replaceable` hash are written over."""
        files = {name: (system_name(name), sha256) for name, sha256 in listed_files(entry)}
        taken = [name for name, (at, _) in files.items() if os.path.lexists(f"{self.path}/{at}")]
        for name in taken:
            if (path := self.path / system_name(name)).is_dir() and not path.is_symlink():
                raise IsADirectoryError(errno.EISDIR, "it is a folder", name)
        for name in taken:
            if (found := self.hash(name)) not in (*replaceable, files[name][1]):
                is_known = found in self.history.owners.get(name, ())
                self._set_aside(name, _OUTDATED if is_known else _FOREIGN)
        self._journal.add(line)
        for at, _ in files.values():
            os.replace(f"{self.scratch}/{at}", f"{self.path}/{at}")  # noqa: PTH105

    def start_anew(self) -> None:
        """Set aside all that earlier runs wrote, which makes a whole folder of its own there."""
        if names := self._recorded_but(()):
            for name in names + [MANIFEST] * (self.path / MANIFEST).is_file():
                self._set_aside(name, _OTHER_BATCH)
        self.history = History()
        self._journal.clear()

    def clear_all_but(self, kept: Collection[str], origins: Collection[str]) -> int:
        """Remove the other models of these specifications, and count them. The rest goes aside."""
        removed = 0
        for name in self._recorded_but(kept):
            owner = self.history.owners[name].get(self.hash(name) or "")
            if owner is None:
                self._edited.append(name)
            elif has_results(owner) or str(owner.get("origin")) not in origins:
                self._set_aside(name, _OUTDATED)
            else:
                (self.path / system_name(name)).unlink()
                removed += 1
        return removed

    def finish(self, manifest: bytes) -> None:
        (self.scratch / MANIFEST).write_bytes(manifest)
        if os.path.lexists(self.path / MANIFEST) and not self._is_sealed:
            self._set_aside(MANIFEST, _FOREIGN)
        (self.scratch / MANIFEST).replace(self.path / MANIFEST)

    def warnings(self) -> Iterator[Problem]:
        for reason, paths in self.aside.items():
            message = f"set aside {reason}: {listed((path.name for path in paths), 6)}"
            yield Problem(message, Location(str(paths[0].parent)), "delete what you do not need")
        if self._edited:
            names = listed(self._edited)
            message = f"not part of this batch, but kept because they changed: {names}"
            yield Problem(message, Location(str(self.path)), "remove them yourself")

    def _recorded_but(self, kept: Collection[str]) -> list[str]:
        if not (others := self.history.owners.keys() - {*kept, *self._spared}):
            return []
        # Going by the folder's own list means that no recorded path can lead out of it.
        present = {found.name for found in os.scandir(self.path) if not found.is_dir()}
        # On a disk that ignores case, a kept file may still be listed under an earlier spelling.
        twins = {name.casefold() for name in kept if system_name(name) not in present}
        names = (name for name in others if name.casefold() not in twins)
        return sorted(name for name in names if system_name(name) in present)

    def _set_aside(self, name: str, reason: str) -> None:
        at = system_name(name)
        self.aside[reason].append((self.path / at).rename(self._shelf / at))

    @cached_property
    def _shelf(self) -> Path:
        """A new folder, so that nothing that was set aside before is written over."""
        places = (self.path / f"{_ASIDE}-{number}" for number in count(1))
        shelf = next(place for place in places if not os.path.lexists(place))
        shelf.mkdir()
        return shelf


@contextmanager
def opened_folder(path: Path, spared: set[str]) -> Iterator[Folder]:
    """The folder, locked. Unless the work ends well, the journal stays for the next run."""
    hidden, made = path.absolute() / _HIDDEN, []
    try:
        made = [place for place in (path, *path.parents) if not os.path.lexists(place)]
        path.mkdir(parents=True, exist_ok=True)
        with closing(Journal(hidden / "journal")) as journal:
            scratch = hidden / os.urandom(4).hex()
            scratch.mkdir()
            try:
                yield Folder(path, journal, scratch, spared)
            finally:
                for leftover in hidden.iterdir():
                    shutil.rmtree(leftover, ignore_errors=True)  # spares the journal, a file
            journal.clear()
    except OSError as error:
        reason = "it is a file" if path.is_file() else error.strerror or error
        name = f"{Path(error.filename2).name} " if error.filename2 else ""
        message = f"cannot write {name}to the folder {path}: {reason}"
        remedy = "check the path and the free space, and that no program has the file open"
        raise InputError(Problem(message, remedy=remedy)) from None
    finally:
        with suppress(OSError):  # Only a folder that got nothing can go.
            for place in made:
                place.rmdir()


def names_within(folder: Path, paths: Iterable[str]) -> set[str]:
    """The names of those files that lie in the folder, or lead to it."""
    home = folder.resolve()
    places = (place for path in map(Path, paths) for place in (path, path.resolve()))
    return {place.name for place in places if place.parent.resolve() == home}

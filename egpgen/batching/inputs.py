"""The files that a batch reads: their hashes, and their names without this machine's folders."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from egpgen.batching.jobs import Input
from egpgen.support import files
from egpgen.support.errors import InputError, Location, Problem, printable

_CHUNK = 1 << 16


def digest(path: str | Path) -> str:
    sha256 = hashlib.sha256()
    with open(path, "rb", buffering=0) as stream:  # noqa: PTH123 - a Path costs as much again
        while chunk := stream.read(_CHUNK):
            sha256.update(chunk)
    return sha256.hexdigest()


def shown_path(written: str) -> str:
    """A path as the user wrote it, or only the file's name if it is absolute."""
    path = PureWindowsPath(written)  # knows the separators of every system
    return path.name if path.anchor else path.as_posix()


def renamed(text: str, names: Iterable[tuple[str, str]]) -> str:
    """Text with each path replaced by its name."""
    for path, name in sorted(names, key=lambda pair: -len(pair[0])):
        text = text.replace(path, name).replace(printable(path), printable(name))
    return text


class Inputs:
    """Hashes each file once, and remembers it, to notice a change while the batch runs."""

    def __init__(self) -> None:
        self._hashes: dict[str, str] = {}
        self._stamps: dict[str, tuple[int, int] | None] = {}

    def add(
        self, role: str, name: str | None, path: Path, written: str, named_at: Location | None
    ) -> Input:
        whole, shown = str(path.absolute()), shown_path(written)
        if whole not in self._hashes:
            self._stamps[whole] = files.file_stamp(whole)
            try:
                self._hashes[whole] = _checked_digest(Path(whole), named_at)
            except InputError as error:
                problem = error.problems[0]
                message = problem.message.replace(whole, shown)
                raise InputError(problem._replace(message=message)) from None
        return Input(role, name, shown, whole, self._hashes[whole])

    def templates(self, folder: Path, names: Iterable[str]) -> list[Input]:
        """The folder's templates of those names, and all that they bring in."""
        found: dict[str, Input] = {}
        waiting = list(names)
        while waiting:
            name = waiting.pop()
            path = folder / name.lstrip("/")
            if name not in found and ".." not in name.split("/") and path.is_file():
                found[name] = self.add("template", None, path, name.lstrip("/"), None)
                waiting += _referred_to(path, folder)
        return sorted(set(found.values()))

    def changed(self) -> set[str]:
        """The paths whose content may not be what was hashed."""
        return {path for path, stamp in self._stamps.items() if files.file_stamp(path) != stamp}

    def paths(self) -> list[str]:
        return list(self._hashes)


def _checked_digest(path: Path, named_at: Location | None) -> str:
    with suppress(OSError, ValueError):
        if path.is_file():
            return digest(path)
        if path.exists():
            message = f"cannot read {path}: it is not a regular file"
            raise InputError(Problem(message, named_at, "name a saved file"))
    return hashlib.sha256(files.read_bytes(path, named_at)).hexdigest()  # explains the failure


def _referred_to(template: Path, folder: Path) -> Iterator[str]:
    import jinja2.meta

    try:
        tree = jinja2.Environment().parse(files.decode(template.read_bytes(), str(template)))
    except (jinja2.TemplateSyntaxError, InputError, RecursionError):
        return  # Rendering reports it, with its line.
    for name in jinja2.meta.find_referenced_templates(tree):
        if name is not None:
            yield name
        else:  # A name that is computed could be any.
            yield from (path.relative_to(folder).as_posix() for path in folder.rglob("*"))

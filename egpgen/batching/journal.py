"""The record of a run in progress, whose lock keeps other runs out of the folder."""

import errno
import json
import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from egpgen.batching.manifest import Entry
from egpgen.support.errors import InputError, Problem

# The workers of a run that was killed hold its lock for a moment longer.
_PATIENCE_SECONDS = 2.0
_PAUSE_SECONDS = 0.02


class Journal:
    """A JSON object on each line. A line that a crash cut short is passed over."""

    def __init__(self, path: Path) -> None:
        self._path = path
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while (stream := _locked(path)) is None:
            if time.monotonic() > deadline:
                message = f"another batch is writing to {path.parent.parent}"
                raise InputError(Problem(message, remedy="wait for it, or name another folder"))
            time.sleep(_PAUSE_SECONDS)
        self._stream = stream

    def entries(self) -> list[Entry]:
        self._stream.seek(0)
        entries = []
        for line in self._stream.read().splitlines():
            with suppress(ValueError, RecursionError):
                entries.append(json.loads(line))
        return [entry for entry in entries if isinstance(entry, dict)]

    def add(self, line: str) -> None:
        self._stream.write(b"\n" + line.encode())

    def clear(self) -> None:
        self._stream.truncate(0)

    def close(self) -> None:
        """An empty journal is removed, with its folder."""
        with self._stream:
            if self._stream.seek(0, os.SEEK_END):
                return
            if sys.platform == "win32":
                self._stream.close()  # An open file cannot be removed there.
            with suppress(OSError):  # The next run may have moved in already.
                self._path.unlink()
                self._path.parent.rmdir()


def _locked(path: Path) -> BinaryIO | None:
    for part in (path.parent, path):
        if part.is_symlink():
            part.unlink()
    path.parent.mkdir(exist_ok=True)
    with suppress(FileNotFoundError):
        stream = path.open("a+b", buffering=0)
        with suppress(BlockingIOError, PermissionError, FileNotFoundError):
            _lock(stream)
            # The run that held the lock may have removed this file as it finished.
            if os.path.samestat(os.fstat(stream.fileno()), path.stat()):
                return stream
        stream.close()
    return None


def _lock(stream: BinaryIO) -> None:
    if sys.platform == "win32":
        import msvcrt

        stream.seek(0)
        msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Some network disks have no locks, and must still be usable.
            if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
                raise

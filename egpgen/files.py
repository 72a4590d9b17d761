"""Reading users' files in whatever encoding they have, and replacing files atomically."""

import codecs
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from egpgen import limits
from egpgen.errors import InputError, Location, Problem, suggest

_GZIP_MAGIC = b"\x1f\x8b"
_CHUNK = 1 << 22
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, named_at: Location | None = None) -> bytes:
    """A file's content, unpacked if it is gzipped. `named_at` is where the user named it."""
    try:
        data = path.read_bytes()
    except (OSError, ValueError) as error:
        remedy = "check the path"
        if isinstance(error, FileNotFoundError):
            with suppress(OSError):
                remedy = suggest(path.name, (p.name for p in path.parent.iterdir()), remedy)
        reason = getattr(error, "strerror", None) or error
        raise InputError(Problem(f"cannot read {path}: {reason}", named_at, remedy)) from None
    return _gunzip(data, Location(str(path))) if data.startswith(_GZIP_MAGIC) else data


def _gunzip(packed: bytes, location: Location) -> bytes:
    import gzip
    import io

    # The size is measured first, keeping nothing, because the trailer's own figure can lie.
    limit, size = limits.UNPACKED_BYTES, 0
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as stream:
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                if size > limit.value:
                    raise limit.exceeded(f"the file unpacks to {size:,} bytes or more", location)
        return gzip.decompress(packed)
    except (OSError, EOFError, zlib.error) as error:
        problem = Problem(f"the gzip data is damaged: {error}", location, "pack or copy it again")
        raise InputError(problem) from None


def decode(data: bytes, file: str, encoding: str | None = None) -> str:
    """Text with LF line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252 unless one is named."""
    encoding = encoding or detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        message = f"the byte 0x{data[error.start]:02x} is not {encoding} text"
        raise InputError(Problem(message, Location(file, line), "save it as UTF-8")) from None
    if "\0" in text:
        raise InputError(Problem("this is not a text file", Location(file), "save it as UTF-8"))
    text = text.removeprefix("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def detect_encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    if head.count(0) > len(head) // 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.isascii() or data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write under a temporary name, then rename, so that a failure leaves the old file whole."""
    try:
        if path.exists() and not path.is_file():
            # A pipe or device must be written to, not replaced.
            with path.open("wb") as stream:
                yield stream
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = target.with_name(f".egpgen-{os.urandom(6).hex()}.tmp")
        try:
            with scratch.open("xb") as stream:
                yield stream
            with suppress(FileNotFoundError):
                scratch.chmod(target.stat().st_mode)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        message = f"cannot write {path}: {error.strerror or error}"
        raise InputError(Problem(message, remedy="check the path and the free space")) from None


def write_text(path: Path, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode())

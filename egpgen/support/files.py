"""Reading users' files in whatever encoding they have, and replacing files atomically."""

import codecs
import itertools
import os
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

from egpgen.support import limits
from egpgen.support.errors import InputError, Location, Problem, suggest

PathLike: TypeAlias = str | os.PathLike[str]

_GZIP_MAGIC = b"\x1f\x8b"
_CHUNK = 1 << 22
_SAMPLE = 1 << 20
_NAME_ENCODING = "save it as UTF-8; a table can also name its encoding, as in encoding: cp1251"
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


def system_name(name: str) -> str:
    """A file's name as the system takes it: in UTF-8, if the locale has no letters for it."""
    if not name.isascii():
        try:
            os.fsencode(name)
        except UnicodeEncodeError:
            return os.fsdecode(name.encode(errors="replace"))
    return name


def file_stamp(path: str | Path) -> tuple[int, int] | None:
    """Changes when the file does. It is None if there is no such file."""
    try:
        status = os.stat(path)  # noqa: PTH116
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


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
    chosen = detect_encoding(data, encoding)
    if chosen == "cp1252" and encoding is None:
        _refuse_other_scripts(data, file)
    try:
        text = data.decode(chosen)
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(chosen, "replace")
        message = f"the byte 0x{error.object[error.start]:02x} is not {chosen} text"
        raise InputError(Problem(message, _end_of(before, file), _NAME_ENCODING)) from None
    if "\0" in text:
        message = "this is not a text file: it has a NUL character"
        location = _end_of(text[: text.index("\0")], file)
        raise InputError(Problem(message, location, "remove it, or save the file as UTF-8 text"))
    return _with_line_feeds(text.removeprefix("\ufeff"))


def detect_encoding(data: bytes, named: str | None = None) -> str:
    """What a byte-order mark says, or else the `named` encoding, or else the likeliest."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if named:
        return codecs.lookup(named).name
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) // 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    if data.isascii():
        return "utf-8"
    # Windows-1252 is hardly ever valid UTF-8 by chance. Text that is in good part is damaged UTF-8.
    text = data.decode("utf-8", "replace")
    invalid = text.count("\ufffd") - data.count("\ufffd".encode())
    if not invalid:
        return "utf-8"
    valid = len(text) - len(text.encode("ascii", "ignore")) - invalid
    return "utf-8" if 2 * valid >= invalid else "cp1252"


def _refuse_other_scripts(data: bytes, file: str) -> None:
    """Western text has accents here and there. Whole words of them mean another code page."""
    runs = list(re.finditer(rb"[\x80-\xff]+", data[:_SAMPLE]))
    words = [run for run in runs if len(run[0]) >= 4 and len(set(run[0])) >= 3]
    if 2 * sum(len(word[0]) for word in words) > sum(len(run[0]) for run in runs):
        location = _end_of(data[: words[0].start()].decode("latin-1"), file)
        message = "this text is neither UTF-8 nor, by the look of it, Windows-1252"
        raise InputError(Problem(message, location, _NAME_ENCODING))


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _end_of(text: str, file: str) -> Location:
    return Location(file, _with_line_feeds(text).count("\n") + 1)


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


def refuse_replacing(inputs: Iterable[Path], outputs: Iterable[object]) -> None:
    """Outputs that are not paths are passed over."""
    for source, output in itertools.product(inputs, outputs):
        with suppress(OSError, ValueError):
            if isinstance(output, str | os.PathLike) and source.samefile(output):
                message = f"cannot write {output}, because it is an input"
                raise InputError(Problem(message, remedy="choose another name"))


def write_text(path: Path, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode())


def checked_suffix(path: Path, allowed: tuple[str, ...], what: str) -> str:
    """The extension that decides an output's format."""
    if path.suffix.lower() not in allowed:
        message = f"cannot tell from its name how to write {what} to {path}"
        raise InputError(Problem(message, remedy=f"end the name in {' or '.join(allowed)}"))
    return path.suffix.lower()


def as_json(content: object) -> str:
    import json

    return json.dumps(content, indent=2, allow_nan=False)


def optional_path(path: PathLike | None) -> Path | None:
    return None if path is None else Path(path)

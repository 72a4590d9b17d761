"""Writes a model as free MPS, fixed MPS or CPLEX-LP."""

import io
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple, cast

from egpgen.formats.kinds import DIALECTS, MAP_SUFFIX, Dialect, Format, check_dialect, format_of
from egpgen.formats.writing.checks import lost_digits, tiny_coefficients
from egpgen.formats.writing.context import Context
from egpgen.formats.writing.layout import Layout, lay_out, rounded_source
from egpgen.model.linear import LinearModel
from egpgen.support.errors import InputError, Problem, printable
from egpgen.support.files import replacing
from egpgen.support.memory import release_freed

_GZIP_LEVEL = 4


class Written(NamedTuple):
    """What was written, and where. `path` is None for a stream."""

    path: Path | None
    map_path: Path | None
    format: Format
    layout: Layout
    warnings: tuple[Problem, ...]

    def changes(self) -> list[str]:
        """How the file differs from the model, a sentence for each change."""
        from egpgen.formats.writing.changes import describe_changes

        return [printable(sentence) for sentence in describe_changes(self.layout)]


def write_model(
    model: LinearModel,
    target: str | os.PathLike[str] | BinaryIO,
    *,
    format: str | None = None,
    templates: Path | None = None,
    map_path: Path | None = None,
    dialect: Dialect | None = None,
) -> Written:
    """Write the model, and its name map if one is asked for or the format is fixed MPS."""
    release_freed(len(model.matrix.values))
    from egpgen.support.templating import render  # Late, so that a build's peak memory lacks Jinja.

    path = Path(target) if isinstance(target, str | os.PathLike) else None
    if isinstance(target, io.TextIOBase):
        remedy = "open the file with 'wb', or use io.BytesIO"
        raise InputError(Problem("cannot write a model to a text stream", remedy=remedy))
    chosen = format_of(path, format)
    check_dialect(dialect)
    _check_objectives(model, chosen, dialect)
    layout = lay_out(model, chosen)
    map_path = _map_path(path, chosen, map_path)
    with_legend = chosen == "fixed-mps" and map_path is None
    context = Context(layout, dialect, with_legend)
    blocks = render(context.template, context.values, templates)
    warnings = list(tiny_coefficients(model))
    if chosen == "fixed-mps":
        warnings += lost_digits(model, rounded_source(layout))
    # The map takes its place only after the model has, so a failure leaves the old pair.
    with ExitStack() as stack:
        if map_path is not None:
            from egpgen.formats.writing.name_map import write_map

            map_stream = stack.enter_context(_opened(map_path))
            write_map(layout, map_stream)
            map_stream.flush()
        stream = stack.enter_context(_opened(path)) if path else cast(BinaryIO, target)
        for block in blocks:
            stream.write(block.encode(errors="replace"))
    if templates is not None:
        warnings += context.omissions(templates)
    return Written(path, map_path, chosen, layout, tuple(warnings))


def _check_objectives(model: LinearModel, format: Format, dialect: str | None) -> None:
    if model.ranked and dialect is None:
        message = "cannot write several objectives in a file that every solver reads"
        remedy = f"give --dialect {'|'.join(DIALECTS)}, or write one level with --level"
        raise InputError(Problem(message, remedy=remedy))
    if model.ranked and format == "fixed-mps":
        message = "cannot write several objectives in fixed MPS, which has no fields for priorities"
        raise InputError(Problem(message, remedy="write free MPS or LP"))


def _map_path(path: Path | None, format: Format, asked: Path | None) -> Path | None:
    if path is None:
        return asked
    if asked is not None and os.path.realpath(asked) == os.path.realpath(path):
        message = f"cannot write both the model and its map to {path}"
        raise InputError(Problem(message, remedy="give the map a name of its own"))
    is_pipe = os.path.exists(path) and not os.path.isfile(path)  # noqa: PTH110, PTH113
    if asked is None and format == "fixed-mps" and not is_pipe:
        return path.with_name(path.name + MAP_SUFFIX)
    return asked


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    with replacing(path) as stream:
        if path.suffix.lower() != ".gz":
            yield stream
            return
        import gzip

        # Without a name or a time in the header, the same model gives the same bytes.
        with gzip.GzipFile("", "wb", _GZIP_LEVEL, stream, mtime=0) as packed:
            yield cast(BinaryIO, packed)

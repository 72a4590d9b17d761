"""Reading MPS and CPLEX-LP files as other tools write them."""

import codecs
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from egpgen.formats.kinds import Format
from egpgen.formats.reading.finishing import finish
from egpgen.formats.reading.quirks import Quirk, disputed_readings
from egpgen.formats.reading.source import Source
from egpgen.model.linear import LinearModel
from egpgen.support import files
from egpgen.support.errors import Location

__all__ = ["ModelFile", "Quirk", "read_model"]

_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_STARTS_AS_LP = r"(?i)\s*(\\|min|max)"


class ModelFile(NamedTuple):
    """A file's model, and the constructs in it that solvers' own readers disagree on."""

    model: LinearModel
    format: Format
    quirks: tuple[Quirk, ...]


def read_model(path: Path, named_at: Location | None = None) -> ModelFile:
    """Read a model, plain or gzipped. `named_at` is where the user named the file."""
    source = _load(path, named_at)
    extension = _extension(path).lower()
    format: Format
    if extension == ".lp" or (extension != ".mps" and re.match(_STARTS_AS_LP, source.text)):
        from egpgen.formats.reading.lp import LpReader

        draft, format = LpReader(source).read(), "lp"
    else:
        from egpgen.formats.reading.mps import read_mps

        draft, is_fixed = read_mps(source)
        format = "fixed-mps" if is_fixed else "mps"
    del source  # The draft may hold a fork, and lets go of the text.
    model = finish(draft, default_name=path.name.partition(".")[0] or "model")
    quirks = draft.source.quirks.gathered()
    return ModelFile(replace(model, warnings=disputed_readings(quirks)), format, quirks)


def _extension(path: Path) -> str:
    return Path(path.stem).suffix if path.suffix.lower() == ".gz" else path.suffix


def _load(path: Path, named_at: Location | None) -> Source:
    data = files.read_bytes(path, named_at)
    # DOS editors end a file with Ctrl-Z.
    source = Source(str(path), files.decode(data, str(path)).removesuffix("\x1a"))
    if data.startswith(_MARKS):
        source.quirks.note("byte-order-mark", 1)
    if _extension(path).lower() in (".mps", ".lp") and not _extension(path).islower():
        source.quirks.note("upper-case-extension", None, _extension(path))
    return source

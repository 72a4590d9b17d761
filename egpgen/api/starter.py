"""The starter project that `egpgen init` writes."""

from pathlib import Path

from egpgen.support import files
from egpgen.support.errors import InputError, Problem
from egpgen.support.templating import BUILT_IN

_FILES = "goals.yaml", "products.csv"


def write_starter(folder: Path) -> list[Path]:
    paths = [folder / name for name in _FILES]
    for path in paths:
        if path.exists():
            remedy = "name another folder, as in: egpgen init demo"
            raise InputError(
                Problem(f"{path} already exists, so nothing was written", remedy=remedy)
            )
    for path in paths:
        files.write_text(path, (BUILT_IN / "starter" / path.name).read_text("utf-8"))
    return paths

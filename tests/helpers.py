"""Helpers that tests of several packages share."""

import importlib.util
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

from egpgen.model.labels import Labels
from egpgen.model.linear import LinearModel
from egpgen.model.sparse import Matrix

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "fixtures"
NO_SHARED_DATA = "third-party data is not part of the project"
INF = float("inf")

_PROGRAMS = {
    "highs": ("highs", "pip install highsbox"),
    "cbc": ("cbc", "apt-get install coinor-cbc, or brew install cbc"),
    "glpk": ("glpsol", "apt-get install glpk-utils, or brew install glpk"),
}


def shared(relative):
    """A path in the folder of third-party data beside the checkout. Skips if it is absent."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"{NO_SHARED_DATA}, and ../shared/{relative} is absent")
    return path


def need_solver(name):
    program, install = _PROGRAMS[name]
    bundled = name == "highs" and importlib.util.find_spec("highsbox")
    if not (bundled or shutil.which(program) or os.environ.get(f"EGPGEN_{name.upper()}")):
        pytest.skip(f"{name} is not installed: {install}")
    return name


def need_package(module, extra):
    return pytest.importorskip(module, reason=f"{module} is absent: pip install '.[{extra}]'")


def linear_model(columns, rows, **fields):
    """A model from {name: (cost, lower, upper[, integer])} and {name: (lower, terms, upper)}."""
    place = {name: number for number, name in enumerate(columns)}
    dense = np.zeros((len(rows), len(columns)))
    for number, (_, terms, _) in enumerate(rows.values()):
        for name, value in terms.items():
            dense[number, place[name]] = value
    at = np.nonzero(dense)
    return LinearModel(
        name=fields.pop("name", "model"),
        columns=Labels.verbatim(list(columns)),
        cost=np.array([column[0] for column in columns.values()], float),
        lower=np.array([column[1] for column in columns.values()], float),
        upper=np.array([column[2] for column in columns.values()], float),
        integer=np.array([any(column[3:]) for column in columns.values()], bool),
        rows=Labels.verbatim(list(rows)),
        row_lower=np.array([row[0] for row in rows.values()], float),
        row_upper=np.array([row[2] for row in rows.values()], float),
        matrix=Matrix.from_terms(*at, dense[at], len(rows), len(columns)),
        **fields,
    )


def spec_file(folder, text, name="spec.yaml", **tables):
    """Write a specification, and a CSV file for each keyword."""
    for table, content in tables.items():
        (folder / f"{table}.csv").write_text(textwrap.dedent(content).lstrip("\n"), "utf-8")
    path = folder / name
    path.write_text(textwrap.dedent(text).lstrip("\n"), "utf-8")
    return path


def run_cli(*arguments, **options):
    """Run the real program, as a user would."""
    command = [sys.executable, "-m", "egpgen", *map(str, arguments)]
    environment = {**os.environ, "PYTHONPATH": str(ROOT), **options.pop("env", {})}
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", check=False, env=environment, **options
    )

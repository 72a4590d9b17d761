"""The command line of each contestant."""

import json
import math
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from measure import Job, output_of

SPECSOLVE = ("specsolve",) if find_spec("specsolve") else ()  # It needs Python 3.12.
TOOLS = ("egpgen", "linopy", *SPECSOLVE, "Pyoframe", "PuLP", "Pyomo")
EGPGEN = (sys.executable, "-m", "egpgen")

_HERE = Path(__file__).parent


def build(tool: str, spec: Path, format: str, repeats: int = 1) -> Job:
    """Write one model file. A peer has a script for the specification's model."""
    output = spec.with_name(f"{tool}.{format.lower()}")
    if tool == "egpgen":
        return Job([*EGPGEN, "build", spec, "-o", output], output, repeats)
    return Job([sys.executable, _script(tool, spec), spec.parent, output], output, repeats)


def batch(tool: str, spec: Path, repeats: int = 1, options: Sequence[str] = ("--jobs", "1")) -> Job:
    """Write an LP file for each scenario in the table beside the specification."""
    output = spec.with_name(tool)
    if tool == "egpgen":
        table = ["--scenarios", spec.with_name("scenarios.csv"), "--format", "lp"]
        return Job([*EGPGEN, "batch", spec, "-o", output, *table, *options], output, repeats)
    return Job([sys.executable, _script(tool, spec), spec.parent, output], output, repeats)


def check_solution(spec: Path, solution: Path, repeats: int) -> Job:
    return Job([*EGPGEN, "solve", spec, "--from-solution", solution, "--json"], None, repeats)


def common_optimum(files: Sequence[Path]) -> float:
    """The optimum of all these files. A race between different models would mean nothing."""
    optima: list[float] = json.loads(output_of([sys.executable, _HERE / "optima.py", *files]))
    if not all(math.isclose(optimum, optima[0], rel_tol=1e-7) for optimum in optima):
        found = "".join(f"\n  {file}: {value}" for file, value in zip(files, optima, strict=True))
        raise SystemExit(f"the files do not reach the same optimum:{found}")
    return optima[0]


def _script(peer: str, spec: Path) -> Path:
    return _HERE / "peers" / f"{spec.stem}_{peer.lower().replace(' ', '_')}.py"

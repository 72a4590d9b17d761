"""Finding the solver programs: through a setting, then PATH, then the highsbox wheel."""

import os
import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

from egpgen.solvers import cbc, glpk, highs
from egpgen.solvers.protocol import Solver
from egpgen.support.errors import InputError, Problem, SolverError, suggest

SOLVERS = {solver.name: solver for solver in (highs.SOLVER, cbc.SOLVER, glpk.SOLVER)}
SOLVER_NAMES = tuple(SOLVERS)

_VERSION_SECONDS = 10


class Installed(NamedTuple):
    name: str
    path: Path
    found_by: str  # the setting's name, "PATH" or "highsbox"
    libraries: Path | None = None  # where its shared libraries are, if the loader needs telling

    def environment(self) -> dict[str, str]:
        environment = dict(os.environ)
        if self.libraries is not None:
            by_platform = {"darwin": "DYLD_LIBRARY_PATH", "win32": "PATH"}
            variable = by_platform.get(sys.platform, "LD_LIBRARY_PATH")
            places = [str(self.libraries), environment.get(variable)]
            environment[variable] = os.pathsep.join(filter(None, places))
        return environment

    def version(self) -> str:
        """Such as 2.10.8 or devel. It is empty if the program does not say."""
        return _version(self)


class Surveyed(NamedTuple):
    """One line of `egpgen solvers`. Without a path, `install` says what to do."""

    name: str
    path: Path | None
    version: str
    found_by: str
    install: str


def find_solver(name: str | None = None) -> Installed:
    """The named solver, else the one in EGPGEN_SOLVER, else the first that is installed."""
    chosen = name or os.environ.get("EGPGEN_SOLVER")
    if chosen and chosen.lower() not in SOLVERS:
        source = "" if name else " (from EGPGEN_SOLVER)"
        message = f"there is no solver called '{chosen}'{source}"
        raise InputError(Problem(message, remedy=suggest(chosen, SOLVER_NAMES)))
    candidates = [SOLVERS[chosen.lower()]] if chosen else list(SOLVERS.values())
    for solver in candidates:
        if (installed := _locate(solver)) is not None:
            return installed
    message = f"{candidates[0].name} is not installed" if chosen else "no solver is installed"
    remedy = "; or ".join(solver.install for solver in candidates)
    remedy += f"; or set {_setting(candidates[0])} to the program's path"
    raise SolverError(str(Problem(message, remedy=remedy)))


def survey() -> list[Surveyed]:
    return [_surveyed(solver) for solver in SOLVERS.values()]


def _surveyed(solver: Solver) -> Surveyed:
    try:
        found = _locate(solver)
    except SolverError:
        setting = _setting(solver)
        return Surveyed(
            solver.name, None, "", "", f"{setting} names no program: correct or unset it"
        )
    if found is None:
        return Surveyed(solver.name, None, "", "", solver.install)
    return Surveyed(solver.name, found.path, found.version(), found.found_by, solver.install)


def _setting(solver: Solver) -> str:
    return f"EGPGEN_{solver.name.upper()}"


def _locate(solver: Solver) -> Installed | None:
    setting = _setting(solver)
    if named := os.environ.get(setting):
        if path := shutil.which(os.path.expanduser(named)):  # noqa: PTH111 - Path drops a "./"
            return _installed(solver, path, setting)
        message = f"{setting} is '{named}', which is not a program that can be run"
        remedy = (
            f"set it to the path of {solver.program}, or unset it; to install: {solver.install}"
        )
        raise SolverError(str(Problem(message, remedy=remedy)))
    if path := shutil.which(solver.program):
        return _installed(solver, path, "PATH")
    if solver.name == "highs" and (path := _bundled_highs()):
        return _installed(solver, path, "highsbox")
    return None


def _bundled_highs() -> str | None:
    try:
        import highsbox
    except ImportError:
        return None
    return shutil.which(str(highsbox.highs_bin_path()))


def _installed(solver: Solver, path: str, found_by: str) -> Installed:
    # The highsbox program cannot find its own library, however the program was found.
    home = Path(path).resolve().parent.parent
    libraries = home / "lib" if home.name == "highs_dist" else None
    return Installed(solver.name, Path(path).absolute(), found_by, libraries)


@cache
def _version(installed: Installed) -> str:
    try:
        banner = subprocess.run(
            [installed.path, *SOLVERS[installed.name].version_arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env=installed.environment(),
            timeout=_VERSION_SECONDS,
            check=True,
        ).stdout
    except (OSError, subprocess.SubprocessError):
        return ""
    found = re.search(r"\d+(\.\d+)+|devel", banner.decode("latin-1").lower())
    return found[0] if found else ""

import re
import sys

import pytest

from egpgen.solvers.discovery import SOLVER_NAMES, find_solver, survey
from egpgen.support.errors import InputError, SolverError
from tests.helpers import need_package
from tests.solvers import fakes


@pytest.fixture
def empty_path(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    for name in ("solver", *SOLVER_NAMES):
        monkeypatch.delenv(f"EGPGEN_{name.upper()}", raising=False)
    return tmp_path


def test_an_installed_solver_has_a_version(solver):
    (found,) = (line for line in survey() if line.name == solver)
    assert found.path.is_file()
    assert re.fullmatch(r"[\d.]+|devel", found.version)


@fakes.posix_only
def test_a_setting_comes_before_the_path_and_that_before_the_wheel(monkeypatch, empty_path):
    need_package("highsbox", "test")
    assert find_solver(None).found_by == "highsbox"
    fake = fakes.install(monkeypatch, empty_path, "highs", "")
    (empty_path / "highs").symlink_to(fake)
    assert find_solver("highs")[1:3] == (fake, "EGPGEN_HIGHS")
    monkeypatch.delenv("EGPGEN_HIGHS")
    assert find_solver("highs")[1:3] == (empty_path / "highs", "PATH")


def test_the_wheels_program_runs_when_a_setting_names_it(monkeypatch, empty_path):
    monkeypatch.setenv("EGPGEN_HIGHS", need_package("highsbox", "test").highs_bin_path())
    assert find_solver("highs").version()


@fakes.posix_only
def test_the_default_is_the_setting_or_the_first_installed(monkeypatch, empty_path):
    monkeypatch.setitem(sys.modules, "highsbox", None)
    fakes.install(monkeypatch, empty_path, "glpk", "")
    fakes.install(monkeypatch, empty_path, "cbc", "")
    assert find_solver(None).name == "cbc"
    monkeypatch.setenv("EGPGEN_SOLVER", "GLPK")
    assert find_solver(None).name == "glpk"


@pytest.mark.parametrize(("name", "hint"), [(None, "pip install highsbox"), ("cbc", "coinor-cbc")])
def test_a_missing_solver_says_how_to_install_it(monkeypatch, empty_path, name, hint):
    monkeypatch.setitem(sys.modules, "highsbox", None)
    with pytest.raises(SolverError, match=hint):
        find_solver(name)
    assert [line.path for line in survey()] == [None, None, None]


def test_a_setting_that_points_nowhere_is_not_passed_over(monkeypatch, tmp_path):
    monkeypatch.setenv("EGPGEN_GLPK", str(tmp_path / "gone"))
    with pytest.raises(SolverError, match=r"EGPGEN_GLPK is .*gone"):
        find_solver("glpk")
    assert "EGPGEN_GLPK" in survey()[2].install


def test_an_unknown_name_is_bad_input():
    with pytest.raises(InputError, match="did you mean 'highs'"):
        find_solver("higs")

"""Installs the package away from the checkout, without a network, and runs the main job."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.helpers import FIXTURES, ROOT, need_solver

pytestmark = pytest.mark.slow

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def built_wheel(source):
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", source / "dist", source)
    (wheel,) = (source / "dist").glob("*.whl")
    return wheel


def git_url(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed: apt-get install git")
    author = ["-c", "user.name=egpgen", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "."], [*author, "commit", "-m", "Copy"]):
        run("git", *step, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [built_wheel, git_url])
def test_an_installed_copy_runs_the_main_job(package, tmp_path):
    need_solver("highs")
    source, site, work = (tmp_path / name for name in ("source", "site", "work"))
    for folder in ("egpgen", "templates"):
        shutil.copytree(ROOT / folder, source / folder)
    for file in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / file, source)
    run(*PIP, "install", *OFFLINE, "--target", site, package(source))
    shutil.rmtree(source, ignore_errors=True)
    work.mkdir()

    def python(*arguments):
        return run(sys.executable, *arguments, cwd=work, env=os.environ | {"PYTHONPATH": str(site)})

    templates = python("-c", "from egpgen.support.templating import BUILT_IN; print(BUILT_IN)")
    assert templates.strip() == str(site / "egpgen" / "templates")
    assert (site / "egpgen" / "py.typed").exists()
    spec = shutil.copy(FIXTURES / "increasing.yaml", work)
    python("-m", "egpgen", "build", spec, "-o", "paper.lp")
    assert "goal_g1:" in (work / "paper.lp").read_text()
    result = json.loads(python("-m", "egpgen", "solve", spec, "--json"))
    assert result["objective"] == pytest.approx(18.25)
    python("-m", "egpgen", "init")
    python("-m", "egpgen", "audit", "goals.yaml", "--strict", "-o", "report.html")

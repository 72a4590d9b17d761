import json

import pytest
from typer.testing import CliRunner

from egpgen.cli.app import app
from tests.auditing.cases import SPEC, saved_input
from tests.formats.reading.reading import LP, edited
from tests.helpers import FIXTURES, need_solver

ADJUSTABLE = "parameters: {most: 50}\n" + edited(SPEC, "upper: 50", "upper: most")


def audit(*arguments):
    return CliRunner().invoke(app, ["audit", *map(str, arguments)])


@pytest.mark.parametrize(
    ("text", "usual", "strict"),
    [
        (LP, 0, 0),
        (edited(LP, "3 y", "0.3333333333333 y"), 0, 0),
        (edited(LP, "3 y", "3 y + 0 z"), 0, 1),
        (edited(LP, "x <= 9", "x >= 9"), 1, 1),
        (edited(LP, "End\n", ""), 2, 2),
    ],
)
def test_exit_status(tmp_path, text, usual, strict):
    path = saved_input(tmp_path, text)
    assert (audit(path).exit_code, audit(path, "--strict").exit_code) == (usual, strict)


def test_json_stands_alone_on_standard_output_beside_a_report(tmp_path):
    path = saved_input(tmp_path, ADJUSTABLE)
    done = audit(path, "--json", "--set", "most=5", "--lambda", "0.25", "-o", tmp_path / "r.md")
    (found,) = json.loads(done.stdout)["findings"]
    assert list(found) == ["code", "severity", "message", "where", "remedy", "count"]
    assert (found["code"], found["where"]) == ("goal-never-missed", f"{path}:9:3, h")
    assert "0.75 D + 0.25 Z" in (tmp_path / "r.md").read_text(encoding="utf-8")


def test_the_cross_check_shows_its_table():
    need_solver("highs")
    done = audit(FIXTURES / "increasing.yaml", "--cross-check", "--lambda", "0.5", "--strict")
    assert done.exit_code == 0
    assert "lp         same       18.25" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [(["-o", "report.pdf"], ".html or .md or .tex"), (["--set", "a=1"], "a model file has none")],
)
def test_bad_options(tmp_path, arguments, complaint):
    done = audit(saved_input(tmp_path, LP), *arguments)
    assert done.exit_code == 2
    assert complaint in done.stderr

import gzip
import json
import os
import random
import shutil
import subprocess
import sys
import warnings

import pytest

import egpgen
from egpgen.cli.console import reporting
from tests.helpers import FIXTURES, need_solver, run_cli, spec_file

pytestmark = pytest.mark.slow

PAPER = FIXTURES / "increasing.yaml"


def test_solve_prints_json_and_nothing_else(solver):
    run = run_cli("solve", PAPER, "--json", "--solver", solver)
    result = json.loads(run.stdout)
    assert (run.returncode, run.stderr, result["status"]) == (0, "", "optimal")
    assert result["levels"] == [
        pytest.approx(
            {
                "priority": 1,
                "lambda": 0.5,
                "objective": 18.25,
                "best": 18.25,
                "max_penalty": 10,
                "total_penalty": 26.5,
            }
        )
    ]
    assert result["goals"]["g1"] == pytest.approx(
        {
            "value": 90,
            "under": 10,
            "over": 0,
            "penalty": 10,
            "low": 100,
            "high": None,
            "priority": 1,
        }
    )


def test_frontier_prints_its_segments():
    run = run_cli("frontier", PAPER, "--json", "--solver", need_solver("highs"))
    segments = json.loads(run.stdout)["segments"]
    assert [s["lambda_to"] for s in segments] == pytest.approx([6 / 43, 0.4, 0.8, 1])


def test_the_same_input_gives_the_same_bytes_from_anywhere(tmp_path):
    shutil.copytree(FIXTURES / "production", tmp_path / "copy")
    run_cli("build", FIXTURES / "production/production.yaml", "-o", tmp_path / "a.mps.gz")
    run_cli("build", "production.yaml", "-o", "../b.mps.gz", cwd=tmp_path / "copy")
    piped = run_cli("build", tmp_path / "copy/production.yaml", "-o", "-", "--format", "mps")
    assert (tmp_path / "a.mps.gz").read_bytes() == (tmp_path / "b.mps.gz").read_bytes()
    assert gzip.decompress((tmp_path / "a.mps.gz").read_bytes()).decode() == piped.stdout


def test_build_needs_no_solver_and_solve_says_how_to_get_one(tmp_path):
    bare = {"PATH": str(tmp_path), "EGPGEN_SOLVER": "cbc", "EGPGEN_CBC": ""}
    assert run_cli("build", PAPER, "-o", tmp_path / "m.lp", env=bare).returncode == 0
    run = run_cli("solve", PAPER, env=bare)
    assert (run.returncode, run.stdout) == (5, "")
    assert "coinor-cbc" in run.stderr
    listed = json.loads(run_cli("solvers", "--json", env=bare).stdout)["solvers"]
    assert [s["installed"] for s in listed if s["name"] == "cbc"] == [False]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "absent.yaml"], "cannot read absent.yaml"),
        (["solve", FIXTURES], "cannot read"),
        (["solve", FIXTURES / "repair/plant.lp"], "not a specification"),
        (["solve", PAPER, "--lambda", "2"], "from 0 to 1"),
        (["solve", PAPER, "--lambda", "nan"], "unknown name"),
        (["solve", PAPER, "--set", "a"], "name=value"),
        (["solve", PAPER, "--set", "a=1"], "no parameter 'a'"),
        (["solve", PAPER, "--solver", "higs"], "did you mean 'highs'"),
        (["solve", PAPER, "--formulation", "papr"], "did you mean 'paper'"),
        (["solve", PAPER, "--time-limit", "-1"], "time limit"),
        (["solve", PAPER, "-o", "r.txt"], ".csv or .xlsx or .json"),
        (["frontier", PAPER, "--plot", "r.gif"], ".svg or .png"),
        (["build", PAPER, "-o", "m.txt"], "--format"),
        (["build", PAPER, "-o", "-"], "--format"),
        (["build", PAPER, "-o", PAPER / "m.lp"], "cannot write"),
        (["convert", PAPER, "-o", "m.lp"], "egpgen build"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(tmp_path, arguments, words):
    run = run_cli(*arguments, cwd=tmp_path)
    assert (run.returncode, run.stdout) == (2, "")
    assert run.stderr.startswith("error: ")
    assert words in run.stderr
    assert not list(tmp_path.iterdir())


def test_an_error_shows_the_line_and_leaves_the_old_file_whole(tmp_path):
    spec_file(tmp_path, "variables: {x1: }\ngoals:\n  g: 3 x1 + x2 >= 1\n")
    (tmp_path / "m.lp").write_text("old")
    run = run_cli("build", "spec.yaml", "-o", "m.lp", cwd=tmp_path)
    assert run.stderr.splitlines()[:3] == [
        "error: spec.yaml:3:13: unknown name 'x2'",
        "      g: 3 x1 + x2 >= 1",
        "                ^",
    ]
    assert (tmp_path / "m.lp").read_text() == "old"


def test_an_output_never_replaces_an_input(tmp_path):
    shutil.copytree(FIXTURES, tmp_path, dirs_exist_ok=True)
    for arguments in (
        ["solve", "diet/diet.yaml", "-o", "diet/foods.csv"],
        ["build", "diet/diet.yaml", "-o", "m.lp", "--map", "diet/diet.yaml"],
        ["build", "repair/repair.yaml", "--level", "1", "-o", "repair/plant.lp"],
    ):
        run = run_cli(*arguments, cwd=tmp_path)
        assert (run.returncode, "is an input" in run.stderr) == (2, True)
        assert (tmp_path / arguments[-1]).read_bytes() == (FIXTURES / arguments[-1]).read_bytes()


@pytest.mark.parametrize("command", ["solve", "frontier"])
def test_an_infeasible_model_exits_with_3(tmp_path, command):
    path = spec_file(tmp_path, "variables: {x: }\nconstraints: {c: x <= -1}\ngoals: {g: x >= 1}")
    run = run_cli(command, path, "--solver", need_solver("highs"))
    assert run.returncode == 3
    assert "infeasible" in run.stdout + run.stderr


def test_a_time_limit_exits_with_4(tmp_path, solver):
    chance = random.Random(1)
    builder = egpgen.Builder().variable("x", for_="i in 1..60", type="binary")
    for n in range(7):
        sizes = [chance.randrange(100) for _ in range(60)]
        terms = " + ".join(f"{size} x[{i + 1}]" for i, size in enumerate(sizes))
        builder.goal(f"g{n}", f"{terms} = {sum(sizes) // 2}", priority=1 + n // 6)
    path = spec_file(tmp_path, json.dumps(builder.to_dict()), "split.json")
    run = run_cli("solve", path, "--solver", solver, "--time-limit", "1", "--json")
    assert run.returncode == 4
    assert json.loads(run.stdout)["status"] in ("feasible", "no_solution")


def test_warnings_go_to_standard_error(tmp_path):
    path = spec_file(tmp_path, "variables: {x: , y: {upper: 9}}\ngoals: {g: x + 1e-12 y >= 1}")
    run = run_cli("build", path, "-o", "-", "--format", "lp")
    assert (run.returncode, run.stderr[:9]) == (0, "warning: ")
    assert run.stdout.endswith("End\n")


def test_a_notice_between_libraries_is_not_shown(capsys):
    class Notice(UserWarning, DeprecationWarning):
        pass

    def command():
        warnings.warn("renamed", Notice, stacklevel=1)
        warnings.warn("a glyph is missing", stacklevel=1)

    reporting(command)()
    assert capsys.readouterr().err == "warning: a glyph is missing\n"


def test_the_starter_solves_at_once_and_overwrites_nothing(tmp_path):
    assert run_cli("init", cwd=tmp_path).returncode == 0
    run = run_cli(
        "solve", "goals.yaml", "-o", "r.xlsx", "--solver", need_solver("highs"), cwd=tmp_path
    )
    assert (run.returncode, run.stderr) == (0, "")
    assert "orders[chair]" in run.stdout
    assert (tmp_path / "r.xlsx").exists()
    (tmp_path / "goals.yaml").write_text("mine")
    assert run_cli("init", tmp_path).returncode == 2
    assert (tmp_path / "goals.yaml").read_text() == "mine"


def test_convert_says_what_it_changed_and_diff_finds_no_difference(tmp_path):
    (tmp_path / "a.lp").write_text("Maximize\n o: 2 inflow\nSubject To\n c: inflow <= 4\nEnd\n")
    run = run_cli("convert", "a.lp", "-o", "b.mps", cwd=tmp_path)
    assert (run.returncode, run.stdout) == (0, "")
    assert "negated" in run.stderr
    assert "x_inflow" in run.stderr
    assert run_cli("diff", "a.lp", "b.mps", cwd=tmp_path).returncode == 0
    (tmp_path / "a.lp").write_text("Maximize\n o: 2 inflow\nSubject To\n c: inflow <= 5\nEnd\n")
    run = run_cli("diff", "a.lp", "b.mps", "--json", cwd=tmp_path)
    assert run.returncode == 1
    assert [(d["kind"], d["a"], d["b"]) for d in json.loads(run.stdout)["differences"]] == [
        ("row-upper", 5, 4)
    ]


def test_a_closed_pipe_and_an_ascii_console_give_no_traceback(tmp_path):
    path = spec_file(tmp_path, "variables: {x: {for: i in 1..50000}}\ngoals: {g: 'x[1] >= 1'}")
    command = [sys.executable, "-m", "egpgen", "build", path, "-o", "-", "--format", "mps"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    run = run_cli(
        "solve", PAPER, "--solver", need_solver("highs"), env={"PYTHONIOENCODING": "ascii"}
    )
    assert (run.returncode, run.stderr) == (0, "")


@pytest.mark.parametrize("command", [[], ["frontier"]])
def test_the_help_prints_where_greek_letters_are_lacking(command):
    run = run_cli(*command, "--help", env={"PYTHONIOENCODING": "cp1252"})
    assert (run.returncode, run.stderr) == (0, "")
    assert "Usage" in run.stdout


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_long_work_shows_progress_on_a_terminal():
    program = (
        "import time; from egpgen.cli.console import working\nwith working('Busy'): time.sleep(2.5)"
    )
    ours, theirs = os.openpty()
    subprocess.run(
        [sys.executable, "-c", program],
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
        check=True,
    )
    assert b"Busy" in os.read(ours, 10_000)


def test_version_schema_help_and_completion():
    from egpgen.cli.app import app

    assert run_cli("--version").stdout == f"egpgen {egpgen.__version__}\n"
    assert "goals" in json.loads(run_cli("schema").stdout)["required"]
    assert all("Example" in command.callback.__doc__ for command in app.registered_commands)
    words = {
        "_EGPGEN_COMPLETE": "complete_bash",
        "COMP_WORDS": "egpgen solve --solver g",
        "COMP_CWORD": "3",
    }
    assert run_cli(env=words).stdout.split() == ["glpk"]

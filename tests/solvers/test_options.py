"""The user's own options for a solver."""

import json

import pytest

import egpgen
from egpgen.analysis.checking.session import Session
from tests.helpers import FIXTURES, need_solver, run_cli, spec_file

INTEGER = FIXTURES / "decreasing.yaml"
TWO_LEVELS = """
    variables: {x: {upper: 9}}
    goals: {first: x >= 4, second: {expr: x <= 1, priority: 2}}
"""
# An option, and what the log says once it has arrived.
ARRIVALS = {
    "highs": ({"mip_rel_gap": 0.25}, "mip_rel_gap to 0.25"),
    "cbc": ({"integerTolerance": 1e-4}, "integerTolerance was changed from 1e-12 to 0.0001"),
    "glpk": ({"--gomory": True}, "Gomory's cuts enabled"),
}


def test_an_option_arrives_after_egpgens_own(solver, tmp_path):
    options, echo = ARRIVALS[solver]
    egpgen.solve(INTEGER, solver=solver, solver_options=options, keep=tmp_path)
    assert echo in (tmp_path / "model.log").read_text()


def test_an_unknown_option_is_bad_input(solver):
    with pytest.raises(egpgen.InputError, match=f"{solver} does not accept nonsense=1"):
        egpgen.solve(INTEGER, solver=solver, solver_options={"nonsense": 1})


@pytest.mark.parametrize("options", [{"output_flag": False}, {"write_solution_style": 1}])
def test_options_on_output_do_not_change_the_answer(options):
    result = egpgen.solve(INTEGER, solver=need_solver("highs"), solver_options=options)
    assert (result.status, result.objective) == ("optimal", pytest.approx(375 / 14))


@pytest.mark.parametrize("options", [["a=1"], {"a b": 1}, {"a": "1\nb=2"}, {"a": [1]}, {1: 1}])
def test_an_option_stays_one_option(options):
    with pytest.raises(egpgen.InputError, match="solver option"):
        Session(solver_options=options)


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "solve",
        "frontier",
        "diff spec.yaml --level 2",
        "build --level 2 -o m.lp",
        "audit --cross-check",
        "batch --solve -o out",
    ],
)
def test_every_command_that_solves_passes_options_on(tmp_path, command):
    need_solver("highs")
    words = *command.split(), spec_file(tmp_path, TWO_LEVELS), "--solver-option", "nonsense=1"
    done = run_cli(*words, cwd=tmp_path)
    assert done.returncode == (1 if command.startswith("batch") else 2)
    assert "does not accept nonsense=1" in done.stderr


def test_a_batch_is_redone_when_its_options_change(tmp_path):
    def run(**options):
        spec, solver = spec_file(tmp_path, TWO_LEVELS), need_solver("highs")
        return egpgen.batch(spec, tmp_path, solve=True, solver=solver, solver_options=options)

    assert [run().skipped, run(presolve="off").skipped, run(presolve="off").skipped] == [0, 0, 1]
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    assert manifest["options"]["solver_options"] == {"presolve": "off"}

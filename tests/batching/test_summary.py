import csv

import pytest

import egpgen
from egpgen.batching import worker
from egpgen.batching.summary import summarised
from egpgen.reports.batch import GoalCell
from egpgen.support.errors import Problem
from tests.batching.studies import SPEC, manifest, write
from tests.helpers import run_cli


def test_reported_names_become_columns_without_a_new_solve(spec, out):
    write(spec, SPEC + "expressions:\n  objective: 2 * buy['rice']\n")
    egpgen.batch(spec, out, grid={"budget": [4, -1]}, solve=True)
    flags = "--report", "enough", "--report", "buy", "--report", "objective"
    said = run_cli("batch", spec, "-o", out, "--grid", "budget=4,-1", "--solve", *flags).stderr
    assert "2 skipped" in said
    with (out / "summary.csv").open() as stream:
        header, solved, infeasible = (row[6:10] for row in csv.reader(stream))
    assert header == ["enough", "buy[rice]", "buy[beans]", "objective (expression)"]
    assert (list(map(float, solved)), infeasible) == ([2, 2, 0, 4], [""] * 4)


def test_a_member_is_found_as_it_may_be_typed_or_else_warned_of(spec, out):
    with pytest.warns(egpgen.EgpgenWarning, match=r"'buy\[rise\]'\n.*mean 'buy\[rice\]'"):
        done = egpgen.batch(spec, out, solve=True, report=['buy["rice"]', "buy[rise]"])
    assert done.records()[0]["buy[rice]"] == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"report": "enouhg", "solve": True}, "did you mean 'enough'"),
        ({"report": "enough"}, "add --solve"),
        ({"report": 3, "solve": True}, "list of names"),
    ],
)
def test_a_wrong_name_is_refused_before_any_work(spec, out, options, message):
    with pytest.raises(egpgen.InputError, match=message):
        egpgen.batch(spec, out, **options)
    assert not out.exists()


def test_the_page_gets_each_goal_and_a_large_family_as_one(spec, out):
    write(spec, SPEC + "  many: {for: n in 1..20, expr: 'buy[\"rice\"] >= n', weight: 0.5}\n")
    done = egpgen.batch(spec, out, grid={"budget": [4, -1]}, solve=True)
    solved, infeasible = summarised(out, done.scenarios, ())[0].goals
    assert solved == {"enough": GoalCell(2, 8, 1, 1), "many": GoalCell(None, 85.5, 18, 20)}
    assert not infeasible


def test_warnings_flood_neither_the_terminal_nor_the_manifest(spec, out, monkeypatch):
    usual = worker.exported_model

    def doubting(formulator, *rest):
        budget = formulator.program.constraints.upper[0]
        kinds = [
            f"the limit {budget}e+09 of row[{budget}] is {'very ' * n}large" for n in range(30)
        ]
        return usual(formulator, *rest)[0], [Problem(kind, remedy="rescale") for kind in kinds]

    monkeypatch.setattr(worker, "exported_model", doubting)
    for _ in range(2):  # A scenario that is skipped still has its warnings.
        with pytest.warns(egpgen.EgpgenWarning) as caught:
            egpgen.batch(spec, out, grid={"budget": range(50)})
        assert len(caught) == 11
        assert str(caught[0].message).endswith("budget=1 and 48 more)\n  fix: rescale")
    warnings = manifest(out)["scenarios"][7]["warnings"]
    assert warnings[0].startswith("the limit 7.0e+09")
    assert (len(warnings), "20 more" in warnings[-1]) == (11, True)

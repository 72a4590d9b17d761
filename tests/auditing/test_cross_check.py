import pytest
from hypothesis import given, settings

import egpgen
from egpgen.analysis.checking.session import Session
from egpgen.auditing import cross_check
from egpgen.formats.writing.write import write_model
from egpgen.solvers.protocol import Solution
from egpgen.support.templating import BUILT_IN
from tests.auditing.cases import FALLING, SPEC, audited, codes
from tests.formats.reading.reading import LP, edited, models
from tests.helpers import FIXTURES, need_solver, shared
from tests.solvers import fakes

pytestmark = pytest.mark.slow

# The first two rows add up to contradict the third, which only a solver sees.
INFEASIBLE = (
    "Minimize\n c: x\nSubject To\n a: x + y >= 2\n b: x - y + z >= 2\n d: 2 x + z <= 3\n"
    "Bounds\n x free\n y free\n z free\nEnd\n"
)
# GLPK takes b = 1e-7 for 0.
LEAKING = "Minimize\n c: b\nSubject To\n on: x - 1e8 b <= 0\n r: x >= 10\nBinaries\n b\nEnd\n"
CUT_OFF = FALLING + "  far: {expr: x + y >= 500, weight: 5}\n"


@pytest.fixture(autouse=True)
def _all_solvers():
    for name in ("highs", "cbc", "glpk"):
        need_solver(name)


def _broken_template(folder, monkeypatch):
    text = (BUILT_IN / "lp.j2").read_text()
    (folder / "lp.j2").write_text(edited(text, "{relation} {value}", "{relation} 1{value}"))
    return {"templates": folder}


def _crashing_solver(folder, monkeypatch):
    fakes.install(monkeypatch, folder, "glpk", "exit 3")


def _answering(solution, *names):
    """Sessions check what solvers say, so a wrong answer has to be put in after them."""

    def arrange(folder, monkeypatch):
        solve = Session.solve
        monkeypatch.setattr(
            Session,
            "solve",
            lambda self, model: solution if self.name in names else solve(self, model),
        )

    return arrange


def _as_it_is(folder, monkeypatch):
    pass


# The code, an input and what is done to raise it. The sound inputs below must raise none.
CASES = [
    ("read-back-differs", LP, _broken_template),
    ("solver-failed", LP, _crashing_solver),
    ("solvers-disagree", LP, _answering(Solution("optimal", objective=2.00001), "cbc")),
    ("solvers-disagree", LP, _answering(Solution("infeasible"), "glpk")),
    ("solvers-disagree", LP, _answering(Solution("feasible", True, objective=1.9), "cbc")),
    ("out-of-time", LP, _answering(Solution("feasible", True, objective=2.5), "cbc")),
    (
        "cross-check-incomplete",
        LP,
        _answering(Solution("no_solution", True), "highs", "cbc", "glpk"),
    ),
    ("cross-check-incomplete", edited(LP, "<= 9", "<= 1e16"), _as_it_is),
    ("cross-check-incomplete", edited(FALLING, ", big_m: 100", ""), _as_it_is),
    ("repaired-answer", LEAKING, _as_it_is),
    ("no-optimum", INFEASIBLE, _as_it_is),
    ("no-optimum", edited(INFEASIBLE, "<= 3", "<= 4"), _as_it_is),
    ("unproved-big-m", CUT_OFF, _as_it_is),
]


@fakes.posix_only
@pytest.mark.parametrize("case", CASES, ids=[case[0] for case in CASES])
def test_each_finding_is_raised(tmp_path, monkeypatch, case):
    code, text, arrange = case
    audit = audited(tmp_path, text, cross_check=True, **arrange(tmp_path, monkeypatch) or {})
    assert code in codes(audit)
    assert ("solvers-disagree" in codes(audit)) == (
        code in ("solvers-disagree", "read-back-differs")
    )


def _objectives(audit, priority):
    runs = [run for run in audit.to_dict()["cross_check"] if run["priority"] == priority]
    assert len({(run["format"], run["solver"]) for run in runs}) == 9
    assert all(run["reads_back"] and run["status"] == "optimal" for run in runs)
    return [run["objective"] for run in runs]


@pytest.mark.parametrize("formulation", ["compact", "paper"])
def test_the_papers_case_agrees_and_its_big_m_is_proved(formulation):
    audit = egpgen.audit(FIXTURES / "decreasing.yaml", formulation=formulation, cross_check=True)
    assert audit.findings == []
    assert _objectives(audit, 1) == pytest.approx([0.75 * 25.857143 + 0.25 * 29.571429] * 9)
    assert "fixed-mps  same       26.78571429" in str(audit)


def test_each_level_is_solved_with_the_earlier_held(tmp_path):
    text = SPEC + "  late: {expr: x + y <= 20, priority: 2, weight: 1/3}\n"
    audit = audited(tmp_path, text, cross_check=True)
    assert codes(audit) == ["lost-digits"]
    assert _objectives(audit, 1) == pytest.approx([0] * 9)
    assert _objectives(audit, 2) == pytest.approx([10 / 3] * 9)


def test_later_levels_are_named_when_they_go_unchecked(tmp_path):
    text = edited(SPEC, "x + 2 y >= 10", "x >= 60") + "  late: {expr: y <= 2, priority: 2}\n"
    audit = audited(tmp_path, text, cross_check=True)
    assert codes(audit) == ["impossible-row", "no-optimum", "cross-check-incomplete"]
    assert audit.findings[-1].where.endswith("priority 2")


def test_a_maximum_with_a_constant_is_the_same_in_every_format(tmp_path):
    text = edited(LP, "Minimize\n cost: x + 3 y", "Maximize\n cost: x - 3 y + 7")
    assert _objectives(audited(tmp_path, text, cross_check=True), None) == pytest.approx([12] * 9)


def test_an_optimum_that_fixed_mps_moves_is_a_disagreement(tmp_path):
    rows = (
        " need: y - x >= 0.1234567890123\n cap: x >= 100000000000.4\n low: z - x >= -100000000000\n"
    )
    text = f"Minimize\n cost: z\nSubject To\n{rows}End\n"
    (found,) = [
        f for f in audited(tmp_path, text, cross_check=True).findings if f.severity == "error"
    ]
    assert (found.code, found.count) == ("solvers-disagree", 3)
    assert "cbc on fixed-mps gives 0" in found.message


def test_the_default_runs_show_what_the_files_recipient_gets(tmp_path):
    audit = audited(tmp_path, LEAKING, cross_check=True)
    glpk = next(run for run in audit.to_dict()["cross_check"] if run["solver"] == "glpk")
    assert glpk["default_objective"] == pytest.approx(0, abs=1e-6)
    (found,) = [found for found in audit.findings if found.code == "repaired-answer"]
    assert "glpk on mps gives 0" in found.message


def test_an_option_goes_to_the_solvers_that_know_it(tmp_path):
    options = {"mip_rel_gap": 0, "presolve": "off"}
    assert codes(audited(tmp_path, LP, cross_check=True, solver_options=options)) == []
    with pytest.raises(egpgen.InputError, match="glpk does not accept nonsense=1"):
        audited(tmp_path, LP, cross_check=True, solver_options={"nonsense": 1})


def test_netlib_reaches_the_published_optimum():
    audit = egpgen.audit(shared("data/netlib/afiro.mps.gz"), cross_check=True)
    assert _objectives(audit, None) == pytest.approx([-464.7531429] * 9)


@settings(max_examples=15)
@given(models())
def test_random_files_read_back_and_are_reported(tmp_path_factory, model):
    folder = tmp_path_factory.mktemp("random")
    write_model(model, folder / "model.mps")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Session, "solve", lambda *_: Solution("no_solution", True))
        audit = egpgen.audit(folder / "model.mps", cross_check=True)
    assert "read-back-differs" not in codes(audit)
    audit.save(folder / "report.html")
    assert "out of time" in (folder / "report.html").read_text(encoding="utf-8")


def test_it_needs_one_solver_and_a_sane_limit(tmp_path, monkeypatch):
    with pytest.raises(egpgen.InputError, match="the time limit is -1"):
        audited(tmp_path, LP, cross_check=True, time_limit=-1)
    for name in ("HIGHS", "CBC"):
        monkeypatch.setenv(f"EGPGEN_{name}", str(tmp_path / "absent"))
    runs = audited(tmp_path, LP, cross_check=True).to_dict()["cross_check"]
    assert [run["solver"] for run in runs] == ["glpk"] * 3
    monkeypatch.setenv("EGPGEN_GLPK", str(tmp_path / "absent"))
    with pytest.raises(egpgen.SolverError):
        cross_check.CrossCheck(None, None)

import pytest

import egpgen
from tests.analysis.tradeoffs.models import bands, figures
from tests.helpers import FIXTURES, need_solver
from tests.oracle.trial import at_defaults


@pytest.fixture(autouse=True)
def highs(monkeypatch):
    monkeypatch.setenv("EGPGEN_SOLVER", need_solver("highs"))


def listed_at(traced, lambda_):
    own = next(s for s in traced.segments if s.lambda_from <= lambda_ <= s.lambda_to)
    return (1 - lambda_) * own.max_penalty + lambda_ * own.total_penalty


@pytest.mark.slow
def test_a_few_points_come_within_their_stated_error():
    whole, errors = egpgen.frontier(bands(), jobs=2), []
    assert (whole.complete, whole.max_error) == (True, 0)
    for points in (1, 2, 4):
        few = egpgen.frontier(bands(), points=points)
        assert (len(few.segments), few.complete, few.at_limit) == (points, False, False)
        ends = {end for s in whole.segments + few.segments for end in (s.lambda_from, s.lambda_to)}
        seen = max(listed_at(few, end) / listed_at(whole, end) - 1 for end in ends)
        assert 0 < seen <= few.max_error + 1e-9
        errors.append(few.max_error)
    assert errors == sorted(errors, reverse=True)


def test_enough_points_are_complete():
    traced = egpgen.frontier(FIXTURES / "increasing.yaml", points=4)
    assert (len(traced.segments), traced.complete, traced.max_error) == (4, True, 0)
    assert "points" not in traced.to_dict()


def test_all_adds_a_point_that_no_lambda_selects(tmp_path):
    spec = {
        "variables": {name: {"type": "binary"} for name in "abc"},
        "constraints": {"one": "a + b + c = 1"},
        "goals": {"g": "6 a + 8 b + 9 c <= 0", "h": "6 a + 3.5 b <= 0"},
    }
    traced = egpgen.frontier(spec, all=True)
    assert [(s.max_penalty, s.total_penalty) for s in traced.segments] == [(6, 12), (9, 9)]
    assert figures(traced) == [(6, 12), (8, 11.5), (9, 9)]
    traced.points[1].write(tmp_path / "middle.mps")
    assert at_defaults("highs", tmp_path / "middle.mps") == pytest.approx(11.5)


def test_later_priorities_keep_both_measures_unless_they_have_a_tolerance():
    spec = bands(6)
    spec["goals"]["less"] = {"minimize": "x0 + x1 + x2", "priority": 2}
    exact, alone = egpgen.frontier(spec, points=2), egpgen.frontier(bands(6), points=2)
    for own, other in zip(exact.segments, alone.segments, strict=True):
        assert own.values == pytest.approx(other.values)
    loose = egpgen.frontier(spec | {"achievement": {"levels": {1: {"relative_tolerance": 0.1}}}})
    assert loose.max_error >= 0.1 - 1e-9


def test_a_big_m_that_excludes_every_point_is_named():
    goal = {"expr": "-2 x", "under": [{"at": 20, "slope": 1, "jump": 4}], "big_m": 6}
    with pytest.raises(egpgen.NoSolutionError, match="not within big_m, which assumes g >= 14"):
        egpgen.frontier({"variables": {"x": {}}, "goals": {"g": goal}})

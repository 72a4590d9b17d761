import html
import re

import numpy as np
import pytest

import egpgen
from egpgen.analysis.answer import Answer
from egpgen.analysis.scoring import true_score
from egpgen.api.specification import document_of
from egpgen.expansion.expand import expand
from egpgen.reports.pages.goals import goal_list
from egpgen.reports.pages.plan import families
from egpgen.reports.pages.scales import Scale
from egpgen.reports.standing import Standing
from tests.helpers import FIXTURES, need_solver, run_cli


def words(result, folder, **options):
    result.save(folder / "page.html", **options)
    page = re.sub(r"(?s)<(style|script)>.*?</\1>", "", (folder / "page.html").read_text("utf-8"))
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def solved(**spec):
    return egpgen.solve(spec, solver=need_solver("highs"))


def at_random(spec, count=1):
    program, random = expand(document_of(spec)), np.random.default_rng(1)
    points = random.uniform(-1e9, 1e9, (count, len(program.variables.lower)))
    return [Standing(program, point, true_score(program.goals, point)) for point in points]


@pytest.mark.parametrize(("limit", "way"), [("x <= 4", "Raising"), ("-x >= -4", "Lowering")])
def test_a_shadow_price_says_which_way_helps(limit, way, tmp_path):
    result = solved(
        variables={"x": {}},
        constraints={"cap": limit, "loose": "x <= 9"},
        goals={"g": {"expr": "x >= 10", "weight": 3}},
    )
    text = words(result, tmp_path)
    assert f"cap {way} its limit takes 3 off the objective per unit." in text
    assert "loose" not in text


def test_an_infeasible_model_shows_its_conflict(tmp_path):
    constraints = {"need": "x >= 10", "idle": "x >= 1"}
    result = solved(variables={"x": {"upper": 3}}, constraints=constraints, goals={"g": "x >= 1"})
    text = words(result, tmp_path)
    assert "need must be at least 10" in text
    assert "x must be at most 3" in text
    assert "idle" not in text


def test_ratios_and_ideals_are_in_the_users_terms(kinds, tmp_path):
    text = words(kinds, tmp_path)
    assert "mix 1.5 to 2 · priority 1 1.5 2 3 1 over" in text
    assert "leisure as high as possible, ideal 10" in text
    assert "nothing undefined" in text


def test_a_marker_is_inside_its_band_only_if_the_goal_is_met(production):
    goals = goal_list([production._standing])
    for row in goals.first + goals.rest:
        ((start, length),) = row.gauge.satisfied
        at = float(re.match("left:(.*?)%", row.gauge.dot[0])[1])
        assert (start - 0.1 <= at <= start + length + 0.1) == (row.status == ["met"])


@pytest.mark.parametrize(("target", "more"), [(0, {}), (0, {"power": 2}), (1e9, {})])
def test_a_larger_miss_in_a_family_is_drawn_further_out(target, more):
    result = solved(
        sets={"I": "1..3"},
        variables={
            "x": {
                "for": "i in I",
                "lower": f"{target} + i * {target or 1}",
                "upper": 9e9 if target else 9,
            }
        },
        goals={"g": {"for": "i in I", "expr": f"x[i] <= {target}", **more}},
    )
    rows = goal_list([result._standing]).first
    far, middle, near = (float(re.match("left:(.*?)%", row.gauge.dot[0])[1]) for row in rows)
    assert far - middle == pytest.approx(middle - near, abs=0.2)
    assert middle - near > 15


def test_a_big_m_is_no_binding_limit(tmp_path):
    result = solved(
        variables={"x": {"upper": 5}, "on": {"type": "binary", "upper": 0}},
        constraints={"idle": {"when": "on", "expr": "x <= 1"}},
        goals={"g": "x >= 9"},
    )
    assert "idle" not in words(result, tmp_path)


def test_dates_run_across_a_grid_and_its_lines(dated):
    (family,) = families([dated._standing])
    assert (family.grid.corner, family.grid.columns[0]) == ("2026", "03-01")
    names = ["007, 1", "007, 2", "=1+1, 1", "=1+1, 2"]
    assert [name for name, _ in family.lines.series] == names


@pytest.mark.slow
def test_fifty_thousand_goals_make_a_small_page_that_says_what_it_leaves_out(tmp_path):
    members = "i in I, t in T"
    (own,) = at_random(
        {
            "sets": {"I": [f"{'<&>' * 40}{n}" for n in range(500)], "T": "1..100"},
            "variables": {f"x{n}": {"for": members} for n in range(4)},
            "goals": {"g": {"for": members, "expr": "x0[i, t] >= t"}},
        }
    )
    answer = Answer(own.program, "optimal", "highs", point=own.point, scored=own.scored)
    text = words(egpgen.Result(answer), tmp_path)
    assert (tmp_path / "page.html").stat().st_size < 3e6
    assert "This shows 200 of 50,000 goals" in text
    assert text.count("of 500 rows") == 4


def test_more_plans_leave_room_for_fewer_goals():
    spec = {
        "sets": {"I": "1..300"},
        "variables": {"x": {"for": "i in I"}},
        "goals": {"g": {"for": "i in I", "expr": "x[i] >= 1"}},
    }
    goals = goal_list(at_random(spec, 400))
    assert len(goals.first + goals.rest) == 25
    assert "25 of 300 goals" in goals.omitted
    assert goals.rest_title == "13 more, 13 missed in some plan"


@pytest.mark.parametrize("values", [[0, 0], [5e9, 5e9 + 900], [1e-6, 3e-6], [-3, 7e12]])
def test_an_axis_has_distinct_ticks_at_any_magnitude(values):
    places, labels = zip(*Scale.around(np.array(values, float)).ticks(), strict=True)
    assert len(set(labels)) == len(set(places)) == len(labels)


def test_a_template_overrides_one_block(production, tmp_path):
    (tmp_path / "page.html.j2").write_text(
        '{% extends "builtin/page.html.j2" %}{% block header %}Office: {{ name }}{% endblock %}'
    )
    assert "Office: production 13 of 25 goals" in words(production, tmp_path, templates=tmp_path)


@pytest.mark.slow
def test_the_command_saves_each_output_and_refuses_a_bad_one_first(tmp_path):
    need_solver("highs")
    spec, outputs = FIXTURES / "increasing.yaml", ["-o", "r.html", "-o", "r.xlsx"]
    refused = run_cli("solve", spec, *outputs, "-o", "r.pdf", cwd=tmp_path)
    assert (refused.returncode, list(tmp_path.iterdir())) == (2, [])
    assert run_cli("solve", spec, *outputs, cwd=tmp_path).returncode == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["r.html", "r.xlsx"]

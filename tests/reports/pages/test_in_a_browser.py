import html
import itertools

import pytest

import egpgen
from tests.helpers import FIXTURES, need_solver

pytestmark = pytest.mark.slow

PLANTED = "</script>\"'><img id=planted src=x>\t{{ 1 }}"
ITEMS = {"a": (9, 2, 1), "b": (6, 3, 8), "c": (2, 8, 3), "d": (4, 6, 6), "e": (1, 1, 9)}


@pytest.fixture(scope="module")
def paper():
    return egpgen.frontier(FIXTURES / "increasing.yaml", solver=need_solver("highs"))


@pytest.fixture(scope="module")
def choice():
    """Two of five items, for three goals."""
    terms = [" + ".join(f'{own[n]} take["{k}"]' for k, own in ITEMS.items()) for n in range(3)]
    need_solver("highs")
    return {
        "sets": {"items": list(ITEMS)},
        "variables": {"take": {"for": "i in items", "type": "binary"}},
        "constraints": {"two": "sum(take[i] for i in items) = 2"},
        "goals": {
            "gain": {"maximize": terms[0]},
            "fun": {"maximize": terms[1]},
            "risk": {"minimize": terms[2]},
        },
    }


def texts(page, selector):
    return page.locator(selector).all_inner_texts()


def numbers(page, selector):
    return [float(text.replace(",", "")) for text in texts(page, selector)]


def test_the_slider_moves_through_the_papers_table(paper, visit):
    page = visit(paper)
    assert texts(page, ".ends output") == ["λ = 0.5"]
    marker, places = page.locator("#goals .gauge .dot").first, set()
    for lambda_, plan, worst, total, g1 in [
        (0.13, [21.818, 5.4545, 4.5455], 9.5455, 28.636, 90.455),
        (0.14, [21.714, 4, 6], 9.8571, 26.714, 90.143),
        (0.79, [21.667, 4, 6], 10, 26.5, 90),
        (1, [19.714, 4, 6], 21.714, 23.571, 84.143),
    ]:
        page.fill("#lambda", str(lambda_))
        assert numbers(page, "#plan td:not(:empty)") == plan
        assert numbers(page, "#chosen strong ~ strong") == [worst, total]
        assert numbers(page, "tr[data-chosen] td")[-2:] == [worst, total]
        assert numbers(page, "#goals td strong")[0] == g1
        places.add(marker.get_attribute("style"))
    assert len(places) == 4
    assert texts(page, "#goals .met em") == ["met"]
    page.click("#previous")
    assert page.input_value("#lambda").startswith(("0.6", "0.599"))
    page.click("th:text('Total penalty, Z'), button:text('Total penalty, Z')")
    assert texts(page, "#plans tbody th") == ["4", "3", "2", "1"]
    page.click("#plans tbody tr:last-child th")
    assert texts(page, "#chosen strong")[0] == "Plan 1"


def test_a_frontier_reads_without_scripts(paper, visit):
    page = visit(paper, scripts=False)
    assert not page.is_visible("#lambda")
    assert numbers(page, "#plans td:last-child") == [28.636, 26.714, 26.5, 23.571]
    assert numbers(page, "#plan td:not(:empty)") == [21.667, 4, 6]


def test_grids_and_lines_follow_the_slider(visit):
    traced = egpgen.frontier(FIXTURES / "production/production.yaml", solver=need_solver("highs"))
    page, lines = visit(traced), set()
    for lambda_, segment in ("0", traced.segments[0]), ("1", traced.segments[-1]):
        page.fill("#lambda", lambda_)
        made = [value for row in segment.grid("make").values for value in row]
        assert numbers(page, "figure:first-child td") == pytest.approx(made, rel=1e-4, abs=1e-6)
        lines.add(page.locator("figure .chart path").first.get_attribute("d"))
    assert len(lines) == 2


@pytest.mark.parametrize("goals", ["gain,fun", "gain,fun,risk"])
def test_filters_leave_the_plans_that_pass_and_two_are_compared(choice, goals, visit):
    found = egpgen.pareto(choice, goals=goals)
    page, values = visit(found), [point.values for point in found.points]
    page.locator(".filters input").nth(0).fill("1")
    page.locator(".filters input").nth(1).fill("1")
    gain, fun = (sorted({round(own[goal]) for own in values})[1] for goal in ("gain", "fun"))
    assert texts(page, ".filters label output")[:2] == [f"at least {gain}", f"at least {fun}"]
    passing = [
        n for n, v in enumerate(values, 1) if v["gain"] > gain - 0.5 and v["fun"] > fun - 0.5
    ]
    assert 0 < len(passing) < len(values)
    assert numbers(page, "#plans tbody tr:visible th") == passing
    assert page.locator("#curve .out").count() == len(values) - len(passing)
    page.click(f"#plans tr[data-plan='{passing[0] - 1}'] th")
    page.locator("select").nth(1).select_option(index=0)
    for side, point in enumerate([found.points[passing[0] - 1], found.points[0]]):
        assert numbers(page, f"#compared [data-side='{side}']") == list(point.values.values())
        taken = numbers(page, f"#plan td[data-side='{side}']:not(.bar)")
        assert taken == list(point.variables.values())
    lead = values[0]["gain"] - values[passing[0] - 1]["gain"]
    assert texts(page, ".better")[0] == f"B is better by {lead:g}"


def test_a_payoff_table_has_the_best_of_each_goal(choice, visit):
    pairs = itertools.combinations(ITEMS.values(), 2)
    gain, fun, risk = zip(*(map(sum, zip(*pair, strict=True)) for pair in pairs), strict=True)
    page = visit(egpgen.payoff(choice))
    assert numbers(page, "tfoot tr:first-child td") == [max(gain), max(fun), min(risk)]


def test_a_batch_sorts_by_number_and_filters(tmp_path, visit):
    need_solver("highs")
    spec = tmp_path / "goals.yaml"
    spec.write_text(
        "parameters: {most: 1}\nvariables: {x: }\nconstraints: {c: x <= most}\ngoals: {g: x >= 100}"
    )
    egpgen.batch([spec], tmp_path / "out", grid={"most": [95, -1, 9, 80]}, solve=True, report=["x"])
    page = visit(tmp_path / "out" / "summary.html")
    assert texts(page, ".lead") == ["4 scenarios: 3 optimal, 1 infeasible."]
    for order in ([95, 80, 9, -1], [9, 80, 95, -1]):
        page.click("thead th:last-child")
        assert numbers(page, "tbody td:nth-child(3)") == order
    assert texts(page, "tbody td:last-child")[0].split() == ["9", "✗", "91"]
    page.fill(".filter input", "infeas")
    assert texts(page, "tbody tr:visible th") == ["most=-1"]


def test_users_text_stays_text_on_every_page(visit):
    spec = {
        "name": PLANTED,
        "description": "w" * 300,
        "sets": {"S": [PLANTED, "b"], "T": "1..4"},
        "variables": {"x": {"for": "s in S, t in T, u in S", "type": "binary"}},
        "expressions": {"n": "sum(x[s, t, u] for s in S for t in T for u in S)"},
        "goals": {PLANTED: "n >= 16", "few": {"expr": "n <= 13", "weight": 2}},
    }
    for call in (egpgen.solve, egpgen.frontier, egpgen.pareto):
        page = visit(call(spec, solver=need_solver("highs")))
        if call is egpgen.frontier:
            page.fill("#lambda", "0")
        assert texts(page, "h1") == [PLANTED.replace("\t", " ")]
        assert page.locator("#planted").count() == 0
        assert not any("planted" in code for code in page.locator("script").all_text_contents())


def test_a_notebook_gets_a_live_page_that_keeps_its_style_to_itself(paper, tmp_path, visit):
    (tmp_path / "n.html").write_text(
        f"<meta charset=utf-8><h1>N</h1>{paper._repr_html_()}", "utf-8"
    )
    page = visit(tmp_path / "n.html")
    frame = page.frame_locator("iframe")
    frame.locator("#lambda").fill("1")
    assert texts(frame, "#chosen strong")[0] == "Plan 4"
    assert page.evaluate("document.styleSheets.length") == 0


def test_a_link_in_a_notebook_stays_within_the_page(production, tmp_path, visit):
    (tmp_path / "n.html").write_text(f"<meta charset=utf-8>{production._repr_html_()}", "utf-8")
    frame = visit(tmp_path / "n.html").frames[1]
    frame.click("nav a[href='#plan']")
    frame.wait_for_url("about:srcdoc#plan")
    assert frame.evaluate("scrollY") > 0


def test_a_years_grid_with_long_keys_fits_a_sheet_of_paper(visit):
    spec = {
        "sets": {"P": ["a", "long name " * 9], "T": "1..52"},
        "variables": {"x": {"for": "p in P, t in T", "lower": "123456 + t"}},
        "goals": {"g": "sum(x[p, t] for p in P for t in T) <= 0"},
    }
    page = visit(egpgen.solve(spec, solver=need_solver("highs")))
    phone = page.viewport_size
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 700, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") <= 700
    assert sorted(numbers(page, ".heat td")) == sorted(2 * [123456 + t for t in range(1, 53)])
    assert page.locator(".heat td").first.bounding_box()["height"] < 25  # One line.
    page.emulate_media(media="screen")
    page.set_viewport_size(phone)


def test_billions_side_by_side_leave_room_for_the_names(visit):
    spec = {
        "sets": {"S": ["bonds", "shares"]},
        "variables": {"x": {"for": "s in S"}},
        "constraints": {"all": "sum(x[s] for s in S) = 2500000000"},
        "goals": {"a": {"maximize": 'x["bonds"]'}, "b": {"maximize": 'x["shares"]'}},
    }
    page = visit(egpgen.payoff(spec, solver=need_solver("highs")))
    assert page.locator("#plan tbody th").last.bounding_box()["height"] < 40


@pytest.mark.parametrize(
    "spec",
    [p for p in sorted(FIXTURES.rglob("*")) if p.suffix in (".yaml", ".toml")],
    ids=lambda path: path.stem,
)
def test_each_fixtures_page_draws_every_goal_worst_first(spec, visit):
    result = egpgen.solve(spec, solver=need_solver("highs"))
    page = visit(result, scripts=False)
    names = page.locator(".goals tbody th").evaluate_all("l => l.map(h => h.innerHTML)")
    names = [html.unescape(name.partition("<small>")[0].replace("<wbr>", "")) for name in names]
    assert sorted(names) == sorted(result.goals)
    assert page.locator(".gauge").count() == len(names)
    goals = [result.goals[name] for name in names]
    missed = [(goal.priority, -round(goal.penalty, 4)) for goal in goals if goal.penalty > 1e-6]
    assert missed == sorted(missed)
    assert page.locator(".missed").count() == len(missed)
    assert all(goal.penalty > 1e-6 for goal in goals[: len(missed)])

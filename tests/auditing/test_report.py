import html
import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

import egpgen
from egpgen.reports import escaping
from egpgen.support.errors import printable
from tests.auditing.cases import CASES, SPEC, audited
from tests.browser import seen_in_browser
from tests.formats.reading.reading import LP, edited
from tests.helpers import FIXTURES, need_solver

pytestmark = pytest.mark.slow

HOSTILE = "</td><img src=x id=planted>|*a* [b](c) `d` \\input{e} $f$ 50% #_^~& {{7*7}} 中"
SUFFIXES = [".html", ".md", ".tex"]
MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])

PROBE = """
const input = document.querySelector("#rows input");
const visible = () => [...document.querySelectorAll("#rows td:first-child")]
  .filter((cell) => cell.checkVisibility()).map((cell) => cell.textContent);
seen.all = visible().length;
for (const words of ["FAR  step 2 past", "no such row", ""]) {
  input.value = words;
  input.dispatchEvent(new Event("input"));
  seen[words] = visible();
}
seen.title = document.querySelector("h1").textContent;
seen.filterShown = input.checkVisibility();
seen.drawn = [...document.querySelectorAll("svg path:not(.axis)")].map((p) => p.getTotalLength());
"""


def _hostile_audit():
    scale = [{"at": 1, "slope": 2}, {"at": 2, "slope": 1, "jump": 3}, {"at": 9, "hard": True}]
    return egpgen.audit(
        {
            "name": HOSTILE,
            "description": f"- {HOSTILE}\n\n    {'w' * 300}",
            "sets": {"s": [HOSTILE, "plain"]},
            "variables": {"x": {"for": "i in s"}, "idle": {"for": "i in s"}},
            "goals": {
                "g": {"for": "i in s", "expr": "x[i] >= 1", "description": HOSTILE},
                "far": {"expr": "sum(x[i] for i in s)", "over": scale},
            },
        }
    )


def _report(audit, folder, suffix, **options):
    audit.save(folder / f"report{suffix}", **options)
    return (folder / f"report{suffix}").read_text(encoding="utf-8")


def _cells(page):
    rows = re.findall(r"(?s)<tr>\s*(<td.*?)</tr>", page)
    return [
        [html.unescape(cell) for cell in re.findall(r"(?s)<td.*?>(.*?)</td>", row)] for row in rows
    ]


@pytest.mark.parametrize("suffix", [".html", ".md"])
def test_rows_and_columns_are_traced_beside_their_algebra(tmp_path, suffix):
    text = _report(egpgen.audit(FIXTURES / "decreasing.yaml"), tmp_path, suffix)
    cells = _cells(text if suffix == ".html" else MARKDOWN.render(text))
    place = cells[-2][-1]
    assert re.fullmatch(r"decreasing\.yaml:\d+", place)
    row = "over2_g3 - 100 over2.past_g3 ≤ 0", "g3: step 2 over is used only past its break"
    assert ["over2.open_g3", *row, place] in cells
    column = "0 ≤ over2.past_g3 ≤ 1, integer", "g3: 1 if past step 2 over"
    assert ["over2.past_g3", *column, place] in cells


@pytest.mark.parametrize("formulation", ["compact", "paper"])
def test_the_names_are_those_of_the_model_file(tmp_path, formulation):
    spec = FIXTURES / "decreasing.yaml"
    egpgen.write(
        egpgen.build(spec, formulation=formulation), tmp_path / "m.lp", map=tmp_path / "m.json"
    )
    names = json.loads((tmp_path / "m.json").read_text())
    page = _report(egpgen.audit(spec, formulation=formulation), tmp_path, ".html")
    listed = [row[0] for row in _cells(page.partition('id="rows"')[2])]
    assert listed == [entry["written"] for entry in names["rows"] + names["columns"]]


def test_a_file_keeps_its_own_names_and_lines(tmp_path):
    audit = audited(tmp_path, edited(LP, "2 x + y", "- x[1] + 0.1 y"))
    assert ["need", "0.1 y - x[1] ≥ 4", "", "model.lp:4"] in _cells(
        _report(audit, tmp_path, ".html")
    )


def test_long_numbers_are_rounded_to_a_readable_length(tmp_path):
    row = "0.3333333333333333 x + 1234567890.123 y + 1.0000001 z"
    cells = _cells(_report(audited(tmp_path, edited(LP, "2 x + y", row)), tmp_path, ".html"))
    assert "0.333333 x + 1234567890 y + 1.0000001 z ≥ 4" in [row[1] for row in cells]


def test_a_picture_has_the_shape_of_the_scale(tmp_path):
    (tmp_path / "report.md.j2").write_text("{{ pictures[-1].segments }} {{ pictures[-1].jumps }}")
    drawn = _report(_hostile_audit(), tmp_path, ".md", templates=tmp_path)
    # From -1.4 to 11.4 across, and up to 2 + 3 + 7.
    assert drawn == (
        "[[0.0, 0.0, 0.1875, 0.0], [0.1875, 0.0, 0.2656, 0.1667], [0.2656, 0.4167, 0.8125, 1.0]] "
        "[[0.2656, 0.1667, 0.2656, 0.4167]]"
    )


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_faulty_model_is_reported_too(tmp_path, suffix):
    for code, _, text, old, raising, _ in CASES:
        assert code in _report(audited(tmp_path, edited(text, old, raising)), tmp_path, suffix)


def _many(count):
    goals = {"g": {"for": "i in s", "expr": "x[i] >= 1"}, "last": "sum(x[i] for i in s) <= 5"}
    return egpgen.audit(
        {"sets": {"s": f"1..{count}"}, "variables": {"x": {"for": "i in s"}}, "goals": goals}
    )


def test_thousands_of_rows_are_listed_whole(tmp_path):
    page = _report(_many(3000), tmp_path, ".html")
    assert len(_cells(page.partition('id="rows"')[2])) == 3001 + 6001
    assert "more terms" not in page


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_large_model_is_sampled_and_says_so(tmp_path, suffix):
    text = " ".join(_report(_many(40_000), tmp_path, suffix).split())
    assert len(text) < 1_500_000
    assert "Only 1,000 of 40,001 rows are listed" in text
    assert "more terms" in text
    assert "goal_last" in text.replace("\\_", "_")


def test_the_limit_can_be_changed(tmp_path, monkeypatch):
    monkeypatch.setenv("EGPGEN_MAX_REPORT_ROWS", "50")
    assert "Only 5 of 61 rows" in _report(_many(60), tmp_path, ".md")


def test_markdown_keeps_text_as_text(tmp_path):
    page = MARKDOWN.render(_report(_hostile_audit(), tmp_path, ".md"))
    assert not re.search(r"<(img|a|em|s)\b", page)
    assert [f"g[{HOSTILE}]", "1", "1", "at least 1", "step 1 under 1: slope 1"] in _cells(page)


@given(st.text("\\`*_[]()<>&|~#!-+=.:/1 a\n\t", min_size=1))
def test_any_text_survives_markdown(text):
    plain = printable(text).strip()
    expected = f"<p>{html.escape(plain, quote=False)}</p>\n" if plain else ""
    assert MARKDOWN.render(escaping.markdown(text)) == expected


@given(st.text("\\{}$&#^_%~[*中é- a\n") | st.text())
def test_latex_gets_no_command_from_text(text):
    ours = (
        r"\\[#$%&_{}]|\\(text[a-z]+|allowbreak)\{\}|\\codepoint\{\w+\}|\\ensuremath\{\\?[a-z-]+\}"
    )
    rest = re.sub(r"\{[\[\]*]?\}", "", re.sub(ours, "", escaping.latex(text)))
    assert not set(rest) & set("\\{}$&#^_%~[]")
    assert "\n\n" not in escaping.latex(text)


def test_the_latex_report_is_escaped_and_balanced(tmp_path):
    text = _report(_hostile_audit(), tmp_path, ".tex")
    assert "\\input" not in text
    assert r"50\% \#\_\textasciicircum{}" in text
    bare = re.sub(r"\\[{}]", "", text)
    assert bare.count("{") == bare.count("}")
    assert sorted(re.findall(r"\\begin(\{\w+\})", text)) == sorted(
        re.findall(r"\\end(\{\w+\})", text)
    )


def test_a_template_can_extend_the_built_in_one(tmp_path):
    (tmp_path / "report.html.j2").write_text(
        '{% extends "builtin/report.html.j2" %}{% block header %}Draft: {{ summary }}{% endblock %}'
    )
    page = _report(audited(tmp_path, SPEC), tmp_path, ".html", templates=tmp_path)
    assert "Draft: 0 errors, 0 warnings, 0 notes" in page
    assert "goal_g" in page


def test_the_page_works_in_a_narrow_browser(tmp_path):
    seen = seen_in_browser(_report(_hostile_audit(), tmp_path, ".html"), PROBE, tmp_path)
    assert seen["errors"] == []
    assert seen["title"] == f"Audit of {HOSTILE}"
    assert (seen["planted"], seen["requests"], seen["overflow"]) == (0, 0, False)
    assert seen["filterShown"]
    assert seen["FAR  step 2 past"] == ["over2.open_far", "over1.full_far"]
    assert seen["no such row"] == []
    assert len(seen[""]) == seen["all"] == 5
    assert len(seen["drawn"]) == 5
    assert min(seen["drawn"]) > 10


def test_numbers_that_overflow_stop_nothing(tmp_path):
    need_solver("highs")
    audit = audited(tmp_path, SPEC + "  wide: -1e308 <= x <= 1e308\n", cross_check=True)
    page = _report(audit, tmp_path, ".html")
    assert "huge-number" in page
    assert "drawn for 2 of 3 goals" in page

import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

import egpgen
from tests.auditing.test_report import HOSTILE, MARKDOWN
from tests.browser import seen_in_browser
from tests.helpers import FIXTURES, run_cli

EVERYTHING = Path(__file__).with_name("everything.yaml")
NAME = HOSTILE.replace("`", "'") + " αΩ é"
UNRULY = {
    "name": HOSTILE,
    "parameters": {"note": HOSTILE},
    "tables": {"t": [{HOSTILE: HOSTILE, "b": "[1]"}]},
    "sets": {"s": [HOSTILE, "```", "w" * 300]},
    "variables": {NAME: {"for": "i in s", "description": HOSTILE}},
    "goals": {NAME: {"for": f"`{NAME}2` in t", "expr": f'`{NAME}`["--"]^2 >= `{NAME}2`["{NAME}"]'}},
}
WIDE = {
    "tables": {"t": [{f"column_{n}": 123456.789 for n in range(15)} | {"note": "a word " * 40}]},
    "variables": {"x": None},
    "goals": {"g": "(x if 1 > 0 else 0) + 1 >= 1"},
}


def page(view, folder, suffix, **options):
    view.save(folder / f"page{suffix}", **options)
    return (folder / f"page{suffix}").read_text("utf-8")


def test_the_text_of_every_construct(file_regression):
    file_regression.check(f"{egpgen.show(EVERYTHING)}\n", encoding="utf-8")


def test_the_command_reads_no_table_and_suits_any_console(tmp_path):
    done = run_cli("show", EVERYTHING, "--set", "rate=0.2", env={"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stderr) == (0, "")
    assert "0 <= q[t] <= 80    for t in hours" in done.stdout
    assert re.search(r"rate += 0\.2", done.stdout)
    done = run_cli("show", EVERYTHING, "-o", tmp_path / "a.md", "-o", tmp_path / "a.pdf")
    assert (done.returncode, done.stdout) == (2, "")
    assert "end the name in .html or .md or .tex" in done.stderr


@pytest.mark.parametrize("spec", [EVERYTHING, UNRULY], ids=["everything", "unruly"])
def test_the_mathml_is_well_formed(spec):
    formulas = re.findall("<math.*?</math>", egpgen.show(spec)._repr_html_())
    elements = [part for formula in formulas for part in ElementTree.fromstring(formula).iter()]
    pairs = [part for part in elements if part.tag in ("msub", "msup", "mfrac", "munder")]
    assert {len(pair) for pair in pairs} == {2}
    assert all(part.tag.startswith("m") for part in elements)


def test_markdown_keeps_text_as_text(tmp_path):
    rendered = MARKDOWN.render(page(egpgen.show(UNRULY), tmp_path, ".md"))
    assert not re.search(r"<(img|a|em|s)\b", rendered)
    assert rendered.count('class="language-math"') == 5


@pytest.mark.slow
@pytest.mark.parametrize(
    "view",
    [
        lambda: egpgen.show(EVERYTHING),
        lambda: egpgen.show(UNRULY),
        lambda: egpgen.show(WIDE),
        lambda: egpgen.audit(FIXTURES / "production" / "production.yaml"),
    ],
    ids=["everything", "unruly", "wide", "audit"],
)
def test_the_latex_compiles(tmp_path, view):
    if not shutil.which("pdflatex"):
        pytest.skip("LaTeX is absent: apt-get install texlive-latex-recommended texlive-pictures")
    assert r"\input" not in page(view(), tmp_path, ".tex")
    command = ["pdflatex", "-draftmode", "-interaction=nonstopmode", "-no-shell-escape", "page.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=300, check=False)
    assert done.returncode == 0, done.stdout[-2000:]
    log = (tmp_path / "page.log").read_bytes()
    assert not re.search(b"Missing character|too wide. in alignment", log)


def test_what_follows_cases_is_not_read_as_part_of_them(tmp_path):
    assert r"\end{cases} \biggr) +" in page(egpgen.show(WIDE), tmp_path, ".md")
    assert "(x if 1 > 0; 0 otherwise) + 1 ≥ 1" in str(egpgen.show(WIDE))


@pytest.mark.slow
@pytest.mark.parametrize("spec", [EVERYTHING, UNRULY], ids=["everything", "unruly"])
def test_the_page_fits_a_phone_and_loads_nothing(tmp_path, spec):
    script = """
    const [base, index] = [...document.querySelector("msub").children]
      .map((part) => part.getBoundingClientRect());
    seen.isTypeset = index.height > 0 && index.bottom > base.bottom && index.left >= base.right - 1;
    """
    seen = seen_in_browser(page(egpgen.show(spec), tmp_path, ".html"), script, tmp_path)
    assert seen == {"isTypeset": True, "errors": [], "planted": 0, "requests": 0, "overflow": False}


@pytest.mark.parametrize(
    ("suffix", "sign"), [(".html", "∀"), (".md", r"\forall"), (".tex", r"\forall")]
)
def test_an_audit_opens_with_it(tmp_path, suffix, sign):
    text = page(egpgen.audit(FIXTURES / "diet" / "diet.yaml"), tmp_path, suffix)
    assert text.index(sign) < text.rindex("Findings")


def test_a_page_of_a_long_specification_says_what_it_leaves_out(tmp_path, monkeypatch):
    monkeypatch.setenv("EGPGEN_MAX_REPORT_ROWS", "100")
    goals = {f"g{n}": " + ".join(["x"] * 9) + f" >= {n}" for n in range(60)}
    mathematics = egpgen.show({"variables": {"x": None}, "goals": goals})
    text = page(mathematics, tmp_path, ".html")
    assert all(words in text for words in ("(4 more)", "(55 more)", "are left out here"))
    assert "more" not in str(mathematics)


def test_a_template_can_be_overridden(tmp_path):
    (tmp_path / "show.md.j2").write_text("{{ mathematics[-1].entries[0].lines[0].maths.text }}")
    shown = page(egpgen.show(FIXTURES / "decreasing.yaml"), tmp_path, ".md", templates=tmp_path)
    assert shown == "(1 − λ) D[1] + λ Z[1]"

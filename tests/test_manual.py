"""Runs the examples of the README and the manual, each page in a folder of its own."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest
import yaml
from markdown_it import MarkdownIt

import egpgen
from egpgen.support import limits
from tests.helpers import FIXTURES, ROOT, need_solver, run_cli

pytestmark = pytest.mark.slow

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text("utf-8"))


def examples(page):
    fences = (token for token in tokens(page) if token.type == "fence")
    return [fence for fence in fences if "no-test" not in fence.info]


def run_command(line, folder):
    """Only egpgen's own commands are run: the rest install it."""
    words = shlex.split(line, comments=True)
    if not words or not words[0].endswith("egpgen"):
        return ""
    done = run_cli(*words[1:], cwd=folder, env={"EGPGEN_SOLVER": "highs"})
    assert done.returncode == 0, f"{line}\n{done.stderr}"
    assert "warning" not in done.stderr
    return done.stdout


def run_example(fence, folder):
    language, content = fence.info.partition(" ")[0], fence.content
    if title := re.search('title="(.+)"', fence.info):
        (folder / title[1]).parent.mkdir(exist_ok=True)
        (folder / title[1]).write_text(content, "utf-8")
        if language == "yaml":
            assert egpgen.solve(folder / title[1], solver="highs").status == "optimal"
    elif language == "yaml":
        egpgen.load({"goals": {"g": "x >= 1"}} | yaml.safe_load(content))
    elif language == "sh":
        for line in re.split("\n|&&", content.replace("\\\n", "")):
            run_command(line, folder)
    elif language == "console":
        line, _, shown = content.removeprefix("$ ").partition("\n")
        assert run_command(line, folder) == shown
    elif language == "python":
        subprocess.run([sys.executable, "-W", "error", "-c", content], cwd=folder, check=True)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda p: p.name)
def test_the_examples_run(page, tmp_path):
    need_solver("highs")
    shutil.copytree(FIXTURES, tmp_path / "fixtures")
    for fence in examples(page):
        run_example(fence, tmp_path)


def anchors(page):
    found = tokens(page)
    titles = (found[n + 1].content for n, token in enumerate(found) if token.type == "heading_open")
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    inline = (child for token in tokens(page) for child in token.children or ())
    for link in (child.attrs["href"] for child in inline if child.type == "link_open"):
        file, _, anchor = link.partition("#")
        if not link.startswith("https:"):
            target = page.parent / file if file else page
            assert target.exists(), link
            assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_every_limit_is_stated_with_its_default():
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    stated = [limit for limit in vars(limits).values() if isinstance(limit, limits.Limit)]
    assert len(stated) == page.count("| `EGPGEN_")
    for limit in stated:
        assert f"| `{limit.variable}` | {limit.default:,} |" in page

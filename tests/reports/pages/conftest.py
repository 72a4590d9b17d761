import shutil

import pytest

from tests.helpers import need_package


@pytest.fixture(scope="module")
def browser():
    api = need_package("playwright.sync_api", "browser")
    names = "chromium", "chromium-browser", "google-chrome"
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("Chromium is not installed: apt-get install chromium")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a file or a result at a phone's width. No page may log, load anything or overflow."""
    faults, pages = [], []

    def opened(source, scripts=True):
        if hasattr(source, "save"):
            source.save(path := tmp_path / f"{len(pages)}.html")
            source = path
        size = {"width": 390, "height": 800}
        pages.append(
            page := browser.new_page(viewport=size, java_script_enabled=scripts, offline=True)
        )
        page.set_default_timeout(20_000)
        for event in ("pageerror", "console", "dialog"):
            page.on(event, lambda fault: faults.append(fault))
        page.on("request", lambda sent: sent.url == source.as_uri() or faults.append(sent.url))
        page.goto(source.as_uri())
        return page

    yield opened
    for page in pages:
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        page.close()
    assert faults == []

"""Makes the README's picture, which is the top of a page that egpgen writes.

Run `python docs/picture.py`. It needs the extra `browser`, and Chromium on the path.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import egpgen

DOCS = Path(__file__).parent


def draw(target: Path) -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        source = Path(folder) / "frontier.html"
        egpgen.frontier(DOCS.parent / "fixtures" / "diet" / "diet.yaml").save(source)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1120, "height": 900}, device_scale_factor=1.5)
        page.goto(source.as_uri())
        bottom = page.evaluate("document.querySelector('#curve').getBoundingClientRect().bottom")
        page.screenshot(path=target, clip={"x": 0, "y": 0, "width": 1120, "height": bottom + 16})


if __name__ == "__main__":
    draw(Path(sys.argv[1]) if sys.argv[1:] else DOCS / "frontier.png")

"""Makes the README's picture, which is the top of a page that egpgen writes.

Run `python docs/picture.py`. It needs the extras `browser` and `plot`, and Chromium on the path.
"""

import io
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import egpgen

DOCS = Path(__file__).parent
_WIDTH = 1120
# The end of the first goal's row that clears the chart, so that neither is cut.
_BOTTOM = """
const bottom = (part) => part.getBoundingClientRect().bottom;
[...document.querySelectorAll(".goals tr")].map(bottom)
  .find((end) => end > bottom(document.querySelector("#curve")))
"""


def draw(target: Path) -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        source = Path(folder) / "frontier.html"
        egpgen.frontier(DOCS.parent / "fixtures" / "diet" / "diet.yaml").save(source)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": _WIDTH, "height": 1200}, device_scale_factor=1.5)
        page.goto(source.as_uri())
        clip = {"x": 0, "y": 0, "width": _WIDTH, "height": page.evaluate(_BOTTOM)}
        shot = Image.open(io.BytesIO(page.screenshot(clip=clip)))
    shot.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE).save(target, optimize=True)


if __name__ == "__main__":
    draw(Path(sys.argv[1]) if sys.argv[1:] else DOCS / "frontier.png")

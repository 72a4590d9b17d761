"""Opens a page in a real browser, at the width of a phone."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --window-size=390,800 --dump-dom"
)
_BEFORE = """<script>
const seen = {errors: []};
addEventListener("error", (event) => seen.errors.push(event.message));
</script>"""
_AFTER = """<script>
seen.planted = document.querySelectorAll("#planted").length;
seen.requests = performance.getEntriesByType("resource").length;
seen.overflow = document.documentElement.scrollWidth > innerWidth;
document.body.textContent = JSON.stringify(seen);
</script>"""


def seen_in_browser(page, script, folder):
    """The object `seen`, as the script leaves it, with what holds for every page."""
    names = "chromium", "chromium-browser", "google-chrome"
    if not (browser := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("Chromium is not installed: apt-get install chromium")
    assert not re.search(r"<[^<>]*\b(src|href)=\"(?!#)|@import|url\(", page)
    probed = folder / "probed.html"
    page = page.replace("<head>", f"<head>{_BEFORE}", 1)
    probed.write_text(
        page.replace("</body>", f"<script>{{{script}}}</script>{_AFTER}</body>"), "utf-8"
    )
    flags = _FLAGS + " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *flags.split(), f"--user-data-dir={folder / 'profile'}", probed.as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    return json.loads(html.unescape(re.search(r"(?s)<body>(.*)</body>", dom.stdout)[1]))

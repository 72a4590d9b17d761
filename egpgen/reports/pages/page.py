"""A page, and what all pages are made of.

A page of several plans draws one of them. Whatever differs among them is `Live`: the page carries
it for every plan, and a script only swaps it in. So every figure is worked out and spelt here.
"""

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from egpgen.reports.display import Block, as_html, clipped
from egpgen.reports.escaping import escaped, write_page
from egpgen.support.errors import Problem, printable
from egpgen.support.templating import render
from egpgen.version import __version__

Live = list[str]  # a text for each plan, or one for all

_FRAME = "width:100%;height:42rem;border:1px solid #8884;border-radius:6px;resize:vertical"


class Page(NamedTuple):
    template: str
    values: dict[str, Any]

    def write(self, path: Path, templates: Path | None = None) -> None:
        write_page(self.template, self.values, path, templates)

    def in_notebook(self, tables: Sequence[Block]) -> str:
        """A frame keeps the notebook's style and the page's apart. Some viewers drop frames."""
        page = "".join(render(self.template, escaped(self.values, printable)))
        # Or else a link within the page would load the notebook into the frame.
        page = page.replace("<head>", '<head><base href="about:srcdoc">', 1)
        return (
            f'<iframe title="egpgen" sandbox="allow-scripts" style="{_FRAME}" '
            f'srcdoc="{escape(page)}"></iframe>\n'
            f"<details><summary>As plain tables</summary>\n{as_html(tables)}</details>"
        )


def heading(
    name: str, description: str = "", notes: Sequence[str] = (), warnings: Sequence[Problem] = ()
) -> dict[str, Any]:
    return {
        "name": name,
        "description": [line for line in description.splitlines() if line.strip()],
        "notes": list(notes),
        "warnings": [warning.message for warning in warnings],
        "version": __version__,
    }


def live(texts: Iterable[str]) -> Live:
    listed = list(texts)
    return listed[:1] if len(set(listed)) == 1 else listed


def label(name: str) -> str:
    return clipped(name, 80)


def left_out(shown: int, total: int, what: str) -> str:
    if shown == total:
        return ""
    return f"This shows {shown:,} of {total:,} {what}. A saved workbook has them all."

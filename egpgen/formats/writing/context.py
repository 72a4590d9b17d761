"""All that the template of a model file receives."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from egpgen.formats.kinds import Dialect, template_name
from egpgen.formats.writing import lp, mps
from egpgen.formats.writing.comments import comment_lines, legend
from egpgen.formats.writing.layout import Layout
from egpgen.formats.writing.numbers import exact_text
from egpgen.support.errors import Location, Problem, listed

_Section = Callable[..., Iterable[str]]


class Context:
    """Plain values, and a function for each section. Notes which sections get written."""

    def __init__(self, layout: Layout, dialect: Dialect | None, with_legend: bool) -> None:
        model = layout.model
        self.template = template_name(layout.format)
        sections = (lp if layout.format == "lp" else mps).SECTIONS
        present = {
            "ranges": bool(layout.sides.span.any()),
            "bounds": bool(lp.has_stated_bounds(model).any()),
            "integers": bool(model.integer.any()),
        }
        self._unwritten = {s.__name__ for s in sections if present.get(s.__name__, True)}
        self.values: dict[str, Any] = {
            "name": model.name,
            "format": layout.format,
            "dialect": dialect,
            "comments": list(comment_lines(model.comments)),
            "legend": legend(layout) if with_legend else (),
            "objective": model.objective_name,
            "levels": _levels(layout),
            "maximize": model.maximize,
            "negated": layout.negated,
            **{f"has_{name}": is_present for name, is_present in present.items()},
            **{section.__name__: self._noted(section, layout) for section in sections},
        }

    def omissions(self, folder: Path) -> Iterator[Problem]:
        """After rendering: a warning if the template left out part of the model."""
        if self._unwritten:
            calls = listed(f"{name}()" for name in sorted(self._unwritten))
            message = f"the file is not the whole model, because the template leaves out {calls}"
            remedy = "write every block of each, as the built-in template does"
            yield Problem(message, Location(str(Path(folder, self.template))), remedy)

    def _noted(self, section: _Section, layout: Layout) -> _Section:
        # Holding `self` would make a cycle, which keeps the whole model until a collection.
        unwritten = self._unwritten

        def written(blocks: Iterable[str]) -> Iterator[str]:
            yield from blocks
            unwritten.discard(section.__name__)

        return lambda *shapes, **named: written(section(layout, *shapes, **named))


def _levels(layout: Layout) -> list[dict[str, str | int]]:
    ranked = layout.model.ranked
    return [
        {
            "name": level.name,
            "priority": len(ranked) - number,  # both dialects solve the highest first
            "tolerance": exact_text(float(level.tolerance)),
            "relative_tolerance": exact_text(float(level.relative_tolerance)),
        }
        for number, level in enumerate(ranked)
    ]

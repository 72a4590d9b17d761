"""What a statement of a model is made of."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from egpgen.formats.writing.comments import short_place
from egpgen.reports.display import Grid
from egpgen.reports.maths.formulas import Formulas
from egpgen.reports.maths.glossary import Glossary
from egpgen.reports.maths.notation import Node, Sign, Symbol, joined, row
from egpgen.reports.maths.spelling import Maths
from egpgen.spec.syntax import Formula, Loop, Loops


class Line(NamedTuple):
    """A formula, or else words. `scope` says for which indices it holds."""

    label: str
    maths: Maths | None = None
    scope: Maths | None = None
    words: str = ""


class Entry(NamedTuple):
    name: str
    place: str
    description: str
    lines: Sequence[Line]
    rows: Grid | None = None
    bands: Sequence[Grid] = ()  # `rows`, cut to the width of a sheet of paper


class Section(NamedTuple):
    title: str
    notes: list[str]
    entries: list[Entry]


class Family(NamedTuple):
    """A declaration's `for`, and the formulas within it."""

    formulas: Formulas
    ranges: list[Node]
    conditions: list[Node]
    key: list[Node]

    @classmethod
    def of(cls, glossary: Glossary, for_: Formula | None) -> "Family":
        loops: Sequence[Loop] = for_.tree.loops if for_ and isinstance(for_.tree, Loops) else ()
        names = dict.fromkeys(name for loop in loops for name in loop.names)
        return cls(*Formulas(glossary).within(loops), [Symbol(name, "index") for name in names])

    def line(self, label: str, node: Node) -> Line:
        if not self.ranges:
            return Line(label, Maths(node))
        parts = [joined(",", part) for part in (self.ranges, self.conditions) if part]
        scope = row(Sign("∀", False), joined(":", parts))
        return Line(label, Maths(node), Maths(scope))


def entry(declaration: Any, lines: Sequence[Line]) -> Entry:
    key, description = declaration[0], getattr(declaration, "description", None)
    described = " ".join(description.text.split()) if description else ""
    return Entry(key.text, short_place(key.location), described, lines)


def settings(declaration: Any, shown: Sequence[str]) -> Iterator[tuple[str, Any]]:
    """What a declaration states besides the fields already shown, so that none is passed over."""
    for field, value in [*declaration._asdict().items()][1:]:
        if field not in (*shown, "for_", "description") and value not in (None, (), {}):
            yield field.rstrip("_"), value

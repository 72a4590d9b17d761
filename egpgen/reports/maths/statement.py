"""A whole specification, section by section."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from egpgen.expansion.language.references import is_built_in
from egpgen.reports.display import Grid, bands
from egpgen.reports.escaping import latex
from egpgen.reports.maths import goals
from egpgen.reports.maths.entries import Entry, Family, Line, Section, entry, settings
from egpgen.reports.maths.formulas import UNION, Formulas
from egpgen.reports.maths.glossary import Glossary
from egpgen.reports.maths.notation import (
    Fence,
    Node,
    Sign,
    Symbol,
    joined,
    number,
    row,
    subscripted,
    word,
)
from egpgen.reports.maths.spelling import Maths
from egpgen.spec.declarations import Document, Parameter, Set, Statement, TableSource, Variable
from egpgen.spec.nodes import Entries, Items, Scalar
from egpgen.spec.parser import parse_expression
from egpgen.spec.syntax import Formula, Unary, free_names
from egpgen.support.errors import InputError
from egpgen.support.wording import counted

_MOST_ROWS_IN_PLACE = 30
_CHARACTERS_PER_ITEM = 80
_PAPER_WIDTH, _WIDEST_CELL = 72, 28  # in characters. maths.tex.j2 wraps a longer cell.
_HOW_TO_READ = ("file", "rows", "key", "delimiter", "decimal", "encoding", "header_row")


def sections_of(document: Document, most_items: int | None) -> list[Section]:
    """With `most_items`, long sums, lists and sections are cut, and say so."""
    glossary = Glossary(document, most_items)
    if document.tables:
        _sections(document, glossary)  # Gathers the columns, some of which may share a name.
    return _sections(document, glossary)


def _sections(document: Document, glossary: Glossary) -> list[Section]:
    def section(title: str, entries: Iterable[Entry], *notes: str) -> Section:
        return _section(title, entries, [*notes], glossary.most_items)

    stated = [goals.with_scale(document, goal) for goal in document.goals.values()]
    levels = [*goals.achievement_entries(glossary, document, stated)]
    has_order = len(levels) > 1 or any(level.name.endswith("k") for level in levels)
    sections = [
        section("Sets", (_set(glossary, own) for own in document.sets.values())),
        section("Data", _data(glossary, document)),
        section("Variables", (_variable(glossary, own) for own in document.variables.values())),
        section("Expressions", (_expression(glossary, e) for e in document.expressions.values())),
        section("Constraints", (_constraint(glossary, c) for c in document.constraints.values())),
        section("Goals", (goals.goal_entry(glossary, g) for g in stated), *goals.notes(stated)),
        section("Achievement", levels, goals.ACHIEVEMENT_NOTE, *[goals.ORDER_NOTE] * has_order),
    ]
    return [section for section in sections if section.entries]


def _section(title: str, entries: Iterable[Entry], notes: list[str], most: int | None) -> Section:
    kept, size, rest = [], 0, iter(entries)
    for each in rest:
        kept.append(each)
        size += sum(len(line.maths.text if line.maths else line.words) for line in each.lines)
        if most and size > most * _CHARACTERS_PER_ITEM:
            break
    if left_out := sum(1 for _ in rest):
        notes.append(f"The last {left_out:,} are left out here. egpgen show prints them all.")
    return Section(title, notes, kept)


def _set(glossary: Glossary, declared: Set) -> Entry:
    members: Node
    if isinstance(declared.members, Formula):
        members = Formulas(glossary).of(declared.members.tree)
    else:
        kept, rest = glossary.shortened(declared.members)
        texts = (member.text for member in declared.members[:kept])
        listed = (word(text if re.fullmatch(r"[\w.:-]+", text) else f"“{text}”") for text in texts)
        members = Fence("{}", joined(",", [*listed, *rest]))
    return entry(declared, [Line("", Maths(row(Symbol(declared.key.text, "set"), "=", members)))])


def _data(glossary: Glossary, document: Document) -> Iterator[Entry]:
    if document.base:
        words = f"the columns, bounds and rows of {document.base.text}, without its objective"
        yield entry([document.base], [Line("", words=words)])._replace(name="base")
    for table in document.tables.values():
        yield _table(glossary, table)
    for parameter in document.parameters.values():
        yield _parameter(glossary, parameter)
    if document.big_m:
        size = Maths(Formulas(glossary).of(document.big_m.tree))
        yield entry([document.big_m.node], [Line("", size)])._replace(name="big M")


def _parameter(glossary: Glossary, parameter: Parameter) -> Entry:
    """Its value is text unless it is an expression of known names."""
    value: Node = word(f"“{parameter.value.text}”")
    with suppress(InputError):
        tree = parse_expression(parameter.value).tree
        names = [name.name for name in free_names(tree)]
        is_known = all(name in glossary.styles or is_built_in(name) for name in names)
        if is_known and not re.fullmatch(r"\d{4}[-/]\d\d", parameter.value.text):
            value = Formulas(glossary).of(tree)
    return entry(parameter, [Line("", Maths(row(Symbol(parameter.key.text, "data"), "=", value)))])


def _table(glossary: Glossary, table: TableSource) -> Entry:
    facts = [table.file.text if table.file else "given in place"]
    if table.key:
        facts.append(f"with a row for each {' and '.join(column.text for column in table.key)}")
    elif table.key is not None:
        facts.append("with its rows numbered from 1")
    lines = [Line("table", words=", ".join(facts))]
    if columns := glossary.columns.get(table.name.text):
        lines.append(Line("uses", words=", ".join(columns)))
    lines += [Line(name, words=_as_written(value)) for name, value in settings(table, _HOW_TO_READ)]
    if not isinstance(table.rows, Items):
        return entry(table, lines)
    records = [record.entries for record in table.rows.items if isinstance(record, Entries)]
    if len(records) > _MOST_ROWS_IN_PLACE:
        shown = f"the first {_MOST_ROWS_IN_PLACE} of {counted(len(records), 'row')}"
        lines.append(Line("shown", words=shown))
    records = records[:_MOST_ROWS_IN_PLACE]
    headers = [*dict.fromkeys(name for record in records for name in record)]
    cells = [[_as_written(r[name][1]) if name in r else "" for name in headers] for r in records]
    if not headers:
        return entry(table, lines)
    rows = Grid(headers, cells)
    cut = bands(rows, _PAPER_WIDTH, lambda cell: min(len(latex(cell)), _WIDEST_CELL) + 1)
    return entry(table, lines)._replace(rows=rows, bands=cut)


def _as_written(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name}: {_as_written(own.value)}" for name, own in value.items())
    return value.text if isinstance(value, Scalar | Formula) else str(value)


def _variable(glossary: Glossary, variable: Variable) -> Entry:
    family = Family.of(glossary, variable.for_)
    member = subscripted(Symbol(variable.key.text, "decision"), family.key)

    def bound(formula: Formula | None, absent: str) -> Node | None:
        node = formula and family.formulas.of(formula.tree, UNION)
        return None if node is None or Maths(node).text == absent else node

    is_binary = variable.type == "binary"
    low = bound(variable.lower, "−∞") if variable.lower or is_binary else number(0)
    high = bound(variable.upper, "∞")
    facts: list[Node] = []
    if high:
        facts.append(joined("≤", [*filter(None, [low]), member, high]))
    elif low:
        facts.append(row(member, "≥", low))
    if is_binary:
        facts.append(row(member, "∈", Fence("{}", joined(",", map(number, "01")))))
    elif variable.type == "integer" or not facts:
        facts.append(row(member, "∈", Sign("ℤ" if variable.type == "integer" else "ℝ", False)))
    return entry(variable, [family.line("", joined(",", facts))])


def _expression(glossary: Glossary, declared: Statement) -> Entry:
    family = Family.of(glossary, declared.for_)
    member = subscripted(Symbol(declared.key.text, "decision"), family.key)
    body = family.formulas.of(declared.expr.tree, UNION)
    return entry(declared, [family.line("", row(member, "=", body))])


def _constraint(glossary: Glossary, declared: Statement) -> Entry:
    family = Family.of(glossary, declared.for_)
    node = family.formulas.of(declared.expr.tree)
    if declared.when:
        switch, is_on = declared.when.tree, True
        while isinstance(switch, Unary) and switch.operator == "not":
            switch, is_on = switch.operand, not is_on
        node = row(family.formulas.of(switch, UNION), "=", number(int(is_on)), "⇒", node)
    return entry(declared, [family.line("", node)])

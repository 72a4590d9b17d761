"""Reading MPS: the choice between free and fixed format, the heading, rows and columns."""

import re
from collections.abc import Iterable

from egpgen.formats.reading.draft import Draft
from egpgen.formats.reading.mps_fields import MARKER, Fields, FixedFields
from egpgen.formats.reading.mps_limits import Limits, Records, check_pairs, undeclared_row
from egpgen.formats.reading.mps_sections import Section, split_sections
from egpgen.formats.reading.objectives import Objective
from egpgen.formats.reading.quirks import shortened
from egpgen.formats.reading.risky_names import note_mps_names
from egpgen.formats.reading.source import Source
from egpgen.support.errors import InputError

_MULTI_OBJECTIVE_FIELDS = 6  # N, name, priority, weight and two tolerances


def read_mps(source: Source) -> tuple[Draft, bool]:
    """The file's model, and whether the file is in fixed format."""
    sections = split_sections(source)
    if any(s.keyword == "NAME" and "FREE" in s.argument.split()[1:] for s in sections):
        return _read(Fields(Draft(source)), sections), False
    fixed = FixedFields(Draft(source.fork()))
    try:
        draft = _read(fixed, sections)
    except InputError as fixed_error:
        free = Fields(Draft(source))
        try:
            return _read(free, sections), False
        except InputError as free_error:
            # The reading that got further is the likelier one.
            raise (fixed_error if fixed.reached > free.reached else free_error) from None
    if fixed.unlike_free is not None:
        _refuse_if_also_free(source, sections, fixed.unlike_free)
    return draft, True


def _refuse_if_also_free(source: Source, sections: list[Section], line: int) -> None:
    try:
        free = _read(Fields(Draft(source)), sections)
    except InputError:
        return
    # A fixed name such as "MY SET" must not pass for a set and a new column.
    if set(free.bound_lines) <= set(free.term_columns):
        message = "this line means one thing in fixed MPS and another in free MPS"
        remedy = "take the spaces out of the names, or write FREE after the model's name"
        raise source.error(message, line, remedy)


def _read(fields: Fields, sections: list[Section]) -> Draft:
    draft = fields.draft
    limits = Limits(draft)
    markers: set[str] = set()
    by_keyword = {section.keyword: section for section in sections}
    if (title := by_keyword.get("NAME")) and title.argument:
        draft.name = title.argument.split()[0]
    _read_sense(draft, by_keyword.get("OBJSENSE"), by_keyword["ROWS"].line)
    for section in sections:
        if section.keyword == "ROWS":
            limits.row_types += _read_rows(draft, fields.of(section))
        elif section.keyword == "COLUMNS":
            markers |= _read_columns(draft, fields.of(section))
        elif section.keyword in ("RHS", "RANGES"):
            limits.read_row_values(section.keyword, fields.of(section))
        elif section.keyword == "BOUNDS":
            limits.read_bounds(fields.of(section))
    free_rows = [n for n, kind in zip(draft.rows, limits.row_types, strict=True) if kind == "N"]
    _choose_objective(draft, free_rows, by_keyword.get("OBJNAME"), by_keyword["ROWS"].line)
    limits.apply_to_rows()
    limits.apply_column_defaults()
    note_mps_names(draft, {*markers, *limits.set_names.values()})
    return draft


def _only_value(source: Source, section: Section) -> str:
    """The value of a section that has one, on the keyword's line or on the next."""
    values = [section.argument, *(source.lines[number - 1].strip() for number in section.data)]
    values = [value for value in values if value]
    if len(values) != 1:
        remedy = "give it on the next line, indented"
        raise source.error(f"{section.keyword} needs exactly one value", section.line, remedy)
    return values[0]


def _read_sense(draft: Draft, section: Section | None, rows_line: int) -> None:
    source = draft.source
    if section is None:
        for number, line in enumerate(source.lines[:rows_line], 1):
            if line.rstrip() == "*SENSE:Maximize":
                draft.maximize = True
                source.quirks.note("sense-in-comment", number)
        return
    sense = _only_value(source, section)
    if not re.fullmatch(r"(?ai)(min|max)(imi[sz]e|imum)?", sense):
        line_number = section.data[0] if section.data else section.line
        message = f"unknown objective sense '{shortened(sense)}'"
        raise source.error(message, line_number, "write MIN or MAX", sense)
    draft.maximize = sense.upper().startswith("MAX")
    source.quirks.note("objsense-max" if draft.maximize else "objsense-min", section.line)


def _read_rows(draft: Draft, records: Records) -> Iterable[str]:
    """Declare the rows, and give each one's type."""
    source = draft.source
    for line, fields in records:
        kind = fields[0].upper() if fields else ""
        if kind == "N" and len(fields) == _MULTI_OBJECTIVE_FIELDS:
            priority, *others = (source.number(text, line) for text in fields[2:])
            draft.objectives.append(Objective(len(draft.rows), fields[1], line, priority, *others))
            fields = fields[:2]
        if len(fields) != 2 or kind not in ("N", "L", "G", "E"):
            message = "expected a row's type and name"
            raise source.error(message, line, "write N, L, G or E, then the name")
        if kind != fields[0]:
            source.quirks.note("keyword-spelling", line, fields[0])
        draft.add_row(fields[1], line)
        yield kind


def _choose_objective(
    draft: Draft, free_rows: list[str], section: Section | None, rows_line: int
) -> None:
    source = draft.source
    if draft.objectives:
        name = ""
        ranked = {objective.name for objective in draft.objectives}
        free_rows = [row for row in free_rows if row not in ranked]
    elif section is not None:
        name = _only_value(source, section)
        if name not in free_rows:
            message = f"OBJNAME names '{shortened(name)}', which is not an N row"
            raise source.error(message, section.line, "name one of the N rows")
        source.quirks.note("objective-name-section", section.line, shortened(name))
    elif free_rows:
        name = free_rows[0]
    else:
        source.quirks.note("missing-objective", rows_line)
        return
    if name:
        draft.objective, draft.objective_name = draft.rows[name], name
    for other in free_rows:
        if other != name:
            line = draft.row_lines[draft.rows[other]]
            source.quirks.note("extra-free-row", line, shortened(other))


def _read_columns(draft: Draft, records: Records) -> set[str]:
    """Read the coefficients, and give the names of the markers."""
    source, rows, number = draft.source, draft.rows, draft.source.number
    markers: set[str] = set()
    integers_from: int | None = None
    name: str | None = None
    column = -1
    for line, fields in records:
        if len(fields) > 1 and fields[1] == MARKER and MARKER not in rows:
            markers.add(fields[0])
            integers_from, name = _read_marker(source, fields, line, integers_from), None
            continue
        if len(fields) not in (3, 5):
            check_pairs(source, fields, line, "column")
        if fields[0] != name:
            if fields[0] or name is None:
                name = fields[0]
                column = _start_column(draft, name, line, integers_from is not None)
            else:
                source.quirks.note("blank-field", line, "column")
        for at in (1, 3) if len(fields) == 5 else (1,):
            row = rows.get(fields[at])
            if row is None:
                raise undeclared_row(draft, fields[at], line)
            draft.term_values.append(number(fields[at + 1], line))
            draft.term_rows.append(row)
            draft.term_columns.append(column)
            draft.term_lines.append(line)
    if integers_from is not None:
        source.quirks.note("unpaired-marker", integers_from, "INTORG")
    return markers


def _read_marker(source: Source, fields: list[str], line: int, opened: int | None) -> int | None:
    """The line of the INTORG that is in force after this marker, if any."""
    word = fields[-1].strip("'").upper()
    if word.startswith("SOS"):
        raise source.unsupported("special ordered sets (SOS)", line, fields[-1])
    if word not in ("INTORG", "INTEND"):
        raise source.error("unknown marker", line, "end the line with 'INTORG' or 'INTEND'")
    if (word == "INTORG") == (opened is not None):
        source.quirks.note("unpaired-marker", line, word)
    return line if word == "INTORG" else None


def _start_column(draft: Draft, name: str, line: int, is_integer: bool) -> int:
    source, column = draft.source, draft.columns.get(name)
    if not name:
        raise source.error("the column's name is missing", line, "start the line with it")
    if column is None:
        column = draft.add_column(name, line)
        if is_integer:
            draft.integer.add(column)
    elif is_integer != (column in draft.integer):
        message = f"the column '{shortened(name)}' is both inside and outside the integer markers"
        raise source.error(message, line, "keep its entries together", name)
    else:
        source.quirks.note("split-column", line, shortened(name))
    return column

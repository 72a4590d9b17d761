"""Reading MPS: the choice between free and fixed format, the heading, rows and columns."""

import math
import re
from functools import partial
from itertools import compress, islice

import numpy as np

from egpgen.formats.reading.draft import Draft
from egpgen.formats.reading.mps_columns import Columns
from egpgen.formats.reading.mps_fields import Fields, FixedFields, Records, Table
from egpgen.formats.reading.mps_limits import Limits
from egpgen.formats.reading.mps_sections import Section, split_sections
from egpgen.formats.reading.objectives import Objective
from egpgen.formats.reading.quirks import shortened
from egpgen.formats.reading.risky_names import note_mps_names
from egpgen.formats.reading.source import Source
from egpgen.formats.reading.words import are_new, require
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
    if np.isin(np.flatnonzero(free.bound_lines), free.term_columns).all():
        message = "this line means one thing in fixed MPS and another in free MPS"
        remedy = "take the spaces out of the names, or write FREE after the model's name"
        raise source.error(message, line, remedy)


def _read(fields: Fields, sections: list[Section]) -> Draft:
    draft = fields.draft
    limits, columns = Limits(draft), Columns(draft)
    by_keyword = {section.keyword: section for section in sections}
    if (title := by_keyword.get("NAME")) and title.argument:
        draft.name = title.argument.split()[0]
    _read_sense(draft, by_keyword.get("OBJSENSE"), by_keyword["ROWS"].line)
    for section in sections:
        keyword = section.keyword
        if keyword == "ROWS":
            _read_rows(limits, fields.of(section, partial(_read_row_table, limits)))
        elif keyword == "COLUMNS":
            columns.read(fields.of(section, columns.read_table))
        elif keyword in ("RHS", "RANGES"):
            records = fields.of(section, partial(limits.read_row_table, keyword))
            limits.read_row_values(keyword, records)
        elif keyword == "BOUNDS":
            limits.read_bounds(fields.of(section, limits.read_bound_table))
    free_rows = list(compress(draft.rows, (np.array(limits.row_types) == ord("N")).tobytes()))
    _choose_objective(draft, free_rows, by_keyword.get("OBJNAME"), by_keyword["ROWS"].line)
    limits.apply_to_rows()
    limits.apply_column_defaults()
    note_mps_names(draft, {*columns.markers, *limits.set_names.values()})
    return draft


def _only_value(source: Source, section: Section) -> str:
    """The value of a section that has one, on the keyword's line or on the next."""
    values = [
        section.argument,
        *(line.strip() for span in section.data for _, line in span.lines(source.text)),
    ]
    values = [value for value in values if value]
    if len(values) != 1:
        remedy = "give it on the next line, indented"
        raise source.error(f"{section.keyword} needs exactly one value", section.line, remedy)
    return values[0]


def _read_sense(draft: Draft, section: Section | None, rows_line: int) -> None:
    source = draft.source
    if section is None:
        for number, line in enumerate(islice(re.finditer(r"(?m)^.*", source.text), rows_line), 1):
            if line[0].rstrip() == "*SENSE:Maximize":
                draft.maximize = True
                source.quirks.note("sense-in-comment", number)
        return
    sense = _only_value(source, section)
    if not re.fullmatch(r"(?ai)(min|max)(imi[sz]e|imum)?", sense):
        line_number = section.data[0].line if section.data else section.line
        message = f"unknown objective sense '{shortened(sense)}'"
        raise source.error(message, line_number, "write MIN or MAX", sense)
    draft.maximize = sense.upper().startswith("MAX")
    source.quirks.note("objsense-max" if draft.maximize else "objsense-min", section.line)


def _read_row_table(limits: Limits, table: Table) -> None:
    words = table.words
    require((table.counts == 2).all())
    require((words.start_with("NLGE") & (words.sizes == 1))[::2].all())
    names = words.at(table.firsts + 1)
    require(are_new(names, limits.draft.rows))
    limits.draft.add_rows(names, words.lines[::2], -math.inf, math.inf)
    limits.draft.row_cache.add(words, table.firsts + 1)
    limits.row_types += words.initials[::2].tobytes()


def _read_rows(limits: Limits, records: Records) -> None:
    draft, source = limits.draft, limits.source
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
        limits.row_types.append(ord(kind))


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

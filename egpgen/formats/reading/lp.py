"""Reading CPLEX-LP: the order of the sections, bounds and column types."""

import math
import re
from itertools import takewhile

from egpgen.formats.reading.draft import Draft
from egpgen.formats.reading.lp_bulk import Bulk
from egpgen.formats.reading.lp_keywords import UNSUPPORTED, Heading, peek_heading
from egpgen.formats.reading.lp_rows import Rows
from egpgen.formats.reading.lp_scanner import Scanner
from egpgen.formats.reading.quirks import shortened
from egpgen.formats.reading.risky_names import LP_RULES, note_names
from egpgen.formats.reading.source import Source

_TYPES = ("generals", "integers", "binaries")
_RANKS = {"rows": 1, "bounds": 2, **dict.fromkeys(_TYPES, 3)}
_UNPORTABLE_HEADING = re.compile(r"(?i)gen|bins?|ints?|.*:|subjectto|s\.t")
_FREE = re.compile(r"(?ai)free(?!\S)")
_NAME_IN_COMMENT = re.compile(r"\\\*? ?(?:Problem name:|Problem:|Model) +([^\s*]+)")
_BOUND_REMEDY = "write a bound like 0 <= x <= 5, x >= -2, x = 1 or x free"


class LpReader:
    def __init__(self, source: Source) -> None:
        self.scanner = Scanner(source)
        self.draft = Draft(source)
        self.bulk = Bulk(self.scanner, self.draft)
        self.rows = Rows(self.scanner, self.draft, self.bulk)
        # By section, the line on which each column is listed.
        self.listed: dict[str, dict[str, int]] = {section: {} for section in _TYPES}

    def read(self) -> Draft:
        scanner, draft = self.scanner, self.draft
        self._read_objective()
        section, rank = "objective", 0
        while section != "end":
            if heading := self._next_heading(section):
                section = heading.section
                if _RANKS.get(section, math.inf) < rank:
                    scanner.note("section-order", heading.text)
                rank = max(rank, _RANKS.get(section, 0))
                self._pass(heading)
            else:
                self._read_statement(section)
        if not scanner.at_end():
            raise scanner.error("there is more text after End", "delete it, or move End below it")
        if len(draft.rows) == max(len(draft.objectives), 1):
            draft.source.quirks.note("empty-expression", draft.row_lines[0], "the list of rows")
        self.rows.name_the_unnamed()
        self._apply_types()
        note_names(draft, LP_RULES)
        return draft

    def _read_objective(self) -> None:
        scanner, draft = self.scanner, self.draft
        heading = peek_heading(scanner, (), "")
        if heading is None or heading.section not in ("minimize", "maximize"):
            remedy = "egpgen reads CPLEX-LP, not lp_solve's LP format; name an MPS file .mps"
            raise scanner.expected("Minimize or Maximize", remedy)
        head = takewhile(lambda found: found[0] < scanner.position, draft.source.blanked)
        if name := _NAME_IN_COMMENT.search("\n".join(comment for _, comment in head)):
            draft.name = name[1]
        draft.maximize = heading.section == "maximize"
        self._pass(heading)
        self.rows.read_objective()

    def _next_heading(self, section: str) -> Heading | None:
        scanner = self.scanner
        heading = peek_heading(scanner, self.draft.columns, section)
        if heading is None:
            return None
        if heading.section in ("minimize", "maximize"):
            raise scanner.error(
                "this is a second objective", "list several under Minimize multi-objectives"
            )
        if section in _TYPES and heading.text in self.draft.columns and heading.section != "end":
            message = f"'{heading.text}' could be a heading or the column of that name"
            raise scanner.error(message, "rename the column, or indent it if it is meant")
        return heading

    def _pass(self, heading: Heading) -> None:
        if heading.is_indented:
            self.scanner.note("indentation", heading.text)
        if _UNPORTABLE_HEADING.fullmatch(heading.text):
            self.scanner.note("keyword-spelling", heading.text)
        self.scanner.position += len(heading.text)
        if _RANKS.get(heading.section, 0) > 1 and self.scanner.line_goes_on(self.scanner.position):
            self.scanner.note("line-breaks", heading.text)

    def _read_statement(self, section: str) -> None:
        scanner = self.scanner
        if scanner.at_end():
            raise self.draft.source.truncated("End")
        if section in UNSUPPORTED:  # HiGHS writes some of these headings with nothing under them
            raise scanner.unsupported(UNSUPPORTED[section])
        if section == "rows":
            self.rows.read_row()
        elif section == "bounds":
            if not self.bulk.bounds():
                self._read_bound()
        elif not self.bulk.names(self.listed[section]):
            name = scanner.name()
            if name is None:
                raise scanner.expected("a column's name", "list names with spaces between them")
            self.draft.integer[self.draft.declared_column(name, scanner.line())] = True
            self.listed[section][name] = scanner.line()

    def _read_bound(self) -> None:
        scanner = self.scanner
        line = scanner.line()
        sides: list[tuple[str, float]] = []
        if (value := scanner.limit()) is not None:
            sense = scanner.comparison()
            if sense is None:
                raise scanner.expected("a comparison", _BOUND_REMEDY)
            sides.append(({"<": ">", ">": "<"}.get(sense, sense), value))
        name = scanner.name()
        if name is None:
            raise scanner.expected("a column's name", _BOUND_REMEDY)
        if sides and sides[0][0] != ">":
            scanner.note("reversed-bound", name)
        if not sides and scanner.take(_FREE):
            self._check_bound_ends(name, line, scanner.position)
            self._make_free(name, line)
            return
        end = scanner.position
        if side := self._side_after_name(is_needed=not sides):
            sides.append(side)
            end = scanner.position
        self._check_bound_ends(name, line, end)
        if len(sides) == 2 and {sides[0][0], sides[1][0]} != {"<", ">"}:
            raise scanner.error("the two comparisons disagree", _BOUND_REMEDY)
        lower = next((value for sense, value in sides if sense != "<"), None)
        upper = next((value for sense, value in sides if sense != ">"), None)
        self.draft.bound_column(name, lower, upper, line)

    def _check_bound_ends(self, name: str, line: int, end: int) -> None:
        if self.scanner.line(end) != line or self.scanner.line_goes_on(end):
            self.draft.source.quirks.note("line-breaks", line, shortened(name))

    def _side_after_name(self, is_needed: bool) -> tuple[str, float] | None:
        scanner = self.scanner
        sense = scanner.comparison()
        if sense is None:
            if is_needed:
                raise scanner.expected("a comparison or free", _BOUND_REMEDY)
            return None
        value = scanner.limit()
        if value is None:
            raise scanner.expected("a number", _BOUND_REMEDY)
        return sense, value

    def _make_free(self, name: str, line: int) -> None:
        draft = self.draft
        column = draft.declared_column(name, line)
        # CBC writes "x <= 5" and then "x Free" for a column that has only an upper bound.
        draft.bound_column(name, -math.inf, draft.bounds_of(column)[1], line)

    def _apply_types(self) -> None:
        draft, note = self.draft, self.draft.source.quirks.note
        for name, line in self.listed["binaries"].items():
            column = draft.columns[name]
            if draft.bounds_of(column, upper_if_none=1) != (0, 1):
                note("binary-with-bounds", line, shortened(name))
            draft.make_binary(column)
        for name, line in self.listed["integers"].items():
            if math.isnan(draft.upper[draft.columns[name]]):
                note("integer-without-upper", line, shortened(name))

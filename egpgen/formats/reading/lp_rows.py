"""Reading the objective and the rows of a CPLEX-LP file."""

import math
import re
from collections import Counter

from egpgen.formats.reading.draft import REPEATED, UNNAMED, Draft
from egpgen.formats.reading.lp_bulk import Bulk
from egpgen.formats.reading.lp_dialects import NOT_A_NAME, NUMBER
from egpgen.formats.reading.lp_keywords import peek_heading
from egpgen.formats.reading.lp_scanner import Scanner
from egpgen.formats.reading.objectives import Objective
from egpgen.formats.reading.quirks import shortened

_SIGNS = re.compile(r"[-+](?:\s*+[-+])*+")
_NAME_AFTER_DIGITS = re.compile(r"[^\W\d_]|_(?![0-9])")
_QUADRATIC = re.compile(r"\[|\^|\*\s*+[^-+*^<>=:\s0-9./\[\]]")
_TIMES = re.compile(r"\*")
_ARROW = re.compile(r"->|<-")
_SOS = re.compile(r"(?i)S[12][ \t]*::")
_OPENS_WITH_SIDE = re.compile(rf"[-+]?\s*+(?:{NUMBER}|(?ai:inf(?:inity)?))\s*+[<>=]")
_LONE_NUMBER = re.compile(rf"[-+]?[ \t]*+{NUMBER}[ \t]*+\n")
_MULTI_OBJECTIVE = re.compile(r"(?i)multi-objectives?(?!\S)")
_ATTRIBUTE = re.compile(r"(?i)(priority|weight|abstol|reltol)[ \t]*=[ \t]*(\S+)")
_FIELDS = {"abstol": "tolerance", "reltol": "relative_tolerance"}
_TERM_REMEDY = "write terms such as + 2.5 x, and start no name with a digit"


class Rows:
    def __init__(self, scanner: Scanner, draft: Draft, bulk: Bulk) -> None:
        self.scanner = scanner
        self.draft = draft
        self._bulk = bulk
        self._stand_ins: dict[int, str] = {}  # by row, the name that it is to get
        self._repeats: Counter[str] = Counter()
        self._objective_label: str | None = None

    def read_objective(self) -> None:
        scanner, draft = self.scanner, self.draft
        if scanner.take(_MULTI_OBJECTIVE):
            self._read_several_objectives()
            return
        line = scanner.line()
        if not self._at_heading("objective"):
            self._objective_label = self._label()
            draft.objective_name = self._objective_label or draft.objective_name
        # LP lets a row share the objective's name, so the objective is filed under none.
        draft.objective = draft.add_row("", line)
        if not self._at_heading("objective"):
            draft.offset = self._expression(draft.objective, in_objective=True)
        if draft.offset:
            draft.source.quirks.note("objective-constant", line, f"{draft.offset:.15g}")
        if not draft.term_values:
            draft.source.quirks.note("empty-expression", line, "the objective")
        if not self._at_heading("objective"):
            raise scanner.expected("+, - or Subject To", _TERM_REMEDY)

    def _read_several_objectives(self) -> None:
        scanner, draft = self.scanner, self.draft
        while not (draft.objectives and self._at_heading("objective")):
            name = self._label()
            if name is None:
                remedy = "start each objective like first: Priority=2 Weight=1"
                raise scanner.expected("an objective's name or Subject To", remedy)
            line, stated = scanner.line(), {}
            while attribute := scanner.take(_ATTRIBUTE):
                key = attribute[1].lower()
                stated[_FIELDS.get(key, key)] = draft.source.number(attribute[2], scanner.line())
            row = draft.add_row(f"_objective.{len(draft.rows)}_", line)
            is_empty = scanner.peek(scanner.dialect.label) or self._at_heading("objective")
            offset = 0.0 if is_empty else self._expression(row, in_objective=True)
            draft.objectives.append(Objective(row, name, line, offset=offset, **stated))

    def read_row(self) -> None:
        scanner, draft = self.scanner, self.draft
        if self._bulk.rows(self._objective_label):
            return
        line, name = scanner.line(), self._label()
        if name and name == self._objective_label:
            scanner.note("objective-named-as-row", name)
        if scanner.peek(_SOS):
            raise scanner.unsupported("special ordered sets (SOS)")
        row = len(draft.rows)
        if name is None or name in draft.rows:
            self._stand_ins[row] = self._repeat_of(name, line) if name else f"{UNNAMED}{row}"
            name = f"number {row}"  # No label holds a space, so this cannot clash with one.
        draft.add_row(name, line)
        name = shortened(self._stand_ins.get(row, name))
        first_term = len(draft.term_values)
        constant, lower, upper = self._comparison(row, name)
        if constant:
            draft.source.quirks.note("constant-on-left", line, name)
        if len(draft.term_values) == first_term:
            draft.source.quirks.note("empty-expression", line, f"the row '{name}'")
        draft.bound_row(row, lower - constant, upper - constant, scanner.line())
        self._check_row_ends(name)

    def _repeat_of(self, name: str, line: int) -> str:
        if self.scanner.dialect.is_spaced and f"Rg{name}" in self.draft.columns:
            message = f"Gurobi gave two ranged rows the name '{shortened(name)}'"
            remedy = "their range columns cannot be told apart: name the rows, or export MPS"
            statement_end = self.scanner.text.find("=", self.scanner.position)
            if f"Rg{name}" in self.scanner.text[self.scanner.position : statement_end].split():
                raise self.draft.source.error(message, line, remedy, name)
        self._repeats[name] += 1
        given = f"{name}{REPEATED}{self._repeats[name] + 1}"
        subject = f"'{shortened(name)}' is used again, so egpgen calls this row {shortened(given)}"
        self.draft.source.quirks.note("repeated-row-name", line, subject)
        return given

    def name_the_unnamed(self) -> None:
        if not self._stand_ins:
            return
        names = list(self.draft.rows)
        for row, name in self._stand_ins.items():
            names[row] = name
            while names[row] in self.draft.rows:
                names[row] += "_"
        self.draft.rows = {name: row for row, name in enumerate(names)}

    def _at_heading(self, section: str) -> bool:
        return peek_heading(self.scanner, self.draft.columns, section) is not None

    def _label(self) -> str | None:
        if self.scanner.peek(_SOS) or not (match := self.scanner.take(self.scanner.dialect.label)):
            return None
        self.scanner.check_spaced(match.end())
        return match[1]

    def _comparison(self, row: int, name: str) -> tuple[float, float, float]:
        """Read a row's terms. Gives the constant among them, and the limits on their sum."""
        scanner = self.scanner
        first_side = self._first_side()
        constant = self._expression(row)
        sense = scanner.comparison()
        if sense is None:
            remedy = "write a row as terms with signs between them, a comparison and a number"
            raise scanner.expected("+, - or a comparison", remedy)
        side = scanner.limit()
        if side is None:
            raise scanner.expected(
                "a number", "keep variables on the left, one number on the right"
            )
        if first_side is None:
            lower = -math.inf if sense == "<" else side
            return constant, lower, math.inf if sense == ">" else side
        if sense != first_side[1] or sense == "=":
            raise scanner.error("the two comparisons disagree", "write it like 2 <= x + y <= 5")
        scanner.note("ranged-row", name)
        return (constant, first_side[0], side) if sense == "<" else (constant, side, first_side[0])

    def _first_side(self) -> tuple[float, str] | None:
        """The number and comparison that open a row with two sides."""
        scanner = self.scanner
        if not scanner.peek(_OPENS_WITH_SIDE):
            return None
        start = scanner.position
        side, sense = scanner.limit(), scanner.comparison()
        if side is None or sense is None or scanner.peek(_LONE_NUMBER):
            scanner.position = start
            return None
        return side, sense

    def _check_row_ends(self, name: str) -> None:
        """Without this, x >= 2 + y would lend its last term to the next row."""
        scanner = self.scanner
        goes_on = scanner.line_goes_on(scanner.position)
        if scanner.peek(_ARROW):
            raise scanner.unsupported("indicator constraints")
        if goes_on and not (scanner.peek(scanner.dialect.label) or self._at_heading("rows")):
            remedy = "keep variables on the left, one number on the right, and one row to a line"
            raise scanner.expected("the end of the row", remedy)
        if goes_on:
            scanner.note("line-breaks", name)

    def _expression(self, row: int, in_objective: bool = False) -> float:
        """Add terms to a row, and give the sum of the constants among them."""
        scanner, draft = self.scanner, self.draft
        first, line, constant = len(draft.term_values), scanner.line(), 0.0
        is_first = True
        while True:
            self._plain_terms(row, line)
            is_first = is_first and len(draft.term_values) == first
            term = self._other_term(row, line, is_first, in_objective)
            if term is None:
                break
            constant, is_first = constant + term, False
        if math.isinf(constant):
            raise scanner.error("the constants overflow", "scale them down")
        if scanner.peek(_QUADRATIC):
            raise scanner.unsupported("quadratic terms")
        return constant

    def _plain_terms(self, row: int, line: int) -> None:
        scanner, draft, plain_term = self.scanner, self.draft, self.scanner.dialect.plain_term.match
        while True:
            self._bulk.terms(row, line)
            if not (match := plain_term(scanner.text, scanner.position)):
                return
            sign, digits, name = match.groups()
            value = float(digits) if digits else 1.0
            if value == math.inf:
                draft.source.number(digits, scanner.line(match.end()))
            column = self._column(name, match.start(3))
            draft.add_term(row, column, value if sign == "+" else -value, line)
            scanner.position = match.end()

    def _other_term(self, row: int, line: int, is_first: bool, in_objective: bool) -> float | None:
        """Read any one term. Gives its value if it is a constant, and None if there is no term."""
        scanner = self.scanner
        signs = scanner.take(_SIGNS)
        if not (signs or is_first):
            return None
        value = self._sign(signs) if signs else 1.0
        if digits := scanner.take(scanner.dialect.number):
            value *= self.draft.source.number(digits[0], scanner.line())
            if self._ends_with_number(digits.end(), in_objective):
                return value
        if name := scanner.take(scanner.dialect.name):
            self.draft.add_term(row, self._column(name[0], name.start()), value, line)
            return 0.0
        if signs and not scanner.peek(_QUADRATIC):
            raise scanner.expected("a number or a name", _TERM_REMEDY)
        return None

    def _sign(self, signs: re.Match[str]) -> float:
        self.scanner.check_spaced(signs.start())
        if self.scanner.dialect.is_spaced:  # Gurobi may have meant a name such as -x.
            self.scanner.check_spaced(signs.end())
        if len(signs[0]) > 1:
            self.scanner.note("doubled-sign", " ".join(signs[0].split()))
        return -1.0 if signs[0].count("-") % 2 else 1.0

    def _ends_with_number(self, end: int, in_objective: bool) -> bool:
        """Whether the number just read is a constant, rather than a coefficient."""
        scanner = self.scanner
        if scanner.peek(_TIMES):
            raise scanner.expected("a name", "leave out the *, as in 2 x")
        if not scanner.peek(scanner.dialect.name):
            return True
        if scanner.position == end:
            if not scanner.peek(_NAME_AFTER_DIGITS):
                raise scanner.expected("a space after the number", "write a number like 1500.5")
            scanner.check_spaced(end)
        if not in_objective or scanner.line_goes_on(end):
            return False
        return self._at_heading("objective") or scanner.peek(scanner.dialect.label) is not None

    def _column(self, name: str, position: int) -> int:
        scanner = self.scanner
        if name in self.draft.columns:
            return self.draft.columns[name]
        if NOT_A_NAME.match(name):
            scanner.position = position
            remedy = "multiply brackets out" if name[0] == "(" else "write a finite number"
            raise scanner.expected("a finite number or a column's name", remedy)
        return self.draft.add_column(name, scanner.line(position))

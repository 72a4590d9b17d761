"""A model's goals, rows and columns as a report lists them, within a bounded size."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from egpgen.formats.writing.comments import short_place
from egpgen.formats.writing.names import Names, claim_names
from egpgen.formats.writing.numbers import exact_text
from egpgen.formats.writing.register import Register
from egpgen.formats.writing.spelling import LONGEST
from egpgen.model.goals import Goals, Side
from egpgen.model.labels import Labels
from egpgen.model.linear import LinearModel
from egpgen.model.program import GoalProgram
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Floats, Ints
from egpgen.support.limits import Limit
from egpgen.support.wording import brief, interval

REPORT_ROWS = Limit("EGPGEN_MAX_REPORT_ROWS", 10_000, "goals, rows or columns in a report")
_SAMPLE_SHARE = 10  # a list that cannot be whole may as well be light
_TERMS_PER_ROW = 20  # on average, at the limit
_LONGEST_NUMBER = 10
_LONGEST_DECLARATION = 2000


class Entry(NamedTuple):
    name: str  # as in the model file
    algebra: str
    origin: str  # the member and its step, in the user's words
    place: str


class GoalEntry(NamedTuple):
    name: str
    priority: int
    weight: str
    satisfied: str
    steps: list[str]


class Section(NamedTuple):
    """What one declaration made."""

    title: str
    place: str
    written: list[str]
    entries: Sequence[Entry | GoalEntry]


class Listing(NamedTuple):
    sections: list[Section]
    shown: int
    total: int


def sample(labels: Labels, most: int) -> Ints:
    """At most so many, in order, and as far as possible the first few of every family."""
    families = labels.family_numbers()
    order = families.argsort(kind="stable")
    rank = np.arange(len(order)) - families[order].searchsorted(families[order])
    return np.sort(order[rank.argsort(kind="stable")[:most]])


def _chosen(labels: Labels) -> Ints:
    most = max(REPORT_ROWS.value, 0)
    return sample(labels, most if len(labels) <= most else most // _SAMPLE_SHARE)


def _listing(labels: Labels, chosen: Ints, entry: Callable[[int], Entry | GoalEntry]) -> Listing:
    sections, families = [], labels.family_numbers()
    for number, positions in groupby(chosen.tolist(), families.__getitem__):
        family = labels.families[number]
        title = "from the model file" if family.kind == "file" else f"{family.kind} {family.name}"
        written = [
            line if len(line) <= _LONGEST_DECLARATION else line[:_LONGEST_DECLARATION] + " ..."
            for line in family.written
        ]
        entries = list(map(entry, positions))
        sections.append(Section(title, short_place(family.location), written, entries))
    return Listing(sections, len(chosen), len(labels))


def goal_listing(program: GoalProgram) -> Listing:
    goals, (low, high), priority = program.goals, program.satisfied(), program.goals.priority
    ratios = program.functions and program.functions.ratios
    per = dict(zip(ratios.goal.tolist(), ratios.per.tolist(), strict=True)) if ratios else {}

    def entry(goal: int) -> GoalEntry:
        satisfied, start = interval(low[goal], high[goal]), None
        if goals.aims.is_open[goal]:
            satisfied, start = "at its ideal, which a solver finds", "the ideal"
        elif goal in per:
            start = f"its end, at a divisor of {brief(per[goal])}"
        steps = [step for side in goals.sides for step in _steps(goals, side, goal, start)]
        name, weight = goals.labels.name(goal), brief(goals.weight[goal])
        return GoalEntry(name, int(priority[goal]), weight, satisfied, steps)

    return _listing(goals.labels, _chosen(goals.labels), entry)


def _steps(goals: Goals, side: Side, goal: int, start: str | None) -> Iterator[str]:
    pieces, exponent = side.pieces_of(goal), goals.powers.exponent[goal]
    for piece in pieces[: 1 if exponent > 1 else None]:
        rate = f"slope {side.slope[piece]:.6g}"
        if exponent > 1:
            rate = f"power {exponent:g}" + f", in {len(pieces)} steps" * (len(pieces) > 1)
        rate += f", jump {side.jump[piece]:.6g}" if side.jump[piece] else ""
        if goals.under.priority[goal] != goals.over.priority[goal]:
            rate += f", priority {side.priority[goal]}"
        yield f"step {side.step[piece]} {side.name} {start or brief(side.at[piece])}: {rate}"
    if side.hard_step[goal]:
        yield f"step {side.hard_step[goal]} {side.name} {brief(side.hard[goal])}: hard"


class Algebra:
    """Spells a model's rows and columns, under their names in a model file."""

    def __init__(self, model: LinearModel, keeps_names: bool) -> None:
        self._model = model
        self._row_name, self._column_name = (
            labels.name
            if keeps_names
            else Names(claim_names(labels, Register(LONGEST), {}, is_column=is_column)).__getitem__
            for labels, is_column in ((model.rows, False), (model.columns, True))
        )
        self._costs = Matrix.stack([level.terms for level in model.objectives()], len(model.cost))
        self._rows = _chosen(model.rows)
        lengths = [*self._costs.counts(), *model.matrix.counts()[self._rows]]
        is_whole = len(self._rows) == len(model.rows)
        budget = REPORT_ROWS.value * _TERMS_PER_ROW // (1 if is_whole else _SAMPLE_SHARE)
        most = min(_fair_share(np.array(lengths), budget), max(REPORT_ROWS.value, 1))
        self.most_terms = most if most < max(lengths) else None

    def objectives(self) -> list[str]:
        model = self._model
        offset = f" {_signed(model.offset)}" if model.offset else ""
        return [
            f"{'maximise' if model.maximize else 'minimise'} {level.name}: "
            f"{self._sum(level.terms.columns, level.terms.values)}{offset}"
            for level in model.objectives()
        ]

    def rows(self) -> Listing:
        model, matrix = self._model, self._model.matrix

        def entry(row: int) -> Entry:
            terms = slice(*matrix.starts[row : row + 2])
            body = self._sum(matrix.columns[terms], matrix.values[terms])
            algebra = _limited(body, model.row_lower[row], model.row_upper[row])
            return _entry(model.rows, row, self._row_name(row), algebra)

        return _listing(model.rows, self._rows, entry)

    def columns(self) -> Listing:
        model, costs = self._model, self._costs.transposed()
        levels = [f" in {level.name}" for level in model.ranked] or [""]

        def entry(column: int) -> Entry:
            name = self._column_name(column)
            facts = [_limited(name, model.lower[column], model.upper[column])]
            facts += ["integer"] * bool(model.integer[column])
            facts += [
                f"cost {_readable(float(costs.values[at]))}{levels[costs.columns[at]]}"
                for at in range(*costs.starts[column : column + 2])
            ]
            return _entry(model.columns, column, name, ", ".join(facts))

        return _listing(model.columns, _chosen(model.columns), entry)

    def _sum(self, columns: Ints, values: Floats) -> str:
        kept = zip(columns[: self.most_terms].tolist(), values.tolist(), strict=False)
        terms = [
            f"{_signed(value).removesuffix(' 1')} {self._column_name(column)}"
            for column, value in kept
        ]
        if len(columns) > len(terms):
            terms.append(f"+ ... ({len(columns) - len(terms):,} more terms)")
        return " ".join(terms).removeprefix("+ ") or "0"


def _fair_share(lengths: Ints, budget: int) -> int:
    """The most terms that a row may show for all to fit the budget."""
    if lengths.sum() <= budget:
        return budget
    ordered = np.sort(lengths)
    shares = (budget - ordered.cumsum() + ordered) // np.arange(len(ordered), 0, -1)
    return max(int(shares[(ordered > shares).argmax()]), 1)


def _entry(labels: Labels, position: int, name: str, algebra: str) -> Entry:
    origin = labels.name(position)
    return Entry(name, algebra, origin * (origin != name), short_place(labels.location(position)))


def _readable(value: float) -> str:
    """Whole if that is short. Otherwise six digits, or as many as stand before the point."""
    if len(text := exact_text(value)) <= _LONGEST_NUMBER:
        return text
    return f"{value:.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:.6g}"


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {_readable(abs(float(value)))}"


def _limited(body: str, lower: float, upper: float) -> str:
    low, high = _readable(float(lower)), _readable(float(upper))
    if np.isinf(lower):
        return f"{body} is free" if np.isinf(upper) else f"{body} ≤ {high}"
    if np.isinf(upper):
        return f"{body} ≥ {low}"
    return f"{body} = {low}" if lower == upper else f"{low} ≤ {body} ≤ {high}"

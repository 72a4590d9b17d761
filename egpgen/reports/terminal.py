"""A result as text: whole, or folded to what a terminal can show."""

from collections.abc import Iterator, Sequence

import numpy as np

from egpgen.analysis.answer import Answer
from egpgen.model.labels import Labels
from egpgen.reports.display import (
    Block,
    Figure,
    Grid,
    as_text,
    bands,
    clipped,
    number,
    readable,
    text_width,
)
from egpgen.reports.grids import Cell, Layout, Members, is_used, plan_of
from egpgen.reports.standing import HEADLINES, LevelResult, Standing, Subtotal, levels_of
from egpgen.support.arrays import Floats, Ints

_SMALL = 30  # rows in all the lists of a result that needs no verdict
_FEW = 12  # goals or shadow prices
_MOST_LINES = 50  # for one family
_PRICE_HEADERS = "Constraint", "Shadow price"
_LEVEL_HEADERS = "Priority", "λ", "Objective", "D (worst penalty)", "Z (total penalty)"


def result_blocks(answer: Answer, width: int | None = None) -> list[Block]:
    """With the `width` of a terminal, a result that is not small is folded."""
    headline, notes = f"{HEADLINES[answer.status]} ({answer.solver})", "\n".join(answer.notes)
    if answer.point is None or answer.scored is None:
        conflict = Grid(("Kind", "Name", "Must be", "Where"), answer.conflict)
        return [headline, "These cannot all hold:" * bool(answer.conflict), conflict, notes]
    program, point = answer.program, answer.point
    standing = Standing(program, point, answer.scored)
    expressions = program.expression_values(point)
    variables, constraints = program.declared_variables, program.declared_constraints
    prices = np.zeros(0) if answer.duals is None else answer.duals[: len(constraints)]
    used, priced = np.flatnonzero(is_used(point[: len(variables)])), np.flatnonzero(is_used(prices))
    is_small = len(standing.order) + len(used) + len(expressions) + len(priced) <= _SMALL
    if not is_small:
        misses = [f"  {miss}" for miss in standing.costliest()]
        verdict = standing.verdict() + " The costliest misses:" * bool(misses)
        headline = "\n".join([headline, verdict, *misses])
    if is_small or width is None:
        goals: Sequence[Block] = [_goals(standing, np.arange(len(standing.order)))]
        plan: Sequence[Block] = [
            Grid(("Variable", "Value"), _listed(variables, point, used)),
            Grid(("Expression", "Value"), _listed(program.expressions.labels, expressions)),
        ]
    else:
        goals, plan = list(_folded_goals(standing, width)), _folded_plan(answer, point, width)
        if len(priced) > _FEW:
            notes = f"These are the {_FEW} largest of {len(priced):,} shadow prices.\n{notes}"
            priced = priced[np.argsort(-np.abs(prices[priced]), kind="stable")[:_FEW]]
        notes = f"{notes.rstrip()}\nTo list every goal and variable, add --all.".lstrip()
    nothing, levels = "" if len(used) else "Every variable is 0.", _levels(levels_of(answer))
    price_list = Grid(_PRICE_HEADERS, _listed(constraints, prices, priced))
    blocks = [headline, *goals, levels, nothing, *plan, price_list, notes]
    return blocks if is_small or width is None else [_fitted(block, width) for block in blocks]


def _fitted(block: Block, width: int) -> Block:
    """One long name must not push the figures of every row off the screen."""
    if isinstance(block, str) or not block.rows or not isinstance(block.rows[0][0], str):
        return block
    others = as_text([Grid(block.headers[1:], [row[1:] for row in block.rows])])
    room = max(width - 2 - max(map(text_width, others.split("\n"))), width // 2)
    return Grid(block.headers, [[clipped(str(name), room), *rest] for name, *rest in block.rows])


def _levels(levels: list[LevelResult]) -> Grid:
    if all(number(level.given_up()) == "0" for level in levels):
        return Grid(_LEVEL_HEADERS, levels)
    rows = [(*own, own.objective - own.given_up(), own.given_up()) for own in levels]
    return Grid((*_LEVEL_HEADERS, "Best", "Given up"), rows)


def _listed(labels: Labels, values: Floats, chosen: Ints | None = None) -> list[tuple[str, float]]:
    if chosen is None:
        return list(zip(labels.names(), values.tolist(), strict=True))
    return [(labels.name(n), float(values[n])) for n in chosen.tolist()]


def _goals(standing: Standing, chosen: Ints) -> Grid:
    columns: dict[str, Sequence[str | float]] = {
        "Goal": [standing.name(goal) for goal in chosen.tolist()],
        **({"Priority": standing.priority[chosen].tolist()} if standing.has_levels else {}),
        "Value": standing.value[chosen].tolist(),
        "Satisfied": [standing.wanted(goal) for goal in chosen.tolist()],
        "Under": standing.under[chosen].tolist(),
        "Over": standing.over[chosen].tolist(),
        "Penalty": standing.penalty[chosen].tolist(),
    }
    return Grid(list(columns), list(zip(*columns.values(), strict=True)))


def _folded_goals(standing: Standing, width: int) -> Iterator[Block]:
    is_listed = np.ones(len(standing.order), bool)
    large = [s for s in standing.subtotals() if len(s.goals) > 3 and len(is_listed) > _FEW]
    for subtotal in large:
        is_listed[subtotal.goals] = False
    listed = standing.order[is_listed[standing.order]]
    yield _goals(standing, listed[:_FEW] if len(listed) > _FEW + 3 else np.sort(listed))
    if len(listed) > _FEW + 3:
        missed = standing.is_missed[listed[_FEW:]].sum()
        yield f"... and {len(listed) - _FEW:,} more goals, with {missed:,} missed"
    headers = ["Goal family", *["Priority"] * standing.has_levels, "Met", "Penalty", "Worst"]

    def row(subtotal: Subtotal) -> list[str | float]:
        met = Figure(subtotal.tally())
        priority = [subtotal.priority] * standing.has_levels
        return [subtotal.name, *priority, met, Figure(readable(subtotal.penalty))]

    shown = large[:_MOST_LINES]
    yield _with_examples(headers, [(row(s), standing.worst_of(s)) for s in shown], width)
    if len(large) > len(shown):
        yield f"... and {len(large) - len(shown):,} more families"


def _with_examples(
    headers: list[str], rows: list[tuple[list[str | float], list[str]]], width: int
) -> Grid:
    """Ends each row with as many of its examples as fit, and at least one."""
    columns = zip(headers, *(cells for cells, _ in rows), strict=False)
    room = width - sum(max(text_width(str(cell)) for cell in column) + 2 for column in columns)

    def fitting(examples: list[str]) -> str:
        joined = ", ".join(examples)
        return joined if len(examples) < 2 or text_width(joined) < room else fitting(examples[:-1])

    return Grid(headers, [[*cells, fitting(examples)] for cells, examples in rows])


def _folded_plan(answer: Answer, point: Floats, width: int) -> list[Block]:
    """Each family as a grid, or else as a list, or else as one line."""
    lists: dict[bool, list[tuple[str, float]]] = {False: [], True: []}
    grids: list[Block] = []
    folded: list[tuple[list[str | float], list[str]]] = []
    for members, (values,) in plan_of(answer.program, point[None]):
        is_expression = members.family.kind == "expression"
        used = np.flatnonzero(is_used(values) | (is_expression and len(values) <= _FEW))
        if cut := _best_grid(members, values, len(used), width):
            grids += cut
        elif len(used) <= _MOST_LINES:
            names = map(members.labels.name, members.positions[used].tolist())
            lists[is_expression] += zip(names, values[used].tolist(), strict=True)
        else:
            largest = np.argsort(-np.abs(values), kind="stable")[:3].tolist()
            examples = [
                f"{members.labels.name(members.positions[n]).removeprefix(members.name)} "
                f"{readable(values[n])}"
                for n in largest
            ]
            figures = f"{len(used):,} of {len(values):,}", readable(values.sum())
            folded.append(([members.name or "(base)", *map(Figure, figures)], examples))
    return [
        Grid(("Variable", "Value"), lists[False]),
        *grids,
        Grid(("Expression", "Value"), lists[True]),
        _with_examples(["Family", "Not 0", "Total", "Largest"], folded, width),
    ]


def _best_grid(members: Members, values: Floats, used: int, width: int) -> list[Grid]:
    """None, if a list of what is not 0 would be much shorter."""
    if not members.is_indexed or not used or used > _MOST_LINES * width:
        return []
    natural = Layout.natural(members)
    if len(members.axes) == 1:
        most, choices = min(used // 2, _FEW) * (used > 8), [natural.turned()]
    else:
        most, choices = min(2 * used + 3, _MOST_LINES), [natural, natural.turned()]
    for is_whole in (True, False):
        drawn = []
        for layout in choices:
            rows, columns = layout.whole() if is_whole else layout.in_use(is_used(values))
            if len(rows) <= most and len(rows) * len(columns) <= most * width:
                cut = bands(_grid(layout, values, rows, columns, width), width)
                drawn.append((len(cut) * (len(rows) + 3), cut))
        fitting = [(len(cut) > 1 and lines, cut) for lines, cut in drawn if lines <= most]
        if fitting:
            return min(fitting, key=lambda choice: choice[0])[1]
    return []


def _grid(layout: Layout, values: Floats, rows: Ints, columns: Ints, width: int) -> Grid:
    shared, headings = layout.headings(columns)
    corner = layout.members.name + f" ({shared})" * bool(shared)
    names = (clipped(", ".join(key), width // 2) for key in layout.row_keys(rows))
    body = zip(names, layout.cells(values, rows, columns), strict=True)
    headers = [clipped(header, width // 2 - 2) for header in (corner, *headings)]
    return Grid(headers, [[name, *map(_cell, cells)] for name, cells in body])


def _cell(cell: Cell) -> Figure:
    """A dot for 0 lets the pattern show."""
    if isinstance(cell, float):
        cell = readable(cell) if number(cell) != "0" else ""
    return Figure("" if cell is None else cell or ".")

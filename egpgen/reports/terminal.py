"""A result as text: whole, or folded to what a terminal can show."""

from collections.abc import Iterator, Sequence

import numpy as np

from egpgen.analysis.answer import Answer
from egpgen.model.labels import Labels
from egpgen.reports.display import NOISE, Block, Figure, Grid, clipped, readable, text_width
from egpgen.reports.grids import Cell, Layout, Members, is_used, plan_of
from egpgen.reports.standing import HEADLINES, Standing, Subtotal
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
    standing, duals = Standing(program, answer.scored), answer.duals
    expressions = program.expressions.values(point)
    priced = np.zeros(0, np.int64) if duals is None else np.flatnonzero(is_used(duals))
    used, levels = np.flatnonzero(is_used(point)), Grid(_LEVEL_HEADERS, standing.levels)
    is_small = len(standing.order) + len(used) + len(expressions) + len(priced) <= _SMALL
    if not is_small:
        misses = [f"  {miss}" for miss in standing.costliest()]
        verdict = standing.verdict() + " The costliest misses:" * bool(misses)
        headline = "\n".join([headline, verdict, *misses])
    if is_small or width is None:
        goals: Sequence[Block] = [_goals(standing, np.arange(len(standing.order)))]
        plan: Sequence[Block] = [
            Grid(("Variable", "Value"), _listed(program.variables.labels, point, used)),
            Grid(("Expression", "Value"), _listed(program.expressions.labels, expressions)),
        ]
    else:
        goals, plan = list(_folded_goals(standing, width)), _folded_plan(answer, point, width)
        if duals is not None and len(priced) > _FEW:
            notes = f"These are the {_FEW} largest of {len(priced):,} shadow prices.\n{notes}"
            priced = priced[np.argsort(-np.abs(duals[priced]), kind="stable")[:_FEW]]
        notes = f"{notes}\nTo list every goal and variable, add --all.".replace("\n\n", "\n").strip()
    prices = [] if duals is None else _listed(program.constraints.labels, duals, priced)
    nothing = "" if len(used) else "Every variable is 0."
    return [headline, *goals, levels, nothing, *plan, Grid(_PRICE_HEADERS, prices), notes]


def _listed(labels: Labels, values: Floats, chosen: Ints | None = None) -> list[tuple[str, float]]:
    if chosen is None:
        return list(zip(labels.names(), values.tolist(), strict=True))
    return [(labels.name(n), float(values[n])) for n in chosen.tolist()]


def _goals(standing: Standing, chosen: Ints) -> Grid:
    goals, scored, has_levels = standing.goals, standing.scored, len(standing.levels) > 1
    columns: dict[str, Sequence[str | float]] = {
        "Goal": [goals.labels.name(goal) for goal in chosen.tolist()],
        **({"Priority": goals.priority[chosen].tolist()} if has_levels else {}),
        "Value": scored.value[chosen].tolist(),
        "Satisfied": [standing.interval(goal) for goal in chosen.tolist()],
        "Under": scored.under[chosen].tolist(),
        "Over": scored.over[chosen].tolist(),
        "Penalty": scored.penalty[chosen].tolist(),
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
        missed = standing.missed[listed[_FEW:]].sum()
        yield f"... and {len(listed) - _FEW:,} more goals, with {missed:,} missed"
    headers = ["Goal family", *["Priority"] * (len(standing.levels) > 1), "Met", "Penalty", "Worst"]

    def row(subtotal: Subtotal) -> list[str | float]:
        met = Figure(f"{subtotal.met:,} of {len(subtotal.goals):,}")
        priority = [subtotal.priority] * (len(standing.levels) > 1)
        return [subtotal.name, *priority, met, Figure(readable(subtotal.penalty))]

    yield _with_examples(headers, [(row(s), standing.worst_of(s)) for s in large], width)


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
        if bands := _best_grid(members, values, len(used), width):
            grids += bands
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
                bands = _bands(layout, values, rows, columns, width)
                drawn.append((len(bands) * (len(rows) + 3), bands))
        fitting = [(len(bands) > 1 and lines, bands) for lines, bands in drawn if lines <= most]
        if fitting:
            return min(fitting, key=lambda choice: choice[0])[1]
    return []


def _bands(layout: Layout, values: Floats, rows: Ints, columns: Ints, width: int) -> list[Grid]:
    """The grid, cut into bands of columns that fit."""
    shared, headings = layout.headings(columns)
    corner = layout.members.name + f" ({shared})" * bool(shared)
    stub = [corner, *(clipped(", ".join(key), width // 2) for key in layout.row_keys(rows))]
    body = [list(map(_cell, row)) for row in layout.cells(values, rows, columns)]
    bands: list[list[Sequence[str]]] = []
    room = 0
    for column in zip(map(Figure, headings), *body, strict=True):
        needed = max(map(text_width, column)) + 2
        if needed > room:
            bands.append([stub])
            room = width - max(map(text_width, stub))
        bands[-1].append(column)
        room -= needed
    tables = (list(zip(*band, strict=True)) for band in bands)
    return [Grid(table[0], table[1:]) for table in tables]


def _cell(cell: Cell) -> Figure:
    """A dot for 0 lets the pattern show."""
    if isinstance(cell, float):
        cell = readable(cell) if abs(cell) >= NOISE else ""
    return Figure("" if cell is None else cell or ".")

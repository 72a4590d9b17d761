"""The variables and expressions of one plan or several: as lists, heat maps and lines."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from egpgen.reports.display import NOISE, clipped, readable, text_width
from egpgen.reports.grids import Cell, Layout, Members, is_used, plan_of
from egpgen.reports.pages.page import Live, label, left_out, live
from egpgen.reports.pages.scales import Scale, Tick, path, spaced
from egpgen.reports.standing import Standing
from egpgen.support.arrays import Floats, Ints

_BYTES = 2_000_000  # for all families together
_MOST_FAMILIES, _MOST_ROWS, _MOST_COLUMNS, _MOST_SERIES = 60, 200, 62, 6
_FEW, _SHADES, _TINTS = 12, 5, 6
_PAGE_WIDTH, _WIDEST_STUB = 116, 28  # in characters, on a screen and on paper


class Item(NamedTuple):
    """`bar` is a CSS width, or empty where the items have no common unit."""

    name: str
    value: Live
    bar: Live


class HeatMap(NamedTuple):
    """A row is its name and its cells, each of them a text and a CSS class.

    The columns are drawn `band` at a time, each `cell` characters wide, and `width` in all.
    """

    corner: str
    columns: list[str]
    rows: list[tuple[str, list[tuple[Live, Live]]]]
    band: int
    cell: int
    width: int


class Lines(NamedTuple):
    """A series is its name and its SVG path."""

    across: list[Tick]
    up: list[Tick]
    series: list[tuple[str, Live]]


class Family(NamedTuple):
    name: str
    omitted: str = ""
    items: Sequence[Item] = ()
    grid: HeatMap | None = None
    lines: Lines | None = None


def families(plans: Sequence[Standing], copies: int = 1) -> list[Family]:
    """`copies` is how many plans the page draws side by side."""
    every = list(plan_of(plans[0].program, np.array([plan.point for plan in plans])))
    indexed = [(members, values) for members, values in every if members.is_indexed]
    shown = indexed[:_MOST_FAMILIES]
    room = max(_BYTES // ((len(shown) + 2) * copies * (70 + 24 * len(plans))), 1)
    views = []
    for title, is_expression in (("Variables", False), ("Expressions", True)):
        own = [pair for pair in shown if (pair[0].family.kind == "expression") == is_expression]
        views += [_family(members, values, room) for members, values in own]
        single = [
            (members, values)
            for members, values in every
            if not members.is_indexed and (members.family.kind == "expression") == is_expression
        ]
        if single:
            positions = np.concatenate([members.positions for members, _ in single])
            values = np.hstack([values for _, values in single])
            views.append(_listed(title, single[0][0], positions, values, room))
    omitted = left_out(len(shown), len(indexed), "families")
    return views + [Family("Other families", omitted)] * bool(omitted)


def _family(members: Members, values: Floats, room: int) -> Family:
    """`values` has a row for each plan, and there is `room` for so many members."""
    name, used, layout = label(members.name), is_used(values), Layout.natural(members)
    if not used.any():
        return Family(name, "Every value is 0.")
    lines = _lines(layout, values, room) or _lines(layout.turned(), values, room)
    if len(members.axes) == 1:
        if members.axes[0].places is None or (lines is None and len(used) > _MOST_COLUMNS):
            return _listed(name, members, members.positions, values, room)
        layout = layout.turned()
    height, width = layout.shape
    if width > _MOST_COLUMNS and (height < width or height <= _MOST_COLUMNS):
        layout = Layout(members, None) if len(members.axes) == 1 else layout.turned()
    rows, columns = layout.whole()
    omitted = ""
    if len(rows) > 3 * _FEW or len(columns) > _MOST_COLUMNS or len(rows) * len(columns) > room:
        if not lines:
            rows, columns = layout.in_use(used)
            omitted = "Lines of zeros are left out." * ((len(rows), len(columns)) != layout.shape)
        if used.sum() * _FEW < len(rows) * len(columns) and used.sum() <= min(room, _MOST_ROWS):
            return _listed(name, members, members.positions, values, room)._replace(lines=lines)
        kept = columns[: min(_MOST_COLUMNS, max(room // min(len(rows), _FEW), 1))]
        first = rows[: min(_MOST_ROWS, max(room // len(kept), 1))]
        if (len(first), len(kept)) != (len(rows), len(columns)):
            omitted = (
                f"The table shows {len(first):,} of {layout.shape[0]:,} rows and {len(kept):,} of "
                f"{layout.shape[1]:,} columns. A saved workbook has them all."
            )
        rows, columns = first, kept
    return Family(name, omitted, grid=_heat_map(layout, values, rows, columns), lines=lines)


def _listed(title: str, members: Members, positions: Ints, values: Floats, room: int) -> Family:
    """A long list drops its zeros, and then all but its largest values."""
    sizes, omitted = np.nan_to_num(np.abs(values)).max(axis=0), ""
    chosen = np.flatnonzero(is_used(values) | (len(sizes) <= _FEW // 2))
    if len(chosen) > (most := min(room, _MOST_ROWS)):
        omitted = left_out(most, len(chosen), "values that are not 0, the largest first")
        chosen = np.argsort(-sizes, kind="stable")[:most]
    elif zeros := len(sizes) - len(chosen):
        omitted = f"{zeros:,} more {'is' if zeros == 1 else 'are'} 0."
    items = []
    for n in chosen.tolist():
        name, own, bar = members.labels.name(positions[n]), values[:, n], [""]
        if members.is_indexed:
            name = ", ".join(members.key(n))
            shares = np.nan_to_num(np.abs(own)) / max(sizes.max(), NOISE)
            bar = live(f"width:{share:.0%}" for share in shares.tolist())
        items.append(Item(label(name), live(map(readable, own.tolist())), bar))
    return Family(title, omitted, items)


def _heat_map(layout: Layout, values: Floats, rows: Ints, columns: Ints) -> HeatMap:
    members, largest = layout.members, float(np.nan_to_num(np.abs(values)).max())
    names = [] if layout.named is None else members.axes[layout.named].keys
    tints = {name: f"c{n % _TINTS}" for n, name in enumerate(names)}

    def shown(cell: Cell) -> tuple[str, str]:
        if cell is None:
            return "", "gap"
        if isinstance(cell, str):
            return (clipped(cell, 24), tints.get(cell, "s1")) if cell else ("·", "s0")
        if math.isnan(cell) or abs(cell) < NOISE:
            return readable(cell), "s0"
        shade = 3 if members.is_binary else math.ceil(_SHADES * abs(cell) / largest - 1e-6) or 1
        return readable(cell), f"{'s' if cell > 0 else 'n'}{shade}"

    def over_plans(cells: Sequence[Cell]) -> tuple[Live, Live]:
        texts, classes = zip(*map(shown, cells), strict=True)
        return live(texts), live(classes)

    grids = [layout.cells(own, rows, columns) for own in values]
    body = [list(map(over_plans, zip(*row, strict=True))) for row in zip(*grids, strict=True)]
    corner, headings = layout.headings(columns)
    headings = [clipped(heading, 30) for heading in headings]
    stubs = [clipped(", ".join(key), 2 * _WIDEST_STUB) for key in layout.row_keys(rows)]
    texts = {text for row in body for own, _ in row for text in own}
    words = " ".join(headings).split()  # A heading may wrap.
    cell, stub = max(map(text_width, [*texts, *words])) + 2, max(map(text_width, [corner, *stubs]))
    stub = min(stub, _WIDEST_STUB) + 2
    bands = math.ceil(len(headings) / max((_PAGE_WIDTH - stub) // cell, 1))
    band, named = math.ceil(len(headings) / bands), list(zip(stubs, body, strict=True))
    return HeatMap(corner, headings, named, band, cell, stub + band * cell)


def _lines(layout: Layout, values: Floats, room: int) -> Lines | None:
    """If an ordered index runs across, and the rows are few."""
    if layout.across is None or layout.members.is_binary or np.isnan(values).all():
        return None
    axis, (rows, columns) = layout.members.axes[layout.across], layout.whole()
    if len(rows) > _MOST_SERIES or axis.places is None or len(rows) * len(columns) > 6 * room:
        return None
    order = axis.places.argsort()
    across, up = Scale.around(axis.places, 0.03), Scale.around(np.append(values, 0.0))
    xs = np.interp(axis.places[order], across, (0, 100)).round(2).tolist()
    grids = np.array([layout.cells(own, rows, columns) for own in values], float)[:, :, order]
    series = [
        (label(", ".join(key)), live(path(xs, map(up.at, plan.tolist())) for plan in grids[:, n]))
        for n, key in enumerate(layout.row_keys(rows))
    ]
    marked = np.arange(0, len(xs), math.ceil(len(xs) / _FEW))
    labels = axis.headings(order[marked]).labels
    ticks = spaced((xs[n], text) for n, text in zip(marked.tolist(), labels, strict=True))
    return Lines(ticks, up.ticks(), series)

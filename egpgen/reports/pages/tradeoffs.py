"""The pages of a frontier, a payoff table and a Pareto set."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from egpgen.analysis.scoring import true_score
from egpgen.analysis.tradeoffs.study import Account, Plan
from egpgen.reports.display import NOISE, readable
from egpgen.reports.grids import is_used
from egpgen.reports.pages.goals import goal_list
from egpgen.reports.pages.page import Live, Page, heading, label, left_out, live
from egpgen.reports.pages.plan import families
from egpgen.reports.pages.scales import Scale, Tick, path, spaced
from egpgen.reports.standing import Standing
from egpgen.support.arrays import Floats
from egpgen.support.wording import counted

_MOST_PLANS, _MOST_FIGURES = 1000, 12_000  # the latter over all plans
_MOST_DETAILS = 8
_ONE_FOR_ALL = "One plan is best at every λ."

_Column = tuple[str, Sequence[float | None]]


class Option(NamedTuple):
    """A plan on offer, with the figures that were traded."""

    name: str
    plan: Plan
    figures: Sequence[float]
    span: tuple[float, float] | None = None  # of λ


class Row(NamedTuple):
    """A cell is its text and its number."""

    name: str
    cells: list[tuple[str, float | None]]
    span: tuple[float, float] | None


class Scatter(NamedTuple):
    titles: list[str]
    across: list[Tick]
    up: list[Tick]
    points: list[tuple[float, float]]
    hull: str


class Traded(NamedTuple):
    """One goal's axis. `sign` is -1 if more is better."""

    title: str
    sign: int
    best: str
    worst: str
    value: Live


def frontier_page(account: Account, every: Sequence[Option], lambda_: float) -> Page:
    """The figures are D and Z. The page opens at `lambda_`."""
    values, options, plans = _common(account, every, 1)
    if not options:
        return Page("frontier.html.j2", values)
    figures = np.array([option.figures for option in options])
    spans = {n: option.span for n, option in enumerate(options) if option.span}
    holding = [n for n, (start, end) in spans.items() if start <= lambda_ <= end]
    scatter = _scatter(["Worst penalty, D", "Total penalty, Z"], figures)
    corners = [scatter.points[n] for n in spans]
    ends = [[option.span and option.span[end] for option in options] for end in (0, 1)]
    columns = [*zip(("λ from", "λ to"), ends, strict=True), *_details(plans)]
    columns += zip(scatter.titles, figures.T.tolist(), strict=True)
    ranges = sum(bool(option.span) for option in every)
    headline = f"{ranges:,} plans, each for its own range of λ." if ranges > 1 else _ONE_FOR_ALL
    if others := len(every) - ranges:
        headline += f" {others:,} more {'is' if others == 1 else 'are'} efficient too."
    values |= _table(options, columns) | {
        "headline": headline if ranges > 1 or account.complete else "One plan was found.",
        "shown": holding[-1:] or [int((figures @ [1 - lambda_, lambda_]).argmin())],
        "lambda_": lambda_,
        "scatter": scatter._replace(hull=path([x for x, _ in corners], [y for _, y in corners])),
        "figures": figures.tolist(),
        "worst": live(map(readable, figures[:, 0].tolist())),
        "total": live(map(readable, figures[:, 1].tolist())),
        "spans": live(_span_text(option.span) for option in options),
    }
    return Page("frontier.html.j2", values)


def comparison_page(
    account: Account,
    titles: Sequence[str],
    every: Sequence[Option],
    signs: Sequence[int],
    is_payoff: bool,
) -> Page:
    """`titles` and `signs` are those of the figures."""
    values, options, _ = _common(account, every, 2)
    values["is_payoff"] = is_payoff
    if not options:
        return Page("pareto.html.j2", values)
    figures = np.array([option.figures for option in options])
    costs, columns = figures * signs, list(zip(titles, figures.T.tolist(), strict=True))
    best, worst = costs.min(axis=0), costs.max(axis=0)
    spread = np.where(worst - best > NOISE + 1e-12 * np.abs(best), worst - best, np.inf)
    places = ((np.arange(len(signs)) + 0.5) * 100 / len(signs)).round(1).tolist()
    tops, bottoms = (list(map(readable, (end * signs).tolist())) for end in (best, worst))
    kind = "plan" if is_payoff else "efficient plan"
    values |= _table(options, columns) | {
        "headline": f"{counted(len(every), kind)} for {counted(len(signs), 'goal')}.",
        "shown": [0, len(options) - 1][: len(options)],
        "scatter": _scatter(titles, figures) if len(signs) == 2 else None,
        "paths": [path(places, own) for own in (100 - 100 * (costs - best) / spread).tolist()],
        "traded": [
            Traded(label(title), sign, top, bottom, live(map(readable, own)))
            for (title, own), sign, top, bottom in zip(columns, signs, tops, bottoms, strict=True)
        ],
        "ends": [("Ideal", tops), ("Nadir", bottoms)] * (is_payoff and len(options) == len(signs)),
    }
    return Page("pareto.html.j2", values)


def _common(
    account: Account, every: Sequence[Option], copies: int
) -> tuple[dict[str, Any], list[Option], list[Standing]]:
    """What both pages show, and the options for which there is room."""
    values: dict[str, Any] = {"solver": account.solver, "caveat": "", "goals": None}
    if not every:
        values |= heading("No plan", "", account.notes, account.warnings)
        return values | {"headline": "No solution was found before the limit."}, [], []
    if not account.complete:
        values["caveat"] = "The list is not complete: there may be other plans worth a look."
    count = min(len(every), _MOST_PLANS, max(_MOST_FIGURES // len(every[0].figures), 2))
    options = [every[round(n)] for n in np.linspace(0, len(every) - 1, count)]
    plans = [
        Standing(plan.program, plan.point, true_score(plan.program.goals, plan.point))
        for _, plan, _, _ in options
    ]
    program = plans[0].program
    values |= heading(program.name, program.description, account.notes, account.warnings) | {
        "omitted": left_out(count, len(every), "plans, evenly spread"),
        "goals": goal_list(plans),
        "families": families(plans, copies),
    }
    return values, options, plans


def _details(plans: Sequence[Standing]) -> list[_Column]:
    """The variables and the deviations, as in the paper's tables, if they are few."""
    variables, goals = plans[0].program.declared_variables, plans[0].goals.labels
    points = np.array([plan.point[: len(variables)] for plan in plans])
    misses = np.array([np.column_stack([plan.under, plan.over]).ravel() for plan in plans])
    used, missed = (np.flatnonzero(is_used(figures)).tolist() for figures in (points, misses))
    if len(used) + len(missed) > _MOST_DETAILS:
        return []
    return [(variables.name(n), points[:, n].tolist()) for n in used] + [
        (f"{goals.name(n // 2)} {'over' if n % 2 else 'under'}", misses[:, n].tolist())
        for n in missed
    ]


def _table(options: Sequence[Option], columns: Sequence[_Column]) -> dict[str, Any]:
    cells = [[("" if c is None else readable(c), c) for c in column] for _, column in columns]
    rows = [
        Row(label(option.name), list(row), option.span)
        for option, row in zip(options, zip(*cells, strict=True), strict=True)
    ]
    return {"headers": [label(header) for header, _ in columns], "rows": rows}


def _scatter(titles: Sequence[str], figures: Floats) -> Scatter:
    across, up = map(Scale.around, figures.T)
    points = [(across.at(x), up.at(y)) for x, y in figures.tolist()]
    return Scatter(list(map(label, titles)), spaced(across.ticks()), up.ticks(), points, "")


def _span_text(span: tuple[float, float] | None) -> str:
    return f"for λ from {span[0]:.4g} to {span[1]:.4g}" if span else "which no λ selects"

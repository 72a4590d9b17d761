"""The page of one solve."""

from typing import NamedTuple

import numpy as np

from egpgen.analysis.answer import Answer
from egpgen.model.functions import RELATIVE_TOLERANCE, tolerances
from egpgen.reports.display import NOISE, number, readable
from egpgen.reports.grids import families_of
from egpgen.reports.pages.goals import goal_list, in_words
from egpgen.reports.pages.page import Page, heading, label, left_out
from egpgen.reports.pages.plan import families
from egpgen.reports.standing import HEADLINES, LevelResult, Standing, Subtotal, levels_of
from egpgen.support.arrays import Floats
from egpgen.support.wording import counted

_MOST_SUBTOTALS, _MOST_PRICES, _MOST_CONFLICTING = 100, 25, 500


class FamilyPenalty(NamedTuple):
    """`share` is of its priority's total penalty."""

    name: str
    met: str
    penalty: str
    share: str


class LevelPenalty(NamedTuple):
    priority: int
    lambda_: str
    objective: str
    worst: str
    total: str
    given_up: str
    families: list[FamilyPenalty]
    omitted: str


class Limits(NamedTuple):
    """Each holds names with a sentence: single constraints, and whole families."""

    priced: list[tuple[str, str]]
    binding: list[tuple[str, str]]
    omitted: str


def result_page(answer: Answer) -> Page:
    program = answer.program
    values = heading(program.name, program.description, answer.notes, answer.warnings) | {
        "status": answer.status,
        "headline": HEADLINES[answer.status],
        "solver": answer.solver,
        "conflict": [
            member._replace(name=label(member.name), condition=in_words(member.condition))
            for member in answer.conflict[:_MOST_CONFLICTING]
        ],
        "conflict_omitted": left_out(
            min(len(answer.conflict), _MOST_CONFLICTING), len(answer.conflict), "requirements"
        ),
        "conflict_is_minimal": answer.conflict_is_minimal,
        "goals": None,
    }
    if answer.point is not None and answer.scored is not None:
        standing = Standing(program, answer.point, answer.scored)
        subtotals = standing.subtotals()
        values |= {
            "costliest": list(standing.costliest()),
            "goals": goal_list([standing]),
            "levels": [_level(level, subtotals) for level in levels_of(answer)],
            "families": families([standing]),
            "limits": _limits(standing, answer.duals),
        }
    return Page("result.html.j2", values)


def _level(level: LevelResult, subtotals: list[Subtotal]) -> LevelPenalty:
    own = [subtotal for subtotal in subtotals if subtotal.priority == level.priority]
    total = max(sum(max(subtotal.penalty, 0) for subtotal in own), NOISE)
    rows = [
        FamilyPenalty(
            label(s.name),
            s.tally(),
            readable(s.penalty),
            f"{s.penalty / total:.0%}" if s.penalty > NOISE else "",
        )
        for s in own[:_MOST_SUBTOTALS]
    ]
    return LevelPenalty(
        level.priority,
        readable(level.lambda_),
        readable(level.objective),
        readable(level.max_penalty),
        readable(level.total_penalty),
        "" if number(level.given_up()) == "0" else readable(level.given_up()),
        rows,
        left_out(len(rows), len(own), "families of goals, the costliest first"),
    )


def _limits(standing: Standing, duals: Floats | None) -> Limits:
    program, point = standing.program, standing.point
    labels, rows = program.declared_constraints, program.constraints
    prices = np.zeros(len(labels)) if duals is None else duals[: len(labels)]
    priced = np.flatnonzero(np.abs(prices) >= NOISE)
    largest = priced[np.argsort(-np.abs(prices[priced]).astype(np.float32), kind="stable")]
    value = rows.matrix.times(point)
    slack = np.minimum(value - rows.lower, rows.upper - value)
    is_tight = slack <= tolerances(rows.matrix, rows.matrix.magnitudes(point), RELATIVE_TOLERANCE)
    is_tight &= rows.lower < rows.upper  # An equation is always at its limit.
    is_switch = np.array([role.is_switch for role in labels.roles], bool)
    is_tight[: len(labels)] &= ~is_switch[labels.role]  # Its limit may be a big-M.
    binding = []
    for members in families_of(labels):
        own = members.positions
        tight = own[is_tight[own]]
        if np.isin(tight, largest[:_MOST_PRICES]).all():
            continue
        if members.is_indexed and len(tight) > 1:
            keys = [
                label(labels.name(row).removeprefix(members.name)) for row in tight[:3].tolist()
            ]
            count = f"{len(tight):,} of its {len(own):,} limits are reached"
            words = f"{count}: {', '.join(keys)}{' and others' * (len(tight) > 3)}."
            if len(tight) == len(own):
                words = "Each of its limits is reached."
            binding.append((label(members.name), words))
        else:
            unpriced = tight[np.abs(prices[tight]) < NOISE][:_MOST_SUBTOTALS]
            binding += [
                (label(labels.name(row)), "Its limit is reached.") for row in unpriced.tolist()
            ]
    more = len(binding) - _MOST_SUBTOTALS
    omitted = left_out(len(largest[:_MOST_PRICES]), len(priced), "shadow prices, the largest first")
    return Limits(
        [(label(labels.name(n)), _worth(prices[n])) for n in largest[:_MOST_PRICES].tolist()],
        binding[:_MOST_SUBTOTALS] + [("…", f"and {counted(more, 'other')}")] * (more > 0),
        omitted,
    )


def _worth(price: float) -> str:
    way = "Raising" if price < 0 else "Lowering"
    return f"{way} its limit takes {readable(abs(price))} off the objective per unit."

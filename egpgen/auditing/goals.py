"""Goals that cannot do what they say, and big-Ms that the user assumed."""

import numpy as np

from egpgen.auditing.feasibility import exceeds
from egpgen.auditing.findings import Finding, finding, marked, place
from egpgen.formats.writing.numbers import TINY
from egpgen.formulation.big_m import Reach, assumed_limits
from egpgen.model.bounds import Ranges
from egpgen.model.goals import Goals, Side
from egpgen.model.program import GoalProgram
from egpgen.support.arrays import Bools, Floats
from egpgen.support.wording import brief, interval

_UNLIKE_SIZES = 1e3


def check_reach(program: GoalProgram, ranges: Ranges) -> list[Finding]:
    """`ranges` may be wider than the truth, so what is found is certain but some may be missed."""
    goals = program.goals
    (labels, matrix, constant), (low, high) = goals.expressions, goals.satisfied()
    is_constant = matrix.counts() == 0
    charges = goals.under.charges() | goals.over.charges()
    has_hard_step = (goals.under.hard_step + goals.over.hard_step) > 0
    never_met = exceeds(low, ranges.high) | exceeds(ranges.low, high)
    never_missed = ~exceeds(low, ranges.low) & ~exceeds(ranges.high, high)

    is_ratio, has_target = _ratios(program), goals.aims.sense == 0

    def word(verb: str, goal: int) -> str:
        if is_ratio[goal]:
            return f"can never be {verb}: the model's bounds decide its ratio's comparison"
        return (
            f"can never be {verb}: its value should be {interval(low[goal], high[goal])}, and "
            f"the model keeps it {interval(ranges.low[goal], ranges.high[goal])}"
        )

    counts = charges & ~is_constant & has_target
    return [
        *marked(
            "constant-goal",
            labels,
            is_constant,
            lambda goal: (
                f"has no variables: its value is always {brief(constant[goal])}"
                + f", so it can never be {'met' if never_met[goal] else 'missed'}"
                * int(has_target[goal])
            ),
        ),
        *marked("goal-never-met", labels, never_met & counts, lambda goal: word("met", goal)),
        *marked("goal-never-missed", labels, never_missed & counts, lambda g: word("missed", g)),
        *marked(
            "goal-without-penalty",
            labels,
            ~charges & ~has_hard_step,
            lambda _: "pays no penalty at any value, so it has no effect on the solution",
        ),
    ]


def check_sizes(program: GoalProgram) -> list[Finding]:
    """Compares what missing each goal by its whole target costs, within each level."""
    goals = program.goals
    target, slope = _targets(goals), _first_slopes(goals)
    # A goal whose target is 0 has no size, but its least coefficient can show that it is large.
    is_guessed = target == 0
    target = np.where(is_guessed, _least_coefficients(goals), target)
    # These have no target to be sized by, or no one slope.
    is_apart = (goals.aims.sense != 0) | (goals.powers.exponent > 1) | _ratios(program)
    cost = np.where(is_apart, 0.0, target * slope)
    # A gap that the user's own weights or slopes open is meant.
    size = np.where(goals.normalized, cost / goals.weight, target)
    findings = []
    for level in program.levels:
        own = np.flatnonzero((goals.priority == level.priority) & (cost > 0))
        sized = own[~is_guessed[own]]
        if not len(sized):
            continue
        small, large = int(sized[cost[sized].argmin()]), int(own[cost[own].argmax()])
        gap = min(cost[large] / cost[small], size[large] / size[small])
        if gap >= _UNLIKE_SIZES and not goals.normalized[[small, large]].all():
            name = goals.labels.name
            message = (
                f"{name(large)} (about {brief(target[large])}) and {name(small)} (about "
                f"{brief(target[small])}) are weighed together without normalisation: a miss of 1% "
                f"costs {cost[large] / cost[small]:,.0f} times as much in the first"
            )
            raw = small if goals.normalized[large] else large
            findings.append(finding("unnormalized-goals", message, place(goals.labels, raw)))
    return findings


def _ratios(program: GoalProgram) -> Bools:
    compared = program.functions.ratios.goal if program.functions else np.zeros(0, np.int64)
    return np.isin(np.arange(program.goals.size), compared)


def _targets(goals: Goals) -> Floats:
    edges = np.array([side.edge for side in goals.sides])
    sizes = np.maximum(np.abs(edges), np.abs(edges - goals.expressions.constant))
    largest: Floats = np.where(np.isfinite(sizes), sizes, 0.0).max(axis=0)
    return largest


def _least_coefficients(goals: Goals) -> Floats:
    matrix = goals.expressions.matrix
    inverses = matrix.row_maxima(1 / np.maximum(np.abs(matrix.values), TINY))
    return 1 / np.where(inverses > 0, inverses, np.inf)


def _first_slopes(goals: Goals) -> Floats:
    """The steeper of each side's first slope above 0."""
    slopes = np.zeros(goals.size)
    for side in goals.sides:
        paying, first = np.unique(side.goal[side.slope > 0], return_index=True)
        slopes[paying] = np.maximum(slopes[paying], side.slope[side.slope > 0][first])
    return slopes


def check_big_m(goals: Goals, reaches: dict[str, Reach], ranges: Ranges) -> list[Finding]:
    findings, in_doubt = [], np.zeros(goals.size, bool)
    for side in goals.sides:
        cuts, rest = _visible_cuts(goals, side, reaches[side.name], ranges)
        findings += cuts
        in_doubt |= rest
    low, high = assumed_limits(goals, reaches)
    return findings + marked(
        "assumed-big-m",
        goals.labels,
        in_doubt,
        lambda goal: (
            f"is assumed to be {interval(low[goal], high[goal])}, by its big_m of "
            f"{brief(goals.big_m[goal])}; only a solve can prove that harmless"
        ),
    )


def _visible_cuts(
    goals: Goals, side: Side, reach: Reach, ranges: Ranges
) -> tuple[list[Finding], Bools]:
    """Findings where big_m plainly excludes something, and the other goals that rest on it."""
    limit, assumed = reach
    far, near = ranges if side.sign < 0 else ranges[::-1]
    is_last, span = side.is_last(), np.zeros(len(limit))
    span[side.goal[is_last]] = np.abs(side.at - side.edge[side.goal])[is_last]
    infeasible = assumed & exceeds(side.sign * near, side.sign * limit)
    small = assumed & ~infeasible & (np.isfinite(far) | exceeds(span, goals.big_m))

    def word(goal: int) -> str:
        if infeasible[goal]:
            reason = f"the model forces it to {brief(near[goal])} or beyond, so nothing is feasible"
        elif np.isfinite(far[goal]):
            reason = f"its bounds and steps let it go to {brief(far[goal])}"
        else:
            reason = f"its own breakpoints are already {brief(span[goal])} apart"
        return (
            f"is cut off at {brief(limit[goal])} by its big_m of {brief(goals.big_m[goal])}, "
            f"but {reason}"
        )

    findings = marked("infeasible-big-m", goals.labels, infeasible, word)
    findings += marked("small-big-m", goals.labels, small, word)
    return findings, assumed & ~infeasible & ~small

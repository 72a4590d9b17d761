"""Settles λ and the tolerances of each priority level."""

from egpgen.expansion.language.amounts import FRACTION, NOT_NEGATIVE, single_amount
from egpgen.expansion.language.scope import Scope
from egpgen.model.program import Level
from egpgen.spec.declarations import Achievement
from egpgen.support.errors import listed

_METHOD_LAMBDAS = {"weighted": 1.0, "chebyshev": 0.0}


def settle_levels(
    scope: Scope, achievement: Achievement | None, priorities: list[int]
) -> tuple[Level, ...]:
    default = _overridden(scope, Level(0, 1.0), achievement)
    overrides: dict[str, Achievement] = dict(achievement.levels) if achievement else {}
    levels = tuple(
        _overridden(scope, default._replace(priority=priority), overrides.pop(str(priority), None))
        for priority in priorities
    )
    for priority, override in overrides.items():
        remedy = f"the goals' priorities are {listed(map(str, priorities))}"
        raise override.key.error(f"no goal has priority {priority}", remedy)
    return levels


def _overridden(scope: Scope, level: Level, settings: Achievement | None) -> Level:
    if settings is None:
        return level
    implied = _METHOD_LAMBDAS.get(settings.method or "")
    default = level.lambda_ if implied is None else implied
    lambda_ = single_amount(scope, settings.lambda_, "lambda", FRACTION, default)
    if settings.lambda_ and implied is not None and lambda_ != implied:
        message = f"the {settings.method} method means lambda {implied:g}, not {lambda_:g}"
        raise settings.lambda_.error(message, "remove one of the two, or use method: extended")
    if settings.method == "extended" and not settings.lambda_ and level.lambda_ in (0, 1):
        raise settings.key.error("the extended method needs a lambda", "add one, from 0 to 1")
    relative, each = settings.relative_tolerance, settings.goal_tolerance
    return Level(
        level.priority,
        lambda_,
        single_amount(scope, settings.tolerance, "the tolerance", NOT_NEGATIVE, level.tolerance),
        single_amount(scope, relative, "the tolerance", NOT_NEGATIVE, level.relative_tolerance),
        single_amount(scope, each, "the tolerance", NOT_NEGATIVE, level.goal_tolerance),
    )

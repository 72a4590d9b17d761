"""What a scenario's entry says of its solve and its warnings."""

from collections.abc import Iterator, Mapping
from typing import Any

from egpgen.support.errors import listed

_MOST_WARNINGS = 10


def doubts(status: str, wants_holds: bool) -> Iterator[str]:
    """`wants_holds` says that the model was to be the last of several levels."""
    if status == "feasible":
        yield "the solver stopped before it proved this answer optimal"
    if status != "optimal" and wants_holds:
        yield "there is no optimum to hold, so the model written is the first priority's"


def first_few(warnings: list[str]) -> tuple[str, ...]:
    distinct = tuple(dict.fromkeys(warnings))
    if (more := len(distinct) - _MOST_WARNINGS) <= 1:
        return distinct
    rest = f"there are {more:,} more warnings, which 'egpgen build' and 'egpgen solve' show"
    return *distinct[:_MOST_WARNINGS], rest


def failure(answer: Mapping[str, Any]) -> str | None:
    match answer["status"]:
        case "infeasible" if answer["conflict"]:
            members = dict.fromkeys(member["name"] for member in answer["conflict"])
            return f"the model is infeasible; these conflict: {listed(members)}"
        case "infeasible" | "unbounded":
            return f"the model is {answer['status']}"
        case "no_solution":
            return "the solver stopped at a limit, without a solution"
    return None

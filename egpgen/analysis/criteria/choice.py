"""What is traded: the chosen goals, each given a priority of its own."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from egpgen.analysis.scoring import true_score
from egpgen.formulation.formulator import Formulator
from egpgen.model.goals import Goals
from egpgen.model.program import Level
from egpgen.spec.tokens import normal_name
from egpgen.support.arrays import Bools, Floats, Ints
from egpgen.support.errors import MOST_NAMES_SEARCHED, InputError, Problem, suggest

_Named = list[tuple[str, slice, bool]]


class Choice(NamedTuple):
    """`owner` has a row for each side: the criterion that each goal counts towards, or -1."""

    names: list[str]
    owner: Ints
    senses: Floats  # of each criterion that is a goal's value; 0 for a penalty

    def values(self) -> Bools:
        """The goals that count by their value."""
        return np.isin(self.owner.max(axis=0), np.flatnonzero(self.senses))

    def priorities(self, goals: Goals) -> list[int]:
        return sorted(set(_priorities(goals)[self.owner >= 0].tolist()))


class Trade(NamedTuple):
    """A criterion's figure is its level's achievement, so less is always better."""

    formulator: Formulator
    names: list[str]
    criteria: tuple[Level, ...]
    senses: Floats  # as in `Choice`
    later: tuple[Level, ...]

    def shown(self, point: Floats) -> dict[str, float]:
        """The figures by name, with a value that is maximised under its own sign."""
        goals = self.formulator.program.goals
        scored = true_score(goals, point)
        figures = np.array([scored.of_level(goals, level).objective for level in self.criteria])
        signed = np.where(self.senses < 0, -figures, figures) + 0.0
        return dict(zip(self.names, signed.tolist(), strict=True))


def of_priority(goals: Goals, priority: int) -> Choice:
    """Each declaration, as far as it has this priority."""
    is_own, numbers = _priorities(goals) == priority, goals.labels.family_numbers()
    present = np.unique(numbers[is_own.any(axis=0)])
    families = [goals.labels.families[number] for number in present.tolist()]
    senses = goals.aims.sense[numbers.searchsorted(present)]
    return Choice(
        [family.name for family in families],
        np.where(is_own, present.searchsorted(numbers), -1),
        np.where([bool(family.keys) for family in families], 0.0, senses),
    )


def of_members(goals: Goals, priority: int) -> Choice:
    """Each goal of this priority, even within a family."""
    is_own = _priorities(goals) == priority
    members = np.flatnonzero(is_own.any(axis=0))
    owner = np.where(is_own, members.searchsorted(np.arange(goals.size)), -1)
    return Choice(goals.labels.take(members).names(), owner, goals.aims.sense[members])


def named(goals: Goals, wanted: str | Sequence[str]) -> Choice:
    """A name is that of a goal, a family or a member. `family[*]` stands for each member."""
    owner, names, senses = np.full(goals.size, -1), list[str](), []
    known = _known(goals)
    for word in _words(wanted):
        found = known.get(word) or known.get(re.sub(r"\s*([][,])\s*", r"\1", word))
        if not found:
            remedy = suggest(word, list(known)[:MOST_NAMES_SEARCHED])
            raise InputError(Problem(f"there is no goal '{word}' to trade", remedy=remedy))
        for name, members, is_single in found:
            if (taken := owner[members].max()) >= 0:
                message = f"cannot trade {name} against {names[taken]}, because they overlap"
                raise InputError(Problem(message, remedy="name each goal once"))
            owner[members] = len(names)
            names.append(name)
            senses.append(goals.aims.sense[members.start] * is_single)
    return Choice(names, np.array([owner, owner]), np.array(senses))


def traded(formulator: Formulator, choice: Choice) -> Trade:
    """The criteria take the place of the highest priority among them, and the rest follows."""
    program, count = formulator.program, len(choice.names)
    goals, is_value = program.goals, choice.values()
    first, before = choice.priorities(goals)[0], _priorities(goals)
    after = np.where(choice.owner >= 0, first + choice.owner, before + count * (before >= first))
    under, over = (side._replace(priority=p) for side, p in zip(goals.sides, after, strict=True))
    goals = goals._replace(under=under, over=over).by_value(is_value)
    criteria = tuple(Level(first + number, 1.0) for number in range(count))
    position = program.position_of(first)
    moved = (level._replace(priority=level.priority + count) for level in program.levels[position:])
    later = tuple(level for level in moved if (after == level.priority).any())
    other = formulator.with_goals(goals.with_ideals(np.where(is_value, 0.0, np.nan)))
    other.program = other.program._replace(levels=(*program.levels[:position], *criteria, *later))
    return Trade(other, choice.names, criteria, choice.senses, later)


def worst_and_total(formulator: Formulator, level: Level) -> Trade:
    """D against Z, of one level."""
    later = formulator.program.levels[formulator.program.position_of(level.priority) + 1 :]
    criteria = Level(level.priority, 0.0), Level(level.priority, 1.0)
    return Trade(formulator, ["max_penalty", "total_penalty"], criteria, np.zeros(2), later)


def _priorities(goals: Goals) -> Ints:
    return np.array([side.priority for side in goals.sides])


def _words(wanted: str | Sequence[str]) -> list[str]:
    """A text is split at the commas that are not within brackets."""
    if isinstance(wanted, str):
        wanted = re.findall(r'(?:\[(?:"[^"]*"|[^]])*\]|[^,])+', wanted)
    is_names = isinstance(wanted, Sequence) and all(isinstance(word, str) for word in wanted)
    if not (is_names and (words := [word.strip() for word in wanted if word.strip()])):
        raise InputError(Problem("no goal is named to trade", remedy="give names, such as a,b"))
    return [normal_name(word) for word in words]


def _known(goals: Goals) -> dict[str, _Named]:
    """For each name, its criteria: their names, their goals, and whether those stand alone."""
    wholes, parts = {}, dict[str, _Named]()
    for family, start in zip(goals.labels.families, goals.labels.family_starts, strict=False):
        names = enumerate(family.member_names(), start)
        members = [(name, slice(goal, goal + 1), True) for goal, name in names]
        parts |= {member[0]: [member] for member in members}
        if family.keys and members:
            wholes[family.name] = [(family.name, slice(start, start + family.size), False)]
            parts[f"{family.name}[*]"] = members
    return wholes | parts

"""What each row and column of a model is called, and where it came from."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple, cast

import numpy as np

from egpgen.support.arrays import Bools, Coded, Ints
from egpgen.support.errors import Location

Kind = Literal["variable", "expression", "constraint", "goal", "function", "level", "file"]


class Family(NamedTuple):
    """One declaration and its members. `keys` has a column for each index.

    A family of kind "file" holds a model file's own names, in one key column.
    """

    kind: Kind
    name: str
    size: int = 1
    keys: tuple[Coded, ...] = ()
    location: Location | None = None
    written: tuple[str, ...] = ()  # the declaration as the user wrote it, a line for each key
    lines: Ints | None = None  # each member's own line, where they differ

    def member_names(self) -> list[str]:
        """The user's name for each member, such as x1 or ship[a,b]."""
        if self.kind == "file":
            return self.keys[0].texts()
        if not self.keys:
            return [self.name] * self.size
        return [self._name(key) for key in zip(*(part.texts() for part in self.keys), strict=True)]

    def member_name(self, member: int) -> str:
        if self.kind == "file":
            return self.keys[0].text(member)
        return self._name([part.text(member) for part in self.keys]) if self.keys else self.name

    def member_location(self, member: int) -> Location | None:
        if self.lines is None or self.location is None:
            return self.location
        return Location(self.location.file, int(self.lines[member]))

    def _name(self, key: Sequence[str]) -> str:
        joined = ",".join(key)
        # Quotes keep ship["a,b",c] apart from ship[a,"b,c"].
        if len(key) > 1 and (joined.count(",") >= len(key) or '"' in joined):
            joined = ",".join(_quoted(part) for part in key)
        return f"{self.name}[{joined}]"


def _quoted(key: str) -> str:
    return '"' + key.replace('"', '""') + '"' if "," in key or '"' in key else key


class Role(NamedTuple):
    """What a row or column does for the member that owns it.

    `prefix` starts its name in a model file: a letter, then letters, digits and dots. It is
    empty for a name that came from a model file. `meaning` is empty for the member itself.
    """

    prefix: str
    meaning: str = ""
    side: str = ""  # "under" or "over", for what belongs to one step of a scale
    step: int = 0  # that step's number, from 1
    is_switch: bool = False  # an inequality that one binary's big-M turns off
    is_link: bool = False  # what conditioning added


VARIABLE = Role("x")
CONSTRAINT = Role("c")
VERBATIM = Role("")


class Labels:
    """Labels a model's rows or its columns. No two have the same owner and role.

    `owner` numbers the members of all `families` in order; `role` indexes `roles`.
    """

    def __init__(
        self, families: Sequence[Family], owner: Ints, roles: Sequence[Role], role: Ints
    ) -> None:
        self.families = tuple(families)
        self.owner = owner
        self.roles = tuple(roles)
        self.role = role

    @classmethod
    def of(cls, families: Sequence[Family], role: Role) -> "Labels":
        """One label for each member."""
        size = sum(family.size for family in families)
        return cls(families, np.arange(size), [role], np.zeros(size, np.int64))

    @classmethod
    def verbatim(
        cls, names: Sequence[str], file: str | None = None, lines: Ints | None = None
    ) -> "Labels":
        """Labels that are just a model file's distinct names."""
        members = np.arange(len(names))
        location = None if file is None else Location(file)
        family = Family("file", "", len(names), (Coded(members, names),), location, lines=lines)
        return cls([family], members, [VERBATIM], np.broadcast_to(np.int64(0), len(names)))

    @classmethod
    def concat(cls, parts: Sequence["Labels"]) -> "Labels":
        """A family that several parts share stays one family."""
        families: list[Family] = []
        first_members: dict[int, int] = {}
        ends, count = [*accumulate(map(len, parts), initial=0)], 0
        owners, role = np.empty(ends[-1], np.int64), np.empty(ends[-1], np.int32)
        roles: list[Role] = []
        for part, begin, end in zip(parts, ends, ends[1:], strict=False):
            shifts = []
            for family, start in zip(part.families, part.family_starts, strict=False):
                if id(family) not in first_members:
                    first_members[id(family)] = count
                    families.append(family)
                    count += family.size
                shifts.append(first_members[id(family)] - start)
            is_uniform = len(set(shifts)) == 1
            shift = shifts[0] if is_uniform else np.array(shifts, np.int64)[part.family_numbers()]
            np.add(part.owner, shift, out=owners[begin:end])
            np.add(part.role, len(roles), out=role[begin:end], dtype=np.int32)
            roles += part.roles
        return cls(families, owners, roles, cast(Ints, role))  # half the memory

    def __len__(self) -> int:
        return len(self.owner)

    @cached_property
    def family_starts(self) -> list[int]:
        """The number of each family's first member, and lastly the count of all members."""
        return list(accumulate((family.size for family in self.families), initial=0))

    def take(self, positions: Ints) -> "Labels":
        return Labels(self.families, self.owner[positions], self.roles, self.role[positions])

    def having(self, test: Callable[[Role], bool]) -> Bools:
        """The labels whose role passes the test."""
        return np.array([test(role) for role in self.roles], bool)[self.role]

    def family_numbers(self) -> Ints:
        """For each label, its family's position in `families`."""
        return np.searchsorted(self.family_starts, self.owner, side="right") - 1

    def origin(self, position: int) -> tuple[Family, int, Role]:
        """The family, the member within it and the role behind one label."""
        owner = int(self.owner[position])
        number = bisect_right(self.family_starts, owner) - 1
        role = self.roles[self.role[position]]
        return self.families[number], owner - self.family_starts[number], role

    def location(self, position: int) -> Location | None:
        family, member, _ = self.origin(position)
        return family.member_location(member)

    def name(self, position: int) -> str:
        """One label in the user's words."""
        family, member, role = self.origin(position)
        return _with_meaning(family.member_name(member), role)

    def keys(self) -> list[tuple[str, tuple[str, ...]]]:
        """For each label, its family's name and its member's key."""
        members: list[tuple[str, tuple[str, ...]]] = []
        for family in self.families:
            keys = zip(*(part.texts() for part in family.keys), strict=True)
            members += [(family.name, key) for key in (keys if family.keys else [()] * family.size)]
        return [members[owner] for owner in self.owner.tolist()]

    def names(self) -> list[str]:
        members = [name for family in self.families for name in family.member_names()]
        if not any(role.meaning for role in self.roles):
            return Coded(self.owner, members).texts()
        pairs = zip(self.owner.tolist(), self.role.tolist(), strict=True)
        return [_with_meaning(members[owner], self.roles[role]) for owner, role in pairs]


def _with_meaning(member: str, role: Role) -> str:
    return f"{member}: {role.meaning}" if role.meaning else member

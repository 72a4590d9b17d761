"""What an index runs over, and the frame of index values that an expression is evaluated over."""

from typing import Any, NamedTuple

import numpy as np

from egpgen.expansion.indexing.keys import Codes, KeyIndex, Pool, number_text
from egpgen.expansion.indexing.tables import KeyedTable
from egpgen.expansion.indexing.vocabulary import Vocabulary
from egpgen.support.arrays import Floats, Ints, Numbers
from egpgen.support.errors import Problem


class Words(NamedTuple):
    """Text, which may yet turn out to be needed as a number. It may be `among` a set's members."""

    codes: Codes
    why_not_a_number: Problem | None = None
    among: Vocabulary | None = None


class Rows(NamedTuple):
    table: KeyedTable
    rows: Codes

    def key_cells(self) -> list["Cells"]:
        return [Cells(self.table, column, self.rows) for column in self.table.key_columns]


class Cells(NamedTuple):
    table: KeyedTable
    columns: Codes
    rows: Codes


KeyPart = Numbers | Words | Cells
Members = Floats | Words | Rows


def pick(members: Members, positions: Ints) -> Members:
    if isinstance(members, np.ndarray):
        return members[positions]
    if isinstance(members, Words):
        return Words(np.take(members.codes, positions), among=members.among)
    return Rows(members.table, np.take(members.rows, positions))


def key_parts(value: KeyPart | Rows) -> list[KeyPart]:
    return [*value.key_cells()] if isinstance(value, Rows) else [value]


def key_codes(part: KeyPart, pool: Pool, *, allow_blank: bool = False) -> Codes:
    if isinstance(part, Words):
        return part.codes
    if isinstance(part, Cells):
        return part.table.codes(part.columns, part.rows, allow_blank=allow_blank)
    return pool.number_codes(part)


class Domain:
    """What an index runs over. `indexes` keeps those that joins and tests have built on it."""

    def __init__(self, members: Members, size: int) -> None:
        self.members, self.size = members, size
        self.indexes: dict[object, KeyIndex] = {}

    @classmethod
    def of_texts(cls, pool: Pool, codes: Ints) -> "Domain":
        return cls(Words(codes, among=Vocabulary(pool, codes)), len(codes))

    def frame(self, name: str) -> "Frame":
        """A frame in which one index runs over the members."""
        return Frame().extended(np.broadcast_to(np.int64(0), self.size), name, self.members)


class TableDomain(Domain):
    def __init__(self, table: KeyedTable) -> None:
        super().__init__(Rows(table, np.arange(table.table.size)), table.table.size)
        self.table = table


class Frame:
    """Rows of index values. Each row extends the row `parents` of the frame `outer`."""

    def __init__(
        self, size: int = 1, outer: "Frame | None" = None, parents: Ints | None = None
    ) -> None:
        self.size, self._outer, self._parents = size, outer, parents
        self.names: tuple[str, ...] = outer.names if outer else ()
        self._values: dict[str, Members] = {}

    def take(self, rows: Ints) -> "Frame":
        return Frame(len(rows), self, rows)

    def extended(self, rows: Ints, name: str, members: Members) -> "Frame":
        frame = self.take(rows)
        frame.names = (*(other for other in self.names if other != name), name)
        frame._values[name] = members
        return frame

    def __getitem__(self, name: str) -> Members:
        if name not in self._values:
            assert self._outer is not None
            assert self._parents is not None
            self._values[name] = pick(self._outer[name], self._parents)
        return self._values[name]

    def rows_in(self, ancestor: "Frame") -> Ints:
        """For each row, the row of an enclosing frame that it extends."""
        assert self._outer is not None
        assert self._parents is not None
        if self._outer is ancestor:
            return self._parents
        return self._outer.rows_in(ancestor)[self._parents]

    def describe(self, row: int, pool: Pool) -> str:
        """The index values of one row, to end a message with."""
        described = []
        for name in self.names:
            parts = key_parts(pick(self[name], np.array([row])))
            texts = (pool.texts[np.ravel(key_codes(part, pool))[0]] for part in parts)
            described.append(f"{name} = {', '.join(texts)}")
        return f" (where {'; '.join(described)})" if described else ""


def shown(numbers: Numbers, row: int) -> str:
    return number_text(numbers if isinstance(numbers, float) else float(numbers[row]))


def first_row(marked: Any, frame: Frame) -> int | None:
    """The first row that is marked. A mark for all rows is harmless when there are none."""
    if not frame.size or not (marked.any() if isinstance(marked, np.ndarray) else marked):
        return None
    return int(np.argmax(marked))

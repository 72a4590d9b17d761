"""What an index runs over, and the frame of index values that an expression is evaluated over."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from egpgen.expansion.indexing.keys import Codes, KeyIndex, Pool, number_text
from egpgen.expansion.indexing.tables import KeyedTable
from egpgen.expansion.indexing.vocabulary import Vocabulary
from egpgen.support.arrays import Floats, Ints, Numbers
from egpgen.support.errors import Problem

# Starts the name of an index that the user did not write, and cannot.
HIDDEN = "`"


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


class Parts(NamedTuple):
    """Keys of several parts that are no table's rows."""

    parts: tuple[Words, ...]


KeyPart = Numbers | Words | Cells
Members = Floats | Words | Cells | Rows | Parts


def pick(members: Members, positions: Ints) -> Members:
    match members:
        case Words():
            return _pick_words(members, positions)
        case Rows() | Cells():
            return members._replace(rows=np.take(members.rows, positions))
        case Parts():
            return Parts(tuple(_pick_words(part, positions) for part in members.parts))
    return members[positions]


def _pick_words(words: Words, positions: Ints) -> Words:
    return Words(np.take(words.codes, positions), among=words.among)


def key_parts(value: KeyPart | Rows | Parts) -> list[KeyPart]:
    if isinstance(value, Parts):
        return [*value.parts]
    return [*value.key_cells()] if isinstance(value, Rows) else [value]


def key_codes(part: KeyPart, pool: Pool, *, allow_blank: bool = False) -> Codes:
    if isinstance(part, Words):
        return part.codes
    if isinstance(part, Cells):
        return part.table.codes(part.columns, part.rows, allow_blank=allow_blank)
    return pool.number_codes(part)


Listed = Literal["list", "table", "values"]


class Order(NamedTuple):
    """A domain's members from first to last, each member's place, and any doubt of these."""

    members: Ints
    places: Ints
    doubt: tuple[str, str] | None


class Domain:
    """What an index runs over. `indexes` keeps those that joins and tests have built on it.

    `listing` is where the members' sequence comes from: values have none of their own.
    """

    def __init__(self, members: Members, size: int, listing: Listed = "values") -> None:
        self.members, self.size, self.listing = members, size, listing
        self.indexes: dict[object, tuple[KeyIndex, list[Problem]]] = {}
        self.order: Order | None = None

    @classmethod
    def of_texts(cls, pool: Pool, codes: Ints, listing: Listed) -> "Domain":
        return cls(Words(codes, among=Vocabulary(pool, codes)), len(codes), listing)

    def at(self, positions: Ints) -> Members:
        return pick(self.members, positions)

    def frame(self, names: Sequence[str]) -> "Frame":
        """A frame in which one loop runs over the members."""
        rows = np.broadcast_to(np.int64(0), self.size)
        return Frame().extended(rows, names, self.members, self)


class TableDomain(Domain):
    def __init__(self, table: KeyedTable) -> None:
        rows: Any = np.arange(table.table.size, dtype=np.int32)  # They only index.
        super().__init__(Rows(table, rows), len(rows), "table")
        self.table = table

    def at(self, positions: Ints) -> Members:
        return Rows(self.table, positions)


class Frame:
    """Rows of index values. Each row extends the row `parents` of the frame `outer`.

    `names` gives each index the set that it runs over, if that is the same for all rows.
    """

    def __init__(
        self, size: int = 1, outer: "Frame | None" = None, parents: Ints | None = None
    ) -> None:
        self.size, self._outer, self._parents = size, outer, parents
        self.names: Mapping[str, Domain | None] = outer.names if outer else {}
        self._values: dict[str, Members] = {}

    def take(self, rows: Ints) -> "Frame":
        return Frame(len(rows), self, rows)

    def extended(
        self, rows: Ints, names: Sequence[str], members: Members, domain: Domain | None = None
    ) -> "Frame":
        """Several names stand for the parts of the members' keys."""
        frame, is_whole = self.take(rows), len(names) == 1
        values: Sequence[Any] = [members] if is_whole else key_parts(members)
        frame._values = dict(zip(names, values, strict=True))
        kept = {name: among for name, among in self.names.items() if name not in names}
        frame.names = kept | dict.fromkeys(names, domain if is_whole else None)
        return frame

    def shown_names(self) -> list[str]:
        return [name for name in self.names if not name.startswith(HIDDEN)]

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
        for name in self.shown_names():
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

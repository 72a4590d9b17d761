"""Fills a template's line shape for many lines at once.

The lengths of the lines say where each field belongs in a block of spaces, and it is copied there.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from string import Formatter
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from egpgen.formats.writing.texts import Texts
from egpgen.support.arrays import Bools, Ints, spans, starts_of
from egpgen.support.errors import listed

_Bytes = NDArray[np.uint8]
_SPACE = ord(" ")
_WIDEST = 255
_FEW_CHARACTERS = 20_000  # which are quickest put one by one


class Field(NamedTuple):
    """A text of 1 to 255 characters for each line: those that `picks` chooses, or else all."""

    texts: Texts
    lengths: _Bytes  # for each line
    picks: Ints | None = None

    @classmethod
    def of(cls, texts: Texts) -> "Field":
        return cls(texts, np.strings.str_len(texts).astype(np.uint8))

    def take(self, at: Ints | slice) -> "Field":
        """Only a field that has picks can be sliced."""
        if isinstance(at, slice):
            return Field(self.texts, self.lengths[at], cast(Ints, self.picks)[at])
        return Field(self.texts, self.lengths.take(at), self._picks(at))

    def put(self, block: _Bytes, starts: Ints, free: int) -> None:
        """Padding may cover `free` characters from each start, which are written later."""
        is_few = len(starts) * self.texts.itemsize < _FEW_CHARACTERS
        if not is_few and (longest := int(self.lengths.max())) > free:
            self._put_by_length(block, starts)
            return
        texts = self.texts.copy() if self.picks is None else self.texts.take(self.picks)
        characters = texts.view(np.uint8)
        if is_few:
            block[spans(starts, cast(Ints, self.lengths))] = characters[characters != 0]
        else:
            # Against an array, this is ten times as fast as against one number.
            np.maximum(characters, np.full_like(characters, _SPACE), out=characters)
            _copy(texts, longest, block, starts)

    def _put_by_length(self, block: _Bytes, starts: Ints) -> None:
        """Where padding would overwrite the next line, texts of one length go together."""
        order, first = self.lengths.argsort(kind="stable"), 0
        while first < len(order):
            length = self.lengths[order[first]]
            at = order[first : self.lengths.searchsorted(length, "right", order)]
            _copy(self.texts.take(self._picks(at)), int(length), block, starts.take(at))
            first += len(at)

    def _picks(self, at: Ints) -> Ints:
        return at if self.picks is None else self.picks.take(at)


Fields = Mapping[str, Field]


class Lines:
    """`size` lines in a shape such as " {row:8}  {value}". A width pads with spaces."""

    def __init__(self, shape: str, fields: Fields, size: int) -> None:
        parts = _parts(shape)
        self._literals = [literal for literal, _, _ in parts]
        self._fields: list[tuple[Field, _Bytes]] = []
        self.lengths = cast(Ints, np.full(size, sum(map(len, self._literals)), np.int32))
        for _, name, width in parts[:-1]:
            if (field := fields.get(name)) is None:
                raise ValueError(f"this line has no field {{{name}}}, only {listed(fields)}")
            room = np.maximum(field.lengths, width) if width else field.lengths
            self.lengths += room
            self._fields.append((field, room))

    def put(self, block: _Bytes, starts: Ints) -> None:
        if not len(starts):
            return
        free = sum(map(len, self._literals)) + sum(int(room.min()) for _, room in self._fields)
        for literal, (field, room) in zip(self._literals, self._fields, strict=False):
            _put_literal(literal, block, starts)
            starts = starts + len(literal)
            field.put(block, starts, free - len(literal))
            starts += room
            free -= len(literal) + int(room.min())
        _put_literal(self._literals[-1], block, starts)


class Block:
    """Room for lines of these lengths, one after another."""

    def __init__(self, lengths: Ints) -> None:
        self.starts = starts_of(lengths)
        self.characters = np.full(self.starts[-1], _SPACE, np.uint8)

    def text(self, above: Iterable[tuple[int, str]] = ()) -> str:
        """With further texts, in order, each before the line of that number."""
        pieces, start, data = [], 0, self.characters.data
        for line, text in above:
            pieces += [str(data[start : self.starts[line]], "utf-8"), text]
            start = self.starts[line]
        return "".join([*pieces, str(data[start:], "utf-8")])


def fill(shape: str, fields: Fields, size: int) -> Block:
    """Whole lines."""
    lines = Lines(shape + "\n", fields, size)
    block = Block(lines.lengths)
    lines.put(block.characters, block.starts[:-1])
    return block


def fill_cases(fields: Fields, *cases: tuple[str, Bools]) -> Block:
    """Whole lines, each in the shape of the one case that chooses it."""
    lengths, placed = np.zeros(len(cases[0][1]), np.int64), []
    for shape, chosen in cases:
        at = np.flatnonzero(chosen)
        if len(at) == len(lengths):
            return fill(shape, fields, len(at))
        if len(at):
            placed.append((at, lines := Lines(shape + "\n", taken(fields, at), len(at))))
            lengths[at] = lines.lengths
    block = Block(lengths)
    for at, lines in placed:
        lines.put(block.characters, block.starts[at])
    return block


def taken(fields: Fields, at: Ints | slice) -> Fields:
    return {name: field.take(at) for name, field in fields.items()}


def _copy(texts: Texts, length: int, block: _Bytes, starts: Ints) -> None:
    """The first `length` characters of each text."""
    kind = np.dtype((np.bytes_, length))
    at_every_byte: Texts = np.ndarray(len(block) - length + 1, kind, block, 0, 1)
    at_every_byte[starts] = np.ndarray(len(texts), kind, texts, 0, texts.itemsize)


def _put_literal(literal: bytes, block: _Bytes, starts: Ints) -> None:
    for offset, character in enumerate(literal):
        if character != _SPACE:
            block[offset:][starts] = character


@lru_cache(maxsize=256)
def _parts(shape: str) -> list[tuple[bytes, str, int]]:
    """Each field's name and width behind the text before it, and lastly the text at the end."""
    parts, text = [], ""
    for literal, name, width, conversion in Formatter().parse(shape):
        if conversion or (width and not (width.isdecimal() and int(width) <= _WIDEST)):
            raise ValueError(f"in {shape!r}, only a width up to {_WIDEST} may follow a field")
        text += literal
        if name is not None:
            parts.append((text.encode(), name, int(width or 0)))
            text = ""
    return [*parts, (text.encode(), "", 0)]

"""Fills a template's line shape for many lines at once.

A line is first a record of fixed width, its fields padded with zero bytes. One pass then strips
the padding from a whole slice of records.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import chain
from string import Formatter

import numpy as np
from numpy.typing import NDArray

from egpgen.support.arrays import Bools, Ints
from egpgen.support.errors import listed

Texts = NDArray[np.bytes_]
Records = NDArray[np.uint8]
Fields = Mapping[str, Texts]

# A record starts with spare bytes. Byte n may be set to the mark n + 1, a control character that
# stands for text which only a few lines need. A line break fits there too.
MARKS = CLOSE, HEADING, OPEN = "\x01", "\x02", "\x03"

_SLICE = 16384
_WIDE = 32
_WIDEST = 255


def texts_of(strings: list[str]) -> Texts:
    return np.array(strings, f"S{max(map(len, strings), default=1)}")


def strings_of(texts: Texts) -> Iterator[str]:
    return chain.from_iterable(
        map(bytes.decode, texts[part].tolist()) for part in slices(len(texts))
    )


def with_texts(texts: Texts, at: Ints | Bools, others: Texts) -> Texts:
    """`texts`, widened if need be, with `others` in the given places."""
    texts = texts.astype(np.promote_types(texts.dtype, others.dtype), copy=False)
    texts[at] = others
    return texts


def slices(size: int) -> Iterator[slice]:
    """Parts small enough for their records to stay in the processor's cache."""
    return (slice(start, min(start + _SLICE, size)) for start in range(0, size, _SLICE))


def fill(shape: str, fields: Fields, size: int) -> Records:
    """`size` records from a shape such as " {row:8}  {value}". A width pads with spaces."""
    blank = bytearray(len(MARKS))
    places = []
    for literal, name, width in _parts(shape):
        blank += literal
        if name is not None:
            texts = _narrowed(_field(fields, name))
            places.append((len(blank), texts, width))
            blank += bytes(max(texts.itemsize, width))
    records = np.frombuffer(blank * size, np.uint8).reshape(size, len(blank))
    for start, texts, width in places:
        records[:, start : start + texts.itemsize].view(texts.dtype)[:, 0] = texts
        for position in reversed(range(start, start + width)):
            column = records[:, position]
            if column.all():
                break
            np.maximum(column, ord(" "), out=column)
    return records


def fill_cases(fields: Fields, *cases: tuple[str, Bools]) -> Records:
    """Whole lines, each in the shape of the one case that chooses it."""
    size = len(cases[0][1])
    placed = []
    for shape, chosen in cases:
        at = np.flatnonzero(chosen)
        if len(at) == size:
            return fill(shape + "\n", fields, size)
        if len(at):
            some = {name: texts[at] for name, texts in fields.items()}
            placed.append((at, fill(shape + "\n", some, len(at))))
    return merge(size, *placed)


def lengths(shape: str, fields: Fields, size: int) -> Ints:
    """The length of each line that `fill` makes."""
    total = np.full(size, sum(len(literal) for literal, _, _ in _parts(shape)))
    for _, name, width in _parts(shape):
        if name is not None:
            total += np.maximum(np.strings.str_len(_field(fields, name)), width)
    return total


def merge(size: int, *placed: tuple[Ints, Records]) -> Records:
    """Records of several shapes, each put at its position."""
    width = max(records.shape[1] for _, records in placed)
    merged = np.zeros(size, f"S{width}")
    for positions, records in placed:
        merged[positions] = records.view(f"S{records.shape[1]}")[:, 0]
    return merged.view(np.uint8).reshape(size, width)


def mark(records: Records, where: Ints, sign: str) -> None:
    records[where, MARKS.index(sign)] = ord(sign)


def break_before(records: Records, where: Ints) -> None:
    """Start these records on a new, indented line."""
    records[where, : len(MARKS)] = list(b"\n".ljust(len(MARKS)))


def text_of(records: Records) -> str:
    return str(records[records != 0].data, "utf-8")


@lru_cache(maxsize=256)
def _parts(shape: str) -> list[tuple[bytes, str | None, int]]:
    if any(sign in shape for sign in MARKS):
        raise ValueError(f"the line shape {shape!r} holds a control character")
    parts = []
    for literal, name, width, conversion in Formatter().parse(shape):
        if conversion or (width and not (width.isdecimal() and int(width) <= _WIDEST)):
            raise ValueError(f"in {shape!r}, only a width up to {_WIDEST} may follow a field")
        parts.append((literal.encode(), name, int(width or 0)))
    return parts


def _field(fields: Fields, name: str) -> Texts:
    if name not in fields:
        raise ValueError(f"this line has no field {{{name}}}, only {listed(fields)}")
    return fields[name]


def _narrowed(texts: Texts) -> Texts:
    """One long name should not widen the slices that it is not in."""
    if texts.itemsize <= _WIDE:
        return texts
    return texts.astype(f"S{np.strings.str_len(texts).max(initial=1)}")

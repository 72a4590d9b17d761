"""Numbers as text: exact, or within the 12 characters of fixed MPS."""

import re
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from egpgen.formats.writing.lines import Field
from egpgen.formats.writing.texts import Texts, slices, texts_of, with_texts
from egpgen.support.arrays import Bools, Floats, Ints, distinct_values, gathered
from egpgen.support.wording import counted

HUGE = 1e15  # HiGHS refuses such a coefficient, and readers disagree on such a bound
TINY = 1e-9  # HiGHS and SCIP drop such a coefficient without a word
NOISE = 1e-14  # a relative change this small is only the error of earlier arithmetic

_FIXED_WIDTH = 12
_NEEDLESS = re.compile(r"(?<![\d.])0(?=\.)|(?<=e-)0|(?<=e)\+0?")
_MULTIPLIERS = np.array([0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], np.uint64)
_WORTH_HASHING = 2000
_CACHED_BITS = 18  # Most models have few distinct numbers, so the first table is a small one.
_REMEMBERED = 4096
_MANY = 1 << 18


def exact_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value + 0.0).removesuffix(".0")


def fixed_text(value: float) -> str:
    """As many digits as fit a field of fixed MPS."""
    text, digits = exact_text(value), _FIXED_WIDTH
    while len(text) > _FIXED_WIDTH:
        text = f"{value:.{digits}g}"
        if len(text) > _FIXED_WIDTH:
            text = _NEEDLESS.sub("", text)
        digits -= 1
    if abs(value) < HUGE <= abs(float(text)):
        return "9.9999999e14" if value > 0 else "-9.999999e14"
    return text


def as_fixed(values: Floats) -> Floats:
    """The numbers that a reader finds once these are written in fixed MPS."""
    read = values.flatten()
    for start in range(0, len(read), _MANY):
        part = read[start : start + _MANY]
        long = np.flatnonzero(~_is_short(part))
        texts, _, picks = spelt(part[long], fixed_text)
        part[long] = texts.astype(np.float64)[picks]
    read += 0.0
    return read.reshape(values.shape)


@np.errstate(over="ignore", invalid="ignore")
def _is_short(values: Floats) -> Bools:
    """Which numbers take at most 12 characters, with up to 6 decimals and no exponent."""
    size = np.abs(values)
    scale = np.where(size < 1e4, 1e6, 1e2)
    short: Bools = (np.rint(size * scale) / scale == size) & (size < 1e8) & (size >= 1e-4)
    return short


def _short_texts(values: Floats, signs: tuple[bytes, bytes]) -> Texts:
    """As `exact_text` for short numbers, behind the sign for plus or for minus."""
    digits, trimmed = _four_digits()
    millionths = np.rint(np.abs(values) * 1e6).astype(np.int64)
    whole = (millionths // 10**6).astype(np.int32)
    fraction = (millionths - whole * np.int64(10**6)).astype(np.int32)
    high, first = whole // 10**4, fraction // 1000
    last = fraction - first * 1000
    # Words of four bytes: room for a sign, eight digits, the point and six decimals, and zeros.
    words = np.zeros((len(values), 8), np.uint32)
    words[:, 1], words[:, 2] = digits.take(high), digits.take(whole - high * 10**4)
    words[:, 3] = np.where(last > 0, digits.take(first), trimmed.take(first))
    words[:, 4] = trimmed.take(last * 10)
    characters = words.view(np.uint8)
    characters[:, 12] = (fraction > 0) * np.uint8(ord("."))
    starts = np.arange(11, words.nbytes, 32)
    starts -= sum(((whole >= 10**power).view(np.uint8) for power in range(1, 8)), np.uint8(0))
    for sign, is_so in zip(signs, (values >= 0, values < 0), strict=True):
        for character in reversed(sign):
            starts -= is_so
            characters.ravel()[starts[is_so]] = character
    texts: Texts = np.ndarray(words.nbytes - 15, "S16", words, 0, 1)[starts]
    return texts.astype(f"S{np.strings.str_len(texts).max(initial=1)}")


@cache
def _four_digits() -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    """0000 to 9999, each in one word: whole, and without the zeros that end it."""
    digits = np.indices((10,) * 4, np.uint8).reshape(4, -1)
    whole = digits + np.uint8(ord("0"))
    # Not np.strings.rstrip, which in NumPy 2.0.0 leaves nothing of "2000".
    trimmed = whole * np.logical_or.accumulate(digits[::-1])[::-1]
    return whole.T.copy().view(np.uint32).ravel(), trimmed.T.copy().view(np.uint32).ravel()


class Loss(NamedTuple):
    """How many numbers fixed MPS rounds, and which of them changes most."""

    total: int
    summary: str
    array: int
    at: int


def rounding_loss(arrays: Iterable[tuple[Floats, Floats]]) -> Loss | None:
    """From each array of numbers as they are meant, and as they are read."""
    total, worst, place = 0, NOISE, None
    for array, (meant, read) in enumerate(arrays):
        at = np.flatnonzero(meant != read)
        change = np.abs(read[at] - meant[at]) / np.maximum(np.abs(meant[at]), np.abs(read[at]))
        total += int((change > NOISE).sum())
        if change.max(initial=0.0) > worst:
            worst, place = change.max(), (array, int(at[change.argmax()]))
    summary = f"{counted(total, 'number')} to 12 characters, by at most {worst:.1e} of the value"
    return place and Loss(total, summary, *place)


def spelt(
    values: Floats, spell: Callable[[float], str], signs: tuple[bytes, bytes] = (b"", b"-")
) -> Field:
    """The numbers as text, each distinct one being spelt once.

    Short numbers other than 1 and -1 must be spelt as by `exact_text`, but for their `signs`.
    """
    picks, distinct = _numbered(values)
    distinct = distinct + 0.0
    if len(distinct) <= _REMEMBERED // 4:
        texts = texts_of([*map(_remembering(spell), distinct.tolist())])
    else:
        parts = (distinct[part] for part in slices(len(distinct)))
        texts = np.concatenate([_texts(part, spell, signs) for part in parts])
    return Field(texts, gathered(Field.of(texts).lengths, picks), picks)


def _numbered(values: Floats, turn: int = 0) -> tuple[Ints, Floats]:
    """Each value's position among the distinct ones, and those. Hashing is faster than sorting.

    Each slot of the table keeps one value. Those that lose their slot go on to the next turn.
    """
    if len(values) <= _WORTH_HASHING or turn == len(_MULTIPLIERS):
        distinct = distinct_values(values)
        return distinct.searchsorted(values), distinct
    bits = len(values).bit_length() if turn else min(len(values).bit_length(), _CACHED_BITS)
    table, parts = np.full(1 << bits, np.nan), [*slices(len(values), 4)]
    picks: Ints = np.empty(len(values), np.min_scalar_type(-2 * len(values)))
    for part in parts:
        hashes = np.asarray(values[part], np.float64).view(np.uint64) * _MULTIPLIERS[turn]
        picks[part] = slots = (hashes >> np.uint64(64 - bits)).view(np.int64)
        table[slots] = values[part]
    is_used = ~np.isnan(table)
    is_used[0] = True  # in case every value is NaN
    distinct, positions = table[is_used], is_used.cumsum(dtype=picks.dtype) - 1
    # Separate passes keep one table at a time in the cache.
    for part in parts:
        picks[part] = positions.take(picks[part])
    is_lost = (distinct.take(picks[part]) != values[part] for part in parts)
    lost = np.flatnonzero(np.concatenate([*is_lost]))
    later, others = _numbered(values[lost], turn + 1)
    picks[lost] = later.astype(picks.dtype) + len(distinct)
    return picks, np.append(distinct, others)


def _texts(values: Floats, spell: Callable[[float], str], signs: tuple[bytes, bytes]) -> Texts:
    is_long = ~_is_short(values) | (np.abs(values) == 1)
    texts = _short_texts(np.where(is_long, 0.0, values), signs)
    return with_texts(texts, is_long, texts_of([*map(spell, values[is_long].tolist())]))


@cache
def _remembering(spell: Callable[[float], str]) -> Callable[[float], str]:
    """The small models of a batch share most of their numbers."""
    return lru_cache(_REMEMBERED)(spell)

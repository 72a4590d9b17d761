"""Finds the equal cells of a text column by hashing their bytes, eight at a time."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from egpgen.support.arrays import Bools, Ints

Words = NDArray[np.uint64]

# Longer cells are handled one by one. The data ends with this much padding, so that a window of
# this width can be read at any cell.
WIDEST = 64

_WORD_MASKS = np.array([(1 << 8 * length) - 1 for length in range(9)], np.uint64)
_MIXERS = np.full(WIDEST // 8, 0x9E3779B97F4A7C15, np.uint64).cumprod()


def grouped(
    data: bytes, starts: Ints, ends: Ints, blocks: Iterable[slice]
) -> tuple[NDArray[np.int32], Ints]:
    """A group for each cell, and the first cell of each group. A group's cells have equal bytes.

    A slot of the hash table keeps the latest group that landed in it. A cell that differs from it
    starts a new group, so a collision costs time and never changes the texts.
    """
    size = len(starts)
    bits = min(size.bit_length() + 3, max(size.bit_length(), 20))
    table, groups = np.zeros(1 << bits, np.int32), np.empty(size, np.int32)
    known: list[Words] = []  # each group's first word, its second, and so on
    leaders, count = [], 0
    for block in blocks:
        rows, words, is_whole = _runs(data, starts[block], ends[block])
        known += [np.zeros(size, np.uint64) for _ in words[len(known) :]]
        slots = _slots(words, bits)
        found = table.take(slots)
        is_known = is_whole & (count > 0)
        for word, own in zip(words, known, strict=False):
            is_known &= own.take(found) == word
        new = np.flatnonzero(~is_known)
        slots, own_words = slots.take(new), [word.take(new) for word in words]
        firsts = _firsts(own_words, is_whole.take(new), slots, table)
        leads = firsts == np.arange(len(new))
        table[slots] = found[new] = leads.cumsum().take(firsts) + (count - 1)
        leading = new[leads]
        for word, own in zip(words, known, strict=False):
            own[count : count + len(leading)] = word.take(leading)
        count += len(leading)
        leaders.append(rows.take(leading) + block.start)
        whole = len(rows) == block.stop - block.start
        groups[block] = found if whole else found.repeat(np.diff(rows, append=len(groups[block])))
    return groups, np.concatenate(leaders)


def _firsts(words: list[Words], is_whole: Bools, slots: Ints, table: NDArray[np.int32]) -> Ints:
    """For each cell, the first in its slot if that is equal, or else itself. Uses those slots."""
    turns = np.arange(len(slots), dtype=np.int32)
    table[slots] = len(slots)
    np.minimum.at(table, slots, turns)
    firsts = table.take(slots)
    for word in words:
        is_whole = is_whole & (word == word.take(firsts))
    return np.where(is_whole, firsts, turns).astype(np.int64)


def _runs(data: bytes, starts: Ints, ends: Ints) -> tuple[Ints, list[Words], Bools]:
    """The cells to look up, their words, and whether those hold all of the cell.

    A sorted column repeats itself, and a run need be looked up only once.
    """
    lengths = ends - starts
    # The words take in the zero after the longest cell, so equal words mean equal lengths.
    offsets = range(0, min(int(lengths.max()) + 1, WIDEST), 8)
    words = [_words_at(data, starts, lengths, offset) for offset in offsets]
    is_head = lengths >= WIDEST
    is_head[0] = True
    for word in words:
        is_head[1:] |= word[1:] != word[:-1]
    if 2 * np.count_nonzero(is_head) >= len(lengths):
        return np.arange(len(lengths)), words, lengths < WIDEST
    heads = np.flatnonzero(is_head)
    return heads, [word.take(heads) for word in words], lengths.take(heads) < WIDEST


def _slots(words: list[Words], bits: int) -> Ints:
    """The same for a cell however many words of zeros follow it."""
    hashes: Words = words[0] * _MIXERS[0]
    for word, mixer in zip(words[1:], _MIXERS[1:], strict=False):
        hashes += (word ^ (word >> np.uint64(32))) * mixer
    hashes ^= hashes >> np.uint64(32)
    hashes *= _MIXERS[0]
    hashes >>= np.uint64(64 - bits)
    return hashes.view(np.int64)


def _words_at(data: bytes, starts: Ints, lengths: Ints, offset: int) -> Words:
    """Eight bytes of each cell as one integer, with zeros past the cell's end."""
    windows: Words = np.ndarray(len(data) - 7, "<u8", data, strides=(1,))
    masks: Words = _WORD_MASKS.take(lengths - offset, mode="clip")
    return windows[np.add(starts, offset, dtype=np.int64)] & masks

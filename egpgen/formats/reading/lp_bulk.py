"""Reading runs of regular terms, rows, bounds and names of an LP file in arrays.

Each word gets a letter for its kind, in upper case if it starts a line. A pattern over these
letters finds how far the regular statements go.
"""

import re
from collections.abc import Callable
from itertools import repeat, takewhile

import numpy as np

from egpgen.formats.reading import words as blocks
from egpgen.formats.reading.draft import Draft
from egpgen.formats.reading.lp_dialects import NOT_A_NAME
from egpgen.formats.reading.lp_keywords import KEYWORD
from egpgen.formats.reading.lp_scanner import Scanner
from egpgen.formats.reading.source import INFINITE_FROM
from egpgen.formats.reading.words import IrregularError, Words, are_new, numbered, require
from egpgen.support.arrays import Floats, Ints

_SIGN, _SIGNED, _NUMBER, _WORD, _LABEL, _LESS, _GREATER, _EQUAL, _OTHER = b"spnwlagex"
_KINDS = np.full(256, _WORD, np.uint8)
_KINDS[list(b"+-")], _KINDS[list(b"0123456789.")] = _SIGNED, _NUMBER
_KINDS[list(b"<>=")] = _LESS, _GREATER, _EQUAL
_UPPER_CASE = 32

_TERM = rb"[sS]n?w|[pP]w"
_TERMS = re.compile(rb"(?:%b)*+" % _TERM)
# The letter after a statement shows that it is over.
_ROWS = re.compile(rb"(?:L(?:[nN]w|[wW]|%b)(?:%b)*+[ageAGE][npNP](?=L))*+" % (_TERM, _TERM))
_BOUNDS = re.compile(rb"(?:(?:[NP]aw(?:a[np])?|W[age][np]|Ww)(?=[WNP]))*+")
_NAMES = re.compile(rb"[wW]*+")
_HEADINGS_WITH_COLON = frozenset(["st", "st.", "s.t", "s.t.", "subjectto"])
_PLAIN_NAMES = re.compile(r"(?:(?![iInN][nNaA][fFnN])[A-Za-z_][A-Za-z0-9_.]*+ )*+")


def _are_plain(names: list[str]) -> bool:
    """A quick check, which most names pass."""
    return _PLAIN_NAMES.fullmatch(" ".join([*names, ""])) is not None


class Bulk:
    """Each method reads what it can at the scanner's position, and says whether that was any."""

    def __init__(self, scanner: Scanner, draft: Draft) -> None:
        self.scanner, self.draft = scanner, draft
        self._start = self._end = 0  # of the block
        self._careful_until = 0

    def terms(self, row: int, line: int) -> bool:
        def read(first: int, last: int) -> int:
            columns, values, _, new = self._terms(first, last)
            self._add_columns(*new)
            self.draft.add_terms(np.full(len(values), row), columns, values, line)
            return last

        position = self.scanner.position
        if (
            position < self._careful_until
            or not self.scanner.text[position : position + 1].isspace()
        ):
            return False
        return self._run(_TERMS, read)

    def rows(self, objective_label: str | None) -> bool:
        def read(first: int, last: int) -> int:
            words, draft = self._words, self.draft
            labels = first + np.flatnonzero(self._kinds[first:last] == _LABEL)
            names = words.at(labels, without_last=True)
            if not _are_plain(names):
                require(all(self.scanner.dialect.label.fullmatch(f"{name}:") for name in names))
            require(are_new(names, draft.rows) and objective_label not in names)
            require(_HEADINGS_WITH_COLON.isdisjoint(map(str.lower, names)))
            ends = np.append(labels[1:], last)
            sides, senses = words.numbers(ends - 1), self._kinds[ends - 2]
            require((np.abs(sides) < INFINITE_FROM).all())
            columns, values, places, new = self._terms(first, last)
            counts = np.diff(places.searchsorted(ends), prepend=0)
            rows = (len(draft.rows) + np.arange(len(names))).repeat(counts)
            lower = np.where(senses == _LESS, -np.inf, sides)
            upper = np.where(senses == _GREATER, np.inf, sides)
            draft.add_rows(names, words.lines[labels], lower, upper)
            self._add_columns(*new)
            draft.add_terms(rows, columns, values, words.lines[labels + 1].repeat(counts))
            return last

        return self._run(_ROWS, read)

    def bounds(self) -> bool:
        return self._run(_BOUNDS, self._bounds)

    def names(self, listed: dict[str, int]) -> bool:
        def read(first: int, last: int) -> int:
            words, draft = self._words, self.draft
            starts = (words.starts[first:last] + self._start).tolist()
            headings = map(KEYWORD.match, repeat(self.scanner.text), starts)
            last = first + len(list(takewhile(lambda heading: heading is None, headings)))
            names = words.at(np.arange(first, last))
            columns = numbered(names, draft.columns)
            require(len(names) and columns.min() >= 0)
            np.asarray(draft.integer)[columns] = True
            listed.update(zip(names, words.lines[first:last].tolist(), strict=True))
            return last

        return self._run(_NAMES, read)

    def _run(self, pattern: re.Pattern[bytes], read: Callable[[int, int], int]) -> bool:
        """`read` takes the words from one place up to another, and says where it stopped."""
        scanner = self.scanner
        if scanner.position < self._careful_until:
            return False
        try:
            if scanner.position >= self._end:
                self._next_block()
            words, offset = self._words, scanner.position - self._start
            first = int(words.ends.searchsorted(offset, "right"))
            run = pattern.match(self._letters, first)
            if run is None or run.end() == first or words.starts[first] < offset:
                return False
            self._careful_until = self._start + int(words.ends[run.end() - 1])
            require(run.end() - first >= blocks.FEWEST)
            last = read(first, run.end())
        except IrregularError:
            return False
        scanner.position = self._careful_until = self._start + int(words.ends[last - 1])
        return True

    def _next_block(self) -> None:
        scanner = self.scanner
        self._start = scanner.position
        self._careful_until = self._end = blocks.block_end(
            scanner.text, self._start, len(scanner.text)
        )
        require(self._end - self._start >= 2 * blocks.FEWEST)
        words = self._words = Words(scanner.text[self._start : self._end], scanner.line())
        kinds, sizes = _KINDS.take(words.initials), words.sizes
        finals = words.finals
        kinds += ((sizes == 1) & (kinds == _SIGNED)) * np.uint8(_SIGN - _SIGNED)
        kinds[(finals == ord(":")) & ((kinds == _WORD) | (kinds == _NUMBER))] = _LABEL
        at = np.flatnonzero((kinds == _LESS) | (kinds == _GREATER) | (kinds == _EQUAL))
        kinds[at[(finals[at] != ord("=")) | (sizes[at] != 1 + (kinds[at] != _EQUAL))]] = _OTHER
        letters = np.append(kinds, np.uint8(_OTHER))
        letters[words.firsts] &= 255 - _UPPER_CASE
        self._kinds, self._letters, self._careful_until = kinds, letters.tobytes(), 0

    def _terms(self, first: int, last: int) -> tuple[Ints, Floats, Ints, tuple[list[str], Ints]]:
        """The terms' columns, values and places, then the new columns' names and places."""
        words, kinds, dialect = self._words, self._kinds, self.scanner.dialect
        places = first + np.flatnonzero(kinds[first:last] == _WORD)
        before = kinds[places - 1]
        require(not (dialect.is_spaced and (before == _SIGNED).any()))
        has_number = (before == _NUMBER) | (before == _SIGNED)
        values = np.ones(len(places))
        values[has_number] = words.numbers(places[has_number] - 1)
        require(np.isfinite(values).all())
        signs = places - 1 - (before == _NUMBER)
        values *= 1.0 - 2.0 * ((kinds[signs] == _SIGN) & (words.initials[signs] == ord("-")))
        columns, unknown = self.draft.column_cache.find(words, places)
        is_new, new = columns < 0, list(dict.fromkeys(unknown))
        if not _are_plain(new):
            require(all(map(dialect.name.fullmatch, new)) and not any(map(NOT_A_NAME.match, new)))
        numbers, firsts = np.arange(len(new)), places[is_new]
        if len(new) < len(unknown):
            numbers = numbered(unknown, dict(zip(new, range(len(new)), strict=True)))
            firsts = firsts[np.diff(np.maximum.accumulate(numbers), prepend=-1) > 0]
        columns[is_new] = numbers + len(self.draft.columns)
        return columns, values, places, (new, firsts)

    def _add_columns(self, names: list[str], places: Ints) -> None:
        self.draft.add_columns(names, self._words.lines[places])
        self.draft.column_cache.add(self._words, places)

    def _bounds(self, first: int, last: int) -> int:
        words, kinds, scanner = self._words, self._kinds, self.scanner
        at = np.arange(first, last)
        is_word = kinds[at] == _WORD
        is_free = is_word & (kinds[at - 1] == _WORD) & (words.lines[at] == words.lines[at - 1])
        is_free[0] = False
        require({text.lower() for text in words.at(at[is_free])} <= {"free"})
        places = at[is_word & ~is_free]
        columns, _ = self.draft.column_cache.find(words, places)
        numbers = at[(kinds[at] == _NUMBER) | (kinds[at] == _SIGNED)]
        values = words.numbers(numbers)
        is_infinite = np.abs(values) >= INFINITE_FROM
        values[is_infinite] *= np.inf
        # A number belongs to the name on its line, before or after the comparison beside it.
        owners = words.lines[places].searchsorted(words.lines[numbers])
        senses = np.where(numbers < places[owners], _GREATER, kinds[numbers - 1])
        lower, upper = np.full((2, len(places)), np.nan)
        lower[owners[senses != _LESS]] = values[senses != _LESS]
        upper[owners[senses != _GREATER]] = values[senses != _GREATER]
        free = places.searchsorted(at[is_free] - 1)
        lower[free], upper[free] = -np.inf, np.inf
        self.draft.bound_columns(columns, lower, upper, words.lines[places])
        infinite = numbers[is_infinite]
        for text, line in zip(words.at(infinite), words.lines[infinite].tolist(), strict=True):
            scanner.limit_of(text, line)  # for what its spelling draws
        return last

"""Reading the COLUMNS section of an MPS file."""

import numpy as np

from egpgen.formats.reading.draft import Draft
from egpgen.formats.reading.mps_fields import MARKER, Records, Table
from egpgen.formats.reading.mps_limits import check_pairs, undeclared_row
from egpgen.formats.reading.quirks import shortened
from egpgen.formats.reading.words import are_new, differ, require


class Columns:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.source = draft, draft.source
        self.markers: set[str] = set()
        self._integers_from: int | None = None  # the line of the INTORG in force
        self._name: str | None = None  # of the column being read
        self._column = -1

    def read(self, records: Records) -> None:
        draft, source, rows = self.draft, self.source, self.draft.rows
        self._integers_from = self._name = None
        for line, fields in records:
            if len(fields) > 1 and fields[1] == MARKER and MARKER not in rows:
                self._read_marker(fields, line)
                continue
            check_pairs(source, fields, line, "column")
            if fields[0] != self._name:
                if fields[0] or self._name is None:
                    self._start_column(fields[0], line)
                else:
                    source.quirks.note("blank-field", line, "column")
            for at in (1, 3) if len(fields) == 5 else (1,):
                row = rows.get(fields[at])
                if row is None:
                    raise undeclared_row(draft, fields[at], line)
                draft.add_term(row, self._column, source.number(fields[at + 1], line), line)
        if self._integers_from is not None:
            source.quirks.note("unpaired-marker", self._integers_from, "INTORG")

    def read_table(self, table: Table) -> None:
        draft, words = self.draft, table.words
        require(MARKER not in draft.rows and table.counts.min() >= 3)
        is_marker = words.initials[table.firsts + 1] == ord("'")
        markers, was_integer = table.firsts[is_marker], self._integers_from is not None
        in_turn = ["'INTORG'", "'INTEND'"] * (len(markers) // 2 + 1)
        require(set(words.at(markers + 1)) <= {MARKER} and (table.counts[is_marker] == 3).all())
        require(words.at(markers + 2) == in_turn[was_integer:][: len(markers)])
        at = np.flatnonzero(~is_marker)
        pairs, owners = table.pairs(at)
        (rows, _), values = draft.row_cache.find(words, pairs), words.numbers(pairs + 1)
        require(len(at) and rows.min() >= 0 and np.isfinite(values).all())
        places = table.firsts[at]
        keys, (first, last) = words.keys(places), words.at(places[[0, -1]])
        is_start = np.append(first != self._name, differ(keys[1:], keys[:-1]))
        passed = is_marker.cumsum()[at]
        is_start |= np.diff(passed, prepend=0) > 0
        new = words.at(places[is_start])
        require(are_new(new, draft.columns) and MARKER not in "".join(new))

        started = is_start.cumsum()
        columns = np.where(started, started + len(draft.columns) - 1, self._column)
        lines = words.lines[places]
        draft.add_columns(new, lines[is_start])
        draft.column_cache.add(words, places[is_start])
        np.asarray(draft.integer)[columns[is_start]] = (passed[is_start] + was_integer) % 2
        draft.add_terms(rows, columns[owners], values, lines[owners])
        self._name, self._column = None if is_marker[-1] else last, int(columns[-1])
        if len(markers):
            self.markers.update(words.at(markers))
            is_open = (len(markers) + was_integer) % 2
            self._integers_from = int(words.lines[markers[-1]]) if is_open else None

    def _read_marker(self, fields: list[str], line: int) -> None:
        source, word = self.source, fields[-1].strip("'").upper()
        if word.startswith("SOS"):
            raise source.unsupported("special ordered sets (SOS)", line, fields[-1])
        if word not in ("INTORG", "INTEND"):
            raise source.error("unknown marker", line, "end the line with 'INTORG' or 'INTEND'")
        if (word == "INTORG") == (self._integers_from is not None):
            source.quirks.note("unpaired-marker", line, word)
        self.markers.add(fields[0])
        self._integers_from, self._name = line if word == "INTORG" else None, None

    def _start_column(self, name: str, line: int) -> None:
        draft, source, is_integer = self.draft, self.source, self._integers_from is not None
        if not name:
            raise source.error("the column's name is missing", line, "start the line with it")
        column = draft.columns.get(name)
        if column is None:
            column = draft.add_column(name, line)
            draft.integer[column] = is_integer
        elif is_integer != draft.integer[column]:
            message = (
                f"the column '{shortened(name)}' is both inside and outside the integer markers"
            )
            raise source.error(message, line, "keep its entries together", name)
        else:
            source.quirks.note("split-column", line, shortened(name))
        self._name, self._column = name, column

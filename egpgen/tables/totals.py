"""Finds the rows that add up other rows. A word such as Total only lowers the proof needed."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from egpgen.support.arrays import Bools, Coded, Floats, Ints
from egpgen.support.errors import Problem, listed
from egpgen.tables.faults import quoted
from egpgen.tables.ranges import ENDLESS, read_area
from egpgen.tables.table import Table

_WORDS = (
    r"total|totaal|gesamt|summe\b|^all\b|\b(?:sum|sums|suma|summa|somme|soma|som|overall|razem"
    r"|ogółem|celkem|spolu|toplam|összesen|yhteensä|i alt|ukupno|jumlah)\b"
    r"|итог|всего|разом|σύνολο|合计|合計|总计|總計|総計|小计|小計|합계|소계|مجموع|إجمالي|कुल"
)
_NO_DIGITS = str.maketrans("", "", "0123456789")
_MOST_CELLS_ADDED = 1_000_000
_ROWS_ADDED_ACROSS = 50
_MOST_ROWS_SEARCHED = 5000  # for subtotals
_MOST_LABELS = 200
# Totals of rounded figures are a little off.
_NAMED_TOLERANCE, _TOLERANCE = 0.01, 0.0005


def total_rows(table: Table) -> dict[int, Problem]:
    """A warning, under the first row that it names. Within a given range only words count."""
    most = max(_MOST_CELLS_ADDED // max(table.size, 1), 1)
    firsts = set(range(min(len(table.headers), 3, most - 1))).difference(table.numeric_columns)
    labels = sorted({*table.key_columns, *firsts})
    columns = [table.numbers(column) for column in table.numeric_columns[:most]]
    area = read_area(table.options.range or "")
    guess = area.bottom == ENDLESS if area else not table.options.range
    rows = _find([table.texts(c) for c in labels], columns, guess=guess)
    if not rows:
        return {}
    names = [" ".join(filter(None, (table.texts(c).text(row) for c in labels))) for row in rows]
    remedy = "delete totals, or leave them out with range: or with 'if', unless they are meant"
    message = _message("row", names, "read as data")
    return {rows[0]: Problem(message, table.locate(rows[0], labels[0]), remedy)}


def total_columns(table: Table, among: Sequence[int]) -> list[Problem]:
    """A warning, for columns that a model runs over."""
    columns = [column for column in among if column in table.numeric_columns]
    if len(columns) < 3:
        return []
    names = [table.headers[column] for column in columns]
    rows = np.array([table.numbers(column)[:_ROWS_ADDED_ACROSS] for column in columns]).T
    found = [names[at] for at in _find([Coded.of(names)], list(rows), guess=True)]
    remedy = "delete totals, or list the columns that are meant in a set"
    message = found and _message("column", found, "among columns(...)")
    return [Problem(message, table.header_location, remedy)] if message else []


def _message(kind: str, names: list[str], state: str) -> str:
    if len(names) == 1:
        return f"the {kind} {quoted(names[0])} adds up other {kind}s, but is {state}"
    return f"the {kind}s {listed(map(quoted, names), 4)} add up other {kind}s, but are {state}"


def _find(labels: Sequence[Coded], columns: Sequence[Floats], *, guess: bool) -> list[int]:
    """The rows, or the first of many. Without `guess`, only those that a word calls totals."""
    if not (labels and columns) or len(columns[0]) < 3:
        return []
    with np.errstate(all="ignore"):
        named = [found for label in labels for found in _named(label, columns)]
        if named or not guess:
            return sorted(set(named))
        whole = [row for label in labels for row in _equal_to_the_rest(label, columns)]
        size = len(columns[0])
        top = np.arange(min(size, _MOST_ROWS_SEARCHED))
        below, above = (_subtotals(labels, columns, rows) for rows in (top, size - 1 - top))
        return sorted({*(whole or below or above)})


def _block(columns: Sequence[Floats], rows: Ints | Bools | slice) -> Floats:
    block = np.stack([column[rows] for column in columns], axis=1)
    return np.where(np.isnan(block), 0.0, block)


def _agree(totals: Floats, sums: Floats, tolerance: float = _TOLERANCE) -> Bools:
    return np.asarray((abs(totals - sums) <= tolerance * abs(totals)) & (totals != 0))


def _named(label: Coded, columns: Sequence[Floats]) -> Iterator[int]:
    """Each adds up the rows just above it or just below it, or all that are no totals."""
    # Without their digits, the labels of a large table are mostly a few.
    words, everything = re.compile(_WORDS), "\n".join(label.vocabulary).lower()
    if not any(map(words.search, set(everything.translate(_NO_DIGITS).split("\n")))):
        return
    has_word = np.array([bool(words.search(text.lower())) for text in label.vocabulary])
    is_named = has_word[label.codes]
    rows = np.flatnonzero(is_named)[:_MOST_LABELS].tolist()
    if not rows or np.count_nonzero(~is_named) < 2:
        return
    block = _block(columns, slice(None))
    rest = block[~is_named].sum(axis=0)
    runs = [block[start + 1 : end] for start, end in pairwise([-1, *rows, len(block)])]
    so_far = np.zeros(len(columns))
    for row, above, below in zip(rows, runs, runs[1:], strict=False):
        so_far += above.sum(axis=0)
        sums = [rest, so_far * (row > 1), *(r.sum(axis=0) for r in (above, below) if len(r) > 1)]
        alike = block[label.codes == label.codes[row]].sum(axis=0)
        pairs = [(alike, rest), *((block[row], each) for each in sums)]
        # Other columns may hold prices or averages.
        needed = max(np.count_nonzero(block[row]) / 4, 1)
        partial = _agree(block[row], above[::-1].cumsum(axis=0)[1:]).sum(axis=1)
        agreeing = [_agree(*pair, _NAMED_TOLERANCE).sum() for pair in pairs]
        if max(*agreeing, partial.max(initial=0)) >= needed:
            yield row


def _equal_to_the_rest(label: Coded, columns: Sequence[Floats]) -> Iterator[int]:
    """A label whose rows hold as much as all others together."""
    size, others = len(label.codes), len(label.vocabulary) - 1
    sums = np.array([total if np.isfinite(total := c.sum()) else np.nansum(c) for c in columns])
    if size > _MOST_ROWS_SEARCHED * 20:
        codes = label.codes[[0, -1]]
        own = _block(columns, np.array([0, size - 1]))
    else:
        codes = np.arange(others + 1)
        own = np.stack([np.bincount(label.codes, c) for c in _block(columns, slice(None)).T], 1)
    # In shares, one of 50 percent is nothing odd.
    agreeing = _agree(own, sums - own) & ~np.isclose(sums, 1) & ~np.isclose(sums, 100)
    for at in np.flatnonzero(agreeing.any(axis=1))[:_MOST_LABELS].tolist():
        rows = np.flatnonzero(label.codes == codes[at])
        needed = 1 if len(rows) == 1 and rows[0] in (0, size - 1) else 2
        oddness = _oddness(label, rows[0]) if others > 1 and 3 * len(rows) <= size else 0
        if oddness and oddness + _evidence(own[at], agreeing[at], others) > needed:
            yield int(rows[0])


def _subtotals(labels: Sequence[Coded], columns: Sequence[Floats], rows: Ints) -> list[int]:
    """Rows that each add up those since the last of them, in the order of `rows`."""
    found: list[int] = []
    block, start, best = _block(columns, rows), 0, 0
    while len(found) < _MOST_LABELS:
        rest = block[start:]
        agreeing = _agree(rest[2:], rest.cumsum(axis=0)[1:-1])
        for at in np.flatnonzero(agreeing.any(axis=1))[:_MOST_LABELS].tolist():
            evidence, row = _evidence(rest[at + 2], agreeing[at], at + 2), int(rows[start + at + 2])
            if evidence >= 0 and any(_oddness(label, row) for label in labels):
                found.append(row)
                start, best = start + at + 3, max(best, evidence)
                break
        else:
            break
    return found if best > 2 or (len(found) > 1 and (best > 1 or len(rest) < 2)) else []


def _evidence(totals: Floats, agreeing: Bools, addends: int) -> int:
    """How far beyond chance it is: 10 + 20 = 30 has none. Terms, digits and columns add to it."""
    digits = (len(f"{abs(total):.3e}"[:5].rstrip("0")) - 1 for total in totals[agreeing].tolist())
    columns = 2 * int(agreeing.sum()) - int(np.count_nonzero(totals)) - 1
    return (addends > 2) + (addends > 5) + sum(max(count - 2, 0) for count in digits) + columns


def _oddness(label: Coded, row: int) -> int:
    """0 for d among a, b and c, or week 4 among weeks; 2 for the only label that is unlike them."""
    shapes, own = [_shape(text) for text in label.vocabulary[:50]], _shape(label.text(row))
    return 0 if 2 * shapes.count(own) > len(shapes) else 2 if len({own, *shapes}) == 2 else 1


def _shape(text: str) -> str:
    return re.sub(r"\b[A-Za-z]\b", "a", re.sub(r"[0-9]+", "0", text))

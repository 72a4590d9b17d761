"""Text and tables for people: in a terminal, and in a notebook."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from egpgen.support.errors import printable

NOISE = 1e-8
_MOST_ROWS_IN_HTML = 200


class Grid(NamedTuple):
    """Numbers are aligned to the right, and text to the left."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str | float]]


Block = str | Grid


class Figure(str):
    """Text that is aligned as a number is."""


def number(value: float | None) -> str:
    """Six decimals, or six digits where that shows more. Solver noise reads as 0."""
    if value is None or math.isnan(value):
        return "undefined"
    if abs(value) < NOISE:
        return "0"
    return f"{value:.6g}" if abs(value) < 0.1 else f"{value:.6f}".rstrip("0").rstrip(".")


def readable(value: float) -> str:
    """Five digits, or all those before the point, in groups of three."""
    size = abs(value)
    if not size >= NOISE:
        return number(value)
    if not 1e-4 <= size < 1e15:
        return f"{value:.5g}"
    return f"{value:,.0f}" if size >= 1e4 else f"{value:,.5g}"


def clipped(text: str, most: int = 120) -> str:
    """Keeps both ends, since names differ at either."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def as_text(blocks: Sequence[Block], most_rows: int | None = None) -> str:
    parts = (block if isinstance(block, str) else _grid_text(block, most_rows) for block in blocks)
    return "\n\n".join("\n".join(map(printable, part.split("\n"))) for part in parts if part)


def _grid_text(grid: Grid, most_rows: int | None) -> str:
    if not grid.rows:
        return ""
    columns = []
    for header, cells in zip(grid.headers, zip(*grid.rows[:most_rows], strict=True), strict=True):
        texts = [printable(header), *map(_cell, cells)]
        widths = list(map(text_width, texts))
        widest = max(widths)
        gaps = [" " * (widest - width) for width in widths]
        pairs = (
            zip(texts, gaps, strict=True)
            if isinstance(cells[0], str) and not isinstance(cells[0], Figure)
            else zip(gaps, texts, strict=True)
        )
        padded = list(map("".join, pairs))
        columns.append([padded[0], "-" * widest, *padded[1:]])
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    return "\n".join(lines + _rest(grid, most_rows))


def as_html(blocks: Sequence[Block]) -> str:
    from html import escape

    parts = []
    for block in blocks:
        if isinstance(block, str):
            parts += [f"<p>{escape(line)}</p>" for line in block.splitlines()]
        elif block.rows:
            head = "".join(f"<th>{escape(header)}</th>" for header in block.headers)
            rows = (
                "".join(f"<td>{escape(_cell(c))}</td>" for c in row)
                for row in block.rows[:_MOST_ROWS_IN_HTML]
            )
            body = "".join(f"<tr>{row}</tr>" for row in rows)
            parts.append(f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>")
            parts += [f"<p>{line}</p>" for line in _rest(block, _MOST_ROWS_IN_HTML)]
    return "\n".join(parts)


def _rest(grid: Grid, most_rows: int | None) -> list[str]:
    hidden = len(grid.rows) - (most_rows or len(grid.rows))
    return [f"... and {hidden:,} more rows, which a saved result holds"] if hidden > 0 else []


def _cell(value: str | float) -> str:
    return printable(value) if isinstance(value, str) else number(value)


def text_width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def bands(grid: Grid, room: int, size: Callable[[str], int] = text_width) -> list[Grid]:
    """Cuts a wide grid into several that fit the room, each with the first column."""
    stub, *columns = zip(grid.headers, *grid.rows, strict=True)
    first, *sizes = (max(size(_cell(cell)) for cell in column) for column in (stub, *columns))
    cut, left = [[stub]], room - first
    for column, needed in zip(columns, sizes, strict=True):
        if needed + 2 > left and len(cut[-1]) > 1:
            cut.append([stub])
            left = room - first
        cut[-1].append(column)
        left -= needed + 2
    tables = (list(zip(*band, strict=True)) for band in cut)
    return [Grid(table[0], table[1:]) for table in tables]

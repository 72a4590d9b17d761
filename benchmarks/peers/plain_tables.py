"""Reads tables for the peers that need no data-frame library, so that they import none."""

import csv
from collections.abc import Iterator
from pathlib import Path


def rows(path: Path) -> Iterator[list[str]]:
    """The rows below the header."""
    with path.open(encoding="utf-8", newline="") as stream:
        next(stream)
        yield from csv.reader(stream)


def numbers_by_key(path: Path) -> dict[str, list[float]]:
    return {key: [float(cell) for cell in cells] for key, *cells in rows(path)}

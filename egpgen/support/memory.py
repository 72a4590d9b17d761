"""Giving freed memory back to the system between the stages of a large job."""

import sys
from contextlib import suppress

_WORTHWHILE = 500_000  # terms


def release_freed(terms: int) -> None:
    """glibc keeps the gaps that freed arrays leave, though the next stage's arrays may not fit."""
    if terms >= _WORTHWHILE and sys.platform == "linux":
        import ctypes

        with suppress(OSError, AttributeError):  # Other C libraries lack it.
            ctypes.CDLL(None).malloc_trim(0)

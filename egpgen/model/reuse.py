"""Spares a series of like models, such as a batch's scenarios, the steps that they share."""

import zlib
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

import numpy as np

from egpgen.model.labels import Labels
from egpgen.support.arrays import Floats

_T = TypeVar("_T")

MOST_ENTRIES = 100_000  # of a model file; the text of a larger one only streams through
_LEAST_ENTRIES = 200


class Memory:
    """Keeps the latest result of each step. Callers must not change a result or its inputs."""

    def __init__(self) -> None:
        self._steps: dict[Hashable, tuple[tuple[Any, ...], Any]] = {}

    def reused(self, step: Hashable, inputs: tuple[Any, ...], compute: Callable[[], _T]) -> _T:
        """`inputs` must hold all that `compute` depends on."""
        known = self._steps.get(step)
        if known is None or not _same(known[0], inputs):
            self.forget(step)
            known = self._steps[step] = inputs, compute()
        result: _T = known[1]
        return result

    def reused_series(
        self, step: Hashable, inputs: tuple[Any, ...], compute: Callable[[], Iterable[_T]]
    ) -> Iterable[_T]:
        return self.reused(step, inputs, lambda: tuple(compute()))

    def forget(self, step: Hashable) -> None:
        self._steps.pop(step, None)

    def clear(self) -> None:
        self._steps.clear()


class _NoMemory(Memory):
    def reused(self, step: Hashable, inputs: tuple[Any, ...], compute: Callable[[], _T]) -> _T:
        return compute()

    def reused_series(
        self, step: Hashable, inputs: tuple[Any, ...], compute: Callable[[], Iterable[_T]]
    ) -> Iterable[_T]:
        return compute()


NO_MEMORY: Memory = _NoMemory()


def slot(numbers: Floats, size: int) -> int:
    """Added to a step's name, this keeps several of its results: the fewer, the larger they are.

    It is for numbers that come round again, as the costs do along a grid's values of λ.
    """
    return zlib.crc32(numbers.tobytes()) % max(1, MOST_ENTRIES // max(size, _LEAST_ENTRIES))


def _same(a: Any, b: Any) -> bool:
    """By content for what cannot change; anything else is the same only as itself."""
    if a is b:
        return True
    if type(a) is not type(b):
        return False
    if isinstance(a, tuple):
        if len(a) != len(b):
            return False
        for left, right in zip(a, b, strict=False):
            if left is not right and not _same(left, right):
                return False
        return True
    if isinstance(a, np.ndarray):
        return bool(a.dtype == b.dtype and a.shape == b.shape and a.tobytes() == b.tobytes())
    if isinstance(a, Labels):
        is_alike = a.roles == b.roles and _families(a) == _families(b)
        return is_alike and _same((a.owner, a.role), (b.owner, b.role))
    return isinstance(a, str | int | float) and bool(a == b)


def _families(labels: Labels) -> tuple[int | str, ...]:
    """Joined labels tell families apart by identity. A level's is made anew, and never shared."""
    return tuple(f.name if f.kind == "level" else id(f) for f in labels.families)

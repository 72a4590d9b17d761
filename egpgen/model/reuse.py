"""Spares a series of like models, such as a batch's scenarios, the steps that they share."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from inspect import isgeneratorfunction
from operator import is_
from typing import Any, TypeVar, cast

import numpy as np

from egpgen.model.labels import Labels

_T = TypeVar("_T")
_Step = TypeVar("_Step", bound=Callable[..., Any])

_ROOM = 250_000  # for each step, in entries of its inputs
_LEAST_SIZE = 500


class Memory:
    """Keeps the latest result of each step. Callers must not change a result or its inputs."""

    def __init__(self) -> None:
        self._steps: dict[Hashable, tuple[tuple[Any, ...], Any]] = {}
        self._several: dict[Hashable, dict[Hashable, None]] = defaultdict(dict)

    def reused(self, step: Hashable, inputs: tuple[Any, ...], compute: Callable[[], _T]) -> _T:
        """`inputs` must hold all that `compute` depends on."""
        known = self._steps.get(step)
        if known is None or not _same(known[0], inputs):
            self.forget(step)
            known = self._steps[step] = inputs, compute()
        result: _T = known[1]
        return result

    def recalled(self, step: Hashable, inputs: tuple[Any, ...], compute: Callable[[], _T]) -> _T:
        """As `reused`, for inputs that come round again: it keeps many, if they are small."""
        leaves = _leaves(inputs)
        room = _ROOM // max(_size(leaves), _LEAST_SIZE)
        place, places = (step, room and hash(tuple(map(_mark, leaves)))), self._several[step]
        places[place] = places.pop(place, None)
        while len(places) > max(room, 1):
            del places[oldest := next(iter(places))]
            self.forget(oldest)
        return self.reused(place, inputs, compute)

    @contextmanager
    def serving(self) -> Iterator[None]:
        """Meanwhile, `reusable` functions keep their results here."""
        token = _serving.set(self)
        try:
            yield
        finally:
            _serving.reset(token)

    def forget(self, step: Hashable) -> None:
        self._steps.pop(step, None)

    def clear(self) -> None:
        self._steps.clear()
        self._several.clear()


class _NoMemory(Memory):
    def reused(self, step: Hashable, inputs: tuple[Any, ...], compute: Callable[[], _T]) -> _T:
        return compute()

    recalled = reused


NO_MEMORY: Memory = _NoMemory()
_serving: ContextVar[Memory | None] = ContextVar("memory", default=None)


def reusable(step: _Step) -> _Step:
    """Marks a pure function, or generator, of positional arguments. See `Memory.serving`."""
    is_series = isgeneratorfunction(step)

    @wraps(step)
    def call(*inputs: Any) -> Any:
        memory = _serving.get()
        if memory is None or (is_series and _size(_leaves(inputs)) > _ROOM):
            return step(*inputs)  # The text of a large model only streams through.
        if is_series:
            return iter(memory.recalled(step, inputs, lambda: tuple(step(*inputs))))
        return memory.recalled(step, inputs, lambda: step(*inputs))

    return cast(_Step, call)


def _leaves(inputs: tuple[Any, ...]) -> list[Any]:
    leaves = []
    for part in inputs:
        leaves += _leaves(part) if isinstance(part, tuple) else [part]
    return leaves


def _size(leaves: list[Any]) -> int:
    return sum(len(leaf) for leaf in leaves if isinstance(leaf, Sized))


def _mark(leaf: Any) -> Hashable:
    """Equal for what `_same` takes to be the same."""
    if isinstance(leaf, np.ndarray):
        return leaf.tobytes()
    if isinstance(leaf, Labels):
        return len(leaf)
    return leaf if isinstance(leaf, str | int | float) else id(leaf)


def _same(a: Any, b: Any) -> bool:
    """By content for what cannot change; anything else is the same only as itself."""
    if a is b:
        return True
    if type(a) is not type(b):
        return False
    if isinstance(a, tuple):
        return len(a) == len(b) and (all(map(is_, a, b)) or all(map(_same, a, b)))
    if isinstance(a, np.ndarray):
        return bool(a.dtype == b.dtype and a.shape == b.shape and a.tobytes() == b.tobytes())
    if isinstance(a, Labels):
        is_alike = a.roles == b.roles and _families(a) == _families(b)
        return is_alike and _same((a.owner, a.role), (b.owner, b.role))
    return isinstance(a, str | int | float) and bool(a == b)


def _families(labels: Labels) -> tuple[int | str, ...]:
    """Joined labels tell families apart by identity. A level's is made anew, and never shared."""
    return tuple(f.name if f.kind == "level" else id(f) for f in labels.families)

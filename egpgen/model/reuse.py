"""Spares a series of like models, such as a batch's scenarios, the steps that they share."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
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
_PLAIN = str, int, float


class Memory:
    """Keeps the latest result of each step. Callers must not change a result or its inputs."""

    def __init__(self) -> None:
        self._steps: dict[Hashable, tuple[tuple[Any, ...], Any]] = {}
        self._several: dict[Hashable, dict[Hashable, tuple[Memory, object]]] = defaultdict(dict)

    def reused(self, step: Hashable, inputs: tuple[Any, ...], compute: Callable[[], _T]) -> _T:
        """`inputs` must hold all that `compute` depends on."""
        known = self._steps.get(step)
        if known is None or not _same_parts(known[0], inputs):
            self.forget(step)
            known = self._steps[step] = inputs, compute()
        result: _T = known[1]
        return result

    def recalled(self, step: Hashable, inputs: tuple[Any, ...], compute: Callable[[], _T]) -> _T:
        """As `reused`, for inputs that come round again: it keeps many, if they are small."""
        marks: list[Hashable] = []
        labels: list[Labels] = []
        room = _ROOM // max(_note(inputs, marks, labels, _ROOM), _LEAST_SIZE)
        known, place = self._several[step], room and tuple(marks)
        if (found := known.get(place)) is None:
            while len(known) >= max(room, 1):
                del known[next(iter(known))]
            # The inputs are kept too, so that no other object gets one of the marked ids.
            found = known[place] = Memory(), room and inputs
        return found[0].reused(step, tuple(labels) if room else inputs, compute)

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
        if memory is None or (is_series and _note(inputs, [], [], 0) > _ROOM):
            return step(*inputs)  # The text of a large model only streams through.
        if is_series:
            return iter(memory.recalled(step, inputs, lambda: tuple(step(*inputs))))
        return memory.recalled(step, inputs, lambda: step(*inputs))

    return cast(_Step, call)


def repeated(step: _Step) -> _Step:
    """As `reusable`, for a function that is mostly given the very objects that it last had."""

    @wraps(step)
    def call(*inputs: Any) -> Any:
        return (_serving.get() or NO_MEMORY).reused(step, inputs, lambda: step(*inputs))

    return cast(_Step, call)


def _note(inputs: tuple[Any, ...], marks: list[Hashable], labels: list[Labels], room: int) -> int:
    """Counts the inputs' entries. If they fit the room, equal marks and labels mean the same."""
    size = 0
    for part in inputs:
        if isinstance(part, np.ndarray):
            size += len(part)
            if size <= room:
                marks += part.dtype.char, part.shape, part.tobytes()
        elif isinstance(part, tuple):
            marks += type(part), len(part)
            size += _note(part, marks, labels, room - size)
        elif isinstance(part, _PLAIN):
            marks += cast(Hashable, type(part)), part
        elif isinstance(part, Labels):
            size += len(part)
            labels.append(part)
        else:
            size += len(part) if hasattr(part, "__len__") else 0
            marks.append(id(part))
    return size


def _same_parts(a: tuple[Any, ...], b: tuple[Any, ...]) -> bool:
    return len(a) == len(b) and (all(map(is_, a, b)) or all(map(_same, a, b)))


def _same(a: Any, b: Any) -> bool:
    """By content for what cannot change; anything else is the same only as itself."""
    if a is b:
        return True
    if type(a) is not type(b):
        return False
    if isinstance(a, tuple):
        return _same_parts(a, b)
    if isinstance(a, np.ndarray):
        return bool(a.dtype == b.dtype and a.shape == b.shape and a.tobytes() == b.tobytes())
    if isinstance(a, Labels):
        is_alike = a.roles == b.roles and _families(a) == _families(b)
        return is_alike and _same((a.owner, a.role), (b.owner, b.role))
    return isinstance(a, _PLAIN) and bool(a == b)


def _families(labels: Labels) -> tuple[int | str, ...]:
    """Joined labels tell families apart by identity. A level's is made anew, and never shared."""
    return tuple(f.name if f.kind == "level" else id(f) for f in labels.families)

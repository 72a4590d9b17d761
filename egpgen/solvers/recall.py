"""Spares a solver the models that it has answered already, as a batch's scenarios share many."""

import hashlib
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from egpgen.solvers.protocol import Request, Solution

_MOST_BYTES = 1 << 26
_LEAST_BYTES = 1 << 12  # what any answer counts for, which bounds their number too
_UNTOLD = "directory", "seconds", "model", "start"  # no part of an answer, or hashed as numbers


class Answers:
    """One solver's latest answers, by the numbers that it was given. They are checked anew."""

    def __init__(self) -> None:
        self._known: dict[bytes, Solution] = {}
        self._bytes, self._lock = 0, threading.Lock()

    @contextmanager
    def serving(self) -> Iterator[None]:
        """Runners that are made meanwhile look here first."""
        token = serving.set(self)
        try:
            yield
        finally:
            serving.reset(token)

    def to(self, request: Request, solve: Callable[[Request], Solution]) -> Solution:
        key = _key(request)
        answer = self._known.get(key) or solve(request)
        if not answer.at_limit:  # With more time, it might do better.
            with self._lock:
                self._keep(key, answer)
        return answer

    def _keep(self, key: bytes, answer: Solution) -> None:
        if self._known.pop(key, None) is None:
            self._bytes += _size(answer)
        values, duals = (a if a is None else a.copy() for a in (answer.values, answer.duals))
        self._known[key] = answer._replace(values=values, duals=duals)
        while self._bytes > _MOST_BYTES:
            self._bytes -= _size(self._known.pop(next(iter(self._known))))


serving: ContextVar[Answers | None] = ContextVar("answers", default=None)


def _key(request: Request) -> bytes:
    model, matrix = request.model, request.model.matrix
    arrays = (
        *(model.cost, model.lower, model.upper, model.integer, model.row_lower, model.row_upper),
        *(matrix.starts, matrix.columns, matrix.values, np.array([*request.start.values()])),
    )
    asked = [value for field, value in request._asdict().items() if field not in _UNTOLD]
    sha256 = hashlib.sha256(repr((asked, model.offset, model.maximize, *map(len, arrays))).encode())
    for array in arrays:
        sha256.update(np.ascontiguousarray(array).data)
    return sha256.digest()


def _size(answer: Solution) -> int:
    return _LEAST_BYTES + sum(a.nbytes for a in (answer.values, answer.duals) if a is not None)
